//! Stops a protocol that loops in zero time or floods messages, and names the rows at fault.

use super::World;
use burstcheck_network::format_duration;
use burstcheck_simulator::Error;
use burstcheck_spec::{MAX_ROWS, Row, Ticks};

/// The rows that fire a tenth as often as the busiest are named with it.
const NAMED_SHARE: u32 = 10;

/// A burst that has used half of its rows. It is the other half that show which are at fault.
pub(super) struct Suspect {
    since: u64,
    fired: [u32; MAX_ROWS],
}

impl World<'_, '_> {
    /// Half of the rows that a burst may fire. A long one needs more keep-alives.
    #[inline]
    pub(super) fn half_of_rows(&self, slot: u32) -> i32 {
        let burst = &self.bursts[slot];
        let lengths = (burst.arrival.length as f64 / self.plan.mean_length as f64).max(1.0);
        let each_place = f64::from(self.network.scenario().flood_limit) * lengths;
        // The counts of its events must fit in 32 bits.
        (each_place * burst.legs.len() as f64 / 2.0).min(1e7) as i32
    }

    #[cold]
    pub(super) fn suspect(&mut self, slot: u32, row: &Row) {
        let new = Suspect { since: self.now, fired: [0; MAX_ROWS] };
        self.suspects.entry(slot).or_insert(new).fired[row.number] += 1;
        if self.bursts[slot].rows_left < -self.half_of_rows(slot) {
            self.fail(Error::Protocol(self.accusation(slot)));
        }
    }

    fn accusation(&self, slot: u32) -> String {
        let Suspect { since, fired } = &self.suspects[&slot];
        let protocol = self.plan.protocol;
        let rows = 2 * self.half_of_rows(slot);
        let age = format_duration(Ticks(self.now - self.bursts[slot].arrival.opened));
        let most = fired.iter().copied().max().unwrap_or(0);
        let mut culprits = Vec::new();
        for machine in protocol.machines() {
            let is_busy = |row: &&Row| fired[row.number] * NAMED_SHARE >= most;
            culprits.extend(machine.rows().iter().filter(is_busy).map(|row| {
                let Row { id, trigger_text, .. } = row;
                format!(
                    "{} row {id} on `{trigger_text}` ({})",
                    machine.role(),
                    protocol.place_of(row)
                )
            }));
        }
        let (name, culprits) = (protocol.name(), culprits.join("; "));
        match *since == self.now {
            true => format!(
                "{name} loops in zero time, {age} after a burst is opened. The rows at fault: {culprits}"
            ),
            false => format!(
                "{name} floods the network: one burst fires over {rows} rows within {age}. The rows at fault: {culprits}. If a timer is too short, see --set and --tick; if it is meant, raise --flood-limit"
            ),
        }
    }
}
