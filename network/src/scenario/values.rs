//! The kinds of value that keys take, to and from text.

use super::choices::{Conversion, Demands, Offset, Qos};
use super::keys::Scenario;
use crate::Format;
use crate::error::quoted;
use burstcheck_spec::qos::QosScheme;
use burstcheck_spec::{Ticks, UnknownName};
use serde_json::{Value, json};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

pub(super) type Parsed<T> = Result<T, String>;

/// A kind of value: how it is read, written, and described in JSON Schema.
pub(super) trait Kind<T> {
    fn parse(&self, text: &str) -> Parsed<T>;
    fn show(&self, value: &T) -> Value;
    fn schema(&self) -> Value;
    /// Keeps whatever of the text the key's own field has no room for.
    fn note(&self, _: &mut Scenario, _text: &str) {}
    /// That, if it is to be shown in place of the field.
    fn noted(&self, _: &Scenario) -> Option<Value> {
        None
    }
}

pub(super) fn expected<T>(what: impl Display, text: &str) -> Parsed<T> {
    Err(format!("expected {what}, found {}", quoted(text)))
}

/// A whole number in a range, also written as `1e6` or `1_000_000`.
pub(super) struct Whole(pub(super) u64, pub(super) u64);

impl<T: TryFrom<u64> + Into<u64> + Copy> Kind<T> for Whole {
    fn parse(&self, text: &str) -> Parsed<T> {
        let digits = text.replace('_', "");
        let exact = |number: &f64| number.fract() == 0.0 && (0.0..9e15).contains(number);
        let number =
            digits.parse().ok().or(digits.parse().ok().filter(exact).map(|n: f64| n as u64));
        let number =
            number.filter(|n| (self.0..=self.1).contains(n)).and_then(|n| T::try_from(n).ok());
        number.map_or_else(
            || expected(format!("a whole number from {} to {}", self.0, self.1), text),
            Ok,
        )
    }
    fn show(&self, value: &T) -> Value {
        json!((*value).into())
    }
    fn schema(&self) -> Value {
        json!({"type": "integer", "minimum": self.0, "maximum": self.1})
    }
}

/// A number in a range.
pub(super) struct Real(pub(super) f64, pub(super) f64);

impl Kind<f64> for Real {
    fn parse(&self, text: &str) -> Parsed<f64> {
        let number = text.parse().ok().filter(|number| (self.0..=self.1).contains(number));
        number.map_or_else(|| expected(format!("a number from {} to {}", self.0, self.1), text), Ok)
    }
    fn show(&self, value: &f64) -> Value {
        json!(value)
    }
    fn schema(&self) -> Value {
        json!({"type": "number", "minimum": self.0, "maximum": self.1})
    }
}

/// A load. Others often state it as a share of the capacity, or as a bit rate.
pub(super) struct Erlangs;

impl Erlangs {
    const RANGE: Real = Real(1e-6, 1e9);
}

impl Kind<f64> for Erlangs {
    fn parse(&self, text: &str) -> Parsed<f64> {
        Self::RANGE.parse(text).map_err(|cause| match text.parse::<f64>() {
            Ok(_) => cause,
            Err(_) => format!(
                "{cause}. Load is in Erlangs over the whole network, not a share or a bit rate: 80% \
                 of one port's 64 wavelengths is 51.2"
            ),
        })
    }
    fn show(&self, value: &f64) -> Value {
        Self::RANGE.show(value)
    }
    fn schema(&self) -> Value {
        Self::RANGE.schema()
    }
}

/// A number between 0 and 1, or a percentage.
pub(super) struct Share;

impl Kind<f64> for Share {
    fn parse(&self, text: &str) -> Parsed<f64> {
        let share = match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
            None => text.parse(),
        };
        let share = share.ok().filter(|&share| 0.0 < share && share < 1.0);
        share.map_or_else(|| expected("a share between 0 and 1, such as 5% or 0.05", text), Ok)
    }
    fn show(&self, value: &f64) -> Value {
        json!(value)
    }
    fn schema(&self) -> Value {
        json!({"anyOf": [
            {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1},
            {"type": "string", "pattern": "^[0-9.]+ ?%$"},
        ]})
    }
}

const UNITS: [(&str, u64); 5] =
    [("s", 1_000_000_000_000), ("ms", 1_000_000_000), ("us", 1_000_000), ("ns", 1_000), ("ps", 1)];

