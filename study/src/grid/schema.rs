//! Grids as a JSON Schema: that of scenarios, with lists, ranges and cases.

use super::Grid;
use burstcheck_network::{Key, Scenario};
use serde_json::{Map, Value, json};

/// A number, a percentage or a duration.
const QUANTITY: &str = r" *[0-9][0-9_]*(\.[0-9]+)?([eE][-+]?[0-9]+)? ?(%|[muµμnp]?s)? *";

impl Grid {
    /// The JSON Schema of grid files, for editors and validators.
    pub fn schema() -> Value {
        let scenario = Scenario::schema();
        let mut definitions = ranges();
        let mut shared = Map::new();
        for key in Key::ALL {
            let one = &scenario["properties"][key.name];
            let setting = match key.name {
                "threads" => one.clone(),
                _ => setting(key, one),
            };
            definitions.insert(key.name.to_owned(), setting);
            for spelling in [key.name.to_owned(), key.name.replace('-', "_")] {
                shared.insert(spelling, reference(key.name));
            }
        }
        let mut in_case = shared.clone();
        in_case.shift_remove("threads");
        in_case.insert("name".into(), json!({"type": "string"}));
        shared.insert("version".into(), scenario["properties"]["version"].clone());
        let cases = json!({
            "description": "Several keys that vary together",
            "type": "array",
            "minItems": 1,
            "items": {"type": "object", "additionalProperties": false, "properties": in_case},
        });
        shared.insert("case".into(), cases);
        json!({
            "$schema": scenario["$schema"],
            "title": "burstcheck grid",
            "type": "object",
            "additionalProperties": false,
            "properties": shared,
            "$defs": definitions,
        })
    }
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/$defs/{name}")})
}

/// One value, a range if the key takes quantities, or a list of those.
fn setting(key: &Key, one: &Value) -> Value {
    let takes = |text: &&str| Scenario::default().set(key.name, text).is_ok();
    let mut forms = vec![one.clone()];
    if ["2", "0.5", "1us"].iter().any(takes) {
        forms.extend(["range", "range-table"].map(reference));
    }
    forms.push(json!({"type": "array", "minItems": 1, "items": {"anyOf": forms}}));
    json!({"description": one["description"], "default": one["default"], "anyOf": forms})
}

fn ranges() -> Map<String, Value> {
    let pattern = format!(r"^(.*:)?{QUANTITY}\.\.=?{QUANTITY}(: *[x*]?{QUANTITY})?$");
    let end = json!({"type": ["number", "string"], "pattern": format!("^{QUANTITY}$")});
    let table = json!({
        "type": "object",
        "additionalProperties": false,
        "properties": {"from": end, "to": end, "step": end, "factor": end},
        "required": ["from", "to"],
        "not": {"required": ["step", "factor"]},
    });
    Map::from_iter([
        ("range".into(), json!({"type": "string", "pattern": pattern})),
        ("range-table".into(), table),
    ])
}
