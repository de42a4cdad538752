//! Testing a signalling node against the interpreter of a protocol file.
//!
//! A node is tested apart from its scheduler: each input says what the port would grant.

mod generate;
#[cfg(feature = "graph")]
mod graph;
mod oracle;
mod referee;
mod simpler;
mod wire;

#[cfg(feature = "graph")]
pub use graph::every_transition;
pub use referee::Node;
pub(super) use referee::NodeReferee;
pub use wire::{Event, Input, Light, Operation, Output, Reply, Settings};

use super::campaign::{self, Goal};
use super::{Options, Report};
use burstcheck_spec::{Protocol, Role};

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
    let next = |referee: &NodeReferee<_>| generator.next(referee.oracle.as_ref());
    campaign::run(&mut NodeReferee::new(node, protocols), options, Goal::Sample, next)
}
