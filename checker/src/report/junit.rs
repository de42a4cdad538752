//! The report for CI: a suite for each job, and a case for each instance and property.

use super::proof::ProofReport;
use super::{Report, Saved};
use crate::Verdict;
use burstcheck_prover::Verdict as Proved;
use burstcheck_spec::Overwrite;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

const VACUOUS: &str = "vacuous: its premise never occurs";

pub fn document(
    checks: &[Report<'_>],
    proofs: &[ProofReport<'_>],
) -> Result<String, quick_junit::SerializeError> {
    let name = if checks.is_empty() { "burstcheck prove" } else { "burstcheck check" };
    let mut document = quick_junit::Report::new(name);
    document.add_test_suites(checks.iter().map(suite).chain(proofs.iter().map(proof_suite)));
    document.to_string()
}

fn suite(report: &Report<'_>) -> TestSuite {
    let job = report.job;
    let mut suite = TestSuite::new(job.title());
    let mut add = |class, name, status| add_case(&mut suite, class, name, status);
    for (number, (run, case)) in report.runs.iter().zip(&job.cases).enumerate() {
        let of_each_instance =
            |property: &&&str| !job.expected.contains(property) && !job.is_reachable(property);
        for &property in job.properties.iter().filter(of_each_instance) {
            let status = match (report.trace(number, property), run.verdict_on(property)) {
                (None, Verdict::Holds) if report.is_vacuous(property) => skipped(VACUOUS.into()),
                (None, Verdict::Holds) => TestCaseStatus::success(),
                (_, verdict) if !job.counts(number, property) => {
                    skipped(format!("{verdict}, but newer than the pin"))
                }
                (Some(saved), _) => failure(saved),
                (None, _) => incomplete(run.incomplete.as_deref()),
            };
            add(
                format!("{}: {}", job.title(), case.about().instance),
                property.to_string(),
                status,
            );
        }
    }
    for &property in
        job.properties.iter().filter(|one| job.is_reachable(one) && !job.expected.contains(one))
    {
        let status = match report.verdict_on(property) {
            Verdict::Holds => TestCaseStatus::success(),
            verdict if !job.counts(0, property) => {
                skipped(format!("{verdict}, but newer than the pin"))
            }
            Verdict::Violated => {
                bad(NonSuccessKind::Failure, "no instance reaches it".into(), String::new())
            }
            Verdict::Incomplete => bad(NonSuccessKind::Error, "incomplete".into(), String::new()),
        };
        add(job.title(), property.to_owned(), status);
    }
    for waiver in
        job.about.waivers.iter().filter(|waiver| !job.properties.contains(&waiver.name.as_str()))
    {
        add(job.title(), waiver.name.clone(), skipped(format!("waived: {}", waiver.reason)));
    }
    for &property in &job.expected {
        let (name, status) = pin(property, report.verdict_on(property));
        add(job.title(), name, status);
    }
    warn_of(&mut suite, job.overwrites());
    let unreached = report.unreached_witnesses();
    if !unreached.is_empty() {
        suite.set_system_out(format!("witnesses never reached: {}", unreached.join(", ")));
    }
    suite
}

fn proof_suite(report: &ProofReport<'_>) -> TestSuite {
    let job = report.job;
    let mut suite = TestSuite::new(job.title());
    let properties = report.properties();
    for (number, question) in job.questions.iter().enumerate() {
        let class = format!("{}: {}", job.title(), question.bounds());
        let proof = report.proofs.get(number);
        for &(property, verdict) in proof.iter().flat_map(|proof| &proof.properties) {
            if !report.is_expected(property) {
                let status = proved(report, number, property, verdict);
                add_case(&mut suite, class.clone(), property.into(), status);
            }
        }
        // It may have no property left to show this, if each is violated or not judged.
        let why = proof.map_or(Some("not run"), |proof| proof.incomplete.as_deref());
        if why.is_some() {
            add_case(&mut suite, class, "the proof is complete".into(), incomplete(why));
        }
    }
    for (property, verdict) in properties.into_iter().filter(|(name, _)| report.is_expected(name)) {
        let verdict = match verdict {
            Proved::Holds => Verdict::Holds,
            Proved::Violated => Verdict::Violated,
            _ => Verdict::Incomplete,
        };
        let (name, status) = pin(property, verdict);
        add_case(&mut suite, job.title(), name, status);
    }
    warn_of(&mut suite, job.overwrites());
    suite
}

/// The case of one property on the instance at position `run`.
fn proved(report: &ProofReport<'_>, run: usize, property: &str, verdict: Proved) -> TestCaseStatus {
    const WHERE_SAFE: &str = "it holds wherever the others do, and elsewhere was not searched";
    let is_own = |saved: &&Saved| saved.run == run && saved.account.claim.name() == property;
    if let Some(saved) = report.traces.iter().find(is_own) {
        return failure(saved);
    }
    match verdict {
        Proved::Holds if report.proofs.iter().all(|proof| proof.vacuous.contains(&property)) => {
            skipped(VACUOUS.into())
        }
        Proved::Holds => TestCaseStatus::success(),
        Proved::Waived => {
            let mut waivers = report.job.questions[run].protocol().waivers().iter();
            let waiver = waivers.find(|waiver| waiver.name == property);
            skipped(format!("waived: {}", waiver.map_or("", |waiver| &waiver.reason)))
        }
        Proved::NotJudged => skipped("not judged in dense time".into()),
        // Beside a failure, an error for each other property would only hide it.
        Proved::HoldsWhereSafe if report.as_expected() == Verdict::Violated => {
            skipped(WHERE_SAFE.into())
        }
        Proved::HoldsWhereSafe => incomplete(Some(WHERE_SAFE)),
        _ => incomplete(report.proofs[run].incomplete.as_deref()),
    }
}

fn add_case(suite: &mut TestSuite, class: String, name: String, status: TestCaseStatus) {
    let mut case = TestCase::new(name, status);
    case.set_classname(class);
    suite.add_test_case(case);
}

/// The name and status of the case for a property that is expected to be violated.
fn pin(property: &str, verdict: Verdict) -> (String, TestCaseStatus) {
    let status = match verdict {
        Verdict::Violated => TestCaseStatus::success(),
        Verdict::Holds => {
            bad(NonSuccessKind::Failure, "the expected violation is gone".into(), String::new())
        }
        Verdict::Incomplete => bad(NonSuccessKind::Error, "incomplete".into(), String::new()),
    };
    (format!("{property} is violated, as expected"), status)
}

fn warn_of(suite: &mut TestSuite, overwrites: &[Overwrite]) {
    if !overwrites.is_empty() {
        let warnings = overwrites.iter().map(|overwrite| format!("warning: {overwrite}\n"));
        suite.set_system_err(warnings.collect::<String>());
    }
}

fn incomplete(why: Option<&str>) -> TestCaseStatus {
    let message = format!("incomplete: {}", why.unwrap_or("not decided"));
    bad(NonSuccessKind::Error, message, String::new())
}

fn failure(Saved { account, path, .. }: &Saved) -> TestCaseStatus {
    let file = path.as_ref().map_or(String::new(), |path| format!("\nTrace: {}\n", path.display()));
    bad(NonSuccessKind::Failure, account.conclusion.clone(), account.timeline() + &file)
}

fn skipped(message: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(message);
    status
}

fn bad(kind: NonSuccessKind, message: String, description: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(description);
    status
}
