//! A replay in the Informal Trace Format, which Apalache and Quint read and write.

use super::account::Account;
use serde_json::{Map, Value, json};

impl Account {
    /// The run as ITF. The tick and the step that led to each state are in its `#meta`, since they
    /// do not repeat around a cycle.
    pub fn to_itf(&self) -> String {
        let snapshots = self.steps.iter().map(|step| (step.tick, &step.before));
        // ITF does not repeat the state at which the loop closes.
        let last = self.cycle_start.is_none().then_some((self.now, &self.last));
        let actions =
            ["start"].into_iter().chain(self.steps.iter().map(|step| step.words.as_str()));
        let states: Vec<_> = (snapshots.chain(last).zip(actions).enumerate())
            .map(|(index, ((tick, snapshot), action))| state(snapshot, index, tick, action))
            .collect();
        let variables: Vec<&String> = states[0].keys().filter(|key| *key != "#meta").collect();
        let description = format!("{} on {}", self.headline(), self.about.instance);
        let mut document =
            json!({ "#meta": { "format": "ITF", "description": description }, "vars": variables });
        if let Some(start) = self.cycle_start {
            document["loop"] = start.into();
        }
        document["states"] = states.into();
        format!("{document:#}\n")
    }
}

fn state(snapshot: &Value, index: usize, tick: u64, action: &str) -> Map<String, Value> {
    let meta = json!({ "index": index, "tick": tick.to_string(), "action": action });
    let mut state = Map::from_iter([("#meta".to_owned(), meta)]);
    if let Value::Object(variables) = with_big_integers(snapshot.clone()) {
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
