//! A topology as an SVG picture.

mod layout;
mod legend;
mod shading;
mod spread;

pub use shading::Shading;

use crate::error::counted;
use crate::{Link, Topology};
use burstcheck_spec::text::escape;
use layout::{Point, distance, extent};
use legend::{LINK, Legend, NODE};
use shading::{Scale, Stroke, number};

/// The room for a network of up to `ROOMY` nodes. Larger ones get up to twice as much each way.
const SIZE: Point = (900.0, 600.0);
const ROOMY: f64 = 50.0;
const MARGIN: Point = (110.0, 70.0);
/// The least room, so that the legend fits and nodes in a line can part.
const LEAST: Point = (400.0, 60.0);
/// Larger networks show their names only on hovering.
const MOST_LABELS: usize = 150;

/// A start, a point that it bends toward, and an end.
type Curve = [Point; 3];

impl Topology {
    /// A picture of the network, with a legend. A hollow node has no coordinates of its own.
    pub fn to_svg(&self) -> String {
        self.draw(None)
    }

    /// The same, with each direction of each link in the colour of its figure.
    #[doc(hidden)]
    pub fn to_shaded_svg(&self, shading: &Shading) -> String {
        self.draw(Some(&Scale::of(shading)))
    }

    fn draw(&self, scale: Option<&Scale<'_>>) -> String {
        let (mut points, room) = fit(&layout::positions(self));
        let is_spread = spread::spread(&mut points, room);
        points.iter_mut().for_each(|point| *point = (point.0 + MARGIN.0, point.1 + MARGIN.1));
        let width = room.0 + 2.0 * MARGIN.0;
        let mut legend = Legend::new(width, room.1 + 2.0 * MARGIN.1);
        self.explain(&mut legend, scale, is_spread);
        let (legend, height) = legend.finish();
        let sizes =
            format!("{}, {}", counted(self.nodes.len(), "node"), counted(self.links.len(), "link"));
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <text x=\"16\" y=\"26\" font-size=\"16\">{}: {sizes}</text>\n<g fill=\"none\">\n",
            escape(&self.name)
        );
        let curves: Vec<Curve> = self.links.iter().map(|link| self.curve(link, &points)).collect();
        for (index, (link, &curve)) in self.links.iter().zip(&curves).enumerate() {
            svg += &scale
                .map_or_else(|| self.link(link, curve), |scale| self.fibres(index, curve, scale));
        }
        svg += &format!("</g>\n<g stroke=\"{NODE}\" stroke-width=\"1.5\">\n");
        let radius = if points.len() > MOST_LABELS { 2.5 } else { 5.0 };
        let some_placed = self.nodes.iter().any(|node| node.position.is_some());
        for (node, (x, y)) in self.nodes.iter().zip(&points) {
            let fill = if some_placed && node.position.is_none() { "white" } else { NODE };
            let name = escape(&node.name);
            svg += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\"><title>{name}</title></circle>\n"
            );
        }
        svg += "</g>\n<g fill=\"#1a1a1a\" stroke=\"white\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\" text-anchor=\"middle\">\n";
        if points.len() <= MOST_LABELS {
            svg += &self.labels(&points, &curves, width);
        }
        format!("{svg}</g>\n{legend}</svg>\n")
    }

    fn explain(&self, legend: &mut Legend, scale: Option<&Scale<'_>>, is_spread: bool) {
        if let Some(scale) = scale {
            legend.note(&format!("{}.", scale.shading.title));
            scale.keys().into_iter().for_each(|(stroke, words)| legend.link(stroke, &words));
            legend.note("A link is a fibre each way. The half nearer a node shows the fibre that leaves it.");
        }
        let placed = self.nodes.iter().filter(|node| node.position.is_some()).count();
        legend.node(NODE, "switch");
        if (1..self.nodes.len()).contains(&placed) {
            legend.node("white", "switch with no coordinates, put near its neighbours");
        }
        if scale.is_none() {
            legend.link(LINK, "link: a fibre each way");
        }
        if placed == 0 {
            legend.note("Places follow from the links, and say nothing of distance.");
        } else if is_spread {
            legend.note("Crowded switches have been moved apart, so this is not to scale.");
        }
        if self.nodes.len() > MOST_LABELS {
            legend.note("A browser names the switch or link under the pointer.");
        }
    }

    fn link(&self, link: &Link, curve: Curve) -> String {
        let [from, to] = link.ends.map(|end| &self.nodes[end].name);
        let km = link.km.map_or(String::new(), |km| format!(", {km:.0} km"));
        path(curve, LINK, &format!("{from} to {to}{km}"))
    }

    /// The two halves of a link.
    fn fibres(&self, index: usize, [a, via, b]: Curve, scale: &Scale<'_>) -> String {
        let between = |p: Point, q: Point| (p.0.midpoint(q.0), p.1.midpoint(q.1));
        let middle = between(between(a, via), between(via, b));
        let ends = self.links[index].ends.map(|end| &self.nodes[end].name);
        let half = |(direction, start): (usize, Point)| {
            let value = scale.shading.values.get(2 * index + direction).copied().flatten();
            let figure = value.map_or("no traffic".into(), number);
            let tip = format!("{} to {}: {figure}", ends[direction], ends[1 - direction]);
            path([start, between(start, via), middle], scale.stroke(value), &tip)
        };
        [a, b].into_iter().enumerate().map(half).collect()
    }

    /// A link bends if it would otherwise run through a node, as those that close a torus would.
    fn curve(&self, link: &Link, points: &[Point]) -> Curve {
        let [a, b] = link.ends.map(|end| points[end]);
        let length = distance(a, b);
        let hides = |&p: &Point| {
            let off_line = ((b.0 - a.0) * (p.1 - a.1) - (b.1 - a.1) * (p.0 - a.0)).abs() / length;
            off_line < 4.0 && distance(a, p).max(distance(p, b)) < length - 8.0
        };
        let bends = points.len() * self.links.len() < 10_000_000 && points.iter().any(hides);
        let bend = if bends { 0.15_f64.min(70.0 / length) } else { 0.0 };
        let via = ((a.0 + b.0) / 2.0 - bend * (b.1 - a.1), (a.1 + b.1) / 2.0 + bend * (b.0 - a.0));
        [a, via, b]
    }

    /// Puts each name on the side of its node where it covers least of other names, nodes and links.
    fn labels(&self, points: &[Point], curves: &[Curve], width: f64) -> String {
        let mut taken: Vec<(Point, f64)> = points.iter().map(|&point| (point, 5.0)).collect();
        let links: Vec<Point> = curves.iter().take(4 * MOST_LABELS).flat_map(dots).collect();
        let mut svg = String::new();
        for (node, &(x, y)) in self.nodes.iter().zip(points) {
            let mut name: String = node.name.chars().take(28).collect();
            name.extend((name.len() < node.name.len()).then_some('…'));
            let half = 3.4 * name.chars().count() as f64;
            let side = half + 9.0;
            let corner = half + 4.0;
            let places = [
                (corner, -13.0),
                (0.0, -15.0),
                (0.0, 15.0),
                (side, 0.0),
                (-side, 0.0),
                (corner, 13.0),
                (-corner, -13.0),
                (-corner, 13.0),
            ];
            let covered = |at: &Point| {
                let overlap = |(other, reach): &(Point, f64)| {
                    (half + reach - (at.0 - other.0).abs()).max(0.0)
                        * (13.0 - (at.1 - other.1).abs()).max(0.0)
                };
                let is_under =
                    |dot: &&Point| (dot.0 - at.0).abs() < half && (dot.1 - at.1).abs() < 8.0;
                taken.iter().map(overlap).sum::<f64>() as usize
                    + 4 * links.iter().filter(is_under).count()
            };
            let inside =
                places.map(|(dx, dy)| ((x + dx).clamp(half + 4.0, width - half - 4.0), y + dy));
            let at = inside.into_iter().min_by_key(covered).unwrap_or((x, y));
            taken.push((at, half));
            svg += &format!(
                "<text x=\"{:.1}\" y=\"{:.1}\">{}</text>\n",
                at.0,
                at.1 + 4.0,
                escape(&name)
            );
        }
        svg
    }
}

