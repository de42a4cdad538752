//! `burstcheck fuzz`: test our engine, or any program, against the specification.

mod args;
mod present;

pub(crate) use args::{Args, seconds};

use crate::output::Result;
use crate::output::Status;
use burstcheck_conformance::engine::{self, EngineNode, EngineQos, EngineScheduler};
use burstcheck_conformance::fuzz::node::{self, Node};
use burstcheck_conformance::fuzz::qos::{self, QosScheduler};
use burstcheck_conformance::fuzz::{self, Options, Program, Report, Saved, Scheduler, Verdict};
use burstcheck_models::{Bounds, Network, suite_for};
use burstcheck_spec::qos::Guaranteed;
use burstcheck_spec::rules::Pick;
use burstcheck_spec::{Protocol, ProtocolFile, Role, Selection};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

type Stop = Arc<AtomicBool>;

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        let stop = Stop::default();
        let flag = Arc::clone(&stop);
        ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed))?;
        let protocols = self.protocols()?;
        let saved = self.replay.as_deref().map(read_saved).transpose()?;
        // The spinner draws only on a terminal.
        let spinner = indicatif::ProgressBar::new_spinner().with_message("fuzzing");
        spinner.enable_steady_tick(Duration::from_millis(200));
        let job = Job { args: &self, protocols, saved, stop };
        let report = job.run();
        spinner.finish_and_clear();
        present::conclude(&self, &report?)
    }

    fn protocols(&self) -> Result<Vec<Protocol>> {
        let names = match &self.protocol {
            Some(name) => vec![name.as_str()],
            None => ProtocolFile::default_names().collect(),
        };
        names
            .iter()
            .map(|name| {
                let protocol = crate::files::protocol(name)?.compile(&Selection::default())?;
                crate::output::warn_of(protocol.overwrites());
                Ok(protocol)
            })
            .collect()
    }
}

fn read_saved(path: &Path) -> Result<Saved> {
    let file = std::fs::File::open(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(Saved::read(file).map_err(|error| format!("{}: {error}", path.display()))?)
}

struct Job<'a> {
    args: &'a Args,
    protocols: Vec<Protocol>,
    saved: Option<Saved>,
    stop: Stop,
}

impl Job<'_> {
    fn run(&self) -> Result<Report> {
        let args = self.args;
        let asks_for_node = args.node.is_some() || args.protocol.is_some() || args.graph;
        let is_node = self.saved.as_ref().map_or(asks_for_node, Saved::is_node);
        let is_qos = self.saved.as_ref().map_or(!args.qos.is_empty(), Saved::is_qos);
        let Some((name, arguments)) = args.command.split_first() else {
            return match is_node {
                true => self.node(&mut EngineNode::default()),
                false if is_qos => self.qos(&mut EngineQos::default()),
                false if args.asks_for_scheduler() || self.saved.is_some() => self.engine_ports(),
                false => Ok(engine::fuzz_all(&self.protocols, &self.options())),
            };
        };
        let program = Program::start(name, arguments)
            .map_err(|error| format!("cannot start {name:?}: {error}"))?;
        let mut program = program.timeout(args.timeout).stop_on(Arc::clone(&self.stop));
        let mut report = match is_node {
            true => self.node(&mut program),
            false if is_qos => self.qos(&mut program),
            false => self.scheduler(&mut program),
        }?;
        if program.pauses() > 0 {
            report.reached.push((present::PAUSES.into(), program.pauses()));
        }
        Ok(report)
    }

    fn engine_ports(&self) -> Result<Report> {
        let mut engine = EngineScheduler::default();
        let mut report = self.scheduler(&mut engine)?;
        report.reached.extend(engine.reached());
        Ok(report)
    }

    fn options(&self) -> Options {
        let args = self.args;
        let mut options = Options::default().seed(args.seed).stop_on(Arc::clone(&self.stop));
        let unlimited = args.operations.is_none() && args.exhaustive.is_none() && !args.graph;
        let duration = args.seconds.or(unlimited.then_some(Duration::from_secs(5)));
        options = duration.into_iter().fold(options, Options::duration);
        options = args.operations.into_iter().fold(options, Options::operations);
        // Our own engine must take whatever the protocol allows.
        let ours = args.command.is_empty();
        options = options.unannounced(ours || args.unannounced).extremes(ours || args.extremes);
        if ours && args.pick.is_empty() {
            options = options.everything().pick(Pick::NextFit);
        }
        let unasked = ours && args.qos_guaranteed.is_empty();
        let rules = if unasked { Guaranteed::ALL } else { &args.qos_guaranteed };
        options = rules.iter().copied().fold(options, Options::guaranteed);
        options = args.scheme.iter().copied().fold(options, Options::scheme);
        options = args.pick.iter().copied().fold(options, Options::pick);
        args.max_wavelengths.into_iter().fold(options, Options::max_wavelengths)
    }

    fn qos(&self, scheduler: &mut impl QosScheduler) -> Result<Report> {
        match &self.saved {
            Some(saved) => self.replayed(saved.replay_qos(scheduler)),
            None => Ok(qos::random(scheduler, &self.args.qos, &self.options())),
        }
    }

    fn scheduler(&self, scheduler: &mut impl Scheduler) -> Result<Report> {
        if let Some(saved) = &self.saved {
            return self.replayed(saved.replay_scheduler(scheduler));
        }
        let options = self.options();
        Ok(match self.args.exhaustive {
            Some(depth) => fuzz::every_sequence(scheduler, depth.into(), &options),
            None => fuzz::schedulers(scheduler, &options),
        })
    }

    fn node(&self, subject: &mut impl Node) -> Result<Report> {
        if let Some(saved) = &self.saved {
            return self.replayed(saved.replay_node(subject, &self.protocols));
        }
        let roles = self.args.node.as_ref().map_or(Role::ALL, |roles| &roles.0);
        if self.args.graph {
            let mut networks = Vec::new();
            for protocol in &self.protocols {
                for bounds in suite_for(protocol, &Bounds::default()) {
                    networks.push(Network::new(protocol.clone(), &bounds)?);
                }
            }
            return Ok(node::every_transition(subject, &networks, roles, &self.options()));
        }
        Ok(node::random(subject, &self.protocols, roles, &self.options()))
    }

    fn replayed(&self, result: std::result::Result<Report, fuzz::SavedError>) -> Result<Report> {
        let path = self.args.replay.clone().unwrap_or_default();
        let mut report = result.map_err(|error| format!("{}: {error}", path.display()))?;
        if self.stop.load(Ordering::Relaxed) {
            (report.verdict, report.counterexample) = (Verdict::Incomplete, None);
        }
        Ok(report)
    }
}
