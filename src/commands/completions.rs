//! `burstcheck completions`.

use crate::output::{self, Result, Status};
use clap::CommandFactory;

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  burstcheck completions bash > ~/.local/share/bash-completion/completions/burstcheck
  burstcheck completions zsh > ~/.zfunc/_burstcheck
  burstcheck completions fish > ~/.config/fish/completions/burstcheck.fish")]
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
