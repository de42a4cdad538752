//! Checking a recorded log of reservation decisions against the specification, as a stream.
//!
//! ```
//! use burstcheck_conformance::validate::{self, Settings};
//!
//! let log = r#"
//! {"op":"reset","scheme":"jet","wavelengths":1,"t_setup":1,"t_oxc":2}
//! {"op":"setup","id":1,"at":10,"offset":5,"length":7,"wavelength":0}
//! {"op":"setup","id":2,"at":11,"offset":5,"length":7,"wavelength":0}
//! "#;
//! let report = validate::log(log.as_bytes(), &Settings::default())?;
//! assert_eq!(report.violation.unwrap().line, 4);
//! # Ok::<(), validate::LogError>(())
//! ```

mod csv;
mod event;
mod json;
mod lines;
mod network;
mod port;
mod record;
mod report;

pub use report::{LogError, Report, Settings, Violation};

use crate::text::{decoded, printable};
use std::io::Read;

/// Checks a log in JSON Lines or CSV, in memory that does not grow with its length.
///
/// ```
/// use burstcheck_conformance::validate::{self, LogError, Report, Settings, Violation};
/// use burstcheck_spec::{Ticks, Wavelength, rules::Scheme};
///
/// let mut settings = Settings::default();
/// (settings.scheme, settings.wavelengths) = (Some(Scheme::Jet), Some(1));
/// (settings.t_setup, settings.t_oxc) = (Some(Ticks(1)), Some(Ticks(2)));
/// let log = "id,at,offset,length,wavelength\n1,10,5,7,0\n2,11,5,7,0\n";
/// let report: Report = validate::log(log.as_bytes(), &settings)?;
/// let violation: Violation = report.violation.unwrap();
/// assert_eq!((violation.line, violation.got), (3, Some(Wavelength(0))));
///
/// let error: LogError = validate::log(log.replace("11", "soon").as_bytes(), &settings).unwrap_err();
/// assert_eq!(error.line, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn log(input: impl Read, settings: &Settings) -> Result<Report, LogError> {
    let mut lines = lines::Lines::new(decoded(input));
    let mut reader = Reader { format: Format::Unknown, network: network::Network::new(settings) };
    let mut report = Report::default();
    let blame = |line, cause: String| LogError { line, cause: printable(&cause, 500) };
    while report.violation.is_none() {
        let (number, line) = lines.next();
        let Some(line) = line.map_err(|cause| blame(number, cause))? else { break };
        let wrong = reader.line(number, line, &mut report).map_err(|cause| blame(number, cause))?;
        report.violation = wrong.map(|port::Wrong { expected, got, reason }| {
            let text = printable(String::from_utf8_lossy(line).trim(), 500);
            Violation { line: number, text, expected, got, reason }
        });
    }
    let problem = match &reader.format {
        Format::Unknown | Format::Titles => Some(NO_HEADER),
        Format::Csv(table) if table.is_mid_record() => Some("a quotation mark is never closed"),
        _ if report.accepts + report.refusals == 0 => Some("the log has no setup to check"),
        _ => None,
    };
    problem.map_or(Ok(report), |cause| Err(blame(lines.last_number(), cause.to_owned())))
}

const NO_HEADER: &str = "found neither a JSON object nor a CSV header with the columns \
                         id, at, offset, length and wavelength";
/// How many lines of titles may stand above a CSV header.
const MOST_TITLES: u64 = 50;

enum Format {
    Unknown,
    Titles,
    Json,
    Csv(Box<csv::Table>),
}

struct Reader<'a> {
    format: Format,
    network: network::Network<'a>,
}

impl Reader<'_> {
    fn line(
        &mut self,
        number: u64,
        line: &[u8],
        report: &mut Report,
    ) -> Result<Option<port::Wrong>, String> {
        let start = line.trim_ascii_start().first();
        let mut record = record::Record::default();
        match (&mut self.format, start) {
            (Format::Csv(table), _) => table.read(line, &mut record)?,
            (_, None | Some(b'#')) => return Ok(None),
            (Format::Json, _) => json::read(line, &mut record, &mut report.ignored)?,
            (Format::Unknown, Some(b'{' | b'[')) => {
                self.format = Format::Json;
                return self.line(number, line, report);
            }
            _ => {
                self.format = match csv::Table::with_header(line, &mut report.ignored)? {
                    Some(table) => Format::Csv(Box::new(table)),
                    None if number <= MOST_TITLES && !csv::is_data(line) => Format::Titles,
                    None => return Err(NO_HEADER.to_owned()),
                };
                return Ok(None);
            }
        }
        if record.is_blank { Ok(None) } else { self.network.apply(&record, report) }
    }
}
