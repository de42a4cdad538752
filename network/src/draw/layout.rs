//! Where each node goes in a picture.

use crate::topology::{Topology, hops_from};

pub(super) type Point = (f64, f64);

/// Above this many nodes, those without coordinates stay on a circle.
const MOST_TO_ARRANGE: usize = 1500;

/// The nodes' own coordinates, with the rest placed so that distance follows the count of links.
pub(super) fn positions(topology: &Topology) -> Vec<Point> {
    let mut known = projected(topology);
    let mut lengths: Vec<f64> = topology
        .links
        .iter()
        .filter_map(|link| Some(distance(known[link.ends[0]]?, known[link.ends[1]]?)))
        .filter(|&length| length > 0.0 && length < 1e100)
        .collect();
    lengths.sort_by(f64::total_cmp);
    let unit = lengths.get(lengths.len() / 2).copied().unwrap_or_else(|| {
        // With no link to give them a scale, the coordinates are of no help.
        known.fill(None);
        1.0
    });
    let centre = known.iter().flatten().next().copied().unwrap_or_default();
    let on_circle = |i: usize| {
        let (x, y) = (std::f64::consts::TAU * i as f64 / known.len() as f64).sin_cos();
        (centre.0 + unit * x, centre.1 + unit * y)
    };
    let mut points: Vec<Point> =
        (0..known.len()).map(|i| known[i].unwrap_or(on_circle(i))).collect();
    if known.len() <= MOST_TO_ARRANGE {
        let free: Vec<usize> = (0..known.len()).filter(|&i| known[i].is_none()).collect();
        relax(topology, &free, unit, &mut points);
    }
    points
}

/// Longitudes shrink with the middle latitude, and a network across the Pacific stays whole.
fn projected(topology: &Topology) -> Vec<Option<Point>> {
    let places = || topology.nodes.iter().filter_map(|node| node.position);
    let middle = places().map(|place| place.1).sum::<f64>() / places().count() as f64;
    let width = |turn: fn(f64) -> f64| {
        let (low, high) = extent(places().map(|place| turn(place.0)));
        high - low
    };
    let wraps = width(|east| east.rem_euclid(360.0)) + 90.0 < width(|east| east);
    let project = |(east, north): Point| {
        let east = if wraps { east.rem_euclid(360.0) } else { east };
        (east * middle.to_radians().cos(), north)
    };
    topology
        .nodes
        .iter()
        .map(|node| node.position.map(|at| if topology.geographic { project(at) } else { at }))
        .collect()
}

/// Stress majorisation, one free node at a time.
fn relax(topology: &Topology, free: &[usize], unit: f64, points: &mut [Point]) {
    let neighbours = topology.neighbours();
    let hops: Vec<_> = free.iter().map(|&node| hops_from(&neighbours, node)).collect();
    let apart = hops.iter().flatten().flatten().max().map_or(1.0, |&most| 1.0 + most as f64 / 2.0);
    for _ in 0..(50_000_000 / (1 + free.len() * points.len())).min(400) {
        for (&node, hops) in free.iter().zip(&hops) {
            let mut sum = (0.0, 0.0);
            let mut weights = 0.0;
            let here = points[node];
            for (other, &there) in points.iter().enumerate().filter(|(other, _)| *other != node) {
                let links = hops[other].map_or(apart, |hops| hops as f64);
                let weight = links.powi(-2);
                let stretch = links * unit / distance(here, there).max(unit * 1e-9);
                sum.0 += weight * (there.0 + stretch * (here.0 - there.0));
                sum.1 += weight * (there.1 + stretch * (here.1 - there.1));
                weights += weight;
            }
            if weights > 0.0 {
                points[node] = (sum.0 / weights, sum.1 / weights);
            }
        }
    }
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}
