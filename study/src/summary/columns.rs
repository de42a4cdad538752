//! Rows of loss as a table for the terminal, and as CSV.

use super::promise::{Bundle, Promise};
use super::row::{By, Label, Row, rounded};
use crate::csv::{Csv, quoted};
use burstcheck_spec::text::{self, Column};

/// A cell, which is empty if there is no value.
fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Each cell of a promise, after its headings on the terminal and in CSV.
fn promised(
    promise: &Promise,
    real: fn(f64) -> String,
) -> [(&'static str, &'static str, String); 9] {
    let flows = promise.flows;
    // A spreadsheet would take 1/2 alone for a date.
    let bundle = |bundle: &Bundle| format!("c{}/h{}", bundle.class, bundle.hops);
    let bundles: Vec<_> = promise.bundles.iter().flatten().map(bundle).collect();
    [
        ("hops", "hops", cell(promise.hops)),
        ("label", "label", cell(promise.label)),
        ("threshold", "threshold", cell(promise.threshold.map(real))),
        ("verdict", "verdict", cell(promise.verdict)),
        ("flows met", "flows_met", cell(flows.map(|flows| flows.met))),
        ("missed", "flows_missed", cell(flows.map(|flows| flows.missed))),
        ("undecided", "flows_undecided", cell(flows.map(|flows| flows.undecided))),
        ("unsatisfied", "flows_unsatisfied", cell(flows.map(|flows| flows.unsatisfied))),
        ("bundles (class/hops)", "bundles", bundles.join(" ")),
    ]
}

pub(super) fn table(by: By, rows: &[Row]) -> String {
    let cells = |row: &Row| -> (Vec<_>, Vec<_>) {
        let label = match row.label {
            Label::Nodes { from, to } => format!("{from} > {to}"),
            Label::Time { time } => format!("{time}s"),
            _ => row.label.key(),
        };
        let own = [
            (by.name(), label),
            ("class", cell(row.class)),
            ("offered", cell(row.offered)),
            ("lost", cell(row.lost)),
            ("loss", row.loss.figure()),
            ("if congested", cell(row.congested.map(|loss| loss.figure()))),
            ("interval", cell(row.loss.interval())),
            ("utilisation", cell(row.utilisation.map(rounded))),
            ("intensity", cell(row.intensity.map(rounded))),
            ("data lost so far", cell(row.dropped_data_so_far.map(rounded))),
        ];
        let promise = promised(&row.promise, rounded).map(|(heading, _, cell)| (heading, cell));
        own.into_iter().chain(promise).unzip()
    };
    let (header, _) = cells(&Row::default());
    let lines: Vec<_> = rows.iter().map(|row| cells(row).1).collect();
    text::table(&header, &lines, Column::Right)
}

/// The later columns are there only if some row has a class or a time, or a promise, or if the run
/// was partial. `figures` belong to the overall row alone.
pub(super) fn csv(
    overall: &Row,
    figures: &[(&'static str, Option<f64>)],
    sections: &[(By, Vec<Row>)],
    is_partial: bool,
) -> Csv {
    let exact = |value: f64| format!("{value:?}");
    let rows = sections.iter().flat_map(|(by, rows)| rows.iter().map(|row| (by.name(), row)));
    let rows: Vec<_> = [("all", overall)].into_iter().chain(rows).collect();
    let has_promises = rows.iter().any(|(_, row)| row.promise != Promise::default());
    let is_wide =
        rows.iter().any(|(_, row)| row.class.is_some() || row.dropped_data_so_far.is_some());
    let mut csv = Csv::default();
    for (by, row) in rows {
        let [from, to] = match row.label {
            Label::Nodes { from, to } => [from, to].map(quoted),
            _ => Default::default(),
        };
        let mut cells = vec![
            ("by", by.to_owned()),
            ("key", row.label.key()),
            ("from", from),
            ("to", to),
            ("loss", cell(row.loss.mean.map(exact))),
            ("low", cell(row.loss.low.map(exact))),
            ("high", cell(row.loss.high.map(exact))),
            ("offered", cell(row.offered)),
            ("lost", cell(row.lost)),
            ("utilisation", cell(row.utilisation.map(exact))),
            ("intensity", cell(row.intensity.map(exact))),
        ];
        if is_wide || has_promises {
            cells.push(("class", cell(row.class)));
            cells.push(("dropped_data_so_far", cell(row.dropped_data_so_far.map(exact))));
        }
        if has_promises {
            cells.extend(promised(&row.promise, exact).map(|(_, name, cell)| (name, cell)));
        }
        cells.extend(row.congested.map(|loss| ("congested", cell(loss.mean.map(exact)))));
        let figure = |value: Option<f64>| cell(value.filter(|_| by == "all").map(exact));
        cells.extend(figures.iter().map(|&(name, value)| (name, figure(value))));
        cells.extend(is_partial.then(|| ("partial", "true".into())));
        csv.push(&cells);
    }
    csv
}
