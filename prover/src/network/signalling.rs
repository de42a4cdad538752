//! The moves, which take no time. Each offers one event to one machine, and runs its row.

use super::world::{Burst, Destination, Letter, Source};
use super::{Move, Observer, Outcome, Step};
use crate::time::{Failure, Number, Time};
use burstcheck_models::Bursts;
use burstcheck_models::parts::{At, Breach, Channel, Happening, Lane};
use burstcheck_spec::property::BurstFact;
use burstcheck_spec::{
    Context, Event, Host, MAX_FIELDS, MessageId, Notice, Request, Side, TimerId, WavelengthSet,
};

impl<V: Number, T: Time<V>, O: Observer<V>> Step<'_, V, T, O> {
    /// Makes a move that is on offer now. `pick` says which admissible wavelength a switch takes.
    pub(crate) fn make(mut self, at: At, what: Move<V>, pick: u8) -> Outcome {
        self.outcome.pick = pick;
        match what {
            Move::Receive(lane) => self.deliver(at, lane),
            Move::Lose { lane, is_excused } => self.lose(at, lane, is_excused),
            Move::Timeout(timer) => {
                self.world.place_mut(at).timers[usize::from(timer.0)] = V::NONE;
                self.offer(at, Event::Timeout(timer), &[], V::ZERO);
            }
            Move::Checked(code) => self.finish_check(at, code),
            Move::Accept { confirms } => {
                self.world.place_mut(at).answer = V::NONE;
                self.note_answer(at, Destination::taken);
                let field = self.time.number(confirms.into());
                self.offer(at, Event::Upper(Request::SetupComplete), &[field], V::ZERO);
            }
            Move::Open { route, length } => {
                self.open(at, route, length.expect("the caller has chosen a length"));
            }
            Move::End => self.end(at),
            Move::Close => self.close(at),
        }
        self.note_quiet(at.slot);
        self.settle();
        self.outcome
    }

    fn open(&mut self, at: At, route: u8, length: V) {
        self.world.budgets.bursts -= u8::from(self.plan.shape.bounds.bursts != Bursts::Forever);
        *self.world.burst_mut(at.slot) = Burst::opened(route, length);
        if self.plan.shape.retries {
            self.world.burst_mut(at.slot).length = length;
        }
        self.see(at, Happening::Opened { route });
        self.service(at.slot).source = Source::Sending;
        if length.is_some() {
            self.remember(at.slot, BurstFact::Announced);
        }
        self.offer(at, Event::Upper(Request::Open), &[length, self.plan.offset(route)], V::ZERO);
    }

    fn end(&mut self, at: At) {
        self.send_last_bit(at.slot);
        self.stop_source(at);
    }

    fn send_last_bit(&mut self, slot: u8) {
        if self.note_last_bit(slot, V::ZERO) {
            self.service(slot).dark_for = V::ZERO;
        }
    }

    fn stop_source(&mut self, at: At) {
        self.note_close(at);
        self.world.burst_mut(at.slot).finish();
        self.offer(at, Event::Upper(Request::Close), &[], V::ZERO);
    }

    fn close(&mut self, at: At) {
        self.world.budgets.closes -= 1;
        self.note_fault(at);
        if !self.is_stale(at) {
            self.remember(at.slot, BurstFact::Closed);
        }
        if at.depth == 0 {
            return self.stop_source(at);
        }
        self.note_close(at);
        if std::mem::replace(&mut self.world.place_mut(at).answer, V::NONE).is_some() {
            self.note_refusal(at, V::ZERO);
        }
        self.offer(at, Event::Upper(Request::Close), &[], V::ZERO);
    }

    fn finish_check(&mut self, at: At, code: u8) {
        self.world.place_mut(at).answer = V::NONE;
        if code != 0 {
            self.world.budgets.errors -= 1;
            self.note_fault(at);
            self.note_refusal(at, V::ZERO);
        }
        self.offer(at, Event::Checked, &[self.time.number(code.into())], V::ZERO);
    }

    fn take_letter(&mut self, to: At, lane: Lane) -> Letter<V> {
        let mail = &mut self.world.mail;
        let position = mail.iter().position(|letter| letter.to == to && letter.lane == lane);
        mail.remove(position.expect("the move was on offer"))
    }

    fn deliver(&mut self, at: At, lane: Lane) {
        let letter = self.take_letter(at, lane);
        let Letter { message, fields, .. } = letter;
        let (side, waited) = match lane {
            Lane::Downstream
                if self.plan.shape.bounds.queueing
                    && self.plan.must_wait(self.world, &letter, &self.world.mail) =>
            {
                self.see(at, Happening::Stopped { lane, message, fields, is_lost: false });
                let link = (at.depth, 0);
                return self.world.post(Letter {
                    lane: Lane::Queue,
                    link,
                    clock: V::ZERO,
                    ..letter
                });
            }
            Lane::Downstream => (Side::Upstream, V::ZERO),
            Lane::Queue => (Side::Upstream, letter.clock),
            Lane::Upstream => (Side::Downstream, V::ZERO),
        };
        self.has_heard_of_taking = letter.tells_of_taking;
        if letter.tells_of_contention {
            self.note_contention(at);
        }
        let event = Event::Receive(side, message);
        self.note_attempt_of_message(at, event, letter.is_stale);
        self.offer(at, event, &fields, waited);
    }

    fn lose(&mut self, at: At, lane: Lane, is_excused: bool) {
        let Letter { message, fields, is_stale, .. } = self.take_letter(at, lane);
        self.see(at, Happening::Stopped { lane, message, fields, is_lost: true });
        if is_excused {
            self.world.budgets.losses -= 1;
            if is_stale { self.note_stale_loss(at.slot) } else { self.note_loss(at.slot) }
        } else {
            self.world.budgets.keepalive_losses -= 1;
        }
    }

    /// Runs the machine at a place on one event.
    fn offer(&mut self, at: At, event: Event, given: &[V], waited: V) {
        let (plan, time, fields) = (self.plan, self.time, padded(given));
        let before = *self.world.place(at);
        self.see(at, Happening::Offered { state: before.machine.state.0, event, fields });
        let route = self.world.burst(at.slot).route;
        let constants = plan.constants(plan.shape.route(route), at.depth);
        let [hops, hops_left] = plan.shape.route(route).hops(at.depth).map(u32::from);
        let context = Context::of(constants, plan.offset(route), waited)
            .on_route(hops, hops_left)
            .with_wavelengths(plan.shape.wavelengths.into());
        let (machine, mut instance) = (plan.machine_at(self.world, at), before.machine);
        let mut node = Node { step: self, at, event };
        let Ok(row) = machine.step_in(time, &mut instance, event, &fields, &context, &mut node)
        else {
            return time.fail(Failure::Overflow);
        };
        self.world.place_mut(at).machine = instance;
        self.outcome.has_progressed |= instance.state != before.machine.state;
        self.see(at, Happening::Fired(row.map(|row| row.number)));
        // A timer with no row just lapses, and an idle machine has no duty to understand anything.
        if row.is_none() && before.is_live() && !matches!(event, Event::Timeout(_)) {
            self.breach(at, Breach::NO_ROW);
        }
        self.note_row_ended(at);
    }

    /// The upper layers: a source's makes the light, and a destination's answers an offer.
    fn hear(&mut self, at: At, notice: Notice, field: V) {
        match notice {
            Notice::ClearToSend if field.is_some() && self.is_unsent(at.slot) => {
                self.world.burst_mut(at.slot).light = Channel::new(self.wavelength(field), 0);
            }
            Notice::TransmissionComplete | Notice::ConnectionFailure if at.depth == 0 => {
                let fails =
                    notice == Notice::ConnectionFailure && self.world.burst(at.slot).is_open;
                let is_unsent = self.is_unsent(at.slot);
                if self.may_be_blameless(at) && (fails || is_unsent) {
                    self.blame(at, Breach::ABANDONED);
                }
                if is_unsent {
                    self.note_cut(at.slot);
                }
                self.world.burst_mut(at.slot).finish();
            }
            _ => {}
        }
    }

    /// Whether a burst's last bit has yet to leave. A wait that ends just then may have left its
    /// light on, with nothing left to send.
    pub(super) fn is_unsent(&mut self, slot: u8) -> bool {
        let burst = self.world.burst(slot);
        if burst.light.is_some() && self.time.at_most(burst.left, V::ZERO) {
            self.send_last_bit(slot);
            self.world.burst_mut(slot).go_dark();
        }
        self.world.burst(slot).is_unsent
    }

    pub(super) fn wavelength(&self, value: V) -> u8 {
        match self.time.whole(value) {
            Some(wavelength @ ..127) => wavelength as u8,
            _ => {
                self.time.fail(Failure::Wavelength);
                0
            }
        }
    }
}

