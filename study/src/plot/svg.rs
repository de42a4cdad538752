//! The shapes and text of a chart. All text is escaped here.

use burstcheck_spec::text::escape;

pub(super) type Place = (f64, f64);

pub(super) const INK: &str = "#24292f";
pub(super) const GREY: &str = "#57606a";
/// Mostly Okabe and Ito's, which stay apart under the common kinds of colour blindness.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#444444"];
/// Paths from a mark's centre. None is a triangle that points down, which stands for a bound.
const MARKS: [&str; 7] = [
    "m-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0-7.6 0z",
    "m-3.3-3.3h6.6v6.6h-6.6z",
    "m0-4.7l4.7 4.7-4.7 4.7-4.7-4.7z",
    "m0-4.8l4.5 8h-9z",
    "m-1.4-4.4h2.8v3h3v2.8h-3v3h-2.8v-3h-3v-2.8h3z",
    "m4.8 0l-8 4.5v-9z",
    "m-4.8 0l8 4.5v-9z",
];
const BOUND: &str = "m-4.5 0h9l-4.5 8z";

/// A colour and a mark.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    colour: &'static str,
    mark: &'static str,
}

impl Pen {
    pub(super) const NEUTRAL: Pen = Pen { colour: GREY, mark: MARKS[0] };

    pub(super) fn number(index: usize) -> Pen {
        Pen { colour: COLOURS[index % COLOURS.len()], mark: MARKS[index % MARKS.len()] }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Filled,
    Hollow,
    Bound,
    /// A level: an analysis that has no neighbour to be joined to.
    Dash,
}

#[derive(Default)]
pub(super) struct Canvas(pub(super) String);

impl Canvas {
    /// `attributes` are ours, never a user's.
    pub(super) fn text(&mut self, (x, y): Place, attributes: &str, text: &str) {
        self.0 +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escape(text));
    }

    pub(super) fn rule(&mut self, from: Place, to: Place, colour: &str) {
        self.0 += &format!("<path d=\"{}\" stroke=\"{colour}\"/>\n", path(&[from, to]));
    }

    pub(super) fn line(&mut self, places: &[Place], pen: Pen, dashed: bool) {
        let stroke = if dashed { "\"1.2\" stroke-dasharray=\"4 3\"" } else { "\"1.7\"" };
        self.0 += &format!(
            "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-linejoin=\"round\" stroke-width={stroke}/>\n",
            path(places),
            pen.colour
        );
    }

    pub(super) fn band(&mut self, outline: &[Place], pen: Pen) {
        let outline = path(outline);
        let colour = pen.colour;
        self.0 += &format!("<path d=\"{outline}z\" fill=\"{colour}\" fill-opacity=\"0.16\"/>\n");
    }

    /// It has an edge of its own colour, so that one with no breadth still shows.
    pub(super) fn area(&mut self, outline: &[Place], colour: &str) {
        self.0 +=
            &format!("<path d=\"{}z\" fill=\"{colour}\" stroke=\"{colour}\"/>\n", path(outline));
    }

    /// Text just above the middle of a line.
    pub(super) fn text_along(&mut self, [from, to]: [Place; 2], text: &str) {
        let x = from.0.midpoint(to.0);
        let y = from.1.midpoint(to.1);
        let degrees = (to.1 - from.1).atan2(to.0 - from.0).to_degrees();
        let turned = format!("transform=\"rotate({degrees:.1} {x:.1} {y:.1})\"");
        self.text((x, y - 6.0), &format!("text-anchor=\"middle\" {turned}"), text);
    }

    /// An interval. An end that is `open` lies beyond the chart, and gets no cap.
    pub(super) fn whisker(&mut self, x: f64, [low, high]: [f64; 2], open: bool, pen: Pen) {
        let cap = if open { "" } else { "m-3 0h6" };
        self.0 += &format!(
            "<path d=\"M{:.1} {high:.1}h6m-3 0V{low:.1}{cap}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.2\"/>\n",
            x - 3.0,
            pen.colour
        );
    }

    /// A browser shows `tip` under the pointer.
    pub(super) fn mark(&mut self, (x, y): Place, mark: Mark, pen: Pen, tip: &str) {
        let (shape, fill, stroke, width) = match mark {
            Mark::Filled => (pen.mark, pen.colour, pen.colour, 0.5),
            Mark::Hollow => (pen.mark, "none", pen.colour, 1.3),
            Mark::Bound => (BOUND, "#fff", pen.colour, 1.3),
            Mark::Dash => ("m-10 0h20", "none", pen.colour, 1.7),
        };
        let tip =
            if tip.is_empty() { String::new() } else { format!("<title>{}</title>", escape(tip)) };
        self.0 += &format!(
            "<path d=\"M{x:.1} {y:.1}{shape}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width}\">{tip}</path>\n"
        );
    }
}

fn path(places: &[Place]) -> String {
    let places: Vec<_> = places.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    format!("M{}", places.join("L"))
}
