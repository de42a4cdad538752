//! A table is read only in a layout that it fits, and only if it fits no other as well.

use crate::misreads::refused;
use crate::readers::check;
use crate::{input, outline, parse, parse_as};

const RING: &str = "4: 0-1 100, 0-3 400, 1-2 200, 2-3 300";

#[test]
fn punctuation_is_no_node() {
    check(&[
        (&input("arrows.txt"), "4: 1-2, 2-3, 3-4, 4-1", ""),
        ("a <-> b : 5\nb <-> c : 7", "3: a-b 5, b-c 7", ""),
        ("Oslo - Bergen 460\nBergen - Bodo 900", "3: Oslo-Bergen 460, Bergen-Bodo 900", ""),
        ("| from | to |\n|---|---|\n| a | b |", "2: a-b", ""),
        ("1 2 5;\n2 3 7;", "3: 1-2 5, 2-3 7", ""),
        (&input("matrix-matlab.txt"), RING, ""),
        (
            &input("rocketfuel-latencies.intra"),
            "4: Aton,+XX1-Beton,+XX2 7, Beton,+XX2-Ceton,+XX3 3, Ceton,+XX3-Deton,+XX4 2, Deton,+XX4-Aton,+XX1 2",
            "",
        ),
        (
            &input("networkx-tuples.txt"),
            "4: (0, 0)-(1, 0) 10, (0, 0)-(0, 1) 20, (0, 1)-(1, 1) 30, (1, 0)-(1, 1) 40",
            "",
        ),
    ]);
    refused(&[
        ("1 -> 2\n2 <- 3\n3 -> 1", 1, "expected two nodes"),
        ("A=[0 5 0\n5 0 7\n0 7 0]", 3, ""),
        ("a; b; 1.234\nb; c; 2", 1, "may be 1.234 or 1234"),
        ("a\tb\t5\nb\tc\t6\nc\t\t7", 3, "expected two nodes"),
        ("{0, 1}\n{1, 2}", 1, "not valid JSON"),
    ]);
}

#[test]
fn columns_that_make_no_network_are_not_ends() {
    refused(&[
        (&input("node-table.csv"), 1, "a table of nodes"),
        ("id,x,y\n0,0,0\n1,1,0\n2,0,1\n3,1,1", 1, ""),
        ("Paris 48.8 2.3\nLyon 45.7 4.8", 1, "a table of nodes"),
        ("1 100 200\n2 100 300\n3 250 200\n4 250 300", 1, "a table of nodes"),
        ("city,country\nParis,FR\nLyon,FR\nBonn,DE\nRoma,IT", 1, "a table of nodes"),
        ("1 Paris\n2 Lyon\n3 Nice\n#\n1 2\n2 3", 5, "a table of nodes"),
        ("1 0.5 0.1\n2 0.7 0.3\n3 0.2 0.9\n1 2 50\n2 3 60", 4, "a table of nodes"),
        ("e 1 2\ne 2 3\ne 3 1", 1, "share no node"),
        ("1 to 2\n2 to 3", 1, "share no node"),
        ("10 1 2\n11 2 3\n12 3 1\n13 1 3", 1, "share"),
        ("1 1 0\n0 0 1\n1 0 1\n0 0 0\n1 1 1", 1, "to itself"),
    ]);
    let error = parse(input("node-table.csv")).unwrap_err().to_string();
    assert!(error.contains("tried edge-list, matrix, adjacency-list; --format"), "{error}");
}

#[test]
fn odd_networks_that_are_plainly_links_are_still_read() {
    check(&[
        ("hub 1 10\nhub 2 20\nhub 3 30", "4: hub-1 10, hub-2 20, hub-3 30", ""),
        ("0 1 1\n0 2 1\n0 3 2", "4: 0-1 1, 0-2 1, 0-3 2", ""),
        ("a 1\na 2\nb 1\nb 2", "4: a-1, a-2, b-1, b-2", ""),
        ("1 2 1\n2 3 1\n3 4 1\n4 1 1", "4: 1-2 1, 2-3 1, 3-4 1, 4-1 1", ""),
        ("1.1 1.2 5\n1.2 2.1 7", "3: 1.1-1.2 5, 1.2-2.1 7", ""),
        ("from to\na b\nc d\ne f", "6: a-b, c-d, e-f", "3 parts"),
    ]);
}

