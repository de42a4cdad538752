//! From one stored state to the new ones that follow from it.

use super::findings::Setback;
use super::problem::Problem;
use super::store::{Exactness, Rank, State, Store};
use super::successors::{Alarm, Branch, Past, Successors};
use super::zone::{Draft, Zone};
use crate::network::{Cell, Properties, World};
use crate::polyhedra::vector::{Matrix, add_multiple};
use crate::polyhedra::{Polyhedron, Sign, Union};
use crate::symbolic::{Form, Solver};
use crate::time::{Failure, Number};
use burstcheck_spec::rules::Overflow;
use std::rc::Rc;
use std::sync::Arc;

/// The most messages in flight. `check` holds 24.
const MOST_MAIL: usize = 64;

/// How an attempt deals with loops.
#[derive(Clone, Copy)]
pub(super) struct Method {
    /// After how many turns of a loop it widens.
    widens_after: Option<usize>,
    /// Whether it lets states that are not exact stand in for those that are. That is faster if
    /// nothing is violated.
    pub(super) is_hasty: bool,
}

impl Method {
    pub(super) const FIRST: Method = Method { widens_after: Some(1), is_hasty: true };
    /// With free names, a loop that has not settled by now is taken never to.
    const MOST_TURNS: usize = 100;

    /// One that takes more care.
    pub(super) fn next(self) -> Method {
        let widens_after = match self.widens_after {
            turns if self.is_hasty => turns,
            Some(1) => Some(3),
            _ => None,
        };
        Method { widens_after, is_hasty: false }
    }

    /// After how many turns it looks for a ratio to bound.
    fn patience(self) -> usize {
        self.widens_after.unwrap_or(0) + 8
    }
}

/// What is still being looked for. It shrinks as violations are found.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) properties: Properties,
    /// Values of the free names.
    pub(super) region: Union,
    /// A polyhedron that contains them.
    pub(super) envelope: Polyhedron,
}

/// All that follows from a state, in its solver's forms.
pub(super) struct Expansion {
    pub(super) solver: Solver,
    pub(super) reached: Vec<Branch>,
    pub(super) alarms: Vec<Alarm>,
    tested: Properties,
}

/// A branch's world as it is stored.
pub(super) struct Settled {
    pub(super) world: World<Form>,
    /// The slot that each burst had before.
    pub(super) order: Vec<u8>,
    pub(super) forms: Vec<Form>,
    kinds: Vec<Cell>,
}

/// An [`Alarm`], as far as the search needs it.
pub(super) struct Report {
    pub(super) state: usize,
    /// Its position among the state's alarms.
    pub(super) position: usize,
    /// The values of the free names for which it goes off.
    pub(super) values: Polyhedron,
    pub(super) broken: Properties,
    pub(super) doubted: Properties,
    pub(super) exactness: Exactness,
}

/// What one state adds to a search.
pub(super) struct Harvest {
    pub(super) found: Vec<State>,
    pub(super) reports: Vec<Report>,
    pub(super) tested: Properties,
}

pub(super) struct Expander<'a> {
    pub(super) problem: &'a Problem,
    pub(super) method: Method,
    pub(super) store: &'a Store,
}

impl Problem {
    /// The same state and target always give the same expansion.
    pub(super) fn expand(&self, state: &State, target: &Target) -> Result<Expansion, Failure> {
        // An unknown for the delay, and one for the length of each burst that may open.
        let case =
            state.zone.polyhedron().with_room(2 + usize::from(state.world.budgets.bursts > 0));
        let solver = Solver::new(&self.forms, case.width(), self.space.scale.parts);
        for cell in state.zone.cells().iter() {
            solver.form(cell);
        }
        let mut successors = Successors {
            solver: &solver,
            plan: &self.plan,
            wanted: target.properties,
            goes_on: self.names == 0,
            reached: Vec::new(),
            alarms: Vec::new(),
            tested: Properties::default(),
            followed: Default::default(),
        };
        if let Some(case) = case.and_all(target.envelope.rows())?
            && (target.region.pieces().len() == 1 || target.region.meeting(&case)?.is_some())
        {
            let mut past = Past::default();
            past.opened = state.opened;
            successors.follow(Branch {
                world: (*state.world).clone(),
                case: Rc::new(case),
                past,
            })?;
        }
        let Successors { reached, alarms, tested, .. } = successors;
        Ok(Expansion { solver, reached, alarms, tested })
    }

