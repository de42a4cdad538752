//! The report for CI: a suite for each protocol or mechanism, and a case for each instance and property.

use super::case::Claim;
use super::job::Report;
use crate::output::Result;
use burstcheck_checker::Verdict;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

pub(super) fn document(reports: &[Report<'_>]) -> Result<String> {
    let mut document = quick_junit::Report::new("burstcheck check");
    for report in reports {
        document.add_test_suite(suite(report));
    }
    Ok(document.to_string()?)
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
        for &property in job.properties.iter().filter(|property| !job.expected.contains(property)) {
            let status = match (report.trace(number, Claim::Violates(property)), &run.incomplete) {
                (Some(saved), _) => {
                    let shown = &saved.shown;
                    let file = saved
                        .path
                        .as_ref()
                        .map_or(String::new(), |path| format!("\nTrace: {}\n", path.display()));
                    bad(
                        NonSuccessKind::Failure,
                        shown.conclusion.clone(),
                        shown.timeline.clone() + &file,
                    )
                }
                (None, Some(why)) => {
                    bad(NonSuccessKind::Error, format!("incomplete: {why}"), String::new())
                }
                (None, None) => TestCaseStatus::success(),
            };
            add(format!("{}: {}", job.title(), case.instance()), property.to_string(), status);
        }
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
    let unreached = report.unreached_witnesses();
    if !unreached.is_empty() {
        suite.set_system_out(format!("witnesses never reached: {}", unreached.join(", ")));
    }
    suite
}

fn bad(kind: NonSuccessKind, message: String, description: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(message).set_description(description);
    status
}
