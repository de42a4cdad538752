//! The instances that each mechanism is checked on when it is given none.

use super::{Converting, Instance, Mechanism, Options, Variant};
use crate::Bursts::{Count, Forever};
use crate::Layout::{Fork, Line, Merge};
use crate::{Bounds, Bursts, Layout, Length};
use burstcheck_spec::rules::Scheme;

/// One instance of a suite. Whatever the user chose wins over what it asks for.
struct Row {
    bounds: Bounds,
    options: Options,
}

impl Instance {
    /// The standard suite of its mechanism, simplest first. The variants, options, scheme, delays and
    /// lengths are its own.
    pub fn suite(&self) -> Vec<Instance> {
        let row = |layout: Layout, cores, bursts: Bursts, wavelengths| Row {
            bounds: Bounds { layout, cores, bursts, wavelengths, ..self.bounds.clone() },
            options: self.options,
        };
        let rows = match self.name {
            Mechanism::Learning => learning(row),
            Mechanism::Preemption => preemption(row),
            Mechanism::Deflection => deflection(row),
        };
        let lingers = self.variants.contains(&Variant::LingeringCrossConnect);
        rows.into_iter()
            .filter(|row| !(lingers && row.bounds.bursts == Forever))
            .map(|Row { bounds, options }| Instance { bounds, options, ..self.clone() })
            .collect()
    }
}

fn learning(row: impl Fn(Layout, u32, Bursts, u32) -> Row) -> Vec<Row> {
    vec![
        row(Line, 3, Count(1), 2).faults(0, 1),
        row(Line, 4, Count(1), 2).faults(1, 1).converting(Converting::Odd),
        row(Line, 3, Count(1), 2).faults(1, 1).converting(Converting::All).uneven(),
        row(Merge, 3, Count(2), 2).converting(Converting::Odd),
        row(Fork, 2, Count(2), 1).faults(1, 1),
        row(Merge, 2, Forever, 1).converting(Converting::Odd),
    ]
}

fn preemption(row: impl Fn(Layout, u32, Bursts, u32) -> Row) -> Vec<Row> {
    vec![
        row(Merge, 1, Count(2), 1),
        row(Fork, 2, Count(2), 1).faults(1, 1),
        row(Merge, 3, Count(2), 1).faults(0, 1).converting(Converting::Odd),
        row(Merge, 2, Count(2), 2).faults(1, 0),
        row(Fork, 2, Count(2), 1).faults(1, 0).relaying(),
        row(Fork, 2, Count(2), 1).faults(1, 0).scheme(Scheme::Jit),
        row(Fork, 1, Count(2), 1).faults(1, 0).uneven(),
        row(Fork, 1, Count(2), 1).faults(1, 0).scheme(Scheme::Horizon),
        row(Fork, 1, Count(3), 1).short(),
        row(Merge, 1, Forever, 1).faults(1, 0),
    ]
}

fn deflection(row: impl Fn(Layout, u32, Bursts, u32) -> Row) -> Vec<Row> {
    vec![
        row(Line, 1, Count(2), 1),
        row(Merge, 2, Count(2), 1).faults(1, 1),
        row(Line, 3, Count(1), 2).faults(1, 3).order(2).converting(Converting::Odd),
        row(Line, 2, Count(1), 1).faults(0, 2).order(2).uneven(),
        row(Fork, 1, Count(2), 2).converting(Converting::None),
        row(Line, 1, Count(3), 1).order(2).short(),
        row(Merge, 1, Forever, 1).scheme(Scheme::Jit),
    ]
}

impl Row {
    fn faults(mut self, losses: u32, errors: u32) -> Row {
        (self.bounds.losses, self.bounds.errors) = (losses, errors);
        self
    }

    fn converting(mut self, which: Converting) -> Row {
        self.options.converting.get_or_insert(which);
        self
    }

    fn order(mut self, order: u32) -> Row {
        self.options.deflection.get_or_insert(order);
        self
    }

    fn scheme(mut self, scheme: Scheme) -> Row {
        self.bounds.scheme.get_or_insert(scheme.into());
        self
    }

    /// Every message takes as long to process as a setup.
    fn relaying(mut self) -> Row {
        self.options.t_relay.get_or_insert(self.bounds.t_setup);
        self
    }

    fn short(mut self) -> Row {
        if self.bounds.lengths == Length::ALL {
            self.bounds.lengths = vec![Length::Short];
        }
        self
    }

    /// Delays that all differ, so that none can stand in for another.
    fn uneven(mut self) -> Row {
        let Bounds { t_setup, t_oxc, t_link, .. } = &mut self.bounds;
        if [*t_setup, *t_oxc, *t_link] == [1; 3] {
            (*t_setup, *t_oxc, *t_link) = (3, 1, 2);
        }
        self
    }
}
