//! What a report says of the classes' thresholds, as rows and lines to print.

use super::promise::{Bundle, Flows, Promise};
use super::row::{Label, Loss, Row};
use burstcheck_network::{Grouping, Network, format_duration, where_true};
use burstcheck_simulator::{Adaptation, ClassFlow, Report, Standing};
use burstcheck_spec::qos::QosScheme;
use serde_json::{Value, json};

/// How many of the flows that miss their threshold are named at the top.
const NAMED: usize = 3;

pub(super) struct Guarantees<'a, 'r> {
    network: &'a Network,
    report: &'r Report,
    /// Empty if no class has a threshold.
    flows: Vec<ClassFlow>,
}

/// The guaranteed flows of one class, or of all. `None` if there are none.
pub(super) fn count(flows: &[ClassFlow], class: Option<usize>) -> Option<Flows> {
    let mut counts = None::<Flows>;
    for flow in flows.iter().filter(|flow| class.is_none_or(|class| flow.class == class)) {
        let Some(standing) = flow.standing else { continue };
        let counts = counts.get_or_insert_default();
        counts.unsatisfied += usize::from(flow.unsatisfied);
        match standing {
            Standing::Met => counts.met += 1,
            Standing::Missed => counts.missed += 1,
            Standing::Undecided => counts.undecided += 1,
        }
    }
    counts
}

impl<'a, 'r> Guarantees<'a, 'r> {
    pub(super) fn new(network: &'a Network, report: &'r Report) -> Self {
        let promised = network.scenario().guaranteed_classes() > 0;
        let flows = if promised { report.class_flows(network) } else { Vec::new() };
        Guarantees { network, report, flows }
    }

    fn threshold(&self, class: usize) -> Option<f64> {
        self.network.scenario().classes[class].threshold
    }

    fn standing(&self, class: usize) -> Option<Standing> {
        Some(Standing::of(&self.report.classes[class].loss, self.threshold(class)?))
    }

    /// One port has no flows to tell apart.
    fn flows_of(&self, class: Option<usize>) -> Option<Flows> {
        count(&self.flows, class).filter(|_| !self.network.is_port())
    }

    /// The promise to one class, or to all bursts.
    pub(super) fn promise(&self, class: Option<usize>) -> Promise {
        Promise {
            threshold: class.and_then(|class| self.threshold(class)),
            verdict: class.and_then(|class| self.standing(class)).map(Standing::name),
            flows: self.flows_of(class),
            ..Promise::default()
        }
    }

    pub(super) fn headline(&self) -> Vec<(&'static str, String)> {
        let mut lines = Vec::new();
        if let Some(Flows { met, missed, undecided, .. }) = self.flows_of(None) {
            let text =
                format!("{met} meet their threshold, {missed} miss it, {undecided} undecided");
            lines.push(("flows", text));
        }
        lines.extend(self.worst().map(|worst| ("worst", worst)));
        lines.extend(self.best_effort().map(|pays| ("best effort", pays)));
        if let Some(Adaptation { cycle, cycles, upgrades, degrades, .. }) = self.report.adaptation {
            let moved = format!("moved {upgrades} labels up and {degrades} down");
            lines.push((
                "adaptation",
                format!("{cycles} cycles of {} {moved}", format_duration(cycle)),
            ));
        }
        lines
    }

