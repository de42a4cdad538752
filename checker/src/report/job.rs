//! What is to be checked, and what is expected of it.

use crate::Case;
use crate::trace::Subject;
use burstcheck_models::{About, Bounds, Property, original_suite, suite_for};
use burstcheck_spec::Overwrite;
use std::error::Error;

pub struct Job {
    /// From the project file.
    pub name: Option<String>,
    pub cases: Vec<Case>,
    /// That of the first case, which stands for them all but in its instance.
    pub about: About,
    pub properties: Vec<&'static str>,
    /// The properties that must each be violated on some instance.
    pub expected: Vec<&'static str>,
    /// Whether the cases are something other than a standard suite.
    pub is_custom: bool,
    /// Set for a pin that may be older than some properties and instances, to how many cases it
    /// knew of. It is judged on those and on the original properties, so that it still passes.
    old_pin: Option<usize>,
}

/// The instances of a protocol to check.
pub enum Instances {
    /// The standard suite, with the settings of these bounds.
    Suite(Bounds),
    Listed(Vec<Bounds>),
}

/// The edits that any of these jobs discards, each once.
pub fn overwrites<'a>(jobs: impl IntoIterator<Item = &'a Job>) -> Vec<Overwrite> {
    each_once(jobs.into_iter().flat_map(Job::overwrites))
}

pub fn each_once<'a>(overwrites: impl IntoIterator<Item = &'a Overwrite>) -> Vec<Overwrite> {
    let mut all = Vec::new();
    for overwrite in overwrites {
        if !all.contains(overwrite) {
            all.push(overwrite.clone());
        }
    }
    all
}

impl Job {
    /// With no `properties` it checks them all.
    pub fn new(
        name: Option<String>,
        cases: Vec<Case>,
        properties: &[String],
        expected: &[String],
    ) -> Result<Job, Box<dyn Error>> {
        let properties = cases[0].select(properties)?;
        let checked = |name: &String| {
            cases[0].select(std::slice::from_ref(name))?;
            let found = properties.iter().copied().find(|property| property == name);
            found.ok_or_else(|| {
                format!(
                    "{name} is expected to be violated, but is not among the properties checked"
                )
                .into()
            })
        };
        let expected = expected.iter().map(checked).collect::<Result<_, Box<dyn Error>>>()?;
        Ok(Job {
            name,
            about: cases[0].about(),
            cases,
            properties,
            expected,
            is_custom: false,
            old_pin: None,
        })
    }

    pub fn of_protocol(
        name: Option<String>,
        subject: &Subject,
        instances: Instances,
        properties: &[String],
        expected: &[String],
    ) -> Result<Job, Box<dyn Error>> {
        let is_old_pin = !expected.is_empty()
            && expected.iter().all(|name| name.parse().is_ok_and(Property::is_original))
            && subject.predates_the_service();
        let is_custom = !matches!(&instances, Instances::Suite(base) if *base == Bounds::default());
        let protocol = subject.protocol()?;
        let (known, added) = match instances {
            Instances::Suite(base) if is_old_pin => {
                (original_suite(&base), suite_for(&protocol, &base))
            }
            Instances::Suite(base) => (suite_for(&protocol, &base), Vec::new()),
            Instances::Listed(list) => (list, Vec::new()),
        };
        let old_pin = is_old_pin.then_some(known.len());
        let mut cases = known
            .iter()
            .map(|bounds| Case::protocol(subject, bounds))
            .collect::<Result<Vec<_>, _>>()?;
        // An instance that the pin never knew of must not fail it by being out of range.
        cases.extend(
            added
                .iter()
                .filter(|bounds| !known.contains(bounds))
                .flat_map(|bounds| Case::protocol(subject, bounds)),
        );
        Ok(Job { is_custom, old_pin, ..Job::new(name, cases, properties, expected)? })
    }

    #[must_use]
    pub fn custom_if(self, is_custom: bool) -> Job {
        Job { is_custom, ..self }
    }

    /// Whether the verdict on a property, in the case at this position, bears on the exit status.
    pub fn counts(&self, case: usize, property: &str) -> bool {
        self.old_pin
            .is_none_or(|known| case < known && property.parse().is_ok_and(Property::is_original))
    }

    pub fn title(&self) -> String {
        match &self.name {
            Some(name) => format!("{name}: {}", self.about.title),
            None => self.about.title.clone(),
        }
    }

    /// The edits that the protocol's amendments discard.
    pub fn overwrites(&self) -> &[Overwrite] {
        match &self.cases[0] {
            Case::Protocol(_, network) => network.protocol().overwrites(),
            Case::Mechanism(_) | Case::Qos(_) => &[],
        }
    }

    pub fn is_reachable(&self, property: &str) -> bool {
        self.kind_of(property) == "reachable"
    }

    pub fn kind_of(&self, property: &str) -> &'static str {
        let properties = self.cases[0].properties();
        properties.iter().find(|(name, _)| *name == property).map_or("", |(_, kind)| kind)
    }
}
