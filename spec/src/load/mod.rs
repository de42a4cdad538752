//! From the bytes of a protocol file to a compiled [`Protocol`].

mod allowance;
mod amend;
mod amendment;
mod condition;
mod declare;
mod document;
mod edit;
mod encoding;
mod error;
mod excerpt;
mod flatten;
mod formula;
mod lexer;
mod overlap;
mod overwrite;
mod parser;
mod property;
mod retry;
mod row;
mod sets;
mod table;

pub use encoding::decode_text;
pub use error::LoadError;

use crate::{Protocol, UnknownName};
use document::Document;
use error::Source;
use serde::{Deserialize, Serialize};

const BUILTINS: [(&str, &str); 4] = [
    ("e-jit+", include_str!("../../protocols/e-jit+.toml")),
    ("jumpstart", include_str!("../../protocols/jumpstart.toml")),
    ("jet", include_str!("../../protocols/jet.toml")),
    ("tell-and-wait", include_str!("../../protocols/tell-and-wait.toml")),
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
/// assert!(!flawed.amendments().contains(&"keepalive-hold".to_owned()));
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
    /// The name that `--with` and `--without` take.
    pub name: String,
    /// Whether the paper's prose already says so.
    pub kind: AmendmentKind,
    /// What goes wrong without it.
    pub reason: String,
    /// Whether it applies only when it is asked for.
    pub optional: bool,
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

/// Which amendments to apply. The default is all that are not optional.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Selection {
    published: bool,
    without: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    with: Vec<String>,
}

impl Selection {
    /// No amendment: the base rows alone.
    pub fn published() -> Selection {
        Selection { published: true, ..Selection::default() }
    }

    /// Leaves one more amendment out.
    #[must_use]
    pub fn without(mut self, amendment: &str) -> Selection {
        self.without.push(amendment.to_owned());
        self
    }

    /// Applies one more amendment: an optional one, or any on top of the published rows.
    #[must_use]
    pub fn with(mut self, amendment: &str) -> Selection {
        self.with.push(amendment.to_owned());
        self
    }

    /// Whether this starts from the base rows alone.
    pub fn is_published(&self) -> bool {
        self.published
    }

    /// The amendments that were left out by name.
    pub fn left_out(&self) -> &[String] {
        &self.without
    }

    /// The amendments that were asked for by name.
    pub fn added(&self) -> &[String] {
        &self.with
    }

    fn includes(&self, amendment: &Amendment) -> bool {
        let by_default = !self.published && !amendment.optional;
        self.with.contains(&amendment.name) || by_default && !self.without.contains(&amendment.name)
    }
}

impl ProtocolFile {
    /// The newest format that is read.
    #[doc(hidden)]
    pub const FORMAT: u8 = document::FORMAT;

    /// The names of the built-in protocols.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().map(|(name, _)| *name)
    }

    /// Those that a command takes when it is given no protocol.
    #[doc(hidden)]
    pub fn default_names() -> impl Iterator<Item = &'static str> {
        ["e-jit+", "jumpstart"].into_iter()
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
        // Between them these parse every row, so no flag hides a misspelling.
        file.compile(&Selection::published())?;
        file.compile(&Selection::default())?;
        let mut so_far = Selection::default();
        for Amendment { name, .. } in file.amendments().filter(|amendment| amendment.optional) {
            // An optional amendment may exclude those before it, or build on them.
            so_far = so_far.with(name);
            let alone = file.compile(&Selection::default().with(name));
            alone.or_else(|error| file.compile(&so_far).map_err(|_| error))?;
        }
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

    /// The version of the file format that it declares.
    pub fn format(&self) -> u8 {
        self.document.format
    }

    /// Its amendments, in order.
    pub fn amendments(&self) -> impl Iterator<Item = &Amendment> {
        self.document.amendments.iter().map(|amendment| &amendment.summary)
    }

    /// Applies the selected amendments and compiles the rows to tables.
    pub fn compile(&self, selection: &Selection) -> Result<Protocol, LoadError> {
        let names = || self.amendments().map(|amendment| &amendment.name);
        let mut named = selection.without.iter().chain(&selection.with);
        if let Some(unknown) = named.find(|name| !names().any(|n| n == *name)) {
            let unknown = UnknownName::new("amendment", unknown, names());
            return Err(LoadError::in_file(&self.origin, &unknown.to_string()));
        }
        if let Some(name) = selection.with.iter().find(|name| selection.without.contains(name)) {
            let cause = format!("amendment `{name}` is both asked for and left out");
            return Err(LoadError::in_file(&self.origin, &cause));
        }
        amend::compile(&self.document, selection, &Source::new(&self.origin, &self.text))
            .map_err(|mistake| mistake.located(&self.origin, &self.text))
    }
}
