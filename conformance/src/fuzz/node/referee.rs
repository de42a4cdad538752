//! A node and the specification's interpreter, in step.

use super::oracle::Oracle;
use super::wire::{Event, Operation, Reply, Settings};
use crate::fuzz::Fault;
use crate::fuzz::fault::guarded;
use crate::fuzz::referee::{Referee, Stop};
use crate::text::printable;
use burstcheck_spec::{Machine, Protocol, Row, UnknownName};
use std::collections::BTreeMap;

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

pub(crate) struct NodeReferee<'a, N> {
    node: &'a mut N,
    protocols: &'a [Protocol],
    pub(super) oracle: Option<Oracle<'a>>,
    /// How often each row fired, by protocol and row number, for each machine that was run.
    rows: BTreeMap<(&'a str, usize), (&'a Machine, &'a Row, u64)>,
    strays: u64,
    ties: u64,
}

impl<'a, N: Node> NodeReferee<'a, N> {
    pub(crate) fn new(node: &'a mut N, protocols: &'a [Protocol]) -> Self {
        NodeReferee { node, protocols, oracle: None, rows: BTreeMap::new(), strays: 0, ties: 0 }
    }

    fn reset(&mut self, settings: &Settings) -> Result<(), String> {
        let names = self.protocols.iter().map(Protocol::name);
        let unknown = || UnknownName::new("protocol", &settings.protocol, names).to_string();
        let protocol = self.protocols.iter().find(|protocol| protocol.name() == settings.protocol);
        let oracle = Oracle::new(protocol.ok_or_else(unknown)?, settings)?;
        for row in oracle.machine.rows() {
            let key = (oracle.protocol.name(), row.number);
            self.rows.entry(key).or_insert((oracle.machine, row, 0));
        }
        self.oracle = Some(oracle);
        Ok(())
    }

    /// The right reply, and the row behind it.
    fn expect(&mut self, operation: &Operation) -> Result<(Reply, Option<&'a Row>), String> {
        match (operation, &mut self.oracle) {
            (Operation::Reset(settings), _) => {
                self.reset(settings).map(|()| (Reply::default(), None))
            }
            (_, None) => Err("no reset came first".to_owned()),
            (Operation::Elapse { ticks }, Some(oracle)) => Ok((oracle.elapse(*ticks)?, None)),
            (Operation::Input(input), Some(oracle)) => {
                let timers =
                    oracle.bursts.get(&input.id).into_iter().flat_map(|memory| memory.timers);
                let own = usize::from(matches!(input.event, Event::Timeout { .. }));
                self.ties += u64::from(timers.filter(|left| *left == Some(0)).count() > own);
                let (reply, row) = oracle.input(input)?;
                match row.and_then(|row| self.rows.get_mut(&(oracle.protocol.name(), row.number))) {
                    Some((.., count)) => *count += 1,
                    None => self.strays += 1,
                }
                Ok((reply, row))
            }
        }
    }

    fn rule(&self, operation: &Operation, row: Option<&Row>) -> String {
        let (Some(oracle), Some(row)) = (&self.oracle, row) else {
            return match operation {
                Operation::Reset(_) => "a reset forgets every burst and timer",
                Operation::Elapse { .. } => {
                    "time only runs the timers down; they fire on a timeout"
                }
                Operation::Input(_) => "no row applies, so the input is dropped",
            }
            .to_owned();
        };
        let (machine, protocol) = (oracle.machine, oracle.protocol.name());
        let state = |id: burstcheck_spec::StateId| &machine.states()[usize::from(id.0)];
        let mut lines = vec![format!("{protocol} {} row {} applies:", machine.role(), row.id)];
        lines.push(format!("  in {}, on {}", state(row.from), row.trigger_text));
        lines.extend(row.guard_text.iter().map(|guard| format!("  if {guard}")));
        lines.extend(row.actions_in_force().iter().map(|action| format!("  do {action}")));
        let ending = if row.to.0 == 0 { ", which stops the burst's timers" } else { "" };
        lines.push(format!("  to {}{ending}", state(row.to)));
        if !row.amended_by.is_empty() {
            lines.push(format!("  as amended by {}", row.amended_by.join(", ")));
        }
        lines.iter().map(|line| printable(line, 200)).collect::<Vec<_>>().join("\n")
    }
}

impl<N: Node> Referee for NodeReferee<'_, N> {
    const SUBJECT: &'static str = "node";
    type Operation = Operation;
    type Reply = Reply;

    fn judge(&mut self, operation: &Operation) -> Result<Reply, Stop> {
        let (expected, row) = self.expect(operation).map_err(Stop::Illegal)?;
        let got = guarded(|| self.node.handle(operation))?.normalised();
        if got == expected {
            Ok(got)
        } else {
            Err(Stop::mismatch(&expected, &got, self.rule(operation, row)))
        }
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.node.settle()
    }

    fn restart(&mut self) {
        self.node.restart();
    }

    fn reached(&self) -> Vec<(String, u64)> {
        let fired = self.rows.values().filter(|(.., count)| *count > 0).count();
        let totals = [
            ("rows", self.rows.len() as u64),
            ("rows_reached", fired as u64),
            ("timer_ties", self.ties),
            ("stray_messages", self.strays),
        ];
        let rows = self.rows.iter().map(|((protocol, _), (machine, row, count))| {
            (printable(&format!("{protocol} {} {}", machine.role(), row.id), 100), *count)
        });
        totals.into_iter().map(|(name, count)| (name.to_owned(), count)).chain(rows).collect()
    }
}
