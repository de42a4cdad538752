//! A slow network of the specification's own machines and naive ports, on one priority queue.
//!
//! Every message is sent, keep-alives and acks included. It shares only routes with the simulator.

use burstcheck_network::{Conversion, Network, Release};
use burstcheck_spec::rules::{Pick, Port, Setup};
use burstcheck_spec::*;
use std::collections::{BTreeMap, HashMap};

/// A burst as its source's upper layer asks for it.
pub(crate) struct Burst {
    pub(crate) at: u64,
    pub(crate) flow: usize,
    pub(crate) offset: u64,
    pub(crate) length: u64,
}

/// A port's setup and answer, by burst and fibre.
pub(crate) type Decisions = BTreeMap<(u64, usize), (Setup, Result<Wavelength, &'static str>)>;

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) decisions: Decisions,
    /// When a reservation was ended early, by burst and fibre.
    pub(crate) releases: BTreeMap<(u64, usize), u64>,
    /// Whether each burst's destination received it to the end.
    pub(crate) delivered: Vec<bool>,
}

/// A burst, and a place on its route: 0 is the source, 1 the edge switch.
type Place = (usize, usize);

/// From a burst's first bit to its last.
type Light = std::ops::Range<u64>;

struct Pending {
    place: Place,
    event: Event,
    fields: Vec<Value>,
}

/// Time; whether it is a setup, which waits for all else of its instant; burst; order of sending.
type Turn = (u64, bool, usize, u64);

struct World<'a> {
    network: &'a Network,
    protocol: &'a Protocol,
    bursts: &'a [Burst],
    routes: Vec<Vec<usize>>,
    draws: &'a HashMap<(u64, usize), u64>,
    queue: BTreeMap<Turn, Pending>,
    timers: HashMap<(Place, Event), Turn>,
    ports: Vec<Port>,
    banks: Vec<Port>,
    /// The light that switches expect on each fibre and wavelength.
    expected: HashMap<(usize, u64), Vec<(usize, Light)>>,
    now: u64,
    sent: u64,
    here: Place,
    outcome: Outcome,
}

pub(crate) fn run(
    network: &Network,
    bursts: &[Burst],
    draws: &HashMap<(u64, usize), u64>,
) -> Outcome {
    let scenario = network.scenario();
    let protocol = ProtocolFile::builtin(scenario.resolved_protocol().name())
        .unwrap()
        .compile(&Selection::default())
        .unwrap();
    // A switch has no row for a keep-alive that comes while it is still processing a late setup.
    let period = 1 + scenario.t_setup.0 + scenario.mean_burst.0 / 2;
    let keepalive = |name: &str| (name == "KA_Time").then_some(period);
    let constants =
        protocol.constants(scenario.timing(), scenario.access_delay, keepalive).unwrap();
    let mut world = World::new(network, &protocol, bursts, draws);
    let mut instances: HashMap<Place, Instance> = HashMap::new();
    while let Some(((now, ..), Pending { place, event, fields })) = world.queue.pop_first() {
        (world.now, world.here) = (now, place);
        let context = Context::new(&constants, Ticks(bursts[place.0].offset), Ticks(0));
        let instance = instances.entry(place).or_insert(Instance::IDLE);
        let machine = protocol.machine(world.role());
        let fired = machine.step(instance, event, &fields, &context, &mut world).unwrap();
        assert!(
            fired.is_some() || *instance == Instance::IDLE,
            "no row for {event:?} at {place:?}"
        );
    }
    assert!(instances.values().all(|instance| *instance == Instance::IDLE));
    world.outcome
}

