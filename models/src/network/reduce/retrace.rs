//! Turns a chain of stored states back into a run of the network, with no burst renamed.

use super::course::{Course, Tracking};
use super::instant::{Instant, Visitor};
use super::lookout::Lookout;
use super::mirror::{is_symmetric, mirror};
use super::symmetry::normalise;
use crate::{Action, Network, World};
use burstcheck_search::{Path, Unreducible};
use stateright::Model;

/// Keeps the first leap that ends in `target`, or that meets what the lookout seeks.
struct Finder<'a> {
    network: &'a Network,
    target: Option<&'a World>,
    mirrors: bool,
    lookout: Lookout<'a>,
    trail: Option<Vec<Action>>,
    landing: Option<(World, Course)>,
}

impl Visitor for Finder<'_> {
    fn pass(&mut self, world: &World, trail: &[Action]) {
        self.lookout.look_at(world);
        if !self.lookout.take_found().is_empty() {
            self.trail = Some(trail.to_vec());
        }
    }

    fn land(&mut self, world: &mut World, course: &Course, trail: &[Action]) {
        let plan = self.network.plan();
        let mut forms = vec![*world];
        if self.mirrors {
            mirror(plan, forms.push_mut(*world));
        }
        forms.iter_mut().for_each(|form| normalise(plan, form, course));
        if self.landing.is_none() && self.target.is_some_and(|target| forms.contains(target)) {
            self.trail = Some(trail.to_vec());
            self.landing = Some((*world, course.again(world)));
        }
    }
}

pub(super) fn retrace(
    network: &Network,
    tracking: Tracking,
    stored: &[World],
    condition: Option<&'static str>,
) -> Result<Path, Unreducible> {
    let mirrors = is_symmetric(network.plan(), &Lookout::new(network, condition.as_slice()));
    let leap = |(from, course): &(World, Course), target, sought: &[&str]| {
        let lookout = Lookout::new(network, sought);
        let mut instant = Instant::new(network, &lookout);
        let mut finder = Finder { network, target, mirrors, lookout, trail: None, landing: None };
        finder.pass(from, &[]);
        // What was found before a leap is given up is still a run.
        let _ = instant.cross(from, *course, &mut finder);
        finder
    };
    let mut here = (stored[0], Course::start(&stored[0], tracking));
    let mut actions = Vec::new();
    for target in &stored[1..] {
        let finder = leap(&here, Some(target), &[]);
        actions.extend(finder.trail.ok_or(Unreducible)?);
        here = finder.landing.ok_or(Unreducible)?;
    }
    if let Some(condition) = condition {
        actions.extend(leap(&here, None, &[condition]).trail.ok_or(Unreducible)?);
    }
    Ok(Path::from_start(positions(network, &actions)))
}

/// Each action's position among those that the network offers.
fn positions(network: &Network, actions: &[Action]) -> Vec<usize> {
    let mut world = network.start();
    let position = |&action: &Action| {
        let mut offered = Vec::new();
        network.actions(&world, &mut offered);
        network.take(&mut world, action, &mut ());
        offered.iter().position(|other| *other == action).expect("a leap is made of steps")
    };
    actions.iter().map(position).collect()
}
