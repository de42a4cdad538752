//! Nanoseconds a decision: the engine beside a plain loop and the specification's own port.
//!
//! `cargo bench -p burstcheck-engine -- /64/avx512` runs one width on one instruction set,
//! and ends with a table of ratios.

mod plain;
mod traffic;

use burstcheck_engine::{InstructionSet, Port, Scheme, Setup, Ticks, Timing, Wavelength};
use burstcheck_spec::rules::Port as Oracle;
use criterion::{Criterion, SamplingMode, Throughput};
use plain::Plain;
use std::cell::LazyCell;
use std::hint::black_box;
use std::time::{Duration, Instant};

const CONTENDERS: [&str; 5] = ["all", "each", "single", "plain", "oracle"];

type Answers = Vec<Option<Wavelength>>;

struct Case {
    name: String,
    scheme: Scheme,
    timing: Timing,
    wavelengths: u32,
    instructions: InstructionSet,
}

impl Case {
    /// Decides every setup on a new port, and stores the answers.
    fn run(&self, contender: &str, setups: &[Setup], answers: &mut Answers) {
        let Case { scheme, timing, wavelengths, .. } = *self;
        let engine = || {
            Port::new(scheme, timing, wavelengths)
                .unwrap()
                .with_instructions(self.instructions)
                .unwrap()
        };
        match contender {
            "all" => engine().setup_all(setups, |_| 0, answers).unwrap(),
            "each" => engine().setup_each(setups, |s| (**s, 0), |_, to| answers.push(to)).unwrap(),
            "single" => {
                let mut port = engine();
                answers.extend(setups.iter().map(|setup| port.setup(setup, 0).unwrap()));
            }
            "plain" => {
                let mut port = Plain::new(scheme, timing, wavelengths);
                answers.extend(setups.iter().map(|setup| port.setup(setup)));
            }
            _ => {
                let (mut port, pick) =
                    (Oracle::new(scheme, timing, wavelengths), scheme.default_pick());
                answers.extend(setups.iter().map(|setup| port.setup(setup, pick, 0).unwrap()));
            }
        }
    }

    /// The nanoseconds a decision of each contender, unless it was filtered out.
    fn measure(&self, criterion: &mut Criterion) -> [Option<f64>; 5] {
        let traffic = LazyCell::new(|| {
            let setups = traffic::losing_five_percent(self.scheme, self.timing, self.wavelengths);
            let mut expected = Vec::new();
            self.run("single", &setups, &mut expected);
            (setups, expected)
        });
        let mut answers = Vec::new();
        let mut time = |contender: &str| {
            let (setups, expected) = &*traffic;
            let count = decisions(contender) as usize;
            answers.clear();
            let start = Instant::now();
            self.run(contender, black_box(&setups[..count]), black_box(&mut answers));
            let elapsed = start.elapsed();
            assert!(answers == expected[..count], "{contender} gives other answers");
            elapsed
        };
        let mut group = criterion.benchmark_group(&self.name);
        group.sampling_mode(SamplingMode::Flat);
        let chosen = CONTENDERS.map(|contender| {
            let mut chosen = None;
            group.throughput(Throughput::Elements(decisions(contender)));
            group.bench_function(contender, |bencher| {
                chosen = Some(contender);
                bencher.iter_custom(|runs| (0..runs).map(|_| time(contender)).sum());
            });
            chosen
        });
        in_turns(chosen, time)
    }
}

fn decisions(contender: &str) -> u64 {
    if contender == "oracle" { 2_000 } else { traffic::SETUPS }
}

/// Medians of runs taken in turns. A shared machine changes speed from one second to the next, which
/// would distort a ratio of criterion's figures.
fn in_turns(chosen: [Option<&str>; 5], mut time: impl FnMut(&str) -> Duration) -> [Option<f64>; 5] {
    let (mut samples, mut spent) = (chosen.map(|_| Vec::new()), Duration::ZERO);
    for round in 0..200 {
        if round >= 3 && spent > Duration::from_secs(2) {
            break;
        }
        for (contender, samples) in chosen.iter().zip(&mut samples) {
            let Some(contender) = contender else { continue };
            // As under criterion, each finds the caches as it left them itself.
            spent += time(contender);
            let elapsed = time(contender);
            samples.push(elapsed.as_nanos() as f64 / decisions(contender) as f64);
            spent += elapsed;
        }
    }
    samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples.get(samples.len() / 2).copied()
    })
}

fn cases() -> impl Iterator<Item = Case> {
    let usual = Scheme::ALL.iter().map(|&scheme| (scheme.name(), scheme, 1_000));
    // With offsets about as long as bursts, voids are many and often filled.
    let kinds = usual.chain([("jet-long-offsets", Scheme::Jet, 20_000)]);
    let sets = InstructionSet::available();
    let ports = sets.flat_map(|set| [8, 64, 512].map(|wavelengths| (set, wavelengths)));
    ports.flat_map(move |(instructions, wavelengths)| {
        kinds.clone().map(move |(name, scheme, t_setup)| {
            let timing = Timing::new(Ticks(t_setup), Ticks(2_000));
            let name = format!("{name}/{wavelengths}/{instructions}");
            Case { name, scheme, timing, wavelengths, instructions }
        })
    })
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(15)
        .nresamples(2_000)
        .configure_from_args();
    let rows: Vec<_> = cases().map(|case| (case.measure(&mut criterion), case.name)).collect();
    println!("\nns a decision                     all    each  single   plain  oracle plain/each");
    for (times, name) in rows.iter().filter(|(times, _)| times.iter().any(Option::is_some)) {
        let [all, each, single, plain, oracle] = times.map(|time| time.unwrap_or(f64::NAN));
        let ratio = plain / each;
        println!("{name:29}{all:8.1}{each:8.1}{single:8.1}{plain:8.1}{oracle:8.0}{ratio:11.1}");
    }
}
