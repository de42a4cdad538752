//! Gives the program a digest of each crate's source, by which a sweep tells builds apart.
//!
//! The same source gives the same digests on every machine, so shards that were built apart still
//! merge. Crates from a registry are told apart by their checksums in `Cargo.lock`.

use std::io;
use std::path::{Path, PathBuf};

const FNV_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

fn main() -> io::Result<()> {
    let mut parts = vec![PathBuf::from("Cargo.lock"), PathBuf::from("src")];
    for folder in entries(Path::new("."))? {
        if folder.join("Cargo.toml").is_file() {
            parts.push(Path::new(folder.file_name().unwrap_or_default()).join("src"));
        }
    }
    let mut digests = Vec::new();
    for part in parts.iter().filter(|part| part.exists()) {
        println!("cargo::rerun-if-changed={}", part.display());
        let name = part.iter().next().unwrap_or_default();
        digests.push(format!("{}={:016x}", name.display(), digest(FNV_BASIS, part)?));
    }
    println!("cargo::rustc-env=BURSTCHECK_SOURCES={}", digests.join(","));
    Ok(())
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Adds the code under `path` to a hash. The line ends of a Windows checkout do not count.
fn digest(hash: u64, path: &Path) -> io::Result<u64> {
    if path.is_dir() {
        return entries(path)?.iter().try_fold(hash, |hash, inner| digest(hash, inner));
    }
    let is_code = path.extension().is_some_and(|ending| ending == "rs" || ending == "lock");
    let bytes = if is_code && path.is_file() { std::fs::read(path)? } else { Vec::new() };
    let bytes = bytes.into_iter().filter(|&byte| byte != b'\r');
    Ok(bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME)))
}
