//! Runs proofs, and reports on them as the flags ask.

use super::text;
use crate::flags::ReportFlags;
use crate::output::{self, Result, Status};
use crate::progress;
use burstcheck_checker::Verdict;
use burstcheck_checker::report::proof::{ProofJob, ProofReport, overwrites};
use burstcheck_prover::Effort;

/// With `stop_early`, no instance is run after one that is violated.
pub(crate) fn execute<'a>(
    jobs: &'a [ProofJob],
    effort: &Effort,
    stop_early: bool,
    flags: &ReportFlags,
) -> Result<Vec<ProofReport<'a>>> {
    let mut reports = Vec::new();
    for job in jobs {
        flags.say(&text::heading(job))?;
        let report = reports.push_mut(ProofReport::new(job));
        let is_over = |report: &ProofReport<'_>| stop_early && !report.traces.is_empty();
        for question in &job.questions {
            let proof = progress::watching(|progress| question.prove(effort, progress))?;
            report.add(proof, |stem, text| flags.save_trace(stem, text))?;
            flags.say(&text::latest_run(report))?;
            if is_over(report) {
                break;
            }
        }
        flags.say(&text::summary(report, flags.all_timelines))?;
        if is_over(report) {
            break;
        }
    }
    Ok(reports)
}

/// Prints any warnings, and then under `label` whether everything is as expected.
pub(crate) fn conclude(
    reports: &[ProofReport<'_>],
    label: &str,
    flags: &ReportFlags,
) -> Result<Verdict> {
    let verdict = reports.iter().map(ProofReport::as_expected).max().unwrap_or(Verdict::Incomplete);
    flags.say(&output::warnings(&overwrites(reports)))?;
    flags.say(&text::last_line(reports, label, Status::from(verdict)))?;
    Ok(verdict)
}
