//! Project files: a list of checks and, from format 2, of proofs.

use crate::files;
use crate::flags::{AmendmentFlags, InstanceFlags, PROJECT_FORMAT, SettingFlags, Time, TimeFlags};
use crate::output::{self, Result};
use burstcheck_checker::report::proof::ProofJob;
use burstcheck_checker::report::{Job, each_once};
use burstcheck_checker::trace::Subject;
use burstcheck_models::mechanisms::{Mechanism, Options, Variant};
use burstcheck_prover::Quantity;
use burstcheck_spec::{LoadError, ProtocolFile, UnknownName, decode_text};
use serde::Deserialize;
use std::error::Error;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;

pub(super) struct Project {
    pub(super) checks: Vec<Job>,
    pub(super) proofs: Vec<ProofJob>,
}

#[derive(Deserialize)]
struct Header {
    format: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Lists {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    checks: Vec<Spanned<Entry<u32, SettingFlags>>>,
    #[serde(default)]
    proofs: Vec<Spanned<Entry<Quantity, TimeFlags>>>,
}

/// A check or a proof, with its kind of time and of settings.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry<T: Time, S: Default> {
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
    instance: InstanceFlags<T>,
    #[serde(default)]
    settings: S,
}

/// Refuses a project that `check` would refuse, and warns as it would.
pub(super) fn validate(path: &Path) -> Result<()> {
    let project = load(path, &[])?;
    let of_checks = project.checks.iter().flat_map(Job::overwrites);
    let of_proofs = project.proofs.iter().flat_map(ProofJob::overwrites);
    output::warn_of(&each_once(of_checks.chain(of_proofs)));
    Ok(())
}

impl Project {
    /// The one check or proof of this number, if there is a number. Proofs come after checks.
    pub(super) fn only(mut self, number: Option<NonZeroUsize>) -> Result<Project> {
        let Some(number) = number.map(usize::from) else { return Ok(self) };
        let last = self.checks.len() + self.proofs.len();
        if number > last {
            let kind = if self.proofs.is_empty() { "check" } else { "proof" };
            return Err(format!("--only {number}: the last {kind} is {last}").into());
        }
        let mut numbers = 1..;
        self.checks.retain(|_| numbers.next() == Some(number));
        self.proofs.retain(|_| numbers.next() == Some(number));
        Ok(self)
    }
}

