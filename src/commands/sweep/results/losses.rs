//! The results of simulations. Tables follow the shape of `simulate`'s JSON, so whatever it comes
//! to report has a place here.

use super::charts::Charts;
use super::table::{Csv, Row, aligned};
use super::{CSV, Summary};
use crate::commands::study::{Loss, notes_text};
use crate::commands::sweep::manifest::Manifest;
use crate::commands::sweep::plan::Fallible;
use crate::commands::sweep::record::Outcome;
use crate::commands::sweep::{Folder, some_of};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

const MOST_NOTES: usize = 10;

pub(super) struct Losses<'a> {
    manifest: &'a Manifest,
    keys: Vec<&'a str>,
    points: Csv,
    /// One for each list of objects in a result, such as `classes` and `by_hop`.
    breakdowns: BTreeMap<String, Csv>,
    charts: Charts<'a>,
    lines: Vec<Vec<String>>,
    /// The numbers of the points that have each note.
    notes: BTreeMap<String, Vec<usize>>,
}

impl<'a> Losses<'a> {
    pub(super) fn new(manifest: &'a Manifest, x: Option<String>) -> Self {
        Losses {
            manifest,
            keys: manifest.keys(),
            points: Csv::default(),
            breakdowns: BTreeMap::new(),
            charts: Charts::new(manifest, x),
            lines: Vec::new(),
            notes: BTreeMap::new(),
        }
    }

    fn tabulate(&mut self, index: usize, result: &Value, analysis: &Value) {
        let start = Row::of(self.manifest, &self.keys, index);
        let mut row = start.clone();
        row.add("loss", &result["loss"]);
        row.add("analysis", &analysis["loss"]);
        row.add("congested", &analysis["congested"]);
        row.add("model", &analysis["model"]);
        for (key, value) in measured(result).filter(|(key, _)| *key != "scenario") {
            row.add(key, value);
            self.break_down(key, value, &start);
        }
        measured(&result["scenario"]).for_each(|(key, value)| row.add(key, value));
        row.add("burstcheck", &self.manifest.burstcheck[..].into());
        self.points.push(&row);
    }

    fn break_down(&mut self, name: &str, value: &Value, start: &Row) {
        for (field, value) in value.as_object().into_iter().flatten() {
            self.break_down(&format!("{name}_{field}"), value, start);
        }
        let items = value.as_array().into_iter().flatten().filter(|item| item.is_object());
        for (item, number) in items.zip(0..) {
            let mut row = start.clone();
            if name == "classes" {
                row.add("class", item.get("class").unwrap_or(&number.into()));
            }
            row.add("", item);
            let file = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + ".csv";
            self.breakdowns.entry(file).or_default().push(&row);
        }
    }
}

/// The fields of an object, but for the version of its format.
fn measured(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten().filter(|(key, _)| *key != "version")
}

/// What the table's one figure of loss would hide.
fn warnings(result: &Value, analysis: &Value) -> Vec<String> {
    let classes = result["classes"].as_array().into_iter().flatten().enumerate();
    let missed = classes.filter(|(_, class)| class["verdict"] == "missed");
    let mut warnings: Vec<_> =
        missed.map(|(class, _)| format!("class {class} missed its threshold")).collect();
    if analysis["congested"].is_number() {
        warnings.push(format!("analysis has a second, congested solution, which is in {CSV}"));
    }
    warnings
}

impl Summary for Losses<'_> {
    fn add(&mut self, index: usize, outcome: &Outcome, _: &Folder) -> Fallible<()> {
        let (result, analysis) =
            (&outcome.result, outcome.extras.get("analysis").unwrap_or(&Value::Null));
        self.tabulate(index, result, analysis);
        self.charts.add(index, result, analysis["loss"].as_f64());
        let [mean, low, high] = ["mean", "low", "high"].map(|end| result["loss"][end].as_f64());
        let loss = Loss { mean, low, high };
        let model = analysis["loss"]
            .as_f64()
            .map(|mean| Loss { mean: Some(mean), ..Loss::default() }.figure());
        let mut line = vec![(index + 1).to_string()];
        line.extend(self.keys.iter().map(|key| self.manifest.points[index].value(key).to_owned()));
        line.extend([
            loss.figure(),
            loss.interval().unwrap_or_default(),
            model.unwrap_or_default(),
        ]);
        self.lines.push(line);
        let own = result["notes"].as_array().into_iter().flatten().filter_map(Value::as_str);
        for note in warnings(result, analysis).into_iter().chain(own.map(String::from)) {
            self.notes.entry(note).or_default().push(index + 1);
        }
        Ok(())
    }

    fn facts(&self) -> Map<String, Value> {
        Map::new()
    }

    fn finish(&self, out: &Folder) -> Fallible<(Vec<String>, String)> {
        self.points.write(out, CSV)?;
        let mut files = vec![CSV.to_owned()];
        files.extend(self.charts.write(out)?);
        for (name, table) in &self.breakdowns {
            table.write(out, name)?;
            files.push(name.clone());
        }
        let header = [&["point"], &self.keys[..], &["loss", "interval", "analysis"]].concat();
        let notes = self.notes.iter().take(MOST_NOTES).map(|(note, points)| match points.len() {
            count if count == self.lines.len() => note.clone(),
            1 => format!("point {}: {note}", points[0]),
            _ => format!("points {}: {note}", some_of(points, 8)),
        });
        let more = (self.notes.len() > MOST_NOTES).then(|| "results.json has more notes".into());
        let notes: Vec<_> = notes.chain(more).collect();
        Ok((files, aligned(&header, &self.lines) + &notes_text(&notes)))
    }
}
