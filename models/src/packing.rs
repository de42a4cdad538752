//! States in as few bytes as can be had cheaply, with nothing lost.
//!
//! A state is made of 8-byte words, most of them zero and the rest nearly always made of bytes below
//! 16. Those are squeezed to nibbles. Each group of up to four words has a header byte with their
//! sizes: 0, 2 or 4 bytes of nibbles, or all 8 bytes as they are.

const HIGH_NIBBLES: u64 = 0xF0F0_F0F0_F0F0_F0F0;
const WHOLE: u8 = 3;
/// A power of two, so that a mask proves an index in range.
const ROOM: usize = 2048;

/// The most bytes that a group of `words` can take.
pub(crate) const fn most_bytes(words: usize) -> usize {
    1 + 8 * words
}

#[inline]
fn size(code: u8) -> usize {
    (1 << code) & !1
}

/// Packs groups of words, which must take at most [`Packer::ROOM`] bytes in all.
pub(crate) struct Packer {
    bytes: [u8; ROOM + 8],
    end: usize,
}

impl Packer {
    pub(crate) const ROOM: usize = ROOM;

    /// Appends to `out` the groups that `fill` gives.
    #[inline]
    pub(crate) fn append(out: &mut Vec<u8>, fill: impl FnOnce(&mut Packer)) {
        let mut packer = Packer { bytes: [0; ROOM + 8], end: 0 };
        fill(&mut packer);
        out.extend_from_slice(&packer.bytes[..packer.end]);
    }

    #[inline]
    pub(crate) fn group<const N: usize>(&mut self, words: [u64; N]) {
        const { assert!(N <= 4) };
        let header = self.end % ROOM;
        self.end += 1;
        self.bytes[header] = match words.iter().fold(0, |bits, word| bits | word) {
            0 => 0,
            _ => (0..N).fold(0, |codes, i| codes | self.word(words[i]) << (2 * i)),
        };
    }

    /// Returns the code of its size.
    #[inline]
    fn word(&mut self, word: u64) -> u8 {
        let word = u64::from_le(word);
        let (code, packed) = if word & HIGH_NIBBLES == 0 {
            let pairs = (word | word >> 4) & 0x00FF_00FF_00FF_00FF;
            let halves = (pairs | pairs >> 8) & 0x0000_FFFF_0000_FFFF;
            (u8::from(word != 0) + u8::from(word >> 32 != 0), halves | halves >> 16)
        } else {
            (WHOLE, word)
        };
        self.bytes[self.end % ROOM..][..8].copy_from_slice(&packed.to_le_bytes());
        self.end += size(code);
        code
    }
}

/// The bytes that are still to be read.
pub(crate) struct Unpacker<'a>(pub(crate) &'a [u8]);

impl Unpacker<'_> {
    /// `words` must be zero beforehand.
    #[inline]
    pub(crate) fn group<const N: usize>(&mut self, words: &mut [u64; N]) {
        let codes = self.0[0];
        self.0 = &self.0[1..];
        if codes != 0 {
            for (i, word) in words.iter_mut().enumerate() {
                *word = self.word(codes >> (2 * i) & 3).to_le();
            }
        }
    }

    #[inline]
    fn word(&mut self, code: u8) -> u64 {
        let ahead = match self.0.first_chunk() {
            Some(eight) => u64::from_le_bytes(*eight),
            None => self.0.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        self.0 = &self.0[size(code)..];
        if code == WHOLE {
            return ahead;
        }
        let nibbles = ahead & ((1 << (8 * size(code))) - 1);
        let halves = (nibbles | nibbles << 16) & 0x0000_FFFF_0000_FFFF;
        let pairs = (halves | halves << 8) & 0x00FF_00FF_00FF_00FF;
        (pairs | pairs << 4) & !HIGH_NIBBLES
    }
}
