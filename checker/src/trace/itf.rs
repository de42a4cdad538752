//! A replay in the Informal Trace Format, which Apalache and Quint read and write.

use super::Replay;
use burstcheck_models::Story;
use serde::Serialize;
use serde_json::{Map, Value, json};

impl Replay<'_> {
    /// The run as ITF. The tick and the step that led to each state are in its `#meta`, since they
    /// do not repeat around a cycle.
    pub fn to_itf(&self) -> String {
        let mut story = Story::new(self.story.network());
        let mut states = vec![state(&story.snapshot(), 0, 0, "start")];
        for step in &self.steps {
            story.take(step.action);
            let action = step.choice.to_string();
            states.push(state(&story.snapshot(), states.len(), story.now(), &action));
        }
        let description = format!("{} on {}", self.headline(), story.network().bounds());
        document(&description, states, self.marked_cycle())
    }
}

pub(super) fn document(
    description: &str,
    mut states: Vec<Map<String, Value>>,
    cycle_start: Option<usize>,
) -> String {
    let variables: Vec<&String> = states[0].keys().filter(|key| *key != "#meta").collect();
    let mut document =
        json!({ "#meta": { "format": "ITF", "description": description }, "vars": variables });
    if let Some(start) = cycle_start {
        // ITF does not repeat the state at which the loop closes.
        states.pop();
        document["loop"] = start.into();
    }
    document["states"] = states.into();
    format!("{document:#}\n")
}

pub(super) fn state(
    snapshot: &impl Serialize,
    index: usize,
    tick: u64,
    action: &str,
) -> Map<String, Value> {
    let meta = json!({ "index": index, "tick": tick.to_string(), "action": action });
    let mut state = Map::from_iter([("#meta".to_owned(), meta)]);
    if let Value::Object(variables) = with_big_integers(json!(snapshot)) {
        state.extend(variables);
    }
    state
}

fn with_big_integers(value: Value) -> Value {
    match value {
        Value::Number(number) => json!({ "#bigint": number.to_string() }),
        Value::Array(items) => items.into_iter().map(with_big_integers).collect(),
        Value::Object(fields) => {
            fields.into_iter().map(|(key, field)| (key, with_big_integers(field))).collect()
        }
        other => other,
    }
}
