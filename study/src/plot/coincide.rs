//! Finds series that are drawn on top of one another, which a reader would take for one.

use super::chart::{Chart, Sample, Series, Style};
use super::scale::Scale;

/// The share of the axis within which two samples look like one.
const CLOSE: f64 = 0.005;

/// A sentence for each group of series that coincide.
pub(super) fn coincidences(chart: &Chart, y: &Scale) -> Vec<String> {
    let is_close = |(a, b): (&Sample, &Sample)| {
        let both_unseen = chart.is_unseen(a) && chart.is_unseen(b);
        let neither = !chart.is_unseen(a) && !chart.is_unseen(b);
        a.x == b.x && (both_unseen || neither && (y.share(a.y) - y.share(b.y)).abs() < CLOSE)
    };
    let coincide = |a: &Series, b: &Series| {
        (a.style, a.samples.len()) == (b.style, b.samples.len())
            && a.name != b.name
            && a.samples.iter().zip(&b.samples).all(is_close)
    };
    let mut groups: Vec<Vec<&Series>> = Vec::new();
    for series in chart.series.iter().filter(|_| chart.joins()) {
        match groups.iter_mut().find(|group| group.iter().all(|other| coincide(other, series))) {
            Some(group) => group.push(series),
            None => groups.push(vec![series]),
        }
    }
    groups.iter().filter(|group| group.len() > 1).map(|group| sentence(chart, group)).collect()
}

fn sentence(chart: &Chart, group: &[&Series]) -> String {
    let names: Vec<&str> = group.iter().map(|series| series.name.as_str()).collect();
    let (last, others) = names.split_last().expect("a group has two or more");
    let comma = if names.iter().any(|name| name.contains(',')) { "; " } else { ", " };
    let values = |series: &Series| Vec::from_iter(series.samples.iter().map(|sample| sample.y));
    let are_equal = group.iter().all(|series| values(series) == values(group[0]));
    let kind = match group[0].style {
        style if chart.series.iter().all(|series| series.style == style) => "",
        Style::Simulated => " in simulation",
        Style::Analysis => " in analysis",
        Style::Published => " as published",
        Style::Line => "",
    };
    let how = if are_equal { "their values are equal" } else { "they differ by too little to see" };
    format!("{} and {last} coincide{kind}: {how}.", others.join(comma))
}
