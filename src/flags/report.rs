//! Where the verdicts of checks and proofs go.

use crate::files;
use crate::output::{self, Result};
use burstcheck_checker::report::proof::ProofReport;
use burstcheck_checker::report::{Report, junit};
use serde_json::Value;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct ReportFlags {
    /// Print a timeline for every violated property, not only the first
    #[arg(long)]
    pub(crate) all_timelines: bool,
    /// Where to save traces
    #[arg(long, value_name = "DIR", default_value = files::TRACES)]
    traces: PathBuf,
    /// Also write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    pub(crate) json: bool,
}

impl ReportFlags {
    /// Prints text for people, unless JSON was asked for.
    pub(crate) fn say(&self, text: &str) -> Result<()> {
        if self.json { Ok(()) } else { output::print(text) }
    }

    /// Whether a program will read the verdicts, and may want a trace for each.
    pub(crate) fn is_for_programs(&self) -> bool {
        self.json || self.junit.is_some()
    }

    pub(crate) fn save_trace(&self, stem: &str, text: &str) -> Option<PathBuf> {
        files::save_trace(&self.traces, stem, text)
    }

    /// Writes whichever of the reports for programs were asked for.
    pub(crate) fn publish(
        &self,
        checks: &[Report<'_>],
        proofs: &[ProofReport<'_>],
        document: impl FnOnce() -> Value,
    ) -> Result<()> {
        if self.json {
            output::print_json(&document())?;
        }
        if let Some(path) = &self.junit {
            files::write(path, &junit::document(checks, proofs)?)?;
        }
        Ok(())
    }
}
