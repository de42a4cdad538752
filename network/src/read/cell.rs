//! The text of one cell or name.

use crate::error::{Result, bail_at, quoted};
use unicode_normalization::UnicodeNormalization;

/// One spelling for names that look the same: accents composed, plain digits, and nothing invisible.
pub(crate) fn normal(text: &str) -> String {
    if text.is_ascii() {
        return text.trim().to_owned();
    }
    let visible = text.chars().filter(|c| !"\u{ad}\u{200b}\u{200e}\u{200f}\u{2060}".contains(*c));
    let plain = visible.map(|c| match c {
        '\u{a0}' | '\u{202f}' => ' ',
        '０'..='９' => char::from_digit(u32::from(c) - u32::from('０'), 10).unwrap_or(c),
        _ => c,
    });
    plain.nfc().collect::<String>().trim().to_owned()
}

/// Stands for a formula whose value the workbook does not hold.
pub(super) const UNSAVED: &str = "#UNSAVED!";

/// Whether a spreadsheet wrote this in place of a value, as `#REF!` or `#DIV/0!`, in any language.
pub(crate) fn is_error(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#') else {
        return cell.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
    };
    let shouts = |word: &str| {
        word.chars().any(char::is_uppercase)
            && word.chars().all(|c| c.is_uppercase() || "/0_¡¿".contains(c))
    };
    let too_wide = name.len() > 1 && name.bytes().all(|byte| byte == b'#');
    too_wide
        || ["N/A", "NV", "N/D", "N/B", "Н/Д"].contains(&name)
        || name.strip_suffix(['!', '?']).is_some_and(shouts)
}

pub(super) fn check(cell: &str, line: usize) -> Result<()> {
    if cell == UNSAVED {
        bail_at!(line, "a formula has no saved value; open the workbook and save it again");
    }
    if is_error(cell) {
        bail_at!(line, "{} is a spreadsheet's error, not a value; mend that cell", quoted(cell));
    }
    Ok(())
}

/// Whether a cell only joins or rules off others, as `->` and `---` do.
pub(super) fn is_punctuation(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| c.is_ascii_punctuation() || "–—→←↔⇒⇔".contains(c))
}
