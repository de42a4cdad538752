//! What one node has of one burst: its machine, its timers and its reservation.

use crate::event::NEVER;
use crate::pool::NOBODY;
use crate::quantity::Quantity;
use burstcheck_spec::{Instance, MAX_TIMERS, MAX_VARIABLES, StateId};

/// The clock that ends a switch's check, or brings a destination's answer. It comes first of those
/// that are due together.
pub(crate) const ANSWER: usize = 0;

/// A burst, by its slot, at a place on its route: 0 is the source, and 1 the edge switch.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct At {
    pub(crate) slot: u32,
    pub(crate) place: u16,
}

/// It exists while its machine is out of the initial state.
pub(crate) struct Station {
    /// The slot is [`NOBODY`] once the burst has been abandoned with this station stuck.
    pub(crate) at: At,
    pub(crate) number: u64,
    /// The attempt that it belongs to.
    pub(crate) attempt: u32,
    pub(crate) instance: Instance<Quantity>,
    /// When [`ANSWER`] and then each timer is due.
    pub(crate) clocks: [u64; 1 + MAX_TIMERS],
    /// The earliest wake that the calendar has for it.
    pub(crate) wake_at: u64,
    pub(crate) is_timing: bool,
    pub(crate) hold: Option<Hold>,
}

impl Default for Station {
    fn default() -> Station {
        Station {
            at: At::default(),
            number: NEVER,
            attempt: 0,
            instance: Instance { state: StateId(0), variables: [Quantity::NONE; MAX_VARIABLES] },
            clocks: [NEVER; 1 + MAX_TIMERS],
            wake_at: NEVER,
            is_timing: false,
            hold: None,
        }
    }
}

/// A wavelength of a fibre, or of a link that is one burst's own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lane {
    /// [`NOBODY`] on the link from a source, and on that to a destination.
    pub(crate) fibre: u32,
    /// Its index among the wavelengths of all fibres. [`NOBODY`] if the fibre has no such one.
    pub(crate) channel: u32,
    pub(crate) wavelength: u32,
}

impl Lane {
    #[inline(always)]
    pub(crate) fn is_shared(self) -> bool {
        self.channel != NOBODY
    }
}

/// A reservation, and its cross-connect.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub(crate) input: Lane,
    pub(crate) output: Lane,
    /// The converter that it has from its switch's bank, or [`NOBODY`].
    pub(crate) converter: u32,
    /// The batch that counts its burst.
    pub(crate) batch: u8,
    /// The interval that is booked. An open end is [`NEVER`].
    pub(crate) from: u64,
    pub(crate) end: u64,
    /// From when its wavelength counts as held.
    pub(crate) held_from: u64,
    /// When a refusal further on must have freed it.
    pub(crate) deadline: u64,
    /// When the cross-connect was last told to start.
    pub(crate) ordered_for: u64,
    /// When the present one starts, and when it is finished. One that has lost its input never is.
    pub(crate) starts_at: u64,
    pub(crate) ready_at: u64,
    /// When another last started on its input or its output.
    pub(crate) disturbed_at: u64,
    /// No light passes it after this.
    pub(crate) lit_until: u64,
}

impl Hold {
    /// How long it has held a wavelength of a fibre by this instant.
    #[inline(always)]
    pub(crate) fn held_for(&self, until: u64) -> u64 {
        if self.output.is_shared() { until.saturating_sub(self.held_from) } else { 0 }
    }

    /// Whether its cross-connect is finished or under way.
    pub(crate) fn is_connected(&self, now: u64) -> bool {
        self.ordered_for == now || self.starts_at <= now && self.ready_at != NEVER
    }

    #[inline]
    pub(crate) fn is_disturbed(&self) -> bool {
        self.disturbed_at != NEVER && self.disturbed_at >= self.starts_at
    }
}
