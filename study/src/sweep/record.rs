//! One finished point, as it is stored.

use super::shard::Shard;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// What an outcome's JUnit report and traces are called as files.
pub(super) const JUNIT: &str = "junit.xml";
pub(super) const TRACES: &str = "traces";

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) format: u32,
    /// The digest of the manifest.
    pub(super) sweep: String,
    /// From 1.
    pub(super) point: usize,
    pub(super) shard: Option<Shard>,
    pub(super) seconds: f64,
    pub(super) outcome: Outcome,
}

impl Record {
    /// The record as it would be, had it been run as the point of this number.
    pub(super) fn renumbered(mut self, number: usize) -> Record {
        let Outcome { traces, result, .. } = &mut self.outcome;
        if let Some(text) = traces.remove(&divergence_file(self.point)) {
            traces.insert(divergence_file(number), text);
            if let Some(saved) = result.get_mut("saved") {
                *saved = format!("{TRACES}/{}", divergence_file(number)).into();
            }
        }
        Record { point: number, ..self }
    }
}

/// The name under which a fuzzing run of this number saves what it finds.
pub(super) fn divergence_file(number: usize) -> String {
    format!("fuzz-{number}.json")
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) status: Ending,
    /// What results give beside `result`.
    pub(super) extras: Map<String, Value>,
    /// What the command printed.
    pub(super) result: Value,
    pub(super) junit: Option<String>,
    /// The content of each trace, by the name of its file.
    pub(super) traces: BTreeMap<String, String>,
}

/// The worst of several is the greatest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    #[default]
    Ok,
    Incomplete,
    Failed,
}
