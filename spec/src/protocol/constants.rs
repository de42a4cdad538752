//! The values of a protocol's parameters on one network.

use super::interpreter::Scope;
use super::syntax::{Comparison, Expr};
use super::{Context, MAX_VARIABLES, Protocol, Value};
use crate::Ticks;
use crate::arithmetic::{Arithmetic, Overflow, Plain};
use crate::rules::Timing;

/// The network's delays and the protocol's parameters, as the rows read them.
///
/// ```
/// use burstcheck_spec::rules::Timing;
/// use burstcheck_spec::{ProtocolFile, Selection, Ticks, Value};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let setting = |name: &str| (name == "KA_Time").then_some(10);
/// let constants = protocol.constants(Timing::new(Ticks(1), Ticks(2)), Ticks(1), setting)?;
/// assert_eq!(constants.long_burst(), Value(30));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constants<V = Value> {
    pub(super) values: Vec<V>,
    pub(super) jitter: V,
    long_burst: V,
}

impl Constants {
    /// The names that come before the parameters.
    pub(crate) const DELAYS: [&str; 3] = ["t_setup", "t_oxc", "t_link"];
}

impl<V: Copy> Constants<V> {
    /// The values of the parameters, in the order of [`Protocol::parameters`].
    pub fn parameters(&self) -> &[V] {
        &self.values[Constants::DELAYS.len()..]
    }

    /// The length that the protocol calls long: several of its keep-alive periods.
    pub fn long_burst(&self) -> V {
        self.long_burst
    }

    /// The value of a formula that reads only parameters.
    #[doc(hidden)]
    pub fn value<A: Arithmetic<Value = V>>(
        &self,
        arithmetic: &A,
        formula: &Expr,
    ) -> Result<V, Overflow> {
        let context = Context::of(self, A::NONE, A::NONE);
        Scope { arithmetic, context: &context, variables: [A::NONE; MAX_VARIABLES] }.value(formula)
    }

    /// Whether a comparison holds, with these values for its variables.
    pub(crate) fn compare<A: Arithmetic<Value = V>>(
        &self,
        arithmetic: &A,
        comparison: &Comparison,
        values: impl Iterator<Item = V>,
    ) -> Result<bool, Overflow> {
        let context = Context::of(self, A::NONE, A::NONE);
        let mut scope =
            Scope { arithmetic, context: &context, variables: [A::NONE; MAX_VARIABLES] };
        scope.variables.iter_mut().zip(values).for_each(|(variable, value)| *variable = value);
        scope.compare(comparison)
    }
}

impl Protocol {
    /// Works the parameters out, in order, for a node whose link to its neighbour takes `t_link`.
    ///
    /// Where `setting` gives a value for a parameter's name, that replaces the file's formula.
    /// `jitter` is 0.
    pub fn constants(
        &self,
        timing: Timing,
        t_link: Ticks,
        setting: impl Fn(&str) -> Option<u64>,
    ) -> Result<Constants, Overflow> {
        self.constants_with_jitter(timing, t_link, Ticks(0), setting)
    }

    /// As [`Protocol::constants`], where a message may take up to `jitter` longer than `t_link`
    /// over one link. Rows and parameters read that bound, never the lag of one message.
    pub fn constants_with_jitter(
        &self,
        timing: Timing,
        t_link: Ticks,
        jitter: Ticks,
        setting: impl Fn(&str) -> Option<u64>,
    ) -> Result<Constants, Overflow> {
        let delays = [timing.t_setup, timing.t_oxc, t_link].map(|delay| Value(delay.0));
        self.constants_in(&Plain, delays, Value(jitter.0), |name| setting(name).map(Value))
    }

    /// As [`Protocol::constants`], in any arithmetic. `delays` are `t_setup`, `t_oxc` and `t_link`.
    #[doc(hidden)]
    pub fn constants_in<A: Arithmetic>(
        &self,
        arithmetic: &A,
        delays: [A::Value; 3],
        jitter: A::Value,
        setting: impl Fn(&str) -> Option<A::Value>,
    ) -> Result<Constants<A::Value>, Overflow> {
        let mut constants = Constants { values: delays.to_vec(), jitter, long_burst: A::NONE };
        for (name, formula) in &self.parameters {
            let value = match setting(name) {
                Some(value) => value,
                None => constants.value(arithmetic, formula)?,
            };
            constants.values.push(value);
        }
        constants.long_burst = constants.value(arithmetic, &self.long_burst)?;
        Ok(constants)
    }

    /// The formula of each parameter, in order.
    #[doc(hidden)]
    pub fn formulas(&self) -> impl Iterator<Item = &Expr> {
        self.parameters.iter().map(|(_, formula)| formula)
    }
}
