//! What simulation or analysis says of one scenario, as text, JSON or CSV.

mod analysed;
mod columns;
pub(crate) mod delivery;
mod doubts;
mod guarantees;
mod promise;
mod row;
mod signalling;
mod simulated;

pub use row::By;
pub(crate) use row::Loss;
pub use signalling::Saved;

use burstcheck_network::{Key, Network, Scenario, format_duration, printable, with_prefix};
use row::Row;
use serde_json::Value;
use std::collections::BTreeMap;

/// The version of the JSON.
const VERSION: u32 = 1;

pub struct Summary<'a> {
    network: &'a Network,
    overall: Row<'a>,
    /// Empty if all bursts are of one class.
    classes: Vec<Row<'a>>,
    sections: Vec<(By, Vec<Row<'a>>)>,
    /// The lines of the text that come before its breakdowns.
    headline: Vec<(&'static str, String)>,
    /// The same for JSON, as an object.
    facts: Value,
    /// The cells of CSV that only the row of all bursts has.
    figures: Vec<(&'static str, Option<f64>)>,
    /// The text that follows the breakdowns, if properties were judged.
    verdicts: String,
    pub notes: Vec<String>,
}

#[derive(serde::Serialize)]
struct Document<'a> {
    version: u32,
    #[serde(flatten)]
    overall: &'a Row<'a>,
    classes: &'a [Row<'a>],
    #[serde(flatten)]
    facts: &'a Value,
    notes: &'a [String],
    scenario: &'a Scenario,
    #[serde(flatten)]
    sections: BTreeMap<String, &'a Vec<Row<'a>>>,
}

impl Summary<'_> {
    pub fn json(&self) -> impl serde::Serialize {
        let Summary { network, overall, classes, sections, facts, notes, .. } = self;
        Document {
            version: VERSION,
            overall,
            classes: if classes.is_empty() { std::slice::from_ref(overall) } else { classes },
            facts,
            notes,
            scenario: network.scenario(),
            sections: sections.iter().map(|(by, rows)| (format!("by_{by}"), rows)).collect(),
        }
    }

    pub fn csv(&self) -> std::io::Result<String> {
        let mut bytes = Vec::new();
        columns::csv(&self.overall, &self.figures, &self.sections, self.facts["partial"] == true)
            .write(&mut bytes)?;
        String::from_utf8(bytes).map_err(std::io::Error::other)
    }

    pub fn text(&self) -> String {
        let mut text = describe(self.network);
        for (name, value) in &self.headline {
            text += &format!("{name:<12} {}\n", printable(value));
        }
        for (by, rows) in &self.sections {
            text += &format!("\n{}", columns::table(*by, rows));
        }
        text + &self.remarks()
    }

    /// The end of the text, for which CSV has no place: the verdicts, if any, and the notes.
    pub fn remarks(&self) -> String {
        self.verdicts.clone() + &notes_text(&self.notes)
    }
}

/// The settings that matter most, since many of them are often defaults.
fn describe(network: &Network) -> String {
    let scenario = network.scenario();
    let topology = network.topology();
    let place = match network.is_port() {
        true => "one port".into(),
        false => format!(
            "{} ({} nodes, {} links)",
            printable(topology.name()),
            topology.nodes().len(),
            topology.links().len()
        ),
    };
    let unit = if scenario.assembly.is_some() { "packets" } else { "bursts" };
    let traffic = match network.recorded() {
        Some(bursts) => format!("{} recorded {unit}", bursts.len()),
        None => format!(
            "{} Erlangs of {} {} {unit}",
            scenario.load,
            mean_burst(scenario),
            scenario.lengths
        ),
    };
    let mut used = scenario.mechanisms();
    used.extend(scenario.link_wavelengths.is_some().then_some("link-wavelengths"));
    let of_rows = scenario.keys_that_run_rows().into_iter();
    used.extend(of_rows.filter(|key| !["protocol", "run-rows"].contains(key)));
    let (rule, signalling) = match network.rows() {
        Some(rows) => (rows.rule, format!("the rows of {}", printable(rows.protocol.origin()))),
        None => (scenario.scheme.into(), format!("{} signalling", scenario.resolved_protocol())),
    };
    let keys = Key::ALL.iter().filter(|key| used.contains(&key.name));
    let settings: Vec<_> =
        keys.map(|key| format!("{} {}", key.name, key.value(scenario))).collect();
    let extras =
        if used.is_empty() { String::new() } else { printable(&settings.join("; ")) + "\n" };
    format!(
        "{place}, {} wavelengths, {traffic}\n{rule} ({}) under {signalling}, t-setup {}, t-oxc {}\n{extras}\n",
        scenario.wavelengths,
        scenario.resolved_pick(),
        format_duration(scenario.t_setup),
        format_duration(scenario.t_oxc),
    )
}

/// As it was given, and a size with the duration that it makes.
fn mean_burst(scenario: &Scenario) -> String {
    let duration = format_duration(scenario.mean_burst);
    let Some(bytes) = scenario.size_of("mean-burst") else { return duration };
    format!("{} ({duration} at {})", with_prefix(bytes, "B"), with_prefix(scenario.bit_rate, "bps"))
}

/// A blank line and the notes, or nothing if there are none.
pub fn notes_text(notes: &[String]) -> String {
    let lines: String = notes.iter().map(|note| format!("note: {}\n", printable(note))).collect();
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}
