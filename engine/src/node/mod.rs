//! Hand-written signalling nodes for the amended protocols, with no I/O.
//!
//! They share no logic with the specification's interpreter, and are tested against it.
//!
//! ```
//! use burstcheck_engine::node::*;
//! use burstcheck_engine::{BurstId, Ticks, Timing, Wavelength};
//!
//! struct Outputs(Vec<Output>);
//!
//! impl Host for Outputs {
//!     fn output(&mut self, _: BurstId, output: Output) { self.0.push(output) }
//!     fn reserve(&mut self, _: BurstId, _: Burst, _: Option<Wavelength>) -> Option<Wavelength> { None }
//!     fn route_offset(&mut self, _: BurstId) -> Ticks { Ticks(0) }
//! }
//!
//! let settings = Settings::new(Timing::new(Ticks(1), Ticks(2)), Ticks(5), Ticks(100));
//! let mut source = Node::new(Protocol::EJitPlus, Role::Source, settings)?;
//! let (mut host, burst) = (Outputs(vec![]), Burst { length: Some(Ticks(50)), offset: Ticks(4) });
//! source.handle(Ticks(0), BurstId(1), Input::Open(burst), &mut host)?;
//!
//! let (due, id, timer) = source.timers().next().unwrap();
//! assert_eq!(due, Ticks(4));
//! source.handle(due, id, Input::Timeout(timer), &mut host)?;
//! assert_eq!(host.0.last(), Some(&Output::ClearToSend(Wavelength(0))));
//! # Ok::<(), burstcheck_engine::Error>(())
//! ```

mod ejit;
mod jumpstart;
mod settings;
mod turn;
mod vocabulary;

pub use burstcheck_spec::{Notice, Role, Side};
pub use settings::Settings;
pub use vocabulary::{Burst, Host, Input, Message, Output, Protocol, Timer};

use crate::{BurstId, Error, Ticks};
use settings::LIMIT;
use std::collections::{BTreeSet, HashMap};
use turn::{Deadlines, State, Turn};

/// A source, switch or destination, with one machine for each burst that it knows of.
///
/// ```
/// use burstcheck_engine::node::*;
/// use burstcheck_engine::{BurstId, Ticks, Timing, Wavelength};
///
/// struct Outputs(Vec<Output>);
///
/// impl Host for Outputs {
///     fn output(&mut self, _: BurstId, output: Output) { self.0.push(output) }
///     fn reserve(&mut self, _: BurstId, _: Burst, _: Option<Wavelength>) -> Option<Wavelength> { None }
///     fn route_offset(&mut self, _: BurstId) -> Ticks { Ticks(0) }
/// }
///
/// let settings = Settings::new(Timing::new(Ticks(1), Ticks(2)), Ticks(5), Ticks(100));
/// let mut source = Node::new(Protocol::EJitPlus, Role::Source, settings)?;
/// let (mut host, burst) = (Outputs(vec![]), Burst { length: Some(Ticks(50)), offset: Ticks(4) });
/// source.handle(Ticks(0), BurstId(1), Input::Open(burst), &mut host)?;
/// assert_eq!(source.timers().next(), Some((Ticks(4), BurstId(1), Timer::Setup)));
///
/// // The upper layer gives up before the burst has left.
/// source.handle(Ticks(2), BurstId(1), Input::Close, &mut host)?;
/// assert!(host.0.contains(&Output::Send(Side::Downstream, Message::Release)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Node {
    machine: fn(&mut Turn, State, Input) -> Option<State>,
    is_switch: bool,
    settings: Settings,
    now: Ticks,
    bursts: HashMap<BurstId, (State, Deadlines)>,
    timers: BTreeSet<(Ticks, BurstId, Timer)>,
}

impl Node {
    /// A node that knows of no burst. An E-JIT+ edge switch is the same as a core.
    pub fn new(protocol: Protocol, role: Role, settings: Settings) -> Result<Node, Error> {
        let Settings { timing, t_link, ka_time, ka_hold, ack_time } = settings;
        in_range([timing.t_setup, t_link, ka_time, ka_hold, ack_time])?;
        let machine = match (protocol, role) {
            (Protocol::EJitPlus, Role::Source) => ejit::source,
            (Protocol::EJitPlus, Role::Edge | Role::Core) => ejit::switch,
            (Protocol::EJitPlus, Role::Destination) => ejit::destination,
            (Protocol::JumpStart, Role::Source) => jumpstart::source,
            (Protocol::JumpStart, Role::Edge) => jumpstart::edge,
            (Protocol::JumpStart, Role::Core) => jumpstart::core,
            (Protocol::JumpStart, Role::Destination) => jumpstart::destination,
        };
        let is_switch = matches!(role, Role::Edge | Role::Core);
        let bursts = HashMap::new();
        Ok(Node { machine, is_switch, settings, now: Ticks(0), bursts, timers: BTreeSet::new() })
    }

    /// Acts on an input, and says whether the protocol has a row for it. If not, or if it is a
    /// timeout that is not due, nothing happens. Calls must come in order of time.
    pub fn handle(
        &mut self,
        now: Ticks,
        id: BurstId,
        input: Input,
        host: &mut impl Host,
    ) -> Result<bool, Error> {
        in_range(durations(input).into_iter().flatten().chain([now]))?;
        if now < self.now {
            return Err(Error::OutOfOrder);
        }
        self.now = now;
        let (state, before) =
            self.bursts.get(&id).copied().unwrap_or((State::Idle, Deadlines::default()));
        let mut turn = Turn { id, now, settings: &self.settings, deadlines: before, host };
        if let Input::Timeout(timer) = input
            && turn.deadlines[timer as usize].take().is_none_or(|due| due > now)
        {
            return Ok(false);
        }
        let Some(next) = (self.machine)(&mut turn, state, input) else { return Ok(false) };
        if next == State::Idle {
            turn.deadlines = Deadlines::default();
            self.bursts.remove(&id);
            if self.is_switch {
                turn.output(Output::Free);
            }
        } else {
            self.bursts.insert(id, (next, turn.deadlines));
        }
        for ((&timer, old), new) in Timer::ALL.iter().zip(before).zip(turn.deadlines) {
            if old != new {
                old.map(|due| self.timers.remove(&(due, id, timer)));
                self.timers.extend(new.map(|due| (due, id, timer)));
            }
        }
        Ok(true)
    }

    /// The running timers and when each is due, soonest first. The caller fires them with
    /// [`Input::Timeout`]; the protocols are correct for any order of the events of one instant.
    pub fn timers(&self) -> impl Iterator<Item = (Ticks, BurstId, Timer)> {
        self.timers.iter().copied()
    }
}

fn durations(input: Input) -> [Option<Ticks>; 2] {
    match input {
        Input::Open(burst) | Input::Receive { message: Message::Setup(burst, _), .. } => {
            [burst.length, Some(burst.offset)]
        }
        Input::Receive { message: Message::UserSetup(length), .. } => [length, None],
        Input::Receive { message: Message::SetupAck(wait, _), .. } => [Some(wait), None],
        _ => [None, None],
    }
}

fn in_range(times: impl IntoIterator<Item = Ticks>) -> Result<(), Error> {
    times.into_iter().all(|time| time.0 < LIMIT).then_some(()).ok_or(Error::TooLong)
}
