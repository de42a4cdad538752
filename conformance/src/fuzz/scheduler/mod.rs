//! Testing the scheduler of one output port.

mod enumerate;
pub(crate) mod explain;
mod generate;
mod reached;
mod referee;

pub use referee::Scheduler;
pub(super) use referee::SchedulerReferee;

use super::campaign::{self, Goal};
use super::{Options, Report};

/// Tests a scheduler on random operations, and shrinks the first divergence.
pub fn schedulers(scheduler: &mut impl Scheduler, options: &Options) -> Report {
    let mut generator = generate::Generator::new(options);
    let next = |referee: &SchedulerReferee<_>| Some(generator.next(&referee.oracle));
    campaign::run(&mut SchedulerReferee::new(scheduler), options, Goal::Sample, next)
}

/// Tests a scheduler on every sequence of `depth` requests from a small alphabet, on ports of one
/// and two wavelengths. Each step of `depth` multiplies the work by about 17.
pub fn every_sequence(scheduler: &mut impl Scheduler, depth: usize, options: &Options) -> Report {
    let mut operations = enumerate::operations(options, depth);
    campaign::run(&mut SchedulerReferee::new(scheduler), options, Goal::Exhaust, |_| {
        operations.next()
    })
}
