//! Decides whether two rows could apply at once.
//!
//! The interpreter fires the first row that applies. If two could, the checker would never see the
//! second, so rows count as overlapping unless their guards plainly contradict each other.

use crate::syntax::{Comparison, Expr, Test};
use crate::{Row, Value};
use std::cmp::Ordering;

/// The cases of two guards multiply. Beyond this many, they do not contradict plainly.
const MOST_CASES: u32 = 10_000;

pub(super) fn may_overlap(a: &Row, b: &Row) -> bool {
    let same_trigger = a.from == b.from && a.event == b.event;
    let both = a.guard.0.iter().chain(&b.guard.0).collect();
    // With other bindings, one name may stand for two things.
    same_trigger && (a.bindings != b.bindings || may_hold(both, Vec::new(), &mut { MOST_CASES }))
}

/// Whether there is a way to pass all `tests` in which no comparison contradicts another, or one
/// of those `assumed`.
fn may_hold<'a>(tests: Vec<&'a Test>, mut assumed: Vec<&'a Comparison>, cases: &mut u32) -> bool {
    let Some(left) = cases.checked_sub(1) else { return true };
    *cases = left;
    let mut choices = Vec::new();
    for test in tests {
        match test {
            Test::Compare(new) if assumed.iter().any(|old| contradict(old, new)) => return false,
            Test::Compare(new) => assumed.push(new),
            Test::Any(_) => choices.push(test),
        }
    }
    let Some(Test::Any(guards)) = choices.pop() else { return true };
    guards.iter().any(|guard| {
        may_hold(choices.iter().copied().chain(&guard.0).collect(), assumed.clone(), cases)
    })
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
