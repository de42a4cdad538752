//! A protocol file with some amendments cut out, and everything else as its author wrote it.

use super::{Amendment, LoadError, ProtocolFile, Selection};

impl ProtocolFile {
    /// The text of a file that has only the selected amendments, none of them optional. The default
    /// selection gives the file as it is.
    pub fn text_with(&self, selection: &Selection) -> Result<String, LoadError> {
        if *selection == Selection::default() {
            return Ok(self.text.clone());
        }
        let mut amendments = self.amendments().map(|amendment| selection.includes(amendment));
        let mut keep = true;
        let mut header = String::new();
        let mut kept = |line: &&str| {
            let code: String =
                line.split('#').next().unwrap_or_default().split_whitespace().collect();
            if code == "[[amendments]]" {
                keep = amendments.next().unwrap_or(true);
            } else if code.starts_with('[')
                && code.ends_with(']')
                && !code.trim_start_matches('[').starts_with("amendments.")
            {
                keep = true;
            }
            if code.starts_with('[') {
                header.clone_from(&code);
            }
            keep && !(header == "[[amendments]]" && code == "optional=true")
        };
        let text: String = self.text.split_inclusive('\n').filter(|line| kept(line)).collect();
        // Cutting by lines misjudges inline tables and strings that look like headers.
        let wanted = self.amendments().filter(|amendment| selection.includes(amendment));
        let wanted = wanted.map(|amendment| Amendment { optional: false, ..amendment.clone() });
        match ProtocolFile::parse(&self.origin, text.as_bytes()) {
            Ok(cut) if cut.amendments().cloned().eq(wanted) => Ok(text),
            _ => Err(LoadError::in_file(
                &self.origin,
                "amendments can be cut out only if each has its own `[[amendments]]` line",
            )),
        }
    }
}
