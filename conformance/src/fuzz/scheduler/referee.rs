//! A scheduler and the specification's port, in step.

use super::reached::Reached;
use super::wire::{self, Operation, Reply};
use super::{PickRule, PortSettings, Scheduler, explain, simpler};
use crate::fuzz::Fault;
use crate::fuzz::campaign::{Duel, Stop};
use crate::fuzz::fault::guarded;
use burstcheck_spec::rules::{Overflow, Port, Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

pub(in crate::fuzz) struct Referee<'a, S> {
    scheduler: &'a mut S,
    settings: PortSettings,
    oracle: Port,
    now: u64,
    reached: Reached,
}

impl From<Overflow> for Stop {
    fn from(overflow: Overflow) -> Stop {
        Stop::Illegal(overflow.to_string())
    }
}

impl<'a, S: Scheduler> Referee<'a, S> {
    pub(in crate::fuzz) fn new(scheduler: &'a mut S) -> Self {
        let (scheme, timing) = (Scheme::Jit, wire::timing(0, 0));
        let settings = PortSettings { scheme, pick: PickRule::Any, wavelengths: 0, timing };
        let oracle = Port::new(scheme, timing, 0);
        Referee { scheduler, settings, oracle, now: 0, reached: Reached::default() }
    }

    pub(super) fn oracle(&self) -> &Port {
        &self.oracle
    }

    fn advance(&mut self, at: u64) -> Result<(), Stop> {
        if at < self.now {
            return Err(Stop::Illegal(format!("at goes back from {} to {at}", self.now)));
        }
        self.now = at;
        Ok(())
    }

    fn reset(&mut self, settings: PortSettings) -> Result<Reply, Stop> {
        if !(1..=65_536).contains(&settings.wavelengths) {
            return Err(Stop::Illegal("a port has 1 to 65536 wavelengths".to_owned()));
        }
        (self.settings, self.now) = (settings, 0);
        self.oracle = Port::new(settings.scheme, settings.timing, settings.wavelengths);
        self.reached.reset(&settings);
        guarded(|| self.scheduler.reset(&settings))?;
        Ok(Reply::Done {})
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Reply, Stop> {
        self.advance(setup.at.0)?;
        let claim = setup.claim(self.settings.timing)?;
        let got = guarded(|| self.scheduler.setup(setup, draw))?;
        self.reached.setup(&self.settings, &self.oracle, claim.as_ref(), got);
        let expected = match (self.settings.pick, got) {
            (PickRule::Exactly(pick), _) => self.oracle.setup(setup, pick, draw)?,
            (PickRule::Any, Some(wavelength)) if self.oracle.book(setup, wavelength)? => got,
            (PickRule::Any, _) => self.oracle.admissible(setup)?.first().copied(),
        };
        if got == expected {
            return Ok(Reply::Decision { wavelength: got });
        }
        Err(self.mismatch(setup, draw, expected, got))
    }

    fn mismatch(
        &self,
        setup: &Setup,
        draw: u64,
        right: Option<Wavelength>,
        got: Option<Wavelength>,
    ) -> Stop {
        let exact = self.settings.pick != PickRule::Any;
        let held_before = |wavelength| {
            let mut booked = self.oracle.booked(wavelength).to_vec();
            // Under an exact pick the oracle has just booked its own answer.
            booked.truncate(booked.len() - usize::from(exact && right == Some(wavelength)));
            booked
        };
        let held: Vec<_> =
            (0..self.settings.wavelengths).map(Wavelength).map(held_before).collect();
        let rule =
            explain::Question { port: &self.settings, held: &held, setup, draw }.why(right, got);
        let expected = match self.oracle.admissible(setup) {
            Ok(any_of) if !exact && any_of.len() > 1 => Reply::OneOf { any_of },
            _ => Reply::Decision { wavelength: right },
        };
        Stop::mismatch(&expected, &Reply::Decision { wavelength: got }, rule)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<Reply, Stop> {
        self.advance(at.0)?;
        self.reached.release(&self.settings, &self.oracle, id, at);
        self.oracle.release(id, at);
        guarded(|| self.scheduler.release(id, at))?;
        Ok(Reply::Done {})
    }
}

impl<S: Scheduler> Duel for Referee<'_, S> {
    const SUBJECT: &'static str = "scheduler";
    type Operation = Operation;
    type Reply = Reply;

    fn is_reset(operation: &Operation) -> bool {
        matches!(operation, Operation::Reset { .. })
    }

    fn step(&mut self, operation: &Operation) -> Result<Reply, Stop> {
        match *operation {
            Operation::Reset { scheme, pick, wavelengths, t_setup, t_oxc } => {
                let timing = wire::timing(t_setup, t_oxc);
                self.reset(PortSettings { scheme, pick, wavelengths, timing })
            }
            Operation::Setup { id, at, offset, length, draw } => {
                self.setup(&wire::setup(id, at, offset, length), draw.unwrap_or(0))
            }
            Operation::Release { id, at } => self.release(BurstId(id), Ticks(at)),
        }
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.scheduler.settle()
    }

    fn restart(&mut self) {
        self.scheduler.restart();
    }

    fn simpler(operations: &[Operation]) -> impl Iterator<Item = Vec<Operation>> {
        simpler::variations(operations)
    }

    fn reached(&self) -> Vec<(String, u64)> {
        self.reached.counts()
    }
}
