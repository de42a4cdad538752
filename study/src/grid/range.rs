//! Ranges: `1..8`, `100..400:50`, `1us..1ms:x10` and `ring:8..16:4`. Both ends are included.

use super::MOST_POINTS;
use burstcheck_network::{Scenario, format_duration, parse_size, with_prefix};
use burstcheck_spec::Ticks;

/// A number, a percentage, a duration, a size or a bit rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) size: f64,
    pub(crate) unit: Option<Unit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Picoseconds,
    Bytes,
    BitsPerSecond,
}

impl Quantity {
    /// Reads one as a scenario writes it.
    pub(crate) fn parse(text: &str) -> Option<Quantity> {
        let text = text.trim().replace('_', "");
        let (digits, scale) = text.strip_suffix('%').map_or((&text[..], 1.0), |rest| (rest, 100.0));
        if let Some(number) = digits.trim().parse().ok().filter(|number: &f64| number.is_finite()) {
            return Some(Quantity { size: number / scale, unit: None });
        }
        let mut scenario = Scenario::default();
        let (size, unit) = if scenario.set("t-setup", &text).is_ok() {
            (scenario.t_setup.0, Unit::Picoseconds)
        } else if scenario.set("bit-rate", &text).is_ok() {
            (scenario.bit_rate, Unit::BitsPerSecond)
        } else {
            (parse_size(&text)?, Unit::Bytes)
        };
        Some(Quantity { size: size as f64, unit: Some(unit) })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    One,
    Add(&'a str),
    Multiply(&'a str),
}

/// The values of a range, or `None` if the text does not look like one.
pub(crate) fn range(text: &str) -> Option<Result<Vec<String>, String>> {
    let (start, rest) = text.split_once("..")?;
    let (prefix, from) = start.split_at(start.rfind(':').map_or(0, |colon| colon + 1));
    let rest = rest.trim_start_matches('=');
    let (to, step) = match rest.split_once(':').map(|(to, step)| (to, step.trim())) {
        Some((to, step)) => {
            (to, step.strip_prefix(['x', '*']).map_or(Step::Add(step), Step::Multiply))
        }
        None => (rest, Step::One),
    };
    Quantity::parse(from).and(Quantity::parse(to))?;
    let values = values(from, to, step);
    Some(values.map(|values| values.iter().map(|value| format!("{prefix}{value}")).collect()))
}

pub(super) fn values(from: &str, to: &str, step: Step) -> Result<Vec<String>, String> {
    let quantity = |text: &str| {
        Quantity::parse(text).ok_or_else(|| format!("`{text}` is not a number or a duration"))
    };
    let (first, last) = (quantity(from)?, quantity(to)?);
    let unit = first.unit.or(last.unit);
    let size = |quantity: Quantity| match quantity.unit == unit || quantity.size == 0.0 {
        true => Ok(quantity.size),
        false => Err("give a unit to both ends of the range and to its step, or to none"),
    };
    let (first, last) = (size(first)?, size(last)?);
    if first > last {
        return Err(format!("the range runs backwards, from {} to {}", from.trim(), to.trim()));
    }
    if unit.is_none() && last >= 1e12 {
        return Err("a range must end below 1e12; list larger values one by one".into());
    }
    let (add, factor) = match step {
        Step::One if unit.is_some() || first.fract() != 0.0 || last.fract() != 0.0 => {
            return Err("this range needs a step, as in 0.1..0.5:0.1 or 1us..1ms:x10".into());
        }
        Step::One => (1.0, 1.0),
        Step::Add(step) => (size(quantity(step)?)?, 1.0),
        Step::Multiply(factor) => (0.0, factor.trim().parse::<f64>().unwrap_or(0.0)),
    };
    if !(add > 0.0 || factor > 1.0 && factor.is_finite() && first > 0.0) {
        return Err("a step must be above 0, and a factor above 1 with a start above 0".into());
    }
    let products = std::iter::successors(Some(first), |value| Some(value * factor));
    let values: Vec<_> = (products.zip(0..=MOST_POINTS))
        .map(|(product, count)| tidy(product + add * count as f64))
        .take_while(|&value| value <= tidy(last))
        .map(|value| match unit {
            Some(Unit::Picoseconds) => format_duration(Ticks(value.round() as u64)),
            Some(Unit::Bytes) => with_prefix(value.round() as u64, "B"),
            Some(Unit::BitsPerSecond) => with_prefix(value.round() as u64, "bps"),
            None => value.to_string(),
        })
        .collect();
    if values.len() > MOST_POINTS { Err(format!("over {MOST_POINTS} values")) } else { Ok(values) }
}

/// Rounds to 13 digits, so that three steps of 0.1 make 0.3.
fn tidy(value: f64) -> f64 {
    format!("{value:.12e}").parse().unwrap_or(value)
}
