//! A slow network of the specification's rules. It sends every message and forgets nothing.

use super::learners::Learners;
use burstcheck_network::{Conversion, Network, Release, Scenario};
use burstcheck_spec::policies::*;
use burstcheck_spec::rules::{Port, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use std::collections::{BTreeMap, BTreeSet};

pub(super) type Answer = Result<Wavelength, &'static str>;

/// The random draws of a run, which both networks share.
#[derive(Default)]
pub(super) struct Draws {
    /// Time, flow and length.
    pub(super) data: Vec<(u64, usize, u64)>,
    pub(super) turns: BTreeMap<usize, u32>,
    pub(super) classes: BTreeMap<u64, usize>,
    /// By burst and fibre.
    pub(super) picks: BTreeMap<(u64, usize), u64>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Act {
    Decided { fibre: usize, flow: usize, setup: Setup, answer: Answer },
    Freed { fibre: usize, id: u64, at: u64 },
}

/// In the order that they take within an instant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Release,
    Nack,
    MarkedNack,
    Ack,
    Cancel,
    Setup,
    Timer,
    Data,
}

#[derive(Default)]
pub(super) struct Burst {
    pub(super) flow: usize,
    pub(super) class: usize,
    pub(super) born: u64,
    /// When its oldest data came.
    opened: u64,
    pub(super) length: u64,
    pub(super) deflected: bool,
    /// Its route, as far as it is known.
    pub(super) route: Vec<usize>,
    /// At each switch that accepted it: the wavelength, and the success ratio in its setup.
    pub(super) legs: Vec<(Wavelength, f64)>,
    /// When each switch gave its reservation up.
    pub(super) freed: BTreeMap<usize, u64>,
    /// Each hop at which it was refused or pre-empted.
    pub(super) losses: BTreeMap<usize, &'static str>,
    answered: BTreeSet<usize>,
}

pub(super) struct Naive<'a> {
    network: &'a Network,
    scenario: &'a Scenario,
    draws: &'a Draws,
    now: u64,
    /// Time, kind, subject, hop and the hop of origin.
    pending: BTreeSet<(u64, Kind, usize, usize, usize)>,
    ports: Vec<Port>,
    banks: Vec<Port>,
    learners: Learners<'a>,
    queues: Vec<(Queue, Phase)>,
    /// For each flow, how much of the data that waits came at each instant.
    ages: Vec<BTreeMap<u64, u64>>,
    /// The flows that have had their first timer, which ends at a random turn.
    timed: BTreeSet<usize>,
    pub(super) bursts: Vec<Burst>,
    pub(super) acts: Vec<Act>,
    pub(super) reached: BTreeSet<&'static str>,
}

impl<'a> Naive<'a> {
    pub(super) fn run(network: &'a Network, draws: &'a Draws, until: u64) -> Self {
        let scenario = network.scenario();
        let port = |size| Port::new(scenario.scheme, scenario.timing(), size);
        let bank = |node| match network.converters(node) {
            Conversion::Bank(size) => port(size),
            _ => port(0),
        };
        let queue =
            Queue::new(scenario.shortest_burst, scenario.longest_burst.unwrap_or(Ticks(u64::MAX)));
        let data = draws.data.iter().enumerate();
        let mut naive = Naive {
            network,
            scenario,
            draws,
            now: 0,
            pending: data.map(|(index, data)| (data.0, Kind::Data, index, 0, 0)).collect(),
            ports: (0..network.fibres().len())
                .map(|fibre| port(network.wavelengths(fibre)))
                .collect(),
            banks: (0..network.topology().nodes().len()).map(bank).collect(),
            learners: Learners::new(network),
            queues: vec![(queue, Phase::new(scenario.dba_timeout)); network.flows().len()],
            ages: vec![BTreeMap::new(); network.flows().len()],
            timed: BTreeSet::new(),
            bursts: Vec::new(),
            acts: Vec::new(),
            reached: BTreeSet::new(),
        };
        while let Some((at, kind, id, hop, origin)) =
            naive.pending.pop_first().filter(|next| next.0 <= until)
        {
            naive.now = at;
            match kind {
                Kind::Release => naive.free(id, hop),
                Kind::Nack | Kind::MarkedNack | Kind::Ack => naive.feedback(kind, id, hop, origin),
                Kind::Setup => naive.setup(id, hop),
                Kind::Cancel => naive.cancel(id, hop),
                Kind::Timer => naive.expire(id),
                Kind::Data => naive.data(id),
            }
        }
        naive
    }

