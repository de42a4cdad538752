//! A port as an arriving burst finds it: the terms in which the rules are written.

use super::groups::{Group, allocate};
use super::{Held, Outcome, Port};
use crate::Wavelength;
use crate::rules::{Claim, Interval};
use std::ops::Range;

pub(super) struct Scene<'a> {
    pub(super) port: &'a Port,
    pub(super) groups: Vec<Group>,
    /// The class of the arriving burst.
    pub(super) class: usize,
    claim: Claim,
    chance: u32,
}

impl<'a> Scene<'a> {
    pub(super) fn new(port: &'a Port, claim: Claim, class: usize, chance: u32) -> Self {
        let groups = allocate(&port.policy.guarantees, port.held.len() as u32);
        Scene { port, groups, class, claim, chance }
    }

    pub(super) fn best_effort(&self) -> usize {
        self.port.policy.guarantees.len()
    }

    pub(super) fn everywhere(&self) -> Range<u32> {
        0..self.port.held.len() as u32
    }

    pub(super) fn distance(&self, class: usize) -> u64 {
        self.port.policy.guarantees[class].distance(self.port.counts[class])
    }

    pub(super) fn yields(&self, class: usize) -> bool {
        self.port.policy.guarantees[class].yields(self.port.counts[class], self.chance)
    }

    /// The ways to schedule the burst on one of these wavelengths and disturb nobody.
    pub(super) fn free(&self, among: impl Iterator<Item = u32>) -> Vec<Outcome> {
        let admits = |wavelength: &u32| {
            let held = &self.port.held[*wavelength as usize];
            let booked: Vec<Interval> = held.iter().map(|held| held.interval).collect();
            self.port.scheme.admits(&self.claim, &booked)
        };
        among.filter(admits).map(|wavelength| Outcome::Scheduled(Wavelength(wavelength))).collect()
    }

    /// The bursts of a wavelength that would each, alone, keep the arriving one off it.
    fn in_the_way(&self, wavelength: u32) -> Vec<&Held> {
        let blocks = |held: &&Held| !self.port.scheme.admits(&self.claim, &[held.interval]);
        self.port.held[wavelength as usize].iter().filter(blocks).collect()
    }

    /// The ways to pre-empt a burst of a class on one of these wavelengths. A victim must be the
    /// only burst in the way on its wavelength, and may be in transmission.
    pub(super) fn victims(&self, class: usize, among: Range<u32>) -> Vec<Outcome> {
        let victim = |wavelength| match self.in_the_way(wavelength)[..] {
            [only] if only.class == class => Some(Outcome::Preempts {
                wavelength: Wavelength(wavelength),
                victim: only.id,
                class,
            }),
            _ => None,
        };
        among.filter_map(victim).collect()
    }

    /// On how many wavelengths a burst of this group is in the way.
    pub(super) fn occupied(&self, group: usize) -> u32 {
        let holds = |w: &u32| self.in_the_way(*w).iter().any(|held| held.group == group);
        self.everywhere().filter(holds).count() as u32
    }
}
