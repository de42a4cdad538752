//! A compiled protocol: indexed tables of rows, and the interpreter that runs them.

mod constants;
mod constructs;
mod interpreter;
mod machine;
mod overwrite;
mod set;
#[doc(hidden)]
pub mod syntax;
mod vocabulary;

pub use constants::Constants;
pub use constructs::{BurstKind, Construct};
pub use interpreter::{Context, Host, Instance};
pub use machine::{Machine, Row};
pub use overwrite::Overwrite;
pub use set::WavelengthSet;
pub use vocabulary::{Event, MessageId, Notice, Request, Role, Side, StateId, TimerId, Value};

pub(crate) use constructs::Holder;
pub(crate) use machine::Declarations;

use crate::property::{Condition, OwnProperty, Reading, Waiver};
use crate::rules::Rule;
use std::collections::BTreeSet;
use syntax::Expr;

/// The most variables that one machine may declare.
pub const MAX_VARIABLES: usize = 7;
/// The most timers that one machine may declare.
pub const MAX_TIMERS: usize = 4;
/// The most states that one machine may declare.
pub const MAX_STATES: usize = 16;
/// The most fields that one message may carry.
pub const MAX_FIELDS: usize = 6;
/// The most rows that a protocol may have, over all its machines.
pub const MAX_ROWS: usize = 128;
/// The most error codes that a protocol may declare, counting the one for success.
pub const MAX_ERROR_CODES: usize = 8;

/// A protocol with a chosen set of amendments applied.
///
/// ```
/// use burstcheck_spec::*;
///
/// let protocol: Protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::published())?;
/// let MessageId(index) = protocol.message_id("Setup").unwrap();
/// let setup: &Message = &protocol.messages()[usize::from(index)];
/// assert_eq!(setup.fields, ["Burst_Time", "Burst_Delay", "Wavelength"]);
///
/// let source: &Machine = protocol.machine(Role::Source);
/// let row: &Row = source.rows_for(StateId(1), Event::Timeout(TimerId(0))).next().unwrap();
/// assert_eq!(row.trigger_text, "timeout Setup_Timer");
/// assert_eq!(source.states()[usize::from(row.to.0)], "DATA_TRANSMISSION");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Protocol {
    pub(crate) name: String,
    pub(crate) rule: Rule,
    pub(crate) takes: Vec<BurstKind>,
    /// The variables and fields that hold sets of wavelengths.
    pub(crate) sets: BTreeSet<Holder>,
    pub(crate) error_codes: Vec<String>,
    pub(crate) parameters: Vec<(String, Expr)>,
    pub(crate) long_burst: Expr,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) messages: Vec<Message>,
    pub(crate) machines: Vec<Machine>,
    pub(crate) applied: Vec<String>,
    pub(crate) origin: String,
    pub(crate) overwrites: Vec<Overwrite>,
    pub(crate) free_within: Option<Expr>,
    pub(crate) allows_round_trip: bool,
    pub(crate) waivers: Vec<Waiver>,
    pub(crate) properties: Vec<OwnProperty>,
}

/// An inequality that a protocol's timings are meant to satisfy. The prover reads it.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub text: String,
    pub line: usize,
}

/// A kind of signalling message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Its name in the protocol file.
    pub name: String,
    /// The names of its fields.
    pub fields: Vec<String>,
}

impl Protocol {
    /// The name that the file gives itself.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name or path that its file was read from.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// Where a row is written, such as "mine.toml:141, edited at line 385".
    #[doc(hidden)]
    pub fn place_of(&self, row: &Row) -> String {
        let place = format!("{}:{}", self.origin, row.line);
        let edits: Vec<_> = row.edit_lines.iter().map(usize::to_string).collect();
        match &edits[..] {
            [] => place,
            [line] => format!("{place}, edited at line {line}"),
            lines => format!("{place}, edited at lines {}", lines.join(", ")),
        }
    }

    /// The edits that its amendments discard. Show them beside any verdict.
    pub fn overwrites(&self) -> &[Overwrite] {
        &self.overwrites
    }

    /// The admission rule that the file asks for.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The results of a switch's error check, by value. The first means success.
    pub fn error_codes(&self) -> &[String] {
        &self.error_codes
    }

    /// The names of the parameters, in the file's order.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|(name, _)| name.as_str())
    }

    /// The timings that the file assumes.
    #[doc(hidden)]
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The messages, indexed by [`MessageId`].
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The message with this name.
    pub fn message_id(&self, name: &str) -> Option<MessageId> {
        self.messages.iter().position(|message| message.name == name).map(|i| MessageId(i as u8))
    }

    /// The machines, from source to destination.
    pub fn machines(&self) -> &[Machine] {
        &self.machines
    }

    /// The machine that plays `role`. A protocol with no edge machine runs its core machine there.
    #[inline]
    pub fn machine(&self, role: Role) -> &Machine {
        &self.machines[self.position_of(role)]
    }

    #[inline]
    fn position_of(&self, role: Role) -> usize {
        let last = self.machines.len() - 1;
        match role {
            Role::Source => 0,
            Role::Edge => 1,
            Role::Core => last - 1,
            Role::Destination => last,
        }
    }

    /// The names of the amendments that were applied.
    pub fn amendments(&self) -> &[String] {
        &self.applied
    }

    /// How long after the last bit a wavelength may still be held, besides any round trip.
    #[doc(hidden)]
    pub fn free_within(&self) -> Option<&Expr> {
        self.free_within.as_ref()
    }

    /// Whether a round trip of the route is added to [`Protocol::free_within`].
    #[doc(hidden)]
    pub fn allows_round_trip(&self) -> bool {
        self.allows_round_trip
    }

    /// The built-in properties that the file waives.
    #[doc(hidden)]
    pub fn waivers(&self) -> &[Waiver] {
        &self.waivers
    }

    /// The properties that the file states.
    #[doc(hidden)]
    pub fn properties(&self) -> &[OwnProperty] {
        &self.properties
    }

    /// Stops the interpreter from clearing a variable that no row reads again, but a property does.
    pub(crate) fn keep_what_properties_read(&mut self) {
        let mut read = Vec::new();
        for property in &self.properties {
            property.form.for_each_atom(&mut |atom| {
                let Condition::Compare(readings, _) = atom else { return };
                for (_, reading) in readings {
                    if let Reading::Variable(by_role) = reading {
                        read.extend(
                            Role::ALL
                                .iter()
                                .zip(*by_role)
                                .filter_map(|(&role, one)| Some((role, one?))),
                        );
                    }
                }
            });
        }
        for (role, variable) in read {
            let position = self.position_of(role);
            self.machines[position].keep(variable);
        }
    }
}
