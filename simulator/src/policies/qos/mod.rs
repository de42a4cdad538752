//! Ports that hold classes to their loss thresholds (Lui, chapters 3 and 4).
//!
//! | File | Job |
//! |---|---|
//! | `layout` | Gives each link its groups, and each flow its label on each link |
//! | `grouping`, `partition` | Choose one link's groups |
//! | `ports` | Put each setup to its port, under its label |
//! | `adapt` | Moves flows between groups as the run goes on |

mod adapt;
mod grouping;
mod layout;
mod partition;
mod ports;

pub use adapt::Adaptation;
pub(crate) use layout::Layout;
pub(crate) use ports::{Ports, Seen};
