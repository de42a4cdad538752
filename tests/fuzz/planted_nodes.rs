//! The engine's nodes with one bug planted at a time, in what they hear or what they say.

use crate::amended_protocols;
use burstcheck_checker::fuzz::node::{self, Event, Node, Operation, Output, Reply};
use burstcheck_checker::fuzz::{Fault, Options, Saved, Verdict};
use burstcheck_conformance::engine::EngineNode;
use burstcheck_spec::{BurstId, Notice, ProtocolFile, Role, Selection, Side, Ticks};

struct Mutant(&'static str, EngineNode);

fn mishear(bug: &str, operation: &mut Operation) {
    match (bug, operation) {
        ("holds one tick less", Operation::Reset(settings)) => {
            *settings.parameters.get_mut("KA_Hold").unwrap() -= 1
        }
        ("keeps the offset", Operation::Reset(settings)) => settings.t_setup = Ticks(0),
        ("forgets the link", Operation::Reset(settings)) => settings.t_link = Ticks(0),
        ("32-bit clock", Operation::Elapse { ticks }) => ticks.0 %= 1 << 32,
        (_, Operation::Input(input)) => match (bug, &mut input.event) {
            ("ignores queueing", _) => input.waited = Ticks(0),
            ("forwards when full", _) => input.grant = input.grant.or(Some(Default::default())),
            ("one machine for two labels", _) => input.id = BurstId(input.id.0.min(2)),
            ("misses the last error", Event::Checked { error }) => *error %= 6,
            ("unannounced is short", Event::Upper { fields, .. }) => {
                fields.iter_mut().for_each(|field| *field = field.or(Some(1)))
            }
            _ => {}
        },
        _ => {}
    }
}

fn misspeak(bug: &str, reply: &mut Reply) {
    let sends =
        |output: &Output, name| matches!(output, Output::Send { message, .. } if message == name);
    let ends = reply.outputs.contains(&Output::Free);
    reply.outputs.retain(|output| match bug {
        "swallows keep-alives" => !sends(output, "Keepalive"),
        "never frees" => *output != Output::Free,
        "hides the connect" => !matches!(output, Output::Notify { notice: Notice::Connected, .. }),
        _ => true,
    });
    match (bug, reply.outputs.as_mut_slice()) {
        ("reserves before evicting", [evict @ Output::Evict(_), reserve, ..]) => {
            std::mem::swap(evict, reserve)
        }
        ("rejects downstream", [Output::Send { to, .. }, ..]) => *to = Side::Downstream,
        ("leaves a timer running", _) if ends => {
            reply.timers.push((BurstId(1), "KA_Timer".into(), Ticks(1)))
        }
        _ => {}
    }
}

impl Node for Mutant {
    fn handle(&mut self, operation: &Operation) -> Result<Reply, Fault> {
        let mut heard = operation.clone();
        mishear(self.0, &mut heard);
        let mut reply = self.1.handle(&heard)?;
        misspeak(self.0, &mut reply);
        Ok(reply)
    }
}

/// The bug, the role that shows it, the most operations left after shrinking, and the rule named.
const BUGS: [(&str, Role, usize, &str); 15] = [
    ("holds one tick less", Role::Destination, 3, "KA_Hold"),
    ("keeps the offset", Role::Core, 3, "Burst_Delay - t_setup"),
    ("forgets the link", Role::Edge, 2, "row E1"),
    ("32-bit clock", Role::Source, 3, "time only runs the timers down"),
    ("ignores queueing", Role::Core, 2, "count-queueing"),
    ("forwards when full", Role::Core, 3, "Output == none"),
    ("one machine for two labels", Role::Source, 4, ""),
    ("misses the last error", Role::Core, 3, "ErrorCode != no_error"),
    ("unannounced is short", Role::Source, 2, "Open"),
    ("swallows keep-alives", Role::Edge, 4, "downstream ! Keepalive"),
    ("never frees", Role::Core, 4, "to IDLE"),
    ("hides the connect", Role::Source, 4, "row S7a"),
    ("reserves before evicting", Role::Core, 2, "evict-stale"),
    ("rejects downstream", Role::Destination, 3, "upstream !"),
    ("leaves a timer running", Role::Core, 4, "stops the burst's timers"),
];

#[test]
fn each_bug_is_caught_shrunk_explained_and_replayed() {
    let (protocols, options) = (amended_protocols(), Options::default().operations(4_000));
    for (bug, role, most, words) in BUGS {
        let mutant = || Mutant(bug, EngineNode::default());
        let report = node::random(&mut mutant(), &protocols, &[role], &options);
        let found = report.counterexample.unwrap_or_else(|| panic!("`{bug}` was missed"));
        assert!(
            found.operations().len() <= most && found.reason().contains(words),
            "`{bug}`:\n{found}"
        );
        let saved = Saved::read(found.to_json().as_bytes()).unwrap();
        assert_eq!(
            saved.replay_node(&mut mutant(), &protocols).unwrap().verdict,
            Verdict::Diverges
        );
        saved.replay_node(&mut EngineNode::default(), &protocols).unwrap().assert_agrees();
    }
}

#[test]
fn the_nodes_differ_from_the_published_protocols() {
    for name in ProtocolFile::default_names() {
        let published =
            [ProtocolFile::builtin(name).unwrap().compile(&Selection::published()).unwrap()];
        for role in [Role::Core, Role::Destination] {
            let report =
                node::random(&mut EngineNode::default(), &published, &[role], &Options::default());
            assert_eq!(report.verdict, Verdict::Diverges, "{name} {role}");
        }
    }
}

#[test]
fn the_state_graph_catches_bugs_too() {
    for bug in
        ["holds one tick less", "ignores queueing", "forwards when full", "hides the connect"]
    {
        let mut mutant = Mutant(bug, EngineNode::default());
        let report = node::every_transition(
            &mut mutant,
            &crate::networks(5),
            Role::ALL,
            &Options::default(),
        );
        assert!(
            report.counterexample.is_some_and(|found| found.operations().len() <= 4),
            "`{bug}`"
        );
    }
}
