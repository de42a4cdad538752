//! The states of a small port, and every move from each.

use super::claims::{Claim, Step, Witness};
use super::{Flaw, Instance};
use burstcheck_spec::qos::{BILLION, BestEffort, Counts, Guarantee, Held, Outcome, Policy, Port};
use burstcheck_spec::rules::{End, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks};

pub(super) const BEST_EFFORT: usize = 2;
const HALF: u32 = BILLION / 2;
/// Bursts lost of 8, against a threshold of a half and a guard of a quarter: at the threshold,
/// within the guard, and clear of it.
const LOSSES: [u64; 3] = [4, 3, 1];
const ARRIVING: BurstId = BurstId(0);

/// The live reservations of each wavelength, in order of time. Now is 0.
pub(super) type State = Vec<Vec<Held>>;

/// A setup, and the standing of the classes when it comes.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) setup: Setup,
    pub(super) class: usize,
    pub(super) counts: [Counts; 3],
    pub(super) chance: u32,
    pub(super) best_effort: BestEffort,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Tick,
    Release(BurstId),
    Decide(usize, Outcome),
}

#[derive(Default)]
pub(super) struct Expansion {
    pub(super) successors: Vec<(State, Move)>,
    pub(super) decisions: u64,
    pub(super) witnesses: [u64; Witness::ALL.len()],
    pub(super) violation: Option<(Claim, Move)>,
}

pub(super) struct Model<'a> {
    pub(super) instance: &'a Instance,
    pub(super) timing: Timing,
    pub(super) requests: Vec<Request>,
}

impl<'a> Model<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut requests = Vec::new();
        for (offset, length) in pairs(0..instance.offsets, 1..=instance.lengths) {
            let offset = Ticks(instance.t_oxc + offset);
            let setup = Setup::new(ARRIVING, Ticks(0), offset, Some(Ticks(length)));
            for (class, (first, second)) in pairs(0..=BEST_EFFORT, pairs(LOSSES, LOSSES)) {
                let counts = [first, second, 0].map(|lost| Counts { offered: 8, lost });
                let best_effort = BestEffort::Preempts;
                let request = Request { setup, class, counts, chance: 0, best_effort };
                requests.push(request);
                if [first, second].contains(&LOSSES[1]) {
                    requests.push(Request { chance: BILLION - 1, ..request });
                }
                if class == BEST_EFFORT {
                    requests.push(Request { best_effort: BestEffort::Drops, ..request });
                }
            }
        }
        Model { instance, timing: Timing::new(Ticks(0), Ticks(instance.t_oxc)), requests }
    }

    pub(super) fn empty(&self) -> State {
        vec![Vec::new(); self.instance.wavelengths as usize]
    }

    /// Class 0 gets the wavelength that it asks for. Class 1 asks for them all, and so is short.
    fn port(&self, state: &State, best_effort: BestEffort) -> Port {
        let Instance { qos, scheme, wavelengths, flaw, .. } = *self.instance;
        let guarantees = [1, wavelengths].map(|asked| Guarantee::new(HALF, HALF / 2, asked));
        let mut policy = Policy::new(qos, guarantees.into());
        policy.best_effort = best_effort;
        flaw.inspect(|flaw| flaw.bend(&mut policy));
        let mut port = Port::new(policy, scheme, self.timing, wavelengths);
        port.held.clone_from(state);
        port
    }

    pub(super) fn expand(&self, state: &State) -> Expansion {
        let mut expansion = Expansion::default();
        let mut ports = [BestEffort::Drops, BestEffort::Preempts].map(|b| self.port(state, b));
        for (index, request) in self.requests.iter().enumerate() {
            let port = &mut ports[usize::from(request.best_effort == BestEffort::Preempts)];
            self.decide(port, state, index, &mut expansion);
        }
        expansion.successors.push((tidied(state.clone(), 1), Move::Tick));
        for held in state.iter().flatten() {
            let mut port = ports[0].clone();
            port.release(held.id, Ticks(0));
            expansion.successors.push((tidied(port.held, 0), Move::Release(held.id)));
        }
        expansion
    }

    /// Judges every answer that is allowed to one request. `port` holds `state` before and after.
    fn decide(&self, port: &mut Port, state: &State, index: usize, expansion: &mut Expansion) {
        const SMALL: &str = "the times are small";
        let (request, flaw) = (&self.requests[index], self.instance.flaw);
        let Request { setup, class, counts, chance, .. } = request;
        let claim = setup.claim(self.timing).expect(SMALL).expect("no setup is late");
        port.counts.copy_from_slice(counts);
        let ruling = port.ruling(setup, *class, *chance).expect(SMALL);
        for allowed in ruling.allowed {
            let outcome = flaw.map_or(allowed, |f| f.mislead(allowed, state, *class, &claim));
            port.counts.copy_from_slice(counts);
            port.apply(setup, *class, ruling.group, outcome).expect(SMALL);
            if flaw == Some(Flaw::UncountedVictim) {
                Flaw::uncount(outcome, port);
            }
            let (instance, taken) = (self.instance, Move::Decide(index, outcome));
            let step = Step { instance, before: state, request, claim, outcome, after: port };
            expansion.decisions += 1;
            for (count, &witness) in expansion.witnesses.iter_mut().zip(Witness::ALL) {
                *count += u64::from(step.shows(witness));
            }
            if let Some(&broken) = Claim::ALL.iter().find(|&&claim| !step.keeps(claim)) {
                expansion.violation.get_or_insert((broken, taken));
            }
            if port.held != *state {
                let next = tidied(std::mem::replace(&mut port.held, state.clone()), 0);
                // Requests that differ only in the counts are neighbours, and often end alike.
                if !expansion.successors.iter().rev().take(8).any(|(other, _)| *other == next) {
                    expansion.successors.push((next, taken));
                }
            }
        }
    }
}

/// The state some ticks later, with its bursts labelled from 1 in order.
fn tidied(mut state: State, ticks: u64) -> State {
    let earlier = |instant: Ticks| Ticks(instant.0.saturating_sub(ticks));
    let mut labels = (1..).map(BurstId);
    for lane in &mut state {
        lane.retain(|held| held.interval.is_live(Ticks(ticks)));
        lane.sort_by_key(|held| held.interval.end);
        for (held, label) in lane.iter_mut().zip(&mut labels) {
            (held.id, held.interval.from) = (label, earlier(held.interval.from));
            if let End::At(end) = &mut held.interval.end {
                *end = earlier(*end);
            }
        }
    }
    state
}

fn pairs<A: Copy, B>(
    first: impl IntoIterator<Item = A>,
    second: impl IntoIterator<Item = B> + Clone,
) -> impl Iterator<Item = (A, B)> + Clone
where
    B: Clone,
{
    let all = first.into_iter().flat_map(|a| second.clone().into_iter().map(move |b| (a, b)));
    all.collect::<Vec<_>>().into_iter()
}
