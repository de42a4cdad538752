//! Deflection routes: the other ways on from each switch of a primary route (Zalesky, section II).

use crate::error::{Result, bail};
use crate::routes::{Distance, Graph, Routes};
use crate::{Fibre, Flow, Scenario, Topology, limits};

/// Lists within lists, each level as the bounds of its parts in the next. All are empty without
/// deflection.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deflections {
    /// Each flow's part of `hops`.
    flows: Vec<u32>,
    /// Each hop's part of `routes`.
    hops: Vec<u32>,
    /// Each route's part of `fibres`.
    routes: Vec<u32>,
    fibres: Vec<u32>,
}

/// Refuses settings of deflection that make no sense.
pub(crate) fn check(scenario: &Scenario, topology: &Topology) -> Result<()> {
    let listed = scenario.link_wavelengths.iter().flatten().map(|(_, count)| *count);
    let most = listed.fold(scenario.wavelengths, u32::max);
    match (scenario.deflection, scenario.deflection_threshold) {
        (0, Some(_)) => bail!(
            "deflection-threshold: it limits deflected bursts, and there are none; give --deflection 1 or more"
        ),
        (1.., _) if topology.is_port() => {
            bail!("deflection: one port has no other link to deflect a burst to; give --topology")
        }
        (_, Some(threshold)) if threshold > most => bail!(
            "deflection-threshold: {threshold} busy wavelengths are more than the {most} that a fibre has"
        ),
        _ => Ok(()),
    }
}

impl Deflections {
    /// Finds the routes of every flow, and calls `found` with each one's flow and its distance from
    /// that flow's source.
    pub(crate) fn new(
        scenario: &Scenario,
        nodes: usize,
        fibres: &[Fibre],
        primary: &Routes,
        flows: &[Flow],
        mut found: impl FnMut(usize, Distance),
    ) -> Result<Deflections> {
        if scenario.deflection == 0 {
            return Ok(Deflections::default());
        }
        check_work(flows, fibres.len())?;
        let mut search = Search {
            graph: Graph::new(nodes, fibres, scenario.routing),
            primary,
            passed: vec![false; nodes],
            distances: Vec::new(),
            routes_on: vec![0; fibres.len()],
        };
        let mut all =
            Deflections { flows: vec![0], hops: vec![0], routes: vec![0], fibres: vec![] };
        for (index, flow) in flows.iter().enumerate() {
            let mut node = flow.source as usize;
            let destination = flow.destination as usize;
            let mut behind = Distance::default();
            search.passed.fill(false);
            while let Some(fibre) = primary.next(flow.tree, node) {
                search.passed[node] = true;
                for route in search.instead_of(fibre, destination, scenario.deflection) {
                    let onward = |sum: Distance, &fibre: &u32| sum.beyond(&fibres[fibre as usize]);
                    found(index, route.iter().fold(behind, onward));
                    all.push(route)?;
                }
                all.hops.push(all.routes.len() as u32 - 1);
                node = fibres[fibre].to;
                behind = behind.beyond(&fibres[fibre]);
            }
            all.flows.push(all.hops.len() as u32 - 1);
        }
        Ok(all)
    }

    fn push(&mut self, route: Vec<u32>) -> Result<()> {
        self.fibres.extend(route);
        self.routes.push(self.fibres.len() as u32);
        if self.fibres.len() > limits::DEFLECTION_LINKS {
            bail!(
                "deflection: the routes have over {} links in all; lower the order, or give --demands with fewer pairs",
                limits::DEFLECTION_LINKS
            );
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.fibres.is_empty()
    }

    #[inline]
    pub(crate) fn at(&self, flow: usize, hop: usize) -> impl Iterator<Item = &[u32]> {
        let bounds = match self.flows.get(flow..) {
            Some(&[first, end, ..]) if hop < (end - first) as usize => {
                let hop = first as usize + hop;
                &self.routes[self.hops[hop] as usize..=self.hops[hop + 1] as usize]
            }
            _ => &[],
        };
        bounds.windows(2).map(|ends| &self.fibres[ends[0] as usize..ends[1] as usize])
    }
}

/// Each switch of each route costs one search of the network.
fn check_work(flows: &[Flow], fibres: usize) -> Result<()> {
    let searches: usize = flows.iter().map(|flow| flow.links as usize).sum();
    if searches.saturating_mul(fibres) > limits::DEFLECTION_WORK {
        bail!(
            "deflection: the {searches} links of all routes times {fibres} fibres is over the limit of {}; give --demands with fewer pairs",
            limits::DEFLECTION_WORK
        );
    }
    Ok(())
}

struct Search<'a> {
    graph: Graph<'a>,
    primary: &'a Routes,
    /// The switches that the burst has been to, which its route may not enter again.
    passed: Vec<bool>,
    distances: Vec<Option<Distance>>,
    /// How many of the deflection routes chosen so far use each fibre.
    routes_on: Vec<u32>,
}

impl Search<'_> {
    /// The shortest routes that start with another fibre of the same switch, no two with the same.
    fn instead_of(&mut self, refused: usize, destination: usize, order: u32) -> Vec<Vec<u32>> {
        let Graph { fibres, leaving, .. } = &self.graph;
        let here = fibres[refused].from;
        let open = |&fibre: &usize| fibre != refused && !self.passed[fibres[fibre].to];
        let mut firsts: Vec<usize> = leaving[here].iter().copied().filter(open).collect();
        if !firsts.is_empty() {
            self.distances = self.graph.toward(destination, |node| !self.passed[node]).0;
        }
        let cost = |fibre| self.graph.cost_by(fibre, &self.distances);
        firsts.retain(|&fibre| cost(fibre).is_some());
        firsts.sort_by_key(|&fibre| (cost(fibre), self.routes_on[fibre]));
        firsts.truncate(order as usize);
        firsts.into_iter().map(|first| self.follow(first, destination)).collect()
    }

    /// Ties go the way of the shortest routes, which have settled theirs, and then to the fibre
    /// with fewest deflection routes.
    fn follow(&mut self, first: usize, destination: usize) -> Vec<u32> {
        let onward = |&fibre: &usize| {
            let node = Some(self.graph.fibres[fibre].to).filter(|&node| node != destination)?;
            let usual = self.primary.next_shortest(node, destination);
            let rank = |&next: &usize| {
                let cost = self.graph.cost_by(next, &self.distances)?;
                Some((cost, Some(next) != usual, self.routes_on[next], next))
            };
            self.graph.leaving[node].iter().filter_map(rank).min().map(|(.., next)| next)
        };
        let route: Vec<u32> =
            std::iter::successors(Some(first), onward).map(|fibre| fibre as u32).collect();
        route.iter().for_each(|&fibre| self.routes_on[fibre as usize] += 1);
        route
    }
}
