//! A topology as an SVG picture.

mod layout;

use crate::error::counted;
use crate::{Link, Topology};
use burstcheck_spec::text::escape;
use layout::{Point, distance, extent};

const SIZE: Point = (900.0, 640.0);
const MARGIN: Point = (110.0, 70.0);
/// Larger networks show their names only on hovering.
const MOST_LABELS: usize = 150;

impl Topology {
    /// A picture of the network. A hollow node has no coordinates of its own.
    pub fn to_svg(&self) -> String {
        let (points, (width, height)) = fit(&layout::positions(self));
        let sizes =
            format!("{}, {}", counted(self.nodes.len(), "node"), counted(self.links.len(), "link"));
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <text x=\"16\" y=\"26\" font-size=\"16\">{}: {sizes}</text>\n\
             <g fill=\"none\" stroke=\"#8a9bb0\" stroke-width=\"1.5\">\n",
            escape(&self.name)
        );
        svg.extend(self.links.iter().map(|link| self.link(link, &points)));
        svg += "</g>\n<g stroke=\"#1f5fa8\" stroke-width=\"1.5\">\n";
        let radius = if points.len() > MOST_LABELS { 2.5 } else { 5.0 };
        let some_placed = self.nodes.iter().any(|node| node.position.is_some());
        for (node, (x, y)) in self.nodes.iter().zip(&points) {
            let fill = if some_placed && node.position.is_none() { "white" } else { "#1f5fa8" };
            let name = escape(&node.name);
            svg += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\"><title>{name}</title></circle>\n"
            );
        }
        svg += "</g>\n<g fill=\"#1a1a1a\" stroke=\"white\" stroke-width=\"3\" stroke-linejoin=\"round\" paint-order=\"stroke\" text-anchor=\"middle\">\n";
        if points.len() <= MOST_LABELS {
            svg += &self.labels(&points, width);
        }
        svg + "</g>\n</svg>\n"
    }

    /// A link bends if it would otherwise run through a node, as those that close a torus would.
    fn link(&self, link: &Link, points: &[Point]) -> String {
        let [a, b] = link.ends.map(|end| points[end]);
        let length = distance(a, b);
        let hides = |&p: &Point| {
            let off_line = ((b.0 - a.0) * (p.1 - a.1) - (b.1 - a.1) * (p.0 - a.0)).abs() / length;
            off_line < 4.0 && distance(a, p).max(distance(p, b)) < length - 8.0
        };
        let bends = points.len() * self.links.len() < 10_000_000 && points.iter().any(hides);
        let bend = if bends { 0.15_f64.min(70.0 / length) } else { 0.0 };
        let via = ((a.0 + b.0) / 2.0 - bend * (b.1 - a.1), (a.1 + b.1) / 2.0 + bend * (b.0 - a.0));
        let [from, to] = link.ends.map(|end| escape(&self.nodes[end].name));
        let km = link.km.map_or(String::new(), |km| format!(", {km:.0} km"));
        format!(
            "<path d=\"M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}\"><title>{from} to {to}{km}</title></path>\n",
            a.0, a.1, via.0, via.1, b.0, b.1
        )
    }

    /// Puts each name on the side of its node where it covers least.
    fn labels(&self, points: &[Point], width: f64) -> String {
        let mut taken: Vec<(Point, f64)> = points.iter().map(|&point| (point, 5.0)).collect();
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
                taken.iter().map(overlap).sum::<f64>() as u64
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

/// Scales the points into the picture, north up, and gives the picture's size.
fn fit(points: &[Point]) -> (Vec<Point>, Point) {
    let (left, right) = extent(points.iter().map(|point| point.0));
    let (bottom, top) = extent(points.iter().map(|point| point.1));
    let scale = Some((SIZE.0 / (right - left)).min(SIZE.1 / (top - bottom)))
        .filter(|scale| scale.is_finite())
        .unwrap_or(0.0);
    let place = |&(x, y): &Point| (MARGIN.0 + (x - left) * scale, MARGIN.1 + (top - y) * scale);
    let size = (
        ((right - left) * scale).max(200.0) + 2.0 * MARGIN.0,
        (top - bottom) * scale + 2.0 * MARGIN.1,
    );
    (points.iter().map(place).collect(), size)
}
