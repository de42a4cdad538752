//! `burstcheck new`.

use crate::flags::AmendmentFlags;
use crate::output::{self, Result, Status};
use crate::schemas::Schema;
use crate::{examples, files};
use burstcheck_checker::report::json::warnings;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Start a protocol, project, scenario or grid file of your own
///
/// A protocol gets the rows in force, with no amendments, ready to edit. The file's first line points
/// editors to its JSON Schema, which is written beside it.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  burstcheck new mine.toml --from e-jit+
  burstcheck new burstcheck.toml --kind project")]
pub(crate) struct Args {
    /// The file to write, which must not exist
    file: PathBuf,
    /// What it is to be
    #[arg(long, default_value = "protocol")]
    kind: Schema,
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file [default: e-jit+]
    #[arg(long, value_name = "NAME|FILE")]
    from: Option<String>,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

/// A file that is about to be written.
struct Draft {
    text: String,
    /// What it holds, in words.
    summary: String,
    /// The same, for programs.
    facts: Value,
    /// The words that go before it on a command line.
    command: &'static [&'static str],
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let Draft { text, summary, mut facts, command } = match args.kind {
        Schema::Protocol => args.protocol()?,
        Schema::Project => args.example("checks/quick.toml", &["check", "--project"])?,
        Schema::Scenario => args.example("scenarios/nsfnet.toml", &["simulate"])?,
        Schema::Grid => args.example("scenarios/schemes.toml", &["sweep"])?,
    };
    let schema = format!("burstcheck-{}.schema.json", args.kind.name());
    files::create(&args.file, format!("#:schema ./{schema}\n{text}"))?;
    let schema = args.file.with_file_name(schema);
    if let Err(error) = write_schema(&schema, &args.kind.document()) {
        output::warn(&format!("warning: {error}"));
    }
    let file = args.file.display().to_string();
    if args.json {
        facts["file"] = json!(file);
        facts["schema"] = json!(schema.display().to_string());
        output::print_json(&facts)?;
    } else {
        let next = files::command_line(&[command, &[&files::as_protocol(&file)]].concat());
        output::print(&format!(
            "Wrote {file}: {summary}.\nIts schema, for editors, is {}.\nEdit it, then run: {next}\n",
            schema.display()
        ))?;
    }
    Ok(Status::Ok)
}

impl Args {
    fn protocol(&self) -> Result<Draft> {
        let subject = self.amendments.subject(self.from.as_deref().unwrap_or("e-jit+"))?;
        let protocol = subject.protocol()?;
        if !self.json {
            output::warn_of(protocol.overwrites());
        }
        let rows: usize = protocol.machines().iter().map(|machine| machine.rows().len()).sum();
        Ok(Draft {
            text: subject.file().flattened(subject.selection())?,
            summary: format!("the {rows} rows of {subject}"),
            facts: json!({
                "from": protocol.origin(),
                "amendments": protocol.amendments(),
                "rows": rows,
                "warnings": warnings(protocol.overwrites()),
            }),
            command: &["check"],
        })
    }

    fn example(&self, path: &str, command: &'static [&'static str]) -> Result<Draft> {
        if self.from.is_some() || self.amendments.any() {
            return Err("--from, --published, --with and --without are for --kind protocol".into());
        }
        let content = examples::all().remove(path).expect("the tests start every kind of file");
        let summary = format!("a small {}", self.kind.name());
        Ok(Draft { text: String::from_utf8(content)?, summary, facts: json!({}), command })
    }
}

/// Replaces the schema of an earlier version, but nothing else.
fn write_schema(path: &std::path::Path, schema: &Value) -> Result<()> {
    let found =
        files::read(path).ok().and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
    let text = serde_json::to_string_pretty(schema)? + "\n";
    match found.is_some_and(|found| found["title"] == schema["title"]) {
        true => files::write(path, &text),
        false => files::create(path, text),
    }
}
