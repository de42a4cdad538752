use crate::protocols::{builtin, edited, refute};
use crate::seeded;
use burstcheck_checker::diagram;
use burstcheck_checker::trace::{Ending, Subject, Trace};
use burstcheck_models::Property;
use burstcheck_spec::{ProtocolFile, Selection};
use proptest::prelude::*;
use std::sync::LazyLock;

static CUT: LazyLock<Trace> = LazyLock::new(|| {
    refute(&edited("e-jit+", "KA_Time + 1", "KA_Time"), "", Property::NoCutWithoutCause)
});

fn lasso() -> (Subject, Trace) {
    let subject = builtin("e-jit+", Selection::default().without("core-keepalive-timeout"));
    let trace = refute(&subject, r#""bursts": "forever", "losses": 1"#, Property::WavelengthsFreed);
    (subject, trace)
}

fn replay(trace: &Trace, subject: &Subject) -> Result<Ending, String> {
    let network = subject.network(trace.bounds()).map_err(|error| error.to_string())?;
    trace.replay(subject, &network).map(|replay| replay.ending()).map_err(|error| error.to_string())
}

#[test]
fn a_repair_is_told_from_a_violation_that_is_only_put_off() {
    assert_eq!(replay(&CUT, &builtin("e-jit+", Selection::default())), Ok(Ending::Repaired));
    // The first wait is now long enough, but the second is not.
    let put_off =
        edited("e-jit+", "new = [\"start KA_Timer = KA_Hold\"]", "new = [\"start KA_Timer = 1\"]");
    assert_eq!(replay(&CUT, &put_off), Ok(Ending::Recurs));
    // The same race, a tick later.
    let later = edited("e-jit+", "KA_Time = 2 ", "KA_Time = 3 ")
        .file()
        .text()
        .replace("KA_Time + 1", "KA_Time");
    let later = Subject::new(
        ProtocolFile::parse("later.toml", later.as_bytes()).unwrap(),
        Selection::default(),
    );
    assert_eq!(replay(&CUT, &later), Ok(Ending::Recurs));
}

#[test]
fn a_repair_that_breaks_something_else_says_so() {
    let silent = edited("e-jit+", "\"start Setup_Timer = Burst_Delay\"", "");
    let network = silent.network(CUT.bounds()).unwrap();
    let replay = CUT.replay(&silent, &network).unwrap();
    assert_eq!(replay.ending(), Ending::Repaired);
    assert_eq!(
        replay.also_violated(),
        [Property::NoDeadlock, Property::SourceTerminates, Property::NoFalseFailure]
    );
}

#[test]
fn a_fault_that_can_no_longer_happen_is_named() {
    let (_, trace) = lasso();
    let slower =
        edited("e-jit+", "start Setup_Timer = Burst_Delay", "start Setup_Timer = Burst_Delay + 9");
    let error = replay(&trace, &slower).unwrap_err();
    assert!(error.contains("\"source ends A\" cannot happen"), "{error}");
}

#[test]
fn a_lasso_recurs_until_its_fault_is_repaired() {
    let (subject, trace) = lasso();
    assert!(
        trace
            .replay(&subject, &subject.network(trace.bounds()).unwrap())
            .unwrap()
            .timeline()
            .contains("the cycle starts here")
    );
    assert_eq!(
        replay(&trace, &builtin("e-jit+", subject.selection().clone().without("evict-stale"))),
        Ok(Ending::Recurs)
    );
    assert_eq!(replay(&trace, &builtin("e-jit+", Selection::default())), Ok(Ending::Repaired));
}

#[test]
fn a_step_that_does_not_fit_is_named() {
    let error = replay(&CUT, &builtin("jumpstart", Selection::default())).unwrap_err();
    assert!(
        error.starts_with("step 5 does not fit") && error.contains("unknown timer `Setup_Timer`"),
        "{error}"
    );
    let tampered =
        Trace::parse("t.json", CUT.to_json().replacen("\"tick\": 1", "\"tick\": 2", 1).as_bytes())
            .unwrap();
    let error = replay(&tampered, &tampered.subject().unwrap()).unwrap_err();
    assert!(
        error.starts_with("step 3 does not fit") && error.contains("core1 receives Setup"),
        "{error}"
    );
    assert_eq!(replay(&tampered, &builtin("e-jit+", Selection::default())), Err(error));
    let mislabelled = Trace::parse(
        "t.json",
        CUT.to_json().replacen("no-cut-without-cause", "no-collision", 1).as_bytes(),
    )
    .unwrap();
    assert!(
        replay(&mislabelled, &mislabelled.subject().unwrap())
            .unwrap_err()
            .contains("has not shown no-collision")
    );
}

#[test]
fn itf_reads_back() {
    #[derive(serde::Deserialize)]
    struct State {
        machines: Vec<Machine>,
    }
    #[derive(serde::Deserialize)]
    struct Machine {
        node: String,
        state: String,
        #[serde(with = "itf::de::As::<itf::de::Integer>")]
        wavelength: i64,
        timers: Timers,
    }
    #[derive(serde::Deserialize)]
    struct Timers {
        #[serde(rename = "KA_Timer", with = "itf::de::As::<itf::de::Integer>")]
        keepalive: i64,
    }
    let (subject, trace) = lasso();
    let text = trace.replay(&subject, &subject.network(trace.bounds()).unwrap()).unwrap().to_itf();
    let read: itf::Trace<State> = itf::trace_from_str(&text).unwrap();
    assert_eq!(read.vars, ["budgets", "bursts", "machines", "messages"]);
    assert_eq!(read.states.len(), trace.steps().len());
    let stuck = &read.states[read.loop_index.unwrap() as usize].value.machines[0];
    assert_eq!(
        (stuck.node.as_str(), stuck.state.as_str(), stuck.wavelength),
        ("core1", "DATA_TRANSMISSION", 0)
    );
    assert_eq!(stuck.timers.keepalive, -1);
}

#[test]
fn a_row_id_stays_text_in_every_picture() {
    let subject = edited("e-jit+", "id = \"T1\"", r#"id = '<b x="1">&|\'"#);
    let protocol = subject.protocol().unwrap();
    let machines: Vec<_> = protocol.machines().iter().collect();
    let network = subject.network(CUT.bounds()).unwrap();
    for svg in [diagram::svg(&machines), CUT.replay(&subject, &network).unwrap().to_svg()] {
        assert!(svg.contains("&lt;b x=") && !svg.contains("<b x"));
    }
    assert!(diagram::dot(&machines).contains(r#"label="<b x=\"1\">&amp;|\\: upper"#));
    assert!(diagram::table(machines[0]).contains(r#"| \<b x="1"\>\&\|\\ "#));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_trace_is_refused_or_still_shows_its_violation(start in 0..3_000usize, cut in 0..200usize, junk in "[0-9a-z\",]{0,2}") {
        let text = CUT.to_json();
        prop_assert!(Trace::parse("t.json", &text.as_bytes()[..start]).unwrap_err().to_string().contains("t.json: the trace is cut short"));
        if let Ok(trace) = Trace::parse("t.json", format!("{}{junk}{}", &text[..start], &text[start + cut..]).as_bytes())
            && let Ok(subject) = trace.subject()
        {
            prop_assert_ne!(replay(&trace, &subject), Ok(Ending::Repaired));
        }
    }
}