    fn data(&mut self, index: usize) {
        let (_, flow, length) = self.draws.data[index];
        *self.ages[flow].entry(self.now).or_default() += length;
        let full = self.queues[flow].0.packet(Ticks(length));
        let openings = Vec::from_iter(full.iter().map(|full| self.take_oldest(flow, full.0)));
        for (full, opened) in full.into_iter().zip(openings) {
            self.reached.insert("a full burst");
            self.launch(flow, opened, full.0);
        }
        if self.scenario.assembly.is_some() { self.start_timer(flow) } else { self.expire(flow) }
    }

    fn expire(&mut self, flow: usize) {
        if let Some(length) = self.queues[flow].0.expire() {
            let opened = self.take_oldest(flow, length.0);
            self.launch(flow, opened, length.0);
            self.start_timer(flow);
        } else {
            self.reached.insert("too short a burst");
        }
    }

    fn start_timer(&mut self, flow: usize) {
        let (scenario, (queue, phase)) = (self.scenario, &mut self.queues[flow]);
        let runs = self.pending.iter().any(|next| (next.1, next.2) == (Kind::Timer, flow));
        let Some(assembly) = scenario.assembly.filter(|_| queue.needs_timer() && !runs) else {
            return;
        };
        let mut period = scenario.assembly_period;
        if scenario.dba {
            let degrees = self.learners.degrees(flow, 0, self.now).unwrap();
            let favoured = (0..self.network.most_wavelengths())
                .any(|w| degrees.ratio(Wavelength(w)) > scenario.dba_favoured);
            let learning = phase.is_learning(Ticks(self.now), degrees.is_blank(), favoured);
            self.reached.insert(if learning { "a learning phase" } else { "a stable phase" });
            period = if learning { scenario.dba_period } else { period };
        }
        let assembly = if self.timed.insert(flow) { Assembly::RoundRobin } else { assembly };
        let due = assembly.deadline(Ticks(self.now), period, self.draws.turns[&flow]);
        self.pending.insert((due.0, Kind::Timer, flow, 0, 0));
    }

    /// Returns when the first of that data came.
    fn take_oldest(&mut self, flow: usize, length: u64) -> u64 {
        let (came, amount) = self.ages[flow].pop_first().unwrap();
        if amount > length {
            self.ages[flow].insert(came, amount - length);
        } else if amount < length {
            self.take_oldest(flow, length - amount);
        }
        came
    }

    /// The delay of a burst, if it was delivered.
    pub(super) fn end_to_end(&self, id: usize) -> Option<u64> {
        let burst = &self.bursts[id];
        let last_bit = self.first_bit(id, burst.route.len()) + burst.length;
        burst.losses.is_empty().then(|| last_bit - burst.opened)
    }

    fn launch(&mut self, flow: usize, opened: u64, length: u64) {
        let id = self.bursts.len();
        let class = self.draws.classes.get(&(id as u64)).copied().unwrap_or(0);
        let route = self.network.route(&self.network.flows()[flow]).collect();
        self.bursts.push(Burst {
            flow,
            class,
            born: self.now,
            opened,
            length,
            route,
            ..Burst::default()
        });
        self.setup(id, 0);
    }

    fn delay(&self, id: usize, hop: usize) -> u64 {
        self.network.fibres()[self.bursts[id].route[hop]].delay.0
    }

    pub(super) fn first_bit(&self, id: usize, hop: usize) -> u64 {
        let burst = &self.bursts[id];
        let flight: u64 = (0..hop).map(|hop| self.delay(id, hop)).sum();
        burst.born + self.network.flows()[burst.flow].offset.0 + flight
    }

