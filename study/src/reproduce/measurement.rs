//! Measurements, one value for each replication, and their confidence intervals.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A value with its 95% confidence interval. A formula's value is its own interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Interval {
    pub(crate) mean: f64,
    pub(crate) low: f64,
    /// Infinite, and `null` in JSON, for a ratio whose divisor may be 0.
    pub(crate) high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Interval {
        Interval { mean: value, low: value, high: value }
    }
}

/// One quantity, which is never negative, in each replication.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Measurement {
    values: Vec<f64>,
    /// What one more event would add to the mean. It keeps an interval open where few were seen.
    grain: f64,
    /// The most that it can be.
    most: f64,
}

/// The standard error is at least this many grains, so that with no event the bound is at least 3.
const GRAINS: f64 = 1.6;

impl Measurement {
    pub(crate) fn new(values: Vec<f64>) -> Measurement {
        Measurement { values, grain: 0.0, most: f64::INFINITY }
    }

    /// A share, from the events and the trials of each replication.
    pub(crate) fn share(counts: &[(u64, u64)]) -> Measurement {
        let trials = counts.iter().map(|count| count.1).sum::<u64>().max(1) as f64;
        let each = trials / counts.len() as f64;
        // This is the ratio of the totals, with each replication's departure from it.
        let mean = counts.iter().map(|count| count.0).sum::<u64>() as f64 / trials;
        let value = |&(events, of): &(u64, u64)| mean + (events as f64 - mean * of as f64) / each;
        Measurement { values: counts.iter().map(value).collect(), grain: 1.0 / trials, most: 1.0 }
    }

    /// A formula's value, which has no error.
    pub(crate) fn exact(value: f64) -> Measurement {
        Measurement::new(vec![value])
    }

    /// `offset + factor * self`.
    pub(crate) fn scaled(&self, factor: f64, offset: f64) -> Measurement {
        let values = self.values.iter().map(|value| offset + factor * value).collect();
        Measurement { grain: self.grain * factor.abs(), ..Measurement::new(values) }
    }

    /// In each replication, the label of the largest of some measurements.
    pub(crate) fn label_of_largest(all: &[(f64, Measurement)]) -> Measurement {
        let largest = |replication: usize| {
            let values =
                all.iter().filter_map(|(label, one)| Some((label, one.values.get(replication)?)));
            values.max_by(|a, b| a.1.total_cmp(b.1)).map_or(f64::NAN, |(label, _)| *label)
        };
        Measurement::new((0..all[0].1.values.len()).map(largest).collect())
    }

    /// A count of things in each replication.
    pub(crate) fn count(counts: Vec<f64>) -> Measurement {
        Measurement { grain: 1.0 / counts.len() as f64, ..Measurement::new(counts) }
    }

    /// This over another measurement, in each replication.
    pub(crate) fn each_over(&self, other: &Measurement) -> Measurement {
        Measurement::new(self.values.iter().zip(&other.values).map(|(a, b)| a / b).collect())
    }

    pub(crate) fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    /// How far a range is from the mean, in standard deviations of one replication.
    pub(crate) fn deviations_from(&self, [low, high]: [f64; 2]) -> f64 {
        let mean = self.mean();
        let squares: f64 = self.values.iter().map(|value| (value - mean).powi(2)).sum();
        (mean - mean.clamp(low, high)).abs() / (squares / (self.values.len() - 1) as f64).sqrt()
    }

    /// The covariance of two means, times the square of Student's quantile.
    fn spread(&self, other: &Measurement) -> f64 {
        let count = self.values.len() as f64;
        let means = [self.mean(), other.mean()];
        let pairs = self.values.iter().zip(&other.values);
        let sum: f64 = pairs.map(|(a, b)| (a - means[0]) * (b - means[1])).sum();
        self.student().powi(2) * sum / (count * (count - 1.0))
    }

    /// The square of half the interval's width.
    fn arm_squared(&self) -> f64 {
        self.spread(self) + (self.student() * GRAINS * self.grain).powi(2)
    }

    fn student(&self) -> f64 {
        let freedom = self.values.len() as f64 - 1.0;
        StudentsT::new(0.0, 1.0, freedom).expect("two replications or more").inverse_cdf(0.975)
    }

    pub(crate) fn interval(&self) -> Interval {
        let mean = self.mean();
        if self.values.len() == 1 {
            return mean.into();
        }
        let arm = self.arm_squared().sqrt();
        Interval { mean, low: (mean - arm).max(0.0), high: (mean + arm).clamp(0.0, self.most) }
    }