impl<'a> World<'a> {
    fn new(
        network: &'a Network,
        protocol: &'a Protocol,
        bursts: &'a [Burst],
        draws: &'a HashMap<(u64, usize), u64>,
    ) -> Self {
        let scenario = network.scenario();
        let port = |width| Port::new(scenario.scheme, scenario.timing(), width);
        let converters = if let Conversion::Bank(count) = scenario.converters { count } else { 0 };
        let mut world = World {
            network,
            protocol,
            bursts,
            routes: bursts
                .iter()
                .map(|burst| network.route(&network.flows()[burst.flow]).collect())
                .collect(),
            draws,
            queue: BTreeMap::new(),
            timers: HashMap::new(),
            ports: vec![port(scenario.wavelengths); network.fibres().len()],
            banks: vec![port(converters); network.topology().nodes().len()],
            expected: HashMap::new(),
            now: 0,
            sent: 0,
            here: (0, 0),
            outcome: Outcome { delivered: vec![false; bursts.len()], ..Outcome::default() },
        };
        for (id, burst) in bursts.iter().enumerate() {
            let announced =
                Value::from((scenario.release == Release::Estimated).then_some(burst.length));
            world.post(
                burst.at,
                (id, 0),
                Event::Upper(Request::Open),
                &[announced, Value(burst.offset)],
            );
        }
        world
    }

    fn post(&mut self, delay: u64, place: Place, event: Event, fields: &[Value]) -> Turn {
        let is_setup = matches!(event, Event::Receive(_, message) if ["Setup", "User_Setup"].contains(&self.name(message)));
        self.sent += 1;
        let turn = (self.now + delay, is_setup, place.0, self.sent);
        self.queue.insert(turn, Pending { place, event, fields: fields.to_vec() });
        turn
    }

    fn start(&mut self, delay: u64, event: Event, fields: &[Value]) {
        self.stop(event);
        let turn = self.post(delay, self.here, event, fields);
        self.timers.insert((self.here, event), turn);
    }

    fn stop(&mut self, event: Event) {
        self.timers.remove(&(self.here, event)).map(|turn| self.queue.remove(&turn));
    }

    fn name(&self, message: MessageId) -> &str {
        &self.protocol.messages()[usize::from(message.0)].name
    }

    fn role(&self) -> Role {
        let switches = self.routes[self.here.0].len() + usize::from(!self.network.is_port());
        match self.here.1 {
            0 => Role::Source,
            1 => Role::Edge,
            place if place <= switches => Role::Core,
            _ => Role::Destination,
        }
    }

    /// The fibre by which the running burst leaves a place, if that is a switch before the last.
    fn fibre_from(&self, place: usize) -> Option<usize> {
        self.routes[self.here.0].get(place.checked_sub(1)?).copied()
    }

    fn incoming_fibre(&self) -> Option<usize> {
        self.fibre_from(self.here.1.checked_sub(1)?)
    }

    fn light(&self, offset: Value, length: Value) -> Light {
        self.now + offset.0..(self.now + offset.0).saturating_add(length.0)
    }

    fn decide(
        &mut self,
        fibre: usize,
        setup: &Setup,
        input: Option<Wavelength>,
    ) -> Result<Wavelength, &'static str> {
        let scenario = self.network.scenario();
        let (port, bank) =
            (&mut self.ports[fibre], &mut self.banks[self.network.fibres()[fibre].from]);
        if setup.claim(scenario.timing()).unwrap().is_none() {
            return Err("late");
        }
        if port.admissible(setup).unwrap().is_empty() {
            return Err("no-wavelength");
        }
        if let Some(input) = input.filter(|_| scenario.converters != Conversion::Full) {
            if port.book(setup, input).unwrap() {
                return Ok(input);
            }
            bank.setup(setup, Pick::FirstFit, 0).unwrap().ok_or("no-converter")?;
        }
        let draw = self.draws.get(&(setup.id.0, fibre)).copied().unwrap_or(0);
        Ok(port.setup(setup, scenario.resolved_pick(), draw).unwrap().unwrap())
    }
}

