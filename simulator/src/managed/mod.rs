//! The general event loop, for switches that do more than reserve.
//!
//! It follows each burst with a record of its own and sends every message hop by hop, in strict
//! order of time. Scenarios with no mechanism take the faster loop in `replication` instead.
//!
//! | File | Job |
//! |---|---|
//! | `source`, `assembly` | Make bursts |
//! | `switch` | Decides one setup at one port |
//! | `assign`, `pwa`, `lwa`, `interference`, `preempt`, `qos` | The policies |
//! | `signalling` | Moves setups, feedback and cancellations along the route |
//! | `bursts`, `counts`, `light` | Keep each burst until nothing more can happen to it, then count it once |

mod assembly;
mod assign;
mod bursts;
mod counts;
mod interference;
mod light;
mod lwa;
mod message;
mod preempt;
mod pwa;
mod qos;
mod signalling;
mod source;
mod switch;

pub(crate) use assembly::typical_length;
pub(crate) use counts::{Details, Volume};
pub(crate) use qos::{Express, Seen};

use crate::calendar::Calendar;
use crate::event::Terms;
use crate::plan::{Plan, Quota};
use crate::replication::Observer;
use crate::traffic::Law;
use crate::{Error, Progress, switches};
use assembly::Assemblers;
use assign::Assigner;
use burstcheck_engine::{Converters, Pick, Port};
use burstcheck_network::{Network, Release, Scenario};
use bursts::Bursts;
use counts::Counts;
use message::{Kind, Message};
use preempt::Preemption;
use qos::Layout;
use source::{Choices, Source};

/// Whether a scenario needs this loop.
pub(crate) fn is_needed(scenario: &Scenario) -> bool {
    !scenario.mechanisms().is_empty() || scenario.duration.or(scenario.interval).is_some()
}

/// What the replications of a run share.
pub(crate) struct Shared {
    assigner: Assigner,
    choices: Choices,
    preemption: Option<Preemption>,
    layout: Option<std::sync::Arc<Layout>>,
    express: Option<qos::Routes>,
    /// The most links that a burst of each flow can cross.
    most_links: Vec<u32>,
}

impl Shared {
    pub(crate) fn new(network: &Network) -> Result<Shared, Error> {
        assembly::check(network)?;
        Ok(Shared {
            assigner: Assigner::new(network)?,
            choices: Choices::new(network),
            preemption: Preemption::new(network),
            layout: Layout::new(network)?.map(Into::into),
            express: qos::Routes::new(network),
            most_links: (0..network.flows().len()).map(|flow| network.most_links(flow)).collect(),
        })
    }
}

/// One replication.
pub(crate) struct Run<'a, 'b> {
    network: &'a Network,
    scenario: &'a Scenario,
    shared: &'a Shared,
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
    /// One bank for each node, or none at all under full conversion.
    banks: Vec<Converters>,
    bursts: Bursts<'a>,
    counts: Counts,
}

impl<'a, 'b> Run<'a, 'b> {
    pub(crate) fn new(
        network: &'a Network,
        shared: &'a Shared,
        law: &'a Law,
        plan: &Plan,
        index: u32,
        observer: Option<&'a mut Observer<'b>>,
    ) -> Result<Self, Error> {
        let (scenario, quota) = (network.scenario(), plan.quota(index));
        let draws = scenario.assign.is_some() || scenario.resolved_pick() == Pick::Random;
        let layout = shared.layout.as_ref();
        Ok(Run {
            network,
            scenario,
            shared,
            observer,
            quota,
            terms: Terms {
                explicit: scenario.release == Release::Explicit,
                draws: draws.then_some(quota.seed),
            },
            is_port: network.is_port(),
            feedback: scenario.learns() || scenario.resend,
            preempts: shared.preemption.is_some() || layout.is_some_and(|layout| layout.preempts()),
            calendar: Calendar::new(plan.single_calendar(network)),
            source: Source::new(network, law, &shared.choices, quota),
            assemblers: Assemblers::new(network),
            assigner: shared.assigner.clone(),
            ports: switches::ports(network)?,
            qos: layout.map(|layout| qos::Ports::new(network, layout, quota.seed)).transpose()?,
            banks: switches::banks(network)?,
            bursts: Bursts::default(),
            counts: Counts::new(network, plan, index, &shared.most_links),
        })
    }

    /// Traffic keeps arriving until the last counted burst is over, so that it meets a full network.
    pub(crate) fn run(mut self, progress: &Progress) -> Result<Counts, Error> {
        let (planned, mut told) = (self.quota.warm_up + self.quota.counted, 0);
        let (finite, mut room) = (self.network.recorded().is_some(), Vec::new());
        while let Some(last_tick) = self.calendar.open(self.source.next_at()) {
            for message in self.calendar.take(0, &mut room) {
                self.catch_up(message)?;
                self.handle(message)?;
            }
            self.catch_up(&Message::after(last_tick))?;
            self.retire(last_tick);
            let made = self.bursts.made().min(planned);
            if made - told >= 1 << 16 {
                progress.advance(made - std::mem::replace(&mut told, made));
            }
            let all_made = self.quota.is_spent(self.bursts.made(), last_tick);
            if !finite && all_made && self.counts.undecided == 0 {
                break;
            }
        }
        if finite {
            self.retire(u64::MAX);
        }
        progress.advance(planned - told);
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
