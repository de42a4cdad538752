//! A simulation's report, as rows and lines to print.

use super::guarantees::{Guarantees, count};
use crate::commands::study::promise::Promise;
use crate::commands::study::{By, Findings, Label, Loss, Row};
use burstcheck_network::{Network, format_duration};
use burstcheck_simulator::{Estimate, Gain, Losses, Period, Ratios, Report};
use burstcheck_spec::Ticks;
use serde_json::json;

pub(super) fn of<'a>(network: &'a Network, report: &Report, breakdowns: &[By]) -> Findings<'a> {
    let method = report.method;
    let mut headline = vec![
        ("loss", with_interval(&report.overall.loss, network)),
        ("lost", format!("{} of {} bursts", report.overall.lost, report.overall.offered)),
        ("utilisation", format!("{:.3}", report.utilisation)),
        (
            "method",
            format!(
                "{} x {} batches, warm-up {}, seed {}",
                method.replications,
                method.batches,
                roughly(method.warm_up),
                network.scenario().seed
            ),
        ),
    ];
    headline.extend(report.gain.iter().flat_map(|gain| gain_lines(gain, network)));
    headline.extend(report.deflected.map(|share| ("deflected", stated(&share, network, "none"))));
    let scenario = network.scenario();
    if scenario.uses_lwa() || scenario.preempt.is_some() || scenario.assembly.is_some() {
        headline.extend(report.ratios.iter().flat_map(|ratios| ratio_lines(ratios, network)));
    }
    let guarantees = Guarantees::new(network, report);
    headline.extend(guarantees.headline());
    let rows = |by| rows(by, network, report, &guarantees);
    let facts = json!({
        "method": {"replications": method.replications, "batches": method.batches, "warm_up": format_duration(method.warm_up)},
        "precise": report.precise,
        "gain": report.gain,
        "ratios": report.ratios,
        "deflected": report.deflected,
        "adaptation": guarantees.adaptation(),
        "simulated": report.simulated,
    });
    Findings {
        overall: Row {
            utilisation: Some(report.utilisation),
            promise: guarantees.promise(None),
            ..row(Label::All, &report.overall)
        },
        classes: if report.classes.len() > 1 || scenario.guaranteed_classes() > 0 {
            rows(By::Class)
        } else {
            Vec::new()
        },
        sections: breakdowns.iter().map(|&by| (by, rows(by))).collect(),
        headline,
        facts,
        notes: [report.notes.clone(), guarantees.notes()].concat(),
    }
}

/// A duration cut to three digits.
fn roughly(duration: Ticks) -> String {
    let step = 10_u64.pow(duration.0.max(100).ilog10() - 2);
    format_duration(Ticks(duration.0 / step * step))
}

pub(super) fn loss(estimate: &Estimate) -> Loss {
    Loss { mean: Some(estimate.mean), low: Some(estimate.low), high: Some(estimate.high) }
}

fn with_interval(estimate: &Estimate, network: &Network) -> String {
    stated(estimate, network, "no loss")
}

/// An estimate, or its bound if `nothing` was seen.
fn stated(estimate: &Estimate, network: &Network, nothing: &str) -> String {
    let (loss, percent) = (loss(estimate), (network.scenario().confidence * 1e8).round() / 1e6);
    match loss.interval().filter(|_| estimate.mean > 0.0) {
        Some(interval) => format!("{}  ({percent}% interval {interval})", loss.figure()),
        None => format!("{}  ({percent}% bound; {nothing} was seen)", loss.figure()),
    }
}

fn gain_lines(gain: &Gain, network: &Network) -> [(&'static str, String); 3] {
    let shown = |gain: Option<Estimate>| {
        gain.map_or("unknown: too few losses".into(), |gain| with_interval(&gain, network))
    };
    [
        ("reference", format!("{} loses {}", gain.over, with_interval(&gain.loss, network))),
        ("degree gain", shown(gain.overall)),
        ("at last hop", shown(gain.last_hop)),
    ]
}

fn ratio_lines(ratios: &Ratios, network: &Network) -> [(&'static str, String); 3] {
    let shown = |ratio: Option<Estimate>| {
        ratio.map_or("no burst was delivered".into(), |ratio| stated(&ratio, network, "none"))
    };
    [
        ("NACKs/ACKs", shown(ratios.nacks_per_ack)),
        ("data lost", shown(Some(ratios.dropped_data))),
        ("wasted/used", shown(ratios.wasted_time)),
    ]
}

/// A period's row, and then one for each class if there are several.
fn period_rows<'a>(period: &Period, network: &Network, report: &Report) -> Vec<Row<'a>> {
    let flows = report.class_flows_in(network, period);
    let promise = |class| Promise { flows: count(&flows, class), ..Promise::default() };
    let label = || Label::Time { time: period.start.0 as f64 / 1e12 };
    let all = Row {
        utilisation: Some(period.utilisation),
        dropped_data_so_far: Some(period.dropped_data_so_far),
        promise: promise(None),
        ..row(label(), &period.losses)
    };
    let classes = period.classes.iter().enumerate().filter(|_| period.classes.len() > 1);
    let class_row = |(class, losses)| Row {
        class: Some(class),
        promise: promise(Some(class)),
        ..row(label(), losses)
    };
    [all].into_iter().chain(classes.map(class_row)).collect()
}

pub(super) fn row<'a>(label: Label<'a>, losses: &Losses) -> Row<'a> {
    Row {
        label,
        loss: loss(&losses.loss),
        offered: Some(losses.offered),
        lost: Some(losses.lost),
        ..Row::default()
    }
}

fn rows<'a>(
    by: By,
    network: &'a Network,
    report: &Report,
    guarantees: &Guarantees<'a, '_>,
) -> Vec<Row<'a>> {
    match by {
        By::Hop => {
            report.hops.iter().map(|&(hop, losses)| row(Label::Hop { hop }, &losses)).collect()
        }
        By::Length => report
            .path_lengths
            .iter()
            .map(|&(length, losses)| row(Label::Length { length }, &losses))
            .collect(),
        By::Cause => report
            .causes
            .iter()
            .map(|(cause, losses)| row(Label::Cause { cause: cause.name() }, losses))
            .collect(),
        By::Class => {
            let classes = report.classes.iter().enumerate();
            classes
                .map(|(class, losses)| Row {
                    class: Some(class),
                    promise: guarantees.promise(Some(class)),
                    ..row(Label::All, losses)
                })
                .collect()
        }
        By::Time => {
            report.periods.iter().flat_map(|period| period_rows(period, network, report)).collect()
        }
        By::Flow => guarantees.flow_rows(),
        By::Group => guarantees.group_rows(),
        By::Link => {
            let ports = report.fibres.iter();
            ports
                .map(|port| Row {
                    utilisation: Some(port.utilisation),
                    ..row(Label::fibre(network, port.fibre), &port.losses)
                })
                .collect()
        }
        By::Pair => {
            let mut pairs: Vec<_> = report.pairs(network).collect();
            pairs.sort_by_key(|pair| (pair.source, pair.destination));
            pairs
                .iter()
                .map(|pair| row(Label::nodes(network, pair.source, pair.destination), &pair.losses))
                .collect()
        }
    }
}
