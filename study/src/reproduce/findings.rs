//! What one study found: its claims and its figures.

use super::claim::Claim;
use super::lab::Result;
use super::reading::Interval;
use super::study::Study;
use crate::plot::{Axis, Chart, Sample, Series};

/// The claims and figures of one [`Study`].
#[derive(Clone, Debug)]
pub struct Findings {
    pub(super) study: &'static Study,
    pub(super) claims: Vec<Claim>,
    pub(super) charts: Vec<Chart>,
    pub(super) simulated: u64,
}

impl Findings {
    /// The study that was run.
    pub fn study(&self) -> &'static Study {
        self.study
    }

    /// Its claims, in the order of the paper.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }
}

/// A chart of loss, on a logarithmic axis.
pub(super) fn loss_chart(title: impl Into<String>, subtitle: &str, x: Axis) -> Chart {
    Chart::new(title, x, Axis::log("loss")).subtitle(subtitle)
}

/// What `measure` gives at each `x`.
pub(super) fn samples<X: Into<f64> + Copy, Y: Into<Interval>>(
    xs: impl IntoIterator<Item = X>,
    measure: impl Fn(X) -> Result<Y>,
) -> Result<Vec<Sample>> {
    let sample = |x: X| {
        let Interval { mean, low, high } = measure(x)?.into();
        let sample = Sample::new(x.into(), mean);
        Ok(if low < high && high.is_finite() { sample.interval(low, high) } else { sample })
    };
    xs.into_iter().map(sample).collect()
}

pub(super) fn simulated<X: Into<f64> + Copy, Y: Into<Interval>>(
    name: &str,
    xs: impl IntoIterator<Item = X>,
    measure: impl Fn(X) -> Result<Y>,
) -> Result<Series> {
    Ok(Series::simulated(name, samples(xs, measure)?))
}

pub(super) fn modelled<X: Into<f64> + Copy>(
    name: &str,
    xs: impl IntoIterator<Item = X>,
    model: impl Fn(X) -> Result<f64>,
) -> Result<Series> {
    Ok(Series::analysis(name, samples(xs, model)?))
}
