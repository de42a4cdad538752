//! Formats that are known and not read. Each is refused by its name, lest it pass for a table.

use super::tree::Item;
use crate::error::{Error, Result};

pub(super) fn refusal(name: &str) -> Error {
    Error::new(format!("this looks like {name}, which is not read; export GML, GraphML or CSV"))
}

fn check(name: Option<&str>) -> Result<()> {
    name.map_or(Ok(()), |name| Err(refusal(name)))
}

const MAGIC: &[(&[u8], &str)] = &[
    (b"MATLAB 5.0", "a MATLAB .mat file"),
    (b"MATLAB 7.3", "a MATLAB .mat file"),
    (b"\x93NUMPY", "a NumPy .npy file"),
    (b"\x80\x02", "a Python pickle"),
    (b"\x80\x03", "a Python pickle"),
    (b"\x80\x04", "a Python pickle"),
    (b"\x80\x05", "a Python pickle"),
    (b"\x89HDF", "an HDF5 file"),
    (b"PAR1\x15", "a Parquet file"),
    (b"SQLite format 3", "an SQLite database"),
    (b"\0\0\x27\x0a", "a shapefile"),
    (b"\xd4\xc3\xb2\xa1", "a pcap capture"),
    (b"\x0a\x0d\x0d\x0a\x1c\0", "a pcapng capture"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"{\\rtf", "an RTF document"),
    (b">>graph6<<", "graph6"),
    (b">>sparse6<<", "sparse6"),
];

pub(super) fn check_bytes(bytes: &[u8]) -> Result<()> {
    check(MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|(_, name)| *name))
}

/// The first words of a line that only that format has, in lower case. `0` stands for any whole
/// number, `*` at the end of a word for any ending, and `$` for the end of the line.
const LINES: &[(&str, &str)] = &[
    ("*vertices", "a Pajek file"),
    ("*network", "a Pajek file"),
    ("%%matrixmarket", "a Matrix Market file"),
    ("p * 0 0 $", "a DIMACS file"),
    ("topology: ( 0 nodes,", "a BRITE file"),
    ("0 @* + bb (*", "a Rocketfuel .cch map"),
    ("0 @* bb (*", "a Rocketfuel .cch map"),
    ("0 @* + (*", "a Rocketfuel .cch map"),
    ("0 @* (*", "a Rocketfuel .cch map"),
    ("node_coord_section", "a TSPLIB file"),
    ("edge_weight_section", "a TSPLIB file"),
    ("33d32945 stp", "a SteinLib file"),
    ("leda.graph", "a LEDA file"),
    ("@nodes $", "a LEMON file"),
    ("nodedef>*", "a GDF file"),
    ("(tlp", "a Tulip file"),
    ("dgs003 $", "a GraphStream file"),
    ("dgs004 $", "a GraphStream file"),
    ("dl n=*", "a UCINET DL file"),
    ("dl n =", "a UCINET DL file"),
    ("label src dest weight bw delay $", "a REPETITA file"),
    ("label x y $", "a REPETITA file"),
    ("set ns [new", "an ns-2 script"),
    ("$ns duplex-link", "an ns-2 script"),
    ("submodules: $", "an OMNeT++ NED file"),
    ("from mininet.*", "a Mininet script"),
    ("graph lr $", "a Mermaid diagram"),
    ("graph td $", "a Mermaid diagram"),
    ("flowchart * $", "a Mermaid diagram"),
    ("param * :=*", "AMPL data"),
    ("set * :=*", "AMPL data"),
    ("%yaml", "YAML"),
    ("- id:", "YAML"),
    ("- name:", "YAML"),
    ("- source:", "YAML"),
];

pub(super) fn check_text(text: &str) -> Result<()> {
    let lines = text.lines().take(200).map(|line| &line[..line.floor_char_boundary(200)]);
    let mut names = lines.filter_map(|line| {
        let line = line.to_lowercase();
        LINES.iter().find(|(pattern, _)| matches(pattern, &line)).map(|(_, name)| *name)
    });
    check(names.next())
}

fn matches(pattern: &str, line: &str) -> bool {
    let mut words = line.split_whitespace();
    pattern.split(' ').all(|wanted| match (wanted, words.next()) {
        (_, None) => wanted == "$",
        ("0", Some(word)) => word.parse::<u64>().is_ok(),
        ("*", Some(word)) => word.starts_with(char::is_alphabetic),
        (_, Some(word)) => wanted.strip_suffix('*').map_or(word == wanted, |s| word.starts_with(s)),
    })
}

pub(super) fn check_xml(root: &Item) -> Result<()> {
    check(match root.key.as_str() {
        "gexf" => Some("Gephi's GEXF"),
        "graph" => Some("XGMML"),
        "gxl" => Some("GXL"),
        "kml" => Some("KML"),
        "osm" => Some("an OpenStreetMap file"),
        "svg" => Some("an SVG picture"),
        "mxfile" | "mxGraphModel" => Some("a draw.io diagram"),
        "Workbook" => Some("an Excel 2003 XML workbook"),
        "domain" => Some("a TOTEM domain"),
        _ => None,
    })
}

pub(super) fn check_json(root: &Item) -> Result<()> {
    let has = |prefix: &str| root.children.iter().any(|child| child.key.starts_with(prefix));
    check(match () {
        () if root.get(&["type"]) == Some("FeatureCollection") => Some("GeoJSON"),
        () if root.get(&["type"]) == Some("Topology") => Some("TopoJSON"),
        () if has("ietf-network:") => Some("an IETF network model (RFC 8345)"),
        () if has("tapi-") => Some("a TAPI context"),
        () if has("Edfa") || has("gnpy-eqpt-config:") => Some("GNPy's equipment library"),
        () if has("path-request") || has("gnpy-path-computation:") => Some("GNPy's services"),
        () => None,
    })
}
