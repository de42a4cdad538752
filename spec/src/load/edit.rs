//! Applies amendments to a document. Each must find there what it says that it replaces.
//!
//! In format 1 an amendment need not say, so what it overwrites is noted for `overwrite.rs`.

use super::Selection;
use super::amendment::{AmendmentText, Change, Edit, NewRow};
use super::declare::Kind;
use super::document::Document;
use super::error::{Mistake, Result};
use super::lexer::Tokens;
use super::row::{RowText, same};
use super::table::Text;
use crate::{Role, UnknownName};

const STALE: &str = "make the two agree, or use `burstcheck new` for a file with no amendments";

/// Something that an amendment of format 1 put its own text in place of.
pub(super) struct Replaced {
    pub(super) amendment: String,
    pub(super) role: Role,
    /// The row as the amendment found it, or as it added it.
    pub(super) row: RowText,
    pub(super) part: Part,
    /// Where the text that was lost starts, and where the amendment's does.
    pub(super) lost_at: usize,
    pub(super) new_at: usize,
}

pub(super) enum Part {
    Row,
    Guard,
    Action(Text),
    /// The file had no such row, perhaps because its user deleted it.
    Absence,
}

/// The document with only the selected amendments, and those applied.
pub(super) fn amended(base: &Document, selection: &Selection) -> Result<(Document, Vec<Replaced>)> {
    let mut document = base.clone();
    document.amendments.retain(|amendment| selection.includes(&amendment.summary));
    let mut replaced = Vec::new();
    for amendment in &document.amendments.clone() {
        let name = &amendment.summary.name;
        Editor { document: &mut document, name, replaced: &mut replaced }.apply(amendment)?;
    }
    Ok((document, replaced))
}

struct Editor<'a> {
    document: &'a mut Document,
    /// That of the amendment.
    name: &'a str,
    replaced: &'a mut Vec<Replaced>,
}

