//! Runs the points of the built-in scenario files as claims ask for them, each once.

use super::tally::Tally;
use super::variant::Variant;
use crate::{Error, Grid, Point};
use burstcheck_analysis::{Analysis, analyze};
use burstcheck_network::{Key, Network, Scenario};
use burstcheck_simulator::in_parallel;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub(super) type Result<T> = std::result::Result<T, Error>;

/// How many times as many replications [`Options::full`] runs.
pub(super) const FULL: u32 = 4;

/// How to run a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to run four times as many replications, which about halves every interval.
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

/// A study's points, and every run so far.
pub(super) struct Store<'a> {
    grids: HashMap<&'static str, Vec<Point>>,
    /// By the whole scenario, so that claims, readings and controls share what they can. The
    /// replications are kept apart, so that two points can be compared on the same arrivals.
    done: RefCell<HashMap<String, Rc<[Tally]>>>,
    options: &'a Options,
    progress: &'a dyn Fn(&str),
    /// Some scenarios name a file of demands, so all are read from a folder, as a user's would be.
    _folder: tempfile::TempDir,
}

impl<'a> Store<'a> {
    pub(super) fn new(
        files: &[(&'static str, &str)],
        options: &'a Options,
        progress: &'a dyn Fn(&str),
    ) -> Result<Store<'a>> {
        let failed = |error| Error::new(format!("cannot write to a temporary folder: {error}"));
        let folder = tempfile::tempdir().map_err(failed)?;
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).map_err(failed)?;
        }
        let mut grids = HashMap::new();
        for (name, _) in files {
            let Some(stem) = name.strip_suffix(".toml") else { continue };
            let mut grid = Grid::open(&folder.path().join(name))?;
            grid.set("seed", &options.seed.to_string())?;
            grids.insert(stem, grid.points()?);
        }
        Ok(Store { grids, done: RefCell::default(), options, progress, _folder: folder })
    }

    pub(super) fn simulated(&self) -> u64 {
        self.done.borrow().values().flat_map(|runs| runs.iter()).map(|run| run.simulated).sum()
    }

    pub(super) fn lab(&self) -> Lab<'_> {
        Lab { store: self, variants: Vec::new() }
    }

    fn point(&self, place: &Place) -> Result<&Point> {
        let Place { file, wanted } = place;
        let fits = |point: &Point, item: &str| {
            let keyed =
                |key: &Key| Some((key.name, item.strip_prefix(key.name)?.strip_prefix('=')?));
            let Some((key, value)) =
                item.contains('=').then(|| Key::ALL.iter().find_map(keyed)).flatten()
            else {
                return point.case.as_deref() == Some(item);
            };
            let mut set = point.scenario.clone();
            set.set(key, value).is_ok() && set == point.scenario
        };
        let points = self.grids.get(file.as_str()).into_iter().flatten();
        let mut found = points.filter(|point| wanted.split("; ").all(|item| fits(point, item)));
        match (found.next(), found.next()) {
            (Some(point), None) => Ok(point),
            _ => Err(Error::new(format!("{file}.toml has no single point with {wanted}"))),
        }
    }

    fn replicate(&self, scenario: &Scenario, watches_departures: bool) -> Result<Vec<Tally>> {
        let times = if self.options.full { FULL } else { 1 };
        let replications = Vec::from_iter(0..u64::from(times * scenario.replications));
        in_parallel(&replications, self.options.threads, |&index, _| {
            let mut one = scenario.clone();
            one.replications = 1;
            one.threads = Some(1);
            one.seed += index;
            one.bursts /= u64::from(scenario.replications);
            Tally::of(&one, watches_departures)
        })
    }
}

/// One point of a scenario file.
#[derive(Clone)]
pub(super) struct Place {
    file: String,
    wanted: String,
}

/// The point of a file that a list such as `JET; wavelengths=32` picks. An item with no key is the
/// name of a case.
pub(super) fn at(file: impl Into<String>, wanted: impl Into<String>) -> Place {
    Place { file: file.into(), wanted: wanted.into() }
}

/// The study's points as some variants change them.
pub(super) struct Lab<'a> {
    store: &'a Store<'a>,
    variants: Vec<Variant>,
}

impl<'a> Lab<'a> {
    /// The same points under these variants in turn, and no others.
    pub(super) fn under(&self, variants: &[Variant]) -> Lab<'a> {
        Lab { store: self.store, variants: variants.to_vec() }
    }

    /// The same points with one more change, which comes last.
    pub(super) fn and(&self, variant: Variant) -> Lab<'a> {
        self.under(&[&self.variants[..], &[variant]].concat())
    }

    pub(super) fn is_under(&self, variant: Variant) -> bool {
        self.variants.iter().any(|own| own.name == variant.name)
    }

    pub(super) fn scenario(&self, place: &Place) -> Result<Scenario> {
        let mut scenario = self.store.point(place)?.scenario.clone();
        self.variants.iter().for_each(|variant| (variant.change)(&mut scenario));
        Ok(scenario)
    }

    pub(super) fn runs(&self, place: &Place, watches_departures: bool) -> Result<Rc<[Tally]>> {
        let store = self.store;
        let mut scenario = self.scenario(place)?;
        (store.options.adjust)(&mut scenario);
        let key = format!("{scenario:?} {watches_departures}");
        if let Some(runs) = store.done.borrow().get(&key) {
            return Ok(Rc::clone(runs));
        }
        let name = format!("{}.toml, {}", place.file, store.point(place)?);
        (store.progress)(&name);
        let runs = store.replicate(&scenario, watches_departures);
        let runs = runs.map_err(|error| Error::new(format!("{name}: {error}")))?;
        Ok(Rc::clone(store.done.borrow_mut().entry(key).or_insert(runs.into())))
    }
}

pub(super) fn model(scenario: &Scenario) -> Result<(Network, Analysis)> {
    let network = Network::new(scenario).map_err(Error::new)?;
    let analysis = analyze(&network);
    Ok((network, analysis))
}
