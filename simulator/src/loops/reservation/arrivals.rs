//! Putting new bursts in the calendar.

use super::event::Event;
use super::forwarding::Start;
use super::tally::Tally;
use crate::calendar::Calendar;
use crate::plan::Quota;
use crate::traffic::Stream;

/// The bursts of one replication, numbered and put in their batches.
pub(crate) struct Arrivals<'a> {
    stream: Stream<'a>,
    starts: &'a [Start],
    quota: Quota,
    batch: u8,
    batch_ends: u64,
}

impl<'a> Arrivals<'a> {
    pub(crate) fn new(stream: Stream<'a>, starts: &'a [Start], quota: Quota) -> Self {
        Arrivals { stream, starts, quota, batch: 0, batch_ends: quota.warm_up }
    }

    /// When the next setup reaches its ingress switch.
    pub(crate) fn next_at(&self) -> Option<u64> {
        self.stream.waiting().first().map(|burst| burst.at)
    }

    pub(crate) fn made(&self) -> u64 {
        self.stream.taken
    }

    /// Puts no later burst in a batch. Returns how many would have been, if any.
    pub(crate) fn stop_counting(&mut self) -> Option<u64> {
        let forgone = self.quota.planned().saturating_sub(self.made().max(self.quota.warm_up));
        if forgone == 0 || self.batch_ends == u64::MAX {
            return None;
        }
        self.batch = 0;
        self.batch_ends = u64::MAX;
        Some(forgone)
    }

    /// Counts the bursts that arrive by `last_tick`, and puts their setups in the open window.
    pub(crate) fn until(
        &mut self,
        last_tick: u64,
        calendar: &mut Calendar<Event>,
        tally: &mut Tally,
    ) {
        while self.next_at().is_some_and(|at| at <= last_tick) {
            let number = self.made();
            let waiting = self.stream.waiting();
            if number == self.batch_ends {
                (self.batch, self.batch_ends) = self.quota.batch_after(self.batch);
            }
            let due = waiting.iter().take_while(|burst| burst.at <= last_tick).count();
            let due = &waiting[..(due as u64).min(self.batch_ends - number) as usize];
            let flows = due.iter().map(|burst| burst.flow);
            tally.offer(self.batch, flows, self.stream.network.flows());
            let (starts, batch) = (self.starts, self.batch);
            tally.deliveries.add_all(
                batch,
                due.iter().map(|burst| {
                    let start = &starts[burst.flow];
                    (
                        start.flight + burst.offset.unwrap_or(start.offset) + burst.length,
                        burst.length,
                    )
                }),
            );
            calendar.admit((Event::SETUP | number..).zip(due).map(|(rank, burst)| {
                let Start { offset, fibre, destination, .. } = starts[burst.flow];
                let (offset, flow) = (burst.offset.unwrap_or(offset), burst.flow as u32);
                Event {
                    at: burst.at,
                    rank,
                    offset,
                    length: burst.length,
                    fibre,
                    flow,
                    destination,
                    batch,
                    ..Event::default()
                }
            }));
            self.stream.take(due.len());
        }
    }
}
