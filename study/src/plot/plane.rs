//! Convex shapes in the plane. They are only drawn, so floating point will do.

use super::svg::Place;

/// The points at which `x * across + y * up + constant` is at least 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HalfPlane {
    /// The factor of the value across.
    pub x: f64,
    /// The factor of the value up.
    pub y: f64,
    /// What is added to them.
    pub constant: f64,
}

impl HalfPlane {
    /// It is exactly 0 within rounding of the edge.
    fn at(self, (x, y): Place) -> f64 {
        let terms = [self.x * x, self.y * y, self.constant];
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        Some(terms.iter().sum::<f64>()).filter(|sum| sum.abs() > size * 1e-9).unwrap_or(0.0)
    }

    pub(super) fn contains(self, point: Place) -> bool {
        self.at(point) >= 0.0
    }

    /// Where the two edges cross.
    fn meeting(self, other: HalfPlane) -> Option<Place> {
        let determinant = self.x * other.y - self.y * other.x;
        let x = (self.y * other.constant - other.y * self.constant) / determinant;
        let y = (other.x * self.constant - self.x * other.constant) / determinant;
        (x.is_finite() && y.is_finite()).then_some((x, y))
    }

    /// The part of a convex outline that is in it.
    pub(super) fn clip(self, outline: &[Place]) -> Vec<Place> {
        let mut inside = Vec::new();
        for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            let [here, there] = [from, to].map(|corner| self.at(corner));
            inside.extend((here >= 0.0).then_some(from));
            if here * there < 0.0 {
                let share = here / (here - there);
                inside.push((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
            }
        }
        inside
    }

    /// The stretch of a convex outline that lies on its edge, from left to right.
    pub(super) fn edge_of(self, outline: &[Place]) -> Option<[Place; 2]> {
        let mut corners = outline.to_vec();
        corners.retain(|&corner| self.at(corner) == 0.0);
        let along = |(x, y): &Place| if self.y == 0.0 { *y } else { *x };
        corners.sort_by(|a, b| along(a).total_cmp(&along(b)));
        Some([*corners.first()?, *corners.last()?]).filter(|[first, last]| first != last)
    }
}

/// The far corner of a window from the origin that shows every edge, and every crossing of two that
/// `matters`. If all pass through the origin, any size shows the same, and it is `usual` wide.
pub(super) fn window(sides: &[HalfPlane], matters: impl Fn(Place) -> bool, usual: f64) -> Place {
    let upright = |x: f64| HalfPlane { x: 1.0, y: 0.0, constant: -x };
    let level = |y: f64| HalfPlane { x: 0.0, y: 1.0, constant: -y };
    let all = [sides, &[upright(0.0), level(0.0)]].concat();
    let crossings_of = |line: HalfPlane| -> Vec<Place> {
        let crossings = all.iter().filter_map(|other| line.meeting(*other));
        crossings.filter(|&(x, y)| x >= 0.0 && y >= 0.0 && matters((x, y))).collect()
    };
    let corners: Vec<_> = all.iter().copied().flat_map(crossings_of).collect();
    let furthest = |points: &[Place], along: fn(&Place) -> f64| {
        points.iter().map(along).filter(|value| *value > 0.0).reduce(f64::max)
    };
    // Beyond the last corner there may be more to show, or only a margin.
    let room = |line| if crossings_of(line).is_empty() { 1.05 } else { 2.0 };
    let width = furthest(&corners, |corner| corner.0).map(|x| x * room(upright(2.0 * x)));
    let height = furthest(&corners, |corner| corner.1).map(|y| y * room(level(2.0 * y)));
    let width_at = |y| furthest(&crossings_of(level(y)), |crossing| crossing.0);
    let height_at = |x| furthest(&crossings_of(upright(x)), |crossing| crossing.1);
    let width = width.or(height.and_then(width_at)).or(height).unwrap_or(usual);
    (width, height.or(height_at(width)).unwrap_or(width))
}
