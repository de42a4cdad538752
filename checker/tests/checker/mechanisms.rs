//! What the mechanisms' verdicts rest on, beyond their properties.

use burstcheck_checker::search::{Finding, Liveness, Pack, Search};
use burstcheck_checker::trace::{AnyTrace, Claim};
use burstcheck_checker::{Case, Check, Verdict};
use burstcheck_models::Story;
use burstcheck_models::mechanisms::{Network, State};
use proptest::prelude::*;
use stateright::Model;

fn network(name: &str, variants: &str, bounds: &str, options: &str) -> Network {
    let text = format!(
        r#"{{"name": "{name}", "variants": [{variants}], "bounds": {{{bounds}}}, "options": {{{options}}}}}"#
    );
    Network::new(&serde_json::from_str(&text).unwrap()).unwrap()
}

const FAULTY_FORK: &str = r#""layout": "fork", "bursts": 2, "losses": 1, "errors": 1"#;

/// Some properties are judged when a burst is over, so they say nothing of a run that never gets there.
#[test]
fn every_run_of_finitely_many_bursts_ends_with_nothing_left() {
    for (variants, options) in [
        ("", r#""deflection": 1, "extra_offset": 0"#),
        (r#""cancel-behind-setup", "no-eviction""#, ""),
    ] {
        let network = network("pre-emption", variants, FAULTY_FORK, options);
        let outcome = Search::new(&network)
            .liveness(Liveness::resolves("ends", State::has_bursts))
            .run_packed();
        assert_eq!((outcome.stop, outcome.finding("ends")), (None, Some(&Finding::Absent)));
    }
    let stuck = network("pre-emption", r#""no-expiry""#, FAULTY_FORK, r#""extra_offset": 0"#);
    let outcome =
        Search::new(&stuck).liveness(Liveness::resolves("ends", State::has_bursts)).run_packed();
    assert!(matches!(outcome.finding("ends"), Some(Finding::Found(_))));
}

#[test]
fn packing_changes_no_count() {
    let network = network("pre-emption", "", r#""layout": "merge", "bursts": 2, "losses": 1"#, "");
    assert_eq!(Search::new(&network).run(), Search::new(&network).run_packed());
}

#[test]
fn a_property_that_was_not_asked_for_does_not_hold() {
    let network = network("learning", r#""never-mark""#, r#""errors": 1"#, "");
    let run = Check::default().run_named(&network, &["no-collision"], &|_| {});
    assert_eq!(run.verdict_on("no-collision"), Verdict::Holds);
    assert_eq!(run.verdict_on("marked-once"), Verdict::Incomplete);
}

#[test]
fn a_trace_reads_back_and_exports_valid_itf() {
    let network = network("deflection", "", r#""errors": 1"#, "");
    let run = Check::default().run_named(&network, &[], &|_| {});
    let (_, path) = run.witnesses.iter().find(|(name, _)| *name == "deflected-delivery").unwrap();
    let path = path.as_ref().unwrap();
    let case = Case::Mechanism(Box::new(network));
    let trace = case.trace(Claim::Witness("deflected-delivery".into()), path);
    let read = AnyTrace::parse("t.json", trace.to_json().as_bytes()).unwrap();
    assert_eq!(read, trace);
    let exported =
        itf::trace_from_str::<itf::Value>(&case.replay(&trace).unwrap().to_itf()).unwrap();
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
        let network = network("pre-emption", "", bounds, &format!(r#""deflection": 2, "t_relay": {t_relay}"#));
        let mut story = Story::of(&network);
        for pick in picks {
            let choices = story.choices();
            for (number, (_, step)) in choices.iter().enumerate() {
                prop_assert!(choices[..number].iter().all(|(_, earlier)| earlier != step), "{step}");
            }
            let action = choices[pick % choices.len()].0;
            let next = network.next_state(story.state(), action).unwrap();
            story.take(action);
            let mut packed = Vec::new();
            next.pack(&mut packed);
            prop_assert!(*story.state() == next && State::unpack(&packed) == next);
        }
    }
}
