//! Readers for the files that researchers have. The format is told from the content.
//!
//! GML, DOT, JSON and XML become one kind of [`tree`], and delimited text and workbooks one kind of
//! [`table`]. A table has no mark of its layout, so each reader says how well it [`fit`]s. Each
//! format then fills a [`draft`], which settles repeats, gaps and names in one way for all.

mod adjacency;
mod cell;
mod decode;
mod dot;
mod doubts;
mod draft;
mod edges;
mod ends;
pub(crate) mod fit;
mod foreign;
mod gml;
mod gnpy;
mod gnpy_sheets;
mod graph;
mod graphml;
mod json;
pub(crate) mod matrix;
mod net2plan;
mod node_link;
mod number;
mod options;
pub(crate) mod pairs;
pub(crate) mod rate;
pub(crate) mod sheets;
mod sites;
mod sndlib;
mod source;
pub(crate) mod table;
mod tabular;
mod tree;
mod words;
pub(crate) mod workbook;
mod xml;

pub(crate) use cell::{is_error, normal};
pub(crate) use decode::decode;
pub use decode::line_of;
pub(crate) use net2plan::NAME as NET2PLAN;
pub(crate) use number::Numbers;
pub use options::{Decimal, Format, ReadOptions};
pub(crate) use source::Source;
pub(crate) use words::{among, best, unit_rank, unused, words};

use crate::error::{Error, Result, bail, quoted};
use crate::{Topology, limits};
use draft::Draft;
use source::Syntax;
use std::io::Read;
use std::path::Path;

/// A file's content, reading no more than the limit allows even from an endless pipe.
pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read it: {error}")))?;
    Ok(bytes)
}

pub(crate) fn topology(bytes: &[u8], options: &ReadOptions) -> Result<Topology> {
    let mut draft = Draft::default();
    let format = match Source::new(bytes, options, &mut draft.notes)? {
        Source::Table(text) => tabular::text(&text, options, &mut draft)?,
        Source::Workbook(sheets) => tabular::workbook(&sheets, options, &mut draft)?,
        Source::Graph(Syntax::Gml, text) => gml::read(&text, &mut draft)?,
        Source::Graph(Syntax::Dot, text) => dot::read(&text, &mut draft)?,
        Source::Graph(Syntax::Sndlib, text) => sndlib::read(&text, &mut draft)?,
        Source::Graph(Syntax::Xml, text) => from_xml(&text, options.format, &mut draft)?,
        Source::Graph(Syntax::Json, text) => from_json(&text, options.format, &mut draft)?,
    };
    draft.finish(format)
}

fn from_xml(text: &str, named: Format, draft: &mut Draft) -> Result<&'static str> {
    let mut root = xml::parse(text)?;
    let format = match root.key.as_str() {
        _ if named != Format::Auto => named,
        "graphml" => Format::GraphMl,
        "network" if root.child(&["networkStructure"]).is_some() => Format::Sndlib,
        "network" if net2plan::fits(&root) => Format::Net2Plan,
        other => {
            foreign::check_xml(&root)?;
            let cause = "is neither GraphML nor SNDlib nor Net2Plan";
            return Err(Error::at(
                root.line,
                format!("XML with the root {} {cause}", quoted(other)),
            ));
        }
    };
    match format {
        Format::GraphMl => graphml::read(&mut root, draft),
        Format::Sndlib => sndlib::read_xml(&root, draft),
        _ => net2plan::read(&root, draft),
    }
}

fn from_json(text: &str, named: Format, draft: &mut Draft) -> Result<&'static str> {
    let root = json::parse(text)?;
    match (named, gnpy::network(&root)) {
        (Format::Auto | Format::Gnpy, Some(network)) => gnpy::read(network, draft),
        (Format::Gnpy, None) => bail!("expected GNPy's `elements` and `connections`"),
        _ => node_link::read(&root, draft).or_else(|error| {
            foreign::check_json(&root)?;
            Err(error)
        }),
    }
}
