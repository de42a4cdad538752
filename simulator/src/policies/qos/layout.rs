//! The groups of every link, and the label of every flow on each link of its route (Lui 4.4).

use super::grouping::{self, Bundle, Group};
use crate::Error;
use burstcheck_engine::qos::{BILLION, Guarantee, Policy, QosScheme};
use burstcheck_network::{Network, Stop};
use burstcheck_spec::rules::FreeBy;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MOST_BUNDLES: usize = 1000;
const MOST_LABELS: usize = 1 << 26;

pub(crate) struct Layout {
    pub(crate) scheme: QosScheme,
    /// Each link's groups in turn, highest first and best effort last.
    pub(crate) groups: Vec<Group>,
    /// Where each link's groups start, and then where the last link's end.
    pub(crate) first_group: Vec<usize>,
    /// By [`Layout::slot`]: a group, counted from its link's first.
    pub(crate) labels: Vec<u16>,
    first_slot: Vec<usize>,
    pub(crate) classes: usize,
    pub(super) typical_length: f64,
}

impl Layout {
    /// `None` unless the scenario has a per-hop scheme.
    pub(crate) fn new(network: &Network, typical_length: f64) -> Result<Option<Layout>, Error> {
        let scenario = network.scenario();
        let Some(scheme) = scenario.qos_scheme() else { return Ok(None) };
        let longest = network.flows().iter().map(|flow| flow.links).max().unwrap_or(1);
        check_size(network, longest)?;
        let mut layout = Layout {
            scheme,
            groups: Vec::new(),
            first_group: vec![0],
            labels: Vec::new(),
            first_slot: Vec::new(),
            classes: scenario.classes.len(),
            typical_length,
        };
        for bundles in bundles(network, typical_length) {
            layout.groups.extend(grouping::group(scenario, &bundles, longest));
            layout.groups.push(Group::default());
            layout.first_group.push(layout.groups.len());
        }
        layout.label(network);
        Ok(Some(layout))
    }

    /// Whether a reservation can be taken away.
    pub(crate) fn preempts(&self) -> bool {
        !matches!(self.scheme, QosScheme::Eds | QosScheme::EdsDwg)
    }

    pub(crate) fn groups_of(&self, fibre: usize) -> &[Group] {
        &self.groups[self.first_group[fibre]..self.first_group[fibre + 1]]
    }

    /// The number of one class of one flow at one hop.
    #[inline(always)]
    pub(crate) fn slot(&self, flow: usize, class: usize, hop: u32) -> usize {
        self.first_slot[flow] + hop as usize * self.classes + class
    }

    fn label(&mut self, network: &Network) {
        let table = |fibre| {
            let groups = (0..).zip(self.groups_of(fibre));
            let members = groups.flat_map(|(label, group): (u16, &Group)| {
                group.bundles.iter().map(move |bundle| ((bundle.class, bundle.hops), label))
            });
            (members.collect::<BTreeMap<_, _>>(), self.groups_of(fibre).len() as u16 - 1)
        };
        let tables: Vec<_> = (0..network.fibres().len()).map(table).collect();
        for flow in network.flows() {
            self.first_slot.push(self.labels.len());
            for (table, best_effort) in network.route(flow).map(|fibre| &tables[fibre]) {
                let label = |class| *table.get(&(class, flow.links)).unwrap_or(best_effort);
                self.labels.extend((0..self.classes).map(label));
            }
        }
    }

    pub(crate) fn policy(&self, fibre: usize, network: &Network) -> Policy {
        let scenario = network.scenario();
        let guard = if scenario.qos_stop == Stop::Hard { 0.0 } else { scenario.qos_guard };
        let guarantee = |group: &Group| {
            let threshold = group.threshold?;
            let erlangs = group.bundles.iter().map(|bundle| bundle.erlangs).sum();
            let asked = wavelengths_for(erlangs, threshold, network.wavelengths(fibre));
            Some(Guarantee::new(billionths(threshold), billionths(threshold * guard), asked))
        };
        let guarantees = self.groups_of(fibre).iter().filter_map(guarantee).collect();
        let mut policy = Policy::new(self.scheme, guarantees);
        policy.best_effort = scenario.qos_best_effort;
        policy.guaranteed = scenario.qos_guaranteed;
        policy.memory = scenario.qos_memory;
        policy
    }
}

