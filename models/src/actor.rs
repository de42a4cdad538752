//! Sources, cores and destinations as stateright actors that run the protocol's rows.
//!
//! An actor knows nothing of time or light. It reads its own state and writes commands to [`Out`],
//! and the network carries them out.

use crate::layout::Route;
use crate::network::Plan;
use crate::port::{Holds, admissible};
use crate::world::{Channel, Hold, MAX_SLOTS, Memory, Small};
use burstcheck_spec::rules::{Claim, End, Interval, Setup};
use burstcheck_spec::*;
use stateright::actor::{Actor, Id, Out};
use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

/// Actors are numbered by depth. This is the address of a node's own upper layer.
pub(crate) const UPPER_LAYER: usize = 0xFF;

/// Any node. The route in a burst's label says which of the protocol's machines it runs.
pub(crate) struct NodeActor(pub(crate) Arc<Plan>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NodeState {
    /// One machine instance for each burst.
    pub(crate) machines: [Memory; MAX_SLOTS],
    pub(crate) holds: Holds,
    /// A bit for each burst that reaches this switch on the link from the previous one. The others
    /// come from a source, each on a fibre of its own.
    pub(crate) on_trunk: u8,
    /// Which of the admissible wavelengths to take. Reset to 0 if there was such a one.
    pub(crate) pick: u8,
}

/// What every message and timer carries to tell bursts apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub(crate) slot: u8,
    pub(crate) route: u8,
}

pub(crate) type Fields = [Small; MAX_FIELDS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Msg {
    /// To a node: a message, a request from its upper layer or the result of its check.
    Input { label: Label, event: Event, fields: Fields, waited: u8 },
    /// To a neighbour.
    Signal(MessageId, Fields),
    /// To the upper layer.
    Notice(Notice, Small),
    /// To the upper layer, for the properties and the trace.
    Report(Report),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Report {
    /// This row, by its number in the protocol, caused the commands before this one.
    Fired(u8),
    NoRow,
    Reserved(Hold),
    NoWavelength,
    TooLate,
    NoSuchOutput,
    /// The bits of a set.
    Available(u8),
    Retry,
    Evicted {
        slot: u8,
    },
    Freed(Hold),
    Overflow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Timer {
    Protocol(Label, TimerId),
    /// The switch's processing of a setup. The network answers it with [`Event::Checked`].
    Check,
}

impl Actor for NodeActor {
    type Msg = Msg;
    type Timer = Timer;
    type State = NodeState;
    type Storage = ();
    type Random = ();

    fn on_start(&self, _: Id, _: &Option<()>, _: &mut Out<Self>) -> NodeState {
        NodeState::default()
    }

    #[inline]
    fn on_msg(&self, id: Id, state: &mut Cow<NodeState>, _: Id, msg: Msg, out: &mut Out<Self>) {
        let Msg::Input { label, event, fields, waited } = msg else {
            return;
        };
        let (plan, state) = (&*self.0, state.to_mut());
        let (depth, route) = (usize::from(id) as u8, plan.route(label.route));
        let machine = plan.protocol.machine(route.role(depth));
        let context = plan.context(route.offset, route.hops(depth), waited);
        let mut instance = state.machines[usize::from(label.slot)].instance();
        let mut node = Node { plan, machine, route, depth, label, state, out };
        match machine.step(&mut instance, event, &fields.map(Small::value), &context, &mut node) {
            Ok(Some(row)) => {
                let variables = instance.variables.map(|value| node.small(value));
                node.state.machines[usize::from(label.slot)] =
                    Memory { state: instance.state.0, variables };
                node.report(Report::Fired(row.number as u8));
            }
            Ok(None) => node.report(Report::NoRow),
            Err(_) => node.report(Report::Overflow),
        }
    }

    #[inline]
    fn on_timeout(&self, id: Id, state: &mut Cow<NodeState>, timer: &Timer, out: &mut Out<Self>) {
        if let Timer::Protocol(label, timer) = *timer {
            let input = Msg::Input {
                label,
                event: Event::Timeout(timer),
                fields: Fields::default(),
                waited: 0,
            };
            self.on_msg(id, state, id, input, out);
        }
    }
}

/// One node, while a row runs for one burst.
struct Node<'a> {
    plan: &'a Plan,
    machine: &'a Machine,
    route: &'a Route,
    depth: u8,
    label: Label,
    state: &'a mut NodeState,
    out: &'a mut Out<NodeActor>,
}

impl Node<'_> {
    #[inline]
    fn report(&mut self, report: Report) {
        self.out.send(Id::from(UPPER_LAYER), Msg::Report(report));
    }

    #[inline]
    fn small(&mut self, value: Value) -> Small {
        Small::new(value).unwrap_or_else(|| {
            self.report(Report::Overflow);
            Small::NONE
        })
    }

    #[inline]
    fn hold(&mut self) -> &mut Hold {
        &mut self.state.holds[usize::from(self.label.slot)]
    }

    #[inline]
    fn free(&mut self) {
        let hold = std::mem::take(self.hold());
        if hold.is_reserved() {
            self.report(Report::Freed(hold));
        }
    }

    /// What a setup that arrives now would claim.
    #[inline]
    fn claim(&self, offset: Value, length: Value) -> Result<Claim, Report> {
        let id = BurstId(self.label.slot.into());
        let setup = Setup::new(id, Ticks(0), Ticks(offset.0), length.number().map(Ticks));
        setup.claim(self.plan.timing).map_err(|_| Report::Overflow)?.ok_or(Report::TooLate)
    }

    /// The channels on the burst's way, of the wavelengths `among`, that the rule would grant.
    #[inline]
    fn admissible<'h>(
        &self,
        holds: &'h Holds,
        claim: &'h Claim,
        among: WavelengthSet,
    ) -> Result<impl Iterator<Item = Channel> + use<'h>, Report> {
        let among = WavelengthSet(among.0 & self.plan.all_wavelengths().0);
        if among == WavelengthSet::EMPTY {
            return Err(Report::NoSuchOutput);
        }
        let branch = self.route.node(self.depth + 1).branch;
        Ok(admissible(holds, self.plan.rule, claim, among, branch))
    }

    /// Reserves `output`, or with none any wavelength. Returns what was granted.
    #[inline]
    fn book(
        &mut self,
        output: Option<Value>,
        input: Option<Value>,
        offset: Value,
        length: Value,
    ) -> Value {
        // Reserving again is no way round a refusal.
        let deadline = self.hold().deadline;
        self.free();
        let booked = self.claim(offset, length).and_then(|claim| {
            let holds = self.state.holds;
            let among = self.plan.outputs_for(output, input);
            let mut channels = self.admissible(&holds, &claim, among)?;
            let output = channels.nth(self.state.pick.into()).ok_or(Report::NoWavelength)?;
            self.state.pick = 0;
            let input = input.map_or(Small::of(output.wavelength()), |input| self.small(input));
            Hold::new(output, input, claim.interval).ok_or(Report::Overflow)
        });
        *self.hold() = booked.map(|hold| Hold { deadline, ..hold }).unwrap_or_default();
        self.report(booked.map_or_else(|refusal| refusal, Report::Reserved));
        booked.map_or(Value::NONE, |hold| Value(hold.output.wavelength().into()))
    }

    /// A tick is passed to stateright as a second.
    #[inline]
    fn set_timer(&mut self, timer: Timer, ticks: u64) {
        self.out.set_timer(timer, Duration::from_secs(ticks)..Duration::from_secs(ticks));
    }
}

