//! What rows ask of a switch's ports, and the reservations that they get.

use super::World;
use crate::event::NEVER;
use crate::pool::NOBODY;
use crate::port::overflow;
use crate::station::{At, Hold, Lane};
use burstcheck_network::Conversion;
use burstcheck_simulator::guest::Request;
use burstcheck_simulator::{Cause, Error};
use burstcheck_spec::rules::{End, Interval, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength, WavelengthSet};
use smallvec::SmallVec;

/// What a row asks for. A wavelength that is no number is [`NOBODY`].
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// With none, the burst will arrive on the wavelength that it gets.
    pub(super) input: Option<u32>,
    /// With none, the switch picks.
    pub(super) output: Option<u32>,
    pub(super) offset: u64,
    /// [`NEVER`] if it is unannounced.
    pub(super) length: u64,
}

enum Answer {
    Granted {
        wavelength: u32,
        converter: u32,
    },
    /// Other reservations are in the way.
    Contended(Cause),
    /// It could not have been granted in an empty network.
    Impossible(Cause),
}

impl Answer {
    fn on(wavelength: u32) -> Answer {
        Answer::Granted { wavelength, converter: NOBODY }
    }

    fn outcome(&self) -> Result<Wavelength, Cause> {
        match *self {
            Answer::Granted { wavelength, .. } => Ok(Wavelength(wavelength)),
            Answer::Contended(cause) | Answer::Impossible(cause) => Err(cause),
        }
    }
}

#[inline(always)]
fn remove(stations: &mut SmallVec<[u32; 4]>, station: u32) {
    if let Some(last) = stations.pop().filter(|&last| last != station) {
        stations.iter_mut().filter(|other| **other == station).for_each(|other| *other = last);
    }
}

impl World<'_, '_> {
    #[inline(always)]
    pub(super) fn hold(&self, station: u32) -> &Hold {
        self.stations[station].hold.as_ref().expect("it has a reservation")
    }

    #[inline(always)]
    pub(super) fn hold_mut(&mut self, station: u32) -> &mut Hold {
        self.stations[station].hold.as_mut().expect("it has a reservation")
    }

    /// A wavelength of the link into a place.
    #[inline(always)]
    fn lane(&self, at: At, wavelength: u32) -> Lane {
        let fibre = self.bursts[at.slot].leg(at.place).fibre;
        let channel = match self.plan.first_channels.get(fibre as usize..) {
            Some(&[first, end, ..]) if wavelength < end - first => first + wavelength,
            _ => NOBODY,
        };
        Lane { fibre, channel, wavelength }
    }

    /// The wavelengths of the link by which a burst leaves a place. Its own links have as many as
    /// the fibre beside them.
    pub(super) fn wavelengths_from(&self, at: At) -> u32 {
        let legs = &self.bursts[at.slot].legs;
        let last = legs.iter().rposition(|leg| leg.fibre != NOBODY).expect("a route has a fibre");
        self.network.wavelengths(legs[usize::from(at.place + 1).clamp(2, last)].fibre as usize)
    }

    #[inline(always)]
    fn setup(&self, station: u32, offset: u64, length: u64) -> Setup {
        let length = (length != NEVER).then_some(Ticks(length));
        Setup::new(BurstId(self.stations[station].number), Ticks(self.now), Ticks(offset), length)
    }

    #[inline(always)]
    fn is_late(&self, offset: u64) -> bool {
        offset < self.plan.timing.t_setup.0 + self.plan.timing.t_oxc.0
    }