pub(crate) fn ticks_per(unit: &str) -> Option<u64> {
    let unit = unit.replace(['µ', 'μ'], "u");
    UNITS.iter().find(|(name, _)| *name == unit).map(|&(_, ticks)| ticks)
}

/// The nearest tick to a decimal number of units, up to a million seconds. A float would be off by
/// several ticks after a few hours.
pub(crate) fn ticks(number: &str, unit: u64) -> Option<Ticks> {
    let roughly = number.parse::<f64>().ok()? * unit as f64;
    if !(0.0..=2e18).contains(&roughly) {
        return None;
    }
    if roughly < 0.1 {
        return Some(Ticks(0));
    }
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let mantissa = mantissa.trim_start_matches('+');
    let point = mantissa.find('.').unwrap_or(mantissa.len()) as i64;
    let whole_digits = point + exponent.parse::<i64>().ok()? + i64::from(unit.ilog10());
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| u128::from(digit - b'0'));
    let kept = digits.chain(std::iter::repeat(0)).take(usize::try_from(whole_digits + 1).ok()?);
    let tenths = kept.fold(0, |sum, digit| 10 * sum + digit);
    u64::try_from((tenths + 5) / 10).ok().filter(|ticks| *ticks <= 10u64.pow(18)).map(Ticks)
}

