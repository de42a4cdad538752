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

mod file;
mod itf;
mod mechanism;
mod replay;
mod script;
mod subject;
mod timeline;

pub use file::{Claim, Trace, TraceError};
#[doc(hidden)]
pub use mechanism::{AnyTrace, MechanismClaim, MechanismReplay, MechanismTrace};
pub use replay::{Ending, Replay};
pub use subject::{Subject, SubjectError};
