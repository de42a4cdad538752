//! A run as a sequence diagram: time goes down, and each node has a lifeline.
//!
//! Events stand to the right of a lifeline and timers to the left. An instant is as tall as its
//! events need, so the scale of time is uneven.

use super::svg::{Canvas, EM, FAINT, INK, Point, RED};
use burstcheck_models::parts::Timescale;
use burstcheck_models::{About, Entry, EntryKind};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

const LINE: f64 = 17.0;
/// The least height of a tick.
const GAP: f64 = 26.0;
const COLUMN: f64 = 250.0;
const LANE: f64 = 13.0;
const COLOURS: [&str; 4] = ["#0969da", "#bc4c00", "#1a7f37", "#8250df"];
const MIDDLE: &str = "text-anchor=\"middle\"";

/// A run, as far as a picture needs it.
pub(crate) struct Scene<'a> {
    pub(crate) entries: &'a [Entry],
    /// From the sources to the destinations.
    pub(crate) nodes: Vec<String>,
    /// The instant of each step. Only a dense timescale needs them.
    pub(crate) steps: Vec<u64>,
    pub(crate) now: u64,
    pub(crate) about: &'a About,
}

/// `captions` stand above it, the first in bold. A cycle is marked from the step and tick `cycle_from` on.
pub(crate) fn sequence(
    scene: Scene<'_>,
    captions: &[String],
    cycle_from: Option<(usize, u64)>,
) -> String {
    let legend = scene.about.legend;
    let chart = Chart::new(scene);
    let mut body = Canvas::default();
    chart.grid(&mut body, cycle_from);
    chart.light(&mut body);
    chart.timers(&mut body);
    chart.messages(&mut body);
    chart.events(&mut body);

    let mut page = Canvas::default();
    let mut top = 6.0;
    for (number, caption) in captions.iter().map(String::as_str).chain([legend]).enumerate() {
        top += LINE;
        let colour = if number == captions.len() { FAINT } else { INK };
        page.text(
            (10.0, top),
            0.0,
            caption,
            colour,
            if number == 0 { "font-weight=\"bold\" font-size=\"13\"" } else { "" },
        );
    }
    let longest =
        captions.iter().map(|caption| caption.chars().count()).fold(legend.len(), usize::max);
    let width = chart.width().max(20.0 + 0.93 * EM * longest as f64);
    page.embed(top + 10.0, (width, chart.bottom()), &body.into_shapes());
    page.finish((width, top + 20.0 + chart.bottom()))
}

struct Chart<'a> {
    entries: &'a [Entry],
    nodes: Vec<String>,
    now: u64,
    timescale: &'a Timescale,
    /// For each instant that is shown, the heights at which its events start and end. They run a
    /// little past now.
    instants: BTreeMap<u64, (f64, f64)>,
    /// The width of the labels of the instants.
    margin: f64,
    /// Where each entry stands on its lifeline.
    points: Vec<Point>,
    /// For each node, the burst and timer of each lane.
    lanes: BTreeMap<&'a str, Vec<(&'a str, &'a str)>>,
    left: f64,
}

fn takes_a_line(entry: &Entry) -> bool {
    matches!(
        entry.kind,
        EntryKind::Arrival { .. } | EntryKind::Timeout { .. } | EntryKind::Input { .. }
    ) || entry.violated().is_some()
}

