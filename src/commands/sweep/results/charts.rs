//! The charts of a sweep: one key runs along the axis, and the others make the series.

use crate::commands::sweep::Folder;
use crate::commands::sweep::manifest::{Entry, Manifest, named};
use crate::commands::sweep::plan::Fallible;
use crate::output;
use burstcheck_study::Quantity;
use burstcheck_study::plot::{Axis, Chart, Sample, Series};
use serde_json::Value;
use std::collections::{BTreeMap, HashMap, HashSet};

/// As many as there are colours. Further series go on further charts.
const MOST_SERIES: usize = 8;
const MOST_CHARTS: usize = 100;
/// The keys that a subtitle gives, where they do not vary.
const MAIN_KEYS: [&str; 7] =
    ["topology", "scheme", "wavelengths", "load", "mean-burst", "t-setup", "t-oxc"];
/// Values that need no key before them in a legend, and that are best compared on one chart.
const NAMES: [&str; 3] = ["case", "scheme", "topology"];
const UNITS: [(&str, f64); 5] = [("s", 1e12), ("ms", 1e9), ("µs", 1e6), ("ns", 1e3), ("ps", 1.0)];

pub(super) struct Charts<'a> {
    manifest: &'a Manifest,
    x: Option<String>,
    /// By what is measured, such as `loss`.
    readings: BTreeMap<String, Vec<Reading<'a>>>,
    /// The main settings that all points share.
    shared: Vec<String>,
}

struct Reading<'a> {
    point: &'a Entry,
    mean: f64,
    interval: Option<(f64, f64)>,
    analysis: Option<f64>,
}

/// The horizontal axis, and the place on it of each value of its key.
struct Across<'a> {
    key: &'a str,
    axis: Axis,
    places: HashMap<&'a str, f64>,
}

impl<'a> Charts<'a> {
    pub(super) fn new(manifest: &'a Manifest, x: Option<String>) -> Self {
        Charts { manifest, x, readings: BTreeMap::new(), shared: Vec::new() }
    }

    pub(super) fn add(&mut self, index: usize, result: &Value, analysis: Option<f64>) {
        if self.readings.is_empty() {
            let (varied, scenario) = (self.manifest.keys(), &result["scenario"]);
            let text = |key: &str| {
                scenario[key]
                    .as_str()
                    .map(str::to_owned)
                    .or(scenario[key].as_f64().map(|number| number.to_string()))
            };
            let fixed = MAIN_KEYS.iter().filter(|key| !varied.contains(key));
            self.shared = fixed.filter_map(|key| Some(named(key, &text(key)?))).collect();
            let level = scenario["confidence"].as_f64().filter(|_| !varied.contains(&"confidence"));
            self.shared
                .extend(level.map(|level| format!("{}% intervals", (level * 1e8).round() / 1e6)));
        }
        let point = &self.manifest.points[index];
        let mut read = |measure: String, value: &Value, analysis| {
            let Some(mean) = value.as_f64().or(value["mean"].as_f64()) else { return };
            let interval = value["low"].as_f64().zip(value["high"].as_f64());
            self.readings.entry(measure).or_default().push(Reading {
                point,
                mean,
                interval,
                analysis,
            });
        };
        read("loss".into(), &result["loss"], analysis);
        read("utilisation".into(), &result["utilisation"], None);
        read("gain".into(), &result["gain"]["overall"], None);
        let classes = result["classes"].as_array().filter(|classes| classes.len() > 1);
        for (class, number) in classes.into_iter().flatten().zip(1..) {
            let number = class["class"].as_u64().unwrap_or(number);
            read(format!("loss of class {number}"), &class["loss"], None);
        }
    }

    /// Returns the names of the files.
    pub(super) fn write(&self, out: &Folder) -> Fallible<Vec<String>> {
        let across = self.across();
        let (facets, legend) = self.divide(across.key);
        let mut files = Vec::new();
        for (measure, readings) in &self.readings {
            let mut charts = Vec::new();
            for (facet, readings) in grouped(readings, &facets) {
                let series = grouped(readings, &legend);
                let parts =
                    series.chunks(MOST_SERIES).take((MOST_CHARTS + 1).saturating_sub(charts.len()));
                charts.extend(parts.map(|series| self.chart(measure, &across, &facet, series)));
            }
            if charts.len() > MOST_CHARTS {
                output::warn(&format!(
                    "warning: only the first {MOST_CHARTS} charts of {measure} are drawn"
                ));
            }
            for (chart, number) in charts.iter().zip(1..=MOST_CHARTS) {
                let number = if charts.len() == 1 { String::new() } else { format!("-{number}") };
                let name = format!("{measure}-by-{}{number}", across.key);
                let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-") + ".svg";
                out.write_text(&name, &chart.to_svg())?;
                files.push(name);
            }
        }
        Ok(files)
    }

