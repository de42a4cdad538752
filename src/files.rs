//! Reading protocols and traces, and writing results.

use crate::output::{self, Result};
use burstcheck_checker::trace::AnyTrace;
use burstcheck_spec::ProtocolFile;
use burstcheck_study::platform::Platform;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// The usual folder for traces. Git ignores it, but not one that the user names.
pub(crate) const TRACES: &str = "burstcheck-traces";

/// Well above any protocol, project or trace, and quick to refuse.
pub(crate) const MAX_BYTES: u64 = 8 << 20;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    (std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)))
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!(
            "{} is larger than {} MiB, the most that is read",
            path.display(),
            MAX_BYTES >> 20
        )
        .into());
    }
    Ok(bytes)
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let written = path
        .parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, text));
    if let Some(folder) = path.parent().filter(|folder| folder.ends_with(TRACES)) {
        // It may be there already, and the file is no worse without it.
        drop(create(&folder.join(".gitignore"), "*\n"));
    }
    written.map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

/// Writes a file that must not exist yet.
pub(crate) fn create(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let failure = |error: std::io::Error| format!("cannot write {}: {error}", path.display());
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(failure)?;
    let mut file = std::fs::File::create_new(path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            format!("{} already exists; choose another name, or delete it", path.display())
        }
        _ => failure(error),
    })?;
    Ok(file.write_all(content.as_ref()).map_err(failure)?)
}

/// How to name a protocol file on the command line, where it could pass for a built-in or a flag.
pub(crate) fn as_protocol(path: &str) -> String {
    match path.starts_with('-') || ProtocolFile::builtin_names().any(|name| name == path) {
        true => format!("./{path}"),
        false => path.to_owned(),
    }
}

/// A built-in protocol, or else the file of that name.
pub(crate) fn protocol(name: &str) -> Result<ProtocolFile> {
    let path = Path::new(name);
    match ProtocolFile::builtin(name) {
        Ok(file) => Ok(file),
        Err(unknown) if !path.exists() && !name.contains(['.', '/', '\\']) => Err(unknown.into()),
        Err(_) => Ok(ProtocolFile::parse(name, &read(path)?)?),
    }
}

pub(crate) fn trace(path: &Path) -> Result<AnyTrace> {
    Ok(AnyTrace::parse(&path.display().to_string(), &read(path)?)?)
}

/// Saves a trace in `folder`. The name ends in a digest of the content, so that a later check never
/// overwrites a different trace. A failure is only a warning: the verdict matters more than the file.
pub(crate) fn save_trace(folder: &Path, stem: &str, text: &str) -> Option<PathBuf> {
    save(folder, stem, "json", text)
}

/// The same for a simulation's timeline, which is plain text.
pub(crate) fn save_timeline(folder: &Path, stem: &str, text: &str) -> Option<PathBuf> {
    save(folder, stem, "txt", text)
}

fn save(folder: &Path, stem: &str, ending: &str, text: &str) -> Option<PathBuf> {
    let fnv = text
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let name =
        format!("{stem}-{fnv:08x}").replace(|c: char| !c.is_ascii_alphanumeric() && c != '+', "-");
    let path = folder.join(format!("{}.{ending}", name.trim_start_matches('-')));
    write(&path, text).inspect_err(|error| output::warn(&format!("warning: {error}"))).ok()?;
    Some(path)
}

/// What to type to see a saved trace.
pub(crate) fn next_steps(path: &Path) -> String {
    let trace = path.display().to_string();
    let beside = |extension: &str| path.with_extension(extension).display().to_string();
    let draw = command_line(&["replay", &trace, "--svg", &beside("svg")]);
    let page = command_line(&["replay", &trace, "--html", &beside("html")]);
    let explore = command_line(&["explore", "--trace", &trace]);
    format!(
        "\n  Draw it:             {draw}\n  Make a page of it:   {page}\n  Step through it:     {explore}\n\n"
    )
}

/// A command line that runs this program again, ready to paste into a shell.
pub(crate) fn command_line(arguments: &[&str]) -> String {
    Platform::HOST.command_line(&output::program(), arguments)
}
