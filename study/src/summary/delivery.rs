//! Delay and throughput, for the terminal and for CSV.

use super::row::rounded;
use burstcheck_simulator::{Delay, Estimate, Report};

pub(super) const TIMES: [(&str, f64); 5] =
    [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12)];
const RATES: [(&str, f64); 5] =
    [("Tbps", 1e12), ("Gbps", 1e9), ("Mbps", 1e6), ("kbps", 1e3), ("bps", 1.0)];

/// A value in the largest of `units` that it reaches.
fn in_unit(value: f64, units: [(&str, f64); 5]) -> String {
    let (name, size) = units.into_iter().find(|(_, size)| value >= *size).unwrap_or(units[4]);
    format!("{}{name}", rounded(value / size))
}

/// Seconds, in the unit that suits them.
pub(crate) fn time(seconds: f64) -> String {
    in_unit(seconds, TIMES)
}

pub(super) fn stated(estimate: &Estimate, units: [(&str, f64); 5], percent: f64) -> String {
    let [mean, low, high] = [estimate.mean, estimate.low, estimate.high].map(|v| in_unit(v, units));
    match estimate.high.is_finite() {
        true => format!("{mean}  ({percent}% interval {low} to {high})"),
        false => format!("{mean}  (one batch gives no interval)"),
    }
}

fn percentiles(delay: &Delay) -> String {
    let [p50, p90, p99] = [delay.p50, delay.p90, delay.p99].map(|value| in_unit(value, TIMES));
    format!("50% within {p50}, 90% within {p90}, 99% within {p99}")
}

/// The lines of the text, with intervals at this level of confidence.
pub(super) fn lines(report: &Report, percent: f64) -> Vec<(&'static str, String)> {
    let Some(delay) = &report.delay else {
        return vec![("delay", "no burst was delivered".into()), ("throughput", "0".into())];
    };
    let rate = stated(&report.throughput.estimate, RATES, percent);
    vec![
        ("delay", stated(&delay.estimate, TIMES, percent)),
        ("", percentiles(delay)),
        ("throughput", format!("{rate}, or {} Erlangs", rounded(report.throughput.erlangs))),
    ]
}

/// The cells of CSV, under the names that a sweep gives them.
pub(super) fn cells(report: &Report) -> Vec<(&'static str, Option<f64>)> {
    let Report { delay, throughput, .. } = report;
    let cells = [
        ("delay", delay.map(|delay| delay.estimate.mean)),
        ("delay_low", delay.map(|delay| delay.estimate.low)),
        ("delay_high", delay.map(|delay| delay.estimate.high)),
        ("delay_p50", delay.map(|delay| delay.p50)),
        ("delay_p90", delay.map(|delay| delay.p90)),
        ("delay_p95", delay.map(|delay| delay.p95)),
        ("delay_p99", delay.map(|delay| delay.p99)),
        ("delay_p999", delay.map(|delay| delay.p999)),
        ("throughput", Some(throughput.estimate.mean)),
        ("throughput_low", Some(throughput.estimate.low)),
        ("throughput_high", Some(throughput.estimate.high)),
        ("throughput_erlangs", Some(throughput.erlangs)),
        ("throughput_bursts_per_second", Some(throughput.bursts_per_second)),
    ];
    cells.map(|(name, value)| (name, value.filter(|value| value.is_finite()))).into()
}
