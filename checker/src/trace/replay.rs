//! Runs a protocol's trace again.
//!
//! On the protocol that it was found on, every step must be possible exactly as written. On an
//! edited protocol only its traffic and faults are kept; see `script.rs`.

use super::account::{Account, Ending};
use super::file::{Trace, TraceError};
use super::rerun::{Rerun, misfit};
use super::script::Script;
use super::subject::Subject;
use burstcheck_models::{Choice, ChoiceKind, Network, Property, Story};
use burstcheck_spec::UnknownName;

/// A trace that has been run.
pub struct Replay<'a> {
    story: Story<'a>,
    pub(crate) account: Account,
    also_violated: Vec<Property>,
}

impl Trace {
    /// Runs the trace on `network`, which must be `subject` on the trace's bounds.
    pub fn replay<'a>(
        &self,
        subject: &Subject,
        network: &'a Network,
    ) -> Result<Replay<'a>, TraceError> {
        let (rerun, also_violated) = if self.protocol.is(subject) {
            (self.replay_exactly(network)?, Vec::new())
        } else {
            // A damaged trace must not pass for a repaired one.
            self.replay_exactly(&self.subject()?.network(self.bounds())?)?;
            self.check_names(network)?;
            let (path, also_violated) = Script::new(self, network).search()?;
            let mut rerun = Rerun::new(network, path.cycle_start);
            path.actions.iter().for_each(|&position| rerun.take(position));
            (rerun, also_violated)
        };
        let account =
            Account { also_violated, ..rerun.account(subject.about(network), &self.claim) };
        let also_violated =
            account.also_violated.iter().filter_map(|name| name.parse().ok()).collect();
        Ok(Replay { story: rerun.story, account, also_violated })
    }

    fn replay_exactly<'a>(&self, network: &'a Network) -> Result<Rerun<'a, Network>, TraceError> {
        self.check_names(network)?;
        Rerun::exactly(network, &self.claim, &self.steps, self.cycle_start)
    }

    fn check_names(&self, network: &Network) -> Result<(), TraceError> {
        let check = |(number, step)| {
            check_name(step, network).map_err(|unknown| {
                misfit(network, &self.steps, number, &format!("has an {unknown}"))
            })
        };
        self.steps.iter().enumerate().try_for_each(check)
    }
}

fn check_name(step: &Choice, network: &Network) -> Result<(), UnknownName> {
    let protocol = network.protocol();
    let (kind, valid): (_, Vec<&String>) = match step.kind {
        ChoiceKind::Receive | ChoiceKind::Serve | ChoiceKind::Lose | ChoiceKind::LoseKeepalive => {
            ("message", protocol.messages().iter().map(|message| &message.name).collect())
        }
        ChoiceKind::Timeout => {
            ("timer", protocol.machines().iter().flat_map(|machine| machine.timers()).collect())
        }
        ChoiceKind::Error => ("error code", protocol.error_codes().iter().collect()),
        _ => return Ok(()),
    };
    let valid: std::collections::BTreeSet<_> = valid.into_iter().collect();
    if valid.contains(&step.name) { Ok(()) } else { Err(UnknownName::new(kind, &step.name, valid)) }
}

impl<'a> Replay<'a> {
    /// How it came out.
    pub fn ending(&self) -> Ending {
        self.account.ending
    }

    /// What happened.
    pub fn story(&self) -> &Story<'a> {
        &self.story
    }

    /// On an edited protocol, the other properties that the same bursts and faults can violate.
    pub fn also_violated(&self) -> &[Property] {
        &self.also_violated
    }

    /// What it shows, and of which protocol, in a line.
    pub fn headline(&self) -> String {
        self.account.headline()
    }

    /// Why the run shows what it does, in a sentence with no full stop.
    pub fn conclusion(&self) -> String {
        self.account.conclusion.clone()
    }

    /// The whole run, a line for each thing that happened.
    pub fn timeline(&self) -> String {
        self.account.timeline()
    }

    /// The run as a sequence diagram.
    pub fn to_svg(&self) -> String {
        self.account.to_svg()
    }

    /// The run as a page that needs no other file, to step through in a browser.
    pub fn to_html(&self) -> String {
        self.account.to_html()
    }

    /// The run as ITF. The tick and the step that led to each state are in its `#meta`, since they
    /// do not repeat around a cycle.
    pub fn to_itf(&self) -> String {
        self.account.to_itf()
    }
}
