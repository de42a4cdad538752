//! One flag for each key of a scenario.

use crate::output::Result;
use burstcheck_network::{Key, Scenario};
use clap::{Arg, ArgMatches, Command};

/// The keys that were given, with their text.
pub(crate) struct Flags(pub(crate) Vec<(&'static str, String)>);

impl Flags {
    pub(super) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        self.0.iter().try_for_each(|(key, text)| {
            scenario.set(key, text).map_err(|error| format!("--{error}").into())
        })
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        let flag = |key: &Key| {
            Arg::new(key.name)
                .long(key.name)
                .value_name(key.value_name)
                .allow_negative_numbers(true)
                .overrides_with(key.name)
                .help_heading(key.group)
                .help(format!("{} [default: {}]", key.help, key.value(&Scenario::default())))
        };
        command.args(Key::ALL.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = |key: &Key| Some((key.name, matches.get_one::<String>(key.name)?.clone()));
        Ok(Flags(Key::ALL.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
