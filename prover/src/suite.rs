//! The instances that `burstcheck prove` runs when it is given none.

use crate::{Question, QuestionError, Times};
use burstcheck_models::Bursts::{Count, Forever};
use burstcheck_models::Layout::{Fork, Line, Merge};
use burstcheck_models::{Bounds, Bursts, Layout};
use burstcheck_spec::Protocol;

/// The standard instances, simplest first, with the scheme and the picks of `base`.
pub fn standard_questions(
    protocol: &Protocol,
    base: &Bounds,
    times: &Times,
) -> Result<Vec<Question>, QuestionError> {
    let plain = |layout: Layout, cores: u32, bursts: Bursts, wavelengths: u32| {
        let mut bounds = base.clone();
        bounds.layout = layout;
        bounds.cores = cores;
        bounds.bursts = bursts;
        bounds.wavelengths = wavelengths;
        bounds
    };
    let faulty = |mut bounds: Bounds| {
        bounds.losses = 1;
        bounds.errors = 1;
        bounds.closes = 1;
        bounds
    };
    let queueing = |mut bounds: Bounds| {
        bounds.queueing = true;
        bounds
    };
    let instances = [
        plain(Line, 1, Count(1), 1),
        plain(Line, 6, Count(1), 1),
        faulty(plain(Line, 3, Count(1), 2)),
        plain(Line, 1, Forever, 1),
        plain(Merge, 1, Count(2), 1),
        queueing(plain(Fork, 1, Count(2), 2)),
    ];
    // Under queueing, the default offset lets one setup wait for the other.
    let ask = |bounds: &Bounds| {
        Question::waiting_for(bounds.queueing.into(), protocol.clone(), bounds, times)
    };
    instances.iter().map(ask).collect()
}
