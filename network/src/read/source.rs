//! What kind of file some bytes are: a graph in a syntax of its own, a table or a workbook.

use super::decode::decode;
use super::options::{Format, ReadOptions};
use super::sheets::Sheet;
use super::{dot, foreign, workbook};
use crate::error::{Result, bail};

pub(crate) enum Source {
    Graph(Syntax, String),
    Table(String),
    Workbook(Vec<Sheet>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Xml,
    Json,
    Gml,
    Dot,
    Sndlib,
}

impl Source {
    pub(crate) fn new(
        bytes: &[u8],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Source> {
        use Format::{AdjacencyList, Auto, Csv, EdgeList, Gnpy, Matrix, Xlsx};
        let format = options.format;
        if workbook::is_one(bytes) {
            let sheets = workbook::read(bytes, options.decimal)?;
            if !matches!(format, Auto | Xlsx | Gnpy | EdgeList | Matrix | AdjacencyList) {
                bail!("this is a workbook, which the format `{format}` does not read");
            }
            return Ok(Source::Workbook(sheets));
        }
        foreign::check_bytes(bytes)?;
        let text = decode(bytes, options, notes)?;
        let told = syntax(&text);
        let syntax = match format {
            Auto if told.is_none_or(|told| told == Syntax::Json) => {
                foreign::check_text(&text)?;
                told
            }
            Auto => told,
            EdgeList | Matrix | AdjacencyList | Csv => None,
            Xlsx => bail!("this is text, which the format `xlsx` does not read"),
            Gnpy => told.filter(|told| *told == Syntax::Json),
            Format::Sndlib => told.filter(|told| *told == Syntax::Xml).or(Some(Syntax::Sndlib)),
            Format::GraphMl | Format::Net2Plan => Some(Syntax::Xml),
            Format::Json => Some(Syntax::Json),
            Format::Gml => Some(Syntax::Gml),
            Format::Dot => Some(Syntax::Dot),
        };
        Ok(match syntax {
            Some(syntax) => Source::Graph(syntax, text),
            None => Source::Table(text),
        })
    }
}

/// The syntax that the text opens with. A table has none.
fn syntax(text: &str) -> Option<Syntax> {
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
    let first = head.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let table_tag = |line: &str| {
        !line.starts_with("<?") && line.contains([',', ';', '\t']) && !line.contains('=')
    };
    if head.starts_with("<!")
        || head.starts_with('<') && !head.lines().next().is_some_and(table_tag)
    {
        Some(Syntax::Xml)
    } else if head.starts_with(['{', '[']) {
        Some(Syntax::Json)
    } else if head.starts_with("?sndlib") || ["nodes", "meta"].contains(&first) && opens(first, '(')
    {
        Some(Syntax::Sndlib)
    } else if dot::opens(text) {
        Some(Syntax::Dot)
    } else {
        opens("graph", '[').then_some(Syntax::Gml)
    }
}
