//! Applies amendments to the base rows and compiles the result.

use super::Selection;
use super::document::{AmendmentText, Document, Edit, RowText, one_line};
use super::error::Result;
use super::lexer::Tokens;
use super::overlap::may_overlap;
use super::parser::{Names, Parser};
use super::table::Text;
use crate::protocol::Declarations;
use crate::syntax::Action;
use crate::{MAX_ROWS, Machine, Protocol, Row, StateId};

type Machines = Vec<(Declarations, Vec<RowText>)>;

pub(super) fn compile(document: &Document, selection: &Selection) -> Result<Protocol> {
    let mut texts = document.machines.clone();
    let mut applied = Vec::new();
    for amendment in &document.amendments {
        if selection.includes(&amendment.summary.name) {
            apply(amendment, &mut texts)?;
            applied.push(amendment.summary.name.clone());
        }
    }

    let mut names = Names { document, parameters: 0, machine: None };
    let mut parameters = Vec::new();
    for (name, formula) in &document.parameters {
        parameters.push((name.clone(), names.parse(formula, Parser::expr)?));
        names.parameters += 1;
    }
    let mut machines: Vec<Machine> = Vec::new();
    for (declared, rows) in &texts {
        let first = machines.iter().map(|machine| machine.rows().len()).sum();
        machines.push(machine(names, declared, rows, first)?);
    }
    Ok(Protocol {
        name: document.name.clone(),
        rule: document.rule,
        error_codes: document.error_codes.clone(),
        parameters,
        long_burst: names.parse(&document.long_burst, Parser::expr)?,
        messages: document.messages.clone(),
        machines,
        applied,
    })
}

fn apply(amendment: &AmendmentText, machines: &mut Machines) -> Result<()> {
    let name = &amendment.summary.name;
    for (machine, row) in &amendment.rows {
        let rows = rows_of(machine, machines)?;
        let row = RowText { amended_by: vec![name.clone()], ..row.clone() };
        match rows.iter_mut().find(|old| old.id.value == row.id.value) {
            None => rows.push(row),
            Some(old) if old.amended_by.is_empty() => *old = row,
            Some(old) => {
                let cause =
                    format!("replacing this row would undo amendment `{}`", old.amended_by[0]);
                return Err(row.id.mistake(cause, "change it with `[[amendments.edits]]` instead"));
            }
        }
    }
    for edit in &amendment.edits {
        let rows = rows_of(&edit.machine, machines)?;
        let ids: Vec<_> = rows.iter().map(|row| &row.id.value).collect();
        let position = edit.row.position_in("row", &ids)?;
        let row = &mut rows[position];
        apply_edit(edit, row)?;
        if !row.amended_by.contains(name) {
            row.amended_by.push(name.clone());
        }
    }
    Ok(())
}

fn rows_of<'a>(name: &Text, machines: &'a mut Machines) -> Result<&'a mut Vec<RowText>> {
    let names: Vec<_> = machines.iter().map(|(declared, _)| declared.role.name()).collect();
    Ok(&mut machines[name.position_in("machine", &names)?].1)
}

fn apply_edit(edit: &Edit, row: &mut RowText) -> Result<()> {
    if let Some((old, new)) = &edit.swap {
        let words = Tokens::new(old)?.words();
        let same = |action: &Text| Tokens::new(action).is_ok_and(|tokens| tokens.words() == words);
        let position = match row.actions.iter().position(same) {
            Some(position) => position,
            None => {
                let actions: Vec<_> = row.actions.iter().map(|action| &action.value).collect();
                old.position_in("action of that row", &actions)?
            }
        };
        row.actions.splice(position..=position, new.iter().cloned());
    }
    row.actions.splice(0..0, edit.prepend.iter().cloned());
    row.actions.extend(edit.append.iter().cloned());
    if edit.guard.is_some() {
        row.guard.clone_from(&edit.guard);
    }
    Ok(())
}

/// `first` is the number of this machine's first row within the protocol.
fn machine(
    names: Names<'_>,
    declared: &Declarations,
    texts: &[RowText],
    first: usize,
) -> Result<Machine> {
    let names = Names { machine: Some(declared), ..names };
    let state = |text: &Text| Ok(StateId(text.position_in("state", &declared.states)? as u8));
    let mut rows: Vec<Row> = Vec::new();
    for (number, text) in (first..).zip(texts) {
        if number == MAX_ROWS {
            return Err(text
                .id
                .mistake("too many rows", format!("the most is {MAX_ROWS}, over all machines")));
        }
        let from = state(&text.from)?;
        let (event, bindings) = names.parse(&text.on, Parser::trigger)?;
        let row = Row {
            id: text.id.value.clone(),
            number,
            from,
            event,
            bindings,
            guard: text
                .guard
                .as_ref()
                .map_or(Ok(Vec::new()), |guard| names.parse(guard, Parser::guard))?,
            actions: text
                .actions
                .iter()
                .map(|action| names.parse(action, Parser::action))
                .collect::<Result<_>>()?,
            to: state(&text.to)?,
            trigger_text: one_line(&text.on.value),
            guard_text: text.guard.as_ref().map(|guard| one_line(&guard.value)),
            action_texts: text.actions.iter().map(|action| one_line(&action.value)).collect(),
            clause: text.clause.clone(),
            amended_by: text.amended_by.clone(),
        };
        let reserves =
            |(action, _): &(&Action, _)| matches!(action.unconditional(), Action::Reserve { .. });
        if let Some((_, second)) = row.actions.iter().zip(&text.actions).filter(reserves).nth(1) {
            return Err(second.mistake(
                "a second reservation in one row",
                "it would give up the first; use two rows",
            ));
        }
        if let Some(other) = rows.iter().position(|other| may_overlap(other, &row)) {
            let cause = format!(
                "two rows for one trigger and guard: {} and {} of the {} can both apply",
                rows[other].id, row.id, declared.role
            );
            let advice =
                "remove one, or give them guards that contradict, such as `X == 0` and `X != 0`";
            return Err(text
                .on
                .mistake(cause, advice)
                .beside(texts[other].on.span.clone(), "the other row"));
        }
        rows.push(row);
    }
    Ok(Machine::new(declared.clone(), rows))
}
