//! The results of a simulation.

use crate::plan::Plan;
use crate::signalling::Conclusion;
use crate::statistics::{Count, Intervals, Sums};
use crate::totals::Totals;
use crate::{Adaptation, Cause, Delay, Estimate, GroupReport, Losses, Method, Period};
use crate::{Ratios, SignallingReport, Throughput};
use burstcheck_network::Network;

/// What a simulation found. Lists leave out whatever no counted burst reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// All counted bursts.
    pub overall: Losses,
    /// The bursts that reached the first port of their routes, the second, and so on, from 1.
    pub hops: Vec<(usize, Losses)>,
    /// By the links of the route. On one port, by the switches that the offset allows for.
    pub path_lengths: Vec<(usize, Losses)>,
    /// The share of all bursts lost to each cause. `Preempted` and `Withheld` are listed if they
    /// occurred, and those from `Cut` on if a protocol's rows were run.
    pub causes: Vec<(Cause, Losses)>,
    /// By class, in the scenario's order.
    pub classes: Vec<Losses>,
    /// Over time, if the scenario has an `interval`.
    pub periods: Vec<Period>,
    /// The loss of data and of link time, if the scenario uses some mechanism or has a `duration`.
    pub ratios: Option<Ratios>,
    /// The share of bursts that were deflected, if the scenario allows that.
    pub deflected: Option<Estimate>,
    /// What the self-adaptive algorithm did, if the scenario has it.
    pub adaptation: Option<Adaptation>,
    /// By priority group, on each link that some flow crosses, under a per-hop QoS scheme.
    pub groups: Vec<GroupReport>,
    /// By output port.
    pub fibres: Vec<FibreReport>,
    /// The mean utilisation of those ports' fibres.
    pub utilisation: f64,
    /// How long the delivered bursts took; `None` if there were none.
    pub delay: Option<Delay>,
    /// How much they carried.
    pub throughput: Throughput,
    /// What its signalling cost and broke, if a protocol's rows were run.
    pub signalling: Option<SignallingReport>,
    /// How the intervals were found.
    pub method: Method,
    /// Every burst simulated, counted or not, in all rounds.
    pub simulated: u64,
    /// Whether the precision asked for was reached. True if none was asked for.
    pub precise: bool,
    /// Whether the run was stopped early, so that these are the bursts counted until then.
    pub partial: bool,
    /// The comparison with the scenario's `gain-over` topology.
    pub gain: Option<Gain>,
    /// What was assumed, and what to beware of.
    pub notes: Vec<String>,
    flows: Vec<Count>,
    /// Each flow's classes.
    pub(crate) flow_classes: Vec<Count>,
    pub(crate) class_clustering: Vec<f64>,
    intervals: Intervals,
    pub(crate) clustering: f64,
}

/// One output port and its fibre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FibreReport {
    /// Its index among the network's fibres.
    pub fibre: usize,
    /// The setups that reached it.
    pub losses: Losses,
    /// The share of its wavelengths' time that carried bursts, including those lost further on.
    pub utilisation: f64,
}

/// The bursts from one node to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairReport {
    /// The ingress node.
    pub source: usize,
    /// The egress node.
    pub destination: usize,
    /// Their fate.
    pub losses: Losses,
}

/// The nodal degree gain: the loss on a reference topology over the loss on this one.
///
/// A gain is `None` when either loss cannot be told from 0.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Gain {
    /// The reference topology.
    pub over: String,
    /// Its overall loss.
    pub loss: Estimate,
    /// The gain in overall loss.
    pub overall: Option<Estimate>,
    /// The gain in loss at the last hop of each topology.
    pub last_hop: Option<Estimate>,
}

