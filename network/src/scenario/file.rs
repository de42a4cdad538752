//! Scenarios as TOML files, as JSON in results, and as a JSON Schema.

use super::choices::Demands;
use super::keys::{Key, Scenario};
use crate::error::{Error, Result};
use crate::read::{self, line_of};
use crate::{ReadOptions, builtin};
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use toml::Spanned;

const VERSION: i64 = 1;

impl Scenario {
    /// Reads a scenario file. The files that it names are found from its own folder.
    pub fn open(path: &Path) -> Result<Scenario> {
        let scenario = Scenario::from_toml(&Scenario::text_of(path)?);
        let folder = path.parent().unwrap_or(Path::new(""));
        Ok(scenario.map_err(|error| error.in_file(path))?.beside(folder))
    }

    /// The text of a scenario file, in whatever encoding it was saved.
    #[doc(hidden)]
    pub fn text_of(path: &Path) -> Result<String> {
        read::bytes(path)
            .and_then(|bytes| read::decode(&bytes, &ReadOptions::default(), &mut Vec::new()))
            .map_err(|error| error.in_file(path))
    }

    /// The keys that name files, with their paths.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<(&'static str, &Path)> {
        let topologies =
            [("topology", Some(&self.topology)), ("gain-over", self.gain_over.as_ref())];
        let mut files: Vec<_> = (topologies.into_iter())
            .filter_map(|(key, name)| Some((key, name?)))
            .filter(|(_, name)| builtin::build(name).is_none())
            .map(|(key, name)| (key, Path::new(name)))
            .collect();
        if let Demands::File(file) = &self.demands {
            files.push(("demands", file));
        }
        files.extend(self.recorded.as_deref().map(|file| ("recorded", file)));
        files.extend(self.protocol_path().map(|file| ("protocol", file)));
        files.extend(self.routes.as_deref().map(|file| ("routes", file)));
        files
    }

    /// The same scenario, with its files found from `folder`.
    #[doc(hidden)]
    #[must_use]
    pub fn beside(self, folder: &Path) -> Scenario {
        let mut scenario = self;
        for name in [&mut scenario.topology].into_iter().chain(&mut scenario.gain_over) {
            let beside = folder.join(&name);
            if builtin::build(name).is_none() && (beside.exists() || beside.extension().is_some()) {
                *name = beside.to_string_lossy().into_owned();
            }
        }
        if let Demands::File(file) = &mut scenario.demands {
            *file = folder.join(&file);
        }
        if let Some(beside) = scenario.protocol_path().map(|file| folder.join(file))
            && (beside.exists() || beside.extension().is_some())
        {
            scenario.protocol_file = Some(beside.to_string_lossy().into_owned());
        }
        scenario.recorded = scenario.recorded.map(|file| folder.join(file));
        scenario.routes = scenario.routes.map(|file| folder.join(file));
        scenario
    }

    /// Reads the text of a scenario file. Keys that it leaves out have their defaults.
    pub fn from_toml(text: &str) -> Result<Scenario> {
        let table: BTreeMap<Spanned<String>, toml::Value> =
            toml::from_str(text).map_err(|error| {
                let line = line_of(text, error.span().map_or(0, |span| span.start));
                Error::at(line, format!("not valid TOML: {}", error.message().trim()))
            })?;
        let mut entries: Vec<_> = table.iter().collect();
        // A newer file is refused for its version, not for the keys that came with it.
        entries.sort_by_key(|(key, _)| (key.get_ref() != "version", key.span().start));
        let mut scenario = Scenario::default();
        let mut seen = HashSet::new();
        for (key, value) in entries {
            let at =
                |cause: &dyn std::fmt::Display| Error::at(line_of(text, key.span().start), cause);
            if !seen.insert(key.get_ref().replace('_', "-")) {
                return Err(at(&format!("`{}` is set twice", key.get_ref())));
            }
            scenario.apply(key.get_ref(), value).map_err(|error| at(&error))?;
        }
        Ok(scenario)
    }

    fn apply(&mut self, key: &str, value: &toml::Value) -> Result<()> {
        use toml::Value::{Integer, Table};
        let cause = match (key, value) {
            ("version", Integer(VERSION)) => return Ok(()),
            ("version", Integer(newer)) if *newer > VERSION => {
                format!(
                    "this scenario has version {newer}, and this burstcheck reads up to {VERSION}"
                )
            }
            ("version", _) => format!("version: expected {VERSION}"),
            (_, Table(_)) => {
                format!("a scenario has no tables; move the keys of `{key}` to the top")
            }
            _ => match scalar_text(value) {
                Some(text) => return self.set(key, &text),
                None => format!(
                    "{}: expected one value, found {}",
                    Key::named(key)?.name,
                    value.type_str()
                ),
            },
        };
        Err(Error::new(cause))
    }

    /// The JSON Schema of scenario files, for editors and validators.
    pub fn schema() -> Value {
        let mut properties = Map::from_iter([("version".to_owned(), json!({"const": VERSION}))]);
        for key in Key::ALL {
            let mut schema = (key.schema)();
            schema["description"] = json!(key.help);
            schema["default"] = (key.get)(&Scenario::default());
            properties.insert(
                key.name.replace('-', "_"),
                json!({"$ref": format!("#/properties/{}", key.name)}),
            );
            properties.insert(key.name.to_owned(), schema);
        }
        json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": "burstcheck scenario",
            "type": "object",
            "additionalProperties": false,
            "properties": properties,
        })
    }
}

/// A single value of TOML, as a flag would give it.
pub fn scalar_text(value: &toml::Value) -> Option<String> {
    match value {
        toml::Value::String(text) => Some(text.clone()),
        toml::Value::Integer(number) => Some(number.to_string()),
        toml::Value::Float(number) => Some(number.to_string()),
        toml::Value::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}

/// Every key that can change a result, so that the output is a valid scenario.
impl serde::Serialize for Scenario {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let keys = Key::ALL.iter().filter(|key| key.name != "threads");
        to.collect_map(
            [("version", json!(VERSION))]
                .into_iter()
                .chain(keys.map(|key| (key.name, (key.get)(self)))),
        )
    }
}
