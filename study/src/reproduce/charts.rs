//! Figures as the series of a chart.

use super::figure::{Estimate, Figure};
use super::lab::{Lab, Result};
use super::measurement::Interval;
use crate::plot::{Axis, Chart, Sample, Series};

/// A chart of loss, on a logarithmic axis.
pub(super) fn loss_chart(title: impl Into<String>, subtitle: &str, x: Axis) -> Chart {
    Chart::new(title, x, Axis::log("loss")).subtitle(subtitle)
}

impl Lab<'_> {
    /// What `figure` gives at each `x`.
    pub(super) fn samples<X: Into<f64> + Copy, Y: Into<Estimate>>(
        &self,
        xs: impl IntoIterator<Item = X>,
        figure: impl Fn(X) -> Y,
    ) -> Result<Vec<Sample>> {
        let sample = |x: X| {
            let Interval { mean, low, high } = figure(x).into().measure(self)?;
            let sample = Sample::new(x.into(), mean);
            Ok(if low < high && high.is_finite() { sample.interval(low, high) } else { sample })
        };
        xs.into_iter().map(sample).collect()
    }

    pub(super) fn simulated<X: Into<f64> + Copy, Y: Into<Estimate>>(
        &self,
        name: &str,
        xs: impl IntoIterator<Item = X>,
        figure: impl Fn(X) -> Y,
    ) -> Result<Series> {
        Ok(Series::simulated(name, self.samples(xs, figure)?))
    }

    pub(super) fn modelled<X: Into<f64> + Copy>(
        &self,
        name: &str,
        xs: impl IntoIterator<Item = X>,
        formula: impl Fn(X) -> Figure,
    ) -> Result<Series> {
        Ok(Series::analysis(name, self.samples(xs, formula)?))
    }
}
