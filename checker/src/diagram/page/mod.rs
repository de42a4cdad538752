//! A run as one page that needs no other file. Its script puts users' names in as text only.

use super::history::{History, Phase};
use super::machine;
use super::scene::Scene;
use super::sequence::{Heading, Sequence};
use burstcheck_spec::text::{escape, printable};
use burstcheck_spec::{Machine, Protocol, Role, WavelengthSet};
use serde_json::{Value, json};
use std::collections::HashMap;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const CONTROLS: &str = include_str!("controls.html");
/// What a laptop's screen has room for.
const WIDTH: f64 = 1330.0;

/// The state after a step.
pub(crate) struct State<'a> {
    pub(crate) tick: u64,
    pub(crate) snapshot: &'a Value,
    pub(crate) in_words: &'a str,
}

/// `states` has the first, and then one for each step.
pub(crate) fn page(scene: &Scene<'_>, heading: &Heading, states: &[State<'_>]) -> String {
    let history = History::of(scene);
    let machines = scene.about.stage.protocol.iter().flat_map(Protocol::machines);
    let [title, conclusion, instance] =
        [&heading.title, &heading.conclusion, &heading.instance].map(escape);
    let verdict = if scene.fault.is_some() { "violated" } else { "" };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header>\n<div><h1>{title}</h1><p class=\"{verdict}\">{conclusion}</p><p class=\"faint\">{instance}</p></div>\n\
         {CONTROLS}</header>\n<main>{}</main>\n\
         <footer>\n<section id=\"event\" aria-live=\"polite\"></section>\n{}<section id=\"state\" hidden></section>\n</footer>\n\
         <script type=\"application/json\" id=\"run\">{}</script>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n",
        Sequence::new(&history, WIDTH).to_html(),
        machines.map(card).collect::<String>(),
        // With no `<`, no name can end the element.
        run(&history, states).to_string().replace('<', "\\u003c"),
    )
}

/// A machine's sketch, with its whole diagram a click away.
fn card(machine: &Machine) -> String {
    let role = machine.role();
    format!(
        "<section data-machine=\"{role}\">\n<h2>{role} machine <button>Show its rows</button></h2>\n{}<ul></ul>\n\
         <dialog><form method=\"dialog\"><button>Close (Esc)</button></form>{}</dialog>\n</section>\n",
        machine::sketch(machine),
        machine::svg(&[machine]),
    )
}

fn run(history: &History<'_>, states: &[State<'_>]) -> Value {
    let mut events: Vec<Value> = (0..history.events.len()).map(|at| event(history, at)).collect();
    let last = states.len() - 1;
    events
        .extend(history.ending().map(|words| json!({ "state": last, "words": printable(&words) })));
    let fired =
        (0..history.events.len()).filter_map(|at| Some((history.head(at), history.row(at)?.0)));
    let roles: Roles<'_> = fired.map(|(head, role)| ([&*head.node, &*head.burst], role)).collect();
    let states: Vec<Value> = states.iter().map(|one| state(history.scene, &roles, one)).collect();
    json!({ "events": events, "states": states })
}

fn event(history: &History<'_>, position: usize) -> Value {
    let head = history.head(position);
    let about = history.scene.about;
    let event = &history.events[position];
    let in_full: Vec<&str> = event.entries().map(|entry| entry.text.as_str()).collect();
    let words =
        history.row(position).map_or_else(|| history.words(position), |_| in_full.join("; "));
    // Light shines while time passes, so it is the state before that which explains it.
    let is_passing = matches!(event.phase(), Phase::Switching | Phase::Light);
    let row =
        history.row(position).zip(about.stage.protocol.as_ref()).map(|((role, row), protocol)| {
            let [from, to] = [row.from, row.to]
                .map(|state| &protocol.machine(role).states()[usize::from(state.0)]);
            let mut text = vec![format!("in {from}, on {}", row.trigger_text)];
            text.extend(row.guard_text.iter().map(|guard| format!("if {guard}")));
            text.extend(row.action_texts.iter().map(|action| format!("  {action}")));
            text.push(format!("then {to}"));
            json!({
                "machine": role,
                "number": row.number,
                "title": printable(&format!("Row {} of the {role} machine", row.id)),
                "place": printable(&protocol.place_of(row)),
                "text": Vec::from_iter(text.iter().map(|line| printable(line))),
                "to": to,
            })
        });
    json!({
        "state": head.step + usize::from(!is_passing),
        "when": about.timescale.units().instant(head.tick),
        "node": head.node,
        "burst": head.burst,
        "words": printable(&words),
        "row": row,
    })
}

/// The machine that each node runs for each burst.
type Roles<'a> = HashMap<[&'a str; 2], Role>;

fn state(scene: &Scene<'_>, roles: &Roles<'_>, state: &State<'_>) -> Value {
    let units = scene.about.timescale.units();
    let instance = |view: &Value| {
        let (node, burst) = (view["node"].as_str()?, view["burst"].as_str()?);
        let role = *roles.get(&[node, burst])?;
        let protocol = scene.about.stage.protocol.as_ref()?;
        let machine = protocol.machine(role);
        let variables = machine.variables().iter().enumerate().filter_map(|(position, name)| {
            let value = view["variables"][name].as_u64()?;
            match protocol.variable_is_a_set(role, position) {
                true => (value > 0).then(|| format!("{name} = {}", WavelengthSet(value))),
                false => Some(format!("{name} = {}", units.variable(role, position, value))),
            }
        });
        let timers = machine.timers().iter().filter_map(|name| {
            Some(format!("{name} expires in {}", units.duration(view["timers"][name].as_u64()?)))
        });
        let values: Vec<String> = variables.chain(timers).collect();
        Some(
            json!({ "machine": role, "node": node, "burst": burst, "state": view["state"], "values": values }),
        )
    };
    let views = state.snapshot["machines"].as_array().into_iter().flatten();
    json!({
        "when": units.instant(state.tick),
        "machines": Vec::from_iter(views.filter_map(instance)),
        "words": if scene.about.stage.protocol.is_some() { "" } else { state.in_words },
    })
}
