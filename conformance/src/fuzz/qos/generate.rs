//! Random operations that keep a port contended, and its classes near their thresholds.

use crate::fuzz::dice::Dice;
use crate::fuzz::port::wire::{Operation, Request, setup, timing};
use crate::fuzz::{Options, PickRule, PortSettings};
use burstcheck_spec::qos::{BILLION, BestEffort, Draws, Guarantee, Policy, Port, QosScheme};
use burstcheck_spec::rules::Scheme;

const WHOLE: u64 = BILLION as u64;

/// How an episode draws its operations. Chances are percentages.
#[derive(Default)]
struct Mix {
    /// The chance that the clock moves before an operation.
    tick: u64,
    slack: u64,
    length: u64,
    release: u64,
    best_effort: u64,
}

pub(super) struct Generator<'a> {
    schemes: &'a [QosScheme],
    options: &'a Options,
    rules: Vec<(Scheme, PickRule)>,
    dice: Dice,
    episodes: usize,
    port: PortSettings,
    mix: Mix,
    /// Operations left in the episode.
    left: u64,
    now: u64,
    labels: u64,
}

impl<'a> Generator<'a> {
    pub(super) fn new(schemes: &'a [QosScheme], options: &'a Options) -> Self {
        Generator {
            schemes,
            options,
            rules: options.rules(),
            dice: Dice::new(options.seed),
            episodes: 0,
            port: PortSettings::none(),
            mix: Mix::default(),
            left: 0,
            now: 0,
            labels: 0,
        }
    }

    pub(super) fn next(&mut self, oracle: &Port) -> Operation {
        if self.left == 0 {
            return self.reset();
        }
        self.left -= 1;
        self.now += u64::from(self.dice.percent(self.mix.tick));
        if self.dice.percent(self.mix.release) {
            let back = self.dice.between(0, 3 * u64::from(self.port.wavelengths));
            return Operation::Release { id: self.labels.saturating_sub(back), at: self.now };
        }
        self.setup(oracle)
    }

    /// Small episodes come first, so that a plain bug is found small.
    fn reset(&mut self) -> Operation {
        let qos = self.schemes[self.episodes % self.schemes.len()];
        let round = self.episodes / self.schemes.len();
        self.episodes += 1;
        let dice = &mut self.dice;
        let (scheme, pick) = *dice.choose(&self.rules).expect("there is a rule");
        let (wavelengths, operations) = match round % 40 {
            3 => (dice.between(65, 80), 350),
            11 | 27 => (dice.between(17, 64), 300),
            39 => (dice.between(63, 140), 500),
            5 | 23 => (dice.between(2, 6), 300),
            19 => (dice.between(2, 16), 1_500),
            _ => (dice.one_of([1, 1, 2, 2, 3, 4, 6]), dice.between(10, 90)),
        };
        let wavelengths = (wavelengths as u32).min(self.options.max_wavelengths);
        let timing = timing(dice.one_of([0, 0, 1, 2]), dice.one_of([0, 0, 1, 3]));
        self.port = PortSettings { scheme, pick, wavelengths, timing };
        self.mix = Mix {
            tick: (dice.one_of([60, 100, 200]) / u64::from(wavelengths)).max(1),
            slack: dice.one_of([0, 2, 4, 12]),
            length: dice.one_of([2, 4, 8]),
            release: dice.one_of([0, 3, 15]),
            best_effort: dice.one_of([0, 30, 60]),
        };
        let starts = [1 << 31, 1 << 32, if self.options.extremes { 1 << 63 } else { 1 << 40 }];
        self.now = if round % 7 == 6 { dice.one_of(starts) - 10 } else { 0 };
        (self.left, self.labels) = (operations, 0);
        // On a network, a link has a class for each hop count too.
        let classes = match round % 40 {
            5 => dice.between(9, 20),
            23 => dice.between(5, 70),
            _ => dice.one_of([1, 2, 2, 2, 3, 4]),
        };
        let policy = self.policy(qos, classes);
        Operation::reset(&self.port, Some(&policy))
    }

    fn policy(&mut self, qos: QosScheme, classes: u64) -> Policy {
        let (dice, width) = (&mut self.dice, u64::from(self.port.wavelengths));
        let guarantee = |_| {
            let any = dice.between(1, WHOLE - 1);
            // Simple fractions make a loss equal to its threshold, and two distances equal.
            let threshold =
                dice.one_of([WHOLE / 2, WHOLE / 2, WHOLE / 4, WHOLE / 3, WHOLE / 50, any]);
            let guard = threshold / dice.one_of([u64::MAX, 1, 2, 5]);
            let most = dice.one_of([width.div_ceil(2), width + 1]);
            let least = u64::from(!dice.percent(5));
            Guarantee::new(threshold as u32, guard as u32, dice.between(least, most) as u32)
        };
        let mut policy = Policy::new(qos, (0..classes).map(guarantee).collect());
        if dice.percent(20) {
            policy.best_effort = BestEffort::Drops;
        }
        policy.memory = (self.options.extremes && dice.percent(30)).then(|| dice.between(2, 30));
        if matches!(qos, QosScheme::Rps | QosScheme::Erps) && !self.options.guaranteed.is_empty() {
            policy.guaranteed = *dice.choose(&self.options.guaranteed).expect("there is a rule");
        }
        policy
    }

    fn setup(&mut self, oracle: &Port) -> Operation {
        let chance = self.chance(oracle);
        let (dice, mix) = (&mut self.dice, &self.mix);
        let least = self.port.timing.t_setup.0 + self.port.timing.t_oxc.0;
        let offset = match dice.percent(2) {
            true => least.saturating_sub(1),
            false => least + dice.between(0, mix.slack),
        };
        let shortest = u64::from(!(self.options.extremes && dice.percent(10)));
        let announced = !(self.options.unannounced && mix.release > 0 && dice.percent(5));
        // A long burst has many in its way.
        let longest = if dice.percent(8) { mix.length + 2 * mix.slack } else { mix.length };
        let length = announced.then(|| dice.between(shortest, longest));
        let last = oracle.policy().guarantees.len() as u64;
        let class = if dice.percent(mix.best_effort) { last } else { dice.between(0, last) };
        self.labels += 1;
        let draws = Draws::new(dice.between(0, u32::MAX.into()), chance);
        let setup = setup(self.labels, self.now, offset, length);
        Operation::Setup(Request::of_class(&setup, class as usize, self.port.pick, draws))
    }

    /// Any chance, or one at the edge between a class yielding and being spared.
    fn chance(&mut self, oracle: &Port) -> u32 {
        let guarantees = &oracle.policy().guarantees;
        let class = self.dice.between(0, guarantees.len() as u64 - 1) as usize;
        let distance = guarantees[class].distance(oracle.counts()[class]);
        let edge = (distance * WHOLE).div_ceil(guarantees[class].guard.max(1).into());
        let any = self.dice.between(0, WHOLE - 1);
        self.dice.one_of([0, any, any, edge, edge.saturating_sub(1)]).min(WHOLE - 1) as u32
    }
}
