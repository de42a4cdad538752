//! Wavelength assignment: the policy of a scenario.

use super::interference::{Share, shares};
use super::lwa::Lwa;
use super::priorities::highest;
use super::pwa::{Keyed, Pwa};
use crate::Error;
use burstcheck_engine::{Setup, Wavelength, WavelengthSet};
use burstcheck_network::Network;
use burstcheck_spec::policies::Assign;

/// A setup at a switch.
pub(crate) struct Request {
    pub(crate) setup: Setup,
    pub(crate) hop: u32,
    pub(crate) node: usize,
    /// `None` at the ingress.
    pub(crate) incoming: Option<Wavelength>,
    /// The success ratio that the last learning node wrote in it.
    pub(crate) success: f64,
}

#[derive(Clone)]
pub(crate) enum Assigner {
    /// First-fit from each node's start, or from 0 if there are no shares.
    FirstFit(Vec<Share>),
    Random,
    Pwa(Pwa),
    Lwa(Lwa),
}

impl Assigner {
    pub(crate) fn new(network: &Network) -> Result<Assigner, Error> {
        let pwa = |keyed, shares| Pwa::new(network, keyed, shares).map(Assigner::Pwa);
        match network.scenario().assign {
            None | Some(Assign::FirstFit) => Ok(Assigner::FirstFit(Vec::new())),
            Some(Assign::FirstFitTe) => shares(network).map(Assigner::FirstFit),
            Some(Assign::Random) => Ok(Assigner::Random),
            Some(Assign::Pwa) => pwa(Keyed::Flow, Vec::new()),
            Some(Assign::PwaLink) => pwa(Keyed::Link, Vec::new()),
            Some(Assign::PwaLambda) => pwa(Keyed::Source, Vec::new()),
            Some(Assign::PwaRatio) => pwa(Keyed::FlowAsRatio, Vec::new()),
            Some(Assign::PwaTe) => pwa(Keyed::Flow, shares(network)?),
            Some(Assign::PwaLinkTe) => pwa(Keyed::Link, shares(network)?),
            Some(Assign::PwaLambdaTe) => pwa(Keyed::Source, shares(network)?),
            Some(Assign::Lwa) => Lwa::new(network, true).map(Assigner::Lwa),
            Some(Assign::LwaEdgeOnly) => Lwa::new(network, false).map(Assigner::Lwa),
            Some(other) => Err(Error::Settings(format!("assign: {other} cannot be simulated"))),
        }
    }

    /// Whether a switch after the ingress learns.
    #[inline(always)]
    pub(crate) fn learns_at(&self, hop: u32, node: usize, network: &Network) -> bool {
        matches!(self, Assigner::Lwa(lwa) if lwa.in_cores && hop > 0 && network.converts(node))
    }

    pub(crate) fn choose(
        &mut self,
        network: &Network,
        flow: usize,
        request: &Request,
        free: &WavelengthSet,
        draw: u64,
    ) -> Option<Wavelength> {
        match self {
            Assigner::FirstFit(shares) => {
                let start = shares.get(request.node).map_or(0, |share| share.start);
                free.iter().find(|wavelength| wavelength.0 >= start).or(free.nth(0))
            }
            Assigner::Random => free.nth(draw.checked_rem(free.len() as u64)? as usize),
            Assigner::Pwa(pwa) => pwa.choose(network, flow, free, draw),
            Assigner::Lwa(lwa) => {
                let degrees = lwa.degrees(flow, request.hop, request.setup.at.0)?;
                // Positive numbers are in the order of their bits, which compare faster.
                highest(free, |index| degrees[index].ratio().to_bits(), draw)
            }
        }
    }

    /// The success ratio of the wavelength just chosen, if the switch at `hop` keeps one.
    #[inline(always)]
    pub(crate) fn success_ratio(&self, flow: usize, hop: u32, on: Wavelength) -> Option<f64> {
        if let Assigner::Lwa(lwa) = self { lwa.ratio(flow, hop, on) } else { None }
    }
}
