//! The JUnit report of a command that tests one claim.

use crate::output::{Result, Status};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

/// `reason` is why the claim is not borne out, and `text` what the command prints.
pub(crate) fn one_case(
    command: &str,
    claim: &str,
    status: Status,
    reason: &str,
    text: &str,
) -> Result<String> {
    let mut status = match status {
        Status::Ok => TestCaseStatus::success(),
        Status::Violation => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::BadInput | Status::Incomplete => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    status.set_message(reason).set_description(text);
    let mut case = TestCase::new(claim, status);
    case.set_classname(format!("burstcheck.{command}")).set_system_out(text);
    let mut suite = TestSuite::new(command);
    suite.add_test_case(case);
    Ok(Report::new("burstcheck").add_test_suite(suite).to_string()?)
}
