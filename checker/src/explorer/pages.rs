//! What the front adds to stateright's page: a layout for small screens, and each run as a page.

use crate::trace::Rerun;
use burstcheck_models::{About, Checkable};

pub(super) const STYLE: &str = include_str!("explorer.css");
pub(super) const SCRIPT: &str = include_str!("explorer.js");

pub(super) fn index(original: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(original)
        .replace("</head>", "<link rel=\"stylesheet\" href=\"burstcheck.css\" />\n</head>")
        .replace("</body>", "<script src=\"burstcheck.js\"></script>\n</body>")
        .into_bytes()
}

/// The page of the run that the Explorer spells as `path`, if there is such a run.
pub(super) fn replay<M: Checkable>(model: &M, about: &About, path: &str) -> Option<String> {
    let mut positions = path.split('/').map(|position| position.parse().ok());
    // The first names the initial state, of which there is one.
    positions.next().filter(|&first| first == Some(0))?;
    let rerun = Rerun::along(model, &positions.collect::<Option<Vec<usize>>>()?)?;
    Some(rerun.judged(about.clone()).to_html())
}
