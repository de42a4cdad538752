//! Sets of wavelengths, as bits.

use crate::Wavelength;

/// The wavelengths that could take a setup: see [`Port::admissible`](crate::Port::admissible).
#[derive(Clone, Debug)]
pub struct WavelengthSet {
    pub(crate) words: Vec<u64>,
}

impl WavelengthSet {
    /// How many wavelengths are in the set.
    #[inline]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether the set has no wavelength.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|word| *word == 0)
    }

    /// Whether `wavelength` is in the set.
    #[inline]
    pub fn contains(&self, wavelength: Wavelength) -> bool {
        let index = wavelength.0 as usize;
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// The wavelengths, lowest first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Wavelength> {
        let words = self.words.iter().enumerate();
        words.flat_map(|(block, word)| ones(block, *word)).map(|index| Wavelength(index as u32))
    }

    /// The wavelength at `position`, counted from the lowest.
    #[inline]
    pub fn nth(&self, mut position: usize) -> Option<Wavelength> {
        for (block, word) in self.words.iter().enumerate() {
            match position.checked_sub(word.count_ones() as usize) {
                Some(rest) => position = rest,
                None => return ones(block, *word).nth(position).map(|w| Wavelength(w as u32)),
            }
        }
        None
    }
}

/// The indices of the bits set in the word numbered `block`, lowest first.
#[inline(always)]
pub(crate) fn ones(block: usize, mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(block * 64 + bit)
    })
}
