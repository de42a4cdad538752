//! Where a file's own properties keep what they must remember, among a world's cells.

use crate::bounds::within;
use crate::goal::Marks;
use crate::witness::intern;
use crate::world::MAX_CELLS;
use crate::{Bounds, BoundsError, Property, Witness, World};
use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::property::*;
use burstcheck_spec::{Constants, Notice, Protocol, Role, UnknownName};
use std::ops::Range;

const _: () = assert!(Property::ALL.len() + MAX_PROPERTIES <= Marks::ROOM);
const _: () = assert!(BurstFact::ALL.len() <= 8 && Notice::ALL.len() <= 8);

/// History costs states, so only what some property reads is kept.
#[derive(Default)]
pub(crate) struct Watch {
    pub(crate) watchers: Vec<Watcher>,
    /// The violations at which a wait ends. Those of the service are left out, since stored traces
    /// have waits that go past them.
    pub(super) halting: Marks,
    /// A bit for each fact about a burst that is read. Each slot has a cell for them, from cell 0.
    pub(super) facts: u8,
    /// For each role, a bit for each notice that is read. Each place has a cell for them.
    pub(super) notices: [u8; Role::ALL.len()],
    /// Whether some property asks which link a reservation is on.
    pub(super) reads_links: bool,
    first_notice: usize,
    pub(super) cells: usize,
}

pub(crate) struct Watcher {
    pub(crate) name: &'static str,
    /// Its position in [`Marks`].
    pub(crate) mark: usize,
    pub(crate) premise: Option<Condition>,
    /// See [`Form::local`].
    pub(super) local: Option<Condition>,
    /// For "leads to", a countdown for each binding, which runs while something is owed.
    pub(crate) cells: Range<usize>,
    /// How many of them belong to each slot, if it is about one burst.
    pub(super) per_slot: Option<usize>,
    pub(crate) within: Option<u8>,
}

impl Watch {
    pub(super) fn new(
        protocol: &Protocol,
        constants: &Constants,
        bounds: &Bounds,
    ) -> Result<Watch, BoundsError> {
        check_names(protocol)?;
        let mut watch = Watch::default();
        for property in protocol.properties() {
            property.form.for_each_atom(&mut |atom| watch.note_what_is_read(atom));
        }
        for &property in Property::ALL.iter().filter(|property| property.is_original()) {
            watch.halting.insert(property as usize);
        }
        let slots = bounds.slots() as usize;
        watch.first_notice = usize::from(watch.facts != 0) * slots;
        let has_notices = watch.notices.iter().any(|&bits| bits != 0);
        watch.cells =
            watch.first_notice + usize::from(has_notices) * slots * (bounds.cores as usize + 2);
        for property in protocol.properties() {
            watch
                .add(property, constants, bounds)
                .map_err(|why| on_line(protocol, property.line, &why))?;
        }
        Ok(watch)
    }

    fn note_what_is_read(&mut self, atom: &Condition) {
        match atom {
            Condition::Burst(_, BurstFact::Faulty | BurstFact::LostMessage) => {}
            Condition::Burst(_, fact) => self.facts |= 1 << *fact as u8,
            Condition::Node(_, NodeFact::Passed) => self.facts |= 1 << BurstFact::Sent as u8,
            Condition::Compare(readings, _) => {
                self.reads_links |=
                    readings.iter().any(|(_, reading)| matches!(reading, Reading::Link));
            }
            Condition::Told(place, notice) => {
                for &role in Role::ALL.iter().filter(|&&role| place.node.covers(role)) {
                    self.notices[role as usize] |= 1 << *notice as u8;
                }
            }
            _ => {}
        }
    }

