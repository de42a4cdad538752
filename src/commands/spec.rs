//! `burstcheck spec`.

use crate::flags::{AmendmentFlags, InstanceFlags, SettingFlags};
use crate::output::{self, Result, Status};
use burstcheck_checker::diagram;
use burstcheck_checker::report::json::warnings;
use burstcheck_checker::trace::Subject;
use burstcheck_spec::text::{Column::Left, line};
use burstcheck_spec::{Amendment, BurstKind, Construct, Machine, Protocol, Role};
use serde_json::{Value, json};

/// Show a protocol: its file, its tables, its diagrams, or an instance in Promela
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck spec e-jit+ --format table --machine core")]
pub(crate) struct Args {
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(value_name = "NAME|FILE")]
    protocol: String,
    /// What to print
    #[arg(long, value_enum, default_value = "toml")]
    format: Format,
    /// Only this machine, in a table or diagram: source, edge, core or destination
    #[arg(long)]
    machine: Option<Role>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Print the amendments and rows as one JSON document
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    instance: InstanceFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The file itself; `burstcheck new` makes a copy to edit
    Toml,
    /// The rows; in a pipe or a file, as Markdown tables
    Table,
    /// State diagrams for Graphviz
    Dot,
    /// State diagrams
    Svg,
    /// One instance, for SPIN
    Promela,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let subject = args.amendments.subject(&args.protocol)?;
    let (protocol, bounds) = (subject.protocol()?, args.instance.single(&args.settings)?);
    if args.format != Format::Promela && bounds != Default::default() {
        return Err("only --format promela describes an instance".into());
    }
    if args.machine.is_some() && !args.json && matches!(args.format, Format::Toml | Format::Promela)
    {
        return Err("--machine needs --format table, dot or svg".into());
    }
    let machines: Vec<&Machine> = args
        .machine
        .map_or(protocol.machines().iter().collect(), |role| vec![protocol.machine(role)]);
    if !args.json {
        output::warn_of(protocol.overwrites());
    }
    match args.format {
        _ if args.json => output::print_json(&document(&subject, &protocol, &machines))?,
        Format::Toml => output::print_data(&subject.file().text_with(subject.selection())?)?,
        Format::Table if output::is_on_a_terminal() => {
            output::print(&listing(&subject, &protocol, &machines))?
        }
        Format::Table => output::print_data(&tables(&subject, &protocol, &machines))?,
        Format::Dot => output::print_data(&diagram::dot(&machines))?,
        Format::Svg => output::print_data(&diagram::svg(&machines))?,
        Format::Promela => {
            output::print_data(&burstcheck_checker::promela::export(&subject.network(&bounds)?))?
        }
    }
    Ok(Status::Ok)
}

fn tables(subject: &Subject, protocol: &Protocol, machines: &[&Machine]) -> String {
    let mut text = format!("# {}\n", diagram::markdown(&subject.to_string()));
    for machine in machines {
        text += &format!("\n## {}\n\n{}", machine.role(), diagram::table(machine));
    }
    text += &format!("\n## Error codes\n\n{}\n", protocol.error_codes().join(", "));
    if subject.file().amendments().next().is_some() {
        text += "\n## Amendments\n\n";
    }
    for amendment in subject.file().amendments() {
        let [name, reason] =
            [&amendment.name, &amendment.reason].map(|text| diagram::markdown(text));
        text += &format!("- **{name}** ({}). {reason}\n", standing(amendment, protocol));
    }
    text
}

/// What the tables say, with the parts of a row below one another so that they fit a terminal.
fn listing(subject: &Subject, protocol: &Protocol, machines: &[&Machine]) -> String {
    let mut text = format!("{subject}\n");
    for machine in machines {
        text += &format!("\n{}\n", machine.role());
        let width = machine.rows().iter().map(|row| row.id.len()).max().unwrap_or(0);
        let part = |id: &str, label: &str, value: &str| match value {
            "" => String::new(),
            _ => line(&[Left(0), Left(width), Left(7), Left(0)], ["", id, label, value]),
        };
        for row in machine.rows() {
            let [from, to] =
                [row.from, row.to].map(|state| &machine.states()[usize::from(state.0)]);
            text += &part(&row.id, "from", &format!("{from} to {to}"));
            text += &part("", "on", &row.trigger_text);
            text += &part("", "if", row.guard_text.as_deref().unwrap_or_default());
            text += &part("", "do", &row.actions_in_force().join("; "));
            text += &part("", "clause", &row.clause);
            text += &part("", "amended", &row.amended_by.join(", "));
        }
    }
    text += &format!("\nerror codes: {}\n", protocol.error_codes().join(", "));
    for amendment in subject.file().amendments() {
        let Amendment { name, reason, .. } = amendment;
        text += &format!("\namendment {name} ({})\n  {reason}\n", standing(amendment, protocol));
    }
    text
}

fn standing(amendment: &Amendment, protocol: &Protocol) -> String {
    let optional = if amendment.optional { ", optional" } else { "" };
    let applied =
        if protocol.amendments().contains(&amendment.name) { "" } else { ", not applied" };
    format!("{}{optional}{applied}", amendment.kind)
}

fn document(subject: &Subject, protocol: &Protocol, machines: &[&Machine]) -> Value {
    let amendments = subject.file().amendments().map(|amendment| {
        let applied = protocol.amendments().contains(&amendment.name);
        json!({ "name": amendment.name, "reason": amendment.reason, "kind": amendment.kind, "optional": amendment.optional, "applied": applied })
    });
    let machines = machines.iter().map(|machine| {
        let rows = machine.rows().iter().map(|row| {
            let [from, to] = [row.from, row.to].map(|state| &machine.states()[usize::from(state.0)]);
            json!({
                "id": row.id, "from": from, "on": row.trigger_text, "guard": row.guard_text,
                "do": row.action_texts, "to": to, "clause": row.clause, "amended_by": row.amended_by,
                "file": protocol.origin(), "line": row.line, "edit_lines": row.edit_lines,
                "retries": row.uses(Construct::Retry),
            })
        });
        json!({
            "name": machine.role(), "states": machine.states(), "variables": machine.variables(),
            "timers": machine.timers(), "rows": rows.collect::<Vec<_>>(),
        })
    });
    json!({
        "name": protocol.name(),
        "warnings": warnings(protocol.overwrites()),
        "scheme": protocol.rule(),
        "takes": Vec::from_iter(BurstKind::ALL.iter().filter(|&&kind| protocol.takes(kind))),
        "error_codes": protocol.error_codes(),
        "amendments": amendments.collect::<Vec<_>>(),
        "machines": machines.collect::<Vec<_>>(),
    })
}
