use burstcheck_checker::equivalence::check_claims;
use burstcheck_spec::rules::{Pick, Port, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

fn fates(
    scheme: Scheme,
    timing: Timing,
    wavelengths: u32,
    requests: &[[u64; 3]],
) -> Vec<Option<Wavelength>> {
    let mut port = Port::new(scheme, timing, wavelengths);
    let setup = |id, [at, offset, length]: [u64; 3]| {
        Setup::new(BurstId(id), Ticks(at), Ticks(offset), Some(Ticks(length)))
    };
    (0..)
        .zip(requests)
        .map(|(id, request)| port.setup(&setup(id, *request), Pick::FirstFit, 0).unwrap())
        .collect()
}

#[test]
fn each_claim_holds_inside_and_fails_just_outside() {
    let claims = check_claims().unwrap();
    let mut distances = Vec::new();
    for claim in &claims {
        assert!(claim.holds() && claim.inside > 50, "{claim:?}");
        let nearest = claim.nearest.as_ref().unwrap();
        let timing = Timing::new(Ticks(nearest.point.t_setup), Ticks(nearest.point.t_oxc));
        let requests: Vec<_> = nearest
            .requests
            .iter()
            .map(|request| [request.at, request.offset, request.length])
            .collect();
        let [first, second] = claim.schemes.map(|scheme| fates(scheme, timing, 1, &requests));
        assert!(first.iter().all(Option::is_some) && second.last() == Some(&None), "{claim:?}");
        distances.push(nearest.outside_by);
    }
    // A distance of 1 from an inequality is its boundary, where half-open intervals still agree.
    assert_eq!(distances, [3, 3, 2, 2, 1]);
}

/// The claims are decided on one wavelength in relative time. This tries the real port instead.
#[test]
fn every_short_sequence_agrees_on_two_wavelengths_inside_the_region() {
    let differs = |t_oxc: u64| {
        let timing = Timing::new(Ticks(1), Ticks(t_oxc));
        // Four requests, each with one of 3 gaps, 4 offsets and 2 lengths.
        (0..24u64.pow(4)).any(|code| {
            let mut at = 0;
            let requests = [0, 1, 2, 3].map(|place| {
                let digit = code / 24u64.pow(place) % 24;
                at += digit % 3;
                [at, t_oxc + 1 + digit / 3 % 4, 1 + digit / 12]
            });
            let [jet, horizon, jit_plus] = [Scheme::Jet, Scheme::Horizon, Scheme::JitPlus]
                .map(|scheme| fates(scheme, timing, 2, &requests));
            jet != horizon || horizon != jit_plus
        })
    };
    assert!(!differs(4), "min_length + t_oxc is 5, and k * t_setup is 4");
    assert!(differs(2));
}
