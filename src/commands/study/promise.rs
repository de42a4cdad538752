//! The columns of a row that say what it was promised, and whether it got that.

use serde::Serialize;

#[derive(Default, Serialize)]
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
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Flows {
    pub(crate) met: usize,
    pub(crate) missed: usize,
    pub(crate) undecided: usize,
    pub(crate) unsatisfied: usize,
}

#[derive(Serialize)]
pub(crate) struct Bundle {
    pub(crate) class: usize,
    pub(crate) hops: u32,
}

impl Promise {
    pub(super) const HEADER: [&str; 9] = [
        "hops",
        "label",
        "threshold",
        "verdict",
        "flows met",
        "missed",
        "undecided",
        "unsatisfied",
        "bundles (class/hops)",
    ];
    pub(super) const CSV_HEADER: &str = ",hops,label,threshold,verdict,flows_met,flows_missed,flows_undecided,flows_unsatisfied,bundles";

    /// `real` writes the threshold.
    pub(super) fn cells(&self, real: impl Fn(f64) -> String) -> [Option<String>; 9] {
        let flows = |count: fn(Flows) -> usize| self.flows.map(|flows| count(flows).to_string());
        // A spreadsheet would take 1/2 alone for a date.
        let bundle = |bundle: &Bundle| format!("c{}/h{}", bundle.class, bundle.hops);
        [
            self.hops.map(|hops| hops.to_string()),
            self.label.map(|label| label.to_string()),
            self.threshold.map(real),
            self.verdict.map(str::to_owned),
            flows(|flows| flows.met),
            flows(|flows| flows.missed),
            flows(|flows| flows.undecided),
            flows(|flows| flows.unsatisfied),
            self.bundles.as_ref().map(|all| all.iter().map(bundle).collect::<Vec<_>>().join(" ")),
        ]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells(|_| String::new()).iter().all(Option::is_none)
    }
}
