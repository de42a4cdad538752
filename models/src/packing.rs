//! A [`World`] in as few bytes as can be had cheaply, with nothing lost.
//!
//! The used part of a world is made of 8-byte words, most of them zero and the rest nearly always
//! made of bytes below 16. Those are squeezed to nibbles and cut after their last non-zero byte.
//! Each place, and each run of up to four other words, has a header byte with its words' sizes. A
//! world with any larger byte is stored whole.

use crate::World;
use crate::world::{MAX_MAIL, MAX_PLACES, MAX_SLOTS};
use bytemuck::{bytes_of, bytes_of_mut, cast, cast_mut, cast_slice, cast_slice_mut};

/// Room for the largest squeezed world. A power of two, so that a mask proves an index in range.
const ROOM: usize = 512;
const _: () = assert!(2 + 5 * (1 + MAX_SLOTS + 3 * MAX_PLACES + MAX_MAIL) <= ROOM);
const HIGH_NIBBLES: u64 = 0xF0F0_F0F0_F0F0_F0F0;
const WHOLE: u8 = 0x80;

impl World {
    /// Appends the packed form. Equal worlds give equal bytes, and different worlds different ones.
    #[doc(hidden)]
    pub fn pack(&self, out: &mut Vec<u8>) {
        let shape = self.depths << 3 | self.slots;
        let mut writer = Writer { bytes: [0; ROOM + 4], end: 2, seen: 0 };
        writer.bytes[..2].copy_from_slice(&[shape, self.letter_count]);
        writer.group(&[cast(self.totals)]);
        writer.group(&cast::<_, [u64; MAX_SLOTS]>(self.bursts));
        for place in self.all_places() {
            writer.group(&cast::<_, [u64; 3]>(*place));
        }
        for letter in self.mail() {
            writer.word(cast(*letter), Some(3));
        }
        if writer.seen & HIGH_NIBBLES == 0 {
            out.extend_from_slice(&writer.bytes[..writer.end]);
        } else {
            out.extend([shape | WHOLE, self.letter_count]);
            let parts = [
                bytes_of(&self.totals),
                bytes_of(&self.bursts),
                cast_slice(self.all_places()),
                cast_slice(self.mail()),
            ];
            parts.into_iter().for_each(|part| out.extend_from_slice(part));
        }
    }

    /// The world that [`World::pack`] wrote as `bytes`.
    #[doc(hidden)]
    #[inline]
    pub fn unpack(bytes: &[u8]) -> World {
        let mut world = World::empty(bytes[0] & 7, (bytes[0] & !WHOLE) >> 3);
        world.fill(bytes);
        world
    }

    fn fill(&mut self, bytes: &[u8]) {
        self.letter_count = bytes[1];
        let places = &mut self.places[..usize::from(self.slots * self.depths)];
        let letters = &mut self.letters[..usize::from(self.letter_count)];
        let mut reader = Reader(&bytes[2..]);
        if bytes[0] & WHOLE == 0 {
            reader.group(cast_mut::<_, [u64; 1]>(&mut self.totals));
            reader.group(cast_mut::<_, [u64; MAX_SLOTS]>(&mut self.bursts));
            places.iter_mut().for_each(|place| reader.group(cast_mut::<_, [u64; 3]>(place)));
            letters.iter_mut().for_each(|letter| *letter = cast(reader.word(3)));
        } else {
            for part in [
                bytes_of_mut(&mut self.totals),
                bytes_of_mut(&mut self.bursts),
                cast_slice_mut(places),
                cast_slice_mut(letters),
            ] {
                part.copy_from_slice(reader.take(part.len()));
            }
        }
    }
}

/// Size codes 0 to 3 stand for 0, 1, 2 and 4 bytes.
#[inline]
fn size(code: u8) -> usize {
    (1 << code) >> 1
}

struct Writer {
    bytes: [u8; ROOM + 4],
    end: usize,
    /// Every bit that is set in any word.
    seen: u64,
}

impl Writer {
    #[inline]
    fn group<const N: usize>(&mut self, words: &[u64; N]) {
        let header = self.end % ROOM;
        self.end += 1;
        if words.iter().fold(0, |bits, word| bits | word) == 0 {
            return self.bytes[header] = 0;
        }
        self.bytes[header] =
            (0..N).fold(0, |codes, i| codes | self.word(words[i], None) << (2 * i));
    }

    /// Returns the size code: the given one, or else the least that fits.
    #[inline]
    fn word(&mut self, word: u64, code: Option<u8>) -> u8 {
        self.seen |= word;
        let word = u64::from_le(word);
        let code = code
            .unwrap_or(u8::from(word != 0) + u8::from(word >> 16 != 0) + u8::from(word >> 32 != 0));
        let word = (word | word >> 4) & 0x00FF_00FF_00FF_00FF;
        let word = (word | word >> 8) & 0x0000_FFFF_0000_FFFF;
        self.bytes[self.end % ROOM..][..4]
            .copy_from_slice(&((word | word >> 16) as u32).to_le_bytes());
        self.end += size(code);
        code
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    fn take(&mut self, count: usize) -> &'a [u8] {
        let (head, rest) = self.0.split_at(count);
        self.0 = rest;
        head
    }

    /// `words` must be zero beforehand.
    #[inline]
    fn group<const N: usize>(&mut self, words: &mut [u64; N]) {
        let codes = self.take(1)[0];
        if codes == 0 {
            return;
        }
        for (i, word) in words.iter_mut().enumerate() {
            *word = self.word(codes >> (2 * i) & 3);
        }
    }

    #[inline]
    fn word(&mut self, code: u8) -> u64 {
        let ahead = match self.0.first_chunk() {
            Some(four) => u64::from(u32::from_le_bytes(*four)),
            None => self.0.iter().rev().fold(0, |nibbles, &byte| nibbles << 8 | u64::from(byte)),
        };
        let word = ahead & ((1 << (8 * self.take(size(code)).len())) - 1);
        let word = (word | word << 16) & 0x0000_FFFF_0000_FFFF;
        let word = (word | word << 8) & 0x00FF_00FF_00FF_00FF;
        ((word | word << 4) & !HIGH_NIBBLES).to_le()
    }
}
