//! Runs one row of one machine.

use super::syntax::{Action, Expr, Guard, Operator};
use super::*;
use crate::Ticks;
use crate::rules::Overflow;

/// One machine's memory of one burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    /// Its state.
    pub state: StateId,
    /// Its variables, in the order declared.
    pub variables: [Value; MAX_VARIABLES],
}

impl Instance {
    /// A machine that knows nothing of the burst.
    pub const IDLE: Instance =
        Instance { state: StateId(0), variables: [Value::NONE; MAX_VARIABLES] };
}

/// What a row can read besides its variables.
#[derive(Clone, Copy, Debug)]
pub struct Context<'a> {
    constants: &'a Constants,
    offset: Ticks,
    waited: Ticks,
}

impl<'a> Context<'a> {
    /// `offset` is the burst's offset at its source, and `waited` is how long the triggering
    /// message stood in the node's queue.
    #[inline]
    pub fn new(constants: &'a Constants, offset: Ticks, waited: Ticks) -> Self {
        Context { constants, offset, waited }
    }
}

/// The node around a machine. Every call concerns the burst whose machine is running.
///
/// ```
/// use burstcheck_spec::rules::Timing;
/// use burstcheck_spec::*;
///
/// /// A node that only notes where its messages go.
/// struct Outbox(Vec<Side>);
///
/// impl Host for Outbox {
///     fn send(&mut self, to: Side, _: MessageId, _: &[Value]) { self.0.push(to) }
///     fn notify(&mut self, _: Notice, _: Value) {}
///     fn start_timer(&mut self, _: TimerId, _: Ticks) {}
///     fn stop_timer(&mut self, _: TimerId) {}
///     fn reserve(&mut self, _: Option<Value>, _: Value, _: Value) -> Value { Value::NONE }
///     fn evict(&mut self, _: Value, _: Value, _: Value) {}
///     fn check(&mut self) {}
///     fn configure(&mut self, _: bool) {}
///     fn forget(&mut self) {}
/// }
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::published())?;
/// let constants = protocol.constants(Timing::new(Ticks(1), Ticks(2)), Ticks(1), |_| None)?;
/// let context = Context::new(&constants, Ticks(4), Ticks(0));
/// let (mut instance, mut outbox) = (Instance::IDLE, Outbox(Vec::new()));
/// let (open, fields) = (Event::Upper(Request::Open), [Value(10), Value(4)]);
/// let source = protocol.machine(Role::Source);
/// let row = source.step(&mut instance, open, &fields, &context, &mut outbox)?;
/// assert_eq!(row.unwrap().id, "T1");
/// assert_eq!(outbox.0, [Side::Downstream]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Host {
    /// Sends a message to a neighbour.
    fn send(&mut self, to: Side, message: MessageId, fields: &[Value]);
    /// Tells the upper layer. `field` is `none` for a notice that has no field.
    fn notify(&mut self, notice: Notice, field: Value);
    /// Starts or restarts a timer.
    fn start_timer(&mut self, timer: TimerId, duration: Ticks);
    /// Stops a timer, if it is running.
    fn stop_timer(&mut self, timer: TimerId);
    /// Applies the reservation rule to a setup arriving now, giving up any earlier reservation of
    /// this burst. Returns the output wavelength, or `none`. With no `input`, the burst will arrive
    /// on the wavelength returned.
    fn reserve(&mut self, input: Option<Value>, offset: Value, length: Value) -> Value;
    /// Drops the reservations and cross-connects of other bursts that expect light from the same
    /// link on wavelength `input`, at a time that overlaps this burst's.
    fn evict(&mut self, input: Value, offset: Value, length: Value);
    /// Starts processing the setup: [`Event::Checked`] follows after `t_setup`.
    fn check(&mut self);
    /// Configures the cross-connect for the reservation: at once, or `in_turn`, which under a scheme
    /// of delayed reservation is `t_oxc` before the first bit.
    fn configure(&mut self, in_turn: bool);
    /// The machine is back in its initial state: stops its timers and its check, and frees its
    /// reservation and cross-connect.
    fn forget(&mut self);
}

