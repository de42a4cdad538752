//! `burstcheck check`.

mod case;
mod job;
mod json;
mod junit;
pub(super) mod listed;
mod project;
mod text;

use crate::flags::{
    AmendmentFlags, InstanceFlags, MechanismFlags, PropertyName, SearchFlags, SettingFlags,
};
use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_checker::Verdict;
use burstcheck_checker::trace::Subject;
use burstcheck_spec::{ProtocolFile, UnknownName};
use job::{Job, Report, mechanism_cases, protocol_cases};
use std::path::PathBuf;

/// Check a protocol or a mechanism exhaustively, for safety and liveness
///
/// With neither, checks every built-in protocol. With no instance flag, runs the standard suite.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  burstcheck check --mechanism pre-emption --variant no-eviction\n  burstcheck check e-jit+ --layout fork --cores 2 --bursts 2 --losses 2"
)]
pub(crate) struct Args {
    /// e-jit+, jumpstart or a protocol file
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Run the checks that a project file lists
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["protocol", "expect", "AmendmentFlags", "InstanceFlags", "SettingFlags", "MechanismFlags"])]
    project: Option<PathBuf>,
    /// Run only this check of the project, counted from 1
    #[arg(long, value_name = "N", requires = "project")]
    #[arg(conflicts_with_all = ["protocol", "expect", "AmendmentFlags", "InstanceFlags", "SettingFlags", "MechanismFlags"])]
    only: Option<std::num::NonZeroUsize>,
    /// Pin a known fault: succeed only if exactly these properties are violated (repeatable)
    #[arg(long, value_name = "PROPERTY", value_delimiter = ',')]
    expect: Vec<PropertyName>,
    /// Stop at the first violation
    #[arg(long, conflicts_with_all = ["expect", "project"])]
    fail_fast: bool,
    /// Print a timeline for every violated property, not only the first
    #[arg(long)]
    all_timelines: bool,
    /// Where to save traces
    #[arg(long, value_name = "DIR", default_value = "burstcheck-traces")]
    traces: PathBuf,
    /// Also save a trace of each witness
    #[arg(long)]
    witnesses: bool,
    /// Also write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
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
    let jobs = match &args.project {
        Some(path) => listed::select(project::load(path, &args.search.property)?, args.only)?,
        None => args.jobs()?,
    };
    let say = |text: String| if args.json { Ok(()) } else { output::print(&text) };
    let mut reports: Vec<Report<'_>> = Vec::new();
    for job in &jobs {
        say(text::heading(job))?;
        let mut report = Report::new(job);
        for case in &job.cases {
            let run = progress::watching(|progress| case.run(&check, &job.properties, progress));
            report.add(run, &args.traces, args.witnesses)?;
            say(text::latest_run(&report))?;
            if args.fail_fast && report.verdict() == Verdict::Violated {
                break;
            }
        }
        say(text::summary(&report, args.all_timelines))?;
        let stop = args.fail_fast && report.verdict() == Verdict::Violated;
        reports.push(report);
        if stop {
            break;
        }
    }
    let statuses: Vec<Status> = reports.iter().map(Report::status).collect();
    let status = [Status::Violation, Status::Incomplete]
        .into_iter()
        .find(|bad| statuses.contains(bad))
        .unwrap_or(Status::Ok);
    say(text::last_line(&reports, status))?;
    if args.json {
        output::print_json(&json::document(&reports, status))?;
    }
    if let Some(path) = &args.junit {
        files::write(path, &junit::document(&reports)?)?;
    }
    Ok(status)
}

impl Args {
    fn jobs(&self) -> Result<Vec<Job>> {
        let job = |cases| Job::new(None, cases, &self.search.property, &self.expect);
        let (flags, mechanisms) = (&self.mechanisms, self.mechanisms.chosen()?);
        if !mechanisms.is_empty() {
            let meshes = |&name| {
                self.instance.of_mechanism((name, &flags.variant, flags.options()), &self.settings)
            };
            return mechanisms.iter().map(|name| job(mechanism_cases(meshes(name)?))).collect();
        }
        let subjects = match &self.protocol {
            Some(name) => vec![self.amendments.subject(name)?],
            None => self.builtins()?,
        };
        let instances = self.instance.or_suite(&self.settings);
        subjects.iter().map(|subject| job(protocol_cases(subject, &instances)?)).collect()
    }

    /// Every built-in protocol, each without those of the named amendments that it has.
    fn builtins(&self) -> Result<Vec<Subject>> {
        let files =
            ProtocolFile::builtin_names().map(files::protocol).collect::<Result<Vec<_>>>()?;
        let has = |file: &ProtocolFile, name: &String| {
            file.amendments().any(|amendment| amendment.name == *name)
        };
        if let Some(name) =
            self.amendments.without.iter().find(|name| !files.iter().any(|file| has(file, name)))
        {
            let valid =
                files.iter().flat_map(ProtocolFile::amendments).map(|amendment| &amendment.name);
            return Err(UnknownName::new(
                "amendment",
                name,
                valid.collect::<std::collections::BTreeSet<_>>(),
            )
            .into());
        }
        let subject = |file: ProtocolFile| {
            let mut flags = self.amendments.clone();
            flags.without.retain(|name| has(&file, name));
            Subject::new(file, flags.selection())
        };
        Ok(files.into_iter().map(subject).collect())
    }
}
