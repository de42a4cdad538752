//! The timed network of `burstcheck check`, with times that are any [`Number`].
//!
//! The search runs it on linear forms, and a replay on whole numbers. It means what
//! `burstcheck_models::Network` means, and the tests walk the two side by side.

mod attempts;
mod frame;
mod light;
mod monitors;
mod offers;
mod plan;
mod promptness;
mod properties;
mod service;
mod shape;
mod signalling;
mod step;
mod switch;
mod waiting;
mod watch;
mod watchers;
mod world;

pub(crate) use frame::{Frame, makes_one_pass, rows_ahead, setups};
pub(crate) use offers::{Move, Offer, When};
pub(crate) use plan::{Delays, Plan};
pub(crate) use properties::Properties;
pub(crate) use shape::{Judged, Shape};
pub(crate) use step::{Observer, Outcome, Step};
pub(crate) use world::{Cell, World};
