//! What formulas, guards and sets mean, which files are refused, and where a source tries again.

use burstcheck_spec::rules::Timing;
use burstcheck_spec::*;

/// A protocol whose source has one row for each guard, and says these actions.
fn file(rows: &[(&str, &str)], variables: &str) -> String {
    let mut text = format!(
        "format = 2\nname = 'p'\nscheme = 'jit'\nlong_burst = 1\nerror_codes = ['ok', 'bad']\n\
         [parameters]\nTwice = '2 * max(t_link, 1)'\n[messages]\nM = ['F']\n\
         [core]\nstates = ['IDLE']\n[destination]\nstates = ['IDLE']\n\
         [source]\nstates = ['IDLE']\nvariables = ['A', 'B', {variables}]\n"
    );
    for (id, (guard, actions)) in rows.iter().enumerate() {
        text += &format!(
            "[[source.rows]]\nid = 'R{id}'\nfrom = 'IDLE'\non = 'upper ? Open(A, B)'\n\
             guard = '{guard}'\ndo = [{actions}]\nto = 'IDLE'\n"
        );
    }
    text
}

fn load(text: &str) -> Result<Protocol, String> {
    let file = ProtocolFile::parse("p.toml", text.as_bytes()).map_err(|error| error.to_string())?;
    Ok(file.compile(&Selection::default()).unwrap())
}

/// The field of the last message sent.
struct Sent(Option<Value>);

impl Host for Sent {
    fn send(&mut self, _: Side, _: MessageId, fields: &[Value]) {
        self.0 = Some(fields[0]);
    }
    fn notify(&mut self, _: Notice, _: Value) {}
    fn start_timer(&mut self, _: TimerId, _: Ticks) {}
    fn stop_timer(&mut self, _: TimerId) {}
    fn reserve(&mut self, _: Option<Value>, _: Value, _: Value) -> Value {
        Value::NONE
    }
    fn evict(&mut self, _: Value, _: Value, _: Value) {}
    fn check(&mut self) {}
    fn configure(&mut self, _: bool) {}
    fn forget(&mut self) {}
}

/// What the source sends, with `A` 3 and `B` none, on 64 wavelengths.
fn sent(protocol: &Protocol) -> Option<String> {
    let timing = Timing::new(Ticks(1), Ticks(1));
    let constants = protocol.constants_with_jitter(timing, Ticks(5), Ticks(7), |_| None).unwrap();
    let context = Context::new(&constants, Ticks(0), Ticks(0)).on_route(4, 1).with_wavelengths(64);
    let (open, mut host) = (Event::Upper(Request::Open), Sent(None));
    let source = protocol.machine(Role::Source);
    let fields = [Value(3), Value::NONE];
    source.step(&mut { Instance::IDLE }, open, &fields, &context, &mut host).unwrap();
    host.0.map(|value| match protocol.field_is_a_set(MessageId(0), 0) {
        true => WavelengthSet::in_value(value).to_string(),
        false => value.to_string(),
    })
}

#[test]
fn formulas_have_these_values() {
    for (formula, value) in [
        ("min(A, 2) + max(A, 2) * 10", "32"),
        ("min(A, B)", "3"),
        ("max(A, B)", "none"),
        ("hops * jitter + hops_left + Twice", "39"),
        ("{A, 0, B, 64}", "{0, 3}"),
        ("intersect({1, A}, {A, 4})", "{3}"),
        ("without(union({1}, {A, 63}), {A})", "{1, 63}"),
        ("without({A}, all_wavelengths)", "{}"),
        ("size(all_wavelengths)", "64"),
        ("highest(all_wavelengths) - lowest({5, A})", "60"),
        ("lowest({})", "none"),
        ("size({})", "0"),
    ] {
        let protocol = load(&file(&[("A == 3", &format!("'downstream ! M({formula})'"))], ""));
        assert_eq!(sent(&protocol.unwrap()).unwrap(), value, "{formula}");
    }
}

