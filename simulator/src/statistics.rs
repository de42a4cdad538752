//! Confidence intervals, for a share of bursts lost and for other ratios.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// An estimate with its confidence interval. When no loss was seen, `high` is an upper bound.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The value seen.
    pub mean: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Estimate {
    /// The longer arm of the interval, as a share of the mean. Infinite if the mean is 0.
    pub fn precision(&self) -> f64 {
        (self.high - self.mean).max(self.mean - self.low) / self.mean
    }

    /// The same under a rising function.
    pub(crate) fn map(&self, function: impl Fn(f64) -> f64) -> Estimate {
        Estimate { mean: function(self.mean), low: function(self.low), high: function(self.high) }
    }

    /// A share, over the rest of the whole. `None` if there is no rest; `high` may be infinite.
    pub(crate) fn odds(&self) -> Option<Estimate> {
        (self.mean < 1.0).then(|| self.map(|share| share / (1.0 - share)))
    }

    /// This over an independent estimate, with relative errors added in squares. `None` unless both
    /// are clear of 0.
    pub(crate) fn over(&self, other: &Estimate) -> Option<Estimate> {
        let mean = self.mean / other.mean;
        let arm = |up: &Estimate, down: &Estimate| {
            (up.high / up.mean).ln().hypot((down.mean / down.low).ln()).exp()
        };
        (self.low > 0.0 && other.low > 0.0).then(|| Estimate {
            mean,
            low: mean / arm(other, self),
            high: mean * arm(self, other),
        })
    }
}

/// The fate of some group of bursts.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Losses {
    /// How many there were.
    pub offered: u64,
    /// How many were lost.
    pub lost: u64,
    /// The share lost.
    pub loss: Estimate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub(crate) offered: u64,
    pub(crate) lost: u64,
}

impl Count {
    pub(crate) fn add(&mut self, other: Count) {
        self.offered += other.offered;
        self.lost += other.lost;
    }

    pub(crate) fn share(self) -> f64 {
        self.lost as f64 / self.offered.max(1) as f64
    }
}

impl<'a> std::iter::Sum<&'a Count> for Count {
    fn sum<I: Iterator<Item = &'a Count>>(counts: I) -> Count {
        let mut sum = Count::default();
        counts.for_each(|&count| sum.add(count));
        sum
    }
}

/// Adds each item to the sum in the same place.
pub(crate) fn add_each<S: Clone + Default, T>(
    sums: &mut Vec<S>,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    add: impl Fn(&mut S, T),
) {
    let items = items.into_iter();
    sums.resize(items.len(), S::default());
    sums.iter_mut().zip(items).for_each(|(sum, item)| add(sum, item));
}

/// The sums over batches from which the variance of their ratio follows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub(crate) total: Count,
    offered_squares: u128,
    lost_squares: u128,
    products: u128,
}

impl Sums {
    pub(crate) fn add(&mut self, batch: Count) {
        let (offered, lost) = (u128::from(batch.offered), u128::from(batch.lost));
        self.total.add(batch);
        self.offered_squares += offered * offered;
        self.lost_squares += lost * lost;
        self.products += offered * lost;
    }

    /// The number of equal batches that these are worth, when some were cut short or are empty.
    pub(crate) fn worth(&self) -> u32 {
        ((self.total.offered as f64).powi(2) / self.offered_squares.max(1) as f64).round() as u32
    }
}

/// The quantiles of one confidence level, for one number of batches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Intervals {
    batches: f64,
    student: f64,
    normal: f64,
}

impl Intervals {
    pub(crate) fn new(confidence: f64, batches: u32) -> Intervals {
        let (upper, batches) = (0.5 + confidence / 2.0, f64::from(batches));
        let student =
            StudentsT::new(0.0, 1.0, batches - 1.0).map_or(f64::INFINITY, |t| t.inverse_cdf(upper));
        Intervals { batches, student, normal: Normal::standard().inverse_cdf(upper) }
    }

    /// Half the width of Student's interval for the ratio of two sums.
    fn arm(&self, sums: &Sums) -> f64 {
        if self.batches < 2.0 {
            return f64::INFINITY;
        }
        let share = sums.total.share();
        let squares = sums.lost_squares as f64 - 2.0 * share * sums.products as f64
            + share * share * sums.offered_squares as f64;
        let spread = (squares.max(0.0) * self.batches / (self.batches - 1.0)).sqrt();
        self.student * spread / sums.total.offered.max(1) as f64
    }

    /// How many bursts are worth one independent trial, judged by the spread of the batches.
    pub(crate) fn clustering(&self, sums: &Sums) -> f64 {
        let share = sums.total.share();
        let independent = self.normal.powi(2) * share * (1.0 - share) / sums.total.offered as f64;
        let ratio = self.arm(sums).powi(2) / independent;
        if ratio.is_nan() { 1.0 } else { ratio.max(1.0) }
    }

