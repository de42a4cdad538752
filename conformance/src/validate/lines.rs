//! Splitting a stream into numbered lines, whatever its encoding and line endings.

use std::io::{ErrorKind, Read};

const LINE_LIMIT: usize = 1 << 20;

pub(super) struct Lines<R> {
    input: R,
    buffer: Vec<u8>,
    unread: std::ops::Range<usize>,
    number: u64,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        Lines { input, buffer: vec![0; LINE_LIMIT], unread: 0..0, number: 0, after_return: false }
    }

    pub(super) fn last_number(&self) -> u64 {
        self.number.max(1)
    }

    /// The next line's number, and its text without the ending.
    pub(super) fn next(&mut self) -> (u64, Result<Option<&[u8]>, String>) {
        let found = self.find();
        let number = self.number + 1;
        self.number += u64::from(matches!(found, Ok(Some(_))));
        let line = found.map(|range| range.map(|range| &self.buffer[range]));
        match line {
            Ok(Some(line)) if number == 1 && line.contains(&0) => (
                number,
                Err("the file is binary, or UTF-16 with no byte-order mark: save it as UTF-8"
                    .to_owned()),
            ),
            _ => (number, line),
        }
    }

    fn find(&mut self) -> Result<Option<std::ops::Range<usize>>, String> {
        loop {
            let (start, unread) = (self.unread.start, &self.buffer[self.unread.clone()]);
            if let Some(length) = memchr::memchr2(b'\n', b'\r', unread) {
                let is_return = unread[length] == b'\r';
                let half_of_pair = self.after_return && length == 0 && !is_return;
                (self.unread.start, self.after_return) = (start + length + 1, is_return);
                if !half_of_pair {
                    return Ok(Some(start..start + length));
                }
            } else if !self.refill()? {
                let rest = std::mem::take(&mut self.unread);
                return Ok((!rest.is_empty()).then_some(rest));
            }
        }
    }

    /// Reads more after what is unread, and says whether there was more.
    fn refill(&mut self) -> Result<bool, String> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        let room = &mut self.buffer[self.unread.end..];
        if room.is_empty() {
            return Err(format!("the line is longer than {LINE_LIMIT} bytes"));
        }
        let chunk = room.len().min(1 << 16);
        match self.input.read(&mut room[..chunk]) {
            Ok(count) => {
                self.unread.end += count;
                Ok(count > 0)
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(true),
            Err(error) => Err(error.to_string()),
        }
    }
}
