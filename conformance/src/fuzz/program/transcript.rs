//! What a process has been asked, so that a fresh one can be brought to the same state.

/// Beyond this many bytes, requests are forgotten at the next reset.
const LIMIT: usize = 64 << 20;

#[derive(Default)]
pub(super) struct Transcript {
    /// One to a line. A hang may be due to any of them, since a reset can leave something behind.
    requests: Vec<u8>,
    count: usize,
    /// To the requests since the last reset.
    replies: Vec<Vec<u8>>,
}

impl Transcript {
    pub(super) fn add(&mut self, request: &[u8], reply: Vec<u8>) {
        if request.starts_with(br#"{"op":"reset""#) {
            self.replies.clear();
            if self.requests.len() > LIMIT {
                *self = Transcript::default();
            }
        }
        self.requests.extend(request);
        self.count += 1;
        self.replies.push(reply);
    }

    /// Those of the requests.
    pub(super) fn bytes(&self) -> usize {
        self.requests.len()
    }

    /// Each request, with its reply if what follows depends on it.
    pub(super) fn exchanges(&self) -> impl Iterator<Item = (&[u8], Option<&Vec<u8>>)> {
        let forgotten = std::iter::repeat_n(None, self.count - self.replies.len());
        let replies = forgotten.chain(self.replies.iter().map(Some));
        self.requests.split_inclusive(|&byte| byte == b'\n').zip(replies)
    }
}
