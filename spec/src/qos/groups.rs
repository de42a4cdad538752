//! Sharing a port's wavelengths among its classes (Lui, equations 3.8 and 3.9).

use super::Guarantee;
use std::ops::Range;

/// The wavelengths allocated to one class. The dynamic schemes use only their number.
pub(super) struct Group {
    pub(super) set: Range<u32>,
    pub(super) asked: u32,
}

impl Group {
    pub(super) fn size(&self) -> u32 {
        self.set.end - self.set.start
    }

    /// Whether the class got all that it asked for.
    pub(super) fn is_satisfied(&self) -> bool {
        self.size() == self.asked
    }
}

/// Each class in turn takes what it asks for, or what is left. Best effort gets the rest.
pub(super) fn allocate(guarantees: &[Guarantee], wavelengths: u32) -> Vec<Group> {
    let (mut groups, mut taken) = (Vec::new(), 0);
    for guarantee in guarantees {
        let size = guarantee.wavelengths.min(wavelengths - taken);
        groups.push(Group { set: taken..taken + size, asked: guarantee.wavelengths });
        taken += size;
    }
    groups.push(Group { set: taken..wavelengths, asked: wavelengths - taken });
    groups
}
