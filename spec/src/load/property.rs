//! The keys with which a file states properties, and waives the built-in ones.

use super::allowance::AllowanceText;
use super::condition::ConditionParser;
use super::error::Result;
use super::parser::Names;
use super::table::{Item, Table, Text};
use crate::property::{
    Binder, Condition, Form, LeadsTo, MAX_PROPERTIES, OwnProperty, Sort, Waiver,
};
use crate::protocol::Declarations;

const KEYS: [&str; 7] = ["name", "for", "always", "reachable", "whenever", "eventually", "within"];
const FORMS: &str = "a property has `always`, or `reachable`, or both `whenever` and `eventually`";

/// What a file says of its properties, before any name in it is looked up.
#[derive(Clone, Debug)]
pub(super) struct Promises {
    pub(super) free_within: AllowanceText,
    pub(super) waivers: Vec<Waiver>,
    properties: Vec<PropertyText>,
}

#[derive(Clone, Debug)]
struct PropertyText {
    name: Text,
    line: usize,
    names: Option<Text>,
    form: FormText,
}

#[derive(Clone, Debug)]
enum FormText {
    Always(Text),
    Reachable(Text),
    LeadsTo { whenever: Text, eventually: Text, within: Option<Text> },
}

impl Promises {
    pub(super) fn read(root: &Table<'_>, source: &str) -> Result<Promises> {
        let line = |text: &Text| 1 + source[..text.span.start].matches('\n').count();
        let mut waivers = Vec::new();
        for (name, item) in
            root.get("waivers").map(Item::table).transpose()?.iter().flat_map(Table::entries)
        {
            let reason = item.text()?;
            let words: Vec<_> = reason.value.split_whitespace().collect();
            if words.is_empty() {
                return Err(
                    reason.mistake("a waiver needs a reason", "every verdict will print it")
                );
            }
            waivers.push(Waiver { line: line(&name), name: name.value, reason: words.join(" ") });
        }
        let properties = root.list("properties", |item| {
            let table = item.table()?.with_keys(&KEYS)?;
            let name = table.text("name")?;
            Ok(PropertyText {
                line: line(&name),
                name,
                names: table.optional_text("for")?,
                form: form(&table)?,
            })
        })?;
        check_names(&properties)?;
        let stated = root.get("free_within").map(Item::formula).transpose()?;
        let free_within = AllowanceText { stated, added: Vec::new() };
        Ok(Promises { free_within, waivers, properties })
    }

    pub(super) fn compile(
        &self,
        names: Names<'_>,
        machines: &[&Declarations],
    ) -> Result<Vec<OwnProperty>> {
        let compile = |text: &PropertyText| {
            let form = text.compile(names, machines)?;
            Ok(OwnProperty {
                name: text.name.value.clone(),
                line: text.line,
                form,
                text: text.form.written(),
            })
        };
        self.properties.iter().map(compile).collect()
    }
}

fn form(table: &Table<'_>) -> Result<FormText> {
    let within = table.get("within").map(Item::formula).transpose()?;
    let [always, reachable, whenever, eventually] =
        ["always", "reachable", "whenever", "eventually"].map(|key| table.optional_text(key));
    match (always?, reachable?, whenever?, eventually?, within) {
        (Some(text), None, None, None, None) => Ok(FormText::Always(text)),
        (None, Some(text), None, None, None) => Ok(FormText::Reachable(text)),
        (None, None, Some(whenever), Some(eventually), within) => {
            Ok(FormText::LeadsTo { whenever, eventually, within })
        }
        (_, _, None, None, Some(within)) => {
            Err(within.mistake("`within` needs `whenever` and `eventually`", FORMS))
        }
        _ => Err(table.mistake("this is not one kind of property", FORMS)),
    }
}

fn check_names(properties: &[PropertyText]) -> Result<()> {
    for (position, PropertyText { name, .. }) in properties.iter().enumerate() {
        let is_plain = name.value.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        if !is_plain || !name.value.starts_with(char::is_alphabetic) || name.value.len() > 64 {
            let advice = "use up to 64 ASCII letters, digits and `-`, starting with a letter";
            return Err(name.mistake("this cannot name a property", advice));
        }
        if let Some(first) =
            properties[..position].iter().find(|other| other.name.value == name.value)
        {
            let mistake = name
                .mistake(format!("the property `{}` is declared twice", name.value), "again here");
            return Err(mistake.beside(first.name.span.clone(), "first here"));
        }
        if position == MAX_PROPERTIES {
            return Err(
                name.mistake("too many properties", format!("the most is {MAX_PROPERTIES}"))
            );
        }
    }
    Ok(())
}

impl FormText {
    fn written(&self) -> String {
        let text = match self {
            FormText::Always(condition) => format!("always {}", condition.value),
            FormText::Reachable(condition) => format!("reachable {}", condition.value),
            FormText::LeadsTo { whenever, eventually, within } => {
                let within = within
                    .as_ref()
                    .map_or(String::new(), |time| format!(", within {}", time.value));
                format!("whenever {}, eventually {}{within}", whenever.value, eventually.value)
            }
        };
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl PropertyText {
    fn compile(&self, names: Names<'_>, machines: &[&Declarations]) -> Result<Form> {
        let quantifiers = match &self.names {
            Some(text) => ConditionParser::quantifiers_of(names, machines, text)?,
            None => Vec::new(),
        };
        let bound: Vec<Binder> = quantifiers.iter().map(|(_, binder)| binder.clone()).collect();
        let parse = |text| ConditionParser::parse(names, machines, &bound, text);
        let closed = |text| Ok(Condition::under(quantifiers.clone(), parse(text)?));
        match &self.form {
            FormText::Always(text) => closed(text).map(Form::Always),
            FormText::Reachable(text) => {
                let form = Form::Reachable(closed(text)?);
                if form.each().contains(&Sort::Burst) {
                    return Err(text.mistake(
                        "this is about each burst, so it is true before there is any",
                        "with `reachable`, write `some burst`",
                    ));
                }
                Ok(form)
            }
            FormText::LeadsTo { whenever, eventually, within } => {
                let bursts = bound.iter().filter(|binder| binder.sort == Sort::Burst).count();
                let fits = quantifiers.iter().all(|(each, _)| *each)
                    && bursts <= 1
                    && bound.len() - bursts <= 1;
                if let Some(text) = self.names.as_ref().filter(|_| !fits) {
                    return Err(text.mistake(
                        "with `whenever`, `for` takes `each` of one burst and of one switch",
                        "name any others inside the conditions, as in `some burst a: a != b`",
                    ));
                }
                Ok(Form::LeadsTo(LeadsTo {
                    whenever: parse(whenever)?,
                    eventually: parse(eventually)?,
                    within: within.as_ref().map(|text| names.constant(text)).transpose()?,
                    each: bound,
                }))
            }
        }
    }
}
