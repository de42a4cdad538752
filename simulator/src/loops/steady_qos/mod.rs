//! The loop for per-hop QoS under steady traffic. It counts what `mechanisms` does, but faster.
//!
//! Messages carry all that a port needs, so each port decides a whole window at a time, and a
//! burst's record is read only if it is lost. Delivered bursts are counted in bulk.

mod fates;
mod routes;

pub(crate) use routes::Routes;

use super::Round;
use super::counts::Counts;
use super::switches::Terms;
use crate::calendar::Calendar;
use crate::list::Entry;
use crate::plan::Quota;
use crate::policies::Policies;
use crate::policies::qos::Ports;
use crate::source::Source;
use crate::traffic::Burst;
use crate::{Cause, Error};
use burstcheck_engine::qos::Outcome;
use burstcheck_engine::{BurstId, Setup, Ticks};
use burstcheck_network::Network;
use fates::{Fates, Record};
use routes::Start;

/// Within one instant, messages go in this order, and then in the order of their bursts. Only
/// the setups of new and of passing bursts have the bit of `SETUP`.
const NACK: u64 = 0 << 62;
const CANCEL: u64 = 1 << 62;
const SETUP: u64 = 2 << 62;
const NEW: u64 = 3 << 62;

/// A message on its way to the port of one leg of a route.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Message {
    at: u64,
    /// Its kind, and its burst's number.
    rank: u64,
    /// When the burst reaches that port.
    first_bit: u64,
    length: u64,
    leg: u32,
    fibre: u32,
    class: u8,
    batch: u8,
}

impl Message {
    fn id(&self) -> u64 {
        self.rank & !NEW
    }
}

impl Entry for Message {
    #[inline(always)]
    fn at(&self) -> u64 {
        self.at
    }

    #[inline(always)]
    fn lane(&self) -> usize {
        self.fibre as usize
    }

    #[inline(always)]
    fn precedes(&self, other: &Message) -> bool {
        (self.at, self.rank) < (other.at, other.rank)
    }
}

pub(crate) struct Replication<'a> {
    round: &'a Round<'a>,
    network: &'a Network,
    routes: &'a Routes,
    quota: Quota,
    terms: Terms,
    t_setup: u64,
    calendar: Calendar<Message>,
    source: Source<'a>,
    ports: Ports<'a>,
    fates: Fates<'a>,
    /// Each burst and leg whose cancellation came in the same instant of this window as its setup.
    annulled: Vec<(u64, u32)>,
    counts: Counts,
}

impl<'a> Replication<'a> {
    pub(crate) fn new(
        round: &'a Round,
        policies: &'a Policies,
        routes: &'a Routes,
        index: u32,
    ) -> Result<Self, Error> {
        let Round { network, plan, .. } = *round;
        let scenario = network.scenario();
        let quota = plan.quota(index);
        let layout = policies.layout.as_ref().expect("the scenario has a per-hop scheme");
        Ok(Replication {
            round,
            network,
            routes,
            quota,
            terms: Terms::new(round, quota.seed),
            t_setup: scenario.t_setup.0,
            calendar: Calendar::new(plan.calendar(network)),
            source: Source::new(network, &round.law, &policies.choices, quota),
            ports: Ports::new(network, layout, quota.seed)?,
            fates: Fates::new(network, routes),
            annulled: Vec::new(),
            counts: Counts::new(network, plan, index, &policies.most_links),
        })
    }

    /// Traffic keeps arriving until the last counted burst is over, so that it meets a full network.
    pub(crate) fn run(mut self) -> Result<Counts, Error> {
        let mut meter = self.round.progress.meter(self.quota.planned());
        let mut room = Vec::new();
        let mut awaited = self.quota.planned();
        while self.fates.retired() < awaited
            && let Some(last_tick) = self.calendar.open(self.source.next_at())
        {
            self.arrive(last_tick);
            for lane in 0..self.calendar.lanes() {
                let messages = self.calendar.take(lane, &mut room);
                match self.calendar.lanes() {
                    1 => self.one_by_one(messages)?,
                    _ => messages.chunks(64).try_for_each(|run| self.in_a_run(run))?,
                }
            }
            self.annulled.clear();
            self.fates.retire(last_tick, &mut self.counts);
            let made = self.fates.made();
            meter.reach(made);
            if self.round.is_stopped() && self.counts.stop(made, last_tick) {
                awaited = if made > self.quota.warm_up { made } else { 0 };
            }
        }
        meter.finish();
        self.fates.count_delivered(&mut self.counts);
        self.counts.simulated = self.fates.made();
        self.counts.qos = self.ports.seen();
        Ok(self.counts)
    }

    #[inline(never)]
    fn arrive(&mut self, last_tick: u64) {
        let Replication { calendar, source, fates, counts, routes, .. } = self;
        calendar.admit(std::iter::from_fn(|| {
            source.next_at().filter(|&at| at <= last_tick)?;
            let Burst { at, flow, length, .. } = source.take()?;
            let Start { offset, delay, leg, fibre, .. } = routes.starts[flow];
            let id = fates.made();
            let class = source.class_of(id);
            let batch = counts.admit(id, at);
            let first_bit = at + offset;
            fates.add(Record::new(first_bit + length + delay, length, flow as u32, class, batch));
            Some(Message { at, rank: NEW | id, first_bit, length, leg, fibre, class, batch })
        }));
    }

