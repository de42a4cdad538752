//! Long runs against the oracle, with a count that shows which code decided them.

use super::SHORTEST;
use crate::*;
use burstcheck_spec::rules::Port as Oracle;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

const SCHEMES: [Scheme; 4] = [Scheme::Jit, Scheme::EJit, Scheme::JitPlus, Scheme::EJitPlus];

thread_local! {
    /// How many setups a [`super::Stretch`] has decided.
    pub(super) static DECIDED: Cell<usize> = const { Cell::new(0) };
}

fn assert_same_reservations(port: &Port, oracle: &Oracle, at: Ticks) {
    for on in (0..port.wavelengths()).map(Wavelength) {
        let live = oracle.booked(on).iter().copied().filter(|(_, held)| held.is_live(at));
        let mut held = Vec::from_iter(port.reservations(on));
        held.sort_by_key(|(id, _)| *id);
        assert_eq!(held, Vec::from_iter(live), "{on:?}");
    }
}

fn agree(seed: u64, instructions: InstructionSet) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut below = |bound: u64| random.next_u64() % bound;
    // A small gap makes times tie, and a large one makes different times share a key.
    let (gap, width) = ([2, 50, 1 << 30][below(3) as usize], [1, 7, 63, 64][below(4) as usize]);
    let (scheme, timing) =
        (SCHEMES[seed as usize % 4], Timing::new(Ticks(below(gap)), Ticks(below(gap))));
    let mut port =
        Port::new(scheme, timing, width).unwrap().with_instructions(instructions).unwrap();
    let mut oracle = Oracle::new(scheme, timing, width);
    let (mut at, mut id) = ([0, 1 << 40, u64::MAX - 9_000 * gap][below(3) as usize], 0);
    let (lead, length) =
        ([6, 400][below(2) as usize], u64::from(width) * [1, 2][below(2) as usize]);
    for _ in 0..3 {
        let count = SHORTEST + 10 + below(400) as usize;
        let run = Vec::from_iter((0..count).map(|_| {
            (at, id) = (at + below(gap), id + 1);
            let offset = if below(50) == 0 { below(gap) } else { 2 * gap + below(lead * gap) };
            let longest = gap * if below(100) == 0 { 1_000 } else { length };
            let length = below(longest);
            let length = (below(500) > 0).then_some(Ticks(length));
            Setup::new(BurstId(id), Ticks(at), Ticks(offset), length)
        }));
        let (run, after) = run.split_at(count - 10);
        let check = |setup: &Setup, taken| {
            assert_eq!(taken, oracle.setup(setup, Pick::FirstFit, 0).unwrap(), "seed {seed}")
        };
        DECIDED.set(0);
        port.setup_each(run, |setup| (**setup, 0), check).unwrap();
        assert!(DECIDED.get() > run.len() * 9 / 10, "seed {seed}: {}", DECIDED.get());
        let now = run[run.len() - 1].at;
        assert_same_reservations(&port, &oracle, now);
        let share = 1 + below(3);
        for released in run.iter().filter(|setup| setup.length.is_none() || below(share) == 0) {
            port.release(released.id, now).unwrap();
            oracle.release(released.id, now);
        }
        // After releases, this pick depends on the latest finished end of each wavelength.
        port = port.with_pick(Pick::Lauc).unwrap();
        for setup in after {
            let expected = oracle.setup(setup, Pick::Lauc, 0).unwrap();
            assert_eq!(port.setup(setup, 0), Ok(expected), "seed {seed}");
        }
        port = port.with_pick(Pick::FirstFit).unwrap();
    }
}

#[test]
fn long_runs_get_the_oracles_answers_on_every_instruction_set() {
    InstructionSet::available().for_each(|set| (0..200).for_each(|seed| agree(seed, set)));
}

#[test]
fn a_long_run_keeps_what_came_before_an_error_or_a_panic() {
    let (timing, top) = (Timing::new(Ticks(1), Ticks(2)), u64::MAX);
    let setup = |at, offset, length: Option<u64>| {
        Setup::new(BurstId(at), Ticks(at), Ticks(offset), length.map(Ticks))
    };
    let endings = [
        (setup(398, 5, Some(9)), Some(Error::OutOfOrder)),
        (setup(400, top, Some(9)), Some(Error::Overflow)),
        (setup(400, top - 400, None), Some(Error::Overflow)),
        (setup(400, 5, Some(top)), Some(Error::Overflow)),
        (setup(400, 5, Some(top - 405)), Some(Error::Overflow)),
        (setup(0, 5, None), None),
    ];
    for (scheme, (last, error)) in SCHEMES.into_iter().flat_map(|s| endings.map(|e| (s, e))) {
        let (mut port, mut oracle) =
            (Port::new(scheme, timing, 8).unwrap(), Oracle::new(scheme, timing, 8));
        let mut run = (1..1_000).map(|at| if at == 400 { last } else { setup(at, 5, Some(9)) });
        let request = |setup: &Setup| match setup.at {
            Ticks(0) => resume_unwind(Box::new(())),
            _ => (*setup, 0),
        };
        let check =
            |setup, taken| assert_eq!(taken, oracle.setup(&setup, Pick::FirstFit, 0).unwrap());
        DECIDED.set(0);
        let result = catch_unwind(AssertUnwindSafe(|| port.setup_each(&mut run, request, check)));
        assert_eq!((result.ok(), run.count()), (error.map(Err), 599));
        assert!(DECIDED.get() > 390);
        assert_same_reservations(&port, &oracle, Ticks(399));
    }
}