    fn chart(
        &self,
        measure: &str,
        across: &Across,
        facet: &str,
        series: &[(String, Vec<&Reading>)],
    ) -> Chart {
        let y = if measure == "utilisation" {
            Axis::linear(measure).including(0.0)
        } else {
            Axis::log(measure)
        };
        let facet = if facet.is_empty() { String::new() } else { format!(": {facet}") };
        let title =
            format!("{}{} by {}{facet}", measure[..1].to_uppercase(), &measure[1..], across.key);
        let mut chart = Chart::new(title, across.axis.clone(), y).subtitle(self.shared.join(", "));
        for (name, readings) in series {
            let x = |reading: &Reading| across.places[reading.point.value(across.key)];
            let simulated = readings.iter().map(|reading| {
                let sample = Sample::new(x(reading), reading.mean);
                reading.interval.map_or(sample, |(low, high)| sample.interval(low, high))
            });
            let analysis =
                readings.iter().filter_map(|reading| Some((x(reading), reading.analysis?)));
            chart = chart
                .with(Series::simulated(name, simulated))
                .with(Series::analysis(name, analysis));
        }
        chart
    }

    /// The values of a key, each once.
    fn values(&self, key: &str) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        self.manifest
            .points
            .iter()
            .map(|point| point.value(key))
            .filter(|value| seen.insert(*value))
            .collect()
    }

    fn quantities(&self, key: &str) -> Option<Vec<Quantity>> {
        self.values(key).into_iter().map(Quantity::parse).collect()
    }

    fn across(&self) -> Across<'_> {
        let keys = self.manifest.keys();
        let axes = keys.iter().filter(|key| self.manifest.axes.iter().any(|axis| axis == *key));
        let rank = |key: &&&str| {
            (
                **key != "base-seed",
                self.quantities(key).is_some(),
                self.values(key).len(),
                **key == "load",
            )
        };
        let key = self
            .x
            .as_deref()
            .or(axes.max_by_key(rank).or(keys.first()).copied())
            .unwrap_or("point");
        let values = self.values(key);
        let Some(quantities) = self.quantities(key) else {
            let places = values.iter().copied().zip((0..).map(f64::from)).collect();
            return Across { key, axis: Axis::categories(key, values), places };
        };
        let mut sizes: Vec<_> = quantities.iter().map(|quantity| quantity.size).collect();
        sizes.sort_by(f64::total_cmp);
        let least = sizes.iter().copied().find(|&size| size > 0.0).unwrap_or(1.0);
        let (label, unit) = match UNITS.iter().find(|(_, unit)| least >= *unit) {
            Some((name, unit)) if quantities.iter().any(|quantity| quantity.is_duration) => {
                (format!("{key} ({name})"), *unit)
            }
            _ if key == "load" => ("load (Erlangs)".into(), 1.0),
            _ => (key.to_owned(), 1.0),
        };
        let places = values
            .into_iter()
            .zip(quantities.iter().map(|quantity| quantity.size / unit))
            .collect();
        Across {
            key,
            axis: if is_geometric(&sizes) { Axis::log(label) } else { Axis::linear(label) },
            places,
        }
    }

    /// How many combinations of these keys' values there are.
    fn combinations(&self, keys: &[&str]) -> usize {
        let of = |point: &'a Entry| keys.iter().map(|key| point.value(key)).collect::<Vec<_>>();
        self.manifest.points.iter().map(of).collect::<HashSet<_>>().len()
    }

    /// The keys that tell charts apart, and those that tell series apart. A key that follows from
    /// those before it, as the settings of a case do, is in neither.
    fn divide(&self, x: &str) -> (Vec<&'a str>, Vec<&'a str>) {
        let is_axis = self.manifest.axes.iter().any(|axis| axis == x);
        let mut legend: Vec<&str> = Vec::new();
        for key in self.manifest.keys().into_iter().filter(|key| *key != x) {
            let known = [&[x], &legend[..]].concat();
            if key == "case" && is_axis
                || self.combinations(&[&known[..], &[key]].concat()) > self.combinations(&known)
            {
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

/// Readings by their values of `keys`, under a name, in the order of the grid.
fn grouped<'r, 'a>(
    readings: impl IntoIterator<Item = &'r Reading<'a>>,
    keys: &[&str],
) -> Vec<(String, Vec<&'r Reading<'a>>)> {
    let (mut groups, mut places) = (Vec::<(String, Vec<_>)>::new(), HashMap::new());
    for reading in readings {
        let words = keys.iter().map(|key| match reading.point.value(key) {
            value if NAMES.contains(key) => value.to_owned(),
            value => named(key, value),
        });
        let name = words.collect::<Vec<_>>().join(", ");
        let place = *places.entry(name.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[place].1.push(reading);
    }
    groups
}
