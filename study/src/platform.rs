//! What differs between systems in writing a command and in finding a program.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Unix,
    Windows,
}

impl Platform {
    pub const HOST: Platform = if cfg!(windows) { Platform::Windows } else { Platform::Unix };

    /// A command that can be pasted into a POSIX shell, or on Windows into PowerShell. It suits
    /// `cmd` too, unless the program's name needs quotes or a word has one of `` $ ` " % ! ``.
    pub fn command_line(self, program: &str, arguments: &[&str]) -> String {
        let mut line = self.quote(program);
        // PowerShell would only print a line that starts with text in quotes.
        if self == Platform::Windows && line != program {
            line.insert_str(0, "& ");
        }
        arguments.iter().fold(line, |line, word| line + " " + &self.quote(word))
    }

    /// One word of such a command.
    pub(crate) fn quote(self, word: &str) -> String {
        match self {
            Platform::Unix => burstcheck_spec::text::quote(word),
            Platform::Windows => quote_for_windows(word),
        }
    }

    /// The files that a program of this name may be, with the one that is tried first in front.
    pub(crate) fn files_of_program(self, name: &str) -> Vec<String> {
        let has_ending = match self.is_searched_for(name) {
            true => name.contains('.'),
            false => name.to_ascii_lowercase().ends_with(".exe"),
        };
        let completed = (self == Platform::Windows && !has_ending).then(|| format!("{name}.exe"));
        completed.into_iter().chain([name.to_owned()]).collect()
    }

    /// Whether a program of this name is looked for on the `PATH`.
    pub(crate) fn is_searched_for(self, name: &str) -> bool {
        match self {
            Platform::Unix => !name.contains('/'),
            Platform::Windows => !name.contains(['/', '\\']),
        }
    }
}

fn quote_for_windows(word: &str) -> String {
    // PowerShell takes curly quotes for straight ones.
    let is_single_quote = |c: char| matches!(c, '\'' | '\u{2018}'..='\u{201b}');
    let is_expanded = |c: char| matches!(c, '$' | '`' | '"' | '\u{201c}'..='\u{201e}');
    let is_plain = |c: char| c.is_ascii_alphanumeric() || r"+-./_\:".contains(c);
    // It also cuts a word such as -a.b in two.
    let is_cut = word.starts_with('-') && !word.starts_with("--") && word.contains(['.', ':']);
    if !word.is_empty() && word.chars().all(is_plain) && !is_cut {
        word.to_owned()
    } else if word.contains(is_expanded) {
        let doubled =
            word.chars().flat_map(|c| std::iter::repeat_n(c, 1 + usize::from(is_single_quote(c))));
        format!("'{}'", String::from_iter(doubled))
    } else {
        // A lone backslash would escape the closing quote.
        let backslashes = &word[word.trim_end_matches('\\').len()..];
        format!("\"{word}{backslashes}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::Platform::{Unix, Windows};

    #[test]
    fn each_word_is_quoted_as_its_shell_needs() {
        for (word, unix, windows) in [
            ("e-jit+", "e-jit+", "e-jit+"),
            (r"traces\a.json", r"'traces\a.json'", r"traces\a.json"),
            (r"C:\My runs\", r"'C:\My runs\'", r#""C:\My runs\\""#),
            ("D3T(1,19,7)", "'D3T(1,19,7)'", r#""D3T(1,19,7)""#),
            ("it's a&b", r"'it'\''s a&b'", r#""it's a&b""#),
            ("it's $5", r"'it'\''s $5'", "'it''s $5'"),
            ("-Dx.y", "-Dx.y", r#""-Dx.y""#),
            ("", "''", r#""""#),
        ] {
            assert_eq!([Unix.quote(word), Windows.quote(word)], [unix, windows]);
        }
    }

    #[test]
    fn powershell_is_told_to_run_a_program_in_quotes() {
        let line = |program| Windows.command_line(program, &["merge", "my runs"]);
        assert_eq!(line(r"C:\bin\burstcheck.exe"), r#"C:\bin\burstcheck.exe merge "my runs""#);
        assert_eq!(line(r"C:\My bin\b.exe"), r#"& "C:\My bin\b.exe" merge "my runs""#);
        assert_eq!(Unix.command_line("my bin/b", &["merge"]), "'my bin/b' merge");
    }

    #[test]
    fn windows_adds_exe_as_it_does_in_starting_a_program() {
        assert_eq!(Windows.files_of_program("python"), ["python.exe", "python"]);
        assert_eq!(Windows.files_of_program("run.bat"), ["run.bat"]);
        assert_eq!(Windows.files_of_program(r".\mine"), [r".\mine.exe", r".\mine"]);
        assert_eq!(Windows.files_of_program(r".\MINE.EXE"), [r".\MINE.EXE"]);
        assert_eq!(Unix.files_of_program("python"), ["python"]);
    }
}
