//! The definitions that fit the fixed parts to one protocol and one instance.

use super::names::{Kind, Names, in_comment};
use burstcheck_models::{Bounds, Bursts, Length, Network};
use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::property::Waiver;
use burstcheck_spec::rules::{Pick, Rule, Scheme, Timing, Wording};
use burstcheck_spec::{
    Constants, Construct, Event, Machine, MessageId, Protocol, Request, Role, Side, StateId, Ticks,
};
use std::collections::BTreeSet;
use std::fmt::Display;

const USAGE: &str = " *
 * Safety. A failed assertion bears the name of its property; -c0 lists them all.
 *     spin -a model.pml && gcc -O2 -DSAFETY -DNOREDUCE -o pan pan.c && ./pan -n -m1000000
 *
 * Liveness, once the safety run has shown that within_bounds holds.
 *     spin -DFAIRNESS -DPROGRESS -a model.pml && gcc -O2 -DNOREDUCE -o pan pan.c
 *     ./pan -n -m1000000 -A -a -N wavelengths_freed    (or source_terminates, time_advances)
 *
 * To replay a counterexample, run spin -t model.pml with the -D options that spin had before.
 * The protocol's rows are at the end.
 */
";

pub(super) struct Instance<'a> {
    pub(super) protocol: &'a Protocol,
    pub(super) bounds: &'a Bounds,
    pub(super) names: Names<'a>,
    /// The identifier and value of each delay, then of each parameter.
    pub(super) constants: Vec<(String, u64)>,
    pub(super) values: Constants,
    rule: Rule,
}

/// The variables that some state must remember, and the others.
pub(super) fn storage(machine: &Machine) -> (Vec<usize>, Vec<usize>) {
    (0..machine.variables().len()).partition(|&variable| is_kept(machine, variable))
}

pub(super) fn is_kept(machine: &Machine, variable: usize) -> bool {
    (0..machine.states().len()).any(|state| machine.is_live(StateId(state as u8), variable))
}

pub(super) fn define(name: &str, value: impl Display, note: &str) -> String {
    match note {
        "" => format!("#define {name:<16} {value}\n"),
        _ => format!("#define {name:<16} {:<3} /* {note} */\n", value.to_string()),
    }
}

fn flag(name: &str, set: bool, note: &str) -> String {
    define(name, u8::from(set), note)
}

