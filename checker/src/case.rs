//! One instance of a protocol, a mechanism or a port, so that commands need not care which.

use crate::trace::{
    self, Account, AnyTrace, Claim, ModelTrace, Subject, SubjectError, Trace, TraceError,
};
use crate::{Check, NamedRun};
use burstcheck_models::{About, Bounds, Checkable, Network, mechanisms, qos};
use burstcheck_search::{Path, Progress};
use burstcheck_spec::UnknownName;

/// A model, and what a trace needs in order to build it again.
#[derive(Clone)]
#[allow(missing_docs)]
pub enum Case {
    Protocol(Box<Subject>, Box<Network>),
    Mechanism(Box<mechanisms::Network>),
    Qos(Box<qos::Port>),
}

/// Evaluates `$body` with the case's model, whatever its type.
macro_rules! with_model {
    ($case:expr, |$model:ident| $body:expr) => {
        match $case {
            Case::Protocol(_, $model) => $body,
            Case::Mechanism($model) => $body,
            Case::Qos($model) => $body,
        }
    };
}
pub(crate) use with_model;

impl Case {
    /// A protocol on one instance.
    pub fn protocol(subject: &Subject, bounds: &Bounds) -> Result<Case, SubjectError> {
        Ok(Case::Protocol(Box::new(subject.clone()), Box::new(subject.network(bounds)?)))
    }

    /// The case that a trace of a mechanism or a port was found on.
    pub fn of(trace: &ModelTrace) -> Result<Case, SubjectError> {
        match (&trace.mechanism, trace.qos) {
            (Some(instance), _) => {
                Ok(Case::Mechanism(Box::new(mechanisms::Network::new(instance)?)))
            }
            (None, instance) => {
                let instance = instance.expect("a trace is read only if it names one model");
                instance.validate()?;
                Ok(Case::Qos(Box::new(qos::Port::new(instance))))
            }
        }
    }

    /// How it is presented.
    pub fn about(&self) -> About {
        match self {
            Case::Protocol(subject, network) => subject.about(network),
            other => with_model!(other, |model| model.about()),
        }
    }

    /// The name and kind of each of its properties.
    pub fn properties(&self) -> Vec<(&'static str, &'static str)> {
        with_model!(self, |model| {
            model.goals().iter().filter_map(|goal| Some((goal.name, goal.kind()?))).collect()
        })
    }

    /// The properties that have any of these names or kinds. With no names, all of them. One that
    /// is waived must be asked for by its own name.
    pub fn select(&self, names: &[String]) -> Result<Vec<&'static str>, String> {
        let properties = self.properties();
        let is_named =
            |name: &String, (property, kind): &(&str, &str)| name == property || name == kind;
        if let Some(name) =
            names.iter().find(|name| !properties.iter().any(|one| is_named(name, one)))
        {
            let advice =
                UnknownName::new("property", name, properties.iter().map(|(name, _)| name))
                    .advice();
            return Err(format!(
                "{} has no {} property; {advice}",
                self.about().name,
                name.escape_debug()
            ));
        }
        let waivers = self.about().waivers;
        let is_wanted =
            |one: &&(&str, &str)| match waivers.iter().any(|waiver| waiver.name == one.0) {
                true => names.iter().any(|name| name == one.0),
                false => names.is_empty() || names.iter().any(|name| is_named(name, one)),
            };
        let selected: Vec<_> = properties.iter().filter(is_wanted).map(|(name, _)| *name).collect();
        if selected.is_empty() {
            Err("every one of those properties is waived".into())
        } else {
            Ok(selected)
        }
    }

    /// Decides these properties.
    pub fn run(
        &self,
        check: &Check,
        properties: &[&str],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> NamedRun {
        with_model!(self, |model| check.run_named(&**model, properties, progress))
    }

    /// Writes down a path that its search found.
    pub fn trace(&self, claim: Claim, path: &Path) -> AnyTrace {
        let (mechanism, qos) = match self {
            Case::Protocol(subject, network) => {
                return AnyTrace::Protocol(Trace::new(subject, network, claim, path));
            }
            Case::Mechanism(network) => (Some(network.instance().clone()), None),
            Case::Qos(port) => (None, Some(port.instance())),
        };
        let steps = with_model!(self, |model| trace::steps_of(&**model, path));
        AnyTrace::Model(ModelTrace { format: trace::FORMAT, mechanism, qos, claim, steps })
    }

    /// Runs a trace that was found on this case or, for a protocol, on another version of it.
    pub fn replay(&self, trace: &AnyTrace) -> Result<Account, TraceError> {
        match (self, trace) {
            (Case::Protocol(subject, network), AnyTrace::Protocol(trace)) => {
                Ok(trace.replay(subject, network)?.account)
            }
            _ => with_model!(self, |model| {
                let rerun = trace::Rerun::exactly(&**model, trace.claim(), trace.steps(), None)?;
                Ok(rerun.account(model.about(), trace.claim()))
            }),
        }
    }
}
