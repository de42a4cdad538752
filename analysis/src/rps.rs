//! The Markov chain of the reserve-and-preempt scheme with two classes (Lui 3.3).
//!
//! A state counts the guaranteed and the best-effort bursts on a port. A pre-emption swaps one burst
//! for another, so their sum is the state of an Erlang loss system, and classes meet only on a full
//! port. The chain is therefore watched on full ports alone: what happens in between is worked out
//! once, a level at a time, and each guess at the pre-emption probability costs one small solve.
//! Both steps eliminate states without subtracting (Grassmann, Taksar and Heyman), which keeps
//! even the smallest probabilities accurate.

use crate::erlang::erlang_b;
use burstcheck_spec::qos::{BestEffort, Guaranteed};

/// The work grows as the fourth power of the wavelengths.
pub(crate) const MOST_WAVELENGTHS: u32 = 256;

/// The solved model of the reserve-and-preempt scheme.
///
/// ```
/// # use burstcheck_network::{Network, Scenario};
/// let text = "classes = '0.3:0.001,0.7' \n qos = 'rps' \n wavelengths = 16 \n load = 8";
/// let analysis = burstcheck_analysis::analyze(&Network::new(&Scenario::from_toml(text)?)?);
/// assert!(analysis.rps.unwrap().guaranteed < 0.001);
/// # Ok::<(), burstcheck_network::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Rps {
    /// The chance that a best-effort burst which finds the port full may pre-empt a guaranteed one.
    pub preemption: f64,
    /// The loss of the guaranteed class (Lui's equation 3.5).
    pub guaranteed: f64,
    /// The loss of best effort, counting every pre-emption in the chain. It conserves traffic: the
    /// two losses, weighted by their shares, equal Erlang B.
    pub best_effort: f64,
    /// The same by Lui's equation 3.6, which scales the pre-emptions of best effort by one less
    /// [`preemption`](Rps::preemption), and so leaves some lost bursts uncounted unless guaranteed
    /// bursts follow [`Guaranteed::Ratio`].
    pub best_effort_as_published: f64,
}

/// What each class does on a full port while the guaranteed class can afford a loss.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub(crate) best_effort: BestEffort,
    pub(crate) guaranteed: Guaranteed,
}

pub(crate) struct Chain {
    /// The Erlangs of guaranteed and of best-effort traffic.
    loads: [f64; 2],
    /// The chance that the port is full.
    full: f64,
    /// The rate of going from a full port with `i` guaranteed bursts, by way of any number of
    /// states with a free wavelength, to a full port with `j`.
    detours: Vec<Vec<f64>>,
}

impl Chain {
    pub(crate) fn new(loads: [f64; 2], wavelengths: u32) -> Chain {
        let mut detours = vec![vec![0.0]];
        for _ in 0..wavelengths {
            detours = descend(&climb(detours, loads));
        }
        Chain { loads, full: erlang_b(loads[0] + loads[1], wavelengths), detours }
    }

    /// The point at which `yields`, a falling function of the guaranteed class's loss, gives the
    /// very chance of yielding (Lui's `R`) that causes that loss. At a step of `yields`, the loss
    /// is held on the step.
    pub(crate) fn solve(&self, rules: Rules, yields: impl Fn(f64) -> f64) -> Rps {
        let wanted = |chance: f64| yields(self.losses(rules, chance).guaranteed);
        if wanted(1.0) >= 1.0 {
            return self.losses(rules, 1.0);
        }
        let mut low = 0.0;
        let mut high = if wanted(0.0) > 0.0 { 1.0 } else { 0.0 };
        while high - low > 1e-12 * high + 1e-30 {
            let middle = (low + high) / 2.0;
            *(if wanted(middle) > middle { &mut low } else { &mut high }) = middle;
        }
        self.losses(rules, low)
    }

    fn losses(&self, rules: Rules, yielding: f64) -> Rps {
        let [guaranteed, best_effort] = self.loads;
        let preemption = if rules.best_effort == BestEffort::Drops { 0.0 } else { yielding };
        let sparing = if rules.guaranteed == Guaranteed::Ratio { yielding } else { 0.0 };
        let top = self.detours.len() - 1;
        let mut rates = self.detours.clone();
        for i in 0..top {
            rates[i][i + 1] += guaranteed * (1.0 - sparing);
            rates[i + 1][i] += best_effort * preemption;
        }
        let chance: Vec<f64> = stationary(rates).iter().map(|share| share * self.full).collect();
        let some_guaranteed: f64 = chance[1..].iter().sum();
        let some_best_effort: f64 = chance[..top].iter().sum();
        let dropped = chance[0] + (1.0 - preemption) * some_guaranteed;
        let contested = guaranteed / best_effort * some_best_effort;
        Rps {
            preemption,
            guaranteed: chance[top]
                + best_effort / guaranteed * preemption * some_guaranteed
                + sparing * some_best_effort,
            best_effort: dropped + (1.0 - sparing) * contested,
            best_effort_as_published: dropped + (1.0 - preemption.max(sparing)) * contested,
        }
    }
}

/// From the detours below one level, the chances of where each of its states enters the next.
fn climb(mut rows: Vec<Vec<f64>>, [guaranteed, best_effort]: [f64; 2]) -> Vec<Vec<f64>> {
    let states = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        row.resize(2 * states + 1, 0.0);
        row[states + i..][..2].copy_from_slice(&[best_effort, guaranteed]);
    }
    for k in 0..states {
        let mut exits = std::mem::take(&mut rows[k]);
        let total: f64 = exits[k + 1..].iter().sum();
        exits[k + 1..].iter_mut().for_each(|rate| *rate /= total);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let through = row[k];
            add(&mut row[k + 1..], through, &exits[k + 1..]);
        }
        rows[k] = exits;
    }
    rows.into_iter().map(|mut row| row.split_off(states)).collect()
}

