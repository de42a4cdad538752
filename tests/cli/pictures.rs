//! What a sequence diagram marks as the cause of a violation, and what it draws at a switch.

use crate::sandbox::{Sandbox, in_repository};
use roxmltree::{Document, Node};

/// It would end a picture or a script, and start an element, if it were taken for markup.
pub(crate) const HOSTILE: &str = "</svg></script><img/src=x>\"&amp;";

pub(crate) fn stored(sandbox: &Sandbox, name: &str) -> String {
    sandbox.copy(&format!("traces/{name}.json"), &format!("{name}.json"));
    format!("{name}.json")
}

/// The trace that a command saves for a property.
fn found(sandbox: &Sandbox, command: &str, property: &str) -> String {
    let report = sandbox.json(&format!("{command} --property {property}"), 1);
    let mut properties = report["runs"][0]["properties"].as_array().unwrap().iter();
    properties.find(|one| one["name"] == property).unwrap()["trace"].as_str().unwrap().to_owned()
}

pub(crate) fn hostile_trace(sandbox: &Sandbox) -> String {
    let text = sandbox.run("spec e-jit+ --published", 0, &[]);
    sandbox.write("<i>.toml", text.replace("id = \"T1\"", &format!("id = '{HOSTILE}'")));
    found(sandbox, "check <i>.toml --cores 1", "no-cut-without-cause")
}

pub(crate) fn proof_trace(sandbox: &Sandbox) -> String {
    let times = "--t-setup 12.5us --t-oxc 10ms --t-link 1ms --set KA_Time=20ms";
    found(sandbox, &format!("prove e-jit+ --published --cores 1 {times}"), "no-cut-without-cause")
}

pub(crate) fn qos_trace(sandbox: &Sandbox) -> String {
    found(
        sandbox,
        "check-qos --qos erps --wavelengths 1 --break own-class",
        "best-effort-restrained",
    )
}

/// The burst and words of each event.
struct Picture {
    svg: String,
    causes: Vec<String>,
    asides: Vec<String>,
}

fn of_class<'a>(document: &'a Document<'_>, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document.descendants().filter(move |node| node.attribute("class") == Some(class))
}

impl Picture {
    fn of(sandbox: &Sandbox, trace: &str) -> Picture {
        let status = i32::from(!trace.contains("witness"));
        sandbox.run(&format!("replay {trace} --svg t.svg"), status, &[]);
        let svg = sandbox.read("t.svg");
        let document = Document::parse(&svg).unwrap();
        let words = |event: Node<'_, '_>| {
            let texts = event.children().filter_map(|child| child.text());
            let words =
                texts.filter(|text| !text.trim().is_empty() && text.parse::<u32>().is_err());
            words.collect::<Vec<_>>().join(" ")
        };
        let [causes, asides] =
            ["cause", "aside"].map(|class| of_class(&document, class).map(words).collect());
        Picture { svg, causes, asides }
    }

    fn stored(name: &str) -> Picture {
        let sandbox = Sandbox::new();
        Picture::of(&sandbox, &stored(&sandbox, name))
    }

    #[track_caller]
    fn marks(&self, causes: &[&str], asides: &[&str]) {
        for (wanted, events) in [(causes, &self.causes), (asides, &self.asides)] {
            for words in wanted {
                assert!(
                    events.iter().any(|event| event.contains(words)),
                    "no `{words}` in {events:#?}"
                );
            }
        }
    }

    /// The left, top and bottom of the boxes of a class, and their colour. The legend's come first.
    fn boxes(&self, class: &str) -> Vec<([f64; 3], String)> {
        let document = Document::parse(&self.svg).unwrap();
        let read = |node: Node<'_, '_>| {
            let [x, y, height] = ["x", "y", "height"]
                .map(|key| node.attribute(key).unwrap().parse::<f64>().unwrap());
            ([x, y, y + height], node.attribute("fill").unwrap().to_owned())
        };
        of_class(&document, class).map(read).collect()
    }
}

#[test]
fn a_misdelivery_is_traced_to_both_losses_and_the_stale_cross_connect() {
    let picture = Picture::stored("e-jit+/limit-two-losses");
    picture.marks(
        &[
            "A core2: Release from core1 is LOST",
            "B core2: Setup from core1 is LOST",
            "from core1; reserves wavelength 0 to dest1",
            "A core2: starts to configure",
            "B core2: light passes on to dest1 on wavelength 0, through the cross-connect of A",
        ],
        &[
            "A dest1: receives Setup",
            "B source: Burst_Timer expires",
            "B core1: Burst_Timer expires",
        ],
    );
    // The last cross-connect is A's at core2, and the last light in one is B's.
    let connected = picture.boxes("connected");
    let (stale, owner) = connected.iter().max_by(|a, b| a.0[0].total_cmp(&b.0[0])).unwrap();
    let lit = picture.boxes("lit");
    let (light, burst) = lit.iter().find(|(place, _)| place[0] == stale[0]).unwrap();
    assert!(owner != burst && stale[1] <= light[1] && light[2] <= stale[2]);
    assert!(picture.svg.contains(">→dest1<") && picture.boxes("lane").len() == 2);
}

#[test]
fn a_cut_is_traced_to_the_timer_and_the_message_that_came_too_late() {
    Picture::stored("e-jit+/published").marks(
        &["dest: KA_Timer expires while Keepalive is still on its way", "sends Keepalive to dest"],
        &["core1: KA_Timer expires", "dest: light is being received"],
    );
}

