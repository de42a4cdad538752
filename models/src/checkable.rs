//! What the checker needs of a model, be it of a protocol, a mechanism or a port with classes.

use crate::goal::Goal;
use crate::story::{Choice, Stage, Story, Timescale};
use burstcheck_search::Reduction;
use burstcheck_spec::Role;
use burstcheck_spec::property::Waiver;
use serde::Serialize;
use stateright::Model;
use std::fmt::{Debug, Display};
use std::hash::Hash;

/// A model that can be searched, and whose runs can be told. A clone has computed no step yet.
pub trait Checkable:
    Model<State: Clone + Eq + Hash + Send + Sync, Action: Clone + PartialEq + Debug + Send + Sync>
    + Clone
    + Send
    + Sync
    + 'static
{
    /// A state in words. It serialises with the same fields in every state.
    type Snapshot: Serialize + Display;

    /// What reports and pictures call it.
    fn about(&self) -> About;
    /// Its properties, then its witnesses.
    fn goals(&self) -> &[Goal<Self>];
    /// The class under which an action is weakly fair.
    fn fairness(&self, _: &Self::State, _: &Self::Action) -> Option<u8> {
        None
    }
    /// A way to decide these properties, and the witnesses, with fewer states.
    fn reduction(&self, _: &[&str]) -> Option<Box<dyn Reduction<Self::State> + '_>> {
        None
    }
    /// Why a step computed so far did not fit in a state, if one did not.
    fn overflow(&self) -> Option<&'static str> {
        None
    }
    /// Hears of each action that a search takes, once.
    fn count(&self, _: &Self::Action) {}
    /// What the steps so far have put to the test.
    fn coverage(&self) -> Coverage {
        Coverage::default()
    }

    /// Takes an action, and adds what happens to the story.
    fn tell(story: &mut Story<'_, Self>, action: Self::Action);
    /// An action that is on offer, by name. No two on offer have the same.
    fn choice(story: &Story<'_, Self>, action: &Self::Action) -> Choice;
    /// A choice in a phrase.
    fn words(choice: &Choice) -> String {
        choice.to_string()
    }
    /// The story's current state.
    fn snapshot(story: &Story<'_, Self>) -> Self::Snapshot;
    /// The names of the nodes to show, from the sources to the destinations.
    fn nodes(story: &Story<'_, Self>) -> Vec<String>;
}

/// How a model is presented.
#[derive(Clone, Debug)]
pub struct About {
    /// "protocol", "mechanism" or "port".
    pub kind: &'static str,
    /// The name of the protocol, mechanism or scheme.
    pub name: String,
    /// The same, with any departures from its rules.
    pub title: String,
    /// Its bounds, in a line.
    pub instance: String,
    /// The scheme, delays and lengths in force, in a line.
    pub settings: String,
    /// The keys that a report in JSON has for this kind of model.
    pub details: serde_json::Value,
    /// The properties that it does not set out to have.
    pub waivers: Vec<Waiver>,
    /// What its ticks are, and how many a link takes.
    pub timescale: Timescale,
    /// The heading of the column of [`Entry::row`](crate::Entry::row).
    pub row_title: &'static str,
    /// What its pictures show.
    pub stage: Stage,
}

/// What a search put to the test, besides the witnesses among its goals.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The machine and id of each row that never fired.
    pub unfired_rows: Vec<(Role, String)>,
    /// The properties whose premise never occurred.
    pub vacuous: Vec<&'static str>,
    /// The steps judged, if one action stands for several.
    pub transitions: Option<u64>,
    /// The witnesses that are counted, each with how many steps showed it.
    pub sightings: Vec<(&'static str, u64)>,
}
