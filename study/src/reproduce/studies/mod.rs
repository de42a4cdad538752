//! The studies. Each is a list of claims, and each claim is a function that states it, measures it
//! and names its rule.

mod assignment;
mod converters;
mod deflection;
mod ejit;
mod end_to_end;
mod learning;
mod path;
mod per_hop;
mod port;

use super::claim::{Claim, Paper};
use super::findings::{loss_chart, modelled, samples, simulated};
use super::lab::{Lab, Result, Runs};
use super::reading::{Interval, Reading};
use super::rule::{
    GUARANTEED, HIGHER, LOWER, MUCH_LOWER, Rule, SAME, SIMILAR, VANISHING, VISIBLY_LOWER, ZERO,
};
use super::study::Study;
use crate::Error;
use crate::plot::{Axis, Chart, Series};
use std::rc::Rc;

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

const TENG: Paper = Paper {
    id: "teng",
    citation: "J. Teng, doctoral thesis on optical burst switched networks and the JumpStart protocol, North Carolina State University, 2004",
};
const EJIT: Paper = Paper {
    id: "e-jit+",
    citation: "The E-JIT+ dissertation; the protocol was later published by Rodrigues, Gregório and Vasilakos, 2010",
};
const ZALESKY: Paper = Paper {
    id: "zalesky",
    citation: "A. Zalesky, H. L. Vu, Z. Rosberg, E. W. M. Wong and M. Zukerman, Modelling and Performance Evaluation of Optical Burst Switched Networks with Deflection Routing and Wavelength Reservation, 2004",
};
const KORCAK: Paper = Paper {
    id: "korcak",
    citation: "Ö. Korçak, M. Zeren and F. Alagöz, A New Approach for Wavelength Assignment in Optical Burst Switching Networks",
};
const LUI: Paper = Paper {
    id: "lui",
    citation: "H. Lui, Absolute Quality-of-Service Differentiation in Optical Burst Switching Networks, doctoral thesis, University of Ottawa, 2008",
};
