//! Routes, as trees that each lead to one destination.
//!
//! The shortest routes to a destination form one tree. Routes from a file may part at a node and
//! meet again, and then take a tree each.

mod graph;
pub(crate) mod listed;
mod ties;

pub(crate) use graph::{Distance, Graph};

use crate::error::{Result, bail};
use crate::{Fibre, Scenario, limits};
use ties::{Chooser, NONE};

#[derive(Clone, Debug)]
pub(crate) struct Routes {
    nodes: usize,
    /// The tree of each destination's shortest routes. Tree 0 stays empty, for the other nodes.
    shortest: Vec<u32>,
    /// For each tree, the fibre that a burst takes from each node.
    next: Vec<u32>,
}

impl Routes {
    /// Finds the shortest routes, and calls `found` with each destination, its tree, and every
    /// node's distance to it.
    pub(crate) fn new(
        nodes: usize,
        fibres: &[Fibre],
        scenario: &Scenario,
        destinations: &[usize],
        mut found: impl FnMut(usize, u32, &[Option<Distance>]) -> Result<()>,
    ) -> Result<Routes> {
        if nodes * destinations.len() > limits::ROUTES {
            bail!(
                "{nodes} nodes times {} destinations is over the limit of {} routes; give --demands with fewer destinations",
                destinations.len(),
                limits::ROUTES
            );
        }
        let graph = Graph::new(nodes, fibres, scenario.routing);
        let mut chooser = Chooser::new(&graph, scenario);
        let next = vec![NONE; nodes * (destinations.len() + 1)];
        let mut routes = Routes { nodes, shortest: vec![0; nodes], next };
        for pass in 0..if nodes <= 500 { 8 } else { 2 } {
            for (tree, &destination) in (1..).zip(destinations) {
                routes.shortest[destination] = tree;
                let (distances, order) = graph.toward(destination, |_| true);
                chooser.choose(&distances, &order, routes.tree_mut(tree));
                if pass == 0 {
                    found(destination, tree, &distances)?;
                }
            }
            if !chooser.tied {
                break;
            }
        }
        Ok(routes)
    }

    /// Puts a route in the first of `trees` that it never parts from, or else in a new one, which
    /// joins them. All of `trees` lead to the route's destination.
    pub(crate) fn add(
        &mut self,
        route: &[usize],
        fibres: &[Fibre],
        trees: &mut Vec<u32>,
    ) -> Result<u32> {
        let agrees = |&tree: &u32| {
            let next = |fibre: usize| self.next(tree, fibres[fibre].from);
            route.iter().all(|&fibre| next(fibre).is_none_or(|next| next == fibre))
        };
        let tree = match trees.iter().copied().find(agrees) {
            Some(tree) => tree,
            None => *trees.push_mut(self.plant()?),
        };
        for &fibre in route {
            self.tree_mut(tree)[fibres[fibre].from] = fibre as u32;
        }
        Ok(tree)
    }

    fn plant(&mut self) -> Result<u32> {
        let tree = self.trees();
        if self.next.len() > limits::ROUTES || tree > usize::from(u16::MAX) {
            bail!("too many of the routes part from others to the same destination; list fewer");
        }
        self.next.resize(self.next.len() + self.nodes, NONE);
        Ok(tree as u32)
    }

    fn tree_mut(&mut self, tree: u32) -> &mut [u32] {
        &mut self.next[tree as usize * self.nodes..][..self.nodes]
    }

    pub(crate) fn trees(&self) -> usize {
        self.next.len() / self.nodes
    }

    #[inline]
    pub(crate) fn next(&self, tree: u32, node: usize) -> Option<usize> {
        let fibre = self.next[tree as usize * self.nodes + node];
        (fibre != NONE).then_some(fibre as usize)
    }

    #[inline]
    pub(crate) fn next_shortest(&self, node: usize, destination: usize) -> Option<usize> {
        self.next(self.shortest[destination], node)
    }
}
