//! Laying a chart out, and drawing its series.

use super::chart::{Chart, Sample, Series, Style};
use super::coincide::coincidences;
use super::legend::Legend;
use super::scale::{Scale, number};
use super::svg::{Canvas, GREY, INK, Mark, Pen, Place};
use burstcheck_spec::text::escape;
use burstcheck_spec::text::picture::{width, wrap};

/// The size of the area inside the axes.
const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 330.0;
pub(super) const MARGIN: f64 = 16.0;
const CENTRED: &str = "text-anchor=\"middle\"";

pub(super) struct Frame<'a> {
    chart: &'a Chart,
    x: Scale,
    y: Scale,
    left: f64,
    top: f64,
}

impl Chart {
    /// Draws it. A note under it names any series that coincide.
    pub fn to_svg(&self) -> String {
        let scales = [Scale::horizontal(self), Scale::vertical(self)];
        let legend = Legend::of(self);
        let mut canvas = Canvas::default();
        let (frame, right) = Frame::under_heading(&mut canvas, self, scales, legend.width());
        frame.grid(&mut canvas);
        let bottom = frame.labels(&mut canvas);
        frame.series(&mut canvas);
        let mut bottom = bottom.max(legend.draw(&mut canvas, frame.legend_corner()));
        let notes = coincidences(self, &frame.y);
        for line in notes.iter().flat_map(|note| wrap(note, right - 2.0 * MARGIN, 4)) {
            bottom += 18.0;
            canvas.text((MARGIN, bottom), &format!("fill=\"{GREY}\""), &line);
        }
        finish(&canvas, &self.title, (right, bottom))
    }
}

/// The whole picture, given its width and how far down the drawing reaches.
pub(super) fn finish(canvas: &Canvas, title: &str, (right, bottom): Place) -> String {
    let bottom = (bottom + MARGIN).ceil();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{right}\" height=\"{bottom}\" \
         viewBox=\"0 0 {right} {bottom}\" role=\"img\" aria-label=\"{}\" fill=\"{INK}\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
         <rect width=\"{right}\" height=\"{bottom}\" fill=\"#fff\"/>\n{}</svg>\n",
        escape(title),
        canvas.0
    )
}

/// Returns where the axes may start.
fn heading(canvas: &mut Canvas, chart: &Chart, room: f64) -> f64 {
    let mut y = MARGIN - 6.0;
    for line in wrap(&chart.title, room * 0.75, 2) {
        y += 19.0;
        canvas.text((MARGIN, y), "font-size=\"15\" font-weight=\"bold\"", &line);
    }
    for line in wrap(&chart.subtitle, room, 3) {
        y += 17.0;
        canvas.text((MARGIN, y), &format!("fill=\"{GREY}\""), &line);
    }
    y + 18.0
}

impl<'a> Frame<'a> {
    /// Draws the heading. Returns the frame, and the picture's width with a legend this wide.
    pub(super) fn under_heading(
        canvas: &mut Canvas,
        chart: &'a Chart,
        [x, y]: [Scale; 2],
        legend: f64,
    ) -> (Frame<'a>, f64) {
        let left =
            MARGIN + 30.0 + y.ticks.iter().map(|(_, label)| width(label)).fold(0.0, f64::max);
        let right = (left + WIDTH + 18.0 + legend + MARGIN).ceil();
        let top = heading(canvas, chart, right - 2.0 * MARGIN);
        (Frame { chart, x, y, left, top }, right)
    }

    pub(super) fn legend_corner(&self) -> Place {
        (self.left + WIDTH + 18.0, self.top + 8.0)
    }

    pub(super) fn place(&self, (x, y): Place) -> Place {
        (self.across(x), self.down(y))
    }

    fn across(&self, x: f64) -> f64 {
        self.left + WIDTH * self.x.share(x)
    }

    fn down(&self, y: f64) -> f64 {
        self.top + HEIGHT * (1.0 - self.y.share(y))
    }

