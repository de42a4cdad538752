//! One instance of a protocol or a mechanism, as a report sees it.

use crate::output::Result;
use burstcheck_checker::search::{Path, Progress};
use burstcheck_checker::trace::{self, MechanismClaim, MechanismTrace, Subject, Trace};
use burstcheck_checker::{Check, NamedRun};
use burstcheck_models::mechanisms::Mesh;
use burstcheck_models::{Network, Property};
use serde_json::{Value, json};

pub(super) enum Case {
    Protocol(Box<(Subject, Network)>),
    Mechanism(Box<Mesh>),
}

/// What a trace shows, by name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    Violates(&'static str),
    Witness(&'static str),
}

/// A trace as a file, and in words.
pub(super) struct Shown {
    pub(super) json: String,
    pub(super) conclusion: String,
    pub(super) timeline: String,
}

impl Claim {
    pub(super) fn name(self) -> &'static str {
        let (Claim::Violates(name) | Claim::Witness(name)) = self;
        name
    }
}

impl Case {
    /// The protocol's name, or the mechanism's.
    pub(super) fn name(&self) -> &str {
        match self {
            Case::Protocol(case) => case.1.protocol().name(),
            Case::Mechanism(mesh) => mesh.instance().name.name(),
        }
    }

    /// The same, with its amendments or variants.
    pub(super) fn title(&self) -> String {
        match self {
            Case::Protocol(case) => case.0.to_string(),
            Case::Mechanism(mesh) => mesh.instance().title(),
        }
    }

    pub(super) fn instance(&self) -> String {
        match self {
            Case::Protocol(case) => case.1.bounds().to_string(),
            Case::Mechanism(mesh) => mesh.instance().to_string(),
        }
    }

    pub(super) fn settings(&self) -> String {
        match self {
            Case::Protocol(case) => case.1.settings(),
            Case::Mechanism(mesh) => mesh.instance().settings(),
        }
    }

    pub(super) fn has_rows(&self) -> bool {
        matches!(self, Case::Protocol(_))
    }

    /// The names of the properties that apply to it.
    pub(super) fn properties(&self) -> Vec<&'static str> {
        match self {
            Case::Protocol(_) => Property::ALL.iter().map(|property| property.name()).collect(),
            Case::Mechanism(mesh) => {
                mesh.instance().guarantees().iter().map(|property| property.name()).collect()
            }
        }
    }

    /// The keys of a run's JSON that say what was checked.
    pub(super) fn description(&self) -> Value {
        let (amendments, bounds) = match self {
            Case::Protocol(case) => (json!(case.1.protocol().amendments()), case.1.bounds()),
            Case::Mechanism(mesh) => (json!([]), &mesh.instance().bounds),
        };
        let mut keys = json!({
            "protocol": self.name(),
            "amendments": amendments,
            "instance": self.instance(),
            "bounds": bounds,
            "settings": self.settings(),
        });
        if let Case::Mechanism(mesh) = self {
            keys["mechanism"] = json!(self.name());
            keys["variants"] = json!(mesh.instance().variants);
            keys["options"] = json!(mesh.instance().options);
        }
        keys
    }

    pub(super) fn run(
        &self,
        check: &Check,
        properties: &[&str],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> NamedRun {
        match self {
            Case::Protocol(case) => {
                let mut check = check.clone();
                check.properties = crate::flags::protocol_properties(properties);
                check.run(&case.1, progress).by_name()
            }
            Case::Mechanism(mesh) => check.run_mechanism(mesh, properties, progress),
        }
    }

    /// Runs a path that its search found again, to tell it.
    pub(super) fn show(&self, claim: Claim, path: &Path) -> Result<Shown> {
        let (json, conclusion, timeline) = match self {
            Case::Protocol(case) => {
                let claim = match claim {
                    Claim::Violates(name) => trace::Claim::Violates(name.parse()?),
                    Claim::Witness(name) => trace::Claim::Witness(name.to_owned()),
                };
                let trace = Trace::new(&case.0, &case.1, claim, path);
                let replay = trace.replay(&case.0, &case.1)?;
                (trace.to_json(), replay.conclusion(), replay.timeline())
            }
            Case::Mechanism(mesh) => {
                let claim = match claim {
                    Claim::Violates(name) => MechanismClaim::Violates(name.parse()?),
                    Claim::Witness(name) => MechanismClaim::Witness(name.parse()?),
                };
                let trace = MechanismTrace::new(mesh, claim, path);
                let replay = trace.replay(mesh)?;
                (trace.to_json(), replay.conclusion(), replay.timeline())
            }
        };
        Ok(Shown { json, conclusion, timeline })
    }
}
