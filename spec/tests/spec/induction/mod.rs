//! z3 proves by induction that each scheme keeps any number of bursts apart, on any number of
//! wavelengths. What a rule admits and stores is found by running it, and is not restated here.

mod symbolic;

use burstcheck_spec::arithmetic::Arithmetic;
use burstcheck_spec::rules::{Need, Pick, Port, Rule, Scheme, Setup, Timing, Wording};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use std::io::Write;
use std::process::{Command, Stdio};
use symbolic::{Booked, Run, Term, formula};

const BEFORE: &str = "(invariant now admitted listed)";
const SETUP: &str =
    "(and (is-valid new) (= (at new) now) (not (select admitted new)) new-is-admitted)";
const AFTER_SETUP: &str = "(invariant now (store admitted new true) (store listed new true))";

/// Each step: its name, when it can be taken, and the invariant after it.
const STEPS: [(&str, &str, &str); 4] = [
    ("a setup", SETUP, AFTER_SETUP),
    ("a release", "true", "(invariant now (store admitted old false) (store listed old false))"),
    ("forgetting", "(not old-is-live)", "(invariant now admitted (store listed old false))"),
    ("waiting", "(>= (at new) now)", "(invariant (at new) admitted listed)"),
];

/// That a burst's setup is timely and passes a test, and that the port stores what it needs. A test
/// that gets as far as counting reservations is taken to be passed, whatever the count.
fn is_stored(burst: &str, test: impl Fn(&Run, &Need<Term>) -> bool) -> String {
    formula(|run| {
        let [at, offset] = ["at", "offset"].map(|field| run.term(format!("({field} {burst})")));
        let length = run.term_if(&format!("(is-announced {burst})"), format!("(length {burst})"));
        let delays = ["t_setup", "t_oxc"].map(|name| run.term(name));
        let need = Need::of_setup(run, [at, offset, length], delays).unwrap();
        let Some(Need { span, .. }) = need.filter(|need| test(run, need) || run.has_counted())
        else {
            return "false".into();
        };
        let end = match span.end {
            Run::NONE => format!("(not (has-end {burst}))"),
            end => format!("(has-end {burst}) (= (end {burst}) {})", run.text(end)),
        };
        format!("(and (= (from {burst}) {}) {end})", run.text(span.from))
    })
}

/// z3's answer on whether some claims can all hold of a rule, and then to any `requests`.
fn ask(rule: Rule, time: &str, claims: &[&str], requests: &str) -> String {
    let mut script = format!("(define-sort Time () {time})\n");
    script += &format!("(define-const is-immediate Bool {})\n", rule.is_immediate());
    script += include_str!("port.smt2");
    let admits = |run: &Run, need: &Need<Term>| rule.admits_in(run, need, Booked(run));
    let admits_after_old =
        |run: &Run, need: &Need<Term>| rule.admits_in(run, need, [run.stored("old")].into_iter());
    let is_live = |run: &Run| run.stored("old").is_live(run, run.term("now")).to_string();
    for (name, formula) in [
        ("new-is-admitted", is_stored("new", admits)),
        ("new-is-admitted-after-old", is_stored("new", admits_after_old)),
        ("old-is-stored", is_stored("old", |_, _| true)),
        ("old-is-live", formula(is_live)),
    ] {
        script += &format!("(define-const {name} Bool {formula})\n");
    }
    script.extend(claims.iter().map(|claim| format!("(assert {claim})\n")));
    z3(&format!("{script}(check-sat)\n{requests}"))
}

fn z3(script: &str) -> String {
    let mut command = Command::new("z3");
    command.args(["-in", "-T:120"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("this test needs z3 on the PATH");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().trim().to_owned()
}

#[test]
#[ignore = "needs z3"]
fn every_scheme_keeps_bursts_apart() {
    for &scheme in Scheme::ALL {
        let answer = |claims: &[&str]| ask(scheme.into(), "Real", claims, "");
        assert_eq!(answer(&["(not (invariant now nobody nobody))"]), "unsat", "{scheme}");
        for (step, condition, after) in STEPS {
            let broken = answer(&[BEFORE, condition, &format!("(not {after})")]);
            assert_eq!(broken, "unsat", "under {scheme}, {step} breaks the invariant");
            // A step that is never taken on a used wavelength would keep any invariant.
            let taken = answer(&[BEFORE, condition, "(select admitted old)", "(booked old)"]);
            assert_eq!(taken, "sat", "under {scheme}, {step} is impossible");
        }
    }
}

/// A step that fails from some state may only show that the invariant is weak. So each wording is
/// refuted from an empty port, and the plain port must then do as z3 says.
#[test]
#[ignore = "needs z3"]
fn every_unsafe_wording_lets_two_bursts_meet() {
    for &wording in Wording::ALL {
        let rule = Rule::Wording(wording);
        let broken = [BEFORE, SETUP, &format!("(not {AFTER_SETUP})")];
        assert_eq!(ask(rule, "Real", &broken, ""), "sat", "{rule}");

        let two_setups = [
            "(and (is-valid old) old-is-stored)",
            "(and (is-valid new) (<= (at old) (at new)) new-is-admitted-after-old)",
            "(and (is-announced old) (is-announced new) (not (are-apart old new)))",
        ];
        let requests = "(eval t_setup) (eval t_oxc) (eval (at old)) (eval (offset old)) \
            (eval (length old)) (eval (at new)) (eval (offset new)) (eval (length new))";
        let answer = ask(rule, "Int", &two_setups, requests);
        let values = answer.strip_prefix("sat").expect(&answer).split_whitespace();
        let times: Vec<_> = values.map(|value| Ticks(value.parse().expect(&answer))).collect();
        let mut port = Port::new(rule, Timing::new(times[0], times[1]), 1);
        for (id, times) in (0..).zip(times[2..].chunks(3)) {
            let setup = Setup::new(BurstId(id), times[0], times[1], Some(times[2]));
            assert_eq!(port.setup(&setup, Pick::FirstFit, 0), Ok(Some(Wavelength(0))), "{rule}");
        }
        let [(_, old), (_, new)] = port.booked(Wavelength(0)) else { panic!("{rule}: {answer}") };
        assert!(old.overlaps(new), "{rule}: {answer}");
    }
}
