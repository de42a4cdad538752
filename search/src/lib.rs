#![doc = include_str!("../README.md")]

mod bfs;
mod chunk;
mod components;
mod graph;
mod lasso;
mod limits;
mod liveness;
mod memory;
mod outcome;
mod reduction;
mod search;
mod second_opinion;
mod shard;
mod states;
mod task;

#[doc(hidden)]
pub use limits::Budget;
pub use limits::{Limits, Stop};
pub use outcome::{Finding, Outcome, Path, Progress};
#[doc(hidden)]
pub use reduction::{Leaper, Reduction, Unreducible};
pub use search::Search;
pub use second_opinion::{SecondOpinion, second_opinion};
pub use states::Pack;
pub use task::Liveness;
