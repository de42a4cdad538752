//! The three reference networks of the papers.
//!
//! NSFNET follows Net2Plan. ARPANET and EON follow TopologyBench, which misplaces Columbia (South
//! Carolina) and Athens (Greece); the five links to those cities are worked out afresh, by the rule
//! that its other lengths obey.

use crate::topology::{Link, Node, Topology};

pub(super) struct Classic {
    /// Name, longitude and latitude.
    cities: &'static [(&'static str, f64, f64)],
    /// Two cities and kilometres.
    links: &'static [(usize, usize, u16)],
}

impl Classic {
    pub(super) fn topology(&self) -> Topology {
        let node = |(i, &(name, east, north)): (usize, &(&str, f64, f64))| Node {
            id: i.to_string(),
            name: name.to_owned(),
            position: Some((east, north)),
        };
        let link = |&(a, b, km): &(_, _, u16)| Link { ends: [a, b], km: Some(km.into()) };
        Topology {
            nodes: self.cities.iter().enumerate().map(node).collect(),
            links: self.links.iter().map(link).collect(),
            geographic: true,
            ..Topology::default()
        }
    }
}

#[rustfmt::skip]
pub(super) const NSFNET: Classic = Classic {
    cities: &[
        ("Seattle", -122.33, 47.61), ("Palo Alto", -122.14, 37.44), ("San Diego", -117.16, 32.72),
        ("Salt Lake City", -111.89, 40.76), ("Boulder", -105.27, 40.01),
        ("Houston", -95.37, 29.76), ("Lincoln", -96.70, 40.81),
        ("Urbana-Champaign", -88.21, 40.11), ("Pittsburgh", -80.00, 40.44),
        ("Atlanta", -84.39, 33.75), ("Ann Arbor", -83.74, 42.28), ("Ithaca", -76.50, 42.44),
        ("Princeton", -74.66, 40.35), ("College Park", -76.94, 38.98),
    ],
    links: &[
        (0, 1, 1100), (0, 2, 1600), (0, 7, 2800), (1, 2, 600), (1, 3, 1000), (2, 5, 2000),
        (3, 4, 600), (3, 10, 2400), (4, 5, 1100), (4, 6, 800), (5, 9, 1200), (5, 13, 2000),
        (6, 7, 700), (7, 8, 700), (8, 9, 900), (8, 11, 500), (8, 12, 500), (10, 11, 800),
        (10, 12, 800), (11, 13, 300), (12, 13, 300),
    ],
};

#[rustfmt::skip]
pub(super) const ARPANET: Classic = Classic {
    cities: &[
        ("Portland", -122.67, 45.52), ("San Francisco", -122.42, 37.78),
        ("Los Angeles", -118.24, 34.05), ("Salt Lake City", -111.89, 40.76),
        ("San Diego", -117.16, 32.72), ("Denver", -104.98, 39.74), ("Minneapolis", -93.27, 44.98),
        ("Oklahoma City", -97.52, 35.47), ("Houston", -95.37, 29.76),
        ("Springfield", -89.64, 39.80), ("New Orleans", -90.08, 29.98),
        ("Nashville", -86.77, 36.16), ("Atlanta", -84.39, 33.75), ("Jacksonville", -81.66, 30.33),
        ("Columbia", -81.03, 34.00), ("Washington", -77.04, 38.90), ("Pittsburgh", -80.00, 40.44),
        ("Detroit", -83.05, 42.33), ("New York", -74.01, 40.71), ("Indianapolis", -86.16, 39.77),
    ],
    links: &[
        (0, 1, 1292), (0, 3, 1500), (0, 6, 2863), (1, 3, 1447), (1, 2, 839), (3, 5, 895),
        (2, 5, 1670), (2, 4, 269), (5, 7, 1216), (4, 7, 2290), (4, 8, 2618), (7, 11, 1457),
        (8, 11, 1500), (8, 9, 1540), (8, 10, 766), (10, 12, 1022), (10, 13, 1216), (13, 12, 689),
        (13, 14, 619), (14, 15, 977), (14, 19, 1180), (12, 19, 1031), (12, 18, 1501),
        (11, 15, 1365), (11, 9, 714), (9, 6, 972), (19, 17, 580), (17, 6, 1309), (17, 16, 496),
        (16, 18, 759), (16, 15, 459), (18, 15, 493),
    ],
};

#[rustfmt::skip]
pub(super) const EON: Classic = Classic {
    cities: &[
        ("Lisbon", -9.14, 38.71), ("Madrid", -3.70, 40.42), ("Paris", 2.35, 48.85),
        ("London", -0.13, 51.51), ("Dublin", -6.26, 53.35), ("Brussels", 4.35, 50.85),
        ("Milan", 9.19, 45.46), ("Amsterdam", 4.89, 52.37), ("Zurich", 8.54, 47.37),
        ("Prague", 14.42, 50.09), ("Zagreb", 15.98, 45.81), ("Vienna", 16.37, 48.21),
        ("Berlin", 13.39, 52.52), ("Copenhagen", 12.57, 55.69), ("Oslo", 10.74, 59.91),
        ("Stockholm", 18.07, 59.33), ("Moscow", 37.62, 55.75), ("Athens", 23.73, 37.98),
        ("Rome", 12.48, 41.89),
    ],
    links: &[
        (0, 1, 754), (1, 2, 1500), (0, 3, 1983), (2, 4, 1171), (2, 3, 516), (3, 4, 695),
        (3, 5, 481), (3, 7, 536), (3, 14, 1500), (3, 12, 1396), (2, 8, 732), (2, 6, 959),
        (2, 5, 396), (5, 7, 261), (5, 8, 738), (8, 6, 327), (8, 9, 789), (6, 10, 793),
        (6, 18, 716), (7, 12, 864), (7, 13, 933), (7, 9, 1065), (13, 14, 723), (13, 15, 781),
        (14, 15, 626), (15, 12, 1216), (15, 16, 1534), (12, 16, 2012), (12, 11, 785), (12, 9, 419),
        (12, 6, 1262), (9, 11, 379), (11, 10, 402), (17, 10, 1500), (17, 18, 1500), (18, 10, 777),
        (6, 9, 968),
    ],
};

#[cfg(test)]
mod tests {
    use crate::topology::great_circle_km;

    #[test]
    fn every_length_fits_the_distance_between_its_cities() {
        for topology in [super::ARPANET.topology(), super::EON.topology()] {
            for link in topology.links() {
                let [a, b] = link.ends.map(|end| topology.nodes()[end].position.unwrap());
                let direct = great_circle_km(a, b);
                let fibre = (1.5 * direct).min(1500.0).max(1.25 * direct);
                assert!((link.km.unwrap() / fibre - 1.0).abs() < 0.02, "{link:?}");
            }
        }
    }
}
