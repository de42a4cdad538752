//! A simulation finds the faults that the checker does, and none in a right protocol.

use super::*;
use burstcheck_models::Property;
use burstcheck_simulator::Verdict;
use burstcheck_spec::BurstKind;
use std::collections::BTreeSet;

#[test]
fn no_built_in_protocol_breaks_a_property() {
    for name in ProtocolFile::builtin_names() {
        let protocol = ProtocolFile::builtin(name).unwrap().compile(&Selection::default()).unwrap();
        let mut variants = vec!["converters=none access-delay=15us", "message-loss=0.01"];
        variants.extend(protocol.takes(BurstKind::Unannounced).then_some("release=explicit"));
        for variant in variants {
            let report = run(&format!("{BUSY} protocol={name} {variant}"));
            assert_eq!(violated(&report), [""; 0], "{name} {variant}");
            assert!((100..1000).contains(&report.overall.lost), "{name} {variant}");
        }
    }
}

#[test]
fn no_example_breaks_a_property() {
    for name in ["backward", "retry"] {
        let path = format!("{}/examples/protocols/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let protocol = std::fs::read_to_string(path).unwrap();
        for variant in ["converters=none access-delay=15us", "message-loss=0.01"] {
            let report = run_file(&format!("{BUSY} {variant}"), &protocol);
            assert_eq!(violated(&report), [""; 0], "{name} {variant}");
            assert!((100..1200).contains(&report.overall.lost), "{name} {variant}");
            assert_eq!(signalling(&report).retries.mean > 0.1, name == "retry");
        }
    }
}

#[test]
fn every_property_is_broken_by_some_wrong_protocol() {
    let fault =
        |name| format!("protocol={}/tests/fixtures/faults/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let explicit = |settings: String| settings + " release=explicit";
    let cases = [
        (fault("core-holds-50-ticks"), "freed-promptly"),
        (fault("dest-fails-every-good-burst"), "no-false-failure"),
        (fault("dest-never-offers"), "destination-informed told-once"),
        (fault("edge-ignores-round-trip") + " access-delay=30us", "no-cut-without-cause"),
        (fault("keepalive-threshold"), "no-cut-without-cause"),
        (fault("retry-forgets-setup"), "no-cut-without-cause"),
        (fault("source-completes-after-failure"), "no-false-success"),
        (explicit(fault("source-never-releases")), "close-travels"),
        ("without=configure-in-turn".into(), "configured-before-burst"),
        ("without=failure-upstream".into(), "refusal-travels-upstream"),
        (explicit("without=core-release".into()), "no-unspecified-reception"),
        (explicit("published=true".into()), "no-deadlock wavelengths-freed"),
        ("protocol=jumpstart without=ack-timeout message-loss=0.1".into(), "source-terminates"),
    ];
    // The next test has these two, and a cycle in zero time stops the run.
    let mut broken = BTreeSet::from(["no-collision", "no-misdelivery", "time-advances"]);
    for (settings, properties) in &cases {
        let report = run(&format!("{BUSY} bursts=500 warm-up=0 {settings}"));
        for name in properties.split(' ') {
            let timeline = judgement(&report, name).timeline.as_deref().unwrap_or_default();
            assert!(timeline.contains(&format!("BREAKS {name}")), "{settings}: {name}");
            broken.insert(name);
        }
    }
    assert_eq!(broken, Property::ALL.iter().map(|property| property.name()).collect());
}

#[test]
fn an_unsafe_rule_collides_misdelivers_and_cuts() {
    let protocol = ejit().replace(r#"scheme = "e-jit+""#, r#"scheme = "e-jit+end""#);
    let report = run_file(&format!("{BUSY} replications=4"), &protocol);
    for cause in [Cause::Collided, Cause::Misdelivered, Cause::Cut] {
        assert!(lost_as(&report, cause).loss.low > 0.01, "{cause:?}");
    }
    assert!(["no-collision", "no-misdelivery"].iter().all(|name| violated(&report).contains(name)));
    let lost: u64 = report.causes.iter().map(|(_, losses)| losses.lost).sum();
    assert_eq!(lost, report.overall.lost);
    assert_eq!(violated(&run_file(&format!("{BUSY} scheme=e-jit+"), &protocol)), [""; 0]);
}

#[test]
fn a_wavelength_that_is_never_freed_stays_held_and_dark() {
    let report = run(&format!("{BUSY} published=true release=explicit"));
    assert_eq!(lost_as(&report, Cause::NoWavelength).lost, report.overall.offered);
    assert_eq!(signalling(&report).dark_share.mean, 1.0);
}

#[test]
fn a_files_own_properties_are_judged_if_they_are_about_each_burst() {
    let each = "for = 'each burst b, each switch s' \n";
    let cases = [
        ("always = 'b@s.lit implies b@s.connected or b.faulty'", Verdict::Unbroken),
        ("always = 'b@s.connected implies b@s.lit'", Verdict::Violated),
        ("always = 'not b@s.told(Close)'", Verdict::Violated),
        (
            "whenever = 'b@s.passed' \n eventually = 'not b@s.reserved' \n within = 0",
            Verdict::Unbroken,
        ),
        (
            "whenever = 'b@s.reserved' \n eventually = 'b@s.lit or b@s.passed or b.faulty'",
            Verdict::Unbroken,
        ),
        (
            "whenever = 'b@s.reserved' \n eventually = 'b@s.lit or b@s.passed or b.faulty' \n within = 't_oxc'",
            Verdict::Violated,
        ),
        ("whenever = 'b@s.reserved' \n eventually = 'b@destination.told(Open)'", Verdict::Violated),
        ("always = 'b@s.KA_Timer != 0'", Verdict::NotJudged),
        ("always = 'some burst a: a == b'", Verdict::NotJudged),
    ];
    let mut protocol = ejit() + "\n[waivers]\nfreed-promptly = 'On purpose.'\n";
    for (number, (text, _)) in cases.iter().enumerate() {
        protocol += &format!("[[properties]]\nname = 'own-{number}'\n{each}{text}\n");
    }
    let report =
        run_file(&format!("{BUSY} bursts=300 warm-up=0 with=guard-time set=Guard=1us"), &protocol);
    let report_without_guard = run_file(&format!("{BUSY} bursts=300 warm-up=0"), &protocol);
    for (number, (text, verdict)) in cases.into_iter().enumerate() {
        // A guard time connects early, and frees late.
        let is_about_guard = text.contains("connected implies");
        let report = if is_about_guard { &report } else { &report_without_guard };
        assert_eq!(judgement(report, &format!("own-{number}")).verdict, verdict, "{text}");
    }
    assert_eq!(judgement(&report, "own-3").verdict, Verdict::Violated);
    assert_eq!(judgement(&report, "cores-open-and-close").verdict, Verdict::Unbroken);
    assert_eq!(judgement(&report, "freed-promptly").verdict, Verdict::Waived);
}
