//! The loss of one group of bursts.

use super::promise::Promise;
use burstcheck_network::Network;
use burstcheck_simulator::{Estimate, Losses};
use burstcheck_spec::named_enum;
use serde::Serialize;

named_enum! {
    /// What a breakdown of the loss tells apart.
    pub enum By: "breakdown" {
        Hop = "hop",
        Length = "length",
        Link = "link",
        Pair = "pair",
        Cause = "cause",
        Class = "class",
        Time = "time",
        Flow = "flow",
        Group = "group",
    }
}

/// The group of bursts that a row is about.
#[derive(Default, Serialize)]
#[serde(untagged)]
pub(crate) enum Label<'a> {
    #[default]
    All,
    Hop {
        hop: usize,
    },
    Length {
        length: usize,
    },
    Cause {
        cause: &'static str,
    },
    /// The period that starts this many seconds after the warm-up.
    Time {
        time: f64,
    },
    Nodes {
        from: &'a str,
        to: &'a str,
    },
}

impl<'a> Label<'a> {
    pub(crate) fn nodes(network: &'a Network, from: usize, to: usize) -> Self {
        let nodes = network.topology().nodes();
        Label::Nodes { from: &nodes[from].name, to: &nodes[to].name }
    }

    pub(crate) fn fibre(network: &'a Network, fibre: usize) -> Self {
        Label::nodes(network, network.fibres()[fibre].from, network.fibres()[fibre].to)
    }

    pub(super) fn key(&self) -> String {
        match self {
            Label::Hop { hop: number } | Label::Length { length: number } => number.to_string(),
            Label::Cause { cause } => (*cause).to_owned(),
            Label::Time { time } => time.to_string(),
            Label::All | Label::Nodes { .. } => String::new(),
        }
    }
}

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Loss {
    pub(crate) mean: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) low: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) high: Option<f64>,
}

impl Loss {
    pub(crate) fn exact(mean: f64) -> Loss {
        Loss { mean: Some(mean), ..Loss::default() }
    }

    pub(super) fn estimated(estimate: &Estimate) -> Loss {
        Loss { mean: Some(estimate.mean), low: Some(estimate.low), high: Some(estimate.high) }
    }

    /// The mean, or its upper bound if no loss was seen.
    pub(crate) fn figure(&self) -> String {
        match (self.mean, self.high) {
            (Some(0.0), Some(bound)) => format!("< {}", rounded(bound)),
            (mean, _) => mean.map_or("unknown".into(), rounded),
        }
    }

    pub(crate) fn interval(&self) -> Option<String> {
        Some(format!("{} to {}", rounded(self.low?), rounded(self.high?)))
    }
}

/// Four significant digits.
pub(super) fn rounded(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        ..0.001 => format!("{value:.3e}"),
        _ => format!("{value:.*}", (3.0 - value.log10().floor()).max(0.0) as usize),
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Row<'a> {
    #[serde(flatten)]
    pub(crate) label: Label<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) class: Option<usize>,
    pub(crate) loss: Loss,
    /// The loss in the other solution of a bistable network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) congested: Option<Loss>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) offered: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lost: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) utilisation: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) intensity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) dropped_data_so_far: Option<f64>,
    #[serde(flatten)]
    pub(crate) promise: Promise,
}

impl<'a> Row<'a> {
    pub(super) fn counted(label: Label<'a>, losses: &Losses) -> Self {
        let loss = Loss::estimated(&losses.loss);
        Row {
            label,
            loss,
            offered: Some(losses.offered),
            lost: Some(losses.lost),
            ..Row::default()
        }
    }
}
