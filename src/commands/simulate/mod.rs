//! `burstcheck simulate`: loss, with confidence intervals, from a simulation.

mod findings;
mod guarantees;
mod log;

use super::study::{By, Study, refuse_to_overwrite};
use crate::output::{self, Result, Status};
use burstcheck_network::{Demands, Network, Scenario};
use burstcheck_simulator::{Report, Simulation};
use clap::ValueEnum;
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
    study: Study,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if self.study.schema {
            return output::print_json(&Scenario::schema()).map(|()| Status::Ok);
        }
        let network = self.study.network()?;
        let mut notes = Vec::new();
        let breakdowns = self.study.breakdowns(&network, By::value_variants(), &mut notes)?;
        let mut log = self.log.as_deref().map(|path| self.open_log(path, &network)).transpose()?;
        let mut report = with_progress(match &mut log {
            Some(log) => Simulation::new(&network).observe(|step| log.record(step)),
            None => Simulation::new(&network),
        })?;
        report.notes.extend(notes);
        self.study.print(&network, &findings::of(&network, &report, &breakdowns))?;
        log.map_or(Ok(()), log::Log::finish)?;
        Ok(if report.precise { Status::Ok } else { Status::Incomplete })
    }

    fn open_log<'a>(&self, path: &'a Path, network: &Network) -> Result<log::Log<'a>> {
        let scenario = network.scenario();
        let demands = if let Demands::File(file) = &scenario.demands { Some(file) } else { None };
        let files = self.study.scenario.iter().chain(demands).chain(&scenario.recorded);
        let topologies = [&scenario.topology].into_iter().chain(&scenario.gain_over);
        refuse_to_overwrite(path, files.map(PathBuf::as_path).chain(topologies.map(Path::new)))?;
        log::Log::create(path, network)
    }
}

/// Runs it, with a bar on standard error if that is a terminal and the run takes a while.
fn with_progress(simulation: Simulation) -> Result<Report> {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} bursts, {eta} left")?;
    let (bar, progress) = (ProgressBar::new(0).with_style(style), simulation.progress());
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