impl Machine {
    /// Offers an event to an instance. Returns the row that fired, or `None` if none applies, in
    /// which case nothing has changed.
    #[inline]
    pub fn step(
        &self,
        instance: &mut Instance,
        event: Event,
        fields: &[Value],
        context: &Context<'_>,
        host: &mut impl Host,
    ) -> Result<Option<&Row>, Overflow> {
        for row in self.rows_for(instance.state, event) {
            let mut scope = Scope { context, variables: instance.variables };
            for (&variable, &field) in row.bindings.iter().zip(fields) {
                scope.variables[usize::from(variable)] = field;
            }
            if !scope.holds(&row.guard)? {
                continue;
            }
            for action in &row.actions {
                scope.run(action, host)?;
            }
            if row.to == StateId(0) {
                host.forget();
            }
            instance.state = row.to;
            for (position, variable) in instance.variables.iter_mut().enumerate() {
                let live = self.is_live(row.to, position);
                *variable = if live { scope.variables[position] } else { Value::NONE };
            }
            return Ok(Some(row));
        }
        Ok(None)
    }
}

pub(super) struct Scope<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) variables: [Value; MAX_VARIABLES],
}

impl Scope<'_> {
    #[inline]
    pub(super) fn value(&self, expr: &Expr) -> Result<Value, Overflow> {
        Ok(match expr {
            Expr::Literal(value) => *value,
            Expr::Variable(variable) => self.variables[usize::from(*variable)],
            Expr::Constant(constant) => self.context.constants.values[usize::from(*constant)],
            Expr::Offset => Value(self.context.offset.0),
            Expr::Waited => Value(self.context.waited.0),
            Expr::Binary(operator, left, right) => return self.arithmetic(*operator, left, right),
        })
    }

    /// Subtraction stops at 0, and `none` on either side gives `none`.
    fn arithmetic(&self, operator: Operator, left: &Expr, right: &Expr) -> Result<Value, Overflow> {
        let (Some(left), Some(right)) = (self.value(left)?.number(), self.value(right)?.number())
        else {
            return Ok(Value::NONE);
        };
        let result = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => Some(left.saturating_sub(right)),
            Operator::Multiply => left.checked_mul(right),
        };
        result.map(Value).filter(|&value| value != Value::NONE).ok_or(Overflow)
    }

    #[inline]
    fn holds(&self, guard: &Guard) -> Result<bool, Overflow> {
        for test in guard {
            if !test.relation.allows(self.value(&test.left)?.cmp(&self.value(&test.right)?)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run(&mut self, action: &Action, host: &mut impl Host) -> Result<(), Overflow> {
        match action {
            Action::Send(to, message, fields) => {
                let mut values = [Value::NONE; MAX_FIELDS];
                for (value, field) in values.iter_mut().zip(fields) {
                    *value = self.value(field)?;
                }
                host.send(*to, *message, &values[..fields.len()]);
            }
            Action::Notify(notice, None) => host.notify(*notice, Value::NONE),
            Action::Notify(notice, Some(field)) => host.notify(*notice, self.value(field)?),
            Action::Assign(into, value) => {
                self.variables[usize::from(*into)] = self.value(value)?
            }
            Action::StartTimer(timer, duration) => match self.value(duration)?.number() {
                Some(duration) => host.start_timer(*timer, Ticks(duration)),
                None => host.stop_timer(*timer),
            },
            Action::StopTimer(timer) => host.stop_timer(*timer),
            Action::Reserve { into, input, offset, length } => {
                let input = input.as_ref().map(|input| self.value(input)).transpose()?;
                let wavelength = host.reserve(input, self.value(offset)?, self.value(length)?);
                self.variables[usize::from(*into)] = wavelength;
            }
            Action::Evict { input, offset, length } => {
                host.evict(self.value(input)?, self.value(offset)?, self.value(length)?);
            }
            Action::Check => host.check(),
            Action::Configure { in_turn } => host.configure(*in_turn),
            Action::If(guard, action) if self.holds(guard)? => self.run(action, host)?,
            Action::If(..) => {}
        }
        Ok(())
    }
}
