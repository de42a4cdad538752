//! A switch's output ports: the reservation rules applied to holds. Times in a hold count from now,
//! so the rules are asked about a setup that arrives at 0.

use super::world::Hold;
use super::{Observer, Step};
use crate::time::{Failure, Number, Time};
use burstcheck_models::parts::{At, Channel, Happening};
use burstcheck_spec::rules::{Need, Span};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    pub(super) fn free(&mut self, at: At) -> Option<Hold<V>> {
        let hold = self.world.place_mut(at).hold.take()?;
        self.note_freed(at, &hold);
        self.see(at, Happening::Freed(hold.output));
        Some(hold)
    }

    /// Returns the channel that was granted.
    pub(super) fn reserve(
        &mut self,
        at: At,
        input: Option<V>,
        offset: V,
        length: V,
    ) -> Option<Channel> {
        // Reserving again is no way round a refusal.
        let deadline = self.free(at).map_or(V::NONE, |hold| hold.deadline);
        let t_setup = self.plan.t_setup(at.depth);
        let setup = [V::ZERO, self.given(offset), length];
        let need = Need::of_setup(self.time, setup, [t_setup, self.plan.t_oxc(at.depth)]);
        let Some(need) = need.inspect_err(|_| self.time.fail(Failure::Overflow)).ok()? else {
            // Lateness is the protocol's own doing, so it excuses nothing.
            self.see(at, Happening::TooLate);
            self.note_refusal(at, t_setup);
            return None;
        };
        let Some(output) = self.pick(at, &need) else {
            self.see(at, Happening::NoWavelength);
            self.note_contention(at);
            self.note_refusal(at, t_setup);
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
        self.see(at, Happening::Reserved { output, span: need.span });
        Some(output)
    }

    fn pick(&self, at: At, need: &Need<V>) -> Option<Channel> {
        let shape = &self.plan.shape;
        let branch = self.plan.route_of(self.world, at.slot).node(at.depth + 1).branch;
        let holds = self.world.slots().filter_map(|slot| self.world.place(At { slot, ..at }).hold);
        let admits = |channel: &Channel| {
            let booked = holds.clone().filter(|hold| hold.output == *channel);
            shape.rule.admits_in(self.time, need, booked.map(|hold| hold.span()))
        };
        let channels = (0..shape.wavelengths).map(|wavelength| Channel::new(wavelength, branch));
        channels.filter(admits).nth(self.outcome.pick.into())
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
