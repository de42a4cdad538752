//! A replay in the Informal Trace Format, which Apalache and Quint read and write.

mod shape;

use super::account::Account;
use serde_json::{Map, Value, json};
use shape::Shape;

impl Account {
    /// The run as ITF. The tick and the step that led to each state are in its `#meta`, since they
    /// do not repeat around a cycle.
    pub fn to_itf(&self) -> String {
        let snapshots = self.steps.iter().map(|step| (step.tick, &step.before));
        // ITF does not repeat the state at which the loop closes.
        let last = self.cycle_start.is_none().then_some((self.now, &self.last));
        let actions =
            ["start"].into_iter().chain(self.steps.iter().map(|step| step.words.as_str()));
        let snapshots = Vec::from_iter(snapshots.chain(last));
        let shape = Shape::of_all(snapshots.iter().map(|(_, snapshot)| *snapshot));
        let states: Vec<_> = (snapshots.into_iter().zip(actions).enumerate())
            .map(|(index, ((tick, snapshot), action))| {
                state(shape.write(snapshot), index, tick, action)
            })
            .collect();
        let types: Map<_, _> =
            shape.fields().map(|(name, shape)| (name.clone(), shape.to_string().into())).collect();
        let description = format!("{} on {}", self.headline(), self.about.instance);
        let mut document = json!({
            "#meta": { "format": "ITF", "description": description, "varTypes": types },
            "vars": Vec::from_iter(types.keys()),
        });
        if let Some(start) = self.cycle_start {
            document["loop"] = start.into();
        }
        document["states"] = states.into();
        format!("{document:#}\n")
    }
}

fn state(variables: Value, index: usize, tick: u64, action: &str) -> Map<String, Value> {
    let meta = json!({ "index": index, "tick": tick.to_string(), "action": action });
    let mut state = Map::from_iter([("#meta".to_owned(), meta)]);
    if let Value::Object(variables) = variables {
        state.extend(variables);
    }
    state
}
