//! One setup at one output port.

use super::Replication;
use crate::loops::switches;
use crate::policies::assign::Request;
use crate::policies::preempt::Contender;
use crate::{Cause, Decision, Error, Step};
use burstcheck_engine::{BurstId, Ticks, Wavelength};
use burstcheck_network::Conversion;

type Answer = Result<Wavelength, Cause>;

impl Replication<'_, '_> {
    /// Puts a setup to the port of a fibre, and counts and shows the answer.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        request: &Request,
        fibre: u32,
        deflected: bool,
    ) -> Result<Answer, Error> {
        let id = request.setup.id.0;
        let draw = self.terms.draw(id, fibre);
        let outcome = self.decide(request, fibre, deflected, draw)?;
        let burst = &self.bursts[id];
        self.counts.attempt(burst.batch, fibre, outcome.is_err());
        if let Some(observer) = &mut self.observer {
            observer(&Step::Setup(Decision {
                fibre: fibre as usize,
                flow: burst.flow as usize,
                class: burst.class.into(),
                setup: request.setup,
                length: Ticks(burst.length),
                incoming: request.incoming,
                draw,
                outcome,
                counted: burst.batch != 0,
            }));
        }
        Ok(outcome)
    }

    #[inline(always)]
    fn decide(
        &mut self,
        request: &Request,
        fibre: u32,
        deflected: bool,
        draw: u64,
    ) -> Result<Answer, Error> {
        if self.qos.is_some() {
            return self.decide_by_class(request, fibre, draw);
        }
        let (setup, scenario) = (&request.setup, self.scenario);
        if setup.offset.0 < scenario.t_setup.0 + scenario.t_oxc.0 {
            return Ok(Err(Cause::Late));
        }
        if let Some(own) = &mut self.schedulers {
            let taken = own.setup(fibre as usize, setup, self.bursts[setup.id.0].length, draw)?;
            return Ok(taken.ok_or(Cause::NoWavelength));
        }
        if let Some(threshold) = scenario.deflection_threshold.filter(|_| deflected) {
            let free = self.ports[fibre as usize].admissible(setup)?.len() as u32;
            if free > 0 && self.network.wavelengths(fibre as usize) - free >= threshold {
                return Ok(Err(Cause::Withheld));
            }
        }
        let converts = self.network.converts(request.node);
        let taken = match request.incoming {
            Some(incoming) if !converts => self.keep(request, fibre, incoming, deflected)?,
            _ => self.choose(request, fibre, draw)?,
        };
        let chose_freely =
            request.incoming.is_none() || self.network.converters(request.node) == Conversion::Full;
        Ok(match taken {
            Some(wavelength) => Ok(wavelength),
            None if chose_freely || self.ports[fibre as usize].admissible(setup)?.is_empty() => {
                Err(Cause::NoWavelength)
            }
            None => Err(Cause::NoConverter),
        })
    }

    /// At the ingress, or at a switch with converters.
    #[inline(always)]
    fn choose(
        &mut self,
        request: &Request,
        fibre: u32,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let (port, setup) = (&mut self.ports[fibre as usize], &request.setup);
        let assigns = self.scenario.assign.is_some();
        if assigns
            && (request.hop == 0
                || self.assigner.learns_at(request.hop, request.node, self.network))
        {
            let (flow, free) = (self.bursts[setup.id.0].flow as usize, port.admissible(setup)?);
            let chosen = self.assigner.choose(self.network, flow, request, free, draw);
            if let Some(wavelength) = chosen {
                port.setup_on(setup, wavelength)?;
            }
            return Ok(chosen);
        }
        Ok(match request.incoming {
            Some(on) if self.network.converters(request.node) != Conversion::Full => {
                switches::pass(&mut self.banks[request.node], port, setup, on, draw)?
            }
            Some(on) if assigns && on.0 < port.wavelengths() && port.setup_on(setup, on)? => {
                Some(on)
            }
            _ => port.setup(setup, draw)?,
        })
    }

    /// At a switch without converters. A deflected burst pre-empts nothing.
    fn keep(
        &mut self,
        request: &Request,
        fibre: u32,
        on: Wavelength,
        deflected: bool,
    ) -> Result<Option<Wavelength>, Error> {
        let (port, setup) = (&mut self.ports[fibre as usize], &request.setup);
        if on.0 >= port.wavelengths() {
            return Ok(None);
        } else if port.setup_on(setup, on)? {
            return Ok(Some(on));
        }
        let preemption = self.policies.preemption.as_ref().filter(|_| !deflected);
        let Some(preemption) = preemption else { return Ok(None) };
        let contender = |id: BurstId, hop, success| {
            let burst = &self.bursts[id.0];
            Contender { hop, length: burst.length, class: burst.class, success }
        };
        let rival = |id: BurstId| {
            let hop = self.bursts.hop_on(id.0, fibre);
            contender(id, hop, self.bursts.leg(id.0, hop).success)
        };
        let ours = contender(setup.id, request.hop, request.success);
        let victims = preemption.victims(setup, &ours, port.reservations(on), rival);
        let Some(victims) = victims else { return Ok(None) };
        for victim in victims {
            self.preempt(victim, fibre, setup.at.0)?;
        }
        Ok(self.ports[fibre as usize].setup_on(setup, on)?.then_some(on))
    }
}
