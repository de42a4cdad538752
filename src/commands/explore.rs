//! `burstcheck explore`.

use crate::files;
use crate::flags::{
    AmendmentFlags, InstanceFlags, MechanismFlags, PropertySet, SearchFlags, SettingFlags,
};
use crate::output::{self, Result, Status};
use burstcheck_checker::explorer::Explorer;
use burstcheck_checker::trace::{AnyTrace, MechanismTrace, Trace};
use burstcheck_models::mechanisms::Mesh;
use std::error::Error;
use std::io::ErrorKind;
use std::path::PathBuf;

/// Step through a protocol, a mechanism or a trace in the browser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck explore --trace traces/e-jit+/published.json")]
pub(crate) struct Args {
    /// e-jit+, jumpstart or a protocol file [default: the trace's, or e-jit+]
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
    match args.trace.as_deref().map(files::trace).transpose()? {
        Some(AnyTrace::Protocol(trace)) => args.explore_protocol(Some(trace))?,
        Some(AnyTrace::Mechanism(trace)) => {
            let mesh =
                super::replay::mesh(&trace, args.protocol.is_some() || args.amendments.any());
            args.explore_mechanism(mesh.map_err(|error| args.named(error))?, Some(trace))?;
        }
        None => match args.mechanisms.single(&args.instance, &args.settings)? {
            Some(mesh) => args.explore_mechanism(mesh, None)?,
            None => args.explore_protocol(None)?,
        },
    }
    Ok(Status::Ok)
}

impl Args {
    fn explore_protocol(&self, trace: Option<Trace>) -> Result<()> {
        let check = self.search.check()?;
        let ((subject, note), bounds) = match &trace {
            Some(trace) => {
                let protocol = super::replay::subject(
                    trace,
                    self.protocol.as_deref(),
                    &self.amendments,
                    false,
                );
                (protocol.map_err(|error| self.named(error))?, trace.bounds().clone())
            }
            None => {
                let subject =
                    self.amendments.subject(self.protocol.as_deref().unwrap_or("e-jit+"))?;
                ((subject, String::new()), self.instance.single(&self.settings)?)
            }
        };
        let network = subject.network(&bounds).map_err(|error| self.named(error.into()))?;
        let replay = trace.map(|trace| trace.replay(&subject, &network)).transpose();
        let replay = replay.map_err(|error| self.named(error.into()))?;
        let (explorer, _folder) = self.bind()?;
        let link = explorer.link(replay.as_ref());
        output::print(&format!("{note}Exploring {subject}, on {bounds}. Ctrl-C stops.\n{link}\n"))?;
        Ok(explorer.serve(&subject.to_string(), network.clone(), check)?)
    }

    fn explore_mechanism(&self, mesh: Mesh, trace: Option<MechanismTrace>) -> Result<()> {
        let (check, instance) = (self.search.start()?, mesh.instance());
        let all: Vec<_> = instance.guarantees().iter().map(|property| property.name()).collect();
        let properties = PropertySet::select(&self.search.property, &all, instance.name.name())?;
        let replay = trace.map(|trace| trace.replay(&mesh)).transpose();
        let replay = replay.map_err(|error| self.named(error.into()))?;
        let (explorer, _folder) = self.bind()?;
        let (title, link) = (instance.title(), explorer.mechanism_link(replay.as_ref()));
        output::print(&format!("Exploring {title}, on {instance}. Ctrl-C stops.\n{link}\n"))?;
        Ok(explorer.serve_mechanism(mesh.clone(), properties, check)?)
    }

    /// Puts the trace's name, if there is one, before an error.
    fn named(&self, error: Box<dyn Error>) -> Box<dyn Error> {
        match &self.trace {
            Some(path) => format!("{}: {error}", path.display()).into(),
            None => error,
        }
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
