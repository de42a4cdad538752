//! The switches, and the links that each may try.
//!
//! Primary routes run along a line of cores. Deflection routes share a second line, of bypass
//! switches, and a switch's `q`th joins it where the way is `q` links longer than the primary one.

use super::{Converting, Instance, Opening};
use crate::{Layout, Length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Source,
    Core,
    Bypass,
    Destination,
}

#[derive(Clone, Debug)]
pub(super) struct Switch {
    pub(super) name: String,
    pub(super) role: Role,
    /// Whether it chooses a burst's outgoing wavelength, and so learns.
    pub(super) learns: bool,
    /// Where each of its ports leads, the primary one first. `None` is the burst's destination.
    ports: Vec<Option<u8>>,
}

#[derive(Clone, Debug)]
pub(super) struct Map {
    /// Sources, cores, bypasses, destinations. A node is a position here.
    pub(super) switches: Vec<Switch>,
    /// Every kind of burst that can be opened.
    pub(super) openings: Vec<Opening>,
}

impl Map {
    pub(super) fn new(instance: &Instance) -> Map {
        let (cores, order) = (instance.bounds.cores as u8, instance.order() as u8);
        // The core at which each source joins, and each route's source and destination.
        let (entries, routes): (&[u8], &[(u8, u8)]) = match instance.bounds.layout {
            Layout::Line => (&[1], &[(0, 0)]),
            Layout::Merge => (&[1, cores.min(2)], &[(0, 0), (1, 0)]),
            Layout::Fork => (&[1, 1], &[(0, 0), (0, 1), (1, 1)]),
            Layout::MergeFork => (&[1, cores.min(2)], &[(0, 0), (1, 0), (0, 1), (1, 1)]),
        };
        let (sources, destinations) = (entries.len() as u8, 1 + routes[routes.len() - 1].1);
        let bypasses = if order > 0 { cores + order } else { 0 };
        let core = |number: u8| (number <= cores).then_some(sources + number - 1);
        let bypass = |number: u8| (number <= bypasses).then_some(sources + cores + number - 1);
        let toward_core = |number: u8| {
            let detours = (1..=order).map(|longer| bypass(number + order - longer));
            std::iter::once(core(number)).chain(detours).collect()
        };
        let switch = |role, number: u8, count: u8, ports| {
            Switch::new(role, number, count, instance.converting(), ports)
        };
        let mut switches = Vec::new();
        switches.extend(
            (1..).zip(entries).map(|(n, &at)| switch(Role::Source, n, sources, toward_core(at))),
        );
        switches.extend((1..=cores).map(|n| switch(Role::Core, n, cores, toward_core(n + 1))));
        switches
            .extend((1..=bypasses).map(|n| switch(Role::Bypass, n, bypasses, vec![bypass(n + 1)])));
        switches
            .extend((1..=destinations).map(|n| switch(Role::Destination, n, destinations, vec![])));

        let mut openings = Vec::new();
        for &(source, destination) in routes {
            let skipped = u32::from(entries[usize::from(source)] - 1);
            let least = instance.offset().saturating_sub(skipped * instance.bounds.t_setup);
            let destination = sources + cores + bypasses + destination;
            for offset in [least, least + instance.extra_offset()] {
                for (length, ticks) in
                    [(Length::Short, 1), (Length::Long, instance.long_burst() as u8)]
                {
                    let opening =
                        Opening { source, destination, length, ticks, offset: offset as u8 };
                    if instance.bounds.lengths.contains(&length) && !openings.contains(&opening) {
                        openings.push(opening);
                    }
                }
            }
        }
        Map { switches, openings }
    }

    pub(super) fn switch(&self, node: u8) -> &Switch {
        &self.switches[usize::from(node)]
    }

    /// The nodes that `node` tries, in order, for a burst to `destination`.
    pub(super) fn ports(&self, node: u8, destination: u8) -> impl Iterator<Item = u8> {
        self.switch(node).ports.iter().map(move |port| port.unwrap_or(destination))
    }
}

impl Switch {
    /// The `number`th of `count` in its role.
    fn new(
        role: Role,
        number: u8,
        count: u8,
        converting: Converting,
        ports: Vec<Option<u8>>,
    ) -> Self {
        let converts = match converting {
            Converting::None => false,
            Converting::Odd => number % 2 == 1,
            Converting::Even => number.is_multiple_of(2),
            Converting::All => true,
        };
        let (stem, numbered, learns) = match role {
            Role::Source => ("source", count > 1, true),
            Role::Core => ("core", true, converts),
            Role::Bypass => ("bypass", true, converts),
            Role::Destination => ("dest", count > 1, false),
        };
        let name = if numbered { format!("{stem}{number}") } else { stem.to_owned() };
        Switch { name, role, learns, ports }
    }
}
