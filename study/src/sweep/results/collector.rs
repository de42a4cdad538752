//! What one kind of sweep makes of its points.

use crate::sweep::folder::Folder;
use crate::sweep::message::Result;
use crate::sweep::record::Outcome;
use serde_json::{Map, Value};

pub(super) trait Collector {
    fn add(&mut self, index: usize, outcome: &Outcome, out: &Folder) -> Result<()>;
    /// What `results.json` has beside its points.
    fn facts(&self) -> Map<String, Value> {
        Map::new()
    }
    /// Writes its files. Returns their names, and what to print.
    fn finish(&self, out: &Folder) -> Result<(Vec<String>, String)>;
}

/// The items of a list, or none if it is not one.
pub(super) fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

pub(super) fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { Map::new() }
}
