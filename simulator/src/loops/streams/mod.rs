//! The loop for plain reservation under random traffic. It counts what `reservation` does, but faster.
//!
//! Each port has a clock of its own, and the one that is furthest behind goes next. It decides all
//! its setups up to the first instant at which a neighbour could still send it something. A port
//! sends its setups in order, and a link keeps them so. So there is no calendar: a port's input is
//! a few streams, which are merged.

mod layout;
mod queue;
#[cfg(test)]
mod tests;

pub(crate) use layout::Layout;

use super::Round;
use super::arrivals::Arrivals;
use super::starts::Start;
use super::switches::{self, Terms};
use super::tally::{Loss, Tally};
use crate::plan::Quota;
use crate::scheduler::Schedulers;
use crate::traffic::Stream;
use crate::{Cause, Error};
use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Wavelength};
use burstcheck_network::Network;
use queue::{Merger, Message, Queue, Way};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

pub(crate) struct Replication<'a> {
    round: &'a Round<'a>,
    layout: &'a Layout,
    starts: &'a [Start],
    arrivals: Arrivals<'a>,
    /// The traffic as it was at some point before the last counted burst.
    checkpoint: Stream<'a>,
    /// Every burst that starts before this instant is in a queue.
    drawn_until: u64,
    /// When the latest counted burst started.
    last_start: Option<u64>,
    queues: Vec<Vec<Queue>>,
    switches: Switches<'a>,
}

/// What decides setups, and counts the answers.
struct Switches<'a> {
    round: &'a Round<'a>,
    layout: &'a Layout,
    quota: Quota,
    terms: Terms,
    ports: Vec<Port>,
    /// A user's own, which stand in for the ports.
    schedulers: Option<Schedulers<'a>>,
    /// For each port, the time and the burst of each reject on its way.
    rejects: Vec<BinaryHeap<Reverse<(u64, u64)>>>,
    refused: Vec<Message>,
    /// The numbers of the bursts that count.
    counted: Range<u64>,
    /// The latest decision on one of them.
    last_decision: u64,
    tally: Tally<'a>,
}

impl<'a> Replication<'a> {
    pub(crate) fn new(
        round: &'a Round,
        layout: &'a Layout,
        starts: &'a [Start],
        index: u32,
    ) -> Result<Self, Error> {
        let network = round.network;
        let quota = round.plan.quota(index);
        let stream = Stream::new(network, &round.law, quota.seed);
        let rows = layout.ports.iter().map(|port| port.places).chain([layout.ports.len()]);
        Ok(Replication {
            round,
            layout,
            starts,
            checkpoint: stream.clone(),
            arrivals: Arrivals::new(stream, quota),
            drawn_until: 0,
            last_start: None,
            queues: rows.map(|places| vec![Queue::default(); places]).collect(),
            switches: Switches {
                round,
                layout,
                quota,
                terms: Terms::new(round, quota.seed),
                ports: ports(network, layout)?,
                schedulers: round.own_schedulers(),
                rejects: vec![BinaryHeap::new(); layout.ports.len()],
                refused: Vec::new(),
                counted: quota.warm_up..quota.planned(),
                last_decision: 0,
                tally: Tally::new(network, starts, quota.batches),
            },
        })
    }

