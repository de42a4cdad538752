//! Runs the points of the built-in scenario files as claims ask for them, each once.

use super::files;
use super::reading::Reading;
use crate::{Error, Grid, Point};
use burstcheck_analysis::{Analysis, Solution, analyze};
use burstcheck_network::{Key, Network, Scenario};
use burstcheck_simulator::{Losses, PairReport, Report, Simulation, in_parallel};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// How to run a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to use the papers' run lengths, in place of shorter ones.
    pub full: bool,
    /// The same seed gives the same findings on any number of threads.
    pub seed: u64,
    /// Replications to run at once; by default one for each core.
    pub threads: Option<u32>,
    /// A change to every scenario before it is simulated.
    pub(super) adjust: fn(&mut Scenario),
}

impl Default for Options {
    fn default() -> Options {
        Options { full: false, seed: 1, threads: None, adjust: |_| {} }
    }
}

pub(super) struct Lab<'a> {
    grids: HashMap<&'static str, Vec<Point>>,
    done: RefCell<HashMap<(String, usize), Rc<Runs>>>,
    simulated: Cell<u64>,
    options: &'a Options,
    progress: &'a dyn Fn(&str),
    /// Some scenarios name a file of demands, so all are read from a folder, as a user's would be.
    _folder: tempfile::TempDir,
}

impl<'a> Lab<'a> {
    pub(super) fn new(
        own: &[(&'static str, &str)],
        options: &'a Options,
        progress: &'a dyn Fn(&str),
    ) -> Result<Lab<'a>> {
        let failed = |error| Error::new(format!("cannot write to a temporary folder: {error}"));
        let folder = tempfile::tempdir().map_err(failed)?;
        for (name, text) in own {
            std::fs::write(folder.path().join(name), text).map_err(failed)?;
        }
        let mut grids = HashMap::new();
        for (name, text) in own {
            let Some(stem) = name.strip_suffix(".toml") else { continue };
            let mut grid = Grid::open(&folder.path().join(name))?;
            grid.set("seed", &options.seed.to_string())?;
            for (key, value) in files::full_length(text).filter(|_| options.full) {
                grid.set(key, value)?;
            }
            grids.insert(stem, grid.points()?);
        }
        Ok(Lab {
            grids,
            done: RefCell::default(),
            simulated: Cell::new(0),
            options,
            progress,
            _folder: folder,
        })
    }

    #[cfg(test)]
    pub(super) fn points(&self) -> usize {
        self.grids.values().map(Vec::len).sum()
    }

    pub(super) fn simulated(&self) -> u64 {
        self.simulated.get()
    }

    /// The one point of a file that a list such as `JET; wavelengths=32` picks. An item with no key
    /// is the name of a case.
    pub(super) fn point(&self, file: &str, wanted: &str) -> Result<&Point> {
        let fits = |point: &Point, item: &str| {
            let keyed =
                |key: &Key| Some((key.name, item.strip_prefix(key.name)?.strip_prefix('=')?));
            let Some((key, value)) = Key::ALL.iter().find_map(keyed) else {
                return point.case.as_deref() == Some(item);
            };
            let mut set = point.scenario.clone();
            set.set(key, value).is_ok() && set == point.scenario
        };
        let points = self.grids.get(file).into_iter().flatten();
        let mut found = points.filter(|point| wanted.split("; ").all(|item| fits(point, item)));
        match (found.next(), found.next()) {
            (Some(point), None) => Ok(point),
            _ => Err(Error::new(format!("{file}.toml has no single point with {wanted}"))),
        }
    }

    /// Simulates that point.
    pub(super) fn at(&self, file: &str, wanted: impl AsRef<str>) -> Result<Rc<Runs>> {
        let point = self.point(file, wanted.as_ref())?;
        let key = (file.to_owned(), point.index);
        if let Some(runs) = self.done.borrow().get(&key) {
            return Ok(Rc::clone(runs));
        }
        (self.progress)(&format!("{file}.toml, {point}"));
        let mut scenario = point.scenario.clone();
        (self.options.adjust)(&mut scenario);
        let runs = Runs::of(&scenario, self.options.threads)
            .map_err(|error| Error::new(format!("{file}.toml, {point}: {error}")))?;
        self.simulated.update(|sum| sum + runs.reports.iter().map(|r| r.simulated).sum::<u64>());
        Ok(Rc::clone(self.done.borrow_mut().entry(key).or_insert(Rc::new(runs))))
    }

    /// Analyses that point, at another load if one is given.
    pub(super) fn model(&self, file: &str, wanted: &str, load: Option<f64>) -> Result<Analysis> {
        let mut scenario = self.point(file, wanted)?.scenario.clone();
        scenario.load = load.unwrap_or(scenario.load);
        Ok(analyze(&Network::new(&scenario).map_err(Error::new)?))
    }

    /// The figures of a model that must be there.
    pub(super) fn solution(&self, file: &str, wanted: impl AsRef<str>) -> Result<Solution> {
        let Analysis { solution, explanation, .. } = self.model(file, wanted.as_ref(), None)?;
        solution.ok_or_else(|| Error::new(format!("{file}.toml: {explanation}")))
    }
}

/// The replications of one point. They are kept apart, so that two points can be compared
/// replication by replication, on the same arrivals.
pub(super) struct Runs {
    pub(super) network: Network,
    pub(super) reports: Vec<Report>,
}

impl Runs {
    fn of(scenario: &Scenario, threads: Option<u32>) -> Result<Runs> {
        let replications: Vec<u64> = (0..scenario.replications.into()).collect();
        let reports = in_parallel(&replications, threads, |&index, _| {
            let mut one = scenario.clone();
            one.replications = 1;
            one.threads = Some(1);
            one.seed += index;
            one.bursts /= replications.len() as u64;
            let network = Network::new(&one).map_err(Error::new)?;
            Simulation::new(&network).run().map_err(Error::new)
        })?;
        Ok(Runs { network: Network::new(scenario).map_err(Error::new)?, reports })
    }

