//! `burstcheck replay`.

use crate::files;
use crate::flags::AmendmentFlags;
use crate::output::{self, Result, Status};
use burstcheck_checker::trace::{AnyTrace, Ending, MechanismClaim, MechanismTrace, Subject, Trace};
use burstcheck_models::mechanisms::Mesh;
use burstcheck_spec::ProtocolFile;
use serde_json::{Value, json};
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

/// A trace that has been run.
struct Rerun {
    ending: Ending,
    claim: Value,
    protocol: String,
    instance: String,
    conclusion: String,
    also_violated: Vec<&'static str>,
    /// The timeline, and any note on the protocol.
    text: String,
    svg: Option<String>,
    itf: Option<String>,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let rerun = match files::trace(&args.trace)? {
        AnyTrace::Protocol(trace) => args.of_protocol(&trace),
        AnyTrace::Mechanism(trace) => args.of_mechanism(&trace),
    };
    let rerun = rerun.map_err(|error| format!("{}: {error}", args.trace.display()))?;
    let (verdict, advice, status) = match rerun.ending {
        Ending::Recurs => ("violated", "", Status::Violation),
        Ending::Witnessed => ("witnessed", "", Status::Ok),
        _ => ("repaired", "Only `burstcheck check` tries other bursts and faults.\n", Status::Ok),
    };
    let mut text = rerun.text + advice;
    if !rerun.also_violated.is_empty() {
        text +=
            &format!("The same bursts and faults VIOLATE {}.\n", rerun.also_violated.join(", "));
    }
    let wanted = [args.svg.as_ref().zip(rerun.svg), args.itf.as_ref().zip(rerun.itf)];
    for (path, content) in wanted.into_iter().flatten() {
        files::write(path, &content)?;
        text += &format!("Wrote {}\n", path.display());
    }
    if args.json {
        output::print_json(&json!({
            "verdict": verdict,
            "claim": rerun.claim,
            "protocol": rerun.protocol,
            "instance": rerun.instance,
            "conclusion": rerun.conclusion,
            "also_violated": rerun.also_violated,
        }))?;
    } else {
        output::print(&text)?;
    }
    Ok(status)
}

impl Args {
    fn of_protocol(&self, trace: &Trace) -> Result<Rerun> {
        let (subject, note) =
            subject(trace, self.protocol.as_deref(), &self.amendments, self.embedded)?;
        let network = subject.network(trace.bounds())?;
        let replay = trace.replay(&subject, &network)?;
        Ok(Rerun {
            ending: replay.ending(),
            claim: json!(trace.claim()),
            protocol: network.protocol().name().to_owned(),
            instance: network.bounds().to_string(),
            conclusion: replay.conclusion(),
            also_violated: replay.also_violated().iter().map(|property| property.name()).collect(),
            text: format!("{}\n{note}", replay.timeline()),
            svg: self.svg.is_some().then(|| replay.to_svg()),
            itf: self.itf.is_some().then(|| replay.to_itf()),
        })
    }

    fn of_mechanism(&self, trace: &MechanismTrace) -> Result<Rerun> {
        let mesh = mesh(trace, self.protocol.is_some() || self.amendments.any() || self.embedded)?;
        let replay = trace.replay(&mesh)?;
        Ok(Rerun {
            ending: match trace.claim() {
                MechanismClaim::Violates(_) => Ending::Recurs,
                MechanismClaim::Witness(_) => Ending::Witnessed,
            },
            claim: json!(trace.claim()),
            protocol: mesh.instance().name.to_string(),
            instance: mesh.instance().to_string(),
            conclusion: replay.conclusion(),
            also_violated: Vec::new(),
            text: replay.timeline() + "\n",
            svg: self.svg.is_some().then(|| replay.to_svg()),
            itf: self.itf.is_some().then(|| replay.to_itf()),
        })
    }
}

/// The model to run a mechanism's trace on.
pub(super) fn mesh(trace: &MechanismTrace, has_protocol_flags: bool) -> Result<Mesh> {
    if has_protocol_flags {
        let name = trace.instance().name;
        return Err(
            format!("this is a trace of {name}, which has no protocol or amendments").into()
        );
    }
    Ok(Mesh::new(trace.instance())?)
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