    /// Bursts keep arriving until the last counted one is decided, so that it meets a full network.
    pub(crate) fn run(mut self) -> Result<Tally<'a>, Error> {
        let layout = self.layout;
        let mut meter = self.round.progress.meter(self.switches.quota.planned());
        let mut merger = Merger::default();
        // Each port has decided everything before its clock.
        let mut clocks = vec![0; layout.ports.len()];
        let used = (0..clocks.len()).filter(|&port| !layout.ports[port].inputs.is_empty());
        let mut laggards = BinaryHeap::from_iter(used.map(|port| Reverse((0, port))));
        let mut end = u64::MAX;
        while let Some(mut laggard) = laggards.peek_mut().filter(|laggard| laggard.0.0 < end) {
            let Reverse((clock, port)) = *laggard;
            let heard =
                layout.ports[port].neighbours.iter().map(|&(other, ticks)| clocks[other] + ticks);
            let until = heard.fold(end.min(clock + layout.reach), u64::min);
            if until > self.drawn_until {
                self.draw(until + layout.reach / 2);
                meter.reach(self.arrivals.made());
                end = self.end();
            }
            self.advance(port, until, &mut merger)?;
            clocks[port] = until;
            *laggard = Reverse((until, port));
        }
        meter.finish();
        self.switches.tally.simulated = self.needed();
        self.switches.schedulers.map_or(Ok(()), Schedulers::finish)?;
        Ok(self.switches.tally)
    }

    /// Queues the bursts that start before an instant.
    #[inline(never)]
    fn draw(&mut self, until: u64) {
        let Switches { tally, counted, quota, .. } = &mut self.switches;
        if self.arrivals.made() < counted.end {
            self.checkpoint.clone_from(&self.arrivals.stream);
        }
        let (starts, rungs) = (self.starts, &self.layout.rungs[..]);
        let queues = &mut self.queues[self.layout.ports.len()][..];
        self.arrivals.until(until - 1, tally, |bursts, first, batch| {
            for (burst, id) in bursts.iter().zip(first..) {
                let Start { fibre, tree, .. } = starts[burst.flow];
                let way = Way::new(burst.flow as u32, tree, rungs[burst.flow]);
                let message = Message { id, at: burst.at, length: burst.length, way };
                queues[fibre as usize].messages.push(message);
            }
            if batch != 0 {
                self.last_start = bursts.last().map(|burst| burst.at);
            }
        });
        self.drawn_until = until;
        if self.round.is_stopped() && self.arrivals.stop_counting().is_some() {
            counted.end = self.arrivals.made();
            tally.stopped = Some(quota.counted_by(until - 1));
        }
    }

    /// An instant before which every counted burst is decided, once all have started.
    fn end(&self) -> u64 {
        if self.arrivals.made() < self.switches.counted.end {
            return u64::MAX;
        }
        self.last_start.map_or(0, |start| start + self.layout.crossing + 1)
    }

    /// Has a port decide everything before an instant.
    fn advance(&mut self, port: usize, until: u64, merger: &mut Merger) -> Result<(), Error> {
        let inputs = &self.layout.ports[port].inputs;
        inputs.iter().for_each(|&(row, place)| self.queues[row][place].advance(until));
        let mut onward = std::mem::take(&mut self.queues[port]);
        let due = inputs.iter().map(|&(row, place)| self.queues[row][place].due());
        let mut runs = Vec::with_capacity(inputs.len());
        runs.extend(due.filter(|run| !run.is_empty()));
        self.switches.decide(port, merger.merge(&mut runs), until, &mut onward)?;
        let arrived = onward.len() - 1;
        onward[arrived].messages.clear();
        self.queues[port] = onward;
        Ok(())
    }

    /// The bursts that `reservation` would have made, so that both loops give one report. It stops
    /// with the window of its calendar that has the last counted decision.
    fn needed(&mut self) -> u64 {
        let width = 1 << self.round.plan.calendar(self.round.network).shift;
        let last_tick = self.switches.last_decision | (width - 1);
        while let due @ 1.. = self.checkpoint.due_by(last_tick).len() {
            self.checkpoint.take(due);
        }
        self.checkpoint.taken
    }
}

/// Where a port's setups go once they are decided.
struct Exits<'a> {
    turns: &'a [u16],
    /// The ticks until an accepted one reaches the next port.
    hop: u64,
    onward: &'a mut [Queue],
    refused: &'a mut Vec<Message>,
}

impl Exits<'_> {
    /// A burst that has arrived goes to a queue too, since a branch on that could not be predicted.
    #[inline(always)]
    fn send(&mut self, setup: &Message, answer: Option<Wavelength>) {
        if answer.is_none() {
            return self.refused.push(*setup);
        }
        let queue = &mut self.onward[usize::from(self.turns[setup.way.tree()])];
        queue.messages.push(Message { at: setup.at + self.hop, way: setup.way.onward(), ..*setup });
    }
}

