//! The engine's port as a scheduler: once for each instruction set and each way of calling it.

use burstcheck_checker::fuzz::{Fault, PickRule, PortSettings, Scheduler};
use burstcheck_engine::{BurstId, Error, InstructionSet, Port, Setup, Ticks, Wavelength};

#[derive(Default)]
pub(crate) struct EngineScheduler {
    ports: Vec<Port>,
    chooses_itself: bool,
}

impl EngineScheduler {
    fn decide(
        &mut self,
        copy: usize,
        setup: &Setup,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let port = &mut self.ports[copy];
        if self.chooses_itself {
            let admissible = port.admissible(setup)?;
            let position = (setup.id.0 as usize).checked_rem(admissible.len());
            let chosen = position.and_then(|position| admissible.nth(position)).unwrap_or_default();
            return Ok(port.setup_on(setup, chosen)?.then_some(chosen));
        }
        if copy.is_multiple_of(2) {
            return port.setup(setup, draw);
        }
        let mut answer = None;
        port.setup_each([*setup], |setup| (*setup, draw), |_, decided| answer = decided)?;
        Ok(answer)
    }
}

impl Scheduler for EngineScheduler {
    fn reset(&mut self, settings: &PortSettings) -> Result<(), Fault> {
        let mut port = Port::new(settings.scheme, settings.timing, settings.wavelengths);
        if let PickRule::Exactly(pick) = settings.pick {
            port = port.and_then(|port| port.with_pick(pick));
        }
        let sets = InstructionSet::available().flat_map(|set| [set, set]);
        let copies = sets.map(|set| port.clone()?.with_instructions(set));
        self.ports = copies.collect::<Result<_, _>>().map_err(Fault::new)?;
        self.chooses_itself = settings.pick == PickRule::Any;
        Ok(())
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
        let first = self.decide(0, setup, draw).map_err(Fault::new)?;
        for copy in 1..self.ports.len() {
            let other = self.decide(copy, setup, draw).map_err(Fault::new)?;
            if other != first {
                return Err(Fault::new(format!(
                    "the engine's path 0 answers {first:?}, and path {copy} {other:?}"
                )));
            }
        }
        Ok(first)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.ports
            .iter_mut()
            .try_for_each(|port| port.release(id, at).map(drop))
            .map_err(Fault::new)
    }
}
