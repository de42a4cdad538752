//! A program as a scheduler, with or without classes, and as a node.

use super::Program;
use crate::fuzz::node::{self, Node};
use crate::fuzz::port::wire::{Operation, Request};
use crate::fuzz::qos::{Answer, QosScheduler};
use crate::fuzz::{Fault, PortSettings, Scheduler};
use crate::text::printable;
use burstcheck_spec::qos::{Draws, Policy};
use burstcheck_spec::rules::Setup;
use burstcheck_spec::{BurstId, Ticks, Wavelength};
use serde::Deserialize;
use serde_json::{Map, Value};

fn wavelength(reply: &Map<String, Value>) -> Result<Option<Wavelength>, String> {
    let wavelength = reply.get("wavelength").ok_or("has no \"wavelength\" key")?;
    let bad = "is no decision: \"wavelength\" is a whole number from 0, or null to refuse";
    Option::deserialize(wavelength).map_err(|_| bad.to_owned())
}

impl Scheduler for Program {
    fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
        self.pick = port.pick;
        self.ask(&Operation::reset(port, None), |_| Ok(()))
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
        self.ask(&Operation::Setup(Request::new(setup, self.pick, draw)), wavelength)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.ask(&Operation::Release { id: id.0, at: at.0 }, |_| Ok(()))
    }

    fn restart(&mut self) {
        self.process = None;
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.expect_silence()
    }
}

impl QosScheduler for Program {
    fn reset(&mut self, port: &PortSettings, policy: &Policy) -> Result<(), Fault> {
        self.pick = port.pick;
        self.ask(&Operation::reset(port, Some(policy)), |_| Ok(()))
    }

    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Answer, Fault> {
        self.ask(&Operation::Setup(Request::of_class(setup, class, self.pick, draws)), |reply| {
            let victim = Option::deserialize(reply.get("preempts").unwrap_or(&Value::Null));
            let bad = "is no decision: \"preempts\" is the id of a burst, or null";
            Ok(Answer { wavelength: wavelength(reply)?, preempts: victim.map_err(|_| bad)? })
        })
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        Scheduler::release(self, id, at)
    }

    fn restart(&mut self) {
        Scheduler::restart(self);
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.expect_silence()
    }
}

impl Node for Program {
    fn handle(&mut self, operation: &node::Operation) -> Result<node::Reply, Fault> {
        self.ask(operation, |reply| {
            let problem = |error: serde_json::Error| {
                format!("is not a node's reply: {}", printable(&error.to_string(), 200))
            };
            node::Reply::deserialize(reply).map_err(problem)
        })
    }

    fn restart(&mut self) {
        self.process = None;
    }

    fn settle(&mut self) -> Result<(), Fault> {
        self.expect_silence()
    }
}
