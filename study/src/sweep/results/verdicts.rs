//! The results of checks, of proofs and of fuzzing runs. A point that is missing is never taken to have passed.

use super::collector::{Collector, fields, items, write_traces};
use super::table::Listing;
use crate::csv::Csv;
use crate::sweep::folder::{CSV, Folder};
use crate::sweep::gather::Gathered;
use crate::sweep::manifest::Kind;
use crate::sweep::message::{Result, cause, shown};
use crate::sweep::record::{Ending, JUNIT, Outcome};
use burstcheck_network::counted;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;

pub(super) struct Verdicts<'a> {
    gathered: &'a Gathered,
    listing: Listing<'a>,
    results: Vec<Value>,
    table: Csv,
    suites: Vec<TestSuite>,
    /// A line for each trace of a point that failed.
    evidence: BTreeSet<(usize, String)>,
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(gathered: &'a Gathered) -> Self {
        Verdicts {
            gathered,
            listing: Listing::new(&gathered.manifest),
            results: Vec::new(),
            table: Csv::default(),
            suites: Vec::new(),
            evidence: BTreeSet::new(),
        }
    }

    fn is_fuzzing(&self) -> bool {
        self.gathered.manifest.kind == Kind::Fuzzing
    }

    fn verdict(&self) -> &'static str {
        let (good, bad) =
            if self.is_fuzzing() { ("agrees", "diverges") } else { ("holds", "violated") };
        let verdicts = || self.results.iter().map(|result| &result["verdict"]);
        if verdicts().any(|verdict| verdict == bad) {
            bad
        } else if verdicts().all(|verdict| verdict == good) && self.gathered.missing().is_empty() {
            good
        } else {
            "incomplete"
        }
    }

    /// A row for each fuzzing run, or for each property on each instance.
    fn tabulate(&mut self, index: usize, result: &Value) {
        let mut start = self.listing.row(index);
        start.add("burstcheck", &self.gathered.manifest.burstcheck[..].into());
        if self.is_fuzzing() {
            start.add_fields(result, &["seed", "verdict", "saved"]);
            start.add("sent", &result["operations"]);
            start.add("reason", &result["counterexample"]["reason"]);
            return self.table.push(&start.0);
        }
        for run in items(&result["runs"]) {
            for property in items(&run["properties"]) {
                let mut row = start.clone();
                row.add_fields(run, &["protocol", "instance", "states", "transitions"]);
                row.add("property", &property["name"]);
                row.add_fields(property, &["verdict", "expected_violation", "trace"]);
                if let Some(lists) = run["safe_when"].as_array() {
                    row.add("safe_when", &in_words(lists).into());
                }
                self.table.push(&row.0);
            }
        }
    }

    fn junit(&self) -> Result<String> {
        let mut report = Report::new("burstcheck sweep");
        report.add_test_suites(self.suites.iter().cloned());
        for index in self.gathered.missing() {
            let point = self.gathered.manifest.describe(index);
            let mut suite = TestSuite::new(&point);
            let status = TestCaseStatus::non_success(NonSuccessKind::Error);
            suite.add_test_case(TestCase::new(case_name(&point, "was run"), status));
            report.add_test_suite(suite);
        }
        report.to_string().map_err(cause)
    }
}

/// A proof's `safe_when`, in one cell.
fn in_words(lists: &[Value]) -> String {
    let all_of = |list: &Value| match Vec::from_iter(items(list).filter_map(Value::as_str)) {
        bounds if bounds.is_empty() => "always".into(),
        bounds => bounds.join(" and "),
    };
    if lists.is_empty() {
        "never".into()
    } else {
        Vec::from_iter(lists.iter().map(all_of)).join(" or ")
    }
}

/// CI servers take cases of one class and name for one test, whatever their suites.
fn case_name(point: &str, name: &str) -> String {
    format!("{name}, at {point}")
}

