//! Bit rates, and burst lengths that are given in bytes.
//!
//! Everything else works with durations. A scenario keeps a size only to show it as it was given,
//! and to work its duration out again when the bit rate changes.

use super::keys::Scenario;
use super::values::{Duration, Kind, Parsed, expected};
use crate::read::rate::{self, Rate};
use burstcheck_spec::Ticks;
use serde_json::{Value, json};

/// Within these limits, every size lasts from 1ps to 1000000s.
const MOST_BYTES: f64 = 1e11;
const LEAST_RATE: f64 = 1e6;
const MOST_RATE: f64 = 8e12;

/// The keys that take a size.
const LENGTHS: [&str; 3] = ["mean-burst", "shortest-burst", "longest-burst"];

/// The bytes that each of [`LENGTHS`] was given as.
pub(super) type Sizes = [Option<u64>; 3];

/// The bytes in `B`, `kB`, `MB`, `GB`, `KiB`, `MiB` or `GiB`. A small `b` would be a bit.
pub(crate) fn bytes_per(unit: &str) -> Option<u64> {
    Some(match unit {
        "B" | "byte" | "bytes" => 1,
        "kB" | "KB" => 1_000,
        "MB" => 1_000_000,
        "GB" => 1_000_000_000,
        "KiB" => 1 << 10,
        "MiB" => 1 << 20,
        "GiB" => 1 << 30,
        _ => return None,
    })
}

/// The nearest whole number of bytes, if that is within the limits.
pub(crate) fn bytes(number: &str, unit: u64) -> Option<u64> {
    let bytes = number.parse::<f64>().ok()? * unit as f64;
    (1.0..=MOST_BYTES).contains(&bytes).then_some(bytes.round() as u64)
}

/// The bytes in a size such as `125kB`. `None` if the text has no unit of size.
fn size(text: &str) -> Option<Parsed<u64>> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let bytes = bytes(digits.trim(), bytes_per(&text[digits.len()..])?);
    Some(bytes.map_or_else(|| expected("a size from 1B to 100GB", text), Ok))
}

/// The bytes in a size such as `125kB`.
pub fn parse_size(text: &str) -> Option<u64> {
    size(text)?.ok()
}

/// A whole number under the largest of `k`, `M`, `G` and `T` that it reaches, exactly.
pub fn with_prefix(number: u64, unit: &str) -> String {
    let power = (number.max(1).ilog10() as usize / 3).min(4);
    let scale = 1000_u64.pow(power as u32);
    let digits = format!("{}.{:0width$}", number / scale, number % scale, width = 3 * power);
    let prefix = ["", "k", "M", "G", "T"][power];
    format!("{}{prefix}{unit}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The nearest tick to the time that sending takes.
pub(crate) fn sending_time(bytes: u64, bit_rate: u64) -> Ticks {
    let rate = u128::from(bit_rate.max(1));
    Ticks(((u128::from(bytes) * 8_000_000_000_000 + rate / 2) / rate) as u64)
}

/// Bits a second, with a unit.
pub(super) struct BitRate;

impl Kind<u64> for BitRate {
    fn parse(&self, text: &str) -> Parsed<u64> {
        let (digits, unit) = rate::split(text);
        let rate = match (digits.parse::<f64>(), rate::unit(unit)) {
            (Ok(number), Some(Rate::BitsPerSecond(unit))) => number * unit,
            _ => return expected("a bit rate with a unit, such as 10Gbps or 2.5Gb/s", text),
        };
        match (LEAST_RATE..=MOST_RATE).contains(&rate) {
            true => Ok(rate.round() as u64),
            false => expected("a bit rate from 1Mbps to 8Tbps", text),
        }
    }
    fn show(&self, value: &u64) -> Value {
        json!(with_prefix(*value, "bps"))
    }
    fn schema(&self) -> Value {
        let pattern = "^[0-9.]+([eE][-+]?[0-9]+)? ?[kKmMgGtT]?([bB]ps|([bB]|bits?|bytes?)/s|bit)$";
        json!({"type": "string", "pattern": pattern})
    }
}

/// A duration of at least this many ticks, for a key that [`Scenario::set`] also takes a size for.
pub(super) struct Length(pub(super) u64);

impl Kind<Ticks> for Length {
    fn parse(&self, text: &str) -> Parsed<Ticks> {
        Duration(self.0).parse(text).map_err(|cause| {
            cause.replacen(", found", ", or a size (B, kB, MB or GB), such as 125kB, found", 1)
        })
    }
    fn show(&self, value: &Ticks) -> Value {
        Duration(self.0).show(value)
    }
    fn schema(&self) -> Value {
        let mut schema = Duration(self.0).schema();
        let text = if self.0 == 0 { &mut schema["anyOf"][0] } else { &mut schema };
        text["pattern"] =
            json!("^[0-9.]+([eE][-+]?[0-9]+)? ?([muµμnp]?s|[kKMG]?B|[KMG]iB|bytes?)$");
        schema
    }
}

impl Scenario {
    /// Sets a key with `set`, its own reader, unless the text is a size that the key takes.
    pub(super) fn set_or_size(
        &mut self,
        key: &str,
        text: &str,
        set: fn(&mut Scenario, &str) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut sizes = LENGTHS.map(|key| self.size_of(key));
        match LENGTHS.iter().position(|length| *length == key).map(|place| (place, size(text))) {
            Some((place, Some(size))) => sizes[place] = Some(size?),
            Some((place, None)) => set(self, text).map(|()| sizes[place] = None)?,
            None => set(self, text)?,
        }
        let [mean, shortest, longest] = sizes.map(|size| Some(sending_time(size?, self.bit_rate)));
        self.mean_burst = mean.unwrap_or(self.mean_burst);
        self.shortest_burst = shortest.unwrap_or(self.shortest_burst);
        self.longest_burst = longest.or(self.longest_burst);
        self.sizes = sizes;
        Ok(())
    }

    /// The bytes that a key was given as, unless its field or the bit rate has been assigned since.
    #[doc(hidden)]
    pub fn size_of(&self, key: &str) -> Option<u64> {
        let place = LENGTHS.iter().position(|length| *length == key)?;
        let length = [Some(self.mean_burst), Some(self.shortest_burst), self.longest_burst][place];
        self.sizes[place].filter(|&size| Some(sending_time(size, self.bit_rate)) == length)
    }
}
