//! `burstcheck analyze`: loss from closed forms and fixed points.

use super::study::{By, Findings, Label, Loss, Row, Study};
use crate::output::{self, Result, Status};
use burstcheck_analysis::{Solution, analyze};
use burstcheck_network::{Flow, Network, Scenario};
use std::collections::BTreeMap;

/// Work out a scenario's loss from Erlang B and the reduced-load fixed point
#[derive(clap::Args)]
#[command(after_help = "\
It takes the same scenarios as `simulate`, and ignores the keys under Run. It exits with 3 if there \
is no model of the scenario.

Example:
  burstcheck analyze --topology nsfnet --scheme jit --load 400 --by link")]
pub(crate) struct Args {
    #[command(flatten)]
    study: Study,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if self.study.schema {
            return output::print_json(&Scenario::schema()).map(|()| Status::Ok);
        }
        let network = self.study.network()?;
        let mut notes = network.notes().to_vec();
        let breakdowns =
            self.study.breakdowns(&network, &[By::Length, By::Link, By::Pair], &mut notes)?;
        let analysis = analyze(&network);
        let solution = analysis.solution.as_ref();
        let loss = Loss { mean: solution.map(|solution| solution.loss), ..Loss::default() };
        let section = |by| Some((by, rows(by, &network, solution?)));
        let findings = Findings {
            overall: Row { loss, ..Row::default() },
            classes: Vec::new(),
            sections: breakdowns.into_iter().filter_map(section).collect(),
            headline: vec![
                ("loss", loss.figure()),
                ("model", format!("{}: {}", analysis.accuracy, analysis.explanation)),
            ],
            facts: serde_json::json!({"model": analysis.accuracy, "explanation": analysis.explanation}),
            notes,
        };
        self.study.print(&network, &findings)?;
        Ok(if solution.is_some() { Status::Ok } else { Status::Incomplete })
    }
}

fn rows<'a>(by: By, network: &'a Network, solution: &Solution) -> Vec<Row<'a>> {
    let row = |label, mean| Row {
        label,
        loss: Loss { mean: Some(mean), ..Loss::default() },
        ..Row::default()
    };
    match by {
        By::Link => {
            let used = solution.fibres.iter().enumerate().filter(|(_, load)| load.intensity > 0.0);
            used.map(|(fibre, load)| Row {
                intensity: Some(load.intensity),
                ..row(Label::fibre(network, fibre), load.loss)
            })
            .collect()
        }
        By::Pair => {
            let pairs = grouped(network, solution, |flow| {
                (flow.source as usize, flow.destination as usize)
            });
            pairs.map(|((from, to), loss)| row(Label::nodes(network, from, to), loss)).collect()
        }
        _ => {
            let lengths = grouped(network, solution, |flow| {
                if network.is_port() { flow.switches } else { flow.links }
            });
            lengths
                .map(|(length, loss)| row(Label::Length { length: length as usize }, loss))
                .collect()
        }
    }
}

/// The loss of each group of flows, weighted by their shares.
fn grouped<K: Ord>(
    network: &Network,
    solution: &Solution,
    key: impl Fn(&Flow) -> K,
) -> impl Iterator<Item = (K, f64)> {
    let mut groups: BTreeMap<K, (f64, f64)> = BTreeMap::new();
    for (flow, loss) in network.flows().iter().zip(&solution.flows) {
        let (lost, offered) = groups.entry(key(flow)).or_default();
        *lost += flow.share * loss;
        *offered += flow.share;
    }
    groups.into_iter().map(|(key, (lost, offered))| (key, lost / offered))
}
