//! Applies amendments to the base rows and compiles the result.

use super::Selection;
use super::declare::one_line;
use super::document::Document;
use super::edit::amended;
use super::error::{Result, Source};
use super::overlap::may_overlap;
use super::overwrite::overwrites;
use super::parser::{Names, Parser};
use super::retry::mark_retries;
use super::row::RowText;
use super::sets;
use super::table::Text;
use crate::protocol::Declarations;
use crate::syntax::{Action, Guard, PartLines};
use crate::{Assumption, MAX_ROWS, Machine, Protocol, Role, Row, StateId};
use std::collections::BTreeSet;

pub(super) fn compile(
    base: &Document,
    selection: &Selection,
    source: &Source<'_>,
) -> Result<Protocol> {
    let (document, replaced) = &amended(base, selection)?;
    let applied = document.amendments.iter().map(|one| one.summary.name.clone()).collect();

    let mut names = Names { document, parameters: 0, machine: None, sets: &BTreeSet::new() };
    let mut parameters = Vec::new();
    for (name, formula) in &document.parameters {
        parameters.push((name.clone(), names.constant(formula)?));
        names.parameters += 1;
    }
    let mut machines: Vec<Machine> = Vec::new();
    for (declared, rows) in &document.machines {
        let first = machines.iter().map(|machine| machine.rows().len()).sum();
        machines.push(machine(names, declared, rows, first, source)?);
    }
    let texts = document.machines.iter().map(|(_, rows)| &rows[..]);
    let sets = sets::infer(&machines.iter().zip(texts).collect::<Vec<_>>())?;
    names.sets = &sets;
    let promises = &document.promises;
    let declarations: Vec<_> = document.machines.iter().map(|(declared, _)| declared).collect();
    let properties = promises.compile(names, &declarations)?;
    let allowance = promises.free_within.compile(names)?;
    let assumption =
        |text: &Text| Assumption { text: text.value.clone(), line: source.line(text.span.start) };
    let mut protocol = Protocol {
        name: document.name.clone(),
        rule: document.rule,
        takes: document.takes.clone(),
        sets: sets.clone(),
        error_codes: document.error_codes.clone(),
        parameters,
        long_burst: names.constant(&document.long_burst)?,
        assumptions: document.assumptions.iter().map(assumption).collect(),
        messages: document.messages.clone(),
        machines,
        applied,
        origin: source.origin.to_owned(),
        overwrites: overwrites(replaced, source),
        free_within: allowance.formula,
        allows_round_trip: allowance.has_round_trip,
        waivers: promises.waivers.clone(),
        properties,
    };
    protocol.keep_what_properties_read();
    Ok(protocol)
}

/// `first` is the number of this machine's first row within the protocol.
fn machine(
    names: Names<'_>,
    declared: &Declarations,
    texts: &[RowText],
    first: usize,
    source: &Source<'_>,
) -> Result<Machine> {
    let names = Names { machine: Some(declared), ..names };
    let state = |text: &Text| Ok(StateId(text.position_in("state", &declared.states)? as u8));
    let line = |text: &Text| source.line(text.span.start);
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
                .map_or(Ok(Guard::default()), |guard| names.parse(guard, Parser::guard))?,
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
            line: line(&text.id),
            edit_lines: text.edited_at.iter().map(|&at| source.line(at)).collect(),
            part_lines: PartLines {
                from: line(&text.from),
                on: line(&text.on),
                guard: line(text.guard.as_ref().unwrap_or(&text.id)),
                actions: text.actions.iter().map(line).collect(),
                to: line(&text.to),
            },
        };
        let reserves =
            |(action, _): &(&Action, _)| matches!(action.unconditional(), Action::Reserve { .. });
        if let Some((_, second)) = row.actions.iter().zip(&text.actions).filter(reserves).nth(1) {
            return Err(second.mistake(
                "a second reservation in one row",
                "it would give up the first; use two rows",
            ));
        }
        let looks =
            |(action, _): &(&Action, _)| matches!(action.unconditional(), Action::Available { .. });
        if let Some((_, second)) = row.actions.iter().zip(&text.actions).filter(looks).nth(1) {
            return Err(second.mistake(
                "a second `available` in one row",
                "ask once, and take parts of the answer with `intersect`",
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
    if declared.role == Role::Source {
        mark_retries(&mut rows);
    }
    Ok(Machine::new(declared.clone(), rows))
}
