//! Decides a condition on one state of any model.

use super::syntax::*;
use crate::arithmetic::{Arithmetic, Overflow};
use crate::{Constants, Notice, Role, StateId, TimerId};

/// A burst, by its slot, at a depth: 0 at its source, `n` at switch `n`, and then its destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct At {
    pub slot: u8,
    pub depth: u8,
}

/// The slot or depth that each name stands for.
pub type Bindings = [u8; MAX_NAMES];

type Value<V> = <<V as View>::Arithmetic as Arithmetic>::Value;

/// What a condition can read of a state.
pub trait View {
    type Arithmetic: Arithmetic;

    fn arithmetic(&self) -> &Self::Arithmetic;
    fn constants(&self) -> &Constants<Value<Self>>;
    /// The slots of the bursts in the network.
    fn bursts(&self) -> impl Iterator<Item = u8>;
    fn switches(&self) -> u8;
    /// Nothing if the burst's route does not pass that depth.
    fn role(&self, at: At) -> Option<Role>;
    fn burst_is(&self, slot: u8, fact: BurstFact) -> bool;
    fn node_is(&self, at: At, fact: NodeFact) -> bool;
    fn state(&self, at: At) -> StateId;
    /// Whether the machine has ever given its upper layer this notice of the burst.
    fn has_told(&self, at: At, notice: Notice) -> bool;
    fn variable(&self, at: At, variable: u8) -> Value<Self>;
    fn timer(&self, at: At, timer: TimerId) -> Value<Self>;
    /// The wavelength reserved, and its link.
    fn reservation(&self, at: At) -> Option<(u8, u8)>;
}

impl Condition {
    pub fn holds<V: View>(&self, view: &V, names: Bindings) -> Result<bool, Overflow> {
        Ok(match self {
            Condition::Not(inner) => !inner.holds(view, names)?,
            Condition::And(left, right) => left.holds(view, names)? && right.holds(view, names)?,
            Condition::Or(left, right) => left.holds(view, names)? || right.holds(view, names)?,
            Condition::Implies(left, right) => {
                !left.holds(view, names)? || right.holds(view, names)?
            }
            Condition::Each(binder, inner) => inner.find(false, binder, view, names)?.is_none(),
            Condition::Some(binder, inner) => inner.find(true, binder, view, names)?.is_some(),
            Condition::Same(left, right) => names[*left] == names[*right],
            Condition::Burst(burst, fact) => view.burst_is(names[*burst], *fact),
            Condition::Node(place, fact) => {
                place.find(view, names).is_some_and(|(at, _)| view.node_is(at, *fact))
            }
            Condition::Told(place, notice) => {
                place.find(view, names).is_some_and(|(at, _)| view.has_told(at, *notice))
            }
            Condition::In(place, state) => (place.find(view, names))
                .is_some_and(|(at, role)| state[role as usize] == Some(view.state(at).0)),
            Condition::Compare(readings, comparison) => {
                let read = |(place, reading): &(Place, Reading)| {
                    place.find(view, names).and_then(|(at, role)| reading.read(view, at, role))
                };
                view.constants().compare(
                    view.arithmetic(),
                    comparison,
                    readings.iter().map(|one| read(one).unwrap_or(V::Arithmetic::NONE)),
                )?
            }
        })
    }

    /// The first way of binding one more name under which it comes out as `wanted`.
    pub(super) fn find(
        &self,
        wanted: bool,
        binder: &Binder,
        view: &impl View,
        mut names: Bindings,
    ) -> Result<Option<Bindings>, Overflow> {
        let mut test = |value| {
            names[binder.position] = value;
            self.holds(view, names).map(|holds| (holds == wanted).then_some(names)).transpose()
        };
        match binder.sort {
            Sort::Burst => view.bursts().find_map(&mut test).transpose(),
            Sort::Switch | Sort::Edge | Sort::Core => {
                (1..=view.switches()).find_map(&mut test).transpose()
            }
        }
    }
}

impl Place {
    #[inline]
    pub(super) fn at(self, view: &impl View, names: Bindings) -> At {
        let depth = match self.node {
            Node::Source => 0,
            Node::Switch { position, .. } => names[position],
            Node::Destination => view.switches() + 1,
        };
        At { slot: names[self.burst], depth }
    }

    #[inline]
    fn find(self, view: &impl View, names: Bindings) -> Option<(At, Role)> {
        let at = self.at(view, names);
        view.role(at).filter(|&role| self.node.covers(role)).map(|role| (at, role))
    }
}

impl Reading {
    fn read<V: View>(self, view: &V, at: At, role: Role) -> Option<Value<V>> {
        Some(match self {
            Reading::Variable(variable) => view.variable(at, variable[role as usize]?),
            Reading::Timer(timer) => view.timer(at, TimerId(timer[role as usize]?)),
            Reading::Wavelength => view.arithmetic().number(view.reservation(at)?.0.into()),
            Reading::Link => view.arithmetic().number(view.reservation(at)?.1.into()),
        })
    }
}
