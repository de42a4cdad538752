//! The marks that both a diagram and its legend draw.

use super::super::svg::{BOLD, Canvas, MIDDLE, Point, RED, WHITE};

/// None is red, which is for what goes wrong.
const COLOURS: [&str; 8] =
    ["#0969da", "#bc5a00", "#1a7f37", "#8250df", "#0e7c86", "#bf3989", "#6b6b00", "#57606a"];
/// Behind the words of a mishap, and of a violation.
pub(super) const AMBER: &str = "#ffe08a";
pub(super) const PINK: &str = "#ffd7d5";
pub(super) const CYCLE: &str = "#8250df";
/// The width of light within a reservation.
pub(super) const STRIPE: f64 = 8.0;

/// Bursts are named from A on.
pub(super) fn colour(burst: &str) -> &'static str {
    let letter = burst.bytes().next().unwrap_or(b'H');
    COLOURS[usize::from(letter.wrapping_sub(b'A')) % COLOURS.len()]
}

impl Canvas {
    pub(super) fn badge(&mut self, (x, y): Point, number: usize, colour: &str) {
        self.dot((x, y), 8.5, colour);
        let style = format!("{MIDDLE} {BOLD} font-size=\"11\"");
        self.text((x, y + 4.0), 0.0, &number.to_string(), WHITE, &style);
    }

    /// A reservation whose time has not begun, and the event that made it.
    pub(super) fn stem(&mut self, (x, top): Point, bottom: f64, colour: &str) {
        self.line((x, top), (x, bottom), colour, "stroke-width=\"1.5\" stroke-dasharray=\"2 2\"");
        self.line((x - 6.0, top), (x + 6.0, top), colour, "stroke-width=\"1.5\"");
    }

    pub(super) fn reserved(&mut self, from: Point, to: Point, colour: &str) {
        self.frame(from, to, WHITE, colour, "class=\"reserved\" stroke-width=\"1.3\"");
    }

    /// The time that a reservation would have had.
    pub(super) fn withdrawn(&mut self, from: Point, to: Point, colour: &str) {
        self.frame(from, to, "none", colour, "stroke-dasharray=\"4 3\"");
        self.cross((from.0.midpoint(to.0), from.1.midpoint(to.1)), 4.0, RED);
    }

    pub(super) fn configuring(&mut self, from: Point, to: Point, colour: &str) {
        self.group("class=\"configuring\"", |canvas| canvas.hatch(from, to, colour));
    }

    pub(super) fn connected(&mut self, from: Point, to: Point, colour: &str) {
        self.frame(from, to, colour, "none", "class=\"connected\" fill-opacity=\"0.3\"");
    }

    pub(super) fn lit(&mut self, (x, top): Point, bottom: f64, colour: &str) {
        self.frame((x, top), (x + STRIPE, bottom), colour, "none", "class=\"lit\"");
    }

    pub(super) fn band(&mut self, corners: &[Point], colour: &str) {
        self.polygon(corners, colour, 0.17);
    }

    pub(super) fn dropped(&mut self, (x, top): Point, bottom: f64) {
        self.rectangle((x - 3.5, top), (x + 3.5, bottom), RED, 0.9);
    }

    pub(super) fn lost(&mut self, from: Point, to: Point, colour: &str) {
        self.line(from, to, colour, "stroke-width=\"1.3\" stroke-dasharray=\"5 3\"");
        self.cross(to, 5.0, RED);
    }

    pub(super) fn timer(&mut self, (x, top): Point, bottom: f64, expires: bool, colour: &str) {
        self.line((x, top), (x, bottom), colour, "");
        self.line((x - 3.0, top), (x + 3.0, top), colour, "");
        match expires {
            true => self.polygon(
                &[(x - 4.5, bottom - 7.0), (x + 4.5, bottom - 7.0), (x, bottom)],
                colour,
                1.0,
            ),
            false => self.line((x - 3.0, bottom), (x + 3.0, bottom), colour, ""),
        }
    }
}
