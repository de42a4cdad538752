//! Each property can fail: small edits to a sound protocol must be caught.

use burstcheck_checker::trace::{Claim, Ending, Subject, Trace};
use burstcheck_checker::{Check, Run, Searcher, Verdict};
use burstcheck_models::{Bounds, Network, Property};
use burstcheck_spec::{ProtocolFile, Selection};

/// A built-in protocol with the first `old` changed to `new`.
pub(crate) fn edited(name: &str, old: &str, new: &str) -> Subject {
    // The optional amendments quote rows, and would refuse an edit of them.
    let file = ProtocolFile::builtin(name).unwrap();
    let parts =
        file.text().split("[[amendments]]").filter(|part| !part.contains("optional = true"));
    let text = parts.collect::<Vec<_>>().join("[[amendments]]");
    assert!(text.contains(old), "{old}");
    Subject::new(
        ProtocolFile::parse("edited.toml", text.replacen(old, new, 1).as_bytes()).unwrap(),
        Selection::default(),
    )
}

pub(crate) fn builtin(name: &str, selection: Selection) -> Subject {
    Subject::new(ProtocolFile::builtin(name).unwrap(), selection)
}

pub(crate) fn bounds(json: &str) -> Bounds {
    serde_json::from_str(&format!("{{{json}}}")).unwrap()
}

fn run(subject: &Subject, instance: &str) -> Run {
    Check::default().run(&subject.network(&bounds(instance)).unwrap(), &|_| {})
}

/// The property is violated, and the counterexample stands up to a replay.
pub(crate) fn refute(subject: &Subject, instance: &str, property: Property) -> Trace {
    let (network, run) = (subject.network(&bounds(instance)).unwrap(), run(subject, instance));
    let (_, path) = run
        .counterexamples()
        .find(|found| found.0 == property)
        .unwrap_or_else(|| panic!("{property} not violated"));
    let trace = Trace::new(subject, &network, Claim::Violates(property), path);
    assert_eq!(trace.replay(subject, &network).unwrap().ending(), Ending::Recurs);
    trace
}

