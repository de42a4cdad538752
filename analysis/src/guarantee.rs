//! When the Markov chain of RPS describes a scenario, and with what rule for pre-emption.

use crate::rps::{Chain, MOST_WAVELENGTHS, Rps, Rules};
use burstcheck_network::{Class, Lengths, Network, Scenario, Stop, where_true};
use burstcheck_spec::qos::{BestEffort, Guaranteed, QosScheme};

/// The guaranteed class of a scenario that the chain describes.
pub(crate) struct Guarantee {
    share: f64,
    threshold: f64,
}

impl Guarantee {
    /// `None` if the ports treat all classes alike, and an error if they do not and the chain does
    /// not apply.
    pub(crate) fn of(network: &Network) -> Result<Option<Guarantee>, String> {
        let scenario = network.scenario();
        let reason = match (scenario.qos_scheme(), &scenario.classes[..]) {
            _ if scenario.qos.is_none() => return Ok(None),
            // With one guaranteed class, ERPS has no lower one to pre-empt and is RPS.
            (scheme, _) if !matches!(scheme, Some(QosScheme::Rps | QosScheme::Erps)) => {
                "of the QoS schemes, only rps and erps have a model".to_owned()
            }
            _ if !network.is_port() => "the model of RPS is of one port".into(),
            _ if scenario.wavelengths > MOST_WAVELENGTHS => {
                format!("the model of RPS is solved for up to {MOST_WAVELENGTHS} wavelengths")
            }
            (_, &[Class { share, threshold: Some(most), .. }, Class { threshold: None, .. }])
                if (1e-9..1.0 - 1e-9).contains(&share) =>
            {
                let threshold = most * (1.0 - scenario.qos_margin.unwrap_or(0.0));
                return Ok(Some(Guarantee { share, threshold }));
            }
            _ => "the model of RPS has one guaranteed class and one of best effort".into(),
        };
        Err(reason + "; use `simulate`")
    }

    /// Solves the chain for a port that is offered this many Erlangs in all.
    pub(crate) fn solve(&self, scenario: &Scenario, erlangs: f64) -> Rps {
        let loads = [self.share, 1.0 - self.share].map(|share| share * erlangs);
        // Equation 3.2, whose first case should read p < threshold - guard.
        let yields = |loss: f64| match scenario.qos_stop {
            Stop::Hard => f64::from(loss < self.threshold),
            _ => ((1.0 - loss / self.threshold) / scenario.qos_guard).clamp(0.0, 1.0),
        };
        let rules =
            Rules { best_effort: scenario.qos_best_effort, guaranteed: scenario.qos_guaranteed };
        Chain::new(loads, scenario.wavelengths).solve(rules, yields)
    }

    /// What the chain glosses over.
    pub(crate) fn doubts(scenario: &Scenario, lead: f64) -> Vec<&'static str> {
        where_true! {
            scenario.qos_best_effort != BestEffort::Drops || scenario.qos_guaranteed == Guaranteed::Ratio =>
                "the chain of RPS takes the chance of pre-emption as steady, where a port adjusts it as it counts",
            scenario.lengths != Lengths::Exponential || lead > 0.0 =>
                "the chain of RPS takes the whole holding time as exponential",
        }
    }
}
