//! Our own engine behind the fuzzer's traits.

mod node;
mod scheduler;

pub(crate) use node::EngineNode;
pub(crate) use scheduler::EngineScheduler;
