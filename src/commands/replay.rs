//! `burstcheck replay`.

use crate::files;
use crate::flags::AmendmentFlags;
use crate::output::{self, Result, Status};
use burstcheck_checker::trace::{Ending, Subject, Trace};
use burstcheck_spec::ProtocolFile;
use std::path::{Path, PathBuf};

/// Run a saved trace again, and show it
///
/// Exits 1 if the violation recurs, 0 for a witness or a repaired run, and 2 if a step no longer fits.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  burstcheck replay traces/e-jit+/published.json --svg fault.svg"
)]
pub(crate) struct Args {
    /// A trace that `check` or `minimize` saved
    trace: PathBuf,
    /// The protocol to run it on [default: the one it was found on, as that is now]
    #[arg(value_name = "NAME|FILE")]
    protocol: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Use the copy of the protocol that is in the trace
    #[arg(long, conflicts_with = "protocol")]
    embedded: bool,
    /// Write a sequence diagram
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the run in the Informal Trace Format
    #[arg(long, value_name = "FILE")]
    itf: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let trace = files::trace(&args.trace)?;
    let named = |error: &dyn std::fmt::Display| format!("{}: {error}", args.trace.display());
    let (subject, note) =
        subject(&trace, args.protocol.as_deref(), &args.amendments, args.embedded)
            .map_err(|error| named(&error))?;
    let network = subject.network(trace.bounds()).map_err(|error| named(&error))?;
    let replay = trace.replay(&subject, &network).map_err(|error| named(&error))?;
    let mut written = String::new();
    for (path, text) in [
        args.svg.as_ref().map(|path| (path, replay.to_svg())),
        args.itf.as_ref().map(|path| (path, replay.to_itf())),
    ]
    .into_iter()
    .flatten()
    {
        files::write(path, &text)?;
        written += &format!("Wrote {}\n", path.display());
    }
    let (verdict, advice, status) = match replay.ending() {
        Ending::Recurs => ("violated", "", Status::Violation),
        Ending::Witnessed => ("witnessed", "", Status::Ok),
        _ => ("repaired", "Only `burstcheck check` tries other bursts and faults.\n", Status::Ok),
    };
    let others: Vec<_> = replay.also_violated().iter().map(|property| property.name()).collect();
    if !others.is_empty() {
        written
            .insert_str(0, &format!("The same bursts and faults VIOLATE {}.\n", others.join(", ")));
    }
    if args.json {
        output::print_json(&serde_json::json!({
            "verdict": verdict,
            "claim": trace.claim(),
            "protocol": network.protocol().name(),
            "instance": network.bounds().to_string(),
            "conclusion": replay.conclusion(),
            "also_violated": others,
        }))?;
    } else {
        output::print(&format!("{}\n{note}{advice}{written}", replay.timeline()))?;
    }
    Ok(status)
}

/// The protocol to run a trace on, and a line for the reader if that may be a surprise.
pub(super) fn subject(
    trace: &Trace,
    protocol: Option<&str>,
    flags: &AmendmentFlags,
    embedded: bool,
) -> Result<(Subject, String)> {
    if let Some(name) = protocol {
        return Ok((flags.subject(name)?, String::new()));
    }
    let saved = trace.subject()?;
    let origin = saved.file().origin();
    let exists =
        ProtocolFile::builtin_names().any(|name| name == origin) || Path::new(origin).is_file();
    let file = if exists && !embedded { files::protocol(origin)? } else { saved.file().clone() };
    let origin = origin.escape_debug();
    let note = if file.text() != saved.file().text() {
        format!(
            "{origin} has changed since the trace was saved; --embedded uses the copy in the trace.\n"
        )
    } else if !exists && !embedded {
        format!("{origin} is not here, so this used the copy in the trace.\n")
    } else {
        String::new()
    };
    Ok((
        Subject::new(file, if flags.any() { flags.selection() } else { saved.selection().clone() }),
        note,
    ))
}
