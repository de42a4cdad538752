//! Laws that hold of a port whatever the oracle says.

use crate::setup;
use burstcheck_engine::*;
use quickcheck::{Gen, QuickCheck};

/// The gap, offset and length of each setup, modulo small numbers.
type Traffic = Vec<(u8, u8, u8)>;

/// Each law takes traffic, and the number of a scheme.
fn check(law: fn(Traffic, usize) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(1000).quickcheck(law);
}

fn port(scheme: usize, unit: u64) -> Port {
    let scheme = Scheme::ALL[scheme % Scheme::ALL.len()];
    Port::new(scheme, Timing::new(Ticks(unit), Ticks(2 * unit)), 3).unwrap()
}

fn setups(traffic: &Traffic, start: u64, unit: u64) -> Vec<Setup> {
    let mut at = start;
    let each = traffic.iter().zip(0..).map(|(&(gap, offset, length), id)| {
        at += u64::from(gap % 6) * unit;
        setup(id, at, u64::from(offset % 24) * unit, u64::from(1 + length % 9) * unit)
    });
    each.collect()
}

fn answers(mut port: Port, setups: &[Setup]) -> Vec<Option<Wavelength>> {
    setups.iter().map(|setup| port.setup(setup, 0).unwrap()).collect()
}

#[test]
fn answers_do_not_depend_on_the_origin_or_the_unit_of_time() {
    check(|traffic, scheme| {
        let (start, unit) = (1 << 50, 999_983);
        answers(port(scheme, 1), &setups(&traffic, 0, 1))
            == answers(port(scheme, unit), &setups(&traffic, start, unit))
    });
}

#[test]
fn a_setup_released_at_once_leaves_no_trace() {
    check(|traffic, scheme| {
        let (setups, mut disturbed) = (setups(&traffic, 0, 1), port(scheme, 1));
        let got = setups.iter().map(|real| {
            disturbed.setup(&setup(u64::MAX, real.at.0, 9, 4), 0).unwrap();
            disturbed.release(BurstId(u64::MAX), real.at).unwrap();
            disturbed.setup(real, 0).unwrap()
        });
        Vec::from_iter(got) == answers(port(scheme, 1), &setups)
    });
}

#[test]
fn bursts_on_one_wavelength_are_a_cross_connect_apart() {
    check(|traffic, scheme| {
        let setups = setups(&traffic, 0, 1);
        let taken = answers(port(scheme, 1), &setups).into_iter().zip(&setups);
        let lit = taken
            .filter_map(|(on, setup)| Some((on?, setup.at.0 + setup.offset.0, setup.length?.0)));
        let mut lit = Vec::from_iter(lit);
        lit.sort();
        lit.windows(2).all(|pair| pair[0].0 != pair[1].0 || pair[0].1 + pair[0].2 + 2 <= pair[1].1)
    });
}

/// The other laws would all hold of a port that refused everything.
#[test]
fn a_timely_setup_is_refused_only_if_every_wavelength_is_still_booked() {
    check(|traffic, scheme| {
        let setups = setups(&traffic, 0, 1);
        let mut horizons = [0; 3];
        answers(port(scheme, 1), &setups).into_iter().zip(&setups).all(|(answer, setup)| {
            let Some(wavelength) = answer else {
                let is_late = setup.offset < Ticks(1 + 2);
                return is_late || horizons.iter().all(|&horizon| horizon > setup.at.0);
            };
            let horizon = &mut horizons[wavelength.0 as usize];
            *horizon = (*horizon).max(setup.at.0 + setup.offset.0 + setup.length.unwrap().0);
            true
        })
    });
}