#[test]
fn a_source_that_lights_the_wrong_wavelength_meets_no_cross_connect() {
    let subject = edited("jumpstart", "Clear_To_Send(Wavelength)", "Clear_To_Send(0)");
    assert_eq!(run(&subject, r#""bursts": 2"#).verdict(), Verdict::Holds);
    refute(&subject, r#""bursts": 2, "wavelengths": 2"#, Property::ConfiguredBeforeBurst);
}

#[test]
fn one_tick_too_early_anywhere_is_a_cut() {
    for (old, new) in [
        ("start Burst_Timer = Burst_Time\"", "start Burst_Timer = Burst_Time - 1\""),
        (
            "Burst_Time + Burst_Delay\",\n    \"start KA_Timer = KA_Time\",\n    \"configure",
            "Burst_Time + Burst_Delay - 1\",\n    \"start KA_Timer = KA_Time\",\n    \"configure",
        ),
        (
            "Burst_Time + Burst_Delay\",\n    \"start KA_Timer = KA_Time\",\n]",
            "Burst_Time + Burst_Delay - 1\",\n    \"start KA_Timer = KA_Time\",\n]",
        ),
        ("start Setup_Timer = Burst_Delay", "start Setup_Timer = Burst_Delay - 1"),
        ("KA_Time + 1", "KA_Time"),
    ] {
        refute(&edited("e-jit+", old, new), "", Property::NoCutWithoutCause);
    }
}

#[test]
fn doing_nothing_is_no_way_to_hold() {
    let send = "\"downstream ! Setup(Burst_Time, Burst_Delay, 0)\",";
    refute(&edited("e-jit+", send, ""), "", Property::NoCutWithoutCause);
    refute(
        &edited("e-jit+", send, "\"upper ! Connection_Failure\","),
        "",
        Property::NoCutWithoutCause,
    );
    refute(
        &edited("e-jit+", "Clear_To_Send(0)", "Clear_To_Send(none)"),
        "",
        Property::NoCutWithoutCause,
    );
    refute(&edited("e-jit+", "Burst_Delay - waited", "0"), "", Property::NoCutWithoutCause);
    refute(
        &edited("e-jit+", "do = [\"upper ! Transmission_Complete\"]", ""),
        "",
        Property::SourceTerminates,
    );
}

#[test]
fn a_timer_that_restarts_at_once_stops_time() {
    let subject = edited(
        "e-jit+",
        "\"start KA_Timer = KA_Time\", \"downstream ! Keepalive\"",
        "\"start KA_Timer = 0\"",
    );
    refute(&subject, "", Property::TimeAdvances);
}

#[test]
fn a_core_that_refreshes_itself_never_frees_its_wavelength() {
    let timeout = "on = \"timeout KA_Timer\"\ndo = [\"upper ! Close\"]\nto = \"IDLE\"";
    let subject = edited(
        "e-jit+",
        timeout,
        "on = \"timeout KA_Timer\"\ndo = [\"start KA_Timer = 2\"]\nto = \"DATA_TRANSMISSION\"",
    );
    assert_eq!(
        run(&subject, r#""losses": 1"#).counterexamples().count(),
        1,
        "nothing but liveness sees it"
    );
    refute(&subject, r#""losses": 1"#, Property::WavelengthsFreed);
}

#[test]
fn a_stuck_destination_is_found_while_the_rest_of_the_network_moves() {
    let subject =
        edited("jumpstart", "do = [\"upper ! Failure\"]\nto = \"IDLE\"", "to = \"RECEIVING\"");
    refute(&subject, r#""losses": 1"#, Property::NoDeadlock);
    refute(&subject, r#""losses": 1, "bursts": "forever""#, Property::WavelengthsFreed);
}

#[test]
fn a_refusal_must_reach_the_source_and_cannot_be_reserved_away() {
    let silent_edge = edited(
        "jumpstart",
        "on = \"downstream ? Reject\"\ndo = [\"upstream ! Reject\"]",
        "on = \"downstream ? Reject\"",
    );
    refute(&silent_edge, r#""cores": 2, "errors": 1"#, Property::RefusalTravelsUpstream);
    let frees = "do = [\"upper ! Failure\", \"upper ! Close\"]\nto = \"IDLE\"";
    let keeps =
        "do = [\"upper ! Failure\", \"Output = reserve(0, 2, none)\"]\nto = \"DATA_TRANSMISSION\"";
    refute(
        &edited("e-jit+", frees, keeps),
        r#""cores": 2, "errors": 1, "offset": 9"#,
        Property::RefusalTravelsUpstream,
    );
}

#[test]
fn a_source_may_not_report_failure_without_cause() {
    refute(
        &edited("e-jit+", "upper ! Transmission_Complete", "upper ! Connection_Failure"),
        "",
        Property::NoCutWithoutCause,
    );
}

#[test]
fn the_suite_tells_one_delay_from_another() {
    for (name, old, new) in [
        ("e-jit+", "Burst_Delay - t_setup", "Burst_Delay - t_oxc"),
        ("jumpstart", "t_setup + 2 * t_link + Wait", "3 + Wait"),
    ] {
        let subject = edited(name, old, new);
        let fails = |bounds: &Bounds| {
            Check::default().run(&subject.network(bounds).unwrap(), &|_| {}).verdict()
                == Verdict::Violated
        };
        assert!(burstcheck_models::standard_suite(&Bounds::default()).iter().rev().any(fails));
    }
}

#[test]
fn a_model_that_overflows_is_incomplete() {
    for (old, new) in [
        ("Setup_Timer = Burst_Delay", "Setup_Timer = 300"),
        ("\"start KA_Timer = KA_Time\", \"down", "\"start KA_Timer = 0\", \"down"),
    ] {
        let run = run(&edited("e-jit+", old, new), "");
        assert_eq!(run.verdict(), Verdict::Incomplete);
        assert!(run.incomplete.unwrap().contains("the most that the model can hold"));
    }
}

#[test]
fn the_amended_protocols_hold_under_every_scheme_and_other_timings() {
    let schemes = ["jit", "e-jit", "jit+", "e-jit+", "horizon", "jet"]
        .map(|scheme| format!(r#""scheme": "{scheme}", "wavelengths": 2"#));
    let timings =
        [r#""t_setup": 0"#, r#""t_oxc": 0"#, r#""t_link": 3"#, r#""t_setup": 3"#].map(String::from);
    for name in ProtocolFile::default_names() {
        for setting in schemes.iter().chain(&timings) {
            let instance = format!(r#""layout": "merge", "cores": 2, "bursts": 2, {setting}"#);
            assert_eq!(
                run(&builtin(name, Selection::default()), &instance).verdict(),
                Verdict::Holds,
                "{name} {instance}"
            );
        }
    }
}

#[test]
fn stateright_agrees_on_counts_and_verdicts() {
    let mut both = Check::default();
    both.searcher = Searcher::Stateright;
    let mut counts = Vec::new();
    for name in ProtocolFile::default_names() {
        for selection in [Selection::published(), Selection::default()] {
            for instance in [
                r#""cores": 3, "losses": 1, "errors": 1, "closes": 1"#,
                r#""layout": "fork", "bursts": "forever""#,
            ] {
                let run = both.run(
                    &builtin(name, selection.clone()).network(&bounds(instance)).unwrap(),
                    &|_| {},
                );
                assert_eq!(run.incomplete, None);
                counts.push(run.states);
            }
        }
    }
    assert_eq!(counts, [8736, 210_517, 7910, 41_346, 3592, 36_843, 16_272, 68_169]);
}

/// An edit for each way of breaking the service: the protocol, the old text and the new, the
/// instance, and words of the breach.
#[rustfmt::skip]
const LIES: &[(&str, &str, &str, &str, &str)] = &[
    ("e-jit+", r#"do = ["upper ! Open"]"#, "", "", "never offered it"),
    ("e-jit+", r#"do = ["upper ! Failure"]"#, "", r#""losses": 1"#, "has not told its upper layer"),
    ("e-jit+", r#"["upper ! Open"]"#, r#"["upper ! Open", "upper ! Close"]"#, "", "nobody closed it"),
    ("jumpstart", "Reject\"]\nto = \"IDLE\"\nclause = \"4.1, reject", "Reject\"]\nto = \"SWITCHING\"\nclause = \"4.1, reject", r#""errors": 1"#, "core1 still holds a wavelength for burst A, whose refusal"),
    ("e-jit+", r#"["upper ! Open"]"#, r#"["upper ! Open", "upper ! Open"]"#, "", "a second time"),
    ("e-jit+", r#""upper ! Failure"]"#, r#""upper ! Failure", "upper ! Close"]"#, r#""losses": 1"#, "not waiting to hear"),
    ("e-jit+", r#"Complete"]"#, r#"Complete", "upper ! Transmission_Complete"]"#, "", "not waiting to hear"),
    ("jumpstart", r#"do = ["upper ! Failure"]"#, r#"do = ["upper ! Transmission_Complete"]"#, r#""losses": 1"#, "complete before its last bit"),
    ("jumpstart", r#"Release", "upper ! Connection_Failure"#, r#"Release", "upper ! Transmission_Complete"#, r#""losses": 1"#, "complete before its last bit"),
    ("jumpstart", r#"Offset_Timer = Wait""#, r#"Offset_Timer = Wait", "upper ! Connected""#, "", "has not taken it"),
    ("jumpstart", "RECEIVING\"\non = \"upstream ? Release\"\ndo = [\"upper ! Close", "RECEIVING\"\non = \"upstream ? Release\"\ndo = [\"upper ! Transmission_Complete", r#""closes": 1"#, "although it was cut"),
    ("jumpstart", "RECEIVING\"\non = \"upstream ? Release\"\ndo = [\"upper ! Close", "RECEIVING\"\non = \"upstream ? Release\"\ndo = [\"upper ! Failure", "", "as a failure"),
    ("jumpstart", "RECEIVING\"\non = \"upper ? Close\"\ndo = [\"upstream ! Reject\"]", "RECEIVING\"\non = \"upper ? Close\"", r#""closes": 1"#, "source is still busy"),
    ("jumpstart", "SWITCHING\"\non = \"upstream ? Release\"\ndo = [\"downstream ! Release\"]\nto = \"IDLE", "SWITCHING\"\non = \"upstream ? Release\"\ndo = [\"downstream ! Release\"]\nto = \"SWITCHING", r#""closes": 1"#, "there and back"),
    ("jumpstart", "Burst_Timer = Burst_Time + Burst_Delay", "Burst_Timer = Burst_Time + Burst_Delay + 1", "", "still holds a wavelength"),
    ("jumpstart", "assign(Burst_Delay, Burst_Time)", "assign(Burst_Delay, Burst_Time + 1)", "", "has booked its wavelength further"),
    ("jumpstart", "Burst_Timer = Burst_Time\"", "Burst_Timer = Burst_Time + 1\"", "", "has not reported the end"),
];

#[test]
fn each_way_of_breaking_the_service_is_found_and_told() {
    for &(name, old, new, instance, words) in LIES {
        let subject = edited(name, old, new);
        let network = subject.network(&bounds(instance)).unwrap();
        let tell = |(property, path)| {
            let trace = Trace::new(&subject, &network, Claim::Violates(property), path);
            trace.replay(&subject, &network).unwrap().conclusion()
        };
        let told: Vec<_> = run(&subject, instance).counterexamples().map(tell).collect();
        assert!(told.iter().any(|conclusion| conclusion.contains(words)), "{new}: {told:?}");
    }
}

#[test]
fn a_property_added_in_rust_is_decided_with_the_others() {
    let network = builtin("e-jit+", Selection::default()).network(&Bounds::default()).unwrap();
    let never_lit = stateright::Property::always("never lit", |network: &Network, world| {
        let mut nodes = network.view(world).bursts().flat_map(|burst| burst.nodes());
        !nodes.any(|node| node.name() == "core1" && node.is_lit() && node.timer("KA_Timer").is_ok())
    });
    let run = Check::default().run(&network.with_property(never_lit).unwrap(), &|_| {});
    assert_eq!(run.counterexamples().count(), 0);
    assert_eq!(run.by_name().verdict_on("never lit"), Verdict::Violated);
    assert_eq!(run.verdict(), Verdict::Violated);
}