    /// This over another measurement, with Fieller's interval. Replications of the same number share
    /// their seed, so the luck that they have in common cancels. Two runs that agree in every
    /// replication have a ratio of exactly 1.
    pub(crate) fn over(&self, other: &Measurement) -> Interval {
        let (a, b) = (self.mean(), other.mean());
        if other.values.len() == 1 {
            return self.scaled(1.0 / b, 0.0).interval();
        }
        if self == other && self.interval().low > 0.0 {
            return 1.0.into();
        }
        let paired = self.values.len() == other.values.len();
        let shared = if paired { self.spread(other) } else { 0.0 };
        let square = b * b - other.arm_squared();
        let linear = a * b - shared;
        if square <= 0.0 {
            let low = self.interval().low / other.interval().high.max(f64::MIN_POSITIVE);
            return Interval { mean: a / b, low, high: f64::INFINITY };
        }
        let root = (linear * linear - square * (a * a - self.arm_squared())).max(0.0).sqrt();
        let [low, high] = [linear - root, linear + root].map(|end| (end / square).max(0.0));
        Interval { mean: a / b, low, high }
    }
}

/// What stands in a sentence for a ratio of too few events.
const UNKNOWN: &str = "an unknown number of";

/// A number to a few significant digits, with no zeros at the end of its fraction.
pub(crate) fn figure(value: f64) -> String {
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    match value {
        0.0 => "0".into(),
        _ if value.is_nan() => UNKNOWN.into(),
        f64::INFINITY => "∞".into(),
        0.99..1.01 => trimmed(&format!("{value:.4}")),
        0.0001..1e6 => {
            trimmed(&format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize))
        }
        _ => format!("{value:.1e}"),
    }
}

impl Interval {
    /// The value, in words that can stand for a number in a sentence.
    pub(crate) fn value(&self) -> String {
        match self.mean {
            _ if self.low == self.high => figure(self.mean),
            _ if self.low.is_nan() || self.high.is_nan() => UNKNOWN.into(),
            _ if self.high.is_infinite() && self.low == 0.0 => UNKNOWN.into(),
            _ if self.high.is_infinite() => format!("at least {}", figure(self.low)),
            0.0 => format!("at most {}", figure(self.high)),
            mean => figure(mean),
        }
    }

    /// The two ends, unless the value says all that they would.
    pub(crate) fn ends(&self) -> Option<String> {
        let [low, high] = [self.low, self.high].map(figure);
        (low != high && self.high.is_finite() && self.mean > 0.0)
            .then(|| format!("{low} to {high}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lost(counts: [u64; 5]) -> Measurement {
        Measurement::share(&counts.map(|lost| (lost, 100_000)))
    }

    #[test]
    fn the_interval_is_students() {
        // The shares have mean 0.5 and standard error 0.01 / sqrt(2); t(4) is 2.7764.
        let found = lost([48_000, 49_000, 50_000, 51_000, 52_000]).interval();
        assert!((found.high - 0.519_632).abs() < 1e-6 && (found.low - 0.480_368).abs() < 1e-6);
    }

    #[test]
    fn luck_that_two_runs_share_cancels_in_their_ratio() {
        let base = lost([4800, 4900, 5000, 5100, 5200]);
        let paired = lost([4850, 4951, 5049, 5152, 5251]).over(&base);
        let shuffled = lost([5251, 4850, 5152, 4951, 5049]).over(&base);
        assert!(1.005 < paired.low && paired.high < 1.015, "{paired:?}");
        assert!(shuffled.low < 0.97 && 1.05 < shuffled.high, "{shuffled:?}");
        assert_eq!(base.over(&base), 1.0.into());
    }

    #[test]
    fn few_events_settle_nothing() {
        let (none, few) = (lost([0; 5]), lost([1, 0, 1, 0, 1]));
        assert!(none.interval().high > 3.0 / 500_000.0);
        for ratio in [none.over(&none), none.over(&few), few.over(&none), few.over(&few)] {
            assert_eq!([ratio.low, ratio.high], [0.0, f64::INFINITY]);
        }
        assert!(lost([500; 5]).over(&none).low > 100.0);
    }

    #[test]
    fn ratios_cover_the_truth_as_often_as_they_claim() {
        let mut state = 1_u64;
        let mut uniform = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 11) as f64 / (1_u64 << 53) as f64
        };
        let mut noise = || (0..12).map(|_| uniform()).sum::<f64>() - 6.0;
        let covers = |_: &u32| {
            let pair = |luck: f64, own: f64| (20.0 + 2.0 * luck + own, 10.0 + 2.0 * luck);
            let (a, b) = (0..6).map(|_| pair(noise(), noise())).unzip();
            let ratio = Measurement::new(a).over(&Measurement::new(b));
            (ratio.low..=ratio.high).contains(&2.0)
        };
        let covered = (0..2000).filter(covers).count();
        assert!((1870..=1930).contains(&covered), "{covered}");
    }
}
