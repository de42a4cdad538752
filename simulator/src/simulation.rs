//! Running a scenario: replications on threads, and longer rounds until it is precise enough.

use crate::loops::{Loops, Round};
use crate::plan::Plan;
use crate::pool::in_parallel;
use crate::step::Observer;
use crate::totals::Totals;
use crate::traffic::Law;
use crate::{Error, Progress, Report, Step};
use burstcheck_network::Network;
use std::sync::{Arc, Mutex};

/// A simulation of a network, ready to run.
pub struct Simulation<'a> {
    network: &'a Network,
    observer: Option<Box<Observer<'a>>>,
    progress: Arc<Progress>,
}

impl<'a> Simulation<'a> {
    /// A simulation with the settings of the network's scenario.
    pub fn new(network: &'a Network) -> Self {
        Simulation { network, observer: None, progress: Arc::default() }
    }

    /// Shows every step of the first replication of the first round to `observer`. It changes no
    /// result.
    #[must_use]
    pub fn observe(self, observer: impl FnMut(&Step) + Send + 'a) -> Self {
        Simulation { observer: Some(Box::new(observer)), ..self }
    }

    /// A handle on the run's progress.
    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    /// Runs it. The report depends on the scenario alone, and not on the number of threads.
    pub fn run(mut self) -> Result<Report, Error> {
        let scenario = self.network.scenario();
        let reference = scenario.gain_over.as_ref().map(|topology| {
            let mut other = scenario.clone();
            other.topology.clone_from(topology);
            Network::new(&other)
        });
        let reference = reference.transpose()?;
        let mut report = self.until_precise(self.network, 0)?;
        if let Some(reference) = &reference {
            // Rounds of its own make the two estimates independent.
            report.compare(reference.topology().name(), &self.until_precise(reference, 1 << 32)?);
        }
        Ok(report)
    }

    /// Each round starts afresh, sized by the one before, and only the last is reported. Stopping
    /// a single run at the first moment that its interval looks tight would bias it.
    fn until_precise(&mut self, network: &Network, mut round: u64) -> Result<Report, Error> {
        let scenario = network.scenario();
        let mut bursts = scenario
            .precision
            .map_or(scenario.bursts, |_| scenario.bursts.min(scenario.max_bursts));
        let mut report = self.round(network, Plan::new(network, bursts, round)?)?;
        let Some(wanted) = scenario.precision else { return Ok(report) };
        while report.overall.loss.precision() > wanted {
            let growth =
                (1.5 * (report.overall.loss.precision() / wanted).powi(2)).clamp(2.0, 32.0);
            let longer = ((bursts as f64 * growth) as u64).min(scenario.max_bursts);
            round += 1;
            let plan = Plan::new(network, longer, round).and_then(|plan| match longer > bursts {
                true => Ok(plan),
                false => Err(Error::Settings(format!("max-bursts is {}", scenario.max_bursts))),
            });
            match plan {
                Ok(plan) => {
                    let before = report.simulated;
                    report = self.round(network, plan)?;
                    report.simulated += before;
                    bursts = longer;
                }
                Err(limit) => {
                    report.precise = false;
                    report.notes.push(format!("the precision asked for was not reached: {limit}"));
                    break;
                }
            }
        }
        Ok(report)
    }

    fn round(&mut self, network: &Network, plan: Plan) -> Result<Report, Error> {
        let (replications, progress) = (plan.method.replications, &*self.progress);
        progress.plan(plan.bursts + plan.warm_up_bursts * u64::from(replications));
        let round = Round { network, plan: &plan, law: Law::new(network), progress };
        let loops = Loops::new(&round)?;
        let totals = Mutex::new(Totals::default());
        let observer = Mutex::new(self.observer.take());
        let indices = Vec::from_iter(0..replications);
        in_parallel(&indices, network.scenario().threads, |&index, _| match index {
            0 => loops.run(0, observer.lock().expect("no thread panics").as_deref_mut(), &totals),
            _ => loops.run(index, None, &totals),
        })?;
        let totals = totals.into_inner().expect("no thread panics");
        if totals.overall.total.offered == 0 {
            return Err(Error::Settings(
                "no burst started in the time that is counted; raise duration or bursts".into(),
            ));
        }
        Ok(Report::new(network, plan, totals))
    }
}
