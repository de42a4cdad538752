//! One burst's turn at a node: its state, and the means by which the protocols act.

use super::{Burst, Host, Message, Output, Settings, Timer};
use crate::{BurstId, Ticks, Wavelength};
use burstcheck_spec::{Notice, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Idle,
    /// A JumpStart source waits for the setup ack.
    Asking(Option<Ticks>),
    /// A source waits for the offset to pass.
    Waiting(Option<Ticks>, Wavelength),
    /// A switch processes the setup, with the wavelength that it reserved, if any.
    Checking(Burst, Option<Wavelength>),
    /// A destination waits for its upper layer.
    Offered(Burst),
    /// The burst is on its way, or passing.
    Active,
}

/// When each timer is due, indexed by [`Timer`].
pub(super) type Deadlines = [Option<Ticks>; Timer::ALL.len()];

pub(super) struct Turn<'a> {
    pub(super) id: BurstId,
    pub(super) now: Ticks,
    pub(super) settings: &'a Settings,
    pub(super) deadlines: Deadlines,
    pub(super) host: &'a mut dyn Host,
}

impl Turn<'_> {
    pub(super) fn output(&mut self, output: Output) {
        self.host.output(self.id, output);
    }

    pub(super) fn upstream(&mut self, message: Message) {
        self.output(Output::Send(Side::Upstream, message));
    }

    pub(super) fn downstream(&mut self, message: Message) {
        self.output(Output::Send(Side::Downstream, message));
    }

    /// Tells the upper layer, and is done with the burst.
    pub(super) fn finish(&mut self, notice: Notice) -> State {
        self.output(Output::Notify(notice));
        State::Idle
    }

    pub(super) fn start(&mut self, timer: Timer, duration: Ticks) {
        self.deadlines[timer as usize] = Some(Ticks(self.now.0 + duration.0));
    }

    pub(super) fn stop(&mut self, timer: Timer) {
        self.deadlines[timer as usize] = None;
    }

    /// A source starts the light.
    pub(super) fn transmit(&mut self, length: Option<Ticks>, wavelength: Wavelength) -> State {
        if let Some(length) = length {
            self.start(Timer::Burst, length);
        }
        self.start(Timer::KeepAlive, self.settings.ka_time);
        self.output(Output::ClearToSend(wavelength));
        State::Active
    }

    /// A source says that it is still sending.
    pub(super) fn keep_alive(&mut self) -> State {
        self.downstream(Message::Keepalive);
        self.start(Timer::KeepAlive, self.settings.ka_time);
        State::Active
    }

    /// A switch or destination waits for a burst. Keep-alives begin only with its first bit.
    pub(super) fn expect(&mut self, burst: Burst) -> State {
        if let Some(length) = burst.length {
            self.start(Timer::Burst, Ticks(burst.offset.0 + length.0));
        }
        self.start(Timer::KeepAlive, Ticks(burst.offset.0 + self.settings.ka_hold.0));
        State::Active
    }

    /// A switch or destination has heard a keep-alive.
    pub(super) fn hold(&mut self) -> State {
        self.start(Timer::KeepAlive, self.settings.ka_hold);
        State::Active
    }

    /// A switch takes a setup from its queue. The burst has come nearer while it waited.
    pub(super) fn admit(&mut self, burst: Burst, input: Wavelength, waited: Ticks) -> State {
        let burst = sooner(burst, waited);
        self.output(Output::Evict(burst, input));
        self.reserve(burst, Some(input))
    }

    pub(super) fn reserve(&mut self, burst: Burst, input: Option<Wavelength>) -> State {
        let output = self.host.reserve(self.id, burst, input);
        self.output(Output::Check);
        State::Checking(burst, output)
    }

    /// A switch passes on a setup that it has processed.
    pub(super) fn forward(&mut self, burst: Burst, output: Wavelength) -> State {
        let burst = sooner(burst, self.settings.timing.t_setup);
        self.downstream(Message::Setup(burst, output));
        self.output(Output::Configure);
        self.expect(burst)
    }
}

fn sooner(burst: Burst, by: Ticks) -> Burst {
    Burst { offset: Ticks(burst.offset.0.saturating_sub(by.0)), ..burst }
}