/// The detours of the next level: one of its bursts ends, and the port climbs back.
fn descend(entries: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let busy = entries.len();
    let row = |guaranteed: usize| {
        let mut row = vec![0.0; busy + 1];
        if guaranteed > 0 {
            add(&mut row, guaranteed as f64, &entries[guaranteed - 1]);
        }
        if guaranteed < busy {
            add(&mut row, (busy - guaranteed) as f64, &entries[guaranteed]);
        }
        row
    };
    (0..=busy).map(row).collect()
}

fn add(sum: &mut [f64], times: f64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += times * value);
}

/// The steady state of a chain with these rates. The diagonal is not read.
fn stationary(mut rates: Vec<Vec<f64>>) -> Vec<f64> {
    for k in (1..rates.len()).rev() {
        let (rest, last) = rates.split_at_mut(k);
        let exits = &last[0][..k];
        let total: f64 = exits.iter().sum();
        for row in rest {
            row[k] /= total;
            let through = row[k];
            add(row, through, exits);
        }
    }
    let mut chances = vec![1.0];
    for k in 1..rates.len() {
        let next: f64 = chances.iter().zip(&rates).map(|(chance, row)| chance * row[k]).sum();
        chances.push(next);
        chances.iter_mut().for_each(|chance| *chance /= 1.0 + next);
    }
    chances
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALWAYS: Rules =
        Rules { best_effort: BestEffort::Preempts, guaranteed: Guaranteed::Always };

    /// Equation 3.3 written out state by state, and iterated until it stands still.
    fn whole_chain([a, b]: [f64; 2], w: usize, preemption: f64, sparing: f64) -> Vec<Vec<f64>> {
        let mut chance = vec![vec![0.0; w + 1]; w + 1];
        chance[0][0] = 1.0;
        for _ in 0..5000 {
            let mut next = chance.clone();
            for (x, y) in (0..=w).flat_map(|x| (0..=w - x).map(move |y| (x, y))) {
                let free = x + y < w;
                let [left, down] = [x, y].map(|n| n.wrapping_sub(1));
                for (possible, (to_x, to_y), rate) in [
                    (free, (x + 1, y), a),
                    (free, (x, y + 1), b),
                    (x > 0, (left, y), x as f64),
                    (y > 0, (x, down), y as f64),
                    (!free && x > 0, (left, y + 1), b * preemption),
                    (!free && y > 0, (x + 1, down), a * (1.0 - sparing)),
                ] {
                    if possible {
                        let flow = chance[x][y] * rate / (a + b + w as f64 + 1.0);
                        next[x][y] -= flow;
                        next[to_x][to_y] += flow;
                    }
                }
            }
            chance = next;
        }
        chance
    }

    #[test]
    fn the_reduced_chain_loses_what_the_whole_one_does() {
        for (loads, w, r) in [([1.5, 3.5], 5, 0.3), ([4.0, 1.0], 3, 1.0), ([0.2, 0.9], 1, 0.5)] {
            let p = whole_chain(loads, w, r, 0.0);
            let ours = Chain::new(loads, w as u32).losses(ALWAYS, r);
            let full = |from: usize, to: usize| (from..=to).map(|i| p[i][w - i]).sum::<f64>();
            let equation_5 = p[w][0] + loads[1] / loads[0] * r * full(1, w);
            let equation_6 =
                p[0][w] + (1.0 - r) * (full(1, w) + loads[0] / loads[1] * full(0, w - 1));
            assert!((ours.guaranteed - equation_5).abs() < 1e-10, "{ours:?}");
            assert!((ours.best_effort_as_published - equation_6).abs() < 1e-10, "{ours:?}");
        }
    }

    #[test]
    fn under_the_ratio_rule_equation_3_6_counts_every_loss_and_3_5_does_not() {
        let (loads, w, r) = ([1.5, 3.5], 5, 0.3);
        let p = whole_chain(loads, w, r, r);
        let ours =
            Chain::new(loads, 5).losses(Rules { guaranteed: Guaranteed::Ratio, ..ALWAYS }, r);
        let full = |from: usize, to: usize| (from..=to).map(|i| p[i][w - i]).sum::<f64>();
        let equation_5 = p[w][0] + loads[1] / loads[0] * r * full(1, w);
        let equation_6 = p[0][w] + (1.0 - r) * (full(1, w) + loads[0] / loads[1] * full(0, w - 1));
        assert!((ours.best_effort - equation_6).abs() < 1e-10, "{ours:?}");
        assert!((ours.guaranteed - equation_5 - r * full(0, w - 1)).abs() < 1e-10, "{ours:?}");
    }

    #[test]
    fn never_pre_empted_the_guaranteed_class_has_the_port_to_itself() {
        for (loads, w) in [([38.4, 89.6], 128), ([1e-3, 1e3], 16), ([1e6, 1e-3], 40)] {
            let ours = Chain::new(loads, w).losses(ALWAYS, 0.0).guaranteed;
            assert!((ours / erlang_b(loads[0], w) - 1.0).abs() < 1e-9, "{loads:?}: {ours}");
        }
    }
}
