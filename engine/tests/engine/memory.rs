//! A port in a steady state allocates nothing, so its memory cannot grow with the run.

use crate::setup;
use burstcheck_engine::*;

#[test]
fn decisions_and_releases_allocate_nothing_once_warm() {
    for (&scheme, &pick) in Scheme::ALL.iter().flat_map(|s| Pick::ALL.iter().map(move |p| (s, p))) {
        let timing = Timing::new(Ticks(1), Ticks(2));
        let mut port = Port::new(scheme, timing, 70).unwrap().with_pick(pick).unwrap();
        // One reservation outlives the whole run, and must not hold finished ones in memory.
        port.setup(&setup(u64::MAX, 0, 1 << 40, 1), 0).unwrap();
        let mut run = |ids: std::ops::Range<u64>| {
            for id in ids {
                let at = Ticks(3 * id);
                let taken = port
                    .setup(&setup(id, at.0, 3 + id * id % 97, 1 + id * 31 % 401), id % 7)
                    .unwrap();
                if let Some(on) = taken.filter(|_| id % 5 == 0) {
                    assert_eq!(port.release_on(BurstId(id), at, on), Ok(true));
                }
            }
        };
        run(0..100_000);
        let allocations = allocation_counter::measure(|| run(100_000..200_000));
        assert_eq!(allocations.count_total, 0, "{scheme} {pick}");
    }
}

#[test]
fn slices_allocate_nothing_once_warm() {
    let one = |id| setup(id, 3 * id, 3 + id * id % 7, 1 + id * 31 % 401);
    let setups = Vec::from_iter((0..200_000).map(one));
    for &scheme in Scheme::ALL {
        let mut port = Port::new(scheme, Timing::new(Ticks(1), Ticks(2)), 64).unwrap();
        let mut answers = Vec::new();
        let mut run = |setups: &[Setup]| {
            for slice in setups.chunks(1_000) {
                answers.clear();
                port.setup_all(slice, |_| 0, &mut answers).unwrap();
            }
        };
        run(&setups[..100_000]);
        let allocations = allocation_counter::measure(|| run(&setups[100_000..]));
        assert_eq!(allocations.count_total, 0, "{scheme}");
    }
}
