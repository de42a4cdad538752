//! `burstcheck validate`: check a recorded log.

use super::scenario::refuse_to_overwrite;
use crate::output::{self, Result, Status};
use crate::{files, junit};
use burstcheck_conformance::fuzz::PickRule;
use burstcheck_conformance::validate::{self, Report, Settings};
use burstcheck_spec::rules::Scheme;
use burstcheck_spec::{Ticks, Wavelength};
use std::{fs::File, path::PathBuf};

/// Check a recorded log of reservation decisions against the specification
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  burstcheck simulate --scheme horizon --bursts 1e4 --log run.jsonl
  burstcheck validate run.jsonl")]
pub(crate) struct Args {
    /// The log, in JSON Lines or CSV; - reads standard input
    log: PathBuf,
    /// jit, e-jit, jit+, e-jit+, horizon or jet. This and the next four flags override the log
    #[arg(long)]
    scheme: Option<Scheme>,
    /// first-fit, lauc, random, min-ev, best-fit, next-fit, or any (the default if the log names none)
    #[arg(long)]
    pick: Option<PickRule>,
    /// Wavelengths on each port
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=65_536))]
    wavelengths: Option<u32>,
    /// Time to process a setup, in the log's unit
    #[arg(long, value_name = "TICKS")]
    t_setup: Option<u64>,
    /// Time to configure a cross-connect, in the log's unit
    #[arg(long, value_name = "TICKS")]
    t_oxc: Option<u64>,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Document<'a> {
    verdict: &'static str,
    #[serde(flatten)]
    report: &'a Report,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        if let Some(path) = &self.junit {
            refuse_to_overwrite(path, [self.log.as_path()])?;
        }
        let mut settings = Settings::default();
        settings.scheme = self.scheme;
        settings.pick = self.pick;
        settings.wavelengths = self.wavelengths;
        settings.t_setup = self.t_setup.map(Ticks);
        settings.t_oxc = self.t_oxc.map(Ticks);
        let name = self.log.display().to_string().replace(char::is_control, "?");
        let report = if name == "-" {
            validate::log(std::io::stdin().lock(), &settings)
        } else {
            let file =
                File::open(&self.log).map_err(|error| format!("cannot read {name}: {error}"))?;
            validate::log(file, &settings)
        };
        let report = report.map_err(|error| format!("{name}, {error}"))?;
        let (verdict, status) = match report.violation {
            None => ("holds", Status::Ok),
            Some(_) => ("violated", Status::Violation),
        };
        let text = describe(&name, &report);
        if self.json {
            output::print_json(&Document { verdict, report: &report })?;
        } else {
            output::print(&text)?;
        }
        if let Some(path) = &self.junit {
            let claim = format!("the specification allows every decision in {name}");
            let reason = report.violation.as_ref().map_or(verdict, |violation| &violation.reason);
            files::write(path, &junit::one_case("validate", &claim, status, reason, &text)?)?;
        }
        Ok(status)
    }
}

fn describe(name: &str, report: &Report) -> String {
    let decision = |taken: Option<Wavelength>| {
        taken.map_or("a refusal".to_owned(), |w| format!("wavelength {w}"))
    };
    let mut text = match &report.violation {
        None => format!("holds: the specification allows every decision in {name}\n"),
        Some(violation) => format!(
            "violated: {name}, line {}\n\n  {}\n\n  expected  {}\n  got       {}\n  because   {}\n",
            violation.line,
            violation.text,
            decision(violation.expected),
            decision(violation.got),
            violation.reason.replace('\n', "\n            "),
        ),
    };
    let Report { events, accepts, refusals, releases, ports, .. } = report;
    text += &format!(
        "\nevents {events}, accepts {accepts}, refusals {refusals}, releases {releases}, ports {ports}\n"
    );
    for (label, names) in [("judged by", &report.rules), ("keys ignored", &report.ignored)] {
        if !names.is_empty() {
            text += &format!("{label}: {}\n", Vec::from_iter(names.iter().cloned()).join(", "));
        }
    }
    text
}
