//! Testing a port that holds classes of traffic to loss thresholds.

mod explain;
mod generate;
mod referee;

pub use super::port::wire::Answer;
pub(super) use referee::QosReferee;
pub use referee::QosScheduler;

use super::campaign::{self, Goal};
use super::{Options, Report};
use burstcheck_spec::qos::QosScheme;

/// Tests a scheduler on random operations under each of `schemes` (all, if it is empty), and
/// shrinks the first divergence.
pub fn random(subject: &mut impl QosScheduler, schemes: &[QosScheme], options: &Options) -> Report {
    let schemes = if schemes.is_empty() { QosScheme::ALL } else { schemes };
    let mut generator = generate::Generator::new(schemes, options);
    let next = |referee: &QosReferee<_>| Some(generator.next(&referee.oracle));
    campaign::run(&mut QosReferee::new(subject), options, Goal::Sample, next)
}
