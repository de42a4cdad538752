//! Translates a file's own properties, with every `each` and `some` written out.

use super::expression::Scope;
use super::instance::{Instance, define, storage};
use super::names::{Kind, of_property};
use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::property::*;
use burstcheck_spec::{Machine, Protocol, Role};
use std::cell::Cell;

/// A bit for each notice that some property reads.
pub(super) fn notices(protocol: &Protocol) -> u8 {
    bits(protocol, |atom| match atom {
        Condition::Told(_, notice) => 1 << *notice as u8,
        _ => 0,
    })
}

fn bits(protocol: &Protocol, of: fn(&Condition) -> u8) -> u8 {
    let mut bits = 0;
    for property in protocol.properties() {
        property.form.for_each_atom(&mut |atom| bits |= of(atom));
    }
    bits
}

/// What the fixed parts need to know of the properties.
pub(super) fn definitions(protocol: &Protocol) -> String {
    let facts = bits(protocol, |atom| match atom {
        Condition::Burst(_, fact) => 1 << *fact as u8,
        Condition::Node(_, NodeFact::Passed) => 1 << BurstFact::Sent as u8,
        _ => 0,
    });
    let mut text = define("OWN", protocol.properties().len(), "properties of the file's own");
    text += &define("FACTS", facts, "those about a burst that they read");
    text += &define("NOTICES", notices(protocol), "");
    for fact in [
        BurstFact::Announced,
        BurstFact::Sent,
        BurstFact::Cut,
        BurstFact::Refused,
        BurstFact::Closed,
    ] {
        text += &define(&format!("was_{fact}"), 1 << fact as u8, "");
    }
    text
}

/// The statements of each inline, and the rest of what the properties need.
#[derive(Default)]
pub(super) struct Monitors {
    watch: Vec<String>,
    age: Vec<String>,
    abandon: Vec<String>,
    deadlines: Vec<String>,
    names: Vec<String>,
    /// The countdowns in use.
    cells: usize,
    pub(super) formulas: String,
    too_large: bool,
}

impl Monitors {
    pub(super) fn new(instance: &Instance<'_>) -> Monitors {
        let writer = Writer { instance, too_large: Cell::new(false) };
        let mut monitors = Monitors::default();
        for property in instance.protocol.properties() {
            let name = of_property(&property.name);
            let text = |condition| writer.condition(condition, Bindings::default());
            match &property.form {
                Form::Always(condition) => {
                    monitors.watch.push(format!("require({name}, {})", text(condition)))
                }
                Form::Reachable(condition) => {
                    monitors.watch.push(format!("require({name}, !{})", text(condition)))
                }
                Form::LeadsTo(leads_to) => monitors.follow(&writer, &name, leads_to),
            }
            monitors.names.push(name);
        }
        Monitors { too_large: writer.too_large.get(), ..monitors }
    }

    fn follow(&mut self, writer: &Writer<'_>, name: &str, leads_to: &LeadsTo) {
        let LeadsTo { each, whenever, eventually, within } = leads_to;
        let within =
            within.as_ref().and_then(|formula| writer.instance.values.value(&Plain, formula).ok());
        let burst = each.iter().find(|binder| binder.sort == Sort::Burst);
        let all = each.iter().fold(vec![Bindings::default()], |all, binder| {
            all.into_iter().flat_map(|names| writer.bindings(binder, names)).collect()
        });
        let mut clears = Vec::new();
        for names in all {
            let cell = format!("owing[{}]", self.cells);
            self.cells += 1;
            let [whenever, eventually] =
                [whenever, eventually].map(|one| writer.condition(one, names));
            let exists = burst.map_or("true".into(), |binder| exists(binder, names));
            let ticks = within.map_or(0, |ticks| ticks.0);
            self.watch.push(format!(
                "{cell} = (!{exists} || {eventually} -> none : ({cell} == none && {whenever} -> {ticks} : {cell}))"
            ));
            if let Some(slot) = burst.map(|binder| names[binder.position]) {
                self.abandon.push(format!("require({name}, s != {slot} || {cell} == none)"));
            }
            if within.is_some() {
                self.age.push(format!("require({name}, {cell} != 0); lapse({cell})"));
                self.deadlines.push(format!("{cell} != none"));
            }
            clears.push(format!("([]<> ({cell} == none))"));
        }
        if within.is_none() {
            self.formulas +=
                &format!("ltl {name}_live {{ ([]<> fair) -> ({}) }}\n", clears.join(" && "));
        }
    }

