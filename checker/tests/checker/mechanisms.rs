//! What the mechanisms' verdicts rest on, beyond their properties.

use burstcheck_checker::search::{Finding, Liveness, Search};
use burstcheck_checker::trace::{AnyTrace, MechanismClaim, MechanismTrace};
use burstcheck_checker::{Check, Verdict};
use burstcheck_models::mechanisms::{Mesh, Sight, State, Story};
use proptest::prelude::*;
use stateright::Model;

fn mesh(name: &str, variants: &str, bounds: &str, options: &str) -> Mesh {
    let text = format!(
        r#"{{"name": "{name}", "variants": [{variants}], "bounds": {{{bounds}}}, "options": {{{options}}}}}"#
    );
    Mesh::new(&serde_json::from_str(&text).unwrap()).unwrap()
}

const FAULTY_FORK: &str = r#""layout": "fork", "bursts": 2, "losses": 1, "errors": 1"#;

/// Some properties are judged when a burst is over, so they say nothing of a run that never gets there.
#[test]
fn every_run_of_finitely_many_bursts_ends_with_nothing_left() {
    for (variants, options) in [
        ("", r#""deflection": 1, "extra_offset": 0"#),
        (r#""cancel-behind-setup", "no-eviction""#, ""),
    ] {
        let mesh = mesh("pre-emption", variants, FAULTY_FORK, options);
        let outcome =
            Search::new(&mesh).liveness(Liveness::resolves("ends", State::has_bursts)).run_packed();
        assert_eq!((outcome.stop, outcome.finding("ends")), (None, Some(&Finding::Absent)));
    }
    let stuck = mesh("pre-emption", r#""no-expiry""#, FAULTY_FORK, r#""extra_offset": 0"#);
    let outcome =
        Search::new(&stuck).liveness(Liveness::resolves("ends", State::has_bursts)).run_packed();
    assert!(matches!(outcome.finding("ends"), Some(Finding::Found(_))));
}

#[test]
fn packing_changes_no_count() {
    let mesh = mesh("pre-emption", "", r#""layout": "merge", "bursts": 2, "losses": 1"#, "");
    assert_eq!(Search::new(&mesh).run(), Search::new(&mesh).run_packed());
}

#[test]
fn a_property_that_was_not_asked_for_does_not_hold() {
    let mesh = mesh("learning", r#""never-mark""#, r#""errors": 1"#, "");
    let run = Check::default().run_mechanism(&mesh, &["no-collision"], &|_| {});
    assert_eq!(run.verdict_on("no-collision"), Verdict::Holds);
    assert_eq!(run.verdict_on("marked-once"), Verdict::Incomplete);
}

#[test]
fn a_trace_reads_back_and_exports_valid_itf() {
    let mesh = mesh("deflection", "", r#""errors": 1"#, "");
    let run = Check::default().run_mechanism(&mesh, &[], &|_| {});
    let (_, path) = run.witnesses.iter().find(|(name, _)| *name == "deflected-delivery").unwrap();
    let path = path.as_ref().unwrap();
    let trace = MechanismTrace::new(&mesh, MechanismClaim::Witness(Sight::DeflectedDelivery), path);
    let read = AnyTrace::parse("t.json", trace.to_json().as_bytes()).unwrap();
    assert!(matches!(read, AnyTrace::Mechanism(read) if read == trace));
    let exported =
        itf::trace_from_str::<itf::Value>(&trace.replay(&mesh).unwrap().to_itf()).unwrap();
    assert_eq!(exported.states.len(), path.actions.len() + 1);
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    /// A trace names its steps, so no two on offer may read alike.
    #[test]
    fn a_story_follows_the_model_and_names_its_steps_apart(
        picks in prop::collection::vec(0..1000_usize, 150),
        t_relay in 0..3,
    ) {
        let bounds = r#""layout": "fork", "cores": 4, "bursts": "forever", "in_flight": 3,
            "wavelengths": 2, "losses": 3, "errors": 9"#;
        let mesh = mesh("pre-emption", "", bounds, &format!(r#""deflection": 2, "t_relay": {t_relay}"#));
        let mut story = Story::new(&mesh);
        for pick in picks {
            let choices = story.choices();
            for (number, (_, step)) in choices.iter().enumerate() {
                prop_assert!(choices[..number].iter().all(|(_, earlier)| earlier != step), "{step}");
            }
            let action = choices[pick % choices.len()].0;
            let next = mesh.next_state(story.state(), action).unwrap();
            story.take(action);
            let mut packed = Vec::new();
            next.pack(&mut packed);
            prop_assert!(*story.state() == next && State::unpack(&packed) == next);
        }
    }
}
