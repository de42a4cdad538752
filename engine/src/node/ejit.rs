//! E-JIT+ with its amendments. Each function gives the next state, or `None` if no row applies.

use super::Input::{Checked, Close, Open, Receive, SetupComplete, Timeout};
use super::Message::{Failure, Keepalive, Release, Setup};
use super::turn::State::{self, Active, Checking, Idle, Offered, Waiting};
use super::turn::Turn;
use super::{Input, Output, Timer};
use crate::Wavelength;
use burstcheck_spec::Notice;
use burstcheck_spec::Side::{Downstream, Upstream};

pub(super) fn source(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // T1. Nobody assigns the source a wavelength, so it sends on the first.
        (Idle, Open(burst)) => {
            turn.downstream(Setup(burst, Wavelength(0)));
            turn.start(Timer::Setup, burst.offset);
            Waiting(burst.length, Wavelength(0))
        }
        // T3. The light follows its setup without waiting for any answer.
        (Waiting(length, wavelength), Timeout(Timer::Setup)) => turn.transmit(length, wavelength),
        // T4.
        (Active, Timeout(Timer::KeepAlive)) => turn.keep_alive(),
        // T5c. The other nodes know the length too, so no release is needed.
        (Active, Timeout(Timer::Burst)) => turn.finish(Notice::TransmissionComplete),
        // T2a, T5a.
        (Waiting(..) | Active, Close) => {
            turn.downstream(Release);
            Idle
        }
        // T2b, T5b.
        (Waiting(..) | Active, Receive { from: Downstream, message: Failure, .. }) => {
            turn.finish(Notice::ConnectionFailure)
        }
        _ => return None,
    })
}

pub(super) fn switch(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // T1.
        (Idle, Receive { from: Upstream, message: Setup(burst, input), waited }) => {
            turn.output(Output::Notify(Notice::Open));
            turn.admit(burst, input, waited)
        }
        // T3.
        (Checking(burst, Some(output)), Checked { ok: true }) => turn.forward(burst, output),
        // T2a, T2c, T5b. An error, a full port or a refusal further on all travel upstream.
        (Checking(..), Checked { .. })
        | (Active, Receive { from: Downstream, message: Failure, .. }) => {
            turn.upstream(Failure);
            turn.finish(Notice::Close)
        }
        // T2b, T5c, T5e. An ending from upstream is passed on as it came.
        (Checking(..), Receive { from: Upstream, message: message @ Release, .. })
        | (Active, Receive { from: Upstream, message: message @ (Release | Failure), .. }) => {
            turn.downstream(message);
            turn.finish(Notice::Close)
        }
        // T4.
        (Active, Receive { from: Upstream, message: Keepalive, .. }) => {
            turn.downstream(Keepalive);
            turn.hold()
        }
        // T5a, T5d.
        (Active, Timeout(Timer::Burst | Timer::KeepAlive)) => turn.finish(Notice::Close),
        _ => return None,
    })
}

pub(super) fn destination(turn: &mut Turn, state: State, input: Input) -> Option<State> {
    Some(match (state, input) {
        // T1.
        (Idle, Receive { from: Upstream, message: Setup(burst, _), .. }) => {
            turn.output(Output::Notify(Notice::Open));
            Offered(burst)
        }
        // T3.
        (Offered(burst), SetupComplete { .. }) => turn.expect(burst),
        // T4.
        (Active, Receive { from: Upstream, message: Keepalive, .. }) => turn.hold(),
        // T5a.
        (Active, Timeout(Timer::Burst)) => turn.finish(Notice::TransmissionComplete),
        // T5b, T5c.
        (Active, Timeout(Timer::KeepAlive) | Receive { from: Upstream, message: Failure, .. }) => {
            turn.finish(Notice::Failure)
        }
        // T2b, T5e.
        (Offered(_) | Active, Receive { from: Upstream, message: Release, .. }) => {
            turn.finish(Notice::Close)
        }
        // T2, T5d.
        (Offered(_) | Active, Close) => {
            turn.upstream(Failure);
            Idle
        }
        _ => return None,
    })
}