    pub(super) fn grid(&self, canvas: &mut Canvas) {
        let (right, bottom) = (self.left + WIDTH, self.top + HEIGHT);
        let lines = |scale: &Scale| -> Vec<(f64, &str)> {
            let minor = scale.minor.iter().map(|&value| (value, "#f2f4f6"));
            minor.chain(scale.ticks.iter().map(|(value, _)| (*value, "#dde1e6"))).collect()
        };
        for (y, colour) in lines(&self.y) {
            canvas.rule((self.left, self.down(y)), (right, self.down(y)), colour);
        }
        for (x, colour) in lines(&self.x).into_iter().filter(|_| self.chart.joins()) {
            canvas.rule((self.across(x), self.top), (self.across(x), bottom), colour);
        }
        canvas.rule((self.left, self.top), (self.left, bottom), GREY);
        canvas.rule((self.left, bottom), (right, bottom), GREY);
    }

    /// Returns how far down they reach.
    pub(super) fn labels(&self, canvas: &mut Canvas) -> f64 {
        for (y, label) in &self.y.ticks {
            canvas.text((self.left - 7.0, self.down(*y) + 4.0), "text-anchor=\"end\"", label);
        }
        let mut bottom = self.top + HEIGHT + 19.0;
        let widest = self.x.ticks.iter().map(|(_, label)| width(label)).fold(0.0, f64::max);
        let upright = widest > WIDTH / self.x.ticks.len().max(1) as f64;
        for (x, label) in &self.x.ticks {
            let x = self.across(*x);
            if upright {
                let (x, y) = (x + 4.0, bottom - 10.0);
                let turned = format!("text-anchor=\"end\" transform=\"rotate(-90 {x:.1} {y:.1})\"");
                canvas.text((x, y), &turned, &wrap(label, 200.0, 1).concat());
            } else {
                canvas.text((x, bottom), CENTRED, label);
            }
        }
        bottom += 22.0 + if upright { widest.min(200.0) - 12.0 } else { 0.0 };
        let label = wrap(&self.chart.x.label, WIDTH, 1).concat();
        canvas.text((self.left + WIDTH / 2.0, bottom), CENTRED, &label);
        let (x, y) = (MARGIN + 10.0, self.top + HEIGHT / 2.0);
        let turned = format!("{CENTRED} transform=\"rotate(-90 {x:.1} {y:.1})\"");
        canvas.text((x, y), &turned, &wrap(&self.chart.y.label, HEIGHT, 1).concat());
        bottom
    }

    fn series(&self, canvas: &mut Canvas) {
        let names = self.chart.names();
        let index =
            |series: &Series| names.iter().position(|name| *name == series.name).unwrap_or(0);
        // An inner picture clips the lines with no need of an id, which could clash within a page.
        let x = self.left;
        let y = self.top - 1.0;
        let height = HEIGHT + 2.0;
        canvas.0 += &format!(
            "<svg x=\"{x:.1}\" y=\"{y:.1}\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"{x:.1} {y:.1} {WIDTH} {height}\">\n"
        );
        for series in self.chart.series.iter().filter(|_| self.chart.joins()) {
            self.lines(canvas, series, Pen::number(index(series)));
        }
        canvas.0 += "</svg>\n";
        // Within a category the series stand side by side.
        let room = WIDTH / (self.x.ticks.len() * (names.len() + 1)).max(1) as f64;
        let gap = if self.chart.joins() { 0.0 } else { room.min(24.0) };
        for series in &self.chart.series {
            let shift = gap * (index(series) as f64 - (names.len() - 1) as f64 / 2.0);
            self.marks(canvas, series, Pen::number(index(series)), shift);
        }
    }