#[test]
fn a_late_setup_is_traced_to_the_burst_ahead_of_it_in_the_queue() {
    Picture::stored("e-jit+/limit-queueing").marks(
        &["A core1: receives Setup", "B core1: Setup from source waits"],
        &["A dest: receives Setup", "A source: light leaves"],
    );
}

#[test]
fn an_untold_source_is_traced_to_the_refusal_and_the_switch_that_kept_it() {
    Picture::stored("e-jit+/without-failure-upstream").marks(
        &["core2: check finishes with crc_error", "passes nothing on toward source"],
        &["source: light leaves"],
    );
}

#[test]
fn a_slow_message_and_a_cross_connect_that_outlasts_its_reservation_are_named() {
    Picture::stored("e-jit+/limit-jitter").marks(&["from source, late by 1"], &[]);
    Picture::stored("mechanisms/pre-emption/lingering-cross-connect")
        .marks(&["leaves its cross-connect standing"], &[]);
}

#[test]
fn a_lasso_marks_the_burst_that_is_stuck_and_not_those_that_go_round() {
    let picture = Picture::stored("e-jit+/held-for-ever");
    picture.marks(
        &[
            "Release from source is LOST",
            "KA_Timer expires, but no row",
            "violates wavelengths-freed",
        ],
        &["B core1: receives Setup", "A dest: KA_Timer expires"],
    );
    assert!(picture.causes.iter().all(|event| !event.starts_with(['B', 'C'])));
}

#[test]
fn a_pre_emption_is_traced_to_the_winner_and_the_lost_cancellation() {
    Picture::stored("mechanisms/pre-emption/no-eviction").marks(
        &["A core1: loses its wavelength to B", "Cancel from core1 is LOST", "refuses B"],
        &["A source1: receives NACK", "B core1: receives M-NACK", "A source1: light leaves"],
    );
    let sandbox = Sandbox::new();
    let port = Picture::of(&sandbox, &qos_trace(&sandbox));
    port.marks(&["A port: a burst of best effort", "and pre-empts", "must not pre-empt"], &[]);
}

/// The search is the judge: a run's losses may all be dimmed only if it is violated with none.
#[test]
fn every_stored_violation_rests_on_its_losses_and_a_witness_dims_nothing() {
    let folders = [
        "e-jit+",
        "jumpstart",
        "mechanisms/learning",
        "mechanisms/pre-emption",
        "mechanisms/deflection",
    ];
    let mut losses = 0;
    for folder in folders {
        for file in in_repository("traces").join(folder).read_dir().unwrap() {
            let path = file.unwrap().path();
            let name = format!("{folder}/{}", path.file_stem().unwrap().display());
            let Picture { causes, asides, .. } = Picture::stored(&name);
            assert_eq!(causes.is_empty(), name.contains("witness"), "{name}");
            assert!(causes.is_empty() || causes[0].contains("opens"), "{name}: {causes:#?}");
            if asides.iter().any(|event| event.contains("LOST")) {
                let trace: serde_json::Value =
                    serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
                let amendment =
                    name.split_once("/without-").unwrap_or_else(|| panic!("{name}: {asides:#?}")).1;
                let command = format!(
                    "check {folder} --without {amendment} --cores {}",
                    trace["bounds"]["cores"]
                );
                found(&Sandbox::new(), &command, trace["claim"]["violates"].as_str().unwrap());
            }
            losses += causes.iter().filter(|event| event.contains("LOST")).count();
        }
    }
    assert!(losses > 15, "{losses}");
}

#[test]
fn a_property_of_the_file_is_blamed_on_the_node_that_makes_it_false() {
    let sandbox = Sandbox::new();
    let protocol = sandbox.run("spec e-jit+", 0, &[]);
    for (condition, whom) in [
        ("each burst b: not b@destination.lit", "for burst A at dest"),
        ("each burst b: b@source.lit implies b@destination in IDLE", "for burst A at dest"),
        ("not (some burst b: some switch s: b@s.connected)", "for burst A at core1"),
        ("each burst b: b.announced implies (each switch s: not b@s.lit)", "for burst A at core1"),
        (
            "each burst b, each switch s, each switch t: b@t.reserved implies s == t or not b@s.reserved",
            "for burst A at core1",
        ),
        ("each burst b: not b.sent", "for burst A"),
    ] {
        sandbox.write(
            "p.toml",
            format!("{protocol}\n[[properties]]\nname = 'mine'\nalways = '{condition}'\n"),
        );
        for command in
            ["check p.toml --cores 2", "prove p.toml --cores 2 --t-setup 1 --t-oxc 1 --t-link 1"]
        {
            let trace = found(&sandbox, command, "mine");
            let timeline =
                sandbox.run(&format!("replay {trace}"), 1, &[&format!("is false {whom}.")]);
            let line = timeline.lines().find(|line| line.contains("VIOLATES mine")).unwrap();
            let node = whom.split_once(" at ").map(|(_, node)| node);
            assert!(node.map_or(!line.contains("source"), |node| line.contains(node)), "{line}");
            Picture::of(&sandbox, &trace).marks(&[condition], &[]);
        }
    }
}

#[test]
fn a_state_diagram_shows_what_each_row_does() {
    for format in ["svg", "dot"] {
        let words =
            ["[ErrorCode != no_error]", "/ upstream ! Failure", "/ start KA_Timer = KA_Hold"];
        Sandbox::new().run(&format!("spec e-jit+ --machine core --format {format}"), 0, &words);
    }
}
