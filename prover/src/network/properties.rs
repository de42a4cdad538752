//! Sets of properties.

/// A set of properties, by their positions in the list of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Properties(u128);

impl Properties {
    pub(crate) const ALL: Properties = Properties(u128::MAX);

    pub(crate) fn insert(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    pub(crate) fn remove(&mut self, position: usize) {
        self.0 &= !(1 << position);
    }

    pub(crate) fn contains(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }

    pub(crate) fn among(self, others: Properties) -> Properties {
        Properties(self.0 & others.0)
    }

    pub(crate) fn and(self, others: Properties) -> Properties {
        Properties(self.0 | others.0)
    }

    pub(crate) fn without(self, others: Properties) -> Properties {
        Properties(self.0 & !others.0)
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..(u128::BITS - self.0.leading_zeros()) as usize).filter(move |&at| self.contains(at))
    }
}

impl FromIterator<usize> for Properties {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Properties {
        Properties(positions.into_iter().fold(0, |all, position| all | 1 << position))
    }
}
