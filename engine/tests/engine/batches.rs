//! Slices of setups against the oracle, with a count that shows which code decided them.

use crate::setup;
use burstcheck_engine::*;
use burstcheck_spec::rules::Port as Oracle;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const SCHEMES: [Scheme; 5] =
    [Scheme::Jit, Scheme::EJit, Scheme::JitPlus, Scheme::EJitPlus, Scheme::Horizon];

fn has_batches(set: InstructionSet) -> bool {
    matches!(set, InstructionSet::Avx2 | InstructionSet::Avx512)
}

/// Decides a slice on both, and compares the answers and what is left.
fn decide(port: &mut Port, oracle: &mut Oracle, pick: Pick, run: &[Setup]) {
    let mut answers = vec![None];
    port.setup_all(run, |_| unreachable!(), &mut answers).unwrap();
    assert_eq!(answers.len(), 1 + run.len());
    for (setup, answer) in run.iter().zip(&answers[1..]) {
        assert_eq!(*answer, oracle.setup(setup, pick, 0).unwrap(), "{setup:?}");
    }
    assert_same_reservations(port, oracle, run[run.len() - 1].at);
}

fn assert_same_reservations(port: &Port, oracle: &Oracle, at: Ticks) {
    for on in (0..port.wavelengths()).map(Wavelength) {
        let live = oracle.booked(on).iter().copied().filter(|(_, held)| held.is_live(at));
        let mut held = Vec::from_iter(port.reservations(on));
        held.sort_by_key(|(id, _)| *id);
        assert_eq!(held, Vec::from_iter(live), "{on:?}");
    }
}

/// Returns how many setups were in slices, and how many of those in batches.
fn agree(seed: u64, instructions: InstructionSet) -> (u64, u64) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut below = |bound: u64| random.next_u64() % bound;
    // A small gap makes times tie, and a large one makes different times share a key.
    let (gap, width) = ([2, 50, 1 << 30][below(3) as usize], [1, 7, 63, 64][below(4) as usize]);
    let (scheme, timing) =
        (SCHEMES[seed as usize % 5], Timing::new(Ticks(below(gap)), Ticks(below(gap))));
    let mut port =
        Port::new(scheme, timing, width).unwrap().with_instructions(instructions).unwrap();
    let mut oracle = Oracle::new(scheme, timing, width);
    let origins =
        [0, 0, 0, 1 << 40, 1 << 40, 1 << 60, (1 << 61) - 900 * gap, u64::MAX - 9_000 * gap];
    let (mut at, mut id) = (origins[below(8) as usize], 0);
    let (lead, length) =
        ([6, 400][below(2) as usize], u64::from(width) * [1, 2][below(2) as usize]);
    for _ in 0..3 {
        let count = 210 + below(1_000) as usize;
        let run = Vec::from_iter((0..count).map(|_| {
            (at, id) = (at + below(gap), id + 1);
            let offset = if below(50) == 0 { below(gap) } else { 2 * gap + below(lead * gap) };
            let longest = gap * if below(100) == 0 { 1_000 } else { length };
            let length = below(longest);
            let length = (below(500) > 0).then_some(Ticks(length));
            Setup::new(BurstId(id), Ticks(at), Ticks(offset), length)
        }));
        let (run, after) = run.split_at(count - 10);
        decide(&mut port, &mut oracle, scheme.default_pick(), run);
        let now = run[run.len() - 1].at;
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
        port = port.with_pick(scheme.default_pick()).unwrap();
    }
    (id - 30, port.batched())
}

#[test]
fn slices_get_the_oracles_answers_on_every_instruction_set() {
    for set in InstructionSet::available() {
        let counts = (0..200).map(|seed| agree(seed, set));
        let (all, batched) = counts.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        assert_eq!(batched > all / 2, has_batches(set), "{batched} of {all} on {set}");
    }
}

