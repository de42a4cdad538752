//! A run of the model, told in words.

use super::model::{BEST_EFFORT, Model, Move, Request, State};
use burstcheck_spec::qos::Outcome;
use burstcheck_spec::rules::{End, Interval};
use burstcheck_spec::{BurstId, Ticks};

/// A line for each setup and release. Instants count from the start of the run.
pub(super) fn tell(model: &Model, path: &[(&State, Move)]) -> Vec<String> {
    let (mut now, mut lines) = (0, Vec::new());
    for &(state, step) in path {
        let burst = |id: BurstId| {
            let mut all = state.iter().flatten();
            let held = all.find(|held| held.id == id).expect("a move names a live burst");
            let end = match held.interval.end {
                End::At(end) => (end.0 + now).to_string(),
                End::Open => "no known time".to_owned(),
            };
            format!("the burst of {} that ends at {end}", name(held.class))
        };
        match step {
            Move::Tick => now += 1,
            Move::Release(id) => lines.push(format!("at {now}: {} is released", burst(id))),
            Move::Decide(index, outcome) => {
                let fate = match outcome {
                    Outcome::Scheduled(wavelength) => format!("takes wavelength {wavelength}"),
                    Outcome::Dropped => "is dropped".to_owned(),
                    Outcome::Preempts { wavelength, victim, .. } => {
                        format!("pre-empts {} on wavelength {wavelength}", burst(victim))
                    }
                };
                lines.push(format!("at {now}: {} {fate}", arrival(model, index, now)));
            }
        }
    }
    if let Some(&(_, Move::Decide(index, _))) = path.last() {
        let [first, second, _] = model.requests[index].counts;
        lines.push(format!(
            "before that, class 0 had lost {} of {} and class 1 {} of {}, against thresholds of a half",
            first.lost, first.offered, second.lost, second.offered
        ));
    }
    lines
}

fn arrival(model: &Model, index: usize, now: u64) -> String {
    let Request { setup, class, .. } = model.requests[index];
    let first = now + setup.offset.0;
    let end = setup.length.map_or(End::Open, |length| End::At(Ticks(first + length.0)));
    let needs = Interval { from: Ticks(first - model.timing.t_oxc.0), end };
    let end = match needs.end {
        End::At(ticks) => ticks.to_string(),
        End::Open => "never".to_owned(),
    };
    format!("a burst of {} needs [{}, {end}), and", name(class), needs.from)
}

fn name(class: usize) -> String {
    if class == BEST_EFFORT { "best effort".to_owned() } else { format!("class {class}") }
}
