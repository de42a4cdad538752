//! The values of a protocol's parameters on one network.

use super::interpreter::Scope;
use super::{Context, MAX_VARIABLES, Protocol, Value};
use crate::Ticks;
use crate::rules::{Overflow, Timing};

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
pub struct Constants {
    pub(super) values: Vec<Value>,
    long_burst: Value,
}

impl Constants {
    /// The names that come before the parameters.
    pub(crate) const DELAYS: [&str; 3] = ["t_setup", "t_oxc", "t_link"];

    /// The values of the parameters, in the order of [`Protocol::parameters`].
    pub fn parameters(&self) -> &[Value] {
        &self.values[Self::DELAYS.len()..]
    }

    /// The length that the protocol calls long: several of its keep-alive periods.
    pub fn long_burst(&self) -> Value {
        self.long_burst
    }
}

impl Protocol {
    /// Works the parameters out, in order, for a node whose link to its neighbour takes `t_link`.
    ///
    /// Where `setting` gives a value for a parameter's name, that replaces the file's formula.
    pub fn constants(
        &self,
        timing: Timing,
        t_link: Ticks,
        setting: impl Fn(&str) -> Option<u64>,
    ) -> Result<Constants, Overflow> {
        let values = [timing.t_setup, timing.t_oxc, t_link].map(|delay| Value(delay.0)).to_vec();
        let mut constants = Constants { values, long_burst: Value::NONE };
        let evaluate = |constants: &Constants, formula| {
            let context = Context::new(constants, Ticks(0), Ticks(0));
            Scope { context: &context, variables: [Value::NONE; MAX_VARIABLES] }.value(formula)
        };
        for (name, formula) in &self.parameters {
            let value = match setting(name) {
                Some(value) => Value(value),
                None => evaluate(&constants, formula)?,
            };
            constants.values.push(value);
        }
        constants.long_burst = evaluate(&constants, &self.long_burst)?;
        Ok(constants)
    }
}
