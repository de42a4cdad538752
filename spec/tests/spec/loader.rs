use burstcheck_spec::{ProtocolFile, Role, Selection};
use proptest::prelude::*;

const EJIT: &str = include_str!("../../protocols/e-jit+.toml");

pub(crate) fn seeded() -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Changes the first `old` in E-JIT+ to `new`. The error must name that line and say each of `words`.
fn check(old: &str, new: &str, words: &[&str]) -> String {
    let line = 1 + EJIT[..EJIT.find(old).expect(old)].matches('\n').count();
    let error =
        ProtocolFile::parse("mine.toml", EJIT.replacen(old, new, 1).as_bytes()).expect_err(new);
    let text = error.to_string();
    assert_eq!(error.line(), Some(line), "{text}");
    for word in [&format!("mine.toml:{line}:"), "^"].iter().chain(words) {
        assert!(text.contains(word), "no `{word}` in:\n{text}");
    }
    text
}

#[test]
fn a_misspelt_name_is_marked_with_the_nearest_valid_one() {
    insta::assert_snapshot!(check("start Setup_Timer =", "start Setup_Timr =", &[]));
    check(
        "to = \"SETUP_PROCEEDING\"",
        "to = \"SETUP_PROCEDING\"",
        &["unknown state", "mean `SETUP_PROCEEDING`"],
    );
    check("guard = ", "gaurd = ", &["unknown key `gaurd`", "mean `guard`"]);
    check("[parameters]", "[paramters]", &["mean `parameters`"]);
    check("downstream ! Release", "downstream ! Relase", &["unknown message", "mean `Release`"]);
    check("= Burst_Delay\"", "= burst_delay\"", &["mean `Burst_Delay`"]);
    check("scheme = \"e-jit+\"", "scheme = \"horizn\"", &["mean `horizon`"]);
    check("= reserve(", "= reserv(", &["mean `reserve`"]);
    check("\"check()\"", "\"chek()\"", &["mean `check`"]);
    check("upper ? Close", "upper ? Clos", &["mean `Close`"]);
}

#[test]
fn mistakes_inside_amendments_are_found() {
    check("machine = \"core\"", "machine = \"cor\"", &["mean `core`"]);
    check("row = \"T5d\"", "row = \"T5z\"", &["unknown row"]);
    check("old = \"configure()\"", "old = \"configur()\"", &["mean `configure()`"]);
    check("Burst_Delay - waited", "Burst_Delay - wated", &["mean `waited`"]);
}

#[test]
fn two_rows_that_can_both_apply_are_refused() {
    let published = ProtocolFile::builtin("e-jit+").unwrap().text_with(&Selection::published());
    let published = published.unwrap();
    let t3 = "guard = \"ErrorCode == no_error\"";
    for guard in ["ErrorCode != no_error", "ErrorCode < 2", "Output != none", "ErrorCode >= 0"] {
        let text = published.replacen(t3, &format!("guard = \"{guard}\""), 1);
        let error = ProtocolFile::parse("mine.toml", text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains("T2a and T3 of the core can both apply"), "{error}");
    }
    for guard in ["ErrorCode < 1", "0 == ErrorCode", "Output > 0 and ErrorCode <= 0"] {
        let text = published.replacen(t3, &format!("guard = \"{guard}\""), 1);
        ProtocolFile::parse("mine.toml", text.as_bytes()).unwrap();
    }
    check(
        "upper ? Failure",
        "upper ? Close",
        &["two rows for one trigger and guard", "the other row"],
    );
}

#[test]
fn other_mistakes_name_their_cause() {
    check("\"check()\"", "\"Output = assign(1, 1)\"", &["a second reservation"]);
    check("format = 2", "format = 3", &["format 3", "newer"]);
    check("KA_Time = 2", "KA_Time = 2.5", &["expected a whole number"]);
    check("KA_Time = 2", "KA_Time = -2", &["natural number"]);
    check("KA_Time = 2", "KA_Time = \"KA_Hold\"", &["unknown variable or parameter"]);
    check("id = \"T2b\"", "id = \"T2a\"", &["declared twice"]);
    check("Setup(Burst_Time, Burst_Delay, 0)", "Setup(Burst_Time)", &["takes 3, not 1"]);
    check("downstream ! Release", "upstream ! Release", &["the source cannot use `upstream`"]);
    check("name = \"e-jit+\"", "name = \"\\u001b[2J\"", &["control character"]);
    check("name = \"e-jit+\"", "name = \"e-jit+", &["not valid TOML"]);
    check("KA_Time + 1", &"(".repeat(5000), &["too long"]);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let crlf = EJIT.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    let mut files = vec![crlf.clone().into_bytes(), marked.clone().into_bytes()];
    for text in [&crlf, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for bytes in files {
        assert_eq!(ProtocolFile::parse("mine.toml", &bytes).unwrap().text(), EJIT);
    }
    let error = ProtocolFile::parse("mine.toml", b"format = 1\n# caf\xe9\n").unwrap_err();
    assert_eq!(error.line(), Some(2));
}

#[test]
fn every_amendment_can_be_left_out_alone() {
    for name in ProtocolFile::default_names() {
        let file = ProtocolFile::builtin(name).unwrap();
        let applied = file.compile(&Selection::default()).unwrap().amendments().to_vec();
        for amendment in &applied {
            let protocol = file.compile(&Selection::default().without(amendment)).unwrap();
            assert_eq!(protocol.amendments().len(), applied.len() - 1);
        }
        let error = file.compile(&Selection::default().without("evict-stal")).unwrap_err();
        assert!(error.to_string().contains("did you mean `evict-stale`"));
    }
}

#[test]
fn published_e_jit_plus_has_the_rows_of_section_3_3_3() {
    let protocol =
        ProtocolFile::builtin("e-jit+").unwrap().compile(&Selection::published()).unwrap();
    let ids = |role| {
        protocol
            .machine(role)
            .rows()
            .iter()
            .map(|row| row.id.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(ids(Role::Source), "T1 T2a T2b T3 T4 T5a T5b T5c");
    assert_eq!(ids(Role::Core), "T1 T2a T2b T3 T4 T5a T5b T5c");
    assert_eq!(ids(Role::Destination), "T1 T2 T3 T4 T5a T5b T5c T5d");
    assert_eq!(protocol.error_codes().len(), 7);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_file_loads_or_names_a_line(start in 0..EJIT.len(), cut in 0..30usize, junk in "[ -~é€\n]{0,4}") {
        let text = format!("{}{junk}{}", &EJIT[..start], &EJIT[(start + cut).min(EJIT.len())..]);
        if let Err(error) = ProtocolFile::parse("mine.toml", text.as_bytes()) {
            prop_assert!(error.line().is_some_and(|line| line <= text.lines().count() + 1));
        }
    }
}
