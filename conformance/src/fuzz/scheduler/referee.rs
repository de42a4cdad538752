//! A scheduler and the specification's port, in step.

use super::explain;
use super::reached::Reached;
use crate::fuzz::fault::guarded;
use crate::fuzz::port::wire::{Answer, Operation, Reply};
use crate::fuzz::referee::{Referee, Stop};
use crate::fuzz::{Fault, PickRule, PortSettings};
use burstcheck_spec::rules::{Port, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

/// The scheduler of one output port. Between resets, time never goes back.
///
/// ```
/// use burstcheck_conformance::fuzz::*;
/// use burstcheck_spec::rules::{Scheme, Setup};
/// use burstcheck_spec::{BurstId, Ticks, Wavelength};
///
/// /// Gives every burst the last wavelength, even if it is taken.
/// struct Careless(u32);
///
/// impl Scheduler for Careless {
///     fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
///         self.0 = port.wavelengths.checked_sub(1).ok_or(Fault::new("no wavelengths"))?;
///         Ok(())
///     }
///     fn setup(&mut self, _: &Setup, _: u64) -> Result<Option<Wavelength>, Fault> {
///         Ok(Some(Wavelength(self.0)))
///     }
///     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Fault> { Ok(()) }
/// }
///
/// let options = Options::default().scheme(Scheme::Jet).pick(PickRule::Any).seed(7);
/// assert_eq!(every_sequence(&mut Careless(0), 2, &options).verdict, Verdict::Diverges);
/// let report: Report = schedulers(&mut Careless(0), &options);
/// let found: Counterexample = report.counterexample.unwrap();
///
/// // A divergence can be saved, and tried again after a repair.
/// let saved = Saved::read(found.to_json().as_bytes())?;
/// assert_eq!(saved.replay_scheduler(&mut Careless(0))?.verdict, Verdict::Diverges);
/// # Ok::<(), SavedError>(())
/// ```
pub trait Scheduler {
    /// Forgets everything and becomes an empty port with these settings.
    fn reset(&mut self, port: &PortSettings) -> Result<(), Fault>;

    /// Decides a setup: the wavelength taken, or `None`. `draw` is for [`Pick::Random`](burstcheck_spec::rules::Pick::Random).
    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault>;

    /// Forgets a burst's reservation. An unknown or finished burst must change nothing.
    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault>;

    /// Drops whatever a reset might wrongly leave, so that a counterexample stands on its own.
    fn restart(&mut self) {}

    /// Reports a fault that came after the last answer.
    fn settle(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

pub(crate) struct SchedulerReferee<'a, S> {
    scheduler: &'a mut S,
    settings: PortSettings,
    pub(super) oracle: Port,
    now: u64,
    reached: Reached,
}

impl<'a, S: Scheduler> SchedulerReferee<'a, S> {
    pub(crate) fn new(scheduler: &'a mut S) -> Self {
        let settings = PortSettings::none();
        let oracle = Port::new(settings.scheme, settings.timing, 0);
        SchedulerReferee { scheduler, settings, oracle, now: 0, reached: Reached::default() }
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Reply<Wavelength>, Stop> {
        let claim = setup.claim(self.settings.timing)?;
        let got = guarded(|| self.scheduler.setup(setup, draw))?;
        self.reached.setup(&self.settings, &self.oracle, claim.as_ref(), got);
        let expected = match (self.settings.pick, got) {
            (PickRule::Exactly(pick), _) => self.oracle.setup(setup, pick, draw)?,
            (PickRule::Any, Some(wavelength)) if self.oracle.book(setup, wavelength)? => got,
            (PickRule::Any, _) => self.oracle.admissible(setup)?.first().copied(),
        };
        if got == expected {
            return Ok(decision(got));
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
            _ => decision(right),
        };
        Stop::mismatch(&expected, &decision(got), rule)
    }
}

fn decision(wavelength: Option<Wavelength>) -> Reply<Wavelength> {
    Reply::Decision(Answer { wavelength, preempts: None })
}

impl<S: Scheduler> Referee for SchedulerReferee<'_, S> {
    const SUBJECT: &'static str = "scheduler";
    type Operation = Operation;
    type Reply = Reply<Wavelength>;

    fn judge(&mut self, operation: &Operation) -> Result<Self::Reply, Stop> {
        operation.advance(&mut self.now)?;
        match operation {
            Operation::Setup(request) => {
                return self.setup(&request.setup(), request.draw.unwrap_or(0));
            }
            Operation::Reset(reset) => {
                let port = reset.port();
                self.settings = port;
                self.oracle = Port::new(port.scheme, port.timing, port.wavelengths);
                self.reached.reset(&port);
                guarded(|| self.scheduler.reset(&port))?;
            }
            Operation::Release { id, at } => {
                let (id, at) = (BurstId(*id), Ticks(*at));
                self.reached.release(&self.settings, &self.oracle, id, at);
                self.oracle.release(id, at);
                guarded(|| self.scheduler.release(id, at))?;
            }
        }
        Ok(Reply::Done {})
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.scheduler.settle()
    }

    fn restart(&mut self) {
        self.scheduler.restart();
    }

    fn reached(&self) -> Vec<(String, u64)> {
        self.reached.counts()
    }
}
