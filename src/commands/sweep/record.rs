//! One finished point, as it is stored.

use super::shard::Shard;
use crate::output::Status;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    pub(super) format: u32,
    /// The digest of the manifest.
    pub(super) sweep: String,
    /// From 1.
    pub(super) point: usize,
    pub(super) shard: Option<Shard>,
    pub(super) seconds: f64,
    pub(super) outcome: Outcome,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) status: Ending,
    /// What results give beside `result`.
    pub(super) extras: Map<String, Value>,
    /// What the command printed.
    pub(super) result: Value,
    pub(super) junit: Option<String>,
    /// The content of each trace, by the name of its file.
    pub(super) traces: BTreeMap<String, String>,
}

/// The worst of several is the greatest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Ending {
    #[default]
    Ok,
    Incomplete,
    Failed,
}

impl Ending {
    pub(super) fn status(self) -> Status {
        match self {
            Ending::Ok => Status::Ok,
            Ending::Incomplete => Status::Incomplete,
            Ending::Failed => Status::Violation,
        }
    }
}

/// Reads JSON with every number exact. `serde_json` alone may miss by the last bit, and a stored
/// point would then differ from what `simulate` prints.
pub(super) fn parse(bytes: &[u8]) -> serde_json::Result<Value> {
    const DEEPEST: u32 = 64;
    exact(serde_json::from_slice(bytes)?, DEEPEST)
}

fn exact(raw: &RawValue, room: u32) -> serde_json::Result<Value> {
    let room = room.checked_sub(1).ok_or_else(|| serde_json::Error::custom("nested too deeply"))?;
    let text = raw.get();
    match text.bytes().next() {
        Some(b'{') => serde_json::Deserializer::from_str(text).deserialize_map(Fields(room)),
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(text)?;
            items.into_iter().map(|item| exact(item, room)).collect()
        }
        Some(b'-' | b'0'..=b'9') if text.contains(['.', 'e', 'E']) => {
            text.parse::<f64>().map(Value::from).map_err(serde_json::Error::custom)
        }
        _ => serde_json::from_str(text),
    }
}

struct Fields(u32);

impl<'de> Visitor<'de> for Fields {
    type Value = Value;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Value, A::Error> {
        let mut object = Map::new();
        while let Some((key, raw)) = fields.next_entry()? {
            object.insert(key, exact(raw, self.0).map_err(A::Error::custom)?);
        }
        Ok(Value::Object(object))
    }
}
