//! Nanoseconds a decision: the engine beside a plain loop and the specification's own port.
//!
//! `cargo bench -p burstcheck-engine -- /64/` runs one width, and ends with a table of ratios.

mod plain;
mod traffic;

use burstcheck_engine::{Port, Scheme, Setup, Ticks, Timing, Wavelength};
use burstcheck_spec::rules::Port as Oracle;
use criterion::{Criterion, SamplingMode, Throughput};
use plain::Plain;
use std::hint::black_box;
use std::time::{Duration, Instant};

const CONTENDERS: [&str; 4] = ["batch", "single", "plain", "oracle"];

struct Case {
    name: String,
    scheme: Scheme,
    timing: Timing,
    wavelengths: u32,
}

impl Case {
    /// Decides every setup on a new port, and returns a digest of the answers.
    fn run(&self, contender: &str, setups: &[Setup]) -> u64 {
        let Case { scheme, timing, wavelengths, .. } = *self;
        let mut digest = 0u64;
        let mut note = |answer: Option<Wavelength>| {
            digest = digest.rotate_left(1) ^ answer.map_or(u64::MAX, |w| w.0.into());
        };
        let engine = || Port::new(scheme, timing, wavelengths).unwrap();
        match contender {
            "batch" => engine().setup_each(setups, |s| (**s, 0), |_, answer| note(answer)).unwrap(),
            "single" => {
                let mut port = engine();
                setups.iter().for_each(|setup| note(port.setup(setup, 0).unwrap()));
            }
            "plain" => {
                let mut port = Plain::new(scheme, timing, wavelengths);
                setups.iter().for_each(|setup| note(port.setup(setup)));
            }
            _ => {
                let (mut port, pick) =
                    (Oracle::new(scheme, timing, wavelengths), scheme.default_pick());
                setups.iter().for_each(|setup| note(port.setup(setup, pick, 0).unwrap()));
            }
        }
        digest
    }

    /// The median nanoseconds a decision of each contender, unless it was filtered out.
    fn measure(&self, criterion: &mut Criterion) -> [Option<f64>; 4] {
        let all = std::cell::LazyCell::new(|| {
            traffic::losing_five_percent(self.scheme, self.timing, self.wavelengths)
        });
        let mut group = criterion.benchmark_group(&self.name);
        group.sampling_mode(SamplingMode::Flat);
        CONTENDERS.map(|contender| {
            let count = if contender == "oracle" { 2_000 } else { traffic::SETUPS };
            let mut samples = Vec::new();
            group.throughput(Throughput::Elements(count)).bench_function(contender, |bencher| {
                let setups = &all[..count as usize];
                let expected = self.run("single", setups);
                bencher.iter_custom(|runs| {
                    let start = Instant::now();
                    (0..runs)
                        .for_each(|_| assert_eq!(self.run(contender, black_box(setups)), expected));
                    let elapsed = start.elapsed();
                    samples.push(elapsed.as_nanos() as f64 / (runs * count) as f64);
                    elapsed
                });
            });
            samples.sort_by(f64::total_cmp);
            samples.get(samples.len() / 2).copied()
        })
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let usual = Scheme::ALL.iter().map(|&scheme| (scheme.name(), scheme, 1_000));
    // With offsets about as long as bursts, voids are many and often filled.
    let kinds = usual.chain([("jet-long-offsets", Scheme::Jet, 20_000)]);
    [8, 64, 512].into_iter().flat_map(move |wavelengths| {
        kinds.clone().map(move |(name, scheme, t_setup)| {
            let timing = Timing::new(Ticks(t_setup), Ticks(2_000));
            Case { name: format!("{name}/{wavelengths}"), scheme, timing, wavelengths }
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
    println!("\nns a decision           batch  single   plain  oracle  plain/batch  plain/single");
    for (times, name) in rows.iter().filter(|(times, _)| times.iter().any(Option::is_some)) {
        let [batch, single, plain, oracle] = times.map(|time| time.unwrap_or(f64::NAN));
        let ratios = format!("{:13.1}{:14.1}", plain / batch, plain / single);
        println!("{name:21}{batch:8.1}{single:8.1}{plain:8.1}{oracle:8.0}{ratios}");
    }
}
