//! Everything that can follow from one symbolic state, up to the next instant at which time can pass.
//!
//! Where links are folded, moves at different nodes within an instant can be made in any order with
//! the same result, so long as a message is sent before it arrives. Only some orders are tried:
//!
//! - A message that has just been sent downstream is followed at once, with whatever else can
//!   happen first at the node that it goes to.
//! - Otherwise the nodes of an instant take their turns from the sources on.

use crate::network::{Move, Offer, Outcome, Plan, Properties, Step, When, World};
use crate::polyhedra::Sign;
use crate::symbolic::{Case, Form, Solver};
use crate::time::{Failure, Number};
use burstcheck_models::Property;
use burstcheck_models::parts::{At, Lane};
use burstcheck_spec::arithmetic::Arithmetic;
use foldhash::HashMap;
use std::rc::Rc;

/// The most moves of one instant that are followed before a state is stored.
const LONGEST_CHAIN: usize = 48;

/// One way on from a state.
#[derive(Clone)]
pub(super) struct Branch {
    pub(super) world: World<Form>,
    pub(super) case: Case,
    pub(super) past: Past,
}

#[derive(Clone, Default)]
pub(super) struct Past {
    /// The last move since the state.
    last: Option<Rc<Made>>,
    moves: usize,
    /// The levels below this have had their turn in this instant.
    floor: u8,
    pub(super) opened: u8,
    /// How many times a machine changed its state.
    pub(super) progress: u32,
    pub(super) is_approximate: bool,
}

pub(super) struct Made {
    before: Option<Rc<Made>>,
    /// How long after the one before.
    pub(super) delay: Form,
    pub(super) at: At,
    pub(super) what: Move<Form>,
    pub(super) pick: u8,
}

impl Past {
    /// The moves since the state, from the last back.
    pub(super) fn backwards(&self) -> impl Iterator<Item = &Made> {
        std::iter::successors(self.last.as_deref(), |made| made.before.as_deref())
    }
}

/// A branch on which a property is broken, or in doubt.
pub(super) struct Alarm {
    pub(super) case: Case,
    pub(super) past: Past,
    /// How long after the last move, if a property that reads timers may be the cause.
    pub(super) waited: Option<Form>,
    pub(super) broken: Properties,
    pub(super) doubted: Properties,
}

pub(super) struct Successors<'a> {
    pub(super) solver: &'a Solver,
    pub(super) plan: &'a Plan<Form>,
    pub(super) wanted: Properties,
    /// Whether a run goes on after a violation.
    pub(super) goes_on: bool,
    pub(super) reached: Vec<Branch>,
    pub(super) alarms: Vec<Alarm>,
    pub(super) tested: Properties,
    /// The cases in which each world has been followed, to spare the same moves in another order.
    pub(super) followed: HashMap<World<Form>, Vec<(Case, Past)>>,
}

type Result<T = ()> = std::result::Result<T, Failure>;

