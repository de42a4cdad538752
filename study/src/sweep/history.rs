//! Which of a folder's records stand for which points of a sweep.
//!
//! A record names the manifest that it was run under, and never changes. A folder keeps every
//! manifest that it has had, so a sweep that has grown or been edited finds the points that it
//! shares with them.

use super::manifest::Manifest;
use super::record::{Ending, Record};
use std::collections::HashMap;

pub(super) struct History {
    /// That of the sweep's own manifest.
    pub(super) digest: String,
    /// By the digests of their manifests. The sweep itself is among them.
    sweeps: HashMap<String, Overlap>,
}

/// The points that a sweep of the folder has in common with ours.
struct Overlap {
    /// Our index of each, by its index there.
    ours: HashMap<usize, usize>,
    /// And the reverse.
    theirs: HashMap<usize, usize>,
    is_same_build: bool,
}

/// Of two records of one point, the greater counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    pub(super) is_same_build: bool,
    pub(super) is_complete: bool,
    pub(super) is_same_sweep: bool,
}

impl History {
    pub(super) fn new(sweep: &Manifest, others: &[Manifest]) -> History {
        let overlap = |other: &Manifest| {
            let ours = sweep.shared_with(other);
            let theirs = ours.iter().map(|(&there, &here)| (here, there)).collect();
            (other.digest(), Overlap { ours, theirs, is_same_build: other.build == sweep.build })
        };
        let sweeps = others.iter().chain([sweep]).map(overlap).collect();
        History { digest: sweep.digest(), sweeps }
    }

    /// Whether the folder has held another sweep.
    pub(super) fn has_others(&self) -> bool {
        self.sweeps.len() > 1
    }

    pub(super) fn knows(&self, record: &Record) -> bool {
        self.sweeps.contains_key(&record.sweep)
    }

    /// The index of the point that a record stands for, if there still is one.
    pub(super) fn place(&self, record: &Record) -> Option<(usize, Standing)> {
        let overlap = self.sweeps.get(&record.sweep)?;
        let standing = Standing {
            is_same_build: overlap.is_same_build,
            is_complete: record.outcome.status != Ending::Incomplete,
            is_same_sweep: record.sweep == self.digest,
        };
        Some((*overlap.ours.get(&record.point.checked_sub(1)?)?, standing))
    }

    /// The digest of each manifest that has this point, with the point's index in it.
    pub(super) fn appearances(&self, index: usize) -> impl Iterator<Item = (&str, usize)> {
        let sweeps = self.sweeps.iter();
        sweeps
            .filter_map(move |(digest, overlap)| Some((&digest[..], *overlap.theirs.get(&index)?)))
    }
}
