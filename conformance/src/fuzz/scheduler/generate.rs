//! Random operations that aim at the edges of what the oracle holds.
//!
//! A run is a series of episodes, each a reset with a mix of its own. Small episodes come first, so
//! that a plain bug is found small, and one round of [`ROUND`] takes about 3,000 operations.

use crate::fuzz::dice::Dice;
use crate::fuzz::port::wire::{self, Operation, Request};
use crate::fuzz::{Options, PickRule, PortSettings};
use burstcheck_spec::rules::{End, Interval, Port, Scheme};
use burstcheck_spec::{BurstId, Wavelength};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// A few wavelengths and single-digit times.
    Small,
    /// Many reservations, one behind another.
    Deep,
    /// A clock that crosses 2^31 or 2^32, or starts far beyond them.
    Late,
    /// More than 64 wavelengths, filled and then churned.
    Wide,
    Long,
}

/// Its length is a prime, so that each shape meets each rule in turn.
const ROUND: [Shape; 23] = {
    use Shape::{Deep as D, Late as T, Long as L, Small as S, Wide as W};
    [S, S, S, S, S, S, D, T, S, S, D, T, W, S, S, D, T, S, D, T, W, S, L]
};

/// How an episode draws its operations. Chances are percentages, and spans are in `unit`s.
#[derive(Default)]
struct Mix {
    unit: u64,
    gap: u64,
    slack: u64,
    length: u64,
    release: u64,
    late: u64,
    aim: u64,
    append: u64,
    unannounced: u64,
    extreme: u64,
}

pub(super) struct Generator<'a> {
    options: &'a Options,
    rules: Vec<(Scheme, PickRule)>,
    dice: Dice,
    episodes: usize,
    port: PortSettings,
    mix: Mix,
    /// Operations left in the episode, and how many of the next ones only fill the port.
    left: u64,
    filling: u64,
    now: u64,
    first_id: u64,
    next_id: u64,
}

