//! Running a scenario: replications on threads, and longer rounds until it is precise enough.

use crate::loops::guest::{self, Guest};
use crate::loops::{Loops, Round};
use crate::plan::Plan;
use crate::pool::in_parallel;
use crate::scheduler::{self, Maker, Makes};
use crate::step::Observer;
use crate::totals::Totals;
use crate::traffic::Law;
use crate::{Error, Failure, Progress, Report, Scheduler, Step};
use burstcheck_network::{Network, Scenario};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

/// A simulation of a network, ready to run.
pub struct Simulation<'a> {
    network: &'a Network,
    observer: Option<Box<Observer<'a>>>,
    schedulers: Option<Maker<'a>>,
    threads: Option<u32>,
    progress: Arc<Progress>,
    stop: Arc<AtomicBool>,
    guest: Option<&'a dyn Guest>,
}

impl<'a> Simulation<'a> {
    /// A simulation with the settings of the network's scenario. One that
    /// [runs a protocol's rows](Scenario::runs_rows) needs `burstcheck_signalling::simulation`.
    pub fn new(network: &'a Network) -> Self {
        Simulation {
            network,
            observer: None,
            schedulers: None,
            threads: network.scenario().threads,
            progress: Arc::default(),
            stop: Arc::default(),
            guest: None,
        }
    }

    /// Gives it the loop for a scenario that runs a protocol's rows.
    #[doc(hidden)]
    #[must_use]
    pub fn with_guest(self, guest: &'a dyn Guest) -> Self {
        Simulation { guest: self.network.rows().and(Some(guest)), ..self }
    }

    /// Shows every step of the first replication of the first round to `observer`. It changes no
    /// result.
    #[must_use]
    pub fn observe(self, observer: impl FnMut(&Step) + Send + 'a) -> Self {
        Simulation { observer: Some(Box::new(observer)), ..self }
    }

