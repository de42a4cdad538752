//! Messages on their links, and in the queues of switches.

use super::World;
use crate::burst::{Letter, Queued};
use crate::event::{Event, Kind, Phase};
use crate::pool::NOBODY;
use crate::quantity::Quantity;
use crate::station::At;
use burstcheck_spec::{MessageId, Side};
use rand_xoshiro::rand_core::Rng;
use std::collections::VecDeque;

/// The most setups that wait at one switch. An overloaded one would otherwise fill the memory.
pub(crate) const LONGEST_QUEUE: usize = 4096;

/// A switch's one processor, under queueing.
#[derive(Clone, Default)]
pub(super) struct Processor {
    /// The checks that are running.
    checks: u32,
    /// Whose setups wait, in order.
    waiting: VecDeque<At>,
}

impl World<'_, '_> {
    #[inline]
    pub(super) fn send(&mut self, station: u32, to: Side, message: MessageId, values: &[Quantity]) {
        let from = self.stations[station].at;
        let attempt = self.stations[station].attempt;
        self.trace_sending(from, to, message, values);
        let burst = &mut self.bursts[from.slot];
        let (place, kind, side) = match to {
            Side::Downstream => (from.place + 1, Kind::FromUpstream(message), Side::Upstream),
            Side::Upstream => (from.place - 1, Kind::FromDownstream(message), Side::Downstream),
        };
        let at = At { place, ..from };
        burst.messages += 1;
        let mut due = self.now + burst.leg(place).distance.abs_diff(burst.leg(from.place).distance);
        if self.plan.loss_below > 0 && self.random.next_u64() <= self.plan.loss_below {
            return self.lose(at, message, attempt);
        }
        let letter = self.letters.take();
        self.letters[letter].attempt = attempt;
        for (field, value) in self.letters[letter].fields.iter_mut().zip(values) {
            *field = *value;
        }
        burst.pending += 1;
        if self.plan.jitter > 0 {
            due = self.delayed(At { place: place.max(from.place), ..from }, to, due);
            // A link keeps its order, so those that it holds up together go as they were sent.
            self.jittered += 1;
            let event = Event::new(kind, due, Phase::Ordinary, self.jittered);
            return self.calendar.push(Event { slot: at.slot, place, item: letter, ..event });
        }
        if self.plan.reserves_on(burst.leg(place).role, side, message) {
            burst.setup_due = due;
        }
        // Nothing may overtake a setup of its own burst.
        let phase = if due == burst.setup_due { Phase::Setup } else { Phase::Ordinary };
        self.schedule(kind, due, phase, at, letter);
    }

    /// When a message arrives that would without jitter be `due`, on the link into `lower`.
    fn delayed(&mut self, lower: At, to: Side, due: u64) -> u64 {
        let fibres = self.network.fibres().len();
        let link = match self.bursts[lower.slot].leg(lower.place).fibre {
            NOBODY => fibres + 2 * self.node_at(lower) + usize::from(lower.place > 1),
            fibre => fibre as usize,
        };
        let extra = (u128::from(self.random.next_u64()) * u128::from(self.plan.jitter + 1)) >> 64;
        let last = &mut self.last_arrivals[link][to as usize];
        *last = (*last).max(due + extra as u64);
        *last
    }

    #[cold]
    fn lose(&mut self, at: At, message: MessageId, attempt: u32) {
        let name = self.plan.message_name(message);
        self.trace(at, || format!("will never get {name}, which is lost"));
        self.note_loss(at.slot, attempt);
    }

    #[inline(always)]
    pub(super) fn deliver(&mut self, at: At, side: Side, message: MessageId, item: u32) {
        let letter = self.letters[item];
        self.letters.give_back(item);
        if self.plan.is_queueing && side == Side::Upstream && self.must_wait(at, message) {
            return self.enqueue(at, message, letter);
        }
        self.bursts[at.slot].pending -= 1;
        let event = burstcheck_spec::Event::Receive(side, message);
        self.offer(at, event, &letter.fields, letter.attempt, 0);
    }

    fn needs_processor(&self, at: At, message: MessageId) -> bool {
        self.plan.needs_processor(self.bursts[at.slot].leg(at.place).role, message)
    }

    /// A setup waits for the processor and for earlier setups. Any other message waits only behind
    /// those of its own burst.
    fn must_wait(&self, at: At, message: MessageId) -> bool {
        let is_busy = |processor: &Processor| processor.checks > 0 || !processor.waiting.is_empty();
        self.needs_processor(at, message) && is_busy(&self.processors[self.node_at(at)])
            || self.bursts[at.slot].queued.iter().any(|other| other.place == at.place)
    }

    fn enqueue(&mut self, at: At, message: MessageId, letter: Letter) {
        if self.needs_processor(at, message) {
            let node = self.node_at(at);
            if self.processors[node].waiting.len() == LONGEST_QUEUE {
                self.findings.overloaded.get_or_insert(node);
                self.bursts[at.slot].pending -= 1;
                return self.lose(at, message, letter.attempt);
            }
            self.processors[node].waiting.push_back(at);
        }
        let name = self.plan.message_name(message);
        self.trace(at, || format!("queues {name}"));
        let queued = Queued { place: at.place, message, letter, since: self.now };
        self.bursts[at.slot].queued.push(queued);
    }

    /// Under queueing, a switch has begun or ended a check.
    pub(super) fn occupy_processor(&mut self, at: At, is_checking: bool) {
        let node = self.node_at(at);
        let processor = &mut self.processors[node];
        if is_checking {
            return processor.checks += 1;
        }
        processor.checks -= 1;
        if processor.checks == 0 && !processor.waiting.is_empty() {
            let event = Event::new(Kind::Serve, self.now, Phase::Setup, 0);
            self.calendar.push(Event { item: node as u32, order: u32::MAX - node as u32, ..event });
        }
    }

    /// Takes setups from a switch's queue until one keeps its processor busy.
    pub(super) fn serve(&mut self, node: usize) {
        while self.processors[node].checks == 0
            && let Some(at) = self.processors[node].waiting.pop_front()
        {
            let mut is_first = true;
            while let Some(next) = self.next_queued(at, is_first) {
                let burst = &mut self.bursts[at.slot];
                let Queued { message, letter, since, .. } = burst.queued.remove(next);
                let waited = self.now - since;
                burst.pending -= 1;
                burst.service.waited += if is_first { waited } else { 0 };
                is_first = false;
                let event = burstcheck_spec::Event::Receive(Side::Upstream, message);
                self.offer(at, event, &letter.fields, letter.attempt, waited);
            }
            self.settle(at.slot);
        }
    }

    /// The first of a burst's messages that waits at a place, unless it is a setup out of turn.
    fn next_queued(&self, at: At, has_turn: bool) -> Option<usize> {
        let queued = &self.bursts[at.slot].queued;
        let first = queued.iter().position(|one| one.place == at.place)?;
        (has_turn || !self.needs_processor(at, queued[first].message)).then_some(first)
    }
}
