//! Runs SPIN on a model. The benchmark uses this too.

use std::collections::BTreeSet;
use std::process::Command;
use tempfile::TempDir;

/// A compiled `pan`.
pub(crate) struct Verifier(TempDir);

/// What one search that ran to its end, or to a counterexample, printed.
pub(crate) struct Report(pub(crate) String);

impl Verifier {
    pub(crate) fn build(model: &str, spin_options: &[&str], cc_options: &[&str]) -> Verifier {
        let verifier = Verifier(TempDir::new().unwrap());
        std::fs::write(verifier.0.path().join("model.pml"), model).unwrap();
        verifier.run("spin", &[spin_options, &["-a", "model.pml"]].concat());
        verifier.run("gcc", &[cc_options, &["-w", "-DNOREDUCE", "-o", "pan", "pan.c"]].concat());
        verifier
    }

    pub(crate) fn search(&self, options: &[&str]) -> Report {
        let pan = self.0.path().join("pan");
        let text = self.run(pan.to_str().unwrap(), &[&["-n"], options].concat());
        // pan exits with 0 after each of these, and may even count no errors.
        for trouble in ["too small", "out of memory", "MEMLIM", "invalid array", "in d_step"] {
            assert!(!text.contains(trouble), "{text}");
        }
        let report = Report(text);
        assert!(report.errors() > 0 || !report.0.contains("not completed"), "{}", report.0);
        report
    }

    /// Runs a program beside the model, and returns what it printed.
    pub(crate) fn run(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "{program} failed:\n{text}");
        text
    }
}

impl Report {
    pub(crate) fn errors(&self) -> u64 {
        self.figure(|line| Some(line.split_once("errors: ")?.1))
    }

    pub(crate) fn states(&self) -> u64 {
        self.figure(|line| Some(line.split_once(" states, stored")?.0))
    }

    /// The text of each assertion that failed.
    pub(crate) fn failed_assertions(&self) -> BTreeSet<&str> {
        let failures = self.0.split("assertion violated ").skip(1);
        failures.filter_map(|rest| Some(rest.split_once(" (at depth")?.0)).collect()
    }

    fn figure(&self, find: fn(&str) -> Option<&str>) -> u64 {
        // Large counts are printed with an exponent.
        let figure = self.0.lines().find_map(|line| find(line)?.trim().parse::<f64>().ok());
        figure.unwrap_or_else(|| panic!("pan's report lacks a figure:\n{}", self.0)) as u64
    }
}
