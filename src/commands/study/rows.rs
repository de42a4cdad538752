//! Rows of loss, as a table, CSV or JSON.

use super::promise::Promise;
use burstcheck_network::{Network, printable};
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum By {
    Hop,
    Length,
    Link,
    Pair,
    Cause,
    Class,
    Time,
    Flow,
    Group,
}

impl By {
    pub(super) fn name(self) -> &'static str {
        ["hop", "length", "link", "pair", "cause", "class", "time", "flow", "group"][self as usize]
    }

    pub(super) fn json_key(self) -> &'static str {
        [
            "by_hop",
            "by_length",
            "by_link",
            "by_pair",
            "by_cause",
            "by_class",
            "by_time",
            "by_flow",
            "by_group",
        ][self as usize]
    }
}

/// The group of bursts that a row is about.
#[derive(Default, Serialize)]
#[serde(untagged)]
pub(crate) enum Label<'a> {
    #[default]
    All,
    Hop {
        hop: usize,
    },
    Length {
        length: usize,
    },
    Cause {
        cause: &'static str,
    },
    /// The period that starts this many seconds after the warm-up.
    Time {
        time: f64,
    },
    Nodes {
        from: &'a str,
        to: &'a str,
    },
}

impl<'a> Label<'a> {
    pub(crate) fn nodes(network: &'a Network, from: usize, to: usize) -> Self {
        let nodes = network.topology().nodes();
        Label::Nodes { from: &nodes[from].name, to: &nodes[to].name }
    }

    pub(crate) fn fibre(network: &'a Network, fibre: usize) -> Self {
        Label::nodes(network, network.fibres()[fibre].from, network.fibres()[fibre].to)
    }

    fn key(&self) -> String {
        match self {
            Label::Hop { hop: number } | Label::Length { length: number } => number.to_string(),
            Label::Cause { cause } => (*cause).to_owned(),
            Label::Time { time } => time.to_string(),
            Label::All | Label::Nodes { .. } => String::new(),
        }
    }
}

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Loss {
    pub(crate) mean: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) low: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) high: Option<f64>,
}

impl Loss {
    /// The mean, or its upper bound if no loss was seen.
    pub(crate) fn figure(&self) -> String {
        match (self.mean, self.high) {
            (Some(0.0), Some(bound)) => format!("< {}", rounded(bound)),
            (mean, _) => mean.map_or("unknown".into(), rounded),
        }
    }

    pub(crate) fn interval(&self) -> Option<String> {
        Some(format!("{} to {}", rounded(self.low?), rounded(self.high?)))
    }
}

/// Four significant digits.
fn rounded(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        ..0.001 => format!("{value:.3e}"),
        _ => format!("{value:.*}", (3.0 - value.log10().floor()).max(0.0) as usize),
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Row<'a> {
    #[serde(flatten)]
    pub(crate) label: Label<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) class: Option<usize>,
    pub(crate) loss: Loss,
    /// The loss in the other solution of a bistable network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) congested: Option<Loss>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) offered: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lost: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) utilisation: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) intensity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) dropped_data_so_far: Option<f64>,
    #[serde(flatten)]
    pub(crate) promise: Promise,
}

pub(super) fn table(by: By, rows: &[Row]) -> String {
    let cells = |row: &Row| {
        let label = match row.label {
            Label::Nodes { from, to } => printable(&format!("{from} > {to}")),
            Label::Time { time } => format!("{time}s"),
            _ => row.label.key(),
        };
        let [offered, lost] =
            [row.offered, row.lost].map(|count| count.map(|count| count.to_string()));
        let (utilisation, intensity) = (row.utilisation.map(rounded), row.intensity.map(rounded));
        let own = [
            Some(label).filter(|label| !label.is_empty()),
            row.class.map(|class| class.to_string()),
            offered,
            lost,
            Some(row.loss.figure()),
            row.congested.map(|loss| loss.figure()),
            row.loss.interval(),
            utilisation,
            intensity,
            row.dropped_data_so_far.map(rounded),
        ];
        [&own[..], &row.promise.cells(rounded)].concat()
    };
    let header = [
        by.name(),
        "class",
        "offered",
        "lost",
        "loss",
        "if congested",
        "interval",
        "utilisation",
        "intensity",
        "data lost so far",
    ];
    let header = [&header[..], &Promise::HEADER].concat();
    let lines: Vec<Vec<_>> = [header.iter().map(|&name| Some(name.to_owned())).collect()]
        .into_iter()
        .chain(rows.iter().map(cells))
        .collect();
    let width = |column: usize| {
        lines.iter().flat_map(|line| &line[column]).map(|cell| cell.chars().count()).max()
    };
    let filled = |column: &usize| lines[1..].iter().any(|line| line[*column].is_some());
    let columns: Vec<_> = (0..header.len())
        .filter(filled)
        .map(|column| (column, width(column).unwrap_or(0).min(80)))
        .collect();
    let mut text = String::new();
    for line in &lines {
        for &(column, width) in &columns {
            let cell = line[column].as_deref().unwrap_or_default();
            text += &if column == columns[0].0 {
                format!("{cell:<width$}")
            } else {
                format!("  {cell:>width$}")
            };
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// The later columns are there only if some row has a class or a time, or a promise.
pub(super) fn csv(overall: &Row, sections: &[(By, Vec<Row>)]) -> String {
    let rows = sections.iter().flat_map(|(by, rows)| rows.iter().map(|row| (by.name(), row)));
    let promised =
        rows.clone().any(|(_, row)| !row.promise.is_empty()) || !overall.promise.is_empty();
    let wide = promised
        || rows.clone().any(|(_, row)| row.class.is_some() || row.dropped_data_so_far.is_some());
    let mut text = "by,key,from,to,loss,low,high,offered,lost,utilisation,intensity".to_owned();
    text += if wide { ",class,dropped_data_so_far" } else { "" };
    text += if promised { Promise::CSV_HEADER } else { "" };
    text += if overall.congested.is_some() { ",congested\n" } else { "\n" };
    for (by, row) in [("all", overall)].into_iter().chain(rows) {
        let ends = if let Label::Nodes { from, to } = row.label {
            [from, to].map(text_cell)
        } else {
            Default::default()
        };
        let real = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:?}"));
        let counts = [row.offered, row.lost]
            .map(|count| count.map_or(String::new(), |count| count.to_string()));
        let loss = [row.loss.mean, row.loss.low, row.loss.high].map(real);
        let more = [
            row.class.map_or(String::new(), |class| class.to_string()),
            real(row.dropped_data_so_far),
        ];
        let congested = row.congested.map(|loss| real(loss.mean));
        let promise = row.promise.cells(|value| real(Some(value))).map(Option::unwrap_or_default);
        let cells = [
            &[by.to_owned(), row.label.key()][..],
            &ends,
            &loss,
            &counts,
            &[row.utilisation, row.intensity].map(real),
            if wide { &more } else { &[] },
            if promised { &promise } else { &[] },
            congested.as_slice(),
        ];
        text += &(cells.concat().join(",") + "\n");
    }
    text
}

/// A name in quotes, with an apostrophe in front if a spreadsheet would take it for a formula.
pub(crate) fn text_cell(name: &str) -> String {
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", printable(name).replace('"', "\"\""))
}
