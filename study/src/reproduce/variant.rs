//! Changes to a study's scenarios: readings of a paper, values of what it leaves out, and controls.

use burstcheck_network::Scenario;

/// A change to every scenario that a claim asks for. One that leaves a scenario as it is costs
/// nothing there, since runs are shared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variant {
    /// Words that can follow "with".
    pub(super) name: &'static str,
    pub(super) change: fn(&mut Scenario),
    /// Under a reading that needs a constant which the paper does not state, the values to try.
    pub(super) values: &'static [Variant],
}

impl Variant {
    /// The scenario files as they are.
    pub(super) const AS_STATED: Variant = Variant::named("");

    pub(super) const fn new(name: &'static str, change: fn(&mut Scenario)) -> Variant {
        Variant { name, change, values: &[] }
    }

    /// One that changes no scenario. It may change what is measured: see `Figure::or_under`.
    pub(super) const fn named(name: &'static str) -> Variant {
        Variant::new(name, |_| {})
    }

    pub(super) const fn trying(self, values: &'static [Variant]) -> Variant {
        Variant { values, ..self }
    }
}
