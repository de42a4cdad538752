//! The instances that `burstcheck check` runs when it is given none.

use crate::Bursts::{Count, Forever};
use crate::Layout::{Fork, Line, Merge, MergeFork};
use crate::{Bounds, Bursts, Layout, Length, Network};
use burstcheck_spec::{BurstKind, Construct, Protocol};

/// The standard suite, with the simplest instances first so that they give the counterexamples.
///
/// The scheme, delays, lengths and parameters are those of `base`.
///
/// ```
/// # use burstcheck_models::{Bounds, standard_suite};
/// let mut base = Bounds::default();
/// base.t_oxc = 2;
/// let suite = standard_suite(&base);
/// assert!(suite.iter().all(|instance| instance.t_oxc == 2));
/// assert!(suite.iter().any(|instance| instance.losses > 0));
/// ```
pub fn standard_suite(base: &Bounds) -> Vec<Bounds> {
    let mut suite = original_suite(base);
    suite.push(faulty(plain(base, Line, 1, Count(1), 1)));
    suite.push(faulty(plain(base, Line, 5, Count(1), 1)));
    if has_usual_delays(base) {
        suite.extend([
            // Things that otherwise follow each other happen at one instant.
            delays([0, 0, 1], faulty(plain(base, Line, 2, Count(1), 1))),
            delays([0, 0, 1], plain(base, Merge, 2, Count(2), 1)),
            // An answer from the first switch takes longer than the offset.
            delays([1, 1, 3], faulty(plain(base, Line, 1, Count(1), 1))),
        ]);
    }
    if has_usual_delays(base) && base.lengths == Length::ALL {
        // One length keeps these small.
        let base = &Bounds { lengths: Vec::new(), exact_lengths: vec![2], ..base.clone() };
        suite.extend([
            // A stale cross-connect has no `t_oxc` to end in, and light outruns the refusal.
            delays([1, 0, 2], faulty(plain(base, Fork, 2, Count(2), 1))),
            // A setup waits at a switch that is not the first of its route.
            ahead(base.t_setup, Bounds { queueing: true, ..plain(base, Merge, 2, Count(2), 2) }),
        ]);
        suite.extend(widest(base));
    }
    let has_both_ends = [Length::Short, Length::Long].iter().all(|one| base.lengths.contains(one));
    // The first stays as plain as can be. Its other lengths are tried above, with faults.
    for bounds in suite.iter_mut().skip(1).filter(|bounds| bounds.bursts == Count(1)) {
        bounds.every_length |= has_both_ends;
    }
    suite
}

/// The longest route, and the most bursts. One length keeps these small.
fn widest(base: &Bounds) -> [Bounds; 4] {
    let base = &Bounds { lengths: Vec::new(), exact_lengths: vec![2], ..base.clone() };
    let short = &Bounds { exact_lengths: vec![1], ..base.clone() };
    [
        plain(base, Line, 8, Count(2), 2),
        ahead(base.t_oxc.saturating_add(1), plain(short, Line, 2, Count(4), 1)),
        plain(base, Merge, 2, Count(3), 2),
        Bounds { losses: 1, ..plain(base, MergeFork, 3, Count(2), 2) },
    ]
}

/// The standard suite as one protocol needs it: with only the bursts that it takes, and with more
/// instances if it chooses wavelengths or tries again.
pub fn suite_for(protocol: &Protocol, base: &Bounds) -> Vec<Bounds> {
    let mut suite = standard_suite(base);
    // On the widest, a file's own properties may have more to remember than a state holds.
    // With no announced length they would be too large, and do not build either.
    let widest = widest(base);
    suite.retain(|bounds| {
        !widest.contains(bounds) || Network::new(protocol.clone(), bounds).is_ok()
    });
    if protocol.uses(Construct::Sets) || protocol.uses(Construct::NamedOutput) {
        // Links differ in what they have free, and the wrong choice leads to the wrong destination.
        suite.push(plain(base, MergeFork, 2, Count(2), 2));
    }
    if protocol.uses(Construct::Retry) {
        // The second attempt fails too.
        suite.push(Bounds { errors: 2, ..faulty(plain(base, Line, 2, Count(1), 1)) });
    }
    if !protocol.takes(BurstKind::Announced) {
        for bounds in &mut suite {
            bounds.lengths.clone_from(&base.lengths);
            bounds.exact_lengths.clone_from(&base.exact_lengths);
            bounds.every_length = base.every_length;
        }
    }
    suite
}

/// The instances on which a pinned fault could first be judged.
#[doc(hidden)]
pub fn original_suite(base: &Bounds) -> Vec<Bounds> {
    let mut suite = vec![
        plain(base, Line, 1, Count(1), 1),
        faulty(plain(base, Line, 3, Count(1), 2)),
        // With a margin, answers can reach a source that is still waiting out its offset.
        faulty(ahead(base.t_link.saturating_mul(6), plain(base, Line, 2, Count(1), 1))),
        plain(base, Merge, 2, Count(2), 1),
        // The margin lets one setup wait for the other.
        ahead(base.t_setup, Bounds { queueing: true, ..plain(base, Fork, 2, Count(2), 2) }),
        // The margin leaves room for a third reservation.
        ahead(base.t_oxc.saturating_add(1), plain(base, Line, 1, Count(3), 1)),
        plain(base, Merge, 3, Count(2), 2),
        Bounds { losses: 1, ..plain(base, Merge, 2, Forever, 1) },
        faulty(plain(base, Line, 1, Count(2), 2)),
        faulty(plain(base, Merge, 2, Count(2), 1)),
        faulty(plain(base, Fork, 2, Count(2), 1)),
    ];
    // Equal delays would hide a row that mistakes one for another, or for the number 1.
    if has_usual_delays(base) {
        suite.push(delays([2, 5, 3], faulty(plain(base, Line, 3, Count(1), 1))));
        suite.push(delays([5, 3, 2], plain(base, Merge, 2, Count(2), 1)));
    }
    suite
}

fn plain(base: &Bounds, layout: Layout, cores: u32, bursts: Bursts, wavelengths: u32) -> Bounds {
    Bounds { layout, cores, bursts, wavelengths, ..base.clone() }
}

fn faulty(bounds: Bounds) -> Bounds {
    Bounds { losses: 1, errors: 1, closes: 1, ..bounds }
}

fn ahead(margin: u32, bounds: Bounds) -> Bounds {
    Bounds { offset: Some(bounds.least_offset().saturating_add(margin)), ..bounds }
}

fn delays([t_setup, t_oxc, t_link]: [u32; 3], bounds: Bounds) -> Bounds {
    Bounds { t_setup, t_oxc, t_link, ..bounds }
}

fn has_usual_delays(bounds: &Bounds) -> bool {
    let of = |bounds: &Bounds| [bounds.t_setup, bounds.t_oxc, bounds.t_link];
    of(bounds) == of(&Bounds::default())
}
