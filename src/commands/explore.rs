//! `burstcheck explore`.

use crate::files;
use crate::flags::{AmendmentFlags, InstanceFlags, SearchFlags, SettingFlags};
use crate::output::{self, Result, Status};
use burstcheck_checker::explorer::Explorer;
use std::io::ErrorKind;
use std::path::PathBuf;

/// Step through a protocol or a trace in the browser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck explore --trace traces/e-jit+/published.json")]
pub(crate) struct Args {
    /// e-jit+, jumpstart or a protocol file [default: the trace's, or e-jit+]
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Open on this trace, and on its instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["InstanceFlags", "SettingFlags"])]
    trace: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 3000)]
    port: u16,
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    search: SearchFlags,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let check = args.search.check()?;
    let trace = args.trace.as_deref().map(files::trace).transpose()?;
    let named = |error: Box<dyn std::error::Error>| match &args.trace {
        Some(path) => format!("{}: {error}", path.display()).into(),
        None => error,
    };
    let ((subject, note), bounds) = match &trace {
        Some(trace) => {
            let protocol =
                super::replay::subject(trace, args.protocol.as_deref(), &args.amendments, false);
            (protocol.map_err(named)?, trace.bounds().clone())
        }
        None => {
            let subject = args.amendments.subject(args.protocol.as_deref().unwrap_or("e-jit+"))?;
            ((subject, String::new()), args.instance.single(&args.settings)?)
        }
    };
    let network = subject.network(&bounds).map_err(|error| named(error.into()))?;
    let replay = trace.map(|trace| trace.replay(&subject, &network)).transpose();
    let replay = replay.map_err(|error| named(error.into()))?;
    let explorer = Explorer::bind(args.port).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => format!(
            "port {} is already in use; choose another with --port, or --port 0 for any",
            args.port
        ),
        _ => format!("cannot listen on port {}: {error}", args.port),
    })?;
    // stateright would serve the files of a `ui` folder here in place of its own.
    let empty = tempfile::tempdir()?;
    std::env::set_current_dir(&empty)?;
    let link = explorer.link(replay.as_ref());
    output::print(&format!("{note}Exploring {subject}, on {bounds}. Ctrl-C stops.\n{link}\n"))?;
    explorer.serve(&subject.to_string(), network.clone(), check)?;
    Ok(Status::Ok)
}
