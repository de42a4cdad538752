//! A user's own scheduler at each port, and the referee that keeps it from overlapping two bursts.

use crate::Error;
use burstcheck_engine::{BurstId, Port, Setup, Ticks, Wavelength};
use burstcheck_network::{Conversion, Network, printable, where_true};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Why a [`Scheduler`] gives no answer. It ends the run.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Chooses the wavelengths of one output port, by any rule. Its calls come in order of time.
///
/// ```
/// use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};
/// use burstcheck_network::{Network, Scenario};
/// use burstcheck_simulator::{Failure, Scheduler, Simulation};
///
/// /// Takes the wavelength that has been idle longest. Each has the end of its last burst.
/// struct LongestIdle(Vec<u64>);
///
/// impl Scheduler for LongestIdle {
///     fn setup(&mut self, setup: &Setup, _draw: u64) -> Result<Option<Wavelength>, Failure> {
///         let length = setup.length.ok_or("it needs announced lengths")?;
///         let ends = self.0.iter_mut().zip(0..);
///         let Some((end, index)) = ends.min().filter(|(end, _)| **end <= setup.at.0) else {
///             return Ok(None);
///         };
///         *end = setup.at.0 + setup.offset.0 + length.0;
///         Ok(Some(Wavelength(index)))
///     }
///
///     fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Failure> {
///         Ok(())
///     }
/// }
///
/// let network = Network::new(&Scenario::from_toml("topology = 'ring:6'\nload = 400\nbursts = 9000")?)?;
/// let report = Simulation::new(&network)
///     .schedule_with(|network, fibre| Ok(LongestIdle(vec![0; network.wavelengths(fibre) as usize])))
///     .run()?;
/// assert!(report.overall.lost > 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Scheduler {
    /// The wavelength for a burst, or `None` to refuse it. `draw` is a random number that the seed
    /// decides. A setup that comes too late to configure the switch is lost without a call.
    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Failure>;

    /// A burst that it accepted needs its wavelength no longer.
    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Failure>;

    /// The replication is over. This is the place to report what went wrong unnoticed.
    fn finish(&mut self) -> Result<(), Failure> {
        Ok(())
    }
}

impl Scheduler for Port {
    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Failure> {
        Ok(Port::setup(self, setup, draw)?)
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Failure> {
        Port::release(self, id, at)?;
        Ok(())
    }
}

pub(crate) type Make<'a> =
    dyn Fn(&Network, usize) -> Result<Box<dyn Scheduler + 'a>, Failure> + Send + Sync + 'a;

/// Where the schedulers of a run come from.
pub(crate) struct Maker<'a> {
    make: Box<Make<'a>>,
    /// The answers that left less than `t_oxc` between two bursts.
    close: AtomicU64,
}

impl<'a> Maker<'a> {
    pub(crate) fn new(make: Box<Make<'a>>) -> Self {
        Maker { make, close: AtomicU64::new(0) }
    }

    /// What to beware of in the results so far.
    pub(crate) fn note(&self) -> Option<String> {
        let close = self.close.load(Relaxed);
        (close > 0).then(|| format!("{close} answers of the scheduler left less than t-oxc between two bursts on a wavelength, which no built-in scheme does"))
    }
}

/// Refuses the settings under which something else chooses wavelengths.
pub(crate) fn check(network: &Network) -> Result<(), Error> {
    let scenario = network.scenario();
    let converts_freely = |node| network.converters(node) == Conversion::Full;
    let clashes = where_true! {
        scenario.assign.is_some() => "assign",
        scenario.preempt.is_some() => "preempt",
        scenario.qos_scheme().is_some() => "qos",
        scenario.deflection_threshold.is_some() => "deflection-threshold",
        !(0..network.topology().nodes().len()).all(converts_freely) => "converters other than full",
    };
    match clashes.first() {
        Some(key) => Err(Error::Settings(format!(
            "a scheduler of your own chooses freely among a port's wavelengths, so it cannot be combined with {key}"
        ))),
        None => Ok(()),
    }
}

/// When a burst's light is on its wavelength.
#[derive(Clone, Copy)]
struct Light {
    id: BurstId,
    first_bit: u64,
    end: u64,
}

struct Refereed<'a> {
    scheduler: Box<dyn Scheduler + 'a>,
    /// For each wavelength, the bursts that a later one could still come close to.
    booked: Vec<Vec<Light>>,
}

/// A [`Maker`] without its lifetime, so that it can be lent for a shorter one.
pub(crate) trait Makes: Sync {
    fn make(&self, network: &Network, fibre: usize) -> Result<Box<dyn Scheduler + '_>, Failure>;
    fn count_close(&self, answers: u64);
}

