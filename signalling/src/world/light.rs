//! The light. It knows nothing of labels or machines: it follows whichever finished cross-connect
//! takes its input wavelength, and is dropped where there is none.
//!
//! A ray is looked at when its first bit arrives, and then passed on whole. It is looked at again
//! only if a cross-connect on its way changes before its last bit.

use super::{Arriving, Channel, World};
use crate::burst::{ASTRAY, Ray};
use crate::event::{Kind, NEVER, Phase};
use crate::pool::NOBODY;
use crate::station::{At, Hold, Lane};
use burstcheck_models::Breach;
use smallvec::SmallVec;

/// Wrong cross-connects can form a circle, so light that is astray fades after this many switches.
const LONGEST_DETOUR: u16 = 64;

/// Each ray by its burst's slot and its index there.
type Rays = SmallVec<[(u32, u32); 2]>;

impl World<'_, '_> {
    /// The source starts its light, which lasts until `until` unless it is stopped.
    pub(super) fn emit(&mut self, slot: u32, wavelength: u32, until: u64) {
        let burst = &mut self.bursts[slot];
        let root = burst.rays.len() as u32;
        let delay = burst.leg(1).distance;
        burst.service.root = root;
        burst.rays.push(Ray {
            start: self.now + delay,
            end: until + delay,
            lane: Lane { fibre: NOBODY, channel: NOBODY, wavelength },
            root,
            attempt: burst.attempt,
            through: NOBODY,
            onward: NOBODY,
            place: 1,
            detour: 0,
            has_arrived: false,
            is_spoiled: false,
        });
        self.look_at(slot, root, self.now + delay);
        self.stir(slot, until);
    }

    /// The source stops its light, if that is on.
    pub(super) fn go_dark(&mut self, slot: u32) {
        let burst = &self.bursts[slot];
        if burst.service.root != NOBODY {
            self.shorten(slot, burst.service.root, self.now + burst.leg(1).distance);
        }
    }

    #[inline(always)]
    fn look_at(&mut self, slot: u32, ray: u32, when: u64) {
        let place = self.bursts[slot].rays[ray as usize].place;
        self.schedule(Kind::Look, when, Phase::Light, At { slot, place }, ray);
    }

    #[inline(always)]
    pub(super) fn delay_of(&self, lane: Lane) -> u64 {
        self.network.fibres().get(lane.fibre as usize).map_or(0, |fibre| fibre.delay.0)
    }

    /// Ends a ray by this instant, and with it all that has been passed on.
    fn shorten(&mut self, slot: u32, mut index: u32, mut end: u64) {
        loop {
            let ray = &mut self.bursts[slot].rays[index as usize];
            if ray.end <= end {
                return;
            }
            ray.end = end.max(ray.start);
            let ray = *ray;
            if ray.lane.is_shared() {
                let arriving = self.channels[ray.lane.channel as usize].arriving.iter_mut();
                for one in arriving.filter(|one| (one.slot, one.ray) == (slot, index)) {
                    one.until = one.until.min(ray.end);
                }
            }
            self.stir(slot, ray.end);
            if ray.onward == NOBODY {
                return;
            }
            index = ray.onward;
            end = ray.end + self.delay_of(self.bursts[slot].rays[index as usize].lane);
        }
    }

    /// A ray no longer follows the cross-connect that it did.
    fn interrupt(&mut self, slot: u32, index: u32) {
        let rays = &mut self.bursts[slot].rays;
        rays[index as usize].through = NOBODY;
        let onward = std::mem::replace(&mut rays[index as usize].onward, NOBODY);
        if let Some(lane) = rays.get(onward as usize).map(|ray| ray.lane) {
            self.shorten(slot, onward, self.now + self.delay_of(lane));
        }
    }

    /// The rays that are arriving on a station's input, and will still be at `when`.
    fn rays_into(&self, station: u32, input: Lane, when: u64) -> Rays {
        if input.is_shared() {
            let arriving = self.channels[input.channel as usize].arriving.iter();
            return arriving
                .filter(|one| one.until > when)
                .map(|one| (one.slot, one.ray))
                .collect();
        }
        self.own_rays(self.stations[station].at, when)
    }

    /// The rays of a burst that are arriving at one of its places, and will still be at `when`.
    #[inline]
    fn own_rays(&self, at: At, when: u64) -> Rays {
        if at.slot == NOBODY || self.bursts[at.slot].leg(at.place).lit_until <= when {
            return Rays::new();
        }
        let rays = (0..).zip(&self.bursts[at.slot].rays);
        rays.filter(|(_, ray)| ray.place == at.place && ray.has_arrived && ray.end > when)
            .map(|(index, _)| (at.slot, index))
            .collect()
    }

    /// What a burst has at a place has changed, which matters if its light is there.
    #[inline(always)]
    pub(super) fn look_again_at(&mut self, at: At) {
        if self.bursts[at.slot].leg(at.place).lit_until > self.now {
            for (slot, ray) in self.own_rays(at, self.now) {
                self.look_at(slot, ray, self.now);
            }
        }
    }

