//! A switch's output ports: the reservation rules applied to holds. Times in a hold count from now,
//! so the rules are asked about a setup that arrives at 0.

use super::world::Hold;
use super::{Observer, Step};
use crate::time::{Failure, Number, Time};
use burstcheck_models::parts::{At, Channel, Happening};
use burstcheck_spec::rules::{Need, Span};
use burstcheck_spec::{Wavelength, WavelengthSet};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    pub(super) fn free(&mut self, at: At) -> Option<Hold<V>> {
        let hold = self.world.place_mut(at).hold.take()?;
        self.note_freed(at, &hold);
        self.see(at, Happening::Freed(hold.output));
        Some(hold)
    }

    /// Reserves `output`, or with none any wavelength. Returns the channel that was granted.
    pub(super) fn reserve(
        &mut self,
        at: At,
        output: Option<V>,
        input: Option<V>,
        offset: V,
        length: V,
    ) -> Option<Channel> {
        // Reserving again is no way round a refusal.
        let deadline = self.free(at).map_or(V::NONE, |hold| hold.deadline);
        let need = self.need(at, offset, length)?;
        let [output, arriving] = [output, input].map(|one| one.map(|one| self.time.plain(one)));
        let among = self.outputs(at, self.plan.shape.outputs_for(output, arriving))?;
        let picked = self.admissible(at, &need, among).nth(self.outcome.pick.into());
        let Some(output) = picked else {
            self.refuse(at, Happening::NoWavelength);
            return None;
        };
        let hold = Hold {
            output,
            input: input.map_or(Some(output.wavelength()), |input| self.input(input)),
            from: need.span.from,
            end: need.span.end,
            starts_in: V::NONE,
            ready_in: V::NONE,
            is_disturbed: false,
            deadline,
        };
        self.world.place_mut(at).hold = Some(hold);
        self.outcome.pick = 0;
        self.outcome.has_reserved = true;
        self.see(at, Happening::Reserved { input: hold.input, output, span: need.span });
        Some(output)
    }

    pub(super) fn available(
        &mut self,
        at: At,
        among: WavelengthSet,
        offset: V,
        length: V,
    ) -> WavelengthSet {
        let Some(need) = self.need(at, offset, length) else { return WavelengthSet::EMPTY };
        let Some(among) = self.outputs(at, among) else { return WavelengthSet::EMPTY };
        let channels = self.admissible(at, &need, among);
        let found = channels.map(|channel| Wavelength(channel.wavelength().into())).collect();
        match found {
            WavelengthSet::EMPTY => self.refuse(at, Happening::NoWavelength),
            _ => self.see(at, Happening::Available(found)),
        }
        found
    }

    /// What a setup that arrives now needs, unless it is refused as too late.
    fn need(&mut self, at: At, offset: V, length: V) -> Option<Need<V>> {
        let setup = [V::ZERO, self.given(offset), length];
        let delays = [self.plan.t_setup(at.depth), self.plan.t_oxc(at.depth)];
        let need = Need::of_setup(self.time, setup, delays);
        let need = need.inspect_err(|_| self.time.fail(Failure::Overflow)).ok()?;
        if need.is_none() {
            self.refuse(at, Happening::TooLate);
        }
        need
    }

    /// Those of `among` that the link has. If it has none, the burst is refused.
    fn outputs(&mut self, at: At, among: WavelengthSet) -> Option<WavelengthSet> {
        let among = WavelengthSet(among.0 & self.plan.shape.all_wavelengths().0);
        if among == WavelengthSet::EMPTY {
            self.refuse(at, Happening::NoSuchOutput);
            return None;
        }
        Some(among)
    }

    /// Only contention is an excuse. The other refusals are the protocol's own doing.
    fn refuse(&mut self, at: At, why: Happening<V>) {
        self.see(at, why);
        if matches!(why, Happening::NoWavelength) {
            self.note_contention(at);
        }
        self.note_refusal(at, self.plan.t_setup(at.depth));
    }

    /// The channels on the burst's way that the other bursts' reservations leave to it.
    fn admissible(
        &self,
        at: At,
        need: &Need<V>,
        among: WavelengthSet,
    ) -> impl Iterator<Item = Channel> {
        let branch = self.plan.route_of(self.world, at.slot).node(at.depth + 1).branch;
        let others = self.world.slots().filter(move |&slot| slot != at.slot);
        let holds = others.filter_map(move |slot| self.world.place(At { slot, ..at }).hold);
        let admits = move |channel: &Channel| {
            let booked = holds.clone().filter(|hold| hold.output == *channel);
            self.plan.shape.rule.admits_in(self.time, need, booked.map(|hold| hold.span()))
        };
        among.iter().map(move |wavelength| Channel::new(wavelength.0 as u8, branch)).filter(admits)
    }

    pub(super) fn evict(&mut self, at: At, input: V, offset: V, length: V) {
        let (time, offset) = (self.time, self.given(offset));
        for slot in self.world.slots().filter(|&slot| slot != at.slot) {
            let other = At { slot, ..at };
            let Some(hold) = self.world.place(other).hold else { continue };
            if !self.share_input_link(at, slot) || hold.input != self.input(input) {
                continue;
            }
            let end = if length.is_some() { time.sum(offset, length) } else { V::NONE };
            let mine = Span { from: time.subtract(offset, self.plan.t_oxc(at.depth)), end };
            if hold.span().overlaps(time, &mine) {
                self.world.place_mut(other).hold = None;
                self.note_freed(other, &hold);
                self.see(at, Happening::Evicted { slot });
            }
        }
    }

    /// Whether two bursts reach a switch on the link from the previous one. The others come from
    /// a source, each on a fibre of its own.
    pub(super) fn share_input_link(&self, at: At, other: u8) -> bool {
        [at.slot, other].iter().all(|&slot| at.depth > self.plan.route_of(self.world, slot).entry)
    }

    fn input(&self, value: V) -> Option<u8> {
        value.is_some().then(|| self.wavelength(value))
    }

    fn given(&self, offset: V) -> V {
        if offset.is_some() {
            return offset;
        }
        self.time.fail(Failure::NoOffset);
        V::ZERO
    }
}
