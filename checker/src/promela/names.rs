//! Makes a user's names and text safe in Promela.
//!
//! Every name of a protocol becomes a macro or an `mtype` constant. SPIN turns both into numbers, so
//! none reaches the C compiler, and C's own words need no care.

use super::{PARTS, PROCESS};
use burstcheck_spec::{Protocol, Request};
use std::collections::{BTreeMap, BTreeSet};

/// The words of Promela, of its LTL and of its preprocessor.
const KEYWORDS: &str = "active assert atomic bit bool break byte c_code c_decl c_expr c_state \
    c_track chan D_proctype d_step do else empty enabled eval false fi for full get_priority goto \
    hidden if in init inline int len local ltl mtype nempty never nfull notrace np_ od of pc_value \
    pid printf printm priority proctype provided return run select set_priority short show skip \
    STDIN timeout trace true typedef unless unsigned xr xs always eventually until weakuntil \
    stronguntil release implies equivalent next U V W X defined linux unix i386 owing";

/// A protocol file keeps these apart, and Promela does not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// A message, or a request from the upper layer.
    Message,
    /// A parameter or an error code.
    Constant,
    InitialState,
    State,
    Variable,
    Timer,
}

/// An identifier for each name: the name itself, with as many `_` after it as make it unique.
pub(super) struct Names<'a>(BTreeMap<(Kind, &'a str), String>);

impl<'a> Names<'a> {
    pub(super) fn new(protocol: &'a Protocol) -> Names<'a> {
        let code = PARTS.into_iter().chain([PROCESS, KEYWORDS]).flat_map(outside_comments);
        let mut taken: BTreeSet<String> = code.flat_map(words).map(str::to_owned).collect();
        taken.extend(protocol.properties().iter().map(|property| of_property(&property.name)));
        let mut names = BTreeMap::new();
        for request in Request::ALL.iter().map(|request| request.name()) {
            taken.insert(request.to_owned());
            names.insert((Kind::Message, request), request.to_owned());
        }
        for (kind, name) in declared(protocol) {
            names.entry((kind, name)).or_insert_with(|| {
                let mut identifier = name.to_owned();
                while !taken.insert(identifier.clone()) {
                    identifier.push('_');
                }
                identifier
            });
        }
        Names(names)
    }

    pub(super) fn get(&self, kind: Kind, name: &'a str) -> &str {
        &self.0[&(kind, name)]
    }

    pub(super) fn all(&self, kind: Kind) -> Vec<&str> {
        let of_kind = self.0.iter().filter(|((other, _), _)| *other == kind);
        of_kind.map(|(_, identifier)| identifier.as_str()).collect()
    }
}

/// The name of the assertion or formula for one of a file's own properties.
pub(super) fn of_property(name: &str) -> String {
    format!("own_{}", name.replace('-', "_"))
}

fn declared(protocol: &Protocol) -> Vec<(Kind, &str)> {
    let messages = protocol.messages().iter().map(|message| (Kind::Message, message.name.as_str()));
    let constants = protocol.parameters().chain(protocol.error_codes().iter().map(String::as_str));
    let mut all: Vec<_> = messages.chain(constants.map(|name| (Kind::Constant, name))).collect();
    for machine in protocol.machines() {
        let (initial, others) = machine.states().split_at(1);
        for (kind, names) in [
            (Kind::InitialState, initial),
            (Kind::State, others),
            (Kind::Variable, machine.variables()),
            (Kind::Timer, machine.timers()),
        ] {
            all.extend(names.iter().map(|name| (kind, name.as_str())));
        }
    }
    all
}

fn outside_comments(code: &str) -> impl Iterator<Item = &str> {
    code.split("/*").map(|piece| piece.split_once("*/").map_or(piece, |(_, after)| after))
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

/// One line that can neither end a comment nor start another.
pub(super) fn in_comment(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    line.replace("*/", "* /").replace("/*", "/ *").replace('\\', "|")
}

/// Text that means nothing to `printf`, or to the C string that SPIN copies it into.
pub(super) fn in_string(text: &str) -> String {
    text.replace(|c: char| !c.is_ascii_alphanumeric() && !"+-. ".contains(c), "_")
}
