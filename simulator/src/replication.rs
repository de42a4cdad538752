//! One run of the network: setups going down their routes, and rejects coming back.
//!
//! Only the messages that can change a reservation are events. Acks, connects and keep-alives
//! cannot, since no message is lost here; the wait for a setup ack is part of the offset.

use crate::calendar::{Calendar, Event};
use crate::plan::{Plan, Quota};
use crate::tally::Tally;
use crate::traffic::{Arrivals, Law, mix};
use crate::{Cause, Decision, Error, Progress, Step};
use burstcheck_engine::{BurstId, Converters, Pick, Port, Setup, Ticks, Wavelength};
use burstcheck_network::{Conversion, Network, Release};

pub(crate) type Observer<'a> = dyn FnMut(&Step) + Send + 'a;

pub(crate) struct Replication<'a, 'b> {
    network: &'a Network,
    quota: Quota,
    observer: Option<&'a mut Observer<'b>>,
    calendar: Calendar,
    ports: Vec<Port>,
    /// One bank for each node, or none at all under full conversion.
    banks: Vec<Converters>,
    tally: Tally,
    /// Counted bursts that are neither delivered nor lost yet.
    undecided: u64,
    t_setup: u64,
    least_offset: u64,
    explicit: bool,
    draws: bool,
    upstream: Vec<usize>,
}

impl<'a, 'b> Replication<'a, 'b> {
    pub(crate) fn new(
        network: &'a Network,
        plan: &Plan,
        index: u32,
        observer: Option<&'a mut Observer<'b>>,
    ) -> Result<Self, Error> {
        let (scenario, quota) = (network.scenario(), plan.quota(index));
        let port = Port::new(scenario.scheme, scenario.timing(), scenario.wavelengths)?
            .with_pick(scenario.resolved_pick())?;
        let banks = match scenario.converters {
            Conversion::Bank(count) => {
                vec![
                    Converters::shared(count, scenario.scheme, scenario.timing())?;
                    network.topology().nodes().len()
                ]
            }
            _ => Vec::new(),
        };
        Ok(Replication {
            network,
            quota,
            observer,
            calendar: plan.calendar(network),
            ports: vec![port; network.fibres().len()],
            banks,
            tally: Tally::new(network, quota.batches),
            undecided: quota.counted,
            t_setup: scenario.t_setup.0,
            least_offset: scenario.t_setup.0 + scenario.t_oxc.0,
            explicit: scenario.release == Release::Explicit,
            draws: scenario.resolved_pick() == Pick::Random,
            upstream: Vec::new(),
        })
    }

    /// Bursts keep arriving until the last counted one is decided, so that it meets a full network.
    pub(crate) fn run(mut self, law: &Law, progress: &Progress) -> Result<Tally, Error> {
        let mut arrivals = Arrivals::new(self.network, law, self.quota);
        let (planned, mut told) = (self.quota.warm_up + self.quota.counted, 0);
        let mut window = Vec::new();
        let finite = self.network.recorded().is_some();
        while (finite || self.undecided > 0)
            && self.calendar.open(&mut window, arrivals.next_at(), |last_tick, events| {
                let old = events.len();
                arrivals.until(last_tick, events);
                self.tally.offer(self.network, &events[old..]);
            })
        {
            self.work_through(&window)?;
            let made = arrivals.made().min(planned);
            if made - told >= 1 << 16 {
                progress.advance(made - std::mem::replace(&mut told, made));
            }
        }
        progress.advance(planned - told);
        self.tally.simulated = arrivals.made();
        Ok(self.tally)
    }