impl<'a> Instance<'a> {
    pub(super) fn new(network: &'a Network) -> Instance<'a> {
        let (protocol, bounds) = (network.protocol(), network.bounds());
        let names = Names::new(protocol);
        let [t_setup, t_oxc, t_link] = [bounds.t_setup, bounds.t_oxc, bounds.t_link].map(u64::from);
        let setting = |name: &str| bounds.parameters.get(name).map(|&value| value.into());
        let timing = Timing::new(Ticks(t_setup), Ticks(t_oxc));
        let values = protocol
            .constants_with_jitter(timing, Ticks(t_link), Ticks(bounds.jitter.into()), setting)
            .expect("a network's parameters do not overflow");
        let parameters = protocol.parameters().zip(values.parameters());
        let constants = [("t_setup", t_setup), ("t_oxc", t_oxc), ("t_link", t_link)]
            .into_iter()
            .chain(parameters.map(|(name, value)| (names.get(Kind::Constant, name), value.0)))
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        let rule = bounds.scheme.unwrap_or(protocol.rule());
        Instance { protocol, bounds, names, constants, values, rule }
    }

    pub(super) fn any_pick(&self) -> bool {
        self.bounds.any_pick || self.rule.default_pick() != Pick::FirstFit
    }

    pub(super) fn message(&self, message: MessageId) -> &str {
        self.names.get(Kind::Message, &self.protocol.messages()[usize::from(message.0)].name)
    }

    pub(super) fn slots(&self) -> u32 {
        match self.bounds.bursts {
            Bursts::Count(count) => count.min(self.bounds.in_flight.unwrap_or(count)),
            Bursts::Forever => self.bounds.in_flight.unwrap_or(2),
        }
    }

    /// Everything that comes before the fixed parts.
    pub(super) fn preamble(&self) -> String {
        let amendments = match self.protocol.amendments() {
            [] => "none".to_owned(),
            names => names.join(", "),
        };
        let waived = |waiver: &Waiver| {
            format!(" * The file waives {}, so it is not checked here.\n", waiver.name)
        };
        let title = format!(
            "/* {}, exported by burstcheck.\n * Instance: {}.\n * Amendments: {}.\n{}{USAGE}",
            in_comment(self.protocol.name()),
            self.bounds,
            in_comment(&amendments),
            self.protocol.waivers().iter().map(waived).collect::<String>(),
        );
        [title, self.network(), self.budgets(), self.scheme(), self.vocabulary(), self.sizes()]
            .join("\n")
    }

    fn network(&self) -> String {
        let bounds = self.bounds;
        let offset = bounds.offset.unwrap_or(bounds.least_offset());
        let stated =
            self.protocol.free_within().and_then(|formula| self.values.value(&Plain, formula).ok());
        let free_within = stated.map_or(0, |ticks| ticks.0.min(1 << 20));
        let mut text = [
            define("FREE_WITHIN", free_within, "after the last bit"),
            flag("ROUND_TRIP", self.protocol.allows_round_trip(), "whether one is added to that"),
            define("CORES", bounds.cores, ""),
            define("WAVELENGTHS", bounds.wavelengths, ""),
            flag("CONVERTERS", !bounds.no_converters, "whether a switch can change a wavelength"),
            define("SECOND_ENTRY", bounds.cores.min(2), "the first switch after a second source"),
            define("OFFSET", offset, ""),
            define("SECOND_OFFSET", "minus(OFFSET, (SECOND_ENTRY - 1) * t_setup)", ""),
            define("JITTER", bounds.jitter, "the most that a message may lag behind t_link"),
            flag("QUEUEING", bounds.queueing, "whether a switch takes one setup at a time"),
        ]
        .concat();
        text.extend(self.constants.iter().map(|(name, value)| define(name, value, "")));
        text
    }

    fn budgets(&self) -> String {
        let bounds = self.bounds;
        let bursts = if let Bursts::Count(count) = bounds.bursts { count } else { 1 };
        [
            define("BURSTS", bursts, ""),
            flag("FOREVER", bounds.bursts == Bursts::Forever, "whether BURSTS is never used up"),
            define("LOSSES", bounds.losses, ""),
            define("ERRORS", bounds.errors, ""),
            define("CLOSES", bounds.closes, ""),
            define("KEEPALIVE_LOSSES", bounds.keepalive_losses, "these excuse no cut"),
        ]
        .concat()
    }

    fn scheme(&self) -> String {
        let admits = match self.rule {
            Rule::Scheme(Scheme::Jit) => "horizon == 0",
            Rule::Scheme(Scheme::EJit) => "horizon <= t_setup",
            Rule::Scheme(Scheme::JitPlus) => "horizon <= claim_begins && unfinished <= 1",
            Rule::Scheme(Scheme::EJitPlus | Scheme::Horizon) => "horizon <= claim_begins",
            Rule::Scheme(Scheme::Jet) => "!overlapping",
            Rule::Wording(Wording::JitPlusEither) => "horizon <= claim_begins || unfinished <= 1",
            Rule::Wording(Wording::EJitPlusEnd) => "unfinished == 0 || horizon < claim_ends",
            Rule::Wording(Wording::EJitPlusNoOxc) => "horizon <= first_bit",
            other => unreachable!("the export knows every rule, but not {other}"),
        };
        [
            define("ADMITS", format!("({admits})"), &format!("{}; see book()", self.rule)),
            flag("IMMEDIATE", self.rule.is_immediate(), "whether a switch configures at once"),
            flag("ANY_PICK", self.any_pick(), "any admissible wavelength, or only the first"),
        ]
        .concat()
    }

    fn vocabulary(&self) -> String {
        let mut text = String::from("mtype = { source, edge, core, destination };\n");
        text += "mtype = { upstream, downstream, upper, clocks, processor };\n";
        for names in [Kind::Message, Kind::State].map(|kind| self.names.all(kind)) {
            if !names.is_empty() {
                text += &format!("mtype = {{ {} }};\n", names.join(", "));
            }
        }
        text.extend(self.names.all(Kind::InitialState).iter().map(|name| define(name, 0, "")));
        let codes = self.protocol.error_codes();
        for (code, name) in codes.iter().enumerate() {
            text += &define(self.names.get(Kind::Constant, name), code, "");
        }
        text += &define("ERROR_CODES", codes.len(), "");

        let messages = self.protocol.messages();
        let mut plain = messages.iter().map(|message| message.name.replace('_', "").to_lowercase());
        if let Some(keepalive) = plain.position(|name| name == "keepalive") {
            text += &define("KEEPALIVE", self.message(MessageId(keepalive as u8)), "");
        }
        let confirms = (self.protocol.machine(Role::Destination).rows().iter()).any(|row| {
            row.event == Event::Upper(Request::SetupComplete) && !row.bindings.is_empty()
        });
        let edge = self.protocol.machine(Role::Edge).role() == Role::Edge;
        text += &flag("CONFIRMS", confirms, "whether Setup_Complete may ask for confirmation");
        let retries = self.protocol.uses(Construct::Retry);
        text += &flag("RETRIES", retries, "whether a source may try again");
        text += &define("WAKES(role, side, kind)", self.wakers(), "");
        text += &flag("EDGE", edge, "whether the first switch has a machine of its own");
        text + &define("STARTS_CHECK(role, kind)", self.setups(), "")
    }

    /// The condition under which a message needs a switch's processor.
    fn setups(&self) -> String {
        let mut cases = Vec::new();
        for machine in self.protocol.machines() {
            let messages = (0..self.protocol.messages().len() as u8).map(MessageId);
            for id in
                messages.filter(|&id| machine.starts_check(Event::Receive(Side::Upstream, id)))
            {
                cases.push(format!("role == {} && kind == {}", machine.role(), self.message(id)));
            }
        }
        if cases.is_empty() { "false".into() } else { format!("({})", cases.join(" || ")) }
    }

    /// The condition under which a message can wake an idle machine.
    fn wakers(&self) -> String {
        let mut cases = BTreeSet::new();
        for machine in self.protocol.machines() {
            for row in machine.rows().iter().filter(|row| machine.wakes(row.event)) {
                if let Event::Receive(side, id) = row.event {
                    let (role, kind) = (machine.role(), self.message(id));
                    cases.insert(format!("role == {role} && side == {side} && kind == {kind}"));
                }
            }
        }
        if cases.is_empty() {
            "false".into()
        } else {
            format!("({})", Vec::from_iter(cases).join(" || "))
        }
    }

    fn sizes(&self) -> String {
        // Promela has no empty arrays.
        let most = |size: fn(&Machine) -> usize| {
            self.protocol.machines().iter().map(size).fold(1, usize::max)
        };
        let fields = self.protocol.messages().iter().map(|message| message.fields.len());
        let clears: Vec<_> =
            (0..self.slots()).map(|slot| format!("([]<> !owed[{slot}])")).collect();
        [
            define("SLOTS", self.slots(), "bursts in the network at once"),
            define("EACH_CLEARS(owed)", format!("({})", clears.join(" && ")), ""),
            define("KEPT", most(|machine| storage(machine).0.len()), ""),
            define("TEMPS", most(|machine| storage(machine).1.len()), ""),
            define("TIMERS", most(|machine| machine.timers().len()), ""),
            define("FIELDS", fields.fold(1, usize::max), ""),
            "#ifndef MAIL\n".into(),
            define("MAIL", 24, "messages in flight, at most 31; fewer make the search faster"),
            "#endif\n".into(),
        ]
        .concat()
    }

    /// An option for each thing that an upper layer can do of its own accord.
    pub(super) fn upper_layers(&self) -> String {
        let mut options = Vec::new();
        let long = self.values.long_burst().0;
        let is_exact = |ticks: &u32| {
            self.bounds.exact_lengths.contains(ticks)
                || (self.bounds.every_length && u64::from(*ticks) <= long)
        };
        let layout = self.bounds.layout;
        let exists =
            |route: &u8| (route & 1 == 0 || layout.merges()) && (route & 2 == 0 || layout.forks());
        for route in (0..4).filter(exists) {
            for length in Length::ALL.iter().filter(|length| self.bounds.lengths.contains(length)) {
                let ticks = match length {
                    Length::Short => "1".to_owned(),
                    Length::Long => long.to_string(),
                    Length::Unannounced => "none".to_owned(),
                    other => unreachable!("the export knows every length, but not {other}"),
                };
                options.push(format!("open_burst({route}, {ticks}) /* {length} */"));
            }
            options.extend(
                (1..255).filter(is_exact).map(|ticks| format!("open_burst({route}, {ticks})")),
            );
        }
        for slot in 0..self.slots() {
            let moves = ["end_burst", "close_source", "close_destination"];
            options.extend(moves.map(|name| format!("{name}({slot})")));
        }
        options.iter().map(|option| format!("        :: {option}\n")).collect()
    }
}
