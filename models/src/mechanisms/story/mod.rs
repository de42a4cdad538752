//! One run of a mechanism, told in words.

mod choice;
mod narrator;
mod snapshot;
mod words;

use super::{Action, Network};
use crate::checkable::{About, Checkable};
use crate::goal::Goal;
use crate::story::{Stage, Timescale};
use crate::{Choice, ChoiceKind, Entry, EntryKind};
use serde_json::json;
use snapshot::Snapshot;
use std::sync::atomic::Ordering::Relaxed;

type Story<'a> = crate::Story<'a, Network>;

impl Checkable for Network {
    type Snapshot = Snapshot;

    fn about(&self) -> About {
        let instance = &self.instance;
        About {
            kind: "mechanism",
            name: instance.name.to_string(),
            title: instance.title(),
            instance: instance.to_string(),
            settings: instance.settings(),
            details: json!({
                "amendments": [],
                "bounds": instance.bounds,
                "mechanism": instance.name,
                "variants": instance.variants,
                "options": instance.options,
            }),
            waivers: Vec::new(),
            timescale: Timescale::Ticks { t_link: instance.bounds.t_link },
            row_title: "event",
            stage: Stage {
                switches: self
                    .map
                    .switches
                    .iter()
                    .map(|switch| (switch.name.clone(), instance.bounds.t_oxc.into()))
                    .collect(),
                wavelengths: instance.bounds.wavelengths,
                protocol: None,
            },
        }
    }

    fn goals(&self) -> &[Goal<Network>] {
        &self.goals
    }

    fn overflow(&self) -> Option<&'static str> {
        self.overflowed.load(Relaxed).then_some("more than 16 messages were in flight")
    }

    fn tell(story: &mut Story<'_>, action: Action) {
        let mut state = story.state;
        story.model.take(&mut state, action, story);
        story.state = state;
    }

    fn choice(story: &Story<'_>, action: &Action) -> Choice {
        story.choice(*action)
    }

    fn words(choice: &Choice) -> String {
        let decides = choice.kind == ChoiceKind::Open
            || (choice.kind == ChoiceKind::Receive && choice.name == "Setup");
        let refuses = decides && choice.wavelength.is_none();
        format!("{choice}{}", if refuses { ", and refuses it" } else { "" })
    }

    fn snapshot(story: &Story<'_>) -> Snapshot {
        story.view()
    }

    /// Those that have taken part, or all of them before any has.
    fn nodes(story: &Story<'_>) -> Vec<String> {
        let concerns = |entry: &Entry, name: &String| match &entry.kind {
            EntryKind::Sent { to, .. } | EntryKind::Light { to: Some(to) } if to == name => true,
            _ => entry.node == *name,
        };
        let names = story.model.map.switches.iter().map(|switch| switch.name.clone());
        let entries = story.entries();
        names
            .filter(|name| entries.is_empty() || entries.iter().any(|entry| concerns(entry, name)))
            .collect()
    }
}