impl Successors<'_> {
    pub(super) fn follow(&mut self, branch: Branch) -> Result {
        let offers = self.plan.offers(&branch.world);
        let is_midway =
            branch.past.moves == 0 || offers.iter().any(|offer| self.is_just_sent(offer));
        if !is_midway && self.has_followed(&branch) {
            return Ok(());
        }
        let is_now = |due| self.solver.is_zero(&branch.case, due);
        let is_urgent = offers.iter().filter_map(Offer::deadline).any(is_now);
        let may_go_on = is_urgent && branch.past.moves < LONGEST_CHAIN && branch.case.room() > 0;
        if branch.past.moves > 0 && !may_go_on {
            self.reached.push(branch);
            Ok(())
        } else if is_urgent {
            self.move_now(&branch, &offers)
        } else {
            self.wait_and_move(&branch, &offers)
        }
    }

    /// Whether all that can follow from a branch has been followed from another, and notes it if not.
    fn has_followed(&mut self, Branch { world, case, past }: &Branch) -> bool {
        let covers = |(earlier, theirs): &(Case, Past)| {
            theirs.floor <= past.floor
                && (theirs.opened, theirs.is_approximate) == (past.opened, past.is_approximate)
                && (Rc::ptr_eq(earlier, case)
                    || (earlier.room() == case.room() && case.is_within(earlier)))
        };
        let own = (case.clone(), past.clone());
        match self.followed.get_mut(world) {
            Some(earlier) if earlier.iter().any(covers) => return true,
            Some(earlier) => earlier.push(own),
            None => drop(self.followed.insert(world.clone(), vec![own])),
        }
        false
    }

    fn level(&self, offer: &Offer<Form>) -> u8 {
        self.plan.frame.level(offer.at.depth)
    }

    fn is_just_sent(&self, offer: &Offer<Form>) -> bool {
        offer.what == Move::Receive(Lane::Downstream)
            && offer.when == When::At(Form::ZERO)
            && self.plan.frame.folds(offer.at.depth)
    }

    fn move_now(&mut self, branch: &Branch, offers: &[Offer<Form>]) -> Result {
        let followed = offers.iter().rfind(|offer| self.is_just_sent(offer));
        for offer in offers {
            let case = match followed {
                _ if self.level(offer) < branch.past.floor => continue,
                Some(letter) if !self.may_precede(&branch.world, offer, letter) => continue,
                Some(_) => self.in_time(branch.case.clone(), offer, Form::ZERO)?,
                None => self.in_turn(branch.case.clone(), offer, Form::ZERO, offers)?,
            };
            let floor = if followed.is_some() { branch.past.floor } else { self.level(offer) };
            if let Some(case) = case {
                self.make(branch, case, offer, Form::ZERO, floor)?;
            }
        }
        Ok(())
    }

    /// Whether a move is at the node that a letter goes to, or can send to it on another link.
    fn may_precede(&self, world: &World<Form>, offer: &Offer<Form>, letter: &Offer<Form>) -> bool {
        let depth = letter.at.depth;
        let [own, theirs] = [offer, letter].map(|one| self.plan.shape.route(one.route(world)));
        own.node(depth) == theirs.node(depth)
            && (offer.at.depth == depth
                || (offer.at.depth < depth && own.link_into(depth) != theirs.link_into(depth)))
    }

    /// The part of a case in which a move can be made after `delay`.
    fn in_time(&self, case: Case, offer: &Offer<Form>, delay: Form) -> Result<Option<Case>> {
        let (due, slack) = match offer.when {
            When::At(due) => (due, delay),
            When::By(due) => (due, self.solver.add(delay, self.plan.delays.jitter)?),
            When::Freely => return Ok(Some(case)),
        };
        Ok(self.solver.assume(case, [due, slack], Sign::NonNegative)?)
    }

    /// The part of that in which nothing is due by then at a lower level.
    fn in_turn(
        &self,
        case: Case,
        offer: &Offer<Form>,
        delay: Form,
        offers: &[Offer<Form>],
    ) -> Result<Option<Case>> {
        let lower = offers.iter().filter(|other| self.level(other) < self.level(offer));
        match self.in_time(case, offer, delay)? {
            Some(case) => self.before(case, delay, lower, Sign::Positive),
            None => Ok(None),
        }
    }

    /// The part of a case in which `delay` comes before some deadlines, or by them.
    fn before<'o>(
        &self,
        mut case: Case,
        delay: Form,
        offers: impl Iterator<Item = &'o Offer<Form>> + Clone,
        sign: Sign,
    ) -> Result<Option<Case>> {
        let mut deadlines = offers.filter_map(Offer::deadline);
        if deadlines.clone().any(|due| self.solver.is_plainly_not([delay, due], sign)) {
            return Ok(None);
        }
        for due in &mut deadlines {
            match self.solver.assume(case, [delay, due], sign)? {
                Some(part) => case = part,
                None => return Ok(None),
            }
        }
        Ok(Some(case))
    }

    fn wait_and_move(&mut self, branch: &Branch, offers: &[Offer<Form>]) -> Result {
        for cause in offers.chunk_by(|one, other| (one.at, one.when) == (other.at, other.when)) {
            let When::At(due) = cause[0].when else { continue };
            let case = self.in_turn(branch.case.clone(), &cause[0], due, offers)?;
            for waited in self.wait(branch, case, due, offers)? {
                for offer in cause {
                    self.make(&waited, waited.case.clone(), offer, due, self.level(offer))?;
                }
            }
        }
        // The last of a burst's light may free a slot, and so let another burst open.
        let is_free = |offer: &Offer<Form>| !matches!(offer.when, When::At(_));
        if offers.iter().any(is_free)
            || !branch.world.edges.is_empty()
            || self.plan.watches_timers()
        {
            let mut case = branch.case.clone();
            let delay = self.solver.unknown(&mut case)?;
            for waited in self.wait(branch, Some(case), delay, offers)? {
                let offers = self.plan.offers(&waited.world);
                for offer in offers.iter().filter(|offer| is_free(offer)) {
                    if let Some(case) =
                        self.in_turn(waited.case.clone(), offer, Form::ZERO, &offers)?
                    {
                        self.make(&waited, case, offer, delay, self.level(offer))?;
                    }
                }
            }
        }
        if offers.is_empty() {
            self.wait_for_ever(branch)?;
        }
        Ok(())
    }

    fn wait_for_ever(&mut self, branch: &Branch) -> Result {
        for mut waited in self.wait(branch, Some(branch.case.clone()), Form::NONE, &[])? {
            if self.plan.is_deadlocked(&waited.world) {
                let mut outcome = Outcome::default();
                outcome.broken.insert(Property::NoDeadlock as usize);
                self.judge(&mut waited, outcome, None);
            }
        }
        Ok(())
    }

    /// The ways in which `delay` can pass, where no deadline comes sooner.
    fn wait(
        &mut self,
        from: &Branch,
        case: Option<Case>,
        delay: Form,
        offers: &[Offer<Form>],
    ) -> Result<Vec<Branch>> {
        let Some(case) = case else { return Ok(Vec::new()) };
        let Some(case) = self.before(case, delay, offers.iter(), Sign::NonNegative)? else {
            return Ok(Vec::new());
        };
        let ways = self.solver.paths(case, || {
            let mut world = from.world.clone();
            let outcome = Step::new(self.solver, self.plan, &mut world, &mut ()).wait(delay);
            (world, outcome)
        })?;
        let judged = ways.into_iter().filter_map(|(case, (world, outcome))| {
            let mut branch = Branch { world, case, past: from.past.clone() };
            let waited = Some(delay).filter(|delay| delay.is_some() && self.plan.watches_timers());
            self.judge(&mut branch, outcome, waited).then_some(branch)
        });
        Ok(judged.collect())
    }

    /// Makes a move in every way, and goes on from each.
    fn make(
        &mut self,
        from: &Branch,
        mut case: Case,
        offer: &Offer<Form>,
        delay: Form,
        floor: u8,
    ) -> Result {
        let (at, mut what) = (offer.at, offer.what);
        let mut past = Past { floor, moves: from.past.moves + 1, ..from.past.clone() };
        if let Move::Open { length, .. } = &mut what {
            // With folded links, a slot may be free sooner than it really is.
            past.opened = past.opened.saturating_add(1);
            past.is_approximate |=
                !self.plan.frame.is_global() && usize::from(past.opened) > from.world.bursts.len();
            if length.is_none() {
                let any = self.solver.unknown(&mut case)?;
                let above_zero = self.solver.assume(case, [Form::ZERO, any], Sign::Positive)?;
                case = above_zero.expect("a new unknown can be anything");
                *length = Some(any);
            }
        }
        let picks = if self.plan.shape.any_pick { self.plan.shape.wavelengths } else { 1 };
        for pick in 0..picks {
            let ways = self.solver.paths(case.clone(), || {
                let mut world = from.world.clone();
                let outcome =
                    Step::new(self.solver, self.plan, &mut world, &mut ()).make(at, what, pick);
                (world, outcome)
            })?;
            let has_reserved = ways.iter().any(|(_, (_, outcome))| outcome.has_reserved);
            let last = Some(Rc::new(Made { before: past.last.clone(), delay, at, what, pick }));
            for (case, (world, outcome)) in ways {
                let mut branch = Branch { world, case, past: Past { last: last.clone(), ..past } };
                if outcome.pick == 0 && self.judge(&mut branch, outcome, None) {
                    self.follow(branch)?;
                }
            }
            if !has_reserved {
                break;
            }
        }
        Ok(())
    }

    /// Takes note of what a step did. Returns whether to go on from it.
    fn judge(&mut self, branch: &mut Branch, outcome: Outcome, waited: Option<Form>) -> bool {
        self.tested = self.tested.and(outcome.tested);
        branch.past.is_approximate |= outcome.is_approximate;
        branch.past.progress += u32::from(outcome.has_progressed);
        let (broken, doubted) =
            (outcome.broken.among(self.wanted), outcome.doubted.among(self.wanted));
        if broken.is_empty() && doubted.is_empty() {
            return true;
        }
        self.alarms.push(Alarm {
            case: branch.case.clone(),
            past: branch.past.clone(),
            waited,
            broken,
            doubted,
        });
        (broken.is_empty() || self.goes_on) && doubted != self.wanted
    }
}
