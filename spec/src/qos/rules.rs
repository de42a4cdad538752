//! The schemes. Each tries its rules in order, and the first that offers a place decides.

use super::scene::Scene;
use super::{BestEffort, Guaranteed, Outcome, QosScheme};
use std::ops::Range;

/// What the rules allow for one setup.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ruling {
    /// The right answers, lowest wavelength first. They differ only in the wavelength.
    pub allowed: Vec<Outcome>,
    /// The class whose group of wavelengths the burst counts in: its own, except under `eds-dwg`.
    pub group: usize,
    /// The deciding rule, in words.
    pub rule: &'static str,
}

impl Ruling {
    pub(super) fn dropped(class: usize, rule: &'static str) -> Ruling {
        Ruling { allowed: vec![Outcome::Dropped], group: class, rule }
    }
}

impl Scene<'_> {
    pub(super) fn rule(&self) -> Ruling {
        let ruling = match self.port.policy.scheme {
            QosScheme::Eds => self.early_drop(),
            QosScheme::EdsDwg => self.early_drop_with_groups(),
            _ if self.class == self.best_effort() => self.best_effort_arrival(),
            QosScheme::Rps => self.rps(),
            QosScheme::Erps => self.rps().or_else(|| self.outrank()),
            QosScheme::RpsEswg if self.is_short(self.class) => self.borrow_from_sets(),
            QosScheme::RpsEdwg if self.is_short(self.class) => self.borrow_by_number(),
            QosScheme::RpsSwg | QosScheme::RpsEswg => self.own_set(),
            QosScheme::RpsDwg | QosScheme::RpsEdwg => self.own_number(),
        };
        ruling.unwrap_or_else(|| {
            self.dropped("no wavelength is free for it, and there is no burst that it may pre-empt")
        })
    }

    /// 3.2.2.2. Under the extended schemes, only classes that got their wavelengths give way.
    fn best_effort_arrival(&self) -> Option<Ruling> {
        self.any_free().or_else(|| match self.port.policy.best_effort {
            BestEffort::Drops => Some(self.dropped("under BED, best effort never pre-empts")),
            BestEffort::Preempts => self.furthest(|other| !self.is_short(other)),
        })
    }

    /// 3.2.2.1.
    fn rps(&self) -> Option<Ruling> {
        self.any_free()
            .or_else(|| self.furthest(|other| self.distance(other) > self.distance(self.class)))
            .or_else(|| self.preempt_or_spare_best_effort())
    }

    /// 3.2.2.1, case 2, or under the ratio rule 3.3, case 3.
    fn preempt_or_spare_best_effort(&self) -> Option<Ruling> {
        let preemption = self.best_effort_victim(self.everywhere())?;
        if self.port.policy.guaranteed == Guaranteed::Ratio && self.yields(self.class) {
            return Some(self.dropped("its class can afford the loss, so it spares best effort"));
        }
        Some(preemption)
    }

    /// 3.4.3.
    fn outrank(&self) -> Option<Ruling> {
        let rule = "a class in breach pre-empts the lowest class below it";
        self.lowest(|other| self.in_breach() && other > self.class, self.everywhere(), rule)
    }

    /// 3.4.1.1, and 3.4.2.1 for a class that got its wavelengths.
    fn own_set(&self) -> Option<Ruling> {
        self.free_in_own_set().or_else(|| self.reclaim(self.groups[self.class].set.clone()))
    }

    fn free_in_own_set(&self) -> Option<Ruling> {
        let own = self.groups[self.class].set.clone();
        self.allow(self.free(own), "a wavelength of its class's own set is free")
    }

    /// 3.4.1.2, and 3.4.2.2 for a class that got its wavelengths.
    fn own_number(&self) -> Option<Ruling> {
        self.limit(self.groups[self.class].size())
            .or_else(|| self.any_free())
            .or_else(|| self.reclaim(self.everywhere()))
    }

    /// 3.4.2.1 for a class that is short of wavelengths. It borrows only when its own set is busy.
    fn borrow_from_sets(&self) -> Option<Ruling> {
        let own = self.groups[self.class].set.clone();
        let lenders = (0..self.best_effort()).filter(|&group| !self.is_short(group));
        let lent = lenders.flat_map(|group| self.groups[group].set.clone());
        let rule = "a wavelength is free in the set of a class that got its own";
        self.limit(self.groups[self.class].asked)
            .or_else(|| self.free_in_own_set())
            .or_else(|| self.allow(self.free(lent), rule))
            .or_else(|| self.best_effort_victim(own))
            .or_else(|| self.furthest(|other| !self.is_short(other)))
    }

    /// 3.4.2.2 for a class that is short of wavelengths.
    fn borrow_by_number(&self) -> Option<Ruling> {
        let rule = "a class that is short of wavelengths pre-empts the lowest class below it";
        self.limit(self.groups[self.class].asked)
            .or_else(|| self.any_free())
            .or_else(|| self.furthest(|other| !self.is_short(other)))
            .or_else(|| self.lowest(|other| other > self.class, self.everywhere(), rule))
    }

    /// 2.6.2. A class calls for an early drop exactly when RPS would spare it.
    fn early_drop(&self) -> Option<Ruling> {
        if (0..self.class).any(|higher| !self.yields(higher)) {
            return Some(self.dropped("a higher class is too near its threshold: early drop"));
        }
        self.any_free()
    }

    /// 2.6.2. The burst joins the highest group that is open to it and has room.
    fn early_drop_with_groups(&self) -> Option<Ruling> {
        let open = |group: &usize| *group == self.class || self.yields(*group);
        let has_room = |group: &usize| self.occupied(*group) < self.groups[*group].size();
        match (0..=self.class).filter(open).find(has_room) {
            Some(group) => self.any_free().map(|ruling| Ruling { group, ..ruling }),
            None => Some(self.dropped("every group that is open to it is full")),
        }
    }

    fn any_free(&self) -> Option<Ruling> {
        self.allow(self.free(self.everywhere()), "a wavelength is free")
    }

    fn limit(&self, most: u32) -> Option<Ruling> {
        let full = self.occupied(self.class) >= most;
        full.then(|| self.dropped("its class already occupies as many wavelengths as it may"))
    }

    /// Of the eligible guaranteed classes with a burst to pre-empt, the one furthest from its
    /// threshold gives way, if it can afford to. The lower class loses a tie.
    fn furthest(&self, eligible: impl Fn(usize) -> bool) -> Option<Ruling> {
        let victims = |class: usize| self.victims(class, self.everywhere());
        let classes = (0..self.best_effort()).filter(|&c| eligible(c) && !victims(c).is_empty());
        let class = classes.max_by_key(|&class| (self.distance(class), class))?;
        let rule = "the class furthest from its threshold gives way";
        self.allow(victims(class), rule).filter(|_| self.yields(class))
    }

    fn best_effort_victim(&self, among: Range<u32>) -> Option<Ruling> {
        self.allow(self.victims(self.best_effort(), among), "it pre-empts best effort")
    }

    fn reclaim(&self, among: Range<u32>) -> Option<Ruling> {
        let guest = |other| other == self.best_effort() || self.is_short(other);
        let rule =
            "a class in breach takes a wavelength back from the lowest class that borrows it";
        self.lowest(|other| self.in_breach() && guest(other), among, rule)
    }

    /// The lowest eligible class with a burst to pre-empt gives way.
    fn lowest(
        &self,
        eligible: impl Fn(usize) -> bool,
        among: Range<u32>,
        rule: &'static str,
    ) -> Option<Ruling> {
        let mut classes = (0..=self.best_effort()).rev().filter(|&class| eligible(class));
        classes.find_map(|class| self.allow(self.victims(class, among.clone()), rule))
    }

    fn in_breach(&self) -> bool {
        self.distance(self.class) == 0
    }

    /// Whether a class got fewer wavelengths than it asked for, under a scheme that then lends some.
    fn is_short(&self, class: usize) -> bool {
        matches!(self.port.policy.scheme, QosScheme::RpsEswg | QosScheme::RpsEdwg)
            && !self.groups[class].is_satisfied()
    }

    fn allow(&self, allowed: Vec<Outcome>, rule: &'static str) -> Option<Ruling> {
        (!allowed.is_empty()).then_some(Ruling { allowed, group: self.class, rule })
    }

    fn dropped(&self, rule: &'static str) -> Ruling {
        Ruling::dropped(self.class, rule)
    }
}
