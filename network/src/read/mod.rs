//! Readers for the files that researchers have. The format is told from the content.
//!
//! GML, JSON and XML become one kind of [`tree`], and delimited text one kind of [`table`]. Each
//! format then fills a [`draft`], which settles repeats, gaps and names in one way for all.

mod adjacency;
mod decode;
mod draft;
mod edges;
mod ends;
mod gml;
mod gnpy;
mod graph;
mod json;
mod matrix;
mod number;
mod options;
pub(crate) mod pairs;
mod sndlib;
pub(crate) mod table;
mod tree;
mod words;
mod xml;

pub(crate) use decode::decode;
pub use decode::line_of;
pub(crate) use number::Numbers;
pub use options::{Decimal, ReadOptions};
pub(crate) use words::{among, best, unused, words};

use crate::error::{Error, Result, bail};
use crate::{Topology, limits};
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
    let mut draft = draft::Draft::default();
    let text = decode(bytes, options, &mut draft.notes)?;
    let format = match syntax(&text) {
        Syntax::Xml => xml::read(&text, &mut draft)?,
        Syntax::Json => json::read(&text, &mut draft)?,
        Syntax::Gml => gml::read(&text, &mut draft)?,
        Syntax::Sndlib => sndlib::read(&text, &mut draft)?,
        Syntax::Table => edges::read(&text, options.decimal, &mut draft)?,
        Syntax::Foreign(name) => {
            bail!("this looks like {name}, which is not read; export GML or GraphML");
        }
    };
    draft.finish(format)
}

#[derive(PartialEq)]
pub(crate) enum Syntax {
    Xml,
    Json,
    Gml,
    Sndlib,
    Table,
    Foreign(&'static str),
}

pub(crate) fn syntax(text: &str) -> Syntax {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|l| !l.is_empty() && !["#", "//", "```"].iter().any(|mark| l.starts_with(mark)));
    let head = lines.by_ref().take(20).flat_map(|line| line.chars().take(200).chain(['\n']));
    let head = head.collect::<String>().to_ascii_lowercase();
    let opens = |word: &str, bracket: char| {
        head.match_indices(word).any(|(at, _)| {
            let starts_word = head[..at].chars().next_back().is_none_or(char::is_whitespace);
            starts_word && head[at + word.len()..].trim_start().starts_with(bracket)
        })
    };
    let first = head.split(|c: char| !c.is_alphanumeric() && c != '*').next().unwrap_or_default();
    let table_tag = |line: &str| {
        !line.starts_with("<?") && line.contains([',', ';', '\t']) && !line.contains('=')
    };
    match first {
        _ if head.starts_with('<')
            && (head.starts_with("<!") || !head.lines().next().is_some_and(table_tag)) =>
        {
            Syntax::Xml
        }
        _ if head.starts_with(['{', '[']) => Syntax::Json,
        _ if head.starts_with("?sndlib")
            || (first == "nodes" || first == "meta") && opens(first, '(') =>
        {
            Syntax::Sndlib
        }
        "graph" | "digraph" | "strict"
            if head.lines().take(2).any(|l| l.contains('{')) && !head.starts_with("graph [") =>
        {
            Syntax::Foreign("Graphviz DOT")
        }
        _ if opens("graph", '[') => Syntax::Gml,
        "*vertices" | "*network" => Syntax::Foreign("a Pajek file"),
        _ if head.starts_with("%%matrixmarket") => Syntax::Foreign("a Matrix Market file"),
        _ => Syntax::Table,
    }
}
