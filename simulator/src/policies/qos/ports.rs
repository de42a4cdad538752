//! The ports of one replication, and what they saw.

use super::Layout;
use super::adapt::{Adaptation, Adapter};
use crate::statistics::{Count, add_each};
use crate::traffic::mix;
use crate::{Cause, Error};
use burstcheck_engine::Setup;
use burstcheck_engine::qos::{BILLION, Draws, Outcome, QosPort, QosScheme};
use burstcheck_network::Network;
use std::borrow::Cow;
use std::sync::Arc;

/// Keeps the chances apart from the other uses of the seed.
const CHANCES: u64 = u64::MAX - 7;

pub(crate) struct Ports<'a> {
    pub(crate) layout: &'a Arc<Layout>,
    pub(crate) ports: Vec<QosPort>,
    /// The layout's labels, until they are adapted.
    pub(crate) labels: Cow<'a, [u16]>,
    pub(crate) adapter: Option<Adapter>,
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
        add_each(&mut self.groups, other.groups, Count::add);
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
    pub(crate) fn new(
        network: &Network,
        layout: &'a Arc<Layout>,
        seed: u64,
    ) -> Result<Self, Error> {
        let scenario = network.scenario();
        let port = |fibre| {
            let (policy, pick) = (layout.policy(fibre, network), scenario.resolved_pick());
            QosPort::new(
                &policy,
                scenario.scheme,
                pick,
                scenario.timing(),
                network.wavelengths(fibre),
            )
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

    /// Labels a setup with its group on this link, and puts it to the port.
    #[inline(always)]
    pub(crate) fn decide(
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
    pub(crate) fn blame(&mut self, fibre: u32, setup: &Setup) -> Result<Cause, Error> {
        let withheld = self.withholds && !self.ports[fibre as usize].admissible(setup)?.is_empty();
        Ok(if withheld { Cause::Withheld } else { Cause::NoWavelength })
    }

    #[inline(always)]
    pub(crate) fn count_victim(&mut self, fibre: u32, label: usize, counted: bool) {
        self.groups[self.layout.first_group[fibre as usize] + label].lost += u64::from(counted);
    }

    pub(crate) fn seen(self) -> Seen {
        let adaptation = self.adapter.map(|adapter| adapter.done);
        Seen { layout: Some(Arc::clone(self.layout)), groups: self.groups, adaptation }
    }
}
