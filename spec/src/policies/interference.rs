//! Start wavelengths by traffic engineering (Teng 4.2.2).

use crate::Wavelength;

/// The start wavelength of each source, which has a list of routes: their links, and their loads.
///
/// Sources that share few links form a group and a start, and groups that share few links get
/// neighbouring starts. Ties go to the lowest index. `groups` is from 1 to the number of sources.
///
/// ```
/// # use burstcheck_spec::{Wavelength, policies::start_wavelengths};
/// let merging = [vec![(vec![0, 2], 1)], vec![(vec![1, 2], 1)]];
/// assert_eq!(start_wavelengths(&merging, 2, 8), [Wavelength(0), Wavelength(4)]);
/// ```
pub fn start_wavelengths(
    sources: &[Vec<(Vec<usize>, u64)>],
    groups: usize,
    wavelengths: u32,
) -> Vec<Wavelength> {
    let everyone: Vec<usize> = (0..sources.len()).collect();
    // Equations 4.1 and 4.2: the load from `i` that shares a link with some route from `j`.
    let level = |i: usize, j: usize| -> u64 {
        let used = |link: &usize| sources[j].iter().any(|(links, _)| links.contains(link));
        let meeting = sources[i].iter().filter(|(links, _)| i != j && links.iter().any(used));
        meeting.map(|(_, load)| load).sum()
    };
    let between = |from: &[usize], to: &[usize]| -> u64 {
        from.iter().flat_map(|&i| to.iter().map(move |&j| level(i, j))).sum()
    };
    // Equation 4.3.
    let combined = |a: &[usize], b: &[usize]| between(a, b) + between(b, a);

    let (mut left, mut parts) = (everyone.clone(), Vec::new());
    for part in 0..groups {
        let size = sources.len() / groups + usize::from(part < sources.len() % groups);
        let mut members = vec![take_least(&mut left, |&i| combined(&[i], &everyone))];
        while members.len() < size {
            let next = take_least(&mut left, |&i| combined(&[i], &members));
            members.push(next);
        }
        parts.push(members);
    }

    let mut starts = vec![Wavelength(0); sources.len()];
    let mut last: Option<Vec<usize>> = None;
    for place in 0..groups as u64 {
        let next = take_least(&mut parts, |part| match &last {
            None => combined(part, &everyone) - combined(part, part),
            Some(last) => between(last, part),
        });
        for &source in &next {
            starts[source] = Wavelength((place * u64::from(wavelengths) / groups as u64) as u32);
        }
        last = Some(next);
    }
    starts
}

fn take_least<T>(items: &mut Vec<T>, cost: impl Fn(&T) -> u64) -> T {
    let least = (0..items.len()).min_by_key(|&index| cost(&items[index]));
    items.remove(least.expect("there are no more groups than sources"))
}
