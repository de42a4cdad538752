//! Our own engine behind the fuzzer's traits.

mod node;
mod qos;
mod scheduler;
mod twin;

pub(crate) use node::EngineNode;
pub(crate) use qos::EngineQos;
pub(crate) use scheduler::EngineScheduler;
