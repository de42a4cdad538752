//! Simulates a network whose nodes run the rows of a protocol file.
//!
//! Every message is sent, and the light is followed as the checker follows it. The traffic, the
//! statistics and the report are the simulator's. This is a crate of its own because it runs the
//! specification's interpreter, which the simulator's fast loops must not share.
//!
//! ```
//! use burstcheck_network::{Network, Scenario};
//! use burstcheck_simulator::{Cause, Verdict};
//!
//! // With no guard time, a switch that counts from a late setup is not ready for the light.
//! let scenario = Scenario::from_toml("topology = 'line:3' \n jitter = '2us' \n bursts = 1000")?;
//! let report = burstcheck_signalling::simulation(&Network::new(&scenario)?).run()?;
//! assert!(report.causes.iter().any(|(cause, of)| *cause == Cause::Cut && of.lost > 900));
//! let properties = report.signalling.unwrap().properties;
//! assert!(properties.iter().any(|property| property.verdict == Verdict::Violated));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod burst;
mod event;
mod findings;
mod plan;
mod pool;
mod port;
mod quantity;
mod station;
mod timeline;
mod verdicts;
mod watcher;
mod world;

use burstcheck_network::Network;
use burstcheck_simulator::guest::{Arrival, Conclusion, Guest, Round};
use burstcheck_simulator::{Error, Simulation};
use plan::Plan;
use world::World;

/// A simulation of any network: on its protocol's rows if the scenario
/// [asks for that](burstcheck_network::Scenario::runs_rows), and otherwise on the fast loops.
pub fn simulation(network: &Network) -> Simulation<'_> {
    Simulation::new(network).with_guest(&Rows { is_naive: false })
}

/// As [`simulation`], with the specification's naive ports in place of the engine's. Rows that are
/// run so share no decision with the fast loops, and can be their oracle.
#[doc(hidden)]
pub fn naive_simulation(network: &Network) -> Simulation<'_> {
    Simulation::new(network).with_guest(&Rows { is_naive: true })
}

struct Rows {
    is_naive: bool,
}

impl Guest for Rows {
    /// It rehearses one burst, which also stops most floods before a whole network is full of them.
    fn lead(&self, network: &Network) -> Result<u64, Error> {
        let mut plan = Plan::new(network, self.is_naive)?;
        plan.loss_below = 0;
        plan.jitter = 0;
        let delay = |flow| network.route(flow).map(|fibre| network.fibres()[fibre].delay.0).sum();
        let flows = network.flows().iter().enumerate();
        let longest = flows.max_by_key(|(_, flow)| -> u64 { delay(flow) });
        let Some((index, flow)) = longest else { return Ok(0) };
        let arrival = Arrival {
            flow: index,
            offset: flow.offset.0,
            length: plan.mean_length,
            ..Arrival::default()
        };
        Ok(World::new(&plan, None)?.rehearse(arrival)?.unwrap_or(0))
    }

    fn run(&self, round: &Round) -> Result<Conclusion, Error> {
        let plan = Plan::new(round.network(), self.is_naive)?;
        let findings = round.each(|replication| {
            let mut world = World::new(&plan, Some(replication))?;
            world.run()?;
            Ok(world.findings)
        })?;
        verdicts::conclude(&plan, round, &findings)
    }
}
