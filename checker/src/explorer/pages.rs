//! What the front adds to stateright's page: a layout for small screens, and each run as a page.

use crate::trace::Rerun;
use burstcheck_models::{About, Checkable};

const STYLE: &str = include_str!("explorer.css");
const SCRIPT: &str = include_str!("explorer.js");

/// Ours go inside the page, since tiny_http can leave a connection unserved when more than four
/// open at once.
pub(super) fn index(original: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(original)
        .replace("</head>", &format!("<style>\n{STYLE}</style>\n</head>"))
        .replace("</body>", &format!("<script>\n{SCRIPT}</script>\n</body>"))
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
