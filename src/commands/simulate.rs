//! `burstcheck simulate`: loss, with confidence intervals, from a simulation.

use super::scenario::ScenarioArgs;
use super::scheduler::Programs;
use crate::output::{self, Result, Status};
use crate::{files, interrupt, progress};
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Error, Report, Simulation};
use burstcheck_spec::Construct;
use burstcheck_study::log::Log;
use burstcheck_study::summary::{By, Saved, Summary};
use indicatif::{ProgressBar, ProgressStyle};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// What one core does on a large network, in round figures.
const STEPS_A_SECOND: f64 = 2e7;
/// The same where switches do more than reserve.
const MECHANISM_STEPS_A_SECOND: f64 = 3e6;
/// The same when each step is a question to another process.
const QUESTIONS_A_SECOND: f64 = 2e4;
/// The same where a protocol's rows are run.
const ROW_STEPS_A_SECOND: f64 = 5e5;

/// Simulate a burst-switched network, and estimate its loss
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 3 if --precision is not reached within --max-bursts, or after Ctrl-C, when it prints \
what it has counted. It exits with 1 if a protocol's rows break a property, or if your scheduler \
fails or would overlap two bursts.

Examples:
  burstcheck simulate --topology nsfnet --scheme e-jit+ --load 400 --by hop,cause
  burstcheck examples
  burstcheck simulate --wavelengths 8 --load 5 --bursts 2e4 -- python3 adapters/longest_idle.py")]
pub(crate) struct Args {
    /// Write every decision of the first replication here, for `burstcheck validate`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// How long your scheduler may take over one reply
    #[arg(long, value_name = "SECONDS", value_parser = super::fuzz::seconds, default_value = "5")]
    timeout: Duration,
    /// Where to save the timeline of a burst that breaks a property
    #[arg(long, value_name = "DIR", default_value = "burstcheck-traces")]
    traces: PathBuf,
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A scheduler of your own for every port, which speaks the line protocol of `fuzz`
    #[arg(last = true, help_heading = None)]
    command: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if self.scenario.schema {
            return output::print_json(&Scenario::schema()).map(|()| Status::Ok);
        }
        let stop = Arc::default();
        interrupt::catch(&stop)?;
        let network = progress::during("finding routes", || self.scenario.network())?;
        let mut notes = Vec::new();
        let breakdowns = self.scenario.breakdowns(&network, By::ALL, &mut notes)?;
        let mut log = self.log.as_deref().map(|path| self.open_log(path, &network)).transpose()?;
        let programs = (!self.command.is_empty())
            .then(|| Programs::new(&self.command, self.timeout, &network, &stop))
            .transpose()?;
        let mut simulation = burstcheck_signalling::simulation(&network).stop_on(Arc::clone(&stop));
        if let Some(log) = &mut log {
            simulation = simulation.observe(|step| log.record(step));
        }
        let mut pace = match network.rows() {
            Some(_) => ROW_STEPS_A_SECOND,
            None if network.scenario().mechanisms().is_empty() => STEPS_A_SECOND,
            None => MECHANISM_STEPS_A_SECOND,
        };
        if let Some(programs) = &programs {
            simulation = simulation
                .on_at_most(programs.most_threads())
                .schedule_with(|network, fibre| programs.for_port(network, fibre));
            pace = QUESTIONS_A_SECOND;
        }
        let advice = match simulation.counted_share()? < 0.5 {
            true => {
                "Most of it fills the network for each replication, so fewer --replications take less"
            }
            false => "Fewer --bursts take less, and Ctrl-C keeps what has been counted",
        };
        progress::forewarn(simulation.steps()?, pace, advice);
        let status = match with_progress(simulation, &stop) {
            Err(Error::Interrupted) => {
                self.scenario.print(&Summary::interrupted(&network))?;
                Status::Incomplete
            }
            Err(error @ Error::Scheduler { .. }) if let Some(programs) = &programs => {
                log.map_or(Ok(()), Log::finish)?;
                return programs.blame(&error, self.scenario.json);
            }
            report => {
                let mut report = report?;
                report.notes.extend(notes);
                let saved = self.save_timelines(&network, &report);
                let summary = Summary::simulated(&network, &report, &breakdowns)
                    .scheduled_by(programs.as_ref().map(Programs::name))
                    .with_signalling(&report, &saved);
                self.scenario.print(&summary)?;
                self.scenario.map.draw_simulated(&network, &report)?;
                status(&report)
            }
        };
        log.map_or(Ok(()), Log::finish)?;
        Ok(status)
    }

    fn save_timelines(&self, network: &Network, report: &Report) -> Saved {
        let violations = report.signalling.iter().flat_map(|found| found.violations());
        let saved = violations.filter_map(|property| {
            let stem = format!("{}-{}", network.rows()?.protocol.name(), property.name);
            let path = files::save_timeline(&self.traces, &stem, property.timeline.as_ref()?)?;
            Some((property.name.clone(), path.display().to_string()))
        });
        saved.collect()
    }

    fn open_log<'a>(&self, path: &'a Path, network: &Network) -> Result<Log<'a>> {
        let named = network.rows().and_then(|rows| rows.protocol.first_use(Construct::NamedOutput));
        if let Some(named) = named {
            return Err(format!("--log: {named}, which a log has no place for").into());
        }
        self.scenario.refuse_to_overwrite(path, network.scenario())?;
        Ok(Log::create(path, network)?)
    }
}

fn status(report: &Report) -> Status {
    if report.signalling.as_ref().is_some_and(|found| found.violations().next().is_some()) {
        Status::Violation
    } else if report.precise && !report.partial {
        Status::Ok
    } else {
        Status::Incomplete
    }
}

/// Runs it, with a bar on standard error if that is a terminal and the run takes a while.
fn with_progress(simulation: Simulation, stop: &AtomicBool) -> std::result::Result<Report, Error> {
    let style = |template| ProgressStyle::with_template(template).expect("a valid template");
    let bar = ProgressBar::new(0)
        .with_style(style("{wide_bar} {human_pos} of {human_len} bursts, {eta} left{msg}"));
    let progress = simulation.progress();
    let (running, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(500))
                == Err(RecvTimeoutError::Timeout)
            {
                if stop.load(Ordering::Relaxed) {
                    bar.set_style(style("finishing the bursts under way; Ctrl-C again loses all"));
                }
                let (done, planned) = progress.bursts();
                bar.set_message(if progress.is_warming_up() { ", warming up" } else { "" });
                bar.set_length(planned);
                bar.set_position(done);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        simulation.run()
    })
}
