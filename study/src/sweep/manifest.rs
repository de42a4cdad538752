//! `sweep.json`: which sweep a folder belongs to. It names no path of the machine that wrote it.

use crate::digest::Digest;
use burstcheck_network::{counted, printable};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

/// The version of manifests, records and results.
pub(super) const FORMAT: u32 = 1;
pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// What stands before the digest of a file's content, in place of its path.
pub(super) const CONTENT: &str = "content ";

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Simulations,
    Checks,
    Fuzzing,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub(super) format: u32,
    pub(super) burstcheck: String,
    pub(super) kind: Kind,
    /// The keys that were given several values.
    pub(super) axes: Vec<String>,
    pub(super) points: Vec<Entry>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    /// The text that sets the point apart, by key. Its case is under `case`.
    pub(super) values: Map<String, Value>,
    /// All that decides its result.
    pub(super) settings: Map<String, Value>,
}

impl Entry {
    pub(super) fn value(&self, key: &str) -> &str {
        self.values.get(key).and_then(Value::as_str).unwrap_or_default()
    }
}

impl Manifest {
    pub(super) fn new(kind: Kind) -> Manifest {
        Manifest {
            format: FORMAT,
            burstcheck: RELEASE.into(),
            kind,
            axes: Vec::new(),
            points: Vec::new(),
        }
    }

    pub(super) fn digest(&self) -> String {
        Digest::of(serde_json::to_vec(self)).to_string()
    }

    /// Every key that sets points apart.
    pub(super) fn keys(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let all = self.points.iter().flat_map(|point| point.values.keys());
        all.map(String::as_str).filter(|key| seen.insert(*key)).collect()
    }

    pub(super) fn is_axis(&self, key: &str) -> bool {
        self.axes.iter().any(|axis| axis == key)
    }

    /// What a point's JSON starts with.
    pub fn heading(&self, index: usize) -> Map<String, Value> {
        let values = json!(self.points[index].values);
        Map::from_iter([("point".into(), json!(index + 1)), ("values".into(), values)])
    }

    /// Such as "point 3 (scheme jet, load 40)".
    pub fn describe(&self, index: usize) -> String {
        let point = &self.points[index];
        let values: Vec<_> = point.values.keys().map(|key| named(key, point.value(key))).collect();
        match values.is_empty() {
            true => format!("point {}", index + 1),
            false => printable(&format!("point {} ({})", index + 1, values.join(", "))),
        }
    }

    /// The first way in which `new` is another sweep than this one.
    pub(super) fn difference(&self, new: &Manifest) -> Option<String> {
        let why = if self.digest() == new.digest() {
            return None;
        } else if self.burstcheck != new.burstcheck {
            format!("it was run by burstcheck {}, not {}", self.burstcheck, new.burstcheck)
        } else if self.kind != new.kind {
            format!("it is of {}, not {}", json!(self.kind), json!(new.kind))
        } else if self.points.len() != new.points.len() {
            format!("it has {}, not {}", counted(self.points.len(), "point"), new.points.len())
        } else {
            let mut pairs = self.points.iter().zip(&new.points).zip(1..);
            let found = pairs.find_map(|((old, new), number)| {
                let change = change(&old.values, &new.values);
                let change = change.or_else(|| self::change(&old.settings, &new.settings))?;
                Some(format!("at point {number}, {change}"))
            });
            found.unwrap_or("its keys are given in another order".into())
        };
        Some(printable(&why))
    }
}

/// `seed` in results is the one that was simulated, so the grid's own needs another name.
pub(super) fn column(key: &str) -> &str {
    if key == "seed" { "base-seed" } else { key }
}

/// A value with its key, unless it speaks for itself.
pub(super) fn named(key: &str, value: &str) -> String {
    if ["case", "name"].contains(&key) { value.to_owned() } else { format!("{key} {value}") }
}

fn change(old: &Map<String, Value>, new: &Map<String, Value>) -> Option<String> {
    // A point's seed follows from other keys, so any other change says more.
    let changed = old.keys().chain(new.keys()).filter(|key| old.get(*key) != new.get(*key));
    let key = changed.min_by_key(|key| *key == "seed")?;
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let [old, new] = [old, new].map(|side| side.get(key).map_or("the default".into(), text));
    Some(match old.starts_with(CONTENT) && new.starts_with(CONTENT) {
        true => format!("the content of the `{key}` file has changed"),
        false => format!("`{key}` was {old} and is now {new}"),
    })
}
