//! A simulation's report, as rows and lines to print.

use super::doubts::{late_setups, light_load};
use super::guarantees::{Guarantees, count};
use super::promise::Promise;
use super::row::{By, Label, Loss, Row};
use super::{Summary, delivery};
use burstcheck_network::{Network, format_duration};
use burstcheck_simulator::{
    Cause, Estimate, FibreReport, Gain, Losses, PairReport, Period, Ratios, Report,
};
use burstcheck_spec::Ticks;
use serde_json::json;

impl<'a> Summary<'a> {
    pub fn simulated(network: &'a Network, report: &Report, by: &[By]) -> Self {
        let guarantees = Guarantees::new(network, report);
        let rows = |by| rows(by, network, report, &guarantees);
        let has_classes = report.classes.len() > 1 || network.scenario().guaranteed_classes() > 0;
        let method = report.method;
        let doubts = light_load(network).into_iter().chain(late_setups(network, report));
        Summary {
            network,
            overall: Row {
                utilisation: Some(report.utilisation),
                promise: guarantees.promise(None),
                ..Row::counted(Label::All, &report.overall)
            },
            classes: if has_classes { rows(By::Class) } else { Vec::new() },
            sections: by.iter().map(|&by| (by, rows(by))).collect(),
            headline: [headline(network, report), guarantees.headline()].concat(),
            facts: json!({
                "method": {"replications": method.replications, "batches": method.batches, "warm_up": format_duration(method.warm_up)},
                "delay": report.delay,
                "throughput": report.throughput,
                "precise": report.precise,
                "partial": report.partial,
                "gain": report.gain,
                "ratios": report.ratios,
                "deflected": report.deflected,
                "adaptation": guarantees.adaptation(),
                "simulated": report.simulated,
            }),
            figures: delivery::cells(report),
            verdicts: String::new(),
            notes: [doubts.collect(), report.notes.clone(), guarantees.notes()].concat(),
        }
    }

    /// Names the user's own scheduler, which took the place of the scenario's scheme.
    pub fn scheduled_by(mut self, name: Option<String>) -> Self {
        if let Some(name) = name {
            self.headline.insert(0, ("scheduler", format!("{name}, in place of the scheme")));
            self.facts["scheduler"] = name.into();
        }
        self
    }

    /// That of a run that was stopped with nothing counted.
    pub fn interrupted(network: &'a Network) -> Self {
        Summary {
            network,
            overall: Row { offered: Some(0), lost: Some(0), ..Row::default() },
            classes: Vec::new(),
            sections: Vec::new(),
            headline: vec![
                ("loss", "unknown".into()),
                ("partial", "interrupted before any burst was counted".into()),
            ],
            facts: json!({"precise": false, "partial": true}),
            figures: Vec::new(),
            verdicts: String::new(),
            notes: network.notes().to_vec(),
        }
    }
}

fn headline(network: &Network, report: &Report) -> Vec<(&'static str, String)> {
    let Report { overall, method, .. } = report;
    let scenario = network.scenario();
    let batches = format!("{} x {} batches", method.replications, method.batches);
    let warm_up = roughly(method.warm_up);
    let mut lines = vec![
        ("loss", with_interval(&overall.loss, network)),
        ("lost", format!("{} of {} bursts", overall.lost, overall.offered)),
        ("utilisation", format!("{:.3}", report.utilisation)),
    ];
    lines.extend(delivery::lines(report, percent(network)));
    lines.push(("method", format!("{batches}, warm-up {warm_up}, seed {}", scenario.seed)));
    if report.partial {
        lines.push(("partial", "interrupted; these are the bursts counted until then".into()));
    }
    lines.extend(report.gain.iter().flat_map(|gain| gain_lines(gain, network)));
    lines.extend(report.deflected.map(|share| ("deflected", stated(&share, network, "none"))));
    if scenario.uses_lwa() || scenario.preempt.is_some() || scenario.assembly.is_some() {
        lines.extend(report.ratios.iter().flat_map(|ratios| ratio_lines(ratios, network)));
    }
    lines
}

/// A duration cut to three digits.
fn roughly(duration: Ticks) -> String {
    let step = 10_u64.pow(duration.0.max(100).ilog10() - 2);
    format_duration(Ticks(duration.0 / step * step))
}

/// The level of the intervals.
pub(super) fn percent(network: &Network) -> f64 {
    (network.scenario().confidence * 1e8).round() / 1e6
}

fn with_interval(estimate: &Estimate, network: &Network) -> String {
    stated(estimate, network, "no loss")
}

/// An estimate, or its bound if `nothing` was seen.
pub(super) fn stated(estimate: &Estimate, network: &Network, nothing: &str) -> String {
    let loss = Loss::estimated(estimate);
    let percent = percent(network);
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

fn ratio_lines(ratios: &Ratios, network: &Network) -> [(&'static str, String); 4] {
    let shown = |ratio: Option<Estimate>| {
        ratio.map_or("no burst was delivered".into(), |ratio| stated(&ratio, network, "none"))
    };
    [
        ("NACKs/ACKs", shown(ratios.nacks_per_ack)),
        ("data lost", shown(Some(ratios.dropped_data))),
        ("wasted/used", shown(ratios.wasted_time)),
        ("as a count", shown(ratios.wasted_links)),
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
        ..Row::counted(label(), &period.losses)
    };
    let classes = period.classes.iter().enumerate().filter(|_| period.classes.len() > 1);
    let class_row = |(class, losses)| Row {
        class: Some(class),
        promise: promise(Some(class)),
        ..Row::counted(label(), losses)
    };
    [all].into_iter().chain(classes.map(class_row)).collect()
}

fn rows<'a>(
    by: By,
    network: &'a Network,
    report: &Report,
    guarantees: &Guarantees<'a, '_>,
) -> Vec<Row<'a>> {
    let hop = |&(hop, losses): &(_, Losses)| Row::counted(Label::Hop { hop }, &losses);
    let length = |&(length, losses): &(_, Losses)| Row::counted(Label::Length { length }, &losses);
    let cause =
        |&(cause, losses): &(Cause, _)| Row::counted(Label::Cause { cause: cause.name() }, &losses);
    let class = |(class, losses)| Row {
        class: Some(class),
        promise: guarantees.promise(Some(class)),
        ..Row::counted(Label::All, losses)
    };
    let period = |period| period_rows(period, network, report);
    let link = |port: &FibreReport| Row {
        utilisation: Some(port.utilisation),
        ..Row::counted(Label::fibre(network, port.fibre), &port.losses)
    };
    let pair = |pair: &PairReport| {
        Row::counted(Label::nodes(network, pair.source, pair.destination), &pair.losses)
    };
    match by {
        By::Hop => report.hops.iter().map(hop).collect(),
        By::Length => report.path_lengths.iter().map(length).collect(),
        By::Cause => report.causes.iter().map(cause).collect(),
        By::Class => report.classes.iter().enumerate().map(class).collect(),
        By::Time => report.periods.iter().flat_map(period).collect(),
        By::Flow => guarantees.flow_rows(),
        By::Group => guarantees.group_rows(),
        By::Link => report.fibres.iter().map(link).collect(),
        By::Pair => {
            let mut pairs: Vec<_> = report.pairs(network).collect();
            pairs.sort_by_key(|pair| (pair.source, pair.destination));
            pairs.iter().map(pair).collect()
        }
    }
}
