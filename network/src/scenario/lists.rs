//! The keys whose value is a list: classes, steps of load, nodes, metrics and hop counts.

use super::values::{Duration, Kind, Parsed, Plain, Real, Whole, expected, format_duration};
use crate::error::quoted;
use burstcheck_spec::policies::Metric;
use burstcheck_spec::{Ticks, UnknownName};
use serde_json::{Value, json};

const MOST_CLASSES: usize = 16;
const MOST_STEPS: usize = 10_000;

/// A class of traffic.
///
/// ```
/// let scenario = burstcheck_network::Scenario::from_toml("classes = '0.3:0.001,0.7'")?;
/// assert_eq!(scenario.classes[0].threshold, Some(0.001));
/// # Ok::<(), burstcheck_network::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Class {
    /// Its share of the bursts.
    pub share: f64,
    /// The most loss that it is promised; `None` for best effort.
    pub threshold: Option<f64>,
}

impl Class {
    pub(crate) const ONLY: Class = Class { share: 1.0, threshold: None };

    fn parse(text: &str) -> Parsed<Class> {
        let (share, threshold) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let Some(share) = fraction(share).filter(|&share| 0.0 < share && share <= 1.0) else {
            return expected("each class's share to be above 0 and at most 1", share);
        };
        let threshold = threshold.map(|text| match fraction(text) {
            Some(threshold) if 0.0 < threshold && threshold < 1.0 => Ok(threshold),
            _ => expected("a loss threshold between 0 and 1, both excluded", text),
        });
        Ok(Class { share, threshold: threshold.transpose()? })
    }
}

/// `0.25`, `25%` or `1/4`.
fn fraction(text: &str) -> Option<f64> {
    let percent = text.trim().strip_suffix('%').map(|percent| (percent, "100"));
    let (above, below) = percent.or(text.split_once('/')).unwrap_or((text, "1"));
    Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?)
}

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> Value {
    json!(items.iter().map(show).collect::<Vec<_>>().join(separator))
}

impl Kind<Vec<Class>> for Plain {
    fn parse(&self, text: &str) -> Parsed<Vec<Class>> {
        let classes = text.split(',').map(Class::parse).collect::<Parsed<Vec<_>>>()?;
        let total: f64 = classes.iter().map(|class| class.share).sum();
        if classes.len() > MOST_CLASSES {
            Err(format!("{} classes are over the limit of {MOST_CLASSES}", classes.len()))
        } else if (total - 1.0).abs() > 1e-6 {
            Err(format!("the shares must sum to 1, and they sum to {}", total as f32))
        } else if !classes.is_sorted_by_key(|class| class.threshold.is_none()) {
            Err("a class with a threshold follows one without; best effort goes last".into())
        } else {
            Ok(classes)
        }
    }
    fn show(&self, classes: &Vec<Class>) -> Value {
        joined(classes, ",", |class| match class.threshold {
            Some(threshold) => format!("{}:{threshold}", class.share),
            None => class.share.to_string(),
        })
    }
    fn schema(&self) -> Value {
        json!({"type": ["string", "number"], "pattern": "^[-0-9.eE%/:, ]+$"})
    }
}

/// A change of load.
///
/// ```
/// let scenario = burstcheck_network::Scenario::from_toml("load-steps = '60s:90,120s:70'")?;
/// assert_eq!(scenario.load_steps.unwrap()[1].load, 70.0);
/// # Ok::<(), burstcheck_network::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadStep {
    /// When, counted from the end of the warm-up.
    pub at: Ticks,
    /// The Erlangs offered from then on.
    pub load: f64,
}

