//! What `simulate` and `analyze` share: a scenario from a file and flags, and tables of loss.

mod flags;
pub(crate) mod promise;
mod rows;

pub(crate) use flags::Flags;
pub(crate) use rows::text_cell;
pub(crate) use rows::{By, Label, Loss, Row};

use crate::output::{self, Result};
use burstcheck_network::{Key, Network, Scenario, format_duration, printable};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The version of the JSON results.
const VERSION: u32 = 1;
/// Pairs are many, so beyond this number of flows they are given only on request.
const MOST_PAIRS: usize = 10_000;

#[derive(clap::Args)]
pub(crate) struct Study {
    /// A scenario file. Each of its keys is also a flag, and a flag overrides the file
    #[arg(value_name = "SCENARIO.toml")]
    pub(crate) scenario: Option<PathBuf>,
    /// Break the loss down; JSON and CSV have every breakdown unless this is given
    #[arg(long, value_delimiter = ',', value_name = "WHAT,...")]
    by: Vec<By>,
    /// Print one JSON document
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Print the JSON Schema of scenario files, and stop
    #[arg(long)]
    pub(crate) schema: bool,
    #[command(flatten)]
    flags: Flags,
}

/// A command's findings, ready for any format.
pub(crate) struct Findings<'a> {
    pub(crate) overall: Row<'a>,
    /// Empty if all bursts are of one class.
    pub(crate) classes: Vec<Row<'a>>,
    pub(crate) sections: Vec<(By, Vec<Row<'a>>)>,
    /// The lines of the table that come before its breakdowns.
    pub(crate) headline: Vec<(&'static str, String)>,
    /// The same for JSON, as an object.
    pub(crate) facts: Value,
    pub(crate) notes: Vec<String>,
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
    sections: BTreeMap<&'static str, &'a [Row<'a>]>,
}

impl Study {
    pub(crate) fn network(&self) -> Result<Network> {
        let mut scenario =
            self.scenario.as_deref().map_or(Ok(Scenario::default()), Scenario::open)?;
        self.flags.apply(&mut scenario)?;
        Ok(Network::new(&scenario)?)
    }

    /// The breakdowns asked for, or else those of `available` that the format shows unasked.
    pub(crate) fn breakdowns(
        &self,
        network: &Network,
        available: &[By],
        notes: &mut Vec<String>,
    ) -> Result<Vec<By>> {
        if let Some(by) = self.by.iter().find(|by| !available.contains(by)) {
            return Err(format!("--by {}: only `simulate` has this breakdown", by.name()).into());
        }
        let scenario = network.scenario();
        if self.by.contains(&By::Time) && scenario.interval.is_none() {
            return Err("--by time: give --interval, the length of each period".into());
        }
        if self.by.contains(&By::Group) && scenario.qos_scheme().is_none() {
            return Err(
                "--by group: links have groups only under a scheme such as --qos erps".into()
            );
        }
        let unasked = self.by.is_empty() && (self.json || self.csv);
        let many = network.flows().len() > MOST_PAIRS;
        if unasked && many {
            notes.push(format!("over {MOST_PAIRS} pairs are listed only with --by pair"));
        }
        let shown = |by: &By| match by {
            _ if self.by.contains(by) => true,
            By::Class => self.by.is_empty() && scenario.classes != Scenario::default().classes,
            By::Time => self.by.is_empty() && scenario.interval.is_some(),
            By::Length => unasked || self.by.is_empty() && scenario.assign.is_some(),
            By::Pair => unasked && !many,
            By::Flow => unasked && !many && scenario.guaranteed_classes() > 0,
            By::Group => unasked && !many && scenario.qos_scheme().is_some(),
            _ => unasked,
        };
        Ok(available.iter().copied().filter(shown).collect())
    }

    pub(crate) fn print(&self, network: &Network, findings: &Findings) -> Result<()> {
        let Findings { overall, classes, sections, headline, facts, notes } = findings;
        if self.json {
            let sections = sections.iter().map(|(by, rows)| (by.json_key(), &rows[..])).collect();
            let scenario = network.scenario();
            return output::print_json(&Document {
                version: VERSION,
                overall,
                classes: if classes.is_empty() { std::slice::from_ref(overall) } else { classes },
                facts,
                notes,
                scenario,
                sections,
            });
        }
        if self.csv {
            notes_text(notes).lines().skip(1).for_each(output::warn);
            return output::print(&rows::csv(overall, sections));
        }
        let mut text = describe(network);
        text.extend(
            headline.iter().map(|(name, value)| format!("{name:<12} {}\n", printable(value))),
        );
        text.extend(sections.iter().map(|(by, rows)| format!("\n{}", rows::table(*by, rows))));
        output::print(&(text + &notes_text(notes)))
    }
}

/// The settings that matter most, since many of them are often defaults.
fn describe(network: &Network) -> String {
    let (scenario, topology) = (network.scenario(), network.topology());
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
            format_duration(scenario.mean_burst),
            scenario.lengths
        ),
    };
    let used = scenario.mechanisms();
    let keys = Key::ALL.iter().filter(|key| used.contains(&key.name));
    let settings: Vec<_> =
        keys.map(|key| format!("{} {}", key.name, key.value(scenario))).collect();
    let extras =
        if used.is_empty() { String::new() } else { printable(&settings.join("; ")) + "\n" };
    format!(
        "{place}, {} wavelengths, {traffic}\n{} ({}) under {} signalling, t-setup {}, t-oxc {}\n{extras}\n",
        scenario.wavelengths,
        scenario.scheme,
        scenario.resolved_pick(),
        scenario.resolved_protocol(),
        format_duration(scenario.t_setup),
        format_duration(scenario.t_oxc),
    )
}

/// A blank line and the notes, or nothing if there are none.
pub(crate) fn notes_text(notes: &[String]) -> String {
    let lines: String = notes.iter().map(|note| format!("note: {}\n", printable(note))).collect();
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}

pub(crate) fn refuse_to_overwrite<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let target = output.canonicalize().ok();
    if target.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == target) {
        return Err(format!("{} is an input, and would be overwritten", output.display()).into());
    }
    Ok(())
}
