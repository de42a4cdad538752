//! Finds the edits that the amendments of a file of format 1 discard.
//!
//! Such an amendment does not say what it replaces. Text that a built-in protocol has in the same
//! place is taken to be meant, and any other to be an edit that would be lost.

use super::document::Document;
use super::edit::{Part, Replaced, amended};
use super::error::Source;
use super::row::{RowText, same};
use super::table::Text;
use super::{BUILTINS, Selection};
use crate::Overwrite;
use std::sync::LazyLock;

/// Each built-in protocol as published, then as amended.
static OWN: LazyLock<Vec<[Document; 2]>> = LazyLock::new(|| {
    let versions = |(_, text): &(_, &str)| {
        let published = Document::read(text).ok()?;
        let (amended, _) = amended(&published, &Selection::default()).ok()?;
        Some([published, amended])
    };
    BUILTINS.iter().map(versions).collect::<Option<_>>().expect("the tests load every built-in")
});

pub(super) fn overwrites(replaced: &[Replaced], source: &Source<'_>) -> Vec<Overwrite> {
    let overwrite = |replaced: &Replaced| Overwrite {
        amendment: replaced.amendment.clone(),
        machine: replaced.role,
        row: replaced.row.id.value.clone(),
        part: match replaced.part {
            Part::Row => "row",
            Part::Guard => "guard",
            Part::Action(_) => "action",
            Part::Absence => "deletion",
        },
        file: source.origin.to_owned(),
        line: source.line(replaced.lost_at),
        amendment_line: source.line(replaced.new_at),
    };
    replaced.iter().filter(|replaced| is_edit(replaced)).map(overwrite).collect()
}

fn is_edit(replaced: &Replaced) -> bool {
    let row = &replaced.row;
    let own: Vec<&RowText> =
        OWN.iter().flatten().filter_map(|document| namesake(document, replaced)).collect();
    // The row that a built-in amendment of this name was written for.
    let meant = OWN.iter().find_map(|[published, _]| {
        let mut names = published.amendments.iter().map(|amendment| &amendment.summary.name);
        namesake(published, replaced).filter(|_| names.any(|name| *name == replaced.amendment))
    });
    match &replaced.part {
        Part::Row => own.iter().all(|own| own.difference(row).is_some()),
        Part::Guard if own.is_empty() => row.guard.is_some(),
        Part::Guard => !own.iter().any(|own| same(own.guard.as_ref(), row.guard.as_ref())),
        // `old` quotes the action, but a search-and-replace changes the quotation too.
        Part::Action(lost) => {
            meant.is_some() && own.iter().all(|own| count(own, lost) < count(row, lost))
        }
        Part::Absence => meant.is_some(),
    }
}

fn namesake<'a>(document: &'a Document, replaced: &Replaced) -> Option<&'a RowText> {
    let (_, rows) =
        document.machines.iter().find(|(declared, _)| declared.role == replaced.role)?;
    rows.iter().find(|row| row.id.value == replaced.row.id.value)
}

fn count(row: &RowText, action: &Text) -> usize {
    row.actions.iter().filter(|other| same(*other, action)).count()
}
