//! The keys that name a protocol file and say how to run its rows.

use super::choices::Signalling;
use super::keys::{Key, Scenario};
use super::values::{Duration, Kind, OneOf, Parsed, Plain, Whole, expected, format_duration};
use crate::where_true;
use burstcheck_spec::rules::Scheme;
use burstcheck_spec::{ProtocolFile, Ticks};
use serde_json::{Value, json};
use std::path::Path;

/// The value that `set` gives to a parameter of a protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A number, as the file would write it.
    Number(u64),
    /// A duration.
    Time(Ticks),
}

impl std::fmt::Display for Parameter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Parameter::Number(number) => number.fmt(f),
            Parameter::Time(time) => f.pad(&format_duration(time)),
        }
    }
}

/// Whether a key was set, even to its default. Scenarios that differ only in this are equal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WasSet(bool);

impl PartialEq for WasSet {
    fn eq(&self, _: &WasSet) -> bool {
        true
    }
}

impl Scenario {
    /// Whether the protocol's rows are run, with every message sent and the light followed.
    ///
    /// ```
    /// # use burstcheck_network::Scenario;
    /// assert!(!Scenario::from_toml("protocol = 'jumpstart'")?.runs_rows());
    /// assert!(Scenario::from_toml("protocol = 'jumpstart' \n jitter = '2us'")?.runs_rows());
    /// # Ok::<(), burstcheck_network::Error>(())
    /// ```
    pub fn runs_rows(&self) -> bool {
        !self.keys_that_run_rows().is_empty()
    }

    /// The keys that ask for the protocol's rows to be run.
    #[doc(hidden)]
    pub fn keys_that_run_rows(&self) -> Vec<&'static str> {
        where_true! {
            self.protocol_file.is_some() => "protocol",
            self.run_rows => "run-rows",
            self.with.is_some() => "with",
            self.without.is_some() => "without",
            self.published => "published",
            self.parameters.is_some() => "set",
            self.tick.is_some() => "tick",
            self.message_loss > 0.0 => "message-loss",
            self.jitter.0 > 0 => "jitter",
            self.queueing => "queueing",
        }
    }

    /// The built-in name or the path of its protocol.
    #[doc(hidden)]
    pub fn protocol_name(&self) -> &str {
        self.protocol_file.as_deref().unwrap_or(self.resolved_protocol().name())
    }

    /// The path of its protocol, unless that is built in.
    pub(crate) fn protocol_path(&self) -> Option<&Path> {
        let is_path = |name: &&str| ProtocolFile::builtin_names().all(|builtin| builtin != *name);
        self.protocol_file.as_deref().filter(is_path).map(Path::new)
    }

    /// Whether `scheme` was given, and so takes the place of a protocol file's own.
    #[doc(hidden)]
    pub fn overrides_scheme(&self) -> bool {
        let is_given = self.scheme_was_set.0 || self.scheme != Scenario::default().scheme;
        is_given && self.protocol_file.is_some()
    }
}

impl Key {
    /// What stands between its values, if its flag adds to them when it is repeated.
    #[doc(hidden)]
    pub fn joiner(&self) -> Option<&'static str> {
        match self.name {
            "with" | "without" => Some("+"),
            "set" => Some(","),
            _ => None,
        }
    }
}

/// A scheme, of which it is remembered that it was given.
pub(super) struct GivenScheme;

impl Kind<Scheme> for GivenScheme {
    fn parse(&self, text: &str) -> Parsed<Scheme> {
        OneOf(Scheme::ALL).parse(text)
    }
    fn show(&self, scheme: &Scheme) -> Value {
        OneOf(Scheme::ALL).show(scheme)
    }
    fn schema(&self) -> Value {
        OneOf(Scheme::ALL).schema()
    }
    fn note(&self, scenario: &mut Scenario, _: &str) {
        scenario.scheme_was_set = WasSet(true);
    }
}

/// `auto`, a protocol that the fast loops know, or any other, which goes in `protocol_file`.
pub(super) struct AnyProtocol;

impl Kind<Option<Signalling>> for AnyProtocol {
    fn parse(&self, text: &str) -> Parsed<Option<Signalling>> {
        let name: String = Plain.parse(text)?;
        Ok(OneOf(Signalling::ALL).parse(&name).ok())
    }
    fn show(&self, protocol: &Option<Signalling>) -> Value {
        json!(protocol.map_or("auto", Signalling::name))
    }
    fn schema(&self) -> Value {
        let names: Vec<_> = ProtocolFile::builtin_names().collect();
        json!({"anyOf": [{"const": "auto"}, {"enum": names}, {"type": "string", "minLength": 1}]})
    }
    fn note(&self, scenario: &mut Scenario, text: &str) {
        let is_other = scenario.protocol.is_none() && text != "auto";
        scenario.protocol_file = is_other.then(|| text.to_owned());
    }
    fn noted(&self, scenario: &Scenario) -> Option<Value> {
        scenario.protocol_file.as_ref().map(|name| json!(name))
    }
}

/// Names of amendments. They are shown joined by `+`, since a sweep takes commas to part its values.
pub(super) struct Amendments;

impl Kind<Vec<String>> for Amendments {
    fn parse(&self, text: &str) -> Parsed<Vec<String>> {
        text.split(['+', ',']).map(|name| Plain.parse(name.trim())).collect()
    }
    fn show(&self, names: &Vec<String>) -> Value {
        json!(names.join("+"))
    }
    fn schema(&self) -> Value {
        Kind::<String>::schema(&Plain)
    }
}

impl Kind<Vec<(String, Parameter)>> for Plain {
    fn parse(&self, text: &str) -> Parsed<Vec<(String, Parameter)>> {
        let mut parameters: Vec<(String, Parameter)> = Vec::new();
        for assignment in text.split(',') {
            let Some((name, value)) = assignment.split_once('=') else {
                return expected("NAME=VALUE, such as KA_Time=20ms", assignment);
            };
            let name: String = Plain.parse(name.trim())?;
            let value = match value.trim() {
                time if time.ends_with(char::is_alphabetic) => {
                    Parameter::Time(Duration(0).parse(time)?)
                }
                number => Parameter::Number(Whole(0, u32::MAX.into()).parse(number)?),
            };
            parameters.retain(|(earlier, _)| *earlier != name);
            parameters.push((name, value));
        }
        Ok(parameters)
    }
    fn show(&self, parameters: &Vec<(String, Parameter)>) -> Value {
        let assignments = parameters.iter().map(|(name, value)| format!("{name}={value}"));
        json!(assignments.collect::<Vec<_>>().join(","))
    }
    fn schema(&self) -> Value {
        json!({"type": "string", "pattern": "="})
    }
}
