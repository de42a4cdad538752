//! The job array: how many shards it has, and how many may run at once.

use crate::sweep::message::Result;
use burstcheck_spec::text::printable;
use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::process::{Command, Stdio};

/// Well within the size of array that Slurm allows by default.
const SHARDS: usize = 100;
/// Slurm's default `MaxArraySize`. Every index must be below it.
const DEFAULT_LIMIT: usize = 1001;

/// What the user asks of Slurm.
#[derive(Clone, Default)]
pub struct Wishes {
    pub shards: Option<NonZeroUsize>,
    /// The most shards that may run at once.
    pub throttle: Option<NonZeroUsize>,
    /// For sbatch.
    pub options: Vec<String>,
}

pub(super) struct Array {
    pub(super) count: usize,
    throttle: Option<NonZeroUsize>,
}

impl Wishes {
    /// Takes sbatch's own `--array` for the size and throttle. Among the options it would be
    /// overridden for the shards, and would make an array of the merge.
    pub(super) fn without_array_option(mut self) -> Result<Wishes> {
        let mut words = std::mem::take(&mut self.options).into_iter();
        while let Some(word) = words.next() {
            match array_value(&word) {
                Some("") => self.take_array(&words.next().unwrap_or_default())?,
                Some(value) => self.take_array(value)?,
                None => self.options.push(word),
            }
        }
        Ok(self)
    }

    fn take_array(&mut self, value: &str) -> Result<()> {
        let refusal = |why: &str| {
            let value = printable(value);
            format!("--sbatch=--array={value}: {why}; give --shards N and --throttle N instead")
        };
        let (shards, throttle) = read_array(value)
            .ok_or_else(|| refusal("the array has a task for each shard, from 1"))?;
        let differs = |ours: Option<NonZeroUsize>, theirs| ours.is_some_and(|ours| ours != theirs);
        if differs(self.shards, shards) || throttle.is_some_and(|most| differs(self.throttle, most))
        {
            return Err(refusal("another flag says otherwise"));
        }
        self.shards = Some(shards);
        self.throttle = throttle.or(self.throttle);
        Ok(())
    }

    pub(super) fn array(&self, points: usize) -> Result<Array> {
        let count = self.shards.map_or(SHARDS, usize::from).min(points);
        if count >= DEFAULT_LIMIT {
            let known = limit_of_cluster();
            let limit = known.unwrap_or(DEFAULT_LIMIT);
            if count >= limit {
                let whose = if known.is_some() { "this cluster's" } else { "Slurm's default" };
                let most = limit.saturating_sub(1);
                return Err(format!(
                    "{count} shards do not fit in a job array, since {whose} MaxArraySize is {limit}. \
                     Give --shards {most} or fewer; each then runs more points"
                ));
            }
        }
        Ok(Array { count, throttle: self.throttle })
    }
}

impl Array {
    /// The option that runs these shards, such as `--array=1-3,7%2`.
    pub(super) fn option(&self, shards: &BTreeSet<usize>) -> String {
        let numbers = Vec::from_iter(shards);
        let spans = numbers.chunk_by(|a, b| **a + 1 == **b).map(|span| match span {
            [first, .., last] => format!("{first}-{last}"),
            _ => span[0].to_string(),
        });
        let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        format!("--array={}{throttle}", Vec::from_iter(spans).join(","))
    }
}

/// What follows the option's name, if it is `--array` in any spelling that sbatch takes.
fn array_value(word: &str) -> Option<&str> {
    let (name, value) = word.split_once(['=', ' ']).unwrap_or((word, ""));
    match name.len() > "--a".len() && "--array".starts_with(name) {
        true => Some(value),
        false => word.strip_prefix("-a").map(str::trim_start),
    }
}

/// The size and the throttle of an array such as `1-8%2` or `0-7`.
fn read_array(value: &str) -> Option<(NonZeroUsize, Option<NonZeroUsize>)> {
    let (range, throttle) = match value.split_once('%') {
        Some((range, throttle)) => (range, Some(throttle.parse().ok()?)),
        None => (value, None),
    };
    let size = match range.split_once('-')? {
        ("1", last) => last.parse().ok()?,
        ("0", last) => NonZeroUsize::MIN.checked_add(last.parse().ok()?)?,
        _ => return None,
    };
    Some((size, throttle))
}

fn limit_of_cluster() -> Option<usize> {
    let mut scontrol = Command::new("scontrol");
    let output = scontrol.args(["show", "config"]).stdin(Stdio::null()).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let setting = text.lines().find_map(|line| line.strip_prefix("MaxArraySize"))?;
    setting.trim_start_matches([' ', '=']).trim().parse().ok()
}
