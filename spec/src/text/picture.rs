//! Fitting text into a picture.

use super::printable;

/// About how wide text is at a size of 12, erring on the wide side.
pub fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        ' ' | ',' | '.' | ':' | '-' | '(' | ')' | 'i' | 'j' | 'l' | 't' | 'f' | 'r' | 'I' => 4.4,
        'm' | 'w' | 'M' | 'W' | '\u{2e80}'.. => 12.0,
        'A'..='Z' | '+' | '×' => 8.8,
        _ => 7.4,
    };
    printable(text).chars().map(of).sum()
}

/// Breaks text into at most `lines` lines that fit in `room`, with an ellipsis for what does not.
pub fn wrap(text: &str, room: f64, lines: usize) -> Vec<String> {
    let mut wrapped: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        let is_last = wrapped.len() == lines;
        match wrapped.last_mut() {
            Some(line) if is_last || width(&format!("{line} {word}")) <= room => {
                line.extend([" ", word]);
            }
            _ => wrapped.push(word.to_owned()),
        }
    }
    for line in wrapped.iter_mut().filter(|line| width(line) > room) {
        let mut used = width("…");
        let fits = |c: &char| {
            used += width(c.encode_utf8(&mut [0; 4]));
            used <= room
        };
        *line = line.chars().take_while(fits).chain(['…']).collect();
    }
    wrapped
}
