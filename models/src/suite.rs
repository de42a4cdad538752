//! The instances that `burstcheck check` runs when it is given none.

use crate::Bursts::{Count, Forever};
use crate::Layout::{Fork, Line, Merge};
use crate::{Bounds, Bursts, Layout};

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
    let plain = |layout: Layout, cores: u32, bursts: Bursts, wavelengths: u32| Bounds {
        layout,
        cores,
        bursts,
        wavelengths,
        ..base.clone()
    };
    let faulty = |bounds: Bounds| Bounds { losses: 1, errors: 1, closes: 1, ..bounds };
    let ahead = |margin: u32, bounds: Bounds| Bounds {
        offset: Some(bounds.least_offset().saturating_add(margin)),
        ..bounds
    };
    let mut suite = vec![
        plain(Line, 1, Count(1), 1),
        faulty(plain(Line, 3, Count(1), 2)),
        // With a margin, answers can reach a source that is still waiting out its offset.
        faulty(ahead(base.t_link.saturating_mul(6), plain(Line, 2, Count(1), 1))),
        plain(Merge, 2, Count(2), 1),
        // The margin lets one setup wait for the other.
        ahead(base.t_setup, Bounds { queueing: true, ..plain(Fork, 2, Count(2), 2) }),
        // The margin leaves room for a third reservation.
        ahead(base.t_oxc.saturating_add(1), plain(Line, 1, Count(3), 1)),
        plain(Merge, 3, Count(2), 2),
        Bounds { losses: 1, ..plain(Merge, 2, Forever, 1) },
        faulty(plain(Line, 1, Count(2), 2)),
        faulty(plain(Merge, 2, Count(2), 1)),
        faulty(plain(Fork, 2, Count(2), 1)),
    ];
    // Equal delays would hide a row that mistakes one for another, or for the number 1.
    let (delays, usual) =
        (|bounds: &Bounds| [bounds.t_setup, bounds.t_oxc, bounds.t_link], Bounds::default());
    if delays(base) == delays(&usual) {
        suite.push(Bounds {
            t_setup: 2,
            t_oxc: 5,
            t_link: 3,
            ..faulty(plain(Line, 3, Count(1), 1))
        });
        suite.push(Bounds { t_setup: 5, t_oxc: 3, t_link: 2, ..plain(Merge, 2, Count(2), 1) });
    }
    suite
}
