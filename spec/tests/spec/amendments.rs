//! No edit is discarded in silence.

use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::rules::Timing;
use burstcheck_spec::{LoadError, Protocol, ProtocolFile, Role, Selection, Ticks, Value};

const TINY: &str = include_str!("../../../tests/fixtures/format-2/protocol.toml");
const GUARD_EDITED: &str =
    include_str!("../../../tests/fixtures/faults/edit-to-guard-discarded.toml");

fn parse(text: &str) -> ProtocolFile {
    ProtocolFile::parse("mine.toml", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

/// E-JIT+ as it was in format 1.
fn format_1() -> String {
    GUARD_EDITED.replace(" and Burst_Delay > 100", "")
}

/// A line for each row, and for each list of names.
fn outline(protocol: &Protocol) -> Vec<String> {
    let mut lines = vec![
        format!("{:?}", protocol.parameters().collect::<Vec<_>>()),
        format!("{:?}", protocol.messages().iter().map(|m| &m.name).collect::<Vec<_>>()),
    ];
    for machine in protocol.machines() {
        lines.push([machine.states(), machine.variables(), machine.timers()].concat().join(" "));
        lines.extend(machine.rows().iter().map(|row| {
            let [from, to] = [row.from, row.to].map(|id| &machine.states()[usize::from(id.0)]);
            let guard = row.guard_text.as_deref().unwrap_or("");
            let actions = row.action_texts.join("; ");
            format!("{}: {from} {} [{guard}] {actions} -> {to}", row.id, row.trigger_text)
        }));
    }
    lines
}

/// Changes the first `old`. The error must show that line, and one of an amendment.
#[track_caller]
fn refused(text: &str, old: &str, new: &str, words: &str) {
    let line_of = |at: usize| 1 + text[..at].matches('\n').count();
    let edited = line_of(text.find(old).expect(old) + old.len() - 1);
    let error = ProtocolFile::parse("mine.toml", text.replacen(old, new, 1).as_bytes());
    let error = error.expect_err(new);
    let shown = error.to_string();
    assert!(shown.contains(words) && shown.contains(&format!("{edited} |")), "{shown}");
    assert!(error.line().unwrap() > line_of(text.find("[[amendments]]").unwrap()), "{shown}");
}

#[test]
fn an_optional_amendment_changes_every_part_or_leaves_no_mark() {
    let file = parse(TINY);
    let plain = outline(&file.compile(&Selection::default()).unwrap());
    let cut = &TINY[..TINY.find("[[amendments]]\nname = \"linger\"").unwrap()];
    assert_eq!(plain, outline(&parse(cut).compile(&Selection::default()).unwrap()));

    let protocol = file.compile(&Selection::default().with("linger")).unwrap();
    let expected = [
        r#"["Guard", "Hold"]"#,
        r#"["Setup", "Done"]"#,
        "IDLE WAITING Length Offset Timer",
        "open: IDLE upper ? Open(Length, Offset) [] downstream ! Setup(Length, Offset); start Timer = Offset -> WAITING",
        "end: WAITING timeout Timer [] upper ! Connection_Failure -> IDLE",
        "IDLE BUSY LINGERING Length Offset Left Timer Linger",
        "setup: IDLE upstream ? Setup(Length, Offset) [] Left = Guard; start Timer = Hold -> BUSY",
        "free: LINGERING timeout Linger [Left > 0] downstream ! Done -> IDLE",
        "linger: BUSY timeout Timer [] start Linger = Left -> LINGERING",
        "IDLE",
    ];
    assert_eq!(outline(&protocol), expected);
    let constants = protocol.constants(Timing::new(Ticks(1), Ticks(1)), Ticks(1), |_| None);
    assert_eq!(constants.unwrap().parameters(), [Value(2), Value(4)]);
    let free = &protocol.machine(Role::Core).rows()[1];
    let line = |number: usize| TINY.lines().nth(number - 1).unwrap();
    assert_eq!([line(free.line), line(free.edit_lines[0])], ["id = \"free\"", "row = \"free\""]);

    let alone = file.compile(&Selection::published().with("linger")).unwrap();
    assert_eq!(alone.amendments(), ["linger"]);
    assert!(file.compile(&Selection::default().with("linger").without("linger")).is_err());
    assert!(file.compile(&Selection::default().with("lingr")).is_err());
}

#[test]
fn an_edit_that_an_amendment_would_overwrite_is_refused_with_both_lines() {
    let not_it = "is not what amendment";
    refused(TINY, "Length != none", "Length > 1", not_it);
    refused(TINY, "t_link + 1", "t_link", not_it);
    refused(TINY, "start Timer = Hold", "start Timer = 9", not_it);
    refused(TINY, "Hold\"]", "Hold\", \"stop Timer\"]", not_it);
    refused(TINY, "? Setup(Length, Offset)", "? Setup(Offset, Length)", not_it);
    refused(TINY, "to = \"BUSY\"", "to = \"IDLE\"", not_it);
    refused(TINY, "id = \"setup\"\nfrom = \"IDLE\"", "id = \"setup\"\nfrom = \"BUSY\"", not_it);
    refused(TINY, "from = \"BUSY\"", "from = \"IDLE\"", not_it);
    refused(TINY, "upper ? Close", "upper ? Failure", not_it);
    refused(TINY, "id = \"free\"", "guard = \"Length > 1\"\nid = \"free\"", "without saying");
    refused(TINY, "id = \"free\"", "id = \"linger\"", "has a row of that id");
    refused(TINY, "\"IDLE\", \"BUSY\"", "\"IDLE\", \"BUSY\", \"LINGERING\"", "declared twice");
    refused(TINY, "Hold = \"t", "Left = 1\nHold = \"t", "declared twice");
    refused(TINY, "Hold = \"t", "Guard = 1\nHold = \"t", "without saying");

    let ejit = ProtocolFile::builtin("e-jit+").unwrap();
    refused(ejit.text(), "== no_error\"", "== no_error and Burst_Delay > 100\"", not_it);
    refused(ejit.text(), "\"configure()\"", "\"check()\"", "does not have");
    refused(ejit.text(), "\"configure()\"", "\"configure()\", \"configure()\"", "twice");
    refused(ejit.text(), "upper ! Connection_Failure", "upper ! Close", not_it);
}

#[test]
fn mistakes_in_an_optional_amendment_are_found_without_selecting_it() {
    for (old, new, words) in [
        ("Guard = 2", "Guard = \"Hold\"", "a circle of parameters"),
        ("downstream ! Done", "downstream ! Dome", "mean `Done`"),
        ("[amendments.core]", "[amendments.edge]", "no such machine"),
        ("optional = true", "optional = 1", "true or false"),
        ("id = \"setup\"", "id = \"renamed\"", "which is not there"),
    ] {
        let error = ProtocolFile::parse("mine.toml", TINY.replacen(old, new, 1).as_bytes());
        let error = error.expect_err(new).to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn format_1_warns_of_each_way_to_lose_an_edit() {
    let lost = |text: &str, selection: &Selection| -> Vec<String> {
        let protocol = parse(text).compile(selection).unwrap();
        let overwrites = protocol.overwrites().iter();
        overwrites.map(|lost| format!("{} {} {}", lost.amendment, lost.row, lost.part)).collect()
    };
    let all = &Selection::default();
    let original = format_1();
    let guard = |name: &str, guard: &str| {
        format!(
            "\n[[amendments]]\nname = '{name}'\nreason = ''\n[[amendments.edits]]\n\
             machine = 'core'\nrow = 'T3'\nguard = 'ErrorCode == no_error and {guard}'\n"
        )
    };
    assert_eq!(lost(&original, all), [""; 0]);
    assert_eq!(lost(&original.replace(" == no_error\"", "==no_error\""), all), [""; 0]);
    assert_eq!(lost(GUARD_EDITED, all), ["refuse-when-full T3 guard"]);
    assert_eq!(lost(GUARD_EDITED, &all.clone().without("refuse-when-full")), [""; 0]);

    let once = original.clone() + &guard("a", "Output < 5");
    assert_eq!(lost(&once, all), [""; 0]);
    assert_eq!(lost(&(once + &guard("b", "Output < 6")), all), ["b T3 guard"]);

    let row = original.replacen("upper ! Connection_Failure", "upper ! Close", 1);
    assert_eq!(lost(&row, all), ["source-failure T2b row"]);
    let renamed = original.replacen("id = \"T2b\"", "id = \"T9\"", 1);
    assert_eq!(lost(&renamed, all), ["source-failure T2b deletion"]);
    let everywhere = original.replace("\"configure()\"", "\"check()\"");
    assert_eq!(lost(&everywhere, all), ["configure-in-turn T3 action"]);
}

#[test]
fn a_copy_has_the_rows_of_its_selection() {
    let mut files = vec![parse(TINY), parse(&format_1())];
    files.extend(ProtocolFile::builtin_names().map(|name| ProtocolFile::builtin(name).unwrap()));
    for file in files {
        let mut selections = vec![Selection::default(), Selection::published()];
        selections.extend(file.amendments().map(|amendment| match amendment.optional {
            true => Selection::default().with(&amendment.name),
            false => Selection::default().without(&amendment.name),
        }));
        for selection in &selections {
            let expected = outline(&file.compile(selection).unwrap());
            let flat = parse(&file.flattened(selection).unwrap());
            assert_eq!(flat.amendments().count(), 0);
            for copy in [flat, parse(&file.text_with(selection).unwrap())] {
                assert_eq!(outline(&copy.compile(&Selection::default()).unwrap()), expected);
            }
        }
    }
    let flat = parse(TINY).flattened(&Selection::default()).unwrap();
    assert!(flat.contains("# A switch only waits.\n[[core.rows]]"), "{flat}");
    assert!(flat.contains("\"t_link + 1\" # how long a switch waits\n"), "{flat}");
}

/// What a file assumes, and its `free_within`.
fn promises(protocol: &Protocol) -> (Vec<&str>, String) {
    let assumed = protocol.assumptions().iter().map(|one| one.text.as_str()).collect();
    let constants = protocol.constants(Timing::new(Ticks(1), Ticks(1)), Ticks(1), |_| None);
    let value = |formula| constants.unwrap().value(&Plain, formula).unwrap().0;
    let round_trip = if protocol.allows_round_trip() { " and a round trip" } else { "" };
    (assumed, format!("{}{round_trip}", protocol.free_within().map_or(0, value)))
}

/// The tiny protocol with keys at its top, and one more amendment for each text.
fn promising(top: &str, amendments: &[&str]) -> Result<ProtocolFile, LoadError> {
    let mut text = format!("{top}\n{TINY}");
    for (number, keys) in amendments.iter().enumerate() {
        text += &format!("\n[[amendments]]\nname = 'a{number}'\nreason = ''\n{keys}\n");
    }
    ProtocolFile::parse("mine.toml", text.as_bytes())
}

#[test]
fn an_amendment_changes_what_is_assumed_and_promised() {
    let top = "assumes = ['offset > 1', 'offset < 9']\nfree_within = 3";
    let replace = "assumes = [{ old = 'offset>1', new = 'offset > 2' }, 't_link < 4']";
    let drop = "assumes = [{ old = 'offset < 9', new = '' }]\nfree_within = { old = 3, new = 5 }";
    let later = ["free_later_by = '1 - 2'", "free_later_by = 'round_trip + 4'"];
    for (top, amendments, assumed, free_within) in [
        (top, &[replace][..], &["offset < 9", "offset > 2", "t_link < 4"][..], "3"),
        (top, &[later[0], drop], &["offset > 1"], "5"),
        (top, &later, &["offset > 1", "offset < 9"], "7 and a round trip"),
        ("", &["free_later_by = 2"], &[], "2 and a round trip"),
        ("", &["free_within = 2"], &[], "2"),
    ] {
        let file = promising(top, amendments).unwrap();
        let flat = parse(&file.flattened(&Selection::default()).unwrap());
        for file in [file, flat] {
            let protocol = file.compile(&Selection::default()).unwrap();
            assert_eq!(promises(&protocol), (assumed.to_vec(), free_within.into()));
        }
    }
    for (top, amendment, cause) in [
        ("", replace, "replaces what the file does not assume"),
        (top, "free_within = 5", "overwrites `free_within` without saying"),
        (top, "free_within = { old = 0, new = 5 }", "is not what amendment `a0` replaces"),
        ("", "free_within = { old = 0, new = 5 }", "states no `free_within`"),
        ("", later[1], "already has a round trip"),
    ] {
        let error = promising(top, &[amendment]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
