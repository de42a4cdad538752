//! Reading ahead. A burst that has been on a long link has left the cache, and waiting for memory
//! would take most of the time. Reads that do not depend on each other wait together, so the memory
//! of several events is read in two quick passes before any is handled. No result depends on it.

use super::World;
use crate::event::{Event, Kind};
use crate::quantity::Quantity;
use std::hint::black_box;

impl World<'_, '_> {
    #[inline(never)]
    pub(super) fn prefetch(&self, events: &[Event]) {
        let mut sum = 0;
        for event in events {
            let burst = &self.bursts[event.slot];
            sum ^= burst.legs.len() as u64 ^ burst.arrival.number ^ burst.service.last_bit;
            match event.kind {
                Kind::FromUpstream(_) | Kind::FromDownstream(_) => {
                    let letter = &self.letters[event.item];
                    sum ^=
                        u64::from(letter.attempt ^ u32::from(letter.fields[0] == Quantity::NONE));
                    sum ^= burst.held ^ burst.service.waited ^ burst.mishaps.broken;
                }
                Kind::Wake => {
                    let station = &self.stations[event.item];
                    sum ^= station.wake_at ^ u64::from(station.instance.state.0);
                    sum ^= station.hold.as_ref().map_or(0, |hold| hold.end ^ hold.lit_until);
                }
                _ => {}
            }
        }
        for event in events {
            let burst = &self.bursts[event.slot];
            let place = usize::from(event.place);
            if let Some([here, next, ..]) = burst.legs.get(place..) {
                sum ^= here.distance ^ u64::from(next.station);
            }
            if let Kind::Look = event.kind {
                sum ^= burst.rays.last().map_or(0, |ray| ray.start ^ u64::from(ray.place));
            } else if let Kind::FromUpstream(_) = event.kind {
                sum ^= burst.rays.iter().fold(0, |sum, ray| sum ^ ray.end);
                if place + 2 == burst.legs.len() {
                    sum ^= burst.legs.iter().step_by(2).fold(0, |sum, leg| sum ^ leg.distance);
                }
            }
        }
        black_box(sum);
    }
}
