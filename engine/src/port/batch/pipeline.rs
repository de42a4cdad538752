//! First-fit as a pipeline: setups move past the wavelengths, and 48 are on their way at once.
//!
//! A *station* is four neighbouring wavelengths, at the same position in four vectors. A *wave* is a
//! vector of setups, one at each station. In a step, a wave moves on by one station and each of its
//! setups tries the four wavelengths there, takes the first that it fits, and then fits no other.
//! No setup overtakes another, so each finds every wavelength as first-fit would leave it.
//!
//! A wave needs 14 cycles for a step, and so three take turns: a *row* of three setups enters, and
//! one leaves. No step has a branch or moves a value out of the vector registers.

use super::BATCH;
use super::keys::Keys;
use super::marks::{REFUSED, mark};
use crate::Setup;
use pulp::{cast, x86::V3};
use std::arch::x86_64::{__m256i, _MM_HINT_T1};

/// The setups in a row.
const WAVES: usize = 3;
const ROWS: usize = BATCH / WAVES;
/// A row leaves this many rows after it enters.
const TRANSIT: usize = 15;
/// A row is confirmed this many rows after it leaves, so that the scalar code need not wait.
const LAG: usize = 3;

/// The keys of the ends, arranged so that one load gives those of a wave.
pub(super) struct Pipeline {
    /// For each wave, by row, from [`TRANSIT`] rows before the first. What is read outside the batch
    /// can affect no proposal that counts.
    ends: [[i16; TRANSIT + ROWS + LAG + TRANSIT + 1]; WAVES],
    rows: usize,
}

impl Pipeline {
    pub(super) const EMPTY: Pipeline = Pipeline { ends: [[0; _]; _], rows: 0 };

    /// Takes the first `count` setups, and fills their last row up with refusals.
    #[inline(always)]
    pub(super) fn load(&mut self, keys: &mut Keys, count: usize) {
        for (row, ends) in keys.ends.as_chunks::<WAVES>().0.iter().enumerate() {
            for (wave, end) in ends.iter().enumerate() {
                self.ends[wave][TRANSIT + row] = *end;
            }
        }
        keys.limits[count..][..WAVES].fill(mark(REFUSED));
        self.rows = count.div_ceil(WAVES);
    }

    /// Proposes a lane for each setup from `start` on, until `confirm` rejects one, and returns the
    /// index of that one. It may also ask `confirm` about refusals just outside that range. The
    /// setups from `next` on are only prefetched, and need not exist.
    #[inline(always)]
    pub(super) fn run(
        &self,
        simd: V3,
        keys: &mut Keys,
        horizons: [[i16; 16]; 4],
        start: usize,
        next: *const Setup,
        confirm: impl FnMut(usize, u8) -> bool,
    ) -> Option<usize> {
        // Setups of the first row that are decided already go through as refusals.
        let first = start / WAVES;
        let decided = keys.marks.as_chunks::<WAVES>().0[first];
        for wave in 0..WAVES {
            let limit = &mut keys.limits[first * WAVES + wave];
            *limit = if wave < start % WAVES { mark(REFUSED) } else { *limit };
        }
        let wrong = self.run_rows(simd, keys, horizons, first, next, confirm);
        for (wave, decided) in decided.into_iter().enumerate() {
            let mark = &mut keys.marks[first * WAVES + wave];
            *mark = if wave < start % WAVES { decided } else { *mark };
        }
        wrong
    }

    #[inline(always)]
    fn run_rows(
        &self,
        simd: V3,
        keys: &mut Keys,
        horizons: [[i16; 16]; 4],
        first: usize,
        next: *const Setup,
        mut confirm: impl FnMut(usize, u8) -> bool,
    ) -> Option<usize> {
        // These bounds always hold, and saying so spares the loops most checks of an index.
        let (first, rows) = (first.min(ROWS), self.rows.min(ROWS));
        let waves = [cast([mark(REFUSED); 16]); WAVES];
        let mut state = State { horizons: by_station(simd, cast(horizons)), waves };
        for row in first..first + TRANSIT {
            state.advance(simd, keys, self, row);
        }
        for row in first..first + LAG {
            state.advance(simd, keys, self, row + TRANSIT);
            state.leave(simd, keys, row);
        }
        for row in first..rows {
            let marks = keys.marks.as_chunks::<WAVES>().0[row];
            for (wave, mark) in marks.into_iter().enumerate() {
                if !confirm(row * WAVES + wave, mark as u8) {
                    return Some(index_of(row, wave));
                }
            }
            let later = next.wrapping_add(row * WAVES).cast::<i8>();
            simd.sse._mm_prefetch::<_MM_HINT_T1>(later);
            simd.sse._mm_prefetch::<_MM_HINT_T1>(later.wrapping_add(64));
            state.advance(simd, keys, self, row + LAG + TRANSIT);
            state.leave(simd, keys, row + LAG);
        }
        None
    }
}

