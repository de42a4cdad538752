//! Mistakes in a file, and how they are shown.

use crate::UnknownName;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::ops::Range;

/// Why a file was refused. It displays as the cause, the place, and the line with the text marked.
///
/// ```
/// # use burstcheck_spec::{LoadError, ProtocolFile};
/// let error: LoadError = ProtocolFile::parse("mine.toml", b"format = 1\nname =").unwrap_err();
/// assert_eq!(error.line(), Some(2));
/// assert!(error.to_string().contains("mine.toml"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{rendered}")]
pub struct LoadError {
    line: Option<usize>,
    rendered: String,
}

impl LoadError {
    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// A mistake at bytes `span` of `text`, which was read from `origin`.
    pub fn at(
        origin: &str,
        text: &str,
        span: Range<usize>,
        cause: &str,
        advice: &str,
    ) -> LoadError {
        Mistake::new(span, cause, advice).located(origin, text)
    }

    pub(super) fn in_file(origin: &str, cause: &str) -> LoadError {
        LoadError { line: None, rendered: format!("{origin}: {cause}") }
    }

    pub(super) fn on_line(origin: &str, line: usize, cause: &str) -> LoadError {
        LoadError { line: Some(line), rendered: format!("{origin}:{line}: {cause}") }
    }
}

/// Turns places in a file's text into its lines.
pub(super) struct Source<'a> {
    pub(super) origin: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(super) fn new(origin: &'a str, text: &str) -> Self {
        Source { origin, line_ends: text.match_indices('\n').map(|(at, _)| at).collect() }
    }

    pub(super) fn line(&self, byte: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < byte)
    }
}

/// A mistake whose place is known only as bytes of the text.
#[derive(Debug)]
pub(super) struct Mistake {
    span: Range<usize>,
    cause: String,
    advice: String,
    related: Option<(Range<usize>, &'static str)>,
}

pub(super) type Result<T> = std::result::Result<T, Mistake>;

impl Mistake {
    pub(super) fn new(
        span: Range<usize>,
        cause: impl Into<String>,
        advice: impl Into<String>,
    ) -> Self {
        Mistake { span, cause: cause.into(), advice: advice.into(), related: None }
    }

    pub(super) fn unknown(span: Range<usize>, unknown: &UnknownName) -> Self {
        Mistake::new(span, unknown.headline(), unknown.advice())
    }

    pub(super) fn beside(self, span: Range<usize>, label: &'static str) -> Self {
        Mistake { related: Some((span, label)), ..self }
    }

    pub(super) fn located(self, origin: &str, text: &str) -> LoadError {
        let clamp = |span: Range<usize>| {
            text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end.max(span.start))
        };
        let span = clamp(self.span);
        let line = 1 + text[..span.start].matches('\n').count();
        let mut snippet = Snippet::source(text)
            .path(origin)
            .annotation(AnnotationKind::Primary.span(span).label(&self.advice));
        if let Some((span, label)) = self.related {
            snippet = snippet.annotation(AnnotationKind::Context.span(clamp(span)).label(label));
        }
        let report = [Level::ERROR.no_name().primary_title(&self.cause).element(snippet)];
        LoadError { line: Some(line), rendered: Renderer::plain().render(&report) }
    }
}
