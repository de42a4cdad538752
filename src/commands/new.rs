//! `burstcheck new`.

use crate::files;
use crate::flags::AmendmentFlags;
use crate::output::{self, Result, Status};
use serde_json::json;
use std::path::PathBuf;

/// Start a protocol file of your own: the rows in force, with no amendments, ready to edit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck new mine.toml --from e-jit+")]
pub(crate) struct Args {
    /// The file to write, which must not exist
    file: PathBuf,
    /// e-jit+, jumpstart, jet, tell-and-wait or a protocol file
    #[arg(long, value_name = "NAME|FILE", default_value = "e-jit+")]
    from: String,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let subject = args.amendments.subject(&args.from)?;
    let protocol = subject.protocol()?;
    files::create(&args.file, &subject.file().flattened(subject.selection())?)?;
    let file = args.file.display().to_string();
    let rows: usize = protocol.machines().iter().map(|machine| machine.rows().len()).sum();
    if args.json {
        output::print_json(&json!({
            "file": file,
            "from": protocol.origin(),
            "amendments": protocol.amendments(),
            "rows": rows,
            "warnings": burstcheck_checker::report::json::warnings(protocol.overwrites()),
        }))?;
    } else {
        output::warn_of(protocol.overwrites());
        let check = files::command_line(&["check", &files::as_protocol(&file)]);
        output::print(&format!(
            "Wrote {file}: the {rows} rows of {subject}.\nEdit it, then run: {check}\n"
        ))?;
    }
    Ok(Status::Ok)
}
