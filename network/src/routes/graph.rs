//! Shortest distances.

use crate::{Fibre, Routing};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How far a node is from a destination.
#[derive(Clone, Copy, Default)]
pub(crate) struct Distance {
    pub(crate) links: u32,
    pub(crate) delay: u64,
}

impl Distance {
    /// What routes minimise, and then what settles ties.
    fn cost(self, routing: Routing) -> (u64, u64) {
        match routing {
            Routing::Km => (self.delay, self.links.into()),
            Routing::Hops => (self.links.into(), self.delay),
        }
    }

    pub(crate) fn beyond(self, fibre: &Fibre) -> Distance {
        Distance { links: self.links + 1, delay: self.delay + fibre.delay.0 }
    }
}

/// The fibres, and what routes over them minimise.
pub(crate) struct Graph<'a> {
    pub(crate) fibres: &'a [Fibre],
    /// The fibres that leave each node.
    pub(crate) leaving: Vec<Vec<usize>>,
    routing: Routing,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(nodes: usize, fibres: &'a [Fibre], routing: Routing) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        for (index, fibre) in fibres.iter().enumerate() {
            leaving[fibre.from].push(index);
        }
        Graph { fibres, leaving, routing }
    }

    /// Dijkstra's search through the nodes that are open: the distances, and the nodes reached from
    /// nearest to farthest.
    pub(crate) fn toward(
        &self,
        destination: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> (Vec<Option<Distance>>, Vec<usize>) {
        let cost = |distance: Distance| distance.cost(self.routing);
        let mut distances = vec![None; self.leaving.len()];
        distances[destination] = Some(Distance::default());
        let mut order = Vec::new();
        let mut queue = BinaryHeap::from([Reverse(((0, 0), destination))]);
        while let Some(Reverse((least, node))) = queue.pop() {
            let Some(here) = distances[node].filter(|&here| cost(here) == least) else { continue };
            order.push(node);
            for fibre in self.leaving[node].iter().map(|&fibre| &self.fibres[fibre]) {
                let there = here.beyond(fibre);
                let is_shorter = distances[fibre.to].is_none_or(|known| cost(there) < cost(known));
                if is_shorter && is_open(fibre.to) {
                    distances[fibre.to] = Some(there);
                    queue.push(Reverse((cost(there), fibre.to)));
                }
            }
        }
        (distances, order)
    }

    /// The cost of the shortest route that starts with a fibre.
    pub(crate) fn cost_by(
        &self,
        fibre: usize,
        distances: &[Option<Distance>],
    ) -> Option<(u64, u64)> {
        let fibre = &self.fibres[fibre];
        distances[fibre.to].map(|rest| rest.beyond(fibre).cost(self.routing))
    }

    /// The fibres with which a shortest route from a node can start.
    pub(super) fn shortest(
        &self,
        distances: &[Option<Distance>],
        node: usize,
    ) -> impl Iterator<Item = usize> {
        let best = distances[node].map(|here| here.cost(self.routing));
        let leaving = self.leaving[node].iter().copied();
        leaving.filter(move |&fibre| self.cost_by(fibre, distances) == best)
    }
}