    /// Any figure of a report.
    pub(super) fn read(&self, figure: impl Fn(&Report) -> f64) -> Reading {
        Reading::new(self.reports.iter().map(figure).collect())
    }

    /// Any count in a report.
    pub(super) fn count(&self, count: impl Fn(&Report) -> usize) -> Reading {
        Reading::count(self.reports.iter().map(|report| count(report) as f64).collect())
    }

    pub(super) fn class(&self, class: usize) -> Reading {
        self.loss_of(|report| report.classes.get(class).copied())
    }

    /// The loss of some groups of bursts together.
    pub(super) fn loss_of<'a, Groups: IntoIterator<Item = Losses>>(
        &'a self,
        groups: impl Fn(&'a Report) -> Groups,
    ) -> Reading {
        let add = |sum: (u64, u64), one: Losses| (sum.0 + one.lost, sum.1 + one.offered);
        let count = |report| groups(report).into_iter().fold((0, 0), add);
        Reading::share(&self.reports.iter().map(count).collect::<Vec<_>>())
    }

    pub(super) fn loss(&self) -> Reading {
        self.loss_of(|report| [report.overall])
    }

    /// The loss of the bursts that reach this port of their routes, counted from 1.
    pub(super) fn hop(&self, hop: usize) -> Reading {
        self.loss_of(|report| numbered(&report.hops, hop))
    }

    /// The loss on the routes of most links.
    pub(super) fn longest(&self) -> Reading {
        self.length(self.network.flows().iter().map(|flow| flow.links as usize).max().unwrap_or(0))
    }

    /// The loss on routes of this many links.
    pub(super) fn length(&self, links: usize) -> Reading {
        self.loss_of(|report| numbered(&report.path_lengths, links))
    }

    /// The loss of the pairs whose source and destination pass a test.
    pub(super) fn pairs(&self, test: fn(usize, usize) -> bool) -> Reading {
        let chosen =
            move |pair: PairReport| test(pair.source, pair.destination).then_some(pair.losses);
        self.loss_of(|report| report.pairs(&self.network).filter_map(chosen))
    }
}

fn numbered(rows: &[(usize, Losses)], number: usize) -> Option<Losses> {
    rows.iter().find(|row| row.0 == number).map(|row| row.1)
}
