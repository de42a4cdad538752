//! Draws the run itself. Timers stand left of a node's lifeline, and its wavelengths right of it.

use super::super::history::{Beam, History, Hold, Message, Phase};
use super::super::svg::{BOLD, Canvas, FAINT, HALO, INK, MIDDLE, Point, RED};
use super::layout::{Column, Extent, INDENT, LINE, Layout, TRACK};
use super::marks::{AMBER, CYCLE, PINK, STRIPE, colour};
use burstcheck_models::EntryKind;
use burstcheck_spec::text::picture::{width, wrap};
use std::collections::BTreeSet;

const DIMMED: &str = "opacity=\"0.35\"";
const SMALL: &str = "font-size=\"11\"";
/// How far apart a long reservation repeats its label.
const REPEAT: f64 = 170.0;

pub(super) struct Body<'a> {
    pub(super) history: &'a History<'a>,
    pub(super) layout: &'a Layout,
    /// Empty if nothing is to be dimmed.
    pub(super) causes: &'a BTreeSet<usize>,
}

impl Body<'_> {
    pub(super) fn draw(&self) -> Canvas {
        let mut canvas = Canvas::default();
        self.grid(&mut canvas);
        self.cycle(&mut canvas);
        self.history.beams.iter().for_each(|beam| self.fibre(&mut canvas, beam));
        for (position, hold) in self.history.holds.iter().enumerate() {
            self.dimmed_unless(&mut canvas, hold.made, |canvas| self.hold(canvas, position, hold));
        }
        self.timers(&mut canvas);
        self.messages(&mut canvas);
        for line in 0..self.layout.lines.len() {
            canvas.named(("event", &line.to_string()), |canvas| self.line(canvas, line));
        }
        canvas
    }

    /// The names of the nodes and of their wavelengths, to stand above it.
    pub(super) fn names(&self) -> Canvas {
        let (layout, scene) = (self.layout, self.history.scene);
        let mut canvas = Canvas::default();
        let title = scene.about.timescale.units().title();
        canvas.text((layout.margin, 31.0), 0.0, title, FAINT, "text-anchor=\"end\"");
        for (node, Column { lifeline, lanes, .. }) in scene.nodes.iter().zip(&layout.columns) {
            let right = lanes.last().map_or(lifeline + 24.0, |lane| lane.1);
            canvas.frame((lifeline - 26.0, 2.0), (right + 2.0, 20.0), "#f6f8fa", INK, "rx=\"4\"");
            let middle = (lifeline - 24.0).midpoint(right);
            canvas.text((middle, 15.0), 0.0, node, INK, &format!("{MIDDLE} {BOLD}"));
            canvas.line((*lifeline, 20.0), (*lifeline, 40.0), INK, "");
            for (wavelength, (left, right)) in lanes.iter().enumerate() {
                canvas.text(
                    (left.midpoint(*right), 33.0),
                    0.0,
                    &format!("λ{wavelength}"),
                    INK,
                    MIDDLE,
                );
            }
        }
        canvas.text((layout.words + 22.0, 31.0), 0.0, "burst, and what happens to it", FAINT, "");
        canvas
    }

    fn is_dimmed(&self, event: usize) -> bool {
        event < self.history.events.len()
            && !self.causes.is_empty()
            && !self.causes.contains(&event)
    }

    fn dimmed_unless(&self, canvas: &mut Canvas, cause: usize, draw: impl FnOnce(&mut Canvas)) {
        if self.is_dimmed(cause) { canvas.group(DIMMED, draw) } else { draw(canvas) }
    }

    fn x(&self, node: &str) -> Option<f64> {
        Some(self.layout.columns[self.history.scene.position(node)?].lifeline)
    }

    fn point(&self, event: usize) -> Point {
        let x = self.x(&self.history.head(event).node);
        (x.unwrap_or(self.layout.words), self.layout.y(event))
    }

    fn colour(&self, event: usize) -> &'static str {
        colour(&self.history.head(event).burst)
    }

    fn grid(&self, canvas: &mut Canvas) {
        let layout = self.layout;
        let units = self.history.scene.about.timescale.units();
        for column in &layout.columns {
            for &(left, right) in &column.lanes {
                canvas.frame(
                    (left, 0.0),
                    (right, layout.height),
                    "#eef1f4",
                    "none",
                    "class=\"lane\"",
                );
            }
            canvas.line((column.lifeline, 0.0), (column.lifeline, layout.height), INK, "");
        }
        for (&tick, instant) in &layout.instants {
            canvas.line((0.0, instant.top), (layout.width, instant.top), "#d8dee4", "");
            let place = (layout.margin, instant.top + 15.0);
            canvas.text(place, 0.0, &units.duration(tick), FAINT, "text-anchor=\"end\"");
        }
    }

    fn cycle(&self, canvas: &mut Canvas) {
        let (history, layout) = (self.history, self.layout);
        let Some(start) = history.scene.cycle_start() else { return };
        let before = history.events.iter().rposition(|event| event.head.step < start);
        let top = before.map_or(0.0, |event| layout.lines[event].extent.1);
        let top = top.max(layout.instant(history.scene.steps[start]).top);
        let style = "fill-opacity=\"0.07\" stroke-dasharray=\"6 3\"";
        canvas.frame((1.0, top), (layout.width - 1.0, layout.height - 1.0), CYCLE, CYCLE, style);
    }

    /// The height at which a burst's light at a node changes, at an instant.
    fn light_changes(&self, node: &str, burst: &str, tick: u64) -> Option<f64> {
        let starts = self.history.beams.iter().map(|beam| beam.started);
        let mut here = starts.filter(|&event| self.history.events[event].is_at(node, burst));
        here.find(|&event| self.history.head(event).tick == tick).map(|event| self.layout.y(event))
    }

    /// The top and bottom of a beam, `delay` later at `node`.
    fn extent(&self, beam: &Beam<'_>, node: &str, delay: u64) -> Extent {
        let head = self.history.head(beam.started);
        let (from, until) = (head.tick + delay, beam.until + delay);
        let top = self.light_changes(node, &head.burst, from);
        let bottom = self.light_changes(node, &head.burst, until).filter(|_| beam.to.is_some());
        let is_cut_short = until >= self.history.scene.now;
        let end = self.layout.instant(until);
        (
            top.unwrap_or(self.layout.instant(from).passing),
            bottom.unwrap_or(if is_cut_short { end.passing } else { end.top }),
        )
    }

    fn fibre(&self, canvas: &mut Canvas, beam: &Beam<'_>) {
        let head = self.history.head(beam.started);
        let (x, _) = self.point(beam.started);
        let (top, bottom) = self.extent(beam, &head.node, 0);
        self.dimmed_unless(canvas, beam.started, |canvas| match beam.to {
            Some(to) => {
                let far = self.x(to).unwrap_or(x);
                let (far_top, far_bottom) =
                    self.extent(beam, to, self.history.scene.delay_into(to));
                let corners = [(x, top), (far, far_top), (far, far_bottom), (x, bottom)];
                canvas.band(&corners, colour(&head.burst));
            }
            None if head.kind == EntryKind::Dropped => canvas.dropped((x, top), bottom),
            None => canvas.lit((x - STRIPE / 2.0, top), bottom, colour(&head.burst)),
        });
    }

    fn hold(&self, canvas: &mut Canvas, position: usize, hold: &Hold<'_>) {
        let (history, layout) = (self.history, self.layout);
        let (left, right) = (layout.holds[position] + 1.0, layout.holds[position] + TRACK - 1.0);
        let colour = self.colour(hold.made);
        let (top, mut bottom) = layout.held(history, position);
        canvas.stem((left.midpoint(right), layout.y(hold.made)), top, colour);
        if top < bottom {
            canvas.reserved((left, top), (right, bottom), colour);
        } else if hold.ended.is_some() {
            canvas.cross((left.midpoint(right), bottom), 3.0, colour);
        }
        if history.scene.is_port() && hold.ended.is_some() {
            let (from, until) = layout.booked(hold);
            canvas.withdrawn((left, from.max(bottom)), (right, until), colour);
        }
        let connections = history.connections.iter().enumerate();
        for (number, connection) in connections.filter(|(_, one)| one.hold == position) {
            let (start, end) = (layout.y(connection.started), layout.end(connection.ended));
            let ready = layout.instant(connection.ready).top.max(start).min(end);
            canvas.configuring((left, start), (right, ready), colour);
            canvas.connected((left, ready), (right, end), colour);
            let mut x = left;
            for beam in history.beams.iter().filter(|beam| beam.through == Some(number)) {
                let (from, until) = self.extent(beam, &history.head(beam.started).node, 0);
                canvas.lit((x, from), until.min(end), self.colour(beam.started));
                x = left + (x - left + STRIPE / 2.0) % STRIPE;
            }
            bottom = bottom.max(end);
        }
        self.label(canvas, hold, left.midpoint(right) + 3.0, (top, bottom));
    }

    /// Whose a reservation is, and which output it leads to.
    fn label(&self, canvas: &mut Canvas, hold: &Hold<'_>, x: f64, (top, bottom): Extent) {
        let made = self.history.head(hold.made);
        let class = match &made.kind {
            EntryKind::Input { name } if self.history.scene.is_port() => {
                Some(name.replace("effort", "eff."))
            }
            _ => None,
        };
        let output =
            hold.booking.to.iter().map(|to| wrap(&format!("→{to}"), TRACK + 10.0, 1).concat());
        let lines: Vec<String> =
            [made.burst.clone()].into_iter().chain(output).chain(class).collect();
        let style = format!("{MIDDLE} {HALO} {SMALL}");
        let mut y = top;
        while y + 12.0 < bottom {
            for (text, below) in
                lines.iter().zip([12.0, 23.0]).filter(|(_, below)| y + below <= bottom)
            {
                canvas.text((x, y + below), 0.0, text, INK, &style);
            }
            y += REPEAT;
        }
    }

    fn timers(&self, canvas: &mut Canvas) {
        for (timer, &x) in self.history.timers.iter().zip(&self.layout.timers) {
            let (top, bottom) = (self.layout.y(timer.started), self.layout.end(timer.ended));
            let colour = self.colour(timer.started);
            let matters = timer.ended.is_some_and(|ended| timer.expires && !self.is_dimmed(ended));
            let opacity = if matters || self.causes.is_empty() { "" } else { DIMMED };
            let short = timer.name.strip_suffix("_Timer").unwrap_or(timer.name);
            let name = [timer.name, short].into_iter().find(|name| width(name) < bottom - top);
            canvas.group(opacity, |canvas| {
                canvas.timer((x, top), bottom, timer.expires, colour);
                if let Some(name) = name {
                    let place = (x - 2.0, top.midpoint(bottom));
                    canvas.text(place, -90.0, name, colour, &format!("{MIDDLE} {SMALL}"));
                }
            });
        }
    }

    fn messages(&self, canvas: &mut Canvas) {
        let (history, layout) = (self.history, self.layout);
        let mut labels: Vec<Point> = Vec::new();
        for message in &history.messages {
            let from = self.point(message.sent);
            let far = self.x(message.to).unwrap_or(from.0);
            let is_lost = message.ended.is_some_and(|ended| history.events[ended].is_loss());
            let short_by = if message.ended.is_none() || is_lost { 22.0 } else { 8.0 };
            let to = (
                far - short_by * (far - from.0).signum(),
                layout.end(message.ended).min(layout.height - 4.0),
            );
            let gaps = layout.columns.iter().map(|column| column.gap);
            let crossed = gaps.filter(|&gap| (gap < from.0) != (gap < far));
            let x = crossed.reduce(f64::min).unwrap_or(far);
            let mut y = from.1 + (to.1 - from.1) * ((x - from.0) / (to.0 - from.0)).min(1.0) + 3.0;
            while labels.iter().any(|other| other.0 == x && (other.1 - y).abs() < 12.0) {
                y += 4.0;
            }
            labels.push((x, y));
            let colour = self.colour(message.sent);
            self.dimmed_unless(canvas, self.telling_end(message), |canvas| {
                if is_lost {
                    canvas.lost(from, to, colour)
                } else {
                    canvas.arrow(from, to, colour)
                }
                let name = wrap(message.name, 150.0, 1).concat();
                canvas.text((x, y), 0.0, &name, colour, &format!("{MIDDLE} {HALO}"));
            });
        }
    }

    /// The event by which a message is a cause: its end or, if its lateness is a cause, its sending.
    fn telling_end(&self, message: &Message<'_>) -> usize {
        let mut late = self.causes.iter().flat_map(|&cause| self.history.late_messages(cause));
        let is_late = late.any(|late| std::ptr::eq(late, message));
        message.ended.filter(|_| !is_late).unwrap_or(message.sent)
    }

    /// An event's mark on its lifeline, and its words.
    fn line(&self, canvas: &mut Canvas, position: usize) {
        let (history, layout) = (self.history, self.layout);
        let (top, bottom) = layout.lines[position].extent;
        let event = history.events.get(position);
        let is_dimmed = self.is_dimmed(position);
        let is_violation = event.is_none_or(|event| event.phase() == Phase::Violation);
        let is_marked = !is_dimmed && (is_violation || history.is_mishap(position));
        if is_marked {
            let shade = if is_violation { PINK } else { AMBER };
            canvas.rectangle(
                (layout.words - 2.0, top + 1.0),
                (layout.width - 3.0, bottom - 1.0),
                shade,
                0.6,
            );
        }
        canvas.frame((0.0, top), (layout.width, bottom), "none", "none", "class=\"line\"");
        let y = layout.y(position);
        let ink = if is_violation { RED } else { INK };
        let class = if is_dimmed {
            "class=\"aside\" opacity=\"0.5\""
        } else if self.causes.is_empty() {
            ""
        } else {
            "class=\"cause\""
        };
        canvas.group(class, |canvas| {
            if let Some(event) = event {
                self.mark(canvas, position, if is_violation { RED } else { self.colour(position) });
                canvas.text(
                    (layout.words + 32.0, y + 4.0),
                    0.0,
                    &event.head.burst,
                    self.colour(position),
                    &format!("{MIDDLE} {BOLD}"),
                );
            }
            for (number, text) in layout.lines[position].text.iter().enumerate() {
                let place = (layout.words + INDENT, y + 4.0 + LINE * number as f64);
                canvas.text(place, 0.0, text, ink, if is_marked { BOLD } else { "" });
            }
        });
    }

    fn mark(&self, canvas: &mut Canvas, event: usize, colour: &str) {
        let (x, y) = self.point(event);
        let beside = (self.layout.words + 10.0, y);
        canvas.line((x, y), beside, FAINT, "stroke-opacity=\"0.3\" stroke-dasharray=\"1 3\"");
        let has_node = self.x(&self.history.head(event).node).is_some();
        for place in [beside].into_iter().chain(has_node.then_some((x, y))) {
            match self.causes.iter().position(|&cause| cause == event) {
                Some(rank) => canvas.badge(place, rank + 1, colour),
                None => canvas.dot(place, 3.5, colour),
            }
        }
    }
}
