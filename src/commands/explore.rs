//! `burstcheck explore`.

use crate::flags::{AmendmentFlags, InstanceFlags, MechanismFlags, SearchFlags, SettingFlags};
use crate::output::{self, Result, Status};
use burstcheck_checker::Case;
use burstcheck_checker::explorer::Explorer;
use std::io::ErrorKind;
use std::path::PathBuf;

/// Step through a protocol, a mechanism or a trace in the browser
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  burstcheck examples\n  burstcheck explore --trace traces/e-jit+/published.json"
)]
pub(crate) struct Args {
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file [default: the trace's, or e-jit+]
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Open on this trace, and on its instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["InstanceFlags", "SettingFlags", "MechanismFlags"])]
    trace: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 3000)]
    port: u16,
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    mechanisms: MechanismFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let check = args.search.start()?;
    let (case, account, note) = match &args.trace {
        Some(path) => {
            let (case, account, note) =
                super::replay::rerun(path, args.protocol.as_deref(), &args.amendments, false)?;
            let case = case.ok_or(
                "the Explorer steps in whole ticks; show this trace with `burstcheck replay`",
            )?;
            (case, Some(account), note)
        }
        None => (args.case()?, None, String::new()),
    };
    let properties = case.select(&args.search.property)?;
    let (explorer, _folder) = args.bind()?;
    let about = case.about();
    let link = explorer.link_to(account.as_ref());
    output::print(&format!(
        "{note}Exploring {}, on {}. Ctrl-C stops.\n{link}\n",
        about.title, about.instance
    ))?;
    explorer.serve_case(case, properties, check)?;
    Ok(Status::Ok)
}

impl Args {
    fn case(&self) -> Result<Case> {
        if let Some(case) = self.mechanisms.single(&self.instance, &self.settings)? {
            return Ok(case);
        }
        let subject = self.amendments.subject(self.protocol.as_deref().unwrap_or("e-jit+"))?;
        output::warn_of(subject.protocol()?.overwrites());
        Ok(Case::protocol(&subject, &self.instance.single(&self.settings)?)?)
    }

    /// Claims the port, and moves to an empty folder: stateright would serve the files of a `ui`
    /// folder here in place of its own.
    fn bind(&self) -> Result<(Explorer, tempfile::TempDir)> {
        let explorer = Explorer::bind(self.port).map_err(|error| match error.kind() {
            ErrorKind::AddrInUse => format!(
                "port {} is already in use; choose another with --port, or --port 0 for any",
                self.port
            ),
            _ => format!("cannot listen on port {}: {error}", self.port),
        })?;
        let empty = tempfile::tempdir()?;
        std::env::set_current_dir(&empty)?;
        Ok((explorer, empty))
    }
}
