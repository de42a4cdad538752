//! The legend: a line for each name, and then what the kinds of mark mean.

use super::chart::{Chart, Style};
use super::svg::{Canvas, GREY, INK, Mark, Pen, Place};
use burstcheck_spec::text::picture::{width, wrap};

const SAMPLE: f64 = 32.0;
const WIDEST: f64 = 220.0;
const LINE: f64 = 15.0;

pub(super) struct Legend(Vec<Entry>);

struct Entry {
    lines: Vec<String>,
    pen: Pen,
    mark: Option<Mark>,
    /// Whether its line is dashed, if it has one.
    dashed: Option<bool>,
    /// Whether it explains a kind of mark, and names no series.
    is_key: bool,
}

impl Legend {
    pub(super) fn of(chart: &Chart) -> Legend {
        let names = chart.names().into_iter().enumerate().filter(|(_, name)| !name.is_empty());
        let series = names.map(|(index, name)| {
            let has = |style| chart.has(name, style);
            let hollow = has(Style::Published).then_some(Mark::Hollow);
            let solid = (has(Style::Analysis) || has(Style::Line)).then_some(false);
            Entry {
                lines: wrap(name, WIDEST, 3),
                pen: Pen::number(index),
                mark: has(Style::Simulated).then_some(Mark::Filled).or(hollow),
                dashed: solid.or((has(Style::Simulated) && chart.joins()).then_some(true)),
                is_key: false,
            }
        });
        Legend(series.chain(keys(chart)).collect())
    }

    pub(super) fn width(&self) -> f64 {
        let lines = self.0.iter().flat_map(|entry| &entry.lines);
        lines.map(|line| SAMPLE + width(line)).fold(0.0, f64::max)
    }

    /// Returns how far down it reaches.
    pub(super) fn draw(&self, canvas: &mut Canvas, (x, mut y): Place) -> f64 {
        for (index, entry) in self.0.iter().enumerate() {
            if entry.is_key && index > 0 && !self.0[index - 1].is_key {
                y += 12.0;
            }
            if let Some(dashed) = entry.dashed {
                canvas.line(&[(x, y), (x + 24.0, y)], entry.pen, dashed);
            }
            if let Some(mark) = entry.mark {
                let lift = if matches!(mark, Mark::Bound) { 4.0 } else { 0.0 };
                canvas.mark((x + 12.0, y - lift), mark, entry.pen, "");
            }
            let fill = format!("fill=\"{}\"", if entry.is_key { GREY } else { INK });
            for line in &entry.lines {
                canvas.text((x + SAMPLE, y + 4.0), &fill, line);
                y += LINE;
            }
            y += 5.0;
        }
        y
    }
}

fn keys(chart: &Chart) -> Vec<Entry> {
    let key = |text: &str, mark, dashed| Entry {
        lines: text.lines().map(str::to_owned).collect(),
        pen: Pen::NEUTRAL,
        mark,
        dashed,
        is_key: true,
    };
    let kinds = [
        (Style::Simulated, key("simulation", Some(Mark::Filled), None)),
        (Style::Analysis, key("analysis", None, Some(false))),
        (Style::Published, key("published", Some(Mark::Hollow), None)),
    ];
    let is_used = |style| chart.series.iter().any(|series| series.style == style);
    let mut keys: Vec<_> =
        kinds.into_iter().filter(|(style, _)| is_used(*style)).map(|(_, key)| key).collect();
    if keys.len() == 1 {
        keys.clear();
    }
    let measured = chart.series.iter().filter(|series| series.style != Style::Analysis);
    let unseen =
        measured.flat_map(|series| &series.samples).filter(|sample| chart.is_unseen(sample));
    let bounded: Vec<_> = unseen.map(|sample| sample.bound().is_some()).collect();
    if bounded.contains(&true) {
        keys.push(key("none seen:\nupper bound", Some(Mark::Bound), None));
    }
    if bounded.contains(&false) {
        keys.push(key("on the axis: zero", Some(Mark::Bound), None));
    }
    keys
}