impl Kind<Vec<LoadStep>> for Plain {
    fn parse(&self, text: &str) -> Parsed<Vec<LoadStep>> {
        let step = |step: &str| match step.split_once(':') {
            Some((at, load)) => Ok(LoadStep {
                at: Duration(0).parse(at.trim())?,
                load: Real(1e-6, 1e9).parse(load.trim())?,
            }),
            None => expected("times and loads, such as 60s:90,120s:70", step),
        };
        let steps = text.split(',').map(step).collect::<Parsed<Vec<_>>>()?;
        if steps.len() > MOST_STEPS || !steps.is_sorted_by(|a, b| a.at < b.at) {
            return expected(format!("at most {MOST_STEPS} steps, in order of time"), text);
        }
        Ok(steps)
    }
    fn show(&self, steps: &Vec<LoadStep>) -> Value {
        joined(steps, ",", |step| format!("{}:{}", format_duration(step.at), step.load))
    }
    fn schema(&self) -> Value {
        json!({"type": "string", "pattern": ":"})
    }
}

impl Kind<Vec<String>> for Plain {
    fn parse(&self, text: &str) -> Parsed<Vec<String>> {
        text.split(',').map(|name| Plain.parse(name.trim())).collect()
    }
    fn show(&self, names: &Vec<String>) -> Value {
        joined(names, ",", String::clone)
    }
    fn schema(&self) -> Value {
        json!({"type": ["string", "integer"], "minLength": 1})
    }
}

impl Kind<Vec<Metric>> for Plain {
    fn parse(&self, text: &str) -> Parsed<Vec<Metric>> {
        let metric = |name: &str| name.trim().to_lowercase().parse::<Metric>();
        let metrics: Result<Vec<_>, UnknownName> = text.split('+').map(metric).collect();
        let mut metrics = metrics.map_err(|unknown| format!("{unknown}, or a sum of them"))?;
        metrics.sort();
        if metrics.windows(2).any(|two| two[0] == two[1]) {
            return Err(format!("{} names a metric twice", quoted(text)));
        }
        Ok(metrics)
    }
    fn show(&self, metrics: &Vec<Metric>) -> Value {
        joined(metrics, "+", Metric::to_string)
    }
    fn schema(&self) -> Value {
        let name = Metric::ALL.iter().map(|metric| metric.name()).collect::<Vec<_>>().join("|");
        json!({"type": "string", "pattern": format!("^({name})(\\+({name}))*$")})
    }
}

/// Hop counts in rising order.
pub(super) struct Rising;

impl Kind<Vec<u32>> for Rising {
    fn parse(&self, text: &str) -> Parsed<Vec<u32>> {
        let hops = text.split(',').map(|hops| Whole(1, 1000).parse(hops.trim()));
        let hops = hops.collect::<Parsed<Vec<u32>>>()?;
        let rises = hops.is_sorted_by(|a, b| a < b);
        if rises { Ok(hops) } else { Err("the hop counts must rise, as in 2,4".into()) }
    }
    fn show(&self, hops: &Vec<u32>) -> Value {
        joined(hops, ",", u32::to_string)
    }
    fn schema(&self) -> Value {
        json!({"type": ["string", "integer"], "pattern": "^[0-9, ]+$", "minimum": 1})
    }
}

/// Names, each with a value of some kind after a colon, and an example of such a list.
pub(super) struct Each<K>(pub(super) K, pub(super) &'static str);

impl<T, K: Kind<T>> Kind<Vec<(String, T)>> for Each<K> {
    fn parse(&self, text: &str) -> Parsed<Vec<(String, T)>> {
        let item = |item: &str| match item.rsplit_once(':') {
            Some((name, value)) => Ok((name.trim().to_owned(), self.0.parse(value.trim())?)),
            None => expected(format!("a list such as {}", self.1), item.trim()),
        };
        text.split(',').map(item).collect()
    }
    fn show(&self, items: &Vec<(String, T)>) -> Value {
        joined(items, ",", |(name, value)| match self.0.show(value) {
            Value::String(word) => format!("{name}:{word}"),
            number => format!("{name}:{number}"),
        })
    }
    fn schema(&self) -> Value {
        json!({"type": "string", "pattern": ":"})
    }
}
