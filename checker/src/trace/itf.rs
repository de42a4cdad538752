//! A replay in the Informal Trace Format, which Apalache and Quint read and write.

use super::Replay;
use burstcheck_models::Story;
use serde_json::{Map, Value, json};

impl Replay<'_> {
    /// The run as ITF. The tick and the step that led to each state are in its `#meta`, since they
    /// do not repeat around a cycle.
    pub fn to_itf(&self) -> String {
        let mut story = Story::new(self.story.network());
        let mut states = vec![state(&story, 0, "start")];
        for step in &self.steps {
            story.take(step.action);
            states.push(state(&story, states.len(), &step.choice.to_string()));
        }
        let variables: Vec<&String> = states[0].keys().filter(|key| *key != "#meta").collect();
        let description = format!("{} on {}", self.headline(), story.network().bounds());
        let mut document =
            json!({ "#meta": { "format": "ITF", "description": description }, "vars": variables });
        if let Some(start) = self.marked_cycle() {
            // ITF does not repeat the state at which the loop closes.
            states.pop();
            document["loop"] = start.into();
        }
        document["states"] = states.into();
        format!("{document:#}\n")
    }
}

fn state(story: &Story<'_>, index: usize, action: &str) -> Map<String, Value> {
    let meta = json!({ "index": index, "tick": story.now().to_string(), "action": action });
    let mut state = Map::from_iter([("#meta".to_owned(), meta)]);
    if let Value::Object(variables) = with_big_integers(json!(story.snapshot())) {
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