/// What stays in registers. The first station is at the top of each vector.
struct State {
    horizons: [__m256i; 4],
    waves: [__m256i; WAVES],
}

impl State {
    /// Lets a row enter.
    #[inline(always)]
    fn advance(&mut self, simd: V3, keys: &Keys, pipeline: &Pipeline, row: usize) {
        // Arranged as `by_station` arranges the horizons.
        const MARKS: [[i16; 16]; 4] = {
            let (mut marks, mut slot) = ([[0; 16]; 4], 0);
            while slot < 64 {
                marks[slot / 16][slot % 16] = mark(((15 - slot % 16) * 4 + slot / 16) as u8);
                slot += 1;
            }
            marks
        };
        let x = simd.avx2;
        for wave in 0..WAVES {
            let entering = sixteen(&keys.limits, row * WAVES + wave);
            let carried = x._mm256_permute2x128_si256::<0x21>(self.waves[wave], entering);
            let mut limits = x._mm256_alignr_epi8::<2>(carried, self.waves[wave]);
            let ends = sixteen(&pipeline.ends[wave], row);
            for (horizons, marks) in self.horizons.iter_mut().zip(MARKS) {
                let fits = x._mm256_cmpgt_epi16(limits, *horizons);
                limits = x._mm256_blendv_epi8(limits, cast(marks), fits);
                *horizons = x._mm256_blendv_epi8(*horizons, ends, fits);
            }
            self.waves[wave] = limits;
        }
    }

    /// Notes the row that is at the last station. A limit that is still there is a refusal.
    #[inline(always)]
    fn leave(&self, simd: V3, keys: &mut Keys, row: usize) {
        let ([a, _, b, _, c, _], x) = (cast(self.waves), simd.sse2);
        let marks = x._mm_unpacklo_epi32(x._mm_unpacklo_epi16(a, b), c);
        let marks: [i16; 8] = cast(x._mm_min_epi16(marks, cast([mark(REFUSED); 8])));
        keys.marks[row * WAVES..][..8].copy_from_slice(&marks);
    }
}

#[inline(always)]
fn sixteen(keys: &[i16], from: usize) -> __m256i {
    cast(keys[from..from + 16].as_chunks::<16>().0[0])
}

/// Puts wavelength `4 * station + n` in vector `n`, at position `15 - station`.
#[inline(always)]
fn by_station(simd: V3, mut keys: [__m256i; 4]) -> [__m256i; 4] {
    let x = simd.avx2;
    let pairs = cast([[8u8, 9, 0, 1, 10, 11, 2, 3, 12, 13, 4, 5, 14, 15, 6, 7]; 2]);
    for keys in &mut keys {
        let paired = x._mm256_shuffle_epi8(*keys, pairs);
        *keys = x._mm256_permutevar8x32_epi32(paired, cast([4, 0, 5, 1, 6, 2, 7, 3]));
    }
    // Quarter `n` of each vector now belongs to vector `n`.
    let [a, b, c, d] = keys;
    let (even, odd) = (x._mm256_unpacklo_epi64(d, c), x._mm256_unpackhi_epi64(d, c));
    let (top_even, top_odd) = (x._mm256_unpacklo_epi64(b, a), x._mm256_unpackhi_epi64(b, a));
    [
        x._mm256_permute2x128_si256::<0x20>(even, top_even),
        x._mm256_permute2x128_si256::<0x20>(odd, top_odd),
        x._mm256_permute2x128_si256::<0x31>(even, top_even),
        x._mm256_permute2x128_si256::<0x31>(odd, top_odd),
    ]
}

/// Out of line, so that the loop does not work it out in advance for each of its exits.
#[cold]
#[inline(never)]
fn index_of(row: usize, wave: usize) -> usize {
    row * WAVES + wave
}
