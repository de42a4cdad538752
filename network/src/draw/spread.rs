//! Moves crowded nodes apart, so that each can be seen and named.

use super::layout::{Point, distance};

/// Above this many nodes, a picture shows a network's shape and not its nodes.
const MOST_TO_SPREAD: usize = 1500;
/// How far apart two nodes should be, if there is room.
const APART: f64 = 44.0;
/// The share of nodes that may be crowded, and still just be pushed apart.
const FEW: f64 = 0.25;

/// Keeps the points within `size` of the origin. Returns whether any has moved.
pub(super) fn spread(points: &mut [Point], size: Point) -> bool {
    let apart = APART.min(0.6 * (size.0 * size.1 / points.len() as f64).sqrt());
    if points.len() > MOST_TO_SPREAD || close_pairs(points, 0.6 * apart).is_empty() {
        return false;
    }
    let even = evened(points, size);
    let original = points.to_vec();
    for share in [0.0, 0.2, 0.4, 0.6, 0.8] {
        for ((point, from), to) in points.iter_mut().zip(&original).zip(&even) {
            *point = (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1));
        }
        let mut crowded = close_pairs(points, 0.6 * apart).concat();
        crowded.sort_unstable();
        crowded.dedup();
        if crowded.len() as f64 <= FEW * points.len() as f64 {
            break;
        }
    }
    push_apart(points, apart, size);
    true
}

/// The points at even steps across and down, in their own order. So a crowded region grows, and
/// what is west or north of a node stays so.
fn evened(points: &[Point], size: Point) -> Vec<Point> {
    let ranks = |along: fn(&Point) -> f64| -> Vec<f64> {
        let mut sorted: Vec<f64> = points.iter().map(along).collect();
        sorted.sort_by(f64::total_cmp);
        let rank = |point| {
            let below = sorted.partition_point(|&other| other < along(point));
            let up_to = sorted.partition_point(|&other| other <= along(point));
            (below + up_to).saturating_sub(1) as f64 / (2 * points.len() - 2) as f64
        };
        points.iter().map(rank).collect()
    };
    let places = ranks(|point| point.0).into_iter().zip(ranks(|point| point.1));
    places.map(|(across, down)| (across * size.0, down * size.1)).collect()
}

fn push_apart(points: &mut [Point], apart: f64, size: Point) {
    for _ in 0..100 {
        let pairs = close_pairs(points, 0.95 * apart);
        if pairs.is_empty() {
            return;
        }
        for [first, second] in pairs {
            let (a, b) = (points[first], points[second]);
            let gap = distance(a, b);
            // Nodes at one place part in a direction of their own.
            let angle = if gap < 1e-6 { 2.4 * second as f64 } else { (b.1 - a.1).atan2(b.0 - a.0) };
            let push = (apart - gap).max(0.0) / 2.0;
            for (node, push) in [(first, -push), (second, push)] {
                let (x, y) = points[node];
                points[node] = (
                    (x + push * angle.cos()).clamp(0.0, size.0),
                    (y + push * angle.sin()).clamp(0.0, size.1),
                );
            }
        }
    }
}

fn close_pairs(points: &[Point], within: f64) -> Vec<[usize; 2]> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].0.total_cmp(&points[b].0));
    let mut pairs = Vec::new();
    for (rank, &first) in order.iter().enumerate() {
        let near = order[rank + 1..]
            .iter()
            .take_while(|&&other| points[other].0 - points[first].0 < within);
        let close = near.filter(|&&other| distance(points[first], points[other]) < within);
        pairs.extend(close.map(|&second| [first, second]));
    }
    pairs
}
