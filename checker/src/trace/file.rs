//! The trace file, format 1.

use super::dense::DenseTrace;
use super::subject::Subject;
use burstcheck_models::{Bounds, Checkable, Choice, Network, Property, Story, mechanisms, qos};
use burstcheck_search::Path;
use burstcheck_spec::{LoadError, ProtocolFile, Selection, UnknownName, decode_text};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt;

pub(crate) const FORMAT: u64 = 1;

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

impl Embedded {
    pub(super) fn of(subject: &Subject) -> Embedded {
        Embedded {
            origin: subject.file().origin().to_owned(),
            amendments: subject.selection().clone(),
            text: subject.file().text().to_owned(),
        }
    }

    pub(super) fn subject(&self) -> Result<Subject, LoadError> {
        let file = ProtocolFile::parse(&self.origin, self.text.as_bytes())?;
        Ok(Subject::new(file, self.amendments.clone()))
    }

    pub(super) fn is(&self, subject: &Subject) -> bool {
        subject.file().text() == self.text && *subject.selection() == self.amendments
    }
}

/// A run of a mechanism or a port. It has one of those keys in place of `bounds` and `protocol`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ModelTrace {
    #[serde(rename = "burstcheck_trace")]
    pub(crate) format: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mechanism: Option<mechanisms::Instance>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) qos: Option<qos::Instance>,
    pub(crate) claim: Claim,
    pub(crate) steps: Vec<Choice>,
}

/// A trace file of any kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[allow(missing_docs)]
pub enum AnyTrace {
    Protocol(Trace),
    Model(ModelTrace),
    Dense(Box<DenseTrace>),
}

/// What a trace shows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "ClaimText", into = "ClaimText")]
#[non_exhaustive]
pub enum Claim {
    /// It is a counterexample to this property.
    Violates(Property),
    /// It reaches the witness of this name.
    Witness(String),
    /// It is a counterexample to the property of this name, which is not a [`Property`].
    ViolatesNamed(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ClaimText {
    Violates(String),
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
    /// The times of a trace that `prove` saved do not fit its protocol.
    #[error(transparent)]
    Times(#[from] burstcheck_prover::QuestionError),
    /// The runs of an edited protocol could not all be examined.
    #[error("cannot tell whether the violation recurs: {0}")]
    Undecided(String),
    /// The trace is of a property or witness that there is not.
    #[error(transparent)]
    Claim(UnknownName),
    /// A step, counted from 1, cannot be taken.
    #[error("step {step} does not fit the protocol: {cause}")]
    #[allow(missing_docs)]
    Misfit { step: usize, cause: String },
    /// The same, in the trace of another kind of model.
    #[doc(hidden)]
    #[error("step {step} does not fit the {kind}: {cause}")]
    ModelMisfit { kind: &'static str, step: usize, cause: String },
}

impl AnyTrace {
    /// Reads a file's bytes. Errors name the file as `origin`.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<AnyTrace, TraceError> {
        AnyTrace::read(&decode_text(origin, bytes)?).map_err(|cause| unreadable(origin, &cause))
    }

    fn read(text: &str) -> Result<AnyTrace, String> {
        // The format comes first, because a later one may have another shape.
        let keys: serde_json::Value = from_json(text)?;
        let format = keys.get("burstcheck_trace");
        let format = format.ok_or("this is not a trace: it has no `burstcheck_trace` key")?;
        if !format.is_u64() {
            return Err(format!("`burstcheck_trace` must be a whole number, not {format}"));
        } else if format != FORMAT {
            return Err(format!(
                "this trace has format {format}, and this burstcheck reads format {FORMAT}; \
                 a newer format needs a newer burstcheck"
            ));
        }
        let trace = match (keys["mechanism"].is_null(), keys["qos"].is_null()) {
            (true, true) if !keys["times"].is_null() => AnyTrace::Dense(from_json(text)?),
            (true, true) => AnyTrace::Protocol(from_json(text)?),
            (false, false) => return Err("a trace cannot have both `mechanism` and `qos`".into()),
            _ => AnyTrace::Model(from_json(text)?),
        };
        let steps = trace.steps().len();
        match trace {
            _ if steps == 0 => Err("the trace has no steps".into()),
            AnyTrace::Protocol(Trace { cycle_start: Some(start), .. }) if start >= steps => {
                Err(format!("cycle_start is {start}, but there are {steps} steps"))
            }
            _ => Ok(trace),
        }
    }

    /// The file's text.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// What it shows.
    pub fn claim(&self) -> &Claim {
        match self {
            AnyTrace::Protocol(trace) => &trace.claim,
            AnyTrace::Model(trace) => &trace.claim,
            AnyTrace::Dense(trace) => &trace.claim,
        }
    }

    pub(crate) fn steps(&self) -> &[Choice] {
        match self {
            AnyTrace::Protocol(trace) => &trace.steps,
            AnyTrace::Model(trace) => &trace.steps,
            AnyTrace::Dense(trace) => &trace.steps,
        }
    }
}

fn unreadable(origin: &str, cause: &str) -> TraceError {
    TraceError::Unreadable {
        origin: origin.to_owned(),
        cause: cause.replace(char::is_control, "?"),
    }
}

fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => format!("the trace is cut short: {error}"),
        false => format!("this is not a valid trace: {error}"),
    })
}

