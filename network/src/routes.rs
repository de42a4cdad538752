//! Shortest routes, as one tree toward each destination.

use crate::error::{Result, bail};
use crate::{Fibre, Routing, limits};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Routes {
    /// Where each destination's tree starts in `next`.
    tree_of: Vec<usize>,
    /// The fibre that a burst takes from each node.
    next: Vec<u32>,
}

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

impl Routes {
    /// Finds the trees, and calls `found` with each destination and every node's distance to it.
    pub(crate) fn new(
        nodes: usize,
        fibres: &[Fibre],
        routing: Routing,
        destinations: &[usize],
        mut found: impl FnMut(usize, &[Option<Distance>]) -> Result<()>,
    ) -> Result<Routes> {
        if nodes * destinations.len() > limits::ROUTES {
            bail!(
                "{nodes} nodes times {} destinations is over the limit of {} routes; give --demands with fewer destinations",
                destinations.len(),
                limits::ROUTES
            );
        }
        let graph = Graph::new(nodes, fibres, routing);
        let mut search = Search { graph: &graph, routes_on: vec![0; fibres.len()], tied: false };
        let mut routes =
            Routes { tree_of: vec![0; nodes], next: vec![NONE; nodes * (destinations.len() + 1)] };
        for pass in 0..if nodes <= 500 { 8 } else { 2 } {
            for (index, &destination) in destinations.iter().enumerate() {
                // The first tree stays empty, for nodes that are no destination.
                routes.tree_of[destination] = (index + 1) * nodes;
                let (distances, order) = graph.toward(destination, |_| true);
                search.choose(&distances, &order, &mut routes.next[(index + 1) * nodes..][..nodes]);
                if pass == 0 {
                    found(destination, &distances)?;
                }
            }
            if !search.tied {
                break;
            }
        }
        Ok(routes)
    }

    #[inline]
    pub(crate) fn next(&self, node: usize, destination: usize) -> Option<usize> {
        let fibre = self.next[self.tree_of[destination] + node];
        (fibre != NONE).then_some(fibre as usize)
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
    fn shortest(&self, distances: &[Option<Distance>], node: usize) -> impl Iterator<Item = usize> {
        let best = distances[node].map(|here| here.cost(self.routing));
        let leaving = self.leaving[node].iter().copied();
        leaving.filter(move |&fibre| self.cost_by(fibre, distances) == best)
    }
}

struct Search<'a> {
    graph: &'a Graph<'a>,
    /// How many of the routes chosen so far use each fibre.
    routes_on: Vec<u64>,
    /// Whether any node has had a choice.
    tied: bool,
}

impl Search<'_> {
    /// Breaks ties toward the way whose fibres carry fewest other routes. Breaking them by index
    /// would crowd the routes of a torus or a chordal ring onto its first few links. Early trees
    /// know nothing of later ones, so each is chosen again in later passes.
    fn choose(&mut self, distances: &[Option<Distance>], order: &[usize], next: &mut [u32]) {
        let graph = self.graph;
        let mut through = vec![1; distances.len()];
        for &node in order.iter().rev().filter(|&&node| next[node] != NONE) {
            self.routes_on[next[node] as usize] -= through[node];
            through[graph.fibres[next[node] as usize].to] += through[node];
        }
        let mut ahead = vec![0; distances.len()];
        let crowding = |search: &Self, ahead: &[u64], fibre: usize| {
            search.routes_on[fibre] + ahead[graph.fibres[fibre].to]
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
