//! What speaks against reading a table as links, when no header says that it is one.
//!
//! Almost any table has two columns. They are the ends of links only if they name the same kind of
//! thing and hang together as a network.

use super::number::is_numeric;
use super::pairs::{Pair, Pairs};
use super::table::{Row, Table};
use super::words;
use crate::error::{Error, Result, bail_at, quoted};
use crate::limits;
use std::collections::{HashMap, HashSet};

pub(super) fn check(pairs: &Pairs, table: &Table) -> Result<()> {
    let Some(first) = pairs.rows.first() else { return Ok(()) };
    let rows = &table.rows[table.rows.partition_point(|row| row.line < first.line)..];
    let ends = Ends::new(&pairs.rows);
    limits::check(ends.sides[0].union(&ends.sides[1]).count(), limits::NODES, "nodes", first.line)?;
    coordinates(pairs)?;
    pairs.rows.iter().try_for_each(wrapped_number)?;
    pairs.rows.iter().try_for_each(run_of_numbers)?;
    nodes_first(&pairs.rows)?;
    // Two names and a number, with no header to say otherwise, have no other common meaning.
    let is_plain = pairs.end_headings.is_none()
        && pairs.rows.iter().all(|pair| !pair.value.is_empty())
        && !ends.sides.iter().flatten().any(|end| is_numeric(end));
    let cause = if !is_plain && ends.are_scattered() {
        "few of these rows share a node, so they look like a table of nodes and not of links"
    } else if ends.are_measurements() {
        "one of the two ends holds measurements, so this looks like a table of nodes"
    } else if ends.are_mostly_loops() {
        "many of these rows would join a node to itself"
    } else if is_hollow(rows) {
        "zeros run down the diagonal, as in a matrix that is not square or has a bad entry"
    } else if ends.have_rivals(rows) {
        "the first two columns share no node, though two others do; add a header such as `source target`"
    } else {
        return Ok(());
    };
    Err(Error::at(first.line, cause))
}

fn coordinates(pairs: &Pairs) -> Result<()> {
    let Some((line, names)) = &pairs.end_headings else { return Ok(()) };
    let is_plane = |name: &str| words::words(name).iter().any(|word| words::among("x y", word));
    // `x` and `y` together may well be two ends.
    let one_axis = is_plane(&names[0]) != is_plane(&names[1]);
    match names.iter().find(|name| words::coordinate(name).is_some() || one_axis && is_plane(name))
    {
        Some(name) => bail_at!(
            *line,
            "{} is a coordinate, so this is a table of nodes and not of links",
            quoted(name)
        ),
        None => Ok(()),
    }
}

fn is_hollow(rows: &[Row]) -> bool {
    let has_zero = |at: usize| rows[at].cells.len() > 3 && rows[at].cell(at).parse() == Ok(0.0);
    rows.len() > 2 && (0..3).all(has_zero)
}

/// `[0`, `1:` and `2;` are pieces of some other notation.
fn wrapped_number(pair: &Pair) -> Result<()> {
    let is_wrapped = |end: &&String| {
        let bare = end.trim_matches(|c| "[](){}<>:;,=".contains(c));
        let enclosed = end.starts_with(['[', '(', '<']) && end.ends_with([']', ')', '>']);
        bare.len() < end.len() && !enclosed && bare.parse::<u64>().is_ok()
    };
    match pair.ends.iter().find(is_wrapped) {
        Some(end) => {
            bail_at!(pair.line, "{} is a number with punctuation, not a node", quoted(end))
        }
        None => Ok(()),
    }
}

/// `0 5 7` in one cell is a row that was split at the wrong delimiter.
fn run_of_numbers(pair: &Pair) -> Result<()> {
    let is_run = |end: &&String| end.split(' ').count() > 2 && end.split(' ').all(is_numeric);
    match pair.ends.iter().find(is_run) {
        Some(end) => bail_at!(pair.line, "{} is several numbers, not a node", quoted(end)),
        None => Ok(()),
    }
}

