//! The symbolic states that have been found. Those of one world are kept so that none covers
//! another, and no two make one zone between them.

use super::zone::{Draft, Zone};
use crate::network::World;
use crate::symbolic::Form;
use burstcheck_spec::rules::Overflow;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Why a state may hold points that no run reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exactness {
    Exact,
    Folded,
    Widened,
}

/// How far a run has come. States are expanded in this order, so that the pieces of a zone have
/// mostly been joined before it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) faults: u32,
    pub(super) progress: u32,
}

pub(super) struct State {
    /// Its cells are numbered in order, and the zone has their forms.
    pub(super) world: Arc<World<Form>>,
    pub(super) zone: Zone,
    /// Each of its points follows from one of these. The first is the one that found it last.
    pub(super) parents: Vec<usize>,
    /// For each cell, for how many states in a row it has only counted on.
    pub(super) ages: Vec<u8>,
    pub(super) opened: u8,
    pub(super) rank: Rank,
    pub(super) exactness: Exactness,
}

#[derive(Default)]
pub(super) struct Store {
    pub(super) states: Vec<State>,
    /// For each state, whether no later one has taken its place.
    is_current: Vec<bool>,
    worlds: HashMap<Arc<World<Form>>, Vec<usize>>,
}

/// The current states of one world, while new ones are added.
struct Shelf<'a> {
    stored: &'a [State],
    old: Vec<usize>,
    new: Vec<State>,
    scratch: Vec<i64>,
}

impl Store {
    pub(super) fn is_current(&self, state: usize) -> bool {
        self.is_current[state]
    }

    /// The stored copy of a world, which states share, and its current states.
    pub(super) fn of(&self, world: &World<Form>) -> Option<(&Arc<World<Form>>, &[usize])> {
        self.worlds.get_key_value(world).map(|(world, states)| (world, &states[..]))
    }

    pub(super) fn covers(
        &self,
        states: &[usize],
        draft: &Draft<'_>,
        scratch: &mut Vec<i64>,
    ) -> Result<bool, Overflow> {
        for &state in states.iter().rev() {
            if self.states[state].zone.covers_draft(draft, scratch)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds some states. The worlds are worked on side by side, and the states of each in order, so
    /// the result does not depend on the threads.
    pub(super) fn add(&mut self, found: Vec<State>) -> Result<(), Overflow> {
        let mut groups: Vec<(Vec<usize>, Vec<State>)> = Vec::new();
        let mut positions = BTreeMap::new();
        for mut state in found {
            let entry = self.worlds.entry(Arc::clone(&state.world));
            state.world = Arc::clone(entry.key());
            let current = entry.or_default();
            let position = *positions.entry(Arc::as_ptr(&state.world)).or_insert_with(|| {
                groups.push((current.clone(), Vec::new()));
                groups.len() - 1
            });
            groups[position].1.push(state);
        }
        let stored = &self.states[..];
        let shelves = groups.into_par_iter().map(|(old, found)| {
            let world = Arc::clone(&found[0].world);
            let mut shelf = Shelf { stored, old, new: Vec::new(), scratch: Vec::new() };
            found.into_iter().try_for_each(|state| shelf.add(state))?;
            Ok((world, shelf.old, shelf.new))
        });
        for (world, kept, new) in shelves.collect::<Result<Vec<_>, Overflow>>()? {
            let current = self.worlds.get_mut(&world).expect("it was entered above");
            current.iter().for_each(|&state| self.is_current[state] = false);
            kept.iter().for_each(|&state| self.is_current[state] = true);
            *current = kept;
            current.extend(self.states.len()..self.states.len() + new.len());
            self.states.extend(new);
            self.is_current.resize(self.states.len(), true);
        }
        Ok(())
    }
}

impl Shelf<'_> {
    fn get(&self, position: usize) -> &State {
        match self.old.get(position) {
            Some(&state) => &self.stored[state],
            None => &self.new[position - self.old.len()],
        }
    }

    fn remove(&mut self, position: usize) {
        match position.checked_sub(self.old.len()) {
            None => drop(self.old.remove(position)),
            Some(position) => drop(self.new.remove(position)),
        }
    }

    fn add(&mut self, mut state: State) -> Result<(), Overflow> {
        let mut scratch = std::mem::take(&mut self.scratch);
        let count = |shelf: &Self| shelf.old.len() + shelf.new.len();
        for position in (0..count(self)).rev() {
            if self.get(position).zone.covers(&state.zone, &mut scratch)? {
                return Ok(());
            }
        }
        let mut position = count(self);
        while position > 0 {
            position -= 1;
            let other = self.get(position);
            if state.zone.covers(&other.zone, &mut scratch)? {
                self.remove(position);
            } else if let Some(zone) = state.zone.joined(&other.zone, &mut scratch)? {
                state.take_in(other, zone);
                self.remove(position);
                position = count(self);
            }
        }
        self.new.push(state);
        self.scratch = scratch;
        Ok(())
    }
}

impl State {
    fn take_in(&mut self, other: &State, union: Zone) {
        self.zone = union;
        for parent in &other.parents {
            if !self.parents.contains(parent) {
                self.parents.push(*parent);
            }
        }
        self.opened = self.opened.max(other.opened);
        self.rank = self.rank.max(other.rank);
        self.exactness = self.exactness.max(other.exactness);
    }
}
