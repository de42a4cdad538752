//! Colours for a figure that each fibre has.

use super::layout::extent;

/// From least to most. They darken steadily, so they also read in grey and with colour blindness.
const COLOURS: [&str; 6] = ["#fdd264", "#fca33e", "#f0672f", "#cb2f48", "#8a1a6b", "#38105c"];
const ZERO: &str = "#7cb8e0";
const UNUSED: &str = "#c9ced4";

/// A figure for each fibre, by which a map colours its links.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Shading {
    /// What the figure is.
    pub title: String,
    /// By fibre: `2i` and `2i + 1` are the directions of link `i`. Absent where there is no traffic.
    pub values: Vec<Option<f64>>,
    /// Whether equal steps of colour are equal ratios, and not equal differences.
    pub is_logarithmic: bool,
}

/// How a fibre is drawn.
#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub(super) colour: &'static str,
    pub(super) width: f64,
}

/// A shading, with the round numbers at which its colour changes.
pub(super) struct Scale<'a> {
    pub(super) shading: &'a Shading,
    /// One more than there are colours in use.
    bounds: Vec<f64>,
}

impl<'a> Scale<'a> {
    pub(super) fn of(shading: &'a Shading) -> Scale<'a> {
        let values = shading.values.iter().flatten().copied();
        let (least, most) = extent(values.filter(|&value| value > 0.0 && value.is_finite()));
        let bounds = match (least <= most, shading.is_logarithmic) {
            (false, _) => Vec::new(),
            (true, true) => ratios(least, most),
            (true, false) => differences(most),
        };
        Scale { shading, bounds }
    }

    fn band(&self, band: usize) -> Stroke {
        let last = COLOURS.len() - 1;
        let step =
            (band * last).checked_div(self.bounds.len().saturating_sub(2)).unwrap_or(last / 2);
        Stroke { colour: COLOURS[step], width: 3.0 + 0.7 * step as f64 }
    }

    pub(super) fn stroke(&self, value: Option<f64>) -> Stroke {
        match value {
            Some(value) if value > 0.0 && value.is_finite() => {
                let inner = &self.bounds[1..self.bounds.len() - 1];
                self.band(inner.partition_point(|&bound| bound <= value))
            }
            Some(_) => Stroke { colour: ZERO, width: 2.0 },
            None => Stroke { colour: UNUSED, width: 1.0 },
        }
    }

    /// Each stroke that may be seen, with what it means.
    pub(super) fn keys(&self) -> Vec<(Stroke, String)> {
        let odd = [(None, "no traffic"), (Some(0.0), "0")].into_iter();
        let odd = odd.filter(|(value, _)| self.shading.values.contains(value));
        let bands = self.bounds.windows(2).enumerate().map(|(band, ends)| {
            let words = match ends.iter().map(|&end| number(end)).collect::<Vec<_>>() {
                ends if ends[0] == "0" => format!("under {}", ends[1]),
                ends => ends.join(" to "),
            };
            (self.band(band), words)
        });
        odd.map(|(value, words)| (self.stroke(value), words.to_owned())).chain(bands).collect()
    }
}

/// To three figures.
pub(super) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || rounded >= 1e-3 { rounded.to_string() } else { format!("{rounded:e}") }
}

/// Even steps from 0.
fn differences(most: f64) -> Vec<f64> {
    let least_step = most / COLOURS.len() as f64;
    let decade = 10f64.powf(least_step.log10().floor());
    let steps = [1.0, 2.0, 2.5, 5.0].map(|digit| digit * decade);
    let step = steps.into_iter().find(|&step| step >= least_step).unwrap_or(10.0 * decade);
    let count = ((most / step).ceil() as usize).clamp(1, COLOURS.len());
    (0..=count).map(|index| index as f64 * step).collect()
}

/// Steps of 1, 2 and 5 if there are colours enough, or else decades. The lowest colour then takes
/// all that is too small for the others.
fn ratios(least: f64, most: f64) -> Vec<f64> {
    let covering = |digits: &[f64]| -> Vec<f64> {
        let decades = least.log10().floor() as i32 - 1..=most.log10().ceil() as i32 + 1;
        let all: Vec<f64> = decades
            .flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(decade)))
            .collect();
        let first = all.partition_point(|&bound| bound <= least).saturating_sub(1);
        let last = all.partition_point(|&bound| bound < most).max(first + 1);
        all[first..=last].to_vec()
    };
    let fine = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(covering);
    let mut bounds = fine
        .into_iter()
        .find(|bounds| bounds.len() <= COLOURS.len() + 1)
        .unwrap_or(covering(&[1.0]));
    if bounds.len() > COLOURS.len() + 1 {
        bounds.splice(..bounds.len() - COLOURS.len(), [0.0]);
    }
    bounds
}
