//! The four event loops, and the choice among them. Where two apply, they give the same counts.
//!
//! | Loop | Runs |
//! |---|---|
//! | `streams` | Switches that only reserve, with full conversion and random traffic |
//! | `reservation` | Any other switches that only reserve |
//! | `steady_qos` | Per-hop QoS under steady traffic |
//! | `mechanisms` | Everything else |
//!
//! A protocol's rows run on a fourth, which is a [`guest`].

mod arrivals;
mod bursts;
mod counts;
pub mod guest;
mod light;
mod mechanisms;
mod reservation;
mod round;
mod starts;
mod steady_qos;
mod streams;
mod switches;
mod tally;

pub(crate) use round::Round;

use crate::Error;
use crate::policies::Policies;
use crate::step::Observer;
use crate::totals::Totals;
use std::sync::{Mutex, OnceLock};

/// The loops that can run a round, with what its replications share.
pub(crate) struct Loops<'a> {
    round: &'a Round<'a>,
    /// Empty unless the switches only reserve.
    starts: Vec<starts::Start>,
    /// `None` unless the scenario suits `streams`.
    layout: Option<streams::Layout>,
    forwarding: OnceLock<reservation::Forwarding>,
    /// `None` if the switches only reserve.
    policies: Option<Policies>,
    /// `None` unless the scenario suits `steady_qos`.
    routes: Option<steady_qos::Routes>,
}

impl<'a> Loops<'a> {
    pub(crate) fn new(round: &'a Round) -> Result<Self, Error> {
        let network = round.network;
        let scenario = network.scenario();
        let timed = scenario.duration.or(scenario.interval).is_some();
        let needs_policies = timed || !scenario.mechanisms().is_empty();
        let policies = needs_policies.then(|| Policies::new(network, round.plan.typical_length));
        Ok(Loops {
            round,
            starts: if needs_policies { Vec::new() } else { starts::starts(network) },
            layout: if needs_policies { None } else { streams::Layout::new(round) },
            forwarding: OnceLock::new(),
            policies: policies.transpose()?,
            routes: steady_qos::Routes::new(network),
        })
    }

    /// Runs one replication on the fastest loop that suits it, and adds its counts to `totals`.
    pub(crate) fn run(
        &self,
        index: u32,
        observer: Option<&mut Observer>,
        totals: &Mutex<Totals>,
    ) -> Result<(), Error> {
        let round = self.round;
        let Some(policies) = &self.policies else {
            let starts = &self.starts;
            let tally = match self.layout.as_ref().filter(|_| observer.is_none()) {
                Some(layout) => streams::Replication::new(round, layout, starts, index)?.run()?,
                None => {
                    let exits =
                        self.forwarding.get_or_init(|| reservation::Forwarding::new(round.network));
                    reservation::Replication::new(round, exits, starts, index, observer)?.run()?
                }
            };
            tally.add_to(totals);
            return Ok(());
        };
        let counts = match self.routes.as_ref().filter(|_| observer.is_none()) {
            Some(routes) => steady_qos::Replication::new(round, policies, routes, index)?.run()?,
            None => mechanisms::Replication::new(round, policies, index, observer)?.run()?,
        };
        counts.add_to(&mut totals.lock().expect("no thread panics"));
        Ok(())
    }
}
