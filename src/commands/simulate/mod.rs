//! `burstcheck simulate`: loss, with confidence intervals, from a simulation.

mod findings;

use super::study::{By, Study};
use crate::output::{self, Result, Status};
use burstcheck_network::Scenario;
use burstcheck_simulator::{Report, Simulation};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Simulate a burst-switched network, and estimate its loss
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 3 if --precision is not reached within --max-bursts.

Example:
  burstcheck simulate --topology nsfnet --scheme e-jit+ --load 400 --by hop,cause")]
pub(crate) struct Args {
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
        let mut report = with_progress(Simulation::new(&network))?;
        report.notes.extend(notes);
        self.study.print(&network, &findings::of(&network, &report, &breakdowns))?;
        Ok(if report.precise { Status::Ok } else { Status::Incomplete })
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
