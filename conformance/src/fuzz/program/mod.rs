//! Someone else's program, spoken to in JSON Lines, and the diagnosis when it does not answer.

mod process;
mod subjects;

use super::{Fault, PickRule};
use crate::text::printable;
use process::{Heard, LINE_LIMIT, Process};
use serde::Serialize;
use serde_json::{Map, Value};
use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long a program gets to finish what it is saying.
const GRACE: Duration = Duration::from_millis(100);
/// How long it gets to exit, once it has closed its output or seen the end of its input.
const EXIT: Duration = Duration::from_secs(1);

/// An implementation in another process. It is started once, and again only to shrink a divergence.
///
/// Dropping it ends the process and, on Unix, every process in its group.
///
/// ```no_run
/// use burstcheck_conformance::fuzz::{self, Options, Program};
/// use std::time::Duration;
///
/// let mut program = Program::start("python3", ["scheduler.py"])?.timeout(Duration::from_secs(1));
/// fuzz::schedulers(&mut program, &Options::default().operations(10_000)).assert_agrees();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Program {
    name: OsString,
    arguments: Vec<OsString>,
    process: Option<Process>,
    timeout: Duration,
    stop: Arc<AtomicBool>,
    /// Whether the running process has answered anything.
    awake: bool,
    /// The slowest answer of a process that was awake.
    slowest: Duration,
    /// Once it has hung, each hang during shrinking is given less time.
    has_hung: bool,
    pick: PickRule,
}

impl Program {
    /// Starts `name` with `arguments`. No shell is involved.
    pub fn start(
        name: impl Into<OsString>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> std::io::Result<Program> {
        let name = name.into();
        let arguments = Vec::from_iter(arguments.into_iter().map(Into::into));
        Ok(Program {
            process: Some(Process::start(&name, &arguments)?),
            name,
            arguments,
            timeout: Duration::from_secs(5),
            stop: Arc::default(),
            awake: false,
            slowest: Duration::ZERO,
            has_hung: false,
            pick: PickRule::Any,
        })
    }

    /// How long to wait for each reply. The default is 5 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Program {
        self.timeout = timeout;
        self
    }

    /// Gives up waiting once `stop` is set.
    pub fn stop_on(mut self, stop: Arc<AtomicBool>) -> Program {
        self.stop = stop;
        self
    }

