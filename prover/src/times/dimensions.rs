//! Which of a protocol's values are times, and which are plain numbers such as wavelengths.
//!
//! Protocol files do not say, so it is worked out from how the rows use them. It matters once times
//! have units: a row that adds 1 to a time then means nothing.

use burstcheck_spec::property::{self, Condition, Form, LeadsTo, Reading};
use burstcheck_spec::syntax::{Action, Comparison, Expr, Guard, Operator};
use burstcheck_spec::{Event, MessageId, Protocol, Request, Role, Row, Value};
use std::collections::{BTreeMap, BTreeSet};

/// `t_setup`, `t_oxc` and `t_link` come before the parameters.
const DELAYS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Time,
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Name {
    Variable(Role, u8),
    Field(MessageId, usize),
    Parameter(usize),
    Timer,
    Reservation,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dimensions {
    kinds: BTreeMap<Name, Kind>,
    /// The parameters that some row depends on.
    used: BTreeSet<usize>,
    /// What stands in the way of giving the times units, and what to do about it.
    pub(super) obstacles: BTreeSet<String>,
    /// Some value is used both ways, so the kinds cannot be relied on.
    pub(super) has_a_clash: bool,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
enum Place<'a> {
    Row(Role, &'a Row),
    Formula(&'a str),
    /// A key of the file, such as a property, and what its comparison reads.
    Key(&'a str, &'a [(property::Place, Reading)]),
}

impl Dimensions {
    /// `is_given` tells of the parameters whose formulas are not used.
    pub(crate) fn of(protocol: &Protocol, is_given: impl Fn(&str) -> bool) -> Dimensions {
        let mut all = Dimensions::default();
        loop {
            let known = (all.kinds.len(), all.used.len());
            for machine in protocol.machines() {
                machine.rows().iter().for_each(|row| all.row(machine.role(), row));
            }
            all.promises(protocol);
            for (position, (name, formula)) in
                protocol.parameters().zip(protocol.formulas()).enumerate()
            {
                if all.used.contains(&position) && !is_given(name) {
                    all.tie(Place::Formula(name), Name::Parameter(position), formula);
                }
            }
            if known == (all.kinds.len(), all.used.len()) {
                return all;
            }
        }
    }

    pub(crate) fn is_used(&self, parameter: usize) -> bool {
        self.used.contains(&parameter)
    }

    pub(crate) fn is_time(&self, parameter: usize) -> bool {
        self.kinds.get(&Name::Parameter(parameter)) == Some(&Kind::Time)
    }

    pub(crate) fn is_count(&self, parameter: usize) -> bool {
        self.kinds.get(&Name::Parameter(parameter)) == Some(&Kind::Count)
    }

    pub(crate) fn field_is_time(&self, message: MessageId, field: usize) -> bool {
        self.kinds.get(&Name::Field(message, field)) == Some(&Kind::Time)
    }

    pub(crate) fn variable_is_time(&self, role: Role, variable: usize) -> bool {
        self.kinds.get(&Name::Variable(role, variable as u8)) == Some(&Kind::Time)
    }

    fn promises(&mut self, protocol: &Protocol) {
        if let Some(formula) = protocol.free_within() {
            self.require(Place::Key("free_within", &[]), formula, Kind::Time);
        }
        for property in protocol.properties() {
            if let Form::LeadsTo(LeadsTo { within: Some(formula), .. }) = &property.form {
                self.require(Place::Key(&property.name, &[]), formula, Kind::Time);
            }
            property.form.for_each_atom(&mut |atom| {
                if let Condition::Compare(readings, comparison) = atom {
                    self.comparison(Place::Key(&property.name, readings), comparison);
                }
            });
        }
    }

    fn row(&mut self, role: Role, row: &Row) {
        let place = Place::Row(role, row);
        for (field, &variable) in row.bindings.iter().enumerate() {
            let variable = Expr::Variable(variable);
            match row.event {
                Event::Receive(_, message) => {
                    self.tie(place, Name::Field(message, field), &variable)
                }
                Event::Upper(Request::Open) => self.require(place, &variable, Kind::Time),
                _ => self.require(place, &variable, Kind::Count),
            }
        }
        self.guard(place, &row.guard);
        row.actions.iter().for_each(|action| self.action(place, role, action));
    }

    fn guard(&mut self, place: Place<'_>, guard: &Guard) {
        guard.comparisons().into_iter().for_each(|test| self.comparison(place, test));
    }

    fn comparison(&mut self, place: Place<'_>, test: &Comparison) {
        if let Some(kind) = self.kind(place, &test.left).or(self.kind(place, &test.right)) {
            self.require(place, &test.left, kind);
            self.require(place, &test.right, kind);
        }
    }

    fn action(&mut self, place: Place<'_>, role: Role, action: &Action) {
        let mut require = |expr, kind| self.require(place, expr, kind);
        match action {
            Action::Notify(_, field) => field.iter().for_each(|field| require(field, Kind::Count)),
            Action::StartTimer(_, duration) => require(duration, Kind::Time),
            Action::Available { into, among, offset, length } => {
                require(among, Kind::Count);
                [offset, length].into_iter().for_each(|time| require(time, Kind::Time));
                self.learn(place, Name::Variable(role, *into), Kind::Count);
            }
            Action::Reserve { into, output, input, offset, length } => {
                output.iter().chain(input).for_each(|one| require(one, Kind::Count));
                [offset, length].into_iter().for_each(|time| require(time, Kind::Time));
                self.learn(place, Name::Variable(role, *into), Kind::Count);
            }
            Action::Evict { input, offset, length } => {
                require(input, Kind::Count);
                [offset, length].into_iter().for_each(|time| require(time, Kind::Time));
            }
            Action::Send(_, message, fields) => {
                for (position, field) in fields.iter().enumerate() {
                    self.tie(place, Name::Field(*message, position), field);
                }
            }
            Action::Assign(into, value) => self.tie(place, Name::Variable(role, *into), value),
            Action::If(guard, action) => {
                self.guard(place, guard);
                self.action(place, role, action);
            }
            Action::StopTimer(_) | Action::Check | Action::Configure { .. } | Action::Retry => {}
        }
    }

    /// A name takes the value of an expression.
    fn tie(&mut self, place: Place<'_>, name: Name, value: &Expr) {
        if let Some(kind) = self.kind(place, value).or(self.kinds.get(&name).copied()) {
            self.learn(place, name, kind);
            self.require(place, value, kind);
        }
    }

    fn name(&mut self, place: Place<'_>, expr: &Expr) -> Option<Name> {
        match (expr, place) {
            (Expr::Variable(variable), Place::Row(role, _)) => {
                Some(Name::Variable(role, *variable))
            }
            (Expr::Variable(reading), Place::Key(_, readings)) => {
                let (name, kind) = match readings[usize::from(*reading)].1 {
                    Reading::Variable(by_role) => {
                        let mut variables = Role::ALL.iter().zip(by_role);
                        return variables
                            .find_map(|(&role, variable)| Some(Name::Variable(role, variable?)));
                    }
                    Reading::Timer(_) => (Name::Timer, Kind::Time),
                    Reading::Wavelength | Reading::Link => (Name::Reservation, Kind::Count),
                };
                self.kinds.insert(name, kind);
                Some(name)
            }
            (Expr::Constant(constant), _) => {
                let parameter = usize::from(*constant).checked_sub(DELAYS)?;
                self.used.insert(parameter);
                Some(Name::Parameter(parameter))
            }
            _ => None,
        }
    }

    /// A number on its own may be of either kind.
    fn kind(&mut self, place: Place<'_>, expr: &Expr) -> Option<Kind> {
        if let Some(name) = self.name(place, expr) {
            return self.kinds.get(&name).copied();
        }
        match expr {
            Expr::Literal(_) | Expr::Variable(_) => None,
            Expr::Constant(_) | Expr::Offset | Expr::Waited | Expr::Jitter => Some(Kind::Time),
            Expr::Hops | Expr::HopsLeft | Expr::AllWavelengths | Expr::Unary(..) => {
                Some(Kind::Count)
            }
            Expr::Binary(operator, left, right) => {
                let kinds = [self.kind(place, left), self.kind(place, right)];
                match operator {
                    Operator::Multiply if kinds.contains(&Some(Kind::Time)) => Some(Kind::Time),
                    Operator::Multiply => kinds[0].and(kinds[1]),
                    Operator::Intersect | Operator::Union | Operator::Without => Some(Kind::Count),
                    Operator::Add | Operator::Subtract | Operator::Min | Operator::Max => {
                        kinds[0].or(kinds[1])
                    }
                }
            }
        }
    }

    fn require(&mut self, place: Place<'_>, expr: &Expr, kind: Kind) {
        if let Some(name) = self.name(place, expr) {
            return self.learn(place, name, kind);
        }
        match (expr, kind) {
            (Expr::Literal(Value(0) | Value::NONE), _) | (Expr::Literal(_), Kind::Count) => {}
            (Expr::Literal(ticks), Kind::Time) => self.note_bare_ticks(place, *ticks),
            (Expr::Binary(Operator::Multiply, left, right), Kind::Time) => {
                let kinds = [self.kind(place, left), self.kind(place, right)];
                let (count, time) = match (kinds, &**right) {
                    ([Some(Kind::Time), _] | [_, Some(Kind::Count)], _) => (right, left),
                    ([None, _], Expr::Literal(_)) => (right, left),
                    ([None, None], _) if !matches!(**left, Expr::Literal(_)) => return,
                    _ => (left, right),
                };
                self.require(place, count, Kind::Count);
                self.require(place, time, Kind::Time);
            }
            (Expr::Binary(_, left, right), _) => {
                self.require(place, left, kind);
                self.require(place, right, kind);
            }
            (Expr::Unary(_, inner), Kind::Count) => self.require(place, inner, kind),
            _ if self.kind(place, expr) == Some(kind) => {}
            _ => self.note_clash(place),
        }
    }

    fn learn(&mut self, place: Place<'_>, name: Name, kind: Kind) {
        if *self.kinds.entry(name).or_insert(kind) != kind {
            self.note_clash(place);
        }
    }

    fn note_bare_ticks(&mut self, place: Place<'_>, ticks: Value) {
        self.obstacles.insert(match place {
            Place::Formula(name) => format!(
                "the file's {name} has the bare number {ticks}, which counts ticks; \
                 give it a duration with --set {name}=..., or add it to --free"
            ),
            Place::Key(key, _) => format!(
                "{key} uses the bare number {ticks} as a time; \
                 make that a parameter, and give it a duration with --set"
            ),
            Place::Row(role, row) => format!(
                "row {} of the {role} uses the bare number {ticks} as a time; \
                 make that a parameter, and give it a duration with --set",
                row.id
            ),
        });
    }

    fn note_clash(&mut self, place: Place<'_>) {
        self.has_a_clash = true;
        let place = match place {
            Place::Key(key, _) => key.to_owned(),
            Place::Formula(name) => format!("the formula of {name}"),
            Place::Row(role, row) => format!("row {} of the {role}", row.id),
        };
        self.obstacles.insert(format!(
            "{place} uses a time as a plain number, or multiplies two times; \
             keep them in separate variables, or give every time in ticks"
        ));
    }
}