/// Rounded down, except for the error of floating point.
fn billionths(share: f64) -> u32 {
    (share * f64::from(BILLION) + 1e-4) as u32
}

/// The fewest wavelengths on which Erlang B meets the threshold (equation 3.7), or one more than
/// the port has.
fn wavelengths_for(erlangs: f64, threshold: f64, available: u32) -> u32 {
    let mut loss = f64::from(erlangs > 0.0);
    let enough = (0..=available).find(|&wavelengths| {
        let met = loss <= threshold;
        loss = erlangs * loss / (f64::from(wavelengths + 1) + erlangs * loss);
        met
    });
    enough.unwrap_or(available + 1)
}

fn check_size(network: &Network, longest: u32) -> Result<(), Error> {
    let scenario = network.scenario();
    let guaranteed = scenario.guaranteed_classes();
    let links: usize = network.flows().iter().map(|flow| flow.links as usize).sum();
    let (bundles, labels) = (guaranteed * longest as usize, links * scenario.classes.len());
    let tiny = (0..guaranteed).find(|&c| billionths(grouping::per_hop(scenario, c, longest)) == 0);
    Err(Error::Settings(match tiny {
        Some(class) => format!(
            "classes: ports count loss in billionths, and the threshold of class {class} leaves less than one for each hop"
        ),
        None if bundles > MOST_BUNDLES => format!(
            "qos: {guaranteed} guaranteed classes on routes of up to {longest} hops make {bundles} bundles, over the limit of {MOST_BUNDLES}"
        ),
        None if labels > MOST_LABELS => format!(
            "qos: each class of each flow has a label on each link, and {labels} are over the limit of {MOST_LABELS}"
        ),
        None => return Ok(()),
    }))
}

/// Each link's bundles, by class and then longest first.
fn bundles(network: &Network, length: f64) -> Vec<Vec<Bundle>> {
    let scenario = network.scenario();
    let mut links = vec![BTreeMap::<_, (f64, f64)>::new(); network.fibres().len()];
    for flow in network.flows() {
        for (hop, fibre) in (0..).zip(network.route(flow)) {
            // How long before its first bit a burst holds the wavelength.
            let lead = match scenario.scheme.facts().free_by {
                FreeBy::Arrival => flow.offset.0.saturating_sub(hop * scenario.t_setup.0),
                FreeBy::Processed => flow.offset.0.saturating_sub((hop + 1) * scenario.t_setup.0),
                FreeBy::Switching => scenario.t_oxc.0,
            };
            let (share, erlangs) = links[fibre].entry(Reverse(flow.links)).or_default();
            *share += flow.share;
            *erlangs += flow.share * scenario.load * (1.0 + lead as f64 / length);
        }
    }
    let guaranteed = scenario.classes[..scenario.guaranteed_classes()].iter();
    let of_link = |by_hops: &BTreeMap<Reverse<u32>, (f64, f64)>| {
        let of_class = guaranteed.clone().enumerate().flat_map(|(class, own)| {
            by_hops.iter().map(move |(&Reverse(hops), &(share, erlangs))| Bundle {
                class,
                hops,
                share: share * own.share,
                erlangs: erlangs * own.share,
            })
        });
        of_class.collect()
    };
    links.iter().map(of_link).collect()
}

#[cfg(test)]
mod tests {
    use super::wavelengths_for;

    #[test]
    fn groups_are_sized_as_in_the_erlang_tables() {
        // At 1% loss, 10 circuits carry 4.46 Erlangs.
        assert_eq!(
            [4.4, 4.5, 0.0, 99.0].map(|load| wavelengths_for(load, 0.01, 16)),
            [10, 11, 0, 17]
        );
    }
}