    /// Sends a request and reads its reply with `read`, which says what is wrong with a bad one.
    /// After a fault the process is gone, and the next request starts another.
    fn ask<T>(
        &mut self,
        request: &impl Serialize,
        read: impl FnOnce(&Map<String, Value>) -> Result<T, String>,
    ) -> Result<T, Fault> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => {
                self.awake = false;
                let started = Process::start(&self.name, &self.arguments);
                started
                    .map_err(|error| Fault::new(format!("cannot restart the program: {error}")))?
            }
        };
        let mut line = serde_json::to_vec(request).map_err(Fault::new)?;
        line.push(b'\n');
        process.send(line);
        let line = self.reply(&mut process)?;
        let text = String::from_utf8_lossy(&line);
        let text = text.trim_start_matches('\u{feff}').trim();
        let answer = match serde_json::from_str(text) {
            Ok(Value::Object(reply)) => match reply.get("error").filter(|error| !error.is_null()) {
                Some(_) => Err("reports an error".to_owned()),
                None => read(&reply),
            },
            _ => {
                Err("is not a JSON object; anything but replies belongs on standard error"
                    .to_owned())
            }
        };
        let answer = answer.map_err(|problem| junk(&mut process, text, &problem))?;
        (self.process, self.awake) = (Some(process), true);
        Ok(answer)
    }

    fn reply(&mut self, process: &mut Process) -> Result<Vec<u8>, Fault> {
        let start = Instant::now();
        let brief = (self.slowest * 5).max(GRACE * 2).min(self.timeout);
        let timeout = if self.has_hung && self.awake { brief } else { self.timeout };
        loop {
            match process.listen(GRACE.min(timeout)) {
                Heard::Line(line) => {
                    self.slowest = self.slowest.max(start.elapsed() * u32::from(self.awake));
                    return Ok(line);
                }
                Heard::Overlong => {
                    let message = format!(
                        "the program floods its output: {LINE_LIMIT} bytes came with no newline"
                    );
                    return Err(Fault::of_kind("flood", message));
                }
                Heard::Fragment | Heard::End => return Err(crash(process)),
                Heard::Nothing if self.stop.load(Ordering::Relaxed) => {
                    return Err(Fault::new("interrupted"));
                }
                Heard::Nothing if start.elapsed() >= timeout => return Err(self.silence(process)),
                Heard::Nothing => {}
            }
        }
    }

    /// Tells a hang from an unflushed reply, which comes out when the program sees its input end.
    fn silence(&mut self, process: &mut Process) -> Fault {
        let waited = format!("no reply came within {:?}", self.timeout);
        if process.exit_status(Duration::ZERO).is_some() {
            return crash(process);
        }
        process.close_input();
        let wait = if std::mem::replace(&mut self.has_hung, true) { Duration::ZERO } else { EXIT };
        let (kind, message) = match process.listen(wait) {
            Heard::Line(_) => (
                "no-flush",
                format!(
                    "{waited}, but one came once the program's input was closed.\n\
                     It must read a line at a time and flush after each reply: \
                     print(..., flush=True) in Python, fflush(stdout) in C.\n\
                     If it is only slow, raise the timeout"
                ),
            ),
            Heard::Fragment => (
                "no-flush",
                format!("{waited}: the program must end each reply with a newline, and flush it"),
            ),
            _ => ("hang", format!("the program hangs: {waited}")),
        };
        Fault::of_kind(kind, message + &last_words(process, Duration::ZERO))
    }

    /// Complains if the program has said more than it was asked.
    fn expect_silence(&mut self) -> Result<(), Fault> {
        let heard = self.process.as_mut().map(|process| process.listen(GRACE));
        let surplus = match heard {
            Some(Heard::Line(line)) => printable(String::from_utf8_lossy(&line).trim(), 200),
            Some(Heard::Overlong) => "...".to_owned(),
            _ => return Ok(()),
        };
        self.process = None;
        let message = format!(
            "the program floods its output with more than one line for each request: `{surplus}`"
        );
        Err(Fault::of_kind("flood", message))
    }
}

impl Drop for Program {
    /// Lets a healthy program see the end of its input, so that it can write its own reports.
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            process.close_input();
            process.exit_status(EXIT);
        }
    }
}

fn crash(process: &mut Process) -> Fault {
    let message = match process.exit_status(EXIT) {
        Some(status) if status.success() => "the program exited without replying".to_owned(),
        Some(status) => format!("the program crashed ({status})"),
        None => "the program closed its output without replying".to_owned(),
    };
    Fault::of_kind("crash", message + &last_words(process, GRACE))
}

fn junk(process: &mut Process, line: &str, problem: &str) -> Fault {
    let message = format!("the program printed `{}`, which {problem}", printable(line, 200));
    if (0..100).all(|_| matches!(process.listen(GRACE / 10), Heard::Line(_))) {
        return Fault::of_kind(
            "flood",
            message + ".\nIt floods its output: over 100 more lines followed",
        );
    }
    Fault::of_kind("junk", message + &last_words(process, Duration::ZERO))
}

fn last_words(process: &Process, wait: Duration) -> String {
    let errors = process.errors(wait);
    let lines: Vec<_> =
        errors.lines().map(|line| format!("\n| {}", printable(line, 200))).collect();
    match lines[lines.len().saturating_sub(12)..].concat() {
        tail if tail.is_empty() => tail,
        tail => format!(".\nIts standard error ended with:{tail}"),
    }
}
