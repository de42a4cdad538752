//! `burstcheck analyze`: loss from closed forms and fixed points.

use super::scenario::ScenarioArgs;
use crate::output::{self, Result, Status};
use crate::progress;
use burstcheck_analysis::{Analysis, Progress, analyze_telling};
use burstcheck_network::{Network, Scenario};
use burstcheck_study::summary::{By, Summary};

/// The links of routes that one core gets through, in round figures.
const STEPS_A_SECOND: f64 = 1e7;

/// Work out a scenario's loss from formulas, with no simulation
///
/// They are Erlang B, the reduced-load fixed point, and the Markov chain of RPS.
#[derive(clap::Args)]
#[command(after_help = "\
It takes the same scenarios as `simulate`, and ignores the keys under Run. It exits with 3 if there \
is no model of the scenario, or the fixed point does not converge.

Example:
  burstcheck analyze --topology nsfnet --scheme jit --load 400 --by link")]
pub(crate) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if self.scenario.schema {
            return output::print_json(&Scenario::schema()).map(|()| Status::Ok);
        }
        let network = progress::during("finding routes", || self.scenario.network())?;
        let mut notes = network.notes().to_vec();
        let available = [By::Class, By::Length, By::Link, By::Pair];
        let breakdowns = self.scenario.breakdowns(&network, &available, &mut notes)?;
        let analysis = with_progress(&network);
        let mut summary = Summary::analysed(&network, &analysis, &breakdowns, notes);
        if self.scenario.csv {
            summary.note_doubts(&analysis);
        }
        self.scenario.print(&summary)?;
        let Some(solution) = &analysis.solution else { return Ok(Status::Incomplete) };
        self.scenario.map.draw_analysed(&network, solution)?;
        Ok(Status::Ok)
    }
}

fn with_progress(network: &Network) -> Analysis {
    let steps = network.flows().iter().map(|flow| f64::from(flow.links)).sum();
    progress::forewarn(steps, STEPS_A_SECOND, "Fewer pairs in --demands take less");
    progress::telling(|tell| {
        analyze_telling(network, &|progress| {
            tell(match progress {
                Progress::Item(stage, done, all) => format!("{stage}: {}%", 100 * done / all),
                Progress::Round(round) => format!("round {round} of the fixed point"),
            });
        })
    })
}
