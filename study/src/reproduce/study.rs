//! What a study is.

use super::files;
use super::lab::{Lab, Result};
use super::passage::Passage;
use crate::plot::Chart;

/// One of the five papers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paper {
    pub(super) id: &'static str,
    pub(super) citation: &'static str,
}

/// Some claims of one paper, with the scenario files that test them.
#[derive(Debug)]
pub struct Study {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) paper: Paper,
    /// What is simulated, and what had to be assumed.
    pub(super) setting: &'static str,
    /// How the names of its files begin.
    pub(super) files: &'static [&'static str],
    pub(super) passages: &'static [fn() -> Passage],
    pub(super) charts: fn(&Lab) -> Result<Vec<Chart>>,
}

impl Study {
    /// What the command line calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is about.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// The name and the text of each of its scenario files, and of the files that those name.
    pub fn files(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let own = |name: &str| self.files.iter().any(|start| name.starts_with(start));
        files::ALL.iter().copied().filter(move |(name, _)| own(name))
    }
}
