//! The loop for switches that only reserve: setups going down their routes, and rejects coming back.
//!
//! Only the messages that can change a reservation are events. Acks, connects and keep-alives
//! cannot, since no message is lost here; the wait for a setup ack is part of the offset.

mod arrivals;
mod event;
mod forwarding;
mod tally;

pub(super) use forwarding::Forwarding;

use super::Round;
use super::switches::{self, Terms};
use crate::calendar::Calendar;
use crate::plan::Quota;
use crate::scheduler::Schedulers;
use crate::step::Observer;
use crate::traffic::Stream;
use crate::{Cause, Decision, Error, Step};
use arrivals::Arrivals;
use burstcheck_engine::{BurstId, Converters, Port, Ticks, Wavelength};
use burstcheck_network::{Conversion, Network};
use event::Event;
use forwarding::ARRIVED;
use tally::Tally;

type Answer = Result<Wavelength, Cause>;

pub(crate) struct Replication<'a, 'b> {
    round: &'a Round<'a>,
    network: &'a Network,
    forwarding: &'a Forwarding,
    quota: Quota,
    observer: Option<&'a mut Observer<'b>>,
    calendar: Calendar<Event>,
    /// A user's own, which stand in for the ports.
    schedulers: Option<Schedulers<'a>>,
    /// One bank for each node, or none at all under full conversion.
    banks: Vec<Converters>,
    tally: Tally,
    /// Counted bursts that are neither delivered nor lost yet.
    undecided: u64,
    t_setup: u64,
    least_offset: u64,
    terms: Terms,
    is_port: bool,
    upstream: Vec<usize>,
}

