//! Erlang's loss formula.

/// The share of Poisson arrivals that find all `servers` busy, at an offered load in Erlangs.
///
/// It sums the reciprocal, whose terms are all positive, so it stays accurate for any number of
/// servers. A loss below about 1e-308 comes out as 0.
///
/// ```
/// assert!((burstcheck_analysis::erlang_b(1.0, 2) - 0.2).abs() < 1e-12);
/// ```
pub fn erlang_b(erlangs: f64, servers: u32) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0_f64;
    for busy in (1..=servers).rev() {
        term *= f64::from(busy) / erlangs;
        sum += term;
        if sum.is_infinite() || term < sum * 1e-20 {
            break;
        }
    }
    1.0 / sum
}

/// The shares of primary and of deflected arrivals that a link refuses, if it refuses the second
/// kind while `threshold` or more of its servers are busy (Zalesky, equations 13 and 14).
#[doc(hidden)]
pub fn erlang_reserved(primary: f64, deflected: f64, servers: u32, threshold: u32) -> [f64; 2] {
    let mut full = erlang_b(primary + deflected, threshold);
    let mut closed = full;
    for busy in threshold + 1..=servers {
        full = primary * full / (f64::from(busy) + primary * full);
        closed += (1.0 - closed) * full;
    }
    [full, closed]
}
