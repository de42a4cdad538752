//! The generated and the classic networks.

use burstcheck_network::{ReadOptions, Topology};

#[test]
fn sizes_degrees_and_diameters() {
    for (name, nodes, links, degree, diameter) in [
        ("port", 2, 1, Some(1), 1),
        ("line:11", 11, 10, None, 10),
        ("ring:7", 7, 7, Some(2), 3),
        ("torus:4x4", 16, 32, Some(4), 4),
        ("torus:2x3", 6, 9, Some(3), 2),
        ("D2T(1,15)", 16, 16, Some(2), 8),
        // This one is the Heawood graph.
        ("D3T(1,13,5)", 14, 21, Some(3), 3),
        ("d4t(1, 19, 3, 9)", 20, 40, Some(4), 3),
        ("nsfnet", 14, 21, None, 3),
        ("arpanet", 20, 32, None, 6),
        ("eon", 19, 37, None, 5),
    ] {
        let topology = Topology::open(name, &ReadOptions::default()).unwrap();
        let found = (topology.nodes().len(), topology.links().len(), topology.diameter());
        assert_eq!(found, (nodes, links, Some(diameter)), "{name}");
        assert!(degree.is_none_or(|degree| topology.degrees().iter().all(|&own| own == degree)));
        assert_eq!((topology.components(), topology.nodes()[0].id.as_str()), (1, "0"));
    }
}

#[test]
fn impossible_shapes_are_refused() {
    for (name, cause) in [
        ("ring:2", "from 3"),
        ("torus:4", "rows and columns"),
        ("torus:1000x1000", "to 100000"),
        ("D3T(1,19)", "needs 3 chords"),
        ("D3T(1,19,4)", "must be odd"),
        ("D3T(1,19,19)", "repeated"),
        ("D3T(3,19,7)", "1 and N-1"),
    ] {
        let error = Topology::open(name, &ReadOptions::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
