//! Writes the rows in force as a file with no amendments.

use super::declare::{Kind, one_line};
use super::document::{Document, FORMAT};
use super::edit::amended;
use super::row::RowText;
use super::table::{Item, Table, Text};
use super::{LoadError, ProtocolFile, Selection};
use crate::protocol::Declarations;
use crate::text::{printable, toml_string};
use toml::de::DeTable;

const WIDTH: usize = 100;
const GUIDE: &str = "\
#
# Each kind of node runs one machine for each burst. A row of a machine says: in state `from`, when
# `on` happens and `guard` holds, `do` these actions in order, then go `to` that state. A machine
# that returns to its first state forgets the burst, and frees whatever it held.
#
# Edit any row, then run `burstcheck check` on this file. The manual's page \"Protocol files\" lists
# the triggers and actions.

";
/// The keys that amendments change. Every other is copied.
const WRITTEN: [&str; 8] =
    ["format", "parameters", "messages", "source", "edge", "core", "destination", "amendments"];

impl ProtocolFile {
    /// The text of a file that has the rows in force as its own, and no amendments.
    pub fn flattened(&self, selection: &Selection) -> Result<String, LoadError> {
        self.compile(selection)?;
        let (document, _) = amended(&self.document, selection).expect("it compiled");
        let parsed = DeTable::parse(&self.text).expect("it was read before");
        let mut copied = Table::root(parsed.get_ref(), &self.text).entries();
        copied.retain(|(key, _)| !WRITTEN.contains(&key.value.as_str()));
        let restated = restated(&document);
        copied.retain(|(key, _)| restated.iter().all(|(name, _)| *name != key.value));

        let mut writer = Writer { source: &self.text, text: String::new() };
        writer.text += &format!("# The rows in force in {}.\n", printable(&self.origin));
        writer.text += &format!("{GUIDE}format = {FORMAT}\n");
        writer.copy_values(&copied);
        writer.text.extend(restated.iter().map(|(key, value)| format!("{key} = {value}\n")));
        writer.parameters(&document);
        writer.messages(&document);
        for (declared, rows) in &document.machines {
            writer.machine(declared, Table::root(parsed.get_ref(), &self.text));
            rows.iter().for_each(|row| writer.row(declared, row));
        }
        writer.copy_tables("", &copied);
        Ok(writer.text)
    }
}

/// The keys at the top of the file that the amendments in force have changed, with their values.
fn restated(document: &Document) -> Vec<(&'static str, String)> {
    let mut keys = Vec::new();
    let amendments = || document.amendments.iter();
    if amendments().any(|one| !one.assumptions.is_empty()) {
        let texts: Vec<_> = document.assumptions.iter().map(|text| one_line(&text.value)).collect();
        keys.push(("assumes", array("assumes", &texts)));
    }
    if amendments().any(|one| one.free_within.is_some() || one.free_later_by.is_some()) {
        let formula = document.promises.free_within.written();
        keys.extend(formula.map(|formula| ("free_within", toml_string(&formula))));
    }
    keys
}

struct Writer<'a> {
    source: &'a str,
    text: String,
}

