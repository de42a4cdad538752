//! One protocol on one instance, for some times.

use crate::network::{Frame, Judged, Plan, Properties, Shape, makes_one_pass};
use crate::polyhedra::vector::Matrix;
use crate::polyhedra::{Polyhedron, Union};
use crate::search::{Findings, Problem, Setback, Watch};
use crate::symbolic::{Form, Solver};
use crate::time::Failure;
use crate::times::{Space, TOO_FINE, Times, tokens};
use crate::{Effort, Inequality, Proof, Region, Verdict};
use burstcheck_models::{Bounds, BoundsError, Bursts, Property};
use burstcheck_search::{Progress, Stop};
use burstcheck_spec::syntax::{Expr, Operator};
use burstcheck_spec::{Protocol, Row, UnknownName};
use std::rc::Rc;
use std::sync::Arc;

/// In states, with one burst at a time. More bursts take more.
const SHORT_SEARCH: u32 = 100;

/// Whether a protocol is safe on one instance, and for which values of the free names.
#[derive(Clone)]
pub struct Question {
    shape: Arc<Shape>,
    space: Arc<Space>,
    /// The values of the free names, split wherever a parameter's formula takes another form.
    cases: Vec<(Polyhedron, Plan<Form>)>,
    /// The forms that the plans refer to.
    forms: Matrix,
    asked: Properties,
    waived: Properties,
}

