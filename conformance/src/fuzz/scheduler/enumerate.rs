//! Every short sequence of requests on a small port.

use crate::fuzz::port::wire::{self, Operation, Request};
use crate::fuzz::{Options, PortSettings};

/// A request, relative to the one before it.
#[derive(Clone, Copy)]
enum Letter {
    /// `slack` is the offset beyond the least that is timely.
    Setup { gap: u64, slack: i64, length: Option<u64> },
    /// Releases the burst whose setup came `back` requests ago, if that was a setup.
    Release { gap: u64, back: u64 },
}

fn alphabet(options: &Options) -> Vec<Letter> {
    let mut letters = vec![Letter::Setup { gap: 0, slack: -1, length: Some(1) }];
    for gap in [0, 2] {
        for (slack, length) in [(0, 1), (0, 2), (1, 1), (2, 1), (3, 2), (5, 1)] {
            letters.push(Letter::Setup { gap, slack, length: Some(length) });
        }
    }
    letters
        .extend([(0, 1), (2, 1), (0, 2), (1, 3)].map(|(gap, back)| Letter::Release { gap, back }));
    letters.extend(options.unannounced.then_some(Letter::Setup { gap: 1, slack: 2, length: None }));
    letters.extend(options.extremes.then_some(Letter::Setup { gap: 0, slack: 1, length: Some(0) }));
    letters
}

/// The episode that spells `word` in the base of the alphabet's size.
fn spell(port: PortSettings, letters: &[Letter], depth: usize, mut word: u64) -> Vec<Operation> {
    let least = port.timing.t_setup.0 + port.timing.t_oxc.0;
    let mut at = 0;
    let requests = (1..=depth as u64).map(|id| {
        let letter = letters[(word % letters.len() as u64) as usize];
        word /= letters.len() as u64;
        match letter {
            Letter::Setup { gap, slack, length } => {
                at += gap;
                let setup = wire::setup(id, at, least.saturating_add_signed(slack), length);
                Operation::Setup(Request::new(&setup, port.pick, at + id))
            }
            Letter::Release { gap, back } => {
                at += gap;
                Operation::Release { id: id.saturating_sub(back), at }
            }
        }
    });
    std::iter::once(Operation::reset(&port, None)).chain(requests).collect()
}

pub(super) fn operations(options: &Options, depth: usize) -> impl Iterator<Item = Operation> {
    let mut ports = Vec::new();
    for (scheme, pick) in options.rules() {
        for wavelengths in 1..=options.max_wavelengths.min(2) {
            let timings = [wire::timing(0, 0), wire::timing(1, 1)];
            ports.extend(timings.map(|timing| PortSettings { scheme, pick, wavelengths, timing }));
        }
    }
    let letters = alphabet(options);
    let words = (letters.len() as u64).saturating_pow(depth.try_into().unwrap_or(u32::MAX));
    let episodes = ports.into_iter().flat_map(move |port| (0..words).map(move |word| (port, word)));
    episodes.flat_map(move |(port, word)| spell(port, &letters, depth, word))
}
