//! The report for programs.

use super::{Report, overwrites};
use crate::Verdict;
use burstcheck_spec::Overwrite;
use serde_json::{Value, json};

pub fn document(reports: &[Report<'_>]) -> Value {
    let coverage = |report: &Report<'_>| {
        json!({
            "check": report.job.name,
            "protocol": report.job.about.name,
            "standard_suite": !report.job.is_custom,
            "waived": report.job.about.waivers,
            "vacuous": Vec::from_iter(report.job.properties.iter().filter(|&&one| report.is_vacuous(one))),
            "rows_never_fired": report.unfired_rows(),
            "witnesses_never_reached": report.unreached_witnesses(),
        })
    };
    let runs =
        reports.iter().flat_map(|report| (0..report.runs.len()).map(|number| run(report, number)));
    json!({
        "verdict": reports.iter().map(Report::verdict).max(),
        "as_expected": reports.iter().all(|report| report.as_expected() == Verdict::Holds),
        "warnings": warnings(&overwrites(reports.iter().map(|report| report.job))),
        "runs": runs.collect::<Vec<_>>(),
        "coverage": reports.iter().map(coverage).collect::<Vec<_>>(),
    })
}

pub fn warnings(overwrites: &[Overwrite]) -> Value {
    let warning = |overwrite: &Overwrite| {
        let mut fields = json!(overwrite);
        fields["message"] = overwrite.to_string().into();
        fields
    };
    overwrites.iter().map(warning).collect()
}

fn run(report: &Report<'_>, number: usize) -> Value {
    let (job, run) = (report.job, &report.runs[number]);
    let trace = |name: &str| Some(report.trace(number, name)?.path.as_ref()?.display().to_string());
    let properties = job.properties.iter().map(|&property| {
        let verdict = if job.is_reachable(property) {
            report.verdict_on(property)
        } else {
            run.verdict_on(property)
        };
        json!({
            "name": property,
            "kind": job.kind_of(property),
            "verdict": verdict,
            "vacuous": run.vacuous.contains(&property),
            "expected_violation": job.expected.contains(&property),
            "trace": trace(property),
        })
    });
    let witnesses = run.witnesses.iter().map(|(witness, path)| {
        json!({ "name": witness, "reached": path.is_some(), "trace": trace(witness) })
    });
    let outcome = json!({
        "verdict": run.verdict_in_a_suite(),
        "incomplete": run.incomplete,
        "reduced": run.is_reduced,
        "traces_not_shortest": run.unshortened,
        "states": run.states,
        "transitions": run.transitions,
        "properties": properties.collect::<Vec<_>>(),
        "witnesses": witnesses.collect::<Vec<_>>(),
    });
    let about = job.cases[number].about();
    let names = json!({ "check": job.name, "protocol": about.name, "instance": about.instance, "settings": about.settings });
    let parts = [names, about.details, outcome];
    Value::Object(parts.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}
