//! Reading and showing text that someone else wrote.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::Read;

/// Turns marked UTF-16 into UTF-8 and drops a byte-order mark. Other bytes pass unchanged.
pub(crate) fn decoded(input: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input)
}

/// Someone else's text, made safe for a terminal and cut to `limit` characters.
pub(crate) fn printable(text: &str, limit: usize) -> String {
    let mut shown = String::new();
    for character in text.chars().take(limit) {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    if text.chars().nth(limit).is_some() { shown + "..." } else { shown }
}