impl Host for World<'_> {
    fn send(&mut self, to: Side, message: MessageId, fields: &[Value]) {
        let ((burst, place), scenario) = (self.here, self.network.scenario());
        let (next, from) = match to {
            Side::Downstream => (place + 1, Side::Upstream),
            Side::Upstream => (place - 1, Side::Downstream),
        };
        let delay = match place.min(next) {
            0 => scenario.access_delay.0,
            upper => self.fibre_from(upper).map_or(0, |fibre| self.network.fibres()[fibre].delay.0),
        };
        if scenario.rejects || next == 0 || !["Reject", "Failure"].contains(&self.name(message)) {
            self.post(delay, (burst, next), Event::Receive(from, message), fields);
        }
    }

    fn notify(&mut self, notice: Notice, _field: Value) {
        let explicit = self.network.scenario().release == Release::Explicit;
        match (self.role(), notice) {
            (Role::Source, Notice::ClearToSend) if explicit => {
                self.start(self.bursts[self.here.0].length, Event::Upper(Request::Close), &[])
            }
            (Role::Destination, Notice::Open) => self.start(
                0,
                Event::Upper(Request::SetupComplete),
                &[Value(self.here.0 as u64 % 2)],
            ),
            (Role::Destination, Notice::TransmissionComplete | Notice::Close) => {
                self.outcome.delivered[self.here.0] = true
            }
            _ => {}
        }
    }

    fn start_timer(&mut self, timer: TimerId, duration: Ticks) {
        self.start(duration.0, Event::Timeout(timer), &[]);
    }

    fn stop_timer(&mut self, timer: TimerId) {
        self.stop(Event::Timeout(timer));
    }

    fn reserve(&mut self, input: Option<Value>, offset: Value, length: Value) -> Value {
        let id = self.here.0 as u64;
        let setup =
            Setup::new(BurstId(id), Ticks(self.now), Ticks(offset.0), length.number().map(Ticks));
        // The ingress switch may start a burst on any wavelength.
        let arrives = self.incoming_fibre().zip(input.map(|input| input.0));
        let taken = match self.fibre_from(self.here.1) {
            Some(fibre) => {
                let answer =
                    self.decide(fibre, &setup, arrives.map(|(_, on)| Wavelength(on as u32)));
                self.outcome.decisions.insert((id, fibre), (setup, answer));
                answer.ok().map(|wavelength| wavelength.0.into())
            }
            // The drop port never blocks, but it too needs time to configure.
            None => setup.claim(self.network.scenario().timing()).unwrap().map(|_| 0),
        };
        if let Some(key) = arrives.filter(|_| taken.is_some()) {
            let light = self.light(offset, length);
            self.expected.entry(key).or_default().push((self.here.0, light));
        }
        taken.into()
    }

    /// The simulator evicts nothing, which is right only if there is never anything to evict.
    fn evict(&mut self, input: Value, offset: Value, length: Value) {
        let light = self.light(offset, length);
        for (burst, other) in self
            .incoming_fibre()
            .and_then(|fibre| self.expected.get(&(fibre, input.0)))
            .into_iter()
            .flatten()
        {
            assert!(
                other.end <= light.start || light.end <= other.start,
                "{:?} would evict {burst}",
                self.here
            );
        }
    }

    fn check(&mut self) {
        self.start(self.network.scenario().t_setup.0, Event::Checked, &[Value(0)]);
    }

    fn configure(&mut self, _in_turn: bool) {}

    fn forget(&mut self) {
        let timers = (0..MAX_TIMERS as u8).map(|timer| Event::Timeout(TimerId(timer)));
        timers
            .chain([Event::Checked, Event::Upper(Request::Close)])
            .for_each(|event| self.stop(event));
        let (burst, id, now) = (self.here.0, BurstId(self.here.0 as u64), Ticks(self.now));
        let wavelengths = 0..self.network.scenario().wavelengths;
        for key in self
            .incoming_fibre()
            .into_iter()
            .flat_map(|fibre| wavelengths.clone().map(move |on| (fibre, on.into())))
        {
            self.expected.entry(key).or_default().retain(|(other, _)| *other != burst);
        }
        if let Some(fibre) = self.fibre_from(self.here.1) {
            let mut booked = wavelengths.flat_map(|on| self.ports[fibre].booked(Wavelength(on)));
            if booked.any(|(other, interval)| *other == id && interval.is_live(now)) {
                self.outcome.releases.insert((id.0, fibre), now.0);
            }
            self.ports[fibre].release(id, now);
            self.banks[self.network.fibres()[fibre].from].release(id, now);
        }
    }
}
