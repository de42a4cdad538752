//! The specification's assignment policies, set up for a network.

use burstcheck_network::Network;
use burstcheck_spec::Wavelength;
use burstcheck_spec::policies::*;
use std::collections::BTreeMap;

pub(super) struct Learners<'a> {
    network: &'a Network,
    starts: BTreeMap<u32, Wavelength>,
    priorities: BTreeMap<u32, Priorities>,
    /// By route and hop, with the periods of ageing so far.
    degrees: BTreeMap<(Vec<usize>, usize), (Degrees, u64)>,
}

fn starts(network: &Network) -> BTreeMap<u32, Wavelength> {
    let heaviest = network.flows().iter().map(|flow| flow.share).fold(0.0, f64::max);
    let mut sources: BTreeMap<u32, Vec<(Vec<usize>, u64)>> = BTreeMap::new();
    for flow in network.flows() {
        let load = (flow.share / heaviest * 1_048_576.0).round() as u64;
        sources.entry(flow.source).or_default().push((network.route(flow).collect(), load));
    }
    let wavelengths = network.most_wavelengths();
    let groups = network.scenario().te_groups.unwrap_or(wavelengths.min(8)) as usize;
    let routes: Vec<_> = sources.values().cloned().collect();
    sources
        .into_keys()
        .zip(start_wavelengths(&routes, groups.min(routes.len()), wavelengths))
        .collect()
}

impl<'a> Learners<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let scenario = network.scenario();
        let name = scenario.assign.map_or("", Assign::name);
        let starts = if name.ends_with("-te") { starts(network) } else { BTreeMap::new() };
        let kind = match name.trim_end_matches("-te") {
            "pwa" => Some(Pwa::Destination),
            "pwa-link" => Some(Pwa::Link),
            "pwa-lambda" => Some(Pwa::Lambda),
            "pwa-ratio" => Some(Pwa::Ratio),
            _ => None,
        };
        let of_source = |source: u32| {
            let favoured = starts.get(&source).map_or(0..0, |start| {
                let next = starts.values().filter(|&other| other > start).min();
                start.0..next.map_or(network.most_wavelengths(), |next| next.0)
            });
            let [up, down] = [scenario.pwa_increase, scenario.pwa_decrease]
                .map(|step| (step * 1000.0).round() as u32);
            let priorities = Priorities::new(kind?, network.most_wavelengths(), up, down, favoured);
            Some((source, priorities.untried_at(scenario.pwa_first)))
        };
        let priorities = network.flows().iter().filter_map(|flow| of_source(flow.source)).collect();
        Learners { network, starts, priorities, degrees: BTreeMap::new() }
    }

    fn route(&self, flow: usize) -> Vec<usize> {
        self.network.route(&self.network.flows()[flow]).collect()
    }

    /// What the switch at `hop` knows of a flow's route, if it keeps degrees.
    pub(super) fn degrees(&mut self, flow: usize, hop: usize, now: u64) -> Option<&mut Degrees> {
        let (scenario, route) = (self.network.scenario(), self.route(flow));
        let learns = match scenario.assign? {
            Assign::Lwa => {
                hop == 0 || self.network.converts(self.network.fibres()[route[hop]].from)
            }
            Assign::LwaEdgeOnly => hop == 0,
            _ => false,
        };
        let blank = || {
            (
                Degrees::new(
                    self.network.most_wavelengths(),
                    scenario.lwa_success,
                    scenario.lwa_fault,
                ),
                0,
            )
        };
        let (degrees, aged) =
            learns.then(|| self.degrees.entry((route, hop)).or_insert_with(blank))?;
        while scenario.ageing_period.is_some_and(|period| (*aged + 1) * period.0 <= now) {
            degrees.age(scenario.ageing_ratio);
            *aged += 1;
        }
        Some(degrees)
    }

    pub(super) fn choose(
        &mut self,
        flow: usize,
        hop: usize,
        now: u64,
        free: &[Wavelength],
        draw: u64,
    ) -> Option<Wavelength> {
        let (route, source) = (self.route(flow), self.network.flows()[flow].source);
        if let Some(degrees) = self.degrees(flow, hop, now) {
            return best(free, |wavelength| degrees.ratio(wavelength), draw);
        }
        if let Some(priorities) = self.priorities.get(&source) {
            let known: BTreeMap<_, _> =
                free.iter().map(|&one| (one, priorities.of(one, &route))).collect();
            return best(free, |wavelength| known[&wavelength], draw);
        }
        match self.network.scenario().assign {
            Some(Assign::Random) => best(free, |_| 0.0, draw),
            _ => first_fit_from(free, self.starts.get(&source).copied().unwrap_or_default()),
        }
    }

    pub(super) fn tell_source(&mut self, flow: usize, wavelength: Wavelength, fate: Fate) {
        let route = self.route(flow);
        if let Some(priorities) = self.priorities.get_mut(&self.network.flows()[flow].source) {
            priorities.learn(wavelength, &route, fate);
        }
    }
}
