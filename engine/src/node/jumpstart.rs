//! JumpStart with its amendments. Each function gives the next state, or `None` if no row applies.

use super::Input::{Checked, Close, Open, Receive, SetupComplete, Timeout};
use super::Message::{Connect, Keepalive, Reject, Release, Setup, SetupAck, UserSetup};
use super::settings::LIMIT;
use super::turn::State::{self, Active, Asking, Checking, Idle, Offered, Waiting};
use super::turn::Turn;
use super::{Burst, Input, Output, Timer};
use crate::Ticks;
use burstcheck_spec::Notice;
use burstcheck_spec::Side::{Downstream, Upstream};

pub(super) fn source(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // S1. The edge switch will choose the offset and the wavelength.
        (Idle, Open(burst)) => {
            turn.downstream(UserSetup(burst.length));
            turn.start(Timer::Ack, turn.settings.ack_time);
            Asking(burst.length)
        }
        (Idle, _) => return None,
        // S2.
        (Asking(length), Receive { from: Downstream, message: SetupAck(wait, wavelength), .. }) => {
            turn.stop(Timer::Ack);
            turn.start(Timer::Offset, wait);
            Waiting(length, wavelength)
        }
        // S8. If only the ack was lost, the switches hold reservations.
        (Asking(_), Timeout(Timer::Ack)) => {
            turn.downstream(Release);
            turn.finish(Notice::ConnectionFailure)
        }
        // S3.
        (Waiting(length, wavelength), Timeout(Timer::Offset)) => turn.transmit(length, wavelength),
        // S9.
        (Active, Timeout(Timer::KeepAlive)) => turn.keep_alive(),
        // S4.
        (Active, Timeout(Timer::Burst)) => turn.finish(Notice::TransmissionComplete),
        // S7a, S7b, S7c. With the ack lost, a connect confirms nothing that the source can use.
        (_, Receive { from: Downstream, message: Connect, .. }) => {
            if !matches!(state, Asking(_)) {
                turn.output(Output::Notify(Notice::Connected));
            }
            state
        }
        // S6a, S6b, S6c.
        (_, Receive { from: Downstream, message: Reject, .. }) => {
            turn.finish(Notice::ConnectionFailure)
        }
        // S5a, S5b, S5c.
        (_, Close) => {
            turn.downstream(Release);
            Idle
        }
        _ => return None,
    })
}

/// An edge switch is a core that also answers the source.
pub(super) fn edge(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    // The light cannot come before the setup is processed and the ack has gone there and back.
    let soonest = turn.settings.timing.t_setup.0 + 2 * turn.settings.t_link.0;
    match (state, input) {
        // E1.
        (Idle, Receive { from: Upstream, message: UserSetup(length), .. }) => {
            let offset = turn.host.route_offset(turn.id).0.clamp(soonest, 4 * LIMIT);
            Some(turn.reserve(Burst { length, offset: Ticks(offset) }, None))
        }
        (Idle, _) => None,
        // E3.
        (Checking(burst, Some(output)), Checked { ok: true }) => {
            turn.upstream(SetupAck(Ticks(burst.offset.0 - soonest), output));
            Some(turn.forward(burst, output))
        }
        _ => core(turn, state, input),
    }
}

pub(super) fn core(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // C1.
        (Idle, Receive { from: Upstream, message: Setup(burst, input), waited }) => {
            turn.admit(burst, input, waited)
        }
        // C3.
        (Checking(burst, Some(output)), Checked { ok: true }) => turn.forward(burst, output),
        // C2a, C2b, C6. An error, a full port or a refusal further on all travel upstream.
        (Checking(..), Checked { .. })
        | (Active, Receive { from: Downstream, message: Reject, .. }) => {
            turn.upstream(Reject);
            Idle
        }
        // C5a. Nothing has gone downstream yet.
        (Checking(..), Receive { from: Upstream, message: Release, .. }) => Idle,
        // C5b.
        (Active, Receive { from: Upstream, message: Release, .. }) => {
            turn.downstream(Release);
            Idle
        }
        // C7.
        (Active, Receive { from: Downstream, message: Connect, .. }) => {
            turn.upstream(Connect);
            Active
        }
        // C8.
        (Active, Receive { from: Upstream, message: Keepalive, .. }) => {
            turn.downstream(Keepalive);
            turn.hold()
        }
        // C4, C9.
        (Active, Timeout(Timer::Burst | Timer::KeepAlive)) => Idle,
        _ => return None,
    })
}

pub(super) fn destination(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // D1.
        (Idle, Receive { from: Upstream, message: Setup(burst, _), .. }) => {
            turn.output(Output::Notify(Notice::Open));
            Offered(burst)
        }
        // D2a, D2b.
        (Offered(burst), SetupComplete { confirm }) => {
            if confirm {
                turn.upstream(Connect);
            }
            turn.expect(burst)
        }
        // D6.
        (Active, Receive { from: Upstream, message: Keepalive, .. }) => turn.hold(),
        // D3.
        (Active, Timeout(Timer::Burst)) => turn.finish(Notice::TransmissionComplete),
        // D7.
        (Active, Timeout(Timer::KeepAlive)) => turn.finish(Notice::Failure),
        // D4a, D4b.
        (Offered(_) | Active, Receive { from: Upstream, message: Release, .. }) => {
            turn.finish(Notice::Close)
        }
        // D5a, D5b.
        (Offered(_) | Active, Close) => {
            turn.upstream(Reject);
            Idle
        }
        _ => return None,
    })
}
