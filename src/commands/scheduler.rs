//! `simulate -- COMMAND`: an outside program as the scheduler of each port.

use crate::output::{self, Result, Status};
use burstcheck_conformance::fuzz::{self, Fault, PortSettings, Program};
use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};
use burstcheck_network::Network;
use burstcheck_simulator::{Error, Failure, Scheduler};
use serde_json::json;
use std::collections::HashSet;
use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Each takes three open files, of which many systems allow 1,024.
const MOST_PROCESSES: usize = 300;
/// For all of them together, to tell a pause from a hang.
const TRANSCRIPT_BYTES: usize = 64 << 20;

/// Starts a process for each port, since the line protocol is that of one port.
pub(super) struct Programs<'a> {
    command: &'a [OsString],
    timeout: Duration,
    stop: Arc<AtomicBool>,
    ports: usize,
    /// The one that showed that the command starts, until a port takes it.
    first: Mutex<Option<Program>>,
    /// Whether any has been watched for surplus output, which takes a while.
    was_watched: AtomicBool,
    /// Whether a time-out could be neither confirmed nor got past.
    is_unsettled: AtomicBool,
}

pub(super) struct Outside<'a> {
    program: Program,
    all: &'a Programs<'a>,
}

impl<'a> Programs<'a> {
    /// `command` is not empty.
    pub(super) fn new(
        command: &'a [OsString],
        timeout: Duration,
        network: &Network,
        stop: &Arc<AtomicBool>,
    ) -> Result<Self> {
        let ports = ports_in_use(network);
        if ports > MOST_PROCESSES {
            return Err(format!("the scheduler needs a process for each of the {ports} ports in use, which is over the limit of {MOST_PROCESSES}; a scheduler in Rust has no such limit").into());
        }
        Ok(Programs {
            command,
            timeout,
            stop: Arc::clone(stop),
            ports,
            first: Mutex::new(Some(start(command)?)),
            was_watched: AtomicBool::new(false),
            is_unsettled: AtomicBool::new(false),
        })
    }

    /// The replications that can run at once.
    pub(super) fn most_threads(&self) -> u32 {
        (MOST_PROCESSES / self.ports.max(1)) as u32
    }

    /// The command, for people.
    pub(super) fn name(&self) -> String {
        Vec::from_iter(self.command.iter().map(|word| word.to_string_lossy())).join(" ")
    }

    pub(super) fn for_port(
        &'a self,
        network: &Network,
        fibre: usize,
    ) -> std::result::Result<Outside<'a>, Failure> {
        let started = self.first.lock().expect("no thread panics").take();
        let program = started.map_or_else(|| start(self.command), Ok)?;
        let program = program.timeout(self.timeout).stop_on(Arc::clone(&self.stop));
        let program = program.remember_at_most(TRANSCRIPT_BYTES / self.ports);
        let scenario = network.scenario();
        let pick = scenario.resolved_pick().into();
        let port =
            PortSettings::new(scenario.scheme, pick, network.wavelengths(fibre), scenario.timing());
        let mut outside = Outside { program, all: self };
        outside.ask(|program| fuzz::Scheduler::reset(program, &port))?;
        Ok(outside)
    }

    /// Tells of an error of a scheduler, with the verdict and status that `fuzz` would give it.
    pub(super) fn blame(&self, error: &Error, as_json: bool) -> Result<Status> {
        let (verdict, status) = match self.is_unsettled.load(Ordering::Relaxed) {
            true => ("incomplete", Status::Incomplete),
            false => ("diverges", Status::Violation),
        };
        output::warn(&format!("error: {error}"));
        if let (true, Error::Scheduler { port, request, cause, .. }) = (as_json, error) {
            let request = request.as_deref().map(serde_json::from_str::<serde_json::Value>);
            let request = request.transpose()?;
            output::print_json(
                &json!({"version": 1, "verdict": verdict, "port": port, "request": request, "cause": cause}),
            )?;
        }
        Ok(status)
    }
}

fn start(command: &[OsString]) -> std::result::Result<Program, String> {
    Program::start(&command[0], &command[1..])
        .map_err(|error| format!("cannot start {:?}: {error}", command[0]))
}

fn ports_in_use(network: &Network) -> usize {
    if network.scenario().deflection > 0 {
        return network.fibres().len();
    }
    HashSet::<usize>::from_iter(network.flows().iter().flat_map(|flow| network.route(flow))).len()
}

impl Outside<'_> {
    fn ask<T>(
        &mut self,
        request: impl FnOnce(&mut Program) -> std::result::Result<T, Fault>,
    ) -> std::result::Result<T, Failure> {
        request(&mut self.program).map_err(|fault| {
            self.all.is_unsettled.fetch_or(fault.is_unsettled(), Ordering::Relaxed);
            fault.into()
        })
    }
}

impl Scheduler for Outside<'_> {
    fn setup(
        &mut self,
        setup: &Setup,
        draw: u64,
    ) -> std::result::Result<Option<Wavelength>, Failure> {
        self.ask(|program| fuzz::Scheduler::setup(program, setup, draw))
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> std::result::Result<(), Failure> {
        self.ask(|program| fuzz::Scheduler::release(program, id, at))
    }

    /// A line too many would have made each later reply pass for the next one's.
    fn finish(&mut self) -> std::result::Result<(), Failure> {
        match self.all.was_watched.swap(true, Ordering::Relaxed) {
            false => self.ask(fuzz::Scheduler::settle),
            true => self.ask(|program| program.expect_silence_for(Duration::from_millis(1))),
        }
    }
}
