//! Translates one machine: an option for each row.

use super::expression::Scope;
use super::instance::{Instance, is_kept, storage};
use super::names::{Kind, in_comment, in_string};
use super::own;
use burstcheck_spec::syntax::{Action, Expr};
use burstcheck_spec::{Event, Machine, MessageId, Notice, Role, Row, StateId, TimerId};

const INDENT: &str = "            ";

/// The option that runs `machine`, between the definitions of its own names and their removal.
pub(super) fn rows(instance: &Instance<'_>, machine: &Machine) -> String {
    let (kept, temporary) = storage(machine);
    let variable = |number: usize| instance.names.get(Kind::Variable, &machine.variables()[number]);
    let kept = kept.iter().enumerate().map(|(i, &v)| (variable(v), format!("me.var[{i}]")));
    let temporary = temporary.iter().enumerate().map(|(i, &v)| (variable(v), format!("temp[{i}]")));
    let timers = machine.timers().iter().enumerate();
    let timers = timers.map(|(i, name)| (instance.names.get(Kind::Timer, name), i.to_string()));
    let macros: Vec<_> = kept.chain(temporary).chain(timers).collect();

    let role = machine.role();
    let mut text = format!("\n/* {:-^93} */\n", format!(" {role} "));
    text.extend(macros.iter().map(|(name, meaning)| format!("#define {name} {meaning}\n")));
    text += &format!("        :: machine == {role} ->\n{INDENT}if\n");
    text.extend(machine.rows().iter().map(|row| Writer::new(instance, machine, row).option()));
    let otherwise = if machine.rows().is_empty() { "true" } else { "else" };
    text += &format!("{INDENT}:: {otherwise} -> d_step {{ no_row() }}\n{INDENT}fi\n");
    text.extend(macros.iter().map(|(name, _)| format!("#undef {name}\n")));
    text
}

struct Writer<'a> {
    instance: &'a Instance<'a>,
    machine: &'a Machine,
    row: &'a Row,
    scope: Scope<'a>,
}

