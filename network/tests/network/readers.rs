//! Each format and quirk, on a small file.

use crate::{outline, parse};
use burstcheck_network::{Decimal, ReadOptions, Topology};

/// Each case is a file, its outline, and part of a note that must come with it.
pub(crate) fn check(cases: &[(&str, &str, &str)]) {
    for (text, expected, note) in cases {
        let topology = parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(outline(&topology), *expected, "{text}");
        assert!(topology.notes().join("\n").contains(note), "{text}\n{:?}", topology.notes());
    }
}

#[test]
fn edge_lists() {
    check(&[
        ("0 1 5\n1\t2  7 \n", "3: 0-1 5, 1-2 7", "km"),
        ("# c\n3\n2\n1 2 5\n2 3 7", "3: 1-2 5, 2-3 7", ""),
        ("3 2\n0 1 5\n1 2 7", "3: 0-1 5, 1-2 7", ""),
        ("4 2\n0 1 5\n1 2 7", "4: 0-1 5, 1-2 7", "announces 4 nodes"),
        ("3 2\na b\nb c", "3: a-b, b-c", "without a length"),
        ("0 1\n1 2 7\n2 3 8\n3 4 9", "5: 0-1, 1-2 7, 2-3 8, 3-4 9", "1 link without a length"),
        ("My network 2024\n0 1 5\n1 2 7\n2 3 1", "4: 0-1 5, 1-2 7, 2-3 1", "title"),
        ("a b 1,5\nb c 2,25", "3: a-b 1.5, b-c 2.25", "decimal comma"),
        ("a b\t5\nb c\t7", "3: a-b 5, b-c 7", ""),
        ("\"New York\" Boston 300 # rail\nBoston x 2km", "3: New York-Boston 300, Boston-x 2", ""),
        (
            "0 1 {'cap': 9, 'weight': 3}\n1 2 {'cap': 9, 'weight': 4}\n2 3 {}",
            "4: 0-1 3, 1-2 4, 2-3",
            "`weight`",
        ),
        ("0.000e+00 1.000e+00 5.0e+00\n1.000e+00 2.000e+00 7.0e+00", "3: 0-1 5, 1-2 7", ""),
        ("0 1 5\n1 2 7\n2 0 9", "3: 0-1 5, 1-2 7, 2-0 9", ""),
        (
            "a a 1\na b 5\nb a 4\na b 6\nc d 1",
            "4: a-b 4, c-d 1",
            "1 self-loop ignored (first on line 1)",
        ),
        ("a b 5\nb a 4", "2: a-b 4", "another length"),
        ("start end 5\nend x 7", "3: start-end 5, end-x 7", ""),
    ]);
}

#[test]
fn spreadsheets() {
    check(&[
        (
            "Backbone;;\n;;\nVon;Nach;Länge (km)\nKöln;Bonn;1.024,5\nBonn;Ulm;3",
            "3: Köln-Bonn 1024.5, Bonn-Ulm 3",
            "title",
        ),
        ("sep=|\nid|length_m|to|from\n1|1500|b|a", "2: a-b 1.5", "not used: `id`"),
        (",source,target,miles\n0,a,b,10\n1,b,c,", "3: a-b 16.09, b-c", ""),
        ("source,target,capacity\na,b,100", "2: a-b", "not used: `capacity`"),
        ("A,B,km\n\"x, y\",z,\"1,200.5\"\nTotal,,1200.5", "2: x, y-z 1200.5", "total"),
        (
            "New York,Los Angeles\nLos Angeles,San Diego",
            "3: New York-Los Angeles, Los Angeles-San Diego",
            "",
        ),
        ("Node A,Node B\nx,y\ny,z", "3: x-y, y-z", ""),
        ("u,v\n1,2\n2,3\n3,4", "4: 1-2, 2-3, 3-4", ""),
        (
            "Site 1,Site 2\nSite 2,Site 3\nSite 3,Site 4",
            "4: Site 1-Site 2, Site 2-Site 3, Site 3-Site 4",
            "",
        ),
        ("a b,c,1\na\u{a0}b,d,2", "3: a b-c 1, a b-d 2", ""),
        ("ab,cd,1\nAB,cd,2", "3: ab-cd 1, AB-cd 2", "different nodes"),
    ]);
}

