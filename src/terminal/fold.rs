//! Long lines, broken between words.

use burstcheck_spec::text::wrap;

/// A last column with less room than this goes on under the first columns.
const LEAST_ROOM: usize = 30;
/// A line that is indented this far is a paragraph under a heading, and stays flush.
const PARAGRAPH: usize = 8;

/// Folds each line to `width`, but for those that run `program`, which must paste into a shell.
pub(crate) fn fold(text: &str, width: usize, program: &str) -> String {
    super::each_line(text, |line| match length(line) <= width || runs(program, line) {
        true => line.to_owned(),
        false => fold_line(line, width),
    })
}

fn runs(program: &str, line: &str) -> bool {
    let starts_a_command = |before: &str| {
        before.is_empty() || before.ends_with("  ") || before.ends_with(": ") || before == "& "
    };
    line.match_indices(&format!("{program} ")).any(|(at, _)| starts_a_command(&line[..at]))
}

fn fold_line(line: &str, width: usize) -> String {
    let (before, last) = line.split_at(last_column(line, width));
    let start = length(before);
    let is_row = !before.trim().is_empty();
    let has_label = last.split(' ').next().is_some_and(|word| word.ends_with(':'));
    let hang = if start + LEAST_ROOM > width {
        width - LEAST_ROOM
    } else if is_row || start >= PARAGRAPH || (start == 0 && !has_label) {
        start
    } else {
        start + 2
    };
    let first = wrap(last, width - start)[0];
    let rest = last[first.len()..].trim_start();
    let mut text = format!("{before}{first}");
    for part in wrap(rest, width - hang).iter().filter(|part| !part.is_empty()) {
        text += &format!("\n{:hang$}{part}", "");
    }
    text
}

/// Where the last cell starts that follows two spaces and starts within the width.
fn last_column(line: &str, width: usize) -> usize {
    let starts = line.char_indices().take(width).filter(|&(_, c)| c != ' ').map(|(at, _)| at);
    starts.filter(|&at| line[..at].ends_with("  ")).last().unwrap_or(0)
}

fn length(text: &str) -> usize {
    text.chars().count()
}

#[cfg(test)]
mod tests {
    fn fold(text: &str) -> String {
        super::fold(text, 40, "burstcheck")
    }

    #[test]
    fn a_row_goes_on_under_its_last_column() {
        let row = "  1  A  the upper layer opens a long burst to Köln";
        assert_eq!(fold(row), "  1  A  the upper layer opens a long\n        burst to Köln");
    }

    #[test]
    fn a_note_hangs_under_its_label() {
        let note = "note: with under 100 losses the interval is rough\n";
        assert_eq!(fold(note), "note: with under 100 losses the interval\n  is rough\n");
    }

    #[test]
    fn commands_and_paths_stay_whole() {
        let path = "x".repeat(50);
        for line in [format!("  Draw it: burstcheck replay {path} --svg a"), format!("  {path}")] {
            assert_eq!(fold(&line), line);
        }
    }
}
