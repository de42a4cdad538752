//! The reduced-load fixed point with deflection and a reservation threshold (Zalesky, section IV).
//!
//! Deflected bursts take several links in place of one, which can feed the very congestion that
//! deflected them. So the map may have two stable points, and it is followed from both ends.

use crate::erlang::erlang_reserved;
use crate::holding::Ports;
use crate::lengths;
use crate::progress::{Progress, Tell};
use crate::solution::{FibreLoad, Solution};
use burstcheck_network::{Network, Scenario};

const ROUNDS: usize = 20_000;
/// Links visited over all rounds, after which a large network gives up early.
const WORK: usize = 1 << 31;
const TOLERANCE: f64 = 1e-11;
/// Two solutions are the same if no link's refusals differ by more than this.
const SAME: f64 = 1e-5;

const PRIMARY: usize = 0;
const DEFLECTED: usize = 1;

/// A figure for primary bursts and one for deflected bursts, at each fibre.
type Both = Vec<[f64; 2]>;

/// The solution reached from an idle network, and the one reached from a swamped network if that
/// is another. `None` if either search does not converge.
pub(crate) fn solve(
    network: &Network,
    ports: &Ports,
    tell: Tell,
) -> Option<(Solution, Option<Solution>)> {
    let model = Model { network, scenario: network.scenario(), ports };
    let idle = vec![[0.0; 2]; network.fibres().len()];
    let (swamped, visits) = model.swamped();
    let rounds = (WORK / visits.max(1)).clamp(500, ROUNDS);
    let [from_idle, from_swamped] =
        [model.settle(idle, rounds, tell)?, model.settle(swamped, rounds, tell)?];
    let other = (largest(&difference(&from_idle, &from_swamped)) > SAME).then_some(from_swamped);
    Some((model.solution(&from_idle), other.map(|refused| model.solution(&refused))))
}

fn difference(new: &Both, old: &Both) -> Vec<f64> {
    new.as_flattened().iter().zip(old.as_flattened()).map(|(new, old)| new - old).collect()
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

struct Model<'a> {
    network: &'a Network,
    scenario: &'a Scenario,
    ports: &'a Ports,
}

/// What all flows offer to each fibre, and lose.
struct Offered<'a> {
    refused: &'a Both,
    /// Setups a tick.
    rates: Both,
    /// Erlangs, before the waste in voids.
    loads: Both,
    /// The fibres that the burst being followed holds, each with its kind there.
    held: Vec<(usize, usize)>,
}

