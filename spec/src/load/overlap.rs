//! Decides whether two rows could apply at once.
//!
//! The interpreter fires the first row that applies. If two could, the checker would never see the
//! second, so rows count as overlapping unless their guards plainly contradict each other.

use crate::syntax::{Comparison, Expr};
use crate::{Row, Value};
use std::cmp::Ordering;

pub(super) fn may_overlap(a: &Row, b: &Row) -> bool {
    let same_trigger = a.from == b.from && a.event == b.event;
    let contradiction = a.guard.iter().any(|x| b.guard.iter().any(|y| contradict(x, y)));
    // With other bindings, one name may stand for two things.
    same_trigger && !(a.bindings == b.bindings && contradiction)
}

fn contradict(a: &Comparison, b: &Comparison) -> bool {
    let both = |x: Ordering, y: Ordering| a.relation.allows(x) && b.relation.allows(y);
    let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater];
    match (&a.right, &b.right) {
        (Expr::Literal(x), Expr::Literal(y)) if a.left == b.left => {
            // If any value passes both tests, then one at or next to a bound does.
            let near =
                |bound: Value| [bound.0.saturating_sub(1), bound.0, bound.0.saturating_add(1)];
            !near(*x).iter().chain(&near(*y)).any(|value| both(value.cmp(&x.0), value.cmp(&y.0)))
        }
        _ if a.left == b.left && a.right == b.right => !orderings.iter().any(|&o| both(o, o)),
        _ if a.left == b.right && a.right == b.left => {
            !orderings.iter().any(|&o| both(o, o.reverse()))
        }
        _ => false,
    }
}
