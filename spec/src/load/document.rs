//! The shape of a protocol file: its keys, its declarations and their limits.

use super::amendment::{AmendmentText, amendments};
use super::declare::{Kind, Register, distinct, label};
use super::error::{Mistake, Result};
use super::property::Promises;
use super::row::{ROW_KEYS, RowText};
use super::table::{Item, Table, Text};
use crate::protocol::Declarations;
use crate::rules::Rule;
use crate::{BurstKind, Message, Role};
use toml::de::DeTable;

/// The newest format. Every earlier one is read too.
pub(super) const FORMAT: u8 = 2;
const KEYS: [&str; 17] = [
    "format",
    "name",
    "scheme",
    "takes",
    "long_burst",
    "assumes",
    "error_codes",
    "parameters",
    "messages",
    "source",
    "edge",
    "core",
    "destination",
    "amendments",
    "free_within",
    "waivers",
    "properties",
];

#[derive(Clone, Debug)]
pub(super) struct Document {
    pub(super) format: u8,
    pub(super) register: Register,
    pub(super) name: String,
    pub(super) rule: Rule,
    pub(super) takes: Vec<BurstKind>,
    pub(super) long_burst: Text,
    pub(super) assumptions: Vec<Text>,
    pub(super) error_codes: Vec<String>,
    pub(super) parameters: Vec<(String, Text)>,
    pub(super) messages: Vec<Message>,
    pub(super) machines: Vec<(Declarations, Vec<RowText>)>,
    pub(super) amendments: Vec<AmendmentText>,
    pub(super) promises: Promises,
}

impl Document {
    pub(super) fn read(source: &str) -> Result<Document> {
        let parsed = DeTable::parse(source).map_err(|error| {
            Mistake::new(error.span().unwrap_or(0..0), "this is not valid TOML", error.message())
        })?;
        let root = Table::root(parsed.get_ref(), source);
        // First, because a later format may have other keys.
        root.get("format").map(format).transpose()?;
        let root = root.with_keys(&KEYS)?;
        let format = format(root.require("format")?)?;

        let error_codes = root.require("error_codes")?.list(Item::text)?;
        if error_codes.len() < 2 {
            let span = root.require("error_codes")?.span();
            return Err(Mistake::new(
                span,
                "too few error codes",
                "list the one that means success, then at least one error for a check to fail with",
            ));
        }
        let mut register = Register::default();
        let mut document = Document {
            format,
            name: label(&root.text("name")?)?,
            rule: root.text("scheme")?.parse()?,
            takes: root.get("takes").map_or(Ok(BurstKind::ALL.to_vec()), takes)?,
            long_burst: root.require("long_burst")?.formula()?,
            assumptions: root.list("assumes", Item::text)?,
            error_codes: register.add_all(Kind::ErrorCode, &error_codes)?,
            register,
            parameters: Vec::new(),
            messages: Vec::new(),
            machines: Vec::new(),
            amendments: amendments(&root)?,
            promises: Promises::read(&root, source)?,
        };
        for (name, formula) in root.named("parameters", Item::formula)? {
            document.add_parameter(&name, formula)?;
        }
        for (name, fields) in root.named("messages", |item| item.list(Item::text))? {
            document.add_message(&name, &fields)?;
        }
        for &role in Role::ALL {
            if role != Role::Edge || root.get("edge").is_some() {
                document.add_machine(role, root.require(role.name())?.table()?)?;
            }
        }
        Ok(document)
    }

    pub(super) fn add_parameter(&mut self, name: &Text, formula: Text) -> Result<()> {
        self.parameters.push((self.register.add(Kind::Parameter, name)?, formula));
        Ok(())
    }

    pub(super) fn add_message(&mut self, name: &Text, fields: &[Text]) -> Result<()> {
        self.messages.push(Message {
            name: self.register.add(Kind::Message, name)?,
            fields: Register::default().add_all(Kind::Field, fields)?,
        });
        Ok(())
    }

    /// Declares one more state, variable or timer.
    pub(super) fn add_to_machine(&mut self, kind: Kind, name: &Text) -> Result<()> {
        let list = self.machines.iter_mut().find_map(|(declared, _)| match kind {
            Kind::State(role) if role == declared.role => Some(&mut declared.states),
            Kind::Variable(role) if role == declared.role => Some(&mut declared.variables),
            Kind::Timer(role) if role == declared.role => Some(&mut declared.timers),
            _ => None,
        });
        let missing = || name.mistake("this file has no such machine", "declare it for the core");
        list.ok_or_else(missing)?.push(self.register.add(kind, name)?);
        Ok(())
    }

    fn add_machine(&mut self, role: Role, table: Table<'_>) -> Result<()> {
        let table = table.with_keys(&["states", "variables", "timers", "rows"])?;
        let mut declare = |key, kind| self.register.add_all(kind, &table.list(key, Item::text)?);
        let declared = Declarations {
            role,
            states: declare("states", Kind::State(role))?,
            variables: declare("variables", Kind::Variable(role))?,
            timers: declare("timers", Kind::Timer(role))?,
        };
        if declared.states.is_empty() {
            return Err(table.mistake(
                format!("the {role} has no states"),
                "list `states`, the initial one first",
            ));
        }
        let rows = table.list("rows", |item| {
            let table = item.table()?.with_keys(&ROW_KEYS)?;
            RowText::read(&table, table.text("id")?)
        })?;
        distinct("row", rows.iter().map(|row| &row.id))?;
        self.machines.push((declared, rows));
        Ok(())
    }
}

fn takes(item: Item<'_>) -> Result<Vec<BurstKind>> {
    let kinds = item.list(|kind| kind.text()?.parse())?;
    if kinds.is_empty() {
        let advice = "list \"announced\", \"unannounced\" or both";
        return Err(Mistake::new(item.span(), "this protocol takes no burst", advice));
    }
    Ok(kinds)
}

fn format(item: Item<'_>) -> Result<u8> {
    let text = item.formula()?;
    (1..=FORMAT).find(|format| format.to_string() == text.value).ok_or_else(|| {
        let cause = format!(
            "this file has format {}, and this burstcheck reads formats up to {FORMAT}",
            text.value
        );
        text.mistake(cause, "a newer format needs a newer burstcheck")
    })
}