impl Model<'_> {
    /// Damped substitution. Plain substitution can swing between two guesses for ever, or leap over
    /// the nearer solution, so steps start short and shorten whenever the direction turns back.
    fn settle(&self, mut refused: Both, rounds: usize, tell: Tell) -> Option<Both> {
        let mut damping = 0.1_f64;
        let mut last = Vec::new();
        for round in 1..=rounds {
            tell(Progress::Round(round));
            let next = self.refusals(&self.offer(&refused).0);
            let step = difference(&next, &refused);
            if largest(&step) <= TOLERANCE * largest(next.as_flattened()) + f64::MIN_POSITIVE {
                return Some(next);
            }
            let turned = step.iter().zip(&last).map(|(now, last)| now * last).sum::<f64>() < 0.0;
            damping = (damping * if turned { 0.5 } else { 1.1 }).clamp(1.0 / 256.0, 0.9);
            let shares = refused.as_flattened_mut().iter_mut();
            shares.zip(&step).for_each(|(share, step)| *share += damping * step);
            last = step;
        }
        None
    }

    /// The refusals if every burst took all of its routes at once, and the links of those routes.
    fn swamped(&self) -> (Both, usize) {
        let mut loads = vec![[0.0; 2]; self.network.fibres().len()];
        let mut visits = 0;
        for (index, flow) in self.network.flows().iter().enumerate() {
            let load = self.rate(index) * self.holding(index, 0);
            for (hop, fibre) in self.network.route(flow).enumerate() {
                loads[fibre][PRIMARY] += load;
                visits += 1;
                for &fibre in self.network.deflections(index, hop).flatten() {
                    loads[fibre as usize][DEFLECTED] += load;
                    visits += 1;
                }
            }
        }
        (self.refusals(&loads), visits)
    }

    fn refusals(&self, loads: &Both) -> Both {
        let link = |(fibre, load): (usize, &[f64; 2])| {
            let servers = self.network.wavelengths(fibre);
            let threshold = self.scenario.deflection_threshold.unwrap_or(servers).min(servers);
            erlang_reserved(load[0], load[1], servers, threshold)
        };
        loads.iter().enumerate().map(link).collect()
    }

    fn rate(&self, flow: usize) -> f64 {
        self.network.flows()[flow].share * self.scenario.load / self.scenario.mean_burst.0 as f64
    }

    /// A flow's offset at a port, after this many links.
    fn offset(&self, flow: usize, links: usize) -> f64 {
        self.network.flows()[flow].offset.0 as f64 - links as f64 * self.scenario.t_setup.0 as f64
    }

    fn holding(&self, flow: usize, links: usize) -> f64 {
        let lead = self.ports.holding.lead(self.scenario, self.offset(flow, links));
        self.scenario.mean_burst.0 as f64 + lead
    }

    /// Equations 11 and 12: the loads and rates at each fibre, and each flow's loss.
    fn offer(&self, refused: &Both) -> (Both, Both, Vec<f64>) {
        let none = vec![[0.0; 2]; refused.len()];
        let mut offered = Offered { refused, rates: none.clone(), loads: none, held: Vec::new() };
        let flows = 0..self.network.flows().len();
        let losses = flows.map(|flow| self.follow(flow, &mut offered)).collect();
        let Offered { rates, mut loads, .. } = offered;
        for (fibre, (loads, rates)) in loads.iter_mut().zip(&rates).enumerate() {
            let waste = self.ports.waste(fibre, rates[PRIMARY] + rates[DEFLECTED]);
            *loads = [PRIMARY, DEFLECTED].map(|kind| (loads[kind] + rates[kind] * waste).max(0.0));
        }
        (loads, rates, losses)
    }

    /// Offers a flow to its primary and deflection routes, and gives the share of it that is lost.
    fn follow(&self, flow: usize, offered: &mut Offered) -> f64 {
        let mut onward = 1.0;
        let mut lost = 0.0;
        offered.held.clear();
        for (hop, fibre) in self.network.route(&self.network.flows()[flow]).enumerate() {
            let refused = self.try_link(flow, (fibre, PRIMARY), onward, offered);
            let mut unplaced = refused;
            for route in self.network.deflections(flow, hop) {
                let mut link = (route[0] as usize, DEFLECTED);
                let turned_away = self.try_link(flow, link, unplaced, offered);
                let mut deflected = std::mem::replace(&mut unplaced, turned_away) - turned_away;
                for &next in &route[1..] {
                    offered.held.push(std::mem::replace(&mut link, (next as usize, DEFLECTED)));
                    let dropped = self.try_link(flow, link, deflected, offered);
                    lost += self.reject(flow, dropped, offered);
                    deflected -= dropped;
                }
                offered.held.truncate(hop);
            }
            lost += self.reject(flow, unplaced, offered);
            onward -= refused;
            offered.held.push((fibre, PRIMARY));
        }
        lost
    }

    /// Offers a share of a flow to a fibre, and gives the share refused.
    fn try_link(&self, flow: usize, link: (usize, usize), share: f64, to: &mut Offered) -> f64 {
        let (fibre, kind) = link;
        let rate = share * self.rate(flow);
        to.rates[fibre][kind] += rate;
        to.loads[fibre][kind] += rate * self.holding(flow, to.held.len());
        share * to.refused[fibre][kind]
    }

    /// Loses a share of a flow. Its reject cuts short its hold on the fibres behind it.
    fn reject(&self, flow: usize, share: f64, offered: &mut Offered) -> f64 {
        let scenario = self.scenario;
        let t_setup = self.scenario.t_setup.0 as f64;
        let mut back_after = t_setup;
        let held = offered.held.iter().enumerate().rev();
        for (links, &(fibre, kind)) in held.take_while(|_| scenario.rejects && share > 0.0) {
            back_after += t_setup + 2.0 * self.network.fibres()[fibre].delay.0 as f64;
            let offset = self.offset(flow, links);
            let lead = self.ports.holding.lead(scenario, offset);
            let unused = lengths::tail(scenario, (back_after - offset).max(-lead)).1;
            if unused < 1e-6 * scenario.mean_burst.0 as f64 {
                break;
            }
            // Loads count the bursts that this fibre refused as if they had fared like the rest.
            let accepted = (1.0 - offered.refused[fibre][kind]).max(f64::MIN_POSITIVE);
            offered.loads[fibre][kind] -= share / accepted * self.rate(flow) * unused;
        }
        share
    }

    fn solution(&self, refused: &Both) -> Solution {
        let (loads, rates, flows) = self.offer(refused);
        let fibre = |index: usize| {
            let loads = loads[index];
            let rates = rates[index];
            let refused = refused[index];
            let turned_away = rates[0] * refused[0] + rates[1] * refused[1];
            let loss = turned_away / (rates[0] + rates[1]).max(f64::MIN_POSITIVE);
            FibreLoad { intensity: loads[0] + loads[1], loss }
        };
        Solution::new(self.network, (0..refused.len()).map(fibre).collect(), flows)
    }
}