impl Host for Node<'_> {
    fn send(&mut self, to: Side, message: MessageId, values: &[Value]) {
        let mut fields = Fields::default();
        for (field, &value) in fields.iter_mut().zip(values) {
            *field = self.small(value);
        }
        let neighbour = match to {
            Side::Upstream => self.route.previous(self.depth),
            Side::Downstream => self.route.next(self.depth),
        };
        self.out.send(Id::from(usize::from(neighbour)), Msg::Signal(message, fields));
    }

    fn notify(&mut self, notice: Notice, field: Value) {
        let field = self.small(field);
        self.out.send(Id::from(UPPER_LAYER), Msg::Notice(notice, field));
    }

    fn start_timer(&mut self, timer: TimerId, duration: Ticks) {
        self.set_timer(Timer::Protocol(self.label, timer), duration.0);
    }

    fn stop_timer(&mut self, timer: TimerId) {
        self.out.cancel_timer(Timer::Protocol(self.label, timer));
    }

    fn reserve(&mut self, input: Option<Value>, offset: Value, length: Value) -> Value {
        self.book(None, input, offset, length)
    }

    fn reserve_output(
        &mut self,
        output: Value,
        input: Value,
        offset: Value,
        length: Value,
    ) -> bool {
        self.book(Some(output), Some(input), offset, length) != Value::NONE
    }

    fn available(&mut self, among: WavelengthSet, offset: Value, length: Value) -> WavelengthSet {
        let mut others = self.state.holds;
        others[usize::from(self.label.slot)] = Hold::default();
        let found = self.claim(offset, length).and_then(|claim| {
            let channels = self.admissible(&others, &claim, among)?;
            let bits = channels.fold(0, |bits, channel| bits | 1 << channel.wavelength());
            Some(bits).filter(|&bits: &u8| bits != 0).ok_or(Report::NoWavelength)
        });
        self.report(found.map_or_else(|refusal| refusal, Report::Available));
        WavelengthSet(found.unwrap_or(0).into())
    }

    fn retry(&mut self) {
        self.report(Report::Retry);
    }

    fn evict(&mut self, input: Value, offset: Value, length: Value) {
        let end = length
            .number()
            .map_or(End::Open, |length| End::At(Ticks(offset.0.saturating_add(length))));
        let mine = Interval { from: Ticks(offset.0.saturating_sub(self.plan.timing.t_oxc.0)), end };
        for slot in 0..MAX_SLOTS as u8 {
            let both = 1 << slot | 1 << self.label.slot;
            let other = &mut self.state.holds[usize::from(slot)];
            let same_input = self.state.on_trunk & both == both && other.input.value() == input;
            if slot != self.label.slot
                && other.is_reserved()
                && same_input
                && other.interval().overlaps(&mine)
            {
                *other = Hold::default();
                self.report(Report::Evicted { slot });
            }
        }
    }

    fn check(&mut self) {
        self.set_timer(Timer::Check, self.plan.timing.t_setup.0);
    }

    fn configure(&mut self, in_turn: bool) {
        let waits = in_turn && !self.plan.rule.is_immediate();
        let hold = self.hold();
        if hold.is_reserved() {
            hold.starts_in = Small::of(if waits { hold.from } else { 0 });
        }
    }

    fn forget(&mut self) {
        for timer in 0..self.machine.timers().len() {
            self.stop_timer(TimerId(timer as u8));
        }
        self.out.cancel_timer(Timer::Check);
        self.free();
    }
}
