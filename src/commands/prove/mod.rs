//! `burstcheck prove`.

mod text;

use crate::flags::{AmendmentFlags, InstanceFlags, SearchFlags, TimeFlags};
use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_checker::Verdict;
use burstcheck_checker::report::proof::{self, ProofJob, ProofReport};
use burstcheck_checker::trace::Subject;
use burstcheck_prover::{Effort, Quantity, Question, standard_questions};
use std::path::PathBuf;

/// Prove a protocol safe in dense time: at real timings, or for all timings at once
///
/// With no protocol, proves every built-in one. With no instance flag, runs the standard instances.
/// With no times and no --free, covers the timings that the protocol's file assumes.
#[derive(clap::Args)]
#[command(
    mut_arg("checker", |flag| flag.hide(true)),
    mut_arg("offset", |flag| flag.value_name("TIME")),
    after_help = "Example:\n  burstcheck prove e-jit+ --cores 2 --t-setup 12.5us --t-oxc 10ms --t-link 1ms,5ms,12.5ms --set KA_Time=20ms --set KA_Hold=21ms\n  burstcheck prove e-jit+ --cores 3 --free offset,t_setup,t_oxc,t_link,KA_Time,KA_Hold"
)]
pub(crate) struct Args {
    /// e-jit+, jumpstart or a protocol file
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Pin a known fault: succeed only if exactly these properties are violated (repeatable)
    #[arg(long, value_name = "PROPERTY", value_delimiter = ',')]
    expect: Vec<String>,
    /// Stop after the first instance with a violation
    #[arg(long, conflicts_with = "expect")]
    fail_fast: bool,
    /// Print a timeline for every violated property, not only the first
    #[arg(long)]
    all_timelines: bool,
    /// Where to save traces
    #[arg(long, value_name = "DIR", default_value = "burstcheck-traces")]
    traces: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceFlags<Quantity>,
    #[command(flatten)]
    times: TimeFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let effort = args.search.start_proof()?;
    let subjects = args.amendments.subjects(args.protocol.as_deref())?;
    let jobs = subjects.into_iter().map(|subject| args.job(subject)).collect::<Result<Vec<_>>>()?;
    let mut reports = Vec::new();
    for job in &jobs {
        let report = reports.push_mut(args.execute(job, &effort)?);
        if args.is_over(report) {
            break;
        }
    }
    let status =
        reports.iter().map(ProofReport::as_expected).max().unwrap_or(Verdict::Incomplete).into();
    args.say(&output::warnings(&proof::overwrites(&reports)))?;
    args.say(&text::last_line(&reports, status))?;
    if args.json {
        output::print_json(&proof::document(&reports))?;
    }
    Ok(status)
}

impl Args {
    fn job(&self, subject: Subject) -> Result<ProofJob> {
        let protocol = subject.protocol()?;
        let (base, times) = (self.times.base(), self.times.times(self.instance.offset));
        let questions = match self.instance.shapes(&base) {
            None => standard_questions(&protocol, &base, &times),
            Some(shapes) => shapes
                .iter()
                .map(|bounds| Question::new(protocol.clone(), bounds, &times))
                .collect(),
        };
        let narrowed = |question: Question| question.about(&self.search.property);
        let questions: std::result::Result<Vec<_>, _> =
            questions.and_then(|all| all.into_iter().map(narrowed).collect());
        let questions =
            questions.map_err(|error| format!("{}: {error}", subject.file().origin()))?;
        if let Some(name) =
            self.expect.iter().find(|name| !questions[0].judged().any(|judged| judged == *name))
        {
            let judged = questions[0].judged().collect::<Vec<_>>().join(", ");
            return Err(format!("{name} is expected to be violated, but is not among the properties judged: {judged}").into());
        }
        Ok(ProofJob { subject, questions, expected: self.expect.clone() })
    }

    fn execute<'a>(&self, job: &'a ProofJob, effort: &Effort) -> Result<ProofReport<'a>> {
        self.say(&text::heading(job))?;
        let mut report = ProofReport::new(job);
        for question in &job.questions {
            let proof = progress::watching(|progress| question.prove(effort, progress))?;
            report.add(proof, |stem, text| files::save_trace(&self.traces, stem, text))?;
            self.say(&text::latest_run(&report))?;
            if self.is_over(&report) {
                break;
            }
        }
        self.say(&text::summary(&report, self.all_timelines))?;
        Ok(report)
    }

    fn is_over(&self, report: &ProofReport<'_>) -> bool {
        self.fail_fast && !report.traces.is_empty()
    }

    fn say(&self, text: &str) -> Result<()> {
        if self.json { Ok(()) } else { output::print(text) }
    }
}
