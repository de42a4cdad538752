//! The trace file, format 1.

use super::Subject;
use crate::search::Path;
use burstcheck_models::{Bounds, Choice, Network, Property, Story, World};
use burstcheck_spec::{LoadError, ProtocolFile, Selection, decode_text};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt;

pub(super) const FORMAT: u64 = 1;

/// A run, with everything needed to run it again.
///
/// ```
/// use burstcheck_checker::Check;
/// use burstcheck_checker::trace::{Claim, Ending, Replay, Subject, Trace, TraceError};
/// use burstcheck_models::Bounds;
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let published = Subject::new(ProtocolFile::builtin("e-jit+")?, Selection::published());
/// let network = published.network(&Bounds::default())?;
/// let run = Check::default().run(&network, &|_| {});
/// let (property, path) = run.counterexamples().next().unwrap();
/// let file = Trace::new(&published, &network, Claim::Violates(property), path).to_json();
///
/// // The same traffic does the amended protocol no harm.
/// let trace = Trace::parse("fault.json", file.as_bytes())?;
/// let amended = Subject::new(ProtocolFile::builtin("e-jit+")?, Selection::default());
/// let network = amended.network(trace.bounds())?;
/// let replay: Replay = trace.replay(&amended, &network)?;
/// assert_eq!(replay.ending(), Ending::Repaired);
///
/// let error: TraceError = Trace::parse("empty.json", b"{}").unwrap_err();
/// assert!(error.to_string().contains("empty.json"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Trace {
    #[serde(rename = "burstcheck_trace")]
    format: u64,
    pub(super) claim: Claim,
    bounds: Bounds,
    pub(super) steps: Vec<Choice>,
    /// How many steps come before the cycle of a lasso.
    pub(super) cycle_start: Option<usize>,
    pub(super) protocol: Embedded,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Embedded {
    /// The built-in name or the path that was checked.
    origin: String,
    pub(super) amendments: Selection,
    pub(super) text: String,
}

/// What a trace shows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Claim {
    /// It is a counterexample to this property.
    Violates(Property),
    /// It reaches the witness of this name.
    Witness(String),
}

/// Why a trace cannot be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The file, or the protocol in it, is not readable text.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The file is not a trace that this version reads.
    #[error("{origin}: {cause}")]
    #[allow(missing_docs)]
    Unreadable { origin: String, cause: String },
    /// The copy of the protocol in the trace makes no network on the trace's bounds.
    #[error(transparent)]
    Subject(#[from] super::SubjectError),
    /// The runs of an edited protocol could not all be examined.
    #[error("cannot tell whether the violation recurs: {0}")]
    Undecided(String),
    /// A step, counted from 1, cannot be taken.
    #[error("step {step} does not fit the protocol: {cause}")]
    #[allow(missing_docs)]
    Misfit { step: usize, cause: String },
    /// The same, in a mechanism's trace.
    #[doc(hidden)]
    #[error("step {step} does not fit the mechanism: {cause}")]
    MechanismMisfit { step: usize, cause: String },
}

/// The text of a trace file whose format this version reads.
pub(super) struct Document<'a> {
    origin: &'a str,
    text: String,
    pub(super) is_of_a_mechanism: bool,
}

impl<'a> Document<'a> {
    pub(super) fn read(origin: &'a str, bytes: &[u8]) -> Result<Self, TraceError> {
        let document =
            Document { origin, text: decode_text(origin, bytes)?, is_of_a_mechanism: false };
        // The format comes first, because a later one may have another shape.
        let keys: serde_json::Value = document.parse()?;
        let cause = match keys.get("burstcheck_trace") {
            Some(format) if format.as_u64() == Some(FORMAT) => {
                let is_of_a_mechanism = keys.get("mechanism").is_some();
                return Ok(Document { is_of_a_mechanism, ..document });
            }
            Some(format) if !format.is_u64() => {
                format!("`burstcheck_trace` must be a whole number, not {format}")
            }
            Some(format) => format!(
                "this trace has format {format}, and this burstcheck reads format {FORMAT}; \
                 a newer format needs a newer burstcheck"
            ),
            None => "this is not a trace: it has no `burstcheck_trace` key".into(),
        };
        Err(document.unreadable(&cause))
    }

    pub(super) fn parse<T: DeserializeOwned>(&self) -> Result<T, TraceError> {
        serde_json::from_str(&self.text).map_err(|error| match error.is_eof() {
            true => self.unreadable(&format!("the trace is cut short: {error}")),
            false => self.unreadable(&format!("this is not a valid trace: {error}")),
        })
    }

    pub(super) fn require_steps(&self, count: usize) -> Result<(), TraceError> {
        if count == 0 { Err(self.unreadable("the trace has no steps")) } else { Ok(()) }
    }

    fn unreadable(&self, cause: &str) -> TraceError {
        let cause = cause.replace(char::is_control, "?");
        TraceError::Unreadable { origin: self.origin.to_owned(), cause }
    }
}

pub(super) fn to_json(trace: &impl Serialize) -> String {
    serde_json::to_string_pretty(trace).expect("a trace has only string keys") + "\n"
}

impl Trace {
    /// Writes down a path that a search of `network` found.
    pub fn new(subject: &Subject, network: &Network, claim: Claim, path: &Path) -> Trace {
        let mut story = Story::new(network);
        let take = |&position: &usize| {
            let (action, choice) = story.choices().swap_remove(position);
            story.take(action);
            choice
        };
        let (origin, text) = (subject.file().origin().to_owned(), subject.file().text().to_owned());
        Trace {
            format: FORMAT,
            claim,
            bounds: network.bounds().clone(),
            steps: path.actions.iter().map(take).collect(),
            cycle_start: path.cycle_start,
            protocol: Embedded { origin, amendments: subject.selection().clone(), text },
        }
    }

    /// Reads a file's bytes. Errors name the file as `origin`.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<Trace, TraceError> {
        Trace::of(&Document::read(origin, bytes)?)
    }

    pub(super) fn of(document: &Document<'_>) -> Result<Trace, TraceError> {
        if document.is_of_a_mechanism {
            return Err(document.unreadable("this is a trace of a mechanism, not of a protocol"));
        }
        let trace: Trace = document.parse()?;
        document.require_steps(trace.steps.len())?;
        match trace.cycle_start {
            Some(start) if start >= trace.steps.len() => Err(document.unreadable(&format!(
                "cycle_start is {start}, but there are {} steps",
                trace.steps.len()
            ))),
            _ => Ok(trace),
        }
    }

    /// The file's text.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// What it shows.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// The instance that it was found on.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// Its steps.
    pub fn steps(&self) -> &[Choice] {
        &self.steps
    }

    /// The protocol as it was when the trace was found.
    pub fn subject(&self) -> Result<Subject, LoadError> {
        let file = ProtocolFile::parse(&self.protocol.origin, self.protocol.text.as_bytes())?;
        Ok(Subject::new(file, self.protocol.amendments.clone()))
    }
}

impl Claim {
    pub(super) fn is_witnessed_in(&self, network: &Network, world: &World) -> bool {
        let Claim::Witness(name) = self else { return false };
        network
            .witnesses()
            .iter()
            .any(|witness| witness.name() == name && witness.is_shown_in(network, world))
    }
}

/// The name of the property or witness.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Claim::Violates(property) => property.fmt(f),
            Claim::Witness(name) => name.escape_debug().fmt(f),
        }
    }
}
