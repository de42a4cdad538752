//! An analysis, as rows and lines to print.

use super::Summary;
use super::row::{By, Label, Loss, Row};
use burstcheck_analysis::{Analysis, Solution};
use burstcheck_network::{Flow, Network};
use std::collections::BTreeMap;

const UNEVEN: &str = "unreliable: a longer offset is a priority, which the model ignores, so the losses by \
    length and by pair can be many times too high or too low";

impl<'a> Summary<'a> {
    /// Repeats the warnings of the headline as notes, for output that has no headline.
    pub fn note_doubts(&mut self, analysis: &Analysis) {
        self.notes.extend(analysis.unreliable.iter().map(|reason| format!("unreliable: {reason}")));
        self.notes.extend(analysis.uneven.then(|| UNEVEN.into()));
    }

    pub fn analysed(
        network: &'a Network,
        analysis: &Analysis,
        by: &[By],
        notes: Vec<String>,
    ) -> Self {
        let rows = |by| both(by, network, analysis);
        let [loss, congested] = [&analysis.solution, &analysis.congested]
            .map(|solution| solution.as_ref().map(|solution| Loss::exact(solution.loss)));
        let unknown = |class| Row { class: Some(class), ..Row::default() };
        let classes = match network.scenario().classes.len() {
            1 => Vec::new(),
            count => rows(By::Class).unwrap_or_else(|| (0..count).map(unknown).collect()),
        };
        Summary {
            figures: Vec::new(),
            verdicts: String::new(),
            network,
            overall: Row { loss: loss.unwrap_or_default(), congested, ..Row::default() },
            classes,
            sections: by.iter().filter_map(|&by| Some((by, rows(by)?))).collect(),
            headline: headline(analysis, loss.unwrap_or_default()),
            facts: serde_json::json!({
                "model": analysis.accuracy,
                "explanation": analysis.explanation,
                "bistable": congested.is_some(),
                "rps": analysis.rps,
                "unreliable": analysis.unreliable,
                "uneven": analysis.uneven,
            }),
            notes: super::doubts::light_load(network).into_iter().chain(notes).collect(),
        }
    }
}

fn headline(analysis: &Analysis, loss: Loss) -> Vec<(&'static str, String)> {
    let figure = |value| Loss::exact(value).figure();
    let mut lines = vec![("loss", loss.figure())];
    if let Some(congested) = &analysis.congested {
        lines[0].1 += ", starting from an idle network";
        lines.push(("bistable", format!("{}, once congested", figure(congested.loss))));
    }
    if !analysis.unreliable.is_empty() {
        lines[0].1 += " (unreliable: use `simulate`)";
    }
    lines.extend(analysis.unreliable.iter().map(|&reason| ("unreliable", reason.to_owned())));
    if analysis.uneven {
        lines.push(("by route", UNEVEN.into()));
    }
    if let Some(rps) = analysis.rps {
        let [chance, conserving, published] =
            [rps.preemption, rps.best_effort, rps.best_effort_as_published].map(figure);
        lines.push(("pre-emption", format!("{chance}, the chance that best effort may pre-empt")));
        let both = format!("{conserving} conserving traffic, {published} by Lui's equation 3.6");
        lines.push(("best effort", both));
    }
    lines.push(("model", format!("{}: {}", analysis.accuracy, analysis.explanation)));
    lines
}

/// The rows of the solution, each with its loss in the congested one if there is that too.
fn both<'a>(by: By, network: &'a Network, analysis: &Analysis) -> Option<Vec<Row<'a>>> {
    let of = |solution| rows(by, network, solution, analysis);
    let mut rows = of(analysis.solution.as_ref()?);
    for (row, congested) in rows.iter_mut().zip(analysis.congested.iter().flat_map(of)) {
        row.congested = Some(congested.loss);
    }
    Some(rows)
}

fn rows<'a>(by: By, network: &'a Network, solution: &Solution, all: &Analysis) -> Vec<Row<'a>> {
    let row = |label, loss| Row { label, loss: Loss::exact(loss), ..Row::default() };
    match by {
        By::Class => {
            let alike = vec![solution.loss; network.scenario().classes.len()];
            let losses = all.rps.map_or(alike, |rps| vec![rps.guaranteed, rps.best_effort]);
            let class = |(class, loss)| Row { class: Some(class), ..row(Label::All, loss) };
            losses.into_iter().enumerate().map(class).collect()
        }
        By::Link => {
            let solutions = || all.solution.iter().chain(&all.congested);
            let used = |fibre: &usize| solutions().any(|one| one.fibres[*fibre].intensity > 0.0);
            let link = |fibre: usize| Row {
                intensity: Some(solution.fibres[fibre].intensity),
                ..row(Label::fibre(network, fibre), solution.fibres[fibre].loss)
            };
            (0..solution.fibres.len()).filter(used).map(link).collect()
        }
        By::Pair => {
            let ends = |flow: &Flow| (flow.source as usize, flow.destination as usize);
            let pairs = grouped(network, solution, ends);
            pairs.map(|((from, to), loss)| row(Label::nodes(network, from, to), loss)).collect()
        }
        _ => {
            let length = |flow: &Flow| if network.is_port() { flow.switches } else { flow.links };
            let lengths = grouped(network, solution, |flow| length(flow) as usize);
            lengths.map(|(length, loss)| row(Label::Length { length }, loss)).collect()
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
