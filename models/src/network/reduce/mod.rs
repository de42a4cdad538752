//! Searches a network a whole instant at a time. docs/reduction.md says why that is sound.
//!
//! Only the states in which an instant begins are stored, and of those only one for each way of
//! renaming the bursts and the destinations.

mod agenda;
mod course;
mod debts;
mod footprint;
mod instant;
mod lookout;
mod mirror;
mod offers;
mod retrace;
mod symmetry;
#[cfg(test)]
mod tests;

use super::Network;
use crate::goal::Test;
use crate::{Action, Bursts, World};
use burstcheck_search::{Leaper, Liveness, Path, Reduction, Unreducible};
use course::{Course, OLDEST_GONE, Tracking};
use instant::{Instant, Visitor};
use lookout::Lookout;

struct Reduced<'a> {
    network: &'a Network,
    tracking: Tracking,
}

impl Network {
    /// The reduction for a search of these properties, unless it could miss a violation of one.
    pub(super) fn reduced(&self, asked: &[&str]) -> Option<Box<dyn Reduction<World> + '_>> {
        // A property in Rust can read anything, even which slot a burst is in.
        if !self.added.is_empty() {
            return None;
        }
        let mut goals = self.goals.iter().filter(|goal| asked.contains(&goal.name));
        let tracking = match self.bounds().bursts {
            _ if !goals.any(|goal| matches!(goal.test, Test::Resolves { .. })) => Tracking::Nothing,
            Bursts::Count(_) => Tracking::EveryBurst,
            Bursts::Forever => Tracking::TheOldest,
        };
        Some(Box::new(Reduced { network: self, tracking }))
    }
}

impl Reduction<World> for Reduced<'_> {
    fn leaper(&self, sought: &[&'static str]) -> Box<dyn Leaper<World> + '_> {
        let lookout = Lookout::new(self.network, sought);
        let instant = Instant::new(self.network, &lookout);
        let mirrors = mirror::is_symmetric(self.network.plan(), &lookout);
        Box::new(Scout { reduced: self, instant, lookout, mirrors })
    }

    fn retrace(
        &self,
        stored: &[World],
        condition: Option<&'static str>,
    ) -> Result<Path, Unreducible> {
        retrace::retrace(self.network, self.tracking, stored, condition)
    }

    /// Asks whether some burst is owed something, since which one cannot be told. That no cycle
    /// takes zero time is checked within each leap.
    fn liveness(&self, name: &'static str) -> Liveness<'_, World> {
        let network = self.network;
        let pending =
            match network.goals.iter().find(|goal| goal.name == name).map(|goal| &goal.test) {
                Some(Test::Resolves { pending, .. }) => &pending[..],
                _ => &[],
            };
        let liveness = Liveness::resolves(name, move |world| {
            pending.iter().any(|is_owed| is_owed(network, world))
        });
        // What is owed for ever to one burst keeps that burst, so in the end the oldest stays.
        let mut watchers = network.plan().watch.watchers.iter();
        let is_of_no_burst =
            watchers.any(|watcher| watcher.name == name && watcher.per_slot.is_none());
        match self.tracking {
            // Bursts may come and go round such a cycle, and no class says that all of them end.
            Tracking::TheOldest if is_of_no_burst => liveness.fair_or_not(),
            _ => liveness.or_takes(OLDEST_GONE),
        }
    }
}

struct Scout<'a> {
    reduced: &'a Reduced<'a>,
    instant: Instant<'a>,
    lookout: Lookout<'a>,
    /// Whether the destinations may be renamed too.
    mirrors: bool,
}

impl Leaper<World> for Scout<'_> {
    fn leap(
        &mut self,
        from: &World,
        land: &mut dyn FnMut(&World, Option<u8>),
    ) -> Result<Vec<&'static str>, Unreducible> {
        let course = Course::start(from, self.reduced.tracking);
        let network = self.reduced.network;
        let mut visitor =
            Storer { network, lookout: &mut self.lookout, mirrors: self.mirrors, land };
        self.instant.cross(from, course, &mut visitor)?;
        Ok(self.lookout.take_found())
    }
}

/// Hands the search the end of each leap.
struct Storer<'a, 'b> {
    network: &'a Network,
    lookout: &'b mut Lookout<'a>,
    mirrors: bool,
    land: &'b mut dyn FnMut(&World, Option<u8>),
}

impl Visitor for Storer<'_, '_> {
    #[inline]
    fn pass(&mut self, world: &World, _: &[Action]) {
        self.lookout.look_at(world);
    }

    #[inline]
    fn land(&mut self, world: &mut World, course: &Course, _: &[Action]) {
        let plan = self.network.plan();
        if self.mirrors && mirror::is_reversed(plan, world) {
            mirror::mirror(plan, world);
        }
        symmetry::normalise(plan, world, course);
        (self.land)(world, course.class());
    }
}
