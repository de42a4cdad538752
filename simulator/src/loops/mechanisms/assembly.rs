//! From arriving data to bursts: assembly, DBA, and the resending of what was lost.

use super::Replication;
use super::message::{Kind, Message};
use crate::loops::bursts::Burst;
use crate::policies::assembly::Piece;
use crate::policies::assign::Assigner;
use crate::policies::lwa::Degree;
use crate::{Error, Step};
use burstcheck_engine::Ticks;
use burstcheck_spec::policies::Assembly;

impl Replication<'_, '_> {
    #[inline(always)]
    pub(super) fn arrive(&mut self) -> Result<(), Error> {
        let Some(data) = self.source.take() else { return Ok(()) };
        if let Some(observer) = self.observer.as_mut().filter(|_| !self.assemblers.0.is_empty()) {
            let (flow, turn) = (data.flow, self.source.turn_of(data.flow, self.scenario.assembly));
            observer(&Step::Packet { flow, at: Ticks(data.at), length: Ticks(data.length), turn });
        }
        let piece = Piece { opened: data.at, length: data.length };
        let piece = match self.assemblers.0.get_mut(data.flow) {
            Some(_) if self.scenario.assembly.is_some() => {
                return self.packet(data.flow, data.at, data.length);
            }
            Some(queue) => {
                queue.add(piece);
                queue.take(queue.waiting)
            }
            None => piece,
        };
        self.launch(data.flow, data.at, data.offset, piece)
    }

    fn packet(&mut self, flow: usize, at: u64, length: u64) -> Result<(), Error> {
        let queue = &mut self.assemblers.0[flow];
        queue.add(Piece { opened: at, length });
        if let Some(Ticks(longest)) = self.scenario.longest_burst {
            let full = (queue.waiting / longest).min(length.div_ceil(longest));
            // A burst that is refused at once comes back, and must not be in the ones after it.
            let bursts = Vec::from_iter((0..full).map(|_| queue.take(longest)));
            bursts.into_iter().try_for_each(|piece| self.launch(flow, at, None, piece))?;
        }
        self.start_timer(flow, at);
        Ok(())
    }

    pub(super) fn timer(&mut self, flow: usize, at: u64) -> Result<(), Error> {
        let queue = &mut self.assemblers.0[flow];
        queue.timer_runs = false;
        let length = queue.waiting.min(self.scenario.longest_burst.map_or(u64::MAX, |most| most.0));
        // Too little data waits for more, which starts the timer again.
        if length >= self.scenario.shortest_burst.0.max(1) {
            let piece = queue.take(length);
            self.launch(flow, at, None, piece)?;
            self.start_timer(flow, at);
        }
        Ok(())
    }

    /// The source has heard that a burst was lost. Resending stops when a recording does.
    pub(super) fn take_back(&mut self, id: u64, at: u64) {
        if self.scenario.resend && self.source.next_at().is_some() {
            let Burst { flow, opened, length, .. } = self.bursts[id];
            self.assemblers.0[flow as usize].add(Piece { opened, length });
            self.start_timer(flow as usize, at);
        }
    }

    fn start_timer(&mut self, flow: usize, now: u64) {
        let queue = &mut self.assemblers.0[flow];
        let idle = queue.waiting == 0 || queue.timer_runs;
        let Some(assembly) = self.scenario.assembly.filter(|_| !idle) else { return };
        queue.timer_runs = true;
        // Timers that all started with the run would stay in step for thousands of periods.
        let first = !std::mem::replace(&mut queue.timer_has_run, true);
        let period = self.period(flow, now);
        let mut wait = period;
        if assembly == Assembly::RoundRobin || first && self.network.recorded().is_none() {
            let turn = self.source.turn_of(flow, Some(assembly));
            let turn = ((u128::from(period) * u128::from(turn)) >> 32) as u64;
            wait -= (now + period - turn) % period;
        }
        self.calendar.push(Message::new(Kind::Timer, flow as u64, now + wait, 0, 0));
    }

    /// DBA shortens the period while the source learns the route.
    fn period(&mut self, flow: usize, now: u64) -> u64 {
        let (scenario, queue) = (self.scenario, &mut self.assemblers.0[flow]);
        if let (true, Assigner::Lwa(lwa)) = (scenario.dba, &mut self.assigner)
            && let Some(degrees) = lwa.degrees(flow, 0, now)
        {
            let later = now + scenario.dba_timeout.0;
            if now >= queue.recent_until && degrees.iter().all(|&degree| degree == Degree::BLANK) {
                queue.learning_until = later;
            }
            queue.recent_until = later;
            if degrees.iter().any(|degree| degree.ratio() > scenario.dba_favoured) {
                queue.learning_until = 0;
            }
        }
        if now < queue.learning_until { scenario.dba_period.0 } else { scenario.assembly_period.0 }
    }
}
