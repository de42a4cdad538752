//! What one kind of sweep makes of its points.

use crate::sweep::folder::Folder;
use crate::sweep::message::Result;
use crate::sweep::record::{Outcome, TRACES};
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};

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

/// Writes out the traces or timelines that a point has stored, and returns their paths.
pub(super) fn write_traces(outcome: &Outcome, point: &str, out: &Folder) -> Result<Vec<PathBuf>> {
    let write = |(name, text): (&String, &String)| {
        let name = Path::new(name).file_name();
        let name =
            Path::new(TRACES).join(name.ok_or_else(|| format!("{point}: a trace has no name"))?);
        out.write_text(&name, text).map(|()| out.path.join(name))
    };
    outcome.traces.iter().map(write).collect()
}
