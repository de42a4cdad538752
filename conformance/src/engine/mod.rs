//! Our own engine behind the fuzzer's traits.

mod node;
mod qos;
mod scheduler;
mod twin;

pub use node::EngineNode;
pub use qos::EngineQos;
pub use scheduler::EngineScheduler;
pub use twin::Decided;

use crate::fuzz::{self, Options, Report, Verdict};
use burstcheck_spec::{Protocol, Role};

/// Fuzzes the ports for nine tenths of the limits, and then the nodes.
pub fn fuzz_all(protocols: &[Protocol], options: &Options) -> Report {
    let mut engine = EngineScheduler::default();
    let mut ports = fuzz::schedulers(&mut engine, &options.part(9));
    ports.reached.extend(engine.reached());
    if ports.verdict != Verdict::Agrees {
        return ports;
    }
    let mut both =
        fuzz::node::random(&mut EngineNode::default(), protocols, Role::ALL, &options.part(1));
    both.operations += ports.operations;
    both.reached.splice(0..0, ports.reached);
    both
}
