//! A chart of the values of two times for which something is safe.

use super::chart::{Axis, Chart};
use super::draw::{Frame, MARGIN, finish};
use super::plane::{HalfPlane, window};
use super::scale::Scale;
use super::svg::{Canvas, GREY, Pen, Place};
use burstcheck_spec::text::picture::{width, wrap};

const SAFE: &str = "#cfe9dd";
const VIOLATED: &str = "#f6d3c2";
const UNKNOWN: &str = "#e8eaed";
/// The room for the legend's words, and for the sample before them.
const WORDS: f64 = 250.0;
const SAMPLE: f64 = 32.0;
/// Each unit, in seconds.
const UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)];

/// A bound of the safe part.
#[derive(Clone, Debug, PartialEq)]
pub struct Border {
    /// The side on which it is met.
    pub side: HalfPlane,
    /// Whether the line itself is unsafe.
    pub is_strict: bool,
    /// It is written along the line, and in the legend.
    pub formula: String,
    /// It follows the formula in the legend.
    pub remark: String,
}

/// A chart of where two times, both from 0 up, are safe.
#[derive(Clone, Debug)]
pub struct RegionChart {
    /// The heading.
    pub title: String,
    /// Smaller text under it.
    pub subtitle: String,
    /// The times across and up.
    pub names: [String; 2],
    /// Otherwise they are in ticks.
    pub is_in_seconds: bool,
    /// For each search, the convex pieces that it covered. Nothing is known where any is missing.
    pub searched: Vec<Vec<Vec<HalfPlane>>>,
    /// A point that was searched is safe if it is within all the borders of some list.
    pub safe: Vec<Vec<Border>>,
    /// Small text at the foot.
    pub note: String,
}

type Outline = Vec<Place>;

impl RegionChart {
    /// Draws it.
    pub fn to_svg(&self) -> String {
        let mut sides: Vec<_> = self.safe.iter().flatten().map(|border| border.side).collect();
        sides.extend(self.searched.iter().flatten().flatten());
        let usual = if self.is_in_seconds { 0.01 } else { 10.0 };
        let (right, top) = window(&sides, |point| self.was_searched(point), usual);
        let (x_axis, x) = self.axis(&self.names[0], right);
        let (y_axis, y) = self.axis(&self.names[1], top);
        let whole = vec![(0.0, 0.0), (x.end(), 0.0), (x.end(), y.end()), (0.0, y.end())];
        let chart = Chart::new(&self.title, x_axis, y_axis).subtitle(&self.subtitle);

        let mut canvas = Canvas::default();
        let (frame, right) = Frame::under_heading(&mut canvas, &chart, [x, y], SAMPLE + WORDS);
        let searched = self.searched.iter().fold(vec![whole.clone()], |so_far, pieces| {
            pieces.iter().flat_map(|piece| within(&so_far, piece.iter().copied())).collect()
        });
        let safe: Vec<_> = (self.safe.iter())
            .map(|list| within(&searched, list.iter().map(|border| border.side)))
            .collect();
        let layers = [(vec![whole], UNKNOWN), (searched, VIOLATED), (safe.concat(), SAFE)];
        for (outlines, colour) in &layers {
            for outline in outlines {
                let corners: Outline = outline.iter().map(|&corner| frame.place(corner)).collect();
                canvas.area(&corners, colour);
            }
        }
        frame.grid(&mut canvas);
        self.draw_borders(&mut canvas, &frame, &safe);
        let mut bottom =
            frame.labels(&mut canvas).max(self.legend(&mut canvas, frame.legend_corner()));
        bottom += 8.0;
        for line in wrap(&self.note, right - 2.0 * MARGIN, usize::MAX) {
            bottom += 15.0;
            canvas.text((MARGIN, bottom), &format!("fill=\"{GREY}\""), &line);
        }
        finish(&canvas, &self.title, (right, bottom))
    }

    fn was_searched(&self, point: Place) -> bool {
        let has_it = |piece: &Vec<HalfPlane>| piece.iter().all(|side| side.contains(point));
        self.searched.iter().all(|pieces| pieces.iter().any(has_it))
    }

    fn axis(&self, name: &str, most: f64) -> (Axis, Scale) {
        let (unit, size) = match self.is_in_seconds {
            true => UNITS.into_iter().find(|(_, size)| most >= 2.0 * size).unwrap_or(("ps", 1e-12)),
            false => ("ticks", 1.0),
        };
        (Axis::linear(format!("{name} ({unit})")), Scale::from_zero(most, size))
    }

    /// Each once. A border's place here decides its colour.
    fn borders(&self) -> Vec<&Border> {
        let mut all: Vec<&Border> = Vec::new();
        for border in self.safe.iter().flatten() {
            all.extend((!all.contains(&border)).then_some(border));
        }
        all
    }

    /// `safe` has the outlines of each list of borders.
    fn draw_borders(&self, canvas: &mut Canvas, frame: &Frame<'_>, safe: &[Vec<Outline>]) {
        for (number, border) in self.borders().into_iter().enumerate() {
            let own = self.safe.iter().zip(safe).filter(|(list, _)| list.contains(border));
            let outlines = own.flat_map(|(_, outlines)| outlines);
            let edges = outlines.filter_map(|outline| border.side.edge_of(outline));
            let edges: Vec<_> = edges.map(|ends| ends.map(|end| frame.place(end))).collect();
            for edge in &edges {
                canvas.line(edge, Pen::number(number), border.is_strict);
            }
            let longest = edges.iter().max_by(|a, b| length(a).total_cmp(&length(b)));
            if let Some(edge) = longest.filter(|edge| length(edge) > width(&border.formula)) {
                canvas.text_along(*edge, &border.formula);
            }
        }
    }

    /// Returns how far down it reaches.
    fn legend(&self, canvas: &mut Canvas, (x, mut y): Place) -> f64 {
        for (colour, words) in [(SAFE, "safe"), (VIOLATED, "violated"), (UNKNOWN, "not searched")] {
            canvas.area(
                &[(x, y - 6.0), (x + 24.0, y - 6.0), (x + 24.0, y + 6.0), (x, y + 6.0)],
                colour,
            );
            canvas.text((x + SAMPLE, y + 4.0), "", words);
            y += 20.0;
        }
        for (number, border) in self.borders().into_iter().enumerate() {
            y += 8.0;
            canvas.line(&[(x, y), (x + 24.0, y)], Pen::number(number), border.is_strict);
            let grey = format!("fill=\"{GREY}\"");
            let on_the_line = if border.is_strict { "; the line itself is unsafe" } else { "" };
            let remark = format!("{}{on_the_line}", border.remark);
            for (text, style) in [(&border.formula, ""), (&remark, &grey[..])] {
                for line in wrap(text, WORDS, usize::MAX) {
                    canvas.text((x + SAMPLE, y + 4.0), style, &line);
                    y += 15.0;
                }
            }
        }
        y
    }
}

/// What is left of some outlines within all these half-planes.
fn within(outlines: &[Outline], sides: impl Iterator<Item = HalfPlane> + Clone) -> Vec<Outline> {
    let clipped =
        |outline: &Outline| sides.clone().fold(outline.clone(), |rest, side| side.clip(&rest));
    outlines.iter().map(clipped).filter(|rest| !rest.is_empty()).collect()
}

fn length([from, to]: &[Place; 2]) -> f64 {
    (to.0 - from.0).hypot(to.1 - from.1)
}
