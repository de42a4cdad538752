//! The studies. Each is a list of passages, and each passage is a function that states a claim and
//! gives its comparisons, its readings and its control.

mod assignment;
mod converters;
mod deflection;
mod ejit;
mod end_to_end;
mod learning;
mod lui;
mod papers;
mod path;
mod per_hop;
mod port;
mod teng;

use super::study::Study;

pub(super) const ALL: &[Study] = &[
    port::STUDY,
    path::STUDY,
    converters::STUDY,
    assignment::STUDY,
    ejit::STUDY,
    deflection::STUDY,
    learning::STUDY,
    per_hop::STUDY,
    end_to_end::STUDY,
];
