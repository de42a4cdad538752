//! `set` in a project file.

use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;

/// Reads a table as the pairs that `--set NAME=VALUE` gives.
pub(super) fn table_of_assignments<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<(String, T)>, D::Error> {
    Ok(BTreeMap::deserialize(from)?.into_iter().collect())
}
