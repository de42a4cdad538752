//! An exhaustive check of the per-hop QoS rules on small ports.
//!
//! ```
//! use burstcheck_checker::Verdict;
//! use burstcheck_checker::qos::{Flaw, Instance};
//! use burstcheck_spec::{qos::QosScheme, rules::Scheme};
//!
//! let mut instance = Instance::new(QosScheme::Erps, Scheme::Jet);
//! instance.wavelengths = 1;
//! assert_eq!(instance.check().verdict, Verdict::Holds);
//! instance.flaw = Some(Flaw::NoPriority);
//! assert_eq!(instance.check().verdict, Verdict::Violated);
//! ```

pub use burstcheck_models::qos::{Flaw, Property as Claim, Witness};

use crate::{Case, Check, Verdict, trace};
use burstcheck_models::qos::{self, Port};
use burstcheck_spec::qos::{Guaranteed, QosScheme};
use burstcheck_spec::rules::Scheme;
use std::collections::BTreeMap;

/// A small port, with two guaranteed classes and best effort.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Instance {
    /// The QoS scheme.
    pub qos: QosScheme,
    /// The reservation scheme under it.
    pub scheme: Scheme,
    /// The port's wavelengths.
    pub wavelengths: u32,
    /// How many different offsets a setup may have, a tick apart.
    pub offsets: u64,
    /// The longest burst, in ticks.
    pub lengths: u64,
    /// The switch's time to configure, in ticks.
    pub t_oxc: u64,
    /// A rule to break on purpose.
    pub flaw: Option<Flaw>,
    /// When a guaranteed burst pre-empts best effort.
    #[serde(skip_serializing_if = "Guaranteed::is_default")]
    pub guaranteed: Guaranteed,
    /// The most states to store.
    #[serde(skip)]
    pub max_states: u64,
}

/// What the check of one instance found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// `Holds` only if the search finished.
    pub verdict: Verdict,
    /// Distinct sets of reservations.
    pub states: u64,
    /// Decisions judged.
    pub transitions: u64,
    /// A claim that fails, and a shortest run that shows it, a step to a line.
    pub violation: Option<(Claim, Vec<String>)>,
    /// How many decisions showed each situation that the claims are about.
    pub witnesses: BTreeMap<Witness, u64>,
}

impl Instance {
    /// Two wavelengths, two offsets and two lengths.
    pub fn new(qos: QosScheme, scheme: Scheme) -> Instance {
        Instance {
            qos,
            scheme,
            wavelengths: 2,
            offsets: 2,
            lengths: 2,
            t_oxc: 0,
            flaw: None,
            guaranteed: Guaranteed::Always,
            max_states: 5_000_000,
        }
    }

    /// Searches breadth first, on all cores, as far as the first violation.
    pub fn check(&self) -> Findings {
        let Instance {
            qos,
            scheme,
            wavelengths,
            offsets,
            lengths,
            t_oxc,
            flaw,
            guaranteed,
            max_states,
        } = *self;
        let port = Port::new(qos::Instance {
            qos,
            scheme,
            wavelengths,
            offsets,
            lengths,
            t_oxc,
            flaw,
            guaranteed,
        });
        let case = Case::Qos(Box::new(port));
        let mut check = Check { fail_fast: true, ..Check::default() };
        check.limits.max_states = Some(max_states);
        let claims: Vec<_> = Claim::ALL.iter().map(|claim| claim.name()).collect();
        let run = case.run(&check, &claims, &|_| {});
        let shortest = run.counterexamples().min_by_key(|(_, path)| path.actions.len());
        let violation = shortest.map(|(name, path)| {
            let account = case.replay(&case.trace(trace::Claim::violating(name), path));
            (name.parse().expect("a claim"), account.expect("a path of this model").events())
        });
        Findings {
            verdict: run.verdict(),
            states: run.states,
            transitions: run.transitions,
            violation,
            witnesses: Witness::ALL.iter().map(|&one| (one, run.sightings(one.name()))).collect(),
        }
    }
}
