//! Lends the plan, the traffic and the counts to a loop of another crate.
//!
//! The loop that runs a protocol's rows needs the specification's interpreter, which this crate must
//! not use. So it is a guest: it is given bursts, and says how each has ended.

#![allow(missing_docs)]

use super::counts::{Counts, Fate};
use super::switches::Terms;
use crate::pool::in_parallel;
use crate::progress::Meter;
use crate::signalling::Overhead;
use crate::source::{Choices, Source};
use crate::step::Observer;
use crate::totals::Totals;
use crate::traffic::mix;
use crate::{Cause, Decision, Error, Step};
use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};
use burstcheck_network::Network;
use std::ops::Range;
use std::sync::Mutex;

pub use crate::calendar::{Calendar, Shape};
pub use crate::list::Entry;
pub use crate::signalling::Conclusion;

/// Keeps the guest's draws apart from the traffic's.
const FAULTS: u64 = u64::MAX - 16;
/// Traffic goes on after the last counted burst for at least this many bursts and crossings. A burst
/// that outlasts both waits for a long timer, and ends in an empty network.
const COOL_DOWN_BURSTS: u64 = 1_000_000;
const COOL_DOWN_CROSSINGS: u64 = 8;

pub trait Guest: Sync {
    /// How long after a burst is opened its source starts the light, on the longest route.
    fn lead(&self, network: &Network) -> Result<u64, Error>;

    fn run(&self, round: &Round) -> Result<Conclusion, Error>;
}

/// The replications of one plan.
pub struct Round<'a, 'b> {
    round: &'a super::Round<'a>,
    choices: Choices,
    observer: &'a Mutex<Option<Box<Observer<'b>>>>,
    totals: &'a Mutex<Totals>,
}

pub struct Replication<'a> {
    round: &'a super::Round<'a>,
    network: &'a Network,
    source: Source<'a>,
    terms: Terms,
    seed: u64,
    counts: Counts,
    overheads: Vec<Overhead>,
    meter: Option<Meter<'a>>,
    observer: Option<&'a mut Observer<'a>>,
    /// When the next burst is opened.
    next_at: Option<u64>,
    /// When every burst that counts had been opened.
    spent_at: Option<u64>,
}

/// A burst as its source is given it.
#[derive(Clone, Copy, Default)]
pub struct Arrival {
    pub number: u64,
    pub opened: u64,
    pub flow: usize,
    pub offset: u64,
    pub length: u64,
    pub class: u8,
    /// The batch that counts it, or 0 if none does.
    pub batch: u8,
}

/// What the port of a fibre is asked.
pub struct Request {
    pub fibre: u32,
    pub setup: Setup,
    pub incoming: Option<Wavelength>,
    pub draw: u64,
}

pub struct Ending {
    /// When its last bit arrived, or else the hop at which it is lost, from 0, and why.
    pub fate: Result<u64, (u32, Cause)>,
    /// The ticks of its light on fibres, and those for which it held their wavelengths.
    pub carried: u64,
    pub held: u64,
    pub messages: u32,
    pub retries: u32,
}

impl<'a, 'b> Round<'a, 'b> {
    pub(crate) fn new(
        round: &'a super::Round<'a>,
        observer: &'a Mutex<Option<Box<Observer<'b>>>>,
        totals: &'a Mutex<Totals>,
    ) -> Self {
        Round { round, choices: Choices::new(round.network), observer, totals }
    }

    pub fn network(&self) -> &'a Network {
        self.round.network
    }

    /// Runs and counts the replications, and gives each one's index with what `run` made of it.
    pub fn each<T: Send>(
        &self,
        run: impl Fn(&mut Replication) -> Result<T, Error> + Sync,
    ) -> Result<Vec<(u32, T)>, Error> {
        let indices = Vec::from_iter(0..self.round.plan.method.replications);
        let results = in_parallel(&indices, self.network().scenario().threads, |&index, _| {
            if self.round.is_stopped() {
                return Ok(None);
            }
            let mut observer =
                (index == 0).then(|| self.observer.lock().expect("no thread panics"));
            let mut replication = self.again(index);
            let planned = self.round.plan.quota(index).planned();
            replication.meter = Some(self.round.progress.meter(planned));
            if let Some(observer) = observer.as_mut().and_then(|own| own.as_deref_mut()) {
                replication.observer = Some(observer);
            }
            let result = run(&mut replication)?;
            replication.add_to(&mut self.totals.lock().expect("no thread panics"));
            Ok::<_, Error>(Some((index, result)))
        })?;
        Ok(results.into_iter().flatten().collect())
    }

    /// A replication from its start, whose counts go nowhere.
    pub fn again(&self, index: u32) -> Replication<'_> {
        let super::Round { network, plan, law, .. } = self.round;
        let quota = plan.quota(index);
        let most_links = network.flows().iter().map(|flow| flow.links).max();
        let mut replication = Replication {
            round: self.round,
            network,
            source: Source::new(network, law, &self.choices, quota),
            terms: Terms::new(self.round, quota.seed),
            seed: mix(quota.seed, FAULTS),
            counts: Counts::new(network, plan, index, most_links.as_slice()),
            overheads: vec![Overhead::default(); usize::from(quota.batches) + 1],
            meter: None,
            observer: None,
            next_at: None,
            spent_at: None,
        };
        replication.look_ahead();
        replication
    }
}

