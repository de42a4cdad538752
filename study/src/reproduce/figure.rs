//! Figures that can be measured under any reading or control, and are not until they are asked for.

use super::lab::{Lab, Place, Result, model};
use super::measurement::{Interval, Measurement};
use super::tally::{ClassTally, Count, Tally};
use super::variant::Variant;
use crate::Error;
use burstcheck_analysis::Solution;
use burstcheck_network::Network;
use std::ops::Range;
use std::rc::Rc;

type Lazy<T> = Rc<dyn Fn(&Lab) -> Result<T>>;

/// A quantity with a value in each replication.
#[derive(Clone)]
pub(super) struct Figure(Lazy<Measurement>);

/// A figure, or a ratio of two, with its confidence interval.
#[derive(Clone)]
pub(super) struct Estimate(Lazy<Interval>);

impl Figure {
    pub(super) fn new(measure: impl Fn(&Lab) -> Result<Measurement> + 'static) -> Figure {
        Figure(Rc::new(measure))
    }

    pub(super) fn formula(value: impl Fn(&Lab) -> Result<f64> + 'static) -> Figure {
        Figure::new(move |lab| value(lab).map(Measurement::exact))
    }

    pub(super) fn constant(value: f64) -> Figure {
        Figure::formula(move |_| Ok(value))
    }

    pub(super) fn measure(&self, lab: &Lab) -> Result<Measurement> {
        self.0(lab)
    }

    pub(super) fn over(self, other: Figure) -> Estimate {
        Estimate(Rc::new(move |lab| Ok(self.measure(lab)?.over(&other.measure(lab)?))))
    }

    /// This over a formula's value.
    pub(super) fn per(self, formula: Figure) -> Figure {
        Figure::new(move |lab| {
            Ok(self.measure(lab)?.scaled(1.0 / formula.measure(lab)?.mean(), 0.0))
        })
    }

    /// This over another figure, in each replication.
    pub(super) fn each_over(self, other: Figure) -> Figure {
        Figure::new(move |lab| Ok(self.measure(lab)?.each_over(&other.measure(lab)?)))
    }

    /// `offset + factor * self`.
    pub(super) fn scaled(self, factor: f64, offset: f64) -> Figure {
        Figure::new(move |lab| Ok(self.measure(lab)?.scaled(factor, offset)))
    }

    /// The same figure, after one more change to its scenarios.
    pub(super) fn with(self, variant: Variant) -> Figure {
        Figure::new(move |lab| self.measure(&lab.and(variant)))
    }

    /// The same figure, which no reading or control changes.
    pub(super) fn fixed(self) -> Figure {
        Figure::new(move |lab| self.measure(&lab.under(&[])))
    }

    /// This figure, except that a variant puts another in its place.
    pub(super) fn or_under(self, variant: Variant, other: Figure) -> Figure {
        Figure::new(move |lab| if lab.is_under(variant) { &other } else { &self }.measure(lab))
    }
}

impl Estimate {
    pub(super) fn measure(&self, lab: &Lab) -> Result<Interval> {
        self.0(lab)
    }
}

impl From<Figure> for Estimate {
    fn from(figure: Figure) -> Estimate {
        Estimate(Rc::new(move |lab| Ok(figure.measure(lab)?.interval())))
    }
}

impl Place {
    /// Any figure of a replication.
    pub(super) fn read(self, figure: impl Fn(&Tally) -> Option<f64> + 'static) -> Figure {
        Figure::new(move |lab| Ok(each(&lab.runs(&self, false)?, &figure)))
    }

    /// How far the departures are from a Poisson process.
    pub(super) fn departures(self) -> Figure {
        Figure::new(move |lab| Ok(each(&lab.runs(&self, true)?, |run| run.departures)))
    }

    /// The loss of any group of bursts.
    pub(super) fn loss_of(self, count: impl Fn(&Tally) -> Count + 'static) -> Figure {
        Figure::new(move |lab| {
            Ok(Measurement::share(&Vec::from_iter(lab.runs(&self, false)?.iter().map(&count))))
        })
    }

    pub(super) fn loss(self) -> Figure {
        self.loss_of(|run| run.overall)
    }

    pub(super) fn class(self, class: usize) -> Figure {
        self.loss_of(move |run| run.classes[class].count)
    }

    /// The loss of the bursts that reach this port of their routes, counted from 1.
    pub(super) fn hop(self, hop: usize) -> Figure {
        self.loss_of(move |run| total(&run.hops, |&number| number == hop))
    }

    /// The loss on routes of this many links.
    pub(super) fn length(self, links: usize) -> Figure {
        self.loss_of(move |run| total(&run.lengths, |&number| number == links))
    }

    /// The loss on the routes of most links.
    pub(super) fn longest(self) -> Figure {
        self.loss_of(|run| run.lengths.last().map_or((0, 0), |(_, count)| *count))
    }

    /// The loss of the pairs whose source and destination pass a test.
    pub(super) fn pairs(self, test: fn(&[usize; 2]) -> bool) -> Figure {
        self.loss_of(move |run| total(&run.pairs, test))
    }

    /// The loss of a class in some intervals of time.
    pub(super) fn class_in(self, class: usize, periods: Range<usize>) -> Figure {
        self.loss_of(move |run| sum(during(run, class, &periods).map(|one| one.count)))
    }

    /// The flows of a class that lose more than their threshold.
    pub(super) fn unsatisfied(self, class: usize) -> Figure {
        self.count(move |run| run.classes[class].unsatisfied)
    }

    /// The unsatisfied flows of all classes.
    pub(super) fn all_unsatisfied(self) -> Figure {
        self.count(|run| run.classes.iter().map(|class| class.unsatisfied).sum())
    }

    /// The unsatisfied flows of a class, added up over some intervals of time.
    pub(super) fn unsatisfied_in(self, class: usize, periods: Range<usize>) -> Figure {
        self.count(move |run| during(run, class, &periods).map(|one| one.unsatisfied).sum())
    }

    fn count(self, count: impl Fn(&Tally) -> usize + 'static) -> Figure {
        Figure::new(move |lab| {
            let runs = lab.runs(&self, false)?;
            Ok(Measurement::count(runs.iter().map(|run| count(run) as f64).collect()))
        })
    }

    /// Any figure of the analytical model, which must be there.
    pub(super) fn modelled(self, figure: fn(&Network, &Solution) -> f64) -> Figure {
        Figure::formula(move |lab| {
            let (network, analysis) = model(&lab.scenario(&self)?)?;
            let solution = analysis.solution.ok_or_else(|| Error::new(analysis.explanation))?;
            Ok(figure(&network, &solution))
        })
    }

    pub(super) fn modelled_loss(self) -> Figure {
        self.modelled(|_, solution| solution.loss)
    }
}

fn each(runs: &[Tally], figure: impl Fn(&Tally) -> Option<f64>) -> Measurement {
    Measurement::new(runs.iter().map(|run| figure(run).unwrap_or(f64::NAN)).collect())
}

fn during<'a>(
    run: &'a Tally,
    class: usize,
    periods: &Range<usize>,
) -> impl Iterator<Item = &'a ClassTally> + use<'a> {
    run.periods.iter().take(periods.end).skip(periods.start).map(move |classes| &classes[class])
}

/// The sum of the rows whose keys pass a test.
pub(super) fn total<K>(rows: &[(K, Count)], test: impl Fn(&K) -> bool) -> Count {
    sum(rows.iter().filter(|(key, _)| test(key)).map(|(_, count)| *count))
}

fn sum(counts: impl Iterator<Item = Count>) -> Count {
    counts.fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1))
}
