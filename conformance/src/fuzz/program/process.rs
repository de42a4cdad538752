//! A child process whose output is read in the background, and which dies with its owner.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The longest line that is read.
pub(super) const LINE_LIMIT: usize = 1 << 16;
/// How much of the end of standard error is kept.
const ERROR_LIMIT: usize = 2048;

pub(super) enum Heard {
    Line(Vec<u8>),
    /// Output that ended without a newline.
    Fragment,
    Overlong,
    End,
    Nothing,
}

pub(super) struct Process {
    child: Child,
    input: Option<SyncSender<Vec<u8>>>,
    output: Receiver<Heard>,
    errors: Arc<Mutex<VecDeque<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Process {
    pub(super) fn start(program: &OsString, arguments: &[OsString]) -> io::Result<Process> {
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own, whatever it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else { unreachable!("piped") };
        // A thread writes, because a program that stops reading would block its writer for ever.
        let (input, requests) = sync_channel::<Vec<u8>>(1);
        thread::spawn(move || requests.iter().try_for_each(|line| stdin.write_all(&line)));
        let (lines, output) = sync_channel(4);
        thread::spawn(move || forward_lines(stdout, &lines));
        let errors = Arc::default();
        let tail = Arc::clone(&errors);
        let error_reader = thread::spawn(move || keep_tail(stderr, &tail));
        Ok(Process { child, input: Some(input), output, errors, error_reader })
    }

    /// A line that cannot be delivered shows as a missing reply.
    pub(super) fn send(&mut self, line: Vec<u8>) {
        if let Some(input) = &self.input {
            let _ = input.try_send(line);
        }
    }

    pub(super) fn close_input(&mut self) {
        self.input = None;
    }

    pub(super) fn listen(&mut self, wait: Duration) -> Heard {
        match self.output.recv_timeout(wait) {
            Ok(heard) => heard,
            Err(RecvTimeoutError::Timeout) => Heard::Nothing,
            Err(RecvTimeoutError::Disconnected) => Heard::End,
        }
    }

    pub(super) fn exit_status(&mut self, wait: Duration) -> Option<ExitStatus> {
        wait_for(wait, || self.child.try_wait().ok().flatten())
    }

    /// The end of what was written to standard error, after up to `wait` for that to close.
    pub(super) fn errors(&self, wait: Duration) -> String {
        wait_for(wait, || self.error_reader.is_finished().then_some(()));
        let bytes: Vec<u8> =
            self.errors.lock().map(|tail| tail.iter().copied().collect()).unwrap_or_default();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if there is nothing left to end.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn wait_for<T>(wait: Duration, mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match poll() {
            None if start.elapsed() < wait => thread::sleep(Duration::from_millis(1)),
            found => return found,
        }
    }
}

fn forward_lines(stdout: impl Read, lines: &SyncSender<Heard>) {
    let mut reader = BufReader::new(stdout);
    loop {
        let mut line = Vec::new();
        let heard = match reader.by_ref().take(LINE_LIMIT as u64).read_until(b'\n', &mut line) {
            Ok(0) | Err(_) => return,
            Ok(_) if line.ends_with(b"\n") => Heard::Line(line),
            Ok(LINE_LIMIT) => Heard::Overlong,
            Ok(_) => Heard::Fragment,
        };
        if lines.send(heard).is_err() {
            return;
        }
    }
}

fn keep_tail(mut stderr: impl Read, tail: &Mutex<VecDeque<u8>>) {
    let mut buffer = [0; 8192];
    while let (Ok(count @ 1..), Ok(mut tail)) = (stderr.read(&mut buffer), tail.lock()) {
        tail.extend(&buffer[..count]);
        let excess = tail.len().saturating_sub(ERROR_LIMIT);
        tail.drain(..excess);
    }
}
