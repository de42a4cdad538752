//! The moves that take no time: each offers one event to one actor and carries out its commands.

use super::Step;
use super::transcript::Input;
use crate::Bursts;
use crate::actor::{Fields, Label, Msg, NodeActor, NodeState, Report, Timer, UPPER_LAYER};
use crate::breach::Breach;
use crate::fact::{At, Fact, Observer};
use crate::witness::Shown;
use crate::world::{Burst, Channel, DestinationStage, Lane, Post, Small};
use burstcheck_spec::property::BurstFact;
use burstcheck_spec::{Event, MessageId, Notice, Request, Side, TimerId, Value};
use stateright::actor::{Actor, Command, Id, Out};
use std::borrow::Cow;
use std::cell::Cell;

const TOO_LARGE: &str = "a time or value grew past 254, the most that the model can hold";
const TOO_MANY: &str = "more than 24 messages were in flight, the most that the model can hold";

thread_local! {
    /// Kept between steps for its buffer.
    static OUT: Cell<Out<NodeActor>> = Cell::new(Out::new());
}

impl<O: Observer> Step<'_, O> {
    pub(super) fn open(&mut self, route: u8, length: u8) {
        let slot = (0..self.world.slots).find(|&slot| !self.world.burst(slot).is_used());
        let at = At { slot: slot.expect("a burst is offered only when a slot is free"), depth: 0 };
        let ticks = self.plan.lengths[usize::from(length)].1;
        self.world.totals.bursts -= u8::from(self.plan.bounds.bursts != Bursts::Forever);
        *self.world.burst_mut(at.slot) = Burst::new(route, ticks);
        if self.plan.retries {
            self.world.burst_mut(at.slot).length = ticks;
        }
        self.see(at, Fact::Opened { route });
        self.note_open(at.slot);
        if ticks.is_some() {
            self.remember(at.slot, BurstFact::Announced);
        }
        let fields = padded([ticks, Small::of(self.plan.route(route).offset)]);
        self.offer(at, Event::Upper(Request::Open), fields, 0);
    }

    pub(super) fn end(&mut self, slot: u8) {
        self.note_last_bit(slot);
        self.stop_source(slot);
    }

    fn stop_source(&mut self, slot: u8) {
        self.note_close(At { slot, depth: 0 });
        self.world.burst_mut(slot).finish();
        self.offer(At { slot, depth: 0 }, Event::Upper(Request::Close), Fields::default(), 0);
    }

    pub(super) fn close(&mut self, at: At) {
        self.world.totals.closes -= 1;
        if !self.is_stale(at) {
            self.excuse(at.slot, false);
            self.remember(at.slot, BurstFact::Closed);
        }
        if at.depth == 0 {
            return self.stop_source(at.slot);
        }
        self.note_close(at);
        if std::mem::take(&mut self.world.place_mut(at.slot, at.depth).clocks.answer).is_some() {
            self.refuse(at, 0);
        }
        self.offer(at, Event::Upper(Request::Close), Fields::default(), 0);
    }

    pub(super) fn accept(&mut self, at: At, confirm: bool) {
        self.world.place_mut(at.slot, at.depth).clocks.answer = Small::NONE;
        self.note_answer(at, DestinationStage::taken);
        let fields = padded([Small::of(confirm.into())]);
        self.offer(at, Event::Upper(Request::SetupComplete), fields, 0);
    }

    pub(super) fn finish_check(&mut self, at: At, code: u8) {
        self.world.place_mut(at.slot, at.depth).clocks.answer = Small::NONE;
        if code != 0 {
            self.world.totals.errors -= 1;
            // Marking a state makes a copy of it for each code, so only the plainest runs are marked.
            let (bounds, left) = (&self.plan.bounds, self.world.totals);
            let untouched =
                (bounds.losses, bounds.closes) == (left.losses.into(), left.closes.into());
            if untouched && self.world.used_slots().count() == 1 {
                self.world.show(Shown::Error(code));
            }
            self.refuse_with_cause(at, 0);
        }
        self.offer(at, Event::Checked, padded([Small::of(code)]), 0);
    }

    pub(super) fn expire(&mut self, at: At, timer: TimerId) {
        self.world.place_mut(at.slot, at.depth).clocks.timers[usize::from(timer.0)] = Small::NONE;
        self.offer(at, Event::Timeout(timer), Fields::default(), 0);
    }

    pub(super) fn deliver(&mut self, position: u8) {
        let at = self.plan.recipient(self.world, position);
        let post = self.world.take_letter(position);
        let letter = post.letter;
        let (side, waited) = match letter.lane() {
            Lane::Downstream
                if self.plan.bounds.queueing
                    && self.plan.must_wait(self.world, &letter, self.world.mail()) =>
            {
                self.see(at, Fact::Queued(post));
                return self.post(post.on(at.depth, Lane::Queue, 0));
            }
            Lane::Downstream => (Side::Upstream, 0),
            Lane::Queue => (Side::Upstream, letter.age),
            Lane::Upstream => (Side::Downstream, 0),
        };
        let event = Event::Receive(side, MessageId(letter.message));
        if self.plan.retries {
            self.note_attempt_of_message(at, event, post.is_stale());
        }
        self.offer(at, event, post.fields(), waited);
    }

    pub(super) fn lose(&mut self, position: u8, excused: bool) {
        let at = self.plan.recipient(self.world, position);
        let post = self.world.take_letter(position);
        self.see(at, Fact::Lost(post));
        if excused && post.is_stale() {
            self.world.totals.losses -= 1;
            self.note_stale_loss(at.slot);
        } else if excused {
            self.world.totals.losses -= 1;
            self.excuse(at.slot, true);
            self.world.burst_mut(at.slot).deadline = Small::NONE;
            for depth in 0..self.world.depths {
                self.world.place_mut(at.slot, depth).hold.deadline = Small::NONE;
            }
        } else {
            self.world.totals.keepalive_losses -= 1;
        }
    }

    /// Runs the actor at a depth on one event.
    fn offer(&mut self, at: At, event: Event, fields: Fields, waited: u8) {
        let before = self.world.place(at.slot, at.depth).memory;
        self.see(at, Fact::Offered { state: before.state, event, fields });
        self.suspect.add(at);
        let label = Label { slot: at.slot, route: self.world.burst(at.slot).route };
        if let Some(transcript) = &self.network.transcript {
            let route = self.plan.route(label.route);
            let timers = self.world.place(at.slot, at.depth).clocks.timers;
            transcript.note(Input {
                role: route.role(at.depth),
                offset: route.offset,
                hops: route.hops(at.depth),
                memory: before,
                running: timers.map(Small::is_some),
                event,
                fields,
                waited,
            });
        }
        let (actor, id) = (&self.network.actor, Id::from(usize::from(at.depth)));
        let mut state = Cow::Owned(self.node_state(at.depth));
        let mut out = OUT.take();
        match event {
            Event::Timeout(timer) => {
                actor.on_timeout(id, &mut state, &Timer::Protocol(label, timer), &mut out)
            }
            _ => actor.on_msg(
                id,
                &mut state,
                id,
                Msg::Input { label, event, fields, waited },
                &mut out,
            ),
        }
        self.pick = state.pick;
        for slot in 0..self.world.slots {
            let place = self.world.place_mut(slot, at.depth);
            (place.memory, place.hold) =
                (state.machines[usize::from(slot)], state.holds[usize::from(slot)]);
        }
        for command in out.iter() {
            self.carry_out(at, command, event, before.is_live());
        }
        // `Out` has no `clear`, but collecting a vector into itself keeps its buffer.
        OUT.set(out.into_iter().filter(|_| false).collect());
        self.note_row_ended(at);
    }

    #[inline]
    fn node_state(&self, depth: u8) -> NodeState {
        let mut state = NodeState { pick: self.pick, ..NodeState::default() };
        for slot in 0..self.world.slots {
            let place = self.world.place(slot, depth);
            (state.machines[usize::from(slot)], state.holds[usize::from(slot)]) =
                (place.memory, place.hold);
            state.on_trunk |= u8::from(depth > self.plan.route_of(self.world, slot).entry) << slot;
        }
        state
    }

    #[inline]
    fn carry_out(
        &mut self,
        at: At,
        command: &Command<Msg, Timer, (), ()>,
        event: Event,
        was_live: bool,
    ) {
        match command {
            Command::Send(to, Msg::Signal(message, fields)) => {
                let to = usize::from(*to) as u8;
                let (depth, lane) =
                    if to > at.depth { (to, Lane::Downstream) } else { (at.depth, Lane::Upstream) };
                let link = self.plan.route_of(self.world, at.slot).link_into(depth);
                let post = Post::new(at.slot, message.0, *fields, self.is_stale(at));
                let post = post.on(depth, lane, link);
                self.see(at, Fact::Sent { to, post });
                self.post(post);
            }
            Command::Send(to, Msg::Notice(notice, field)) => {
                debug_assert_eq!(usize::from(*to), UPPER_LAYER);
                self.see(at, Fact::Notified(*notice));
                self.remember_notice(at, *notice);
                self.judge_notice(at, *notice, event);
                self.hear(at, *notice, *field);
            }
            Command::Send(_, Msg::Report(report)) => {
                self.see(at, Fact::Reported(*report));
                // A timer with no row just lapses, and an idle machine need understand nothing.
                self.judge(at, *report, was_live && !matches!(event, Event::Timeout(_)));
            }
            Command::SetTimer(timer, duration) => {
                let ticks = duration.start.as_secs();
                if let Timer::Protocol(_, timer) = *timer {
                    self.see(at, Fact::TimerStarted(timer, ticks));
                }
                *self.countdown(at, timer) = self.small(ticks);
            }
            Command::CancelTimer(timer) => {
                if let (true, Timer::Protocol(_, timer)) =
                    (std::mem::take(self.countdown(at, timer)).is_some(), *timer)
                {
                    self.see(at, Fact::TimerStopped(timer));
                }
            }
            Command::Send(_, Msg::Input { .. }) | Command::ChooseRandom(..) | Command::Save(_) => {
                unreachable!("nodes issue no such command")
            }
        }
    }

    #[inline]
    fn countdown(&mut self, at: At, timer: &Timer) -> &mut Small {
        let clocks = &mut self.world.place_mut(at.slot, at.depth).clocks;
        match timer {
            Timer::Protocol(_, timer) => &mut clocks.timers[usize::from(timer.0)],
            Timer::Check => &mut clocks.answer,
        }
    }

    /// The upper layers: a source's makes the light, and a destination's answers an offer.
    #[inline]
    fn hear(&mut self, at: At, notice: Notice, field: Small) {
        let burst = *self.world.burst(at.slot);
        match notice {
            Notice::Open if at.depth + 1 == self.world.depths => {
                self.world.place_mut(at.slot, at.depth).clocks.answer = Small::ZERO;
            }
            Notice::ClearToSend if burst.is_unsent() => match field.get() {
                Some(wavelength @ ..127) => {
                    self.world.burst_mut(at.slot).light = Channel::new(wavelength, 0)
                }
                Some(_) => self.overflow(TOO_LARGE),
                // With no wavelength there is no light.
                None => {}
            },
            Notice::TransmissionComplete | Notice::ConnectionFailure if at.depth == 0 => {
                let fails = notice == Notice::ConnectionFailure && burst.is_open();
                if (fails || burst.is_unsent()) && !burst.is_excused() {
                    self.breach(at, Breach::ABANDONED);
                }
                if burst.is_unsent() {
                    self.note_cut(at.slot);
                }
                self.world.burst_mut(at.slot).finish();
            }
            _ => {}
        }
    }

    #[inline]
    fn judge(&mut self, at: At, report: Report, must_have_row: bool) {
        match report {
            Report::Fired(row) => self.count_row(row),
            Report::NoRow if must_have_row => self.breach(at, Breach::NO_ROW),
            Report::NoWavelength => {
                self.world.show(Shown::Contention);
                self.refuse_with_cause(at, self.plan.timing.t_setup.0);
            }
            // These are the protocol's own doing, so they excuse nothing.
            Report::TooLate | Report::NoSuchOutput => self.refuse(at, self.plan.timing.t_setup.0),
            Report::Overflow => self.overflow(TOO_LARGE),
            Report::Retry => self.retry(at),
            Report::NoRow
            | Report::Reserved(_)
            | Report::Available(_)
            | Report::Evicted { .. }
            | Report::Freed(_) => {}
        }
    }

    /// A failed check or contention refuses the burst.
    fn refuse_with_cause(&mut self, at: At, delay: u64) {
        if !self.is_stale(at) {
            self.excuse(at.slot, false);
        }
        self.refuse(at, delay);
    }

    /// Gives the source and each upstream holder until the news can reach it, if it leaves `at` in
    /// `delay` ticks. The node that refuses has as long as the one before it.
    fn refuse(&mut self, at: At, delay: u64) {
        if self.is_stale(at) {
            return;
        }
        self.note_refusal(at.slot);
        let burst = *self.world.burst(at.slot);
        if burst.has_lost_a_message() {
            return;
        }
        let latest = u64::from(self.plan.latest);
        let after = |hops: u8| delay + u64::from(hops) * latest;
        if burst.is_open() {
            let deadline = self.small(after(at.depth + 1 - self.plan.route(burst.route).entry));
            self.world.burst_mut(at.slot).deadline.tighten(deadline);
        }
        for depth in 1..=at.depth {
            if self.world.place(at.slot, depth).hold.is_reserved() {
                let deadline = self.small(after((at.depth - depth).max(1)));
                self.world.place_mut(at.slot, depth).hold.deadline.tighten(deadline);
            }
        }
    }

    #[inline]
    fn post(&mut self, post: Post) {
        if !self.world.post(post) {
            self.overflow(TOO_MANY);
        }
    }

    #[inline]
    pub(super) fn small(&mut self, ticks: u64) -> Small {
        Small::new(Value(ticks)).unwrap_or_else(|| {
            self.overflow(TOO_LARGE);
            Small::NONE
        })
    }
}

#[inline]
fn padded<const N: usize>(given: [Small; N]) -> Fields {
    std::array::from_fn(|position| given.get(position).copied().unwrap_or_default())
}
