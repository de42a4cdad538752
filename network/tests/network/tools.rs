//! What Net2Plan, GNPy, Graphviz, yEd, NetworkX and SNDlib save.

use crate::misreads::refused;
use crate::readers::check;
use crate::traffic::{network, shares};
use crate::{input, parse};

#[test]
fn net2plan() {
    let layers = input("layers.n2p");
    let uncoupled = layers.replace("layerCouplingDemand", "other");
    let first_version = r#"<network><physicalTopology><node name="A" xCoord="0" yCoord="0"/><node name="B"/>
        <link originNodeId="1" destinationNodeId="0" linkLengthInKm="5"/></physicalTopology></network>"#;
    check(&[
        (&input("net2plan.n2p"), "2: A-B 80", ""),
        (&layers, "3: A-B 80, B-C 70", "`lower` gives the links"),
        (&uncoupled.replace("\"lower\"", "\"WDM\""), "3: A-B 80, B-C 70", "are down"),
        (&layers.replace("200000", "300000"), "3: A-B 80, B-C 70", "speeds are not used"),
        (first_version, "2: B-A 5", ""),
    ]);
    refused(&[(&uncoupled.replace("isDefaultLayer", "x"), 10, "`upper` and `lower` could each")]);
    assert_eq!(
        shares(&network("topology = 'FILE'\ndemands = 'topology'", layers).unwrap()),
        "0>2 1.00"
    );
}

#[test]
fn a_traffic_matrix_of_net2plan_fits_the_nodes_in_order() {
    let file = r#"<network><node id="7" name="Node 0"/><node id="8" name="Node 1"/>
        <layer><demand ingressNodeId="8" egressNodeId="7" offeredTraffic="2"/></layer></network>"#;
    assert_eq!(
        shares(&network("topology = 'line:2'\ndemands = 'FILE'", file).unwrap()),
        "1>0 1.00"
    );
    assert!(network("topology = 'line:3'\ndemands = 'FILE'", file).is_err());
}

#[test]
fn gnpy() {
    let yang = input("gnpy-yang.json");
    let prefixed = yang.replace("\"Roadm\"", "\"gnpy-network-topology:Roadm\", \"lat\": [null]");
    check(&[
        (&yang, "2: A-B 80", ""),
        (&yang.replacen("Roadm", "Roadm.", 1), "1: ", "2 elements that no ROADM"),
        (&format!("{{\"gnpy-api:api\": {prefixed}}}"), "2: A-B 80", ""),
        (&input("gnpy-links-sheet.csv"), "3: A-B 20, B-C 50, C-A 60", "every site"),
    ]);
}

#[test]
fn dot() {
    check(&[
        (&input("ring.dot"), "4: Aach-Bühl 10, Bühl-cd 20, cd-e 30, e-Aach 40", "not from `len`"),
        ("digraph{a->b->c[weight=5];z}", "4: a-b 5, b-c 5", "one way only"),
        ("graph { a -- {b c}; {b, c} -- -1.5 }", "4: a-b, a-c, b--1.5, c--1.5", ""),
        ("graph { unit=m; a--b [length=500]; b--c [style=invis] }", "3: a-b 0.5", "invisible"),
        ("graph { { edge [km=3] a--b } b--c [labeldistance=2] }", "3: a-b 3, b-c", ""),
        ("graph { a [lat=0, lon=0]; b [lat=0, lon=1]; a--b }", "2: a-b 111.19", "great-circle"),
        ("graph { node [label=\"\\N\"]; \"say \\\"a\\\"\" -- b }", "2: say \"a\"-b", ""),
    ]);
    refused(&[
        ("graph {\n a -- b\n", 1, "never closed"),
        ("graph {\n a --\n}", 3, "expected a name"),
        ("graph {\n New-York -- b }", 2, "double quotes"),
        ("graph {\n a -- b [km=far] }", 2, "not a number"),
        ("graph { a -- b }\ngraph { c -- d }", 2, "one graph"),
    ]);
}

#[test]
fn dot_cannot_multiply_past_the_limits() {
    let group = (0..1500).map(|node| format!("{node} ")).collect::<String>();
    for text in [
        format!("graph {}", "{".repeat(200_000)),
        format!("graph {{ {{{group}}} -- {{{group}}} }}"),
        format!("graph {{ node [a={}] {group} }}", "x".repeat(200_000)),
    ] {
        assert!(
            parse(&text).unwrap_err().to_string().contains("over the limit"),
            "{}",
            &text[..20]
        );
    }
}

#[test]
fn yed_networkx_and_sndlib() {
    check(&[
        (&input("yed-edge-labels.graphml"), "3: Oslo-Bergen 460, Oslo-Tromso 1700", "labels"),
        (&input("networkx-nan.json"), "3: 0-1, 1-2 5", "1 link without a length"),
        (r#"{"edges":[["NaN \" NaN","b",NaN]]}"#, "2: NaN \" NaN-b", ""),
        (&input("sndlib-node-brackets.txt"), "2: Aarau-Basel 37.38", ""),
    ]);
}
