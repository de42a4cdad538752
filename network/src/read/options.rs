//! What the user says of a file.

use crate::error::quoted;

burstcheck_spec::named_enum! {
    /// The decimal mark of the numbers in a table.
    #[non_exhaustive]
    pub enum Decimal: "decimal mark" {
        /// Told from the numbers; an error if they leave it open.
        Auto = "auto",
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

burstcheck_spec::named_enum! {
    /// The reader of a file.
    #[non_exhaustive]
    pub enum Format: "format" {
        /// The one that the content fits; an error if none does, or two do.
        Auto = "auto",
        /// A table with two nodes and perhaps a number on each row.
        EdgeList = "edge-list",
        /// A square table with a row and a column for each node.
        Matrix = "matrix",
        /// A table with a node and its neighbours on each row.
        AdjacencyList = "adjacency-list",
        /// Delimited text, in whichever of those three layouts it fits.
        Csv = "csv",
        /// An Excel workbook, in whichever layout it fits.
        Xlsx = "xlsx",
        /// GML.
        Gml = "gml",
        /// GraphML.
        GraphMl = "graphml",
        /// Graphviz's DOT.
        Dot = "dot",
        /// Node-link JSON.
        Json = "json",
        /// SNDlib's native or XML format.
        Sndlib = "sndlib",
        /// GNPy's JSON or its sheets.
        Gnpy = "gnpy",
        /// Net2Plan's `.n2p`.
        Net2Plan = "net2plan",
    }
}

impl Format {
    /// A format by its name, or by what other tools call it.
    #[doc(hidden)]
    pub fn named(name: &str) -> Result<Format, String> {
        let lower = name.to_lowercase().replace(['_', ' '], "-");
        let own = match lower.as_str() {
            "edgelist" | "edges" => "edge-list",
            "adjacency-matrix" => "matrix",
            "adjlist" => "adjacency-list",
            "tsv" | "table" => "csv",
            "xls" | "excel" => "xlsx",
            "gv" | "graphviz" => "dot",
            "node-link" => "json",
            "n2p" => "net2plan",
            own => own,
        };
        own.parse().map_err(|_| {
            let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
            format!("unknown format {}; the formats are {}", quoted(name), names.join(", "))
        })
    }
}

/// What a file cannot always say about itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The code page of a file that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark in tables.
    pub decimal: Decimal,
    /// The reader, where the content leaves it open.
    pub format: Format,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions { encoding: None, decimal: Decimal::Auto, format: Format::Auto }
    }
}
