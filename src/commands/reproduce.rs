//! `burstcheck reproduce`: the papers' claims, measured again.

use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_network::printable;
use burstcheck_study::reproduce::{Findings, Options, Study, Verdict, to_html, to_json};
use std::path::{Path, PathBuf};

/// Measure the papers' claims again, and write a report with the figures
#[derive(clap::Args)]
#[command(after_help = "\
A claim that differs is a finding and not a fault, so the exit status is 0 whatever the verdicts.

Example:
  burstcheck reproduce teng-converters --report converters.html")]
pub(crate) struct Args {
    /// The studies to run, as --list names them; all by default
    #[arg(value_name = "STUDY")]
    studies: Vec<String>,
    /// Run four times as many replications, which about halves every interval
    #[arg(long)]
    full: bool,
    /// Where to write the report
    #[arg(long, value_name = "FILE", default_value = "burstcheck-report.html")]
    report: PathBuf,
    /// The same seed gives the same result on any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Replications to run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    threads: Option<u32>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// List the studies and their scenario files, and stop
    #[arg(long, conflicts_with_all = ["copy", "json", "full"])]
    list: bool,
    /// Copy the studies' scenario files into a folder, and stop
    #[arg(long, value_name = "DIR", conflicts_with_all = ["json", "full"])]
    copy: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        self.studies.iter().try_for_each(|name| Study::named(name).map(drop))?;
        let chosen = |study: &&Study| {
            self.studies.is_empty() || self.studies.iter().any(|name| name == study.name())
        };
        let studies: Vec<_> = Study::ALL.iter().filter(chosen).collect();
        match &self.copy {
            Some(folder) => copy(&studies, folder)?,
            None if self.list => {
                output::print(&studies.into_iter().map(entry).collect::<String>())?
            }
            None => self.measure(&studies)?,
        }
        Ok(Status::Ok)
    }

    /// A bad path is found at once, and the report is written after each study, so that an
    /// interrupted run keeps what it finished.
    fn measure(&self, studies: &[&'static Study]) -> Result<()> {
        let mut options = Options::default();
        options.full = self.full;
        options.seed = self.seed;
        options.threads = self.threads;
        let mut findings = Vec::new();
        check_writable(&self.report)?;
        for (number, study) in (1..).zip(studies) {
            let place = format!("study {number} of {}", studies.len());
            let found = progress::telling(|tell| {
                study.run(&options, |point| tell(format!("{place}: {point}")))
            })?;
            if !self.json {
                output::print(&verdicts(&found))?;
            }
            findings.push(found);
            files::write(&self.report, &to_html(&findings, &options))?;
        }
        let report = self.report.display().to_string();
        if self.json {
            let mut json = to_json(&findings, &options);
            json["report"] = report.into();
            return output::print_json(&json);
        }
        let mut claims = Vec::from_iter(findings.iter().flat_map(Findings::claims));
        claims.sort_by_key(|claim| (claim.verdict() as usize, claim.finding()));
        let groups = claims.chunk_by(|a, b| a.finding() == b.finding());
        let counts = groups.map(|alike| format!("{}: {}", alike[0].finding(), alike.len()));
        let counts = Vec::from_iter(counts).join(", ");
        output::print(&format!("{counts}\nThe figures and reasons are in {}\n", printable(&report)))
    }
}

/// An earlier report stays as it is until there is something to replace it with.
fn check_writable(path: &Path) -> Result<()> {
    if !path.exists() {
        files::write(path, "")?;
        // Ctrl-C during the first study must not leave it behind.
        return Ok(std::fs::remove_file(path.canonicalize()?)?);
    }
    let opened = std::fs::File::options().append(true).open(path);
    opened.map(drop).map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn verdicts(findings: &Findings) -> String {
    let mut text = format!("{}: {}\n", findings.study().name(), findings.study().title());
    for claim in findings.claims() {
        text += &format!("  {:<19} {}\n", claim.finding(), claim.published());
        let measured = claim.was_measured().then(|| claim.measured());
        let details = measured.as_deref().into_iter().chain(claim.missing());
        for detail in details.filter(|_| claim.verdict() != Verdict::Reproduced) {
            text += &format!("  {:<19}   {detail}\n", "");
        }
    }
    text + "\n"
}

fn entry(study: &Study) -> String {
    let files: String = study.files().map(|(name, _)| format!("{:18}{name}\n", "")).collect();
    format!("{:<15} {}\n{files}", study.name(), study.title())
}

/// Nothing is written if any file is there already with other content.
fn copy(studies: &[&Study], folder: &Path) -> Result<()> {
    let files = studies.iter().flat_map(|study| study.files());
    let copies: Vec<_> = files.map(|(name, text)| (folder.join(name), text)).collect();
    let changed = |path: &Path, text: &str| {
        path.exists() && files::read(path).ok().as_deref() != Some(text.as_bytes())
    };
    if let Some((path, _)) = copies.iter().find(|(path, text)| changed(path, text)) {
        let path = printable(&path.display().to_string());
        return Err(format!("{path} differs from the built-in file; copy to another folder").into());
    }
    copies.iter().try_for_each(|(path, text)| files::write(path, text))?;
    let mut text = format!("Copied {} files.", copies.len());
    if let Some((path, _)) =
        copies.iter().find(|(path, _)| path.extension() == Some("toml".as_ref()))
    {
        let command = files::command_line(&["sweep", &path.display().to_string()]);
        text += &format!(" Run one with: {}", printable(&command));
    }
    output::print(&(text + "\n"))
}
