//! Which key of a sweep runs along a chart's axis, which make its series, and which make more charts.

use crate::grid::{Quantity, Unit};
use crate::plot::Axis;
use crate::sweep::manifest::{Entry, Manifest};
use std::collections::{HashMap, HashSet};

/// As many as there are colours. Further series go on further charts.
pub(super) const MOST_SERIES: usize = 8;
/// Values that need no key before them in a legend, and that are best compared on one chart.
pub(super) const NAMES: [&str; 3] = ["case", "scheme", "topology"];

/// The multiples of a unit, largest first, each with its size.
fn multiples(unit: Unit) -> impl Iterator<Item = (&'static str, f64)> {
    let names = match unit {
        Unit::Picoseconds => ["s", "ms", "µs", "ns", "ps"],
        Unit::Bytes => ["TB", "GB", "MB", "kB", "B"],
        Unit::BitsPerSecond => ["Tbps", "Gbps", "Mbps", "kbps", "bps"],
    };
    names.into_iter().zip([1e12, 1e9, 1e6, 1e3, 1.0])
}

pub(super) struct Layout<'a> {
    pub(super) manifest: &'a Manifest,
}

/// The horizontal axis, and the place on it of each value of its key.
pub(super) struct Across<'a> {
    pub(super) key: &'a str,
    pub(super) axis: Axis,
    pub(super) places: HashMap<&'a str, f64>,
}

impl<'a> Layout<'a> {
    /// The values of a key, each once.
    fn values(&self, key: &str) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        let all = self.manifest.points.iter().map(|point| point.value(key));
        all.filter(|value| seen.insert(*value)).collect()
    }

    fn quantities(&self, key: &str) -> Option<Vec<Quantity>> {
        let all: Vec<_> =
            self.values(key).into_iter().map(Quantity::parse).collect::<Option<_>>()?;
        let mut units = all.iter().filter_map(|quantity| quantity.unit);
        let first = units.next();
        units.all(|unit| Some(unit) == first).then_some(all)
    }

    pub(super) fn across(&self, x: Option<&'a str>, label: Option<&str>) -> Across<'a> {
        let keys = self.manifest.keys();
        let axes = keys.iter().filter(|key| self.manifest.is_axis(key));
        let rank = |&&key: &&&str| {
            let is_numeric = self.quantities(key).is_some();
            (key != "base-seed", is_numeric, self.values(key).len(), key == "load")
        };
        let key = x.or(axes.max_by_key(rank).or(keys.first()).copied()).unwrap_or("point");
        let values = self.values(key);
        let Some(quantities) = self.quantities(key) else {
            let places = values.iter().copied().zip((0..).map(f64::from)).collect();
            return Across { key, axis: Axis::categories(label.unwrap_or(key), values), places };
        };
        let mut sizes: Vec<_> = quantities.iter().map(|quantity| quantity.size).collect();
        sizes.sort_by(f64::total_cmp);
        let least = sizes.iter().copied().find(|&size| size > 0.0).unwrap_or(1.0);
        let unit = quantities.iter().find_map(|quantity| quantity.unit);
        let (usual, unit) =
            match unit.and_then(|unit| multiples(unit).find(|(_, size)| least >= *size)) {
                Some((name, size)) => (format!("{key} ({name})"), size),
                _ if key == "load" => ("load (Erlangs)".into(), 1.0),
                _ => (key.to_owned(), 1.0),
            };
        let label = label.unwrap_or(&usual);
        let axis = if is_geometric(&sizes) { Axis::log(label) } else { Axis::linear(label) };
        let places = quantities.iter().map(|quantity| quantity.size / unit);
        Across { key, axis, places: values.into_iter().zip(places).collect() }
    }

    /// How many combinations of these keys' values there are.
    fn combinations(&self, keys: &[&str]) -> usize {
        let of = |point: &'a Entry| keys.iter().map(|key| point.value(key)).collect::<Vec<_>>();
        self.manifest.points.iter().map(of).collect::<HashSet<_>>().len()
    }

    /// The keys that tell charts apart, and those that tell series apart. A key that follows from
    /// those before it, as the settings of a case do, is in neither.
    pub(super) fn divide(&self, x: &str) -> (Vec<&'a str>, Vec<&'a str>) {
        let mut legend: Vec<&str> = Vec::new();
        for key in self.manifest.keys().into_iter().filter(|key| *key != x) {
            let known = [&[x], &legend[..]].concat();
            let with_key = [&known[..], &[key]].concat();
            let tells_apart = self.combinations(&with_key) > self.combinations(&known);
            if tells_apart || (key == "case" && self.manifest.is_axis(x)) {
                legend.push(key);
            }
        }
        legend.sort_by_key(|key| NAMES.iter().position(|name| name == key).unwrap_or(NAMES.len()));
        let mut facets = Vec::new();
        while legend.len() > 1 && self.combinations(&legend) > MOST_SERIES {
            facets.extend(legend.pop());
        }
        (facets, legend)
    }
}

/// Whether sorted values are more evenly spread on a log axis than on a linear one.
fn is_geometric(sizes: &[f64]) -> bool {
    let widest_gap = |place: fn(f64) -> f64| {
        let gaps = sizes.windows(2).map(|pair| place(pair[1]) - place(pair[0]));
        gaps.clone().fold(0.0, f64::max) / gaps.sum::<f64>()
    };
    sizes.len() > 2 && sizes[0] > 0.0 && widest_gap(f64::ln) < 0.8 * widest_gap(|size| size)
}
