//! Testing a signalling node against the interpreter of a protocol file.
//!
//! A node is tested apart from its scheduler: each input says what the port would grant.

mod generate;
mod oracle;
mod referee;
mod wire;

pub(super) use referee::Referee;
pub use wire::{Event, Input, Light, Operation, Output, Reply, Settings};

use super::campaign::{self, Goal};
use super::{Fault, Options, Report};
use burstcheck_spec::{Protocol, Role};

/// A source, switch or destination.
pub trait Node {
    /// Carries an operation out, and says what it did and which timers are now running.
    fn handle(&mut self, operation: &Operation) -> Result<Reply, Fault>;

    /// Drops whatever a reset might wrongly leave, so that a counterexample stands on its own.
    fn restart(&mut self) {}

    /// Reports a fault that came after the last reply.
    fn settle(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// Tests a node on random inputs, as each of `roles` in each of `protocols`, and shrinks the first
/// divergence. Of the options, only the seed and the limits apply.
pub fn random(
    node: &mut impl Node,
    protocols: &[Protocol],
    roles: &[Role],
    options: &Options,
) -> Report {
    let machines =
        protocols.iter().flat_map(|protocol| roles.iter().map(move |&role| (protocol, role)));
    let mut generator = generate::Generator::new(machines.collect(), options.seed);
    let next = |referee: &Referee<_>| generator.next(referee.oracle.as_ref());
    campaign::run(&mut Referee::new(node, protocols), options, Goal::Sample, next)
}