impl<'a> Writer<'a> {
    fn new(instance: &'a Instance<'a>, machine: &'a Machine, row: &'a Row) -> Writer<'a> {
        Writer { instance, machine, row, scope: Scope::new(instance, machine, row) }
    }

    fn option(mut self) -> String {
        let (row, role) = (self.row, self.machine.role());
        let mut guard = format!("me.state == {} && {}", self.state(row.from), self.trigger());
        if !row.guard.0.is_empty() {
            guard += &format!(" && {}", self.scope.guard(&row.guard));
        }
        self.scope.in_guard = false;

        let id = in_string(&row.id);
        let mut body = vec![format!(r#"printf("burst %d, node %d: {role} {id}\n", b, d)"#)];
        let bindings = row.bindings.iter().enumerate();
        body.extend(
            bindings.map(|(i, &bound)| format!("{} = field[{i}]", self.scope.variable(bound))),
        );
        body.extend(row.actions.iter().map(|action| self.action(action)));
        body.extend(self.resets());
        body.push(format!("me.state = {}", self.state(row.to)));
        let body = body.join(&format!(";\n{INDENT}    "));

        // A d_step is deterministic, so a free choice of wavelength comes before it.
        let head = match self.picks() {
            1 => format!("d_step {{ {guard} ->"),
            ways => format!("{guard} -> choose_wavelengths({ways}); d_step {{"),
        };
        let error = match self.scope.is_too_large() {
            true => format!("#error \"{role} {id} may compute a number too large for 32 bits\"\n"),
            false => String::new(),
        };
        let title = self.title();
        format!("{error}{INDENT}/* {title} */\n{INDENT}:: {head}\n{INDENT}    {body} }}\n\n")
    }

    fn title(&self) -> String {
        let row = self.row;
        let mut title = format!("{}: {}", row.id, row.trigger_text);
        title.extend(row.guard_text.iter().map(|guard| format!(" if {guard}")));
        if !row.clause.is_empty() {
            title += &format!(" [{}]", row.clause);
        }
        if !row.amended_by.is_empty() {
            title += &format!(" amended by {}", row.amended_by.join(", "));
        }
        in_comment(&title)
    }

    /// The number of ways to choose a wavelength for each reservation in the row.
    fn picks(&self) -> u32 {
        let actions = self.row.actions.iter().map(Action::unconditional);
        let count = actions.filter(|action| matches!(action, Action::Reserve { .. })).count();
        let each = if self.instance.any_pick() { self.instance.bounds.wavelengths } else { 1 };
        each.saturating_pow(count as u32).min(i16::MAX as u32)
    }

    /// Clears the variables that no later row reads, so that states with one future are equal.
    fn resets(&self) -> Option<String> {
        let (row, machine) = (self.row, self.machine);
        let writes =
            |action: &Action, variable| action.unconditional().overwrites() == Some(variable);
        let is_stale = |&variable: &u8| {
            let position = usize::from(variable);
            let may_be_set = machine.is_live(row.from, position)
                || row.bindings.contains(&variable)
                || row.actions.iter().any(|action| writes(action, variable));
            let forgotten = row.to == StateId(0) && is_kept(machine, position);
            may_be_set && !forgotten && !machine.is_live(row.to, position)
        };
        let stale = (0..machine.variables().len() as u8).filter(is_stale);
        let resets: Vec<_> = stale.map(|v| format!("{} = none", self.scope.variable(v))).collect();
        (!resets.is_empty()).then(|| resets.join("; "))
    }

    fn trigger(&self) -> String {
        match self.row.event {
            Event::Receive(side, message) => format!("receives({side}, {})", self.message(message)),
            Event::Upper(request) => format!("receives(upper, {request})"),
            Event::Timeout(timer) => format!("expires({})", self.timer(timer)),
            Event::Checked => "checked".into(),
            other => unreachable!("the export knows every event, but not {other:?}"),
        }
    }

    fn action(&self, action: &Action) -> String {
        let value = |expr: &Expr| self.scope.value(expr);
        match action {
            Action::Send(side, message, fields) => {
                let count =
                    if fields.is_empty() { String::new() } else { fields.len().to_string() };
                let fields: String =
                    fields.iter().map(|field| format!(", {}", value(field))).collect();
                format!("send{count}({side}, {}{fields})", self.message(*message))
            }
            Action::Notify(notice, field) => self.notice(*notice, field.as_ref()),
            Action::Assign(into, expr) if self.scope.is_plain(expr) => {
                format!("{} = {}", self.scope.variable(*into), value(expr))
            }
            Action::Assign(into, expr) => {
                format!("set({}, {})", self.scope.variable(*into), value(expr))
            }
            Action::StartTimer(timer, ticks) => {
                format!("start({}, {})", self.timer(*timer), value(ticks))
            }
            Action::StopTimer(timer) => format!("stop({})", self.timer(*timer)),
            Action::Retry => "retry()".into(),
            Action::Available { into, among, offset, length } => {
                let (into, among) = (self.scope.variable(*into), self.scope.bits(among));
                format!("available({into}, {among}, {}, {})", value(offset), value(length))
            }
            Action::Reserve { into, output: Some(output), input, offset, length } => {
                let arguments = [output, input.as_ref().unwrap_or(output), offset, length];
                let into = self.scope.variable(*into);
                format!("reserve_output({into}, {})", arguments.map(value).join(", "))
            }
            Action::Reserve { into, output: None, input, offset, length } => {
                let (into, offset, length) =
                    (self.scope.variable(*into), value(offset), value(length));
                match input {
                    Some(input) => format!("reserve({into}, {}, {offset}, {length})", value(input)),
                    None => format!("assign({into}, {offset}, {length})"),
                }
            }
            Action::Evict { input, offset, length } => {
                format!("evict({})", [input, offset, length].map(value).join(", "))
            }
            Action::Check => "check()".into(),
            Action::Configure { in_turn: false } => "configure()".into(),
            Action::Configure { in_turn: true } => "configure_in_turn()".into(),
            Action::If(guard, action) => {
                format!("if :: {} -> {} :: else fi", self.scope.guard(guard), self.action(action))
            }
        }
    }

    fn notice(&self, notice: Notice, field: Option<&Expr>) -> String {
        let effect = match (self.machine.role(), notice, field) {
            (_, Notice::ClearToSend, Some(wavelength)) => {
                &format!("clear_to_send({})", self.scope.value(wavelength))
            }
            (Role::Source, Notice::TransmissionComplete, _) => "source_done()",
            (Role::Source, Notice::ConnectionFailure, _) => "source_fails()",
            (Role::Source, Notice::Failure, _) => "require(no_false_failure, burst[b].excuse)",
            (Role::Source, Notice::Connected, _) => "source_connects()",
            (Role::Destination, Notice::Open, _) => {
                "old_or_new(old_offers(), destination_offers()); me.clock[ANSWER] = 0"
            }
            (Role::Destination, Notice::TransmissionComplete, _) => {
                "old_or_new(old_completes(), destination_completes())"
            }
            (Role::Destination, Notice::Failure, _) => {
                "old_or_new(old_reports(), destination_fails())"
            }
            (Role::Destination, Notice::Close, _) => {
                "old_or_new(old_reports(), destination_closes())"
            }
            _ => "skip",
        };
        let bit = own::notices(self.instance.protocol) & 1 << notice as u8;
        let remembered =
            if bit == 0 { String::new() } else { format!("me.told = me.told | {bit}; ") };
        format!("{remembered}{effect} /* upper ! {notice} */")
    }

    fn state(&self, state: StateId) -> &str {
        let kind = if state == StateId(0) { Kind::InitialState } else { Kind::State };
        self.instance.names.get(kind, &self.machine.states()[usize::from(state.0)])
    }

    fn timer(&self, timer: TimerId) -> &str {
        self.instance.names.get(Kind::Timer, &self.machine.timers()[usize::from(timer.0)])
    }

    fn message(&self, message: MessageId) -> &str {
        self.instance.message(message)
    }
}
