//! What the name of a column or an attribute says about its content.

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

/// The name of something that holds lengths.
#[derive(Clone, Copy)]
pub(super) struct Length {
    /// Kilometres in its unit, if it names one.
    pub(super) unit: Option<f64>,
    /// False for a `weight`, which is a length only by custom.
    pub(super) sure: bool,
}

const LENGTHS: &str = "length len dist distance distances distância distancia distanza länge laenge \
    longueur longitud comprimento entfernung distanz lunghezza lengthkm distancekm distkm linklength";
const FILLERS: &str = "link edge fiber fibre span in route total geo physical";

pub(super) fn length(name: &str) -> Option<Length> {
    let among = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let mut words = words(name);
    words.retain(|word| !among(FILLERS, word));
    let unit = words.last().and_then(|word| km_per(word));
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["weight"] => Some(Length { unit, sure: false }),
        [word] if among(LENGTHS, word) || unit.is_some() && word != "m" => {
            Some(Length { unit, sure: true })
        }
        // The word before a unit may be in any language, but `cost per km` is no length.
        [word, last]
            if unit.is_some()
                && (among(LENGTHS, word) || last == "km" && !among("per db cost loss", word)) =>
        {
            Some(Length { unit, sure: true })
        }
        _ => None,
    }
}

pub(super) fn km_per(unit: &str) -> Option<f64> {
    match unit.to_ascii_lowercase().as_str() {
        "km" | "kms" | "kilometres" | "kilometers" => Some(1.0),
        "m" | "metres" | "meters" => Some(0.001),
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
