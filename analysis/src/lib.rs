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

mod erlang;
mod fixed_point;
mod holding;
mod horizon;
mod lengths;
mod offsets;

pub use erlang::erlang_b;

use burstcheck_network::{Conversion, Network};
use holding::Holding;
use offsets::Offsets;

burstcheck_spec::named_enum! {
    /// How far a model can be trusted.
    ///
    /// See [the example of `analyze`](crate::analyze()).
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
///
/// See [the example of `analyze`](crate::analyze()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// Whether the figures are exact.
    pub accuracy: Accuracy,
    /// The model and what it assumes, or why there is none.
    pub explanation: String,
    /// The figures, unless the model is absent.
    pub solution: Option<Solution>,
}

/// The figures of a model.
///
/// See [the example of `analyze`](crate::analyze()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The share of all bursts that is lost.
    pub loss: f64,
    /// One entry for each of the network's fibres.
    pub fibres: Vec<FibreLoad>,
    /// The loss of each of the network's flows.
    pub flows: Vec<f64>,
}

/// The output port of one fibre.
///
/// See [the example of `analyze`](crate::analyze()).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FibreLoad {
    /// The rate of setups that reach it, times the mean time for which each holds a wavelength.
    pub intensity: f64,
    /// The share of those setups that it refuses.
    pub loss: f64,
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
    solve(network).unwrap_or_else(|reason| Analysis {
        accuracy: Accuracy::Absent,
        explanation: reason.into(),
        solution: None,
    })
}

fn solve(network: &Network) -> Result<Analysis, &'static str> {
    let scenario = network.scenario();
    let one_hop = network.flows().iter().all(|flow| flow.links == 1);
    if network.recorded().is_some() {
        return Err("the models need Poisson arrivals, which a recording does not promise");
    }
    if !one_hop && scenario.converters != Conversion::Full {
        return Err("the models of routes of several links need full wavelength conversion");
    }
    let switches = |links: u32| if network.is_port() { 1 } else { u64::from(links) + 1 };
    if network
        .flows()
        .iter()
        .any(|flow| flow.offset.0 < switches(flow.links) * scenario.t_setup.0 + scenario.t_oxc.0)
    {
        return Err(
            "some bursts overtake their setups, because the offset is too small for their routes",
        );
    }
    let offsets = Offsets::on_each_fibre(network);
    let holding = Holding::of(scenario, &offsets)?;
    let solution = fixed_point::solve(network, holding, &offsets)
        .ok_or("the reduced-load iteration did not converge")?;
    let uneven = offsets.iter().any(Offsets::differ);
    let mut doubts: Vec<&str> = holding.doubt().filter(|_| uneven).into_iter().collect();
    if !one_hop {
        doubts.push("the reduced-load fixed point takes every port's setups as Poisson, independent, and alike in their chance of refusal");
    }
    let accuracy = if doubts.is_empty() { Accuracy::Exact } else { Accuracy::Approximate };
    let explanation =
        [holding.description()].into_iter().chain(doubts).collect::<Vec<_>>().join("; ");
    Ok(Analysis { accuracy, explanation, solution: Some(solution) })
}
