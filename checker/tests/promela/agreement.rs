//! SPIN's verdicts on an export must equal ours.

use crate::cases::{CASES, Case, SPINNER, network, smallest};
use crate::spin::Verifier;
use burstcheck_checker::promela::export;
use burstcheck_checker::{Check, Verdict};
use burstcheck_models::{Checkable, Network, Property};
use burstcheck_spec::property::{Form, LeadsTo};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Small tables and no optimisation, since compiling takes longer than most of these searches.
const SMALL: [&str; 2] = ["-w20", "-m200000"];

fn safety_verifier(network: &Network) -> Verifier {
    Verifier::build(&export(network), &[], &["-DSAFETY"])
}

/// The verdicts on the built-in properties, once both checkers have given the same.
fn agreed_verdicts(network: &Network, label: &str) -> Vec<(Property, Verdict)> {
    let ours = Check::default().run(network, &|_| {});
    assert_eq!(ours.incomplete, None, "{label}");

    let safety = safety_verifier(network).search(&[&SMALL[..], &["-c0"]].concat());
    let mut failed = safety.failed_assertions();
    assert_eq!(failed.is_empty(), safety.errors() == 0, "{label}\n{}", safety.0);
    let liveness = Verifier::build(&export(network), &["-DFAIRNESS", "-DPROGRESS"], &[]);
    let has_cycle = |name: &str| {
        let report = liveness.search(&[&SMALL[..], &["-A", "-a", "-N", name]].concat());
        assert!(report.0.contains(&format!("+ ({name})")), "{label}\n{}", report.0);
        assert_eq!(report.0.contains("acceptance cycle (at"), report.errors() > 0, "{label}");
        report.errors() > 0
    };
    let verdict = |&property: &Property| {
        let name = property.name().replace('-', "_");
        if network.protocol().waivers().iter().any(|waiver| waiver.name == property.name()) {
            // A failed assertion of it would be left over, below.
            return None;
        }
        let violated =
            if property.is_liveness() { has_cycle(&name) } else { failed.remove(name.as_str()) };
        let theirs = if violated { Verdict::Violated } else { Verdict::Holds };
        assert_eq!(theirs, ours.verdict_on(property), "SPIN (left) on {property}: {label}");
        Some((property, theirs))
    };
    let verdicts: Vec<_> = Property::ALL.iter().filter_map(verdict).collect();
    for own in network.protocol().properties() {
        let name = format!("own_{}", own.name.replace('-', "_"));
        let asserted = failed.remove(name.as_str());
        let violated = match &own.form {
            Form::Reachable(_) => !asserted,
            Form::LeadsTo(LeadsTo { within: None, .. }) => {
                asserted || has_cycle(&format!("{name}_live"))
            }
            _ => asserted,
        };
        let goal = network.goals().iter().find(|goal| goal.name == own.name).unwrap();
        assert_eq!(
            violated,
            ours.by_name().verdict_on(goal.name) == Verdict::Violated,
            "SPIN (left) on {name}: {label}"
        );
    }
    assert_eq!(failed, BTreeSet::new(), "{label}");

    let violated = verdicts.iter().filter(|(_, verdict)| *verdict == Verdict::Violated);
    let violated: Vec<_> = violated.map(|(property, _)| property.name()).collect();
    println!("{label}: {} states, {} in SPIN; violates {violated:?}", ours.states, safety.states());
    verdicts
}

#[test]
#[ignore = "needs spin and gcc"]
fn spin_gives_every_verdict_that_we_do() {
    let agreed = |&case: &Case| agreed_verdicts(&network(case), &format!("{case:?}"));
    let seen: Vec<_> = CASES.par_iter().with_max_len(1).flat_map_iter(agreed).collect();
    for &property in Property::ALL {
        for verdict in [Verdict::Holds, Verdict::Violated] {
            assert!(seen.contains(&(property, verdict)), "{property} is never seen as {verdict}");
        }
    }
}

#[test]
#[ignore = "needs spin and gcc"]
fn a_protocol_with_the_most_rows_fits_in_spin() {
    let row = |n: usize| {
        format!(
            "[[core.rows]]\nid = 'X{n}'\nfrom = 'SPINNING'\non = 'upstream ? Setup'\n\
             guard = 'offset == {n}'\ndo = ['Output = assign(offset, 1)', 'downstream ! Setup']\n\
             to = 'IDLE'\n"
        )
    };
    let rows: String = (4..burstcheck_spec::MAX_ROWS).map(row).collect();
    agreed_verdicts(&smallest(&format!("{SPINNER}{rows}")), "the most rows");
}

#[test]
#[ignore = "needs spin and gcc"]
fn neither_checker_gives_a_verdict_when_something_does_not_fit() {
    for action in ["'start Again = 255'", "'downstream ! Setup', 'start Again = 0'"] {
        let network = smallest(&SPINNER.replace(r#"["start Again = 0"]"#, &format!("[{action}]")));
        assert!(Check::default().run(&network, &|_| {}).incomplete.is_some(), "{action}");
        let report = safety_verifier(&network).search(&[&SMALL[..], &["-c0"]].concat());
        assert!(report.failed_assertions().contains("within_bounds"), "{action}\n{}", report.0);
    }
}

#[test]
#[ignore = "needs spin and gcc"]
fn a_trail_replays_in_the_words_of_the_protocol() {
    let verifier = safety_verifier(&network(("e-jit+", "keepalive-hold", "")));
    assert_eq!(verifier.search(&SMALL).errors(), 1);
    let replay = verifier.run("spin", &["-t", "model.pml"]);
    for line in ["burst 0, node 0: source T1", "tick", "assert(no_false_failure)"] {
        assert!(replay.contains(line), "no `{line}` in:\n{replay}");
    }
}
