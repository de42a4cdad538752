//! The reduced-load fixed point. A port is offered what survives the ports before it, and a burst
//! that is refused further on holds it only until the reject comes back.

use crate::erlang::erlang_b;
use crate::holding::Ports;
use crate::lengths;
use crate::offsets::Offsets;
use crate::progress::{Progress, Tell, told};
use crate::solution::{FibreLoad, Solution};
use burstcheck_network::{Flow, Network};
use std::collections::BTreeSet;

const ROUNDS: usize = 2000;
const TOLERANCE: f64 = 1e-10;

/// `None` if it does not converge.
pub(crate) fn solve(
    network: &Network,
    ports: &Ports,
    offsets: &[Offsets],
    tell: Tell,
) -> Option<Solution> {
    let model = Model::new(network, ports, offsets);
    let mut loss = vec![0.0; offsets.len()];
    let mut damping = 1.0;
    let mut last = f64::INFINITY;
    for round in 1..=ROUNDS {
        tell(Progress::Round(round));
        let fibres = model.respond(&loss);
        let change =
            fibres.iter().zip(&loss).map(|(new, old)| (new.loss - old).abs()).fold(0.0, f64::max);
        if change <= TOLERANCE * loss.iter().copied().fold(0.0, f64::max) {
            return Some(solution(network, fibres, tell));
        }
        // Plain substitution can swing between two guesses for ever.
        if change > 0.9 * last {
            damping = f64::max(damping / 2.0, 1.0 / 32.0);
        }
        last = change;
        loss.iter_mut().zip(&fibres).for_each(|(old, new)| *old += damping * (new.loss - *old));
    }
    None
}

fn solution(network: &Network, fibres: Vec<FibreLoad>, tell: Tell) -> Solution {
    let lost = |flow| {
        network.route(flow).fold(0.0, |lost, fibre| lost + (1.0 - lost) * fibres[fibre].loss)
    };
    let flows = told("adding up losses", network.flows(), tell).map(lost).collect();
    Solution::new(network, fibres, flows)
}

/// One tree of routes. Each fibre comes after those that feed it.
struct Tree<'a> {
    number: u32,
    /// All flows to its destination, of which some may take other trees.
    flows: &'a [Flow],
    fibres: Vec<u32>,
}

impl<'a> Tree<'a> {
    fn new(network: &Network, flows: &'a [Flow], number: u32) -> Self {
        let mut seen = vec![false; network.fibres().len()];
        let mut fibres = Vec::new();
        for flow in flows.iter().filter(|flow| flow.tree == number) {
            let start = fibres.len();
            let new =
                network.route(flow).take_while(|&fibre| !std::mem::replace(&mut seen[fibre], true));
            fibres.extend(new.map(|fibre| fibre as u32));
            fibres[start..].reverse();
        }
        fibres.reverse();
        Tree { number, flows, fibres }
    }
}

struct Model<'a> {
    network: &'a Network,
    ports: &'a Ports,
    trees: Vec<Tree<'a>>,
    mean_offsets: Vec<f64>,
}

impl<'a> Model<'a> {
    fn new(network: &'a Network, ports: &'a Ports, offsets: &[Offsets]) -> Self {
        let groups = network.flows().chunk_by(|a, b| a.destination == b.destination);
        let trees_of = |flows: &'a [Flow]| {
            let numbers: BTreeSet<u32> = flows.iter().map(|flow| flow.tree).collect();
            numbers.into_iter().map(move |number| Tree::new(network, flows, number))
        };
        Model {
            network,
            ports,
            trees: groups.flat_map(trees_of).collect(),
            mean_offsets: offsets.iter().map(Offsets::mean).collect(),
        }
    }

    /// Each port's load and loss, if the others lose as given.
    fn respond(&self, loss: &[f64]) -> Vec<FibreLoad> {
        let network = self.network;
        let scenario = self.network.scenario();
        let mean = scenario.mean_burst.0 as f64;
        let mut rates = vec![0.0; loss.len()];
        let mut spared = vec![0.0; loss.len()];
        let mut at_node = vec![0.0; network.topology().nodes().len()];
        for tree in &self.trees {
            let destination = tree.flows[0].destination as usize;
            for flow in tree.flows.iter().filter(|flow| flow.tree == tree.number) {
                at_node[flow.source as usize] += flow.share * scenario.load / mean;
            }
            for index in tree.fibres.iter().map(|&index| index as usize) {
                let fibre = network.fibres()[index];
                let rate = std::mem::take(&mut at_node[fibre.from]);
                at_node[fibre.to] += rate * (1.0 - loss[index]);
                rates[index] += rate;
                if scenario.rejects {
                    spared[index] += rate * self.spared_by_rejects(index, tree.number, loss);
                }
            }
            at_node[destination] = 0.0;
        }
        let port = |index: usize| {
            let waste = self.ports.waste(index, rates[index]);
            let held = mean + self.ports.holding.lead(scenario, self.mean_offsets[index]) + waste;
            let intensity = (rates[index] * held - spared[index]).max(0.0);
            FibreLoad { intensity, loss: erlang_b(intensity, network.wavelengths(index)) }
        };
        (0..loss.len()).map(port).collect()
    }

    /// The mean time by which rejects shorten the holding of a fibre, for the flows of a tree.
    fn spared_by_rejects(&self, mut index: usize, tree: u32, loss: &[f64]) -> f64 {
        let scenario = self.network.scenario();
        let offset = self.mean_offsets[index];
        let t_setup = scenario.t_setup.0 as f64;
        let lead = self.ports.holding.lead(scenario, offset);
        let mut back_after = t_setup;
        let mut survives = 1.0;
        let mut spared = 0.0;
        loop {
            let fibre = self.network.fibres()[index];
            let Some(next) = self.network.next_on(tree, fibre.to) else { return spared };
            back_after += t_setup + 2.0 * fibre.delay.0 as f64;
            let unused = lengths::tail(scenario, (back_after - offset).max(-lead)).1;
            if unused < 1e-6 * scenario.mean_burst.0 as f64 {
                return spared;
            }
            spared += survives * loss[next] * unused;
            survives *= 1.0 - loss[next];
            index = next;
        }
    }
}