    /// Returns the wavelength, if one is granted.
    #[inline]
    pub(super) fn reserve(&mut self, station: u32, wish: Wish) -> Result<Option<u32>, Error> {
        // Reserving again is no way round a refusal.
        let deadline = self.stations[station].hold.as_ref().map_or(NEVER, |hold| hold.deadline);
        self.release(station);
        let at = self.stations[station].at;
        let beyond = At { place: at.place + 1, ..at };
        let fibre = self.bursts[at.slot].leg(beyond.place).fibre;
        let setup = self.setup(station, wish.offset, wish.length);
        let draw = self.replication.as_ref().map_or(0, |run| run.draw(setup.id.0, fibre));
        let answer = match wish.output {
            _ if self.is_late(wish.offset) => Answer::Impossible(Cause::Late),
            Some(output) => self.decide_named(at, &setup, wish.input, output)?,
            None if fibre == NOBODY => Answer::on(wish.input.unwrap_or_else(|| self.unclaimed(at))),
            None => self.decide(at, &setup, wish.input, draw)?,
        };
        if fibre != NOBODY {
            let incoming = wish.input.filter(|_| at.place > 1).map(Wavelength);
            let request = Request { fibre, setup, incoming, draw };
            let burst = &mut self.bursts[at.slot];
            burst.leg_mut(beyond.place).was_tried = true;
            if let Some(run) = &mut self.replication {
                run.decided(&burst.arrival, &request, answer.outcome());
            }
        }
        let Answer::Granted { wavelength, converter } = answer else {
            self.refuse(station, &answer);
            return Ok(None);
        };
        let first_bit = self.now + wish.offset;
        let from = first_bit - self.plan.timing.t_oxc.0;
        let hold = Hold {
            input: self.lane(at, wish.input.unwrap_or(wavelength)),
            output: self.lane(beyond, wavelength),
            converter,
            batch: self.bursts[at.slot].arrival.batch,
            from,
            end: first_bit.saturating_add(wish.length),
            held_from: if self.plan.is_immediate || wish.length == NEVER { self.now } else { from },
            deadline,
            ordered_for: NEVER,
            starts_at: NEVER,
            ready_at: NEVER,
            disturbed_at: NEVER,
            lit_until: 0,
        };
        self.install(station, hold);
        Ok(Some(wavelength))
    }

    #[inline(always)]
    fn install(&mut self, station: u32, hold: Hold) {
        if let Some(channel) = self.channels.get_mut(hold.input.channel as usize) {
            channel.inputs.push(station);
        }
        if let Some(channel) = self.channels.get_mut(hold.output.channel as usize) {
            channel.outputs.push(station);
        }
        self.stations[station].hold = Some(hold);
        self.trace_reservation(station);
        self.look_again_at(self.stations[station].at);
    }

    /// The converters that a burst needs to change its wavelength at a switch. The edge switch may
    /// start it on any.
    #[inline(always)]
    fn converters(&self, at: At) -> Conversion {
        if at.place == 1 { Conversion::Full } else { self.network.converters(self.node_at(at)) }
    }

    /// A port that feeds a fibre picks a wavelength.
    #[inline(always)]
    fn decide(
        &mut self,
        at: At,
        setup: &Setup,
        input: Option<u32>,
        draw: u64,
    ) -> Result<Answer, Error> {
        let fibre = self.bursts[at.slot].leg(at.place + 1).fibre as usize;
        let mut converter = NOBODY;
        if let Some(input) = input.filter(|_| self.converters(at) != Conversion::Full) {
            if self.ports[fibre].book(setup, Wavelength(input))? {
                return Ok(Answer::on(input));
            } else if !self.ports[fibre].admits(setup)? {
                return Ok(Answer::Contended(Cause::NoWavelength));
            }
            let Some(taken) = self.take_converter(at, setup)? else {
                return Ok(Answer::Contended(Cause::NoConverter));
            };
            converter = taken;
        }
        Ok(match self.ports[fibre].pick(setup, draw)? {
            Some(Wavelength(wavelength)) => Answer::Granted { wavelength, converter },
            None => Answer::Contended(Cause::NoWavelength),
        })
    }

