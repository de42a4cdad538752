//! `burstcheck simulate`: loss, with confidence intervals, from a simulation.

use super::scenario::{ScenarioArgs, refuse_to_overwrite};
use crate::output::{self, Result, Status};
use burstcheck_network::{Demands, Network, Scenario};
use burstcheck_simulator::{Report, Simulation};
use burstcheck_study::log::Log;
use burstcheck_study::summary::{By, Summary};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Simulate a burst-switched network, and estimate its loss
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 3 if --precision is not reached within --max-bursts.

Example:
  burstcheck simulate --topology nsfnet --scheme e-jit+ --load 400 --by hop,cause")]
pub(crate) struct Args {
    /// Write every decision of the first replication here, for `burstcheck validate`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    scenario: ScenarioArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if self.scenario.schema {
            return output::print_json(&Scenario::schema()).map(|()| Status::Ok);
        }
        let network = self.scenario.network()?;
        let mut notes = Vec::new();
        let breakdowns = self.scenario.breakdowns(&network, By::ALL, &mut notes)?;
        let mut log = self.log.as_deref().map(|path| self.open_log(path, &network)).transpose()?;
        let mut report = with_progress(match &mut log {
            Some(log) => Simulation::new(&network).observe(|step| log.record(step)),
            None => Simulation::new(&network),
        })?;
        report.notes.extend(notes);
        self.scenario.print(&Summary::simulated(&network, &report, &breakdowns))?;
        log.map_or(Ok(()), Log::finish)?;
        Ok(if report.precise { Status::Ok } else { Status::Incomplete })
    }

    fn open_log<'a>(&self, path: &'a Path, network: &Network) -> Result<Log<'a>> {
        let scenario = network.scenario();
        let demands = if let Demands::File(file) = &scenario.demands { Some(file) } else { None };
        let files = self.scenario.file.iter().chain(demands).chain(&scenario.recorded);
        let topologies = [&scenario.topology].into_iter().chain(&scenario.gain_over);
        refuse_to_overwrite(path, files.map(PathBuf::as_path).chain(topologies.map(Path::new)))?;
        Ok(Log::create(path, network)?)
    }
}

/// Runs it, with a bar on standard error if that is a terminal and the run takes a while.
fn with_progress(simulation: Simulation) -> Result<Report> {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} bursts, {eta} left")?;
    let bar = ProgressBar::new(0).with_style(style);
    let progress = simulation.progress();
    let (running, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(500))
                == Err(RecvTimeoutError::Timeout)
            {
                let (done, planned) = progress.bursts();
                bar.set_length(planned);
                bar.set_position(done);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        Ok(simulation.run()?)
    })
}
