//! An output port: its public calls, and the state that they share.

#[cfg(target_arch = "x86_64")]
mod batch;
mod column;
mod decide;
mod ledger;
mod quick;
#[cfg(target_arch = "x86_64")]
mod run;
mod scale;
mod voids;

use crate::simd::{Backend, dispatch};
use crate::{BurstId, End, Error, InstructionSet, Interval, Pick, Scheme, Setup};
use crate::{Ticks, Timing, Wavelength, WavelengthSet};
use burstcheck_spec::rules::{FreeBy, Queue};
use column::{Column, NEVER};
use ledger::Ledger;
use scale::Scale;
use voids::Voids;

/// The reservations of one output port. Calls must come in order of time.
///
/// A port allocates only when it holds more reservations at once than it ever has.
///
/// ```
/// use burstcheck_engine::*;
///
/// let mut port = Port::new(Scheme::Horizon, Timing::new(Ticks(1), Ticks(2)), 4)?;
/// let setup = |id, at| Setup::new(BurstId(id), Ticks(at), Ticks(5), Some(Ticks(7)));
/// assert_eq!(port.setup(&setup(1, 10), 0)?, Some(Wavelength(0)));
///
/// // A policy of one's own: the highest wavelength that is free.
/// let free: &WavelengthSet = port.admissible(&setup(2, 11))?;
/// assert_eq!(free.len(), 3);
/// let highest = free.iter().last().unwrap();
/// assert!(port.setup_on(&setup(2, 11), highest)?);
///
/// assert_eq!(port.setup(&setup(3, 9), 0), Err(Error::OutOfOrder));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Port {
    backend: Backend,
    rule: Rule,
    choice: Choice,
    wavelengths: u32,
    pub(crate) t_oxc: u64,
    pub(crate) least_offset: u64,
    /// How long after its setup a burst may wait for the wavelength to fall free.
    pub(crate) patience: u64,
    now: u64,
    scale: Scale,
    horizons: Vec<Column>,
    /// The end before the horizon. Only [`Rule::TwoDeep`] keeps it.
    previous: Vec<Column>,
    voids: Voids,
    ledger: Ledger,
    marked: WavelengthSet,
    /// Where [`Choice::NextFit`] starts to look.
    after_last: u32,
    /// The fewest setups for which [`Port::setup_all`] decides in batches.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    shortest_batch: usize,
    /// The same for [`Port::setup_each`] and runs.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    shortest_run: usize,
    /// No reservation that ends less than this long after its setup is ever released.
    brief: u64,
    batched: u64,
}

/// What a scheme asks beyond a horizon that is early enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    Horizon,
    TwoDeep,
    FillVoids,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Choice {
    FirstFit,
    Lauc,
    Random,
    MinEv,
    BestFit,
    NextFit,
}

/// A timely setup.
#[derive(Clone, Copy)]
struct Request {
    id: BurstId,
    at: u64,
    from: u64,
    end: u64,
    /// The latest horizon that the burst may follow.
    free_by: u64,
}

/// Evaluates `$body` in code specialised for the port's instructions and scheme if the port has
/// that scheme's usual pick and meets `$guard`, and otherwise evaluates `$other`.
macro_rules! specialised {
    ($port:ident if $guard:expr, |$kernel:ident, $plan:ident| $body:expr, else $other:expr) => {
        specialised!(@ $port, $guard, $kernel, $plan, $body, $other,
            Horizon FirstFit, Horizon Lauc, TwoDeep FirstFit, FillVoids Lauc)
    };
    (@ $port:ident, $guard:expr, $kernel:ident, $plan:ident, $body:expr, $other:expr,
        $($rule:ident $choice:ident),+) => {
        match ($port.rule, $port.choice) {
            $((Rule::$rule, Choice::$choice) if $guard => dispatch!($port.backend, |$kernel| {
                let $plan = (Rule::$rule, Choice::$choice);
                $body
            }),)+
            _ => $other,
        }
    };
}

impl Port {
    /// The most wavelengths that a port can have.
    pub const MAX_WAVELENGTHS: u32 = 65_536;

    /// An empty port with the scheme's usual pick, on the fastest instructions available.
    pub fn new(scheme: Scheme, timing: Timing, wavelengths: u32) -> Result<Port, Error> {
        if !(1..=Self::MAX_WAVELENGTHS).contains(&wavelengths) {
            return Err(Error::Wavelengths);
        }
        let facts = scheme.facts();
        let rule = match facts.queue {
            Queue::Unlimited => Rule::Horizon,
            Queue::TwoDeep => Rule::TwoDeep,
            Queue::FillsVoids => Rule::FillVoids,
        };
        let patience = match facts.free_by {
            FreeBy::Arrival => 0,
            FreeBy::Processed => timing.t_setup.0,
            FreeBy::Switching => NEVER,
        };
        let width = wavelengths as usize;
        let port = Port {
            backend: Backend::fastest(),
            rule,
            choice: Choice::FirstFit,
            wavelengths,
            t_oxc: timing.t_oxc.0,
            least_offset: timing.t_setup.0.saturating_add(timing.t_oxc.0),
            patience,
            now: 0,
            scale: Scale::START,
            horizons: Column::zeros(width),
            previous: Column::zeros(if rule == Rule::TwoDeep { width } else { 0 }),
            voids: Voids::with_room_for(usize::from(rule == Rule::FillVoids)),
            ledger: Ledger::new(width),
            marked: WavelengthSet { words: vec![0; width.div_ceil(64)] },
            after_last: 0,
            shortest_batch: 128,
            shortest_run: 6,
            brief: 0,
            batched: 0,
        };
        port.with_pick(facts.pick)
    }

