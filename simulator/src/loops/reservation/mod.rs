//! The loop for switches that only reserve: setups going down their routes, and rejects coming back.
//!
//! Only the messages that can change a reservation are events. Acks, connects and keep-alives
//! cannot, since no message is lost here; the wait for a setup ack is part of the offset.

mod event;
mod forwarding;

pub(super) use forwarding::Forwarding;

use super::Round;
use super::arrivals::Arrivals;
use super::starts::Start;
use super::switches::{self, Terms};
use super::tally::{Loss, Tally};
use crate::calendar::Calendar;
use crate::plan::Quota;
use crate::scheduler::Schedulers;
use crate::step::Observer;
use crate::traffic::Stream;
use crate::{Cause, Decision, Error, Step};
use burstcheck_engine::{BurstId, Converters, Port, Ticks, Wavelength};
use burstcheck_network::{Conversion, Network};
use event::Event;

type Answer = Result<Wavelength, Cause>;

pub(crate) struct Replication<'a, 'b> {
    round: &'a Round<'a>,
    network: &'a Network,
    forwarding: &'a Forwarding,
    starts: &'a [Start],
    quota: Quota,
    observer: Option<&'a mut Observer<'b>>,
    calendar: Calendar<Event>,
    /// A user's own, which stand in for the ports.
    schedulers: Option<Schedulers<'a>>,
    /// One bank for each node, or none at all under full conversion.
    banks: Vec<Converters>,
    tally: Tally<'a>,
    /// Counted bursts that are neither delivered nor lost yet.
    undecided: u64,
    t_setup: u64,
    least_offset: u64,
    terms: Terms,
    is_port: bool,
}

impl<'a, 'b> Replication<'a, 'b> {
    pub(crate) fn new(
        round: &'a Round,
        forwarding: &'a Forwarding,
        starts: &'a [Start],
        index: u32,
        observer: Option<&'a mut Observer<'b>>,
    ) -> Result<Self, Error> {
        let Round { network, plan, .. } = *round;
        let scenario = network.scenario();
        let quota = plan.quota(index);
        Ok(Replication {
            round,
            network,
            forwarding,
            starts,
            quota,
            observer,
            calendar: Calendar::new(plan.calendar(network)),
            schedulers: round.own_schedulers(),
            banks: switches::banks(network)?,
            tally: Tally::new(network, starts, quota.batches),
            undecided: quota.counted,
            t_setup: scenario.t_setup.0,
            least_offset: scenario.t_setup.0 + scenario.t_oxc.0,
            terms: Terms::new(round, quota.seed),
            is_port: network.is_port(),
        })
    }