impl<'a> Generator<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Generator {
            options,
            rules: options.rules(),
            dice: Dice::new(options.seed),
            episodes: 0,
            port: PortSettings::none(),
            mix: Mix::default(),
            left: 0,
            filling: 0,
            now: 0,
            first_id: 1,
            next_id: 1,
        }
    }

    pub(super) fn next(&mut self, oracle: &Port) -> Operation {
        if self.left == 0 {
            return self.reset();
        }
        self.left -= 1;
        if self.filling > 0 {
            self.filling -= 1;
            let (slack, length) = (self.span(1), 1 + self.span(self.mix.length));
            return self.setup(self.least_offset() + slack, Some(length + self.mix.unit));
        }
        self.advance(oracle);
        if self.dice.percent(self.mix.release) {
            self.release(oracle)
        } else {
            self.request(oracle)
        }
    }

    fn reset(&mut self) -> Operation {
        let (position, round) = (self.episodes % ROUND.len(), self.episodes / ROUND.len());
        let shape = ROUND[position];
        let turn = self.options.seed as usize % self.rules.len() + self.episodes;
        let (scheme, pick) = self.rules[turn % self.rules.len()];
        let dice = &mut self.dice;
        self.episodes += 1;
        let wavelengths = match shape {
            Shape::Small => dice.one_of([1, 1, 2, 2, 3, 4]),
            Shape::Deep => dice.one_of([1, 1, 2]),
            Shape::Late => dice.between(1, 5),
            Shape::Wide if round == 1 && position < ROUND.len() / 2 + 2 => 257,
            Shape::Wide if round % 29 == 5 => dice.one_of([256, 257, 512, 1024, 1100]),
            Shape::Wide => dice.one_of([65, 66, 70, 80, 128, 129]),
            Shape::Long if round % 7 % 3 == 2 => dice.one_of([16, 31, 33, 63, 64]),
            Shape::Long => dice.between(1, 9),
        };
        let wavelengths = wavelengths.min(self.options.max_wavelengths.into());
        self.filling = if shape == Shape::Wide { wavelengths + 2 } else { 0 };
        self.left = match shape {
            Shape::Small => dice.between(6, 40),
            Shape::Deep if round % 8 == 1 && position < ROUND.len() / 2 => 300,
            Shape::Deep | Shape::Late => dice.between(40, 100),
            Shape::Wide => self.filling + dice.between(100, 200),
            Shape::Long if round % 31 == 19 => 70_000,
            Shape::Long => dice.between(1_100, 1_500),
        };
        self.mix = self.mix(shape, wavelengths);
        (self.now, self.first_id) = self.origin(shape);
        self.next_id = self.first_id;
        let [t_setup, t_oxc] =
            [(); 2].map(|()| self.dice.one_of([0, 1, 1, 2, 3, 7]) * self.mix.unit);
        let timing = wire::timing(t_setup, t_oxc);
        self.port = PortSettings { scheme, pick, wavelengths: wavelengths as u32, timing };
        Operation::reset(&self.port, None)
    }

    fn mix(&mut self, shape: Shape, wavelengths: u64) -> Mix {
        let (dice, deep) = (&mut self.dice, shape == Shape::Deep);
        let gap = if deep { 1 } else { dice.one_of([1, 2, 4, 8]) };
        let unannounced = u64::from(self.options.unannounced && !deep) * dice.one_of([0, 0, 2, 10]);
        let release = if deep { dice.between(10, 25) } else { dice.one_of([0, 5, 15, 30]) };
        Mix {
            unit: match shape {
                Shape::Small | Shape::Deep => 1,
                Shape::Late => dice.one_of([1, 1, 1 << 10, 1 << 26, 1 << 31]),
                Shape::Wide | Shape::Long => dice.one_of([1, 1, 1_000, 1_000_000]),
            },
            gap,
            slack: dice.one_of([2, 8, 20, 4 * gap * wavelengths]),
            length: if deep { 6 } else { gap * wavelengths * dice.one_of([1, 2, 4]) },
            // Without releases, unannounced bursts would fill the port for good.
            release: release.max(3 * unannounced),
            late: dice.one_of([1, 4, 10]),
            aim: dice.one_of([10, 30, 60]),
            append: if deep { dice.between(55, 85) } else { dice.one_of([0, 0, 10]) },
            unannounced,
            extreme: u64::from(self.options.extremes) * dice.one_of([0, 2, 20]),
        }
    }

    /// An episode's first instant and first label.
    fn origin(&mut self, shape: Shape) -> (u64, u64) {
        let before = self.dice.between(1, 30);
        match shape {
            Shape::Late if self.dice.percent(self.mix.extreme * 4) => {
                let start = self.dice.one_of([1 << 53, 1 << 63, u64::MAX - (1 << 48)]);
                (start - before, start - before)
            }
            Shape::Late if self.episodes.is_multiple_of(2) => {
                ((1 << 32) - before, (1 << 32) - before)
            }
            Shape::Late => (
                self.dice.one_of([1 << 16, 1 << 31, 1 << 33, 1 << 45]) - before,
                (1 << 16) - before,
            ),
            _ => (self.dice.one_of([0, 0, before]), 1),
        }
    }

    /// Up to `units` whole units, now and then with a tick more: a near miss on a coarse clock.
    fn span(&mut self, units: u64) -> u64 {
        let stray = self.mix.unit > 1 && self.dice.percent(25);
        self.dice.between(0, units) * self.mix.unit + u64::from(stray)
    }

    fn near(&mut self, instant: u64) -> u64 {
        instant.saturating_add_signed(self.dice.one_of([0, 0, 0, -1, 1]))
    }

    fn some_wavelength<'p>(&mut self, oracle: &'p Port) -> &'p [(BurstId, Interval)] {
        oracle.booked(Wavelength(self.dice.between(0, (self.port.wavelengths - 1).into()) as u32))
    }

    /// The `from` and `end` of a reservation, if the time has come to aim at one.
    fn target(&mut self, oracle: &Port) -> Option<(u64, u64)> {
        let booked = self.dice.percent(self.mix.aim).then(|| self.some_wavelength(oracle))?;
        let (_, interval) = self.dice.choose(booked)?;
        Some((interval.from.0, finite(interval.end).unwrap_or(interval.from.0)))
    }

    fn advance(&mut self, oracle: &Port) {
        let step = self.span(self.mix.gap);
        let pause = if self.mix.append == 0 && self.dice.between(0, 199) == 0 { 300 } else { 1 };
        let t_setup = self.port.timing.t_setup.0;
        let aimed = self.target(oracle).map(|(_, end)| {
            let early = self.dice.one_of([0, t_setup]);
            self.near(end.saturating_sub(early))
        });
        // A far jump would empty the port.
        let reach = self.now..=self.now + 3 * self.mix.gap * self.mix.unit;
        self.now = aimed.filter(|at| reach.contains(at)).unwrap_or(self.now + step * pause);
    }

    fn release(&mut self, oracle: &Port) -> Operation {
        let booked = self.some_wavelength(oracle);
        let id = match self.dice.choose(booked) {
            Some((id, _)) if self.dice.percent(80) => id.0,
            // Refused, finished, released already or yet to come.
            _ => self.dice.between(self.first_id.max(self.next_id.saturating_sub(8)), self.next_id),
        };
        Operation::Release { id, at: self.now }
    }

    fn least_offset(&self) -> u64 {
        self.port.timing.t_setup.0 + self.port.timing.t_oxc.0
    }

    fn request(&mut self, oracle: &Port) -> Operation {
        let (least, t_oxc) = (self.least_offset(), self.port.timing.t_oxc.0);
        let from = if self.dice.percent(self.mix.append) {
            let ends =
                self.some_wavelength(oracle).iter().filter_map(|(_, other)| finite(other.end));
            ends.max().map(|horizon| horizon + self.dice.one_of([0, 0, 1, 5, 15]) * self.mix.unit)
        } else {
            self.target(oracle).map(|(_, end)| self.near(end))
        };
        let aimed = from.and_then(|from| (from + t_oxc).checked_sub(self.now));
        let offset = match aimed.filter(|offset| *offset >= least) {
            _ if least > 0 && self.dice.percent(self.mix.late) => {
                self.dice.one_of([0, least - 1, least - 1])
            }
            Some(offset) => offset,
            None if self.dice.percent(20) => least,
            None => least + self.span(self.mix.slack),
        };
        let end = self.target(oracle).map(|(from, _)| self.near(from));
        let length = match end.and_then(|end| end.checked_sub(self.now + offset)) {
            _ if self.dice.percent(self.mix.unannounced) => None,
            _ if self.dice.percent(self.mix.extreme) => Some(0),
            Some(length) if length > 0 => Some(length),
            _ => Some(self.span(self.mix.length).max(1)),
        };
        self.setup(offset, length)
    }

    fn setup(&mut self, offset: u64, length: Option<u64>) -> Operation {
        let repeat = self.next_id > self.first_id && self.dice.percent(self.mix.extreme / 4);
        self.next_id += u64::from(!repeat);
        let most = if self.mix.extreme > 0 { u64::MAX } else { (1 << 31) - 1 };
        let setup = wire::setup(self.next_id - 1, self.now, offset, length);
        Operation::Setup(Request::new(&setup, self.port.pick, self.dice.between(0, most)))
    }
}

fn finite(end: End) -> Option<u64> {
    match end {
        End::At(ticks) => Some(ticks.0),
        End::Open => None,
    }
}
