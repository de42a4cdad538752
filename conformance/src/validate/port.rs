//! One port of a log: what it holds, and whether a decision on it is allowed.
//!
//! Admission is the specification's own function. The lists and the picks are written again here
//! without allocation, for speed, and the tests hold them to the specification's port.

use super::event::Decision;
use crate::fuzz::scheduler::explain::{Question, void_around};
use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::rules::{Claim, End, Interval, Pick, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use std::cmp::Reverse;

/// A decision that is not allowed.
pub(super) struct Wrong {
    pub(super) expected: Option<Wavelength>,
    pub(super) got: Option<Wavelength>,
    pub(super) reason: String,
}

/// Who booked, and the burst. Ports may number their bursts alike, so a bank tells them apart.
pub(super) type Label = (usize, BurstId);

pub(super) struct Port {
    pub(super) settings: PortSettings,
    now: Ticks,
    /// For each wavelength, its live reservations and the latest finished one, and their labels.
    intervals: Vec<Vec<Interval>>,
    ids: Vec<Vec<Label>>,
    /// For each wavelength, the latest end and the latest `from` among its intervals.
    latest: Vec<(u64, u64)>,
    /// The wavelength reserved last.
    last: Option<Wavelength>,
}

fn ticks(end: End) -> u64 {
    match end {
        End::At(ticks) => ticks.0,
        End::Open => u64::MAX,
    }
}

fn latest_of(booked: &[Interval]) -> (u64, u64) {
    booked
        .iter()
        .fold((0, 0), |(end, from), other| (end.max(ticks(other.end)), from.max(other.from.0)))
}

impl Port {
    pub(super) fn new(settings: PortSettings) -> Port {
        let width = settings.wavelengths as usize;
        Port {
            settings,
            now: Ticks(0),
            intervals: vec![Vec::new(); width],
            ids: vec![Vec::new(); width],
            latest: vec![(0, 0); width],
            last: None,
        }
    }

    fn advance(&mut self, at: Ticks) -> Result<(), String> {
        if at < self.now {
            let now = self.now;
            return Err(format!(
                "`at` goes back from {now} to {at}; the events of a port, and of ports that share \
                 converters, must be in order of time"
            ));
        }
        self.now = at;
        Ok(())
    }

    pub(super) fn receive(&mut self, setup: &Setup) -> Result<Option<Claim>, String> {
        self.advance(setup.at)?;
        setup.claim(self.settings.timing).map_err(|overflow| overflow.to_string())
    }

    pub(super) fn admits(&self, claim: &Claim, wavelength: Wavelength) -> bool {
        let booked = self.intervals.get(wavelength.0 as usize);
        booked.is_some_and(|booked| self.settings.scheme.admits(claim, booked))
    }

    /// The admissible wavelengths, less some whose void is sure to start before `floor`.
    fn admissible(
        &self,
        claim: &Claim,
        floor: u64,
    ) -> impl Iterator<Item = (Wavelength, &[Interval])> + Clone {
        // Under every scheme, a burst either follows all that is booked or precedes the last of it.
        let (from, end) = (claim.interval.from.0, ticks(claim.interval.end));
        let possible = move |&(horizon, last): &(u64, u64)| {
            (floor <= horizon) & (horizon <= from) | (end <= last)
        };
        let candidates =
            self.latest.chunks(32).zip((0..).step_by(32)).flat_map(move |(chunk, first)| {
                let mut bits =
                    chunk.iter().rev().fold(0, |bits, lane| bits << 1 | u32::from(possible(lane)));
                std::iter::from_fn(move || {
                    let lowest = (bits != 0).then(|| first + bits.trailing_zeros())?;
                    bits &= bits - 1;
                    Some(lowest)
                })
            });
        let lanes =
            candidates.map(|index| (Wavelength(index), self.intervals[index as usize].as_slice()));
        lanes.filter(|(_, booked)| self.settings.scheme.admits(claim, booked))
    }

    pub(super) fn lowest_admissible(&self, claim: &Claim) -> Option<Wavelength> {
        self.admissible(claim, 0).next().map(|(wavelength, _)| wavelength)
    }

    /// The right answer, which is the log's own if that is one of several.
    fn right_answer(
        &self,
        claim: &Claim,
        decision: &Decision,
    ) -> Result<Option<Wavelength>, String> {
        let pick = match self.settings.pick {
            PickRule::Any if decision.got.is_some_and(|got| self.admits(claim, got)) => {
                return Ok(decision.got);
            }
            PickRule::Any | PickRule::Exactly(Pick::FirstFit) => {
                return Ok(self.lowest_admissible(claim));
            }
            PickRule::Exactly(pick) => pick,
        };
        // Under lauc, only a void that starts no earlier than the logged one can beat it.
        let logged = decision.got.filter(|got| pick == Pick::Lauc && self.admits(claim, *got));
        let floor =
            logged.map_or(Ticks(0), |got| void_around(claim, &self.intervals[got.0 as usize]).0);
        let mut admissible = self.admissible(claim, floor.0);
        let void = |(_, booked): &(Wavelength, &[Interval])| void_around(claim, booked);
        let chosen = match pick {
            Pick::Random => {
                let draw =
                    decision.draw.ok_or("the pick is random, so give `draw`, or use --pick any")?;
                let position = draw.checked_rem(admissible.clone().count() as u64);
                position.and_then(|position| admissible.nth(position as usize))
            }
            Pick::NextFit => {
                admissible.min_by_key(|(wavelength, _)| Some(*wavelength) <= self.last)
            }
            Pick::Lauc => admissible.min_by_key(|lane| Reverse(void(lane).0)),
            Pick::MinEv | Pick::BestFit => admissible.min_by_key(|lane| match void(lane) {
                (start, End::Open) => (true, u64::MAX - start.0),
                (_, End::At(stop)) if pick == Pick::MinEv => (false, stop.0),
                (start, End::At(stop)) => (false, stop.0 - start.0),
            }),
            _ => {
                return Err(format!("logs of the pick {pick} can be checked only with --pick any"));
            }
        };
        Ok(chosen.map(|(wavelength, _)| wavelength))
    }

    /// Books the decision if it is allowed.
    pub(super) fn judge(&mut self, decision: &Decision) -> Result<Option<Wrong>, String> {
        let Some(claim) = self.receive(&decision.setup)? else {
            return Ok(decision.got.map(|_| self.wrong(decision, None)));
        };
        let expected = self.right_answer(&claim, decision)?;
        if expected != decision.got {
            return Ok(Some(self.wrong(decision, expected)));
        }
        expected.inspect(|wavelength| self.book((0, decision.setup.id), &claim, *wavelength));
        Ok(None)
    }

    /// Books the decision if it is the one that `rule` demands.
    pub(super) fn require(
        &mut self,
        decision: &Decision,
        claim: &Claim,
        expected: Option<Wavelength>,
        rule: &str,
    ) -> Option<Wrong> {
        if expected != decision.got {
            return Some(Wrong { expected, got: decision.got, reason: rule.to_owned() });
        }
        expected.inspect(|wavelength| self.book((0, decision.setup.id), claim, *wavelength));
        None
    }

    fn wrong(&self, decision: &Decision, expected: Option<Wavelength>) -> Wrong {
        let lanes = self.ids.iter().zip(&self.intervals);
        let held: Vec<_> = lanes
            .map(|(ids, booked)| ids.iter().map(|label| label.1).zip(booked.clone()).collect())
            .collect();
        let (setup, draw) = (&decision.setup, decision.draw.unwrap_or(0));
        let reason =
            Question { port: &self.settings, held: &held, setup, draw }.why(expected, decision.got);
        Wrong { expected, got: decision.got, reason }
    }

    pub(super) fn book(&mut self, id: Label, claim: &Claim, wavelength: Wavelength) {
        let booked = &mut self.intervals[wavelength.0 as usize];
        let ids = &mut self.ids[wavelength.0 as usize];
        let finished = booked.iter().enumerate().filter(|(_, other)| !other.is_live(claim.at));
        let latest = finished.max_by_key(|(_, other)| other.end).map(|(index, _)| index);
        for index in (0..booked.len()).rev() {
            if Some(index) != latest && !booked[index].is_live(claim.at) {
                booked.swap_remove(index);
                ids.swap_remove(index);
            }
        }
        booked.push(claim.interval);
        ids.push(id);
        self.last = Some(wavelength);
        self.latest[wavelength.0 as usize] = latest_of(booked);
    }

    pub(super) fn release(&mut self, id: Label, at: Ticks) -> Result<(), String> {
        self.advance(at)?;
        self.forget(|label, interval| label == id && interval.is_live(at));
        Ok(())
    }

    pub(super) fn forget(&mut self, unwanted: impl Fn(Label, &Interval) -> bool) {
        for ((booked, ids), latest) in
            self.intervals.iter_mut().zip(&mut self.ids).zip(&mut self.latest)
        {
            for index in (0..ids.len()).rev() {
                if unwanted(ids[index], &booked[index]) {
                    booked.swap_remove(index);
                    ids.swap_remove(index);
                    *latest = latest_of(booked);
                }
            }
        }
    }
}
