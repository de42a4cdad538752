//! The choice among equally short routes.

use super::graph::{Distance, Graph};
use crate::{RouteTies, Scenario};

/// The next fibre of a node from which no route leads on.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Chooser<'a> {
    graph: &'a Graph<'a>,
    rule: RouteTies,
    seed: u64,
    /// How many of the routes chosen so far use each fibre.
    routes_on: Vec<u64>,
    /// Whether another pass could spread the routes better.
    pub(super) tied: bool,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, scenario: &Scenario) -> Self {
        Chooser {
            graph,
            rule: scenario.route_ties,
            seed: scenario.route_seed.unwrap_or(scenario.seed),
            routes_on: vec![0; graph.fibres.len()],
            tied: false,
        }
    }

    /// Sets the next fibre of each node in `order`, which runs from the destination outward.
    pub(super) fn choose(
        &mut self,
        distances: &[Option<Distance>],
        order: &[usize],
        next: &mut [u32],
    ) {
        if self.rule == RouteTies::Spread {
            return self.spread(distances, order, next);
        }
        let rank = |&fibre: &usize| match self.rule {
            RouteTies::Random => scramble(scramble(self.seed, order[0]), fibre),
            _ => self.graph.fibres[fibre].to as u64,
        };
        for &node in order {
            let fibre = self.graph.shortest(distances, node).min_by_key(rank);
            next[node] = fibre.map_or(NONE, |fibre| fibre as u32);
        }
    }

    /// Breaks ties toward the way whose fibres carry fewest other routes. Breaking them by index
    /// would crowd the routes of a torus or a chordal ring onto its first few links. Early trees
    /// know nothing of later ones, so each is chosen again in later passes.
    fn spread(&mut self, distances: &[Option<Distance>], order: &[usize], next: &mut [u32]) {
        let graph = self.graph;
        let mut through = vec![1; distances.len()];
        for &node in order.iter().rev().filter(|&&node| next[node] != NONE) {
            self.routes_on[next[node] as usize] -= through[node];
            through[graph.fibres[next[node] as usize].to] += through[node];
        }
        let mut ahead = vec![0; distances.len()];
        let crowding = |chooser: &Self, ahead: &[u64], fibre: usize| {
            chooser.routes_on[fibre] + ahead[graph.fibres[fibre].to]
        };
        for &node in order {
            let ways = graph.shortest(distances, node).map(|fibre| crowding(self, &ahead, fibre));
            ahead[node] = ways.min().unwrap_or(0);
        }
        through.fill(1);
        for &node in order.iter().rev() {
            let ways = || graph.shortest(distances, node);
            self.tied = self.tied || ways().count() > 1;
            if let Some(fibre) = ways().min_by_key(|&fibre| crowding(self, &ahead, fibre)) {
                next[node] = fibre as u32;
                self.routes_on[fibre] += through[node];
                through[graph.fibres[fibre].to] += through[node];
            }
        }
    }
}

/// The output of SplitMix64 at a position in the stream of a seed.
fn scramble(seed: u64, position: usize) -> u64 {
    let state = seed.wrapping_add((position as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ (state >> 31)
}
