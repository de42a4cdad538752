//! The report for programs.

use super::case::Claim;
use super::job::Report;
use crate::flags::kind_of;
use crate::output::Status;
use serde_json::{Value, json};

pub(super) fn document(reports: &[Report<'_>], status: Status) -> Value {
    let coverage = |report: &Report<'_>| {
        json!({
            "check": report.job.name,
            "protocol": report.job.cases[0].name(),
            "rows_never_fired": report.unfired_rows(),
            "witnesses_never_reached": report.unreached_witnesses(),
        })
    };
    let runs =
        reports.iter().flat_map(|report| (0..report.runs.len()).map(|number| run(report, number)));
    json!({
        "verdict": reports.iter().map(Report::verdict).max(),
        "as_expected": status == Status::Ok,
        "runs": runs.collect::<Vec<_>>(),
        "coverage": reports.iter().map(coverage).collect::<Vec<_>>(),
    })
}

fn run(report: &Report<'_>, number: usize) -> Value {
    let (job, run) = (report.job, &report.runs[number]);
    let trace = |claim: Claim| {
        report
            .trace(number, claim)
            .and_then(|saved| Some(saved.path.as_ref()?.display().to_string()))
    };
    let properties = job.properties.iter().map(|&property| {
        json!({
            "name": property,
            "kind": kind_of(property),
            "verdict": run.verdict_on(property),
            "expected_violation": job.expected.contains(&property),
            "trace": trace(Claim::Violates(property)),
        })
    });
    let witnesses = run.witnesses.iter().map(|(witness, path)| {
        json!({ "name": witness, "reached": path.is_some(), "trace": trace(Claim::Witness(witness)) })
    });
    let outcome = json!({
        "verdict": run.verdict(),
        "incomplete": run.incomplete,
        "states": run.states,
        "transitions": run.transitions,
        "properties": properties.collect::<Vec<_>>(),
        "witnesses": witnesses.collect::<Vec<_>>(),
    });
    let parts = [json!({ "check": job.name }), job.cases[number].description(), outcome];
    Value::Object(parts.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}
