//! One replication: the network's state, and the loop that takes its events in order.

mod attempts;
mod breaches;
mod bursts;
mod cross_connects;
mod flood;
mod host;
mod light;
mod messages;
mod own;
mod prefetch;
mod reservations;
mod service;
mod tracing;

pub(crate) use messages::LONGEST_QUEUE;

use crate::burst::{Burst, Letter};
use crate::event::{Event, Kind, NEVER, Phase};
use crate::findings::Findings;
use crate::plan::Plan;
use crate::pool::{NOBODY, Pool};
use crate::port::{Port, overflow};
use crate::station::{At, Station};
use crate::timeline::Timeline;
use crate::watcher::Cleared;
use burstcheck_network::{Conversion, Network};
use burstcheck_simulator::Error;
use burstcheck_simulator::guest::{Arrival, Calendar, Replication, Shape};
use burstcheck_spec::Side;
use burstcheck_spec::arithmetic::Overflow;
use burstcheck_spec::rules::Pick;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;
use smallvec::SmallVec;
use std::collections::HashMap;

/// The bursts that are opened in one window of the calendar, and the events whose memory is read
/// together. They affect speed, and never a result.
const BURSTS_A_WINDOW: f64 = 64.0;
const READ_AHEAD: usize = 64;

/// One wavelength of one fibre.
#[derive(Clone, Default)]
struct Channel {
    /// The stations at its far end that expect light from it, and those at its near end that have
    /// reserved it.
    inputs: SmallVec<[u32; 4]>,
    outputs: SmallVec<[u32; 4]>,
    /// The rays at its far end. One whose time is over is a free place.
    arriving: SmallVec<[Arriving; 1]>,
}

#[derive(Clone, Copy)]
struct Arriving {
    until: u64,
    slot: u32,
    ray: u32,
}

pub(crate) struct World<'a, 'r> {
    plan: &'a Plan<'a>,
    network: &'a Network,
    /// The traffic and the counts. A rehearsal has neither, and no faults.
    replication: Option<&'a mut Replication<'r>>,
    now: u64,
    /// A mark for the opening of the next burst, which comes last in the signalling of its instant.
    opening: Event,
    calendar: Calendar<Event>,
    bursts: Pool<Burst>,
    stations: Pool<Station>,
    letters: Pool<Letter>,
    channels: Vec<Channel>,
    /// One for each fibre, and one for each node that has a bank of converters.
    ports: Vec<Port>,
    banks: Vec<Option<Port>>,
    processors: Vec<messages::Processor>,
    /// Under jitter: when the last message arrives on each link from each side, and how many there
    /// have been.
    last_arrivals: Vec<[u64; 2]>,
    jittered: u64,
    random: Xoshiro256PlusPlus,
    cleared: Cleared,
    /// By slot.
    suspects: HashMap<u32, flood::Suspect>,
    failure: Option<Error>,
    pub(crate) findings: Findings,
    pub(crate) timeline: Timeline,
}

impl<'a, 'r> World<'a, 'r> {
    pub(crate) fn new(
        plan: &'a Plan<'a>,
        replication: Option<&'a mut Replication<'r>>,
    ) -> Result<Self, Error> {
        let network = plan.network;
        let fibres = network.fibres().len();
        let nodes = network.topology().nodes().len();
        let pick = network.scenario().resolved_pick();
        let port = |fibre| Port::new(plan.design, network.wavelengths(fibre), pick);
        let bank = |node| match network.converters(node) {
            Conversion::Bank(count @ 1..) => {
                Port::new(plan.design, count, Pick::FirstFit).map(Some)
            }
            _ => Ok(None),
        };
        let gap = replication.as_ref().map_or(plan.mean_length as f64, |run| run.mean_gap());
        let longest = network.fibres().iter().map(|fibre| fibre.delay.0).max().unwrap_or(0);
        let shape = Shape {
            shift: ((BURSTS_A_WINDOW * gap).clamp(1.0, 1e17) as u64).ilog2(),
            lanes: 1,
            reach: longest.saturating_add(plan.mean_length.saturating_mul(8)),
        };
        let seed = replication.as_ref().map_or(0, |run| run.seed());
        Ok(World {
            plan,
            network,
            replication,
            now: 0,
            opening: Event::after(NEVER),
            calendar: Calendar::new(shape),
            bursts: Pool::default(),
            stations: Pool::default(),
            letters: Pool::default(),
            channels: vec![Channel::default(); plan.first_channels[fibres] as usize],
            ports: (0..fibres).map(port).collect::<Result<_, _>>()?,
            banks: (0..nodes).map(bank).collect::<Result<_, _>>()?,
            processors: vec![Default::default(); nodes],
            last_arrivals: vec![[0; 2]; fibres + 2 * nodes],
            jittered: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            cleared: Cleared::default(),
            suspects: HashMap::new(),
            failure: None,
            findings: Findings::new(plan.protocol),
            timeline: Timeline::default(),
        })
    }

