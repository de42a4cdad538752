//! `burstcheck replay`.

use crate::files;
use crate::flags::AmendmentFlags;
use crate::output::{self, Result, Status};
use burstcheck_checker::Case;
use burstcheck_checker::trace::{Account, AnyTrace, Ending, Subject};
use burstcheck_spec::ProtocolFile;
use serde_json::json;
use std::path::{Path, PathBuf};

/// Run a saved trace again, and show it
///
/// Exits 1 if the violation recurs, 0 for a witness or a repaired run, and 2 if a step no longer fits.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  burstcheck examples\n  burstcheck replay traces/e-jit+/published.json --svg fault.svg"
)]
pub(crate) struct Args {
    /// A trace that `check`, `prove`, `check-qos` or `minimize` saved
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
    /// Write a page that steps through the run, and needs no other file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the run in the Informal Trace Format
    #[arg(long, value_name = "FILE")]
    itf: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let (_, account, note) =
        rerun(&args.trace, args.protocol.as_deref(), &args.amendments, args.embedded)?;
    let (verdict, advice, status) = match account.ending {
        Ending::Recurs => ("violated", "", Status::Violation),
        Ending::Witnessed => ("witnessed", "", Status::Ok),
        _ => ("repaired", "Only `burstcheck check` tries other bursts and faults.\n", Status::Ok),
    };
    let mut text = format!("{}\n{note}{advice}", account.timeline());
    if !account.also_violated.is_empty() {
        text +=
            &format!("The same bursts and faults VIOLATE {}.\n", account.also_violated.join(", "));
    }
    let svg = args.svg.as_ref().map(|path| (path, account.to_svg()));
    let html = args.html.as_ref().map(|path| (path, account.to_html()));
    let itf = args.itf.as_ref().map(|path| (path, account.to_itf()));
    for (path, content) in [svg, html, itf].into_iter().flatten() {
        files::write(path, &content)?;
        text += &format!("Wrote {}\n", path.display());
    }
    if args.json {
        output::print_json(&json!({
            "verdict": verdict,
            "claim": account.claim,
            "protocol": account.about.name,
            "instance": account.about.instance,
            "conclusion": account.conclusion,
            "also_violated": account.also_violated,
        }))?;
    } else {
        output::print(&text)?;
    }
    Ok(status)
}

/// Runs the trace at `path`. Returns what it ran on unless that is in dense time, what happened,
/// and any note on the protocol.
pub(super) fn rerun(
    path: &Path,
    protocol: Option<&str>,
    flags: &AmendmentFlags,
    embedded: bool,
) -> Result<(Option<Case>, Account, String)> {
    let trace = files::trace(path)?;
    let run = || -> Result<_> {
        let (case, note) = match &trace {
            AnyTrace::Protocol(trace) => {
                let (subject, note) = subject(trace.subject()?, protocol, flags, embedded)?;
                output::warn_of(subject.protocol()?.overwrites());
                (Case::protocol(&subject, trace.bounds())?, note)
            }
            AnyTrace::Dense(trace) => {
                let (subject, note) = subject(trace.subject()?, protocol, flags, embedded)?;
                output::warn_of(subject.protocol()?.overwrites());
                return Ok((None, trace.replay(&subject)?, note));
            }
            AnyTrace::Model(trace) => (Case::of(trace)?, String::new()),
        };
        if !matches!(case, Case::Protocol(..)) && (protocol.is_some() || flags.any() || embedded) {
            let name = case.about().name;
            return Err(
                format!("this is a trace of {name}, which has no protocol or amendments").into()
            );
        }
        let account = case.replay(&trace)?;
        Ok((Some(case), account, note))
    };
    run().map_err(|error| format!("{}: {error}", path.display()).into())
}

/// The protocol to run a trace on, and a line for the reader if that may be a surprise.
fn subject(
    saved: Subject,
    protocol: Option<&str>,
    flags: &AmendmentFlags,
    embedded: bool,
) -> Result<(Subject, String)> {
    if let Some(name) = protocol {
        return Ok((flags.subject(name)?, String::new()));
    }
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
    let selection = if flags.any() { flags.selection() } else { saved.selection().clone() };
    Ok((Subject::new(file, selection), note))
}