impl Replication<'_> {
    /// For the guest's own draws.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Between bursts, at the highest load.
    pub fn mean_gap(&self) -> f64 {
        self.round.plan.mean_gap
    }

    #[inline(always)]
    pub fn next_at(&self) -> Option<u64> {
        self.next_at
    }

    /// The traffic is timed at the ingress switches.
    fn look_ahead(&mut self) {
        self.next_at = self.source.next_at().map(|at| at - self.network.scenario().access_delay.0);
    }

    pub fn take(&mut self) -> Option<Arrival> {
        let opened = self.next_at?;
        let burst = self.source.take()?;
        self.look_ahead();
        let number = self.counts.simulated;
        self.counts.simulated += 1;
        let class = self.source.class_of(number);
        let offset = burst.offset.unwrap_or(self.network.flows()[burst.flow].offset.0);
        Some(Arrival {
            number,
            opened,
            flow: burst.flow,
            offset: offset + self.network.scenario().extra_offset_of(class.into()).0,
            length: burst.length,
            class,
            batch: self.counts.admit(number, burst.at),
        })
    }

    /// The random number for the pick of a fibre's port.
    #[inline(always)]
    pub fn draw(&self, number: u64, fibre: u32) -> u64 {
        self.terms.draw(number, fibre)
    }

    /// Counts and shows a port's answer.
    #[inline]
    pub fn decided(
        &mut self,
        burst: &Arrival,
        asked: &Request,
        outcome: Result<Wavelength, Cause>,
    ) {
        self.counts.attempt(burst.batch, asked.fibre, outcome.is_err());
        if let Some(observer) = &mut self.observer {
            observer(&Step::Setup(Decision {
                fibre: asked.fibre as usize,
                flow: burst.flow,
                class: burst.class.into(),
                setup: asked.setup,
                length: Ticks(burst.length),
                incoming: asked.incoming,
                draw: asked.draw,
                outcome,
                counted: burst.batch != 0,
            }));
        }
    }

    /// Counts against a fibre a refusal that is no answer of its port, which may have accepted it.
    pub fn blame(&mut self, burst: &Arrival, fibre: u32, was_accepted: bool) {
        match was_accepted {
            true => self.counts.blame_port(burst.batch, fibre),
            false => self.counts.attempt(burst.batch, fibre, true),
        }
    }

    /// Shows that a reservation was ended early.
    pub fn released(&mut self, id: BurstId, fibre: u32, at: Ticks) {
        if let Some(observer) = &mut self.observer {
            observer(&Step::Release { fibre: fibre as usize, id, at });
        }
    }

    /// Counts light, timed as it enters a fibre.
    #[inline]
    pub fn carry(&mut self, burst: &Arrival, fibre: u32, lit: Range<u64>) {
        self.counts.light.add(fibre, lit, burst.batch != 0);
    }

    /// Counts the time for which a burst that has ended has gone on holding a wavelength. What one
    /// of the warm-up leaves held is charged to the first batch.
    pub fn hold_dark(&mut self, batch: u8, held: Range<u64>) {
        let origin = self.counts.quota.origin;
        let ticks = held.end.saturating_sub(held.start.max(origin));
        let batch = if held.start < origin { batch.max(1) } else { batch };
        let overhead = &mut self.overheads[usize::from(batch)];
        overhead.held += u128::from(ticks);
        overhead.dark += u128::from(ticks);
    }

    pub fn finish(&mut self, burst: &Arrival, ending: &Ending) {
        let Arrival { opened, flow, length, batch, .. } = *burst;
        if batch == 0 {
            return;
        }
        let overhead = &mut self.overheads[usize::from(batch)];
        overhead.bursts += 1;
        overhead.messages += u128::from(ending.messages);
        overhead.retries += u128::from(ending.retries);
        overhead.held += u128::from(ending.held);
        overhead.dark += u128::from(ending.held.saturating_sub(ending.carried));
        if let Ok(last_bit) = ending.fate {
            self.counts.deliveries.add(batch, last_bit - opened, length);
        }
        let loss = ending.fate.err();
        let fate = Fate {
            batch,
            flow,
            class: burst.class.into(),
            bursts: 1,
            length: length.into(),
            carried: ending.carried.into(),
            last_hop: loss.map_or(self.network.flows()[flow].links - 1, |(hop, _)| hop),
            loss: loss.map(|(_, cause)| cause),
        };
        let born = opened + self.network.scenario().access_delay.0;
        self.counts.add_one(&fate, born, self.network);
    }

    /// Whether there is more to do, once all is done up to this tick. Traffic keeps arriving until
    /// the last counted burst is over, so that it meets a full network.
    pub fn goes_on(&mut self, last_tick: u64) -> bool {
        let made = self.counts.simulated;
        let at_ingress = last_tick + self.network.scenario().access_delay.0;
        if let Some(meter) = &mut self.meter {
            meter.reach(made);
        }
        if self.round.is_stopped() {
            self.counts.stop(made, at_ingress);
        }
        let is_spent = self.counts.quota.is_spent(made, at_ingress);
        if self.counts.stopped.is_none() && (!is_spent || self.network.recorded().is_some()) {
            return true;
        }
        let cooled_for = last_tick - *self.spent_at.get_or_insert(last_tick);
        if made > self.counts.quota.planned() + COOL_DOWN_BURSTS
            && cooled_for / COOL_DOWN_CROSSINGS > self.network.longest_delay().0
        {
            self.next_at = None;
        }
        self.counts.undecided > 0
    }

    fn add_to(self, totals: &mut Totals) {
        self.meter.into_iter().for_each(Meter::finish);
        self.counts.add_to(totals);
        totals.overheads.extend(&self.overheads[1..]);
    }
}