    /// Student's interval over the batches, widened to Wilson's where that reaches further. It does
    /// when losses are few, and it gives the upper bound when there are none.
    pub(crate) fn of_batches(&self, sums: &Sums, least_clustering: f64) -> Estimate {
        let clustering = if sums.total.lost < 100 { least_clustering } else { 1.0 };
        let Estimate { mean, low, high } =
            self.of_count(sums.total, self.clustering(sums).max(clustering));
        let arm = self.arm(sums);
        Estimate { mean, low: low.min(mean - arm).max(0.0), high: high.max(mean + arm).min(1.0) }
    }

    pub(crate) fn losses(&self, sums: &Sums, least_clustering: f64) -> Losses {
        let Count { offered, lost } = sums.total;
        Losses { offered, lost, loss: self.of_batches(sums, least_clustering) }
    }

    /// The losses of bursts that were not kept in batches.
    pub(crate) fn unbatched(&self, count: Count, clustering: f64) -> Losses {
        Losses { offered: count.offered, lost: count.lost, loss: self.of_count(count, clustering) }
    }

    /// Student's interval for the ratio of two sums, from each batch's terms of them.
    pub(crate) fn of_ratio(&self, batches: impl Iterator<Item = (u128, u128)> + Clone) -> Estimate {
        let (part, whole) = batches.clone().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        let whole = whole.max(1) as f64;
        let mean = part as f64 / whole;
        if self.batches < 2.0 {
            return Estimate { mean, low: 0.0, high: f64::INFINITY };
        }
        let squares: f64 =
            batches.map(|(part, whole)| (part as f64 - mean * whole as f64).powi(2)).sum();
        let arm = self.student * (squares * self.batches / (self.batches - 1.0)).sqrt() / whole;
        Estimate { mean, low: (mean - arm).max(0.0), high: mean + arm }
    }

    /// Student's interval for the share of a whole that is lost, from each batch's part and whole.
    /// It is no narrower, for its size, than that of the `loss` of bursts.
    pub(crate) fn of_amounts(
        &self,
        batches: impl Iterator<Item = (u128, u128)> + Clone,
        Losses { offered, loss, .. }: Losses,
    ) -> Estimate {
        let Estimate { mean, low, high } = self.of_ratio(batches);
        if self.batches < 2.0 {
            return Estimate { mean, low: 0.0, high: 1.0 };
        } else if mean == 0.0 {
            return self.of_count(Count { offered, lost: 0 }, 1.0);
        }
        Estimate {
            mean,
            low: low.min(mean * loss.low / loss.mean),
            high: high.max(mean * loss.high / loss.mean).min(1.0),
        }
    }

    /// Wilson's interval, on as many independent trials as the bursts are worth.
    pub(crate) fn of_count(&self, count: Count, clustering: f64) -> Estimate {
        let (mean, trials) = (count.share(), count.offered as f64 / clustering);
        if trials == 0.0 {
            return Estimate { mean, low: 0.0, high: 1.0 };
        }
        let pull = self.normal.powi(2) / trials;
        let centre = mean + pull / 2.0;
        let arm = (pull * mean * (1.0 - mean) + pull * pull / 4.0).sqrt();
        let (low, high) = ((centre - arm) / (1.0 + pull), (centre + arm) / (1.0 + pull));
        Estimate { mean, low: low.clamp(0.0, mean), high: high.clamp(mean, 1.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(offered: u64, lost: &[u64]) -> Estimate {
        let mut sums = Sums::default();
        lost.iter().for_each(|&lost| sums.add(Count { offered, lost }));
        Intervals::new(0.95, lost.len() as u32).of_batches(&sums, 1.0)
    }

    #[test]
    fn equal_batches_give_the_textbook_interval() {
        // The shares have mean 0.5 and standard error 0.01 / sqrt(2); t(4) is 2.7764.
        let found = estimate(100_000, &[48_000, 49_000, 50_000, 51_000, 52_000]);
        assert!(
            (found.high - 0.519_632).abs() < 1e-6 && (found.low - 0.480_368).abs() < 1e-6,
            "{found:?}"
        );
    }

    #[test]
    fn no_loss_gives_a_bound_and_one_batch_no_interval() {
        let found = estimate(100_000, &[0; 10]);
        assert!(found.low == 0.0 && (found.high - 3.8414e-6).abs() < 1e-9, "{found:?}");
        assert_eq!(estimate(100, &[7]), Estimate { mean: 0.07, low: 0.0, high: 1.0 });
    }

    #[test]
    fn quantiles_match_the_tables() {
        for (batches, t) in [(2, 12.7062), (30, 2.0452), (100_000, 1.96)] {
            assert!((Intervals::new(0.95, batches).student - t).abs() < 1e-3, "{batches}");
        }
    }
}