/// Why a question cannot be asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QuestionError {
    /// The instance is not valid.
    #[error(transparent)]
    Bounds(#[from] BoundsError),
    /// There is no such property.
    #[error(transparent)]
    Property(#[from] UnknownName),
    /// Something is wrong with the times. The text says what to change.
    #[error("{0}")]
    Times(String),
    /// The question is sound, but beyond exact arithmetic. That is no verdict, and no mistake.
    #[error("{TOO_FINE}")]
    Overflow,
}

impl Question {
    /// Asks about every property. The times and lengths in `bounds` are not used.
    pub fn new(
        protocol: Protocol,
        bounds: &Bounds,
        times: &Times,
    ) -> Result<Question, QuestionError> {
        Question::waiting_for(0, protocol, bounds, times)
    }

    /// The default offset leaves time for `waits` other setups.
    pub(crate) fn waiting_for(
        waits: u32,
        protocol: Protocol,
        bounds: &Bounds,
        times: &Times,
    ) -> Result<Question, QuestionError> {
        let shape = Shape::new(protocol, bounds)?;
        let space =
            Space::new(&shape, times, waits, None).map_err(|cause| match cause == TOO_FINE {
                true => QuestionError::Overflow,
                false => QuestionError::Times(cause),
            })?;
        let solver = Solver::empty(1 + space.names.len(), space.scale.parts);
        let delays = space.forms(&solver);
        let plans =
            solver.paths(Rc::new(space.everything()), || Plan::new(&solver, &shape, &delays));
        let mut cases = Vec::new();
        for (case, plan) in plans.map_err(|failure| unworkable(&shape.protocol, failure))? {
            let overflow = |_| unworkable(&shape.protocol, Failure::Overflow);
            let plan = plan.map_err(overflow)?;
            let rows = space.constraint_rows(&solver, &plan).map_err(QuestionError::Times)?;
            let rows = rows.iter().map(|(row, sign)| (&row[..], *sign));
            let case = Rc::unwrap_or_clone(case).and_all(rows).map_err(overflow)?;
            cases.extend(case.map(|case| (case, plan)));
        }
        if cases.is_empty() {
            let all: Vec<String> =
                space.constraints.iter().map(|(place, text)| format!("{text} ({place})")).collect();
            return Err(QuestionError::Times(format!(
                "the region is empty: no values satisfy {}, with every free time above 0; loosen or drop an inequality",
                all.join(" and ")
            )));
        }
        let asked = (0..shape.properties.len()).collect();
        let is_waived = |&position: &usize| {
            shape
                .protocol
                .waivers()
                .iter()
                .any(|waiver| waiver.name == shape.properties[position].name)
        };
        let waived = (0..shape.properties.len()).filter(is_waived).collect();
        Ok(Question {
            shape,
            space: Arc::new(space),
            cases,
            forms: solver.into_forms(),
            asked,
            waived,
        })
    }

    /// Asks only about the properties that have these names or kinds. With none, about all. One
    /// that the file waives is judged only if it is asked for by its own name.
    pub fn about(mut self, names: &[String]) -> Result<Question, QuestionError> {
        let all = &self.shape.properties;
        let is_named = |position: usize, name: &String| {
            name == all[position].name || name == all[position].kind
        };
        if let Some(name) =
            names.iter().find(|name| !self.asked.iter().any(|position| is_named(position, name)))
        {
            let valid = self.asked.iter().map(|position| all[position].name);
            return Err(UnknownName::new("property", name, valid.chain(["safety"])).into());
        }
        let is_asked = |&position: &usize| {
            names.is_empty() || names.iter().any(|name| is_named(position, name))
        };
        self.asked = self.asked.iter().filter(is_asked).collect();
        self.waived = self
            .waived
            .iter()
            .filter(|&position| names.iter().all(|name| name != all[position].name))
            .collect();
        Ok(self)
    }

    /// The properties that it asks about and a proof decides.
    pub fn judged(&self) -> impl Iterator<Item = &'static str> {
        self.to_judge().iter().map(|position| self.shape.properties[position].name)
    }

    fn to_judge(&self) -> Properties {
        self.asked.without(self.waived).among(self.shape.judged().collect())
    }

    /// The protocol.
    pub fn protocol(&self) -> &Protocol {
        &self.shape.protocol
    }

    /// The instance, with `check`'s default times in place of the question's.
    pub fn bounds(&self) -> &Bounds {
        &self.shape.bounds
    }

    /// The names that may have any value, in the order in which formulas list them.
    pub fn free_names(&self) -> &[String] {
        &self.space.names
    }

    /// The inequalities that those values satisfy, as written.
    pub fn constraints(&self) -> impl Iterator<Item = &str> {
        self.space.constraints.iter().map(|(_, text)| text.as_str())
    }

    /// Whether its times are durations, not ticks.
    pub fn has_units(&self) -> bool {
        self.space.scale.is_real()
    }

    /// The scheme, and the times that are not free, in words.
    pub fn settings(&self) -> String {
        self.each_setting().join(", ")
    }

    /// The same, one by one.
    #[doc(hidden)]
    pub fn each_setting(&self) -> Vec<String> {
        self.space
            .settings(&self.forms, &self.cases.iter().map(|(_, plan)| plan).collect::<Vec<_>>())
    }

    /// Searches until each property is decided, or a limit is reached.
    pub fn prove(
        &self,
        effort: &Effort,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Proof, QuestionError> {
        let mut searched = Union::default();
        let added = self.cases.iter().try_for_each(|(case, _)| searched.add(case.clone()));
        let mut findings = Findings::new(searched.clone(), self.to_judge());
        let watch = Watch::new(&effort.limits, progress);
        let search = || {
            added.map_err(Setback::from).and_then(|()| self.search(&mut findings, effort, &watch))
        };
        let setback = match rayon::ThreadPoolBuilder::new().num_threads(effort.threads).build() {
            Ok(pool) => pool.install(search).err(),
            // Threads are refused when there is no memory for their stacks.
            Err(_) => Some(Setback::Stopped(Stop::Memory)),
        };
        if let Some(Setback::Failed(failure @ Failure::Product)) = setback {
            return Err(unworkable(self.protocol(), failure));
        }
        Ok(self.conclude(findings, &searched, setback))
    }

    fn search(
        &self,
        findings: &mut Findings,
        effort: &Effort,
        watch: &Watch<'_>,
    ) -> Result<(), Setback> {
        let is_foldable =
            |&position: &usize| self.shape.properties[position].judged == Judged::InAnyFrame;
        let may_fold = !effort.one_clock && makes_one_pass(self.protocol());
        let frame = if may_fold { self.folded() } else { Frame::GLOBAL };
        if may_fold {
            self.search_in(
                frame,
                findings.judged.iter().filter(is_foldable).collect(),
                findings,
                watch,
            )?;
        }
        self.search_in(Frame::GLOBAL, findings.judged.without(findings.searched), findings, watch)?;
        if !self.space.names.is_empty() {
            self.look_for_graver(frame, findings, effort)?;
        }
        Ok(())
    }

    /// Values leave the search at their first violation, which may be only of the service. A short
    /// search there tells whether they also harm the light or the signalling. It changes no region.
    fn look_for_graver(
        &self,
        frame: Frame,
        findings: &mut Findings,
        effort: &Effort,
    ) -> Result<(), Setback> {
        let is_grave =
            |position: &usize| Property::ALL.get(*position).is_some_and(|one| one.is_original());
        let mut values = Union::default();
        for (_, piece) in findings.violations.iter().filter(|(position, _)| !is_grave(position)) {
            values.add(piece.clone())?;
        }
        let mut more = Findings::new(values, findings.judged.iter().filter(is_grave).collect());
        let mut limits = effort.limits.clone();
        limits.max_states = Some((SHORT_SEARCH * self.bounds().slots().pow(2)).into());
        // Whatever it finds has been confirmed, however it ends.
        let _ = self.search_in(frame, more.judged, &mut more, &Watch::new(&limits, &|_| {}));
        findings.states += more.states;
        findings.violations.append(&mut more.violations);
        findings.violations.sort_by_key(|(position, _)| *position);
        more.counterexamples.append(&mut findings.counterexamples);
        findings.counterexamples = more.counterexamples;
        Ok(())
    }

    fn search_in(
        &self,
        frame: Frame,
        wanted: Properties,
        findings: &mut Findings,
        watch: &Watch<'_>,
    ) -> Result<(), Setback> {
        let mut searched = wanted;
        for (case, plan) in &self.cases {
            let problem = Problem::new(&self.space, &self.forms, plan.judging(wanted, frame), case);
            searched = searched.without(problem.solve(wanted, findings, watch)?);
        }
        findings.searched = findings.searched.and(searched);
        if findings.bounds().next().is_none() {
            findings.decided = findings.searched;
        }
        Ok(())
    }

    /// A source must not be offered a slot later than it really is, so where slots are used again
    /// no node's clock may be ahead of a source's.
    fn folded(&self) -> Frame {
        let bounds = self.bounds();
        let reuses_slots = bounds.bursts != Bursts::Count(bounds.slots());
        let joins_late = bounds.layout.merges() && bounds.cores > 1;
        Frame::folded_from(if reuses_slots && joins_late { 2 } else { 1 })
    }

    fn conclude(&self, findings: Findings, searched: &Union, setback: Option<Setback>) -> Proof {
        let (names, unit) = (&self.space.names, self.space.scale.unit);
        let bounded = Polyhedron::everything(names.len()).and_all(findings.bounds());
        let searched =
            bounded.and_then(|bounded| searched.and(&bounded.map(Union::from).unwrap_or_default()));
        let ratio_bounds: Vec<_> = findings
            .bounds()
            .map(|(row, sign)| Inequality::new(names, unit, row, sign).into_limit())
            .collect();
        let setback = setback.or(searched.clone().err().map(Setback::from));
        let mut incomplete = setback.as_ref().map(Setback::to_string);
        if incomplete.is_none() && !ratio_bounds.is_empty() {
            let bounds: Vec<String> = ratio_bounds.iter().map(Inequality::to_string).collect();
            incomplete = Some(format!("the search ends only where {}", bounds.join(" and ")));
        }
        if incomplete.is_none() && findings.judged == Properties::default() {
            incomplete = Some("none of these properties is judged in dense time".into());
        }
        let is_own = |position: usize| position >= Property::ALL.len();
        let verdict = |position: usize| match () {
            () if self.waived.contains(position) => Verdict::Waived,
            () if !findings.judged.contains(position) => Verdict::NotJudged,
            () if findings.counterexamples.contains_key(&position) => Verdict::Violated,
            () if !findings.decided.contains(position) => Verdict::Incomplete,
            () if names.is_empty() || findings.counterexamples.is_empty() => Verdict::Holds,
            () => Verdict::HoldsWhereSafe,
        };
        let name = |position: usize| self.shape.properties[position].name;
        let untested = findings.decided.without(findings.tested).iter();
        let vacuous =
            untested.filter(|&position| is_own(position) && verdict(position) == Verdict::Holds);
        let violations =
            findings.violations.iter().map(|(goal, piece)| (name(*goal), piece.clone())).collect();
        let searched = searched.ok().filter(|_| setback.is_none() && !findings.judged.is_empty());
        Proof {
            states: findings.states,
            properties: self
                .asked
                .iter()
                .map(|position| (name(position), verdict(position)))
                .collect(),
            vacuous: vacuous.map(name).collect(),
            region: searched.map(|searched| Region {
                names: names.clone(),
                unit,
                searched,
                violations,
            }),
            counterexamples: findings.counterexamples.into_values().collect(),
            incomplete,
            ratio_bounds,
        }
    }
}

fn unworkable(protocol: &Protocol, failure: Failure) -> QuestionError {
    if failure != Failure::Product {
        return QuestionError::Overflow;
    }
    let formulas = protocol.parameters().zip(protocol.formulas());
    let formulas = formulas.filter(|(_, formula)| multiplies_names(formula));
    let mut places: Vec<String> =
        formulas.map(|(name, _)| format!("the formula of {name}")).collect();
    for machine in protocol.machines() {
        let texts = |row: &&Row| {
            row.guard_text.iter().chain(&row.action_texts).any(|text| has_product_of_names(text))
        };
        places.extend(
            machine
                .rows()
                .iter()
                .filter(texts)
                .map(|row| format!("row {} of the {}", row.id, machine.role())),
        );
    }
    QuestionError::Times(format!(
        "{} multiplies two unknowns, and only linear times can be proved; \
         give one factor a whole number with --set, and leave it out of --free",
        places.join(" or ")
    ))
}

fn multiplies_names(formula: &Expr) -> bool {
    let Expr::Binary(operator, left, right) = formula else { return false };
    let sides = [&**left, &**right];
    let has_number = sides.iter().any(|side| matches!(side, Expr::Literal(_)));
    (*operator == Operator::Multiply && !has_number) || sides.into_iter().any(multiplies_names)
}

fn has_product_of_names(text: &str) -> bool {
    let tokens = tokens(text);
    let has_no_number = |three: &[&str]| three.iter().all(|token| token.parse::<u64>().is_err());
    tokens.windows(3).any(|three| three[1] == "*" && has_no_number(three))
}
