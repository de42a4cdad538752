//! A mutational fuzzer for every parser that we wrote. No input may cause a panic, an unsound result
//! or a long wait.
//!
//! Each test tries a few hundred inputs, or goes on for `BURSTCHECK_FUZZ_SECONDS`, from the seed
//! `BURSTCHECK_FUZZ_SEED`. The input at fault stays in `target/tmp/fuzz-<name>`.

use crate::INPUTS;
use crate::workbooks::archive;
use burstcheck_network::{Demands, Format, Network, ReadOptions, Scenario, Topology};
use burstcheck_spec::ProtocolFile;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::collections::HashSet;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const SCENARIO: &str = "version = 1\ntopology = 'D3T(1,19,7)'\nload = 4.5\nt-setup = '12.5us'\n\
    classes = '1/6:0.001,5/6'\nload-steps = '60s:90,120s:70'\nhops = '1..10'\nprecision = '5%'\n\
    fpg-hops = '1,2'\npreempt = 'size+hops'\nconverting-nodes = '1,2'\ngain-over = 'torus:3x4'";

#[test]
fn topologies() {
    fuzz("topologies", files_in(INPUTS), |bytes, _, dice| {
        let mut options = ReadOptions::default();
        if dice.below(4) == 0 {
            options.format = *dice.pick(Format::ALL);
        }
        let read = Topology::parse(bytes, &options).map_err(|error| error.to_string())?;
        for link in read.links() {
            assert!(link.ends[0] != link.ends[1] && link.km.is_none_or(|km| km >= 0.0));
        }
        let names: HashSet<_> = read.nodes().iter().map(|node| &node.name).collect();
        assert_eq!(names.len(), read.nodes().len());
        Ok(read.format().to_owned() + &read.notes().concat())
    });
}

#[test]
fn scenarios_and_traffic() {
    let mut seeds = files_in(INPUTS);
    seeds.retain(|seed| !seed.starts_with(b"<") && !seed.starts_with(b"{"));
    seeds.extend(std::iter::repeat_n(SCENARIO.into(), 4));
    fuzz("traffic", seeds, |bytes, file, dice| {
        if let Ok(read) = Scenario::from_toml(&String::from_utf8_lossy(bytes)) {
            assert_eq!(Scenario::from_toml(&toml::to_string(&read).unwrap()).unwrap(), read);
            return Ok(format!("a scenario with {} files", read.files().len()));
        }
        let mut scenario = Scenario::default();
        scenario.topology = (*dice.pick(&["ring:3", "ring:4"])).into();
        if dice.below(3) == 0 {
            scenario.recorded = Some(file.into());
        } else {
            scenario.demands = Demands::File(file.into());
            scenario.demands_both_ways = dice.below(2) == 0;
        }
        let read = Network::new(&scenario).map_err(|error| error.to_string())?;
        assert!((read.flows().iter().map(|flow| flow.share).sum::<f64>() - 1.0).abs() < 1e-9);
        Ok(read.notes().concat())
    });
}

#[test]
fn protocols() {
    let seeds = files_in(concat!(env!("CARGO_MANIFEST_DIR"), "/../spec/protocols"));
    fuzz("protocols", seeds, |bytes, _, _| {
        let read = ProtocolFile::parse("fuzzed", bytes);
        read.map(|_| String::new()).map_err(|error| error.to_string())
    });
}

fn files_in(folder: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().expect(name))
}

/// `run` has the input and a file that holds it, and says what came of it. An input with a new kind
/// of outcome is kept, to be changed further.
fn fuzz(
    name: &str,
    mut corpus: Vec<Vec<u8>>,
    run: impl Fn(&[u8], &Path, &mut Dice) -> Result<String, String>,
) {
    let file = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{name}"));
    let mut dice =
        Dice(Xoshiro256PlusPlus::seed_from_u64(setting("BURSTCHECK_FUZZ_SEED").unwrap_or(1)));
    let end =
        setting("BURSTCHECK_FUZZ_SECONDS").map(|time| Instant::now() + Duration::from_secs(time));
    let seeds = corpus.len();
    let mut outcomes = HashSet::new();
    let mut tried = 0;
    let mut accepted = 0;
    while end.map_or(tried < 300, |end| Instant::now() < end) {
        let among = if dice.below(2) == 0 { seeds } else { corpus.len() };
        let parent = dice.pick(&corpus[..among]);
        let input = dice.mutant(parent, &corpus);
        std::fs::write(&file, &input).unwrap();
        let started = Instant::now();
        let outcome = run(&input, &file, &mut dice);
        assert!(end.is_none() || started.elapsed().as_secs() < 30, "{} is slow", file.display());
        tried += 1;
        accepted += usize::from(outcome.is_ok());
        if input.len() < 1 << 16 && outcomes.insert(kind(&outcome.unwrap_or_else(|error| error))) {
            corpus.push(input);
        }
    }
    println!("{name}: {tried} inputs, {accepted} accepted, {} kinds of outcome", outcomes.len());
    assert!(0 < accepted && accepted < tried, "the mutants are all alike");
}

