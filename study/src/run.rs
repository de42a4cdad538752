//! Running points in memory.

use crate::{Error, Point};
use burstcheck_analysis::{Analysis, analyze};
use burstcheck_network::Network;
use burstcheck_signalling::simulation;
use burstcheck_simulator::{Report, in_parallel};

/// What simulation and analysis say of one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The network that the indices in the report refer to.
    pub network: Network,
    /// The simulation's results.
    pub report: Report,
    /// The model's, if there is one.
    pub analysis: Analysis,
}

/// Simulates and analyses each point, on `threads` threads or else on all cores, and calls
/// `finished` after each. The outcomes are in the order of the points, and each depends on its
/// point alone.
///
/// ```
/// use burstcheck_study::{Grid, run};
///
/// let points = Grid::from_toml("scheme = ['jit', 'jet']\nload = 60\nbursts = 20_000")?.points()?;
/// let outcomes = run(&points, None, |point| eprintln!("{point} is done"))?;
/// assert!(outcomes[0].report.overall.lost > outcomes[1].report.overall.lost);
/// # Ok::<(), burstcheck_study::Error>(())
/// ```
pub fn run(
    points: &[Point],
    threads: Option<u32>,
    finished: impl Fn(&Point) + Sync,
) -> Result<Vec<Outcome>, Error> {
    in_parallel(points, threads, |point, threads| {
        let failed = |cause: &dyn std::fmt::Display| Error::new(format!("{point}: {cause}"));
        let mut scenario = point.scenario.clone();
        scenario.threads = Some(threads);
        let network = Network::new(&scenario).map_err(|error| failed(&error))?;
        let report = simulation(&network).run().map_err(|error| failed(&error))?;
        let analysis = analyze(&network);
        finished(point);
        Ok(Outcome { network, report, analysis })
    })
}
