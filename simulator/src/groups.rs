//! What each link's priority groups lost.

use crate::policies::qos::Seen;
use crate::statistics::{Intervals, Losses};

/// One priority group of one link.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupReport {
    /// Its link's index among the network's fibres.
    pub fibre: usize,
    /// Its label there; 0 is the highest.
    pub label: usize,
    /// The per-hop loss that the port holds it to; `None` for best effort.
    pub threshold: Option<f64>,
    /// The class and hop count of each bundle that starts with this label.
    pub bundles: Vec<(usize, u32)>,
    /// The setups that came with this label, and those that the port dropped or pre-empted.
    pub losses: Losses,
}

impl GroupReport {
    pub(crate) fn all(seen: &Seen, intervals: &Intervals, clustering: f64) -> Vec<GroupReport> {
        let Some(layout) = &seen.layout else { return Vec::new() };
        let mut reports = Vec::new();
        for fibre in (0..layout.first_group.len() - 1).filter(|&f| layout.groups_of(f).len() > 1) {
            let counts = &seen.groups[layout.first_group[fibre]..];
            for (label, (group, &count)) in layout.groups_of(fibre).iter().zip(counts).enumerate() {
                reports.push(GroupReport {
                    fibre,
                    label,
                    threshold: group.threshold,
                    bundles: group.bundles.iter().map(|one| (one.class, one.hops)).collect(),
                    losses: intervals.unbatched(count, clustering),
                });
            }
        }
        reports
    }
}
