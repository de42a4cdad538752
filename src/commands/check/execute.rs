//! Runs jobs, and reports on them as the flags ask.

use super::text;
use crate::flags::ReportFlags;
use crate::output::{self, Result, Status};
use crate::progress;
use burstcheck_checker::report::{Job, Report, Tracing, json, overwrites};
use burstcheck_checker::{Check, Verdict};
use serde_json::Value;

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
        let save = |stem: &str, text: &str| self.save_trace(stem, text);
        let tracing =
            Tracing { every_violation: self.is_for_programs(), witnesses: with_witnesses };
        let mut reports = Vec::new();
        for job in jobs {
            self.say(&text::heading(job))?;
            let report = reports.push_mut(Report::new(job));
            let mut shown = 0;
            for _ in &job.cases {
                progress::watching(|progress| report.check_next(check, tracing, progress, save))?;
                self.say(&text::latest_run(report))?;
                let most = if self.all_timelines { usize::MAX } else { 1 };
                let fresh: Vec<_> = report.surprises().take(most).skip(shown).collect();
                shown += fresh.len();
                self.say(&text::timelines(report, &fresh, is_over(report)))?;
                if is_over(report) {
                    break;
                }
            }
            self.say(&text::summary(report))?;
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
        let verdict = self.conclude(reports, "verdict")?;
        self.publish(reports, &[], || extend(json::document(reports)))?;
        Ok(verdict.into())
    }

    /// Prints any warnings, and then under `label` whether everything is as expected.
    pub(super) fn conclude(&self, reports: &[Report<'_>], label: &str) -> Result<Verdict> {
        let verdict = reports.iter().map(Report::as_expected).max().unwrap_or(Verdict::Incomplete);
        self.say(text::note_on_the_suite(reports))?;
        self.say(&output::warnings(&overwrites(reports.iter().map(|report| report.job))))?;
        self.say(&text::last_line(reports, label, verdict.into()))?;
        Ok(verdict)
    }
}