fn padded<V: Number>(given: &[V]) -> [V; MAX_FIELDS] {
    std::array::from_fn(|position| given.get(position).copied().unwrap_or(V::NONE))
}

/// One node, while a row runs for one burst.
struct Node<'s, 'a, V, T, O> {
    step: &'s mut Step<'a, V, T, O>,
    at: At,
    event: Event,
}

impl<V: Number, T: Time<V>, O: Observer<V>> Node<'_, '_, V, T, O> {
    /// A machine that wakes itself again at once may stop time. With folded links that would hide
    /// what the nodes upstream had done before it.
    fn wakes_in(&mut self, delay: V) -> V {
        let woke_itself = matches!(
            self.event,
            Event::Timeout(_) | Event::Checked | Event::Upper(Request::SetupComplete)
        );
        if woke_itself
            && !self.step.plan.frame.is_global()
            && self.step.time.at_most(delay, V::ZERO)
        {
            self.step.doubt_everything();
        }
        delay
    }
}

impl<V: Number, T: Time<V>, O: Observer<V>> Host<V, V> for Node<'_, '_, V, T, O> {
    fn send(&mut self, side: Side, message: MessageId, given: &[V]) {
        let (step, at, fields) = (&mut *self.step, self.at, padded(given));
        let route = step.plan.route_of(step.world, at.slot);
        let (to, lane) = match side {
            Side::Upstream => (route.previous(at.depth), Lane::Upstream),
            Side::Downstream => (route.next(at.depth), Lane::Downstream),
        };
        let far_end = to.max(at.depth);
        step.world.post(Letter {
            to: At { depth: to, ..at },
            lane,
            link: (far_end, route.link_into(far_end)),
            message,
            fields,
            clock: step.plan.latest(step.time, far_end, lane),
            tells_of_contention: lane == Lane::Upstream && step.knows_of_contention(at),
            tells_of_taking: lane == Lane::Upstream && step.knows_it_was_taken(at),
            is_stale: step.is_stale(at),
        });
        step.see(at, Happening::Sent { to, message, fields });
    }

