//! A run as a sequence diagram. Time goes down, each node has a lifeline, and each switch a lane for
//! each wavelength. Every event has a line, with its words on the right.

mod body;
mod layout;
mod legend;
mod marks;

use super::history::History;
use super::scene::Scene;
use super::svg::{BOLD, Canvas, FAINT, INK, RED};
use body::Body;
use burstcheck_spec::text::picture::wrap;
use layout::{LINE, Layout, SLACK};

/// The height of the nodes' names.
const NAMES: f64 = 38.0;
/// The least and the most room for an event's words.
const WORDS: [f64; 2] = [300.0, 560.0];

/// A diagram in its parts, so that a page can keep the names in view.
pub(super) struct Sequence {
    names: Canvas,
    body: Canvas,
    legend: Canvas,
    width: f64,
    body_height: f64,
    legend_height: f64,
}

/// What stands above a diagram.
pub(crate) struct Heading {
    pub(crate) title: String,
    pub(crate) instance: String,
    pub(crate) conclusion: String,
}

impl Sequence {
    /// The words take what the nodes leave of the `wanted` width.
    pub(super) fn new(history: &History<'_>, wanted: f64) -> Sequence {
        let ending = history.ending();
        let nodes = Layout::new(history, None, WORDS[0]).width - WORDS[0];
        let layout = Layout::new(history, ending, (wanted - nodes).clamp(WORDS[0], WORDS[1]));
        let causes = history.causes();
        let body = Body { history, layout: &layout, causes: &causes };
        let (legend, legend_height) = legend::legend(history, !causes.is_empty(), layout.width);
        Sequence {
            names: body.names(),
            body: body.draw(),
            legend,
            width: layout.width,
            body_height: layout.height,
            legend_height,
        }
    }

    /// As three pictures of one width, for a page.
    pub(super) fn to_html(&self) -> String {
        let part = |class: &str, canvas: &Canvas, height: f64| {
            format!("<div class=\"{class}\">{}</div>", canvas.finish((self.width, height)))
        };
        format!(
            "<div class=\"sequence\" style=\"--natural: {:.0}px\">{}{}{}</div>",
            self.width,
            part("legend", &self.legend, self.legend_height),
            part("names", &self.names, NAMES),
            part("events", &self.body, self.body_height),
        )
    }
}

/// The diagram to stand in a page, about as wide as `wanted`.
pub(crate) fn sequence_html(scene: &Scene<'_>, wanted: f64) -> String {
    Sequence::new(&History::of(scene), wanted).to_html()
}

/// The diagram as one picture.
pub(crate) fn sequence(scene: &Scene<'_>, heading: &Heading) -> String {
    let diagram = Sequence::new(&History::of(scene), 1200.0);
    let (width, room) = (diagram.width, diagram.width - 20.0);
    let mut page = Canvas::default();
    let mut top = 6.0;
    let verdict = if scene.fault.is_some() { RED } else { INK };
    let captions = [
        (&heading.title, 16.0, INK, BOLD),
        (&heading.conclusion, 14.0, verdict, ""),
        (&heading.instance, 12.0, FAINT, ""),
    ];
    for (text, size, colour, weight) in captions {
        for line in wrap(text, room * SLACK * 12.0 / size, 4) {
            top += LINE + size - 10.0;
            page.text((10.0, top), 0.0, &line, colour, &format!("font-size=\"{size}\" {weight}"));
        }
    }
    top += 8.0;
    let parts = [
        (&diagram.legend, diagram.legend_height),
        (&diagram.names, NAMES),
        (&diagram.body, diagram.body_height),
    ];
    for (part, height) in parts {
        page.embed(top, (width, height), part);
        top += height.round();
    }
    page.finish((width, top + 8.0))
}
