//! Putting into words the rule that makes an answer wrong. Verdicts never depend on this.

use crate::fuzz::PortSettings;
use crate::fuzz::port::wire::Answer;
use crate::fuzz::scheduler::explain::span;
use burstcheck_spec::qos::{Outcome, Port, Ruling};
use burstcheck_spec::rules::Setup;

/// The most reservations to list.
const LISTED: usize = 8;

/// Why `got` is wrong. `oracle` is the port as the setup found it.
pub(super) fn why(
    oracle: &Port,
    settings: &PortSettings,
    (setup, class): (&Setup, usize),
    ruling: &Ruling,
    got: Answer,
) -> String {
    let policy = oracle.policy();
    let name = |class: usize| match class == policy.guarantees.len() {
        true => "best effort".to_owned(),
        false => format!("class {class}"),
    };
    let Ok(Some(claim)) = setup.claim(settings.timing) else {
        return format!("{}: offset {} is less than t_setup + t_oxc", ruling.rule, setup.offset);
    };
    let (id, needs) = (setup.id, span(&claim.interval));
    let mut lines =
        vec![format!("burst {id} ({}) needs {needs}, and {}", name(class), ruling.rule)];
    if ruling.allowed.iter().any(|&outcome| got == outcome.into()) {
        lines.push(match ruling.allowed[0] {
            Outcome::Scheduled(_) => format!(
                "of several free wavelengths the pick {} decides, but in a fixed set the lowest is taken",
                settings.pick
            ),
            _ => "of several victims, the one on the lowest wavelength is taken".to_owned(),
        });
    }
    for (class, (own, &counts)) in policy.guarantees.iter().zip(oracle.counts()).enumerate() {
        lines.push(format!(
            "class {class} has lost {} of {}, so its distance to threshold is {} billionths",
            counts.lost,
            counts.offered,
            own.distance(counts)
        ));
    }
    let held = oracle.held.iter().enumerate().flat_map(|(w, all)| all.iter().map(move |h| (w, h)));
    let mut in_the_way = held.filter(|(_, held)| !settings.scheme.admits(&claim, &[held.interval]));
    lines.extend(in_the_way.by_ref().take(LISTED).map(|(wavelength, held)| {
        let (id, class, holds) = (held.id, name(held.class), span(&held.interval));
        format!("burst {id} ({class}) is in the way on wavelength {wavelength}, over {holds}")
    }));
    match in_the_way.count() {
        0 => {}
        more => lines.push(format!("{more} more bursts are in the way")),
    }
    lines.join(";\n")
}
