//! What the keys for quality of service mean, and which of them make no sense together.

use super::choices::{Conversion, Grouping, Qos, Stop};
use super::keys::{Key, Scenario};
use crate::error::{Refusals, Result, refuse};
use crate::{Topology, where_true};
use burstcheck_spec::Ticks;
use burstcheck_spec::qos::QosScheme;

const GROUP: &str = "Quality of service";
/// An extra offset of this many mean lengths puts a burst beyond 99% of exponential ones.
const ISOLATION: u64 = 5;

impl Scenario {
    /// The scheme that every port runs, if there is one.
    pub fn qos_scheme(&self) -> Option<QosScheme> {
        if let Some(Qos::PerHop(scheme)) = self.qos { Some(scheme) } else { None }
    }

    /// How many classes have a threshold. They come first.
    #[doc(hidden)]
    pub fn guaranteed_classes(&self) -> usize {
        self.classes.iter().filter(|class| class.threshold.is_some()).count()
    }

    /// What the bursts of a class add to their offsets.
    #[inline]
    pub fn extra_offset_of(&self, class: usize) -> Ticks {
        if self.qos != Some(Qos::ExtraOffset) {
            return Ticks(0);
        }
        let step = self.extra_offset.map_or(self.mean_burst.0.saturating_mul(ISOLATION), |t| t.0);
        Ticks(step.saturating_mul(self.classes.len().saturating_sub(class + 1) as u64))
    }
}

/// Refuses what makes no sense, and notes each key that is given but has no effect.
pub(crate) fn check(
    scenario: &Scenario,
    topology: &Topology,
    notes: &mut Vec<String>,
) -> Result<()> {
    refuse([per_hop(scenario), extra_offset(scenario), end_to_end(scenario, topology)])?;
    let usual = Scenario::default();
    let given =
        Key::ALL.iter().filter(|k| k.group == GROUP && k.value(scenario) != k.value(&usual));
    for key in given {
        let needed = needs(key.name, scenario);
        notes.extend(needed.map(|needed| format!("{} has no effect without {needed}", key.name)));
    }
    let least = scenario.classes.iter().filter_map(|class| class.threshold).fold(1.0, f64::min);
    if scenario.qos_memory.is_some_and(|bursts| (bursts as f64) * least < 100.0) {
        notes.push("qos-memory is too short to measure the least threshold; keep it above 100 divided by that".into());
    }
    Ok(())
}

/// What a key needs in order to matter, if the scenario lacks it.
fn needs(key: &str, scenario: &Scenario) -> Option<&'static str> {
    let grouping = scenario.grouping;
    let (has, needed) = match key {
        "qos" => return None,
        "extra-offset" => (scenario.qos == Some(Qos::ExtraOffset), "--qos extra-offset"),
        _ if scenario.qos_scheme().is_none() => (false, "a per-hop scheme, such as --qos erps"),
        "qos-guard" => (scenario.qos_stop == Stop::Gradual, "--qos-stop spg"),
        "qos-best-effort" => (
            !matches!(scenario.qos_scheme(), Some(QosScheme::Eds | QosScheme::EdsDwg)),
            "a scheme that pre-empts",
        ),
        "qos-guaranteed" => (
            matches!(scenario.qos_scheme(), Some(QosScheme::Rps | QosScheme::Erps)),
            "--qos rps or erps",
        ),
        "fpg-hops" => (grouping == Grouping::Fixed, "--grouping fpg"),
        "levels" => (uses_levels(scenario), "--grouping opg-sc, opg-nc, or fpg with no fpg-hops"),
        "adapt-cycle" | "plu-safety" | "pld-safety" => (scenario.adapt.is_some(), "--adapt"),
        _ => return None,
    };
    (!has).then_some(needed)
}

fn uses_levels(scenario: &Scenario) -> bool {
    match scenario.grouping {
        Grouping::Bundle | Grouping::Class => false,
        Grouping::Fixed => scenario.fpg_hops.is_none(),
        Grouping::OptimalInClass | Grouping::Optimal => true,
    }
}

fn per_hop(scenario: &Scenario) -> Refusals {
    use QosScheme::{Eds, Erps, Rps};
    let Some(scheme) = scenario.qos_scheme() else { return Vec::new() };
    where_true! {
        scenario.guaranteed_classes() == 0 =>
            "qos: no class has a loss threshold to hold it to; give --classes, such as 0.3:0.001,0.7",
        scenario.converters != Conversion::Full || scenario.lists_converters() =>
            "qos: these schemes choose among all of a port's wavelengths, so every switch needs full conversion; without it, try --preempt priority or --qos extra-offset",
        scenario.deflection > 0 =>
            "qos: a threshold is shared out over the hops of a fixed route, and deflected bursts leave it; drop deflection, or use --qos extra-offset",
        scenario.recorded.is_some() && !matches!(scheme, Rps | Erps | Eds) =>
            "qos: wavelength groups are sized from the load, which a recording does not state; use rps, erps or eds",
    }
}

fn extra_offset(scenario: &Scenario) -> Refusals {
    let used = scenario.qos == Some(Qos::ExtraOffset);
    where_true! {
        used && scenario.classes.len() == 1 =>
            "qos: extra-offset needs classes to rank; give --classes, such as 0.3,0.7",
        used && scenario.scheme.facts().is_immediate() =>
            "qos: jit and e-jit take a wavelength when the setup comes, so a longer offset wins nothing; use --scheme jet",
        scenario.extra_offset_of(0).0 > 1_000_000_000_000_000_000 =>
            "extra-offset: over all classes it adds up to more than 1000000s",
    }
}

fn end_to_end(scenario: &Scenario, topology: &Topology) -> Refusals {
    let adapts = scenario.adapt.is_some();
    let scheme = scenario.qos_scheme();
    let by_class = uses_levels(scenario) && scenario.grouping != Grouping::Optimal;
    where_true! {
        scheme.is_some()
            && by_class
            && scenario.levels as usize <= scenario.guaranteed_classes() =>
            "levels: this grouping needs a level for each guaranteed class, and one for best effort",
        adapts && !matches!(scheme, Some(QosScheme::Rps | QosScheme::Erps)) =>
            "adapt: it moves flows between groups that share all of a link's wavelengths; give --qos erps or rps",
        adapts && topology.is_port() =>
            "adapt: it trades loss between the links of a route, and one port has none; give --topology",
        adapts && scenario.grouping == Grouping::Class =>
            "adapt: with one group for each class a flow has nowhere to move; give --grouping opg-sc or opg-nc",
        adapts && scenario.recorded.is_some() && scenario.adapt_cycle.is_none() =>
            "adapt-cycle: auto goes by the load, which a recording does not state; give a duration",
    }
}
