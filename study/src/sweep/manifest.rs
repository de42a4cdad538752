//! `sweep.json`: a sweep's points, and what decides their results. It names no path of the machine
//! that wrote it.

use crate::digest::Digest;
use burstcheck_network::{counted, printable};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The version of manifests and records.
pub(super) const FORMAT: u32 = 2;
pub(super) const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// What stands before the digest of a file's content, in place of its path.
pub(super) const CONTENT: &str = "content ";
/// What stands before the name of a built-in protocol, among the settings.
pub(super) const BUILT_IN: &str = "built-in ";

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
    /// A digest of the code that decides the points. Format 1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) build: Option<String>,
    pub(super) kind: Kind,
    /// The keys that were given several values.
    pub(super) axes: Vec<String>,
    pub(super) points: Vec<Entry>,
    /// The text of each built-in protocol that a point uses, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) protocols: BTreeMap<String, String>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    /// The text that sets the point apart, by key. Its case is under `case`.
    pub(super) values: Map<String, Value>,
    /// All that decides its result, but for the build.
    pub(super) settings: Map<String, Value>,
}

impl Entry {
    pub(super) fn value(&self, key: &str) -> &str {
        self.values.get(key).and_then(Value::as_str).unwrap_or_default()
    }

    /// Whether the text of a protocol, built in or not, is among what decides it.
    pub(super) fn has_protocol(&self) -> bool {
        let is_content =
            |value: &Value| value.as_str().is_some_and(|text| text.starts_with(CONTENT));
        self.settings.keys().any(|key| key.starts_with(BUILT_IN))
            || self.settings.get("protocol").is_some_and(is_content)
    }

    /// A digest of the settings that pass a test, in whatever order they were given.
    fn digest(&self, test: impl Fn(&Value) -> bool) -> u128 {
        let settings = self.settings.iter().filter(|(_, value)| test(value));
        Digest::of(serde_json::to_vec(&BTreeMap::from_iter(settings))).into()
    }

    /// What the user asked for, whatever the files held at the time.
    fn question(&self) -> u128 {
        self.digest(|value| !value.as_str().is_some_and(|text| text.starts_with(CONTENT)))
    }
}

impl Manifest {
    pub(super) fn new(kind: Kind, build: String) -> Manifest {
        Manifest {
            format: FORMAT,
            burstcheck: RELEASE.into(),
            build: Some(build),
            kind,
            axes: Vec::new(),
            points: Vec::new(),
            protocols: BTreeMap::new(),
        }
    }

    pub(super) fn digest(&self) -> String {
        Digest::of(serde_json::to_vec(self)).to_string()
    }

    /// Every key that sets points apart.
    pub(super) fn keys(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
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

    /// Whether `new` is this sweep after an edit, and not another that was sent to its folder by
    /// mistake.
    pub(super) fn is_continued_by(&self, new: &Manifest) -> bool {
        let questions: HashSet<_> = self.points.iter().map(Entry::question).collect();
        let names: HashSet<_> = self.points.iter().flat_map(|old| old.values.get("name")).collect();
        let is_known = |point: &Entry| {
            point.values.get("name").is_some_and(|name| names.contains(name))
                || questions.contains(&point.question())
        };
        self.kind == new.kind && new.points.iter().any(is_known)
    }

    /// Whether what the build of `other` decided stands for this one. Every build gives the counts
    /// of format 1 for a seed, but none is bound to its verdicts.
    pub(super) fn trusts(&self, other: &Manifest) -> bool {
        let has_pinned_counts = other.build.is_none() && other.kind == Kind::Simulations;
        self.kind == other.kind && (self.build == other.build || has_pinned_counts)
    }

    /// The index here of each point of `other` whose result stands, by its index there.
    pub(super) fn shared_with(&self, other: &Manifest) -> HashMap<usize, usize> {
        if !self.trusts(other) {
            return HashMap::new();
        }
        let ours: HashMap<_, _> = self.identities().zip(0..).collect();
        let theirs = other.identities().enumerate();
        theirs.filter_map(|(index, identity)| Some((index, *ours.get(&identity)?))).collect()
    }

    /// Each point's settings, and how many points before it have the same.
    fn identities(&self) -> impl Iterator<Item = (u128, usize)> {
        let mut seen = HashMap::new();
        self.points.iter().map(move |point| {
            let digest = point.digest(|_| true);
            (digest, *seen.entry(digest).and_modify(|count| *count += 1).or_insert(0))
        })
    }

    /// The first way in which this is another sweep than `new`, or has results that are not `new`'s.
    pub(super) fn difference(&self, new: &Manifest) -> Option<String> {
        let is_alike = self.points == new.points && self.axes == new.axes;
        let why = if is_alike && new.trusts(self) {
            return None;
        } else if self.kind != new.kind {
            format!("it is of {}, not {}", json!(self.kind), json!(new.kind))
        } else if !new.trusts(self) && self.burstcheck != new.burstcheck {
            format!("it was run by burstcheck {}, not {}", self.burstcheck, new.burstcheck)
        } else if !new.trusts(self) {
            "it was run by another build of burstcheck, which may decide differently".into()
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
