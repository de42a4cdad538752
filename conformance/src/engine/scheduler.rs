//! The engine's port as a scheduler: once for each instruction set, and each with a twin for runs.

use super::twin::{Decided, Twin};
use crate::fuzz::{Fault, PickRule, PortSettings, Scheduler};
use burstcheck_engine::{BurstId, Error, InstructionSet, Port, Setup, Ticks, Wavelength};

/// A run is cut here, so that a divergence in it is found before long.
const LONGEST_RUN: usize = 4_000;

#[derive(Default)]
pub struct EngineScheduler {
    ports: Vec<Port>,
    twins: Vec<Twin>,
    chooses_itself: bool,
    /// The setups since the last release, which the twins have yet to decide.
    run: Vec<Decided>,
    in_runs: u64,
    in_batches: u64,
    /// Damages a twin before each run, for tests that the damage is found.
    pub planted_bug: Option<fn(&mut Port, &[Decided])>,
}

impl EngineScheduler {
    /// How many setups the twins decided too, and how many of those in the engine's batches.
    pub fn reached(&self) -> [(String, u64); 2] {
        [("setups_in_runs".into(), self.in_runs), ("setups_in_batches".into(), self.in_batches)]
    }

    fn decide(
        &mut self,
        copy: usize,
        setup: &Setup,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let port = &mut self.ports[copy];
        if !self.chooses_itself {
            return port.setup(setup, draw);
        }
        let admissible = port.admissible(setup)?;
        let position = (setup.id.0 as usize).checked_rem(admissible.len());
        let chosen = position.and_then(|position| admissible.nth(position)).unwrap_or_default();
        Ok(port.setup_on(setup, chosen)?.then_some(chosen))
    }

    fn end_run(&mut self) -> Result<(), Fault> {
        if self.run.is_empty() {
            return Ok(());
        }
        let (run, mut batched) = (std::mem::take(&mut self.run), 0);
        for twin in &mut self.twins {
            self.planted_bug.inspect(|bug| bug(&mut twin.port, &run));
            batched = batched.max(twin.replay(&run, &self.ports[0])?);
        }
        self.in_runs += run.len() as u64;
        self.in_batches += batched;
        Ok(())
    }
}

impl Scheduler for EngineScheduler {
    fn reset(&mut self, settings: &PortSettings) -> Result<(), Fault> {
        self.end_run()?;
        let mut port = Port::new(settings.scheme, settings.timing, settings.wavelengths);
        if let PickRule::Exactly(pick) = settings.pick {
            port = port.and_then(|port| port.with_pick(pick));
        }
        let copies = InstructionSet::available().map(|set| port.clone()?.with_instructions(set));
        self.ports = copies.collect::<Result<_, _>>().map_err(Fault::new)?;
        self.chooses_itself = settings.pick == PickRule::Any;
        let twins = InstructionSet::available().zip(&self.ports).filter(|_| !self.chooses_itself);
        self.twins = twins.map(|(set, port)| Twin::new(set, port.clone())).collect();
        Ok(())
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
        let answer = self.decide(0, setup, draw).map_err(Fault::new)?;
        for copy in 1..self.ports.len() {
            let other = self.decide(copy, setup, draw).map_err(Fault::new)?;
            if other != answer {
                return Err(Fault::new(format!(
                    "the engine's path 0 answers {answer:?}, and path {copy} {other:?}"
                )));
            }
        }
        if !self.chooses_itself {
            self.run.push(Decided { setup: *setup, draw, answer });
        }
        if self.run.len() == LONGEST_RUN {
            self.end_run()?;
        }
        Ok(answer)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.end_run()?;
        let mut ports =
            self.ports.iter_mut().chain(self.twins.iter_mut().map(|twin| &mut twin.port));
        ports.try_for_each(|port| port.release(id, at).map(drop)).map_err(Fault::new)
    }

    fn restart(&mut self) {
        self.run.clear();
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.end_run()
    }
}