impl Writer<'_> {
    fn parameters(&mut self, document: &Document) {
        self.text += "\n# Times are in ticks. `--set NAME=TICKS` overrides a parameter.\n";
        self.text += "[parameters]\n";
        for (name, formula) in &document.parameters {
            let value = match formula.value.parse::<i64>() {
                Ok(number) => number.to_string(),
                Err(_) => string(formula),
            };
            self.declaration(document, Kind::Parameter, name, &value);
        }
    }

    fn messages(&mut self, document: &Document) {
        self.text += "\n# Each message, with the names of its fields.\n[messages]\n";
        for message in &document.messages {
            let fields = array(&message.name, &message.fields);
            self.declaration(document, Kind::Message, &message.name, &fields);
        }
    }

    fn declaration(&mut self, document: &Document, kind: Kind, name: &str, value: &str) {
        let declared = document.register.of(kind).find(|declared| declared.value == name);
        let start = declared.expect("every name is registered").span.start;
        // Neither a formula nor a field has a `#` in it.
        let line = self.source[start..].lines().next().unwrap_or_default();
        self.key(start, name, value, start + line.find('#').unwrap_or(line.len()));
    }

    fn machine(&mut self, declared: &Declarations, root: Table<'_>) {
        let role = declared.role;
        self.text += &format!("\n# {:->width$}\n\n", format!(" {role}"), width = WIDTH - 2);
        if let Some(table) = root.get(role.name()) {
            self.comments_above(table.span().start);
        }
        self.text += &format!("[{role}]\n");
        for (key, names) in [
            ("states", &declared.states),
            ("variables", &declared.variables),
            ("timers", &declared.timers),
        ] {
            self.text += &format!("{key} = {}\n", array(key, names));
        }
    }

    fn row(&mut self, declared: &Declarations, row: &RowText) {
        self.text.push('\n');
        self.comments_above(row.start);
        if !row.amended_by.is_empty() {
            self.text += &format!("# Includes {}.\n", row.amended_by.join(", "));
        }
        let actions: Vec<_> = row.actions.iter().map(|action| one_line(&action.value)).collect();
        self.text += &format!("[[{}.rows]]\n", declared.role);
        for (key, value) in [
            ("id", Some(toml_string(&row.id.value))),
            ("from", Some(string(&row.from))),
            ("on", Some(string(&row.on))),
            ("guard", row.guard.as_ref().map(string)),
            ("do", (!actions.is_empty()).then(|| array("do", &actions))),
            ("to", Some(string(&row.to))),
            ("clause", (!row.clause.is_empty()).then(|| toml_string(&row.clause))),
        ] {
            self.text.extend(value.map(|value| format!("{key} = {value}\n")));
        }
    }

    fn copy_values(&mut self, entries: &[(Text, Item<'_>)]) {
        for (key, item) in entries.iter().filter(|(_, item)| tables_in(*item).is_empty()) {
            self.key(key.span.start, &key_text(key), &self.source[item.span()], item.span().end);
        }
    }

    fn copy_tables(&mut self, parent: &str, entries: &[(Text, Item<'_>)]) {
        for (key, item) in entries {
            let path = format!("{parent}{}", key_text(key));
            for table in tables_in(*item) {
                self.text.push('\n');
                self.comments_above(table.start());
                self.text += &match item.table() {
                    Ok(_) => format!("[{path}]\n"),
                    Err(_) => format!("[[{path}]]\n"),
                };
                self.copy_values(&table.entries());
                self.copy_tables(&format!("{path}."), &table.entries());
            }
        }
    }

    /// Writes a key, with the comments that the source has above `start` and after `end`.
    fn key(&mut self, start: usize, key: &str, value: &str, end: usize) {
        self.comments_above(start);
        let rest = self.source[end..].lines().next().unwrap_or_default().trim();
        self.text += &match rest.starts_with('#') {
            true => format!("{key} = {value} {rest}\n"),
            false => format!("{key} = {value}\n"),
        };
    }

    fn comments_above(&mut self, start: usize) {
        let mut before = self.source[..start].rsplit('\n').map(str::trim);
        if before.next() == Some("") {
            let comments: Vec<_> = before.take_while(|line| line.starts_with('#')).collect();
            self.text.extend(comments.iter().rev().map(|line| format!("{line}\n")));
        }
    }
}

/// The table that an item is, or the tables that it lists.
fn tables_in(item: Item<'_>) -> Vec<Table<'_>> {
    item.table().map(|table| vec![table]).or_else(|_| item.list(Item::table)).unwrap_or_default()
}

fn key_text(key: &Text) -> String {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    match !key.value.is_empty() && key.value.chars().all(is_bare) {
        true => key.value.clone(),
        false => toml_string(&key.value),
    }
}

fn string(text: &Text) -> String {
    toml_string(&one_line(&text.value))
}

/// On the line of its key if it fits there, and else an item to a line.
fn array(key: &str, items: &[String]) -> String {
    let items: Vec<_> = items.iter().map(|item| toml_string(item)).collect();
    let line = format!("[{}]", items.join(", "));
    if key.len() + " = ".len() + line.len() <= WIDTH {
        return line;
    }
    format!("[\n{}]", items.iter().map(|item| format!("    {item},\n")).collect::<String>())
}
