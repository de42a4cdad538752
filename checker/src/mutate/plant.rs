//! Makes a protocol of each fault, by adding it to the rows in force as an amendment.

use super::fault::{Body, Fault, FaultKind, faults};
use crate::trace::Subject;
use burstcheck_spec::text::toml_string;
use burstcheck_spec::{LoadError, ProtocolFile, Role, Selection};
use serde::Serialize;
use std::sync::Arc;

/// A protocol with one fault planted in it.
#[derive(Clone, Debug, Serialize)]
pub struct Mutant {
    pub machine: Role,
    /// The id of the row.
    pub row: String,
    /// The fault, in words.
    pub change: String,
    pub kind: FaultKind,
    /// The name or path of the original.
    pub file: String,
    /// The line there that has the text which is changed.
    pub line: usize,
    #[serde(skip)]
    original: Arc<str>,
    #[serde(skip)]
    amendment: String,
}

/// Every mutant of the rows in force, in the order of the rows.
pub fn mutants(subject: &Subject) -> Result<Vec<Mutant>, LoadError> {
    let original: Arc<str> = subject.file().flattened(subject.selection())?.into();
    let mut mutants = Vec::new();
    for machine in subject.protocol()?.machines() {
        for row in machine.rows() {
            let heading =
                format!("machine = \"{}\"\nid = {}", machine.role(), toml_string(&row.id));
            let old = keys(&Body::of(machine, row));
            for Fault { kind, line, change, body } in faults(machine, row) {
                let tables = match body.as_ref().map(keys) {
                    Some(new) => format!(
                        "[[amendments.rows]]\n{heading}\n{new}\n[amendments.rows.replaces]\n{old}"
                    ),
                    None => format!("[[amendments.removals]]\n{heading}\n{old}"),
                };
                let reason = toml_string(&change);
                mutants.push(Mutant {
                    machine: machine.role(),
                    row: row.id.clone(),
                    change,
                    kind,
                    file: subject.file().origin().to_owned(),
                    line,
                    original: Arc::clone(&original),
                    amendment: format!(
                        "\n[[amendments]]\nname = \"mutant\"\nreason = {reason}\n\n{tables}"
                    ),
                });
            }
        }
    }
    Ok(mutants)
}

impl Mutant {
    /// A protocol file: the original's rows in force, and the fault as an amendment.
    pub fn text(&self) -> String {
        format!("{}{}", self.original, self.amendment)
    }

    /// Fails if the fault is one that the loader refuses, such as two rows for one trigger.
    pub fn subject(&self) -> Result<Subject, LoadError> {
        let file = ProtocolFile::parse("mutant.toml", self.text().as_bytes())?;
        Ok(Subject::new(file, Selection::default()))
    }
}

fn keys(body: &Body) -> String {
    let key = |key: &str, text: &str| format!("{key} = {}\n", toml_string(text));
    let actions: Vec<_> = body.actions.iter().map(|action| toml_string(action)).collect();
    [
        key("from", &body.from),
        key("on", &body.on),
        body.guard.as_ref().map_or(String::new(), |guard| key("guard", guard)),
        format!("do = [{}]\n", actions.join(", ")),
        key("to", &body.to),
    ]
    .concat()
}
