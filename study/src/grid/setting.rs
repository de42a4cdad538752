//! The values of one key. Only the key's own parser says what a single value is, so a new key needs
//! nothing here.

use super::MOST_POINTS;
use super::range::{self, Step};
use burstcheck_network::{Key, Scenario, scalar_text};
use std::collections::HashSet;
use std::path::Path;
use toml::Value as Toml;

#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) key: &'static Key,
    /// Never empty, and no two are the same.
    pub(super) values: Vec<Value>,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    /// What sets the key, with a path as found from the working folder.
    pub(super) text: String,
    /// What results call it, with a path as it was written.
    pub(super) label: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source<'a> {
    Flag,
    /// A file in this folder.
    File(&'a Path),
}

impl Setting {
    pub(super) fn read(name: &str, value: &Toml, source: Source) -> Result<Setting, String> {
        let Some(key) = Key::ALL.iter().find(|key| key.name == name.replace('_', "-")) else {
            // The scenario's own error names the nearest key.
            return Err(with(name, "").err().unwrap_or_default());
        };
        let named = |cause: String| format!("{}: {cause}", key.name);
        let items =
            if let Toml::Array(items) = value { items } else { std::slice::from_ref(value) };
        let may_split = source == Source::Flag && !value.is_array();
        let mut values = Vec::new();
        let mut seen = HashSet::new();
        for item in items {
            for text in texts(key, item, may_split).map_err(named)? {
                let mut scenario = with(key.name, &text)?;
                let label = label(key, &scenario);
                if let Source::File(folder) = source {
                    scenario = scenario.beside(folder);
                }
                if seen.insert(label.clone()) {
                    values.push(Value { text: key.value(&scenario), label });
                }
            }
            if values.len() > MOST_POINTS {
                return Err(named(format!("over {MOST_POINTS} values")));
            }
        }
        match values.len() {
            0 => Err(named("the list is empty".into())),
            2.. if key.name == "threads" => {
                Err(named("it changes no result, so give one value".into()))
            }
            _ => Ok(Setting { key, values }),
        }
    }

    pub(super) fn is_for(&self, key: &Key) -> bool {
        self.key.name == key.name
    }
}

fn with(key: &str, text: &str) -> Result<Scenario, String> {
    let mut scenario = Scenario::default();
    scenario.set(key, text).map_err(|error| error.to_string())?;
    Ok(scenario)
}

/// The one spelling of a key's value, with `32` for `32.0`.
pub(super) fn label(key: &Key, scenario: &Scenario) -> String {
    let text = key.value(scenario);
    let whole = text.strip_suffix(".0").filter(|digits| digits.parse::<u64>().is_ok());
    whole.unwrap_or(&text).to_owned()
}

fn scalar(value: &Toml) -> Result<String, String> {
    scalar_text(value)
        .ok_or_else(|| format!("expected a value or a range, found {}", value.type_str()))
}

/// The values that one item stands for. The caller finds out whether the key takes them.
fn texts(key: &Key, item: &Toml, may_split: bool) -> Result<Vec<String>, String> {
    if let Toml::Table(table) = item {
        return table_range(table);
    }
    let text = scalar(item)?;
    let has_commas = key.value_name.contains(',');
    // A key that names a file takes any text, so its parser cannot tell a list from a value.
    let takes_anything = !has_commas && with(key.name, "?,?").is_ok();
    let is_one = |text: &str| match takes_anything {
        true => Path::new(text).exists(),
        false => with(key.name, text).is_ok(),
    };
    // In a file, `load = "0,5"` is more likely a decimal comma than a list.
    let pieces =
        if may_split && !has_commas && !is_one(&text) { split(&text) } else { vec![&text[..]] };
    let mut texts = Vec::new();
    for piece in pieces {
        let values = if is_one(piece) { None } else { range::range(piece).transpose()? };
        texts.extend(values.unwrap_or_else(|| vec![piece.to_owned()]));
    }
    Ok(texts)
}

/// Splits at the commas that are outside parentheses.
fn split(text: &str) -> Vec<&str> {
    let mut depth = 0_i32;
    let pieces = text.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth <= 0
    });
    pieces.map(str::trim).collect()
}

fn table_range(table: &toml::Table) -> Result<Vec<String>, String> {
    const FORM: &str = "a range has `from`, `to`, and one of `step` and `factor`";
    if let Some(key) =
        table.keys().find(|key| !["from", "to", "step", "factor"].contains(&&key[..]))
    {
        return Err(format!("unknown key `{key}`; {FORM}"));
    }
    let field = |name| table.get(name).map(scalar).transpose();
    let (step, factor) = (field("step")?, field("factor")?);
    let step = match (&step, &factor) {
        (Some(step), None) => Step::Add(step),
        (None, Some(factor)) => Step::Multiply(factor),
        (None, None) => Step::One,
        (Some(_), Some(_)) => return Err(FORM.into()),
    };
    let (from, to) = field("from")?.zip(field("to")?).ok_or(FORM)?;
    range::values(&from, &to, step)
}
