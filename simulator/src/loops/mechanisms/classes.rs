//! One setup at a port with classes.

use super::Replication;
use crate::policies::assign::Request;
use crate::{Cause, Error, Step};
use burstcheck_engine::qos::Outcome;
use burstcheck_engine::{BurstId, Ticks, Wavelength};

impl Replication<'_, '_> {
    #[inline]
    pub(super) fn decide_by_class(
        &mut self,
        request: &Request,
        fibre: u32,
        draw: u64,
    ) -> Result<Result<Wavelength, Cause>, Error> {
        let qos = self.qos.as_mut().expect("the scenario has a per-hop scheme");
        let (setup, layout) = (&request.setup, qos.layout);
        let burst = &self.bursts[setup.id.0];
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
        let qos = self.qos.as_mut().expect("its port pre-empts");
        let victim = &self.bursts[id.0];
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
