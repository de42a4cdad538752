//! Finds the least value of a timing parameter for which every property holds.

use crate::search::Progress;
use crate::{Check, Run, Verdict};
use burstcheck_models::{Bounds, BoundsError, Network};
use burstcheck_spec::{Protocol, UnknownName};

/// Something that [`minimize`] can vary: a delay of the network, or a parameter of the protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter(String);

const OF_THE_NETWORK: [&str; 4] = ["offset", "t_setup", "t_oxc", "t_link"];

/// One value that was tried.
#[non_exhaustive]
pub struct Attempt {
    /// The parameter's value.
    pub value: u32,
    /// The network with that value.
    pub network: Network,
    /// Its check, which stops at the first violation.
    pub run: Run,
}

impl Parameter {
    /// Looks a name up. Case does not matter, nor `-` for `_`.
    pub fn named(name: &str, protocol: &Protocol) -> Result<Parameter, UnknownName> {
        let valid = || OF_THE_NETWORK.into_iter().chain(protocol.parameters());
        let alike = |valid: &&str| valid.eq_ignore_ascii_case(&name.replace('-', "_"));
        let found = valid().find(|valid| *valid == name).or_else(|| valid().find(alike));
        found
            .map(|name| Parameter(name.to_owned()))
            .ok_or_else(|| UnknownName::new("parameter", name, valid()))
    }

    /// Its name, as the protocol or the manual spells it.
    pub fn name(&self) -> &str {
        &self.0
    }

    fn set(&self, bounds: &mut Bounds, value: u32) {
        match self.name() {
            "offset" => bounds.offset = Some(value),
            "t_setup" => bounds.t_setup = value,
            "t_oxc" => bounds.t_oxc = value,
            "t_link" => bounds.t_link = value,
            name => drop(bounds.parameters.insert(name.to_owned(), value)),
        }
    }
}

/// Tries each value up to `most`, and stops at the first that is not violated.
///
/// Every lower value is checked rather than bisected, since a property may fail again above a value
/// at which it holds. Values that make no valid instance are passed over. The result is never empty.
///
/// ```
/// use burstcheck_checker::{Attempt, Check, Parameter, Verdict, minimize};
/// use burstcheck_models::Bounds;
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let hold = Parameter::named("KA_Hold", &protocol)?;
/// let attempts = minimize(&hold, 10, &protocol, &Bounds::default(), &Check::default(), &|_| {})?;
/// let least: &Attempt = attempts.last().unwrap();
/// assert_eq!((least.value, least.run.verdict()), (3, Verdict::Holds));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn minimize(
    parameter: &Parameter,
    most: u32,
    protocol: &Protocol,
    bounds: &Bounds,
    check: &Check,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Vec<Attempt>, BoundsError> {
    let check = Check { fail_fast: true, ..check.clone() };
    let (mut attempts, mut bounds) = (Vec::new(), bounds.clone());
    for value in 0..=most {
        parameter.set(&mut bounds, value);
        let network = match Network::new(protocol.clone(), &bounds) {
            Ok(network) => network,
            Err(error) if value == most && attempts.is_empty() => return Err(error),
            Err(_) => continue,
        };
        let run = check.run(&network, progress);
        let violated = run.verdict() == Verdict::Violated;
        attempts.push(Attempt { value, network, run });
        if !violated {
            break;
        }
    }
    Ok(attempts)
}
