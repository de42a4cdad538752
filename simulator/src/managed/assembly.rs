//! From arriving data to bursts: assembly, DBA, and the resending of what was lost.

use super::Run;
use super::assign::Assigner;
use super::lwa::Degree;
use super::message::{Kind, Message};
use super::source::Choices;
use crate::traffic::LONGEST;
use crate::{Error, Step};
use burstcheck_engine::Ticks;
use burstcheck_network::Network;
use burstcheck_spec::policies::Assembly;

/// The data of each flow that waits to leave. Empty without assembly or resending.
pub(super) struct Assemblers(Vec<Queue>);

#[derive(Clone, Copy, Default)]
struct Queue {
    waiting: u64,
    timer_runs: bool,
    timer_has_run: bool,
    /// DBA: the end of the learning phase, and of the silence after which another may start.
    learning_until: u64,
    recent_until: u64,
}

impl Assemblers {
    pub(super) fn new(network: &Network) -> Assemblers {
        let used = network.scenario().assembly.is_some() || network.scenario().resend;
        Assemblers(vec![Queue::default(); if used { network.flows().len() } else { 0 }])
    }
}

impl Queue {
    fn add(&mut self, length: u64) {
        self.waiting = (self.waiting + length).min(LONGEST as u64);
    }
}

/// The mean length of what arrives, in ticks, and its load.
fn arriving(network: &Network) -> (f64, f64) {
    let Some(all) = network.recorded() else {
        return (network.scenario().mean_burst.0 as f64, network.scenario().load);
    };
    let total: f64 = all.iter().map(|burst| burst.length.0 as f64).sum();
    let span = all.last().zip(all.first()).map_or(0, |(last, first)| last.at.0 - first.at.0);
    (total / all.len() as f64, total / span.max(1) as f64)
}

/// Refuses settings that would make hundreds of bursts of each packet.
pub(super) fn check(network: &Network) -> Result<(), Error> {
    let scenario = network.scenario();
    let period = if scenario.dba { scenario.dba_period } else { scenario.assembly_period };
    let cause = if scenario
        .longest_burst
        .is_some_and(|most| (most.0 as f64) < arriving(network).0 / 100.0)
    {
        "longest-burst: it is under a hundredth of the mean packet"
    } else if scenario.assembly.is_some()
        && scenario.resend
        && (period.0 as f64) < typical_length(network) / 100.0
    {
        "resend: the period of assembly is under a hundredth of a burst, so each would be resent hundreds of times while another passes"
    } else {
        return Ok(());
    };
    Err(Error::Settings(cause.into()))
}

/// The mean length of a burst, in ticks. Under assembly it is an estimate.
pub(crate) fn typical_length(network: &Network) -> f64 {
    let (scenario, (packet, load)) = (network.scenario(), arriving(network));
    let Some(assembly) = scenario.assembly else { return packet };
    let in_a_period =
        load / Choices::new(network).active() as f64 * scenario.assembly_period.0 as f64;
    let mean = match assembly {
        // A turn that finds no packet makes no burst.
        Assembly::RoundRobin => in_a_period / -(-in_a_period / packet).exp_m1(),
        _ => in_a_period + packet,
    };
    let longest = scenario.longest_burst.map_or(f64::MAX, |longest| longest.0 as f64);
    mean.clamp(scenario.shortest_burst.0 as f64, longest)
}

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn arrive(&mut self) -> Result<(), Error> {
        let Some(data) = self.source.take() else { return Ok(()) };
        if let Some(observer) = self.observer.as_mut().filter(|_| !self.assemblers.0.is_empty()) {
            let (flow, turn) = (data.flow, self.source.turn_of(data.flow, self.scenario.assembly));
            observer(&Step::Packet { flow, at: Ticks(data.at), length: Ticks(data.length), turn });
        }
        let length = match self.assemblers.0.get_mut(data.flow) {
            Some(_) if self.scenario.assembly.is_some() => {
                return self.packet(data.flow, data.at, data.length);
            }
            Some(queue) => {
                queue.add(data.length);
                std::mem::take(&mut queue.waiting)
            }
            None => data.length,
        };
        self.launch(data.flow, data.at, data.offset, length)
    }

    fn packet(&mut self, flow: usize, at: u64, length: u64) -> Result<(), Error> {
        let queue = &mut self.assemblers.0[flow];
        queue.add(length);
        if let Some(Ticks(longest)) = self.scenario.longest_burst {
            let full = (queue.waiting / longest).min(length.div_ceil(longest));
            queue.waiting -= full * longest;
            (0..full).try_for_each(|_| self.launch(flow, at, None, longest))?;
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
            queue.waiting -= length;
            self.launch(flow, at, None, length)?;
            self.start_timer(flow, at);
        }
        Ok(())
    }

    /// The source has heard that a burst was lost. Resending stops when a recording does.
    pub(super) fn take_back(&mut self, id: u64, at: u64) {
        if self.scenario.resend && self.source.next_at().is_some() {
            let (flow, length) = (self.bursts[id].flow as usize, self.bursts[id].length);
            self.assemblers.0[flow].add(length);
            self.start_timer(flow, at);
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
