//! Whether a burst may ask for a wavelength at all, and whom it pre-empts if none is free.

use super::class::Class;
use super::holders::Holder;
use super::{Arrival, Family, QosPort};
use crate::Wavelength;
use std::ops::Range;

type Victim = Option<(Wavelength, Holder)>;

const EVERYWHERE: &Range<u32> = &(0..u32::MAX);

impl QosPort {
    /// The group that the burst would count in, or `None` if it is dropped without contending.
    pub(super) fn group_for(&self, arrival: &Arrival) -> Option<usize> {
        let (class, own) = (arrival.class, &self.classes[arrival.class]);
        let yields = |other: &Class| other.yields(other.slack(), arrival.chance);
        let has_room = |group: usize| {
            self.holders.occupies_under(group, arrival.span, self.classes[group].limit)
        };
        let admitted = match self.family {
            Family::Open { .. } => true,
            Family::Sets => !own.borrows || has_room(class),
            Family::Numbers => own.is_best_effort || has_room(class),
            Family::EarlyDrop => self.classes[..class].iter().all(yields),
            Family::EarlyDropGroups => {
                let open = |group| group == class || yields(&self.classes[group]);
                return (0..=class).find(|&group| open(group) && has_room(group));
            }
        };
        admitted.then_some(class)
    }

    #[inline]
    pub(super) fn victim_for(&self, arrival: &Arrival) -> Victim {
        let (own, best_effort) = (&self.classes[arrival.class], self.classes.len() - 1);
        let of = |class, among| self.holders.victim(class, arrival.span, among);
        let below = (arrival.class + 1..=best_effort).rev();
        match self.family {
            Family::EarlyDrop | Family::EarlyDropGroups => None,
            _ if own.is_best_effort && !self.best_effort_preempts => None,
            _ if own.is_best_effort => self.slackest(arrival, 0),
            Family::Open { ranked } => {
                let slack = own.slack();
                let spares = self.spares_best_effort && own.yields(slack, arrival.chance);
                let classes = if ranked && slack == 0 { usize::MAX } else { usize::from(!spares) };
                self.slackest(arrival, slack)
                    .or_else(|| below.take(classes).find_map(|class| of(class, EVERYWHERE)))
            }
            Family::Sets if own.borrows => {
                of(best_effort, &own.set).or_else(|| self.slackest(arrival, 0))
            }
            Family::Numbers if own.borrows => self
                .slackest(arrival, 0)
                .or_else(|| { below }.find_map(|class| of(class, EVERYWHERE))),
            _ if own.slack() > 0 => None,
            family => {
                let among = if family == Family::Sets { &own.set } else { EVERYWHERE };
                let guest = |&class: &usize| class == best_effort || self.classes[class].borrows;
                (0..=best_effort).rev().filter(guest).find_map(|class| of(class, among))
            }
        }
    }

    /// A victim from the class with the most slack above `floor` that has one, if that class yields.
    ///
    /// Near their thresholds classes seldom yield, so those that would are searched first.
    #[inline]
    fn slackest(&self, arrival: &Arrival, floor: u64) -> Victim {
        let guaranteed = self.classes[..self.classes.len() - 1].iter().enumerate();
        let lenders = guaranteed.filter(|(_, class)| !class.borrows);
        let victim = |index| self.holders.victim(index, arrival.span, EVERYWHERE);
        let (mut best, mut found) = ((floor, usize::MAX), None);
        for (index, class) in lenders.clone() {
            let slack = class.slack();
            if (slack, index) > best
                && class.yields(slack, arrival.chance)
                && let Some(victim) = victim(index)
            {
                (best, found) = ((slack, index), Some(victim));
            }
        }
        let comes_first = |(index, class): (usize, &Class)| {
            (class.slack(), index) > best && victim(index).is_some()
        };
        found.filter(|_| !{ lenders }.any(comes_first))
    }
}