#[test]
fn not_binds_before_and_and_that_before_or() {
    for (guard, holds) in [
        ("A == 3 or A == 4 and A == 5", true),
        ("(A == 3 or A == 4) and A == 5", false),
        ("not A == 3 or B == none", true),
        ("not (A == 3 or A == 4)", false),
        ("not (A < 3 or not (B > A and A <= 3))", true),
        ("not not (A + 1) * 2 >= 8", true),
        ("A in {1, 3} and (A + 1) not in {1, 3}", true),
        ("B in all_wavelengths", false),
    ] {
        let protocol = load(&file(&[(guard, "'downstream ! M(0)'")], "")).unwrap();
        assert_eq!(sent(&protocol).is_some(), holds, "{guard}");
    }
}

#[test]
fn two_guards_must_contradict_in_every_case() {
    for (one, other, overlap) in [
        ("A == 0 or B == 0", "A != 0 and B != 0", false),
        ("A == 0 and B == 0", "not (A == 0 and B == 0)", false),
        ("A in {1}", "A not in {1}", false),
        ("A == 0 or B == 0", "A != 0", true),
        ("A == 0 or B == 0", "A != 0 or B != 0", true),
    ] {
        let error = load(&file(&[(one, ""), (other, "")], "")).err();
        assert_eq!(error.is_some_and(|error| error.contains("can both apply")), overlap, "{one}");
    }
}

#[test]
fn a_file_may_use_the_newer_words_as_its_own_names() {
    let actions = "'hops = 8', 'jitter = 1', 'min = 2', 'not = 3', 'retry = 4', \
        'if not == 3 then downstream ! M(hops + jitter + min + not + retry)'";
    let text = file(&[("A == 3", actions)], "'hops', 'jitter', 'min', 'not', 'retry'");
    assert_eq!(sent(&load(&text).unwrap()).unwrap(), "18");
}

#[test]
fn mistakes_are_refused_with_their_line_and_cause() {
    for (actions, cause) in [
        ("'S = {1}', 'S = S + 1'", "a number is used as a set"),
        ("'S = {1}', 'upper ! Clear_To_Send(S)'", "a set of wavelengths is used as a number"),
        ("'if {1} < {2} then S = 0'", "a set of wavelengths is used as a number"),
        ("'S = lowest(3)'", "a number is used as a set"),
        ("'downstream ! M({1})', 'downstream ! M(1)'", "a number is used as a set"),
        ("'S = min(1)'", "wrong number of arguments for `min`"),
        ("'S = mix(1, 2)'", "unknown function `mix`"),
        ("'S = 1 + available({1}, 1, 1)'", "cannot be part of a formula"),
        ("'S = available({1}, 1, 1)'", "the source cannot use `available`"),
    ] {
        let error = load(&file(&[("A == 3", actions)], "'S'")).unwrap_err();
        assert!(error.contains(cause) && error.contains("p.toml:22"), "{actions}: {error}");
    }
    for (takes, cause) in [("[]", "takes no burst"), ("['anounced']", "did you mean `announced`")] {
        let error = load(&format!("takes = {takes}\n{}", file(&[], ""))).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn too_many_wavelengths_for_a_set_are_refused_by_row() {
    let protocol = load(&file(&[("A in {1}", "")], "")).unwrap();
    assert_eq!(protocol.fits(64), Ok(()));
    assert!(protocol.fits(65).unwrap_err().contains("source row R0 uses sets of wavelengths"));
    assert_eq!(load(&file(&[("A == 1", "")], "")).unwrap().fits(500), Ok(()));
}

#[test]
fn a_retry_is_implied_only_where_a_source_starts_over() {
    let retrying = |protocol: &Protocol| {
        let rows = protocol.machine(Role::Source).rows().iter();
        rows.filter(|row| row.uses(Construct::Retry)).map(|row| row.id.clone()).collect::<Vec<_>>()
    };
    let text = include_str!("../../../tests/fixtures/implied-retry.toml");
    assert_eq!(retrying(&load(text).unwrap()), ["T2br", "T5br"]);
    let stated = text.replacen(r#""Tries = 1","#, r#""retry()", "Tries = 1","#, 1);
    assert_eq!(retrying(&load(&stated).unwrap()).len(), 1);
    for name in ProtocolFile::builtin_names() {
        let file = ProtocolFile::builtin(name).unwrap();
        assert!(!file.compile(&Selection::default()).unwrap().uses(Construct::Retry), "{name}");
    }
}
