//! Where everything goes. Each event has a line of its own, so the scale of time is uneven.

use super::super::history::{History, Hold, Phase};
use burstcheck_models::parts::Timescale;
use burstcheck_spec::text::picture::{width, wrap};
use std::collections::{BTreeMap, BTreeSet};

/// The height of a line of text.
pub(super) const LINE: f64 = 15.0;
/// The widths of a timer and of a reservation.
pub(super) const TIMER: f64 = 13.0;
pub(super) const TRACK: f64 = 50.0;
/// From the left of the words to their text, leaving room for the number and the burst.
pub(super) const INDENT: f64 = 46.0;
/// The measure of text errs on the wide side by at least this.
pub(super) const SLACK: f64 = 1.1;

/// From a top to a bottom.
pub(super) type Extent = (f64, f64);

pub(super) struct Layout {
    /// One for each event, then one for a violation that lies in how the run ends.
    pub(super) lines: Vec<Line>,
    /// The instants that are shown.
    pub(super) instants: BTreeMap<u64, Instant>,
    pub(super) columns: Vec<Column>,
    /// The left of each reservation, and the place of each timer.
    pub(super) holds: Vec<f64>,
    pub(super) timers: Vec<f64>,
    /// The right of the instants' labels, and the left of the words.
    pub(super) margin: f64,
    pub(super) words: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

pub(super) struct Line {
    pub(super) extent: Extent,
    pub(super) text: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Instant {
    pub(super) top: f64,
    /// Where its signalling is over, and time begins to pass.
    pub(super) passing: f64,
}

pub(super) struct Column {
    pub(super) lifeline: f64,
    /// The left and right of each wavelength's lane.
    pub(super) lanes: Vec<Extent>,
    /// The middle of the free space on its right.
    pub(super) gap: f64,
}

impl Layout {
    /// `room` is the width of the words, and `ending` those of a violation that is no event.
    pub(super) fn new(history: &History<'_>, ending: Option<String>, room: f64) -> Layout {
        let mut layout = Layout {
            lines: Vec::new(),
            instants: BTreeMap::new(),
            columns: Vec::new(),
            holds: vec![0.0; history.holds.len()],
            timers: vec![0.0; history.timers.len()],
            margin: 0.0,
            words: 0.0,
            width: 0.0,
            height: 0.0,
        };
        layout.go_down(history, ending, room);
        layout.go_across(history);
        layout.width = layout.words + INDENT + room;
        layout
    }

    fn add_line(&mut self, words: &str, room: f64) {
        let text = wrap(words, room, 8);
        let top = self.height;
        self.height += 5.0 + LINE * text.len() as f64;
        self.lines.push(Line { extent: (top, self.height), text });
    }

    fn go_down(&mut self, history: &History<'_>, mut ending: Option<String>, room: f64) {
        for tick in shown_instants(history) {
            let top = self.height;
            let mut passing = None;
            self.height += 2.0;
            while let Some(event) = history.events.get(self.lines.len())
                && event.head.tick <= tick
            {
                let position = self.lines.len();
                if matches!(event.phase(), Phase::Switching | Phase::Light) {
                    passing.get_or_insert(self.height);
                }
                let is_bold = history.is_mishap(position) || event.phase() == Phase::Violation;
                self.add_line(&history.words(position), if is_bold { room } else { room * SLACK });
            }
            if let Some(words) = ending.take_if(|_| tick == history.scene.now) {
                self.add_line(&words, room);
            }
            let is_busy = history.scene.is_port() || passing.is_some();
            let passing = passing.unwrap_or(self.height);
            self.height += if is_busy { 20.0 } else { 6.0 };
            self.height = self.height.max(top + 20.0);
            self.instants.insert(tick, Instant { top, passing });
        }
    }