    fn decide_named(
        &mut self,
        at: At,
        setup: &Setup,
        input: Option<u32>,
        output: u32,
    ) -> Result<Answer, Error> {
        let fibre = self.bursts[at.slot].leg(at.place + 1).fibre;
        let needs = if input == Some(output) { Conversion::Full } else { self.converters(at) };
        if output >= self.wavelengths_from(at) {
            return Ok(Answer::Impossible(Cause::NoWavelength));
        } else if fibre == NOBODY {
            return Ok(Answer::on(output));
        } else if needs == Conversion::Bank(0) {
            return Ok(Answer::Impossible(Cause::NoConverter));
        } else if !self.ports[fibre as usize].book(setup, Wavelength(output))? {
            return Ok(Answer::Contended(Cause::NoWavelength));
        } else if needs == Conversion::Full {
            return Ok(Answer::on(output));
        }
        let Some(converter) = self.take_converter(at, setup)? else {
            self.ports[fibre as usize].release(setup.id, setup.at, Wavelength(output))?;
            return Ok(Answer::Contended(Cause::NoConverter));
        };
        Ok(Answer::Granted { wavelength: output, converter })
    }

    fn take_converter(&mut self, at: At, setup: &Setup) -> Result<Option<u32>, Error> {
        let node = self.node_at(at);
        let Some(bank) = &mut self.banks[node] else { return Ok(None) };
        Ok(bank.pick(setup, 0)?.map(|converter| converter.0))
    }

    /// The link to a destination never blocks, so an egress switch that is to choose how a burst
    /// arrives takes the lowest wavelength on which it expects no other.
    fn unclaimed(&self, at: At) -> u32 {
        let is_free = |&wavelength: &u32| {
            self.channels[self.lane(at, wavelength).channel as usize].inputs.is_empty()
        };
        (0..self.wavelengths_from(at)).find(is_free).unwrap_or(0)
    }

    /// Those of `among` that the port would grant, were it not for the burst's own reservation.
    pub(super) fn available(
        &mut self,
        station: u32,
        among: WavelengthSet,
        offset: u64,
        length: u64,
    ) -> Result<WavelengthSet, Error> {
        let at = self.stations[station].at;
        let fibre = self.bursts[at.slot].leg(at.place + 1).fibre;
        let setup = self.setup(station, offset, length);
        let among = among.0 & WavelengthSet::all(self.wavelengths_from(at)).0;
        let mut free = among;
        if fibre != NOBODY {
            let mut admissible = self.ports[fibre as usize].admissible(&setup)?;
            admissible.extend(self.admissible_but_for_own(station, &setup)?);
            free &= WavelengthSet::from_iter(admissible).0;
        }
        let refusal = match (among, free) {
            _ if self.is_late(offset) => Answer::Impossible(Cause::Late),
            (0, _) => Answer::Impossible(Cause::NoWavelength),
            (_, 0) => Answer::Contended(Cause::NoWavelength),
            _ => return Ok(WavelengthSet(free)),
        };
        if let Some(run) = self.replication.as_mut().filter(|_| fibre != NOBODY) {
            run.blame(&self.bursts[at.slot].arrival, fibre, false);
        }
        self.refuse(station, &refusal);
        Ok(WavelengthSet::EMPTY)
    }

    fn admissible_but_for_own(&self, own: u32, setup: &Setup) -> Result<Option<Wavelength>, Error> {
        let claim = setup.claim(self.plan.timing).map_err(overflow)?;
        let Some((hold, claim)) = self.stations[own].hold.zip(claim) else { return Ok(None) };
        let stations = self.channels[hold.output.channel as usize].outputs.iter();
        let others = stations.filter(|&&other| other != own).map(|&other| self.hold(other));
        let booked = Vec::from_iter(others.map(|hold| Interval {
            from: Ticks(hold.from),
            end: if hold.end == NEVER { End::Open } else { End::At(Ticks(hold.end)) },
        }));
        let is_admissible = self.plan.design.rule.admits(&claim, &booked);
        Ok(is_admissible.then_some(Wavelength(hold.output.wavelength)))
    }

    #[cold]
    fn refuse(&mut self, station: u32, answer: &Answer) {
        let Err(cause) = answer.outcome() else { return };
        let at = self.stations[station].at;
        let burst = &self.bursts[at.slot];
        // A refusal by the egress switch counts against the last link.
        if let Some(run) = &mut self.replication
            && burst.leg(at.place + 1).fibre == NOBODY
        {
            run.blame(&burst.arrival, burst.leg(at.place).fibre, burst.leg(at.place).was_tried);
        }
        self.trace(at, || format!("refuses it: {}", cause.name()));
        if self.is_fresh(station) {
            self.note_refusal(at, cause, matches!(answer, Answer::Contended(_)));
        }
    }