    fn request(&self, id: usize, hop: usize, at: u64) -> Setup {
        let length = Some(Ticks(self.bursts[id].length))
            .filter(|_| self.scenario.release == Release::Estimated);
        Setup::new(BurstId(id as u64), Ticks(at), Ticks(self.first_bit(id, hop) - at), length)
    }

    fn setup(&mut self, id: usize, hop: usize) {
        let (flow, deflected) = (self.bursts[id].flow, self.bursts[id].deflected);
        let mut answer = self.offer(id, hop, self.bursts[id].route[hop], deflected);
        for detour in self.network.deflections(flow, hop) {
            if !deflected
                && answer.is_err_and(|cause| cause != "late")
                && let Ok(wavelength) = self.offer(id, hop, detour[0] as usize, true)
            {
                self.reached.insert(if hop == 0 {
                    "deflected at the ingress"
                } else {
                    "deflected later"
                });
                self.bursts[id].route.splice(hop.., detour.iter().map(|&fibre| fibre as usize));
                (answer, self.bursts[id].deflected) = (Ok(wavelength), true);
            }
        }
        match answer {
            Ok(wavelength) => self.accept(id, hop, wavelength),
            Err(cause) => {
                self.bursts[id].losses.insert(hop, cause);
                let learns = self.learners.degrees(flow, hop, self.now).is_some();
                self.start_nack(id, hop, if learns { Kind::MarkedNack } else { Kind::Nack });
            }
        }
    }

    fn accept(&mut self, id: usize, hop: usize, wavelength: Wavelength) {
        let (scenario, burst) = (self.scenario, &mut self.bursts[id]);
        let own = self
            .learners
            .degrees(burst.flow, hop, self.now)
            .map(|degrees| degrees.ratio(wavelength));
        burst.legs.push((wavelength, own.or(burst.legs.last().map(|leg| leg.1)).unwrap_or(0.0)));
        let (last_bit, delay) =
            (self.first_bit(id, hop) + self.bursts[id].length, self.delay(id, hop));
        if scenario.release == Release::Explicit {
            self.pending.insert((last_bit, Kind::Release, id, hop, hop));
        }
        let there = self.now + scenario.t_setup.0 + delay;
        let answered = there + scenario.t_setup.0 + delay;
        let message = if hop + 1 < self.bursts[id].route.len() {
            (there, Kind::Setup, id, hop + 1, hop)
        } else if self.request(id, hop + 1, there).claim(scenario.timing()).unwrap().is_none() {
            self.bursts[id].losses.insert(hop, "late");
            (answered, Kind::Nack, id, hop, hop + 1)
        } else if scenario.preempt.is_some()
            || self.learners.degrees(self.bursts[id].flow, 0, self.now).is_some()
        {
            (last_bit + 2 * delay, Kind::Ack, id, hop, hop + 1)
        } else {
            (answered, Kind::Ack, id, hop, hop + 1)
        };
        self.pending.insert(message);
    }

    fn offer(&mut self, id: usize, hop: usize, fibre: usize, deflected: bool) -> Answer {
        let (setup, wavelengths) =
            (self.request(id, hop, self.now), self.network.wavelengths(fibre));
        let free = self.ports[fibre].admissible(&setup).unwrap();
        let threshold =
            self.scenario.deflection_threshold.filter(|_| deflected).unwrap_or(u32::MAX);
        let answer = if setup.claim(self.scenario.timing()).unwrap().is_none() {
            Err("late")
        } else if !takes_deflected(&self.ports[fibre], wavelengths, &setup, threshold).unwrap() {
            Err(if free.is_empty() { "no-wavelength" } else { "withheld" })
        } else {
            let taken = self.book(&setup, hop, fibre, &free, deflected);
            taken.ok_or(if free.is_empty() { "no-wavelength" } else { "no-converter" })
        };
        self.reached.insert(answer.err().unwrap_or("accepted"));
        self.acts.push(Act::Decided { fibre, flow: self.bursts[id].flow, setup, answer });
        answer
    }

