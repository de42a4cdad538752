//! The parsed form of a property.

use crate::syntax::{Comparison, Expr};
use crate::{Notice, Role};

/// The most properties that one file may state.
pub const MAX_PROPERTIES: usize = 32;
/// The most bursts and switches that a condition may have named at once.
pub const MAX_NAMES: usize = 5;

#[derive(Clone, Debug)]
pub struct OwnProperty {
    pub name: String,
    pub line: usize,
    pub form: Form,
    /// Its conditions, as written.
    pub text: String,
}

/// A built-in property that the protocol does not set out to have.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Waiver {
    pub name: String,
    pub reason: String,
    pub line: usize,
}

#[derive(Clone, Debug)]
pub enum Form {
    Always(Condition),
    Reachable(Condition),
    LeadsTo(LeadsTo),
}

/// For each of the bindings, a state that meets `whenever` is followed by one that meets
/// `eventually`, or is one itself.
#[derive(Clone, Debug)]
pub struct LeadsTo {
    /// At most one burst and one switch.
    pub each: Vec<Binder>,
    pub whenever: Condition,
    pub eventually: Condition,
    pub within: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Implies(Box<Condition>, Box<Condition>),
    Each(Binder, Box<Condition>),
    Some(Binder, Box<Condition>),
    /// Two names stand for one burst, or for one switch.
    Same(usize, usize),
    Burst(usize, BurstFact),
    Node(Place, NodeFact),
    In(Place, ByRole),
    Told(Place, Notice),
    /// The comparison's variables are these readings, in order.
    Compare(Vec<(Place, Reading)>, Comparison),
}

/// Gives a name to a burst or a switch.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: String,
    /// How many names are bound outside it. Conditions refer to it by this.
    pub position: usize,
    pub sort: Sort,
}

crate::named_enum! {
    pub enum Sort: "kind of thing" {
        Burst = "burst",
        Switch = "switch",
        /// The first switch of a route.
        Edge = "edge",
        /// A switch that runs the core's machine.
        Core = "core",
    }
}

/// One burst at one node.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub burst: usize,
    pub node: Node,
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    Source,
    /// The switch of this name, where it has one of these roles for the burst. Elsewhere nothing
    /// is true of the place, and all that is read from it is `none`.
    Switch {
        position: usize,
        as_edge: bool,
        as_core: bool,
    },
    Destination,
}

/// The position of a state, variable or timer in the machine of each [`Role`] that has it.
pub type ByRole = [Option<u8>; Role::ALL.len()];

crate::named_enum! {
    pub enum BurstFact: "fact about a burst" {
        /// Its length was given when it was opened.
        Announced = "announced",
        /// All of it has left the source.
        Sent = "sent",
        /// Its source stopped early, or some of its light was dropped.
        Cut = "cut",
        /// It has met a lost message, an error, contention or an early close.
        Faulty = "faulty",
        LostMessage = "lost_message",
        /// A switch or its destination turned it down.
        Refused = "refused",
        /// An upper layer gave it up early.
        Closed = "closed",
    }
}

crate::named_enum! {
    pub enum NodeFact: "fact about a node" {
        OnRoute = "on_route",
        Reserved = "reserved",
        /// Its cross-connect is finished.
        Connected = "connected",
        /// The burst's light is arriving, or at a source leaving.
        Lit = "lit",
        /// The burst has been sent, and none of its light is still to come.
        Passed = "passed",
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Reading {
    Variable(ByRole),
    /// The time left on it.
    Timer(ByRole),
    /// The wavelength reserved.
    Wavelength,
    /// Which outgoing link that is on.
    Link,
}

impl Form {
    /// What must occur for the property to have been put to the test, if anything need.
    pub fn premise(&self) -> Option<Condition> {
        match self {
            Form::Always(condition) => condition.premise(),
            Form::Reachable(_) => None,
            Form::LeadsTo(LeadsTo { each, whenever, .. }) => {
                let some =
                    |inner, binder: &Binder| Condition::Some(binder.clone(), Box::new(inner));
                Some(each.iter().rev().fold(whenever.clone(), some))
            }
        }
    }

    /// If it always asks something of each burst at each switch, and reads only the state and notices
    /// of that machine, then that condition. Only the machine's own rows can change its truth.
    pub fn local(&self) -> Option<&Condition> {
        let Form::Always(Condition::Each(burst, inner)) = self else { return None };
        let Condition::Each(switch, condition) = &**inner else { return None };
        let mut is_local = burst.sort == Sort::Burst && switch.sort != Sort::Burst;
        condition.for_each_atom(&mut |atom| {
            is_local &= matches!(
                atom,
                Condition::In(place, _) | Condition::Told(place, _)
                    if matches!(place, Place { burst: 0, node: Node::Switch { position: 1, .. } })
            );
        });
        is_local.then_some(condition)
    }

    /// What it is about each of.
    pub fn each(&self) -> Vec<Sort> {
        let mut condition = match self {
            Form::Always(condition) | Form::Reachable(condition) => condition,
            Form::LeadsTo(leads_to) => {
                return leads_to.each.iter().map(|binder| binder.sort).collect();
            }
        };
        let mut sorts = Vec::new();
        while let Condition::Each(binder, inner) = condition {
            sorts.push(binder.sort);
            condition = inner;
        }
        sorts
    }

    /// Visits every condition that has no other inside it.
    pub fn for_each_atom(&self, visit: &mut impl FnMut(&Condition)) {
        match self {
            Form::Always(condition) | Form::Reachable(condition) => condition.for_each_atom(visit),
            Form::LeadsTo(LeadsTo { whenever, eventually, .. }) => {
                whenever.for_each_atom(visit);
                eventually.for_each_atom(visit);
            }
        }
    }
}

impl Condition {
    fn premise(&self) -> Option<Condition> {
        match self {
            Condition::Each(binder, inner) | Condition::Some(binder, inner) => {
                Some(Condition::Some(binder.clone(), Box::new(inner.premise()?)))
            }
            Condition::Implies(first, rest) => Some(match rest.premise() {
                Some(further) => Condition::And(first.clone(), Box::new(further)),
                None => (**first).clone(),
            }),
            _ => None,
        }
    }

    fn for_each_atom(&self, visit: &mut impl FnMut(&Condition)) {
        match self {
            Condition::Not(inner) | Condition::Each(_, inner) | Condition::Some(_, inner) => {
                inner.for_each_atom(visit);
            }
            Condition::And(left, right)
            | Condition::Or(left, right)
            | Condition::Implies(left, right) => {
                left.for_each_atom(visit);
                right.for_each_atom(visit);
            }
            atom => visit(atom),
        }
    }
}

impl Node {
    /// Whether a node in this role is one that it speaks of.
    pub fn covers(self, role: Role) -> bool {
        match self {
            Node::Source => role == Role::Source,
            Node::Switch { as_edge, as_core, .. } => {
                (as_edge && role == Role::Edge) || (as_core && role == Role::Core)
            }
            Node::Destination => role == Role::Destination,
        }
    }
}
