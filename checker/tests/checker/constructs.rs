//! Protocols that choose wavelengths, count hops or try again: right ones hold, and wrong ones do not.

use burstcheck_checker::mutate::{FaultKind, mutants};
use burstcheck_checker::trace::Subject;
use burstcheck_checker::{Check, Run, Verdict};
use burstcheck_models::{Bounds, Network, suite_for};
use burstcheck_spec::{ProtocolFile, Selection};

fn text(name: &str) -> String {
    let path = match name {
        "jet" | "tell-and-wait" => format!("spec/protocols/{name}"),
        "backward" | "retry" => format!("examples/protocols/{name}"),
        _ => format!("tests/fixtures/{name}"),
    };
    std::fs::read_to_string(format!("{}/../{path}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn subject(text: &str) -> Subject {
    let file = ProtocolFile::parse("p.toml", text.as_bytes());
    Subject::new(file.unwrap_or_else(|error| panic!("{error}")), Selection::default())
}

fn bounds(text: &str) -> Bounds {
    format!("{{ {text} }}").parse::<toml::Value>().unwrap().try_into().unwrap()
}

fn run(text: &str, bounds: &Bounds) -> Run {
    let run = Check::default().run(&subject(text).network(bounds).unwrap(), &|_| {});
    assert_eq!(run.incomplete, None, "{bounds}");
    run
}

/// The properties that are violated, and that the file does not waive.
fn violated(text: &str, bounds: &Bounds) -> Vec<&'static str> {
    let (run, protocol) = (run(text, bounds), subject(text).protocol().unwrap());
    let all = burstcheck_models::Property::ALL.iter();
    let names = all.filter(|&&one| run.verdict_on(one) == Verdict::Violated).map(|one| one.name());
    names.filter(|name| protocol.waivers().iter().all(|waiver| waiver.name != *name)).collect()
}

const NOTHING: [&str; 0] = [];

/// The protocol, the old text and the new, an instance, and a property that the change breaks there.
#[rustfmt::skip]
const FAULTS: &[(&str, &str, &str, &str, &str)] = &[
    ("backward", "\"if Output != none then upstream ! Resv(Label)\"", "\"configure()\", \"if Output != none then upstream ! Resv(Label)\"", "layout = 'merge-fork', cores = 2, bursts = 2", "configured-before-burst"),
    ("backward", "reserve_output(Label, Label,", "reserve(Label,", "layout = 'merge-fork', cores = 2, bursts = 2, wavelengths = 2", "no-misdelivery"),
    ("backward", "Clear_To_Send(Label)", "Clear_To_Send(0)", "bursts = 2, wavelengths = 2", "configured-before-burst"),
    ("backward", "lowest(Labels)", "size(Labels)", "wavelengths = 2", "no-cut-without-cause"),
    ("backward", "available(Labels,", "available(without(Labels, {0}),", "", "no-cut-without-cause"),
    ("backward", "\"if Output == none then upstream ! Failure\",", "", "bursts = 2", "refusal-travels-upstream"),
    ("backward", "Code != no_error or Labels == {}", "Code != no_error", "bursts = 2", "refusal-travels-upstream"),
    ("backward", "Code != no_error or Labels == {}", "Code != no_error or Labels != all_wavelengths", "bursts = 2, wavelengths = 2", "no-false-failure"),
    ("retry", "\"Field != Try\"\nto = \"HOLDING\"", "\"Field != Try\"\nto = \"IDLE\"", "cores = 3, losses = 2, closes = 1", "no-cut-without-cause"),
    ("retry", "guard = \"Answered != Try\"\nto = \"WAITING\"", "guard = \"Answered != Try\"\ndo = [\"start Timer = 0\"]\nto = \"FAILED\"", "cores = 2, losses = 1, closes = 1", "no-cut-without-cause"),
    ("retry", "\"start Timer = Length\"", "\"start Timer = Length - (Try - 1)\"", "errors = 1", "no-false-success"),
    ("retry", "\"Try = Try + 1\", ", "", "bursts = 'forever'", "source-terminates"),
    ("retry", "\"stop Timer\", \"upper ! Failure\", ", "\"stop Timer\", ", "losses = 2", "told-once"),
    ("retry", "(2 * hops + 1)", "(2 * hops - 2)", "", "no-cut-without-cause"),
    ("retry", "\"Field == Try\"\ndo = [\"upstream ! Failure(Try)\"]\nto = \"IDLE\"", "\"Field == Try\"\ndo = [\"upstream ! Failure(Try)\"]\nto = \"HOLDING\"", "closes = 1", "refusal-travels-upstream"),
    ("retry", "Failure(Try)\"]", "Failure(1)\"]", "errors = 2", "refusal-travels-upstream"),
    ("jet", "takes = [\"announced\"]", "", "", "wavelengths-freed"),
    ("jet", "Offset + Length\"", "max(Offset, Length)\"", "", "no-cut-without-cause"),
    ("jet", "reserve(Input,", "reserve_output(1, Input,", "wavelengths = 2, no_converters = true", "no-cut-without-cause"),
    ("tell-and-wait", "Timer = t_oxc\"", "Timer = min(t_oxc, t_link)\"", "t_oxc = 7", "configured-before-burst"),
    ("tell-and-wait", "Period + hops * jitter", "Period", "cores = 2, jitter = 2", "no-cut-without-cause"),
];

#[test]
fn each_planted_fault_is_refuted_where_the_original_holds() {
    for &(name, old, new, instance, property) in FAULTS {
        let (right, instance) = (text(name), bounds(instance));
        assert!(right.contains(old), "{name}: {old}");
        assert_eq!(violated(&right, &instance), NOTHING, "{name} on {instance}");
        let found = violated(&right.replace(old, new), &instance);
        assert!(found.contains(&property), "{name} with `{new}` on {instance}: {found:?}");
    }
}

#[test]
fn an_earlier_attempt_excuses_no_later_one() {
    let instance = bounds("cores = 2, offset = 9, losses = 1, errors = 2, closes = 1");
    assert_eq!(violated(&text("implied-retry"), &instance), NOTHING);
    assert_eq!(violated(&text("faults/retry-forgets-setup"), &instance), ["no-cut-without-cause"]);
}

#[test]
fn a_close_must_free_the_switches_although_the_source_tries_again() {
    // A switch keeps a burst whose Confirm it has passed on, and only the first attempt's.
    let row = "guard = \"Field == Try\"\ndo = [\"upstream ! Failure(Try)\"]\nto = \"IDLE\"";
    let keeps = "guard = 'Field == Try and (Try != 1 or Output != 9)'\ndo = ['upstream ! Failure(Try)']\n\
        to = 'IDLE'\n[[core.rows]]\nid = 'X'\nfrom = 'HOLDING'\non = 'downstream ? Failure(Field)'\n\
        guard = 'Field == Try and Try == 1 and Output == 9'\ndo = ['upstream ! Failure(Try)']\n\
        to = 'HOLDING'";
    let confirm = r#""if Field == Try then upstream ! Confirm(Try)""#;
    let wrong =
        text("retry").replace(row, keeps).replace(confirm, &format!("{confirm}, 'Output = 9'"));
    let instance = bounds("closes = 1, parameters = { Backoff = 6 }");
    assert_eq!(violated(&text("retry"), &instance), NOTHING);
    assert_eq!(violated(&wrong, &instance), ["refusal-travels-upstream"]);
}

#[test]
fn without_converters_a_burst_keeps_its_wavelength() {
    let states = |name, more| {
        let instance = format!("layout = 'merge-fork', bursts = 2, lengths = ['short'], {more}");
        assert_eq!(violated(&text(name), &bounds(&instance)), NOTHING);
        run(&text(name), &bounds(&instance)).states
    };
    let (one, two, unconverted) =
        ("wavelengths = 1", "wavelengths = 2", "wavelengths = 2, no_converters = true");
    // Its sources always light wavelength 0, so a second is of no use.
    assert_eq!(states("tell-and-wait", unconverted), states("tell-and-wait", one));
    assert_ne!(states("tell-and-wait", two), states("tell-and-wait", one));
    // A label set needs no converter.
    assert_eq!(states("backward", unconverted), states("backward", two));
    assert_ne!(states("backward", two), states("backward", one));
}

#[test]
fn only_the_bursts_that_a_file_takes_are_opened() {
    let network =
        |text: &str, instance: &Bounds| Network::new(subject(text).protocol().unwrap(), instance);
    assert!(network(&text("jet"), &bounds("")).unwrap().settings().ends_with("lengths 1/4"));
    let error = network(&text("jet"), &bounds("lengths = ['unannounced']")).err().unwrap();
    assert!(error.to_string().contains("takes no unannounced bursts"), "{error}");

    let endless = format!("takes = ['unannounced']\n{}", text("tell-and-wait"));
    for instance in suite_for(&subject(&endless).protocol().unwrap(), &bounds("")) {
        assert!(network(&endless, &instance).unwrap().settings().ends_with("lengths unannounced"));
    }
}

#[test]
fn jet_needs_each_of_its_waivers() {
    let unwaived =
        text("jet").replace("\nrefusal-travels", "\n#").replace("\nclose-travels", "\n#");
    let found = violated(
        &unwaived,
        &bounds("cores = 2, lengths = ['long'], errors = 1, closes = 1, offset = 9"),
    );
    assert_eq!(found, ["refusal-travels-upstream", "close-travels"]);
}

#[test]
fn faults_are_planted_in_functions_and_guards() {
    let all = mutants(&subject(&text("backward"))).unwrap();
    for (kind, words) in [
        (FaultKind::Operator, "Resv(highest(Labels))"),
        (FaultKind::Operator, "becomes `Code != no_error and Labels == {}`"),
        (FaultKind::Operator, "(4 * hops_left + 1)"),
        (FaultKind::Time, "Resv(lowest(Labels) + 1)"),
    ] {
        assert!(all.iter().any(|one| one.kind == kind && one.change.contains(words)), "{words}");
    }
}

#[test]
#[ignore = "searches 13 million states"]
fn the_built_ins_and_the_examples_hold_on_their_standard_suites() {
    for name in ["jet", "tell-and-wait", "backward", "retry"] {
        for instance in suite_for(&subject(&text(name)).protocol().unwrap(), &Bounds::default()) {
            assert_eq!(violated(&text(name), &instance), NOTHING, "{name} on {instance}");
        }
    }
}
