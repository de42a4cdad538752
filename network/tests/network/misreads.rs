//! Topologies that invite a wrong reading: each is read rightly, with a note, or refused.

use crate::readers::check;
use crate::{input, outline, parse};

/// Each case is a file, the line at fault, and part of the cause.
pub(crate) fn refused(cases: &[(&str, usize, &str)]) {
    for (text, line, cause) in cases {
        let error = parse(text).map(|read| outline(&read)).expect_err(text);
        assert!(
            error.line() == Some(*line) && error.to_string().contains(cause),
            "{text}\n{error}"
        );
    }
}

pub(crate) fn gml(graph: &str, link: &str) -> String {
    format!("graph [ {graph} node [ id 0 ] node [ id 1 ]\nedge [ source 0 target 1 {link} ] ]")
}

#[test]
fn the_most_exact_name_gives_the_length() {
    check(&[
        (&gml("", "toll_km 3 length 70"), "2: 0-1 70", "from `length`, not from `toll_km`"),
        (&gml("", "span_km 7 length_km 70"), "2: 0-1 70", "not from `span_km`"),
        (&gml("", "span_km 7"), "2: 0-1 7", "`span_km` is taken as the length"),
        (&gml("", "price_km 7"), "2: 0-1", "without a length"),
        (&gml("", "length_m 7000 km 7"), "2: 0-1 7", ""),
        ("from,to,CHF/km,Gain (/km),Length/km\na,b,1,2,70", "2: a-b 70", "not used: `CHF/km`"),
        ("from,to,CHF/km\na,b,1", "2: a-b", "not used"),
        ("from,to,pituus_km\na,b,70", "2: a-b 70", "`pituus_km` is taken as the length"),
    ]);
    refused(&[
        (&gml("", "length 7 distance 8"), 2, "both `length` and `distance`"),
        ("from,to,length,distance\na,b,7,8", 1, "both `length` and `distance`"),
    ]);
}

#[test]
fn the_ends_are_of_one_kind() {
    check(&[
        ("id,u,v\n1,x,y\n2,y,z", "3: x-y, y-z", "not used: `id`"),
        ("From Name,From ID,To ID,To Name\nx,1,2,y", "2: 1-2", "`From Name`, `To Name`"),
        ("source,target_id,target\nx,2,y", "2: x-y", "not used: `target_id`"),
        ("start,end,src,dst\n1,2,x,y", "2: x-y", "not used: `start`, `end`"),
    ]);
    refused(&[
        ("id,left,right\n1,x,y\n2,y,z", 1, "which columns"),
        ("from_id,to_name\n1,y", 1, "an id with a name"),
        ("source,from,to\nx,y,z", 1, "could be the source"),
    ]);
}

#[test]
fn matrices_may_be_numbered_or_crossed() {
    check(&[
        ("1,2,3,4\n0,5,0,0\n5,0,6,0\n0,6,0,7\n0,0,7,0", "4: 1-2 5, 2-3 6, 3-4 7", ""),
        ("0.0,1.0,2.0\n0,5,0\n5,0,6\n0,6,0", "3: 0-1 5, 1-2 6", ""),
        (",a,b,c\na,x,X,\nb,X,x,\nc,,,x", "3: a-b", "are joined"),
        (",a,b,c\na,x,5,x\nb,5,x,6\nc,x,6,x", "3: a-b 5, b-c 6", "are not joined"),
    ]);
}

#[test]
fn adjacency_lists_are_not_edge_lists() {
    let list = |rows: &str| format!("#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n{rows}");
    check(&[
        (&list("0 1 2\n1 0 2\n2 0 1"), "3: 0-1, 0-2, 1-2", "neighbours"),
        (&list("a b c\nb\nc\nd"), "4: a-b, a-c", "neighbours"),
    ]);
    refused(&[
        (&list("0 1 50\n1 0 50"), 4, "`50` starts no row"),
        (&list("0 1\n1 {}\n1 0"), 5, "multiline"),
        ("0 1\n1 {'weight': 8}\n1 0", 2, "multiline"),
    ]);
}

#[test]
fn a_point_that_may_group_thousands_is_noted_or_refused() {
    check(&[
        ("a b 2.500\nb c 3.125", "3: a-b 2.5, b-c 3.13", "--decimal comma if it is 2500"),
        ("a b 2.500\nb c 70\nc d 0.5", "4: a-b 2.5, b-c 70, c-d 0.5", ""),
    ]);
    refused(&[("a\tb\t70\nb\tc\t2.500", 2, "may be 2.5 or 2500")]);
}

