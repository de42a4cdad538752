//! `burstcheck completions`.

use crate::output::{self, Result, Status};
use clap::CommandFactory;

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Shells look for it in ~/.local/share/bash-completion/completions/burstcheck, in _burstcheck in a \
folder of zsh's fpath, and in ~/.config/fish/completions/burstcheck.fish.

Example:
  burstcheck completions bash > burstcheck.bash")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<Status> {
        // The generator panics if a write fails, so it is not given standard output.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "burstcheck", &mut script);
        output::print_data(&String::from_utf8(script)?).map(|()| Status::Ok)
    }
}
