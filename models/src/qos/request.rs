//! The setups that a port is offered.

use super::Instance;
use burstcheck_spec::qos::{BILLION, BestEffort, Counts};
use burstcheck_spec::rules::Setup;
use burstcheck_spec::{BurstId, Ticks};

pub(super) const BEST_EFFORT: usize = 2;
/// Bursts lost of 8, against a threshold of a half and a guard of a quarter: at the threshold,
/// within the guard, and clear of it.
const LOSSES: [u64; 3] = [4, 3, 1];
const ARRIVING: BurstId = BurstId(0);

/// A setup, and the standing of the classes when it comes.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub(super) setup: Setup,
    pub(super) class: usize,
    pub(super) counts: [Counts; 3],
    pub(super) chance: u32,
    pub(super) best_effort: BestEffort,
}

impl Request {
    pub(super) fn all(instance: &Instance) -> Vec<Request> {
        let mut requests = Vec::new();
        for offset in instance.t_oxc..instance.t_oxc + instance.offsets {
            for length in 1..=instance.lengths {
                let setup = Setup::new(ARRIVING, Ticks(0), Ticks(offset), Some(Ticks(length)));
                (0..=BEST_EFFORT).for_each(|class| in_every_standing(setup, class, &mut requests));
            }
        }
        requests
    }
}

fn in_every_standing(setup: Setup, class: usize, requests: &mut Vec<Request>) {
    for losses in LOSSES.iter().flat_map(|&first| LOSSES.map(|second| [first, second, 0])) {
        let counts = losses.map(|lost| Counts { offered: 8, lost });
        let request =
            Request { setup, class, counts, chance: 0, best_effort: BestEffort::Preempts };
        requests.push(request);
        if losses.contains(&LOSSES[1]) {
            requests.push(Request { chance: BILLION - 1, ..request });
        }
        if class == BEST_EFFORT {
            requests.push(Request { best_effort: BestEffort::Drops, ..request });
        }
    }
}
