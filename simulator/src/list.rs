//! The events of one lane and window: appended in any order, and sorted once.

/// Lists grow by chunks of this many events. The chunk freed last is used next, while it is still
/// in cache, and memory follows the events in flight rather than the fullest moment of each list.
const CHUNK: usize = 64;
/// Beyond this many events in one bin, sorting by insertion could be slow.
const CROWDED: u32 = 32;

/// What a calendar holds. Its order starts with its time.
pub trait Entry: Copy + Default + Ord {
    /// When it is due.
    fn at(&self) -> u64;
    /// The fibre whose port it is for.
    fn lane(&self) -> usize;
    /// A quick `<`.
    fn precedes(&self, other: &Self) -> bool;
}

#[derive(Clone, Default)]
pub(crate) struct List<E> {
    open: Vec<E>,
    full: Vec<Vec<E>>,
}

/// The memory that lists share.
#[derive(Default)]
pub(crate) struct Pool<E> {
    chunks: Vec<Vec<E>>,
    bins: Vec<u32>,
}

impl<E: Entry> List<E> {
    #[inline(always)]
    pub(crate) fn push(&mut self, event: E, pool: &mut Pool<E>) {
        if self.open.len() == self.open.capacity() {
            self.grow(pool);
        }
        self.open.push(event);
    }

    #[inline(never)]
    fn grow(&mut self, pool: &mut Pool<E>) {
        self.close();
        self.open = pool.chunks.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK));
    }

    fn close(&mut self) {
        if !self.open.is_empty() {
            self.full.push(std::mem::take(&mut self.open));
        }
    }

    /// Empties the list into `room`, in order. Its times differ only in their lowest `width_bits`.
    pub(crate) fn drain_sorted<'a>(
        &mut self,
        width_bits: u32,
        pool: &mut Pool<E>,
        room: &'a mut Vec<E>,
    ) -> &'a [E] {
        self.close();
        let count = self.full.iter().map(Vec::len).sum();
        if room.len() < count {
            room.resize(count, E::default());
        }
        let sorted = &mut room[..count];
        if spread(&self.full, width_bits, &mut pool.bins, sorted) >= CROWDED {
            sorted.sort_unstable();
        } else {
            for index in 1..sorted.len() {
                let mut at = index;
                while at > 0 && sorted[at].precedes(&sorted[at - 1]) {
                    sorted.swap(at, at - 1);
                    at -= 1;
                }
            }
        }
        self.full.iter_mut().for_each(Vec::clear);
        pool.chunks.append(&mut self.full);
        sorted
    }
}

/// A counting sort into more bins of time than there are events, which leaves few out of order.
/// Returns the bins' counts ORed together, which is at least the largest and under twice that.
fn spread<E: Entry>(
    chunks: &[Vec<E>],
    width_bits: u32,
    bins: &mut Vec<u32>,
    sorted: &mut [E],
) -> u32 {
    let bits = (2 * sorted.len()).next_power_of_two().ilog2().min(width_bits);
    let (shift, last) = (width_bits - bits, (1 << bits) - 1);
    let bin = |event: &E| (event.at() >> shift) as usize & last;
    bins.clear();
    bins.resize(last + 1, 0);
    let bins = &mut bins[..=last];
    for chunk in chunks {
        for event in chunk {
            bins[bin(event)] += 1;
        }
    }
    let (fullest, mut start) = (bins.iter().fold(0, |any, count| any | count), 0);
    for bin in bins.iter_mut() {
        start += std::mem::replace(bin, start);
    }
    for chunk in chunks {
        for event in chunk {
            let place = &mut bins[bin(event)];
            sorted[*place as usize] = *event;
            *place += 1;
        }
    }
    fullest
}