    /// Drops what other bursts have on this input wavelength at an overlapping time.
    #[inline]
    pub(super) fn evict(&mut self, station: u32, input: u32, offset: u64, length: u64) {
        let at = self.stations[station].at;
        let Some(channel) = self.channels.get(self.lane(at, input).channel as usize) else {
            return;
        };
        let from = self.now.saturating_add(offset.saturating_sub(self.plan.timing.t_oxc.0));
        let end = self.now.saturating_add(offset).saturating_add(length);
        let is_stale = |&other: &u32| {
            let hold = self.hold(other);
            other != station && hold.from < end && from < hold.end
        };
        if !channel.inputs.iter().any(is_stale) {
            return;
        }
        for victim in Vec::from_iter(channel.inputs.iter().copied().filter(is_stale)) {
            let number = self.stations[victim].number;
            self.trace(at, || format!("evicts the reservation of burst {number}"));
            self.release(victim);
            match self.stations[victim].at.slot {
                NOBODY => self.dismiss(victim),
                slot => self.stir(slot, self.now),
            }
        }
    }

    /// Frees a station's reservation and cross-connect, if it has any.
    #[inline(always)]
    pub(super) fn release(&mut self, station: u32) {
        if let Some(hold) = self.stations[station].hold {
            self.uninstall(station, &hold);
        }
    }

    #[inline]
    fn uninstall(&mut self, station: u32, hold: &Hold) {
        self.disconnect(station, hold);
        self.stations[station].hold = None;
        if let Some(channel) = self.channels.get_mut(hold.input.channel as usize) {
            remove(&mut channel.inputs, station);
        }
        if let Some(channel) = self.channels.get_mut(hold.output.channel as usize) {
            remove(&mut channel.outputs, station);
        }
        if hold.end > self.now && hold.output.is_shared() {
            let cancelled = self.cancel(self.stations[station].number, hold);
            cancelled.unwrap_or_else(|error| self.fail(error));
        }
        let at = self.stations[station].at;
        if at.slot == NOBODY {
            return self.count_leak(hold);
        }
        self.bursts[at.slot].held += hold.held_for(self.now);
        self.trace(at, || format!("frees wavelength {}", hold.output.wavelength));
        self.judge_release(station, hold, self.now);
    }

    /// Takes a booking that has not ended back from its port.
    fn cancel(&mut self, number: u64, hold: &Hold) -> Result<(), Error> {
        let Lane { fibre, wavelength, .. } = hold.output;
        let id = BurstId(number);
        self.ports[fibre as usize].release(id, Ticks(self.now), Wavelength(wavelength))?;
        let node = self.network.fibres()[fibre as usize].from;
        if let Some(bank) = self.banks[node].as_mut().filter(|_| hold.converter != NOBODY) {
            bank.release(id, Ticks(self.now), Wavelength(hold.converter))?;
        }
        if let Some(run) = &mut self.replication {
            run.released(id, fibre, Ticks(self.now));
        }
        Ok(())
    }

    /// A station of an abandoned burst stays only while it can still block a setup or steer light.
    /// So each wavelength has few of them, however long the run.
    pub(super) fn forget_if_harmless(&mut self, station: u32) {
        let matters = |hold: &Hold| {
            hold.output.is_shared() && hold.end > self.now
                || hold.input.is_shared() && hold.ready_at != NEVER
        };
        if !self.stations[station].hold.as_ref().is_some_and(matters) {
            self.release(station);
            self.dismiss(station);
        }
    }

    /// Counts as dark the time for which an abandoned burst's reservation has kept others out.
    pub(super) fn count_leak(&mut self, hold: &Hold) {
        if let Some(run) = self.replication.as_mut().filter(|_| hold.output.is_shared()) {
            run.hold_dark(hold.batch, hold.held_from..self.now.min(hold.end));
        }
    }
}
