//! What the search, the pictures and the Explorer need of a model, be it a protocol's or a
//! mechanism's.

use crate::diagram::{Scene, sequence};
use crate::search::Pack;
use burstcheck_models::mechanisms::{self, Mesh};
use burstcheck_models::{Network, Story, World};
use stateright::Model;
use std::fmt::Debug;
use std::hash::Hash;

pub(crate) trait Timed:
    Model<State: Copy + Eq + Hash + Send + Sync, Action: Copy + PartialEq + Debug + Send + Sync>
    + Clone
    + Send
    + Sync
    + 'static
{
    /// Why a step computed so far did not fit in a state, if one did not.
    fn overflowed(&self) -> Option<&'static str>;
    /// Its bounds, in a line.
    fn instance_name(&self) -> String;
    /// The run that takes these actions.
    fn tell(&self, taken: &[Self::Action]) -> impl Told<Action = Self::Action>;
}

/// A run so far.
pub(crate) trait Told {
    type Action;

    fn scene(&self) -> Scene<'_>;
    /// The current state, in a few lines.
    fn state_in_words(&self) -> String;
    /// Each action on offer, in words.
    fn offers(&self) -> Vec<(Self::Action, String)>;

    fn draw(&self, captions: &[String], cycle_from: Option<(usize, u64)>) -> String {
        sequence(self.scene(), captions, cycle_from)
    }
}

/// The two stories have the same methods, and no trait in common.
macro_rules! timed {
    ($model:ty, $story:ty, $state:ty, $instance:ident, $scene:ident) => {
        impl Timed for $model {
            fn overflowed(&self) -> Option<&'static str> {
                self.overflow()
            }

            fn instance_name(&self) -> String {
                self.$instance().to_string()
            }

            fn tell(&self, taken: &[Self::Action]) -> impl Told<Action = Self::Action> {
                let mut story = <$story>::new(self);
                taken.iter().for_each(|&action| story.take(action));
                story
            }
        }

        impl Told for $story {
            type Action = <$model as Model>::Action;

            fn scene(&self) -> Scene<'_> {
                $scene(self)
            }

            fn state_in_words(&self) -> String {
                self.snapshot().to_string()
            }

            fn offers(&self) -> Vec<(Self::Action, String)> {
                self.choices()
                    .into_iter()
                    .map(|(action, step)| (action, step.to_string()))
                    .collect()
            }
        }

        impl Pack for $state {
            #[inline]
            fn pack(&self, out: &mut Vec<u8>) {
                <$state>::pack(self, out);
            }

            #[inline]
            fn unpack(bytes: &[u8]) -> Self {
                <$state>::unpack(bytes)
            }
        }
    };
}

timed!(Network, Story<'_>, World, bounds, protocol_scene);
timed!(Mesh, mechanisms::Story<'_>, mechanisms::State, instance, mechanism_scene);

fn protocol_scene<'a>(story: &'a Story<'_>) -> Scene<'a> {
    Scene {
        entries: story.entries(),
        nodes: story.nodes(),
        now: story.now(),
        t_link: story.network().bounds().t_link,
        legend: "Arrows are messages and bands are light. Timers run left of a lifeline: a dot expires, a dash restarts, a cross stops.",
    }
}

fn mechanism_scene<'a>(story: &'a mechanisms::Story<'_>) -> Scene<'a> {
    Scene {
        entries: story.entries(),
        nodes: story.nodes(),
        now: story.now(),
        t_link: story.mesh().instance().bounds.t_link,
        legend: "Arrows are messages, bands are light, and red is light dropped. Reservations run left of a lifeline: a dot runs out, a cross is freed.",
    }
}
