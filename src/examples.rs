//! The example files that are inside the program.

use burstcheck_spec::ProtocolFile;
use burstcheck_study::reproduce::Study;
use std::collections::BTreeMap;

/// Every file in the folders that `build.rs` names, with its path from the top of the project.
const FROM_FOLDERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Each example's path, with `/` between its parts, and its content.
pub(crate) fn all() -> BTreeMap<String, Vec<u8>> {
    let mut all = BTreeMap::new();
    for (path, content) in FROM_FOLDERS {
        all.insert((*path).to_owned(), content.to_vec());
    }
    for (name, text) in Study::ALL.iter().flat_map(Study::files) {
        all.insert(format!("scenarios/papers/{name}"), text.into());
    }
    for file in ProtocolFile::builtin_names().flat_map(ProtocolFile::builtin) {
        all.insert(format!("protocols/{}.toml", file.origin()), file.text().into());
    }
    all
}

/// A tip for a command that failed, if one of its arguments is an example that is not written out.
pub(crate) fn tip_for_missing(arguments: &[std::ffi::OsString]) -> Option<String> {
    let words = arguments.iter().filter_map(|word| word.to_str()?.rsplit('=').next());
    let absent = |word: &&str| word.contains('/') && !std::path::Path::new(word).exists();
    let path =
        words.filter(absent).find(|word| all().contains_key(word.trim_start_matches("./")))?;
    let command = crate::files::command_line(&["examples"]);
    Some(format!("  tip: {path} is one of the examples. To write them here: {command}"))
}