    fn add(
        &mut self,
        property: &OwnProperty,
        constants: &Constants,
        bounds: &Bounds,
    ) -> Result<(), String> {
        let mut watcher = Watcher {
            name: intern(property.name.clone()),
            mark: Property::ALL.len() + self.watchers.len(),
            premise: property.form.premise(),
            local: property.form.local().cloned(),
            cells: self.cells..self.cells,
            per_slot: None,
            within: None,
        };
        if !matches!(property.form, Form::Reachable(_)) {
            self.halting.insert(watcher.mark);
        }
        if let Form::LeadsTo(LeadsTo { each, within: formula, .. }) = &property.form {
            let has = |is_burst| each.iter().any(|binder| (binder.sort == Sort::Burst) == is_burst);
            let switches = if has(false) { bounds.cores as usize } else { 1 };
            watcher.per_slot = has(true).then_some(switches);
            watcher.cells.end += switches * if has(true) { bounds.slots() as usize } else { 1 };
            if let Some(formula) = formula {
                let ticks =
                    constants.value(&Plain, formula).map_err(|overflow| overflow.to_string())?.0;
                within("`within`", ticks, 0, 254).map_err(|error| error.to_string())?;
                watcher.within = Some(ticks as u8);
            }
        }
        self.cells = watcher.cells.end;
        self.watchers.push(watcher);
        match self.cells {
            ..=MAX_CELLS => Ok(()),
            _ => Err(format!(
                "on {bounds}, the properties up to this one have more to remember than the model holds; \
                 state fewer with `whenever`, or check a smaller instance"
            )),
        }
    }

    #[inline]
    pub(crate) fn notice_cell(&self, world: &World, at: At) -> usize {
        self.first_notice + usize::from(at.slot * world.depths + at.depth)
    }

    /// Every cell that is about one slot's burst.
    #[inline]
    pub(super) fn cells_of(&self, depths: u8, slot: u8) -> impl Iterator<Item = usize> {
        let own = usize::from(slot);
        let facts = own..own + usize::from(self.facts != 0);
        let has_notices = self.notices.iter().any(|&bits| bits != 0);
        let places = if has_notices { usize::from(depths) } else { 0 };
        let notices = (0..places).map(move |depth| self.first_notice + own * places + depth);
        let owed = self.watchers.iter().flat_map(move |watcher| watcher.cells_of(slot));
        facts.chain(notices).chain(owed)
    }

    /// Whether each property is about one machine at a time, and so blind to the order of nodes.
    pub(super) fn is_local(&self) -> bool {
        self.watchers.iter().all(|watcher| watcher.local.is_some())
    }

    /// Whether any countdown is running.
    #[inline]
    pub(super) fn is_counting(&self, world: &World) -> bool {
        let mut bounded = self.watchers.iter().filter(|watcher| watcher.within.is_some());
        bounded.any(|watcher| world.cells[watcher.cells.clone()].iter().any(|&cell| cell != 0))
    }
}

impl Watcher {
    /// The slot and switch that a cell is for. Either is arbitrary if the property names none.
    pub(crate) fn place_of(&self, cell: usize) -> At {
        let per_slot = self.per_slot.unwrap_or(self.cells.len());
        let position = cell - self.cells.start;
        At { slot: (position / per_slot) as u8, depth: (position % per_slot) as u8 + 1 }
    }

    pub(super) fn cells_of(&self, slot: u8) -> Range<usize> {
        let count = self.per_slot.unwrap_or(0);
        let first = self.cells.start + usize::from(slot) * count;
        first..first + count
    }
}

fn on_line(protocol: &Protocol, line: usize, cause: &str) -> BoundsError {
    BoundsError::Conflict(format!("{}:{line}: {cause}", protocol.origin()))
}

fn check_names(protocol: &Protocol) -> Result<(), BoundsError> {
    for waiver in protocol.waivers() {
        let known = waiver.name.parse::<Property>();
        known
            .map_err(|unknown: UnknownName| on_line(protocol, waiver.line, &unknown.to_string()))?;
    }
    let witnesses = Witness::all(protocol);
    for OwnProperty { name, line, .. } in protocol.properties() {
        let is_taken = name.parse::<Property>().is_ok()
            || witnesses.iter().any(|witness| witness.name() == name)
            || ["safety", "liveness", "reachable"].contains(&name.as_str());
        if is_taken {
            let cause = format!(
                "`{name}` is the name of a built-in property, witness or kind; choose another"
            );
            return Err(on_line(protocol, *line, &cause));
        }
    }
    Ok(())
}