    fn worst(&self) -> Option<String> {
        let excess = |f: &ClassFlow| f.losses.loss.mean / self.threshold(f.class).unwrap_or(1.0);
        let missed = self.flows.iter().filter(|flow| flow.standing == Some(Standing::Missed));
        let mut missed: Vec<_> = missed.filter(|_| !self.network.is_port()).collect();
        missed.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
        let name = |node: usize| &self.network.topology().nodes()[node].name;
        let named = missed.iter().take(NAMED).map(|flow| {
            let [from, to] = [flow.source, flow.destination].map(name);
            let loss = Loss::estimated(&flow.losses.loss).figure();
            format!("{from} > {to} class {} loses {loss}", flow.class)
        });
        Some(named.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
    }

    fn best_effort(&self) -> Option<String> {
        let classes = self.report.classes.iter().enumerate();
        let own = classes.filter(|(class, _)| self.threshold(*class).is_none());
        let (offered, lost) = own.fold((0, 0), |sum, (_, l)| (sum.0 + l.offered, sum.1 + l.lost));
        let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole as f64;
        let all = &self.report.overall;
        (!self.flows.is_empty() && offered > 0 && all.lost > 0).then(|| {
            let (bursts, losses) = (percent(offered, all.offered), percent(lost, all.lost));
            format!("is {bursts:.1}% of the bursts and bears {losses:.1}% of the losses")
        })
    }

    pub(super) fn adaptation(&self) -> Option<Value> {
        self.report.adaptation.map(|done| {
            json!({"cycle": format_duration(done.cycle), "cycles": done.cycles, "upgrades": done.upgrades, "degrades": done.degrades})
        })
    }

    /// Why a scheme may miss a threshold although best effort still gets through.
    fn hindrances(&self) -> Vec<&'static str> {
        use QosScheme::{Eds, EdsDwg, Erps, Rps};
        let scenario = self.network.scenario();
        let flows = self.network.flows();
        let uneven =
            scenario.t_setup.0 > 0 && flows.iter().any(|flow| flow.offset != flows[0].offset);
        let split = scenario.grouping != Grouping::Class && flows.iter().any(|flow| flow.links > 1);
        let scheme = scenario.qos_scheme();
        where_true! {
            uneven && scheme.is_some_and(|scheme| !matches!(scheme, Eds | EdsDwg)) =>
                "offsets differ, so a burst can find several in its way on every wavelength, and it pre-empts only one",
            split && scheme.is_some_and(|scheme| !matches!(scheme, Rps | Erps | Eds)) =>
                "each group of a link asks for wavelengths of its own, and the later groups may get none; try --grouping class",
        }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let scenario = self.network.scenario();
        let mut notes = Vec::new();
        let classes = (0..scenario.classes.len()).filter_map(|class| self.standing(class));
        let flows =
            self.flows.iter().filter(|_| !self.network.is_port()).filter_map(|f| f.standing);
        if classes.chain(flows).any(|standing| standing == Standing::Undecided) {
            let mut note =
                "undecided: the interval reaches across the threshold; more bursts narrow it"
                    .to_owned();
            if self.report.method.replications * self.report.method.batches < 8 {
                note += ", and so do more replications";
            }
            if scenario.qos_scheme().is_some() && scenario.qos_margin.is_none() {
                note += ", but ports hold a class right at its threshold unless --qos-margin, such as 20%, has them aim lower";
            }
            notes.push(note);
        }
        if (0..scenario.classes.len()).any(|class| self.standing(class) == Some(Standing::Missed)) {
            notes.extend(self.hindrances().into_iter().map(String::from));
        }
        if !self.flows.is_empty() && scenario.qos.is_none() {
            notes.push("no port holds a class to its threshold; give --qos, such as erps".into());
        }
        let replications = u64::from(self.report.method.replications);
        if self.report.adaptation.is_some_and(|done| done.cycles < 10 * replications) {
            notes.push(
                "a replication had under 10 cycles to adapt in; give a longer --duration".into(),
            );
        }
        notes
    }

    pub(super) fn flow_rows(&self) -> Vec<Row<'a>> {
        let mut flows = self.report.class_flows(self.network);
        flows.sort_by_key(|flow| (flow.source, flow.destination, flow.class));
        let flow_row = |flow: &ClassFlow| Row {
            class: Some(flow.class),
            promise: Promise {
                hops: Some(flow.hops),
                threshold: self.threshold(flow.class),
                verdict: flow.standing.map(Standing::name),
                ..Promise::default()
            },
            ..Row::counted(Label::nodes(self.network, flow.source, flow.destination), &flow.losses)
        };
        flows.iter().map(flow_row).collect()
    }

    pub(super) fn group_rows(&self) -> Vec<Row<'a>> {
        let groups = self.report.groups.iter();
        let bundle = |&(class, hops): &(usize, u32)| Bundle { class, hops };
        groups
            .map(|group| Row {
                promise: Promise {
                    label: Some(group.label),
                    threshold: group.threshold,
                    bundles: group.threshold.map(|_| group.bundles.iter().map(bundle).collect()),
                    ..Promise::default()
                },
                ..Row::counted(Label::fibre(self.network, group.fibre), &group.losses)
            })
            .collect()
    }
}