impl Makes for Maker<'_> {
    fn make(&self, network: &Network, fibre: usize) -> Result<Box<dyn Scheduler + '_>, Failure> {
        (self.make)(network, fibre)
    }

    fn count_close(&self, answers: u64) {
        self.close.fetch_add(answers, Relaxed);
    }
}

/// The schedulers of one replication. Each is made when its port is first asked.
pub(crate) struct Schedulers<'a> {
    maker: &'a dyn Makes,
    network: &'a Network,
    ports: Vec<Option<Refereed<'a>>>,
}

impl<'a> Schedulers<'a> {
    pub(crate) fn new(maker: &'a dyn Makes, network: &'a Network) -> Self {
        Schedulers { maker, network, ports: network.fibres().iter().map(|_| None).collect() }
    }

    /// Puts a timely setup to a port. `length` is the burst's, announced or not.
    #[inline(never)]
    pub(crate) fn setup(
        &mut self,
        fibre: usize,
        setup: &Setup,
        length: u64,
        draw: u64,
    ) -> Result<Option<Wavelength>, Error> {
        let network = self.network;
        let fault = |cause: &dyn ToString| fault(network, fibre, Some(request(setup)), cause);
        let port = match &mut self.ports[fibre] {
            Some(port) => port,
            absent => absent.insert(Refereed::new(self.maker, network, fibre)?),
        };
        let answer = port.scheduler.setup(setup, draw).map_err(|cause| fault(&cause))?;
        let Some(wavelength) = answer else { return Ok(None) };
        let Some(booked) = port.booked.get_mut(wavelength.0 as usize) else {
            let last = network.wavelengths(fibre) - 1;
            return Err(fault(&format!(
                "it chose wavelength {wavelength}, and the port has 0 to {last}"
            )));
        };
        let first_bit = setup.at.0 + setup.offset.0;
        let light = Light { id: setup.id, first_bit, end: first_bit + length };
        booked.retain(|other| other.end > setup.at.0);
        let within = |gap: u64| {
            booked
                .iter()
                .find(|other| other.first_bit < light.end + gap && first_bit < other.end + gap)
        };
        if within(network.scenario().t_oxc.0).is_some() {
            if let Some(other) = within(0) {
                return Err(fault(&overlap(wavelength, &light, other)));
            }
            self.maker.count_close(1);
        }
        booked.push(light);
        Ok(answer)
    }

    /// Says whether the burst had a reservation that was not finished.
    pub(crate) fn release(&mut self, fibre: usize, id: BurstId, at: Ticks) -> Result<bool, Error> {
        let Some(port) = &mut self.ports[fibre] else { return Ok(false) };
        let request = || Some(format!(r#"{{"op":"release","id":{id},"at":{at}}}"#));
        let released = port.scheduler.release(id, at);
        released.map_err(|cause| fault(self.network, fibre, request(), &cause))?;
        let forget = |booked: &mut Vec<Light>| {
            Some(booked.swap_remove(booked.iter().position(|light| light.id == id)?))
        };
        // An explicit release comes with the last bit, and ends a reservation that had no end.
        Ok(port.booked.iter_mut().find_map(forget).is_some_and(|light| light.end >= at.0))
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        let mut ports = self.ports.into_iter().enumerate();
        ports.try_for_each(|(fibre, port)| {
            let finished = port.map_or(Ok(()), |mut port| port.scheduler.finish());
            finished.map_err(|cause| fault(self.network, fibre, None, &cause))
        })
    }
}

impl<'a> Refereed<'a> {
    fn new(maker: &'a dyn Makes, network: &Network, fibre: usize) -> Result<Self, Error> {
        let scheduler = maker.make(network, fibre);
        Ok(Refereed {
            scheduler: scheduler.map_err(|cause| fault(network, fibre, None, &cause))?,
            booked: vec![Vec::new(); network.wavelengths(fibre) as usize],
        })
    }
}

/// A setup as the line protocol writes it.
fn request(Setup { id, at, offset, length, .. }: &Setup) -> String {
    let length = length.map_or("null".into(), |length| length.to_string());
    format!(r#"{{"op":"setup","id":{id},"at":{at},"offset":{offset},"length":{length}}}"#)
}

fn overlap(wavelength: Wavelength, new: &Light, old: &Light) -> String {
    let [new, old] = [new, old]
        .map(|light| format!("burst {} (from {} to {})", light.id, light.first_bit, light.end));
    format!("it chose wavelength {wavelength}, where {new} would overlap {old}")
}

#[cold]
fn fault(network: &Network, fibre: usize, request: Option<String>, cause: &dyn ToString) -> Error {
    let ends = [network.fibres()[fibre].from, network.fibres()[fibre].to];
    let [from, to] = ends.map(|node| printable(&network.topology().nodes()[node].name));
    Error::Scheduler { port: format!("{from} > {to}"), request, cause: cause.to_string() }
}
