//! Whether a stream of events is Poisson, as Teng asks of a port's departures (2.4).

/// The Kolmogorov-Smirnov distance of the gaps between these times from the exponential law of the
/// same mean, scaled as by Stephens (1974) so that its limits do not depend on the number of gaps.
///
/// A Poisson stream exceeds 0.926 with probability 0.15, and 1.308 with probability 0.01. It is
/// `None` for under three times.
#[doc(hidden)]
pub fn distance_from_poisson(mut times: Vec<u64>) -> Option<f64> {
    if times.len() < 3 {
        return None;
    }
    times.sort_unstable();
    let mut gaps: Vec<u64> = times.windows(2).map(|two| two[1] - two[0]).collect();
    gaps.sort_unstable();
    let count = gaps.len() as f64;
    let mean = gaps.iter().sum::<u64>() as f64 / count;
    let distance = |(rank, &gap): (usize, &u64)| {
        let expected = 1.0 - (-(gap as f64) / mean).exp();
        (expected - rank as f64 / count).max((rank + 1) as f64 / count - expected)
    };
    let largest = gaps.iter().enumerate().map(distance).fold(0.0, f64::max);
    Some((largest - 0.2 / count) * (count.sqrt() + 0.26 + 0.5 / count.sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poisson_streams_pass_the_limits_as_often_as_stated_and_a_steady_one_always() {
        let mut state = 1_u64;
        let mut now = 0;
        let mut event = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            now += (-1e6 * ((state >> 11) as f64 / (1_u64 << 53) as f64).ln()) as u64;
            now
        };
        let mut stream = || distance_from_poisson((0..100).map(|_| event()).collect()).unwrap();
        let distances: Vec<f64> = (0..4000).map(|_| stream()).collect();
        let beyond = |limit| distances.iter().filter(|&&distance| distance > limit).count();
        assert!((520..680).contains(&beyond(0.926)), "{}", beyond(0.926));
        assert!((20..60).contains(&beyond(1.308)), "{}", beyond(1.308));
        assert!(distance_from_poisson((0..100).collect()).unwrap() > 5.0);
    }
}