/// The words of a message's first line, without the values that it quotes.
fn kind(message: &str) -> String {
    let unquoted = message.lines().next().unwrap_or_default().split('`').step_by(2);
    unquoted.flat_map(str::chars).filter(char::is_ascii_alphabetic).take(150).collect()
}

const AWKWARD: &[&str] = &[
    "",
    "0",
    "-1",
    "1",
    "2",
    "255",
    "65536",
    "4294967296",
    "18446744073709551615",
    "1e308",
    "1e-320",
    "9999",
    "NaN",
    "inf",
    "1,5",
    "1.500",
    "-0",
    "\"",
    "'",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    ",",
    ";",
    ":",
    "\t",
    "\n",
    " ",
    "#",
    "\\",
    "é",
    "e\u{301}",
    "\u{a0}",
    "İ",
    "北",
    "#REF!",
    "->",
    "--",
    "x",
    "km",
    "Gbps",
    "total",
    "sep=",
    "&#0;",
    "/*",
    "-",
    "+",
    "*",
    "!",
    "=",
    "not ",
    "\u{feff}",
];

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A change inside one part of an archive, since its checksums would stop any other.
    fn repacked(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        let mut parts = Vec::new();
        for index in 0..zip.len() {
            let mut part = zip.by_index(index).ok()?;
            let mut content = Vec::new();
            part.read_to_end(&mut content).ok()?;
            parts.push((part.name().ok()?.to_string(), content));
        }
        let at = self.below(parts.len().max(1));
        let content = &mut parts.get_mut(at)?.1;
        *content = self.mutant(content, std::slice::from_ref(content));
        Some(archive(&parts))
    }

    fn mutant(&mut self, parent: &[u8], corpus: &[Vec<u8>]) -> Vec<u8> {
        if parent.starts_with(b"PK")
            && self.below(8) > 0
            && let Some(bytes) = self.repacked(parent)
        {
            return bytes;
        }
        let mut bytes = parent.to_vec();
        for _ in 0..1 << self.below(3) {
            if parent.contains(&0) {
                // Binary files hold offsets, so their length is kept.
                let at = self.below(bytes.len());
                let any = self.below(256) as u8;
                bytes[at] = *self.pick(&[0, 1, 0xff, any]);
            } else {
                self.edit(&mut bytes, corpus);
            }
        }
        bytes
    }

    fn edit(&mut self, bytes: &mut Vec<u8>, corpus: &[Vec<u8>]) {
        let piece = self.piece(bytes);
        let new = match self.below(8) {
            0 => Vec::new(),
            1 => vec![self.below(256) as u8],
            2 | 3 => self.pick(AWKWARD).as_bytes().to_vec(),
            4 => bytes[piece.clone()]
                .repeat(*self.pick(&[2, 2, 3, 100, 5000]) / (1 + piece.len() / 20)),
            5 | 6 => bytes[self.piece(bytes)].to_vec(),
            _ => {
                let donor = self.pick(corpus);
                donor[self.piece(donor)].to_vec()
            }
        };
        let end = if self.below(4) == 0 { piece.start } else { piece.end };
        bytes.splice(piece.start..end, new);
    }

    /// A byte, a word or a line.
    fn piece(&mut self, bytes: &[u8]) -> std::ops::Range<usize> {
        let at = self.below(bytes.len() + 1);
        let ends: fn(&u8) -> bool = match self.below(4) {
            0 => return at..bytes.len().min(at + 1),
            1 => |byte| *byte == b'\n',
            _ => |byte| !byte.is_ascii_alphanumeric() && !b"._".contains(byte),
        };
        let start = bytes[..at].iter().rposition(ends).map_or(0, |before| before + 1);
        let end = bytes[at..].iter().position(ends).map_or(bytes.len(), |after| at + after);
        start..end + usize::from(ends(&b'\n') && !ends(&b' ') && end < bytes.len())
    }
}
