//! What the ticks of a story stand for.

#![allow(missing_docs)]

use super::quantity::Quantity;
use burstcheck_spec::{MAX_FIELDS, MessageId, Role, Value, WavelengthSet};
use std::collections::BTreeMap;

/// How times are written.
#[derive(Clone, Debug)]
pub struct Units {
    /// How long a tick is, if it is not 1.
    tick: Option<Quantity>,
    /// For each message, which of its fields count such ticks.
    timed_fields: Vec<[bool; MAX_FIELDS]>,
    /// The variables that do, by machine and position.
    timed_variables: Vec<(Role, usize)>,
}

/// How time passes in a model.
#[derive(Clone, Debug)]
pub enum Timescale {
    /// Each tick is told, and every link takes this many.
    Ticks { t_link: u32 },
    /// Ticks are too many to tell, and light stays as it is from one step to the next.
    Dense { units: Units, delay_into: BTreeMap<String, u64> },
}

pub(crate) static WHOLE_TICKS: Units =
    Units { tick: None, timed_fields: Vec::new(), timed_variables: Vec::new() };

impl Units {
    pub fn new(
        tick: Quantity,
        timed_fields: Vec<[bool; MAX_FIELDS]>,
        timed_variables: Vec<(Role, usize)>,
    ) -> Units {
        Units { tick: Some(tick), timed_fields, timed_variables }
    }

    pub fn duration(&self, ticks: u64) -> String {
        self.tick.map_or(ticks.to_string(), |tick| tick.times(i128::from(ticks).into()).to_string())
    }

    /// Such as "tick 3" or "12.5us".
    pub fn instant(&self, ticks: u64) -> String {
        let duration = self.duration(ticks);
        if self.are_real() { duration } else { format!("tick {duration}") }
    }

    /// The heading of a column of instants.
    pub fn title(&self) -> &'static str {
        if self.are_real() { "time" } else { "tick" }
    }

    fn are_real(&self) -> bool {
        self.tick.is_some_and(Quantity::has_unit)
    }

    /// Where a tick is a fraction of 1, every number in a row counts such ticks.
    pub fn set(&self, value: Value) -> WavelengthSet {
        let tick = self.tick.filter(|tick| !tick.has_unit());
        let parts = tick.map_or(1, |tick| *tick.value().denom() as u64);
        WavelengthSet::in_value(value.number().map(|number| number / parts).into())
    }

    pub fn variable(&self, role: Role, position: usize, value: u64) -> String {
        let is_timed = self.timed_variables.contains(&(role, position));
        if is_timed { self.duration(value) } else { value.to_string() }
    }

    pub(crate) fn field(&self, message: MessageId, field: usize, value: Value) -> String {
        let is_timed =
            self.timed_fields.get(usize::from(message.0)).is_some_and(|fields| fields[field]);
        value.number().filter(|_| is_timed).map_or(value.to_string(), |ticks| self.duration(ticks))
    }
}

impl Timescale {
    pub fn units(&self) -> &Units {
        match self {
            Timescale::Ticks { .. } => &WHOLE_TICKS,
            Timescale::Dense { units, .. } => units,
        }
    }
}
