//! One flag for each key of a scenario.

use crate::output::Result;
use burstcheck_network::{Key, Scenario};
use clap::{Arg, ArgAction, ArgMatches, Command};

/// The keys that were given, with their text.
pub(crate) struct Flags(pub(crate) Vec<(&'static str, String)>);

impl Flags {
    pub(crate) fn repeated(&self) -> Option<&'static str> {
        self.0.windows(2).find(|two| two[0].0 == two[1].0).map(|two| two[0].0)
    }

    /// Of a flag that is repeated, the last counts.
    pub(super) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        let last = self.0.chunk_by(|a, b| a.0 == b.0).flat_map(<[_]>::last);
        for (key, text) in last {
            scenario.set(key, text).map_err(|error| format!("--{error}"))?;
        }
        Ok(())
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        let flag = |key: &Key| {
            Arg::new(key.name)
                .long(key.name)
                .value_name(key.value_name)
                .allow_negative_numbers(true)
                .action(ArgAction::Append)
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
        let given = |key: &'static Key| {
            let texts = matches.get_many::<String>(key.name).into_iter().flatten();
            let mut texts: Vec<String> = texts.cloned().collect();
            if let Some(joiner) = key.joiner().filter(|_| !texts.is_empty()) {
                texts = vec![texts.join(joiner)];
            }
            texts.into_iter().map(|text| (key.name, text))
        };
        Ok(Flags(Key::ALL.iter().flat_map(given).collect()))
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