fn to_json(trace: &impl Serialize) -> String {
    serde_json::to_string_pretty(trace).expect("a trace has only string keys") + "\n"
}

/// The steps of a path that a search of `model` found, by name.
pub(crate) fn steps_of<M: Checkable>(model: &M, path: &Path) -> Vec<Choice> {
    let mut story = Story::of(model);
    let take = |&position: &usize| {
        let (action, choice) = story.choices().swap_remove(position);
        story.take(action);
        choice
    };
    path.actions.iter().map(take).collect()
}

impl Trace {
    /// Writes down a path that a search of `network` found.
    pub fn new(subject: &Subject, network: &Network, claim: Claim, path: &Path) -> Trace {
        Trace {
            format: FORMAT,
            claim,
            bounds: network.bounds().clone(),
            steps: steps_of(network, path),
            cycle_start: path.cycle_start,
            protocol: Embedded::of(subject),
        }
    }

    /// Reads a file's bytes. Errors name the file as `origin`.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<Trace, TraceError> {
        match AnyTrace::parse(origin, bytes)? {
            AnyTrace::Protocol(trace) => Ok(trace),
            AnyTrace::Dense(_) => {
                Err(unreadable(origin, "this is a trace in dense time, not in ticks"))
            }
            AnyTrace::Model(_) => Err(unreadable(
                origin,
                "this is a trace of a mechanism or a port, not of a protocol",
            )),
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
        self.protocol.subject()
    }
}

impl Claim {
    /// That a run violates the property of this name.
    pub fn violating(name: &str) -> Claim {
        name.parse().map_or_else(|_| Claim::ViolatesNamed(name.to_owned()), Claim::Violates)
    }

    /// The name of the property or witness.
    pub fn name(&self) -> &str {
        match self {
            Claim::Violates(property) => property.name(),
            Claim::Witness(name) | Claim::ViolatesNamed(name) => name,
        }
    }

    pub(crate) fn is_witness(&self) -> bool {
        matches!(self, Claim::Witness(_))
    }
}

impl From<ClaimText> for Claim {
    fn from(text: ClaimText) -> Claim {
        match text {
            ClaimText::Violates(name) => Claim::violating(&name),
            ClaimText::Witness(name) => Claim::Witness(name),
        }
    }
}

impl From<Claim> for ClaimText {
    fn from(claim: Claim) -> ClaimText {
        let name = claim.name().to_owned();
        if claim.is_witness() { ClaimText::Witness(name) } else { ClaimText::Violates(name) }
    }
}

/// The name of the property or witness.
impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().escape_debug().to_string())
    }
}
