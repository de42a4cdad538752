//! Pre-emption at a switch that cannot convert (Korçak, Zeren and Alagöz, section III).

use crate::BurstId;
use crate::rules::{Claim, Interval, Scheme};

crate::named_enum! {
    /// What makes one burst worth more than another. See the example of [`merit`].
    #[non_exhaustive]
    pub enum Metric: "metric" {
        /// The success ratio of its wavelength at the last learning node that it passed.
        Success = "success",
        /// The links that it has crossed.
        Hops = "hops",
        /// Its length.
        Size = "size",
        /// The rank of its class, from 1 for the last.
        Priority = "priority",
    }
}

/// A burst's worth, from its value and the usual value under each metric in use.
///
/// A hybrid adds up its metrics, each scaled to a mean of 1. The success ratio is instead folded
/// into the range 0 to 2.
///
/// ```
/// # use burstcheck_spec::policies::{Metric, merit};
/// assert_eq!(merit(&[(Metric::Success, 4.0, 1.0), (Metric::Hops, 3.0, 2.0)]), 1.75 + 1.5);
/// ```
pub fn merit(metrics: &[(Metric, f64, f64)]) -> f64 {
    let scaled = |&(metric, value, usual): &(Metric, f64, f64)| match metric {
        Metric::Success if value > 1.0 => 2.0 - 1.0 / value,
        Metric::Success => value,
        Metric::Hops | Metric::Size | Metric::Priority => value / usual,
    };
    match metrics {
        [(_, value, _)] => *value,
        hybrid => hybrid.iter().map(scaled).sum(),
    }
}

/// The bursts that a claim pre-empts on its wavelength, or `None` if it is refused.
///
/// Its rivals are the reservations, each with its burst's merit, that would block it on their own.
/// It must be worth more than `margin` times each. Unless `passing` is allowed, none may have
/// begun to configure its cross-connect. This does not suit JIT+, which also counts reservations.
///
/// ```
/// # use burstcheck_spec::{BurstId, Ticks, policies::victims, rules::*};
/// let setup = Setup::new(BurstId(2), Ticks(0), Ticks(5), Some(Ticks(9)));
/// let claim = setup.claim(Timing::new(Ticks(0), Ticks(0))).unwrap().unwrap();
/// let held = [(BurstId(1), Interval { from: Ticks(3), end: End::At(Ticks(7)) }, 4.0)];
/// assert_eq!(victims(Scheme::Jet, &claim, 9.0, &held, 1.25, false), Some(vec![BurstId(1)]));
/// assert_eq!(victims(Scheme::Jet, &claim, 5.0, &held, 1.25, false), None);
/// ```
pub fn victims(
    scheme: Scheme,
    claim: &Claim,
    merit: f64,
    booked: &[(BurstId, Interval, f64)],
    margin: f64,
    passing: bool,
) -> Option<Vec<BurstId>> {
    let rivals = booked.iter().filter(|(_, interval, _)| !scheme.admits(claim, &[*interval]));
    let beaten = |&(id, interval, theirs): &(BurstId, Interval, f64)| {
        (merit > theirs * margin && (passing || claim.at < interval.from)).then_some(id)
    };
    rivals.map(beaten).collect()
}
