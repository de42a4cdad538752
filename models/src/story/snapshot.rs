//! The current state of a run, in words.

use super::Story;
use crate::Bursts;
use crate::fact::At;
use crate::world::{Lane, Place};

impl Story<'_> {
    /// The current state, a line for each budget, burst, busy node and message in flight.
    pub fn snapshot(&self) -> Vec<String> {
        let (world, totals) = (&self.world, self.world.totals);
        let bursts = match self.network.bounds().bursts {
            Bursts::Forever => "for ever".into(),
            Bursts::Count(_) => totals.bursts.to_string(),
        };
        let mut lines = vec![format!(
            "still allowed: bursts {bursts}, losses {}, errors {}, closes {}, lost keep-alives {}",
            totals.losses, totals.errors, totals.closes, totals.keepalive_losses
        )];
        for slot in world.used_slots() {
            lines.push(self.burst_line(slot));
            for depth in self.network.plan().route_of(world, slot).depths() {
                let at = At { slot, depth };
                if *world.place(slot, depth) != Place::default() {
                    lines.push(format!(
                        "  {}: {}",
                        self.narrator.node(at),
                        self.place_parts(at).join("; ")
                    ));
                }
            }
            for (position, letter) in
                (0..).zip(world.mail()).filter(|(_, letter)| letter.slot == slot)
            {
                let at = self.network.plan().recipient(world, position);
                let (message, to) =
                    (self.narrator.message(letter.message, &letter.fields), self.narrator.node(at));
                lines.push(match letter.lane() {
                    Lane::Queue => format!("  {message} has waited {} at {to}", letter.age),
                    lane => format!(
                        "  {message} on its way from {} to {to}",
                        self.narrator.sender(at, lane)
                    ),
                });
            }
        }
        lines
    }

    fn burst_line(&self, slot: u8) -> String {
        let burst = self.world.burst(slot);
        let progress = match (burst.light.is_some(), burst.left.get()) {
            (true, Some(left)) => format!("being sent, {left} to go"),
            (true, None) => "being sent, length unannounced".into(),
            (false, _) if burst.is_unsent() => "not yet sent".into(),
            (false, _) if burst.is_open() => "sent, but not reported complete".into(),
            (false, _) => "over at its source".into(),
        };
        let excuse = if burst.is_excused() { "; has met a fault, contention or close" } else { "" };
        format!("burst {}: {progress}{excuse}", self.narrator.burst(slot))
    }

    fn place_parts(&self, at: At) -> Vec<String> {
        let machine = self.network.plan().machine_at(&self.world, at);
        let Place { memory, hold, clocks } = self.world.place(at.slot, at.depth);
        let mut parts = vec![machine.states()[usize::from(memory.state)].clone()];
        let variables = machine.variables().iter().zip(memory.variables);
        parts
            .extend(variables.filter_map(|(name, value)| Some(format!("{name}={}", value.get()?))));
        let timers = machine.timers().iter().zip(clocks.timers);
        parts.extend(timers.filter_map(|(name, left)| Some(format!("{name} in {}", left.get()?))));
        parts.extend(clocks.answer.get().map(|left| format!("answer in {left}")));
        if hold.is_reserved() {
            parts.push(format!("holds {}", self.narrator.reservation(at, hold)));
            parts.push(match (hold.ready_in.get(), hold.starts_in.get()) {
                (Some(0), _) => "cross-connect finished".into(),
                (Some(left), _) => format!("cross-connect finished in {left}"),
                (None, Some(left)) => format!("cross-connect starts in {left}"),
                (None, None) => "no cross-connect".into(),
            });
        }
        if let Some(&light) = clocks.light.iter().find(|cell| cell.is_some()) {
            parts.push(format!(
                "light on wavelength {} to {}",
                light.wavelength(),
                self.narrator.beyond(at, light)
            ));
        }
        parts
    }
}
