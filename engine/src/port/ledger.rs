//! Who holds what. A decision only writes here; releases read it.

use crate::BurstId;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub(super) id: BurstId,
    pub(super) from: u64,
    pub(super) end: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Ring {
    next: usize,
    /// The latest end among the entries that were overwritten, or never written.
    forgotten: u64,
}

/// A ring of entries for each wavelength, in one array. New entries overwrite finished ones, and
/// the rings grow only when more reservations are live on one wavelength than ever before.
#[derive(Clone, Debug)]
pub(super) struct Ledger {
    depth: usize,
    rings: Vec<Ring>,
    entries: Vec<Entry>,
}

/// A ledger that cannot grow, so that a loop can keep its addresses in registers.
pub(super) struct Pen<'a> {
    depth: usize,
    rings: &'a mut [Ring],
    entries: &'a mut [Entry],
}

impl Pen<'_> {
    /// For a reservation that follows all others, and will never be released.
    #[inline(always)]
    pub(super) fn keep_only_end(&mut self, wavelength: usize, end: u64) {
        self.rings[wavelength].forgotten = end;
    }

    /// False, with nothing changed, if the entry that it would overwrite is still live.
    #[inline(always)]
    pub(super) fn record(&mut self, wavelength: usize, entry: Entry, at: u64) -> bool {
        let ring = &mut self.rings[wavelength];
        let slot = &mut self.entries[wavelength * self.depth + ring.next];
        if slot.end > at {
            return false;
        }
        ring.forgotten = ring.forgotten.max(slot.end);
        ring.next = (ring.next + 1) & (self.depth - 1);
        *slot = entry;
        true
    }
}

impl Ledger {
    pub(super) fn new(wavelengths: usize) -> Self {
        let entries = vec![Entry::default(); wavelengths * 4];
        Ledger { depth: 4, rings: vec![Ring::default(); wavelengths], entries }
    }

    #[inline(always)]
    pub(super) fn record(&mut self, wavelength: usize, entry: Entry, at: u64) {
        if !self.pen().record(wavelength, entry, at) {
            self.make_room_and_record(wavelength, entry.id, entry.from, entry.end, at);
        }
    }

    #[inline(always)]
    pub(super) fn pen(&mut self) -> Pen<'_> {
        Pen { depth: self.depth, rings: &mut self.rings, entries: &mut self.entries }
    }

    /// The lowest wavelength on which the burst has a live entry.
    pub(super) fn find(&self, id: BurstId, at: u64) -> Option<usize> {
        let place = self.entries.iter().position(|entry| entry.id == id && entry.end > at)?;
        Some(place / self.depth)
    }

    #[cold]
    #[inline(never)]
    fn make_room_and_record(
        &mut self,
        wavelength: usize,
        id: BurstId,
        from: u64,
        end: u64,
        at: u64,
    ) {
        if self.live(wavelength, at).count() * 2 > self.depth {
            let blank = vec![Entry::default(); self.depth];
            let rings = self.entries.chunks(self.depth);
            self.entries = rings.flat_map(|ring| ring.iter().chain(&blank)).copied().collect();
            self.depth *= 2;
        }
        self.sort(wavelength);
        self.record(wavelength, Entry { id, from, end }, at);
    }

    /// Takes note of a finished end, whose entry was never recorded.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn forget(&mut self, wavelength: usize, end: u64) {
        let ring = &mut self.rings[wavelength];
        ring.forgotten = ring.forgotten.max(end);
    }

    /// Puts a ring in order of time, which brings its finished entries to the front.
    pub(super) fn sort(&mut self, wavelength: usize) {
        self.ring_mut(wavelength).sort_unstable_by_key(|entry| (entry.end, entry.from));
        self.rings[wavelength].next = 0;
    }

    /// Erases the burst's live entries, and says whether there were any.
    #[inline]
    pub(super) fn erase(&mut self, wavelength: usize, id: BurstId, at: u64) -> bool {
        let mut found = false;
        for entry in self.ring_mut(wavelength) {
            if entry.id == id && entry.end > at {
                *entry = Entry::default();
                found = true;
            }
        }
        found
    }

    pub(super) fn live(&self, wavelength: usize, at: u64) -> impl Iterator<Item = &Entry> {
        self.ring(wavelength).iter().filter(move |entry| entry.end > at)
    }

    /// The end of every entry, and the latest of those that are gone.
    pub(super) fn ends(&self, wavelength: usize) -> impl Iterator<Item = u64> {
        let kept = self.ring(wavelength).iter().map(|entry| entry.end);
        kept.chain([self.rings[wavelength].forgotten])
    }

    fn ring(&self, wavelength: usize) -> &[Entry] {
        &self.entries[wavelength * self.depth..][..self.depth]
    }

    fn ring_mut(&mut self, wavelength: usize) -> &mut [Entry] {
        &mut self.entries[wavelength * self.depth..][..self.depth]
    }
}