    fn go_across(&mut self, history: &History<'_>) {
        let scene = history.scene;
        let units = scene.about.timescale.units();
        let labels = self.instants.keys().map(|&tick| width(&units.duration(tick)));
        self.margin = labels.fold(30.0, f64::max);
        let names = history.messages.iter().map(|message| width(message.name));
        let gap = names.fold(56.0, f64::max).min(120.0);
        let mut x = self.margin + 8.0;
        for (position, node) in scene.nodes.iter().enumerate() {
            let is_here = |event: usize| history.head(event).node == *node;
            let mut tracks = Tracks::default();
            let timers = history.timers.iter().enumerate().filter(|(_, one)| is_here(one.started));
            let timers: Vec<_> = timers
                .map(|(timer, one)| {
                    (timer, tracks.place((self.y(one.started), self.end(one.ended))))
                })
                .collect();
            let lifeline = x + (12.0 + TIMER * tracks.0.len() as f64).max(24.0);
            for (timer, track) in timers {
                self.timers[timer] = lifeline - 2.0 - TIMER * (track + 1) as f64;
            }
            x = lifeline + 12.0;
            let is_switch = scene.about.stage.switches.contains_key(node);
            let mut lanes = Vec::new();
            for wavelength in (0..scene.about.stage.wavelengths).filter(|_| is_switch) {
                let mut tracks = Tracks::default();
                for (number, hold) in history.holds.iter().enumerate() {
                    if is_here(hold.made) && hold.booking.wavelength == wavelength {
                        self.holds[number] =
                            x + TRACK * tracks.place(self.claim(history, number)) as f64;
                    }
                }
                let right = x + TRACK * tracks.0.len().max(1) as f64;
                lanes.push((x, right));
                x = right + 4.0;
            }
            let gap = if position + 1 == scene.nodes.len() { 16.0 } else { gap };
            self.columns.push(Column { lifeline, lanes, gap: x + gap / 2.0 });
            x += gap;
        }
        self.words = x;
    }

    /// The height of an event.
    pub(super) fn y(&self, event: usize) -> f64 {
        self.lines[event].extent.0 + 10.0
    }

    /// The height of the event that ends something, or else the bottom.
    pub(super) fn end(&self, event: Option<usize>) -> f64 {
        event.map_or(self.height, |event| self.y(event))
    }

    /// An instant that is not shown is drawn at the next that is, or below the picture.
    pub(super) fn instant(&self, tick: u64) -> Instant {
        let below = self.height + 30.0;
        let next = self.instants.range(tick..).next().map(|(_, instant)| *instant);
        next.unwrap_or(Instant { top: below, passing: below })
    }

    /// The time that a reservation asks for, as far as it is known when the reservation is made.
    pub(super) fn booked(&self, hold: &Hold<'_>) -> Extent {
        let top = self.instant(hold.booking.from).top.max(self.y(hold.made));
        (top, hold.booking.until.map_or(self.height, |until| self.instant(until).top))
    }

    /// The box of a reservation: from when its time or its cross-connect starts, until it ends.
    pub(super) fn held(&self, history: &History<'_>, position: usize) -> Extent {
        let hold = &history.holds[position];
        let (top, until) = self.booked(hold);
        let mut connections = history.connections.iter().filter(|one| one.hold == position);
        let top = connections.next().map_or(top, |first| top.min(self.y(first.started)));
        let bottom = self.end(hold.ended);
        (top.min(bottom), if history.scene.is_port() { bottom.min(until) } else { bottom })
    }

    /// The stretch of its track that a reservation needs.
    fn claim(&self, history: &History<'_>, position: usize) -> Extent {
        let hold = &history.holds[position];
        let (_, bottom) = self.held(history, position);
        let connections = history.connections.iter().filter(|one| one.hold == position);
        let bottom = connections.map(|one| self.end(one.ended)).fold(bottom, f64::max);
        let planned = if history.scene.is_port() { self.booked(hold).1 } else { bottom };
        (self.y(hold.made), bottom.max(planned))
    }
}

fn shown_instants(history: &History<'_>) -> BTreeSet<u64> {
    let scene = history.scene;
    match scene.about.timescale {
        // A port is judged on what it books, which lies ahead.
        Timescale::Ticks { .. } if scene.is_port() => {
            let ends = history.holds.iter().filter_map(|hold| hold.booking.until);
            (0..=ends.fold(scene.now, u64::max)).collect()
        }
        Timescale::Ticks { .. } => (0..=scene.now).collect(),
        Timescale::Dense { .. } => scene.steps.iter().copied().chain([scene.now]).collect(),
    }
}

/// Tracks side by side, each taken down to some height.
#[derive(Default)]
struct Tracks(Vec<f64>);

impl Tracks {
    /// Takes the first that is free. Extents must come from the top down.
    fn place(&mut self, (top, bottom): Extent) -> usize {
        let track = self.0.iter().position(|&taken| taken <= top).unwrap_or(self.0.len());
        self.0.resize(self.0.len().max(track + 1), 0.0);
        self.0[track] = bottom;
        track
    }
}
