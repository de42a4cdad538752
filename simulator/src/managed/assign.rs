//! Wavelength assignment: the policy of a scenario, and the feedback that reaches it.

use super::bursts::Bursts;
use super::interference::{Share, shares};
use super::lwa::Lwa;
use super::message::{Kind, Message};
use super::pwa::{Keyed, Pwa};
use super::switch::Request;
use crate::Error;
use burstcheck_engine::{Wavelength, WavelengthSet};
use burstcheck_network::Network;
use burstcheck_spec::policies::Assign;

/// The most priorities or degrees that one replication keeps.
const MOST_CELLS: usize = 1 << 25;

#[derive(Clone)]
pub(super) enum Assigner {
    /// First-fit from each node's start, or from 0 if there are no shares.
    FirstFit(Vec<Share>),
    Random,
    Pwa(Pwa),
    Lwa(Lwa),
}

impl Assigner {
    pub(super) fn new(network: &Network) -> Result<Assigner, Error> {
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
    pub(super) fn learns_at(&self, hop: u32, node: usize, network: &Network) -> bool {
        matches!(self, Assigner::Lwa(lwa) if lwa.in_cores && hop > 0 && network.converts(node))
    }

    pub(super) fn choose(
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
                highest(free, |index| degrees[index].ratio(), draw)
            }
        }
    }

    /// The success ratio of the wavelength just chosen, if the switch at `hop` keeps one.
    #[inline(always)]
    pub(super) fn success_ratio(&self, flow: usize, hop: u32, on: Wavelength) -> Option<f64> {
        if let Assigner::Lwa(lwa) = self { lwa.ratio(flow, hop, on) } else { None }
    }

    /// Lets the switch that an ACK or a NACK has reached learn from it. Returns what it passes on.
    pub(super) fn learn(&mut self, message: &Message, bursts: &Bursts, network: &Network) -> Kind {
        let (id, kind) = (message.subject(), message.kind());
        let (flow, used) = (bursts[id].flow as usize, bursts.leg(id, message.hop).wavelength);
        // A source that learns alone cannot tell what its choice was worth once it was changed.
        let alone = || {
            let mut legs = bursts.legs(id).take(message.origin as usize);
            message.hop == 0 && legs.all(|leg| leg.wavelength == used)
        };
        match self {
            Assigner::Pwa(pwa) if alone() => {
                pwa.learn(network, flow, used.into(), message.origin, kind == Kind::Ack);
            }
            Assigner::Lwa(lwa) if lwa.in_cores || alone() => {
                let learnt =
                    lwa.learn(flow, message.hop, message.at, used.into(), kind != Kind::Nack);
                if learnt && kind == Kind::Nack {
                    return Kind::MarkedNack;
                }
            }
            _ => {}
        }
        kind
    }
}

/// The free wavelength of highest priority, with ties settled by `draw`.
#[inline(always)]
pub(super) fn highest<P: PartialOrd + Copy>(
    free: &WavelengthSet,
    priority: impl Fn(usize) -> P,
    draw: u64,
) -> Option<Wavelength> {
    let of = |wavelength: Wavelength| priority(wavelength.0 as usize);
    let mut first = free.nth(0)?;
    let (mut top, mut tied) = (of(first), 0);
    for wavelength in free.iter() {
        let priority = of(wavelength);
        if priority > top {
            (first, top, tied) = (wavelength, priority, 0);
        }
        tied += u64::from(priority == top);
    }
    match draw % tied {
        0 => Some(first),
        position => free.iter().filter(|&one| of(one) == top).nth(position as usize),
    }
}

/// The size of a table of `rows` by the scenario's wavelengths, if it is within the limit.
pub(super) fn cells(rows: usize, network: &Network) -> Result<usize, Error> {
    let cells = rows.saturating_mul(network.scenario().wavelengths as usize);
    if cells > MOST_CELLS {
        return Err(Error::Settings(format!(
            "assign: the policy would keep {cells} priorities, over the limit of {MOST_CELLS}; use pwa-lambda, or fewer pairs or wavelengths"
        )));
    }
    Ok(cells)
}
