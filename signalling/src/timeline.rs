//! All that happens to a few bursts. A run keeps no history, so it is run again to get this.

use burstcheck_network::format_duration;
use burstcheck_spec::Ticks;
use burstcheck_spec::text::{self, Column, printable};
use std::collections::{BTreeMap, BTreeSet};

/// Of a longer timeline, which keep-alives can make, only the two ends are shown.
const MOST_LINES: usize = 2000;

#[derive(Default)]
pub(crate) struct Timeline {
    /// The numbers of the bursts to follow.
    bursts: Vec<u64>,
    ended: usize,
    lines: Vec<Line>,
    /// Where in the file each row is that a burst has fired, by burst and then the row's number.
    rows: BTreeMap<(u64, usize), String>,
}

pub(crate) struct Line {
    pub(crate) at: u64,
    pub(crate) burst: u64,
    pub(crate) node: String,
    pub(crate) text: String,
}

impl Timeline {
    pub(crate) fn of(bursts: BTreeSet<u64>) -> Timeline {
        Timeline { bursts: bursts.into_iter().collect(), ..Timeline::default() }
    }

    #[inline(always)]
    pub(crate) fn follows(&self, number: u64) -> bool {
        self.bursts.contains(&number)
    }

    pub(crate) fn end_one(&mut self) {
        self.ended += 1;
    }

    /// Whether it follows some bursts, and they are all over.
    pub(crate) fn is_complete(&self) -> bool {
        self.ended > 0 && self.ended == self.bursts.len()
    }

    pub(crate) fn add(&mut self, line: Line) {
        self.lines.push(line);
    }

    pub(crate) fn add_row(&mut self, burst: u64, number: usize, place: String) {
        self.rows.insert((burst, number), place);
    }

    /// The table of some of its bursts, timed from the first line, and then the rows that they fire.
    pub(crate) fn text(&self, bursts: &[u64]) -> String {
        let lines = Vec::from_iter(self.lines.iter().filter(|line| bursts.contains(&line.burst)));
        let origin = lines.first().map_or(0, |line| line.at);
        let cells = |line: &&Line| {
            let time = format_duration(Ticks(line.at - origin));
            vec![time, line.burst.to_string(), line.node.clone(), line.text.clone()]
        };
        let mut cells = Vec::from_iter(lines.iter().map(cells));
        if cells.len() > MOST_LINES {
            let left_out = MOST_LINES / 2..cells.len() - MOST_LINES / 2;
            let words = format!("{} lines are left out", left_out.len());
            cells.splice(left_out, [vec!["...".into(), String::new(), String::new(), words]]);
        }
        let rows = self.rows.iter().filter(|((burst, _), _)| bursts.contains(burst));
        let rows = BTreeMap::from_iter(rows.map(|((_, number), place)| (number, place)));
        let rows: String = rows.values().map(|place| format!("  {}\n", printable(place))).collect();
        format!(
            "Times are counted from {} into the replication.\n\n{}\nThe rows that fire:\n{rows}",
            format_duration(Ticks(origin)),
            table(&cells),
        )
    }
}

/// A file has no margin, so no column is moved or folded.
fn table(rows: &[Vec<String>]) -> String {
    let header = ["time", "burst", "node", "what happens"].map(String::from).to_vec();
    let rows = || [&header].into_iter().chain(rows);
    let width = |column: usize| rows().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let columns =
        [Column::Right(width(0)), Column::Right(width(1)), Column::Left(width(2)), Column::Left(0)];
    rows().map(|row| text::line(&columns, row)).collect()
}
