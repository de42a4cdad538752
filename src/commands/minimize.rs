//! `burstcheck minimize`.

use crate::flags::{AmendmentFlags, InstanceFlags, SearchFlags, SettingFlags};
use crate::output::{self, Result, Status};
use crate::{files, progress};
use burstcheck_checker::report::json::warnings;
use burstcheck_checker::trace::{Claim, Trace};
use burstcheck_checker::{Attempt, Case, Parameter, Verdict, minimize};
use indicatif::HumanCount;
use serde_json::json;
use std::path::PathBuf;

/// Find the least value of a timing parameter for which every property holds
///
/// Shows the counterexample one tick below. Exits 1 if no value up to --max holds.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  burstcheck minimize offset e-jit+ --cores 2 --bursts 2 --wavelengths 2 --queueing"
)]
pub(crate) struct Args {
    /// offset, t_setup, t_oxc, t_link, or a parameter of the protocol such as KA_Hold
    parameter: String,
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(value_name = "NAME|FILE", default_value = "e-jit+")]
    protocol: String,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// The highest value to try
    #[arg(long, value_name = "TICKS", default_value_t = 32, value_parser = clap::value_parser!(u32).range(..=100))]
    max: u32,
    /// Where to save the trace
    #[arg(long, value_name = "DIR", default_value = files::TRACES)]
    traces: PathBuf,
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
    let mut check = args.search.start()?;
    let subject = args.amendments.subject(&args.protocol)?;
    let (protocol, bounds) = (subject.protocol()?, args.instance.single(&args.settings)?);
    let parameter = Parameter::named(&args.parameter, &protocol)?;
    let properties =
        Case::protocol(&subject, &Default::default())?.select(&args.search.property)?;
    check.names = Some(properties.into_iter().map(str::to_owned).collect());
    let attempts = progress::watching(|progress| {
        minimize(&parameter, args.max, &protocol, &bounds, &check, progress)
    })?;
    let (name, last) = (parameter.name(), &attempts[attempts.len() - 1]);

    let mut text = format!("{subject}\n  on {bounds}\n\n  {name:>8}      states  verdict\n");
    text.extend(attempts.iter().map(line));
    let mut trace_path = None;
    if let Some((attempt, (property, path))) = attempts
        .iter()
        .rev()
        .find_map(|attempt| Some((attempt, attempt.run.by_name().counterexamples().next()?)))
    {
        let trace = Trace::new(&subject, &attempt.network, Claim::violating(property), path);
        text += &format!(
            "\nWith {name} {}, {}",
            attempt.value,
            trace.replay(&subject, &attempt.network)?.timeline()
        );
        trace_path = files::save_trace(
            &args.traces,
            &format!("{}-{property}", protocol.name()),
            &trace.to_json(),
        );
        text.extend(trace_path.as_deref().map(files::next_steps));
    }
    for waiver in protocol.waivers() {
        text += &format!("{} is WAIVED: {}\n", waiver.name, waiver.reason);
    }
    text.extend(
        last.run
            .vacuous()
            .iter()
            .map(|name| format!("{name} is VACUOUS: its premise never occurs\n")),
    );
    let verdict = last.run.verdict();
    let equation = if name == "offset" {
        format!("; equation 3.1 gives {}", bounds.least_offset())
    } else {
        String::new()
    };
    text += &output::warnings(protocol.overwrites());
    text += &match verdict {
        Verdict::Holds => {
            format!("least {name}: {}, within the bounds above{equation}\n", last.value)
        }
        Verdict::Violated => format!("violated at every {name} up to {}\n", last.value),
        Verdict::Incomplete => format!("incomplete at {name} {}\n", last.value),
    };
    if args.json {
        let tried = attempts.iter().map(|attempt| json!({ "value": attempt.value, "verdict": attempt.run.verdict(), "states": attempt.run.states }));
        output::print_json(&json!({
            "verdict": verdict,
            "warnings": warnings(protocol.overwrites()),
            "parameter": name,
            "minimum": (verdict == Verdict::Holds).then_some(last.value),
            "protocol": protocol.name(),
            "instance": bounds.to_string(),
            "trace": trace_path.map(|path| path.display().to_string()),
            "waived": protocol.waivers(),
            "vacuous": last.run.vacuous(),
            "attempts": tried.collect::<Vec<_>>(),
        }))?;
    } else {
        output::print(&text)?;
    }
    Ok(verdict.into())
}

fn line(attempt: &Attempt) -> String {
    let violated: Vec<_> =
        attempt.run.by_name().counterexamples().map(|(property, _)| property).collect();
    let detail = if violated.is_empty() {
        attempt.run.incomplete.clone()
    } else {
        Some(violated.join(", "))
    };
    let (states, detail) = (
        HumanCount(attempt.run.states).to_string(),
        detail.map_or(String::new(), |detail| format!(": {detail}")),
    );
    format!("  {:>8}  {states:>10}  {}{detail}\n", attempt.value, attempt.run.verdict())
}
