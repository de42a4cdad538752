//! Ports that hold classes to their loss thresholds (Lui, chapters 3 and 4).
//!
//! | File | Job |
//! |---|---|
//! | `layout` | Gives each link its groups, and each flow its label on each link |
//! | `grouping`, `partition` | Choose one link's groups |
//! | `express` | A faster loop for steady traffic |
//! | `adapt` | Moves flows between groups as the run goes on |

mod adapt;
mod express;
mod grouping;
mod layout;
mod partition;

pub(crate) use express::{Express, Routes};
pub(crate) use layout::Layout;

use super::Run;
use super::switch::Request;
use crate::statistics::Count;
use crate::tally::add_each;
use crate::traffic::mix;
use crate::{Adaptation, Cause, Error, Step};
use adapt::Adapter;
use burstcheck_engine::qos::{BILLION, Draws, Outcome, QosPort, QosScheme};
use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};
use burstcheck_network::Network;
use std::borrow::Cow;
use std::sync::Arc;

/// Keeps the chances apart from the other uses of the seed.
const CHANCES: u64 = u64::MAX - 7;

/// The ports of one replication.
pub(super) struct Ports<'a> {
    layout: &'a Arc<Layout>,
    ports: Vec<QosPort>,
    /// The layout's labels, until they are adapted.
    labels: Cow<'a, [u16]>,
    adapter: Option<Adapter>,
    seed: u64,
    /// Whether a port can drop a burst while a wavelength is free.
    withholds: bool,
    /// The counted bursts of each link's groups.
    groups: Vec<Count>,
}

/// What the ports saw, in one replication or in all.
#[derive(Default)]
pub(crate) struct Seen {
    pub(crate) layout: Option<Arc<Layout>>,
    pub(crate) groups: Vec<Count>,
    pub(crate) adaptation: Option<Adaptation>,
}

impl Seen {
    pub(crate) fn add(&mut self, other: Seen) {
        self.layout = other.layout;
        add_each(&mut self.groups, other.groups.into_iter(), Count::add);
        match (&mut self.adaptation, other.adaptation) {
            (Some(sum), Some(one)) => {
                sum.cycles += one.cycles;
                sum.upgrades += one.upgrades;
                sum.degrades += one.degrades;
            }
            (sum, one) => *sum = sum.or(one),
        }
    }
}

impl<'a> Ports<'a> {
    pub(super) fn new(
        network: &Network,
        layout: &'a Arc<Layout>,
        seed: u64,
    ) -> Result<Self, Error> {
        let scenario = network.scenario();
        let port = |fibre| {
            let (policy, pick) = (layout.policy(fibre, scenario), scenario.resolved_pick());
            QosPort::new(&policy, scenario.scheme, pick, scenario.timing(), scenario.wavelengths)
        };
        Ok(Ports {
            layout,
            ports: (0..network.fibres().len()).map(port).collect::<Result<_, _>>()?,
            labels: Cow::Borrowed(&layout.labels),
            adapter: Adapter::new(network, layout),
            seed: mix(seed, CHANCES),
            withholds: !matches!(layout.scheme, QosScheme::Rps | QosScheme::Erps),
            groups: vec![Count::default(); layout.groups.len()],
        })
    }

    #[inline]
    pub(super) fn release_on(
        &mut self,
        fibre: usize,
        id: BurstId,
        at: Ticks,
        on: Wavelength,
    ) -> Result<bool, Error> {
        Ok(self.ports[fibre].release_on(id, at, on)?)
    }

    fn release(&mut self, fibre: usize, id: BurstId, at: Ticks) -> Result<bool, Error> {
        Ok(self.ports[fibre].release(id, at)?)
    }

