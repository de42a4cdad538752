//! Telling the ledger of a run of setups once it is over.
//!
//! The ledger needs only each wavelength's live reservations and its latest finished end. Without
//! void filling, ends rise along a wavelength, so those are among the last setups of the run.

use super::Answer;
use crate::Setup;
use crate::port::Port;
use crate::port::column::NEVER;
use crate::port::ledger::Entry;
use crate::set::ones;
use std::hint::select_unpredictable;

/// Takes the ends that are no lane's finished end.
const ELSEWHERE: u32 = 64;

impl Port {
    /// The clock and the horizons must already be those after the run.
    #[inline(always)]
    pub(super) fn record(&mut self, setups: &[Setup], answers: &[Answer]) {
        let (now, width) = (self.now, self.wavelengths as usize);
        // One more than each lane's latest finished end, or 0 while that is unknown.
        let mut finished = self.horizons[0].times.map(|end| if end <= now { end + 1 } else { 0 });
        let mut seen = [0; 128];
        for (setups, answers) in setups.rchunks(64).zip(answers.rchunks(64)) {
            // Which are live is a matter of chance, so this loop has no branch on it.
            let mut live = 0;
            for (index, (setup, answer)) in setups.iter().zip(answers).enumerate() {
                let (lane, end) = (answer.map_or(ELSEWHERE, |on| on.0), end_of(setup));
                let place = select_unpredictable(end <= now, lane, ELSEWHERE);
                seen[place as usize % 128] = end.wrapping_add(1);
                live |= u64::from(place != lane) << index;
            }
            for (finished, seen) in finished.iter_mut().zip(&seen) {
                *finished = *seen.max(finished);
            }
            for index in ones(0, live) {
                let (setup, lane) = (&setups[index], answers[index].unwrap_or_default().0);
                let from = setup.at.0 + setup.offset.0 - self.t_oxc;
                let entry = Entry { id: setup.id, from, end: end_of(setup) };
                self.ledger.record(lane as usize, entry, now);
            }
            if finished[..width].iter().fold(true, |all, end| all & (*end != 0)) {
                break;
            }
        }
        for (lane, end) in finished[..width].iter().enumerate() {
            self.ledger.forget(lane, end.saturating_sub(1));
        }
    }
}

#[inline(always)]
fn end_of(setup: &Setup) -> u64 {
    setup.length.map_or(NEVER, |length| setup.at.0 + setup.offset.0 + length.0)
}
