//! The charts of a sweep.

use super::collector::items;
use super::layout::{Across, Layout, MOST_SERIES, NAMES};
use super::options::ChartOptions;
use crate::plot::{Axis, Chart, Sample, Series};
use crate::sweep::folder::Folder;
use crate::sweep::manifest::{Entry, Manifest, named};
use crate::sweep::message::Result;
use burstcheck_spec::UnknownName;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const MOST_CHARTS: usize = 100;
/// What a protocol's rows can come to, which is drawn only if some point has seen it.
const IF_SEEN: [&str; 5] = ["cut", "collided", "misdelivered", "unsent", "retries"];
/// The keys that a subtitle gives, where they do not vary.
const MAIN_KEYS: [&str; 7] =
    ["topology", "scheme", "wavelengths", "load", "mean-burst", "t-setup", "t-oxc"];

pub(super) struct Charts<'a> {
    manifest: &'a Manifest,
    options: ChartOptions,
    /// By what is measured, such as `loss`.
    readings: BTreeMap<String, Vec<Reading<'a>>>,
    /// Results over time, likewise.
    histories: BTreeMap<String, Vec<Series>>,
    history_names: BTreeSet<String>,
    /// The main settings that all points share.
    subtitle: String,
}

struct Reading<'a> {
    point: &'a Entry,
    mean: f64,
    interval: Option<(f64, f64)>,
    analysis: Option<f64>,
}

impl<'a> Charts<'a> {
    pub(super) fn new(manifest: &'a Manifest, options: ChartOptions) -> Self {
        Charts {
            manifest,
            options,
            readings: BTreeMap::new(),
            histories: BTreeMap::new(),
            history_names: BTreeSet::new(),
            subtitle: String::new(),
        }
    }

    pub(super) fn add(&mut self, index: usize, result: &Value, analysis: Option<f64>) {
        if self.readings.is_empty() {
            let mut varied = self.manifest.keys();
            // Each protocol file brings a scheme of its own.
            if varied.contains(&"protocol") && self.manifest.points.iter().any(Entry::has_protocol)
            {
                varied.push("scheme");
            }
            self.subtitle = subtitle(&result["scenario"], &varied);
        }
        let point = &self.manifest.points[index];
        let mut read = |measure: String, value: &Value, analysis| {
            let Some(mean) = value.as_f64().or(value["mean"].as_f64()) else { return };
            let interval = value["low"].as_f64().zip(value["high"].as_f64());
            let reading = Reading { point, mean, interval, analysis };
            self.readings.entry(measure).or_default().push(reading);
        };
        read("loss".into(), &result["loss"], analysis);
        read("utilisation".into(), &result["utilisation"], None);
        read("delay".into(), &result["delay"], None);
        read("throughput".into(), &result["throughput"], None);
        read("gain".into(), &result["gain"]["overall"], None);
        read("share deflected".into(), &result["deflected"], None);
        read("data lost".into(), &result["ratios"]["dropped_data"], None);
        let signalling = &result["signalling"];
        read("messages".into(), &signalling["messages"], None);
        read("time held dark".into(), &signalling["dark_time"], None);
        for measure in IF_SEEN {
            read(measure.into(), &signalling[measure], None);
        }
        let classes = result["classes"].as_array().filter(|classes| classes.len() > 1);
        for (class, number) in classes.into_iter().flatten().zip(0..) {
            read(format!("loss of class {number}"), &class["loss"], None);
        }
        self.add_history(point, &result["by_time"]);
    }

    /// One series for all bursts, and one for each class.
    fn add_history(&mut self, point: &Entry, periods: &Value) {
        let mut series = BTreeMap::<_, Vec<_>>::new();
        for period in items(periods) {
            let [mean, low, high] = ["mean", "low", "high"].map(|end| period["loss"][end].as_f64());
            let sample = period["time"].as_f64().zip(mean).map(Sample::from);
            let sample = sample.map(|sample| {
                low.zip(high).map_or(sample, |(low, high)| sample.interval(low, high))
            });
            series.entry(period["class"].as_u64()).or_default().extend(sample);
        }
        for (class, samples) in series {
            let keys = point.values.keys().map(String::as_str);
            let keys = keys.filter(|key| *key == "case" || self.manifest.is_axis(key));
            let measure = class.map_or("loss".into(), |class| format!("loss of class {class}"));
            let name = name(point, &keys.collect::<Vec<_>>());
            let series = Series::line(self.options.label(&name).unwrap_or(&name), samples);
            self.history_names.insert(name);
            self.histories.entry(measure).or_default().push(series);
        }
    }

    /// Returns the names of the files.
    pub(super) fn write(&self, out: &Folder) -> Result<Vec<String>> {
        let layout = Layout { manifest: self.manifest };
        let across = layout.across(self.options.x.as_deref(), self.options.x_label.as_deref());
        let (facets, legend) = layout.divide(across.key);
        self.warn_of_unused_labels(&legend, out);
        let mut files = Vec::new();
        for (measure, readings) in &self.readings {
            if IF_SEEN.contains(&&measure[..]) && readings.iter().all(|one| one.mean == 0.0) {
                continue;
            }
            let mut charts = Vec::new();
            for (facet, readings) in grouped(readings, &facets) {
                let series = grouped(readings, &legend);
                let parts =
                    series.chunks(MOST_SERIES).take((MOST_CHARTS + 1).saturating_sub(charts.len()));
                charts.extend(parts.map(|series| self.chart(measure, &across, &facet, series)));
            }
            files.extend(save(&charts, &format!("{measure} by {}", across.key), out)?);
        }
        for (measure, series) in &self.histories {
            let title = format!("{measure} over time");
            let time = Axis::linear("time after the warm-up (s)");
            let empty = self.empty(
                capitalised(&title),
                time,
                Axis::log(self.options.label(measure).unwrap_or(measure)),
            );
            let parts = series.chunks(MOST_SERIES).take(MOST_CHARTS + 1);
            let charts =
                parts.map(|series| series.iter().cloned().fold(empty.clone(), Chart::with));
            files.extend(save(&charts.collect::<Vec<_>>(), &title, out)?);
        }
        Ok(files)
    }