impl Collector for Verdicts<'_> {
    fn add(&mut self, index: usize, outcome: &Outcome, out: &Folder) -> Result<()> {
        let result = &outcome.result;
        let point = self.gathered.manifest.describe(index);
        self.tabulate(index, result);
        let traces = write_traces(outcome, &point, out)?;
        if outcome.status == Ending::Failed {
            self.evidence.extend(traces.iter().map(|path| (index + 1, shown(path))));
        }
        let report = Report::deserialize_from_str(outcome.junit.as_deref().unwrap_or_default());
        for mut suite in report.map_err(|error| format!("{point}: {error}"))?.test_suites {
            suite.name = point.clone().into();
            for case in &mut suite.test_cases {
                case.name = case_name(&point, &case.name).into();
            }
            self.suites.push(suite);
        }
        let verdict = result["verdict"].as_str().unwrap_or_default();
        let remark = match (outcome.status, verdict) {
            (Ending::Ok, "violated") => ", as expected",
            (Ending::Failed, _) if !self.is_fuzzing() => ", NOT AS EXPECTED",
            (Ending::Incomplete, "violated") => ", and incomplete",
            _ => "",
        };
        let states = items(&result["runs"]).filter_map(|run| run["states"].as_u64()).sum();
        let size = result["operations"].as_u64().unwrap_or(states);
        let unjudged = match items(&result["proofs"][0]["not_judged"]).count() {
            0 => String::new(),
            count => format!("; {count} not judged"),
        };
        self.listing.push(index, &[size.to_string(), format!("{verdict}{remark}{unjudged}")]);
        self.results.push(result.clone());
        Ok(())
    }

    /// The keys that `check --project` or `fuzz` would give for the whole.
    fn facts(&self) -> Map<String, Value> {
        let all = |key: &str| {
            self.results.iter().flat_map(|result| items(&result[key])).collect::<Vec<_>>()
        };
        let counts = self.results.iter().filter_map(|result| result["operations"].as_u64());
        let mut counterexamples = self.results.iter().map(|result| &result["counterexample"]);
        let mut facts = fields(match self.is_fuzzing() {
            true => json!({
                "verdict": self.verdict(),
                "operations": counts.sum::<u64>(),
                "counterexample": counterexamples.find(|found| !found.is_null()),
            }),
            false => json!({
                "verdict": self.verdict(),
                "as_expected": self.gathered.worst() == Ending::Ok,
                "warnings": all("warnings"),
                "runs": all("runs"),
                "coverage": all("coverage"),
            }),
        });
        let proofs = all("proofs");
        facts.extend((!proofs.is_empty()).then(|| ("proofs".into(), json!(proofs))));
        facts
    }

    fn finish(&self, out: &Folder) -> Result<(Vec<String>, String)> {
        out.write(CSV, |to| self.table.write(to))?;
        out.write_text(JUNIT, &self.junit()?)?;
        let size = if self.is_fuzzing() { "sent" } else { "states" };
        let mut text = self.listing.text(&[size, "verdict"]) + "\n";
        for (point, file) in self.evidence.iter().take(20) {
            text += &format!("point {point}: {file}\n");
        }
        let proofs = self.results.iter().filter(|result| result["proofs"].is_array()).count();
        let others =
            counted(self.listing.len() - proofs, if self.is_fuzzing() { "run" } else { "check" });
        let all =
            if proofs == 0 { others } else { format!("{others} and {}", counted(proofs, "proof")) };
        text += &match (self.gathered.worst(), self.is_fuzzing()) {
            (Ending::Ok, true) => format!("agrees: {all}, with no divergence\n"),
            (Ending::Ok, false) => format!("{all}, with every verdict as expected\n"),
            (Ending::Failed, true) => {
                "diverges: `burstcheck fuzz --replay` takes the files above\n".into()
            }
            (Ending::Failed, false) => "failed: a verdict is not as expected\n".into(),
            (Ending::Incomplete, _) => "incomplete: not every point has a verdict\n".into(),
        };
        Ok((vec![CSV.into(), JUNIT.into()], text))
    }
}
