//! The engine's nodes in the words of the node protocol. This translates, and decides nothing.

use crate::fuzz::Fault;
use crate::fuzz::node::{self as wire, Event, Light, Operation, Reply};
use burstcheck_engine::node::{Burst, Host, Input, Message, Node, Notice, Output, Settings};
use burstcheck_engine::{BurstId, Ticks, Timing, Wavelength};
use burstcheck_spec::Request;

#[derive(Default)]
pub struct EngineNode {
    node: Option<Node>,
    now: Ticks,
}

impl wire::Node for EngineNode {
    fn handle(&mut self, operation: &Operation) -> Result<Reply, Fault> {
        let mut reply = Reply::default();
        let unknown = || Fault::new("the engine does not know this input");
        match (operation, &mut self.node) {
            (Operation::Reset(settings), _) => {
                (self.node, self.now) = (Some(build(settings)?), Ticks(0))
            }
            (Operation::Elapse { ticks }, _) => {
                self.now = self.now.checked_add(*ticks).ok_or_else(unknown)?
            }
            (Operation::Input(given), Some(node)) => {
                let mut host = Recorder { given, outputs: &mut reply.outputs };
                node.handle(self.now, given.id, input(given).ok_or_else(unknown)?, &mut host)
                    .map_err(Fault::new)?;
            }
            _ => return Err(unknown()),
        }
        let timers = self.node.iter().flat_map(Node::timers);
        reply.timers = timers
            .map(|(due, id, timer)| (id, timer.to_string(), Ticks(due.0 - self.now.0)))
            .collect();
        Ok(reply)
    }
}

fn build(given: &wire::Settings) -> Result<Node, Fault> {
    let period = |name: &str| Ticks(given.parameters.get(name).copied().unwrap_or(0));
    let mut settings =
        Settings::new(Timing::new(given.t_setup, given.t_oxc), given.t_link, period("KA_Time"));
    (settings.ka_hold, settings.ack_time) = (period("KA_Hold"), period("Ack_Time"));
    Node::new(given.protocol.parse().map_err(Fault::new)?, given.role, settings).map_err(Fault::new)
}

fn input(given: &wire::Input) -> Option<Input> {
    Some(match &given.event {
        Event::Upper { request, fields } => match (request, fields.as_slice()) {
            (Request::Open, &[length, Some(offset)]) => Input::Open(burst(length, offset)),
            (Request::Close, _) => Input::Close,
            (Request::SetupComplete, _) => {
                Input::SetupComplete { confirm: fields.first() != Some(&Some(0)) }
            }
            _ => return None,
        },
        Event::Receive { from, message, fields } => {
            Input::Receive { from: *from, message: decode(message, fields)?, waited: given.waited }
        }
        Event::Checked { error } => Input::Checked { ok: *error == 0 },
        Event::Timeout { timer } => Input::Timeout(timer.parse().ok()?),
    })
}

fn burst(length: Option<u64>, offset: u64) -> Burst {
    Burst { length: length.map(Ticks), offset: Ticks(offset) }
}

fn decode(name: &str, fields: &[Option<u64>]) -> Option<Message> {
    let wavelength = |number: u64| number.try_into().ok().map(Wavelength);
    Some(match (name, fields) {
        ("Setup", &[length, Some(offset), Some(on)]) => {
            Message::Setup(burst(length, offset), wavelength(on)?)
        }
        ("User_Setup", &[length]) => Message::UserSetup(length.map(Ticks)),
        ("Setup_Ack", &[Some(wait), Some(on)]) => Message::SetupAck(Ticks(wait), wavelength(on)?),
        ("Keepalive", []) => Message::Keepalive,
        ("Release", []) => Message::Release,
        ("Failure", []) => Message::Failure,
        ("Reject", []) => Message::Reject,
        ("Connect", []) => Message::Connect,
        _ => return None,
    })
}

fn encode(message: Message) -> (String, Vec<Option<u64>>) {
    match message {
        Message::Setup(burst, on) => {
            let Light { input, offset, length } = light(burst, Some(on));
            ("Setup".to_owned(), vec![length, offset, input])
        }
        Message::UserSetup(length) => ("User_Setup".to_owned(), vec![length.map(|ticks| ticks.0)]),
        Message::SetupAck(wait, on) => {
            ("Setup_Ack".to_owned(), vec![Some(wait.0), Some(on.0.into())])
        }
        bare => (format!("{bare:?}"), Vec::new()),
    }
}

fn light(burst: Burst, input: Option<Wavelength>) -> Light {
    let (offset, length) = (Some(burst.offset.0), burst.length.map(|ticks| ticks.0));
    Light { input: input.map(|wavelength| wavelength.0.into()), offset, length }
}

struct Recorder<'a> {
    given: &'a wire::Input,
    outputs: &'a mut Vec<wire::Output>,
}

impl Host for Recorder<'_> {
    fn output(&mut self, id: BurstId, output: Output) {
        assert_eq!(id, self.given.id, "an output for another burst");
        self.outputs.push(match output {
            Output::Send(to, message) => {
                let (message, fields) = encode(message);
                wire::Output::Send { to, message, fields }
            }
            Output::ClearToSend(on) => {
                wire::Output::Notify { notice: Notice::ClearToSend, wavelength: Some(on.0.into()) }
            }
            Output::Notify(notice) => wire::Output::Notify { notice, wavelength: None },
            Output::Evict(burst, input) => wire::Output::Evict(light(burst, Some(input))),
            Output::Check => wire::Output::Check,
            Output::Configure => wire::Output::ConfigureInTurn,
            Output::Free => wire::Output::Free,
            other => unreachable!("the node protocol has no word for {other:?}"),
        });
    }

    fn reserve(
        &mut self,
        _: BurstId,
        burst: Burst,
        input: Option<Wavelength>,
    ) -> Option<Wavelength> {
        self.outputs.push(wire::Output::Reserve(light(burst, input)));
        self.given.grant
    }

    fn route_offset(&mut self, _: BurstId) -> Ticks {
        self.given.offset
    }
}