    /// It stands after the state, and before anything calls it.
    pub(super) fn text(&self) -> String {
        let mut text = format!("/* {:-^93} */\n\n", " the file's own properties ");
        if self.too_large {
            text += "#error \"a property may compute a number too large for 32 bits\"\n";
        }
        text.extend(self.names.iter().map(|name| format!("hidden byte {name};\n")));
        if self.cells > 0 {
            text += &format!(
                "byte owing[{}] = none; /* what must follow, and within how long */\n",
                self.cells
            );
        }
        text += &define("OWN_DEADLINES", joined(self.deadlines.iter().cloned(), "||"), "");
        for (name, statements) in
            [("watch_own", &self.watch), ("age_own", &self.age), ("abandon_own", &self.abandon)]
        {
            let body: String =
                statements.iter().map(|statement| format!("    {statement};\n")).collect();
            text += &format!("inline {name}() {{\n{body}    skip\n}}\n");
        }
        text
    }
}

fn exists(binder: &Binder, names: Bindings) -> String {
    match binder.sort {
        Sort::Burst => format!("(burst[{}].phase != FREE)", names[binder.position]),
        Sort::Switch | Sort::Edge | Sort::Core => "true".into(),
    }
}

/// In brackets. `operator` is `&&` or `||`.
fn joined(parts: impl IntoIterator<Item = String>, operator: &str) -> String {
    let parts: Vec<_> = parts.into_iter().collect();
    match parts.is_empty() {
        true => (operator == "&&").to_string(),
        false => format!("({})", parts.join(&format!(" {operator} "))),
    }
}

struct Writer<'a> {
    instance: &'a Instance<'a>,
    too_large: Cell<bool>,
}