impl<'a, 'b> Replication<'a, 'b> {
    pub(crate) fn new(
        round: &'a Round,
        forwarding: &'a Forwarding,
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
            quota,
            observer,
            calendar: Calendar::new(plan.calendar(network)),
            schedulers: round.own_schedulers(),
            banks: switches::banks(network)?,
            tally: Tally::new(network, quota.batches),
            undecided: quota.counted,
            t_setup: scenario.t_setup.0,
            least_offset: scenario.t_setup.0 + scenario.t_oxc.0,
            terms: Terms::new(round, quota.seed),
            is_port: network.is_port(),
            upstream: Vec::new(),
        })
    }

    /// Bursts keep arriving until the last counted one is decided, so that it meets a full network.
    pub(crate) fn run(mut self) -> Result<Tally, Error> {
        let stream = Stream::new(self.network, &self.round.law, self.quota.seed);
        let mut arrivals = Arrivals::new(stream, &self.forwarding.starts, self.quota);
        let mut meter = self.round.progress.meter(self.quota.planned());
        let mut ports = switches::ports(self.network)?;
        let mut room = Vec::new();
        let mut answers = Vec::new();
        // Where a port can hear of nothing new during a window, the engine can take it in runs.
        let in_runs = self.calendar.lanes() > 1
            && self.banks.is_empty()
            && !self.terms.explicit
            && self.schedulers.is_none();
        let finite = self.network.recorded().is_some();
        while (finite && self.tally.stopped.is_none() || self.undecided > 0)
            && let Some(last_tick) = self.calendar.open(arrivals.next_at())
        {
            arrivals.until(last_tick, &mut self.calendar, &mut self.tally);
            for lane in 0..self.calendar.lanes() {
                let events = self.calendar.take(lane, &mut room);
                if in_runs {
                    self.in_runs(&mut ports[lane], events, &mut answers)?
                } else {
                    self.one_by_one(&mut ports, events)?
                }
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

    /// Decides each run of one port's setups in one call, and then acts on the answers.
    #[inline(never)]
    fn in_runs(
        &mut self,
        port: &mut Port,
        mut events: &[Event],
        answers: &mut Vec<Answer>,
    ) -> Result<(), Error> {
        let draws = self.terms.draws;
        answers.resize(answers.len().max(events.len()), Err(Cause::NoWavelength));
        loop {
            let setups = events.iter().take_while(|event| event.is_setup()).count();
            let (run, rest) = events.split_at(setups);
            if !run.is_empty() {
                port.setup_each(
                    run.iter().zip(answers.iter_mut()),
                    #[inline(always)]
                    move |(event, _)| Terms { explicit: false, draws }.request(event),
                    |(_, answer), taken| *answer = taken.ok_or(Cause::NoWavelength),
                )?;
                for (events, answers) in run.chunks(64).zip(answers.chunks(64)) {
                    self.settle(events, answers);
                }
            }
            let Some((release, rest)) = rest.split_first() else { return Ok(()) };
            self.release(port, release)?;
            events = rest;
        }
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
        self.settle(std::slice::from_ref(event), &[answer]);
        Ok(())
    }

    /// Acts on up to 64 answers of one port.
    #[inline(always)]
    fn settle(&mut self, events: &[Event], answers: &[Answer]) {
        let fibre = self.network.fibres()[events[0].fibre as usize];
        let exits = self.forwarding.exits(fibre.to);
        let t_setup = self.t_setup;
        let least_at_egress = if self.is_port { 0 } else { self.least_offset + t_setup };
        // An accepted setup goes on with what is left of its offset.
        let onward = |event: &Event, Wavelength(wavelength), next| Event {
            at: event.at + t_setup + fibre.delay.0,
            offset: event.offset - t_setup,
            fibre: next,
            wavelength: wavelength as u16,
            has_wavelength: true,
            ..*event
        };
        self.tally.attempt(events);
        if self.observer.is_some() {
            events.iter().zip(answers).for_each(|(event, answer)| self.show(event, *answer));
        }
        // Whether a burst has arrived cannot be predicted, so it sets a bit instead of branching.
        let (mut going_on, mut delivered) = (0_u64, 0);
        for (index, (event, answer)) in events.iter().zip(answers).enumerate() {
            let arrived = exits[usize::from(event.destination)] == ARRIVED;
            match *answer {
                Err(cause) => {
                    self.tally.cut(event, event.length);
                    self.refuse(event, fibre.from, self.blame(event, cause));
                }
                Ok(wavelength) if event.offset < least_at_egress && arrived => {
                    self.refuse(&onward(event, wavelength, event.fibre), fibre.to, Cause::Late);
                }
                Ok(_) => {
                    going_on |= u64::from(!arrived) << index;
                    delivered += u64::from(arrived & (event.batch != 0));
                }
            }
        }
        self.undecided -= delivered;
        while going_on != 0 {
            let index = going_on.trailing_zeros() as usize;
            going_on &= going_on - 1;
            if let (event, Ok(wavelength)) = (&events[index], answers[index]) {
                let exit = exits[usize::from(event.destination)];
                self.calendar.push(onward(event, wavelength, exit));
            }
        }
    }

    #[inline(never)]
    fn show(&mut self, event: &Event, answer: Answer) {
        let outcome = answer.map_err(|cause| self.blame(event, cause));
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

    /// The engine refuses a late setup as it does any other.
    fn blame(&self, event: &Event, cause: Cause) -> Cause {
        if event.offset < self.least_offset { Cause::Late } else { cause }
    }

    /// Counts a burst lost at a node, and sends its reject as far back as it can free anything.
    #[inline(never)]
    fn refuse(&mut self, event: &Event, node: usize, cause: Cause) {
        let (network, fibres) = (self.network, self.network.fibres());
        let flow = &network.flows()[event.flow as usize];
        self.upstream.clear();
        self.upstream.extend(network.route(flow).take_while(|&fibre| fibres[fibre].from != node));
        self.undecided -= u64::from(event.batch != 0);
        self.tally.lose(event, flow, self.upstream.len().min(flow.links as usize - 1), cause);
        let offset = event.offset + self.upstream.len() as u64 * self.t_setup;
        let delay = self.forwarding.starts[event.flow as usize].flight + offset + event.length;
        self.tally.deliveries.take_back(event.batch, delay, event.length);
        if !network.scenario().rejects {
            return;
        }
        let mut reject = Event { at: event.at + self.t_setup, rank: event.id(), ..*event };
        let mut last_bit = event.at + event.offset + event.length;
        for &fibre in self.upstream.iter().rev() {
            reject.at += fibres[fibre].delay.0;
            reject.fibre = fibre as u32;
            last_bit -= fibres[fibre].delay.0;
            if reject.at >= last_bit {
                break;
            }
            self.calendar.push(reject);
            self.tally.cut(&reject, event.length.min(last_bit - reject.at));
            // Further back, the burst may have had another wavelength.
            reject.has_wavelength = network.scenario().converters == Conversion::Bank(0);
        }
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
