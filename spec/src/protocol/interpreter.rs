//! Runs one row of one machine.

use super::syntax::{Action, Comparison, Expr, Function, Guard, Operator, Test};
use super::*;
use crate::arithmetic::{Arithmetic, Overflow, Plain};
use crate::{Ticks, Wavelength};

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
    hops: Value,
    hops_left: Value,
    wavelengths: WavelengthSet,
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
        Context {
            constants,
            offset,
            waited,
            hops: Value::NONE,
            hops_left: Value::NONE,
            wavelengths: WavelengthSet::EMPTY,
        }
    }

    /// Gives rows `hops`, the number of links on the burst's route from its source to its
    /// destination, and `hops_left`, the number between this node and the destination. A route
    /// through `k` switches has `k + 1` links. Without this, both are `none`.
    #[inline]
    #[must_use]
    pub fn on_route(self, hops: u32, hops_left: u32) -> Self {
        Context { hops: Value(hops.into()), hops_left: Value(hops_left.into()), ..self }
    }

    /// Gives rows `all_wavelengths`: wavelengths 0 to `count - 1`, where `count` is the number on
    /// the link by which the burst leaves this node, or reaches it if it is the destination.
    /// Without this, the set is empty. Ask [`Protocol::fits`] whether a set can hold so many.
    #[inline]
    #[must_use]
    pub fn with_wavelengths(self, count: u32) -> Self {
        Context { wavelengths: WavelengthSet::all(count), ..self }
    }
}

