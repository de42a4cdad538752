//! What every decision must keep, judged from the reservations and counts and not by the rules.

use super::Instance;
use super::request::{BEST_EFFORT, Request};
use super::state::Lanes;
use burstcheck_spec::qos::{Guaranteed, Held, Outcome, Port, QosScheme};
use burstcheck_spec::{Ticks, rules};

burstcheck_spec::named_enum! {
    /// Something that must be true of every decision.
    #[non_exhaustive]
    pub enum Property: "property" {
        /// No two reservations of a wavelength overlap, even after a pre-emption.
        NoCollision = "no-collision",
        /// Best effort never pre-empts best effort, nor a class at its threshold.
        BestEffortRestrained = "best-effort-restrained",
        /// Under ERPS, of two classes in breach the higher takes the lower's place and keeps its own.
        HigherClassFirst = "higher-class-first",
        /// A burst is counted as offered once, and as lost once exactly if it is dropped or
        /// pre-empted. Any other keeps its reservation, and so is delivered.
        CountedOnce = "counted-once",
        /// Under the ratio rule, a guaranteed burst spares best effort while its class is clear of
        /// its guard, never spares it in breach, and within the guard goes by the draw.
        GuaranteedRestrained = "guaranteed-restrained",
    }
}

burstcheck_spec::named_enum! {
    /// A situation without which a property would say nothing.
    #[non_exhaustive]
    pub enum Witness: "witness" {
        /// A burst takes a free wavelength.
        Scheduled = "scheduled",
        /// A burst is dropped.
        Dropped = "dropped",
        /// A burst is pre-empted.
        Preempted = "preempted",
        /// The victim is in transmission.
        InTransmission = "victim-in-transmission",
        /// A guaranteed burst is dropped where it overlaps several, one of them best effort.
        SeveralOverlapped = "several-overlapped",
        /// Best effort pre-empts.
        BestEffortPreempts = "best-effort-preempts",
        /// Best effort is dropped where only best effort is in its way.
        BestEffortSpared = "best-effort-spared",
        /// Best effort is dropped where only a class at its threshold is in its way.
        BreachSpared = "class-at-threshold-spared",
        /// With both in breach, the higher class pre-empts the lower.
        HigherWins = "higher-class-preempts",
        /// With both in breach, the lower class is dropped where only the higher is in its way.
        LowerLoses = "lower-class-dropped",
        /// A class that can afford the loss is dropped where only best effort is in its way.
        GuaranteedYields = "guaranteed-burst-yields",
        /// A class that cannot afford the loss pre-empts best effort.
        GuaranteedInsists = "guaranteed-burst-preempts",
    }
}

impl Property {
    /// Whether it is required of a scheme.
    pub fn applies_to(self, qos: QosScheme) -> bool {
        match self {
            Property::HigherClassFirst => qos == QosScheme::Erps,
            Property::GuaranteedRestrained => matches!(qos, QosScheme::Rps | QosScheme::Erps),
            _ => true,
        }
    }

    pub(super) fn is_required_of(self, instance: &Instance) -> bool {
        let is_ratio = instance.guaranteed == Guaranteed::Ratio;
        self.applies_to(instance.qos) && (self != Property::GuaranteedRestrained || is_ratio)
    }

    /// The situations that a search must meet for it to have been tested on a scheme.
    pub fn witnesses(self, qos: QosScheme) -> &'static [Witness] {
        use Witness::*;
        let preempts = !matches!(qos, QosScheme::Eds | QosScheme::EdsDwg);
        match (self, preempts) {
            _ if !self.applies_to(qos) => &[],
            (Property::NoCollision, true) => &[Preempted, InTransmission, SeveralOverlapped],
            (Property::NoCollision, false) => &[SeveralOverlapped],
            (Property::BestEffortRestrained, true) => {
                &[BestEffortPreempts, BestEffortSpared, BreachSpared]
            }
            (Property::BestEffortRestrained, false) => &[BestEffortSpared, BreachSpared],
            (Property::HigherClassFirst, _) => &[HigherWins, LowerLoses],
            (Property::CountedOnce, true) => &[Scheduled, Dropped, Preempted],
            (Property::CountedOnce, false) => &[Scheduled, Dropped],
            (Property::GuaranteedRestrained, _) => &[GuaranteedYields, GuaranteedInsists],
        }
    }
}

/// One decision, with the port before and after it.
pub(super) struct Decision<'a> {
    pub(super) instance: &'a Instance,
    pub(super) before: &'a Lanes,
    pub(super) request: &'a Request,
    pub(super) claim: rules::Claim,
    pub(super) outcome: Outcome,
    pub(super) after: &'a Port,
}