    /// The stretches of a series that no zero interrupts.
    fn runs<'s>(&self, series: &'s Series) -> impl Iterator<Item = &'s [Sample]> {
        series.samples.split(|sample| self.chart.is_unseen(sample))
    }

    fn lines(&self, canvas: &mut Canvas, series: &Series, pen: Pen) {
        let dashed = match series.style {
            Style::Published => return,
            Style::Simulated if self.chart.has(&series.name, Style::Analysis) => return,
            style => style == Style::Simulated,
        };
        for run in self.runs(series).filter(|run| run.len() > 1) {
            let places = |y: fn(&Sample) -> f64| -> Vec<Place> {
                run.iter().map(|sample| (self.across(sample.x), self.down(y(sample)))).collect()
            };
            if series.style == Style::Line && run.iter().any(|sample| sample.interval.is_some()) {
                let mut outline = places(|sample| sample.interval.map_or(sample.y, |ends| ends.0));
                outline.reverse();
                outline.extend(places(|sample| sample.interval.map_or(sample.y, |ends| ends.1)));
                canvas.band(&outline, pen);
            }
            canvas.line(&places(|sample| sample.y), pen, dashed);
        }
    }

    /// How far down a sample's mark is. A zero's is at its bound, or else on the axis.
    fn level(&self, sample: &Sample) -> f64 {
        match self.chart.is_unseen(sample) {
            true => sample.bound().map_or(self.top + HEIGHT - 4.0, |bound| self.down(bound)),
            false => self.down(sample.y),
        }
    }

    /// Simulated marks that would hide one another are spread a little to the sides.
    fn dodge(&self, series: &Series, sample: &Sample) -> f64 {
        let covers = |other: &&Series| {
            let at = other.samples.binary_search_by(|other| other.x.total_cmp(&sample.x));
            let is_near =
                |at: usize| (self.level(&other.samples[at]) - self.level(sample)).abs() < 3.0;
            other.style == Style::Simulated && at.is_ok_and(is_near)
        };
        let heap: Vec<_> = self.chart.series.iter().filter(covers).collect();
        let place = heap.iter().position(|other| std::ptr::eq(*other, series));
        let step = (16.0 / heap.len() as f64).min(4.0);
        place
            .filter(|_| self.chart.joins())
            .map_or(0.0, |at| step * (at as f64 - (heap.len() - 1) as f64 / 2.0))
    }

    fn marks(&self, canvas: &mut Canvas, series: &Series, pen: Pen, shift: f64) {
        let foot = self.top + HEIGHT;
        let is_line = matches!(series.style, Style::Analysis | Style::Line) && self.chart.joins();
        let across = |sample: &Sample| self.across(sample.x) + shift + self.dodge(series, sample);
        let mark = match series.style {
            Style::Simulated | Style::Line => Mark::Filled,
            Style::Analysis => Mark::Dash,
            Style::Published => Mark::Hollow,
        };
        for sample in self.runs(series).filter(|run| !is_line || run.len() == 1).flatten() {
            let (x, y) = (across(sample), self.level(sample));
            if let Some((low, high)) = sample.interval {
                let (low, high) = (self.down(low), self.down(high).max(self.top));
                canvas.whisker(x, [low.min(foot), high.min(foot)], low > foot + 0.5, pen);
            }
            if y <= foot + 0.5 {
                canvas.mark((x, y), mark, pen, &tip(series, sample));
            }
        }
        let unseen = series.samples.iter().filter(|sample| self.chart.is_unseen(sample));
        for sample in unseen.filter(|_| series.style != Style::Analysis) {
            canvas.mark(
                (across(sample), self.level(sample)),
                Mark::Bound,
                pen,
                &tip(series, sample),
            );
        }
    }
}

fn tip(series: &Series, sample: &Sample) -> String {
    let rough = |value: f64| number(format!("{value:.3e}").parse().unwrap_or(value));
    let interval =
        sample.interval.map(|(low, high)| format!(" ({} to {})", rough(low), rough(high)));
    format!("{} {}{}", series.name, rough(sample.y), interval.unwrap_or_default())
}
