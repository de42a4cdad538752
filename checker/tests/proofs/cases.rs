//! Random instances of the built-in protocols, and of wrong ones.

use burstcheck_checker::mutate::{Mutant, mutants};
use burstcheck_checker::trace::Subject;
use burstcheck_checker::{Case, Check, NamedRun};
use burstcheck_models::{Bounds, Bursts, Layout, Length};
use burstcheck_prover::{self as prover, Effort, Proof, Quantity, Question, Times};
use burstcheck_spec::{BurstKind, ProtocolFile, Selection};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

const OWN_PROPERTIES: &str = include_str!("../../../tests/fixtures/properties.toml");
const RULES: [&str; 9] =
    ["jit", "e-jit", "jit+", "e-jit+", "horizon", "jet", "jit+either", "e-jit+end", "e-jit+no-oxc"];

/// The first seed of the ignored tests, whose instances may be larger and are given longer.
pub(crate) const FIRST_LONG: u64 = 100;

static MUTANTS: LazyLock<Vec<Mutant>> = LazyLock::new(|| {
    let of = |name| mutants(&built_in(name, Selection::default())).unwrap();
    ProtocolFile::default_names().flat_map(of).collect()
});

/// Protocols that choose wavelengths, count hops or try again, each with its mutants.
static NEWER: LazyLock<Vec<(Subject, Vec<Mutant>)>> = LazyLock::new(|| {
    let with_mutants = |text: &str| {
        let file = ProtocolFile::parse("p.toml", text.as_bytes()).unwrap();
        let subject = Subject::new(file, Selection::default());
        let mutants = mutants(&subject).unwrap();
        (subject, mutants)
    };
    let texts = [
        include_str!("../../../examples/protocols/backward.toml"),
        include_str!("../../../examples/protocols/retry.toml"),
        include_str!("../../../tests/fixtures/implied-retry.toml"),
        include_str!("../../../tests/fixtures/faults/retry-forgets-setup.toml"),
        include_str!("../../../spec/protocols/tell-and-wait.toml"),
    ];
    texts.map(with_mutants).into()
});

pub(crate) struct Dice(Xoshiro256PlusPlus);

#[derive(Clone)]
pub(crate) struct Instance {
    pub(crate) seed: u64,
    pub(crate) subject: Subject,
    /// What was done to a built-in protocol, if it is a mutant.
    pub(crate) change: Option<String>,
    pub(crate) bounds: Bounds,
}

pub(crate) fn built_in(name: &str, selection: Selection) -> Subject {
    Subject::new(ProtocolFile::builtin(name).unwrap(), selection)
}

/// The seeds of a long test.
pub(crate) fn many(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("BURSTCHECK_SEEDS") else { return usual };
    let (from, to) = text.split_once("..").expect("a range such as 100..900");
    from.parse().unwrap()..to.parse().unwrap()
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Dice {
        Dice(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn roll(&mut self, range: RangeInclusive<u32>) -> u32 {
        range.start() + self.0.next_u32() % (range.end() - range.start() + 1)
    }

    pub(crate) fn one_in(&mut self, count: u32) -> bool {
        self.roll(1..=count) == 1
    }

    pub(crate) fn pick<'a, T>(&mut self, list: &'a [T]) -> &'a T {
        &list[self.roll(0..=list.len() as u32 - 1) as usize]
    }
}

impl Instance {
    /// One with up to this many cores and bursts.
    pub(crate) fn random(seed: u64, cores: u32, bursts: u32) -> Instance {
        let dice = &mut Dice::new(seed);
        let (subject, change) = subject(dice);
        let mut bounds = Bounds::default();
        bounds.cores = dice.roll(1..=cores);
        bounds.bursts = Bursts::Count(dice.roll(1..=bursts));
        bounds.layout = *dice.pick(Layout::ALL);
        if bounds.bursts != Bursts::Count(1) {
            bounds.wavelengths = dice.roll(1..=2);
            bounds.queueing = dice.one_in(3);
            bounds.scheme = dice.one_in(2).then(|| dice.pick(&RULES).parse().unwrap());
            if dice.one_in(4) {
                bounds.in_flight = Some(bounds.slots() - 1);
                bounds.bursts = *dice.pick(&[bounds.bursts, Bursts::Forever]);
            }
        }
        let odds = 2 * bounds.slots();
        for budget in [&mut bounds.losses, &mut bounds.errors, &mut bounds.closes] {
            *budget = dice.one_in(odds).into();
        }
        bounds.keepalive_losses = dice.one_in(10).into();
        bounds.t_setup = dice.roll(0..=2);
        bounds.t_oxc = dice.roll(0..=3);
        bounds.t_link = dice.roll(1..=3);
        bounds.jitter = dice.one_in(3 * odds).into();
        bounds.offset = Some((bounds.least_offset() + dice.roll(0..=8)).saturating_sub(1));
        let period = dice.roll(2..=3);
        bounds.parameters.insert("KA_Time".into(), period);
        bounds.parameters.insert("KA_Hold".into(), period + dice.roll(0..=6));
        bounds.lengths = vec![Length::Unannounced];
        bounds.exact_lengths = vec![dice.roll(1..=7)];
        Instance { seed, subject, change, bounds }
    }