#[test]
fn two_readings_that_disagree_are_both_named() {
    let file = input("adjlist-plain.txt");
    refused(&[(&file, 1, "give --format edge-list or --format adjacency-list")]);
    assert_eq!(parse_as("adjacency-list", &file).unwrap().links().len(), 10);
    assert_eq!(parse_as("edge-list", &file).unwrap().links()[0].km, Some(2.0));
    let square = "0 1 5\n2 0 7\n1 2 0";
    refused(&[(square, 1, "give --format edge-list or --format matrix")]);
    assert_eq!(outline(&parse_as("matrix", square).unwrap()), "3: 0-1 1, 0-2 1, 1-2 2");
    assert_eq!(outline(&parse_as("edge-list", square).unwrap()), "3: 0-1 5, 2-0 7, 1-2 0");
}

#[test]
fn rows_that_only_an_adjacency_list_explains_are_one() {
    check(&[
        ("a b c d\nb c\nc d\nd", "4: a-b, a-c, a-d, b-c, c-d", "neighbours"),
        ("0: 1 2\n1: 0 2\n2: 0 1", "3: 0-1, 0-2, 1-2", "neighbours"),
    ]);
}

#[test]
fn a_named_format_is_the_only_one_tried() {
    assert_eq!(outline(&parse_as("edgelist", "a b\nc d\ne f").unwrap()), "6: a-b, c-d, e-f");
    assert_eq!(outline(&parse_as("csv", "[a],b\nb,c").unwrap()), "3: [a]-b, b-c");
    let own = [
        ("gml", "nodes-and-edges.gml"),
        ("graphml", "yed-edge-labels.graphml"),
        ("dot", "ring.dot"),
        ("json", "networkx-nan.json"),
        ("sndlib", "sndlib.xml"),
        ("sndlib", "sndlib-undirected.txt"),
        ("gnpy", "gnpy-yang.json"),
        ("gnpy", "gnpy-links-sheet.csv"),
        ("net2plan", "net2plan.n2p"),
        ("matrix", "matrix-matlab.txt"),
    ];
    for (format, _) in own.into_iter().chain([("xlsx", "")]) {
        for (owner, file) in own {
            let expected = parse(input(file)).ok().filter(|_| owner == format);
            assert_eq!(parse_as(format, input(file)).ok(), expected, "{file} as {format}");
        }
    }
}

#[test]
fn a_matrix_with_a_fault_is_not_read_as_something_else() {
    refused(&[
        (&input("matrix-blank-header-cell.csv"), 1, "a blank label where line 4 has `3`"),
        (",1,2,3\n1,0,5,0\n,5,0,7\n3,0,7,0", 1, "line 3 has a blank label"),
        (",1,3,2\n1,0,5,0\n2,5,0,7\n3,0,7,0", 1, "`3` where line 3 has `2`"),
        ("0 5 0;x\n5 0 7;x\n0 7 0;x", 1, "no reader fits"),
        ("0 100 0 400 u\n100 0 200 0 v\n0 200 0 300 w", 1, "diagonal"),
        ("a,,c\n0,5,0\n5,0,7\n0,7,0", 1, "blank label"),
    ]);
    check(&[("N1 N2 N3\n0 5 0\n5 0 7\n0 7 0", "3: N1-N2 5, N2-N3 7", "")]);
}

#[test]
fn a_huge_entry_may_mean_no_link() {
    let file = input("matrix-9999.txt");
    check(&[(&file, RING, "9999 is taken to mean no link")]);
    for huge in ["999", "65535", "100000"] {
        let read = parse(file.replace("9999", huge)).unwrap();
        assert_eq!(read.links().len(), 6);
        assert!(read.notes().join("\n").contains("if it means no link"), "{huge}");
    }
}

#[test]
fn a_known_format_that_is_not_read_is_named() {
    for (file, name) in [
        (input("dimacs.txt").as_bytes(), "DIMACS"),
        (input("brite.brite").as_bytes(), "BRITE"),
        (input("rocketfuel.cch").as_bytes(), "Rocketfuel"),
        (b"*Vertices 2\n1 a\n2 b\n*Edges\n1 2", "Pajek"),
        (b"%%MatrixMarket matrix coordinate\n2 2 1\n1 2 5", "Matrix Market"),
        (b"NAME: a\nNODE_COORD_SECTION\n1 5 5\n2 6 6", "TSPLIB"),
        (b"set ns [new Simulator]\n$ns duplex-link $a $b 1Mb 1ms DropTail", "ns-2"),
        (b"graph LR\n a --> b", "Mermaid"),
        (b"<gexf><graph/></gexf>", "GEXF"),
        (br#"{"type":"FeatureCollection","features":[]}"#, "GeoJSON"),
        (b"MATLAB 5.0 MAT-file\0", "MATLAB"),
        (b"\x93NUMPY\x01\0", "NumPy"),
    ] {
        let error = parse(file).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains("not read"), "{error}");
    }
}
