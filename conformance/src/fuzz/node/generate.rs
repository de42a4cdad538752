//! Random inputs for one node: several bursts at once, each walking the rows of its machine.

use super::oracle::{Memory, Oracle, asks_what_is_free, mentions, reads_hops, spell};
use super::wire::{Input, Operation, Settings};
use crate::fuzz::dice::Dice;
use burstcheck_spec::rules::Timing;
use burstcheck_spec::{
    BurstId, BurstKind, Construct, Event, MessageId, Protocol, Request, Role, Side, Ticks, TimerId,
    Wavelength, WavelengthSet,
};

/// How an episode draws its operations. Chances are percentages.
#[derive(Default)]
struct Mix {
    unit: u64,
    bursts: u64,
    elapse: u64,
    /// The chance of letting a row end a burst when it is drawn.
    ending: u64,
    trouble: u64,
}

pub(super) struct Generator<'a> {
    machines: Vec<(&'a Protocol, Role)>,
    dice: Dice,
    episodes: usize,
    mix: Mix,
    left: u64,
}

impl<'a> Generator<'a> {
    pub(super) fn new(machines: Vec<(&'a Protocol, Role)>, seed: u64) -> Self {
        Generator { machines, dice: Dice::new(seed), episodes: 0, mix: Mix::default(), left: 0 }
    }

    pub(super) fn next(&mut self, oracle: Option<&Oracle>) -> Option<Operation> {
        let Some(oracle) = oracle.filter(|_| self.left > 0) else { return self.reset() };
        self.left -= 1;
        // A machine may have nothing to do, so the search for an input is bounded.
        for _ in 0..50 {
            if oracle.soonest() != Some(0) && self.dice.percent(self.mix.elapse) {
                break;
            }
            if let Some(input) = self.input(oracle) {
                return Some(Operation::Input(input));
            }
        }
        let span = self.span().max(1);
        let ticks =
            oracle.soonest().map_or(span, |left| self.dice.one_of([left, left, span.min(left)]));
        Some(Operation::Elapse { ticks: Ticks(ticks) })
    }

    fn reset(&mut self) -> Option<Operation> {
        let round = self.episodes.checked_div(self.machines.len())?;
        let (protocol, role) = self.machines[self.episodes % self.machines.len()];
        let dice = &mut self.dice;
        self.episodes += 1;
        self.left = if round % 16 == 15 { 1_000 } else { dice.between(15, 60) };
        self.mix = Mix {
            unit: if round % 4 == 3 { dice.one_of([1_000, 1 << 32]) } else { 1 },
            bursts: dice.one_of([1, 2, 3, 6]),
            elapse: dice.one_of([10, 25, 50]),
            ending: dice.one_of([5, 30, 100]),
            trouble: dice.one_of([10, 30]),
        };
        let [t_setup, t_oxc, t_link] = [(); 3].map(|()| Ticks(dice.between(0, 3) * self.mix.unit));
        let lag = if protocol.reads_jitter() { dice.between(0, 3) } else { 0 };
        let jitter = Ticks(lag * self.mix.unit);
        let wavelengths =
            protocol.uses(Construct::Sets).then(|| dice.one_of([1, 2, 4, 4, WavelengthSet::ROOM]));
        // Half the time the file's own formulas, and otherwise periods with no relation at all.
        let timing = Timing::new(t_setup, t_oxc);
        let constants = protocol.constants_with_jitter(timing, t_link, jitter, |_| None).ok();
        let usual = constants.filter(|_| dice.percent(50));
        let parameters = protocol.parameters().enumerate().map(|(position, name)| {
            let own =
                usual.as_ref().and_then(|constants| constants.parameters()[position].number());
            (name.to_owned(), own.unwrap_or_else(|| dice.between(1, 8) * self.mix.unit))
        });
        let (protocol, parameters) = (protocol.name().to_owned(), parameters.collect());
        Some(Operation::Reset(Settings {
            protocol,
            role,
            t_setup,
            t_oxc,
            t_link,
            jitter,
            wavelengths,
            parameters,
        }))
    }

    fn span(&mut self) -> u64 {
        let most = self.dice.one_of([3, 12]);
        self.dice.between(0, most) * self.mix.unit
    }

    /// An input that the specification allows, if this draw comes upon one.
    fn input(&mut self, oracle: &Oracle) -> Option<Input> {
        let id = BurstId(self.dice.between(1, self.mix.bursts));
        let memory = oracle.bursts.get(&id).unwrap_or(&Memory::IDLE);
        let trigger = self.event(oracle, memory)?;
        let mentions = |word: &str| mentions(oracle.machine, memory, trigger, word);
        let fields = self.fields(oracle, trigger);
        let event = spell(oracle.protocol, oracle.machine, trigger, fields)?;
        let has_waited = mentions("waited") && self.dice.percent(40);
        let waited = Ticks(if has_waited { self.span() } else { 0 });
        let offset = Ticks(if mentions("offset") { self.span() } else { 0 });
        let reserves = mentions("reserve") || mentions("assign");
        let granted = reserves && !self.dice.percent(self.mix.trouble);
        let grant = granted.then(|| Wavelength(self.dice.between(0, 3) as u32));
        let free = asks_what_is_free(oracle.machine, memory, trigger).then(|| self.set(oracle));
        let hops =
            reads_hops(oracle.machine, memory, trigger).then(|| self.dice.between(2, 6) as u32);
        let hops_left = hops.map(|hops| match oracle.machine.role() {
            Role::Source => hops,
            Role::Edge => hops - 1,
            Role::Core => self.dice.between(1, u64::from(hops) - 1) as u32,
            Role::Destination => 0,
        });
        let mut input = Input { event, id, waited, offset, grant, free, hops, hops_left };
        if let Some(output) = oracle.named_output(&input).filter(|_| granted) {
            input.grant = u32::try_from(output).ok().map(Wavelength);
        }
        oracle.allows(&input).then_some(input)
    }

    /// Some of the link's wavelengths: often few, or none.
    fn set(&mut self, oracle: &Oracle) -> u64 {
        let share = self.dice.one_of([5, 50, 90]);
        let all = WavelengthSet::all(oracle.wavelengths).iter();
        all.filter(|_| self.dice.percent(share)).collect::<WavelengthSet>().0
    }

    fn event(&mut self, oracle: &Oracle, memory: &Memory) -> Option<Event> {
        let (state, messages) = (memory.instance.state, oracle.protocol.messages().len() as u64);
        let due = memory.timers.iter().zip(0..).filter(|(left, _)| **left == Some(0));
        let mut events: Vec<Event> = due.map(|(_, timer)| Event::Timeout(TimerId(timer))).collect();
        events.extend(memory.checking.then_some(Event::Checked));
        for row in oracle.machine.rows().iter().filter(|row| row.from == state) {
            let outside = matches!(row.event, Event::Receive(..) | Event::Upper(_));
            if outside && (row.to.0 != 0 || self.dice.percent(self.mix.ending)) {
                events.push(row.event);
            }
        }
        // A message may outlive its burst, and must then be dropped.
        if state.0 == 0 && messages > 0 && self.dice.percent(self.mix.trouble) {
            let message = MessageId(self.dice.between(0, messages - 1) as u8);
            let stray =
                Event::Receive(self.dice.one_of([Side::Upstream, Side::Downstream]), message);
            let known = oracle.machine.rows().iter().any(|row| row.event == stray);
            events.extend(known.then_some(stray));
        }
        self.dice.choose(&events).copied()
    }

    fn fields(&mut self, oracle: &Oracle, event: Event) -> Vec<Option<u64>> {
        match event {
            Event::Upper(Request::Open) => vec![self.length(oracle.protocol), Some(self.span())],
            Event::Upper(Request::SetupComplete) => vec![Some(self.dice.between(0, 1))],
            Event::Checked => {
                let last = oracle.protocol.error_codes().len().max(1) as u64 - 1;
                let fails = self.dice.percent(self.mix.trouble);
                vec![Some(if fails { self.dice.between(0, last) } else { 0 })]
            }
            Event::Receive(_, message) => {
                let names = &oracle.protocol.messages()[usize::from(message.0)].fields;
                let field = |(position, name): (usize, &String)| match name {
                    _ if oracle.protocol.field_is_a_set(message, position) => {
                        Some(self.set(oracle))
                    }
                    _ if Some(name) == length_name(oracle.protocol) => self.length(oracle.protocol),
                    _ if name.to_lowercase().contains("wavelength") => {
                        Some(self.dice.between(0, 3))
                    }
                    _ => Some(self.span()),
                };
                names.iter().enumerate().map(field).collect()
            }
            _ => Vec::new(),
        }
    }

    fn length(&mut self, protocol: &Protocol) -> Option<u64> {
        let is_announced = !protocol.takes(BurstKind::Unannounced)
            || protocol.takes(BurstKind::Announced) && self.dice.percent(70);
        is_announced.then(|| self.span().max(1))
    }
}

/// What the protocol calls a burst's length: the only field that may be `none`.
fn length_name(protocol: &Protocol) -> Option<&String> {
    let source = protocol.machine(Role::Source);
    let open = source.rows().iter().find(|row| row.event == Event::Upper(Request::Open))?;
    source.variables().get(usize::from(*open.bindings.first()?))
}
