//! Someone else's program, spoken to in JSON Lines, and the diagnosis when it does not answer.

mod process;
mod subjects;
mod transcript;

use super::{Fault, PickRule};
use crate::text::printable;
use process::{Heard, LINE_LIMIT, Process};
use serde::Serialize;
use serde_json::{Map, Value};
use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use transcript::Transcript;

/// How long a program gets to finish what it is saying.
const GRACE: Duration = Duration::from_millis(100);
/// How long it gets to exit, once it has closed its output or seen the end of its input.
const EXIT: Duration = Duration::from_secs(1);
/// The fresh processes that get to try a request again, if they too time out before they reach it.
const TRIES: u32 = 3;

/// An implementation in another process. It is started once, and again only to see whether a
/// time-out recurs or to shrink a divergence.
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
    transcript: Transcript,
    /// The bytes of requests beyond which the transcript stops growing.
    memory: usize,
    pauses: u64,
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
            transcript: Transcript::default(),
            memory: usize::MAX,
            pauses: 0,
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

    /// For a long run with no reset. Once its requests pass this many bytes, no fresh process can be
    /// brought to the same state, so the running one is given a second time-out instead.
    #[doc(hidden)]
    pub fn remember_at_most(mut self, bytes: usize) -> Program {
        self.memory = bytes;
        self
    }

    /// The time-outs that did not recur on a fresh process, and so were not held against it.
    #[doc(hidden)]
    pub fn pauses(&self) -> u64 {
        self.pauses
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
                self.transcript = Transcript::default();
                self.fresh_process()?
            }
        };
        let mut request = serde_json::to_vec(request).map_err(Fault::new)?;
        request.push(b'\n');
        let line = match self.reply(&mut process, &request)? {
            Some(line) => line,
            None if self.has_hung => return Err(self.silence(&mut process)),
            None if self.transcript.bytes() > self.memory => {
                self.listen(&mut process)?.ok_or_else(|| self.silence(&mut process))?
            }
            None => {
                drop(process);
                let line;
                (process, line) = self.ask_afresh(&request)?;
                line
            }
        };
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
        self.process = Some(process);
        if self.transcript.bytes() <= self.memory {
            self.transcript.add(&request, line);
        }
        Ok(answer)
    }

    fn fresh_process(&mut self) -> Result<Process, Fault> {
        self.awake = false;
        Process::start(&self.name, &self.arguments)
            .map_err(|error| Fault::new(format!("cannot restart the program: {error}")))
    }

    /// Tells a hang from a pause, by putting a request that timed out to a fresh process that has
    /// been through the same. Returns that process and its reply.
    fn ask_afresh(&mut self, request: &[u8]) -> Result<(Process, Vec<u8>), Fault> {
        let transcript = std::mem::take(&mut self.transcript);
        let mut tries = 0;
        loop {
            tries += 1;
            let mut process = self.fresh_process()?;
            let caught_up = self.catch_up(&mut process, &transcript);
            self.pauses += u64::from(caught_up.is_err());
            let caught_up = caught_up?;
            if caught_up && let Some(line) = self.reply(&mut process, request)? {
                self.pauses += 1;
                self.transcript = transcript;
                return Ok((process, line));
            }
            if caught_up || tries == TRIES {
                return Err(self.silence(&mut process));
            }
        }
    }

    /// False if the process times out on the way. One that answers otherwise than before is in
    /// another state, from which the run cannot go on.
    fn catch_up(&mut self, process: &mut Process, transcript: &Transcript) -> Result<bool, Fault> {
        for (request, before) in transcript.exchanges() {
            let Some(line) = self.reply(process, request).map_err(|_| Fault::unsettled())? else {
                return Ok(false);
            };
            if before.is_some_and(|before| *before != line) || self.stop.load(Ordering::Relaxed) {
                return Err(Fault::unsettled());
            }
        }
        Ok(true)
    }

    /// Sends a request, and waits for a line. `None` if the time runs out.
    fn reply(&mut self, process: &mut Process, request: &[u8]) -> Result<Option<Vec<u8>>, Fault> {
        process.send(request.to_vec());
        self.listen(process)
    }

    fn listen(&mut self, process: &mut Process) -> Result<Option<Vec<u8>>, Fault> {
        let brief = (self.slowest * 5).max(GRACE * 2).min(self.timeout);
        let timeout = if self.has_hung && self.awake { brief } else { self.timeout };
        let slice = GRACE.min(timeout);
        let mut waited = Duration::ZERO;
        loop {
            let start = Instant::now();
            let heard = process.listen(slice);
            // Any more is time for which we were suspended ourselves.
            waited += start.elapsed().min(slice);
            match heard {
                Heard::Line(line) => {
                    self.slowest = self.slowest.max(waited * u32::from(self.awake));
                    self.awake = true;
                    return Ok(Some(line));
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
                Heard::Nothing if waited >= timeout => return Ok(None),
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
        self.expect_silence_for(GRACE)
    }

    /// Complains if the program says anything more within `wait`.
    #[doc(hidden)]
    pub fn expect_silence_for(&mut self, wait: Duration) -> Result<(), Fault> {
        let heard = self.process.as_mut().map(|process| process.listen(wait));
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
