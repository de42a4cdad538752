//! What a chart shows.

/// A chart.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub(super) title: String,
    pub(super) subtitle: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

/// What an axis is called and how it is divided. It takes its range from the data.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    pub(super) kind: Kind,
    pub(super) included: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Linear,
    Log,
    Categories(Vec<String>),
}

/// A value, perhaps with an interval. A pair `(x, y)` converts to one.
///
/// A log axis has no place for a `y` of 0. It is drawn as a hollow triangle at the top of its
/// interval, or else at the foot of the axis, and no line joins it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) interval: Option<(f64, f64)>,
}

/// Samples that belong together. Series of one name share a colour and a line of the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub(super) name: String,
    pub(super) style: Style,
    pub(super) samples: Vec<Sample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Simulated,
    Analysis,
    Published,
    Line,
}

impl Chart {
    /// A chart with no series yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Chart {
        Chart { title: title.into(), subtitle: String::new(), x, y, series: Vec::new() }
    }

    /// Puts smaller text under the title.
    #[must_use]
    pub fn subtitle(self, text: impl Into<String>) -> Chart {
        Chart { subtitle: text.into(), ..self }
    }

    /// Adds a series, unless it is empty.
    #[must_use]
    pub fn with(mut self, series: Series) -> Chart {
        self.series.extend(Some(series).filter(|series| !series.samples.is_empty()));
        self
    }

    /// Whether lines join its samples.
    pub(super) fn joins(&self) -> bool {
        !matches!(self.x.kind, Kind::Categories(_))
    }

    /// The names of the series, each once. A name's place here decides its colour and mark.
    pub(super) fn names(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.series
            .iter()
            .map(|series| &series.name[..])
            .filter(|name| seen.insert(*name))
            .collect()
    }

    pub(super) fn has(&self, name: &str, style: Style) -> bool {
        self.series.iter().any(|series| series.name == name && series.style == style)
    }

    /// Whether a sample is a zero that the axis has no place for.
    pub(super) fn is_unseen(&self, sample: &Sample) -> bool {
        self.y.kind == Kind::Log && sample.y <= 0.0
    }
}

impl Axis {
    fn new(label: impl Into<String>, kind: Kind) -> Axis {
        Axis { label: label.into(), kind, included: Vec::new() }
    }

    /// Equal distances are equal differences.
    pub fn linear(label: impl Into<String>) -> Axis {
        Axis::new(label, Kind::Linear)
    }

    /// Equal distances are equal ratios. An `x` axis with a sample at or below 0 is drawn linear.
    pub fn log(label: impl Into<String>) -> Axis {
        Axis::new(label, Kind::Log)
    }

    /// An `x` axis of names, which stand at 0, 1, 2 and so on. No line joins its samples.
    pub fn categories(
        label: impl Into<String>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Axis {
        Axis::new(label, Kind::Categories(names.into_iter().map(Into::into).collect()))
    }

    /// Stretches the axis to reach a value, such as 0.
    #[must_use]
    pub fn including(mut self, value: f64) -> Axis {
        self.included.push(value);
        self
    }
}

impl Sample {
    /// A value with no interval.
    pub fn new(x: f64, y: f64) -> Sample {
        Sample { x, y, interval: None }
    }

    /// The top of its interval, if a log axis has a place for that.
    pub(super) fn bound(&self) -> Option<f64> {
        self.interval.map(|(_, high)| high).filter(|&high| high > 0.0 && high.is_finite())
    }

    /// Gives it an interval in `y`.
    #[must_use]
    pub fn interval(self, low: f64, high: f64) -> Sample {
        Sample { interval: Some((low, high)).filter(|_| low <= high), ..self }
    }
}

impl From<(f64, f64)> for Sample {
    fn from((x, y): (f64, f64)) -> Sample {
        Sample::new(x, y)
    }
}

impl Series {
    fn new(name: String, style: Style, samples: impl IntoIterator<Item: Into<Sample>>) -> Series {
        let samples = samples.into_iter().map(Into::into);
        let mut samples: Vec<Sample> =
            samples.filter(|sample| sample.x.is_finite() && sample.y.is_finite()).collect();
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        Series { name, style, samples }
    }

    /// Filled marks with their intervals, joined by dashes unless an analysis has the same name.
    pub fn simulated(
        name: impl Into<String>,
        samples: impl IntoIterator<Item: Into<Sample>>,
    ) -> Series {
        Series::new(name.into(), Style::Simulated, samples)
    }

    /// A solid line. On a log axis it may leave the chart, a decade below the lowest other sample.
    pub fn analysis(
        name: impl Into<String>,
        samples: impl IntoIterator<Item: Into<Sample>>,
    ) -> Series {
        Series::new(name.into(), Style::Analysis, samples)
    }

    /// Hollow marks, for figures from elsewhere.
    pub fn published(
        name: impl Into<String>,
        samples: impl IntoIterator<Item: Into<Sample>>,
    ) -> Series {
        Series::new(name.into(), Style::Published, samples)
    }

    /// A solid line with its intervals as a band, for many samples such as results over time.
    pub fn line(name: impl Into<String>, samples: impl IntoIterator<Item: Into<Sample>>) -> Series {
        Series::new(name.into(), Style::Line, samples)
    }
}
