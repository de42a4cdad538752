//! What the name of a column or an attribute says about its content.

use crate::error::{Error, Result, quoted};

/// The lower-case words of `lengthInKm`, `length_km` or `Length (km)`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars().take(200) {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

pub(crate) fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The column whose name has the least rank. A tie is refused, since either could be `what`.
pub(crate) fn best<R: Ord>(
    columns: &[(usize, &str)],
    rank: impl Fn(&str) -> Option<R>,
    what: &str,
    line: usize,
) -> Result<Option<usize>> {
    let mut ranked: Vec<_> =
        columns.iter().filter_map(|&(column, name)| Some((rank(name)?, column, name))).collect();
    ranked.sort();
    match &ranked[..] {
        [a, b, ..] if a.0 == b.0 => Err(tie([a.2, b.2], what, line)),
        _ => Ok(ranked.first().map(|first| first.1)),
    }
}

pub(super) fn tie(names: [&str; 2], what: &str, line: usize) -> Error {
    let [a, b] = names.map(quoted);
    Error::at(line, format!("both {a} and {b} could be {what}; rename or remove one"))
}

/// A note on the columns that are not among those used.
pub(crate) fn unused(columns: &[(usize, &str)], used: &[Option<usize>]) -> Option<String> {
    let left = columns.iter().filter(|(column, _)| !used.contains(&Some(*column)));
    let names: Vec<_> = left.map(|(_, name)| quoted(name)).collect();
    (!names.is_empty()).then(|| format!("columns not used: {}", names.join(", ")))
}

const SOURCES: &str = "source src from origin origem origen origine quelle von start tail node1 \
    nodea sitea site1 citya city1 enda endpoint1 n1 id1 fromnode fromnodeid sourcenode ingress";
const TARGETS: &str = "target dst dest destination to destino destinazione ziel nach end head \
    node2 nodeb nodez siteb site2 cityb city2 endb endpoint2 n2 id2 tonode tonodeid targetnode egress sink";

/// Whether a column holds a row's first end (0) or its second (1).
pub(super) fn end(name: &str) -> Option<usize> {
    let mut words = words(name);
    let whole = words.concat();
    words.retain(|word| !["node", "id", "name", "city", "site"].contains(&word.as_str()));
    let short = words.concat();
    [SOURCES, TARGETS].iter().position(|list| list.split(' ').any(|w| w == whole || w == short))
}

/// How surely a name means a link's length, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// `length`, `km` or `Link distance (mi)`.
    Exact,
    /// `span_km` or `Computed Length (km)`, which may measure something other than the whole fibre.
    Qualified,
    /// An unknown word, perhaps of another language, before `km` or `length`.
    Guessed,
    /// A `weight`, which is a length only by custom.
    Weight,
}

/// The name of something that holds lengths.
#[derive(Clone, Copy)]
pub(super) struct Length {
    /// Kilometres in its unit, if it names one.
    pub(super) unit: Option<f64>,
    pub(super) rank: Rank,
}

const LENGTHS: &str = "length lengths len dist distance distances distância distancia distanza länge laenge \
    longueur longitud comprimento entfernung distanz lunghezza lengthkm distancekm distkm linklength";
const FILLERS: &str = "link edge fiber fibre in route total physical";
const QUALIFIERS: &str = "span geo";
/// What is given for each kilometre.
const RATES: &str = "per db cost loss price attenuation att alpha dispersion delay latency eur usd";
/// What has a length that is not a link's.
const OTHERS: &str = "queue buffer burst packet prefix path hop hops name label wave max maximum \
    min minimum mean avg average spacing has is unit units";
/// Units that must not be taken for kilometres.
const OTHER_UNITS: &str = "ft feet foot yd yards nmi nautical cm mm 1000 thousand thousands";

pub(super) fn length(name: &str) -> Option<Length> {
    let mut words = words(name);
    let qualified = words.iter().any(|word| among(QUALIFIERS, word));
    let known = if qualified { Rank::Qualified } else { Rank::Exact };
    words.retain(|word| !among(FILLERS, word) && !among(QUALIFIERS, word));
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let any = |list| words.iter().any(|word| among(list, word));
    let unit = words.iter().rev().find_map(|word| km_per(word));
    let rank = match words[..] {
        [word] if among(LENGTHS, word) => known,
        [word, _] if among(LENGTHS, word) && unit.is_some() => known,
        _ if any(RATES) => return None,
        _ if any(LENGTHS) && !any(OTHERS) && (unit.is_some() || any(OTHER_UNITS)) => {
            Rank::Qualified
        }
        // Except in `length/km`, a stroke means "per".
        _ if name.contains('/') => return None,
        ["weight"] => Rank::Weight,
        [word] if unit.is_some() && word != "m" => known,
        [_, "km"] => Rank::Guessed,
        _ if any(OTHERS) => return None,
        [.., last] if among(LENGTHS, last) || km_per(last).is_some_and(|km| km >= 1.0) => {
            Rank::Guessed
        }
        _ => return None,
    };
    Some(Length { unit, rank })
}

/// Refuses a name of lengths that are in a unit such as feet.
pub(super) fn check_unit(name: &str, line: usize) -> Result<()> {
    let other = words(name).into_iter().find(|word| among(OTHER_UNITS, word));
    other.map_or(Ok(()), |unit| settle_unit(None, &unit, line).map(drop))
}

pub(super) fn is_delay(name: &str) -> bool {
    words(name).iter().any(|word| among("delay latency", word))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Longitude,
    Latitude,
}

pub(super) fn coordinate(name: &str) -> Option<Axis> {
    let mut words = words(name);
    words.retain(|word| !among("node city site geo in deg degrees", word));
    match words.concat().as_str() {
        "longitude" | "lon" | "lng" | "long" => Some(Axis::Longitude),
        "latitude" | "lat" => Some(Axis::Latitude),
        _ => None,
    }
}

/// Ranks the name of something that holds the unit of lengths: `length_unit`, then a bare `unit`.
pub(crate) fn unit_rank(name: &str) -> Option<u8> {
    let is_unit = |word: &str| among("unit units einheit unité unidad unidade", word);
    match &words(name)[..] {
        [of, unit] if among(LENGTHS, of) && is_unit(unit) => Some(0),
        [unit] if is_unit(unit) => Some(1),
        _ => None,
    }
}

/// The kilometres in the unit of a length that has `own` in its value or name, and `stated` beside it.
pub(super) fn settle_unit(own: Option<f64>, stated: &str, line: usize) -> Result<Option<f64>> {
    let cause = match (own, km_per(stated)) {
        _ if stated.is_empty() => return Ok(own),
        (Some(own), Some(unit)) if own != unit => "contradicts the length's own unit",
        (None, None) => "is not a known unit of length; use km, m or mi",
        (own, unit) => return Ok(own.or(unit)),
    };
    Err(Error::at(line, format!("the unit {} {cause}", quoted(stated))))
}

pub(super) fn km_per(unit: &str) -> Option<f64> {
    match unit.to_ascii_lowercase().as_str() {
        "km" | "kms" | "kilometre" | "kilometer" | "kilometres" | "kilometers" => Some(1.0),
        "m" | "metre" | "meter" | "metres" | "meters" => Some(0.001),
        "mi" | "mile" | "miles" => Some(1.609344),
        _ => None,
    }
}

/// `12.5 km` as its digits and the kilometres in its unit.
pub(super) fn split_unit(text: &str) -> (&str, Option<f64>) {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    match km_per(&text[digits.len()..]) {
        Some(unit) if !digits.is_empty() => (digits.trim_end(), Some(unit)),
        _ => (text, None),
    }
}