    /// The same port with another pick.
    pub fn with_pick(mut self, pick: Pick) -> Result<Port, Error> {
        self.choice = match pick {
            Pick::FirstFit => Choice::FirstFit,
            Pick::Random => Choice::Random,
            Pick::NextFit => Choice::NextFit,
            Pick::MinEv if self.fills_voids() => Choice::MinEv,
            Pick::BestFit if self.fills_voids() => Choice::BestFit,
            Pick::Lauc | Pick::MinEv | Pick::BestFit => Choice::Lauc,
            _ => return Err(Error::Pick(pick)),
        };
        Ok(self)
    }

    pub(crate) fn fills_voids(&self) -> bool {
        self.rule == Rule::FillVoids
    }

    /// The same port on other instructions, to test or time them.
    pub fn with_instructions(mut self, set: InstructionSet) -> Result<Port, Error> {
        self.backend = Backend::new(set).ok_or(Error::InstructionSet(set))?;
        Ok(self)
    }

    /// The same port, deciding in batches even slices too short to gain by it, to test that code.
    #[doc(hidden)]
    pub fn with_short_batches(self) -> Port {
        Port { shortest_batch: 1, shortest_run: 1, ..self }
    }

    /// The same port, for a caller who releases no burst that ends less than `brief` after its
    /// setup. It need not record those, so [`Port::reservations`] may lack them.
    #[doc(hidden)]
    pub fn never_releasing(self, brief: Ticks) -> Port {
        Port { brief: brief.0, ..self }
    }

    /// How many setups [`Port::setup_all`] has decided in batches.
    #[doc(hidden)]
    pub fn batched(&self) -> u64 {
        self.batched
    }

    /// How many wavelengths the port has.
    pub fn wavelengths(&self) -> u32 {
        self.wavelengths
    }

    /// Decides a setup and books it: the wavelength taken, or `None` if it is refused.
    ///
    /// Only [`Pick::Random`] reads `draw`.
    pub fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Error> {
        specialised!(self if self.wavelengths <= 64, |kernel, plan| {
            self.decide_quickly(kernel, plan, setup).map_or_else(|| self.setup_in_general(setup, draw), Ok)
        }, else self.setup_in_general(setup, draw))
    }

    #[inline(never)]
    fn setup_in_general(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Error> {
        specialised!(self if true, |kernel, plan| self.decide(kernel, plan, setup, draw), else {
            dispatch!(self.backend, |kernel| self.decide(kernel, (self.rule, self.choice), setup, draw))
        })
    }

    /// Decides a run of setups as [`Port::setup`] would, but faster, and stops at the first error.
    ///
    /// `request` gives an item's setup and draw, and `decided` takes the item back with its answer
    /// before the next is asked for. [`Port::setup_all`] is faster on hundreds of setups or more.
    #[inline]
    pub fn setup_each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut request: impl FnMut(&T) -> (Setup, u64),
        mut decided: impl FnMut(T, Option<Wavelength>),
    ) -> Result<(), Error> {
        let mut items = items.into_iter();
        #[cfg(target_arch = "x86_64")]
        if self.has_runs() && items.size_hint().1.is_none_or(|most| most >= self.shortest_run) {
            loop {
                let run = self.run(&mut items, &mut request, &mut decided);
                let Some((item, setup, draw)) = run.unusual else { return Ok(()) };
                decided(item, self.setup(&setup, draw)?);
                // Where runs keep ending early, starting them costs more than they save.
                let rest = if run.decided < self.shortest_run { 8 } else { 0 };
                for item in items.by_ref().take(rest * self.shortest_run) {
                    let (setup, draw) = request(&item);
                    decided(item, self.setup(&setup, draw)?);
                }
            }
        }
        items.try_for_each(|item| {
            let (setup, draw) = request(&item);
            self.setup(&setup, draw).map(|answer| decided(item, answer))
        })
    }

