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
const PARTS: [&str; 7] = [
    include_str!("parts/state.pml"),
    include_str!("parts/service.pml"),
    include_str!("parts/actions.pml"),
    include_str!("parts/light.pml"),
    include_str!("parts/liveness.pml"),
    include_str!("parts/time.pml"),
    include_str!("parts/events.pml"),
];

/// The process, with a line `@upper_layers` and a line `@machines` to fill in.
const PROCESS: &str = include_str!("parts/network.pml");

/// The protocol on its instance, as a self-contained Promela model with all its properties.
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
    let instance = Instance::new(network);
    let machines = network.protocol().machines().iter();
    let machines: String = machines.map(|machine| machine::rows(&instance, machine)).collect();
    let process = PROCESS.replace("@upper_layers\n", &instance.upper_layers());
    let process = process.replace("@machines\n", &machines);
    let monitors = own::Monitors::new(&instance);
    let [state, parts @ ..] = PARTS;
    let formulas = format!("#ifdef FAIRNESS\n{}#endif\n", monitors.formulas);
    let definitions = own::definitions(network.protocol());
    [
        &instance.preamble(),
        &definitions,
        state,
        &monitors.text(),
        &parts.join("\n"),
        &formulas,
        &process,
    ]
    .join("\n")
}
