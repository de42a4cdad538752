//! Each monitor fires, with links folded and on one clock, and its trace replays.

use crate::cases::built_in;
use burstcheck_checker::trace::{AnyTrace, DenseTrace, Ending, Subject};
use burstcheck_models::Bounds;
use burstcheck_prover::{Effort, Question, Times};
use burstcheck_spec::{ProtocolFile, Selection};
use serde_json::{Value, json};

fn without(amendment: &str) -> Subject {
    built_in("e-jit+", Selection::default().without(amendment))
}

/// A built-in protocol's rows in force, with the first `old` after `from` changed.
fn edited(name: &str, from: &str, old: &str, new: &str) -> Subject {
    let text = ProtocolFile::builtin(name).unwrap().flattened(&Selection::default()).unwrap();
    let (before, after) = text.split_at(text.find(from).unwrap());
    assert!(after.contains(old), "{old}");
    let text = before.to_owned() + &after.replacen(old, new, 1);
    Subject::new(ProtocolFile::parse("edited.toml", text.as_bytes()).unwrap(), Selection::default())
}

/// `words` must be in the conclusion of the property's trace.
fn fires(subject: &Subject, bounds: Value, property: &str, words: &str) {
    let bounds: Bounds = serde_json::from_value(bounds).unwrap();
    let times = json!({ "t_setup": ["1/3"], "t_oxc": ["1.5"], "t_link": ["1.25"], "set": { "KA_Time": 3 } });
    let mut times: Times = serde_json::from_value(times).unwrap();
    times.lengths = bounds.lengths.iter().map(|length| length.name().parse().unwrap()).collect();
    let question = Question::new(subject.protocol().unwrap(), &bounds, &times);
    let question = question.unwrap().about(&[property.into()]).unwrap();
    for one_clock in [false, true] {
        let mut effort = Effort::default();
        effort.one_clock = one_clock;
        let proof = question.prove(&effort, &|_| {}).unwrap();
        let found = proof.counterexamples.first().unwrap_or_else(|| panic!("{words}: {proof:?}"));
        let file =
            AnyTrace::Dense(Box::new(DenseTrace::new(subject, question.bounds(), found))).to_json();
        let Ok(AnyTrace::Dense(trace)) = AnyTrace::parse("trace.json", file.as_bytes()) else {
            panic!("{file}")
        };
        let account = trace.replay(subject).unwrap();
        assert_eq!(account.ending, Ending::Recurs);
        assert!(account.conclusion.contains(words), "{words}: {}", account.conclusion);
    }
}

#[test]
fn the_light_is_judged() {
    let amended = built_in("e-jit+", Selection::default());
    fires(&amended, json!({ "bursts": 2, "scheme": "jit+either" }), "no-collision", "both light");
    fires(
        &amended,
        json!({ "bursts": 2, "scheme": "e-jit+no-oxc" }),
        "configured-before-burst",
        "reconfigured",
    );
    fires(
        &without("update-offset"),
        json!({ "cores": 2 }),
        "configured-before-burst",
        "no finished",
    );
    fires(&without("keepalive-hold"), json!({}), "no-cut-without-cause", "drops burst");
    let fork = json!({ "layout": "fork", "cores": 2, "bursts": 2, "losses": 1, "errors": 1, "lengths": ["unannounced"] });
    fires(&without("evict-stale"), fork, "no-misdelivery", "but was meant for");
}

#[test]
fn the_signalling_is_judged() {
    fires(&without("core-release"), json!({}), "no-unspecified-reception", "no row for Release");
    let erring = |cores: u32| json!({ "cores": cores, "errors": 1 });
    fires(&without("failure-upstream"), erring(2), "refusal-travels-upstream", "has not given");
    let deaf = edited(
        "e-jit+",
        "[core]",
        "on = \"downstream ? Failure\"",
        "on = \"downstream ? Release\"",
    );
    fires(&deaf, erring(2), "refusal-travels-upstream", "still holds");
    let keeper = edited("jumpstart", "id = \"E2a\"", "to = \"IDLE\"", "to = \"SWITCHING\"");
    fires(&keeper, erring(1), "refusal-travels-upstream", "still holds");
    fires(&without("core-keepalive-timeout"), json!({ "losses": 1 }), "no-deadlock", "core1 in");
    let quitter = edited("e-jit+", "[source]", "Transmission_Complete", "Connection_Failure");
    fires(&quitter, json!({}), "no-cut-without-cause", "gives burst A up");
    fires(&quitter, json!({}), "no-false-failure", "source reports");
}

#[test]
fn what_upper_layers_are_told_is_judged() {
    let fires_at_the_end = |old, new, property, words| {
        fires(&edited("e-jit+", "[destination]", old, new), json!({}), property, words)
    };
    let complete = "\"upper ! Transmission_Complete\"";
    fires_at_the_end("\"upper ! Open\"", "", "destination-informed", "never offered");
    fires_at_the_end(complete, "", "destination-informed", "forgets");
    fires_at_the_end(
        "\"upper ! Open\"",
        "\"upper ! Open\", \"upper ! Open\"",
        "told-once",
        "second time",
    );
    fires_at_the_end(complete, "\"upper ! Close\", \"upper ! Close\"", "told-once", "not waiting");
    fires_at_the_end(complete, "\"upper ! Failure\"", "no-false-failure", "dest reports");
    fires_at_the_end(
        "Burst_Time + Burst_Delay",
        "Burst_Time",
        "no-false-success",
        "before its last bit",
    );
    fires_at_the_end(complete, "\"upper ! Close\"", "destination-informed", "nobody closed it");
    let closer = "\"upper ! Open\", \"upper ! Close\"";
    fires_at_the_end("\"upper ! Open\"", closer, "destination-informed", "nobody closed it");
    let gloomy =
        edited("e-jit+", "[source]", complete, &format!("\"upper ! Failure\", {complete}"));
    fires(&gloomy, json!({}), "no-false-failure", "source reports");
    let liar = edited("e-jit+", "id = \"T5b\"", "Connection_Failure", "Transmission_Complete");
    fires(&liar, json!({ "errors": 1 }), "no-false-success", "source reports");
    let eager = edited(
        "jumpstart",
        "[source]",
        "\"stop Ack_Timer\"",
        "\"stop Ack_Timer\", \"upper ! Connected\"",
    );
    fires(&eager, json!({ "cores": 2 }), "no-false-success", "connected");
}

#[test]
fn how_soon_a_burst_is_let_go_is_judged() {
    let (timer, late) =
        ("Burst_Timer = Burst_Time + Burst_Delay", "Burst_Timer = Burst_Time + Burst_Delay + 1");
    fires(&edited("e-jit+", "[core]", timer, late), json!({}), "freed-promptly", "still holds");
    fires(
        &edited("e-jit+", "[destination]", timer, late),
        json!({}),
        "freed-promptly",
        "has not reported",
    );
    let greedy = edited(
        "e-jit+",
        "[core]",
        "reserve(Input, Burst_Delay, Burst_Time",
        "reserve(Input, Burst_Delay, Burst_Time + 1",
    );
    fires(&greedy, json!({}), "freed-promptly", "has booked");
    fires(&without("destination-release"), json!({}), "close-travels", "is still busy");
    let hoarder = edited(
        "e-jit+",
        "\"downstream ! Release\", \"upper ! Close\"]\nto = \"IDLE\"\nclause = \"3.3.3, core prose",
        "to = \"IDLE\"",
        "to = \"DATA_TRANSMISSION\"",
    );
    fires(&hoarder, json!({}), "close-travels", "still holds");
}
