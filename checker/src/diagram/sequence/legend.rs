//! How to read a diagram, for someone who has not met burst switching. It has only the marks in use.

use super::super::history::History;
use super::super::svg::{Canvas, FAINT, INK, Point};
use super::layout::{LINE, SLACK};
use super::marks::{AMBER, CYCLE, colour};
use burstcheck_models::EntryKind;
use burstcheck_spec::text::picture::{width, wrap};

const NETWORK: &str = "A burst is a block of data that a source sends as light, on one wavelength (λ) of each fibre. \
    A message goes ahead of it, so that each switch (core) can reserve a wavelength and set up a \
    cross-connect: a path from an input to an output. Light follows whichever cross-connect it finds, \
    and is dropped if it finds none. Time runs down, and each burst has a letter and a colour.";
const ROWS: &str =
    " A row is a rule of the protocol, and an upper layer is the sender or receiver that uses it.";
const FEEDBACK: &str = " The offset is how far a Setup is ahead of its light. ACK tells the switches behind \
    that a burst arrived, and NACK that it was refused; a marked NACK (M-NACK) has been counted already.";
const PORT: &str = "A burst is a block of data sent as light. It books one of the port's wavelengths (λ) \
    for the ticks that it needs. If none is free it is dropped, or pre-empts another: it takes that \
    one's place. Classes 0 and 1 are promised a low loss, and best effort is promised nothing. Time \
    runs down, and each burst has a letter and a colour.";
const SAMPLE: f64 = 30.0;

/// Draws a sample in the box between two corners.
type Sample = fn(&mut Canvas, Point, Point, &str);

/// Returns the legend and its height.
pub(super) fn legend(history: &History<'_>, has_causes: bool, room: f64) -> (Canvas, f64) {
    let mut canvas = Canvas::default();
    let (mut x, mut y) = (10.0, 6.0);
    for (_, words, draw) in keys(history, has_causes).into_iter().filter(|(is_used, ..)| *is_used) {
        let needed = SAMPLE + 18.0 + width(words) / SLACK;
        if x + needed > room {
            (x, y) = (10.0, y + 22.0);
        }
        draw(&mut canvas, (x, y), (x + SAMPLE - 6.0, y + 16.0), colour("A"));
        canvas.text((x + SAMPLE, y + 12.0), 0.0, words, INK, "");
        x += needed;
    }
    y += 22.0;
    let primer = match history.scene.about.stage.protocol {
        Some(_) => [NETWORK, ROWS].concat(),
        None if history.scene.is_port() => PORT.into(),
        None => [NETWORK, FEEDBACK].concat(),
    };
    for line in wrap(&primer, (room - 20.0) * SLACK, 12) {
        y += LINE;
        canvas.text((10.0, y - 3.0), 0.0, &line, FAINT, "");
    }
    (canvas, y + 6.0)
}

fn keys(history: &History<'_>, has_causes: bool) -> Vec<(bool, &'static str, Sample)> {
    let events = &history.events;
    let reserves = !history.holds.is_empty();
    let connects = !history.connections.is_empty();
    let drops = events.iter().any(|event| event.head.kind == EntryKind::Dropped);
    let has_mishap = (0..events.len()).any(|event| history.is_mishap(event));
    vec![
        (has_causes, "led to the violation (the rest is dimmed)", |canvas, (x, y), _, colour| {
            canvas.badge((x + 14.0, y + 8.0), 1, colour);
        }),
        (has_mishap, "where things go wrong", |canvas, from, to, _| {
            canvas.rectangle(from, to, AMBER, 0.6);
        }),
        (history.scene.cycle_start().is_some(), "repeats for ever", |canvas, from, to, _| {
            canvas.frame(from, to, CYCLE, CYCLE, "fill-opacity=\"0.07\" stroke-dasharray=\"6 3\"");
        }),
        (!history.messages.is_empty(), "message", |canvas, from, to, colour| {
            canvas.arrow((from.0, from.1 + 4.0), (to.0, to.1 - 4.0), colour);
        }),
        (events.iter().any(|event| event.is_loss()), "lost message", |canvas, from, to, colour| {
            canvas.lost((from.0, from.1 + 4.0), (to.0 - 4.0, to.1 - 6.0), colour);
        }),
        (!history.timers.is_empty(), "timer that expires", |canvas, from, to, colour| {
            canvas.timer((to.0 - 6.0, from.1), to.1, true, colour);
        }),
        (reserves, "booked for later", |canvas, from, to, colour| {
            canvas.stem((to.0 - 6.0, from.1), to.1, colour);
        }),
        (reserves, "reserved", Canvas::reserved),
        (
            history.scene.is_port() && history.holds.iter().any(|hold| hold.ended.is_some()),
            "taken away",
            |canvas, from, to, colour| {
                canvas.withdrawn(from, to, colour);
            },
        ),
        (connects, "configuring", |canvas, from, to, colour| {
            canvas.reserved(from, to, colour);
            canvas.configuring(from, to, colour);
        }),
        (connects, "connected to the output named", |canvas, from, to, colour| {
            canvas.reserved(from, to, colour);
            canvas.connected(from, to, colour);
        }),
        (
            history.beams.iter().any(|beam| beam.through.is_some()),
            "lit, in the colour of the light's burst",
            |canvas, from, to, colour| {
                canvas.reserved(from, to, colour);
                canvas.connected(from, to, colour);
                canvas.lit(from, to.1, colour);
            },
        ),
        (
            !history.beams.is_empty(),
            "light on a fibre",
            |canvas, (left, top), (right, bottom), colour| {
                canvas.band(
                    &[(left, top), (right, top + 5.0), (right, bottom), (left, bottom - 5.0)],
                    colour,
                );
            },
        ),
        (drops, "light dropped", |canvas, from, to, _| canvas.dropped((to.0 - 6.0, from.1), to.1)),
    ]
}
