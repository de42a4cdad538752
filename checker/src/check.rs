//! Checks the properties of one model on one instance.

use crate::run::{NamedRun, Run};
use burstcheck_models::{Checkable, Goal, Network, Pack, Property, Test};
use burstcheck_search::{
    Finding, Limits, Liveness, Outcome, Progress, Search, Stop, second_opinion,
};
use burstcheck_spec::named_enum;
use stateright::Model;
use std::hash::Hash;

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
    /// The built-in properties to decide, unless the protocol waives them. Its own are decided too.
    pub properties: Vec<Property>,
    /// If given, exactly the properties of these names are decided instead.
    pub names: Option<Vec<String>>,
    /// Whose search to use.
    pub searcher: Searcher,
    /// 0 means one for each core.
    pub threads: usize,
    /// When to give up.
    pub limits: Limits,
    /// Stops at the first safety violation, leaving other properties incomplete.
    pub fail_fast: bool,
    /// Whether a protocol's search may skip states that cannot change a verdict. It is on by default.
    pub reduce: bool,
    /// Whether the paths to witnesses must be shortest. They are by default, which takes a second
    /// search, with no reduction, as far as the deepest of them.
    pub shortest_witnesses: bool,
    /// The properties and witnesses whose paths need not be shortest, since nobody will read them.
    #[doc(hidden)]
    pub any_path: Vec<&'static str>,
}

impl Default for Check {
    fn default() -> Check {
        let properties = Property::ALL.to_vec();
        Check {
            properties,
            names: None,
            searcher: Searcher::Native,
            threads: 0,
            limits: Limits::default(),
            fail_fast: false,
            reduce: true,
            shortest_witnesses: true,
            any_path: Vec::new(),
        }
    }
}

impl Check {
    /// Searches every state of `network`, calling `progress` now and then.
    pub fn run(&self, network: &Network, progress: &(dyn Fn(Progress) + Sync)) -> Run {
        let run = self.run_named(network, &self.names_for(network), progress);
        let built_in = |name: &str| name.parse::<Property>().ok();
        Run {
            named: Some(Box::new(run.clone())),
            reachable: Vec::new(),
            vacuous: run.vacuous,
            states: run.states,
            transitions: run.transitions,
            incomplete: run.incomplete,
            overflowed: run.overflowed,
            properties: (run.properties.into_iter())
                .filter_map(|(name, path)| Some((built_in(name)?, path)))
                .collect(),
            witnesses: (network.witnesses().iter().copied())
                .zip(run.witnesses.into_iter().map(|(_, path)| path))
                .collect(),
            unfired_rows: run.unfired_rows,
            cleared: run.cleared.into_iter().filter_map(built_in).collect(),
            sightings: run.sightings,
            is_reduced: run.is_reduced,
            unshortened: run.unshortened,
        }
    }

