//! Gives the program its example files, and a digest of each crate's source, by which a sweep tells
//! builds apart.
//!
//! The same source gives the same digests on every machine, so shards that were built apart still
//! merge. Crates from a registry are told apart by their checksums in `Cargo.lock`.

use std::io;
use std::path::{Path, PathBuf};

const FNV_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// Every file in these goes into the program, for `burstcheck examples` to write out.
const EXAMPLES: [&str; 5] = ["adapters", "checks", "examples", "scenarios", "traces"];

fn main() -> io::Result<()> {
    list_examples()?;
    digest_sources()
}

fn list_examples() -> io::Result<()> {
    let mut list = String::new();
    for folder in EXAMPLES {
        println!("cargo::rerun-if-changed={folder}");
        add_examples(folder, &mut list)?;
    }
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    std::fs::write(out.join("examples.rs"), format!("&[{list}]"))
}

/// Leaves out what editors and Python leave behind.
fn add_examples(path: &str, list: &mut String) -> io::Result<()> {
    if Path::new(path).is_file() {
        let source = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?})"#);
        *list += &format!("({path:?}, include_bytes!({source})),\n");
        return Ok(());
    }
    for entry in entries(Path::new(path))? {
        let name = entry.file_name().unwrap_or_default().to_string_lossy();
        if !name.starts_with('.') && !name.ends_with('~') && name != "__pycache__" {
            add_examples(&format!("{path}/{name}"), list)?;
        }
    }
    Ok(())
}

fn digest_sources() -> io::Result<()> {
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
