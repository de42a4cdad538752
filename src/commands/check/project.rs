//! Project files, format 1: a list of checks.

use crate::files;
use crate::flags::{AmendmentFlags, InstanceFlags, SettingFlags};
use crate::output::Result;
use burstcheck_checker::report::Job;
use burstcheck_models::mechanisms::{Mechanism, Options, Variant};
use burstcheck_spec::{LoadError, ProtocolFile, UnknownName, decode_text};
use serde::Deserialize;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;

const FORMAT: u32 = 1;

#[derive(Deserialize)]
struct Header {
    format: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Project {
    #[serde(rename = "format")]
    _format: u32,
    checks: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Option<String>,
    protocol: Option<String>,
    mechanism: Option<Mechanism>,
    #[serde(default)]
    variants: Vec<Variant>,
    #[serde(default)]
    options: Options,
    #[serde(default)]
    published: bool,
    #[serde(default)]
    without: Vec<String>,
    #[serde(default)]
    with: Vec<String>,
    properties: Option<Vec<Spanned<String>>>,
    #[serde(default)]
    expect: Vec<Spanned<String>>,
    #[serde(default)]
    instance: InstanceFlags,
    #[serde(default)]
    settings: SettingFlags,
}

/// A check that names no properties gets `properties`.
pub(super) fn load(path: &Path, properties: &[String]) -> Result<Vec<Job>> {
    let origin = path.display().to_string();
    let text = decode_text(&origin, &files::read(path)?)?;
    let at = |span: Range<usize>, cause: &str, advice: &str| {
        LoadError::at(&origin, &text, span, cause, advice)
    };
    let invalid = |error: toml::de::Error| {
        at(
            error.span().unwrap_or(0..0),
            "this is not a valid project file",
            &explain(error.message()),
        )
    };

    let format = toml::from_str::<Header>(&text).map_err(invalid)?.format;
    if *format.get_ref() != FORMAT {
        let cause = format!(
            "this file has format {}, and this burstcheck reads format {FORMAT}",
            format.get_ref()
        );
        return Err(at(format.span(), &cause, "a newer format needs a newer burstcheck").into());
    }
    let checks = toml::from_str::<Project>(&text).map_err(invalid)?.checks;
    if checks.is_empty() {
        return Err(
            at(format.span(), "this project lists no checks", "add a [[checks]] table").into()
        );
    }
    let job = |check: Spanned<Entry>| {
        let mut at_fault = check.span().start;
        let folder = path.parent().unwrap_or(Path::new(""));
        check.into_inner().job(folder, properties, &mut at_fault).map_err(|error| {
            format!("{origin}:{}: {error}", 1 + text[..at_fault].matches('\n').count()).into()
        })
    };
    checks.into_iter().map(job).collect()
}

impl Entry {
    /// A protocol file is looked for from the project file's `folder`. An error moves `at_fault`, a
    /// position in the file, to the name that it is about.
    fn job(self, folder: &Path, properties: &[String], at_fault: &mut usize) -> Result<Job> {
        let amendments =
            AmendmentFlags { published: self.published, without: self.without, with: self.with };
        let has_variants = !self.variants.is_empty() || self.options != Options::default();
        let name = self.name.map(|name| name.replace(char::is_control, "?"));
        let job =
            |properties: &[String], expected: &[String]| match (&self.protocol, self.mechanism) {
                (Some(_), None) if has_variants => {
                    Err("`variants` and `options` belong to a `mechanism`".into())
                }
                (None, Some(_)) if amendments.any() => {
                    Err("`with`, `published` and `without` belong to a `protocol`".into())
                }
                (Some(file), None) => {
                    let is_builtin = ProtocolFile::builtin_names().any(|builtin| builtin == file);
                    let file = if is_builtin {
                        file.clone()
                    } else {
                        folder.join(file).display().to_string()
                    };
                    let instances = self.instance.or_suite(&self.settings);
                    Job::of_protocol(
                        name.clone(),
                        &amendments.subject(&file)?,
                        instances,
                        properties,
                        expected,
                    )
                }
                (None, Some(mechanism)) => {
                    let cases = self
                        .instance
                        .of_mechanism((mechanism, &self.variants, self.options), &self.settings)?;
                    Ok(Job::new(name.clone(), cases, properties, expected)?
                        .custom_if(self.instance.any()))
                }
                _ => Err("a check needs either a `protocol` or a `mechanism`".into()),
            };
        let cases = job(&[], &[])?.cases;
        if self.properties.as_ref().is_some_and(Vec::is_empty) {
            return Err("`properties` is empty, so nothing would be checked".into());
        }
        let mut known = |names: Vec<Spanned<String>>| -> Result<Vec<String>> {
            for name in &names {
                cases[0]
                    .select(std::slice::from_ref(name.get_ref()))
                    .inspect_err(|_| *at_fault = name.span().start)?;
            }
            Ok(names.into_iter().map(Spanned::into_inner).collect())
        };
        let own = self.properties.map(&mut known).transpose()?;
        let expected = known(self.expect)?;
        job(own.as_deref().unwrap_or(properties), &expected)
    }
}

/// Adds the nearest valid key to serde's "unknown field `x`, expected one of `a`, `b`".
fn explain(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(key) if message.starts_with("unknown field") => {
            UnknownName::new("key", key, quoted).to_string()
        }
        _ if message.contains("untagged") || message.contains("enum Bursts") => {
            "expected a number or \"forever\"".into()
        }
        _ => message.to_owned(),
    }
}
