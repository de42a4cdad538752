//! What a check found.

use burstcheck_models::{Property, Witness};
use burstcheck_search::Path;
use burstcheck_spec::{Role, named_enum};

named_enum! {
    /// What a check established. They are ordered so that the greatest sums up several.
    pub enum Verdict: "verdict" {
        /// Every run within the bounds was examined, and none violates it.
        Holds = "holds",
        /// The search ended early, and found no violation.
        Incomplete = "incomplete",
        /// There is a counterexample.
        Violated = "violated",
    }
}

/// The result of a [`Check`](crate::Check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run<P = Property, W = Witness> {
    /// Distinct states found.
    pub states: u64,
    /// Steps between them.
    pub transitions: u64,
    /// Why nothing can be said to hold, if that is so.
    pub incomplete: Option<String>,
    /// Each property asked for, with its counterexample if it has one.
    pub properties: Vec<(P, Option<Path>)>,
    /// Each witness, with a shortest path to it if it was reached.
    pub witnesses: Vec<(W, Option<Path>)>,
    /// The machine and id of each row that never fired.
    pub unfired_rows: Vec<(Role, String)>,
    /// Whether the counts are those of a reduced search, which stores a state for each instant.
    pub is_reduced: bool,
    /// The properties and witnesses whose paths may not be shortest, since a limit was reached.
    pub unshortened: Vec<&'static str>,
    /// Each `reachable` property asked for, with a shortest path to it if it was reached.
    pub(crate) reachable: Vec<(P, Option<Path>)>,
    /// Whether it is incomplete only because some step did not fit in a state.
    pub(crate) overflowed: bool,
    /// The properties whose premise never occurred.
    pub(crate) vacuous: Vec<&'static str>,
    /// The same run, with the properties that are not a `P` too.
    pub(crate) named: Option<Box<NamedRun>>,
    /// The properties that a finished search looked for, and found no path to.
    pub(crate) cleared: Vec<P>,
    /// The witnesses that are counted, each with how many steps showed it.
    pub(crate) sightings: Vec<(&'static str, u64)>,
}

/// A [`Run`] whose properties and witnesses go by their names.
pub type NamedRun = Run<&'static str, &'static str>;

impl Run {
    /// The same run with its properties by name, which includes a protocol file's own.
    pub fn by_name(&self) -> &Run<&'static str, &'static str> {
        self.named.as_ref().expect("a check keeps it")
    }
}

impl NamedRun {
    /// How many steps showed a witness that is counted.
    #[doc(hidden)]
    pub fn sightings(&self, witness: &str) -> u64 {
        self.sightings.iter().find(|(name, _)| *name == witness).map_or(0, |(_, count)| *count)
    }
}

impl<P: Copy + PartialEq, W> Run<P, W> {
    /// The verdict on all the properties that were asked for, a protocol file's own included.
    pub fn verdict(&self) -> Verdict {
        let asked = self.properties.iter().chain(&self.reachable);
        let verdicts = asked.map(|&(property, _)| self.verdict_on(property));
        let named = self.named.iter().map(|named| named.verdict());
        verdicts.chain(named).max().unwrap_or(Verdict::Incomplete)
    }

    /// The same without the `reachable` properties, which another instance may yet reach.
    #[doc(hidden)]
    pub fn verdict_in_a_suite(&self) -> Verdict {
        let verdicts = self.properties.iter().map(|&(property, _)| self.verdict_on(property));
        verdicts.max().unwrap_or(if self.incomplete.is_none() {
            Verdict::Holds
        } else {
            Verdict::Incomplete
        })
    }

    /// The verdict on one property. One that was not asked for is incomplete.
    pub fn verdict_on(&self, property: P) -> Verdict {
        let was_found = |list: &[(P, Option<Path>)]| {
            list.iter().find(|(asked, _)| *asked == property).map(|(_, path)| path.is_some())
        };
        let is_ruled_out = self.incomplete.is_none() && self.cleared.contains(&property);
        match (was_found(&self.properties), was_found(&self.reachable)) {
            (Some(true), _) => Verdict::Violated,
            (Some(false), _) if is_ruled_out => Verdict::Holds,
            (_, Some(true)) => Verdict::Holds,
            (_, Some(false)) if is_ruled_out => Verdict::Violated,
            _ => Verdict::Incomplete,
        }
    }

    /// The names of a protocol file's own properties whose premise never occurred.
    pub fn vacuous(&self) -> &[&'static str] {
        &self.vacuous
    }

    /// The violated properties and their counterexamples.
    pub fn counterexamples(&self) -> impl Iterator<Item = (P, &Path)> {
        self.properties.iter().filter_map(|(property, path)| Some((*property, path.as_ref()?)))
    }
}
