//! Messages, channels and violations in words.

use super::Story;
use crate::mechanisms::fact::Breach;
use crate::mechanisms::state::{Channel, Kind, Letter};

pub(super) fn name_of(letter: &Letter) -> &'static str {
    match letter.kind {
        Kind::SETUP => "Setup",
        Kind::CANCEL => "Cancel",
        Kind::ACK => "ACK",
        _ if letter.marks > 0 => "M-NACK",
        _ => "NACK",
    }
}

/// Its name, and a setup's fields.
pub(super) fn in_full(letter: &Letter) -> String {
    match letter.kind {
        Kind::SETUP => format!("Setup(wavelength={}, offset={})", letter.wavelength, letter.offset),
        _ => name_of(letter).to_owned(),
    }
}

fn ticks(count: u8) -> String {
    format!("{count} tick{}", if count == 1 { "" } else { "s" })
}

impl<'a> Story<'a> {
    pub(super) fn node(&self, node: u8) -> &'a str {
        &self.model.map.switch(node).name
    }

    pub(super) fn output(&self, output: Channel) -> String {
        match output.peer.get() {
            Some(next) => format!("wavelength {} to {}", output.wavelength, self.node(next)),
            None => "its drop port".into(),
        }
    }

    pub(super) fn breach(&self, slot: u8, node: u8, breach: Breach) -> String {
        let (node, burst) = (self.node(node), self.burst(slot));
        match breach {
            Breach::Collision { other, output } => format!(
                "bursts {} and {burst} both light {} from {node}",
                self.burst(other),
                self.output(output)
            ),
            Breach::Misdelivered { meant_for } => format!(
                "the light of burst {burst} reaches {node}, but was meant for {}",
                self.node(meant_for)
            ),
            Breach::Cut => format!(
                "{node} drops the light of burst {burst}, which was not refused or pre-empted, and whose setup was not lost"
            ),
            Breach::Truncated { received, length } => {
                format!("{node} takes only {received} of the {} of burst {burst}", ticks(length))
            }
            Breach::Overtaken { early } => {
                let t_oxc = self.model.instance.bounds.t_oxc;
                let when = match early {
                    None => "before its setup".into(),
                    Some(early) if u32::from(early) > t_oxc => {
                        "while its setup is still being processed".into()
                    }
                    Some(early) => {
                        format!("{} before a cross-connect could be ready", ticks(early))
                    }
                };
                format!("the light of burst {burst} reaches {node} {when}")
            }
            Breach::NeverFreed => format!(
                "{node} still holds a reservation for burst {burst}, which has nothing left that could free it"
            ),
            Breach::Uncancelled => format!(
                "{node} holds a reservation for the pre-empted burst {burst}, and no cancellation is on its way or was lost"
            ),
            Breach::UpdatedAgain => format!("burst {burst} updates {node} a second time"),
            Breach::NeverUpdated => {
                format!("burst {burst} is over and lost no message, but has not updated {node}")
            }
            Breach::MarkedAgain => format!("{node} marks the NACK of burst {burst} a second time"),
            Breach::NeverMarked => {
                format!("{node} has done with the NACK of burst {burst}, and nobody marked it")
            }
            Breach::FalseFault => format!(
                "{node} counts a fault for burst {burst}, which nothing dropped before the next learning node"
            ),
            Breach::FalseSuccess => format!(
                "{node} counts a success for burst {burst}, which was dropped before the next learning node"
            ),
            Breach::FalseAck => format!(
                "the ACK of burst {burst} was counted as a success, but {node} never took all its light"
            ),
            Breach::FalseNack => {
                format!("{node} got a NACK for burst {burst}, although all its light arrived")
            }
        }
    }
}
