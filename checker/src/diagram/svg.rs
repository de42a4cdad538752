//! A few SVG shapes. Text enters only through [`Canvas::text`], or as a `data-` attribute, and both
//! are escaped. `extra` attributes are ours, never a user's.

use burstcheck_spec::text::escape;

pub(super) type Point = (f64, f64);

pub(super) const INK: &str = "#1f2328";
pub(super) const FAINT: &str = "#656d76";
pub(super) const RED: &str = "#cf222e";
pub(super) const WHITE: &str = "#fff";
pub(super) const MIDDLE: &str = "text-anchor=\"middle\"";
pub(super) const BOLD: &str = "font-weight=\"bold\"";
/// A white outline, which keeps text legible where a line crosses it.
pub(super) const HALO: &str =
    "stroke=\"#fff\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\"";

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn line(&mut self, (x1, y1): Point, (x2, y2): Point, colour: &str, extra: &str) {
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

    pub(super) fn frame(
        &mut self,
        (x1, y1): Point,
        (x2, y2): Point,
        fill: &str,
        stroke: &str,
        extra: &str,
    ) {
        self.0 += &format!(
            "<rect x=\"{x1:.1}\" y=\"{y1:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{fill}\" stroke=\"{stroke}\" {extra}/>\n",
            x2 - x1,
            (y2 - y1).max(0.0)
        );
    }

    /// Fills a box with slanting lines.
    pub(super) fn hatch(&mut self, (x1, y1): Point, (x2, y2): Point, colour: &str) {
        let (width, height) = (x2 - x1, y2 - y1);
        let stroke = |along: f64| {
            let (right, down) = (along.min(width), along.min(height));
            format!(
                "M{:.1} {:.1}L{:.1} {:.1}",
                x1 + right,
                y1 + along - right,
                x1 + along - down,
                y1 + down
            )
        };
        let steps = (1..).map(|number| 6.0 * f64::from(number));
        let path: String = steps.take_while(|&along| along < width + height).map(stroke).collect();
        self.0 += &format!("<path d=\"{path}\" stroke=\"{colour}\" stroke-opacity=\"0.55\"/>\n");
    }

    /// An arrow that bulges out to `x`.
    pub(super) fn arc(&mut self, from: Point, x: f64, to: Point, colour: &str) {
        let ((x1, y1), (x2, y2)) = (from, to);
        self.0 += &format!(
            "<path d=\"M{x1:.1} {y1:.1}C{x:.1} {y1:.1} {x:.1} {y2:.1} {x2:.1} {y2:.1}\" fill=\"none\" stroke=\"{colour}\"/>\n"
        );
        let back = x2 + 6.0 * (x - x2).signum();
        self.polygon(&[to, (back, y2 - 3.0), (back, y2 + 3.0)], colour, 1.0);
    }

    /// Draws shapes in a group, which a page finds by its `data-` attribute.
    pub(super) fn named(&mut self, (key, value): (&str, &str), draw: impl FnOnce(&mut Canvas)) {
        self.group(&format!("data-{key}=\"{}\"", escape(value)), draw);
    }

    pub(super) fn group(&mut self, extra: &str, draw: impl FnOnce(&mut Canvas)) {
        self.0 += &format!("<g {extra}>\n");
        draw(self);
        self.0 += "</g>\n";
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
        extra: &str,
    ) {
        let text = escape(text);
        let turn = if degrees == 0.0 { String::new() } else { format!(" rotate({degrees:.1})") };
        self.0 += &format!(
            "<text transform=\"translate({x:.1} {y:.1}){turn}\" fill=\"{colour}\" {extra}>{text}</text>\n"
        );
    }

    /// Includes another drawing, cut to a box whose corner is at `top`.
    pub(super) fn embed(&mut self, top: f64, (width, height): Point, drawing: &Canvas) {
        self.0 += &format!(
            "<svg y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\">\n{}</svg>\n",
            drawing.0
        );
    }

    /// Includes shapes that are already SVG.
    pub(super) fn include(&mut self, shapes: &str) {
        self.0 += shapes;
    }

    pub(super) fn finish(&self, (width, height): Point) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.0
        )
    }
}
