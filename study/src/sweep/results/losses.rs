//! The results of simulations. Tables follow the shape of `simulate`'s JSON, so whatever it comes
//! to report has a place here.

use super::charts::Charts;
use super::collector::{Collector, items, write_traces};
use super::options::ChartOptions;
use super::table::{Listing, Row};
use crate::csv::Csv;
use crate::summary::{Loss, delivery, notes_text};
use crate::sweep::folder::{CSV, Folder};
use crate::sweep::manifest::{Entry, Manifest};
use crate::sweep::message::{Result, some_of};
use crate::sweep::record::Outcome;
use serde_json::Value;
use std::collections::BTreeMap;

const MOST_NOTES: usize = 10;
const HEADINGS: [&str; 6] = ["loss", "interval", "analysis", "delay", "messages", "held dark"];

pub(super) struct Losses<'a> {
    manifest: &'a Manifest,
    listing: Listing<'a>,
    points: Csv,
    /// One for each list of objects in a result, such as `classes` and `by_hop`.
    breakdowns: BTreeMap<String, Csv>,
    charts: Charts<'a>,
    /// The numbers of the points that have each note.
    notes: BTreeMap<String, Vec<usize>>,
    /// Whether any point runs a protocol's rows.
    runs_rows: bool,
}

impl<'a> Losses<'a> {
    pub(super) fn new(manifest: &'a Manifest, options: ChartOptions) -> Self {
        Losses {
            manifest,
            listing: Listing::new(manifest),
            points: Csv::default(),
            breakdowns: BTreeMap::new(),
            charts: Charts::new(manifest, options),
            notes: BTreeMap::new(),
            runs_rows: manifest.points.iter().any(Entry::has_protocol),
        }
    }

    fn tabulate(&mut self, index: usize, result: &Value, analysis: &Value) {
        let start = self.listing.row(index);
        let mut row = start.clone();
        row.add("loss", &result["loss"]);
        row.add("analysis", &analysis["loss"]);
        row.add_fields(analysis, &["congested", "model"]);
        // No stored point is partial.
        let figures =
            measured(result).filter(|(key, _)| !["scenario", "partial"].contains(&&key[..]));
        for (key, value) in figures {
            row.add(key, value);
            self.break_down(key, value, &start);
        }
        measured(&result["scenario"]).for_each(|(key, value)| row.add(key, value));
        row.add("burstcheck", &self.manifest.burstcheck[..].into());
        self.points.push(&row.0);
    }

    fn break_down(&mut self, name: &str, value: &Value, start: &Row) {
        for (field, value) in value.as_object().into_iter().flatten() {
            self.break_down(&format!("{name}_{field}"), value, start);
        }
        for (item, number) in items(value).filter(|item| item.is_object()).zip(0..) {
            let mut row = start.clone();
            if name == "classes" {
                row.add("class", item.get("class").unwrap_or(&number.into()));
            }
            row.add("", item);
            let file = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + ".csv";
            self.breakdowns.entry(file).or_default().push(&row.0);
        }
    }
}

/// The fields of an object, but for the version of its format.
fn measured(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten().filter(|(key, _)| *key != "version")
}

/// What a protocol costs besides loss: its delay, its messages, and the time that it holds dark.
fn costs(result: &Value) -> [String; 3] {
    let signalling = &result["signalling"];
    let cells = [
        result["delay"]["mean"].as_f64().map(delivery::time),
        signalling["messages"]["mean"].as_f64().map(|mean| format!("{mean:.2}")),
        signalling["dark_time"]["mean"].as_f64().map(delivery::time),
    ];
    cells.map(Option::unwrap_or_default)
}

/// What the table's one figure of loss would hide.
fn warnings(result: &Value, analysis: &Value) -> Vec<String> {
    let classes = items(&result["classes"]).enumerate();
    let missed = classes.filter(|(_, class)| class["verdict"] == "missed");
    let mut warnings: Vec<_> =
        missed.map(|(class, _)| format!("class {class} missed its threshold")).collect();
    let violated = items(&result["properties"]).filter(|one| one["verdict"] == "violated");
    let names = Vec::from_iter(violated.filter_map(|property| property["name"].as_str()));
    if !names.is_empty() {
        warnings
            .push(format!("violated: {}; properties.csv names the timelines", names.join(", ")));
    }
    if analysis["congested"].is_number() {
        warnings.push(format!("analysis has a second, congested solution, which is in {CSV}"));
    }
    warnings
}

impl Collector for Losses<'_> {
    fn add(&mut self, index: usize, outcome: &Outcome, out: &Folder) -> Result<()> {
        write_traces(outcome, &self.manifest.describe(index), out)?;
        let result = &outcome.result;
        let analysis = outcome.extras.get("analysis").unwrap_or(&Value::Null);
        self.tabulate(index, result, analysis);
        self.charts.add(index, result, analysis["loss"].as_f64());
        let [mean, low, high] = ["mean", "low", "high"].map(|end| result["loss"][end].as_f64());
        let loss = Loss { mean, low, high };
        let interval = loss.interval().unwrap_or_default();
        let model = analysis["loss"].as_f64().map(|mean| Loss::exact(mean).figure());
        let costs = if self.runs_rows { costs(result) } else { Default::default() };
        let cells = [[loss.figure(), interval, model.unwrap_or_default()], costs];
        self.listing.push(index, cells.as_flattened());
        let own = items(&result["notes"]).filter_map(Value::as_str);
        for note in warnings(result, analysis).into_iter().chain(own.map(String::from)) {
            self.notes.entry(note).or_default().push(index + 1);
        }
        Ok(())
    }

    fn finish(&self, out: &Folder) -> Result<(Vec<String>, String)> {
        out.write(CSV, |to| self.points.write(to))?;
        let mut files = vec![CSV.to_owned()];
        files.extend(self.charts.write(out)?);
        for (name, table) in &self.breakdowns {
            out.write(name, |to| table.write(to))?;
            files.push(name.clone());
        }
        let notes = self.notes.iter().take(MOST_NOTES).map(|(note, points)| match points.len() {
            count if count == self.listing.len() => note.clone(),
            1 => format!("point {}: {note}", points[0]),
            _ => format!("points {}: {note}", some_of(points, 8)),
        });
        let more = (self.notes.len() > MOST_NOTES).then(|| "results.json has more notes".into());
        let notes: Vec<_> = notes.chain(more).collect();
        Ok((files, self.listing.text(&HEADINGS) + &notes_text(&notes)))
    }
}
