//! Every property and witness of a network, as goals.

use super::{Network, Plan};
use crate::goal::{Condition, Goal, Reads, Test};
use crate::{Property, Witness, World};
use burstcheck_spec::property::Form;
use stateright::Expectation;

impl Plan {
    /// The goals of a network of this plan to which no property was added.
    pub fn goals(&self) -> Vec<Goal<Network>> {
        goals(self, &[])
    }
}

/// The built-in properties, the file's, those that were `added`, and the witnesses.
pub(super) fn goals(plan: &Plan, added: &[stateright::Property<Network>]) -> Vec<Goal<Network>> {
    let built_in = Property::ALL.iter().map(|property| property.goal(plan.bounds.slots() as u8));
    let own = (0..plan.watch.watchers.len()).map(|position| own(plan, position));
    let witnesses = plan.witnesses.iter().map(Witness::goal);
    built_in.chain(own).chain(added.iter().map(from_stateright)).chain(witnesses).collect()
}

fn own(plan: &Plan, position: usize) -> Goal<Network> {
    let watcher = &plan.watch.watchers[position];
    let (name, mark) = (watcher.name, watcher.mark);
    let is_marked = move |_: &Network, world: &World| world.totals.broken.contains(mark);
    match plan.protocol.properties()[position].form {
        Form::Reachable(_) => Goal::new(name, Test::Reachable(Box::new(is_marked)), move |_, _| {
            format!("the condition of {name} is met")
        })
        .reading(Reads::Marks),
        Form::LeadsTo(_) if watcher.within.is_none() => {
            let is_owed = |cell: usize| -> Condition<Network> {
                Box::new(move |_, world| world.cells[cell] != 0)
            };
            let pending = watcher.cells.clone().map(is_owed).collect();
            Goal::new(
                name,
                Test::Resolves { pending, is_broken: Some(Box::new(is_marked)) },
                move |story, owed| {
                    let watcher = &story.network().plan().watch.watchers[position];
                    let at = watcher.place_of(watcher.cells.start + owed);
                    let cast = story.cast();
                    let whom = cast.whom(cast.named_by(position, at), story.burst(at.slot));
                    format!("`eventually` never comes true{whom}")
                },
            )
        }
        Form::Always(_) | Form::LeadsTo(_) => Goal::of_steps(name, is_marked),
    }
}

fn from_stateright(property: &stateright::Property<Network>) -> Goal<Network> {
    let (name, holds) = (property.name, property.condition);
    let (test, words) = match property.expectation {
        Expectation::Sometimes => (Test::Reachable(Box::new(holds)), "met"),
        _ => (Test::Never(Box::new(move |network, world| !holds(network, world))), "false"),
    };
    Goal::new(name, test, move |_, _| format!("the condition of {name} is {words}"))
}
