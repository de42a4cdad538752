//! The report for CI: a suite for each job, and a case for each instance and property.

use super::{Report, Saved};
use crate::Verdict;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

pub fn document(reports: &[Report<'_>]) -> Result<String, quick_junit::SerializeError> {
    let mut document = quick_junit::Report::new("burstcheck check");
    for report in reports {
        document.add_test_suite(suite(report));
    }
    document.to_string()
}

fn suite(report: &Report<'_>) -> TestSuite {
    let job = report.job;
    let mut suite = TestSuite::new(job.title());
    let mut add = |class: String, name: String, status| {
        let mut case = TestCase::new(name, status);
        case.set_classname(class);
        suite.add_test_case(case);
    };
    for (number, (run, case)) in report.runs.iter().zip(&job.cases).enumerate() {
        let of_each_instance =
            |property: &&&str| !job.expected.contains(property) && !job.is_reachable(property);
        for &property in job.properties.iter().filter(of_each_instance) {
            let status = match (report.trace(number, property), run.verdict_on(property)) {
                (None, Verdict::Holds) if report.is_vacuous(property) => {
                    skipped("vacuous: its premise never occurs".into())
                }
                (None, Verdict::Holds) => TestCaseStatus::success(),
                (_, verdict) if !job.counts(number, property) => {
                    skipped(format!("{verdict}, but newer than the pin"))
                }
                (Some(saved), _) => failure(saved),
                (None, _) => {
                    let why = run.incomplete.as_deref().unwrap_or("not decided");
                    bad(NonSuccessKind::Error, format!("incomplete: {why}"), String::new())
                }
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
        let status = match report.verdict_on(property) {
            Verdict::Violated => TestCaseStatus::success(),
            Verdict::Holds => {
                bad(NonSuccessKind::Failure, "the expected violation is gone".into(), String::new())
            }
            Verdict::Incomplete => bad(NonSuccessKind::Error, "incomplete".into(), String::new()),
        };
        add(job.title(), format!("{property} is violated, as expected"), status);
    }
    if !job.overwrites().is_empty() {
        let warnings = job.overwrites().iter().map(|overwrite| format!("warning: {overwrite}\n"));
        suite.set_system_err(warnings.collect::<String>());
    }
    let unreached = report.unreached_witnesses();
    if !unreached.is_empty() {
        suite.set_system_out(format!("witnesses never reached: {}", unreached.join(", ")));
    }
    suite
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
