//! A protocol file together with a choice of its amendments.

use burstcheck_models::{About, Bounds, BoundsError, Checkable, Network};
use burstcheck_spec::{LoadError, Protocol, ProtocolFile, Selection};
use std::fmt;

/// What a check or a trace is about.
///
/// ```
/// use burstcheck_checker::trace::{Subject, SubjectError};
/// use burstcheck_models::Bounds;
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let file = ProtocolFile::builtin("e-jit+").unwrap();
/// let without = |name| Subject::new(file.clone(), Selection::default().without(name));
/// assert_eq!(without("keepalive-hold").to_string(), "e-jit+ without keepalive-hold");
/// assert!(matches!(without("nonsense").network(&Bounds::default()), Err(SubjectError::Load(_))));
/// ```
#[derive(Clone, Debug)]
pub struct Subject {
    file: ProtocolFile,
    selection: Selection,
}

/// Why a [`Subject`] makes no network.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SubjectError {
    /// The selected amendments do not compile.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The instance is not valid.
    #[error(transparent)]
    Bounds(#[from] BoundsError),
}

impl Subject {
    /// The protocol in `file`, with these amendments.
    pub fn new(file: ProtocolFile, selection: Selection) -> Subject {
        Subject { file, selection }
    }

    /// The file.
    pub fn file(&self) -> &ProtocolFile {
        &self.file
    }

    /// The choice of amendments.
    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// The compiled protocol.
    pub fn protocol(&self) -> Result<Protocol, LoadError> {
        self.file.compile(&self.selection)
    }

    /// The protocol on one instance.
    pub fn network(&self, bounds: &Bounds) -> Result<Network, SubjectError> {
        Ok(Network::new(self.protocol()?, bounds)?)
    }

    /// Whether a check of it may have been written before the service was judged.
    pub(crate) fn predates_the_service(&self) -> bool {
        let is_built_in = ProtocolFile::builtin_names().any(|name| name == self.file.origin());
        let says_nothing = |protocol: Protocol| {
            protocol.properties().is_empty()
                && protocol.waivers().is_empty()
                && protocol.free_within().is_none()
        };
        is_built_in || self.file.format() == 1 && self.protocol().is_ok_and(says_nothing)
    }

    pub(crate) fn about(&self, network: &Network) -> About {
        About { title: self.to_string(), ..network.about() }
    }
}

/// Such as "e-jit+ as published".
impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = self.file.origin().replace(char::is_control, "?");
        let base = match self.selection.left_out() {
            _ if self.selection.is_published() => format!("{origin} as published"),
            [] if self.file.amendments().next().is_none() => origin,
            [] => format!("{origin} as amended"),
            names => format!("{origin} without {}", names.join(", ")),
        };
        match self.selection.added() {
            [] => write!(f, "{base}"),
            names => write!(f, "{base}, with {}", names.join(", ")),
        }
    }
}