    /// The results are worth more than their labels, so a label that names nothing is no error.
    fn warn_of_unused_labels(&self, legend: &[&str], out: &Folder) {
        let mut names = self.history_names.clone();
        names.extend(self.readings.keys().cloned());
        names.extend(self.manifest.points.iter().map(|point| name(point, legend)));
        names.remove("");
        for (name, _) in self.options.labels.iter().filter(|(name, _)| !names.contains(name)) {
            let unknown = UnknownName::new("series or measure", name, &names);
            (out.warn)(&format!("warning: --label: {unknown}"));
        }
    }

    /// Under the user's title, the usual one still says which chart this is.
    fn empty(&self, usual: String, x: Axis, y: Axis) -> Chart {
        match &self.options.title {
            Some(title) => Chart::new(title, x, y).subtitle(format!("{usual}; {}", self.subtitle)),
            None => Chart::new(usual, x, y).subtitle(&self.subtitle),
        }
    }

    fn chart(
        &self,
        measure: &str,
        across: &Across,
        facet: &str,
        series: &[(String, Vec<&Reading>)],
    ) -> Chart {
        let each = format!("{measure} for each burst");
        let share = format!("share of bursts {measure}");
        let label = |usual| self.options.label(measure).unwrap_or(usual);
        let (y, unit) = match measure {
            "utilisation" => (Axis::linear(label(measure)).including(0.0), 1.0),
            "delay" => (Axis::linear(label("mean delay (ms)")).including(0.0), 1e-3),
            "throughput" => (Axis::linear(label("throughput (Gbps)")).including(0.0), 1e9),
            "messages" | "retries" => (Axis::linear(label(&each)).including(0.0), 1.0),
            "time held dark" => (Axis::log(label("time held dark by each burst (µs)")), 1e-6),
            _ if IF_SEEN.contains(&measure) => (Axis::log(label(&share)), 1.0),
            _ => (Axis::log(label(measure)), 1.0),
        };
        let facet = if facet.is_empty() { String::new() } else { format!(": {facet}") };
        let title = format!("{} by {}{facet}", capitalised(measure), across.key);
        let mut chart = self.empty(title, across.axis.clone(), y);
        for (name, readings) in series {
            let name = self.options.label(name).unwrap_or(name);
            let x = |reading: &Reading| across.places[reading.point.value(across.key)];
            let simulated = readings.iter().map(|reading| {
                let sample = Sample::new(x(reading), reading.mean / unit);
                reading
                    .interval
                    .map_or(sample, |(low, high)| sample.interval(low / unit, high / unit))
            });
            let analysis =
                readings.iter().filter_map(|reading| Some((x(reading), reading.analysis?)));
            chart = chart
                .with(Series::simulated(name, simulated))
                .with(Series::analysis(name, analysis));
        }
        chart
    }
}

fn subtitle(scenario: &Value, varied: &[&str]) -> String {
    let text = |value: &Value| {
        value.as_str().map(str::to_owned).or(value.as_f64().map(|number| number.to_string()))
    };
    let fixed = MAIN_KEYS.iter().filter(|key| !varied.contains(key));
    let mut words: Vec<_> =
        fixed.filter_map(|key| Some(named(key, &text(&scenario[key])?))).collect();
    let level = scenario["confidence"].as_f64().filter(|_| !varied.contains(&"confidence"));
    words.extend(level.map(|level| format!("{}% intervals", (level * 1e8).round() / 1e6)));
    words.join(", ")
}

/// Writes the charts of one subject, and returns the names of their files.
fn save(charts: &[Chart], subject: &str, out: &Folder) -> Result<Vec<String>> {
    if charts.len() > MOST_CHARTS {
        (out.warn)(&format!("warning: only the first {MOST_CHARTS} charts of {subject} are drawn"));
    }
    let stem = subject.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let save = |(chart, number): (&Chart, usize)| {
        let name =
            if charts.len() == 1 { format!("{stem}.svg") } else { format!("{stem}-{number}.svg") };
        out.write_text(&name, &chart.to_svg()).map(|()| name)
    };
    charts.iter().zip(1..=MOST_CHARTS).map(save).collect()
}

fn capitalised(measure: &str) -> String {
    measure[..1].to_uppercase() + &measure[1..]
}

/// A point's values of some keys, as a legend gives them.
fn name(point: &Entry, keys: &[&str]) -> String {
    let words = keys.iter().map(|key| match point.value(key) {
        value if NAMES.contains(key) => value.to_owned(),
        value => named(key, value),
    });
    words.collect::<Vec<_>>().join(", ")
}

/// Readings by their values of `keys`, under a name, in the order of the grid.
fn grouped<'r, 'a>(
    readings: impl IntoIterator<Item = &'r Reading<'a>>,
    keys: &[&str],
) -> Vec<(String, Vec<&'r Reading<'a>>)> {
    let mut groups = Vec::<(String, Vec<_>)>::new();
    let mut places = HashMap::new();
    for reading in readings {
        let name = name(reading.point, keys);
        let place = *places.entry(name.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[place].1.push(reading);
    }
    groups
}
