//! When a model's figure may be off by over a factor of two.
//!
//! Each test asks how far the figure would move if something that the model ignores were put in,
//! roughly. The constants were fitted to simulations, and `tests/simulation/accuracy.rs` holds them
//! to other simulations.

use crate::erlang::erlang_b;
use crate::holding::Holding;
use crate::offsets::Offsets;
use crate::progress::Tell;
use crate::solution::Solution;
use crate::streams::streams;
use burstcheck_network::{Lengths, Network, where_true};
use burstcheck_spec::rules::Pick;

/// A correction that moves the loss by more than this factor leaves no trust in it.
const MOVES: f64 = 1.5;
/// Deflection that divides the loss by more than this leaves only what the model is worst at.
const RESCUES: f64 = 2.5;
/// Offsets act as priorities once this many setups come to a port within the gap between them.
const OVERTAKING: f64 = 0.5;

/// A solution, with what it was worked out from.
pub(crate) struct Solved<'a> {
    pub(crate) network: &'a Network,
    pub(crate) holding: Holding,
    pub(crate) offsets: &'a [Offsets],
    pub(crate) solution: &'a Solution,
    /// Under deflection, the loss without it.
    pub(crate) undeflected: Option<f64>,
    pub(crate) is_bistable: bool,
    pub(crate) uses_chain: bool,
}

impl Solved<'_> {
    /// Why the overall loss may be far off.
    pub(crate) fn unreliable(&self, tell: Tell) -> Vec<&'static str> {
        let scenario = self.network.scenario();
        let gain = self.undeflected.map(|loss| loss / self.solution.loss);
        where_true! {
            self.with_voids_wasted() > MOVES =>
                "offsets differ by much of a burst, which leaves voids that the model takes as filled; the loss can be many times higher",
            self.with_streams_apart(tell) < 1.0 / MOVES =>
                "most bursts reach a port over one fibre, where they cannot have collided; the loss can be many times lower",
            gain.is_some_and(|gain| gain > RESCUES) =>
                "the model takes deflected bursts as steady, but they come in rushes when nearby links are busy too; the loss can be several times higher",
            self.is_bistable || gain.is_some_and(|gain| gain < 1.0 / MOVES) =>
                "deflection congests the network in the model, which takes links as independent; the loss can be many times lower or higher",
            self.uses_chain && (scenario.lengths != Lengths::Exponential || self.is_uneven()) =>
                "the chain of RPS needs exponential lengths and equal offsets; a class's loss can be far from its figure",
        }
    }

    /// Whether bursts with different offsets lose very differently, which no model here tells apart.
    pub(crate) fn is_uneven(&self) -> bool {
        let mut ports = self.solution.fibres.iter().enumerate();
        ports.any(|(fibre, port)| port.intensity * self.excess(fibre) > OVERTAKING)
    }

    /// How far a port's mean offset is above its least, in holding times. Schemes that hold a
    /// wavelength from the setup on count that already.
    fn excess(&self, fibre: usize) -> f64 {
        let offsets = &self.offsets[fibre];
        if !offsets.differ() || matches!(self.holding, Holding::FromSetup | Holding::FromProcessing)
        {
            return 0.0;
        }
        let scenario = self.network.scenario();
        let held = scenario.mean_burst.0 as f64 + scenario.t_oxc.0 as f64;
        (offsets.mean() - offsets.least() as f64) / held
    }

    /// The change in loss if a share of that excess were held too. Picks that pack bursts waste less.
    fn with_voids_wasted(&self) -> f64 {
        let packs = matches!(
            self.network.scenario().resolved_pick(),
            Pick::Lauc | Pick::MinEv | Pick::BestFit
        );
        let share = if packs { 0.1 } else { 0.3 };
        self.change(|fibre, load, servers| {
            erlang_b(load * (1.0 + share * self.excess(fibre)), servers)
        })
    }

    /// The change in loss if each stream from one fibre were spared what it would lose alone, since
    /// the fibre before has lost that already.
    fn with_streams_apart(&self, tell: Tell) -> f64 {
        let streams = streams(self.network, tell);
        self.change(|fibre, load, servers| {
            let alone = |&(feeder, share): &(usize, f64)| {
                let fits = self.network.wavelengths(feeder) <= servers;
                if fits { share * erlang_b(share * load, servers) } else { 0.0 }
            };
            erlang_b(load, servers) - streams[fibre].iter().map(alone).sum::<f64>()
        })
    }

    /// The Erlangs that all ports would refuse by another formula, over those by Erlang B.
    fn change(&self, loss: impl Fn(usize, f64, u32) -> f64) -> f64 {
        let mut changed = 0.0;
        let mut usual = 0.0;
        for (fibre, port) in self.solution.fibres.iter().enumerate() {
            let servers = self.network.wavelengths(fibre);
            changed += port.intensity * loss(fibre, port.intensity, servers);
            usual += port.intensity * erlang_b(port.intensity, servers);
        }
        if usual > 0.0 { changed / usual } else { 1.0 }
    }
}
