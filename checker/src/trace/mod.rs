//! Counterexamples and witnesses as files: saving, replaying and showing them.

mod account;
mod dense;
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
    dense::DenseTrace,
    file::{AnyTrace, ModelTrace},
};

pub(crate) use dense::untimed;
pub(crate) use file::{FORMAT, steps_of};
pub(crate) use rerun::Rerun;
