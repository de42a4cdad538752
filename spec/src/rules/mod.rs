//! The reservation rules, written to be obviously right rather than fast.
//!
//! A setup arrives at `at`. Its burst occupies the switch over the half-open interval
//! `[from, end)`, where `from = at + offset - t_oxc` and `end = at + offset + length`.

mod facts;
mod pick;
mod port;
mod request;
mod scheme;
mod span;
mod wording;

pub use crate::arithmetic::Overflow;
#[doc(hidden)]
pub use facts::{Facts, FreeBy, Queue};
pub use pick::Pick;
pub use port::Port;
pub use request::{Claim, End, Interval, Setup, Timing};
pub use scheme::Scheme;
#[doc(hidden)]
pub use span::{Need, Span};
pub use wording::{Rule, Wording};
