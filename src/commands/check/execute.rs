//! Runs jobs, and reports on them as the flags ask.

use super::text;
use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_checker::report::{Job, Report, json, junit, overwrites};
use burstcheck_checker::{Check, Verdict};
use serde_json::Value;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct ReportFlags {
    /// Print a timeline for every violated property, not only the first
    #[arg(long)]
    all_timelines: bool,
    /// Where to save traces
    #[arg(long, value_name = "DIR", default_value = "burstcheck-traces")]
    traces: PathBuf,
    /// Also write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl ReportFlags {
    /// With `stop_early`, no instance is run after one that is violated.
    pub(crate) fn execute<'a>(
        &self,
        jobs: &'a [Job],
        check: &Check,
        with_witnesses: bool,
        stop_early: bool,
    ) -> Result<Vec<Report<'a>>> {
        let is_over = |report: &Report<'_>| stop_early && report.verdict() == Verdict::Violated;
        let save = |stem: &str, text: &str| files::save_trace(&self.traces, stem, text);
        let mut reports = Vec::new();
        for job in jobs {
            self.say(&text::heading(job))?;
            let report = reports.push_mut(Report::new(job));
            for case in &job.cases {
                let run = progress::watching(|progress| case.run(check, &job.properties, progress));
                report.add(run, with_witnesses, save)?;
                self.say(&text::latest_run(report))?;
                if is_over(report) {
                    break;
                }
            }
            self.say(&text::summary(report, self.all_timelines))?;
            if is_over(report) {
                break;
            }
        }
        Ok(reports)
    }

    /// `extend` may add to the JSON.
    pub(crate) fn finish(
        &self,
        reports: &[Report<'_>],
        extend: impl FnOnce(Value) -> Value,
    ) -> Result<Status> {
        let status =
            reports.iter().map(Report::as_expected).max().unwrap_or(Verdict::Incomplete).into();
        self.say(text::note_on_the_suite(reports))?;
        self.say(&output::warnings(&overwrites(reports.iter().map(|report| report.job))))?;
        self.say(&text::last_line(reports, status))?;
        if self.json {
            output::print_json(&extend(json::document(reports)))?;
        }
        if let Some(path) = &self.junit {
            files::write(path, &junit::document(reports)?)?;
        }
        Ok(status)
    }

    fn say(&self, text: &str) -> Result<()> {
        if self.json { Ok(()) } else { output::print(text) }
    }
}