impl Report {
    pub(crate) fn new(
        network: &Network,
        plan: Plan,
        totals: Totals,
        conclusion: Option<Conclusion>,
    ) -> Report {
        let scenario = network.scenario();
        let partial = plan.cut_at.is_some();
        let planned = plan.method.replications * plan.method.batches;
        let batches = if partial { totals.overall.worth() } else { planned };
        let intervals = Intervals::new(scenario.confidence, batches);
        let clustering = intervals.clustering(&totals.overall);
        let losses = |sums: &Sums| intervals.losses(sums, clustering);
        let reached = |all: &[Sums], first: usize| -> Vec<(usize, Losses)> {
            (first..).zip(all.iter().map(losses)).filter(|(_, losses)| losses.offered > 0).collect()
        };
        let details = totals.details.as_ref();
        // What is assembled or resent outlasts the recording that it came from.
        let outlasts = details.filter(|_| network.recorded().is_some() && plan.is_timed());
        let span = outlasts.map_or(plan.span, |all| all.lit_for.max(1) as f64);
        let fibre = |(fibre, losses)| FibreReport {
            fibre,
            losses,
            utilisation: totals.carried[fibre] as f64
                / (span * f64::from(network.wavelengths(fibre))),
        };
        let fibres: Vec<FibreReport> = reached(&totals.fibres, 0).into_iter().map(fibre).collect();
        let lanes = fibres.iter().map(|port| f64::from(network.wavelengths(port.fibre))).sum();
        let are_timed = plan.is_timed() && !partial;
        let mut notes = [network.notes(), &plan.notes].concat();
        if totals.overall.total.lost < 100 && network.recorded().is_none() {
            notes.push("with under 100 losses the interval is rough, since losses come in clusters; raise bursts or give --precision".into());
        }
        notes.extend(conclusion.iter().flat_map(|conclusion| conclusion.notes.clone()));
        let follows_light = conclusion.is_some();
        let overall = losses(&totals.overall);
        let ratios = details.map(|all| Ratios::new(all, &intervals, overall));
        if scenario.resend && ratios.is_some_and(|ratios| ratios.dropped_data.mean > 0.25) {
            notes.push("resending this much can make bursts grow without end, and the loss with the length of the run; --duration and --interval show whether it settles".into());
        }
        let causes = Cause::ALL.into_iter().zip(totals.causes.iter().map(losses));
        Report {
            overall,
            classes: details.map_or(vec![overall], |all| all.classes.iter().map(losses).collect()),
            periods: details
                .map_or(Vec::new(), |all| Period::all(all, network, &plan, lanes, clustering)),
            ratios,
            deflected: details
                .filter(|_| scenario.deflection > 0)
                .map(|all| losses(&all.deflected).loss),
            flow_classes: details.map_or(&totals.flows, |all| &all.flows).clone(),
            adaptation: details.and_then(|all| all.qos.adaptation),
            groups: details
                .map_or(Vec::new(), |all| GroupReport::all(&all.qos, &intervals, clustering)),
            class_clustering: details
                .iter()
                .flat_map(|all| &all.classes)
                .map(|sums| intervals.clustering(sums))
                .collect(),
            hops: reached(&totals.hops, 1),
            path_lengths: reached(&totals.path_lengths, 0),
            causes: causes
                .filter(|(cause, losses)| {
                    *cause <= Cause::Late
                        || losses.lost > 0
                        || follows_light && *cause >= Cause::Cut
                })
                .collect(),
            utilisation: fibres.iter().map(|fibre| fibre.utilisation).sum::<f64>()
                / fibres.len().max(1) as f64,
            fibres,
            delay: totals.deliveries.delay(&intervals),
            throughput: totals.deliveries.throughput(
                &intervals,
                span,
                are_timed,
                scenario.bit_rate,
            ),
            signalling: conclusion
                .map(|all| SignallingReport::new(all, totals.overheads, &intervals)),
            method: plan.method,
            simulated: totals.simulated,
            precise: true,
            partial,
            gain: None,
            notes,
            flows: totals.flows,
            intervals,
            clustering,
        }
    }

    /// Loss by pair of nodes, on the network that was simulated.
    ///
    /// Pairs are too many to keep batches for. Their intervals take losses to be as clustered as
    /// they are overall, which errs on the wide side.
    pub fn pairs<'a>(&'a self, network: &'a Network) -> impl Iterator<Item = PairReport> + 'a {
        self.by_pair(network, self.flows.iter())
    }

    /// As [`Report::pairs`], for the bursts of one class.
    pub fn pairs_of_class<'a>(
        &'a self,
        network: &'a Network,
        class: usize,
    ) -> impl Iterator<Item = PairReport> + 'a {
        let flows = self.flow_classes.chunks(self.classes.len());
        self.by_pair(network, flows.filter_map(move |classes| classes.get(class)))
    }

    fn by_pair<'a>(
        &'a self,
        network: &'a Network,
        mut counts: impl Iterator<Item = &'a Count> + 'a,
    ) -> impl Iterator<Item = PairReport> + 'a {
        let pairs = network.pairs();
        pairs.filter_map(move |flows| {
            let sum: Count = counts.by_ref().take(flows.len()).sum();
            let losses = self.intervals.unbatched(sum, self.clustering);
            let (source, destination) = (flows[0].source as usize, flows[0].destination as usize);
            (sum.offered > 0).then_some(PairReport { source, destination, losses })
        })
    }

    /// What to report after another round, which is `None` if it was stopped with nothing counted.
    /// One that was stopped replaces this only if it had counted more.
    pub(crate) fn followed_by(self, next: Option<Report>) -> Report {
        let simulated = self.simulated + next.as_ref().map_or(0, |next| next.simulated);
        match next {
            Some(next) if !next.partial || next.overall.offered > self.overall.offered => {
                Report { simulated, ..next }
            }
            _ => Report { simulated, partial: true, ..self },
        }
    }

    pub(crate) fn compare(&mut self, over: &str, reference: &Report) {
        let last_hop = |report: &Report| report.hops.last().map(|(_, losses)| losses.loss);
        self.gain = Some(Gain {
            over: over.to_owned(),
            loss: reference.overall.loss,
            overall: reference.overall.loss.over(&self.overall.loss),
            last_hop: last_hop(reference)
                .zip(last_hop(self))
                .and_then(|(theirs, ours)| theirs.over(&ours)),
        });
        self.precise &= reference.precise;
        self.partial |= reference.partial;
        self.simulated += reference.simulated;
        let new = reference.notes.iter().filter(|note| !self.notes.contains(note));
        self.notes.extend(Vec::from_iter(new.map(|note| format!("gain-over: {note}"))));
    }
}
