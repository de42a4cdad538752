//! Two ports and their converters, against the specification's rule.

use burstcheck_engine::*;
use burstcheck_spec::policies::convert;
use burstcheck_spec::rules::Port as Oracle;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const WAVELENGTHS: u32 = 4;

/// `None` is full conversion. Returns how many bursts changed wavelength.
fn compare(scheme: Scheme, pick: Pick, bank_size: Option<u32>) -> usize {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut below = |bound: u64| rng.next_u64() % bound;
    let timing = Timing::new(Ticks(1), Ticks(below(2)));
    let port = Port::new(scheme, timing, WAVELENGTHS).unwrap().with_pick(pick).unwrap();
    let (mut ports, mut oracles) =
        (vec![port; 2], vec![Oracle::new(scheme, timing, WAVELENGTHS); 2]);
    let shared = |count| Converters::shared(count, scheme, timing).unwrap();
    let mut converters = bank_size.map_or_else(Converters::full, shared);
    let mut bank = Oracle::new(scheme, timing, bank_size.unwrap_or(0));
    let (mut at, mut converted) = (Ticks(0), 0);
    for id in 20..4000 {
        at.0 += below(4);
        let (side, incoming) = (id as usize % 2, Wavelength(below(WAVELENGTHS.into()) as u32));
        let setup = Setup::new(BurstId(id), at, Ticks(below(20)), Some(Ticks(below(12))));
        let (oracle, draw) = (&mut oracles[side], below(100));
        let expected = if bank_size.is_none() {
            oracle.setup(&setup, pick, draw).unwrap()
        } else {
            convert(oracle, &mut bank, &setup, incoming, pick, draw).unwrap()
        };
        let got = converters.setup(&mut ports[side], &setup, incoming, draw);
        assert_eq!(got, Ok(expected), "{scheme} {pick} {bank_size:?} {setup:?}");
        converted += usize::from(expected.is_some_and(|outgoing| outgoing != incoming));
        let released = BurstId(id - 2 * below(10));
        oracle.release(released, at);
        bank.release(released, at);
        ports[side].release(released, at).unwrap();
        converters.release(released, at).unwrap();
    }
    converted
}

#[test]
fn every_kind_of_conversion_follows_the_naive_rule() {
    for &scheme in Scheme::ALL {
        for &pick in Pick::ALL {
            let [none, one, three, full] =
                [Some(0), Some(1), Some(3), None].map(|bank| compare(scheme, pick, bank));
            assert!(none == 0 && 0 < one && one < three && three < full, "{scheme} {pick}");
        }
    }
}