impl<'a> Chart<'a> {
    fn new(Scene { entries, nodes, steps, now, about }: Scene<'a>) -> Chart<'a> {
        let timescale = &about.timescale;
        let shown: BTreeSet<u64> = match timescale {
            Timescale::Ticks { t_link } => (0..=now + u64::from(*t_link) + 1).collect(),
            Timescale::Dense { delay_into, .. } => {
                let beyond =
                    now + delay_into.values().fold(1, |longest, &delay| delay.max(longest));
                steps.into_iter().chain([now, beyond]).collect()
            }
        };
        let labels = shown.range(..=now).map(|&tick| timescale.units().duration(tick).len());
        let margin = 28.0 + 1.1 * EM * (labels.fold(3, usize::max) - 3) as f64;
        let mut lanes: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for entry in entries {
            if let EntryKind::TimerStarted { timer, .. } = &entry.kind {
                let (lanes, lane) =
                    (lanes.entry(&entry.node).or_default(), (entry.burst.as_str(), timer.as_str()));
                lanes.extend((!lanes.contains(&lane)).then_some(lane));
            }
        }
        let left = margin + 47.0 + LANE * lanes.get(nodes[0].as_str()).map_or(0, Vec::len) as f64;
        let mut chart = Chart {
            entries,
            nodes,
            now,
            timescale,
            instants: BTreeMap::new(),
            margin,
            points: Vec::new(),
            lanes,
            left,
        };
        let (mut top, mut rest) = (GAP + LINE, entries);
        for tick in shown {
            let (own, later) = rest.split_at(rest.partition_point(|entry| entry.tick == tick));
            rest = later;
            let mut lines: BTreeMap<&str, f64> = BTreeMap::new();
            for entry in own {
                let line = lines.entry(&entry.node).or_insert(-1.0);
                *line += f64::from(takes_a_line(entry));
                chart.points.push((chart.x(&entry.node), top + LINE * line.max(0.0)));
            }
            let bottom = top + LINE * lines.into_values().fold(0.0, f64::max);
            chart.instants.insert(tick, (top, bottom));
            top = bottom + GAP;
        }
        chart
    }

    fn column(&self) -> f64 {
        COLUMN
            + LANE * self.lanes.values().map(Vec::len).max().unwrap_or(0).saturating_sub(3) as f64
    }

    fn x(&self, node: &str) -> f64 {
        self.left
            + self.column() * self.nodes.iter().position(|name| name == node).unwrap_or(0) as f64
    }

    fn width(&self) -> f64 {
        self.left + self.column() * (self.nodes.len() - 1) as f64 + 240.0
    }

    fn bottom(&self) -> f64 {
        self.instants[&self.now].1 + 10.0
    }

    /// The height at which the tick that starts at an instant begins.
    fn y(&self, instant: u64) -> f64 {
        self.heights(instant).0
    }

    /// An instant that is not shown lies between its neighbours, in proportion.
    fn heights(&self, instant: u64) -> (f64, f64) {
        let (&before, &heights) = self.instants.range(..=instant).next_back().expect("0 is shown");
        match self.instants.range(instant..).next() {
            Some((&after, &(top, _))) if after > before => {
                let share = (instant - before) as f64 / (after - before) as f64;
                let y = heights.1 + share * (top - heights.1);
                (y, y)
            }
            _ => heights,
        }
    }

    /// When what leaves one node at an instant reaches the next.
    fn arrival(&self, instant: u64, ends: [&str; 2]) -> u64 {
        match self.timescale {
            Timescale::Ticks { t_link } => instant + u64::from(*t_link),
            Timescale::Dense { delay_into, .. } => {
                let far_end = self.nodes.iter().rfind(|node| ends.contains(&node.as_str()));
                instant + far_end.and_then(|node| delay_into.get(node)).unwrap_or(&0)
            }
        }
    }

    fn placed(&self) -> impl Iterator<Item = (&'a Entry, Point)> {
        self.entries.iter().zip(self.points.iter().copied())
    }

    fn grid(&self, canvas: &mut Canvas, cycle_from: Option<(usize, u64)>) {
        if let Some((step, tick)) = cycle_from {
            let before =
                self.placed().filter(|(entry, _)| entry.step < step && takes_a_line(entry));
            let top = before.map(|(_, (_, y))| y + 5.0).fold(self.y(tick) - 10.0, f64::max);
            canvas.rectangle((0.0, top), (self.width(), self.bottom()), "#d4a72c", 0.16);
            canvas.text(
                (self.width() - 8.0, self.bottom() - 5.0),
                0.0,
                "the shaded cycle repeats for ever",
                INK,
                "text-anchor=\"end\" font-style=\"italic\"",
            );
        }
        let units = self.timescale.units();
        for (&tick, _) in self.instants.range(..=self.now) {
            canvas.line(
                (self.margin + 6.0, self.y(tick)),
                (self.width(), self.y(tick)),
                "#e6e9ed",
                "",
            );
            canvas.text(
                (self.margin, self.y(tick) + 4.0),
                0.0,
                &units.duration(tick),
                FAINT,
                "text-anchor=\"end\"",
            );
        }
        canvas.text((self.margin, LINE), 0.0, units.title(), FAINT, "text-anchor=\"end\"");
        for node in &self.nodes {
            canvas.text(
                (self.x(node), LINE),
                0.0,
                node,
                INK,
                "text-anchor=\"middle\" font-weight=\"bold\" font-size=\"13\"",
            );
            canvas.line((self.x(node), LINE + 6.0), (self.x(node), self.bottom()), INK, "");
        }
    }

    fn light(&self, canvas: &mut Canvas) {
        for entry in self.entries {
            let (x, tick, colour) = (self.x(&entry.node), entry.tick, colour(entry));
            let until = self.instants.range(tick + 1..).next().map_or(tick, |(&next, _)| next);
            let (top, bottom) = (self.y(tick), self.y(until));
            match &entry.kind {
                EntryKind::Light { to: Some(to) } => {
                    let far =
                        |instant| (self.x(to), self.y(self.arrival(instant, [&entry.node, to])));
                    canvas.polygon(&[(x, top), far(tick), far(until), (x, bottom)], colour, 0.15);
                }
                EntryKind::Light { to: None } => {
                    canvas.rectangle((x, top), (x + 5.0, bottom), colour, 0.5)
                }
                EntryKind::Dropped => {
                    canvas.rectangle((x - 3.0, top), (x + 3.0, bottom), RED, 0.85)
                }
                _ => {}
            }
        }
    }

    fn timers(&self, canvas: &mut Canvas) {
        let mut running: BTreeMap<(&str, &str, &str), (Point, &str)> = BTreeMap::new();
        for (entry, (x, y)) in self.placed() {
            let (EntryKind::TimerStarted { timer, .. }
            | EntryKind::TimerStopped { timer }
            | EntryKind::Timeout { timer }) = &entry.kind
            else {
                continue;
            };
            let (key, colour) =
                ((entry.node.as_str(), entry.burst.as_str(), timer.as_str()), colour(entry));
            let lane =
                self.lanes[key.0].iter().position(|lane| *lane == (key.1, key.2)).unwrap_or(0);
            let point = (x - LANE * (1 + lane) as f64, y);
            if let Some((start, _)) = running.remove(&key) {
                timer_bar(canvas, start, y, timer, colour);
            }
            match entry.kind {
                EntryKind::Timeout { .. } => canvas.dot(point, 3.0, colour),
                EntryKind::TimerStopped { .. } => canvas.cross(point, 2.5, colour),
                _ => drop(running.insert(key, (point, colour))),
            }
        }
        for ((_, _, timer), (start, colour)) in running {
            timer_bar(canvas, start, self.bottom(), timer, colour);
        }
    }

    /// Links are first in, first out, so each arrival belongs to the oldest departure.
    fn messages(&self, canvas: &mut Canvas) {
        let mut in_flight: BTreeMap<(&str, &str), VecDeque<_>> = BTreeMap::new();
        for (entry, point) in self.placed() {
            match &entry.kind {
                EntryKind::Sent { to, message } => in_flight
                    .entry((&entry.node, to))
                    .or_default()
                    .push_back((entry, message, point)),
                EntryKind::Arrival { from, lost } => {
                    if let Some((_, message, start)) = in_flight
                        .get_mut(&(from.as_str(), entry.node.as_str()))
                        .and_then(VecDeque::pop_front)
                    {
                        message_arrow(canvas, start, point, message, colour(entry), *lost);
                    }
                }
                _ => {}
            }
        }
        for ((_, to), letters) in in_flight {
            for (entry, message, start) in letters {
                let due = self.arrival(entry.tick, [&entry.node, to]).max(self.now);
                message_arrow(
                    canvas,
                    start,
                    (self.x(to), self.heights(due).1 + LINE),
                    message,
                    colour(entry),
                    false,
                );
            }
        }
    }

    fn events(&self, canvas: &mut Canvas) {
        for (entry, (x, y)) in self.placed() {
            if let Some(property) = entry.violated() {
                canvas.dot((x, y), 5.0, RED);
                let label = format!("violates {property}");
                canvas.text((x + 9.0, y + 4.0), 0.0, &label, RED, "font-weight=\"bold\"");
                continue;
            }
            let what = match &entry.kind {
                EntryKind::Arrival { lost: false, .. } => "",
                EntryKind::Timeout { timer: name } | EntryKind::Input { name } => name,
                _ => continue,
            };
            let label = match &entry.row {
                Some(row) => format!("{}: {row} {what}", entry.burst),
                None if entry.text.ends_with("queue") => format!("{}: queued", entry.burst),
                None => format!("{}: {what} (no row)", entry.burst),
            };
            canvas.dot((x, y), 2.5, colour(entry));
            // The white outline keeps it legible where an arrow crosses it.
            let style = "font-size=\"11\" stroke=\"#fff\" stroke-width=\"2.5\" stroke-opacity=\"0.8\" paint-order=\"stroke\"";
            canvas.text((x + 9.0, y - 2.0), 0.0, label.trim_end(), colour(entry), style);
        }
    }
}

fn colour(entry: &Entry) -> &'static str {
    COLOURS[usize::from(entry.burst.bytes().next().unwrap_or(b'A') - b'A') % COLOURS.len()]
}

