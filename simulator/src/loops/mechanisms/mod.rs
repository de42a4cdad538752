//! The loop for switches that do more than reserve.
//!
//! It follows each burst with a record of its own and sends every message hop by hop, in strict
//! order of time.

mod assembly;
mod classes;
mod message;
mod signalling;
mod switch;

use super::Round;
use super::bursts::Bursts;
use super::counts::Counts;
use super::switches::{self, Terms};
use crate::Error;
use crate::calendar::Calendar;
use crate::plan::Quota;
use crate::policies::assembly::Assemblers;
use crate::policies::assign::Assigner;
use crate::policies::{Policies, qos};
use crate::scheduler::Schedulers;
use crate::source::Source;
use crate::step::Observer;
use burstcheck_engine::{Converters, Port};
use burstcheck_network::{Network, Scenario};
use message::{Kind, Message};

pub(crate) struct Replication<'a, 'b> {
    round: &'a Round<'a>,
    network: &'a Network,
    scenario: &'a Scenario,
    policies: &'a Policies,
    observer: Option<&'a mut Observer<'b>>,
    quota: Quota,
    terms: Terms,
    is_port: bool,
    /// Whether sources hear of each burst's fate.
    feedback: bool,
    /// Whether a reservation can be taken away, so that a burst's fate is open until its last bit.
    preempts: bool,
    calendar: Calendar<Message>,
    source: Source<'a>,
    assemblers: Assemblers,
    assigner: Assigner,
    ports: Vec<Port>,
    /// Under a per-hop QoS scheme, these stand in for `ports`.
    qos: Option<qos::Ports<'a>>,
    /// So do a user's own.
    schedulers: Option<Schedulers<'a>>,
    /// One bank for each node, or none at all under full conversion.
    banks: Vec<Converters>,
    bursts: Bursts<'a>,
    counts: Counts,
}

impl<'a, 'b> Replication<'a, 'b> {
    pub(crate) fn new(
        round: &'a Round,
        policies: &'a Policies,
        index: u32,
        observer: Option<&'a mut Observer<'b>>,
    ) -> Result<Self, Error> {
        let Round { network, plan, .. } = *round;
        let scenario = network.scenario();
        let quota = plan.quota(index);
        let layout = policies.layout.as_ref();
        Ok(Replication {
            round,
            network,
            scenario,
            policies,
            observer,
            quota,
            terms: Terms::new(round, quota.seed),
            is_port: network.is_port(),
            feedback: scenario.learns() || scenario.resend,
            preempts: policies.preemption.is_some()
                || layout.is_some_and(|layout| layout.preempts()),
            calendar: Calendar::new(plan.single_calendar(network)),
            source: Source::new(network, &round.law, &policies.choices, quota),
            assemblers: Assemblers::new(network),
            assigner: policies.assigner.clone(),
            ports: switches::ports(network)?,
            qos: layout.map(|layout| qos::Ports::new(network, layout, quota.seed)).transpose()?,
            schedulers: round.own_schedulers(),
            banks: switches::banks(network)?,
            bursts: Bursts::default(),
            counts: Counts::new(network, plan, index, &policies.most_links),
        })
    }

    /// Traffic keeps arriving until the last counted burst is over, so that it meets a full network.
    pub(crate) fn run(mut self) -> Result<Counts, Error> {
        let mut meter = self.round.progress.meter(self.quota.planned());
        let finite = self.network.recorded().is_some();
        let mut room = Vec::new();
        while let Some(last_tick) = self.calendar.open(self.source.next_at()) {
            for messages in self.calendar.take(0, &mut room).chunks(64) {
                // Records are long out of the cache, and a loop this short waits for many at once.
                let fetched = messages.iter().map(|one| self.bursts.fetch(one.subject(), one.hop));
                std::hint::black_box(fetched.fold(0, u64::wrapping_add));
                for message in messages {
                    self.catch_up(message)?;
                    self.handle(message)?;
                }
            }
            self.catch_up(&Message::after(last_tick))?;
            self.retire(last_tick);
            meter.reach(self.bursts.made());
            if self.round.is_stopped() {
                self.counts.stop(self.bursts.made(), last_tick);
            }
            let all_made = !finite && self.quota.is_spent(self.bursts.made(), last_tick);
            if (all_made || self.counts.stopped.is_some()) && self.counts.undecided == 0 {
                break;
            }
        }
        if finite {
            self.retire(u64::MAX);
        }
        meter.finish();
        self.schedulers.map_or(Ok(()), Schedulers::finish)?;
        self.counts.simulated = self.bursts.made();
        self.counts.qos = self.qos.map(qos::Ports::seen).unwrap_or_default();
        Ok(self.counts)
    }

    /// Handles whatever was sent within the open window, or arrives, before `next`. New traffic
    /// comes last in its instant.
    #[inline(always)]
    fn catch_up(&mut self, next: &Message) -> Result<(), Error> {
        loop {
            let arrival = self.source.next_at().map(Message::after).filter(|mark| mark <= next);
            match self.calendar.pop_before(arrival.as_ref().unwrap_or(next)) {
                Some(message) => self.handle(&message)?,
                None if arrival.is_some() => self.arrive()?,
                None => return Ok(()),
            }
        }
    }

    fn handle(&mut self, message: &Message) -> Result<(), Error> {
        if message.kind() != Kind::Timer {
            self.bursts[message.subject()].in_flight -= 1;
        }
        match message.kind() {
            Kind::Setup if self.bursts[message.subject()].annulled => Ok(()),
            Kind::Setup => self.setup(message.subject(), message.hop, message.at, None),
            Kind::Release => self.free(message.subject(), message.hop, message.at),
            Kind::Nack | Kind::MarkedNack => self.nack(message),
            Kind::Ack => {
                self.ack(message);
                Ok(())
            }
            Kind::Cancel => self.cancel(message),
            Kind::Timer => self.timer(message.subject() as usize, message.at),
        }
    }

    /// Counts the oldest bursts, as far as nothing more can happen to them.
    fn retire(&mut self, now: u64) {
        while let Some(id) = self.bursts.retire(now) {
            self.counts.add(&self.bursts, id, self.network);
        }
    }
}