/// The node around a machine. Every call concerns the burst whose machine is running.
///
/// `V` is the type of values and `D` that of durations. Only the prover changes them.
///
/// The methods with defaults serve one [`Construct`] each. A host that leaves one out should refuse
/// the protocols that need it; [`Protocol::first_use`] has the words.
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
    /// on the wavelength returned. A switch with no converters can grant only `input` itself.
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

    /// As [`Host::reserve`], but only wavelength `output` will do. Returns whether it was granted.
    /// The burst's earlier reservation is given up either way.
    ///
    /// A refusal is contention only if other reservations are in the way. It is the protocol's own
    /// doing, and excuses nothing, if the setup is too late, if `output` is `none` or not on the
    /// link, or if it differs from `input` at a switch with no converters.
    ///
    /// The default refuses.
    fn reserve_output(&mut self, output: V, input: V, offset: V, length: V) -> bool {
        let _ = (output, input, offset, length);
        false
    }

    /// Those of `among` that the reservation rule would grant on the burst's outgoing link, to a
    /// setup arriving now. It books and frees nothing, does not count the burst's own reservation,
    /// and takes no account of converters.
    ///
    /// An empty answer is a refusal of the burst, like `none` from [`Host::reserve`]. It is
    /// contention unless the setup is too late or `among` has no wavelength of the link.
    ///
    /// The default finds none.
    fn available(&mut self, among: WavelengthSet, offset: V, length: V) -> WavelengthSet {
        let _ = (among, offset, length);
        WavelengthSet::EMPTY
    }

    /// The source gives up its attempt to send the burst, and a new attempt begins at this instant.
    ///
    /// - Its light stops, and the whole burst is unsent again: the next `Clear_To_Send` starts it
    ///   from the first bit. The upper layer is still waiting to hear how the burst ends. If it is
    ///   not, having closed the burst or been told its end, nothing happens.
    /// - The burst keeps its label. No machine, timer, reservation or message is touched, so what is
    ///   left of earlier attempts can meet the new one, and the rows must cope with that.
    /// - The new attempt is judged afresh. All that the burst has in the network now is *stale*:
    ///   its light, its messages (those that this row has already sent too), and its live machines
    ///   other than the source's. So is whatever a stale machine sends, and a machine that a stale
    ///   message wakes. A stale machine becomes fresh when it gets a fresh message that would wake
    ///   it if it were idle ([`Machine::wakes`]).
    /// - No loss, error, contention or close of anything stale excuses the new
    ///   attempt, and stale light may be dropped, though it must not collide or be misdelivered.
    ///   The destination may offer the burst once for each attempt.
    ///
    /// The default does nothing.
    fn retry(&mut self) {}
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
            let live = self.live_in(row.to);
            *instance = Instance { state: row.to, variables: [A::NONE; MAX_VARIABLES] };
            if live != 0 {
                for position in (0..MAX_VARIABLES).filter(|position| live >> position & 1 == 1) {
                    instance.variables[position] = scope.variables[position];
                }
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
    /// Most formulas are one name or number, and reading those is worth no call.
    #[inline(always)]
    pub(super) fn value(&self, expr: &Expr) -> Result<A::Value, Overflow> {
        Ok(match expr {
            Expr::Literal(value) => self.known(*value),
            Expr::Variable(variable) => self.variables[usize::from(*variable)],
            Expr::Constant(constant) => self.context.constants.values[usize::from(*constant)],
            Expr::Offset => self.context.offset,
            Expr::Waited => self.context.waited,
            Expr::Jitter => self.context.constants.jitter,
            Expr::Hops => self.known(self.context.hops),
            Expr::HopsLeft => self.known(self.context.hops_left),
            Expr::AllWavelengths => self.known(self.context.wavelengths.value()),
            Expr::Unary(function, inner) => return self.unary(*function, inner),
            Expr::Binary(operator, left, right) => return self.binary(*operator, left, right),
        })
    }

    #[inline]
    fn known(&self, value: Value) -> A::Value {
        value.number().map_or(A::NONE, |number| self.arithmetic.number(number))
    }

    fn set(&self, value: A::Value) -> WavelengthSet {
        WavelengthSet::in_value(self.arithmetic.plain(value))
    }

    #[inline(never)]
    fn unary(&self, function: Function, inner: &Expr) -> Result<A::Value, Overflow> {
        let inner = self.arithmetic.plain(self.value(inner)?);
        let WavelengthSet(bits) = WavelengthSet::in_value(inner);
        Ok(self.known(match function {
            Function::Only => {
                WavelengthSet::from_iter(u32::try_from(inner.0).map(Wavelength)).value()
            }
            Function::Lowest => (bits != 0).then(|| bits.trailing_zeros().into()).into(),
            Function::Highest => bits.checked_ilog2().map(u64::from).into(),
            Function::Size => Value(bits.count_ones().into()),
        }))
    }

    /// Subtraction stops at 0, and `none` on either side of `+`, `-` or `*` gives `none`. To `min`
    /// and `max` it is above every number, and among sets it is the empty one.
    #[inline(never)]
    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Result<A::Value, Overflow> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let on_sets = |combine: fn(u64, u64) -> u64| {
            Ok(self.known(WavelengthSet(combine(self.set(left).0, self.set(right).0)).value()))
        };
        match operator {
            Operator::Min => Ok(if self.arithmetic.at_most(left, right) { left } else { right }),
            Operator::Max => Ok(if self.arithmetic.at_most(left, right) { right } else { left }),
            Operator::Intersect => on_sets(|left, right| left & right),
            Operator::Union => on_sets(|left, right| left | right),
            Operator::Without => on_sets(|left, right| left & !right),
            _ if left == A::NONE || right == A::NONE => Ok(A::NONE),
            Operator::Add => self.arithmetic.add(left, right),
            Operator::Subtract => Ok(self.arithmetic.subtract(left, right)),
            Operator::Multiply => self.arithmetic.multiply(left, right),
        }
    }

    #[inline(always)]
    fn holds(&self, guard: &Guard) -> Result<bool, Overflow> {
        for test in &guard.0 {
            let passes = match test {
                Test::Compare(comparison) => self.compare(comparison)?,
                Test::Any(guards) => self.any_holds(guards)?,
            };
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn any_holds(&self, guards: &[Guard]) -> Result<bool, Overflow> {
        for guard in guards {
            if self.holds(guard)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    pub(super) fn compare(&self, comparison: &Comparison) -> Result<bool, Overflow> {
        let Comparison { left, relation, right } = comparison;
        Ok(relation.holds(self.arithmetic, self.value(left)?, self.value(right)?))
    }

    #[inline(always)]
    fn run(
        &mut self,
        mut action: &Action,
        host: &mut impl Host<A::Value, A::Duration>,
    ) -> Result<(), Overflow> {
        while let Action::If(guard, inner) = action {
            if !self.holds(guard)? {
                return Ok(());
            }
            action = inner;
        }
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
            Action::Reserve { into, output: Some(output), input, offset, length } => {
                let output = self.value(output)?;
                let input = input.as_ref().map_or(Ok(output), |input| self.value(input))?;
                let is_granted =
                    host.reserve_output(output, input, self.value(offset)?, self.value(length)?);
                self.variables[usize::from(*into)] = if is_granted { output } else { A::NONE };
            }
            Action::Available { into, among, offset, length } => {
                let among = self.set(self.value(among)?);
                let found = host.available(among, self.value(offset)?, self.value(length)?);
                self.variables[usize::from(*into)] = self.known(found.value());
            }
            Action::Retry => host.retry(),
            Action::Reserve { into, output: None, input, offset, length } => {
                let input = input.as_ref().map(|input| self.value(input)).transpose()?;
                let wavelength = host.reserve(input, self.value(offset)?, self.value(length)?);
                self.variables[usize::from(*into)] = wavelength;
            }
            Action::Evict { input, offset, length } => {
                host.evict(self.value(input)?, self.value(offset)?, self.value(length)?);
            }
            Action::Check => host.check(),
            Action::Configure { in_turn } => host.configure(*in_turn),
            Action::If(..) => unreachable!("its conditions are behind us"),
        }
        Ok(())
    }
}
