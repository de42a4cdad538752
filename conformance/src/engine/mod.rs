//! Our own engine behind the fuzzer's traits.

mod node;
mod qos;
mod scheduler;
mod twin;

pub use node::EngineNode;
pub use qos::EngineQos;
pub use scheduler::EngineScheduler;
pub use twin::Decided;
