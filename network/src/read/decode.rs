//! From bytes to text with `\n` line ends.

use super::options::ReadOptions;
use crate::error::{Error, Result, bail, bail_at, quoted};
use crate::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) fn decode(
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<String> {
    limits::check_size(bytes.len(), "")?;
    let (encoding, body) = match bytes {
        [0x1f, 0x8b, ..] => bail!("this is a gzip archive; unpack it first"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            bail!("this is a bzip2 archive; unpack it first")
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => bail!("this is an xz archive; unpack it first"),
        [b'7', b'z', 0xbc, 0xaf, ..] => bail!("this is a 7-Zip archive; unpack it first"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => bail!("this is a zstd archive; unpack it first"),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            bail!("this is a workbook or zip archive, not text");
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            bail!("this is UTF-32; save it as UTF-8");
        }
        _ => match Encoding::for_bom(bytes) {
            Some((encoding, mark)) => (encoding, &bytes[mark..]),
            None => (unmarked(bytes, options, notes)?, bytes),
        },
    };
    let (text, malformed) = encoding.decode_without_bom_handling(body);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    if let Some(at) = text.find('\u{fffd}').filter(|_| malformed) {
        bail_at!(line_of(&text, at), "not valid {}", encoding.name());
    }
    if let Some(at) = text.find('\0') {
        bail_at!(line_of(&text, at), "a zero byte: this is not a text file");
    }
    // Files joined end to end keep their marks, and DOS ends a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace('\u{feff}', ""))
}

fn unmarked(
    bytes: &[u8],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<&'static Encoding> {
    let named = |label: &str| {
        Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| Error::new(format!("unknown encoding {}", quoted(label))))
    };
    let given = options.encoding.as_deref().map(named).transpose()?;
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > head.len(), zeros(1) * 4 > head.len()) {
        (false, true) => return Ok(UTF_16LE),
        (true, false) => return Ok(UTF_16BE),
        _ => {}
    }
    let Err(invalid) = std::str::from_utf8(bytes) else {
        return Ok(UTF_8);
    };
    let declared = declared(head).filter(|encoding| encoding.output_encoding() != UTF_8);
    if let Some(encoding) = given.or(declared) {
        return Ok(encoding);
    }
    let line = 1 + bytes[..invalid.valid_up_to()].iter().filter(|&&b| b == b'\n').count();
    let accents =
        |chunk: std::str::Utf8Chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count();
    let faults = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    // Any one guess would turn two spellings of a name into two nodes.
    if bytes.utf8_chunks().map(accents).sum::<usize>() >= faults {
        bail_at!(
            line,
            "this line is not UTF-8, though much of the file is; mend it, or give --encoding"
        );
    }
    notes.push(format!("line {line} is not UTF-8, so the file is read as windows-1252; if names look wrong, give --encoding"));
    Ok(WINDOWS_1252)
}

/// The encoding named in an XML declaration.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// The line, from 1, that holds this byte of the text.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Finds the lines of many offsets without counting from the top each time.
pub(super) struct Lines(Vec<u32>);

impl Lines {
    pub(super) fn new(text: &str) -> Lines {
        Lines(text.match_indices('\n').map(|(at, _)| at as u32).collect())
    }

    pub(super) fn of(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&end| (end as usize) < offset)
    }
}
