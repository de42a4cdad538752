//! The report for programs.

use super::job::Report;
use crate::flags::kind_of;
use crate::output::Status;
use burstcheck_checker::trace::Claim;
use serde_json::{Value, json};

pub(super) fn document(reports: &[Report<'_>], status: Status) -> Value {
    let coverage = |report: &Report<'_>| {
        json!({
            "check": report.job.name,
            "protocol": report.job.protocol_name(),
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
    let (job, run, network) = (report.job, &report.runs[number], &report.job.networks[number]);
    let trace = |claim: Claim| {
        report
            .trace(number, &claim)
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
        json!({ "name": witness.name(), "reached": path.is_some(), "trace": trace(Claim::Witness(witness.name().into())) })
    });
    json!({
        "check": job.name,
        "protocol": job.protocol_name(),
        "amendments": network.protocol().amendments(),
        "instance": network.bounds().to_string(),
        "bounds": network.bounds(),
        "settings": network.settings(),
        "verdict": run.verdict(),
        "incomplete": run.incomplete,
        "states": run.states,
        "transitions": run.transitions,
        "properties": properties.collect::<Vec<_>>(),
        "witnesses": witnesses.collect::<Vec<_>>(),
    })
}
