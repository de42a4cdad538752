//! Rules broken on purpose, to show that each property can fail.

use super::request::BEST_EFFORT;
use super::state::Lanes;
use burstcheck_spec::Wavelength;
use burstcheck_spec::qos::{Guaranteed, Held, Outcome, Policy, Port, QosScheme};
use burstcheck_spec::rules::Claim;

burstcheck_spec::named_enum! {
    /// A mistake that an implementation could make.
    #[non_exhaustive]
    pub enum Flaw: "flaw" {
        /// A guaranteed burst pre-empts one best-effort burst, though it overlaps another too.
        OneOfSeveral = "one-of-several",
        /// Best effort pre-empts best effort.
        OwnClass = "own-class",
        /// A class is spared only above its threshold, and not at it.
        AtThreshold = "at-threshold",
        /// ERPS decides as RPS does.
        NoPriority = "no-priority",
        /// A pre-empted burst is not counted as lost.
        UncountedVictim = "uncounted-victim",
        /// Under the ratio rule, a guaranteed burst pre-empts best effort whatever its class's loss.
        NoRatio = "no-ratio",
    }
}

impl Flaw {
    pub(super) fn bend(self, policy: &mut Policy) {
        match self {
            Flaw::AtThreshold => policy.guarantees.iter_mut().for_each(|own| own.threshold += 1),
            Flaw::NoPriority if policy.scheme == QosScheme::Erps => policy.scheme = QosScheme::Rps,
            Flaw::NoRatio => policy.guaranteed = Guaranteed::Always,
            _ => {}
        }
    }

    /// The answer given in place of a right one.
    pub(super) fn mislead(
        self,
        right: Outcome,
        state: &Lanes,
        class: usize,
        claim: &Claim,
    ) -> Outcome {
        let overlapped = match (self, right, class) {
            (Flaw::OneOfSeveral, Outcome::Dropped, ..BEST_EFFORT) => 2,
            (Flaw::OwnClass, Outcome::Dropped, BEST_EFFORT) => 1,
            _ => return right,
        };
        let wrong = (0..).zip(state).find_map(|(index, lane)| {
            let others: Vec<&Held> =
                lane.iter().filter(|held| held.interval.overlaps(&claim.interval)).collect();
            let victim = others.iter().find(|held| held.class == BEST_EFFORT)?.id;
            let wavelength = Wavelength(index);
            (others.len() == overlapped).then_some(Outcome::Preempts {
                wavelength,
                victim,
                class: BEST_EFFORT,
            })
        });
        wrong.unwrap_or(right)
    }

    pub(super) fn uncount(outcome: Outcome, port: &mut Port) {
        if let Outcome::Preempts { class, .. } = outcome {
            port.counts[class].lost -= 1;
        }
    }
}
