//! The engine's port with classes, behind the fuzzer's trait.

use crate::fuzz::qos::{Answer, QosScheduler};
use crate::fuzz::{Fault, PickRule, PortSettings};
use burstcheck_engine::qos::{Draws, Policy, QosPort};
use burstcheck_engine::{BurstId, Pick, Setup, Ticks};

#[derive(Default)]
pub struct EngineQos(Option<QosPort>);

impl EngineQos {
    fn port(&mut self) -> Result<&mut QosPort, Fault> {
        self.0.as_mut().ok_or_else(|| Fault::new("no reset has come"))
    }
}

impl QosScheduler for EngineQos {
    fn reset(&mut self, settings: &PortSettings, policy: &Policy) -> Result<(), Fault> {
        let pick = match settings.pick {
            PickRule::Exactly(pick) => pick,
            PickRule::Any => Pick::BestFit,
        };
        let port =
            QosPort::new(policy, settings.scheme, pick, settings.timing, settings.wavelengths);
        self.0 = Some(port.map_err(Fault::new)?);
        Ok(())
    }

    fn setup(&mut self, setup: &Setup, class: usize, draws: Draws) -> Result<Answer, Fault> {
        self.port()?.setup(setup, class, draws).map(Answer::from).map_err(Fault::new)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        self.port()?.release(id, at).map(drop).map_err(Fault::new)
    }
}