    fn book(
        &mut self,
        setup: &Setup,
        hop: usize,
        fibre: usize,
        free: &[Wavelength],
        deflected: bool,
    ) -> Option<Wavelength> {
        let (id, scenario, node) =
            (setup.id.0 as usize, self.scenario, self.network.fibres()[fibre].from);
        let (flow, pick) = (self.bursts[id].flow, scenario.resolved_pick());
        let draw = self.draws.picks.get(&(setup.id.0, fibre)).copied().unwrap_or(0);
        let incoming = self.bursts[id].legs.last().map(|leg| leg.0);
        let learns = self.learners.degrees(flow, hop, self.now).is_some();
        if scenario.assign.is_some() && (hop == 0 || learns) {
            let chosen = self.learners.choose(flow, hop, self.now, free, draw)?;
            assert!(self.ports[fibre].book(setup, chosen).unwrap());
            return Some(chosen);
        }
        let converts = self.network.converts(node);
        if let Some(incoming) = incoming.filter(|_| !converts && !deflected) {
            self.preempt(setup, hop, fibre, incoming);
        }
        let port = &mut self.ports[fibre];
        match incoming {
            Some(incoming) if self.network.converters(node) != Conversion::Full => {
                convert(port, &mut self.banks[node], setup, incoming, pick, draw).unwrap()
            }
            Some(incoming) if scenario.assign.is_some() && port.book(setup, incoming).unwrap() => {
                Some(incoming)
            }
            _ => port.setup(setup, pick, draw).unwrap(),
        }
    }

    fn merit(&self, id: usize, hop: usize) -> f64 {
        let (burst, classes) = (&self.bursts[id], &self.scenario.classes);
        let rank = |class: usize| (classes.len() - class) as f64;
        // Merits can tie exactly, and rounding then decides. So sums go flow by flow, as the simulator's do.
        let over_transits = |amount: fn(u32) -> u32| -> f64 {
            let of_flow = |links: u32| f64::from((1..links).map(amount).sum::<u32>());
            self.network.flows().iter().map(|flow| flow.share * of_flow(flow.links)).sum()
        };
        let measure = |&metric: &Metric| match metric {
            Metric::Hops => (metric, hop as f64, over_transits(|hop| hop) / over_transits(|_| 1)),
            Metric::Size => (metric, burst.length as f64, self.scenario.mean_burst.0 as f64),
            Metric::Priority => {
                let usual =
                    (0..classes.len()).rev().map(|class| rank(class) * classes[class].share);
                (metric, rank(burst.class), usual.sum())
            }
            _ => (
                metric,
                hop.checked_sub(1).map_or(burst.legs[0].1, |before| burst.legs[before].1),
                1.0,
            ),
        };
        merit(&self.scenario.preempt.iter().flatten().map(measure).collect::<Vec<_>>())
    }

    fn preempt(&mut self, setup: &Setup, hop: usize, fibre: usize, on: Wavelength) {
        let Some(scenario) = self.scenario.preempt.as_ref().and(Some(self.scenario)) else {
            return;
        };
        let hop_of = |bursts: &[Burst], id: BurstId| {
            bursts[id.0 as usize].route.iter().position(|&f| f == fibre).unwrap()
        };
        let booked = self.ports[fibre].booked(on).iter();
        let booked: Vec<_> = booked
            .map(|&(id, held)| (id, held, self.merit(id.0 as usize, hop_of(&self.bursts, id))))
            .collect();
        let (claim, ours) = (
            setup.claim(scenario.timing()).unwrap().unwrap(),
            self.merit(setup.id.0 as usize, hop),
        );
        let found = victims(
            scenario.scheme,
            &claim,
            ours,
            &booked,
            scenario.preempt_margin,
            scenario.preempt_passing,
        );
        let mut found = found.unwrap_or_default();
        found.sort();
        self.reached.extend((found.len() > 1).then_some("several victims"));
        for victim in found {
            let (id, hop) = (victim.0 as usize, hop_of(&self.bursts, victim));
            self.reached.insert(if self.bursts[id].losses.is_empty() {
                "pre-empted"
            } else {
                "lost twice"
            });
            self.bursts[id].losses.entry(hop).or_insert("pre-empted");
            self.start_nack(id, hop, Kind::Nack);
            self.cancel(id, hop);
        }
    }

