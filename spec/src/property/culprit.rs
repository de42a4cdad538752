//! Whom to point at when a condition is false.

use super::evaluate::{At, Bindings, View};
use super::syntax::{Condition, Place, Sort};

/// The burst and the node that decide a condition, as far as one of each does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Culprit {
    pub slot: Option<u8>,
    pub depth: Option<u8>,
}

impl Culprit {
    /// With the first slot, or the source, for what it does not name.
    pub fn at(self) -> At {
        At { slot: self.slot.unwrap_or(0), depth: self.depth.unwrap_or(0) }
    }

    fn or(self, other: Culprit) -> Culprit {
        Culprit { slot: self.slot.or(other.slot), depth: self.depth.or(other.depth) }
    }
}

impl Condition {
    /// Follows the parts that decide it down to a fact. Of a premise and what it demands, the
    /// demand is to blame.
    pub fn culprit(&self, view: &impl View, names: Bindings) -> Culprit {
        let of = |part: &Condition| part.culprit(view, names);
        let is = |value: bool, part: &Condition| part.holds(view, names) == Ok(value);
        let at = |place: &Place| {
            let at = place.at(view, names);
            Culprit { slot: Some(at.slot), depth: Some(at.depth) }
        };
        match self {
            Condition::Not(inner) => of(inner),
            Condition::And(left, _) | Condition::Implies(left, _) if is(false, left) => of(left),
            Condition::Or(left, _) if is(true, left) => of(left),
            Condition::And(_, right) if is(false, right) => of(right),
            Condition::Or(_, right) | Condition::Implies(_, right) if is(true, right) => of(right),
            Condition::And(left, right)
            | Condition::Or(left, right)
            | Condition::Implies(left, right) => of(right).or(of(left)),
            Condition::Each(binder, inner) | Condition::Some(binder, inner) => {
                let decisive = matches!(self, Condition::Some(..));
                let Ok(Some(names)) = inner.find(decisive, binder, view, names) else {
                    return Culprit::default();
                };
                let named = Some(names[binder.position]);
                inner.culprit(view, names).or(match binder.sort {
                    Sort::Burst => Culprit { slot: named, depth: None },
                    _ => Culprit { slot: None, depth: named },
                })
            }
            Condition::Same(..) => Culprit::default(),
            Condition::Burst(burst, _) => Culprit { slot: Some(names[*burst]), depth: None },
            Condition::Node(place, _) | Condition::In(place, _) | Condition::Told(place, _) => {
                at(place)
            }
            Condition::Compare(readings, _) => {
                readings.first().map_or_else(Culprit::default, |(place, _)| at(place))
            }
        }
    }
}
