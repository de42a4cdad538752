//! The results of checks and of fuzzing runs. A point that is missing is never taken to have passed.

use super::table::{Csv, Row, aligned};
use super::{CSV, Summary, fields};
use crate::commands::sweep::manifest::Kind;
use crate::commands::sweep::plan::Fallible;
use crate::commands::sweep::record::{Ending, Outcome};
use crate::commands::sweep::worker::Scratch;
use crate::commands::sweep::{Folder, Gathered, counted, shown};
use burstcheck_network::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;
use std::path::Path;

pub(super) struct Verdicts<'a> {
    gathered: &'a Gathered,
    keys: Vec<&'a str>,
    results: Vec<Value>,
    table: Csv,
    lines: Vec<Vec<String>>,
    suites: Vec<TestSuite>,
    /// A line for each trace of a point that failed.
    evidence: BTreeSet<(usize, String)>,
}

fn items<'a>(object: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    object[key].as_array().into_iter().flatten()
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(gathered: &'a Gathered) -> Self {
        Verdicts {
            gathered,
            keys: gathered.manifest.keys(),
            results: Vec::new(),
            table: Csv::default(),
            lines: Vec::new(),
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
        let manifest = &self.gathered.manifest;
        let mut start = Row::of(manifest, &self.keys, index);
        start.add("burstcheck", &manifest.burstcheck[..].into());
        if self.is_fuzzing() {
            ["seed", "verdict", "saved"].iter().for_each(|key| start.add(key, &result[key]));
            start.add("sent", &result["operations"]);
            start.add("reason", &result["counterexample"]["reason"]);
            return self.table.push(&start);
        }
        for run in items(result, "runs") {
            for property in items(run, "properties") {
                let mut row = start.clone();
                ["protocol", "instance", "states", "transitions"]
                    .iter()
                    .for_each(|key| row.add(key, &run[key]));
                row.add("property", &property["name"]);
                ["verdict", "expected_violation", "trace"]
                    .iter()
                    .for_each(|key| row.add(key, &property[key]));
                self.table.push(&row);
            }
        }
    }

    fn junit(&self) -> Fallible<String> {
        let mut report = Report::new("burstcheck sweep");
        report.add_test_suites(self.suites.iter().cloned());
        for index in self.gathered.missing() {
            let mut suite = TestSuite::new(self.gathered.manifest.describe(index));
            suite.add_test_case(TestCase::new(
                "was run",
                TestCaseStatus::non_success(NonSuccessKind::Error),
            ));
            report.add_test_suite(suite);
        }
        report.to_string().map_err(|error| error.to_string())
    }
}

impl Summary for Verdicts<'_> {
    fn add(&mut self, index: usize, outcome: &Outcome, out: &Folder) -> Fallible<()> {
        let (result, point) = (&outcome.result, self.gathered.manifest.describe(index));
        self.tabulate(index, result);
        for (name, text) in &outcome.traces {
            let name = Path::new(name)
                .file_name()
                .ok_or_else(|| format!("{point}: a trace has no name"))?;
            let name = Path::new(Scratch::TRACES).join(name);
            out.write_text(&name, text)?;
            if outcome.status == Ending::Failed {
                self.evidence.insert((index + 1, shown(&out.path.join(name))));
            }
        }
        let report = Report::deserialize_from_str(outcome.junit.as_deref().unwrap_or_default());
        for mut suite in report.map_err(|error| format!("{point}: {error}"))?.test_suites {
            suite.name = point.clone().into();
            self.suites.push(suite);
        }
        let verdict = result["verdict"].as_str().unwrap_or_default();
        let remark = match (outcome.status, verdict) {
            (Ending::Ok, "violated") => ", as expected",
            (Ending::Failed, _) if !self.is_fuzzing() => ", NOT AS EXPECTED",
            (Ending::Incomplete, "violated") => ", and incomplete",
            _ => "",
        };
        let states = items(result, "runs").filter_map(|run| run["states"].as_u64()).sum();
        let mut line = vec![(index + 1).to_string()];
        line.extend(
            self.keys.iter().map(|key| self.gathered.manifest.points[index].value(key).to_owned()),
        );
        line.extend([
            result["operations"].as_u64().unwrap_or(states).to_string(),
            format!("{verdict}{remark}"),
        ]);
        self.lines.push(line);
        self.results.push(result.clone());
        Ok(())
    }

    /// The keys that `check --project` or `fuzz` would give for the whole.
    fn facts(&self) -> Map<String, Value> {
        let all =
            |key| self.results.iter().flat_map(|result| items(result, key)).collect::<Vec<_>>();
        let counts = self.results.iter().filter_map(|result| result["operations"].as_u64());
        let mut counterexamples = self.results.iter().map(|result| &result["counterexample"]);
        fields(match self.is_fuzzing() {
            true => json!({
                "verdict": self.verdict(),
                "operations": counts.sum::<u64>(),
                "counterexample": counterexamples.find(|found| !found.is_null()),
            }),
            false => json!({
                "verdict": self.verdict(),
                "as_expected": self.gathered.worst() == Ending::Ok,
                "runs": all("runs"),
                "coverage": all("coverage"),
            }),
        })
    }

    fn finish(&self, out: &Folder) -> Fallible<(Vec<String>, String)> {
        self.table.write(out, CSV)?;
        out.write_text(Scratch::JUNIT, &self.junit()?)?;
        let size = if self.is_fuzzing() { "sent" } else { "states" };
        let mut text =
            aligned(&[&["point"], &self.keys[..], &[size, "verdict"]].concat(), &self.lines);
        text.push('\n');
        text.extend(
            self.evidence
                .iter()
                .take(20)
                .map(|(point, file)| format!("point {point}: {}\n", printable(file))),
        );
        let all = counted(self.lines.len(), if self.is_fuzzing() { "run" } else { "check" });
        text += &match (self.gathered.worst(), self.is_fuzzing()) {
            (Ending::Ok, true) => format!("agrees: {all}, with no divergence\n"),
            (Ending::Ok, false) => format!("{all}, with every verdict as expected\n"),
            (Ending::Failed, true) => {
                "diverges: `burstcheck fuzz --replay` takes the files above\n".into()
            }
            (Ending::Failed, false) => "failed: a verdict is not as expected\n".into(),
            (Ending::Incomplete, _) => "incomplete: not every point has a verdict\n".into(),
        };
        Ok((vec![CSV.into(), Scratch::JUNIT.into()], text))
    }
}