fn timer_bar(canvas: &mut Canvas, (x, top): Point, bottom: f64, timer: &str, colour: &str) {
    canvas.line((x, top), (x, bottom), colour, "stroke-opacity=\"0.6\"");
    canvas.line((x - 3.0, top), (x + 3.0, top), colour, "");
    let name = timer.strip_suffix("_Timer").unwrap_or(timer);
    if bottom - top > 0.75 * EM * name.len() as f64 + 4.0 {
        canvas.text(
            (x - 2.0, (top + bottom) / 2.0),
            -90.0,
            name,
            colour,
            "text-anchor=\"middle\" font-size=\"9\"",
        );
    }
}

fn message_arrow(
    canvas: &mut Canvas,
    from: Point,
    to: Point,
    message: &str,
    colour: &str,
    lost: bool,
) {
    let along = |share: f64| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
    if lost {
        canvas.line(from, along(0.78), colour, "stroke-width=\"1.3\" stroke-dasharray=\"5 3\"");
        canvas.cross(along(0.78), 5.0, RED);
    } else {
        canvas.arrow(from, to, colour);
    }
    let (slope, (x, y)) =
        (((to.1 - from.1) / (to.0 - from.0)).atan(), along(if to.0 > from.0 { 0.58 } else { 0.4 }));
    canvas.text(
        (x, y - 3.0),
        slope.to_degrees(),
        &if lost { format!("{message} lost") } else { message.to_owned() },
        colour,
        MIDDLE,
    );
}
