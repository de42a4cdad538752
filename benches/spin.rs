//! Times burstcheck and SPIN on the same instances: `cargo bench --bench spin [FILTER]`.
//!
//! A filter is part of a name such as `e-jit+/safety` or `jumpstart/all`.
//! SPIN's time is that of `pan` alone, without generating or compiling it. Each time is the least
//! of three, taken in turn. See docs/spin.md.

#[path = "../checker/tests/promela/spin.rs"]
mod spin;

use burstcheck_checker::{Check, Verdict, promela};
use burstcheck_models::{Bounds, Bursts, Layout, Network, Property};
use burstcheck_spec::{ProtocolFile, Selection};
use spin::Verifier;
use std::time::Instant;

const REPEATS: usize = 3;
const TARGET: f64 = 5.0;
const FAST: [&str; 4] = ["-O2", "-DNOBOUNDCHECK", "-DNOFAIR", "-DNOCOMP"];

/// One search by `pan`, with a hash table to fit.
struct Pass {
    verifier: Verifier,
    options: Vec<String>,
    states: u64,
}

impl Pass {
    /// Searches once, untimed, to learn the size of the table. `None` if the mail does not fit.
    fn new(model: &str, mail: u32, claim: Option<Property>) -> Option<Pass> {
        let mail = format!("-DMAIL={mail}");
        let mut options = vec!["-m100000".to_owned()];
        let verifier = match claim {
            None => Verifier::build(model, &[&mail], &[&FAST[..], &["-DSAFETY"]].concat()),
            Some(property) => {
                let name = property.name().replace('-', "_");
                options.extend(["-A", "-a", "-N", &name].map(str::to_owned));
                let needs = if name == "time_advances" { "-DPROGRESS" } else { "-DFAIRNESS" };
                // The search for cycles keeps its marks in the compressed state.
                Verifier::build(model, &[&mail, needs], &FAST[..3])
            }
        };
        let mut pass = Pass { verifier, options, states: 0 };
        let report = pass.search();
        if report.failed_assertions().contains("within_bounds") {
            return None;
        }
        assert_eq!(report.errors(), 0, "{}", report.0);
        pass.states = report.states();
        pass.options.push(format!("-w{}", pass.states.ilog2() + 2));
        Some(pass)
    }

    fn search(&self) -> spin::Report {
        self.verifier.search(&self.options.iter().map(String::as_str).collect::<Vec<_>>())
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn compare(network: &Network, properties: Vec<Property>, passes: &[Pass]) {
    let mut check = Check::default();
    check.properties = properties;
    // As on the command line, where witnesses have traces only if asked.
    check.shortest_witnesses = false;
    let (mut best, mut states) = ([f64::INFINITY; 3], 0);
    for _ in 0..REPEATS {
        let theirs =
            seconds(|| passes.iter().for_each(|pass| assert_eq!(pass.search().errors(), 0)));
        let [one, all] = [1, 0].map(|threads| {
            check.threads = threads;
            seconds(|| {
                let run = check.run(network, &|_| {});
                assert_eq!(run.verdict(), Verdict::Holds);
                states = run.states;
            })
        });
        best = [best[0].min(theirs), best[1].min(one), best[2].min(all)];
    }
    let [theirs, one, all] = best;
    let stored: Vec<_> = passes.iter().map(|pass| pass.states).collect();
    let outcome = if theirs / one >= TARGET { "meets" } else { "misses" };
    println!("    {states} states, and {stored:?} in SPIN");
    println!("    SPIN                    {theirs:6.2} s");
    println!(
        "    burstcheck, 1 thread    {one:6.2} s  {:.1} times as fast, which {outcome} the target of {TARGET}",
        theirs / one
    );
    println!("    burstcheck, every core  {all:6.2} s  {:.1} times as fast", theirs / all);
}

fn measure(name: &str, with_liveness: bool) {
    let mut bounds = Bounds::default();
    (bounds.layout, bounds.cores, bounds.bursts) = (Layout::Merge, 2, Bursts::Count(2));
    // SPIN makes three more searches for liveness, so that instance is smaller.
    (bounds.losses, bounds.errors, bounds.closes) = (1, 1, u32::from(!with_liveness));
    let protocol = ProtocolFile::builtin(name).unwrap().compile(&Selection::default()).unwrap();
    let network = Network::new(protocol, &bounds).unwrap();
    let model = promela::export(&network);

    let fitted = (4..=24).find_map(|mail| Some((mail, Pass::new(&model, mail, None)?)));
    let (mail, safety) = fitted.expect("24 letters are enough for burstcheck");
    let mut properties = Property::ALL.to_vec();
    properties.retain(|property| with_liveness || !property.is_liveness());
    let claims = properties.iter().filter(|property| property.is_liveness());
    let mut passes = vec![safety];
    passes.extend(claims.map(|&claim| Pass::new(&model, mail, Some(claim)).unwrap()));
    println!("{name}, {} properties: {bounds}; MAIL={mail}", properties.len());
    compare(&network, properties, &passes);
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    for (kind, with_liveness) in [("safety", false), ("all", true)] {
        ProtocolFile::default_names()
            .filter(|name| format!("{name}/{kind}").contains(&filter))
            .for_each(|name| measure(name, with_liveness));
    }
}
