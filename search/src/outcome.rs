//! What a search reports.

use crate::limits::Stop;

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Distinct states found.
    pub states: u64,
    /// Those not yet expanded.
    pub waiting: u64,
}

impl Progress {
    /// That of another kind of search.
    #[doc(hidden)]
    pub fn new(states: u64, waiting: u64) -> Progress {
        Progress { states, waiting }
    }
}

/// What a search established.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Distinct states within the model's boundary.
    pub states: u64,
    /// Steps between them.
    pub transitions: u64,
    /// Why the search ended early, if it did.
    pub stop: Option<Stop>,
    /// The model's properties in order, then the added conditions, then the added liveness.
    pub findings: Vec<(&'static str, Finding)>,
}

/// The result of looking for a counterexample or, for a `sometimes` property, an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// There is one.
    Found(Path),
    /// The whole state space has none.
    Absent,
    /// The search ended before it could tell.
    Unknown,
}

/// A run of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// Its first state, by position in [`stateright::Model::init_states`].
    pub init: usize,
    /// Each step, by position in [`stateright::Model::actions`].
    pub actions: Vec<usize>,
    /// For a lasso, the step at which the cycle begins. A liveness counterexample with no cycle ends
    /// in a state that has no successor.
    pub cycle_start: Option<usize>,
}

impl Path {
    /// A run from the first initial state, with no cycle.
    #[doc(hidden)]
    pub fn from_start(actions: Vec<usize>) -> Path {
        Path { init: 0, actions, cycle_start: None }
    }
}

impl Outcome {
    pub(crate) fn empty(stop: Option<Stop>) -> Outcome {
        Outcome { states: 0, transitions: 0, stop, findings: Vec::new() }
    }

    /// The finding for the first property of this name.
    pub fn finding(&self, name: &str) -> Option<&Finding> {
        self.named(name).next()
    }

    /// The shortest path found for any property of this name.
    pub fn shortest(&self, name: &str) -> Option<&Path> {
        let paths = self.named(name).filter_map(|finding| match finding {
            Finding::Found(path) => Some(path),
            Finding::Absent | Finding::Unknown => None,
        });
        paths.min_by_key(|path| path.actions.len())
    }

    /// Whether the search looked for this name, and found every property that has it absent.
    pub fn rules_out(&self, name: &str) -> bool {
        self.finding(name).is_some() && self.named(name).all(|finding| *finding == Finding::Absent)
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Finding> {
        let named = self.findings.iter().filter(move |(property, _)| *property == name);
        named.map(|(_, finding)| finding)
    }
}