    /// Runs until every counted burst is over, or every burst that is traced.
    pub(crate) fn run(&mut self) -> Result<(), Error> {
        let mut room = Vec::new();
        while let Some(last_tick) = self.calendar.open(self.next_opening()) {
            self.run_window(last_tick, &mut room)?;
            let goes_on = self.replication.as_mut().is_none_or(|run| run.goes_on(last_tick));
            if !goes_on || self.timeline.is_complete() {
                break;
            }
        }
        for station in self.stations.slots() {
            if let Station { at: At { slot: NOBODY, .. }, hold: Some(hold), .. } =
                self.stations[station]
            {
                self.count_leak(&hold);
            }
        }
        Ok(())
    }

    /// Sends one burst through the empty network. Returns how long after its opening its source
    /// first sends light, if it does.
    pub(crate) fn rehearse(&mut self, arrival: Arrival) -> Result<Option<u64>, Error> {
        let last_tick = self.calendar.open(Some(arrival.opened)).expect("something is to happen");
        let slot = self.open(arrival);
        self.run_window(last_tick, &mut Vec::new())?;
        self.run()?;
        let burst = &self.bursts[slot];
        Ok(burst.rays.first().map(|ray| ray.start - burst.leg(1).distance - arrival.opened))
    }

    fn run_window(&mut self, last_tick: u64, room: &mut Vec<Event>) -> Result<(), Error> {
        self.mark_opening();
        let events = self.calendar.take(0, room);
        for some in events.chunks(READ_AHEAD) {
            self.prefetch(some);
            for event in some {
                self.catch_up(event);
                self.handle(event);
            }
        }
        self.catch_up(&Event::after(last_tick));
        self.failure.take().map_or(Ok(()), Err)
    }

    #[inline(always)]
    fn next_opening(&self) -> Option<u64> {
        self.replication.as_ref()?.next_at()
    }

    #[inline(always)]
    fn mark_opening(&mut self) {
        self.opening = Event::after_signalling(self.next_opening().unwrap_or(NEVER));
    }

    /// Handles whatever was scheduled within the open window, or is opened, before `next`.
    #[inline(always)]
    fn catch_up(&mut self, next: &Event) {
        while self.failure.is_none() {
            let opens = self.opening < *next;
            match self.calendar.pop_before(if opens { &self.opening } else { next }) {
                Some(event) => self.handle(&event),
                None if opens => self.open_next(),
                None => return,
            }
        }
    }

    fn handle(&mut self, event: &Event) {
        let Event { slot, place, item, .. } = *event;
        self.now = event.at;
        match event.kind {
            Kind::FromUpstream(id) => self.deliver(At { slot, place }, Side::Upstream, id, item),
            Kind::FromDownstream(id) => {
                self.deliver(At { slot, place }, Side::Downstream, id, item)
            }
            Kind::Serve => return self.serve(item as usize),
            Kind::Start => return self.start_cross_connect(item),
            Kind::Wake => {
                let station = &self.stations[item];
                if station.wake_at != event.at || station.at != (At { slot, place }) {
                    return;
                }
                self.wake(item);
            }
            // Its burst is over, and the slot may be another's.
            _ if self.bursts[slot].arrival.number != event.number() => return,
            Kind::End => {
                self.bursts[slot].pending -= 1;
                self.end(slot);
            }
            Kind::Look => self.look(slot, item),
            Kind::Settle => {}
        }
        self.settle(slot);
    }

    #[inline(always)]
    fn schedule(&mut self, kind: Kind, when: u64, phase: Phase, at: At, item: u32) {
        let burst = &mut self.bursts[at.slot];
        burst.events = burst.events.wrapping_add(1);
        let event = Event::new(kind, when, phase, burst.arrival.number);
        let At { slot, place } = at;
        self.calendar.push(Event { order: burst.events, slot, place, item, ..event });
    }

    /// The node of the topology at which a place is. A source and a destination are at their switches'.
    #[inline(always)]
    fn node_at(&self, at: At) -> usize {
        let burst = &self.bursts[at.slot];
        let flow = &self.network.flows()[burst.arrival.flow];
        match burst.leg(at.place).fibre {
            NOBODY if at.place <= 1 => flow.source as usize,
            NOBODY => flow.destination as usize,
            fibre => self.network.fibres()[fibre as usize].to,
        }
    }

    /// Ends the run with the first error, once the open window is spent.
    #[cold]
    fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    fn fits<T>(&mut self, result: Result<T, Overflow>) -> Option<T> {
        result.map_err(|error| self.fail(overflow(error))).ok()
    }
}
