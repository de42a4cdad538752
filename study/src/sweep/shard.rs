//! One of N equal shares of a sweep's points.

use std::fmt;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    pub(super) count: usize,
    /// From 1 to `count`.
    pub(super) number: usize,
}

impl Shard {
    /// Points are dealt out in turn, since neighbours in a grid cost about the same.
    pub(super) fn of(point: usize, count: usize) -> Shard {
        Shard { count, number: point % count + 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    /// `0/N` is `N/N`, so that a launcher may count from 0 or from 1.
    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let whole = |text: &str| text.trim().parse::<usize>().ok();
        match text.split_once('/').and_then(|(number, count)| whole(number).zip(whole(count))) {
            Some((0, count @ 1..)) => Ok(Shard { count, number: count }),
            Some((number @ 1.., count)) if number <= count => Ok(Shard { count, number }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Shard, Self::Error> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
