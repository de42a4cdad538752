//! Grids as TOML files.

use super::setting::{Setting, Source};
use super::{Case, Grid};
use crate::Error;
use burstcheck_network::{Scenario, line_of};
use std::path::Path;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

/// A cause, and the offset in the text to which it belongs.
type Fault = (usize, String);

impl Grid {
    /// Reads a file. The files that it names are found from its own folder.
    pub fn open(path: &Path) -> Result<Grid, Error> {
        let text = Scenario::text_of(path).map_err(Error::new)?;
        read(&text, path.parent().unwrap_or(Path::new(""))).map_err(|(at, cause)| {
            Error::new(format!("{}:{}: {cause}", path.display(), line_of(&text, at)))
        })
    }

    /// Reads the text of a file. A plain scenario is a grid of one point.
    pub fn from_toml(text: &str) -> Result<Grid, Error> {
        read(text, Path::new(""))
            .map_err(|(at, cause)| Error::new(format!("line {}: {cause}", line_of(text, at))))
    }
}

/// A key of a table, with where it stands, its value, and the same value with places.
struct Entry<'a> {
    at: usize,
    key: &'a str,
    value: &'a Value,
    placed: &'a DeValue<'a>,
}

/// In the order of the file, but with `version` first: a newer file is refused for its version,
/// not for the keys that came with it.
fn entries<'a>(values: &'a Table, places: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries: Vec<_> = (places.iter())
        .filter_map(|(key, placed)| {
            let at = key.span().start;
            let key = key.get_ref().as_ref();
            Some(Entry { at, key, value: values.get(key)?, placed: placed.get_ref() })
        })
        .collect();
    entries.sort_by_key(|entry| (entry.key != "version", entry.at));
    entries
}

fn read(text: &str, folder: &Path) -> Result<Grid, Fault> {
    let invalid = |error: toml::de::Error| {
        let at = error.span().map_or(0, |span| span.start);
        (at, format!("not valid TOML: {}", error.message().trim()))
    };
    let values: Table = text.parse().map_err(invalid)?;
    let places = DeTable::parse(text).map_err(invalid)?;
    let mut grid = Grid::default();
    for entry in entries(&values, places.get_ref()) {
        match entry.key {
            "version" => {
                let alone = Scenario::from_toml(&format!("version = {}", entry.value));
                alone.map_err(|error| (entry.at, error.to_string().replace("line 1: ", "")))?;
            }
            "case" => grid.cases = cases(&entry, folder)?,
            "cases" => return Err((entry.at, "unknown key `cases`; write [[case]]".into())),
            _ => add(&mut grid.shared, &entry, folder)?,
        }
    }
    Ok(grid)
}

fn cases(entry: &Entry, folder: &Path) -> Result<Vec<Case>, Fault> {
    let misshapen = || (entry.at, "case: expected tables, each headed [[case]]".to_owned());
    let (Value::Array(values), DeValue::Array(places)) = (entry.value, entry.placed) else {
        return Err(misshapen());
    };
    let mut cases: Vec<Case> = Vec::new();
    for (value, placed) in values.iter().zip(places.iter()) {
        let (Value::Table(values), DeValue::Table(places)) = (value, placed.get_ref()) else {
            return Err(misshapen());
        };
        let mut case = Case::default();
        for entry in entries(values, places) {
            match (entry.key, entry.value) {
                ("name", Value::String(name)) => case.name = Some(name.clone()),
                ("name", _) => return Err((entry.at, "name: expected text in quotes".into())),
                ("threads", _) => return Err((entry.at, "threads: set it at the top".into())),
                _ => add(&mut case.settings, &entry, folder)?,
            }
        }
        // The name is fixed here, so that a flag cannot make two cases look alike.
        let title = Some(case.title()).filter(|title| !title.is_empty());
        case.name = Some(title.unwrap_or_else(|| format!("case {}", cases.len() + 1)));
        if cases.iter().any(|other| other.name == case.name) {
            let cause = format!("two cases are called `{}`; give each a `name`", case.title());
            return Err((placed.span().start, cause));
        }
        cases.push(case);
    }
    if cases.is_empty() { Err(misshapen()) } else { Ok(cases) }
}

fn add(settings: &mut Vec<Setting>, entry: &Entry, folder: &Path) -> Result<(), Fault> {
    let setting = Setting::read(entry.key, entry.value, Source::File(folder));
    let setting = setting.map_err(|cause| (entry.at, cause))?;
    if settings.iter().any(|other| other.is_for(setting.key)) {
        return Err((entry.at, format!("`{}` is set twice", entry.key)));
    }
    settings.push(setting);
    Ok(())
}
