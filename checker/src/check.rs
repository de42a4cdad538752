//! Checks the properties of one protocol or mechanism on one instance.

use crate::search::{
    Finding, Limits, Liveness, Outcome, Path, Progress, Search, Stop, second_opinion,
};
use crate::timed::Timed;
use burstcheck_models::mechanisms::{Guarantee, Mesh};
use burstcheck_models::{Network, Property, Witness, World};
use burstcheck_spec::{Role, named_enum};
use stateright::Model;
use std::hash::Hash;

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

named_enum! {
    /// Whose search is used.
    #[non_exhaustive]
    #[derive(Default)]
    pub enum Searcher: "checker" {
        /// Ours.
        #[default]
        Native = "native",
        /// stateright's as well. It must agree with ours on the counts, the safety properties and
        /// the witnesses. Liveness and traces still come from ours, since its own are unsound and
        /// not shortest.
        Stateright = "stateright",
    }
}

/// How to check. The default checks everything, on all cores.
///
/// ```
/// use burstcheck_checker::{Check, Run, Searcher, Verdict};
/// use burstcheck_models::{Bounds, Network, Property};
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::published())?;
/// let mut check = Check::default();
/// check.properties = vec![Property::NoCollision, Property::NoCutWithoutCause];
/// check.searcher = Searcher::Stateright;
/// let run: Run = check.run(&Network::new(protocol, &Bounds::default())?, &|_| {});
/// assert_eq!(run.verdict_on(Property::NoCollision), Verdict::Holds);
/// assert_eq!(run.verdict_on(Property::NoCutWithoutCause), Verdict::Violated);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The properties to decide.
    pub properties: Vec<Property>,
    /// Whose search to use.
    pub searcher: Searcher,
    /// 0 means one for each core.
    pub threads: usize,
    /// When to give up.
    pub limits: Limits,
    /// Stops at the first safety violation, leaving other properties incomplete.
    pub fail_fast: bool,
}

/// The result of a [`Check`].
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
}

/// A [`Run`] whose properties and witnesses go by their names.
pub type NamedRun = Run<&'static str, &'static str>;

impl Default for Check {
    fn default() -> Check {
        let properties = Property::ALL.to_vec();
        Check {
            properties,
            searcher: Searcher::Native,
            threads: 0,
            limits: Limits::default(),
            fail_fast: false,
        }
    }
}

impl Check {
    /// Searches every state of `network`, calling `progress` now and then.
    pub fn run(&self, network: &Network, progress: &(dyn Fn(Progress) + Sync)) -> Run {
        // A fresh copy, so that only this search counts toward the rows fired.
        let network = network.clone();
        let outcome = self.search(&network, progress);
        let incomplete = self.doubt(&network, &outcome);
        let shortest = |name: &str| outcome.shortest(name).cloned();
        let asked = Property::ALL.iter().filter(|property| self.properties.contains(property));
        Run {
            states: outcome.states,
            transitions: outcome.transitions,
            incomplete,
            properties: asked.map(|&property| (property, shortest(property.name()))).collect(),
            witnesses: network
                .witnesses()
                .iter()
                .map(|&witness| (witness, shortest(witness.name())))
                .collect(),
            unfired_rows: network
                .unfired_rows()
                .map(|(role, row)| (role, row.id.clone()))
                .collect(),
        }
    }

    /// Searches every state of `mesh`. It decides `properties`, in place of the check's own.
    #[doc(hidden)]
    pub fn run_mechanism(
        &self,
        mesh: &Mesh,
        properties: &[&str],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> NamedRun {
        let is_unwanted =
            |name: &str| name.parse::<Guarantee>().is_ok() && !properties.contains(&name);
        let search =
            self.search_of(mesh, progress).retain(|candidate| !is_unwanted(candidate.name));
        let outcome = search.run_packed();
        let found = |name| (name, outcome.shortest(name).cloned());
        let guarantees = mesh.instance().guarantees().into_iter().map(Guarantee::name);
        Run {
            states: outcome.states,
            transitions: outcome.transitions,
            incomplete: self.doubt(mesh, &outcome),
            properties: guarantees.filter(|name| !is_unwanted(name)).map(found).collect(),
            witnesses: mesh.instance().sights().iter().map(|sight| found(sight.name())).collect(),
            unfired_rows: Vec::new(),
        }
    }

    fn search_of<'a, M: Timed>(
        &self,
        model: &'a M,
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Search<'a, M> {
        Search::new(model)
            .threads(self.threads)
            .limits(self.limits.clone())
            .fail_fast(self.fail_fast)
            .progress(progress)
    }