    /// Decides a slice of setups as [`Port::setup`] would, and appends their answers to `answers`.
    /// It stops at the first error, with an answer appended for each setup before it.
    ///
    /// On long slices this is the fastest call, because it may look ahead. `draw` gives the draw
    /// for the setup at an index, and is called only under [`Pick::Random`].
    ///
    /// ```
    /// use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Timing, Wavelength};
    ///
    /// let mut port = Port::new(Scheme::Jit, Timing::new(Ticks(1), Ticks(2)), 1)?;
    /// let setups = [1, 2].map(|id| Setup::new(BurstId(id), Ticks(10), Ticks(5), Some(Ticks(7))));
    /// let mut answers = Vec::new();
    /// port.setup_all(&setups, |_| 0, &mut answers)?;
    /// assert_eq!(answers, [Some(Wavelength(0)), None]);
    /// # Ok::<(), burstcheck_engine::Error>(())
    /// ```
    pub fn setup_all(
        &mut self,
        setups: &[Setup],
        mut draw: impl FnMut(usize) -> u64,
        answers: &mut Vec<Option<Wavelength>>,
    ) -> Result<(), Error> {
        self.setup_slice(setups, &mut draw, answers)
    }

    /// Not generic, so that it is compiled once, here.
    fn setup_slice(
        &mut self,
        setups: &[Setup],
        draw: &mut dyn FnMut(usize) -> u64,
        answers: &mut Vec<Option<Wavelength>>,
    ) -> Result<(), Error> {
        answers.reserve(setups.len());
        if self.choice == Choice::Random {
            return setups.iter().enumerate().try_for_each(|(index, setup)| {
                self.setup(setup, draw(index)).map(|answer| answers.push(answer))
            });
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) =
            self.batch_instructions().filter(|_| setups.len() >= self.shortest_batch)
        {
            return self.decide_in_batches(simd, setups, answers);
        }
        self.decide_in_turn(setups, answers)
    }

    /// For picks that read no draw.
    #[inline(never)]
    fn decide_in_turn(
        &mut self,
        setups: &[Setup],
        answers: &mut Vec<Option<Wavelength>>,
    ) -> Result<(), Error> {
        self.setup_each(setups, |setup| (**setup, 0), |_, answer| answers.push(answer))
    }

    /// Books the wavelength that the caller chose, if it is admissible, and says whether it was.
    pub fn setup_on(&mut self, setup: &Setup, wavelength: Wavelength) -> Result<bool, Error> {
        let wavelength = self.index(wavelength)?;
        dispatch!(self.backend, |kernel| {
            let Some(request) = self.receive(setup)? else { return Ok(false) };
            let Some(place) = self.place_on(kernel, &request, wavelength) else { return Ok(false) };
            self.book(kernel, self.rule, &request, place);
            Ok(true)
        })
    }

    /// Every wavelength that could take the setup. This books nothing, so a policy of the caller's
    /// own can choose among them and call [`Port::setup_on`].
    pub fn admissible(&mut self, setup: &Setup) -> Result<&WavelengthSet, Error> {
        match self.receive(setup)? {
            Some(request) => {
                let port = &mut *self;
                dispatch!(port.backend, |kernel| port.mark_admissible(kernel, &request));
            }
            None => self.marked.words.fill(0),
        }
        Ok(&self.marked)
    }

    /// Forgets a burst's reservation, and says whether it had one that was not finished.
    ///
    /// This looks at every wavelength: [`Port::release_on`] is faster.
    pub fn release(&mut self, id: BurstId, at: Ticks) -> Result<bool, Error> {
        self.advance(at.0.min(NEVER - 1))?;
        let mut found = false;
        while let Some(wavelength) = self.ledger.find(id, self.now) {
            found |= self.release_on(id, at, Wavelength(wavelength as u32))?;
        }
        Ok(found)
    }

    /// As [`Port::release`], for a caller who knows the burst's wavelength.
    #[inline]
    pub fn release_on(&mut self, id: BurstId, at: Ticks, on: Wavelength) -> Result<bool, Error> {
        let wavelength = self.index(on)?;
        self.advance(at.0.min(NEVER - 1))?;
        let found = self.ledger.erase(wavelength, id, self.now);
        if found {
            dispatch!(self.backend, |kernel| self.rebuild(kernel, wavelength));
        }
        Ok(found)
    }

    /// The reservations of a wavelength that were not finished at the latest call, in no order.
    pub fn reservations(&self, on: Wavelength) -> impl Iterator<Item = (BurstId, Interval)> {
        let live = self.index(on).into_iter().flat_map(|w| self.ledger.live(w, self.now));
        live.map(|entry| {
            let end = if entry.end == NEVER { End::Open } else { End::At(Ticks(entry.end)) };
            (entry.id, Interval { from: Ticks(entry.from), end })
        })
    }

    #[inline(always)]
    fn index(&self, wavelength: Wavelength) -> Result<usize, Error> {
        let exists = wavelength.0 < self.wavelengths;
        exists.then_some(wavelength.0 as usize).ok_or(Error::NoSuchWavelength)
    }

    #[inline(always)]
    fn advance(&mut self, at: u64) -> Result<(), Error> {
        if at < self.now {
            return Err(Error::OutOfOrder);
        }
        self.now = at;
        Ok(())
    }
}