impl Writer<'_> {
    fn bindings(
        &self,
        binder: &Binder,
        mut names: Bindings,
    ) -> impl Iterator<Item = Bindings> + use<> {
        let values = match binder.sort {
            Sort::Burst => 0..self.instance.slots(),
            Sort::Switch | Sort::Edge | Sort::Core => 1..self.instance.bounds.cores + 1,
        };
        let position = binder.position;
        values.map(move |value| {
            names[position] = value as u8;
            names
        })
    }

    /// Always in brackets.
    fn condition(&self, condition: &Condition, names: Bindings) -> String {
        let of = |inner| self.condition(inner, names);
        match condition {
            Condition::Not(inner) => format!("(!{})", of(inner)),
            Condition::And(left, right) => joined([of(left), of(right)], "&&"),
            Condition::Or(left, right) => joined([of(left), of(right)], "||"),
            Condition::Implies(left, right) => format!("(!{} || {})", of(left), of(right)),
            Condition::Each(binder, inner) => {
                let one = |names| {
                    format!("(!{} || {})", exists(binder, names), self.condition(inner, names))
                };
                joined(self.bindings(binder, names).map(one), "&&")
            }
            Condition::Some(binder, inner) => {
                let one = |names| {
                    format!("({} && {})", exists(binder, names), self.condition(inner, names))
                };
                joined(self.bindings(binder, names).map(one), "||")
            }
            Condition::Same(left, right) => format!("({})", names[*left] == names[*right]),
            Condition::Burst(burst, fact) => burst_is(names[*burst], *fact),
            Condition::Node(place, fact) => {
                self.at(*place, names, "false", |at, _| Some(self.node_is(at, *fact)))
            }
            Condition::Told(place, notice) => self.at(*place, names, "false", |at, _| {
                Some(format!("({}.told & {}) != 0", machine_at(at), 1 << *notice as u8))
            }),
            Condition::In(place, state) => self.at(*place, names, "false", |at, role| {
                let state = usize::from(state[role as usize]?);
                let kind = if state == 0 { Kind::InitialState } else { Kind::State };
                let name = self.instance.names.get(kind, &self.machine(role).states()[state]);
                Some(format!("{}.state == {name}", machine_at(at)))
            }),
            Condition::Compare(readings, comparison) => {
                let read = |&(place, reading): &_| {
                    self.at(place, names, "none", |at, role| self.read(at, role, reading))
                };
                let scope = Scope::reading(self.instance, readings.iter().map(read).collect());
                let text = scope.comparison(comparison);
                self.too_large.set(self.too_large.get() || scope.is_too_large());
                format!("({text})")
            }
        }
    }

    fn machine(&self, role: Role) -> &Machine {
        self.instance.protocol.machine(role)
    }

    /// What `of` gives for the role that the place has on its burst's route, or else `otherwise`.
    fn at(
        &self,
        place: Place,
        names: Bindings,
        otherwise: &str,
        of: impl Fn(At, Role) -> Option<String>,
    ) -> String {
        let slot = names[place.burst];
        let of = |depth, role| {
            let text = place.node.covers(role).then(|| of(At { slot, depth }, role));
            text.flatten().unwrap_or(otherwise.into())
        };
        match place.node {
            Node::Source => format!("({})", of(0, Role::Source)),
            Node::Destination => {
                format!("({})", of(self.instance.bounds.cores as u8 + 1, Role::Destination))
            }
            Node::Switch { position, .. } => {
                let depth = names[position];
                let [edge, core] = [Role::Edge, Role::Core].map(|role| of(depth, role));
                format!(
                    "({depth} > entry({slot}) -> {core} : ({depth} == entry({slot}) -> {edge} : {otherwise}))"
                )
            }
        }
    }

    fn node_is(&self, At { slot, depth }: At, fact: NodeFact) -> String {
        match fact {
            NodeFact::OnRoute => "true".into(),
            NodeFact::Reserved => format!("hold({slot}, {depth}).output != none"),
            NodeFact::Connected => format!("is_connected({slot}, {depth})"),
            NodeFact::Lit if depth == 0 => format!("burst[{slot}].laser != none"),
            NodeFact::Lit => format!("fibre({slot}, before({slot}, {depth}), t_link - 1) != none"),
            NodeFact::Passed => {
                let upstream = 0..u32::from(depth) * self.instance.bounds.t_link;
                let dark = upstream.map(|cell| format!("burst[{slot}].light[{cell}] == none"));
                joined(dark.chain([burst_is(slot, BurstFact::Sent)]), "&&")
            }
        }
    }

    fn read(&self, at: At, role: Role, reading: Reading) -> Option<String> {
        let output = format!("hold({}, {}).output", at.slot, at.depth);
        Some(match reading {
            Reading::Variable(variable) => {
                let variable = usize::from(variable[role as usize]?);
                let position =
                    storage(self.machine(role)).0.iter().position(|&kept| kept == variable)?;
                format!("{}.var[{position}]", machine_at(at))
            }
            Reading::Timer(timer) => format!("{}.clock[{}]", machine_at(at), timer[role as usize]?),
            Reading::Wavelength => format!("({output} == none -> none : {output} / 2)"),
            Reading::Link => format!("({output} == none -> none : {output} % 2)"),
        })
    }
}

fn machine_at(at: At) -> String {
    format!("burst[{}].at[{}]", at.slot, at.depth)
}

fn burst_is(slot: u8, fact: BurstFact) -> String {
    match fact {
        BurstFact::Faulty => format!("(burst[{slot}].excuse != 0)"),
        BurstFact::LostMessage => format!("(burst[{slot}].excuse == LOSSY)"),
        remembered => format!("((burst[{slot}].past & was_{remembered}) != 0)"),
    }
}
