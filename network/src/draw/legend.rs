//! What the marks of a map mean.

use super::shading::Stroke;
use burstcheck_spec::text::escape;
use burstcheck_spec::text::picture::{width, wrap};

const LEFT: f64 = 16.0;
const LINE: f64 = 20.0;

pub(super) const NODE: &str = "#1f5fa8";
pub(super) const LINK: Stroke = Stroke { colour: "#8a9bb0", width: 1.5 };

/// It fills lines from the left, under the map.
pub(super) struct Legend {
    shapes: String,
    width: f64,
    x: f64,
    y: f64,
}

impl Legend {
    pub(super) fn new(width: f64, top: f64) -> Legend {
        Legend { shapes: String::new(), width, x: LEFT, y: top }
    }

    pub(super) fn node(&mut self, fill: &str, words: &str) {
        let (x, y) = self.key(words);
        self.shapes += &format!(
            "<circle cx=\"{:.1}\" cy=\"{y:.1}\" r=\"5\" fill=\"{fill}\" stroke=\"{NODE}\" stroke-width=\"1.5\"/>\n",
            x + 16.0
        );
    }

    pub(super) fn link(&mut self, Stroke { colour, width }: Stroke, words: &str) {
        let (x, y) = self.key(words);
        self.shapes += &format!(
            "<path d=\"M{x:.1} {y:.1}h22\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"/>\n"
        );
    }

    /// A sentence on lines of its own.
    pub(super) fn note(&mut self, words: &str) {
        self.end_line();
        for line in wrap(words, self.width - 2.0 * LEFT, 4) {
            self.text(LEFT, &line);
            self.y += LINE;
        }
    }

    /// Writes the words, and returns where their mark goes.
    fn key(&mut self, words: &str) -> (f64, f64) {
        let needed = 40.0 + width(words);
        if self.x + needed > self.width {
            self.end_line();
        }
        let left = self.x;
        self.text(left + 28.0, words);
        self.x += needed;
        (left, self.y - 4.0)
    }

    fn text(&mut self, x: f64, words: &str) {
        self.shapes +=
            &format!("<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>\n", self.y, escape(words));
    }

    fn end_line(&mut self) {
        if self.x > LEFT {
            self.x = LEFT;
            self.y += LINE;
        }
    }

    /// Its shapes, and how far down they reach.
    pub(super) fn finish(mut self) -> (String, f64) {
        self.end_line();
        (format!("<g class=\"legend\" fill=\"#424a53\">\n{}</g>\n", self.shapes), self.y)
    }
}
