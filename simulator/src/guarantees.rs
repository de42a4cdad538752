//! Which classes and flows meet their loss thresholds.

use crate::statistics::{Count, Intervals};
use crate::{Estimate, Losses, Period, Report};
use burstcheck_network::Network;

/// What a run says of a loss threshold.
///
/// ```
/// # use burstcheck_network::{Network, Scenario};
/// # use burstcheck_simulator::{Simulation, Standing};
/// let text = "load = 60 \n classes = '0.3:0.01,0.7' \n qos = 'rps' \n qos-margin = '90%' \n bursts = 99000";
/// let network = Network::new(&Scenario::from_toml(text)?)?;
/// let flows = Simulation::new(&network).run()?.class_flows(&network);
/// assert_eq!(flows[0].standing, Some(Standing::Met));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// The whole interval is at or below it.
    Met,
    /// The whole interval is above it.
    Missed,
    /// The bursts are too few, or the loss too near the threshold, to tell.
    Undecided,
}

impl Standing {
    /// Judges a loss by its interval.
    pub fn of(loss: &Estimate, threshold: f64) -> Standing {
        match (loss.high <= threshold, loss.low > threshold) {
            (true, _) => Standing::Met,
            (_, true) => Standing::Missed,
            _ => Standing::Undecided,
        }
    }

    /// The name used in results.
    pub fn name(self) -> &'static str {
        ["met", "missed", "undecided"][self as usize]
    }
}

/// The bursts of one class from one node to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassFlow {
    /// The ingress node.
    pub source: usize,
    /// The egress node.
    pub destination: usize,
    /// Its index among the scenario's classes.
    pub class: usize,
    /// The links of its route.
    pub hops: u32,
    /// Their fate. The intervals of all guaranteed flows hold together, at the scenario's confidence.
    pub losses: Losses,
    /// `None` for best effort.
    pub standing: Option<Standing>,
    /// Whether the loss seen is above the threshold, whatever its interval: Lui's measure.
    pub unsatisfied: bool,
}

impl Report {
    /// Each class of each pair of nodes, even if it sent nothing, on the network that was simulated.
    pub fn class_flows(&self, network: &Network) -> Vec<ClassFlow> {
        self.judge(network, &self.flow_classes)
    }

    /// As [`Report::class_flows`], for one of its periods. Empty unless some class has a threshold.
    pub fn class_flows_in(&self, network: &Network, period: &Period) -> Vec<ClassFlow> {
        self.judge(network, &period.flows)
    }

    /// Among hundreds of flows, intervals that each held alone would call some "met" by chance. So
    /// the chance of error is divided among them (Bonferroni).
    fn judge(&self, network: &Network, counts: &[Count]) -> Vec<ClassFlow> {
        let (scenario, mut counts) = (network.scenario(), counts.chunks(self.classes.len()));
        let pairs = network.pairs();
        let judged = (pairs.clone().count() * scenario.guaranteed_classes()).max(1) as f64;
        let batches = self.method.replications * self.method.batches;
        let intervals = Intervals::new(1.0 - (1.0 - scenario.confidence) / judged, batches);
        let mut flows = Vec::new();
        for pair in pairs.take(counts.len()) {
            let own: Vec<&[Count]> = counts.by_ref().take(pair.len()).collect();
            for (class, promise) in scenario.classes.iter().enumerate() {
                let sum = own.iter().filter_map(|classes| classes.get(class)).sum();
                let clustering = self.class_clustering.get(class).copied().unwrap_or(1.0);
                let losses = intervals.unbatched(sum, clustering.max(self.clustering));
                flows.push(ClassFlow {
                    source: pair[0].source as usize,
                    destination: pair[0].destination as usize,
                    class,
                    hops: pair[0].links,
                    losses,
                    standing: promise.threshold.map(|most| Standing::of(&losses.loss, most)),
                    unsatisfied: promise.threshold.is_some_and(|most| losses.loss.mean > most),
                });
            }
        }
        flows
    }
}