    #[inline(never)]
    fn work_through(&mut self, window: &[Event]) -> Result<(), Error> {
        for event in window {
            while let Some(sooner) = self.calendar.pop_before(event) {
                self.handle(&sooner)?;
            }
            self.handle(event)?;
        }
        while let Some(event) = self.calendar.pop() {
            self.handle(&event)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn handle(&mut self, event: &Event) -> Result<(), Error> {
        if event.rank & Event::SETUP == 0 { self.release(event) } else { self.setup(event) }
    }

    #[inline(always)]
    fn setup(&mut self, event: &Event) -> Result<(), Error> {
        let (id, fibre) = (event.rank & !Event::SETUP, event.fibre as usize);
        let announced = (!self.explicit).then_some(Ticks(event.length));
        let setup = Setup::new(BurstId(id), Ticks(event.at), Ticks(event.offset), announced);
        let draw = if self.draws { mix(mix(self.quota.seed, id), fibre as u64) } else { 0 };
        let taken = if self.banks.is_empty() || !event.has_wavelength {
            self.ports[fibre].setup(&setup, draw)?
        } else {
            let bank = &mut self.banks[self.network.fibres()[fibre].from];
            bank.setup(&mut self.ports[fibre], &setup, Wavelength(event.wavelength.into()), draw)?
        };
        let outcome = match taken {
            Some(wavelength) => Ok(wavelength),
            None => Err(self.cause(event, &setup)?),
        };
        if let Some(observer) = &mut self.observer {
            let incoming = event.has_wavelength.then_some(Wavelength(event.wavelength.into()));
            let (flow, length, counted) =
                (event.flow as usize, Ticks(event.length), event.batch != 0);
            observer(&Step::Setup(Decision {
                fibre,
                flow,
                setup,
                length,
                incoming,
                draw,
                outcome,
                counted,
            }));
        }
        match outcome {
            Ok(wavelength) => self.forward(event, wavelength),
            Err(cause) => {
                self.tally.attempt(event, 0);
                self.refuse(event, self.network.fibres()[fibre].from, cause);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn cause(&mut self, event: &Event, setup: &Setup) -> Result<Cause, Error> {
        let bound = !self.banks.is_empty() && event.has_wavelength;
        Ok(if event.offset < self.least_offset {
            Cause::Late
        } else if bound && !self.ports[event.fibre as usize].admissible(setup)?.is_empty() {
            Cause::NoConverter
        } else {
            Cause::NoWavelength
        })
    }

    /// Sends an accepted setup on to the next switch, with what is left of its offset.
    #[inline(always)]
    fn forward(&mut self, event: &Event, wavelength: Wavelength) {
        self.tally.attempt(event, event.length);
        let fibre = &self.network.fibres()[event.fibre as usize];
        let held = Event { wavelength: wavelength.0 as u16, has_wavelength: true, ..*event };
        if self.explicit {
            // Nothing processes a release, so it keeps pace with the last bit.
            let at = event.at + event.offset + event.length;
            self.calendar.push(Event { at, rank: event.rank & !Event::SETUP, ..held });
        }
        let onward = Event {
            at: event.at + self.t_setup + fibre.delay.0,
            offset: event.offset - self.t_setup,
            ..held
        };
        match self.network.next_fibre(fibre.to, event.destination as usize) {
            Some(next) => self.calendar.push(Event { fibre: next as u32, ..onward }),
            None if onward.offset < self.least_offset && !self.network.is_port() => {
                self.refuse(&onward, fibre.to, Cause::Late)
            }
            None => self.undecided -= u64::from(event.batch != 0),
        }
    }

    /// Counts a burst lost at a node, and sends its reject as far back as it can free anything.
    #[inline(never)]
    fn refuse(&mut self, event: &Event, node: usize, cause: Cause) {
        let (network, fibres) = (self.network, self.network.fibres());
        let flow = &network.flows()[event.flow as usize];
        self.upstream.clear();
        self.upstream.extend(network.route(flow).take_while(|&fibre| fibres[fibre].from != node));
        self.undecided -= u64::from(event.batch != 0);
        self.tally.lose(network, event, self.upstream.len().min(flow.links as usize - 1), cause);
        if !network.scenario().rejects {
            return;
        }
        let mut reject =
            Event { at: event.at + self.t_setup, rank: event.rank & !Event::SETUP, ..*event };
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
    fn release(&mut self, event: &Event) -> Result<(), Error> {
        let (id, at, fibre) = (BurstId(event.rank), Ticks(event.at), event.fibre as usize);
        let freed = match event.has_wavelength {
            true => self.ports[fibre].release_on(id, at, Wavelength(event.wavelength.into()))?,
            false => self.ports[fibre].release(id, at)?,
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
