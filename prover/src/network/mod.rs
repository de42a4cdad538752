//! The timed network of `burstcheck check`, with times that are any [`Number`].
//!
//! The search runs it on linear forms, and a replay on whole numbers. It means what
//! `burstcheck_models::Network` means, and the tests walk the two side by side.

mod frame;
mod light;
mod monitors;
mod offers;
mod plan;
mod signalling;
mod step;
mod switch;
mod waiting;
mod world;

pub(crate) use frame::{Frame, makes_one_pass};
pub(crate) use monitors::judges;
pub(crate) use offers::{Move, Offer, When};
pub(crate) use plan::{Delays, Plan, Shape, shape};
pub(crate) use step::{Observer, Outcome, Properties, Step};
pub(crate) use world::{Cell, World};
