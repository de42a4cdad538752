//! Counterexamples and witnesses as files: saving, replaying and showing them.
//!
//! ```
//! use burstcheck_checker::Check;
//! use burstcheck_checker::trace::{Claim, Ending, Subject, Trace};
//! use burstcheck_models::Bounds;
//! use burstcheck_spec::{ProtocolFile, Selection};
//!
//! let published = Subject::new(ProtocolFile::builtin("e-jit+")?, Selection::published());
//! let network = published.network(&Bounds::default())?;
//! let run = Check::default().run(&network, &|_| {});
//! let (property, path) = run.counterexamples().next().unwrap();
//! let trace = Trace::new(&published, &network, Claim::Violates(property), path);
//! assert_eq!(trace.replay(&published, &network)?.ending(), Ending::Recurs);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod account;
mod file;
mod itf;
mod replay;
mod rerun;
mod script;
mod subject;

pub use account::Ending;
pub use file::{Claim, Trace, TraceError};
pub use replay::Replay;
pub use subject::{Subject, SubjectError};
#[doc(hidden)]
pub use {
    account::Account,
    file::{AnyTrace, ModelTrace},
};

pub(crate) use file::{FORMAT, steps_of};
pub(crate) use rerun::Rerun;
