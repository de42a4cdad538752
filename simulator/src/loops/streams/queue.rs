//! Setups on their way to a port, in streams that are each in order, and the merging of those.

use std::hint::select_unpredictable;

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Message {
    pub(super) id: u64,
    pub(super) at: u64,
    pub(super) length: u64,
    pub(super) way: Way,
}

/// A setup's flow, its tree of routes, and the place of its offset in the layout. They share one
/// word, because a copy that reads what narrower stores have just written has to wait for them.
#[derive(Clone, Copy, Default)]
pub(super) struct Way(u64);

impl Way {
    pub(super) fn new(flow: u32, tree: u16, rung: u16) -> Way {
        Way(u64::from(flow) << 32 | u64::from(tree) << 16 | u64::from(rung))
    }

    pub(super) fn flow(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(super) fn tree(self) -> usize {
        (self.0 >> 16) as u16 as usize
    }

    pub(super) fn rung(self) -> usize {
        self.0 as u16 as usize
    }

    /// One switch later.
    pub(super) fn onward(self) -> Way {
        Way(self.0 + 1)
    }
}

impl Message {
    /// By time, and then by burst. As one number, that takes no branch.
    #[inline(always)]
    fn precedes(&self, other: &Message) -> bool {
        let rank = |message: &Message| u128::from(message.at) << 64 | u128::from(message.id);
        rank(self) < rank(other)
    }
}

/// The setups that go to a port from one other port, or from its own node's sources.
#[derive(Clone, Default)]
pub(super) struct Queue {
    pub(super) messages: Vec<Message>,
    /// Those before `start` are spent, and those from there to `end` are being decided.
    start: usize,
    end: usize,
}

impl Queue {
    /// Moves on to the messages that are due before `until`.
    #[inline]
    pub(super) fn advance(&mut self, until: u64) {
        if 3 * self.end >= 2 * self.messages.len() {
            self.messages.drain(..self.end);
            self.end = 0;
        }
        self.start = self.end;
        self.end += self.messages[self.start..].iter().take_while(|one| one.at < until).count();
    }

    pub(super) fn due(&self) -> &[Message] {
        &self.messages[self.start..self.end]
    }
}

/// The room in which runs are merged.
#[derive(Default)]
pub(super) struct Merger(Vec<Message>);

impl Merger {
    /// The messages of all runs, in order.
    pub(super) fn merge<'a>(&'a mut self, runs: &mut [&'a [Message]]) -> &'a [Message] {
        runs.sort_unstable_by_key(|run| run.len());
        let count = runs.iter().map(|run| run.len()).sum();
        if self.0.len() < 2 * count {
            self.0.resize(2 * count, Message::default());
        }
        let (out, spare) = self.0[..2 * count].split_at_mut(count);
        merge_all(runs, out, spare)
    }
}

/// Runs come shortest first, so that the long ones are copied least. `out` and `spare` are as long
/// as all together.
fn merge_all<'a>(
    runs: &[&'a [Message]],
    out: &'a mut [Message],
    spare: &mut [Message],
) -> &'a [Message] {
    if runs.len() < 2 {
        return runs.first().copied().unwrap_or_default();
    }
    let mut cut = 1;
    let mut count = runs[0].len();
    while cut + 1 < runs.len() && 2 * count + runs[cut].len() < out.len() {
        count += runs[cut].len();
        cut += 1;
    }
    let (short, long) = spare.split_at_mut(count);
    let short = merge_all(&runs[..cut], short, &mut out[..count]);
    let long = merge_all(&runs[cut..], long, &mut out[count..]);
    merge_two(short, long, out);
    out
}

/// Each step waits for the one before, so this works inward from both ends at once.
#[inline(never)]
fn merge_two<'a>(mut a: &'a [Message], mut b: &'a [Message], mut out: &mut [Message]) {
    while let ([a_first, .., a_last], [b_first, .., b_last]) = (a, b) {
        let [first, between @ .., last] = out else { unreachable!("there is room for both") };
        let a_leads = a_first.precedes(b_first);
        let b_trails = a_last.precedes(b_last);
        *first = *select_unpredictable(a_leads, a_first, b_first);
        *last = *select_unpredictable(b_trails, b_last, a_last);
        (a, b) = select_unpredictable(a_leads, (&a[1..], b), (a, &b[1..]));
        (a, b) = select_unpredictable(b_trails, (a, &b[..b.len() - 1]), (&a[..a.len() - 1], b));
        out = between;
    }
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let before = short.first().map_or(0, |one| long.partition_point(|other| other.precedes(one)));
    let mut places = out.iter_mut();
    for part in [&long[..before], short, &long[before..]] {
        part.iter().zip(&mut places).for_each(|(message, place)| *place = *message);
    }
}
