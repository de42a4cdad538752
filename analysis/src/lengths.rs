//! The distribution of burst lengths, in ticks.

use burstcheck_network::{Lengths, Scenario};

/// The chance that a length exceeds `x`, and the mean amount by which it does (0 if it does not).
pub(crate) fn tail(scenario: &Scenario, x: f64) -> (f64, f64) {
    let mean = scenario.mean_burst.0 as f64;
    let exponential = |share: f64, mean: f64| {
        let chance = share * (-x / mean).exp();
        (chance, chance * mean)
    };
    match scenario.lengths {
        _ if x <= 0.0 => (1.0, mean - x),
        Lengths::Exponential => exponential(1.0, mean),
        Lengths::Hyperexponential => {
            let [short, long] = scenario.stage_means();
            let share = scenario.short_share;
            let (short, long) = (exponential(share, short), exponential(1.0 - share, long));
            (short.0 + long.0, short.1 + long.1)
        }
        Lengths::Constant => (f64::from(x < mean), (mean - x).max(0.0)),
        Lengths::Pareto if x <= scenario.pareto_scale() => (1.0, mean - x),
        Lengths::Pareto => {
            let chance = (scenario.pareto_scale() / x).powf(scenario.pareto_shape);
            (chance, chance * x / (scenario.pareto_shape - 1.0))
        }
    }
}
