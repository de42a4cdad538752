//! What a network is without its times: the protocol, the routes, the budgets and the properties.

use burstcheck_models::{Bounds, BoundsError, Property, parts};
use burstcheck_spec::Protocol;
use burstcheck_spec::property::{Condition, Form, Node, NodeFact, Reading, Sort};
use std::ops::Deref;
use std::sync::Arc;

/// It derefs to `check`'s plan of the network, whose times are not used.
pub(crate) struct Shape {
    plan: parts::Plan,
    /// The built-in ones, and then the file's.
    pub(crate) properties: Vec<Listed>,
}

pub(crate) struct Listed {
    pub(crate) name: &'static str,
    pub(crate) kind: &'static str,
    pub(crate) judged: Judged,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judged {
    InAnyFrame,
    OnOneClock,
    No,
}

impl Shape {
    pub(crate) fn new(protocol: Protocol, bounds: &Bounds) -> Result<Arc<Shape>, BoundsError> {
        let plan = parts::Plan::untimed(protocol, bounds)?;
        let own = plan.protocol.properties().iter().map(|property| of_own(&property.form));
        let judged = Property::ALL.iter().copied().map(of_built_in).chain(own);
        let listed = |(goal, judged): (burstcheck_models::Goal<_>, _)| {
            Some(Listed { name: goal.name, kind: goal.kind()?, judged })
        };
        let properties = plan.goals().into_iter().zip(judged).filter_map(listed).collect();
        Ok(Arc::new(Shape { plan, properties }))
    }

    /// The positions of the properties that are judged.
    pub(crate) fn judged(&self) -> impl Iterator<Item = usize> {
        (0..self.properties.len())
            .filter(|&position| self.properties[position].judged != Judged::No)
    }
}

impl Deref for Shape {
    type Target = parts::Plan;

    fn deref(&self) -> &parts::Plan {
        &self.plan
    }
}

/// One that is not named here has no monitor, and so must never be said to hold.
fn of_built_in(property: Property) -> Judged {
    use Property::*;
    match property {
        NoCollision
        | ConfiguredBeforeBurst
        | NoCutWithoutCause
        | NoMisdelivery
        | NoUnspecifiedReception
        | RefusalTravelsUpstream
        | NoDeadlock
        | DestinationInformed
        | ToldOnce
        | NoFalseFailure
        | NoFalseSuccess
        | CloseTravels
        | FreedPromptly => Judged::InAnyFrame,
        _ => Judged::No,
    }
}

fn of_own(form: &Form) -> Judged {
    match form {
        Form::Always(condition) if is_about_one_place(condition, form) => Judged::InAnyFrame,
        Form::Always(_) => Judged::OnOneClock,
        // A condition on a timer may have no first instant at which it is true.
        Form::LeadsTo(leads_to) if leads_to.within.is_some() && !reads_a_timer(form) => {
            Judged::OnOneClock
        }
        Form::LeadsTo(_) | Form::Reachable(_) => Judged::No,
    }
}

pub(super) fn reads_a_timer(form: &Form) -> bool {
    let mut reads = false;
    form.for_each_atom(&mut |atom| {
        if let Condition::Compare(readings, _) = atom {
            reads |= readings.iter().any(|(_, reading)| matches!(reading, Reading::Timer(_)));
        }
    });
    reads
}

/// Whether it says of each burst what one node's machine, notices, timers and reservation may be. A node
/// goes through the same states whichever clock it reads.
fn is_about_one_place(mut condition: &Condition, form: &Form) -> bool {
    let mut bursts = 0;
    while let Condition::Each(binder, inner) = condition {
        bursts += usize::from(binder.sort == Sort::Burst);
        condition = inner;
    }
    let mut nodes = Vec::new();
    let mut is_local = bursts == 1 && !has_a_quantifier(condition);
    form.for_each_atom(&mut |atom| match atom {
        Condition::In(place, _)
        | Condition::Told(place, _)
        | Condition::Node(place, NodeFact::OnRoute | NodeFact::Reserved | NodeFact::Connected) => {
            nodes.push(place.node);
        }
        Condition::Compare(readings, _) => {
            nodes.extend(readings.iter().map(|(place, _)| place.node))
        }
        _ => is_local = false,
    });
    let identity = |node: &Node| match *node {
        Node::Source => (0, 0),
        Node::Switch { position, .. } => (1, position),
        Node::Destination => (2, 0),
    };
    is_local && nodes.iter().all(|node| identity(node) == identity(&nodes[0]))
}

fn has_a_quantifier(condition: &Condition) -> bool {
    match condition {
        Condition::Each(..) | Condition::Some(..) => true,
        Condition::Not(inner) => has_a_quantifier(inner),
        Condition::And(left, right)
        | Condition::Or(left, right)
        | Condition::Implies(left, right) => has_a_quantifier(left) || has_a_quantifier(right),
        _ => false,
    }
}
