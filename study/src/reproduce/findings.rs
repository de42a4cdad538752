//! What one study found: its claims and its figures.

use super::claim::Claim;
use super::study::Study;
use crate::plot::Chart;

/// The claims and figures of one [`Study`].
#[derive(Clone, Debug)]
pub struct Findings {
    pub(super) study: &'static Study,
    pub(super) claims: Vec<Claim>,
    pub(super) charts: Vec<Chart>,
    pub(super) simulated: u64,
}

impl Findings {
    /// The study that was run.
    pub fn study(&self) -> &'static Study {
        self.study
    }

    /// Its claims, in the order of the paper.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }
}
