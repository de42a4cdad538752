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
    let (mut term, mut sum) = (1.0, 1.0_f64);
    for busy in (1..=servers).rev() {
        term *= f64::from(busy) / erlangs;
        sum += term;
        if sum.is_infinite() || term < sum * 1e-20 {
            break;
        }
    }
    1.0 / sum
}
