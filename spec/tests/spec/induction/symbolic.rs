//! Turns the rules into SMT-LIB formulas, by running them every way that their comparisons can go.

use burstcheck_spec::arithmetic::{Arithmetic, Overflow};
use burstcheck_spec::rules::Span;
use std::cell::{Cell, RefCell};

/// A time, as its position among the terms of a [`Run`].
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Term(usize);

/// One run of some code. It answers each question as it is told to, and notes what that assumes.
#[derive(Default)]
pub(super) struct Run {
    terms: RefCell<Vec<String>>,
    /// Any question after these is answered with `false`.
    answers: RefCell<Vec<bool>>,
    assumed: RefCell<Vec<String>>,
    /// Set once the code has counted reservations. Nothing is assumed from then on.
    has_counted: Cell<bool>,
    is_quantifying: Cell<bool>,
}

/// A formula that holds exactly when `code` returns a formula that holds.
pub(super) fn formula(mut code: impl FnMut(&Run) -> String) -> String {
    let run = Run::default();
    run.every_way(|| code(&run))
}

impl Run {
    fn every_way(&self, mut code: impl FnMut() -> String) -> String {
        let mut ways = Vec::new();
        loop {
            let result = code();
            self.has_counted.set(false);
            ways.push(format!("(and {} {result})", self.assumed.take().join(" ")));
            let mut answers = self.answers.borrow_mut();
            let Some(last) = answers.iter().rposition(|answer| !answer) else {
                return format!("(or {})", ways.join(" "));
            };
            answers.truncate(last);
            answers.push(true);
        }
    }

    /// Exactly when a test is passed. The run that asks then goes on where it was.
    fn aside(&self, mut test: impl FnMut() -> bool) -> String {
        let answers = self.answers.take();
        let assumed = self.assumed.take();
        let formula = self.every_way(|| {
            let result = test();
            assert!(!self.has_counted.get(), "the proof covers no count inside `all` or `any`");
            result.to_string()
        });
        self.answers.replace(answers);
        self.assumed.replace(assumed);
        formula
    }

    /// If so, what the code has returned since then means nothing.
    pub(super) fn has_counted(&self) -> bool {
        self.has_counted.get()
    }

    pub(super) fn term(&self, text: impl Into<String>) -> Term {
        self.terms.borrow_mut().push(text.into());
        Term(self.terms.borrow().len() - 1)
    }

    pub(super) fn text(&self, term: Term) -> String {
        self.terms.borrow()[term.0].clone()
    }

    /// A term if `condition` holds, and else `none`.
    pub(super) fn term_if(&self, condition: &str, text: String) -> Term {
        if self.decide(condition) { self.term(text) } else { Run::NONE }
    }

    /// What the port has stored for a burst.
    pub(super) fn stored(&self, burst: &str) -> Span<Term> {
        let end = self.term_if(&format!("(has-end {burst})"), format!("(end {burst})"));
        Span { from: self.term(format!("(from {burst})")), end }
    }

    fn decide(&self, question: &str) -> bool {
        if self.has_counted.get() {
            return false;
        }
        let mut answers = self.answers.borrow_mut();
        let mut assumed = self.assumed.borrow_mut();
        if answers.len() == assumed.len() {
            answers.push(false);
        }
        let answer = answers[assumed.len()];
        assumed.push(format!("(= {answer} {question})"));
        answer
    }

    fn apply(&self, operator: &str, left: Term, right: Term) -> String {
        format!("({operator} {} {})", self.text(left), self.text(right))
    }
}

impl Arithmetic for Run {
    type Value = Term;
    type Duration = Term;

    const NONE: Term = Term(usize::MAX);

    fn number(&self, number: u64) -> Term {
        self.term(number.to_string())
    }

    fn plain(&self, _: Term) -> burstcheck_spec::Value {
        unreachable!("the rules use no sets")
    }

    fn duration(number: Term) -> Term {
        number
    }

    fn at_most(&self, left: Term, right: Term) -> bool {
        right == Run::NONE || left != Run::NONE && self.decide(&self.apply("<=", left, right))
    }

    fn add(&self, left: Term, right: Term) -> Result<Term, Overflow> {
        Ok(self.term(self.apply("+", left, right)))
    }

    fn subtract(&self, left: Term, right: Term) -> Term {
        let difference = self.apply("-", left, right);
        self.term(format!("(ite (< {difference} 0) 0 {difference})"))
    }

    fn multiply(&self, left: Term, right: Term) -> Result<Term, Overflow> {
        Ok(self.term(self.apply("*", left, right)))
    }
}

/// The reservations on one wavelength, however many: every burst `b` for which `(booked b)` holds.
/// A rule can ask about all or any of them, or count them, but cannot take them one by one.
#[derive(Clone)]
pub(super) struct Booked<'a>(pub(super) &'a Run);

impl Iterator for Booked<'_> {
    type Item = Span<Term>;

    fn next(&mut self) -> Option<Span<Term>> {
        panic!("the proof covers only rules that read reservations with `all`, `any` or a count")
    }

    fn all<F: FnMut(Span<Term>) -> bool>(&mut self, mut test: F) -> bool {
        let run = self.0;
        if run.has_counted.get() {
            return false;
        }
        assert!(!run.is_quantifying.replace(true), "the proof covers no `all` inside another");
        let holds = run.aside(|| test(run.stored("b")));
        run.is_quantifying.set(false);
        run.decide(&format!("(forall ((b Burst)) (=> (booked b) {holds}))"))
    }

    fn any<F: FnMut(Span<Term>) -> bool>(&mut self, mut test: F) -> bool {
        !self.all(|span| !test(span))
    }

    fn fold<B, F: FnMut(B, Span<Term>) -> B>(self, start: B, _: F) -> B {
        self.0.has_counted.set(true);
        start
    }
}
