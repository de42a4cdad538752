//! One finished point, as it is stored.

use super::shard::Shard;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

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
