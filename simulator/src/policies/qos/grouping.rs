//! Putting one link's bundles into groups (Lui 4.3).

use super::partition::least_waste;
use burstcheck_network::{Grouping, Scenario};

/// The flows of one guaranteed class and one hop count on a link.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundle {
    pub(crate) class: usize,
    pub(crate) hops: u32,
    /// Its share of the network's load.
    pub(super) share: f64,
    /// The wavelengths that it would keep busy if none of it were lost.
    pub(super) erlangs: f64,
}

/// Bundles that a port treats as one class.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    /// `None` for best effort.
    pub(crate) threshold: Option<f64>,
    /// The only class that may join it, if there is one.
    pub(super) class: Option<usize>,
    pub(crate) bundles: Vec<Bundle>,
}

/// The end-to-end loss that a guaranteed class is held to.
pub(super) fn aim(scenario: &Scenario, class: usize) -> f64 {
    scenario.classes[class].threshold.unwrap_or(1.0) * (1.0 - scenario.qos_margin.unwrap_or(0.0))
}

/// The loss on each of `hops` links that adds up to the aim (equation 4.6).
pub(super) fn per_hop(scenario: &Scenario, class: usize, hops: u32) -> f64 {
    -((-aim(scenario, class)).ln_1p() / f64::from(hops)).exp_m1()
}

/// The guaranteed groups, highest first. `bundles` are by class, and then longest first.
pub(super) fn group(scenario: &Scenario, bundles: &[Bundle], longest: u32) -> Vec<Group> {
    let guaranteed = scenario.guaranteed_classes();
    let levels = scenario.levels as usize - 1;
    let classes = bundles.chunk_by(|a, b| a.class == b.class);
    match scenario.grouping {
        Grouping::Class => classes.map(|own| held_to_first(scenario, own)).collect(),
        Grouping::Fixed => {
            let ends = fixed_ends(scenario, levels / guaranteed, longest);
            classes.flat_map(|own| fixed(scenario, own, &ends)).collect()
        }
        Grouping::OptimalInClass => {
            classes.flat_map(|own| optimal(scenario, own, levels / guaranteed)).collect()
        }
        Grouping::Optimal => {
            let threshold = |bundle: &Bundle| per_hop(scenario, bundle.class, bundle.hops);
            let mut rising = bundles.to_vec();
            rising.sort_by(|a, b| threshold(a).total_cmp(&threshold(b)));
            let groups = optimal(scenario, &rising, levels).into_iter();
            groups.map(|group| Group { class: None, ..group }).collect()
        }
        _ => bundles.chunks(1).map(|one| held_to_first(scenario, one)).collect(),
    }
}

/// Equation 4.11, for bundles in rising order of threshold.
fn held_to_first(scenario: &Scenario, bundles: &[Bundle]) -> Group {
    let Bundle { class, hops, .. } = bundles[0];
    let threshold = Some(per_hop(scenario, class, hops));
    Group { threshold, class: Some(class), bundles: bundles.to_vec() }
}

fn optimal(scenario: &Scenario, rising: &[Bundle], most: usize) -> Vec<Group> {
    let costs = rising.iter().map(|one| (per_hop(scenario, one.class, one.hops), one.share));
    let mut cuts = least_waste(&costs.collect::<Vec<_>>(), most);
    cuts.push(rising.len());
    cuts.windows(2).map(|run| held_to_first(scenario, &rising[run[0]..run[1]])).collect()
}

/// 0, and then the hop count at which each fixed group ends.
fn fixed_ends(scenario: &Scenario, groups: usize, longest: u32) -> Vec<u32> {
    let even = || (1..groups as u32).map(|index| index * longest / groups as u32).collect();
    let given = scenario.fpg_hops.clone().unwrap_or_else(even);
    let mut ends = [vec![0], given, vec![longest]].concat();
    ends.retain(|&hops| hops <= longest);
    ends.dedup();
    ends
}

/// A fixed group is held to its longest route, even on a link that no such route crosses.
fn fixed(scenario: &Scenario, own: &[Bundle], ends: &[u32]) -> Vec<Group> {
    let class = own[0].class;
    let group = |range: &[u32]| Group {
        threshold: Some(per_hop(scenario, class, range[1])),
        class: Some(class),
        bundles: own.iter().filter(|b| range[0] < b.hops && b.hops <= range[1]).copied().collect(),
    };
    ends.windows(2).rev().map(group).collect()
}
