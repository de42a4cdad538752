//! Testing a signalling node against the interpreter of a protocol file.
//!
//! A node is tested apart from its scheduler: each input says what the port would grant.

mod generate;
#[cfg(feature = "graph")]
mod graph;
mod oracle;
mod referee;
mod wire;

#[cfg(feature = "graph")]
pub use graph::every_transition;
pub(super) use referee::Referee;
pub use wire::{Event, Input, Light, Operation, Output, Reply, Settings};

use super::campaign::{self, Goal};
use super::{Fault, Options, Report};
use burstcheck_spec::{Protocol, Role};

/// A source, switch or destination.
///
/// ```
/// use burstcheck_conformance::fuzz::node::*;
/// use burstcheck_conformance::fuzz::{Fault, Options, Verdict};
/// use burstcheck_models::{Bounds, Network};
/// use burstcheck_spec::{ProtocolFile, Role, Selection};
///
/// /// The start of a core switch: it asks its port for a wavelength, and forgets the rest.
/// struct Unfinished;
///
/// impl Node for Unfinished {
///     fn handle(&mut self, operation: &Operation) -> Result<Reply, Fault> {
///         let mut reply = Reply::default();
///         match operation {
///             Operation::Reset(Settings { role, .. }) if *role != Role::Core => {
///                 return Err(Fault::new("only a core"));
///             }
///             Operation::Input(Input { event: Event::Receive { fields, .. }, .. }) => {
///                 if let [length, offset, input] = fields[..] {
///                     reply.outputs.push(Output::Reserve(Light { input, offset, length }));
///                 }
///             }
///             _ => {}
///         }
///         Ok(reply)
///     }
/// }
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let mut bounds = Bounds::default();
/// bounds.cores = 2;
/// let networks = [Network::new(protocol.clone(), &bounds)?];
/// let (roles, options) = ([Role::Core], Options::default());
/// assert_eq!(random(&mut Unfinished, &[protocol], &roles, &options).verdict, Verdict::Diverges);
/// let tour = every_transition(&mut Unfinished, &networks, &roles, &options);
/// assert_eq!(tour.verdict, Verdict::Diverges);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
