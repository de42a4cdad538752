//! The grouping that wastes least (Lui, equations 4.18 and 4.20), by dynamic programming.

/// Cuts `(threshold, load)` pairs, in rising order of threshold, into at most `most` runs, and
/// returns where each run starts.
///
/// A run is held to its first threshold, so each other member wastes the difference times its load.
pub(super) fn least_waste(bundles: &[(f64, f64)], most: usize) -> Vec<usize> {
    let (count, runs) = (bundles.len(), most.min(bundles.len()));
    if runs == count {
        return (0..count).collect();
    }
    // For the bundles from each index on: the least waste in the runs allowed so far.
    let mut least = vec![f64::INFINITY; count];
    least.push(0.0);
    let mut ends = Vec::new();
    for _ in 0..runs {
        let first_run = |start: usize| {
            let (mut waste, mut best) = (0.0, (f64::INFINITY, count));
            for (end, &(threshold, load)) in (start + 1..).zip(&bundles[start..]) {
                waste += (threshold - bundles[start].0) * load;
                if waste + least[end] < best.0 {
                    best = (waste + least[end], end);
                }
            }
            best
        };
        let (wastes, first_ends): (Vec<f64>, Vec<usize>) = (0..count).map(first_run).unzip();
        least[..count].copy_from_slice(&wastes);
        ends.push(first_ends);
    }
    let next = |&start: &usize| ends.pop().map(|ends| ends[start]).filter(|&end| end < count);
    std::iter::successors(Some(0), next).collect()
}

#[cfg(test)]
mod tests {
    use super::least_waste;
    use crate::traffic::mix;

    /// The waste of any assignment to groups, whether or not they are runs.
    fn waste(bundles: &[(f64, f64)], group: impl Fn(usize) -> usize) -> f64 {
        let held_to = |index| (0..=index).find(|&other| group(other) == group(index)).unwrap();
        (0..bundles.len()).map(|i| (bundles[i].0 - bundles[held_to(i)].0) * bundles[i].1).sum()
    }

    #[test]
    fn no_assignment_to_groups_wastes_less() {
        for seed in 0..400 {
            let (count, most) = (1 + seed as usize % 7, 1 + seed as usize / 7 % 4);
            let number = |index: usize| (mix(seed, index as u64) % 12) as f64;
            let mut bundles: Vec<_> = (0..count).map(|i| (number(i), number(i + count))).collect();
            bundles.sort_by(|a, b| a.0.total_cmp(&b.0));
            let starts = least_waste(&bundles, most);
            assert!(starts.len() <= most && starts[0] == 0 && starts.is_sorted_by(|a, b| a < b));
            let ours = waste(&bundles, |index| starts.partition_point(|&start| start <= index));
            let every = (0..most.pow(count as u32))
                .map(|digits| waste(&bundles, |index| digits / most.pow(index as u32) % most));
            assert_eq!(ours, every.fold(f64::INFINITY, f64::min), "{bundles:?} in {most}");
        }
    }
}