#[test]
fn batches_give_way_while_keys_tie_and_then_come_back() {
    let timing = Timing::new(Ticks(0), Ticks(0));
    let (mut port, mut oracle) =
        (Port::new(Scheme::Jit, timing, 8).unwrap(), Oracle::new(Scheme::Jit, timing, 8));
    // One long pause makes all the other times of the first batch share a key.
    let at = |id: u64| id + if id >= 300 { 1 << 40 } else { 0 };
    let run = Vec::from_iter((0..8_000).map(|id| setup(id, at(id), 0, 1 + id * id % 13)));
    decide(&mut port, &mut oracle, Pick::FirstFit, &run);
    let batches = InstructionSet::available().any(has_batches);
    assert_eq!((4_000..7_000).contains(&port.batched()), batches, "{}", port.batched());
}

#[test]
fn a_slice_stops_at_its_first_error_and_keeps_what_came_before() {
    let (timing, top) = (Timing::new(Ticks(1), Ticks(2)), u64::MAX);
    for (scheme, good) in SCHEMES.into_iter().flat_map(|s| (382..390).map(move |good| (s, good))) {
        let open = |at, offset| Setup::new(BurstId(0), Ticks(at), Ticks(offset), None);
        for (bad, error) in [
            (setup(0, good - 1, 5, 9), Error::OutOfOrder),
            (setup(0, good - 1, 0, 9), Error::OutOfOrder),
            (setup(0, top - 14, 5, 9), Error::Overflow),
            (setup(0, good, top, 9), Error::Overflow),
            (setup(0, good, 1 << 63, 1 << 63), Error::Overflow),
            (setup(0, good, 5, top), Error::Overflow),
            (setup(0, good, 5, top - good - 5), Error::Overflow),
            (open(good, top - good), Error::Overflow),
        ] {
            let (mut port, mut oracle) =
                (Port::new(scheme, timing, 8).unwrap(), Oracle::new(scheme, timing, 8));
            let mut run = Vec::from_iter((1..1_000).map(|at| setup(at, at, 5, 9)));
            run[good as usize] = bad;
            let mut answers = Vec::new();
            assert_eq!(port.setup_all(&run, |_| 0, &mut answers), Err(error), "{bad:?}");
            let before = run[..good as usize].iter();
            let expected =
                before.map(|setup| oracle.setup(setup, scheme.default_pick(), 0).unwrap());
            assert_eq!(answers, Vec::from_iter(expected));
            assert_same_reservations(&port, &oracle, Ticks(good));
        }
    }
}

#[test]
fn runs_get_the_oracles_answers_even_if_brief_bursts_go_unrecorded() {
    let cases = InstructionSet::available().flat_map(|set| (0..60).map(move |seed| (set, seed)));
    for (set, seed) in cases {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut below = |bound: u64| random.next_u64() % bound;
        let gap = [2, 50, 1 << 30][below(3) as usize];
        let width = [1, 7, 64][below(3) as usize];
        let scheme = Scheme::ALL[seed as usize % Scheme::ALL.len()];
        let timing = Timing::new(Ticks(below(gap)), Ticks(below(9 * gap)));
        let brief = below(u64::from(width) * gap + 20 * gap);
        let port = Port::new(scheme, timing, width).unwrap().with_instructions(set).unwrap();
        let mut port = port.never_releasing(Ticks(brief));
        let mut oracle = Oracle::new(scheme, timing, width);
        let (mut at, mut id) = (0, 0);
        for _ in 0..12 {
            let run = Vec::from_iter((0..=below(150)).map(|_| {
                at += below(gap);
                id += 1;
                let offset = timing.t_setup.0 + timing.t_oxc.0 + below(6 * gap);
                setup(id, at, offset, below(2 * u64::from(width) * gap))
            }));
            let check = |setup: &Setup, answer| {
                let expected = oracle.setup(setup, scheme.default_pick(), 0).unwrap();
                assert_eq!(answer, expected, "seed {seed} on {set}: {setup:?}");
            };
            port.setup_each(&run, |setup| (**setup, 0), check).unwrap();
            let is_long = |setup: &&Setup| setup.offset.0 + setup.length.unwrap().0 >= brief;
            for released in run.iter().filter(is_long).filter(|_| below(3) == 0) {
                port.release(released.id, Ticks(at)).unwrap();
                oracle.release(released.id, Ticks(at));
            }
        }
    }
}