impl Editor<'_> {
    fn apply(&mut self, amendment: &AmendmentText) -> Result<()> {
        amendment.assumptions.iter().try_for_each(|change| self.assume(change))?;
        amendment.free_within.iter().try_for_each(|change| self.set_free_within(change))?;
        self.document.promises.free_within.added.extend(amendment.free_later_by.clone());
        for (name, change) in &amendment.parameters {
            self.set_parameter(name, change)?;
        }
        if !amendment.parameters.is_empty() {
            order_by_use(&mut self.document.parameters)?;
        }
        for (name, fields) in &amendment.messages {
            self.document.add_message(name, fields)?;
        }
        for (kind, name) in &amendment.names {
            self.document.add_to_machine(*kind, name)?;
        }
        for (machine, row) in &amendment.removals {
            let (machine, position) = self.find(machine, &row.id)?;
            let removed = self.document.machines[machine].1.remove(position);
            self.expect_row(row, &removed)?;
        }
        amendment.rows.iter().try_for_each(|row| self.put_row(row))?;
        amendment.edits.iter().try_for_each(|edit| self.edit_row(edit))
    }

    fn assume(&mut self, change: &Change) -> Result<()> {
        let assumptions = &mut self.document.assumptions;
        if let Some(old) = &change.old {
            let cause = format!("amendment `{}` replaces what the file does not assume", self.name);
            let position = assumptions.iter().position(|assumption| same(assumption, old));
            assumptions.remove(position.ok_or_else(|| old.mistake(cause, STALE))?);
        }
        assumptions.extend(unless_blank(&change.new).cloned());
        Ok(())
    }

    fn set_free_within(&mut self, change: &Change) -> Result<()> {
        let stated = self.document.promises.free_within.stated.as_ref();
        if let Some(old) = change.old.as_ref().and_then(unless_blank).filter(|_| stated.is_none()) {
            return Err(old.mistake("the file states no `free_within` to replace", STALE));
        }
        self.expect(change, stated, &change.new, "`free_within`")?;
        self.document.promises.free_within.stated = Some(change.new.clone());
        Ok(())
    }

    fn set_parameter(&mut self, name: &Text, change: &Change) -> Result<()> {
        let names: Vec<_> = self.document.parameters.iter().map(|(name, _)| name).collect();
        if change.old.is_none() && !names.contains(&&name.value) {
            return self.document.add_parameter(name, change.new.clone());
        }
        let position = name.position_in("parameter", &names)?;
        let what = format!("the parameter `{}`", name.value);
        self.expect(change, Some(&self.document.parameters[position].1), name, &what)?;
        self.document.parameters[position].1 = change.new.clone();
        Ok(())
    }

    fn put_row(&mut self, NewRow { machine, row, replaces }: &NewRow) -> Result<()> {
        let machine = self.machine(machine)?;
        let (declared, rows) = &self.document.machines[machine];
        let role = declared.role;
        let mut row = row.clone();
        let Some(position) = rows.iter().position(|old| old.id.value == row.id.value) else {
            let states = self.document.register.of(Kind::State(role)).next();
            let states = states.expect("a machine has a state").span.clone();
            if replaces.is_some() {
                let cause = format!(
                    "amendment `{}` replaces row {} of the {role}, which is not there",
                    self.name, row.id.value
                );
                return Err(row.id.mistake(cause, STALE).beside(states, "the machine"));
            }
            self.note(role, &row, Part::Absence, states.start, &row.id);
            self.sign(&mut row);
            self.document.machines[machine].1.push(row);
            return Ok(());
        };
        let old = rows[position].clone();
        match (replaces, old.amended_by.first()) {
            (Some(expected), _) => self.expect_row(expected, &old)?,
            (None, _) if self.document.format > 1 => {
                let cause = format!(
                    "amendment `{}` adds row {} to the {role}, which has a row of that id",
                    self.name, row.id.value
                );
                let advice = "rename one of them, or quote the other under `replaces`";
                return Err(row.id.mistake(cause, advice).beside(old.id.span, "the other row"));
            }
            (None, Some(earlier)) => {
                let cause = format!("replacing this row would undo amendment `{earlier}`");
                let advice = "change it with `[[amendments.edits]]` instead";
                return Err(row.id.mistake(cause, advice).beside(old.id.span, "the other row"));
            }
            (None, None) if old.difference(&row).is_none() => {}
            (None, None) => self.note(role, &old, Part::Row, old.id.span.start, &row.id),
        }
        row.amended_by = old.amended_by;
        self.sign(&mut row);
        self.document.machines[machine].1[position] = row;
        Ok(())
    }

    fn edit_row(&mut self, edit: &Edit) -> Result<()> {
        let (machine, position) = self.find(&edit.machine, &edit.row)?;
        let role = self.document.machines[machine].0.role;
        let mut row = self.document.machines[machine].1[position].clone();
        for (key, change, part) in [
            ("from", &edit.from, &mut row.from),
            ("on", &edit.on, &mut row.on),
            ("to", &edit.to, &mut row.to),
        ] {
            let Some(change) = change else { continue };
            self.expect(change, Some(part), &row.id, &format!("`{key}` of row {}", row.id.value))?;
            *part = change.new.clone();
        }
        if let Some(change) = &edit.guard {
            self.set_guard(role, &mut row, change)?;
        }
        if let Some((old, new)) = &edit.swap {
            self.swap_action(role, &mut row, old, new)?;
        }
        row.actions.splice(0..0, edit.prepend.iter().cloned());
        row.actions.extend(edit.append.iter().cloned());
        row.edited_at.push(edit.row.span.start);
        self.sign(&mut row);
        self.document.machines[machine].1[position] = row;
        Ok(())
    }

    fn set_guard(&mut self, role: Role, row: &mut RowText, change: &Change) -> Result<()> {
        if change.old.is_some() || self.document.format > 1 {
            let what = format!("the guard of row {}", row.id.value);
            self.expect(change, row.guard.as_ref(), &row.id, &what)?;
        } else if !same(row.guard.as_ref(), &change.new) {
            let lost_at = row.guard.as_ref().unwrap_or(&row.id).span.start;
            self.note(role, row, Part::Guard, lost_at, &change.new);
        }
        row.guard = unless_blank(&change.new).cloned();
        Ok(())
    }

    fn swap_action(
        &mut self,
        role: Role,
        row: &mut RowText,
        old: &Text,
        new: &[Text],
    ) -> Result<()> {
        let mut matches = (0..row.actions.len()).filter(|&i| same(&row.actions[i], old));
        let Some(position) = matches.next() else { return Err(self.no_such_action(row, old)) };
        if let Some(second) = matches.next().filter(|_| self.document.format > 1) {
            let cause = format!("row {} has this action twice", row.id.value);
            let mistake = old.mistake(cause, "replace the whole row instead");
            return Err(mistake.beside(row.actions[second].span.clone(), "the second"));
        }
        if !new.iter().any(|action| same(action, old)) {
            let lost = row.actions[position].clone();
            let lost_at = lost.span.start;
            self.note(role, row, Part::Action(lost), lost_at, old);
        }
        row.actions.splice(position..=position, new.iter().cloned());
        Ok(())
    }

    fn no_such_action(&self, row: &RowText, old: &Text) -> Mistake {
        let cause = format!(
            "amendment `{}` replaces an action that row {} does not have",
            self.name, row.id.value
        );
        let actions = row.actions.iter().map(|action| &action.value);
        let unknown = UnknownName::new("action", &old.value, actions);
        match row.actions.iter().find(|action| Some(action.value.as_str()) == unknown.nearest()) {
            Some(nearest) => old
                .mistake(cause, format!("did you mean `{}`? If not, {STALE}", nearest.value))
                .beside(nearest.span.clone(), "the nearest that it has"),
            None => old.mistake(cause, STALE).beside(row.id.span.clone(), "this has no actions"),
        }
    }

    /// `found` must be what `change` says that it replaces. `owner` stands for it if it is absent.
    fn expect(
        &self,
        change: &Change,
        found: Option<&Text>,
        owner: &Text,
        what: &str,
    ) -> Result<()> {
        if same(change.old.as_ref().and_then(unless_blank), found) {
            return Ok(());
        }
        let name = self.name;
        let mistake = match &change.old {
            Some(old) => {
                old.mistake(format!("{what} is not what amendment `{name}` replaces"), STALE)
            }
            None => change.new.mistake(
                format!("amendment `{name}` overwrites {what} without saying what it replaces"),
                "write `{ old = \"...\", new = \"...\" }`",
            ),
        };
        Err(beside_found(mistake, found, owner))
    }

    fn expect_row(&self, expected: &RowText, found: &RowText) -> Result<()> {
        let Some(difference) = expected.difference(found) else { return Ok(()) };
        let cause = format!(
            "`{}` of row {} is not what amendment `{}` replaces",
            difference.key, found.id.value, self.name
        );
        let mistake = difference.ours.unwrap_or(&expected.id).mistake(cause, STALE);
        Err(beside_found(mistake, difference.theirs, &found.id))
    }

    fn machine(&self, name: &Text) -> Result<usize> {
        let machines = self.document.machines.iter();
        let names: Vec<_> = machines.map(|(declared, _)| declared.role.name()).collect();
        name.position_in("machine", &names)
    }

    /// The positions of a machine and of its row.
    fn find(&self, machine: &Text, id: &Text) -> Result<(usize, usize)> {
        let machine = self.machine(machine)?;
        let ids: Vec<_> =
            self.document.machines[machine].1.iter().map(|row| &row.id.value).collect();
        Ok((machine, id.position_in("row", &ids)?))
    }

    fn sign(&self, row: &mut RowText) {
        if !row.amended_by.iter().any(|name| name == self.name) {
            row.amended_by.push(self.name.to_owned());
        }
    }

    fn note(&mut self, role: Role, row: &RowText, part: Part, lost_at: usize, new: &Text) {
        if self.document.format == 1 {
            self.replaced.push(Replaced {
                amendment: self.name.to_owned(),
                role,
                row: row.clone(),
                part,
                lost_at,
                new_at: new.span.start,
            });
        }
    }
}