    fn notify(&mut self, notice: Notice, field: V) {
        self.step.see(self.at, Happening::Notified(notice));
        if notice == Notice::Open && self.at.depth + 1 == self.step.world.depths {
            self.step.world.place_mut(self.at).answer = self.wakes_in(V::ZERO);
        }
        self.step.remember_notice(self.at, notice);
        self.step.judge_notice(self.at, notice, self.event);
        self.step.hear(self.at, notice, field);
    }

    fn start_timer(&mut self, timer: TimerId, duration: V) {
        self.step.see(self.at, Happening::TimerStarted(timer, duration));
        self.step.world.place_mut(self.at).timers[usize::from(timer.0)] = self.wakes_in(duration);
    }

    fn stop_timer(&mut self, timer: TimerId) {
        let left = &mut self.step.world.place_mut(self.at).timers[usize::from(timer.0)];
        if std::mem::replace(left, V::NONE).is_some() {
            self.step.see(self.at, Happening::TimerStopped(timer));
        }
    }

    fn reserve(&mut self, input: Option<V>, offset: V, length: V) -> V {
        let granted = self.step.reserve(self.at, None, input, offset, length);
        granted.map_or(V::NONE, |output| self.step.time.number(output.wavelength().into()))
    }

    fn reserve_output(&mut self, output: V, input: V, offset: V, length: V) -> bool {
        self.step.reserve(self.at, Some(output), Some(input), offset, length).is_some()
    }

    fn available(&mut self, among: WavelengthSet, offset: V, length: V) -> WavelengthSet {
        self.step.available(self.at, among, offset, length)
    }

    fn retry(&mut self) {
        self.step.retry(self.at);
    }

    fn evict(&mut self, input: V, offset: V, length: V) {
        self.step.evict(self.at, input, offset, length);
    }

    fn check(&mut self) {
        let t_setup = self.step.plan.t_setup(self.at.depth);
        self.step.world.place_mut(self.at).answer = self.wakes_in(t_setup);
    }

    fn configure(&mut self, in_turn: bool) {
        let waits = in_turn && !self.step.plan.shape.rule.is_immediate();
        if let Some(hold) = &mut self.step.world.place_mut(self.at).hold {
            hold.starts_in = if waits { hold.from } else { V::ZERO };
        }
    }

    fn forget(&mut self) {
        let timers = self.step.world.place(self.at).timers.len() as u8;
        (0..timers).for_each(|timer| self.stop_timer(TimerId(timer)));
        self.step.world.place_mut(self.at).answer = V::NONE;
        self.step.free(self.at);
    }
}
