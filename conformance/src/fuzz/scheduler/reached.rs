//! Counting the situations that a run came across, so that "agrees" can be weighed.

use super::explain::free_by;
use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::rules::{Claim, End, Port, Queue, Scheme};
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use std::collections::BTreeMap;

burstcheck_spec::named_enum! {
    enum Situation: "situation" {
        Accept = "accepts",
        Refusal = "refusals",
        Late = "late_setups",
        Tie = "ties",
        VoidFilled = "voids_filled",
        Unannounced = "unannounced",
        DeepQueue = "deep_queues",
        FullWidePort = "full_wide_ports",
        ZeroSetup = "zero_t_setup",
        ZeroOxc = "zero_t_oxc",
        BigTime = "times_beyond_2^32",
        Release = "releases",
        MidQueueRelease = "releases_in_mid_queue",
        IdleRelease = "releases_of_nothing",
    }
}

#[derive(Default)]
pub(super) struct Reached {
    counts: [u64; Situation::ALL.len()],
    rules: BTreeMap<(Scheme, PickRule), u64>,
    run: u64,
    longest_run: u64,
}

impl Reached {
    pub(super) fn reset(&mut self, port: &PortSettings) {
        self.rules.entry((port.scheme, port.pick)).or_default();
        self.run = 0;
    }

    fn note(&mut self, situation: Situation, happened: bool) {
        self.counts[situation as usize] += u64::from(happened);
    }

    fn lengthen_run(&mut self) {
        self.run += 1;
        self.longest_run = self.longest_run.max(self.run);
    }

    /// Call before the oracle books the setup.
    pub(super) fn setup(
        &mut self,
        port: &PortSettings,
        oracle: &Port,
        claim: Option<&Claim>,
        got: Option<Wavelength>,
    ) {
        self.lengthen_run();
        *self.rules.entry((port.scheme, port.pick)).or_default() += 1;
        self.note(Situation::Late, claim.is_none());
        let Some(claim) = claim else { return };
        let (from, end) = (End::At(claim.interval.from), claim.interval.end);
        let compared = End::At(free_by(port.scheme, claim).0);
        let fills_voids = port.scheme.facts().queue == Queue::FillsVoids;
        let mut all = (0..port.wavelengths).flat_map(|w| oracle.booked(Wavelength(w)));
        let abuts = |from: Ticks| fills_voids && End::At(from) == end;
        self.note(Situation::Tie, all.any(|(_, other)| other.end == compared || abuts(other.from)));
        let beside = got.map_or(&[][..], |wavelength| oracle.booked(wavelength));
        let live = beside.iter().filter(|(_, other)| other.is_live(claim.at)).count();
        self.note(Situation::Accept, got.is_some());
        self.note(Situation::Refusal, got.is_none());
        self.note(Situation::VoidFilled, beside.iter().any(|(_, other)| other.end > from));
        self.note(Situation::Unannounced, end == End::Open);
        self.note(Situation::DeepQueue, live >= 8);
        self.note(Situation::FullWidePort, got.is_none() && port.wavelengths > 64);
        self.note(Situation::ZeroSetup, port.timing.t_setup.0 == 0);
        self.note(Situation::ZeroOxc, port.timing.t_oxc.0 == 0);
        self.note(Situation::BigTime, claim.at.0 > 1 << 32);
    }

    /// Call before the oracle forgets the burst.
    pub(super) fn release(&mut self, port: &PortSettings, oracle: &Port, id: BurstId, at: Ticks) {
        self.lengthen_run();
        let found =
            (0..port.wavelengths).map(|w| oracle.booked(Wavelength(w))).find_map(|booked| {
                let (_, own) =
                    booked.iter().find(|(burst, own)| *burst == id && own.is_live(at))?;
                let mut live = booked.iter().filter(|(_, other)| other.is_live(at));
                let before = live.clone().any(|(_, other)| other.end < own.end);
                Some(before && live.any(|(_, other)| other.end > own.end))
            });
        self.note(Situation::Release, found.is_some());
        self.note(Situation::MidQueueRelease, found == Some(true));
        self.note(Situation::IdleRelease, found.is_none());
    }

    pub(super) fn counts(&self) -> Vec<(String, u64)> {
        let situations = Situation::ALL.iter().map(Situation::to_string).zip(self.counts);
        let rules = self.rules.iter().map(|((scheme, pick), n)| (format!("{scheme} {pick}"), *n));
        situations.chain([("longest_run".to_owned(), self.longest_run)]).chain(rules).collect()
    }
}
