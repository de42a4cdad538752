//! An exhaustive check of the per-hop QoS rules on small ports.
//!
//! Time is kept relative to now, so the search covers request sequences of any length. The counts
//! are not part of a state. Instead every request is tried with each guaranteed class in breach,
//! within its guard and clear of it, which covers every history of losses. Every answer that the
//! rules allow is followed, which covers every pick.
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

mod claims;
mod flaw;
mod model;
mod story;

pub use claims::{Claim, Witness};
pub use flaw::Flaw;

use crate::Verdict;
use burstcheck_spec::qos::QosScheme;
use burstcheck_spec::rules::Scheme;
use model::{Model, Move, State};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashSet};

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
    /// The most states to store.
    #[serde(skip)]
    pub max_states: u64,
}

/// What the check of one instance found.
///
/// ```
/// use burstcheck_checker::qos::{Claim, Findings, Flaw, Instance, Witness};
/// use burstcheck_spec::{qos::QosScheme, rules::Scheme};
///
/// let mut instance = Instance::new(QosScheme::Erps, Scheme::Jet);
/// instance.wavelengths = 1;
/// let findings: Findings = instance.check();
/// assert!(findings.violation.is_none() && findings.witnesses[&Witness::Preempted] > 0);
/// instance.flaw = Some(Flaw::NoPriority);
/// assert_eq!(instance.check().violation.unwrap().0, Claim::HigherClassFirst);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        let (wavelengths, offsets, lengths, max_states) = (2, 2, 2, 5_000_000);
        Instance { qos, scheme, wavelengths, offsets, lengths, t_oxc: 0, flaw: None, max_states }
    }

    /// Searches breadth first, on all cores, as far as the first violation.
    pub fn check(&self) -> Findings {
        let model = Model::new(self);
        let mut nodes = vec![Node { state: model.empty(), from: None }];
        let mut seen: HashSet<State> = HashSet::from([model.empty()]);
        let (mut witnesses, mut transitions) = ([0; Witness::ALL.len()], 0);
        let (mut next, mut violation) = (0, None);
        while next < nodes.len() && violation.is_none() && nodes.len() as u64 <= self.max_states {
            let batch = next..nodes.len().min(next + 256);
            let expanded: Vec<_> =
                nodes[batch.clone()].par_iter().map(|node| model.expand(&node.state)).collect();
            next = batch.end;
            for (parent, expansion) in batch.zip(expanded) {
                transitions += expansion.decisions;
                witnesses.iter_mut().zip(expansion.witnesses).for_each(|(sum, n)| *sum += n);
                if let Some((claim, last)) = expansion.violation {
                    violation = Some((claim, story::tell(&model, &path(&nodes, parent, last))));
                    break;
                }
                let new = expansion.successors.into_iter().filter(|(s, _)| seen.insert(s.clone()));
                nodes.extend(new.map(|(state, step)| Node { state, from: Some((parent, step)) }));
            }
        }
        let verdict = match violation {
            Some(_) => Verdict::Violated,
            None if next < nodes.len() => Verdict::Incomplete,
            None => Verdict::Holds,
        };
        let witnesses = Witness::ALL.iter().copied().zip(witnesses).collect();
        Findings { verdict, states: nodes.len() as u64, transitions, violation, witnesses }
    }
}

struct Node {
    state: State,
    from: Option<(usize, Move)>,
}

/// The moves that lead to a node, and then `last`, each with the state that it starts from.
fn path(nodes: &[Node], index: usize, last: Move) -> Vec<(&State, Move)> {
    let steps = std::iter::successors(Some((index, last)), |&(index, _)| nodes[index].from);
    let mut path: Vec<_> = steps.map(|(index, step)| (&nodes[index].state, step)).collect();
    path.reverse();
    path
}
