//! Colour, by the words that reports and help use. Any command that uses them gets it.

use anstyle::{AnsiColor, Style};

const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
const TYPED: Style = AnsiColor::Cyan.on_default();
const HEADING: Style = Style::new().bold();

/// These are coloured where they start a line or a cell, or follow a label. The first match counts.
const WORDS: &[(&str, Style)] = &[
    ("holds, but was EXPECTED TO BE VIOLATED", BAD),
    ("holds, but is VACUOUS", DOUBTFUL),
    ("holds wherever", DOUBTFUL),
    ("holds", GOOD),
    ("agrees", GOOD),
    ("reproduced", GOOD),
    ("safe for all", GOOD),
    ("violated, exactly as expected", GOOD),
    ("violated", BAD),
    ("VIOLATES", BAD),
    ("!!", BAD),
    ("diverges", BAD),
    ("not as expected", BAD),
    ("safe for none", BAD),
    ("error:", BAD),
    ("incomplete", DOUBTFUL),
    ("undecided", DOUBTFUL),
    ("differs", DOUBTFUL),
    ("not judged", DOUBTFUL),
    ("WAIVED", DOUBTFUL),
    ("VACUOUS", DOUBTFUL),
    ("warning:", DOUBTFUL),
    ("note:", TYPED),
    ("tip:", TYPED),
    ("verdict:", HEADING),
    ("loss ", HEADING),
];

/// Colours verdicts and labels.
pub(crate) fn report(text: &str) -> String {
    super::each_line(text, report_line)
}

fn report_line(line: &str) -> String {
    let mut painted = String::new();
    let mut done = 0;
    for (at, _) in line.char_indices() {
        let (before, rest) = line.split_at(at);
        let follows_label = before.strip_suffix(": ").is_some_and(|label| !label.contains(' '));
        let follows_cell = before.ends_with("  ") && !before.trim().is_empty();
        if at < done || !(at == 0 || follows_label || follows_cell) {
            continue;
        }
        if let Some((word, style)) = WORDS.iter().find(|(word, _)| starts_with_word(rest, word)) {
            painted += &format!("{}{style}{word}{style:#}", &line[done..at]);
            done = at + word.len();
        }
    }
    painted + &line[done..]
}

fn starts_with_word(text: &str, word: &str) -> bool {
    text.strip_prefix(word)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', ',', ':', ';']))
}

/// Colours headings, and the commands and flags that are listed under them.
pub(crate) fn help(text: &str) -> String {
    super::each_line(text, |line| {
        let entry = line.trim_start();
        let indent = &line[..line.len() - entry.len()];
        if indent.is_empty() && line.ends_with(':') {
            format!("{HEADING}{line}{HEADING:#}")
        } else if indent.len() == 2 || (indent.len() == 6 && entry.starts_with("--")) {
            let (name, meaning) = entry.split_at(entry.find("  ").unwrap_or(entry.len()));
            format!("{indent}{TYPED}{name}{TYPED:#}{meaning}")
        } else {
            line.to_owned()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_verdict_that_is_good_news_is_green() {
        let is_green = |line: &str| report(line).contains(&GOOD.to_string());
        assert!(is_green("  told-once  safety  holds"));
        assert!(is_green("verdict: holds within the bounds above"));
        assert!(!is_green("  told-once  safety  holds, but was EXPECTED TO BE VIOLATED"));
        assert!(!is_green("  So core1 still holds a wavelength"));
        assert!(!is_green("    holds a wavelength, as the rest of a folded line"));
        assert!(!is_green("  1  holdsworth"));
    }
}