    /// Why nothing can be said to hold after this search, if that is so.
    fn doubt(&self, model: &impl Timed, outcome: &Outcome) -> Option<String> {
        let cut_short = outcome.stop.map(|stop| stop.to_string());
        cut_short.or(model.overflowed().map(str::to_owned)).or_else(|| match self.searcher {
            Searcher::Native => None,
            Searcher::Stateright => self.confirm(model, outcome).err(),
        })
    }

    fn search(&self, network: &Network, progress: &(dyn Fn(Progress) + Sync)) -> Outcome {
        let fairness = |world: &World, action: &_| network.fairness(world, action);
        let search = self
            .search_of(network, progress)
            .retain(|candidate| {
                candidate
                    .name
                    .parse()
                    .ok()
                    .is_none_or(|property| self.properties.contains(&property))
            })
            .fairness(&fairness);
        with_liveness(search, network, &self.properties, |world| Some(world)).run_packed()
    }

    /// Fails, with the reason, unless stateright finds what we found.
    fn confirm(&self, model: &impl Timed, ours: &Outcome) -> Result<(), String> {
        let theirs = second_opinion(model.clone(), self.threads, &self.limits)
            .map_err(|stop: Stop| format!("{stop} under stateright"))?;
        if (theirs.states, theirs.transitions) != (ours.states, ours.transitions) {
            return Err(format!(
                "stateright disagrees: it counts {} states and {} transitions",
                theirs.states, theirs.transitions
            ));
        }
        let differs = |name: &&str| {
            ours.finding(name).is_some_and(|finding| {
                (*finding != Finding::Absent) != theirs.discoveries.contains(name)
            })
        };
        match model.properties().iter().map(|property| property.name).find(differs) {
            Some(name) => Err(format!("stateright disagrees on {name}")),
            None => Ok(()),
        }
    }
}

/// Adds those of `properties` that are liveness. `world` finds the world in a state, unless
/// nothing is owed there.
pub(crate) fn with_liveness<'a, M>(
    mut search: Search<'a, M>,
    network: &Network,
    properties: &[Property],
    world: impl Fn(&M::State) -> Option<&World> + Copy + Sync + 'a,
) -> Search<'a, M>
where
    M: Model<State: Clone + Eq + Hash + Send + Sync> + Sync,
{
    for owed in
        network.obligations().into_iter().filter(|owed| properties.contains(&owed.property()))
    {
        let pending =
            move |state: &M::State| world(state).is_some_and(|world| owed.is_pending(world));
        search = search.liveness(Liveness::resolves(owed.property().name(), pending));
    }
    if properties.contains(&Property::TimeAdvances) {
        search = search.liveness(Liveness::progress(Property::TimeAdvances.name(), Network::TIME));
    }
    search
}

impl Run {
    /// The same run, with names for its properties and witnesses.
    #[doc(hidden)]
    pub fn by_name(self) -> NamedRun {
        let Run { states, transitions, incomplete, properties, witnesses, unfired_rows } = self;
        let properties = properties.into_iter().map(|(one, path)| (one.name(), path)).collect();
        let witnesses = witnesses.into_iter().map(|(one, path)| (one.name(), path)).collect();
        Run { states, transitions, incomplete, properties, witnesses, unfired_rows }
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
            Some((_, None)) if self.incomplete.is_none() => Verdict::Holds,
            _ => Verdict::Incomplete,
        }
    }

    /// The violated properties and their counterexamples.
    pub fn counterexamples(&self) -> impl Iterator<Item = (P, &Path)> {
        self.properties.iter().filter_map(|(property, path)| Some((*property, path.as_ref()?)))
    }
}
