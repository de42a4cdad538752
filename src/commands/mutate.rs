//! `burstcheck mutate`.

use crate::flags::{AmendmentFlags, InstanceFlags, SearchFlags, SettingFlags};
use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_checker::Verdict;
use burstcheck_checker::mutate::{Fate, Mutant, Outcome, Trial, Unfit, mutants};
use burstcheck_checker::report::Job;
use burstcheck_checker::report::json::warnings;
use burstcheck_checker::trace::Subject;
use burstcheck_spec::{Role, UnknownName};
use serde_json::json;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Plant single faults in a protocol, and list those that its properties do not catch
///
/// With no instance flag, each is tried on the standard suite. Exits 0 once every mutant is decided,
/// whatever survives; 1 if the protocol itself fails; 3 if some are undecided.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck mutate e-jit+ --machine source --row T3 --cores 1")]
pub(crate) struct Args {
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(value_name = "NAME|FILE", default_value = "e-jit+")]
    protocol: String,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Plant faults only in this machine: source, edge, core or destination
    #[arg(long)]
    machine: Option<Role>,
    /// Plant faults only in the rows of this id (repeatable)
    #[arg(long, value_name = "ID")]
    row: Vec<String>,
    /// Write each mutant that the report lists to this folder as a protocol file
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let check = args.search.start()?;
    let subject = args.amendments.subject(&args.protocol)?;
    let instances = args.instance.or_suite(&args.settings);
    let job = Job::of_protocol(None, &subject, instances, &args.search.property, &[])?;
    let mutants = args.chosen(&subject)?;
    let trial = match progress::watching(|progress| Trial::new(&job, &check, progress)) {
        Ok(trial) => trial,
        Err(unfit) => return args.refuse(&job, &unfit),
    };
    let survivors = AtomicUsize::new(0);
    let fates = progress::counting(mutants.len(), |step| {
        trial.fates(&mutants, &|fate| {
            survivors.fetch_add(matches!(fate, Fate::Survived { .. }).into(), Relaxed);
            step(format!("faults tried; survivors: {}", survivors.load(Relaxed)));
        })
    });
    let outcome = Outcome::new(&job, mutants, fates);
    if args.json {
        output::print_json(&outcome.document())?;
    } else {
        output::print(&outcome.text())?;
    }
    if let Some(folder) = &args.save {
        save(folder, &outcome)?;
    }
    Ok(if outcome.is_complete() { Status::Ok } else { Status::Incomplete })
}

impl Args {
    fn chosen(&self, subject: &Subject) -> Result<Vec<Mutant>> {
        let protocol = subject.protocol()?;
        let machine = self.machine.map(|role| protocol.machine(role).role());
        let mut mutants = mutants(subject)?;
        mutants.retain(|mutant| machine.is_none_or(|machine| mutant.machine == machine));
        let ids: BTreeSet<_> = mutants.iter().map(|mutant| &mutant.row).collect();
        if let Some(id) = self.row.iter().find(|id| !ids.contains(id)) {
            return Err(UnknownName::new("row", id, ids).into());
        }
        mutants.retain(|mutant| self.row.is_empty() || self.row.contains(&mutant.row));
        if mutants.is_empty() {
            return Err("there are no rows to plant faults in".into());
        }
        Ok(mutants)
    }

    fn refuse(&self, job: &Job, unfit: &Unfit) -> Result<Status> {
        let (verdict, advice) = match unfit {
            Unfit::Violated { .. } => {
                (Verdict::Violated, "\n`burstcheck check` shows how. Repair or waive that first.")
            }
            Unfit::Incomplete { .. } => (Verdict::Incomplete, ""),
        };
        let cause = format!("No fault was planted in {}, because {unfit}.", job.title());
        if self.json {
            output::print_json(&json!({
                "verdict": verdict,
                "mutants": 0,
                "killed": 0,
                "survivors": [],
                "cause": cause,
                "warnings": warnings(job.overwrites()),
            }))?;
        } else {
            let warnings = output::warnings(job.overwrites());
            output::print(&format!("{cause}{advice}\n{warnings}verdict: {verdict}\n"))?;
        }
        Ok(verdict.into())
    }
}

/// The files are numbered as the report lists them.
fn save(folder: &Path, outcome: &Outcome<'_>) -> Result<()> {
    for (number, mutant) in (1..).zip(outcome.listed()) {
        files::write(&folder.join(format!("mutant-{number}.toml")), &mutant.text())?;
    }
    Ok(())
}