fn beside_found(mistake: Mistake, found: Option<&Text>, owner: &Text) -> Mistake {
    match found {
        Some(found) => mistake.beside(found.span.clone(), "it would discard this"),
        None => mistake.beside(owner.span.clone(), "this row lacks it"),
    }
}

/// An empty guard stands for none.
fn unless_blank(text: &Text) -> Option<&Text> {
    Some(text).filter(|text| !text.value.trim().is_empty())
}

/// Puts each parameter after those that its formula reads, and otherwise keeps their order.
fn order_by_use(parameters: &mut [(String, Text)]) -> Result<()> {
    for next in 0..parameters.len() {
        let waiting = &mut parameters[next..];
        let is_ready = |(_, formula): &(String, Text)| {
            let words = Tokens::new(formula).map_or(Vec::new(), |tokens| tokens.words());
            !waiting.iter().any(|(name, _)| words.contains(&name.as_str()))
        };
        let Some(ready) = waiting.iter().position(is_ready) else {
            let latest = waiting.iter().map(|(_, formula)| formula).max_by_key(|f| f.span.start);
            let names: Vec<_> = waiting.iter().map(|(name, _)| name.as_str()).collect();
            let advice = format!("none of these can be worked out first: {}", names.join(", "));
            return Err(latest.expect("one is waiting").mistake("a circle of parameters", advice));
        };
        waiting[..=ready].rotate_right(1);
    }
    Ok(())
}
