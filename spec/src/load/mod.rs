//! From the bytes of a protocol file to a compiled [`Protocol`].

mod amend;
mod document;
mod encoding;
mod error;
mod excerpt;
mod lexer;
mod overlap;
mod parser;
mod table;

pub use encoding::decode_text;
pub use error::LoadError;

use crate::{Protocol, UnknownName};
use document::Document;
use serde::{Deserialize, Serialize};

const BUILTINS: [(&str, &str); 2] = [
    ("e-jit+", include_str!("../../protocols/e-jit+.toml")),
    ("jumpstart", include_str!("../../protocols/jumpstart.toml")),
];

/// A protocol file that has been read and found free of mistakes.
///
/// ```
/// use burstcheck_spec::{Amendment, AmendmentKind, ProtocolFile, Selection};
///
/// let file = ProtocolFile::builtin("e-jit+")?;
/// let is_repair = |amendment: &Amendment| amendment.kind == AmendmentKind::RepairsDesign;
/// assert!(file.amendments().any(is_repair));
/// let flawed = file.compile(&Selection::default().without("keepalive-hold"))?;
/// assert_eq!(flawed.amendments().len(), file.amendments().count() - 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ProtocolFile {
    origin: String,
    text: String,
    document: Document,
}

/// A named change to the published rows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Amendment {
    /// The name that `--without` takes.
    pub name: String,
    /// Whether the paper's prose already says so.
    pub kind: AmendmentKind,
    /// What goes wrong without it.
    pub reason: String,
}

crate::named_enum! {
    /// How an amendment relates to its paper.
    #[non_exhaustive]
    pub enum AmendmentKind: "kind of amendment" {
        /// The prose says it, and the formal rows do not.
        RestoresProse = "restores-prose",
        /// Neither says it.
        RepairsDesign = "repairs-design",
    }
}

/// Which amendments to apply. The default is all of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Selection {
    published: bool,
    without: Vec<String>,
}

impl Selection {
    /// No amendment: the base rows alone.
    pub fn published() -> Selection {
        Selection { published: true, without: Vec::new() }
    }

    /// Leaves one more amendment out.
    #[must_use]
    pub fn without(mut self, amendment: &str) -> Selection {
        self.without.push(amendment.to_owned());
        self
    }

    /// Whether this is the base rows alone.
    pub fn is_published(&self) -> bool {
        self.published
    }

    /// The amendments that were left out by name.
    pub fn left_out(&self) -> &[String] {
        &self.without
    }

    fn includes(&self, amendment: &str) -> bool {
        !self.published && !self.without.iter().any(|name| name == amendment)
    }
}

impl ProtocolFile {
    /// The names of the built-in protocols.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().map(|(name, _)| *name)
    }

    /// A built-in protocol.
    pub fn builtin(name: &str) -> Result<ProtocolFile, UnknownName> {
        let (_, text) = BUILTINS
            .iter()
            .find(|(builtin, _)| *builtin == name)
            .ok_or_else(|| UnknownName::new("protocol", name, Self::builtin_names()))?;
        Ok(Self::parse(name, text.as_bytes()).expect("the tests load every built-in protocol"))
    }

    /// Reads a file's bytes, in UTF-8 or UTF-16. Errors name the file as `origin`.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<ProtocolFile, LoadError> {
        let text = decode_text(origin, bytes)?;
        let document = Document::read(&text).map_err(|mistake| mistake.located(origin, &text))?;
        let file = ProtocolFile { origin: origin.to_owned(), text, document };
        // Between them these two parse every row, so no flag hides a misspelling.
        file.compile(&Selection::published())?;
        file.compile(&Selection::default())?;
        Ok(file)
    }

    /// The name or path that it was read from.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// Its text, as UTF-8 with Unix line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its amendments, in order.
    pub fn amendments(&self) -> impl Iterator<Item = &Amendment> {
        self.document.amendments.iter().map(|amendment| &amendment.summary)
    }

    /// Applies the selected amendments and compiles the rows to tables.
    pub fn compile(&self, selection: &Selection) -> Result<Protocol, LoadError> {
        let names = || self.amendments().map(|amendment| &amendment.name);
        if let Some(unknown) = selection.without.iter().find(|name| !names().any(|n| n == *name)) {
            let unknown = UnknownName::new("amendment", unknown, names());
            return Err(LoadError::in_file(&self.origin, &unknown.to_string()));
        }
        amend::compile(&self.document, selection)
            .map_err(|mistake| mistake.located(&self.origin, &self.text))
    }
}
