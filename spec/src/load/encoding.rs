//! The one place where bytes become text.

use super::LoadError;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end `\n`.
///
/// ```
/// # use burstcheck_spec::decode_text;
/// assert_eq!(decode_text("a.toml", b"\xef\xbb\xbfa\r\n").unwrap(), "a\n");
/// assert!(decode_text("a.toml", b"caf\xe9").is_err());
/// ```
pub fn decode_text(origin: &str, bytes: &[u8]) -> Result<String, LoadError> {
    // Without a mark, UTF-16 shows in the zero half of the first character, which is ASCII.
    let decoded = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    match decoded {
        Ok(text) => {
            Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
        }
        Err(readable) => {
            let line = 1 + readable.matches('\n').count();
            Err(LoadError::on_line(
                origin,
                line,
                "this is not UTF-8 or UTF-16 text; save the file as UTF-8",
            ))
        }
    }
}

/// The text, or as an error the part of it before the first bad byte.
fn utf8(bytes: &[u8]) -> Result<String, String> {
    String::from_utf8(bytes.to_vec())
        .map_err(|error| String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]).into())
}

/// As [`utf8`].
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(text),
        }
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(text) }
}