/// One for each fibre. JET is Horizon, which is faster, where no void can ever be filled.
fn ports(network: &Network, layout: &Layout) -> Result<Vec<Port>, Error> {
    let scenario = network.scenario();
    // A void ends `t_oxc` before some first bit, and a burst ends after the least offset.
    let least_offset = scenario.t_setup.0 + scenario.t_oxc.0;
    let fills_voids = layout.offsets.iter().any(|offset| offset - scenario.t_oxc.0 > least_offset);
    let scheme = match scenario.scheme {
        Scheme::Jet if !fills_voids => Scheme::Horizon,
        scheme => scheme,
    };
    (0..network.fibres().len()).map(|fibre| switches::port(network, fibre, scheme)).collect()
}

impl Switches<'_> {
    /// Puts a port's setups to it, and the rejects that come before `until`.
    fn decide(
        &mut self,
        port: usize,
        mut setups: &[Message],
        until: u64,
        onward: &mut [Queue],
    ) -> Result<(), Error> {
        if let Some(last) = setups.iter().rfind(|setup| self.counted.contains(&setup.id)) {
            self.last_decision = self.last_decision.max(last.at);
        }
        while let Some(&Reverse((at, id))) =
            self.rejects[port].peek().filter(|next| next.0.0 < until)
        {
            self.rejects[port].pop();
            let (before, after) = setups.split_at(setups.partition_point(|setup| setup.at < at));
            self.reserve(port, before, onward)?;
            match &mut self.schedulers {
                Some(own) => own.release(port, BurstId(id), Ticks(at))?,
                None => self.ports[port].release(BurstId(id), Ticks(at))?,
            };
            setups = after;
        }
        self.reserve(port, setups, onward)?;
        while let Some(setup) = self.refused.pop() {
            self.refuse(port, &setup);
        }
        Ok(())
    }

    /// Decides setups, and sends on those that are accepted.
    #[inline(never)]
    fn reserve(
        &mut self,
        port: usize,
        setups: &[Message],
        onward: &mut [Queue],
    ) -> Result<(), Error> {
        let network = self.round.network;
        let fibre = network.fibres()[port];
        let (terms, offsets) = (self.terms, &self.layout.offsets[..]);
        let request = move |message: &Message| {
            let offset = Ticks(offsets[message.way.rung()]);
            Setup::new(BurstId(message.id), Ticks(message.at), offset, Some(Ticks(message.length)))
        };
        let mut exits = Exits {
            turns: self.layout.turns(fibre.to),
            hop: network.scenario().t_setup.0 + fibre.delay.0,
            onward,
            refused: &mut self.refused,
        };
        if self.schedulers.is_none() && terms.draws.is_none() {
            return Ok(self.ports[port].setup_each(
                setups,
                #[inline(always)]
                move |message| (request(message), 0),
                #[inline(always)]
                move |message, answer| exits.send(message, answer),
            )?);
        }
        for message in setups {
            let (setup, draw) = (request(message), terms.draw(message.id, port as u32));
            let answer = match &mut self.schedulers {
                Some(own) => own.setup(port, &setup, message.length, draw)?,
                None => self.ports[port].setup(&setup, draw)?,
            };
            exits.send(message, answer);
        }
        Ok(())
    }

    fn refuse(&mut self, port: usize, setup: &Message) {
        let loss = Loss {
            batch: if self.counted.contains(&setup.id) { self.quota.batch_of(setup.id) } else { 0 },
            flow: setup.way.flow(),
            node: self.round.network.fibres()[port].from,
            at: setup.at,
            offset: self.layout.offsets[setup.way.rung()],
            length: setup.length,
            cause: Cause::NoWavelength,
        };
        self.tally.lose(&loss, |fibre, at| self.rejects[fibre].push(Reverse((at, setup.id))));
    }
}