/// A check or proof that names no properties gets `properties`.
pub(super) fn load(path: &Path, properties: &[String]) -> Result<Project> {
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
    if !(1..=PROJECT_FORMAT).contains(format.get_ref()) {
        let cause = format!(
            "this file has format {}, and this burstcheck reads formats up to {PROJECT_FORMAT}",
            format.get_ref()
        );
        return Err(at(format.span(), &cause, "a newer format needs a newer burstcheck").into());
    }
    let Lists { checks, proofs, .. } = toml::from_str(&text).map_err(invalid)?;
    if checks.is_empty() && proofs.is_empty() {
        let advice = "add a [[checks]] or a [[proofs]] table";
        return Err(at(format.span(), "this project lists no checks", advice).into());
    }
    if *format.get_ref() == 1 && !proofs.is_empty() {
        return Err(at(format.span(), "format 1 has no [[proofs]]", "write `format = 2`").into());
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let located = |position: usize, error: Box<dyn Error>| {
        format!("{origin}:{}: {error}", 1 + text[..position].matches('\n').count())
    };
    let mut project = Project { checks: Vec::new(), proofs: Vec::new() };
    for check in checks {
        let mut at_fault = check.span().start;
        let job = check.get_ref().job(folder, properties, &mut at_fault);
        project.checks.push(job.map_err(|error| located(at_fault, error))?);
    }
    for proof in proofs {
        let mut at_fault = proof.span().start;
        let job = proof.get_ref().job(folder, properties, &mut at_fault);
        project.proofs.push(job.map_err(|error| located(at_fault, error))?);
    }
    Ok(project)
}

impl<T: Time, S: Default> Entry<T, S> {
    fn name(&self) -> Option<String> {
        self.name.as_ref().map(|name| name.replace(char::is_control, "?"))
    }

    fn amendments(&self) -> AmendmentFlags {
        AmendmentFlags {
            published: self.published,
            without: self.without.clone(),
            with: self.with.clone(),
        }
    }

    fn has_variants(&self) -> bool {
        !self.variants.is_empty() || self.options != Options::default()
    }

    /// A protocol file is looked for from the project file's `folder`.
    fn subject(&self, protocol: &str, folder: &Path) -> Result<Subject> {
        match ProtocolFile::builtin_names().any(|builtin| builtin == protocol) {
            true => self.amendments().subject(protocol),
            false => self.amendments().subject(&folder.join(protocol).display().to_string()),
        }
    }

    /// The properties to judge, and those that are expected to be violated. If one does not pass
    /// `test`, `at_fault`, a position in the file, is moved to it.
    fn names(
        &self,
        default: &[String],
        at_fault: &mut usize,
        test: impl Fn(&[String]) -> Result<()>,
    ) -> Result<[Vec<String>; 2]> {
        if self.properties.as_ref().is_some_and(Vec::is_empty) {
            return Err("`properties` is empty, so nothing would be checked".into());
        }
        let mut known = |names: &[Spanned<String>]| -> Result<Vec<String>> {
            for name in names {
                test(std::slice::from_ref(name.get_ref()))
                    .inspect_err(|_| *at_fault = name.span().start)?;
            }
            Ok(names.iter().map(|name| name.get_ref().clone()).collect())
        };
        let own = self.properties.as_deref().map(&mut known).transpose()?;
        Ok([own.unwrap_or(default.to_vec()), known(&self.expect)?])
    }
}

impl Entry<u32, SettingFlags> {
    fn job(&self, folder: &Path, properties: &[String], at_fault: &mut usize) -> Result<Job> {
        let job =
            |properties: &[String], expected: &[String]| match (&self.protocol, self.mechanism) {
                (Some(_), None) if self.has_variants() => {
                    Err("`variants` and `options` belong to a `mechanism`".into())
                }
                (None, Some(_)) if self.amendments().any() => {
                    Err("`with`, `published` and `without` belong to a `protocol`".into())
                }
                (Some(protocol), None) => {
                    let subject = self.subject(protocol, folder)?;
                    let instances = self.instance.or_suite(&self.settings);
                    Job::of_protocol(self.name(), &subject, instances, properties, expected)
                }
                (None, Some(mechanism)) => {
                    let cases = self
                        .instance
                        .of_mechanism((mechanism, &self.variants, self.options), &self.settings)?;
                    Ok(Job::new(self.name(), cases, properties, expected)?
                        .custom_if(self.instance.any()))
                }
                _ => Err("a check needs either a `protocol` or a `mechanism`".into()),
            };
        let cases = job(&[], &[])?.cases;
        let is_known = |names: &[String]| Ok(cases[0].select(names).map(drop)?);
        let [properties, expected] = self.names(properties, at_fault, is_known)?;
        job(&properties, &expected)
    }
}

impl Entry<Quantity, TimeFlags> {
    fn job(&self, folder: &Path, properties: &[String], at_fault: &mut usize) -> Result<ProofJob> {
        let (Some(protocol), None, false) = (&self.protocol, self.mechanism, self.has_variants())
        else {
            return Err("a proof needs a `protocol`; only [[checks]] take a `mechanism`".into());
        };
        let subject = self.subject(protocol, folder)?;
        let questions = self.instance.questions(&subject, &self.settings)?;
        let is_known = |names: &[String]| Ok(questions[0].clone().about(names).map(drop)?);
        let [properties, expected] = self.names(properties, at_fault, is_known)?;
        ProofJob::new(self.name(), subject, questions, &properties, &expected)
    }
}

/// Adds what may have been meant to serde's "unknown field `x`, expected one of `a`, `b`".
fn explain(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(key) if message.starts_with("unknown field") => {
            UnknownName::new("key", key, quoted).to_string()
        }
        _ if message.contains("untagged") || message.contains("enum Bursts") => {
            "expected a number or \"forever\"".into()
        }
        _ if message.contains("s\", expected u32") => {
            format!(
                "{message}: [[checks]] count time in whole ticks, and [[proofs]] take real times"
            )
        }
        _ => message.to_owned(),
    }
}
