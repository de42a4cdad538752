//! What a sweep has to do, whatever its kind.

use super::manifest::{CONTENT, Manifest};
use super::record::Outcome;
use super::shard::Shard;
use super::worker::Worker;
use super::{Args, campaigns, checks, shown, simulations};
use crate::output::{self, Result};
use burstcheck_network::Scenario;
use burstcheck_study::Digest;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Threads share errors, so here they are plain text.
pub(super) type Fallible<T> = std::result::Result<T, String>;
pub(super) type Task = Box<dyn Fn(&Worker, u32) -> Fallible<Outcome> + Sync>;

pub(super) struct Plan {
    pub(super) manifest: Manifest,
    /// For each point, what runs it on a number of threads, and the files that it reads.
    pub(super) tasks: Vec<(Task, Vec<PathBuf>)>,
    pub(super) inputs: Inputs,
    /// How many points to run at once, if not one for each core.
    pub(super) at_once: Option<u32>,
}

impl Plan {
    pub(super) fn new(args: &Args) -> Result<Plan> {
        let Some(path) = &args.file else { return simulations::plan(args, None) };
        if path.exists() && !path.is_file() {
            return Err(format!("{}: expected a file that can be read again", shown(path)).into());
        }
        let text = Scenario::text_of(path)?;
        if burstcheck_spec::decode_text("", &std::fs::read(path)?).is_err() {
            let advice = "is read as windows-1252; if names look wrong, save it as UTF-8";
            output::warn(&format!("warning: {} {advice}", shown(path)));
        }
        // A file that is not TOML gets its error from the reader of scenarios.
        let table: toml::Table = text.parse().unwrap_or_default();
        match (table.contains_key("checks"), table.contains_key("fuzz")) {
            (false, false) => simulations::plan(args, Some(path)),
            (true, false) => checks::plan(args, path, &table),
            (false, true) => campaigns::plan(args, path, &text),
            (true, true) => {
                Err(format!("{}: keep [[checks]] and [[fuzz]] in two files", shown(path)).into())
            }
        }
    }

    /// The indices of a shard's points, or of all.
    pub(super) fn share(&self, shard: Option<Shard>) -> Vec<usize> {
        let is_ours =
            |index: &usize| shard.is_none_or(|ours| Shard::of(*index, ours.count) == ours);
        (0..self.tasks.len()).filter(is_ours).collect()
    }
}

impl Args {
    /// For a list of checks or fuzzing runs: `--threads`, the one key that applies to them.
    pub(super) fn threads_alone(&self) -> Result<Option<u32>> {
        let keys = self.keys.0.iter().map(|(key, _)| *key).filter(|key| *key != "threads");
        if let Some(flag) = keys.chain(self.by.first().map(|_| "by")).next() {
            return Err(
                format!("--{flag} is for a sweep of simulations; set it in the file").into()
            );
        }
        let mut scenario = Scenario::default();
        for (key, text) in &self.keys.0 {
            scenario.set(key, text).map_err(|error| format!("--{error}"))?;
        }
        Ok(scenario.threads)
    }
}

/// What each file held when the plan was made.
#[derive(Default)]
pub(super) struct Inputs(HashMap<PathBuf, String>);

impl Inputs {
    /// Stands for a file in the manifest.
    pub(super) fn content(&mut self, path: &Path) -> Fallible<String> {
        if !self.0.contains_key(path) {
            self.0.insert(path.to_owned(), content(path)?);
        }
        Ok(self.0[path].clone())
    }

    pub(super) fn require_unchanged(&self, path: &Path) -> Fallible<()> {
        match self.0.get(path) == Some(&content(path)?) {
            true => Ok(()),
            false => Err(format!("{} changed while the sweep was running", shown(path))),
        }
    }
}

fn content(path: &Path) -> Fallible<String> {
    use std::io::Read;
    const PIECE: u64 = 1 << 20;
    let unreadable = |error| format!("cannot read {}: {error}", shown(path));
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(format!("{}: expected a file that can be read again", shown(path)));
    }
    let (file, mut pieces) = (std::fs::File::open(path).map_err(unreadable)?, Vec::new());
    let mut piece = Vec::new();
    while (&file).take(PIECE).read_to_end(&mut piece).map_err(unreadable)? > 0 {
        pieces.push(Digest::of([&piece]).to_string());
        piece.clear();
    }
    Ok(format!("{CONTENT}{}", Digest::of(pieces)))
}
