use burstcheck_spec::rules::{Overflow, Pick, Port, Rule, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use proptest::prelude::*;

const TIMING: Timing = Timing::new(Ticks(1), Ticks(2));

fn setup(id: u64, (at, offset, length): (u64, u64, u64)) -> Setup {
    Setup::new(BurstId(id), Ticks(at), Ticks(offset), Some(Ticks(length)))
}

/// Offers `(at, offset, length)` setups to one wavelength; `+` is accepted and `-` refused.
fn check(rule: &str, setups: &[(u64, u64, u64)], expected: &str) {
    let mut port = Port::new(rule.parse::<Rule>().unwrap(), TIMING, 1);
    let fate = |(id, request): (u64, &_)| match port.setup(&setup(id, *request), Pick::FirstFit, 0)
    {
        Ok(Some(_)) => '+',
        _ => '-',
    };
    assert_eq!((0..).zip(setups).map(fate).collect::<String>(), expected, "{rule} on {setups:?}");
}

#[test]
fn each_scheme_admits_at_its_boundary_and_not_a_tick_before() {
    // The first burst ends at 10.
    for (scheme, earliest) in
        [("jit", 10), ("e-jit", 9), ("jit+", 7), ("e-jit+", 7), ("horizon", 7), ("jet", 7)]
    {
        check(scheme, &[(0, 5, 5), (earliest - 1, 5, 1), (earliest, 5, 1)], "+-+");
    }
}

#[test]
fn a_late_setup_is_refused() {
    for scheme in Scheme::ALL {
        check(scheme.name(), &[(0, 2, 1), (0, 3, 1)], "-+");
    }
}

#[test]
fn jit_plus_stops_at_two_reservations() {
    let queue = [(0, 3, 1), (0, 6, 1), (3, 9, 1), (4, 20, 1)];
    check("jit+", &queue, "++-+");
    check("e-jit+", &queue, "++++");
}

#[test]
fn only_jet_fills_a_void() {
    let requests = [(0, 10, 1), (0, 3, 6), (0, 3, 5)];
    check("jet", &requests, "+-+");
    check("horizon", &requests, "+--");
}

#[test]
fn unsafe_wordings_admit_overlaps() {
    check("jit+either", &[(0, 3, 5), (0, 3, 5), (0, 3, 5)], "++-");
    check("e-jit+end", &[(0, 3, 5), (0, 3, 5), (0, 3, 6)], "+-+");
    check("e-jit+no-oxc", &[(0, 3, 5), (4, 3, 1), (5, 3, 1)], "+-+");
}

#[test]
fn an_unannounced_burst_blocks_until_released() {
    let mut port = Port::new(Scheme::Jet, TIMING, 1);
    let mut offer = |setup: Setup| port.setup(&setup, Pick::Lauc, 0).unwrap().is_some();
    assert!(offer(Setup::new(BurstId(0), Ticks(0), Ticks(3), None)));
    assert!(!offer(setup(1, (1 << 40, 3, 1))));
    port.release(BurstId(0), Ticks(1 << 40));
    assert_eq!(port.admissible(&setup(2, (1 << 40, 3, 1))), Ok(vec![Wavelength(0)]));
}

#[test]
fn picks_rank_the_voids() {
    // Voids around [11, 14): 0..never, 9..never, 4..20 and 8..21.
    let booked = [(1, (0, 3, 6)), (2, (0, 3, 1)), (2, (0, 22, 1)), (3, (0, 3, 5)), (3, (0, 23, 1))];
    for (pick, expected) in [
        (Pick::FirstFit, 0),
        (Pick::Lauc, 1),
        (Pick::MinEv, 2),
        (Pick::BestFit, 3),
        (Pick::Random, 2),
    ] {
        let mut port = Port::new(Scheme::Jet, TIMING, 4);
        for (id, (wavelength, request)) in (0..).zip(booked) {
            assert_eq!(port.book(&setup(id, request), Wavelength(wavelength)), Ok(true));
        }
        assert_eq!(
            port.setup(&setup(9, (10, 3, 1)), pick, 6),
            Ok(Some(Wavelength(expected))),
            "{pick}"
        );
    }
}

#[test]
fn releasing_a_finished_burst_keeps_its_end_for_lauc() {
    let mut port = Port::new(Scheme::Horizon, TIMING, 2);
    assert_eq!(port.book(&setup(0, (0, 3, 1)), Wavelength(1)), Ok(true));
    port.release(BurstId(0), Ticks(4));
    assert_eq!(port.setup(&setup(1, (4, 3, 1)), Pick::Lauc, 0), Ok(Some(Wavelength(1))));
}

#[test]
fn overflow_is_refused() {
    let mut port = Port::new(Scheme::Jit, TIMING, 1);
    assert_eq!(port.setup(&setup(0, (u64::MAX - 3, 3, 1)), Pick::FirstFit, 0), Err(Overflow));
}

#[test]
fn next_fit_goes_round_from_the_wavelength_reserved_last() {
    let mut port = Port::new(Scheme::JitPlus, TIMING, 3);
    let mut take = |id, request| port.setup(&setup(id, request), Pick::NextFit, 0).unwrap();
    let requests = [(0, 3, 1), (10, 3, 90), (20, 3, 1), (30, 3, 1), (40, 3, 1)];
    let taken = (0..).zip(requests).map(|(id, request)| take(id, request).unwrap().0);
    assert_eq!(Vec::from_iter(taken), [0, 1, 2, 0, 2]);
}

proptest! {
    #![proptest_config(crate::loader::seeded())]

    #[test]
    fn no_scheme_books_overlapping_bursts(
        scheme in prop::sample::select(Scheme::ALL),
        pick in prop::sample::select(Pick::ALL),
        requests in prop::collection::vec((0..4u64, 0..14u64, 1..6u64), 0..40),
    ) {
        let mut port = Port::new(scheme, TIMING, 2);
        let (mut at, mut accepted) = (0, Vec::new());
        for (id, (gap, offset, length)) in (0..).zip(requests) {
            at += gap;
            if let Some(wavelength) = port.setup(&setup(id, (at, offset, length)), pick, id).unwrap() {
                let (from, end) = (at + offset - 2, at + offset + length);
                prop_assert!(accepted.iter().all(|&(w, f, e)| w != wavelength || e <= from || end <= f));
                accepted.push((wavelength, from, end));
            }
        }
    }
}
