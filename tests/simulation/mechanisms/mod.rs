//! Assignment, learning, pre-emption, assembly and deflection.

mod agreement;
mod figures;
mod learners;
mod naive;
