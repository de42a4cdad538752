//! `burstcheck check`.

mod execute;
mod text;

use super::project::{self, Project};
use super::prove::execute as proofs;
use crate::flags::{
    AmendmentFlags, InstanceFlags, MechanismFlags, ReportFlags, SearchFlags, SettingFlags,
    effort_of,
};
use crate::output::{Result, Status};
use burstcheck_checker::report::Job;
use burstcheck_checker::report::proof::project_document;
use std::path::PathBuf;

/// Check a protocol or a mechanism exhaustively, for safety and liveness
///
/// With neither, checks every built-in protocol. With no instance flag, runs the standard suite.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  burstcheck check e-jit+ --published --cores 1\n  burstcheck check e-jit+ --cores 2 --bursts 2 --losses 1\n  burstcheck check --mechanism deflection --bursts 1"
)]
pub(crate) struct Args {
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Run the checks and proofs that a project file lists
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["protocol", "expect", "AmendmentFlags", "InstanceFlags", "SettingFlags", "MechanismFlags"])]
    project: Option<PathBuf>,
    /// Run only this check of the project, counted from 1; its proofs are counted after them
    #[arg(long, value_name = "N", requires = "project")]
    #[arg(conflicts_with_all = ["protocol", "expect", "AmendmentFlags", "InstanceFlags", "SettingFlags", "MechanismFlags"])]
    only: Option<std::num::NonZeroUsize>,
    /// Pin a known fault: succeed only if exactly these properties are violated (repeatable)
    #[arg(long, value_name = "PROPERTY", value_delimiter = ',')]
    expect: Vec<String>,
    /// Stop at the first violation
    #[arg(long, conflicts_with_all = ["expect", "project"])]
    fail_fast: bool,
    /// Also save a trace of each witness
    #[arg(long)]
    witnesses: bool,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    mechanisms: MechanismFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut check = args.search.start()?;
    check.fail_fast = args.fail_fast;
    let project = match &args.project {
        Some(path) => project::load(path, &args.search.property)?.only(args.only)?,
        None => Project { checks: args.jobs()?, proofs: Vec::new() },
    };
    let flags = &args.report;
    let checked = flags.execute(&project.checks, &check, args.witnesses, args.fail_fast)?;
    let proved = proofs::execute(&project.proofs, &effort_of(&check), false, flags)?;
    let verdict = if proved.is_empty() {
        flags.conclude(&checked, "verdict")?
    } else if checked.is_empty() {
        proofs::conclude(&proved, "verdict", flags)?
    } else {
        let of_checks = flags.conclude(&checked, "checks")?;
        let verdict = of_checks.max(proofs::conclude(&proved, "proofs", flags)?);
        flags.say(text::of_both(verdict))?;
        verdict
    };
    flags.publish(&checked, &proved, || project_document(&checked, &proved))?;
    Ok(verdict.into())
}

impl Args {
    fn jobs(&self) -> Result<Vec<Job>> {
        let (properties, expected) = (&self.search.property, &self.expect);
        let job =
            |cases| Ok(Job::new(None, cases, properties, expected)?.custom_if(self.instance.any()));
        let (flags, mechanisms) = (&self.mechanisms, self.mechanisms.chosen()?);
        if !mechanisms.is_empty() {
            let cases = |&name| {
                self.instance.of_mechanism((name, &flags.variant, flags.options()), &self.settings)
            };
            return mechanisms.iter().map(|name| job(cases(name)?)).collect();
        }
        let subjects = self.amendments.subjects(self.protocol.as_deref())?;
        let instances = || self.instance.or_suite(&self.settings);
        subjects
            .iter()
            .map(|subject| Job::of_protocol(None, subject, instances(), properties, expected))
            .collect()
    }
}
