//! A port that takes in runs the setups that another took one by one, and must end up the same.
//!
//! The fuzzer wants each answer before it makes the next setup, so no run could come from it.

use crate::fuzz::Fault;
use burstcheck_engine::{BurstId, End, InstructionSet, Port, Setup, Ticks, Wavelength};

/// A setup with the answer that it got on its own.
pub struct Decided {
    pub setup: Setup,
    pub draw: u64,
    pub answer: Option<Wavelength>,
}

pub(super) struct Twin {
    pub(super) port: Port,
    instructions: InstructionSet,
}

impl Twin {
    pub(super) fn new(instructions: InstructionSet, port: Port) -> Twin {
        Twin { port: port.with_short_batches(), instructions }
    }

    /// Decides a run that `original` has just decided, and returns how much of it went in batches.
    pub(super) fn replay(&mut self, run: &[Decided], original: &Port) -> Result<u64, Fault> {
        let (before, mut answers) = (self.port.batched(), Vec::new());
        // The run itself chooses the call, so that removing earlier operations does not change it.
        let (call, result) = if run[0].setup.offset.0 % 8 == 7 {
            let request = |one: &&Decided| (one.setup, one.draw);
            ("setup_each", self.port.setup_each(run, request, |_, answer| answers.push(answer)))
        } else {
            let setups = Vec::from_iter(run.iter().map(|one| one.setup));
            ("setup_all", self.port.setup_all(&setups, |index| run[index].draw, &mut answers))
        };
        let fault = |what: String| {
            let (count, set) = (run.len(), self.instructions);
            Fault::new(format!("given the last {count} setups as a run, {call} on {set} {what}"))
        };
        result.map_err(|error| fault(format!("fails: {error}")))?;
        if answers.len() != run.len() {
            return Err(fault(format!("gives {} answers", answers.len())));
        }
        if let Some((one, got)) = run.iter().zip(answers).find(|(one, got)| one.answer != *got) {
            let (id, right) = (one.setup.id.0, one.answer);
            return Err(fault(format!("answers {got:?} for burst {id}, and setup {right:?}")));
        }
        // Only batches write the ledger in a way of their own.
        let batched = self.port.batched() - before;
        let mut lanes = (0..original.wavelengths()).map(Wavelength).take_while(|_| batched > 0);
        match lanes.find(|on| held(&self.port, *on) != held(original, *on)) {
            Some(on) => Err(fault(format!("leaves other reservations on wavelength {}", on.0))),
            None => Ok(batched),
        }
    }
}

fn held(port: &Port, on: Wavelength) -> Vec<(BurstId, Ticks, End)> {
    let mut held = Vec::from_iter(port.reservations(on).map(|(id, at)| (id, at.from, at.end)));
    held.sort_unstable();
    held
}