    /// Labels a setup with its group on this link, and puts it to the port.
    #[inline(always)]
    fn decide(
        &mut self,
        fibre: u32,
        slot: usize,
        hop: u32,
        setup: &Setup,
        draw: u64,
        counted: bool,
    ) -> Result<Outcome, Error> {
        let label = usize::from(self.labels[slot]);
        let bits = mix(self.seed.wrapping_add(hop.into()), setup.id.0);
        let chance = ((bits >> 32) * u64::from(BILLION)) >> 32;
        let draws = Draws::new(draw, chance as u32);
        let outcome = self.ports[fibre as usize].setup(setup, label, draws)?;
        let group = &mut self.groups[self.layout.first_group[fibre as usize] + label];
        group.offered += u64::from(counted);
        group.lost += u64::from(counted & (outcome == Outcome::Dropped));
        Ok(outcome)
    }

    /// Why the port has dropped a setup that came in time.
    #[inline(always)]
    fn blame(&mut self, fibre: u32, setup: &Setup) -> Result<Cause, Error> {
        let withheld = self.withholds && !self.ports[fibre as usize].admissible(setup)?.is_empty();
        Ok(if withheld { Cause::Withheld } else { Cause::NoWavelength })
    }

    #[inline(always)]
    fn count_victim(&mut self, fibre: u32, label: usize, counted: bool) {
        self.groups[self.layout.first_group[fibre as usize] + label].lost += u64::from(counted);
    }

    pub(super) fn seen(self) -> Seen {
        let (layout, adaptation) = (Some(Arc::clone(self.layout)), self.adapter.map(|a| a.done));
        Seen { layout, groups: self.groups, adaptation }
    }
}

impl Run<'_, '_> {
    #[inline]
    pub(super) fn decide_by_class(
        &mut self,
        request: &Request,
        fibre: u32,
        draw: u64,
    ) -> Result<Result<Wavelength, Cause>, Error> {
        let qos = self.qos.as_mut().expect("the scenario has a per-hop scheme");
        let (setup, layout, burst) = (&request.setup, qos.layout, &self.bursts[request.setup.id.0]);
        if let Some(adapter) = qos.adapter.as_mut().filter(|adapter| adapter.is_due(setup.at.0)) {
            adapter.end_cycle(setup.at.0, self.network, layout, qos.labels.to_mut());
        }
        let slot = layout.slot(burst.flow as usize, burst.class.into(), request.hop);
        let outcome = qos.decide(fibre, slot, request.hop, setup, draw, burst.batch != 0)?;
        if let Some(adapter) = &mut qos.adapter {
            let group = layout.first_group[fibre as usize] + usize::from(qos.labels[slot]);
            adapter.offer(slot, group);
            if outcome == Outcome::Dropped {
                adapter.lose(slot, group, burst.loss.is_none());
            }
        }
        Ok(match outcome {
            Outcome::Scheduled(wavelength) => Ok(wavelength),
            Outcome::Preempts { wavelength, victim, class } => {
                self.give_way(victim, fibre, class, setup.at)?;
                Ok(wavelength)
            }
            _ if setup.offset.0 < self.scenario.t_setup.0 + self.scenario.t_oxc.0 => {
                Err(Cause::Late)
            }
            Outcome::Dropped => Err(qos.blame(fibre, setup)?),
        })
    }

    /// What follows when a port has given a burst's place to another.
    #[inline(never)]
    fn give_way(&mut self, id: BurstId, fibre: u32, label: usize, at: Ticks) -> Result<(), Error> {
        let (qos, victim) = (self.qos.as_mut().expect("its port pre-empts"), &self.bursts[id.0]);
        qos.count_victim(fibre, label, victim.batch != 0);
        if let Some(adapter) = &mut qos.adapter {
            let hop = self.bursts.hop_on(id.0, fibre);
            let slot = qos.layout.slot(victim.flow as usize, victim.class.into(), hop);
            let group = qos.layout.first_group[fibre as usize] + label;
            adapter.lose(slot, group, victim.loss.is_none());
        }
        if let Some(observer) = &mut self.observer {
            observer(&Step::Release { fibre: fibre as usize, id, at });
        }
        self.preempt(id, fibre, at.0)
    }
}