/// A duration in its largest unit, exactly, such as `12.5us`.
///
/// ```
/// # use burstcheck_network::format_duration;
/// # use burstcheck_spec::Ticks;
/// assert_eq!(format_duration(Ticks(12_500_000)), "12.5us");
/// ```
pub fn format_duration(duration: Ticks) -> String {
    let Some((name, unit)) = UNITS.into_iter().find(|(_, unit)| duration.0 >= *unit) else {
        return "0".into();
    };
    let width = unit.ilog10() as usize;
    let digits = format!("{}.{:0width$}", duration.0 / unit, duration.0 % unit);
    format!("{}{name}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// A duration with a unit, of at least this many ticks.
pub(super) struct Duration(pub(super) u64);

impl Kind<Ticks> for Duration {
    fn parse(&self, text: &str) -> Parsed<Ticks> {
        let digits = text.trim_end_matches(char::is_alphabetic);
        let number = digits.trim().parse::<f64>().ok();
        let unit = ticks_per(&text[digits.len()..])
            .or((digits == text && number == Some(0.0)).then_some(1));
        let Some((number, unit)) = number.zip(unit) else {
            return expected("a duration with a unit (s, ms, us, ns or ps), such as 12.5us", text);
        };
        match ticks(digits.trim(), unit) {
            Some(ticks) if ticks.0 >= self.0 && (ticks.0 > 0 || number == 0.0) => Ok(ticks),
            _ => expected(
                format!(
                    "{}a duration from 1ps to 1000000s",
                    if self.0 == 0 { "0, or " } else { "" }
                ),
                text,
            ),
        }
    }
    fn show(&self, value: &Ticks) -> Value {
        json!(format_duration(*value))
    }
    fn schema(&self) -> Value {
        let with_unit =
            json!({"type": "string", "pattern": "^[0-9.]+([eE][-+]?[0-9]+)? ?[muµμnp]?s$"});
        if self.0 == 0 { json!({"anyOf": [with_unit, {"enum": [0, "0"]}]}) } else { with_unit }
    }
}

/// One of a list of names.
pub(super) struct OneOf<T: 'static>(pub(super) &'static [T]);

impl<T: FromStr<Err = UnknownName> + Display> Kind<T> for OneOf<T> {
    fn parse(&self, text: &str) -> Parsed<T> {
        text.to_lowercase().parse().map_err(|unknown: UnknownName| unknown.to_string())
    }
    fn show(&self, value: &T) -> Value {
        json!(value.to_string())
    }
    fn schema(&self) -> Value {
        json!({"enum": self.0.iter().map(T::to_string).collect::<Vec<_>>()})
    }
}

/// A value of another kind, or a word for its absence.
pub(super) struct Or<K>(pub(super) &'static str, pub(super) K);

impl<T, K: Kind<T>> Kind<Option<T>> for Or<K> {
    fn parse(&self, text: &str) -> Parsed<Option<T>> {
        (text != self.0).then(|| self.1.parse(text)).transpose()
    }
    fn show(&self, value: &Option<T>) -> Value {
        value.as_ref().map_or(json!(self.0), |value| self.1.show(value))
    }
    fn schema(&self) -> Value {
        json!({"anyOf": [{"const": self.0}, self.1.schema()]})
    }
}

/// The one notation that a value of its type has.
pub(super) struct Plain;

macro_rules! plain {
    ($type:ty, $schema:expr, |$text:ident| $parse:expr, |$value:ident| $show:expr) => {
        impl Kind<$type> for Plain {
            fn parse(&self, $text: &str) -> Parsed<$type> {
                $parse
            }
            fn show(&self, $value: &$type) -> Value {
                json!($show)
            }
            fn schema(&self) -> Value {
                $schema
            }
        }
    };
}

plain!(
    String,
    json!({"type": "string", "minLength": 1}),
    |text| if text.is_empty() { expected("a name", text) } else { Ok(text.to_owned()) },
    |value| value
);

plain!(
    PathBuf,
    Kind::<String>::schema(&Plain),
    |text| Kind::<String>::parse(&Plain, text).map(PathBuf::from),
    |value| value.to_string_lossy()
);

plain!(Format, OneOf(Format::ALL).schema(), |text| Format::named(text), |value| value.name());

plain!(
    bool,
    json!({"type": "boolean"}),
    |text| text.parse().or_else(|_| expected("true or false", text)),
    |value| value
);

plain!(
    RangeInclusive<u32>,
    json!({"type": ["string", "integer"], "pattern": "^[0-9]+(\\.\\.=?[0-9]+)?$", "minimum": 1}),
    |text| {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        match [low, high.trim_start_matches('=')].map(|end| Whole(1, 1000).parse(end.trim())) {
            [Ok(low), Ok(high)] if low <= high => Ok(low..=high),
            _ => expected("a number or a range within 1..1000, such as 1..10", text),
        }
    },
    |value| format!("{}..{}", value.start(), value.end())
);

plain!(
    Demands,
    Kind::<String>::schema(&Plain),
    |text| match text {
        "uniform" => Ok(Demands::Uniform),
        "neighbours" => Ok(Demands::Neighbours),
        "cross" => Ok(Demands::Cross),
        "topology" => Ok(Demands::Topology),
        file => Plain.parse(file).map(Demands::File),
    },
    |value| match value {
        Demands::Uniform => "uniform".into(),
        Demands::Neighbours => "neighbours".into(),
        Demands::Cross => "cross".into(),
        Demands::Topology => "topology".into(),
        Demands::File(path) => path.to_string_lossy(),
    }
);

plain!(
    Offset,
    json!({"anyOf": [{"enum": ["least", "constant", "primary"]}, Duration(0).schema()]}),
    |text| match text {
        "least" => Ok(Offset::Least),
        "primary" => Ok(Offset::Primary),
        "constant" => Ok(Offset::Constant),
        _ if text.starts_with(char::is_alphabetic) =>
            expected("least, constant, primary or a duration", text),
        _ => Duration(0).parse(text).map(Offset::Fixed),
    },
    |value| match value {
        Offset::Least => "least".into(),
        Offset::Primary => "primary".into(),
        Offset::Constant => "constant".into(),
        Offset::Fixed(offset) => format_duration(*offset),
    }
);

const BANK: Whole = Whole(0, 65_536);

plain!(
    Conversion,
    json!({"anyOf": [{"enum": ["full", "none"]}, Kind::<u32>::schema(&BANK)]}),
    |text| match text {
        "full" => Ok(Conversion::Full),
        "none" => Ok(Conversion::Bank(0)),
        _ => BANK
            .parse(text)
            .map(Conversion::Bank)
            .or_else(|_| expected("full, none, or a number up to 65536", text)),
    },
    |value| match value {
        Conversion::Full => json!("full"),
        Conversion::Bank(0) => json!("none"),
        Conversion::Bank(count) => json!(count),
    }
);

fn qos_names() -> impl Iterator<Item = &'static str> {
    QosScheme::ALL.iter().map(|scheme| scheme.name()).chain(["extra-offset"])
}

plain!(
    Qos,
    json!({"enum": qos_names().collect::<Vec<_>>()}),
    |text| match text.to_lowercase().as_str() {
        "extra-offset" => Ok(Qos::ExtraOffset),
        name => name.parse().map(Qos::PerHop).map_err(|_| UnknownName::new(
            "scheme",
            text,
            qos_names().chain(["none"])
        )
        .to_string()),
    },
    |value| match value {
        Qos::PerHop(scheme) => scheme.name(),
        Qos::ExtraOffset => "extra-offset",
    }
);