    /// Puts a [`Scheduler`] of one's own in place of the scenario's scheme and pick. `make` gives an
    /// empty one for a network's fibre, in each replication that uses that fibre.
    ///
    /// An answer that would overlap two bursts ends the run with [`Error::Scheduler`].
    #[must_use]
    pub fn schedule_with<S: Scheduler + 'a>(
        self,
        make: impl Fn(&Network, usize) -> Result<S, Failure> + Send + Sync + 'a,
    ) -> Self {
        let maker = Maker::new(Box::new(move |network, fibre| Ok(Box::new(make(network, fibre)?))));
        Simulation { schedulers: Some(maker), ..self }
    }

    /// Runs no more than this many replications at once.
    #[doc(hidden)]
    #[must_use]
    pub fn on_at_most(self, threads: u32) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get() as u32);
        Simulation { threads: Some(self.threads.unwrap_or(cores).min(threads)), ..self }
    }

    /// Stops counting once `stop` is set. The report is then [partial](Report::partial), or the
    /// error [`Error::Interrupted`] if nothing had been counted.
    #[must_use]
    pub fn stop_on(self, stop: Arc<AtomicBool>) -> Self {
        Simulation { stop, ..self }
    }

    /// About how many steps its first round takes: one for each burst on each link of its route,
    /// and one for each packet.
    #[doc(hidden)]
    pub fn steps(&self) -> Result<f64, Error> {
        let (network, scenario) = (self.network, self.network.scenario());
        let plan = self.plan(network, first_bursts(scenario), 0)?;
        let links: f64 =
            network.flows().iter().map(|flow| flow.share * f64::from(flow.links)).sum();
        let packets =
            scenario.assembly.map_or(0.0, |_| plan.typical_length / scenario.mean_burst.0 as f64);
        Ok(plan.all_bursts() as f64 * (links + packets))
    }

    /// The share of the bursts of its first round that are counted.
    #[doc(hidden)]
    pub fn counted_share(&self) -> Result<f64, Error> {
        let plan = self.plan(self.network, first_bursts(self.network.scenario()), 0)?;
        Ok(plan.bursts as f64 / plan.all_bursts() as f64)
    }

    /// A handle on the run's progress.
    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    /// Runs it. The report depends on the scenario alone, and not on the number of threads.
    pub fn run(mut self) -> Result<Report, Error> {
        let scenario = self.network.scenario();
        if self.schedulers.is_some() {
            scheduler::check(self.network)?;
        }
        let reference = scenario.reference().as_ref().map(Network::new).transpose()?;
        let mut report = self.until_precise(self.network, 0)?;
        if let Some(reference) = &reference {
            // Rounds of its own make the two estimates independent.
            match self.until_precise(reference, 1 << 32) {
                Err(Error::Interrupted) => report.partial = true,
                other => report.compare(reference.topology().name(), &other?),
            }
        }
        report.notes.extend(self.schedulers.and_then(|maker| maker.note()));
        Ok(report)
    }

    fn plan(&self, network: &Network, bursts: u64, round: u64) -> Result<Plan, Error> {
        let Some(key) = network.scenario().keys_that_run_rows().first().copied() else {
            return Plan::new(network, bursts, round, 0);
        };
        let why = match (self.guest, &self.schedulers) {
            (Some(guest), None) => return Plan::new(network, bursts, round, guest.lead(network)?),
            (_, Some(_)) => "and your own scheduler cannot be combined with them",
            (None, None) => "which needs `burstcheck_signalling::simulation`",
        };
        Err(Error::Settings(format!("`{key}` runs a protocol's rows, {why}")))
    }

    /// Each round starts afresh, sized by the one before, and only the last is reported. Stopping
    /// a single run at the first moment that its interval looks tight would bias it.
    fn until_precise(&mut self, network: &Network, mut round: u64) -> Result<Report, Error> {
        let scenario = network.scenario();
        let mut bursts = first_bursts(scenario);
        let mut report = self.round(network, self.plan(network, bursts, round)?)?;
        let Some(wanted) = scenario.precision else { return Ok(report) };
        while report.overall.loss.precision() > wanted {
            if report.partial {
                report.precise = false;
                break;
            }
            let growth =
                (1.5 * (report.overall.loss.precision() / wanted).powi(2)).clamp(2.0, 32.0);
            let longer = ((bursts as f64 * growth) as u64).min(scenario.max_bursts);
            round += 1;
            let plan = self.plan(network, longer, round).and_then(|plan| match longer > bursts {
                true => Ok(plan),
                false => Err(Error::Settings(format!("max-bursts is {}", scenario.max_bursts))),
            });
            match plan {
                Ok(plan) => {
                    report = match self.round(network, plan) {
                        Err(Error::Interrupted) => report.followed_by(None),
                        next => report.followed_by(Some(next?)),
                    };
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

    fn round(&mut self, network: &Network, mut plan: Plan) -> Result<Report, Error> {
        let progress = &*self.progress;
        progress.plan(plan.all_bursts(), plan.warm_up_bursts, plan.cool_down_bursts);
        let schedulers = self.schedulers.as_ref().map(|maker| maker as &dyn Makes);
        let round = Round {
            network,
            plan: &plan,
            law: Law::new(network),
            schedulers,
            progress,
            stop: &self.stop,
        };
        let totals = Mutex::new(Totals::default());
        let observer = Mutex::new(self.observer.take());
        let conclusion = match self.guest {
            Some(guest) => Some(guest.run(&guest::Round::new(&round, &observer, &totals))?),
            None => replicate(&round, self.threads, &observer, &totals).map(|()| None)?,
        };
        let totals = totals.into_inner().expect("no thread panics");
        let counted = totals.overall.total.offered;
        if counted == 0 && round.is_stopped() {
            return Err(Error::Interrupted);
        } else if counted == 0 {
            return Err(Error::Settings(
                "no burst started in the time that is counted; raise duration or bursts".into(),
            ));
        }
        plan.fit(network, &totals.stops, counted);
        Ok(Report::new(network, plan, totals, conclusion))
    }
}

/// Runs a round on the fast loops.
fn replicate(
    round: &Round,
    threads: Option<u32>,
    observer: &Mutex<Option<Box<Observer>>>,
    totals: &Mutex<Totals>,
) -> Result<(), Error> {
    let loops = Loops::new(round)?;
    let indices = Vec::from_iter(0..round.plan.method.replications);
    let run = |index| match index {
        _ if round.is_stopped() => Ok(()),
        0 => loops.run(0, observer.lock().expect("no thread panics").as_deref_mut(), totals),
        _ => loops.run(index, None, totals),
    };
    in_parallel(&indices, threads, |&index, _| match run(index) {
        // The interruption may be what stopped a scheduler. The other replications still count.
        Err(Error::Scheduler { .. }) if round.is_stopped() => Ok(()),
        other => other,
    })?;
    Ok(())
}

fn first_bursts(scenario: &Scenario) -> u64 {
    scenario.precision.map_or(scenario.bursts, |_| scenario.bursts.min(scenario.max_bursts))
}
