//! What a sweep has to do, whatever its kind.

use super::build::Build;
use super::manifest::{BUILT_IN, CONTENT, Entry, Kind, Manifest};
use super::message::{Result, cannot_read, cause, shown};
use super::record::Outcome;
use super::shard::Shard;
use super::worker::Worker;
use crate::digest::Digest;
use burstcheck_spec::ProtocolFile;
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Plan {
    pub manifest: Manifest,
    pub(super) build: Build,
    /// One for each point.
    pub(super) tasks: Vec<Task>,
    /// How many points to run at once, if not one for each core.
    pub(super) at_once: Option<u32>,
    /// What each file held when the plan was made.
    contents: HashMap<PathBuf, String>,
    /// And each built-in protocol.
    builtins: HashMap<&'static str, String>,
}

/// Runs a point on a number of threads.
type Run = dyn Fn(&Worker, u32) -> Result<Outcome> + Sync;

pub(super) struct Task {
    pub(super) run: Box<Run>,
    pub(super) files: Vec<PathBuf>,
    /// Whether to run it again, given what an older build made of it.
    pub(super) doubts: Box<dyn Fn(&Outcome) -> bool + Sync>,
}

impl Plan {
    pub(super) fn new(kind: Kind, build: Build, at_once: Option<u32>) -> Plan {
        let manifest = Manifest::new(kind, build.deciding(kind));
        Plan {
            manifest,
            build,
            tasks: Vec::new(),
            at_once,
            contents: HashMap::new(),
            builtins: HashMap::new(),
        }
    }

    /// Has a point depend on the built-in protocol of this name if there is one, or with no name on the default ones.
    pub(super) fn use_builtins(&mut self, entry: &mut Entry, name: Option<&str>) -> Result<()> {
        for builtin in ProtocolFile::builtin_names() {
            let is_default = || ProtocolFile::default_names().any(|default| default == builtin);
            if !name.map_or_else(is_default, |name| name == builtin) {
                continue;
            }
            if !self.builtins.contains_key(builtin) {
                let text = ProtocolFile::builtin(builtin).map_err(cause)?.text().to_owned();
                self.builtins.insert(builtin, format!("{CONTENT}{}", Digest::of([&text])));
                self.manifest.protocols.insert(builtin.into(), text);
            }
            entry
                .settings
                .insert(format!("{BUILT_IN}{builtin}"), self.builtins[builtin][..].into());
        }
        Ok(())
    }

    /// Adds a point. The content of each file that it reads joins its settings, under a name.
    pub(super) fn add(
        &mut self,
        mut entry: Entry,
        files: Vec<(String, PathBuf)>,
        run: impl Fn(&Worker, u32) -> Result<Outcome> + Sync + 'static,
    ) -> Result<&mut Task> {
        for (name, path) in &files {
            entry.settings.insert(name.clone(), self.remember(path)?.into());
        }
        self.manifest.points.push(entry);
        let files = files.into_iter().map(|(_, path)| path).collect();
        Ok(self.tasks.push_mut(Task { run: Box::new(run), files, doubts: Box::new(|_| false) }))
    }

    /// The indices of a shard's points, or of all.
    pub fn share(&self, shard: Option<Shard>) -> Vec<usize> {
        let is_ours =
            |index: &usize| shard.is_none_or(|ours| Shard::of(*index, ours.count) == ours);
        (0..self.tasks.len()).filter(is_ours).collect()
    }

    /// Returns what stands for the file in the manifest.
    pub(super) fn remember(&mut self, path: &Path) -> Result<String> {
        if !self.contents.contains_key(path) {
            self.contents.insert(path.to_owned(), content(path)?);
        }
        Ok(self.contents[path].clone())
    }

    pub(super) fn require_unchanged(&self, path: &Path) -> Result<()> {
        match self.contents.get(path) == Some(&content(path)?) {
            true => Ok(()),
            false => Err(format!("{} changed while the sweep was running", shown(path))),
        }
    }
}

pub(super) fn is_protocol_file(name: &str) -> bool {
    !ProtocolFile::builtin_names().any(|builtin| builtin == name)
}

fn content(path: &Path) -> Result<String> {
    const PIECE: u64 = 1 << 20;
    let unreadable = |error| cannot_read(path, &error);
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(format!("{}: expected a file that can be read again", shown(path)));
    }
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut pieces = Vec::new();
    let mut piece = Vec::new();
    while (&file).take(PIECE).read_to_end(&mut piece).map_err(unreadable)? > 0 {
        pieces.push(Digest::of([&piece]).to_string());
        piece.clear();
    }
    Ok(format!("{CONTENT}{}", Digest::of(pieces)))
}