/// Rows that declare each node with its name or place, and then rows that join them.
fn nodes_first(rows: &[Pair]) -> Result<()> {
    let mut declared = HashSet::new();
    let count = rows.iter().take_while(|pair| declared.insert(&pair.ends[0])).count();
    let (nodes, links) = rows.split_at(count);
    let is_whole = |text: &str| text.parse::<u64>().is_ok();
    let describes = |pair: &Pair| {
        let [id, second] = &pair.ends;
        let other_width = pair.value.is_empty() != links[0].value.is_empty();
        !declared.contains(second) && (is_whole(id) != is_whole(second) || other_width)
    };
    if count > 1
        && !links.is_empty()
        && links.iter().flat_map(|pair| &pair.ends).all(|end| declared.contains(end))
        && 2 * nodes.iter().filter(|pair| describes(pair)).count() > count
    {
        bail_at!(
            links[0].line,
            "the rows above look like a table of nodes, as in Trivial Graph Format; keep only the links"
        );
    }
    Ok(())
}

struct Ends<'a> {
    rows: &'a [Pair],
    /// The nodes in the first column, and in the second.
    sides: [HashSet<&'a str>; 2],
}

impl<'a> Ends<'a> {
    fn new(rows: &'a [Pair]) -> Self {
        let side = |side: usize| rows.iter().map(|pair| pair.ends[side].as_str()).collect();
        Ends { rows, sides: [side(0), side(1)] }
    }

    fn are_disjoint(&self) -> bool {
        self.sides[0].is_disjoint(&self.sides[1])
    }

    /// Whether one column is all numbers, and the other has none.
    fn differ_in_kind(&self) -> bool {
        let all = |side: usize, numeric| self.sides[side].iter().all(|n| is_numeric(n) == numeric);
        all(0, true) && all(1, false) || all(0, false) && all(1, true)
    }

    /// Whether each row has a first cell of its own, and the links would not hang together.
    fn are_scattered(&self) -> bool {
        let enough = if self.differ_in_kind() { 2 } else { 3 };
        self.rows.len() >= enough
            && self.sides.iter().any(|side| side.len() == self.rows.len())
            && !mostly_chained(self.rows)
            && !self.are_connected()
    }

    fn are_connected(&self) -> bool {
        let mut neighbours: HashMap<&str, Vec<&str>> = HashMap::new();
        for [a, b] in self.rows.iter().map(|pair| &pair.ends) {
            neighbours.entry(a).or_default().push(b);
            neighbours.entry(b).or_default().push(a);
        }
        let mut stack = vec![self.rows[0].ends[0].as_str()];
        while let Some(node) = stack.pop() {
            stack.extend(neighbours.remove(node).unwrap_or_default());
        }
        neighbours.is_empty()
    }

    fn are_measurements(&self) -> bool {
        let measured = |side: &HashSet<&str>| {
            side.iter().all(|cell| is_numeric(cell))
                && side.iter().any(|cell| cell.parse::<u64>().is_err())
        };
        self.are_disjoint() && measured(&self.sides[0]) != measured(&self.sides[1])
    }

    fn are_mostly_loops(&self) -> bool {
        let loops = self.rows.iter().filter(|pair| pair.ends[0] == pair.ends[1]).count();
        let numbered = self.sides.iter().flatten().all(|cell| is_numeric(cell));
        numbered && self.rows.len() > 2 && 3 * loops > self.rows.len()
    }

    /// Whether these ends share no node, while the third column hangs together with one of them.
    fn have_rivals(&self, rows: &[Row]) -> bool {
        let rival = |column: usize| {
            let side = |at: usize| rows.iter().map(|row| row.cell(at)).collect::<HashSet<_>>();
            let shared = side(column).intersection(&side(2)).filter(|c| !c.is_empty()).count();
            let distinct = rows.iter().all(|row| row.cell(column) != row.cell(2));
            let most = rows.len() > 2 && shared > 1 && 2 * shared > side(column).len();
            distinct && (most || shared > 0 && self.differ_in_kind())
        };
        self.are_disjoint() && (rival(0) || rival(1))
    }
}

/// Whether at least half of the rows have an end that another row has on the other side.
pub(super) fn mostly_chained(rows: &[Pair]) -> bool {
    let links = || rows.iter().map(|pair| &pair.ends).filter(|[a, b]| a != b);
    let [firsts, seconds] =
        [0, 1].map(|side| links().map(|ends| &ends[side]).collect::<HashSet<_>>());
    2 * links().filter(|[a, b]| seconds.contains(a) || firsts.contains(b)).count() >= rows.len()
}