    /// The same network with more faults, and with one of the newer protocols or a mutant of it.
    pub(crate) fn with_newer_constructs(mut self) -> Instance {
        let dice = &mut Dice::new(!self.seed);
        let (subject, mutants) = dice.pick(&NEWER);
        let mutant = dice.pick(mutants);
        let mutated = mutant.subject().ok().filter(|_| dice.one_in(2));
        self.change = mutated.as_ref().map(|_| format!("{}: {}", mutant.row, mutant.change));
        self.subject = mutated.unwrap_or_else(|| subject.clone());
        if !self.subject.protocol().unwrap().takes(BurstKind::Unannounced) {
            self.bounds.lengths.clear();
        }
        self.bounds.parameters.clear();
        self.bounds.keepalive_losses = 0;
        self.bounds.no_converters = dice.one_in(3);
        for budget in [&mut self.bounds.losses, &mut self.bounds.errors, &mut self.bounds.closes] {
            *budget = dice.roll(0..=2);
        }
        self
    }

    /// The same with no jitter, and with two bursts on one core and no faults.
    pub(crate) fn lightened(mut self) -> Instance {
        self.bounds.jitter = 0;
        if self.bounds.slots() > 1 {
            self.bounds.cores = 1;
            self.bounds.losses = 0;
            self.bounds.errors = 0;
            self.bounds.closes = 0;
        }
        self
    }

    /// The same, with properties of every form added to its file.
    pub(crate) fn with_own_properties(self) -> Instance {
        let text = self.subject.file().text().to_owned() + OWN_PROPERTIES;
        match ProtocolFile::parse("own.toml", text.as_bytes()) {
            Ok(file) => {
                Instance { subject: Subject::new(file, self.subject.selection().clone()), ..self }
            }
            Err(error) => panic!("{self}: {error}"),
        }
    }

    /// Its times and lengths, as the prover takes them.
    pub(crate) fn times(&self) -> Times {
        let ticks = |count: u32| count.to_string().parse::<Quantity>().unwrap();
        let mut times = Times::default();
        times.t_setup = vec![ticks(self.bounds.t_setup)];
        times.t_oxc = vec![ticks(self.bounds.t_oxc)];
        times.t_link = vec![ticks(self.bounds.t_link)];
        times.jitter = Some(ticks(self.bounds.jitter));
        times.offset = self.bounds.offset.map(ticks);
        times.set = self
            .bounds
            .parameters
            .iter()
            .map(|(name, &value)| (name.clone(), ticks(value)))
            .collect();
        let exact =
            self.bounds.exact_lengths.iter().map(|&length| prover::Length::Exactly(ticks(length)));
        times.lengths =
            exact.chain(self.bounds.lengths.iter().map(|_| prover::Length::Unannounced)).collect();
        times
    }

    pub(crate) fn question(&self, times: &Times) -> Question {
        Question::new(self.subject.protocol().unwrap(), &self.bounds, times).unwrap()
    }

    /// It gives up on an instance that would take long.
    pub(crate) fn prove(&self, times: &Times, one_clock: bool) -> Proof {
        let mut effort = Effort::default();
        effort.threads = 1;
        effort.one_clock = one_clock;
        effort.limits.max_states = Some(if self.seed < FIRST_LONG { 2_000 } else { 8_000 });
        let proof = self.question(times).prove(&effort, &|_| {}).unwrap();
        if let Some(why) = &proof.incomplete {
            eprintln!("{why}: {self}; {:?}", times.free);
        }
        let is_unconfirmed = proof.incomplete.as_ref().is_some_and(|why| why.contains("confirm"));
        assert!(!is_unconfirmed, "{self}: {:?}", proof.incomplete);
        proof
    }

    /// Of the properties that a proof judges.
    pub(crate) fn check(&self) -> NamedRun {
        let mut check = Check::default();
        check.threads = 1;
        check.limits.max_states = Some(150_000);
        let properties: Vec<_> = self.question(&self.times()).judged().collect();
        Case::protocol(&self.subject, &self.bounds).unwrap().run(&check, &properties, &|_| {})
    }
}

fn subject(dice: &mut Dice) -> (Subject, Option<String>) {
    let names: Vec<_> = ProtocolFile::default_names().collect();
    let name = *dice.pick(&names);
    let file = ProtocolFile::builtin(name).unwrap();
    let amendments: Vec<_> = file.amendments().filter(|amendment| !amendment.optional).collect();
    match dice.roll(1..=10) {
        1..=2 => (built_in(name, Selection::default()), None),
        3..=4 => {
            let without =
                built_in(name, Selection::default().without(&dice.pick(&amendments).name));
            if without.protocol().is_ok() { (without, None) } else { subject(dice) }
        }
        _ => {
            let mutant = dice.pick(&MUTANTS);
            let change = format!("{} {}: {}", mutant.machine, mutant.row, mutant.change);
            mutant.subject().map_or_else(|_| subject(dice), |subject| (subject, Some(change)))
        }
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name =
            self.subject.protocol().map_or(String::new(), |protocol| protocol.name().to_owned());
        let change = self.change.clone().unwrap_or(self.subject.to_string());
        write!(f, "seed {}: {name} ({change}) on {}", self.seed, self.bounds)
    }
}
