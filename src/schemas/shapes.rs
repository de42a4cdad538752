//! The pieces from which schemas are put together.

use burstcheck_spec::rules::{Scheme, Wording};
use serde_json::{Map, Value, json};

/// A key of a table: its name, its shape, and what an editor says of it.
pub(super) type Key<'a> = (&'a str, Value, &'a str);

pub(super) fn document(title: &str, shape: Value) -> Value {
    let head = json!({"$schema": "https://json-schema.org/draft/2020-12/schema", "title": title});
    let entries = [head, shape].into_iter().filter_map(|part| part.as_object().cloned());
    Value::Object(entries.flatten().collect())
}

/// A table that has these keys and no other.
pub(super) fn table<'a>(required: &[&str], keys: impl IntoIterator<Item = Key<'a>>) -> Value {
    let described = |(name, mut shape, description): Key<'_>| {
        shape["description"] = description.into();
        (name.to_owned(), shape)
    };
    let properties: Map<_, _> = keys.into_iter().map(described).collect();
    json!({"type": "object", "additionalProperties": false, "required": required, "properties": properties})
}

/// A table whose keys the user names.
pub(super) fn named(values: Value) -> Value {
    json!({"type": "object", "additionalProperties": values})
}

pub(super) fn list(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

pub(super) fn either(one: Value, other: Value) -> Value {
    json!({"anyOf": [one, other]})
}

pub(super) fn one_of(names: &[impl ToString]) -> Value {
    json!({"enum": names.iter().map(ToString::to_string).collect::<Vec<_>>()})
}

pub(super) fn text() -> Value {
    json!({"type": "string"})
}

pub(super) fn flag() -> Value {
    json!({"type": "boolean"})
}

pub(super) fn whole() -> Value {
    json!({"type": "integer", "minimum": 0})
}

pub(super) fn version(newest: u32) -> Value {
    json!({"type": "integer", "minimum": 1, "maximum": newest})
}

/// A reservation scheme, or an unsafe wording of one.
pub(super) fn rule() -> Value {
    let schemes = Scheme::ALL.iter().map(|scheme| scheme.name());
    one_of(&Vec::from_iter(schemes.chain(Wording::ALL.iter().map(|wording| wording.name()))))
}
