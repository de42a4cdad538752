//! Runs one row of one machine.

use super::syntax::{Action, Comparison, Expr, Operator};
use super::*;
use crate::Ticks;
use crate::arithmetic::{Arithmetic, Overflow, Plain};

/// One machine's memory of one burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instance<V = Value> {
    /// Its state.
    pub state: StateId,
    /// Its variables, in the order declared.
    pub variables: [V; MAX_VARIABLES],
}

impl Instance {
    /// A machine that knows nothing of the burst.
    pub const IDLE: Instance =
        Instance { state: StateId(0), variables: [Value::NONE; MAX_VARIABLES] };
}

/// What a row can read besides its variables.
#[derive(Clone, Copy, Debug)]
pub struct Context<'a, V = Value> {
    constants: &'a Constants<V>,
    offset: V,
    waited: V,
}

impl<'a> Context<'a> {
    /// `offset` is the burst's offset at its source, and `waited` is how long the triggering
    /// message stood in the node's queue.
    #[inline]
    pub fn new(constants: &'a Constants, offset: Ticks, waited: Ticks) -> Self {
        Context::of(constants, Value(offset.0), Value(waited.0))
    }
}

impl<'a, V> Context<'a, V> {
    /// As [`Context::new`], in any arithmetic.
    #[doc(hidden)]
    #[inline]
    pub fn of(constants: &'a Constants<V>, offset: V, waited: V) -> Self {
        Context { constants, offset, waited }
    }
}

/// The node around a machine. Every call concerns the burst whose machine is running.
///
/// `V` is the type of values and `D` that of durations. Only the prover changes them.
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
pub trait Host<V = Value, D = Ticks> {
    /// Sends a message to a neighbour.
    fn send(&mut self, to: Side, message: MessageId, fields: &[V]);
    /// Tells the upper layer. `field` is `none` for a notice that has no field.
    fn notify(&mut self, notice: Notice, field: V);
    /// Starts or restarts a timer.
    fn start_timer(&mut self, timer: TimerId, duration: D);
    /// Stops a timer, if it is running.
    fn stop_timer(&mut self, timer: TimerId);
    /// Applies the reservation rule to a setup arriving now, giving up any earlier reservation of
    /// this burst. Returns the output wavelength, or `none`. With no `input`, the burst will arrive
    /// on the wavelength returned.
    fn reserve(&mut self, input: Option<V>, offset: V, length: V) -> V;
    /// Drops the reservations and cross-connects of other bursts that expect light from the same
    /// link on wavelength `input`, at a time that overlaps this burst's.
    fn evict(&mut self, input: V, offset: V, length: V);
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
        self.step_in(&Plain, instance, event, fields, context, host)
    }

    /// As [`Machine::step`], in any arithmetic.
    #[doc(hidden)]
    #[inline]
    pub fn step_in<A: Arithmetic>(
        &self,
        arithmetic: &A,
        instance: &mut Instance<A::Value>,
        event: Event,
        fields: &[A::Value],
        context: &Context<'_, A::Value>,
        host: &mut impl Host<A::Value, A::Duration>,
    ) -> Result<Option<&Row>, Overflow> {
        for row in self.rows_for(instance.state, event) {
            let mut scope = Scope { arithmetic, context, variables: instance.variables };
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
                *variable = if live { scope.variables[position] } else { A::NONE };
            }
            return Ok(Some(row));
        }
        Ok(None)
    }
}

pub(super) struct Scope<'a, A: Arithmetic> {
    pub(super) arithmetic: &'a A,
    pub(super) context: &'a Context<'a, A::Value>,
    pub(super) variables: [A::Value; MAX_VARIABLES],
}

impl<A: Arithmetic> Scope<'_, A> {
    #[inline]
    pub(super) fn value(&self, expr: &Expr) -> Result<A::Value, Overflow> {
        Ok(match expr {
            Expr::Literal(Value::NONE) => A::NONE,
            Expr::Literal(Value(number)) => self.arithmetic.number(*number),
            Expr::Variable(variable) => self.variables[usize::from(*variable)],
            Expr::Constant(constant) => self.context.constants.values[usize::from(*constant)],
            Expr::Offset => self.context.offset,
            Expr::Waited => self.context.waited,
            Expr::Binary(operator, left, right) => return self.binary(*operator, left, right),
        })
    }

    /// Subtraction stops at 0, and `none` on either side gives `none`.
    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Result<A::Value, Overflow> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        if left == A::NONE || right == A::NONE {
            return Ok(A::NONE);
        }
        match operator {
            Operator::Add => self.arithmetic.add(left, right),
            Operator::Subtract => Ok(self.arithmetic.subtract(left, right)),
            Operator::Multiply => self.arithmetic.multiply(left, right),
        }
    }

    #[inline]
    pub(super) fn holds(&self, guard: &[Comparison]) -> Result<bool, Overflow> {
        for Comparison { left, relation, right } in guard {
            if !relation.holds(self.arithmetic, self.value(left)?, self.value(right)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run(
        &mut self,
        action: &Action,
        host: &mut impl Host<A::Value, A::Duration>,
    ) -> Result<(), Overflow> {
        match action {
            Action::Send(to, message, fields) => {
                let mut values = [A::NONE; MAX_FIELDS];
                for (value, field) in values.iter_mut().zip(fields) {
                    *value = self.value(field)?;
                }
                host.send(*to, *message, &values[..fields.len()]);
            }
            Action::Notify(notice, None) => host.notify(*notice, A::NONE),
            Action::Notify(notice, Some(field)) => host.notify(*notice, self.value(field)?),
            Action::Assign(into, value) => {
                self.variables[usize::from(*into)] = self.value(value)?
            }
            Action::StartTimer(timer, duration) => match self.value(duration)? {
                never if never == A::NONE => host.stop_timer(*timer),
                duration => host.start_timer(*timer, A::duration(duration)),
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
