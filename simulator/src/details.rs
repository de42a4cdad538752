//! The results that only some scenarios have: the data lost, and loss over time.

use crate::plan::Plan;
use crate::statistics::{Count, Intervals};
use crate::totals::{Details, Volume};
use crate::{Estimate, Losses};
use burstcheck_engine::Ticks;
use burstcheck_network::Network;

/// The ratios of Korçak, Zeren and Alagöz (section V). Their fourth is the loss of each class.
///
/// ```
/// # use burstcheck_network::{Network, Scenario};
/// let text = "topology = 'line:3' \n converters = 'none' \n assign = 'lwa' \n bursts = 9000";
/// let network = Network::new(&Scenario::from_toml(text)?)?;
/// let report = burstcheck_simulator::Simulation::new(&network).run()?;
/// assert!(report.ratios.unwrap().dropped_data.mean < 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Ratios {
    /// Bursts lost over bursts delivered; `None` if none was delivered.
    pub nacks_per_ack: Option<Estimate>,
    /// The length of the bursts lost over the length of all.
    pub dropped_data: Estimate,
    /// The link time of the bursts lost over that of the bursts delivered; `None` likewise.
    pub wasted_time: Option<Estimate>,
    /// The same as a count: the links that bursts had crossed before the port that lost them, over
    /// the links that delivered bursts crossed.
    pub wasted_links: Option<Estimate>,
}

/// The bursts that started within one `interval`, in all replications.
///
/// ```
/// # use burstcheck_network::{Network, Scenario};
/// let text = "duration = '20ms' \n interval = '10ms' \n load-steps = '10ms:90'";
/// let network = Network::new(&Scenario::from_toml(text)?)?;
/// let periods = burstcheck_simulator::Simulation::new(&network).run()?.periods;
/// assert!(periods[1].losses.loss.mean > periods[0].losses.loss.mean);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// When it starts, counted from the end of the warm-up.
    pub start: Ticks,
    /// All its bursts. The interval is over replications.
    pub losses: Losses,
    /// Those of each class.
    pub classes: Vec<Losses>,
    /// The share of it for which wavelengths were lit, on the fibres in use.
    pub utilisation: f64,
    /// The share of all data that was lost, up to the end of this period.
    pub dropped_data_so_far: f64,
    /// Each flow's classes. Empty unless some class has a threshold.
    pub(crate) flows: Vec<Count>,
}

impl Ratios {
    pub(crate) fn new(details: &Details, intervals: &Intervals, all: Losses) -> Ratios {
        // Threads finish in any order, and sums of floating-point numbers depend on it.
        let mut volumes = details.volumes.clone();
        volumes.sort_by_key(|(replication, _)| *replication);
        let share = |parts: fn(&Volume) -> (u128, u128)| {
            intervals.of_amounts(volumes.iter().map(|(_, volume)| parts(volume)), all)
        };
        Ratios {
            nacks_per_ack: all.loss.odds(),
            dropped_data: share(|volume| (volume.lost, volume.offered)),
            wasted_time: share(|volume| (volume.wasted, volume.carried))
                .odds()
                .filter(|_| all.loss.mean < 1.0),
            wasted_links: share(|volume| (volume.wasted_crossings, volume.crossings))
                .odds()
                .filter(|_| all.loss.mean < 1.0),
        }
    }
}

impl Period {
    /// `lanes` is the wavelengths of all fibres in use.
    pub(crate) fn all(
        details: &Details,
        network: &Network,
        plan: &Plan,
        lanes: f64,
        clustering: f64,
    ) -> Vec<Period> {
        let (scenario, replications) = (network.scenario(), plan.method.replications);
        let Some(Ticks(interval)) = scenario.interval else { return Vec::new() };
        let intervals = Intervals::new(scenario.confidence, replications);
        let ends = plan.cut_at.clone().unwrap_or(vec![u64::MAX; replications as usize]);
        let (classes, flows) = (scenario.classes.len(), details.period_flows.len() / plan.periods);
        let mut so_far = Volume::default();
        let period = |index: usize| {
            let (start, volume) = (index as u64 * interval, details.period_volumes[index]);
            let length = scenario.duration.map_or(interval, |all| interval.min(all.0 - start));
            let counted: f64 =
                ends.iter().map(|end| length.min(end.saturating_sub(start)) as f64).sum();
            let intervals = match plan.cut_at {
                Some(_) => Intervals::new(scenario.confidence, details.periods[index].worth()),
                None => intervals,
            };
            let losses = |sums| intervals.losses(sums, clustering);
            so_far.add(volume);
            Period {
                start: Ticks(start),
                losses: losses(&details.periods[index]),
                classes: details.period_classes[index * classes..][..classes]
                    .iter()
                    .map(losses)
                    .collect(),
                utilisation: details.period_light[index] as f64 / (lanes * counted),
                dropped_data_so_far: so_far.lost as f64 / so_far.offered.max(1) as f64,
                flows: details.period_flows[index * flows..][..flows].to_vec(),
            }
        };
        let was_begun = |index: &usize| ends.iter().any(|&end| end > *index as u64 * interval);
        (0..plan.periods).take_while(was_begun).map(period).collect()
    }
}