#[test]
fn matrices() {
    check(&[
        ("3\n0 5 0\n5 0 7\n0 7 0", "3: 0-1 5, 1-2 7", "both ways"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0", "4: 0-1, 1-2", "2 parts"),
        (",a,b,c\na,,5,\nb,5,,7\nc,,7,", "3: a-b 5, b-c 7", ""),
        ("a b c\n0 5 inf\n5 0 7\ninf 7 0", "3: a-b 5, b-c 7", ""),
        (",1,2,3\n1,0,5,0\n2,5,0,7\n3,0,7,0", "3: 1-2 5, 2-3 7", ""),
        ("0 5 0 0\n0 0 7 0\n0 0 0 2\n0 0 0 0", "4: 0-1 5, 1-2 7, 2-3 2", "one way only"),
    ]);
}

#[test]
fn structured_formats() {
    check(&[
        (
            "Creator \"x\" graph\n[ # note\n edge [ source 1 target 2 ] node [ id 1 label \"K&ouml;ln &#38; [\" Longitude 0 Latitude 0 ] node [ id 2 lon 1 lat 0 ] ]",
            "2: Köln & [-2 111.19",
            "great-circle",
        ),
        (
            "graph [ node [ id 0 label \"a\" ] node [ id 1 label \"a\" graphics [ x 1 y 2 ] ] edge [ source 0 target 1 ] ]",
            "2: a#0-a#1",
            "share labels",
        ),
        (
            r#"<graphml><key id="k" attr.name="length"><default>9</default></key><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>
            <edge source="a" target="b"><data key="k">5</data></edge><edge source="b" target="c"/></graph></graphml>"#,
            "3: a-b 5, b-c 9",
            "one way only",
        ),
        (
            "?SNDlib native format\nNODES (\n a ( 0 0 )\n b (0 1)\n)\nLINKS (\n l ( a b ) 0 0 0 9 ( 1 2 )\n)",
            "2: a-b 111.19",
            "",
        ),
        (
            r#"<network><networkStructure><nodes coordinatesType="pixel"><node id="a"><coordinates><x>1</x><y>2</y></coordinates></node><node id="b"/></nodes>
            <links><link><source>a</source><target>b</target></link></links></networkStructure></network>"#,
            "2: a-b",
            "give no lengths",
        ),
        (
            r#"{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1,"weight":2,"lengthInKm":5}]}"#,
            "2: a-b 5",
            "",
        ),
        (
            r#"{"nodes":[{"id":[0,0]},{"id":[0,1]}],"edges":[{"source":[0,0],"target":[0,1]}]}"#,
            "2: 0,0-0,1",
            "",
        ),
        (
            r#"{"elements":{"nodes":[{"data":{"id":"a"}},{"data":{"id":"b"}}],"edges":[{"data":{"source":"a","target":"b"}}]}}"#,
            "2: a-b",
            "",
        ),
        (
            r#"{"nodes":[{"id":1},{"id":2}],"adjacency":[[{"id":2,"km":3}],[{"id":1,"km":3}]]}"#,
            "2: 1-2 3",
            "",
        ),
        (r#"{"edges":[["a","b",4]]}"#, "2: a-b 4", ""),
        (
            r#"{"elements":[{"uid":"t","type":"Transceiver"},{"uid":"roadm a","type":"Roadm"},{"uid":"b","type":"Roadm"},{"uid":"e","type":"Edfa"},
            {"uid":"f","type":"Fiber","params":{"length":500,"length_units":"m"}},{"uid":"g","type":"Fiber","params":{"length":2}}],
            "connections":[{"from_node":"t","to_node":"roadm a"},{"from_node":"roadm a","to_node":"f"},{"from_node":"f","to_node":"e"},
            {"from_node":"e","to_node":"g"},{"from_node":"g","to_node":"b"}]}"#,
            "2: a-b 2.5",
            "",
        ),
    ]);
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, line, cause) in [
        ("a;b;1.234\nb;c;2", 1, "may be 1.234 or 1234"),
        ("a;b;1,5\nb;c;2.5", 2, "decimal mark"),
        ("a b 1\nb c ten\nc d 2", 2, "not a number"),
        ("a b ten\nb c 1\nc d 2", 1, "not a number"),
        ("city,km\na,1\nb,2", 1, "which columns"),
        ("a b 1\nb c -2", 2, "not from 0"),
        ("a b 1\nb\nc d 1", 2, "two nodes"),
        ("a b 1\nNew York b 2\nb c 1", 2, "4 cells"),
        ("from,to,km\na,b,1,5", 2, "4 cells"),
        ("1 a b 5\n2 b c 6", 1, "which of 4 columns"),
        ("3\n5\n0 1 5\n1 2 7", 2, "announces 5 links"),
        ("3 2\n1 2\n1 3", 1, "could be a link"),
        ("0 1 5\n2 0 7\n1 2 0", 1, "three links or a matrix"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1", 1, "looks like a matrix"),
        ("a,b\n\"b,c\nc,d", 2, "never closed"),
        ("graph [\n node [ id 1 ]\n node [ id 1 ] ]", 3, "second node"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", 3, "no node has the id `2`"),
        ("graph [\n node [ id 1 ", 2, "never closed"),
        ("graph [ node [ id 1 ]\n edge [ source 1 target 1 length 1,5 ] ]", 2, "not a number"),
        ("<graphml>\n<graph>\n</graphml>", 3, "not valid XML"),
        ("<!DOCTYPE a [\n<!ENTITY b 'c'>]><graphml/>", 2, "entity"),
        ("<html/>", 1, "neither GraphML nor SNDlib"),
        ("{\"nodes\":[],\n\"links\":[\n{\"source\":1}]}", 3, "no `target`"),
        ("{\"nodes\":\n[,]}", 2, "not valid JSON"),
        ("NODES (\n a\n", 1, "never closed"),
    ] {
        let error = parse(text).map(|read| outline(&read)).expect_err(text);
        assert!(error.line() == Some(line) && error.to_string().contains(cause), "{text}\n{error}");
    }
}

#[test]
fn encodings_change_nothing() {
    let text = "Belém,Köln,5\r\nKöln,x,7\r\n";
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for bytes in [
        format!("\u{feff}{text}").into(),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        latin.clone(),
    ] {
        assert_eq!(outline(&parse(bytes).unwrap()), "3: Belém-Köln 5, Köln-x 7");
    }
    assert_eq!(parse(b"K\xc3\xb6ln,a\nK\xf6ln,b").unwrap_err().line(), Some(2));
    assert!(parse(latin).unwrap().notes()[0].contains("windows-1252"));
    let mut options = ReadOptions::default();
    (options.encoding, options.decimal) = (Some("windows-1250".into()), Decimal::Comma);
    assert_eq!(
        outline(&Topology::parse(b"\xa3\xf3d\x9f;x;1.234", &options).unwrap()),
        "2: Łódź-x 1234"
    );
}

#[test]
fn limits_are_refused_not_crashed_on() {
    for text in [
        format!("graph [{}", " a [".repeat(200_000)),
        format!("{}{}", "[".repeat(200_000), "]".repeat(200_000)),
        "<a b='/>'>".repeat(200_000),
        (0..60_000).map(|i| format!("a{i} b{i} 1\n")).collect(),
        "99999999999\n1\n0 1 5".into(),
        " ".repeat(65 << 20),
    ] {
        assert!(
            parse(&text).unwrap_err().to_string().contains("over the limit"),
            "{}",
            &text[..15]
        );
    }
}
