//! What the user asks of a sweep.

use super::build::Build;
use super::message::Result;
use super::shard::Shard;
use crate::summary::By;
use burstcheck_network::Scenario;
use std::path::{Path, PathBuf};

pub struct Request {
    pub file: Option<PathBuf>,
    /// The keys of a scenario that were given as flags, with their text.
    pub keys: Vec<(&'static str, String)>,
    pub by: Vec<By>,
    /// The flags that limit each check.
    pub limits: Vec<String>,
    pub shard: Option<Shard>,
}

/// What the commands that run the points accept, so that a mistake is found before any is run.
pub struct CommandLine {
    /// Refuses the flags that the command of this name would refuse.
    pub try_flags: fn(&str, &[String]) -> Result<()>,
    pub try_project: fn(&Path) -> Result<()>,
    pub flags_of_fuzz: Vec<String>,
    /// What those commands were built from.
    pub build: Build,
}

impl Request {
    pub(super) fn breakdowns(&self) -> Option<String> {
        let names: Vec<_> = self.by.iter().map(|by| by.name()).collect();
        (!names.is_empty()).then(|| names.join(","))
    }

    pub(super) fn refuse_limits(&self) -> Result<()> {
        let flag = self.limits.first();
        flag.map_or(Ok(()), |flag| Err(format!("{flag:?} is for a project of [[checks]]")))
    }

    /// For a list of checks or fuzzing runs: `--threads`, the one key that applies to them.
    pub(super) fn threads_alone(&self) -> Result<Option<u32>> {
        let keys = self.keys.iter().map(|(key, _)| *key).filter(|key| *key != "threads");
        if let Some(flag) = keys.chain(self.by.first().map(|_| "by")).next() {
            return Err(format!("--{flag} is for a sweep of simulations; set it in the file"));
        }
        let mut scenario = Scenario::default();
        for (key, text) in &self.keys {
            scenario.set(key, text).map_err(|error| format!("--{error}"))?;
        }
        Ok(scenario.threads)
    }
}
