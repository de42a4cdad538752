//! What a file's own properties must remember. History costs states, so only what is read is kept.

use super::properties::Properties;
use super::shape::{Shape, reads_a_timer};
use burstcheck_models::Property;
use burstcheck_models::parts::At;
use burstcheck_spec::property::{BurstFact, Condition, Form, NodeFact, Sort};

#[derive(Clone)]
pub(super) struct Watch<V> {
    pub(super) watchers: Vec<Watcher<V>>,
    /// A bit for each fact about a burst, and for each notice, that is read.
    pub(super) facts: u8,
    pub(super) notices: u8,
    /// How many countdowns they need.
    pub(super) cells: usize,
}

#[derive(Clone)]
pub(super) struct Watcher<V> {
    /// Its position among all properties, and among the file's.
    pub(super) position: usize,
    pub(super) own: usize,
    pub(super) premise: Option<Condition>,
    pub(super) reads_a_timer: bool,
    pub(super) is_of_a_burst: bool,
    pub(super) within: V,
    /// For "leads to", a countdown for each burst and switch that it is about.
    first_cell: usize,
    places: Vec<At>,
}

impl<V: Copy> Watch<V> {
    /// `within` has a value for each of the file's properties.
    pub(super) fn new(shape: &Shape, wanted: Properties, within: &[V]) -> Watch<V> {
        let mut watch = Watch { watchers: Vec::new(), facts: 0, notices: 0, cells: 0 };
        for (own, property) in shape.protocol.properties().iter().enumerate() {
            let (position, form) = (Property::ALL.len() + own, &property.form);
            if !wanted.contains(position) {
                continue;
            }
            form.for_each_atom(&mut |atom| watch.note_what_is_read(atom));
            let is_of_a_burst = form.each().contains(&Sort::Burst);
            let slots = if is_of_a_burst { shape.bounds.slots() as u8 } else { 1 };
            let is_of_a_switch = form.each().iter().any(|&sort| sort != Sort::Burst);
            let switches = if is_of_a_switch { shape.bounds.cores as u8 } else { 1 };
            let places =
                (0..slots).flat_map(|slot| (1..=switches).map(move |depth| At { slot, depth }));
            let watcher = watch.watchers.push_mut(Watcher {
                position,
                own,
                premise: form.premise(),
                reads_a_timer: reads_a_timer(form),
                is_of_a_burst,
                within: within[own],
                first_cell: watch.cells,
                places: places.filter(|_| matches!(form, Form::LeadsTo(_))).collect(),
            });
            watch.cells += watcher.places.len();
        }
        watch
    }

    fn note_what_is_read(&mut self, atom: &Condition) {
        match atom {
            Condition::Burst(_, fact) => self.facts |= 1 << *fact as u8,
            Condition::Node(_, NodeFact::Passed) => self.facts |= 1 << BurstFact::Sent as u8,
            Condition::Told(_, notice) => self.notices |= 1 << *notice as u8,
            _ => {}
        }
    }
}

impl<V> Watcher<V> {
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, At)> {
        (self.first_cell..).zip(self.places.iter().copied())
    }
}