    /// Bursts keep arriving until the last counted one is decided, so that it meets a full network.
    pub(crate) fn run(mut self) -> Result<Tally<'a>, Error> {
        let stream = Stream::new(self.network, &self.round.law, self.quota.seed);
        let mut arrivals = Arrivals::new(stream, self.quota);
        let mut meter = self.round.progress.meter(self.quota.planned());
        let mut ports = switches::ports(self.network)?;
        let mut room = Vec::new();
        let finite = self.network.recorded().is_some();
        while (finite && self.tally.stopped.is_none() || self.undecided > 0)
            && let Some(last_tick) = self.calendar.open(arrivals.next_at())
        {
            self.admit(&mut arrivals, last_tick);
            for lane in 0..self.calendar.lanes() {
                let events = self.calendar.take(lane, &mut room);
                self.one_by_one(&mut ports, events)?;
            }
            meter.reach(arrivals.made());
            if self.round.is_stopped()
                && let Some(forgone) = arrivals.stop_counting()
            {
                self.undecided -= forgone;
                self.tally.stopped = Some(self.quota.counted_by(last_tick));
            }
        }
        meter.finish();
        self.schedulers.map_or(Ok(()), Schedulers::finish)?;
        self.tally.simulated = arrivals.made();
        Ok(self.tally)
    }

    /// Puts the setups of new bursts in the open window.
    fn admit(&mut self, arrivals: &mut Arrivals, last_tick: u64) {
        arrivals.until(last_tick, &mut self.tally, |bursts, first, batch| {
            self.calendar.admit((Event::SETUP | first..).zip(bursts).map(|(rank, burst)| {
                let Start { offset, fibre, tree, .. } = self.starts[burst.flow];
                Event {
                    at: burst.at,
                    rank,
                    offset: burst.offset.unwrap_or(offset),
                    length: burst.length,
                    fibre,
                    flow: burst.flow as u32,
                    tree,
                    batch,
                    ..Event::default()
                }
            }));
        });
    }

    #[inline(never)]
    fn one_by_one(&mut self, ports: &mut [Port], events: &[Event]) -> Result<(), Error> {
        for event in events {
            while let Some(sooner) = self.calendar.pop_before(event) {
                self.handle(ports, &sooner)?;
            }
            self.handle(ports, event)?;
        }
        while let Some(event) = self.calendar.pop() {
            self.handle(ports, &event)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn handle(&mut self, ports: &mut [Port], event: &Event) -> Result<(), Error> {
        let port = &mut ports[event.fibre as usize];
        if !event.is_setup() {
            return self.release(port, event);
        }
        let (setup, draw) = self.terms.request(event);
        let answer = if event.offset < self.least_offset {
            Err(Cause::Late)
        } else if let Some(own) = &mut self.schedulers {
            own.setup(event.fibre as usize, &setup, event.length, draw)?.ok_or(Cause::NoWavelength)
        } else if self.banks.is_empty() || !event.has_wavelength {
            port.setup(&setup, draw)?.ok_or(Cause::NoWavelength)
        } else {
            let bank = &mut self.banks[self.network.fibres()[event.fibre as usize].from];
            match switches::pass(bank, port, &setup, Wavelength(event.wavelength.into()), draw)? {
                Some(wavelength) => Ok(wavelength),
                None if port.admissible(&setup)?.is_empty() => Err(Cause::NoWavelength),
                None => Err(Cause::NoConverter),
            }
        };
        if let Ok(wavelength) = answer
            && self.terms.explicit
        {
            // Nothing processes a release, so it keeps pace with the last bit.
            let at = event.at + event.offset + event.length;
            let wavelength = wavelength.0 as u16;
            let release = Event { at, rank: event.id(), wavelength, ..*event };
            self.calendar.push(Event { has_wavelength: true, ..release });
        }
        self.settle(event, answer);
        Ok(())
    }

    /// Acts on a port's answer.
    #[inline(always)]
    fn settle(&mut self, event: &Event, answer: Answer) {
        if self.observer.is_some() {
            self.show(event, answer);
        }
        let fibre = self.network.fibres()[event.fibre as usize];
        let wavelength = match answer {
            Ok(Wavelength(wavelength)) => wavelength as u16,
            Err(cause) => return self.refuse(event, fibre.from, cause),
        };
        // An accepted setup goes on with what is left of its offset.
        let onward = Event {
            at: event.at + self.t_setup + fibre.delay.0,
            offset: event.offset - self.t_setup,
            wavelength,
            has_wavelength: true,
            ..*event
        };
        match self.forwarding.exit(fibre.to, event.tree) {
            Some(exit) => self.calendar.push(Event { fibre: exit, ..onward }),
            None if onward.offset < self.least_offset && !self.is_port => {
                self.refuse(&onward, fibre.to, Cause::Late);
            }
            None => self.undecided -= u64::from(event.batch != 0),
        }
    }

    #[inline(never)]
    fn show(&mut self, event: &Event, outcome: Answer) {
        let Some(observer) = &mut self.observer else { return };
        let (setup, draw) = self.terms.request(event);
        observer(&Step::Setup(Decision {
            fibre: event.fibre as usize,
            flow: event.flow as usize,
            class: 0,
            setup,
            length: Ticks(event.length),
            incoming: event.has_wavelength.then_some(Wavelength(event.wavelength.into())),
            draw,
            outcome,
            counted: event.batch != 0,
        }));
    }

    /// Counts a burst lost at a node, and sends its reject.
    #[inline(never)]
    fn refuse(&mut self, event: &Event, node: usize, cause: Cause) {
        let Event { batch, at, offset, length, .. } = *event;
        let loss = Loss { batch, flow: event.flow as usize, node, at, offset, length, cause };
        let mut reject = Event { rank: event.id(), ..*event };
        self.undecided -= u64::from(batch != 0);
        self.tally.lose(&loss, |fibre, at| {
            self.calendar.push(Event { at, fibre: fibre as u32, ..reject });
            // Further back, the burst may have had another wavelength.
            reject.has_wavelength = self.network.scenario().converters == Conversion::Bank(0);
        });
    }

    #[inline(never)]
    fn release(&mut self, port: &mut Port, event: &Event) -> Result<(), Error> {
        let (id, at, fibre) = (BurstId(event.rank), Ticks(event.at), event.fibre as usize);
        let freed = match &mut self.schedulers {
            Some(own) => own.release(fibre, id, at)?,
            None if event.has_wavelength => {
                port.release_on(id, at, Wavelength(event.wavelength.into()))?
            }
            None => port.release(id, at)?,
        };
        if let Some(bank) = self.banks.get_mut(self.network.fibres()[fibre].from) {
            bank.release(id, at)?;
        }
        if let Some(observer) = self.observer.as_mut().filter(|_| freed) {
            observer(&Step::Release { fibre, id, at });
        }
        Ok(())
    }
}
