//! What `simulate` and `analyze` share: a scenario from a file and flags, and the format of its results.

mod flags;
mod map;

pub(crate) use flags::Flags;

use crate::output::{self, Result};
use burstcheck_network::{Network, Scenario};
use burstcheck_study::summary::{By, Summary};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};

/// Pairs are many, so beyond this number of flows they are given only on request.
const MOST_PAIRS: usize = 10_000;

#[derive(clap::Args)]
pub(crate) struct ScenarioArgs {
    /// A scenario file. Each of its keys is also a flag, and a flag overrides the file
    #[arg(value_name = "SCENARIO.toml")]
    pub(crate) file: Option<PathBuf>,
    /// Break the loss down; JSON and CSV have every breakdown unless this is given
    #[arg(long, value_delimiter = ',', value_name = "WHAT,...", value_parser = breakdown())]
    by: Vec<By>,
    /// Print one JSON document
    #[arg(long, conflicts_with = "csv")]
    pub(crate) json: bool,
    /// Print CSV
    #[arg(long)]
    pub(crate) csv: bool,
    /// Print the JSON Schema of scenario files, and stop
    #[arg(long)]
    pub(crate) schema: bool,
    #[command(flatten)]
    pub(crate) map: map::MapFlags,
    #[command(flatten)]
    flags: Flags,
}

impl ScenarioArgs {
    pub(crate) fn network(&self) -> Result<Network> {
        let mut scenario = self.file.as_deref().map_or(Ok(Scenario::default()), Scenario::open)?;
        self.flags.apply(&mut scenario)?;
        if let Some(path) = &self.map.svg {
            self.refuse_to_overwrite(path, &scenario)?;
        }
        Ok(Network::new(&scenario)?)
    }

    /// Refuses an output that is one of the scenario's files.
    pub(crate) fn refuse_to_overwrite(&self, path: &Path, scenario: &Scenario) -> Result<()> {
        let read = scenario.files().into_iter().map(|(_, path)| path);
        refuse_to_overwrite(path, read.chain(self.file.as_deref()))
    }

    /// The breakdowns asked for, or else those of `available` that the format shows unasked.
    pub(crate) fn breakdowns(
        &self,
        network: &Network,
        available: &[By],
        notes: &mut Vec<String>,
    ) -> Result<Vec<By>> {
        if let Some(by) = self.by.iter().find(|by| !available.contains(by)) {
            return Err(format!("--by {by}: only `simulate` has this breakdown").into());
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

    pub(crate) fn print(&self, summary: &Summary) -> Result<()> {
        if self.json {
            output::print_json(&summary.json())
        } else if self.csv {
            summary.remarks().lines().filter(|line| !line.is_empty()).for_each(output::warn);
            output::print_data(&summary.csv()?)
        } else {
            output::print(&summary.text())
        }
    }
}

pub(crate) fn breakdown() -> impl TypedValueParser<Value = By> {
    PossibleValuesParser::new(By::ALL.iter().map(|by| by.name())).try_map(|name| name.parse::<By>())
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
