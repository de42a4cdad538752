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
    /// The properties that a finished search looked for, and found no run against.
    pub(crate) cleared: Vec<P>,
    /// The witnesses that are counted, each with how many steps showed it.
    pub(crate) sightings: Vec<(&'static str, u64)>,
}

/// A [`Run`] whose properties and witnesses go by their names.
pub type NamedRun = Run<&'static str, &'static str>;

impl NamedRun {
    /// How many steps showed a witness that is counted.
    #[doc(hidden)]
    pub fn sightings(&self, witness: &str) -> u64 {
        self.sightings.iter().find(|(name, _)| *name == witness).map_or(0, |(_, count)| *count)
    }
}

impl<P: Copy + PartialEq, W> Run<P, W> {
    /// The verdict on all the properties that were asked for.
    pub fn verdict(&self) -> Verdict {
        let verdicts = self.properties.iter().map(|&(property, _)| self.verdict_on(property));
        verdicts.max().unwrap_or(Verdict::Incomplete)
    }

    /// The verdict on one property. One that was not asked for is incomplete.
    pub fn verdict_on(&self, property: P) -> Verdict {
        match self.properties.iter().find(|(asked, _)| *asked == property) {
            Some((_, Some(_))) => Verdict::Violated,
            Some((_, None)) if self.incomplete.is_none() && self.cleared.contains(&property) => {
                Verdict::Holds
            }
            _ => Verdict::Incomplete,
        }
    }

    /// The violated properties and their counterexamples.
    pub fn counterexamples(&self) -> impl Iterator<Item = (P, &Path)> {
        self.properties.iter().filter_map(|(property, path)| Some((*property, path.as_ref()?)))
    }
}
