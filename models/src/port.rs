//! A switch's output ports, as its machines use them: the reservation rules applied to [`Hold`]s.
//!
//! Times in a hold count from now, so the rules are asked about a setup that arrives at 0.

use crate::cross_connect::admits;
use crate::world::{Channel, Hold, MAX_SLOTS, Small};
use burstcheck_spec::rules::{Claim, End, Interval, Rule};
use burstcheck_spec::{Ticks, WavelengthSet};

/// One hold for each slot.
pub(crate) type Holds = [Hold; MAX_SLOTS];

impl Hold {
    #[inline]
    pub(crate) fn is_reserved(&self) -> bool {
        self.output.is_some()
    }

    /// Whether its cross-connect is finished or under way.
    #[inline]
    pub(crate) fn is_connected(&self) -> bool {
        self.ready_in.is_some()
    }

    #[inline]
    pub(crate) fn interval(&self) -> Interval {
        let end = self.end.get().map_or(End::Open, |end| End::At(Ticks(end.into())));
        Interval { from: Ticks(self.from.into()), end }
    }

    /// `None` if its times do not fit.
    pub(crate) fn new(output: Channel, input: Small, interval: Interval) -> Option<Hold> {
        let end = match interval.end {
            End::At(end) => Small::of(u8::try_from(end.0).ok().filter(|&end| end < u8::MAX)?),
            End::Open => Small::NONE,
        };
        let from = u8::try_from(interval.from.0).ok().filter(|&from| from < u8::MAX)?;
        Some(Hold { output, input, end, from, ..Hold::default() })
    }
}

/// The channels toward `branch`, of the wavelengths `among`, that `rule` would give to `claim`, in order.
#[inline]
pub(crate) fn admissible(
    holds: &Holds,
    rule: Rule,
    claim: &Claim,
    among: WavelengthSet,
    branch: u8,
) -> impl Iterator<Item = Channel> {
    let channels = among.iter().map(move |wavelength| Channel::new(wavelength.0 as u8, branch));
    channels.filter(move |&channel| {
        let booked = holds.iter().filter(|hold| hold.output == channel);
        admits(rule, claim, booked.map(Hold::interval))
    })
}