    pub(crate) fn names_for(&self, network: &Network) -> Vec<&'static str> {
        let is_waived =
            |name: &str| network.protocol().waivers().iter().any(|waiver| waiver.name == name);
        let is_asked = |name: &&str| match (&self.names, name.parse()) {
            (Some(names), _) => names.iter().any(|asked| asked == name),
            (None, Ok(property)) => self.properties.contains(&property) && !is_waived(name),
            (None, Err(_)) => true,
        };
        let properties = network.goals().iter().filter(|goal| goal.kind().is_some());
        properties.map(|goal| goal.name).filter(is_asked).collect()
    }

    /// Searches every state of any model. It decides `properties`, in place of the check's own.
    #[doc(hidden)]
    pub fn run_named<M: Checkable<State: Pack>>(
        &self,
        model: &M,
        properties: &[&str],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> NamedRun {
        // Each search has a fresh copy, so that only it counts toward the coverage.
        let reduced = self.run_reduced(&model.clone(), properties, progress);
        reduced.unwrap_or_else(|| {
            let model = &model.clone();
            let count = |action: &M::Action| model.count(action);
            let outcome = self.search(model, properties, progress).observe(&count).run_packed();
            self.conclude(model, properties, &outcome)
        })
    }

    /// `None` if only the whole search can decide.
    fn run_reduced<M: Checkable<State: Pack>>(
        &self,
        model: &M,
        properties: &[&str],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Option<NamedRun> {
        let is_allowed = self.reduce && self.searcher == Searcher::Native;
        let reduction = model.reduction(properties).filter(|_| is_allowed)?;
        let mut outcome =
            self.search(model, properties, progress).reduced(&*reduction).run_packed();
        if outcome.stop == Some(Stop::Unreducible) {
            return None;
        }
        let unshortened = self.shorten(&model.clone(), &mut outcome, progress);
        Some(Run { is_reduced: true, unshortened, ..self.conclude(model, properties, &outcome) })
    }

    /// Replaces a reduced search's paths with those that the whole search finds first. Returns the
    /// goals for which that search met a limit too soon.
    fn shorten<M: Checkable<State: Pack>>(
        &self,
        model: &M,
        outcome: &mut Outcome,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Vec<&'static str> {
        let must_be_shortest = |goal: &&Goal<M>| {
            outcome.shortest(goal.name).is_some()
                && (self.shortest_witnesses || goal.kind().is_some())
                && !self.any_path.contains(&goal.name)
        };
        let goals: Vec<_> = model.goals().iter().filter(must_be_shortest).collect();
        if goals.is_empty() {
            return Vec::new();
        }
        let search = goals.iter().fold(self.blank_search(model, progress), |search, goal| {
            pursue(search, model, goal, |state| state, |_| true)
        });
        let whole = search.until_found().run_packed();
        for (name, finding) in &mut outcome.findings {
            if let (Finding::Found(path), Some(shortest)) = (finding, whole.shortest(name)) {
                path.clone_from(shortest);
            }
        }
        goals.iter().map(|goal| goal.name).filter(|name| whole.shortest(name).is_none()).collect()
    }

    fn blank_search<'a, M: Checkable>(
        &self,
        model: &'a M,
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Search<'a, M> {
        let search = Search::new(model).retain(|_| false).fairness_of(M::fairness);
        search.threads(self.threads).limits(self.limits.clone()).progress(progress)
    }

    /// A search for these properties, and for every witness.
    fn search<'a, M: Checkable>(
        &self,
        model: &'a M,
        properties: &[&str],
        progress: &'a (dyn Fn(Progress) + Sync),
    ) -> Search<'a, M> {
        let is_sought = |goal: &&Goal<M>| goal.kind().is_none() || properties.contains(&goal.name);
        let blank = self.blank_search(model, progress).fail_fast(self.fail_fast);
        let goals = model.goals().iter().filter(is_sought);
        goals.fold(blank, |search, goal| pursue(search, model, goal, |state| state, |_| true))
    }

    fn conclude<M: Checkable>(
        &self,
        model: &M,
        properties: &[&str],
        outcome: &Outcome,
    ) -> NamedRun {
        let (witnesses, mut asked): (Vec<_>, Vec<_>) =
            model.goals().iter().partition(|goal| goal.kind().is_none());
        asked.retain(|goal| properties.contains(&goal.name));
        let coverage = model.coverage();
        let found = |goal: &&Goal<M>| (goal.name, outcome.shortest(goal.name).cloned());
        Run {
            states: outcome.states,
            transitions: coverage.transitions.unwrap_or(outcome.transitions),
            incomplete: self.doubt(model, outcome),
            overflowed: outcome.stop.is_none() && model.overflow().is_some(),
            properties: asked.iter().filter(|goal| !goal.is_wanted()).map(found).collect(),
            reachable: asked.iter().filter(|goal| goal.is_wanted()).map(found).collect(),
            vacuous: coverage
                .vacuous
                .into_iter()
                .filter(|name| properties.contains(name))
                .collect(),
            named: None,
            witnesses: witnesses.iter().map(found).collect(),
            unfired_rows: coverage.unfired_rows,
            cleared: asked
                .iter()
                .map(|goal| goal.name)
                .filter(|name| outcome.rules_out(name))
                .collect(),
            sightings: coverage.sightings,
            is_reduced: false,
            unshortened: Vec::new(),
        }
    }

    /// Why nothing can be said to hold after this search, if that is so.
    fn doubt(&self, model: &impl Checkable, outcome: &Outcome) -> Option<String> {
        let cut_short = outcome.stop.map(|stop| stop.to_string());
        cut_short.or(model.overflow().map(str::to_owned)).or_else(|| match self.searcher {
            Searcher::Native => None,
            Searcher::Stateright => self.confirm(model, outcome).err(),
        })
    }

    /// Fails, with the reason, unless stateright finds what we found.
    fn confirm(&self, model: &impl Checkable, ours: &Outcome) -> Result<(), String> {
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

/// Makes a search look for one of `model`'s goals. The search may be of another model, in whose
/// states `inner` finds `model`'s, and in which nothing is owed except where `may_owe`.
pub(crate) fn pursue<'a, M, Outer>(
    search: Search<'a, Outer>,
    model: &'a M,
    goal: &'a Goal<M>,
    inner: impl Fn(&Outer::State) -> &M::State + Copy + Sync + 'a,
    may_owe: impl Fn(&Outer::State) -> bool + Copy + Sync + 'a,
) -> Search<'a, Outer>
where
    M: Checkable,
    Outer: Model<State: Clone + Eq + Hash + Send + Sync> + Sync,
{
    match &goal.test {
        Test::Never(is_broken) => {
            search.always(goal.name, move |state| !is_broken(model, inner(state)))
        }
        Test::Witness(is_shown) | Test::Reachable(is_shown) => {
            search.sometimes(goal.name, move |state| is_shown(model, inner(state)))
        }
        Test::Progress(class) => search.liveness(Liveness::progress(goal.name, *class)),
        Test::Resolves { pending, is_broken } => {
            let search = is_broken.iter().fold(search, |search, is_broken| {
                search.always(goal.name, move |state| !is_broken(model, inner(state)))
            });
            pending.iter().fold(search, |search, is_owed| {
                let is_pending = move |state: &_| may_owe(state) && is_owed(model, inner(state));
                search.liveness(Liveness::resolves(goal.name, is_pending))
            })
        }
    }
}
