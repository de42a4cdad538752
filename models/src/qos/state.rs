//! What a port holds. Now is always 0.

use crate::goal::Marks;
use crate::packing::{Packer, Unpacker};
use burstcheck_search::Pack;
use burstcheck_spec::qos::Held;
use burstcheck_spec::rules::{End, Interval};
use burstcheck_spec::{BurstId, Ticks};

/// The live reservations of each wavelength, in order of time and labelled from 1.
pub(super) type Lanes = Vec<Vec<Held>>;

/// The state of a [`Port`](super::Port).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub(super) lanes: Lanes,
    /// The properties that the last decision broke.
    pub(super) broken: Marks,
}

/// The same reservations some ticks later.
pub(super) fn tidied(mut lanes: Lanes, ticks: u64) -> Lanes {
    let earlier = |instant: Ticks| Ticks(instant.0.saturating_sub(ticks));
    let mut labels = (1..).map(BurstId);
    for lane in &mut lanes {
        lane.retain(|held| held.interval.is_live(Ticks(ticks)));
        lane.sort_by_key(|held| held.interval.end);
        for (held, label) in lane.iter_mut().zip(&mut labels) {
            (held.id, held.interval.from) = (label, earlier(held.interval.from));
            if let End::At(end) = &mut held.interval.end {
                *end = earlier(*end);
            }
        }
    }
    lanes
}

/// Every length is announced here, so every reservation has an end.
pub(super) fn end_of(held: &Held) -> u64 {
    match held.interval.end {
        End::At(end) => end.0,
        End::Open => u64::MAX,
    }
}

impl Pack for State {
    fn pack(&self, out: &mut Vec<u8>) {
        Packer::append(out, |packer| packer.group([self.broken.0, self.lanes.len() as u64]));
        for (wavelength, lane) in (0..).zip(&self.lanes) {
            for held in lane {
                let classes = (held.class | held.group << 8) as u64;
                let words = [wavelength, classes, held.interval.from.0, end_of(held)];
                Packer::append(out, |packer| packer.group(words));
            }
        }
    }

    fn unpack(bytes: &[u8]) -> State {
        let mut unpacker = Unpacker(bytes);
        let mut head = [0; 2];
        unpacker.group(&mut head);
        let mut lanes = vec![Vec::new(); head[1] as usize];
        let mut id = BurstId(0);
        while !unpacker.0.is_empty() {
            let mut words = [0; 4];
            unpacker.group(&mut words);
            let [wavelength, classes, from, end] = words;
            let interval = Interval { from: Ticks(from), end: End::At(Ticks(end)) };
            id.0 += 1;
            let (class, group) = (classes as usize & 0xFF, classes as usize >> 8);
            lanes[wavelength as usize].push(Held { id, interval, class, group });
        }
        State { lanes, broken: Marks(head[0]) }
    }
}
