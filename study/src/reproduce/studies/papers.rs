//! The five papers.

use crate::reproduce::study::Paper;

pub(super) const TENG: Paper = Paper {
    id: "teng",
    citation: "J. Teng, doctoral thesis on optical burst switched networks and the JumpStart protocol, North Carolina State University, 2004",
};
pub(super) const EJIT: Paper = Paper {
    id: "e-jit+",
    citation: "The E-JIT+ dissertation; the protocol was later published by Rodrigues, Gregório and Vasilakos, 2010",
};
pub(super) const ZALESKY: Paper = Paper {
    id: "zalesky",
    citation: "A. Zalesky, H. L. Vu, Z. Rosberg, E. W. M. Wong and M. Zukerman, Modelling and Performance Evaluation of Optical Burst Switched Networks with Deflection Routing and Wavelength Reservation, 2004",
};
pub(super) const KORCAK: Paper = Paper {
    id: "korcak",
    citation: "Ö. Korçak, M. Zeren and F. Alagöz, A New Approach for Wavelength Assignment in Optical Burst Switching Networks",
};
pub(super) const LUI: Paper = Paper {
    id: "lui",
    citation: "H. Lui, Absolute Quality-of-Service Differentiation in Optical Burst Switching Networks, doctoral thesis, University of Ottawa, 2008",
};