    fn start_nack(&mut self, id: usize, hop: usize, kind: Kind) {
        if !self.bursts[id].answered.insert(hop) {
            return;
        }
        if hop == 0 {
            return self.resend(id);
        }
        let there = self.now + self.scenario.t_setup.0 + self.delay(id, hop - 1);
        self.pending.insert((there, kind, id, hop - 1, hop));
    }

    fn resend(&mut self, id: usize) {
        let Burst { flow, opened, length, .. } = self.bursts[id];
        if self.scenario.resend {
            self.reached.insert("resent");
            *self.ages[flow].entry(opened).or_default() += length;
            self.queues[flow].0.resend(Ticks(length));
            self.start_timer(flow);
        }
    }

    fn feedback(&mut self, mut kind: Kind, id: usize, hop: usize, origin: usize) {
        // The egress acknowledges only light that came whole.
        if kind == Kind::Ack && self.light(id).last() != Some(&self.bursts[id].length) {
            return;
        }
        if !self.bursts[id].answered.insert(hop) {
            self.reached.insert("a second NACK");
            return;
        }
        if kind != Kind::Ack && self.scenario.rejects {
            self.free(id, hop);
        }
        let (flow, legs) = (self.bursts[id].flow, &self.bursts[id].legs);
        let (used, converted) =
            (legs[hop].0, legs.iter().take(origin).any(|leg| leg.0 != legs[0].0));
        if self.scenario.assign == Some(Assign::Lwa) || hop == 0 && !converted {
            let fate = if kind == Kind::Ack { Fate::Delivered } else { Fate::DroppedAfter(origin) };
            let heard = [Feedback::Nack, Feedback::MarkedNack, Feedback::Ack][kind as usize - 1];
            self.learners.tell_source(flow, used, fate);
            let degrees = self.learners.degrees(flow, hop, self.now);
            if degrees.is_some_and(|degrees| degrees.learn(used, heard) == Feedback::MarkedNack) {
                self.reached.extend((kind == Kind::MarkedNack).then_some("a marked NACK"));
                kind = Kind::MarkedNack;
            }
        }
        match hop {
            0 if kind == Kind::Ack => {}
            0 => self.resend(id),
            _ => drop(self.pending.insert((
                self.now + self.delay(id, hop - 1),
                kind,
                id,
                hop - 1,
                origin,
            ))),
        }
    }

    fn cancel(&mut self, id: usize, hop: usize) {
        if self.pending.remove(&(self.now, Kind::Setup, id, hop, hop.saturating_sub(1))) {
            self.reached.insert("a setup annulled");
        }
        if hop < self.bursts[id].legs.len() {
            self.reached
                .extend((!self.bursts[id].losses.contains_key(&hop)).then_some("cancelled"));
            self.free(id, hop);
            let there = self.now + self.scenario.t_setup.0 + self.delay(id, hop);
            self.pending.insert((there, Kind::Cancel, id, hop + 1, 0));
        }
    }

    fn free(&mut self, id: usize, hop: usize) {
        let (burst, label, at) = (&mut self.bursts[id], BurstId(id as u64), Ticks(self.now));
        let (fibre, port) = (burst.route[hop], &mut self.ports[burst.route[hop]]);
        if port
            .booked(burst.legs[hop].0)
            .iter()
            .any(|(other, held)| *other == label && held.is_live(at))
        {
            burst.freed.insert(hop, at.0);
            self.acts.push(Act::Freed { fibre, id: label.0, at: at.0 });
        }
        port.release(label, at);
        self.banks[self.network.fibres()[fibre].from].release(label, at);
    }

    /// The ticks of a burst that each link of its route carries.
    pub(super) fn light(&self, id: usize) -> Vec<u64> {
        let burst = &self.bursts[id];
        let through = |hop: usize| match burst.freed.get(&hop) {
            _ if hop >= burst.legs.len() => 0,
            Some(at) => at.saturating_sub(self.first_bit(id, hop)).min(burst.length),
            None => burst.length,
        };
        (0..burst.route.len()).map(|hop| (0..=hop).map(through).min().unwrap()).collect()
    }
}