#[test]
fn a_stated_unit_is_used() {
    let graphml = |key: &str, data: &str| {
        format!(
            r#"<graphml><key id="l" attr.name="length"/>{key}<graph>{data}<node id="0"/><node id="1"/>
            <edge source="0" target="1"><data key="l">500</data></edge></graph></graphml>"#
        )
    };
    for text in [
        &gml("", "length 500 unit \"m\""),
        &gml("units \"m\"", "length 500"),
        &graphml(r#"<key id="u" for="graph" attr.name="unit"/>"#, r#"<data key="u">m</data>"#),
        &graphml(r#"<key id="u" for="edge" attr.name="unit"><default>m</default></key>"#, ""),
        r#"{"graph":{"length_unit":"m"},"edges":[[0,1,500]]}"#,
        "from,to,Unit,length\n0,1,m,500",
        "Distances in metres\nfrom,to,length\n0,1,500",
        "0 1 500 m",
        "m,0,1\n0,0,500\n1,500,0",
    ] {
        check(&[(text, "2: 0-1 0.5", "")]);
    }
    check(&[("MILES,A,B,C\na,0,1,0\nb,1,0,2\nc,0,2,0", "3: a-b 1.61, b-c 3.22", "corner")]);
    refused(&[
        (&gml("", "length 5 unit \"ft\""), 2, "`ft` is not a known unit"),
        ("from,to,km,unit\na,b,5,km\nb,c,5,mi", 3, "contradicts"),
    ]);
}

#[test]
fn a_table_that_is_not_quite_what_it_seems_is_not_taken_on_trust() {
    refused(&[
        ("1,2,,4\n0,5,7,0\n5,0,0,1\n7,0,0,2\n0,1,2,0", 1, "has no label"),
        ("Distance (nmi),a,b\na,0,5\nb,5,0", 1, "`nmi` is not a known unit"),
    ]);
    let notes = parse("0 1 3\n1 2\n2 3").unwrap().notes().join("\n");
    assert!(notes.contains("could be an adjacency list"), "{notes}");
}

#[test]
fn a_length_is_found_under_any_name_that_says_so() {
    let table = |name: &str| format!("id,source,target,{name}\n1,a,b,7000");
    for kind in ["Optical", "Actual", "Estimated", "Haversine", "Great-circle", "Road network"] {
        check(&[(&table(&format!("{kind} distance (km)")), "2: a-b 7000", "taken as the length")]);
    }
    check(&[
        (&input("topologybench-edges.csv"), "4: 1-2 50, 2-3 60, 3-4 70, 4-1 900", "`Computed"),
        (&table("Cable length (m)"), "2: a-b 7", ""),
        (&table("length_km_computed"), "2: a-b 7000", ""),
        (&table("cable_length"), "2: a-b 7000", "taken to be in km"),
        (&table("queue_length"), "2: a-b", "not used"),
        (&table("Max span length (km)"), "2: a-b", "not used"),
        (&table("Cost per length (km)"), "2: a-b", "not used"),
        (&gml("", "OpticalDistanceKm 7"), "2: 0-1 7", ""),
        (&gml("", "delay 7"), "2: 0-1", "`delay` is not used"),
        (&gml("", "label \"155 M\""), "2: 0-1", "labels of links are not used"),
    ]);
    refused(&[
        ("Link distances in feet\na b 5\nb c 7\nc d 1", 1, "`feet` is not a known unit"),
        (&table("Length (1000 km)"), 1, "not a known unit"),
        (&table("Length (ft)"), 1, "`ft` is not a known unit"),
        (
            &input("error-names-no-link.csv"),
            3,
            "`far` is not a number (on the link `Bergen - Bodo`)",
        ),
    ]);
}

#[test]
fn a_default_applies_only_to_what_its_key_is_for() {
    let file = input("graphml-node-default.graphml");
    let with_key = |key: &str| file.replace(r#"for="node" attr.name="weight""#, key);
    let unplaced = with_key(r#"for="node" attr.name="lat""#).replace("Latitude", "other");
    check(&[
        (&file, "2: NY-LA 3935.04", "great-circle"),
        (&with_key(r#"for="graph" attr.name="length""#), "2: NY-LA 3935.04", ""),
        (&with_key(r#"for="port" attr.name="length""#), "2: NY-LA 3935.04", ""),
        (&with_key(r#"for="edge" attr.name="weight""#), "2: NY-LA 1", ""),
        (&with_key(r#"for="all" attr.name="weight""#), "2: NY-LA 1", ""),
        (&unplaced, "2: NY-LA 4914.03", ""),
    ]);
}

#[test]
fn names_that_look_alike_are_one_name() {
    check(&[
        (&input("nfd-name.csv"), "4: A-Liège 10, Liège-B 20, B-A 30, B-C 5", ""),
        ("```\n0 1 5\n１ 2 6\n2.00E+00 3 7\n```", "4: 0-1 5, 1-2 6, 2-3 7", ""),
        ("a b 1\nb\u{200b} c 2", "3: a-b 1, b-c 2", ""),
        (r#"{"nodes":[{"id":"e\u0301"},{"id":"x"}],"links":[["\u00e9","x"]]}"#, "2: é-x", ""),
        ("graph { é -- x; \"e\u{301}\" -- y }", "3: é-x, é-y", ""),
    ]);
}

#[test]
fn a_spreadsheets_error_is_an_error() {
    for error in ["#REF!", "#N/A", "#DIV/0!", "#NAME?", "#¡VALOR!", "#BEZUG!", "Err:502"] {
        for (text, line) in [
            ("from,to,km\na,b,1\nX,c,2", 3),
            ("from,to,km\na,b,1\nb,X,2", 3),
            ("from,to,km\na,b,1\nb,c,X", 3),
            ("X,X,X\na,b,1\nb,c,2", 1),
            ("a b 1\nb c X\nc d 1", 2),
            ("a b 1\nX c 2\nc d 1", 2),
            (",a,b,c\na,0,1,X\nb,1,0,2\nc,3,2,0", 2),
            ("0 1 2 3\n1 0 4 5\n2 4 X 6\n3 5 6 0", 3),
        ] {
            refused(&[(&text.replace('X', error), line, "a spreadsheet's error")]);
        }
    }
    check(&[(
        "from,to,km,cost\na,b,1,#REF!\n#b,c,2\n### more\nb,d,3",
        "3: a-b 1, b-d 3",
        "2 comments",
    )]);
}
