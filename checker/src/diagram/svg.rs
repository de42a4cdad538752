//! A few SVG shapes. Text enters only through [`Canvas::text`], which escapes it.

use burstcheck_spec::text::escape;

pub(super) type Point = (f64, f64);

pub(super) const INK: &str = "#1f2328";
pub(super) const FAINT: &str = "#6e7781";
pub(super) const RED: &str = "#cf222e";
/// About the width of a character of the 12-pixel type.
pub(super) const EM: f64 = 6.6;

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn line(
        &mut self,
        (x1, y1): Point,
        (x2, y2): Point,
        colour: &str,
        extra: &'static str,
    ) {
        self.0 += &format!(
            "<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\" {extra}/>\n"
        );
    }

    pub(super) fn polygon(&mut self, corners: &[Point], colour: &str, opacity: f64) {
        let points: Vec<_> = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0 += &format!(
            "<polygon points=\"{}\" fill=\"{colour}\" fill-opacity=\"{opacity}\"/>\n",
            points.join(" ")
        );
    }

    pub(super) fn rectangle(
        &mut self,
        (x1, y1): Point,
        (x2, y2): Point,
        colour: &str,
        opacity: f64,
    ) {
        self.polygon(&[(x1, y1), (x2, y1), (x2, y2), (x1, y2)], colour, opacity);
    }

    pub(super) fn dot(&mut self, (x, y): Point, radius: f64, colour: &str) {
        self.0 +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    pub(super) fn cross(&mut self, (x, y): Point, arm: f64, colour: &str) {
        for lean in [-arm, arm] {
            self.line((x - arm, y - lean), (x + arm, y + lean), colour, "stroke-width=\"2\"");
        }
    }

    pub(super) fn arrow(&mut self, from: Point, to: Point, colour: &str) {
        self.line(from, to, colour, "stroke-width=\"1.3\"");
        let angle = (to.1 - from.1).atan2(to.0 - from.0);
        let barb =
            |turn: f64| (to.0 - 10.0 * (angle + turn).cos(), to.1 - 10.0 * (angle + turn).sin());
        self.polygon(&[to, barb(0.35), barb(-0.35)], colour, 1.0);
    }

    /// Text turned by `degrees` about its anchor.
    pub(super) fn text(
        &mut self,
        (x, y): Point,
        degrees: f64,
        text: &str,
        colour: &str,
        extra: &'static str,
    ) {
        let text = escape(text);
        let turn = if degrees == 0.0 { String::new() } else { format!(" rotate({degrees:.1})") };
        self.0 += &format!(
            "<text transform=\"translate({x:.1} {y:.1}){turn}\" fill=\"{colour}\" {extra}>{text}</text>\n"
        );
    }

    /// Includes another drawing, cut to a box whose corner is at `top`.
    pub(super) fn embed(&mut self, top: f64, (width, height): Point, drawing: &str) {
        self.0 += &format!(
            "<svg y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\">\n{drawing}</svg>\n"
        );
    }

    pub(super) fn into_shapes(self) -> String {
        self.0
    }

    pub(super) fn finish(self, (width, height): Point) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
