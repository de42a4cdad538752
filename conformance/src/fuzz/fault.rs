//! Ways in which an implementation gives no answer at all.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why an implementation could not answer: it crashed, hung or said something unreadable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    /// Shrinking keeps to sequences that fail in the same way.
    pub(super) kind: &'static str,
    message: String,
}

impl Fault {
    /// An error of the implementation's own.
    pub fn new(message: impl ToString) -> Fault {
        Fault::of_kind("error", message.to_string())
    }

    /// A time-out that could be neither confirmed nor got past. It leaves a run with no verdict.
    pub(super) fn unsettled() -> Fault {
        let message = "no reply came in time, and a fresh process did not repeat the earlier ones";
        Fault::of_kind("unsettled", message.into())
    }

    /// Whether it leaves a run with no verdict.
    #[doc(hidden)]
    pub fn is_unsettled(&self) -> bool {
        self.kind == "unsettled"
    }

    pub(super) fn of_kind(kind: &'static str, message: String) -> Fault {
        Fault { kind, message }
    }
}

/// Calls an implementation, and turns its panic into a fault.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let text = literal.or(panic.downcast_ref::<String>().map(String::as_str)).unwrap_or("");
        Err(Fault::of_kind("crash", format!("the implementation panicked: {text}")))
    })
}
