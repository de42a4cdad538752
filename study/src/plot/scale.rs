//! From values to positions along an axis, and where its ticks go.

use super::chart::{Axis, Chart, Kind, Style};

/// The most ticks that have labels.
const TICKS: usize = 10;

pub(super) struct Scale {
    log: bool,
    /// The ends, as powers of ten on a log axis.
    ends: [f64; 2],
    pub(super) ticks: Vec<(f64, String)>,
    /// Grid lines with no label.
    pub(super) minor: Vec<f64>,
}

impl Scale {
    pub(super) fn horizontal(chart: &Chart) -> Scale {
        let samples = chart.series.iter().flat_map(|series| &series.samples);
        let mut values: Vec<_> = samples.map(|sample| sample.x).chain(included(&chart.x)).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let mut scale = match &chart.x.kind {
            Kind::Categories(names) => {
                let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
                let ends = [-0.5, names.len().max(1) as f64 - 0.5];
                return Scale { log: false, ends, ticks, minor: Vec::new() };
            }
            Kind::Log if values.first().is_some_and(|&least| least > 0.0) => Scale::log(&values),
            _ => Scale::linear(&values),
        };
        if let [first, .., last] = values[..] {
            let [first, last] = [first, last].map(|end| if scale.log { end.log10() } else { end });
            let margin = (last - first) * 0.04;
            scale.ends = [first - margin, last + margin];
        }
        let apart = |pair: &[f64]| scale.share(pair[1]) - scale.share(pair[0]) > 0.08;
        let short = values.iter().all(|&value| number(value).len() <= 6);
        if !values.is_empty() && short && values.windows(2).all(apart) {
            scale.ticks = values.iter().map(|&value| (value, number(value))).collect();
            scale.minor.clear();
        }
        scale.trimmed()
    }

    pub(super) fn vertical(chart: &Chart) -> Scale {
        let log = chart.y.kind == Kind::Log;
        let values = |of_analysis: bool| -> Vec<f64> {
            let series =
                chart.series.iter().filter(|s| (s.style == Style::Analysis) == of_analysis);
            let reach = series.flat_map(|series| &series.samples).flat_map(|sample| {
                let (low, high) = sample.interval.unwrap_or((sample.y, sample.y));
                // An interval that nearly reaches 0 would take over a log axis.
                [sample.y, if log && low < sample.y / 10.0 { sample.y } else { low }, high]
            });
            reach.filter(|&value| value.is_finite() && (!log || value > 0.0)).collect()
        };
        let mut all = values(false);
        let floor = extent(&all).filter(|_| log).map_or(f64::MIN, |[least, _]| least / 10.0);
        all.extend(values(true).into_iter().filter(|&value| value >= floor));
        all.extend(included(&chart.y).filter(|&value| !log || value > 0.0));
        if log { Scale::log(&all) } else { Scale::linear(&all) }.trimmed()
    }

    /// From 0 to at least `most`, with labels that count in `unit`s.
    pub(super) fn from_zero(most: f64, unit: f64) -> Scale {
        let mut scale = Scale::linear(&[0.0, most / unit]);
        scale.ends[1] *= unit;
        scale.ticks.iter_mut().for_each(|(value, _)| *value *= unit);
        scale
    }

    /// The greatest value on a linear axis.
    pub(super) fn end(&self) -> f64 {
        self.ends[1]
    }

    fn linear(values: &[f64]) -> Scale {
        let [mut least, mut most] = extent(values).unwrap_or([0.0, 1.0]);
        if most - least <= most.abs() * 1e-9 {
            let half = if most == 0.0 { 1.0 } else { most.abs() / 10.0 };
            (least, most) = (if least == 0.0 { 0.0 } else { least - half }, most + half);
        }
        let rough = (most - least) / 7.0;
        let power = 10_f64.powf(rough.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= rough).unwrap_or(10.0);
        let (first, last) = ((least / step + 1e-9).floor(), (most / step - 1e-9).ceil());
        let ticks = (0..=((last - first) as usize).min(2 * TICKS))
            .map(|count| (first + count as f64) * step)
            .map(|value| (value, number(value)));
        let ends = [first * step, last * step];
        Scale { log: false, ends, ticks: ticks.collect(), minor: Vec::new() }
    }

    fn log(values: &[f64]) -> Scale {
        let [least, most] = extent(values).unwrap_or([1e-3, 1.0]).map(f64::log10);
        let (first, last) = (least.floor() as i32, most.ceil() as i32);
        let multiples = |of: &[f64]| -> Vec<f64> {
            let decades = (first - 1..=last).map(|power| 10_f64.powi(power));
            decades.flat_map(|decade| of.iter().map(move |times| times * decade)).collect()
        };
        let every = (last - first).unsigned_abs().div_ceil(TICKS as u32).max(1) as usize;
        let all = [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];
        let minor = if last - first <= 7 { multiples(&all) } else { Vec::new() };
        if most - least >= 1.5 {
            let powers = (first..=last).rev().step_by(every);
            let ticks = powers.map(|power| (10_f64.powi(power), power_of_ten(power))).collect();
            return Scale { log: true, ends: [first, last].map(f64::from), ticks, minor };
        }
        let marks = multiples(if most - least < 0.5 {
            &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0]
        } else {
            &[1.0, 2.0, 5.0]
        });
        let powers = || marks.iter().map(|mark| mark.log10());
        let ends = [
            powers().rfind(|&power| power < least).unwrap_or(least - 0.1),
            powers().find(|&power| power >= most).unwrap_or(most),
        ];
        let ticks = marks.iter().map(|&mark| (mark, number(mark))).collect();
        Scale { log: true, ends, ticks, minor }
    }

    fn trimmed(mut self) -> Scale {
        let mut ticks = std::mem::take(&mut self.ticks);
        let mut minor = self.minor.clone();
        let inside = |value: f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(value));
        ticks.retain(|(value, _)| inside(*value));
        minor.retain(|&value| inside(value));
        Scale { ticks, minor, ..self }
    }

    /// How far along the axis a value lies, from 0 to 1. Outside it, that is still finite.
    pub(super) fn share(&self, value: f64) -> f64 {
        let place = if self.log { value.max(f64::MIN_POSITIVE).log10() } else { value };
        let share = (place - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if share.is_nan() { 0.5 } else { share.clamp(-100.0, 100.0) }
    }
}

fn included(axis: &Axis) -> impl Iterator<Item = f64> {
    axis.included.iter().copied().filter(|value| value.is_finite())
}

fn extent(values: &[f64]) -> Option<[f64; 2]> {
    let values = || values.iter().copied();
    Some([values().reduce(f64::min)?, values().reduce(f64::max)?])
}

/// A number to at most ten digits, with a power of ten if it is very large or small.
pub(super) fn number(value: f64) -> String {
    let text = format!("{value:.9e}");
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        return (text.parse().unwrap_or(value) + 0.0).to_string();
    }
    let Some((digits, power)) = text.split_once('e') else { return text };
    let power = power_of_ten(power.parse().unwrap_or(0));
    match digits.trim_end_matches('0').trim_end_matches('.') {
        "1" => power,
        digits => format!("{digits}×{power}"),
    }
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    match power {
        0 => "1".into(),
        1 => "10".into(),
        _ => format!("10{}", power.to_string().chars().map(raise).collect::<String>()),
    }
}
