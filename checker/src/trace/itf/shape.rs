//! One type for all the values that a variable takes. Apalache reads a value only by its type, and
//! machines of different roles have different timers and variables.

use serde_json::{Map, Value, json};
use std::fmt;

#[derive(Default)]
pub(super) enum Shape {
    /// No value was seen, as of the items of a list that is always empty.
    #[default]
    Unknown,
    Bool,
    Int,
    Str,
    Seq(Box<Shape>),
    /// Every field that any value has.
    Record(Vec<(String, Shape)>),
}

impl Shape {
    pub(super) fn of_all<'a>(values: impl Iterator<Item = &'a Value>) -> Shape {
        values.fold(Shape::Unknown, Shape::widened)
    }

    /// The narrowest shape that has room for a value too. Text has room for anything.
    fn widened(self, value: &Value) -> Shape {
        match (self, value) {
            (shape, Value::Null) => shape,
            (Shape::Unknown | Shape::Bool, Value::Bool(_)) => Shape::Bool,
            (Shape::Unknown | Shape::Int, Value::Number(number)) if !number.is_f64() => Shape::Int,
            (Shape::Unknown, Value::Array(_)) => Shape::Seq(Box::default()).widened(value),
            (Shape::Unknown, Value::Object(_)) => Shape::Record(Vec::new()).widened(value),
            (Shape::Seq(item), Value::Array(items)) => {
                Shape::Seq(Box::new(items.iter().fold(*item, Shape::widened)))
            }
            (Shape::Record(mut fields), Value::Object(values)) => {
                for (name, value) in values {
                    match fields.iter_mut().find(|(known, _)| known == name) {
                        Some((_, shape)) => *shape = std::mem::take(shape).widened(value),
                        None => fields.push((name.clone(), Shape::Unknown.widened(value))),
                    }
                }
                Shape::Record(fields)
            }
            _ => Shape::Str,
        }
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &(String, Shape)> {
        match self {
            Shape::Record(fields) => fields.iter(),
            _ => [].iter(),
        }
    }

    /// Whether it is a record that TLA+ cannot have, and so is written as a function from names.
    /// Only users' names for numbers can make one.
    fn is_function(&self) -> bool {
        let is_identifier = |name: &str| {
            name.starts_with(|c: char| !c.is_ascii_digit())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        matches!(self, Shape::Record(fields)
            if fields.is_empty() || !fields.iter().all(|(name, _)| is_identifier(name)))
    }

    /// A value as ITF has it. What is absent is -1, false or empty.
    pub(super) fn write(&self, value: &Value) -> Value {
        let fields =
            || self.fields().map(|(name, shape)| (name.clone(), shape.write(&value[name])));
        match (self, value) {
            (Shape::Bool, _) => (*value == true).into(),
            (Shape::Int, Value::Null) => json!({"#bigint": "-1"}),
            (Shape::Int, _) => json!({"#bigint": value.to_string()}),
            (Shape::Str | Shape::Unknown, Value::Null) => "".into(),
            (Shape::Str | Shape::Unknown, Value::String(_)) => value.clone(),
            (Shape::Str | Shape::Unknown, _) => value.to_string().into(),
            (Shape::Seq(item), _) => {
                value.as_array().into_iter().flatten().map(|value| item.write(value)).collect()
            }
            (Shape::Record(_), _) if self.is_function() => {
                json!({"#map": Vec::from_iter(fields())})
            }
            (Shape::Record(_), _) => Map::from_iter(fields()).into(),
        }
    }
}

/// As a type of Apalache's. Its reader of ITF takes records only in square brackets.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shape::Bool => f.write_str("Bool"),
            Shape::Int => f.write_str("Int"),
            Shape::Str | Shape::Unknown => f.write_str("Str"),
            Shape::Seq(item) => write!(f, "Seq({item})"),
            Shape::Record(_) if self.is_function() => f.write_str("(Str -> Int)"),
            Shape::Record(fields) => {
                let fields = fields.iter().map(|(name, shape)| format!("{name}: {shape}"));
                write!(f, "[{}]", Vec::from_iter(fields).join(", "))
            }
        }
    }
}
