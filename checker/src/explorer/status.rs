//! The Explorer's panel of verdicts, filled in from our own check.

use crate::NamedRun;
use burstcheck_models::About;
use burstcheck_search::Path;
use serde_json::{Value, json};

/// A run as the Explorer's links spell it: the initial state, then each action by position.
pub(super) fn encode(actions: &[usize]) -> String {
    std::iter::once(&0).chain(actions).map(usize::to_string).collect::<Vec<_>>().join("/")
}

/// The page says that a property holds when `done` is true and the property has no path, so `done`
/// is true only after a whole search.
pub(super) fn document(about: &About, liveness: &[&str], run: Option<&NamedRun>) -> Value {
    let link = |path: &Option<Path>| path.as_ref().map(|path| encode(&path.actions));
    let mut properties = Vec::new();
    for (property, path) in run.iter().flat_map(|run| &run.properties) {
        properties.push(match liveness.contains(property) {
            true => {
                json!(["Eventually", format!("{property} (burstcheck's fair search)"), link(path)])
            }
            false => json!(["Always", property, link(path)]),
        });
    }
    let reachable = run.iter().flat_map(|run| &run.reachable);
    let reached = run.iter().flat_map(|run| &run.witnesses).filter(|(_, path)| path.is_some());
    properties.extend(
        reachable.chain(reached).map(|(witness, path)| json!(["Sometimes", witness, link(path)])),
    );
    let progress = match run.map(|run| &run.incomplete) {
        None => "checking".into(),
        Some(None) => String::new(),
        Some(Some(why)) => format!("incomplete: {why}"),
    };
    let states = run.map_or(json!("checking"), |run| run.states.into());
    json!({
        "done": run.is_some_and(|run| run.incomplete.is_none()),
        "model": format!("{}, on {}", about.title, about.instance),
        "state_count": states,
        "unique_state_count": states,
        "max_depth": "unbounded",
        "properties": properties,
        "recent_path": progress,
    })
}

/// The Explorer leaves an empty list of properties out of each state, but its page needs one. It
/// also gives the first state no words.
pub(super) fn complete_states(reply: &[u8]) -> Vec<u8> {
    let mut states: Vec<Value> = serde_json::from_slice(reply).unwrap_or_default();
    for state in &mut states {
        state["properties"] = json!([]);
        if state["action"].is_null() {
            state["action"] = json!("the start");
        }
    }
    Value::from(states).to_string().into_bytes()
}
