//! Exports an instance as Promela, for the SPIN model checker.
//!
//! The machines are translated from the protocol's rows. The network around them is written in
//! Promela, under `parts/`, and shares no code with `burstcheck-models`, so that SPIN's verdict is a
//! second opinion on the model as well as on the search.

mod expression;
mod instance;
mod machine;
mod names;
mod own;

use burstcheck_models::Network;
use instance::Instance;

/// The fixed part of every export, in order.
const PARTS: [&str; 8] = [
    include_str!("parts/state.pml"),
    include_str!("parts/service.pml"),
    include_str!("parts/actions.pml"),
    include_str!("parts/attempts.pml"),
    include_str!("parts/light.pml"),
    include_str!("parts/liveness.pml"),
    include_str!("parts/time.pml"),
    include_str!("parts/events.pml"),
];

/// The process, with a line `@upper_layers` and a line `@machines` to fill in.
const PROCESS: &str = include_str!("parts/network.pml");

/// The protocol on its instance, as a self-contained Promela model with all the properties that
/// its file does not waive.
///
/// The comment at its top says how to run SPIN on it.
///
/// ```
/// use burstcheck_models::{Bounds, Network};
/// use burstcheck_spec::{ProtocolFile, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let model = burstcheck_checker::promela::export(&Network::new(protocol, &Bounds::default())?);
/// assert!(model.contains("ltl wavelengths_freed"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export(network: &Network) -> String {
    fill_in(network, PARTS, PROCESS)
}

/// The fixed text has the line ends of the checkout that it was built in.
fn fill_in(network: &Network, parts: [&str; PARTS.len()], process: &str) -> String {
    let [state, parts @ ..] = parts.map(|text| waive(network, text.replace('\r', "")));
    let process = process.replace('\r', "");
    let instance = Instance::new(network);
    let machines = network.protocol().machines().iter();
    let machines: String = machines.map(|machine| machine::rows(&instance, machine)).collect();
    let process = process.replace("@upper_layers\n", &instance.upper_layers());
    let process = process.replace("@machines\n", &machines);
    let monitors = own::Monitors::new(&instance);
    let formulas = format!("#ifdef FAIRNESS\n{}#endif\n", monitors.formulas);
    let definitions = own::definitions(network.protocol());
    [
        &instance.preamble(),
        &definitions,
        &state,
        &monitors.text(),
        &parts.join("\n"),
        &formulas,
        &process,
    ]
    .map(String::as_str)
    .join("\n")
}

/// Takes out of a part the assertions and formulas of the properties that the file waives.
fn waive(network: &Network, mut part: String) -> String {
    for waiver in network.protocol().waivers() {
        let name = waiver.name.replace('-', "_");
        part = part.replace(&format!("require({name},"), &format!("waived({name},"));
        let formula = format!("ltl {name} ");
        part = part.split_inclusive('\n').filter(|line| !line.starts_with(&formula)).collect();
    }
    part
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstcheck_models::Bounds;
    use burstcheck_spec::{ProtocolFile, Selection};

    #[test]
    fn a_windows_checkout_gives_the_same_export() {
        let protocol = ProtocolFile::builtin("e-jit+").unwrap().compile(&Selection::default());
        let network = Network::new(protocol.unwrap(), &Bounds::default()).unwrap();
        let parts = PARTS.map(|text| text.replace('\n', "\r\n"));
        let process = PROCESS.replace('\n', "\r\n");
        let exported = fill_in(&network, parts.each_ref().map(String::as_str), &process);
        assert_eq!(exported, export(&network));
    }
}