    /// A station's cross-connect changes at `when`.
    #[inline(always)]
    pub(super) fn look_again_into(&mut self, station: u32, input: Lane, when: u64) {
        let is_dark = |channel: &Channel| channel.arriving.iter().all(|one| one.until <= when);
        if self.channels.get(input.channel as usize).is_some_and(is_dark) {
            return;
        }
        for (slot, ray) in self.rays_into(station, input, when) {
            self.look_at(slot, ray, when);
        }
    }

    /// A station's cross-connect carries no light from now on.
    #[inline]
    pub(super) fn disconnect(&mut self, station: u32, hold: &Hold) {
        if hold.lit_until <= self.now {
            return;
        }
        for (slot, ray) in self.rays_into(station, hold.input, self.now) {
            if self.bursts[slot].rays[ray as usize].through == station {
                self.interrupt(slot, ray);
                self.look_at(slot, ray, self.now);
            }
        }
    }

    pub(super) fn look(&mut self, slot: u32, mut index: u32) {
        let now = self.now;
        // A link that takes no time is crossed at once.
        while let Some(ray) =
            self.bursts[slot].rays.get(index as usize).copied().filter(|ray| ray.is_arriving(now))
        {
            if !ray.has_arrived {
                self.arrive(slot, index, &ray);
            }
            if ray.place == self.bursts[slot].exit() {
                return self.receive(At { slot, place: ray.place }, &ray);
            }
            index = self.switch(slot, index, &ray);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, slot: u32, index: u32, ray: &Ray) {
        let burst = &mut self.bursts[slot];
        burst.rays[index as usize].has_arrived = true;
        if let Some(leg) = burst.legs.get_mut(usize::from(ray.place)) {
            leg.lit_until = leg.lit_until.max(ray.end);
        }
        if ray.lane.is_shared() {
            let arriving = &mut self.channels[ray.lane.channel as usize].arriving;
            let new = Arriving { until: ray.end, slot, ray: index };
            match arriving.iter_mut().find(|old| old.until <= self.now) {
                Some(old) => *old = new,
                None => arriving.push(new),
            }
        }
        self.stir(slot, ray.end);
    }

    /// A destination takes a burst's light for as long as its machine for that burst is live.
    #[inline(always)]
    fn receive(&mut self, at: At, ray: &Ray) {
        if self.bursts[at.slot].leg(at.place).station == NOBODY {
            return self.drop_light(at.slot, ray);
        }
        self.trace_light(at.slot, ray, "is received");
        self.note_light_taken(at, self.is_of_present_attempt(at.slot, ray));
    }

    /// Returns the ray that leaves the switch, if that is new and arrives at once.
    #[inline(always)]
    fn switch(&mut self, slot: u32, index: u32, ray: &Ray) -> u32 {
        let own = self.bursts[slot].legs.get(usize::from(ray.place)).map_or(NOBODY, |l| l.station);
        let (followed, next_change) = self.followed(ray.lane, own);
        if next_change < ray.end {
            self.look_at(slot, index, next_change);
        }
        if own != NOBODY
            && let Some(hold) = &self.stations[own].hold
        {
            let at = At { slot, place: ray.place };
            if hold.is_disturbed() {
                self.breach(at, Breach::RECONFIGURED);
            } else if hold.ready_at > self.now || hold.input != ray.lane {
                self.breach(at, Breach::NOT_CONFIGURED);
            }
        }
        if followed != ray.through && ray.through != NOBODY {
            self.interrupt(slot, index);
        }
        if followed == NOBODY {
            self.drop_light(slot, ray);
        } else if followed != ray.through {
            if followed != own {
                self.bursts[slot].mishaps.other = Some(self.stations[followed].number);
            }
            return self.pass(slot, index, ray, followed);
        }
        NOBODY
    }

    /// The station whose cross-connect light on a lane follows, another burst's before its own; and
    /// when the next one there is finished.
    #[inline(always)]
    fn followed(&self, lane: Lane, own: u32) -> (u32, u64) {
        let stations = match self.channels.get(lane.channel as usize) {
            Some(channel) => &channel.inputs[..],
            None if own == NOBODY => &[],
            None => std::slice::from_ref(&own),
        };
        let mut followed = NOBODY;
        let mut next_change = NEVER;
        for &station in stations {
            let hold = self.stations[station].hold.as_ref().filter(|hold| hold.input == lane);
            match hold.map_or(NEVER, |hold| hold.ready_at) {
                later if later > self.now => next_change = next_change.min(later),
                _ if followed == NOBODY || followed == own => followed = station,
                _ => {}
            }
        }
        (followed, next_change)
    }

    /// Sends the rest of a ray through a station's cross-connect. Returns as [`World::switch`] does.
    #[inline(always)]
    fn pass(&mut self, slot: u32, index: u32, ray: &Ray, station: u32) -> u32 {
        let lane = self.hold(station).output;
        if lane.is_shared() {
            self.judge_collisions(slot, ray, lane);
        }
        let hold = self.hold_mut(station);
        hold.lit_until = hold.lit_until.max(ray.end);
        self.bursts[slot].rays[index as usize].through = station;
        self.trace_passing(slot, ray, station);
        let next = self.bursts[slot].legs.get(usize::from(ray.place) + 1);
        let is_on_route = next.is_some_and(|leg| leg.fibre == lane.fibre);
        if !is_on_route && !self.stray(slot, ray, lane) {
            return NOBODY;
        }
        let delay = self.delay_of(lane);
        let rays = &mut self.bursts[slot].rays;
        let onward = rays.len() as u32;
        rays[index as usize].onward = onward;
        rays.push(Ray {
            start: self.now + delay,
            end: ray.end + delay,
            lane,
            root: ray.root,
            attempt: ray.attempt,
            through: NOBODY,
            onward: NOBODY,
            place: if is_on_route { ray.place + 1 } else { ASTRAY },
            detour: ray.detour + u16::from(!is_on_route),
            has_arrived: false,
            is_spoiled: false,
        });
        if delay == 0 {
            return onward;
        }
        self.look_at(slot, onward, self.now + delay);
        NOBODY
    }

    /// Light leaves a switch on a lane that is not on its route. Returns whether it goes on.
    #[cold]
    fn stray(&mut self, slot: u32, ray: &Ray, lane: Lane) -> bool {
        if ray.place != ASTRAY {
            self.bursts[slot].mishaps.strayed = Some(ray.place);
        }
        self.spoil_light(slot, ray);
        if lane.fibre != NOBODY && ray.detour < LONGEST_DETOUR {
            return true;
        }
        let node = self.node_reached(slot, ray);
        let flow = &self.network.flows()[self.bursts[slot].arrival.flow];
        if lane.fibre == NOBODY && node != flow.destination as usize {
            let place = self.place_of(slot, ray);
            self.bursts[slot].mishaps.misdelivered.get_or_insert(place);
            self.breach_by_misdelivery(slot, node);
        }
        self.judge_drop(slot, ray);
        false
    }

    /// Light is about to leave on a lane, where no other burst's may be.
    #[inline(always)]
    fn judge_collisions(&mut self, slot: u32, ray: &Ray, lane: Lane) {
        let outputs = &self.channels[lane.channel as usize].outputs;
        if outputs.iter().any(|&station| self.hold(station).lit_until > self.now) {
            self.find_collisions(slot, ray, lane);
        }
    }

    #[cold]
    fn find_collisions(&mut self, slot: u32, ray: &Ray, lane: Lane) {
        for station in self.channels[lane.channel as usize].outputs.clone() {
            for (other, index) in self.rays_into(station, self.hold(station).input, self.now) {
                let met = self.bursts[other].rays[index as usize];
                if other != slot && met.through == station {
                    self.collide(slot, ray, other, lane);
                    self.collide(other, &met, slot, lane);
                }
            }
        }
    }

    fn collide(&mut self, slot: u32, ray: &Ray, other: u32, lane: Lane) {
        let place = self.place_of(slot, ray);
        let number = self.bursts[other].arrival.number;
        let burst = &mut self.bursts[slot];
        burst.rays[ray.root as usize].is_spoiled = true;
        burst.mishaps.collided.get_or_insert(place);
        burst.mishaps.other = Some(number);
        self.breach_by_collision(At { slot, place }, lane);
    }

    #[cold]
    fn drop_light(&mut self, slot: u32, ray: &Ray) {
        self.trace_light(slot, ray, "is dropped");
        self.spoil_light(slot, ray);
        self.judge_drop(slot, ray);
    }

    fn judge_drop(&mut self, slot: u32, ray: &Ray) {
        if self.is_of_present_attempt(slot, ray) && !self.bursts[slot].service.is_excused() {
            self.breach(At { slot, place: self.place_of(slot, ray) }, Breach::DROPPED);
        }
    }

    fn spoil_light(&mut self, slot: u32, ray: &Ray) {
        self.bursts[slot].rays[ray.root as usize].is_spoiled = true;
        if self.is_of_present_attempt(slot, ray) {
            self.note_cut(At { slot, place: self.place_of(slot, ray) });
        }
    }

    /// Stale light may be dropped, though it must not collide or be misdelivered.
    #[inline(always)]
    fn is_of_present_attempt(&self, slot: u32, ray: &Ray) -> bool {
        ray.attempt == self.bursts[slot].attempt
    }

    /// Where on its route a ray arrives, or else where it left that.
    fn place_of(&self, slot: u32, ray: &Ray) -> u16 {
        let strayed = self.bursts[slot].mishaps.strayed;
        strayed.filter(|_| ray.place == ASTRAY).unwrap_or(ray.place)
    }

    /// The node of the topology at which a ray arrives.
    pub(super) fn node_reached(&self, slot: u32, ray: &Ray) -> usize {
        match self.network.fibres().get(ray.lane.fibre as usize) {
            Some(fibre) => fibre.to,
            None => self.node_at(At { slot, place: ray.place }),
        }
    }
}