    /// Up to 64 messages for one port, which nothing that it sends can precede. Whether a burst
    /// goes on cannot be predicted, so it sets a bit instead of branching.
    #[inline(never)]
    fn in_a_run(&mut self, messages: &[Message]) -> Result<(), Error> {
        let mut going_on = 0_u64;
        for (index, message) in messages.iter().enumerate() {
            if message.rank & SETUP == 0 {
                self.handle(message)?;
            } else {
                let further = self.routes.legs[message.leg as usize].next.is_some();
                going_on |= u64::from(self.setup(message)? & further) << index;
            }
        }
        while going_on != 0 {
            self.send_on(&messages[going_on.trailing_zeros() as usize], SETUP);
            going_on &= going_on - 1;
        }
        Ok(())
    }

    fn one_by_one(&mut self, messages: &[Message]) -> Result<(), Error> {
        for message in messages {
            while let Some(sooner) = self.calendar.pop_before(message) {
                self.handle(&sooner)?;
            }
            self.handle(message)?;
        }
        while let Some(message) = self.calendar.pop() {
            self.handle(&message)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn handle(&mut self, message: &Message) -> Result<(), Error> {
        let (id, at, fibre) = (message.id(), message.at, message.fibre as usize);
        match message.rank & NEW {
            NACK if self.fates.answer(id, self.routes.legs[message.leg as usize].hop) => {
                self.ports.ports[fibre].release(BurstId(id), Ticks(at))?;
                self.fates.cut(id, self.routes.legs[message.leg as usize].hop, lit(message));
                self.send_back(message, at);
            }
            // Where it finds nothing, the setup is yet to come, or the rest of the route is clear.
            CANCEL if self.ports.ports[fibre].release(BurstId(id), Ticks(at))? => {
                self.send_on(message, CANCEL);
            }
            CANCEL if self.is_beside_its_setup(message) => self.annulled.push((id, message.leg)),
            SETUP | NEW if self.setup(message)? => self.send_on(message, SETUP),
            _ => {}
        }
        Ok(())
    }

    fn is_beside_its_setup(&self, cancel: &Message) -> bool {
        let spent = u64::from(self.routes.legs[cancel.leg as usize].hop) * self.t_setup;
        let offset = || self.routes.starts[self.fates[cancel.id()].flow as usize].offset;
        cancel.at <= cancel.first_bit && cancel.first_bit - cancel.at + spent == offset()
    }

    /// Says whether the port took the burst.
    #[inline(always)]
    fn setup(&mut self, message: &Message) -> Result<bool, Error> {
        let Message { at, first_bit, length, leg, fibre, class, batch, .. } = *message;
        let (id, hop) = (message.id(), self.routes.legs[leg as usize].hop);
        if self.annulled.contains(&(id, leg)) {
            return Ok(false);
        }
        let setup = Setup::new(BurstId(id), Ticks(at), Ticks(first_bit - at), Some(Ticks(length)));
        let slot = leg as usize * self.ports.layout.classes + usize::from(class);
        let draw = self.terms.draw(id, fibre);
        let outcome = self.ports.decide(fibre, slot, hop.into(), &setup, draw, batch != 0)?;
        self.counts.attempt(batch, fibre, outcome == Outcome::Dropped);
        match outcome {
            Outcome::Scheduled(_) => {}
            Outcome::Preempts { victim, class, .. } => self.preempt(victim.0, class, fibre, at),
            Outcome::Dropped => {
                let cause = self.ports.blame(fibre, &setup)?;
                self.lose(message, 0, cause);
            }
        }
        Ok(outcome != Outcome::Dropped)
    }

    #[inline(never)]
    fn preempt(&mut self, id: u64, label: usize, fibre: u32, at: u64) {
        let Record { over, length, flow, class, batch, .. } = self.fates[id];
        let (leg, to_go) = self.routes.find(flow, fibre);
        let first_bit = over - length - to_go;
        let victim = Message { at, rank: id, first_bit, length, leg, fibre, class, batch };
        self.counts.blame_port(batch, fibre);
        self.ports.count_victim(fibre, label, batch != 0);
        self.lose(&victim, lit(&victim), Cause::Preempted);
        self.send_on(&victim, CANCEL);
    }

    #[inline(always)]
    fn lose(&mut self, burst: &Message, lit: u64, cause: Cause) {
        let (id, hop) = (burst.id(), self.routes.legs[burst.leg as usize].hop);
        self.fates.lose(id, hop, lit, cause);
        if self.fates.answer(id, hop) {
            self.send_back(burst, burst.at + self.t_setup);
        }
    }

    #[inline(always)]
    fn send_on(&mut self, message: &Message, kind: u64) {
        let here = self.routes.legs[message.leg as usize];
        if let Some(fibre) = here.next {
            self.calendar.push(Message {
                at: message.at + self.t_setup + here.delay,
                rank: kind | message.id(),
                first_bit: message.first_bit + here.delay,
                leg: message.leg + 1,
                fibre,
                ..*message
            });
        }
    }

    /// Sends a NACK to the switch before, if it can come in time to free anything.
    #[inline(always)]
    fn send_back(&mut self, message: &Message, sent: u64) {
        if self.routes.legs[message.leg as usize].hop > 0 && self.network.scenario().rejects {
            let (leg, before) = (message.leg - 1, self.routes.legs[message.leg as usize - 1]);
            let (at, first_bit) = (sent + before.delay, message.first_bit - before.delay);
            if at < first_bit + message.length {
                let (rank, fibre) = (NACK | message.id(), before.fibre);
                self.calendar.push(Message { at, rank, first_bit, leg, fibre, ..*message });
            }
        }
    }
}

/// How much of the burst has passed the port when the message comes.
fn lit(message: &Message) -> u64 {
    message.at.saturating_sub(message.first_bit)
}
