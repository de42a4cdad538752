//! Tests the states within a leap for the goals that have not been met yet.

use crate::goal::{Goal, Reads};
use crate::{Network, World};

pub(super) struct Lookout<'a> {
    network: &'a Network,
    /// Those that only a marked state can meet, and the rest.
    of_marks: Vec<&'a Goal<Network>>,
    of_states: Vec<&'a Goal<Network>>,
    found: Vec<&'static str>,
}

impl<'a> Lookout<'a> {
    pub(super) fn new(network: &'a Network, sought: &[&str]) -> Lookout<'a> {
        let goals = network.goals.iter().filter(|goal| sought.contains(&goal.name));
        let (of_marks, of_states) =
            goals.partition(|goal| !matches!(goal.reads, Reads::State | Reads::HoldsAndMonitors));
        Lookout { network, of_marks, of_states, found: Vec::new() }
    }

    pub(super) fn watches(&self, reads: Reads) -> bool {
        self.of_marks.iter().chain(&self.of_states).any(|goal| goal.reads == reads)
    }

    #[inline]
    pub(super) fn look_at(&mut self, world: &World) {
        let mut look = |goals: &mut Vec<&Goal<Network>>| {
            while let Some(met) = goals.iter().position(|goal| goal.is_met_in(self.network, world))
            {
                self.found.push(goals.remove(met).name);
            }
        };
        look(&mut self.of_states);
        if world.is_marked() {
            look(&mut self.of_marks);
        }
    }

    pub(super) fn take_found(&mut self) -> Vec<&'static str> {
        std::mem::take(&mut self.found)
    }
}
