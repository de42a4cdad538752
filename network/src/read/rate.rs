//! Units of traffic.

/// How much one unit is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rate {
    Erlang,
    BitsPerSecond(f64),
}

/// `Erl`, `Mbps`, `Gb/s`, `Gbit/s` or `MB/s`, in which a capital `B` is a byte.
pub(crate) fn unit(text: &str) -> Option<Rate> {
    if ["erl", "erlang", "erlangs"].iter().any(|name| text.eq_ignore_ascii_case(name)) {
        return Some(Rate::Erlang);
    }
    let power = "kmgt"
        .chars()
        .position(|prefix| text.starts_with(|first: char| first.eq_ignore_ascii_case(&prefix)));
    let rest = &text[usize::from(power.is_some())..];
    let bits = match rest.to_ascii_lowercase().as_str() {
        _ if rest == "B/s" || rest == "Bps" => 8.0,
        "byte/s" | "bytes/s" => 8.0,
        "bps" | "b/s" | "bit/s" | "bits/s" | "bit" => 1.0,
        _ => return None,
    };
    Some(Rate::BitsPerSecond(bits * 1000f64.powi(power.map_or(0, |power| power as i32 + 1))))
}

/// `2.5 Gb/s` as its digits and its unit, or the whole text and nothing.
pub(crate) fn split(text: &str) -> (&str, &str) {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '/');
    match &text[digits.len()..] {
        name if !digits.is_empty() && unit(name).is_some() => (digits.trim_end(), name),
        _ => (text, ""),
    }
}

/// The unit in a heading such as `Traffic (Gb/s)`, or nothing.
pub(crate) fn in_heading(heading: &str) -> &str {
    let mut words = heading.split(|c: char| !c.is_alphabetic() && c != '/');
    words.rfind(|word| unit(word).is_some()).unwrap_or_default()
}
