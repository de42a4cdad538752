//! One replication, cut down to the figures that claims read.

use crate::Error;
use burstcheck_analysis::distance_from_poisson;
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{ClassFlow, Estimate, Losses, Report, Simulation, Step};

/// The bursts lost, and the bursts offered.
pub(super) type Count = (u64, u64);

#[derive(Default)]
pub(super) struct Tally {
    pub(super) simulated: u64,
    pub(super) overall: Count,
    /// By the port of its route that a burst had reached, from 1.
    pub(super) hops: Vec<(usize, Count)>,
    /// By the links of the route, shortest first.
    pub(super) lengths: Vec<(usize, Count)>,
    /// By source and destination.
    pub(super) pairs: Vec<([usize; 2], Count)>,
    pub(super) fibres: Vec<(usize, Count)>,
    pub(super) classes: Vec<ClassTally>,
    /// The classes in each interval of time.
    pub(super) periods: Vec<Vec<ClassTally>>,
    /// Under per-hop QoS, each class's loss on the fibre that most routes take.
    pub(super) bottleneck: Vec<f64>,
    pub(super) utilisation: f64,
    pub(super) dropped_data: Option<f64>,
    pub(super) nacks_per_ack: Option<f64>,
    pub(super) wasted_time: Option<f64>,
    pub(super) wasted_links: Option<f64>,
    /// How far the departures are from a Poisson process, if they were watched.
    pub(super) departures: Option<f64>,
}

pub(super) struct ClassTally {
    pub(super) count: Count,
    /// Its flows that lost more than their threshold.
    pub(super) unsatisfied: usize,
}

impl Tally {
    pub(super) fn of(scenario: &Scenario, watches_departures: bool) -> Result<Tally, Error> {
        let network = Network::new(scenario).map_err(Error::new)?;
        let mut last_bits = Vec::new();
        let mut simulation = Simulation::new(&network);
        if watches_departures {
            simulation = simulation.observe(|step| last_bits.extend(last_bit(step)));
        }
        let report = simulation.run().map_err(Error::new)?;
        Ok(Tally { departures: distance_from_poisson(last_bits), ..Tally::read(&report, &network) })
    }

    fn read(report: &Report, network: &Network) -> Tally {
        let numbered = |rows: &[(usize, Losses)]| {
            rows.iter().map(|(number, all)| (*number, count(all))).collect()
        };
        let mean = |ratio: Option<Estimate>| ratio.map(|ratio| ratio.mean);
        let promises = network.scenario().guaranteed_classes() > 0 && !network.is_port();
        let flows = if promises { report.class_flows(network) } else { Vec::new() };
        let periods = report.periods.iter();
        Tally {
            simulated: report.simulated,
            overall: count(&report.overall),
            hops: numbered(&report.hops),
            lengths: numbered(&report.path_lengths),
            pairs: report
                .pairs(network)
                .map(|pair| ([pair.source, pair.destination], count(&pair.losses)))
                .collect(),
            fibres: report.fibres.iter().map(|port| (port.fibre, count(&port.losses))).collect(),
            classes: classes(&report.classes, &flows),
            periods: periods
                .map(|one| classes(&one.classes, &report.class_flows_in(network, one)))
                .collect(),
            bottleneck: if promises { bottleneck(report, network) } else { Vec::new() },
            utilisation: report.utilisation,
            dropped_data: report.ratios.map(|ratios| ratios.dropped_data.mean),
            nacks_per_ack: report.ratios.and_then(|ratios| mean(ratios.nacks_per_ack)),
            wasted_time: report.ratios.and_then(|ratios| mean(ratios.wasted_time)),
            wasted_links: report.ratios.and_then(|ratios| mean(ratios.wasted_links)),
            departures: None,
        }
    }
}

fn count(losses: &Losses) -> Count {
    (losses.lost, losses.offered)
}

/// When a counted burst that a port accepts leaves it.
fn last_bit(step: &Step) -> Option<u64> {
    let Step::Setup(decision) = step else { return None };
    let first_bit = decision.setup.at.0 + decision.setup.offset.0;
    (decision.counted && decision.outcome.is_ok()).then_some(first_bit + decision.length.0)
}

fn classes(losses: &[Losses], flows: &[ClassFlow]) -> Vec<ClassTally> {
    let class = |(class, losses)| ClassTally {
        count: count(losses),
        unsatisfied: flows.iter().filter(|flow| flow.unsatisfied && flow.class == class).count(),
    };
    losses.iter().enumerate().map(class).collect()
}

/// A port treats all bursts of a group alike, so a class loses the mean of its flows' groups.
fn bottleneck(report: &Report, network: &Network) -> Vec<f64> {
    let mut links_of_routes = vec![Vec::new(); network.fibres().len()];
    for flow in network.flows() {
        network.route(flow).for_each(|fibre| links_of_routes[fibre].push(flow.links));
    }
    let busiest = links_of_routes.iter().enumerate().max_by_key(|(_, routes)| routes.len());
    let Some((fibre, routes)) = busiest else { return Vec::new() };
    let groups = Vec::from_iter(report.groups.iter().filter(|group| group.fibre == fibre));
    let loss = |class: usize, links: u32| {
        let own = groups.iter().find(|group| group.bundles.contains(&(class, links)));
        own.or(groups.last()).map_or(f64::NAN, |group| group.losses.loss.mean)
    };
    let mean =
        |class| routes.iter().map(|&links| loss(class, links)).sum::<f64>() / routes.len() as f64;
    (0..report.classes.len()).map(mean).collect()
}
