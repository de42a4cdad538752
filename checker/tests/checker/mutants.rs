use crate::protocols::{bounds, builtin};
use burstcheck_checker::mutate::{FaultKind, mutants};
use burstcheck_checker::trace::Subject;
use burstcheck_checker::{Check, Verdict};
use burstcheck_spec::{ProtocolFile, Role, Selection};

#[test]
fn every_kind_of_fault_is_planted_at_its_own_line() {
    let subject = builtin("e-jit+", Selection::default());
    let all = mutants(&subject).unwrap();
    let mut kinds = FaultKind::ALL.iter().filter(|kind| **kind != FaultKind::Operator);
    assert!(kinds.all(|kind| all.iter().any(|mutant| mutant.kind == *kind)));
    for mutant in all.iter().filter(|mutant| mutant.kind != FaultKind::Row) {
        let line = subject.file().text().lines().nth(mutant.line - 1).unwrap();
        assert!(line.contains(mutant.change.split('`').nth(1).unwrap()), "{}", mutant.change);
    }
    let core_t4 = all.iter().filter(|mutant| mutant.machine == Role::Core && mutant.row == "T4");
    let changes: Vec<_> = core_t4.map(|mutant| mutant.change.as_str()).collect();
    let expected = [
        "drop the row",
        "drop `downstream ! Keepalive`",
        "drop `start KA_Timer = KA_Hold`",
        "from `DATA_TRANSMISSION` becomes `IDLE`",
        "from `DATA_TRANSMISSION` becomes `SETUP_PROCEEDING_ERR_CHECK`",
        "on `upstream ? Keepalive` becomes `downstream ? Keepalive`",
        "`downstream ! Keepalive` becomes `upstream ! Keepalive`",
        "`start KA_Timer = KA_Hold` becomes `start Burst_Timer = KA_Hold`",
        "`start KA_Timer = KA_Hold` becomes `start KA_Timer = KA_Hold + 1`",
        "`start KA_Timer = KA_Hold` becomes `start KA_Timer = KA_Hold - 1`",
        "to `DATA_TRANSMISSION` becomes `IDLE`",
        "to `DATA_TRANSMISSION` becomes `SETUP_PROCEEDING_ERR_CHECK`",
    ];
    assert_eq!(changes, expected);
}

/// `mutate` does not search such a mutant, so a mistake here would pass for a survivor.
#[test]
fn a_mutant_with_the_original_s_runs_has_its_verdict() {
    let instance = bounds(r#""cores": 2, "errors": 1, "closes": 1, "lengths": ["short"]"#);
    let mut check = Check::default();
    check.threads = 1;
    let subject = builtin("e-jit+", Selection::default());
    let original = subject.network(&instance).unwrap().recording();
    assert_eq!(check.run(&original, &|_| {}).verdict(), Verdict::Holds);
    let mut alike = 0;
    for mutant in mutants(&subject).unwrap() {
        let Ok(subject) = mutant.subject() else { continue };
        let network = subject.network(&instance).unwrap();
        if original.has_the_runs_of(&network) {
            let run = check.run(&network, &|_| {});
            assert_eq!(run.verdict(), Verdict::Holds, "{}", mutant.change);
            alike += 1;
        }
    }
    assert!(alike > 100, "{alike}");
}

/// A property of one switch's machine is looked at only where a step has fired a row.
#[test]
fn a_local_property_is_judged_as_any_other_is() {
    let instance = bounds(r#""cores": 2, "errors": 1, "lengths": ["short"]"#);
    let mut violations = 0;
    let all = mutants(&builtin("e-jit+", Selection::default())).unwrap();
    let of_cores = all.iter().filter(|mutant| mutant.machine == Role::Core);
    for mutant in of_cores.filter(|one| matches!(one.kind, FaultKind::Action | FaultKind::State)) {
        let run = |text: String| {
            let file = ProtocolFile::parse("mutant.toml", text.as_bytes()).ok()?;
            let network = Subject::new(file, Selection::default()).network(&instance).unwrap();
            let run = Check::default().run(&network, &|_| {});
            Some((run.states, run.by_name().verdict_on("cores-open-and-close")))
        };
        let local = run(mutant.text());
        let general = mutant.text().replace("always = \"\"\"(", "always = \"\"\"b == b and (");
        assert_ne!(general, mutant.text());
        assert_eq!(local, run(general), "{}", mutant.change);
        violations += usize::from(matches!(local, Some((_, Verdict::Violated))));
    }
    assert!(violations >= 4, "{violations}");
}
