//! A scenario in which any key may have several values, and the points that it stands for.

mod file;
mod range;
mod schema;
mod setting;

pub(crate) use range::{Quantity, Unit, range};

use crate::{Error, seed};
use burstcheck_network::{Key, Scenario, printable};
use setting::{Setting, Source};
use std::fmt;

/// The most points in a grid, and so the most values in a range.
const MOST_POINTS: usize = 100_000;

/// A scenario in which any key may be a list or a range.
///
/// Its points are every combination of the values, for each `[[case]]` in turn. A case sets several
/// keys together, and overrides those at the top.
///
/// ```
/// use burstcheck_study::Grid;
///
/// let mut grid = Grid::from_toml(
///     r#"
///     wavelengths = "8..64:x2"
///
///     [[case]]
///     name = "JIT"
///     scheme = "jit"
///     t-setup = "1us"
///
///     [[case]]
///     name = "JET"
///     scheme = "jet"
///     t-setup = "4us"
///     "#,
/// )?;
/// grid.set("load", "16,32")?;
/// let points = grid.points()?;
/// assert_eq!(points.len(), 2 * 4 * 2);
/// assert_eq!(points[9].case.as_deref(), Some("JET"));
/// assert_eq!(points[9].value("load"), Some("32"));
/// // The schemes see the same arrivals.
/// assert_eq!(points[1].scenario.seed, points[9].scenario.seed);
/// # Ok::<(), burstcheck_study::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Grid {
    shared: Vec<Setting>,
    cases: Vec<Case>,
}

#[derive(Clone, Debug, Default)]
struct Case {
    name: Option<String>,
    settings: Vec<Setting>,
}

/// One scenario of a [`Grid`]. It displays as what sets it apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its place in the grid, from 0.
    pub index: usize,
    /// The name of its case, if the grid has cases. A case with no name is called by its settings.
    pub case: Option<String>,
    /// Its value of each key that is not the same at all points.
    pub values: Vec<(&'static str, String)>,
    /// What to simulate. The seed is derived from the grid's own and from the keys that shape the
    /// traffic: `topology`, `hops`, `demands`, `load`, `mean-burst`, and `lengths` with its shape.
    pub scenario: Scenario,
}

impl Grid {
    /// Sets a key as a flag would, in every case: to one value, or to values and ranges with commas
    /// between them. Text that is one value of the key, as `1..10` is of `hops`, stays one value.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), Error> {
        let value = match text.trim_start().starts_with(['[', '{']) {
            true => text.trim().parse().ok(),
            false => None,
        };
        let value = value.unwrap_or_else(|| toml::Value::String(text.to_owned()));
        let setting = Setting::read(key, &value, Source::Flag).map_err(Error::new)?;
        for case in &mut self.cases {
            case.settings.retain(|other| !other.is_for(setting.key));
        }
        overrule(&mut self.shared, setting);
        Ok(())
    }

    /// The keys that are given several values, at the top or within a case.
    pub fn axes(&self) -> Vec<&'static str> {
        self.keys(|setting| setting.values.len() > 1).iter().map(|key| key.name).collect()
    }

    /// Every point. Cases change slowest, and then keys in the order in which they were set.
    pub fn points(&self) -> Result<Vec<Point>, Error> {
        let only = [Case::default()];
        let cases = if self.cases.is_empty() { &only[..] } else { &self.cases };
        let keys = self.keys(|_| true);
        let mut points = Vec::new();
        for case in cases {
            let mut settings = self.shared.clone();
            case.settings.iter().for_each(|setting| overrule(&mut settings, setting.clone()));
            let count = (settings.iter())
                .try_fold(1_usize, |count, setting| count.checked_mul(setting.values.len()))
                .filter(|&count| count <= MOST_POINTS - points.len())
                .ok_or_else(|| Error::new(format!("the grid has over {MOST_POINTS} points")))?;
            let name = (!self.cases.is_empty()).then(|| case.title());
            for combination in 0..count {
                let mut point = combine(&settings, combination, &keys)?;
                (point.index, point.case) = (points.len(), name.clone());
                points.push(point);
            }
        }
        let varies = |at| points.iter().any(|point| point.values[at] != points[0].values[at]);
        let varied: Vec<_> = (0..keys.len()).filter(|&at| varies(at)).collect();
        for point in &mut points {
            point.values = varied.iter().map(|&at| point.values[at].clone()).collect();
        }
        Ok(points)
    }

    /// The keys of the settings that pass a test, each once.
    fn keys(&self, test: impl Fn(&Setting) -> bool) -> Vec<&'static Key> {
        let all = self.cases.iter().flat_map(|case| &case.settings).chain(&self.shared);
        let mut keys: Vec<&Key> = Vec::new();
        for setting in all.filter(|setting| test(setting)) {
            if !keys.iter().any(|key| setting.is_for(key)) {
                keys.push(setting.key);
            }
        }
        keys
    }
}

fn overrule(settings: &mut Vec<Setting>, setting: Setting) {
    match settings.iter_mut().find(|other| other.is_for(setting.key)) {
        Some(other) => *other = setting,
        None => settings.push(setting),
    }
}

/// The point of this number among the combinations of `settings`, with its values of all `keys`.
fn combine(settings: &[Setting], mut number: usize, keys: &[&'static Key]) -> Result<Point, Error> {
    let mut scenario = Scenario::default();
    let mut values: Vec<_> =
        keys.iter().map(|key| (key.name, setting::label(key, &scenario))).collect();
    for setting in settings.iter().rev() {
        let value = &setting.values[number % setting.values.len()];
        number /= setting.values.len();
        scenario.set(setting.key.name, &value.text).map_err(Error::new)?;
        if let Some((_, label)) = values.iter_mut().find(|(key, _)| *key == setting.key.name) {
            label.clone_from(&value.label);
        }
    }
    scenario.seed = seed::of(&scenario);
    Ok(Point { index: 0, case: None, values, scenario })
}

impl Case {
    fn title(&self) -> String {
        let fixed = self.settings.iter().filter(|setting| setting.values.len() == 1);
        let words =
            fixed.map(|setting| format!("{} {}", setting.key.name, setting.values[0].label));
        self.name.clone().unwrap_or_else(|| words.collect::<Vec<_>>().join(", "))
    }
}

impl Point {
    /// Its value of a key that varies.
    pub fn value(&self, key: &str) -> Option<&str> {
        self.values.iter().find(|(name, _)| *name == key).map(|(_, value)| value.as_str())
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "point {}", self.index + 1)?;
        let values: Vec<_> =
            self.values.iter().map(|(key, text)| format!("{key} {text}")).collect();
        match values.is_empty() {
            true => Ok(()),
            false => write!(f, " ({})", printable(&values.join(", "))),
        }
    }
}
