//! The columns of a row that say what it was promised, and whether it got that.

use serde::Serialize;

#[derive(Default, PartialEq, Serialize)]
pub(crate) struct Promise {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) hops: Option<u32>,
    /// A group's label on its link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) label: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) threshold: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) verdict: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) flows: Option<Flows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bundles: Option<Vec<Bundle>>,
}

/// How many guaranteed flows have each verdict, and how many lost more than their threshold.
#[derive(Clone, Copy, Default, PartialEq, Serialize)]
pub(crate) struct Flows {
    pub(crate) met: usize,
    pub(crate) missed: usize,
    pub(crate) undecided: usize,
    pub(crate) unsatisfied: usize,
}

#[derive(PartialEq, Serialize)]
pub(crate) struct Bundle {
    pub(crate) class: usize,
    pub(crate) hops: u32,
}