/// Points along a curve, a few pixels apart.
fn dots(&[a, via, b]: &Curve) -> impl Iterator<Item = Point> + use<> {
    let count = (distance(a, b) / 6.0).ceil().min(400.0);
    (1..count as u32).map(move |dot| {
        let t = f64::from(dot) / count;
        let along = |a: f64, via: f64, b: f64| {
            (1.0 - t).powi(2) * a + 2.0 * t * (1.0 - t) * via + t * t * b
        };
        (along(a.0, via.0, b.0), along(a.1, via.1, b.1))
    })
}

/// A browser shows `tip` under the pointer.
fn path([a, via, b]: Curve, Stroke { colour, width }: Stroke, tip: &str) -> String {
    format!(
        "<path d=\"M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"><title>{}</title></path>\n",
        a.0,
        a.1,
        via.0,
        via.1,
        b.0,
        b.1,
        escape(tip)
    )
}

/// Scales the points, north up, and gives the size of the box that they are centred in.
fn fit(points: &[Point]) -> (Vec<Point>, Point) {
    let (left, right) = extent(points.iter().map(|point| point.0));
    let (bottom, top) = extent(points.iter().map(|point| point.1));
    let growth = (points.len() as f64 / ROOMY).sqrt().clamp(1.0, 2.0);
    let scale = Some(growth * (SIZE.0 / (right - left)).min(SIZE.1 / (top - bottom)))
        .filter(|scale| scale.is_finite())
        .unwrap_or(0.0);
    let size = (((right - left) * scale).max(LEAST.0), ((top - bottom) * scale).max(LEAST.1));
    let place = |&(x, y): &Point| {
        (
            size.0 / 2.0 + (x - left.midpoint(right)) * scale,
            size.1 / 2.0 + (top.midpoint(bottom) - y) * scale,
        )
    };
    (points.iter().map(place).collect(), size)
}