impl Decision<'_> {
    pub(super) fn keeps(&self, property: Property) -> bool {
        let (class, lost) = (self.request.class, self.victim().map(|victim| victim.class));
        match property {
            _ if !property.is_required_of(self.instance) => true,
            Property::NoCollision => self.after.held.iter().all(|lane| {
                let clear =
                    |i: usize| !lane[..i].iter().any(|h| h.interval.overlaps(&lane[i].interval));
                (0..lane.len()).all(clear)
            }),
            Property::BestEffortRestrained => {
                class != BEST_EFFORT
                    || lost.is_none_or(|lost| lost != BEST_EFFORT && !self.in_breach(lost))
            }
            Property::HigherClassFirst => {
                let yielded = class == 0 && self.dropped_behind(|other| other == 1);
                !(self.both_in_breach() && (yielded || (class == 1 && lost == Some(0))))
            }
            Property::CountedOnce => self.counts_add_up() && self.reservations_add_up(),
            Property::GuaranteedRestrained if class == BEST_EFFORT => true,
            Property::GuaranteedRestrained if self.can_afford() => lost != Some(BEST_EFFORT),
            Property::GuaranteedRestrained => !self.dropped_behind(|other| other == BEST_EFFORT),
        }
    }

    pub(super) fn shows(&self, witness: Witness) -> bool {
        let (class, victim) = (self.request.class, self.victim());
        let (dropped, lowest) = (self.outcome == Outcome::Dropped, class == BEST_EFFORT);
        match witness {
            Witness::Scheduled => matches!(self.outcome, Outcome::Scheduled(_)),
            Witness::Dropped => dropped,
            Witness::Preempted => victim.is_some(),
            Witness::InTransmission => victim.is_some_and(|held| held.interval.from == Ticks(0)),
            Witness::SeveralOverlapped => {
                let crowded = |lane| {
                    self.in_the_way(lane).count() > 1
                        && self.in_the_way(lane).any(|held| held.class == BEST_EFFORT)
                };
                dropped && !lowest && self.before.iter().any(|lane| crowded(lane))
            }
            Witness::BestEffortPreempts => lowest && victim.is_some(),
            Witness::BestEffortSpared => lowest && self.dropped_behind(|c| c == BEST_EFFORT),
            Witness::BreachSpared => lowest && self.dropped_behind(|c| self.in_breach(c)),
            Witness::HigherWins => {
                self.both_in_breach() && class == 0 && victim.is_some_and(|held| held.class == 1)
            }
            Witness::LowerLoses => {
                self.both_in_breach() && class == 1 && self.dropped_behind(|other| other == 0)
            }
            Witness::GuaranteedYields => {
                !lowest && self.can_afford() && self.dropped_behind(|other| other == BEST_EFFORT)
            }
            Witness::GuaranteedInsists => {
                !lowest
                    && !self.can_afford()
                    && victim.is_some_and(|held| held.class == BEST_EFFORT)
            }
        }
    }

    fn victim(&self) -> Option<&Held> {
        let id = self.outcome.victim()?;
        self.before.iter().flatten().find(|held| held.id == id)
    }

    /// The threshold of both guaranteed classes is a half.
    fn in_breach(&self, class: usize) -> bool {
        let counts = self.request.counts[class];
        class != BEST_EFFORT && 2 * counts.lost >= counts.offered
    }

    /// Whether the arriving burst's class is clear of its guard, which starts at a loss of a
    /// quarter, or is within it on a low draw.
    fn can_afford(&self) -> bool {
        let Request { class, counts, chance, .. } = *self.request;
        let is_clear = 4 * counts[class].lost <= counts[class].offered;
        is_clear || (!self.in_breach(class) && chance == 0)
    }

    fn both_in_breach(&self) -> bool {
        self.in_breach(0) && self.in_breach(1)
    }

    fn in_the_way<'a>(&'a self, lane: &'a [Held]) -> impl Iterator<Item = &'a Held> {
        lane.iter().filter(|held| !self.instance.scheme.admits(&self.claim, &[held.interval]))
    }

    /// Whether the burst is dropped, though on some wavelength only one burst of such a class is in
    /// its way.
    fn dropped_behind(&self, such: impl Fn(usize) -> bool) -> bool {
        let alone = |lane: &Vec<Held>| {
            let mut others = self.in_the_way(lane);
            others.next().is_some_and(|held| such(held.class)) && others.next().is_none()
        };
        self.outcome == Outcome::Dropped && self.before.iter().any(alone)
    }

    fn counts_add_up(&self) -> bool {
        let (class, mut expected) = (self.request.class, self.request.counts);
        expected[class].offered += 1;
        expected[class].lost += u64::from(self.outcome == Outcome::Dropped);
        self.victim().inspect(|victim| expected[victim.class].lost += 1);
        self.after.counts() == expected
            && self.victim().is_some() == self.outcome.victim().is_some()
    }

    /// Only the victim has gone, and only the arriving burst has come.
    fn reservations_add_up(&self) -> bool {
        let (arriving, taken) = (self.request.setup.id, self.outcome.wavelength());
        (0..).zip(self.before.iter().zip(&self.after.held)).all(|(index, (before, after))| {
            let kept = before.iter().filter(|held| Some(held.id) != self.outcome.victim());
            let new = after.iter().filter(|held| held.id == arriving);
            let booked = taken.filter(|wavelength| wavelength.0 == index);
            kept.eq(after.iter().filter(|held| held.id != arriving))
                && (new.map(|held| (held.interval, held.class)))
                    .eq(booked.map(|_| (self.claim.interval, self.request.class)))
        })
    }
}
