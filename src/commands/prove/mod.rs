//! `burstcheck prove`.

pub(super) mod execute;
mod picture;
mod text;

use super::project;
use crate::files;
use crate::flags::{AmendmentFlags, InstanceFlags, ReportFlags, SearchFlags, TimeFlags};
use crate::output::{self, Result, Status};
use burstcheck_checker::report::proof::{self, ProofJob};
use burstcheck_checker::trace::Subject;
use burstcheck_prover::{Quantity, QuestionError};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Prove a protocol safe in dense time: at real timings, or for all timings at once
///
/// With no protocol, proves every built-in one. With no instance flag, runs the standard instances.
/// With no times and no --free, covers the timings that the protocol's file assumes.
#[derive(clap::Args)]
#[command(
    mut_arg("checker", |flag| flag.hide(true)),
    mut_arg("offset", |flag| flag.value_name("TIME")),
    after_help = "Example:\n  burstcheck prove e-jit+ --cores 2 --t-setup 12.5us --t-oxc 10ms --t-link 1ms,5ms,12.5ms \\\n      --set KA_Time=20ms --set KA_Hold=21ms\n  burstcheck prove e-jit+ --cores 3 --free offset,t_setup,t_oxc,t_link,KA_Time,KA_Hold"
)]
pub(crate) struct Args {
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Run the proofs that a project file lists; `check --project` runs its checks too
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["protocol", "expect", "fail_fast", "AmendmentFlags", "InstanceFlags", "TimeFlags"])]
    project: Option<PathBuf>,
    /// Pin a known fault: succeed only if exactly these properties are violated (repeatable)
    #[arg(long, value_name = "PROPERTY", value_delimiter = ',')]
    expect: Vec<String>,
    /// Stop after the first instance with a violation
    #[arg(long, conflicts_with = "expect")]
    fail_fast: bool,
    /// With exactly two free names, draw where the protocol is safe
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fail_fast", "project"])]
    svg: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    instance: InstanceFlags<Quantity>,
    #[command(flatten)]
    times: TimeFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let effort = args.search.start_proof()?;
    let jobs = match &args.project {
        Some(path) => args.listed(path)?,
        None => match args.jobs() {
            Err(error) if error.downcast_ref() == Some(&QuestionError::Overflow) => {
                return args.give_up();
            }
            jobs => jobs?,
        },
    };
    if args.svg.is_some() {
        picture::require_drawable(&jobs)?;
    }
    let reports = execute::execute(&jobs, &effort, args.fail_fast, &args.report)?;
    let verdict = execute::conclude(&reports, "verdict", &args.report)?;
    args.report.publish(&[], &reports, || proof::document(&reports))?;
    if let Some(path) = &args.svg {
        match picture::draw(&reports[0]) {
            Some(picture) => files::write(path, &picture)?,
            None => output::warn(&format!(
                "warning: {} is not written, because the safe region is not known",
                path.display()
            )),
        }
    }
    Ok(verdict.into())
}

impl Args {
    /// Reports times that are too large even to begin with.
    fn give_up(&self) -> Result<Status> {
        let why = QuestionError::Overflow.to_string();
        output::warn(&format!("incomplete: {why}"));
        let document =
            json!({ "verdict": "incomplete", "incomplete": why, "safe_when": null, "runs": [] });
        if self.report.json {
            output::print_json(&document)?;
        }
        Ok(Status::Incomplete)
    }

    fn jobs(&self) -> Result<Vec<ProofJob>> {
        let job = |subject: Subject| {
            let questions = self.instance.questions(&subject, &self.times)?;
            ProofJob::new(None, subject, questions, &self.search.property, &self.expect)
        };
        self.amendments.subjects(self.protocol.as_deref())?.into_iter().map(job).collect()
    }

    fn listed(&self, path: &Path) -> Result<Vec<ProofJob>> {
        let proofs = project::load(path, &self.search.property)?.proofs;
        if proofs.is_empty() {
            return Err(
                format!("{} lists no proofs; add a [[proofs]] table", path.display()).into()
            );
        }
        Ok(proofs)
    }
}
