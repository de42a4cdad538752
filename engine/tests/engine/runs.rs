//! Runs of setups, which narrow ports decide by a way of their own, against the oracle.

use burstcheck_engine::{BurstId, InstructionSet, Pick, Port, Scheme, Setup, Ticks, Timing};
use burstcheck_spec::rules::Port as Oracle;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

fn agree(seed: u64, instructions: InstructionSet) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut below = |bound: u64| random.next_u64() % bound;
    let scheme = Scheme::ALL[below(Scheme::ALL.len() as u64) as usize];
    let pick = [Pick::Lauc, Pick::FirstFit][below(2) as usize];
    // A small gap makes times tie, and a large one makes different times share a key.
    let (gap, wavelengths) =
        ([2, 50, 1 << 30][below(3) as usize], [1, 7, 63, 64, 65][below(5) as usize]);
    let timing = Timing::new(Ticks(below(gap)), Ticks(below(3 * gap)));
    let port = Port::new(scheme, timing, wavelengths).and_then(|port| port.with_pick(pick));
    let mut port = port.and_then(|port| port.with_instructions(instructions)).unwrap();
    let mut oracle = Oracle::new(scheme, timing, wavelengths);
    let (mut at, mut id) = ([0, (1 << 62) - 500 * gap][usize::from(below(8) == 0)], 0);
    for _ in 0..30 {
        let mut setup = |_| {
            (at, id) = (at + below(gap), id + 1);
            let length = (below(500) > 0).then_some(Ticks(below(gap * u64::from(wavelengths))));
            Setup::new(BurstId(id), Ticks(at), Ticks(gap + below(6 * gap)), length)
        };
        let run: Vec<Setup> = (0..50).map(&mut setup).collect();
        let check = |setup: &Setup, taken| {
            assert_eq!(taken, oracle.setup(setup, pick, 0).unwrap(), "seed {seed}, {setup:?}")
        };
        port.setup_each(&run, |setup| (**setup, 0), check).unwrap();
        for released in run.iter().filter(|setup| setup.length.is_none() || below(9) == 0) {
            port.release(released.id, Ticks(at)).unwrap();
            oracle.release(released.id, Ticks(at));
        }
    }
}

#[test]
fn runs_get_the_oracles_answers_on_every_instruction_set() {
    InstructionSet::available().for_each(|set| (0..200).for_each(|seed| agree(seed, set)));
}
