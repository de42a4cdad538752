//! Burst loss from closed forms and fixed points.
//!
//! ```
//! use burstcheck_analysis::{Accuracy, analyze, erlang_b};
//! use burstcheck_network::{Network, Scenario};
//!
//! let scenario = Scenario::from_toml("scheme = 'jit'\nt-setup = 0\nt-oxc = 0\nwavelengths = 32")?;
//! let analysis = analyze(&Network::new(&scenario)?);
//! assert_eq!(analysis.accuracy, Accuracy::Exact);
//! assert!((analysis.solution.unwrap().loss - erlang_b(32.0, 32)).abs() < 1e-9);
//! # Ok::<(), burstcheck_network::Error>(())
//! ```

mod deflection;
mod departures;
mod erlang;
mod fixed_point;
mod guarantee;
mod holding;
mod horizon;
mod lengths;
mod offsets;
mod progress;
mod reliability;
mod rps;
mod scope;
mod solution;
mod streams;

pub use departures::distance_from_poisson;
pub use erlang::{erlang_b, erlang_reserved};
pub use progress::Progress;
pub use rps::Rps;
pub use solution::{FibreLoad, Solution};

use burstcheck_network::Network;
use guarantee::Guarantee;
use holding::Ports;
use offsets::Offsets;
use progress::Tell;
use reliability::Solved;

burstcheck_spec::named_enum! {
    /// How far a model can be trusted.
    pub enum Accuracy: "accuracy" {
        /// A simulation converges to this figure.
        Exact = "exact",
        /// The model assumes something that is only nearly true.
        Approximate = "approximate",
        /// There is no model of this scenario.
        Absent = "absent",
    }
}

/// What the models say of a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// Whether the figures are exact.
    pub accuracy: Accuracy,
    /// The model and what it assumes, or why there is none.
    pub explanation: String,
    /// The figures, unless the model is absent. Of two solutions, this is the one that an idle
    /// network settles in.
    pub solution: Option<Solution>,
    /// Where deflection makes the network bistable, the solution that it stays in once congested.
    pub congested: Option<Solution>,
    /// The losses of the two classes under RPS. Without it, every class has the solution's loss.
    pub rps: Option<Rps>,
    /// Why the loss may be off by over a factor of two. Empty if there is no such reason.
    pub unreliable: Vec<&'static str>,
    /// Whether the losses of single flows may be that far off, because a longer offset acts as a
    /// priority and the model gives all bursts at a port one chance.
    pub uneven: bool,
}

/// Applies the best model that there is for the network's scenario.
///
/// ```
/// use burstcheck_analysis::{Accuracy, Analysis, FibreLoad, Solution, analyze};
/// use burstcheck_network::{Network, Scenario};
///
/// let network = Network::new(&Scenario::from_toml("topology = 'nsfnet'\nload = 600")?)?;
/// let analysis: Analysis = analyze(&network);
/// assert_eq!(analysis.accuracy, Accuracy::Approximate);
/// let solution: Solution = analysis.solution.unwrap();
/// let is_worse = |port: &FibreLoad| port.loss > solution.loss;
/// assert!(solution.fibres.iter().any(is_worse));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn analyze(network: &Network) -> Analysis {
    analyze_telling(network, &|_| {})
}

/// As [`analyze`], and tells how far it has come.
#[doc(hidden)]
pub fn analyze_telling(network: &Network, tell: &dyn Fn(Progress)) -> Analysis {
    solve(network, tell).unwrap_or_else(|explanation| Analysis {
        accuracy: Accuracy::Absent,
        explanation,
        solution: None,
        congested: None,
        rps: None,
        unreliable: Vec::new(),
        uneven: false,
    })
}

fn solve(network: &Network, tell: Tell) -> Result<Analysis, String> {
    let scenario = network.scenario();
    let guarantee = Guarantee::of(network)?;
    scope::check(network)?;
    let offsets = Offsets::on_each_fibre(network, tell);
    let ports = Ports::new(network, &offsets, tell)?;
    let deflects = scope::deflects(network);
    let solved = match deflects {
        true => deflection::solve(network, &ports, tell),
        false => {
            fixed_point::solve(network, &ports, &offsets, tell).map(|solution| (solution, None))
        }
    };
    let (solution, congested) = solved.ok_or("the reduced-load iteration did not converge")?;
    let rps = guarantee.map(|guarantee| guarantee.solve(scenario, solution.fibres[0].intensity));
    let offsets_differ = offsets.iter().any(Offsets::differ);
    let mut doubts: Vec<&str> =
        ports.holding.doubt().filter(|_| offsets_differ).into_iter().collect();
    if rps.is_some() {
        doubts.extend(Guarantee::doubts(scenario, ports.holding.lead(scenario, offsets[0].mean())));
    } else if deflects {
        doubts.push("the reduced-load fixed point takes primary and deflected setups as Poisson, and ports as independent");
    } else if !scope::one_hop(network) {
        doubts.push("the reduced-load fixed point takes every port's setups as Poisson, independent, and alike in their chance of refusal");
    }
    doubts.extend(congested.as_ref().map(|_| "it has two stable solutions"));
    let accuracy = if doubts.is_empty() { Accuracy::Exact } else { Accuracy::Approximate };
    let explanation =
        [ports.holding.description()].into_iter().chain(doubts).collect::<Vec<_>>().join("; ");
    let undeflected = deflects.then(|| fixed_point::solve(network, &ports, &offsets, tell));
    let solved = Solved {
        network,
        holding: ports.holding,
        offsets: &offsets,
        solution: &solution,
        undeflected: undeflected.flatten().map(|plain| plain.loss),
        is_bistable: congested.is_some(),
        uses_chain: rps.is_some(),
    };
    let unreliable = solved.unreliable(tell);
    let uneven = solved.is_uneven();
    Ok(Analysis {
        accuracy,
        explanation,
        solution: Some(solution),
        congested,
        rps,
        unreliable,
        uneven,
    })
}
