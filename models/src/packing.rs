//! A [`World`] in as few bytes as can be had cheaply, with nothing lost.
//!
//! The used part of a world is a run of 8-byte words, most of them zero and the rest nearly always
//! made of bytes below 16. Those are squeezed to nibbles and cut after their last non-zero byte.
//! Each group of four words has a header byte with their four sizes. A world with any larger byte
//! is stored whole.

use crate::World;
use crate::world::{MAX_MAIL, MAX_PLACES, MAX_SLOTS};
use bytemuck::{bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

const MAX_WORDS: usize = (1 + MAX_SLOTS + 3 * MAX_PLACES + MAX_MAIL).next_multiple_of(4);
const HIGH_NIBBLES: u64 = 0xF0F0_F0F0_F0F0_F0F0;
const WHOLE: u8 = 0x80;
const SIZES: [usize; 4] = [0, 1, 2, 4];
const MASKS: [u32; 4] = [0, 0xFF, 0xFFFF, 0xFFFF_FFFF];

impl World {
    /// Appends the packed form. Equal worlds give equal bytes, and different worlds different ones.
    #[doc(hidden)]
    pub fn pack(&self, out: &mut Vec<u8>) {
        let mut words = [[0; 8]; MAX_WORDS];
        let mut count = 0;
        let parts: [&[u8]; 4] = [
            bytes_of(&self.totals),
            cast_slice(&self.bursts[..usize::from(self.slots)]),
            cast_slice(self.all_places()),
            cast_slice(self.mail()),
        ];
        for part in parts {
            words.as_flattened_mut()[8 * count..][..part.len()].copy_from_slice(part);
            count += part.len() / 8;
        }
        let shape = self.depths << 3 | self.slots;
        if words[..count].iter().fold(0, |bits, word| bits | u64::from_le_bytes(*word))
            & HIGH_NIBBLES
            != 0
        {
            out.extend([shape | WHOLE, self.letter_count]);
            out.extend(words[..count].as_flattened());
            return;
        }
        let mut bytes = [0; 2 + MAX_WORDS / 4 * 17];
        bytes[..2].copy_from_slice(&[shape, self.letter_count]);
        let mut end = 2;
        for group in &words.as_chunks::<4>().0[..count.div_ceil(4)] {
            let room = &mut bytes[end..][..17];
            let (mut header, mut used) = (0, 1);
            for (i, word) in group.iter().enumerate() {
                let nibbles = squeeze(u64::from_le_bytes(*word));
                let size = usize::from(nibbles > 0)
                    + usize::from(nibbles > 0xFF)
                    + usize::from(nibbles > 0xFFFF);
                room[used..][..4].copy_from_slice(&nibbles.to_le_bytes());
                used += SIZES[size];
                header |= (size as u8) << (2 * i);
            }
            room[0] = header;
            end += used;
        }
        out.extend(&bytes[..end]);
    }

    /// The world that [`World::pack`] wrote as `bytes`.
    #[doc(hidden)]
    pub fn unpack(bytes: &[u8]) -> World {
        let mut world = World::empty(bytes[0] & 7, (bytes[0] & !WHOLE) >> 3);
        world.letter_count = bytes[1];
        let mut words = [[0; 8]; MAX_WORDS];
        let body = &bytes[2..];
        if bytes[0] & WHOLE != 0 {
            words.as_flattened_mut()[..body.len()].copy_from_slice(body);
        } else {
            let mut padded = [0; MAX_WORDS / 4 * 17 + 4];
            padded[..body.len()].copy_from_slice(body);
            let (mut at, mut groups) = (0, words.as_chunks_mut::<4>().0.iter_mut());
            while let Some(group) = groups.next().filter(|_| at < body.len()) {
                let header = usize::from(padded[at]);
                at += 1;
                for (i, word) in group.iter_mut().enumerate() {
                    let size = header >> (2 * i) & 3;
                    let nibbles =
                        u32::from_le_bytes(padded[at..][..4].try_into().expect("four bytes"));
                    *word = spread(nibbles & MASKS[size]).to_le_bytes();
                    at += SIZES[size];
                }
            }
        }
        let parts: [&mut [u8]; 4] = [
            bytes_of_mut(&mut world.totals),
            cast_slice_mut(&mut world.bursts[..usize::from(world.slots)]),
            cast_slice_mut(&mut world.places[..usize::from(world.slots * world.depths)]),
            cast_slice_mut(&mut world.letters[..usize::from(world.letter_count)]),
        ];
        let mut rest = words.as_flattened();
        for part in parts {
            let (head, tail) = rest.split_at(part.len());
            part.copy_from_slice(head);
            rest = tail;
        }
        world
    }
}

/// Eight bytes below 16, as eight nibbles.
#[inline]
fn squeeze(word: u64) -> u32 {
    let word = (word | word >> 4) & 0x00FF_00FF_00FF_00FF;
    let word = (word | word >> 8) & 0x0000_FFFF_0000_FFFF;
    (word | word >> 16) as u32
}

#[inline]
fn spread(nibbles: u32) -> u64 {
    let word = u64::from(nibbles);
    let word = (word | word << 16) & 0x0000_FFFF_0000_FFFF;
    let word = (word | word << 8) & 0x00FF_00FF_00FF_00FF;
    (word | word << 4) & !HIGH_NIBBLES
}
