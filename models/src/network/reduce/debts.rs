//! Whether the faults that are left can pay for what the nodes must still do.
//!
//! A node with work that is due, but asleep, must take one of its other offers before time can pass.
//! If those are all faults, and too many nodes are in that plight, the instant cannot end.

use super::agenda::Offer;
use crate::World;
use crate::network::Move;

const LOSS: u8 = 1;
const ERROR: u8 = 2;
const CLOSE: u8 = 4;
const NOTHING: u8 = 8;

/// What a node's offers would use up, a bit for each budget.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Costs(u8);

/// For each set of budgets, how many nodes must spend one of them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Debts([u8; NOTHING as usize]);

impl Costs {
    #[inline]
    pub(super) fn insert(&mut self, offer: &Offer) {
        self.0 |= match offer.what {
            Move::Lose { excused: true, .. } => LOSS,
            Move::Checked { code: 1.., .. } => ERROR,
            Move::Close { .. } => CLOSE,
            _ => NOTHING,
        };
    }
}

impl Debts {
    /// Notes a node that must take an offer with one of these costs.
    #[inline]
    pub(super) fn can_add(&mut self, world: &World, Costs(costs): Costs) -> bool {
        if costs == 0 || costs & NOTHING != 0 {
            return costs != 0;
        }
        let totals = &world.totals;
        let budgets = [(LOSS, totals.losses), (ERROR, totals.errors), (CLOSE, totals.closes)];
        (1..NOTHING).filter(|set| set & costs == costs).all(|set| {
            let left = budgets.iter().filter(|(bit, _)| set & bit != 0);
            self.0[usize::from(set)] += 1;
            u32::from(self.0[usize::from(set)]) <= left.map(|(_, count)| u32::from(*count)).sum()
        })
    }
}
