//! Generated sequences through every call of a port, against the specification's.

use burstcheck_engine::*;
use burstcheck_spec::rules::Port as Oracle;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestError, TestRunner};

#[derive(Clone, Debug)]
struct Ask {
    gap: u64,
    offset: u64,
    length: Option<u64>,
    draw: u64,
}

#[derive(Clone, Debug)]
enum Call {
    Setup(Ask),
    Each(Vec<Ask>),
    All(Vec<Ask>),
    On(Ask, u32),
    Release { back: u64 },
}

fn calls() -> impl Strategy<Value = Vec<Call>> {
    let length = prop::option::weighted(0.98, prop_oneof![0..8u64, 0..300u64]);
    let ask = (0..4u64, 0..30u64, length, any::<u64>());
    let ask = ask.prop_map(|(gap, offset, length, draw)| Ask { gap, offset, length, draw });
    let call = prop_oneof![
        5 => ask.clone().prop_map(Call::Setup),
        1 => prop::collection::vec(ask.clone(), 0..100).prop_map(Call::Each),
        1 => prop::collection::vec(ask.clone(), 0..100).prop_map(Call::All),
        2 => (ask, any::<u32>()).prop_map(|(ask, lane)| Call::On(ask, lane)),
        3 => (0..12u64).prop_map(|back| Call::Release { back }),
    ];
    prop::collection::vec(call, 0..80)
}

struct Clock {
    unit: u64,
    at: u64,
    id: u64,
}

impl Clock {
    /// A stray tick on a coarse clock makes times that differ but share a key.
    fn setup(&mut self, ask: &Ask) -> (Setup, u64) {
        (self.at, self.id) = (self.at + ask.gap * self.unit, self.id + 1);
        let offset = Ticks(ask.offset * self.unit + ask.draw % 2);
        let length = ask.length.map(|length| Ticks(length * self.unit));
        (Setup::new(BurstId(self.id), Ticks(self.at), offset, length), ask.draw)
    }
}

fn compare(mut port: Port, mut oracle: Oracle, pick: Pick, mut clock: Clock, calls: &[Call]) {
    for call in calls {
        match call {
            Call::Setup(ask) => {
                let (setup, draw) = clock.setup(ask);
                assert_eq!(
                    port.setup(&setup, draw).unwrap(),
                    oracle.setup(&setup, pick, draw).unwrap()
                );
            }
            Call::Each(asks) | Call::All(asks) => {
                let (runs, mut got) =
                    (Vec::from_iter(asks.iter().map(|ask| clock.setup(ask))), vec![]);
                if matches!(call, Call::Each(_)) {
                    port.setup_each(&runs, |item| **item, |_, answer| got.push(answer)).unwrap();
                } else {
                    let setups = Vec::from_iter(runs.iter().map(|(setup, _)| *setup));
                    port.setup_all(&setups, |index| runs[index].1, &mut got).unwrap();
                }
                let expected =
                    runs.iter().map(|(setup, draw)| oracle.setup(setup, pick, *draw).unwrap());
                assert_eq!(got, Vec::from_iter(expected));
            }
            Call::On(ask, lane) => {
                let ((setup, _), on) = (clock.setup(ask), Wavelength(lane % port.wavelengths()));
                let admissible = Vec::from_iter(port.admissible(&setup).unwrap().iter());
                assert_eq!(admissible, oracle.admissible(&setup).unwrap());
                assert_eq!(port.setup_on(&setup, on).unwrap(), oracle.book(&setup, on).unwrap());
            }
            Call::Release { back } => {
                let (id, at) = (BurstId(clock.id.saturating_sub(*back)), Ticks(clock.at));
                let booked = (0..port.wavelengths()).flat_map(|w| oracle.booked(Wavelength(w)));
                let live = { booked }.any(|(burst, held)| *burst == id && held.is_live(at));
                oracle.release(id, at);
                assert_eq!(port.release(id, at), Ok(live));
            }
        }
    }
    for on in (0..port.wavelengths()).map(Wavelength) {
        let live =
            oracle.booked(on).iter().copied().filter(|(_, held)| held.is_live(Ticks(clock.at)));
        let mut held = Vec::from_iter(port.reservations(on));
        held.sort_by_key(|(id, _)| *id);
        assert_eq!(held, Vec::from_iter(live));
    }
}

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases: 1000, rng_seed, failure_persistence: None, ..Default::default() }
}

#[test]
fn a_wrong_scheme_is_caught_and_shrunk_to_two_setups() {
    let timing = Timing::new(Ticks(1), Ticks(1));
    let result = TestRunner::new(config()).run(&calls(), |calls| {
        let (port, oracle) =
            (Port::new(Scheme::Jit, timing, 1)?, Oracle::new(Scheme::EJitPlus, timing, 1));
        compare(port, oracle, Pick::FirstFit, Clock { unit: 1, at: 0, id: 0 }, &calls);
        Ok(())
    });
    let Err(TestError::Fail(_, shrunk)) = result else { panic!("not caught") };
    let size = |call: &Call| match call {
        Call::Each(asks) | Call::All(asks) => asks.len(),
        _ => 1,
    };
    assert_eq!(shrunk.iter().map(size).sum::<usize>(), 2, "{shrunk:?}");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_call_answers_as_the_oracle_does(
        (scheme, pick) in (select(Scheme::ALL), prop::option::of(select(Pick::ALL))),
        instructions in select(Vec::from_iter(InstructionSet::available())),
        wavelengths in select(&[1u32, 2, 3, 17, 40, 64, 65][..]),
        (t_setup, t_oxc) in (0..3u64, 0..3u64),
        (unit, at) in select(&[(1, 0), (1, 32_700), (1_000_000, 0), (1 << 40, 1 << 63)][..]),
        calls in calls(),
    ) {
        let (timing, pick) = (Timing::new(Ticks(t_setup * unit), Ticks(t_oxc * unit)), pick.unwrap_or(scheme.default_pick()));
        let port = Port::new(scheme, timing, wavelengths)?.with_pick(pick)?.with_instructions(instructions)?;
        compare(port.with_short_batches(), Oracle::new(scheme, timing, wavelengths), pick, Clock { unit, at, id: 0 }, &calls);
    }
}