    /// Sorts a world's bursts and numbers its cells. A cell that is plainly 0 stays in the world.
    pub(super) fn settle(&self, mut world: World<Form>) -> Settled {
        let order = match self.plan.frame.is_global() || self.plan.is_watching() {
            true => world.slots().collect(),
            false => world.sort_bursts(),
        };
        let (mut forms, mut kinds) = (Vec::with_capacity(32), Vec::with_capacity(32));
        world.each_cell(|value, kind| {
            if *value != Form::ZERO {
                forms.push(std::mem::replace(value, Form::at(self.forms.len() + forms.len())));
                kinds.push(kind);
            }
        });
        Settled { world, order, forms, kinds }
    }

    pub(super) fn first_state(&self, target: &Target) -> Result<State, Overflow> {
        let cells = Matrix::new(target.envelope.width());
        Ok(State {
            world: Arc::new(self.plan.start()),
            zone: Draft::new(&target.envelope, &cells, self.names)?.finish()?,
            parents: Vec::new(),
            ages: Vec::new(),
            opened: 0,
            rank: Rank::default(),
            exactness: Exactness::Exact,
        })
    }
}

impl Expander<'_> {
    /// The states that follow from one and are not yet covered, and the alarms on the way.
    pub(super) fn run(&self, parent: usize, target: &Target) -> Result<Harvest, Setback> {
        let from = &self.store.states[parent];
        let Expansion { solver, reached, alarms, tested } = self.problem.expand(from, target)?;
        let exactness = |past: &Past| {
            from.exactness.max(if past.is_approximate {
                Exactness::Folded
            } else {
                Exactness::Exact
            })
        };
        let mut reports = Vec::new();
        for (position, Alarm { case, past, broken, doubted, .. }) in alarms.into_iter().enumerate()
        {
            let values = case.shadow(1 + self.problem.names)?;
            reports.push(Report {
                state: parent,
                position,
                values,
                broken,
                doubted,
                exactness: exactness(&past),
            });
        }
        let (mut found, mut scratch) = (Vec::<State>::new(), Vec::new());
        'branches: for Branch { world, case, past } in reached {
            let Settled { world, forms, kinds, .. } = self.problem.settle(world);
            let cells = solver.rows(&forms);
            let draft = Draft::new(&case, &cells, self.problem.names)?;
            let stored = self.store.of(&world);
            if self.store.covers(stored.map_or(&[], |(_, states)| states), &draft, &mut scratch)? {
                continue;
            }
            for sibling in found.iter().filter(|sibling| *sibling.world == world) {
                if sibling.zone.covers_draft(&draft, &mut scratch)? {
                    continue 'branches;
                }
            }
            let age = |form: &Form| {
                let cell = solver.root(*form).position().checked_sub(self.problem.forms.len());
                cell.and_then(|cell| from.ages.get(cell)).map_or(0, |age| age.saturating_add(1))
            };
            let mut state = State {
                rank: Rank {
                    faults: self.faults_in(&world),
                    progress: from.rank.progress + past.progress,
                },
                world: stored.map_or_else(|| Arc::new(world), |(world, _)| Arc::clone(world)),
                zone: draft.finish()?,
                parents: vec![parent],
                ages: forms.iter().map(age).collect(),
                opened: past.opened,
                exactness: exactness(&past),
            };
            self.cut_short(&mut state, &kinds, target)?;
            if (self.method.is_hasty || state.exactness == Exactness::Widened)
                && let Some(wider) = self.forgetful(&state, target)?
            {
                state.zone = wider;
                state.exactness = Exactness::Widened;
            }
            found.push(state);
        }
        Ok(Harvest { found, reports, tested })
    }

    fn faults_in(&self, world: &World<Form>) -> u32 {
        let (bounds, left) = (&self.problem.plan.shape.bounds, world.budgets);
        let left = [left.losses, left.errors, left.closes, left.keepalive_losses];
        bounds.losses + bounds.errors + bounds.closes + bounds.keepalive_losses
            - left.into_iter().map(u32::from).sum::<u32>()
    }

    /// Deals with a state that looks like part of a loop which may never end.
    fn cut_short(&self, state: &mut State, kinds: &[Cell], target: &Target) -> Result<(), Setback> {
        let states = &self.store.states;
        let lineage =
            std::iter::successors(Some(&*state), |state| Some(&states[*state.parents.first()?]));
        let turns = lineage
            .enumerate()
            .skip(1)
            .filter(|(_, earlier)| Arc::ptr_eq(&earlier.world, &state.world));
        let periods: Vec<usize> = turns.map(|(steps, _)| steps).collect();
        let turns = periods.len();
        let mail = &state.world.mail;
        let is_crowded = mail.windows(3).any(|run| {
            run.iter().all(|letter| {
                (letter.to, letter.line(), letter.message)
                    == (run[0].to, run[0].line(), run[0].message)
            })
        });
        if self.method.is_hasty && turns > self.method.patience() {
            return Err(Setback::NeedsCare);
        }
        if (is_crowded || turns > self.method.patience())
            && let Some(bound) = self.problem.ratio_bound(
                state.zone.polyhedron(),
                &target.region,
                turns <= self.method.patience(),
            )?
        {
            return Err(Setback::NeedsBound(bound));
        }
        if mail.len() > MOST_MAIL {
            return Err(Setback::TooMuchMail);
        }
        if self.problem.names > 0 && turns > Method::MOST_TURNS {
            return Err(Setback::Endless);
        }
        if self.method.widens_after.is_none_or(|most| turns < most) {
            return Ok(());
        }
        // Each burst may have a loop of its own, so a whole turn may pass this world once for each.
        let mut counting = state.ages.len() + 1;
        for &period in periods.iter().take(state.world.bursts.len()) {
            let older = state.ages.iter().filter(|&&age| usize::from(age) >= period).count();
            if std::mem::replace(&mut counting, older) != older
                && let Some(wider) = self.widened(state, kinds, period)?
            {
                state.zone = wider;
                state.exactness = Exactness::Widened;
            }
        }
        Ok(())
    }

    /// The zone without what it knows of the names that no longer matter, if that adds to it.
    fn forgetful(&self, state: &State, target: &Target) -> Result<Option<Zone>, Overflow> {
        let needed = self.problem.needs.of(&self.problem.plan, &state.world);
        let idle: Vec<usize> =
            (1..=self.problem.names).filter(|name| needed >> name & 1 == 0).collect();
        if idle.is_empty() {
            return Ok(None);
        }
        let mut polyhedron = state.zone.polyhedron().with_room(idle.len());
        let mut cells = state.zone.cells().widened(polyhedron.width());
        for name in idle {
            let former = polyhedron.add_unknown()?;
            polyhedron.swap(name, former);
            cells.iter_mut().for_each(|cell| cell.swap(name, former));
        }
        match polyhedron.and_all(target.envelope.rows())? {
            Some(polyhedron) => state.zone.grown_to(&polyhedron, &cells),
            None => Ok(None),
        }
    }

    /// The zone after any further time in which only those cells count that have been counting for
    /// a whole turn of the loop, if that adds to it. It includes all later turns.
    fn widened(
        &self,
        state: &State,
        kinds: &[Cell],
        period: usize,
    ) -> Result<Option<Zone>, Overflow> {
        let mut polyhedron = state.zone.polyhedron().with_room(1);
        let mut further = vec![0; polyhedron.width()];
        further[polyhedron.add_unknown()?] = 1;
        let mut cells = state.zone.cells().widened(further.len());
        for ((cell, kind), &age) in cells.iter_mut().zip(kinds).zip(&state.ages) {
            match kind {
                Cell::CountsDown if usize::from(age) >= period => add_multiple(cell, -1, &further)?,
                Cell::CountsUp if usize::from(age) >= period => add_multiple(cell, 1, &further)?,
                _ => {}
            }
        }
        let polyhedron = polyhedron.and_all(cells.iter().map(|cell| (cell, Sign::NonNegative)))?;
        let polyhedron = polyhedron.expect("it includes the zone itself");
        state.zone.grown_to(&polyhedron, &cells)
    }
}
