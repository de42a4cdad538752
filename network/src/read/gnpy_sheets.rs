//! GNPy's sheets. A row of `Links` is a span, east and back west. `Nodes` says which sites are
//! ROADMs, and each chain of spans between two of those is a link.

use super::draft::{Draft, Place};
use super::fit::{Fit, Reading};
use super::number::{Numbers, is_blank};
use super::options::{Decimal, Format, ReadOptions};
use super::sheets::Sheet;
use super::sites::{self, Site};
use super::table::{Row, Table};
use super::words::{self, words};
use crate::error::{Error, Result, bail_at, counted, quoted};
use std::collections::{HashMap, HashSet};

pub(super) const NAME: &str = "GNPy sheet";
/// What GNPy takes an empty distance to be.
const DEFAULT_KM: f64 = 80.0;

struct Span<'a> {
    ends: [&'a str; 2],
    /// From each end to the other.
    km: [f64; 2],
    line: usize,
}

fn column(row: &Row, name: &str) -> Option<usize> {
    row.cells.iter().position(|cell| words(cell).concat() == name)
}

fn distances(header: &Row) -> Vec<usize> {
    (0..header.cells.len()).filter(|&at| words(header.cell(at)).concat() == "distancekm").collect()
}

/// `None` unless the table has GNPy's header and one more of its marks, or the user names GNPy.
pub(super) fn reading(
    table: &Table,
    nodes: Option<&Sheet>,
    options: &ReadOptions,
) -> Option<Reading<Draft>> {
    let header = table.rows.iter().take(30).enumerate().find_map(|(at, row)| {
        Some((at, [column(row, "nodea")?, column(row, "nodez")?]))
            .filter(|_| !distances(row).is_empty())
    });
    let has_cities =
        |sheet: &Sheet| sheet.table.rows.iter().take(30).any(|row| column(row, "city").is_some());
    let marked = header.is_some_and(|(at, _)| {
        distances(&table.rows[at]).len() == 2 || nodes.is_some_and(has_cities)
    });
    if !marked && options.format != Format::Gnpy {
        return None;
    }
    let expected = "expected GNPy's columns `Node A`, `Node Z` and `Distance (km)`";
    let result =
        header.ok_or_else(|| Error::at(table.first_line(), expected)).and_then(|(at, ends)| {
            let mut draft = Draft::default();
            let spans = spans(table, at, ends, options.decimal, &mut draft.notes)?;
            join(&spans, nodes, options.decimal, &mut draft)?;
            Ok(draft)
        });
    Some(Reading::new(Format::Gnpy, "GNPy's spans", Fit::Announced, result))
}

fn spans<'a>(
    table: &'a Table,
    header: usize,
    ends: [usize; 2],
    decimal: Decimal,
    notes: &mut Vec<String>,
) -> Result<Vec<Span<'a>>> {
    let columns = distances(&table.rows[header]);
    let rows = &table.rows[header + 1..];
    let cells = rows.iter().flat_map(|row| columns.iter().map(|&at| row.cell(at)));
    let numbers = Numbers::infer(cells, decimal, table.delimiter, notes);
    let mut spans = Vec::new();
    let mut assumed = 0;
    for row in rows {
        row.check(ends.into_iter().chain(columns.iter().copied()))?;
        let ends = ends.map(|at| row.cell(at));
        if ends.contains(&"") {
            bail_at!(row.line, "this span lacks one of its ends");
        }
        let [east, west] = [0, 1].map(|way| {
            let cell = columns.get(way).map(|&at| row.cell(at)).filter(|cell| !is_blank(cell));
            let km = |cell| match words::split_unit(cell) {
                (digits, Some(1.0)) => numbers.parse(digits, row.line),
                _ => numbers.parse(cell, row.line),
            };
            cell.map(km).transpose().map_err(|error| error.on_link(ends))
        });
        let (east, west) = (east?, west?);
        if east.into_iter().chain(west).any(|km| km < 0.0) {
            return Err(Error::at(row.line, "a distance is negative").on_link(ends));
        }
        assumed += usize::from(east.is_none());
        let east = east.unwrap_or(DEFAULT_KM);
        spans.push(Span { ends, km: [east, west.unwrap_or(east)], line: row.line });
    }
    if assumed > 0 {
        let count = counted(assumed, "span");
        notes.push(format!("{count} without a distance taken as {DEFAULT_KM} km, as in GNPy"));
    }
    Ok(spans)
}

/// Declares the switching sites, and joins them through the others.
fn join(spans: &[Span], nodes: Option<&Sheet>, decimal: Decimal, draft: &mut Draft) -> Result<()> {
    // The spans at each site, and which of their ends it is.
    let mut at_site: HashMap<&str, Vec<(usize, usize)>> = HashMap::new();
    for (index, span) in spans.iter().enumerate() {
        (0..2).for_each(|end| at_site.entry(span.ends[end]).or_default().push((index, end)));
    }
    let sites = match nodes {
        Some(sheet) => sites::read(&sheet.table, &at_site.keys().copied().collect(), decimal)
            .map_err(|error| sheet.blame(error))?,
        None => None,
    };
    draft.open = sites.is_none();
    let sites = sites.unwrap_or_default();
    let passive = passive(&sites, |id| at_site.get(id).map_or(0, Vec::len), &mut draft.notes);
    for site in sites.iter().filter(|site| !passive.contains(site.id)) {
        // As in GNPy's JSON, the coordinates are often a sketch.
        draft.node(site.id, None, site.place.map(|place| Place::Plane(place.at())), site.line)?;
    }
    let starts = spans.iter().enumerate().flat_map(|(index, _)| [(index, 0), (index, 1)]);
    let mut walked = HashSet::new();
    for start in starts.filter(|&(index, end)| !passive.contains(spans[index].ends[end])) {
        if walked.contains(&start) {
            continue;
        }
        let mut km = [0.0; 2];
        let (mut index, mut end) = start;
        let far = loop {
            km[0] += spans[index].km[end];
            km[1] += spans[index].km[1 - end];
            let far = spans[index].ends[1 - end];
            let onward = at_site[far].iter().find(|&&next| next != (index, 1 - end));
            match onward.filter(|_| passive.contains(far)) {
                Some(&next) => (index, end) = next,
                None => break far,
            }
        };
        walked.insert((index, 1 - end));
        if (km[0] - km[1]).abs() > 1e-9 {
            draft.note_once("where east and west differ in length, the least is used");
        }
        let first = &spans[start.0];
        draft.link([first.ends[start.1], far], Some(km[0].min(km[1])), first.line)?;
    }
    Ok(())
}

/// The sites that light only passes through: as in GNPy, those with two spans that are not ROADMs.
fn passive<'a>(
    sites: &[Site<'a>],
    degree: impl Fn(&str) -> usize,
    notes: &mut Vec<String>,
) -> HashSet<&'a str> {
    let passes = |site: &&Site| {
        site.kind.is_some_and(|kind| !kind.eq_ignore_ascii_case("roadm")) && degree(site.id) == 2
    };
    let passive: HashSet<&str> = sites.iter().filter(passes).map(|site| site.id).collect();
    if passive.len() == sites.len() || sites.iter().all(|site| site.kind.is_none()) {
        notes.push("nothing says which sites are ROADMs, so every site is taken as a node".into());
        return HashSet::new();
    }
    if let Some(first) = sites.iter().find(passes) {
        notes.push(format!(
            "{} with two spans and no `Type` ROADM taken as part of a link (first {})",
            counted(passive.len(), "site"),
            quoted(first.id)
        ));
    }
    passive
}
