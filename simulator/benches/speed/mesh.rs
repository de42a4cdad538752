//! Seeded meshes that look like backbone networks.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// An edge list of nodes scattered over a country `km` wide and half as high. Two are linked unless
/// a third lies in the circle across them (a Gabriel graph), which gives each about 3.3 links.
pub(crate) fn edge_list(nodes: usize, km: f64) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(nodes as u64);
    let mut along = |side: f64| side * random.next_u64() as f64 / u64::MAX as f64;
    let places = Vec::from_iter((0..nodes).map(|_| [along(km), along(km / 2.0)]));
    let square = |a: usize, b: usize| {
        (places[a][0] - places[b][0]).powi(2) + (places[a][1] - places[b][1]).powi(2)
    };
    let is_clear =
        |&(a, b): &(_, _)| (0..nodes).all(|c| square(a, c) + square(c, b) >= square(a, b));
    let links = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b))).filter(is_clear);
    links.map(|(a, b)| format!("{a} {b} {:.3}\n", square(a, b).sqrt())).collect()
}
