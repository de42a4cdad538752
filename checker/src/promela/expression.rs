//! Translates the expressions and guards of one row or property.

use super::instance::Instance;
use super::names::{Kind, words};
use burstcheck_spec::syntax::{Comparison, Expr, Function, Guard, Operator, Relation, Test};
use burstcheck_spec::{Event, Machine, Row, Value};
use std::cell::Cell;

/// The greatest number that the export stores. The next is `none`.
const MAX_STORED: u64 = 254;
/// The greatest that it computes with. The next is `none` in a wide comparison.
const MAX_COMPUTED: u64 = i32::MAX as u64 - 1;

/// What the names in a row stand for.
pub(super) struct Scope<'a> {
    instance: &'a Instance<'a>,
    /// Absent in a property.
    row: Option<&'a Row>,
    /// The Promela for each variable.
    variables: Vec<String>,
    /// A guard runs before the row has taken the event's fields, so it reads them directly.
    pub(super) in_guard: bool,
    too_large: Cell<bool>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, machine: &'a Machine, row: &'a Row) -> Scope<'a> {
        let names = machine
            .variables()
            .iter()
            .map(|name| instance.names.get(Kind::Variable, name).to_owned());
        Scope { row: Some(row), ..Scope::reading(instance, names.collect()) }
    }

    pub(super) fn reading(instance: &'a Instance<'a>, variables: Vec<String>) -> Scope<'a> {
        Scope { instance, row: None, variables, in_guard: true, too_large: Cell::new(false) }
    }

    /// Whether something translated so far could exceed Promela's 32-bit arithmetic.
    pub(super) fn is_too_large(&self) -> bool {
        self.too_large.get()
    }

    pub(super) fn variable(&self, variable: u8) -> String {
        match self.row.and_then(|row| row.bindings.iter().position(|&bound| bound == variable)) {
            Some(field) if self.in_guard => format!("field[{field}]"),
            _ => self.variables[usize::from(variable)].clone(),
        }
    }

    /// Whether it is sure to be `none` or to fit in a byte, with no arithmetic.
    pub(super) fn is_plain(&self, expr: &Expr) -> bool {
        !matches!(expr, Expr::Binary(..) | Expr::Unary(..)) && self.greatest(expr) <= MAX_STORED
    }

    /// A value to store: a byte, or 256 if it is too large for one.
    pub(super) fn value(&self, expr: &Expr) -> String {
        if self.is_plain(expr) { self.number(expr) } else { self.lifted("calc", expr) }
    }

    pub(super) fn guard(&self, guard: &Guard) -> String {
        let test = |test: &Test| match test {
            Test::Compare(comparison) => self.comparison(comparison),
            Test::Any(guards) => {
                let each: Vec<_> = guards.iter().map(|guard| self.guard(guard)).collect();
                format!("({})", each.join(" || "))
            }
        };
        guard.0.iter().map(test).collect::<Vec<_>>().join(" && ")
    }

    pub(super) fn comparison(&self, test: &Comparison) -> String {
        let relation = match test.relation {
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Equal => "==",
            Relation::Unequal => "!=",
            Relation::AtLeast => ">=",
            Relation::Greater => ">",
        };
        let plain = self.is_plain(&test.left) && self.is_plain(&test.right);
        let [left, right] = [&test.left, &test.right].map(|side| match plain {
            true => self.error_code(side).unwrap_or_else(|| self.number(side)),
            false => self.lifted("wide", side),
        });
        format!("{left} {relation} {right}")
    }

    /// The parser turns an error code into its number. This finds the name again.
    fn error_code(&self, expr: &Expr) -> Option<String> {
        let (Expr::Literal(code), Event::Checked) = (expr, self.row?.event) else { return None };
        let name = self.instance.protocol.error_codes().get(usize::try_from(code.0).ok()?)?;
        let written = words(self.row?.guard_text.as_ref()?).any(|word| word == name);
        (written && self.in_guard).then(|| self.instance.names.get(Kind::Constant, name).to_owned())
    }

    /// A call of a macro that takes a number, and the condition under which it is `none` instead.
    fn lifted(&self, name: &str, expr: &Expr) -> String {
        self.too_large.set(self.too_large.get() || self.greatest(expr) > MAX_COMPUTED);
        format!("{name}({}, {})", self.number(expr), self.is_none(expr))
    }

    fn is_none(&self, expr: &Expr) -> String {
        let mut tests = Vec::new();
        self.unknowns(expr, &mut tests);
        if tests.is_empty() { "false".into() } else { tests.join(" || ") }
    }

    /// A set of wavelengths, with a bit for each.
    pub(super) fn bits(&self, set: &Expr) -> String {
        match set {
            Expr::AllWavelengths => "ALL_BITS".into(),
            Expr::Unary(_, wavelength) => format!("bit_of({})", self.lifted("wide", wavelength)),
            Expr::Binary(operator, left, right) => {
                let joint = match operator {
                    Operator::Intersect => "& ",
                    Operator::Union => "| ",
                    _ => "& ~",
                };
                format!("({} {joint}{})", self.bits(left), self.bits(right))
            }
            stored => format!("bits_in({})", self.number(stored)),
        }
    }

    fn unknowns(&self, expr: &Expr, tests: &mut Vec<String>) {
        let test = match expr {
            Expr::Variable(variable) => format!("{} == none", self.variable(*variable)),
            Expr::Literal(Value::NONE) => "true".into(),
            _ if expr.makes_a_set() => format!("{} == 0", self.bits(expr)),
            Expr::Unary(Function::Size, _) => return,
            Expr::Unary(_, set) => format!("{} == 0", self.bits(set)),
            Expr::Binary(Operator::Min, left, right) => {
                format!("({}) && ({})", self.is_none(left), self.is_none(right))
            }
            Expr::Binary(_, left, right) => {
                self.unknowns(left, tests);
                return self.unknowns(right, tests);
            }
            _ => return,
        };
        if !tests.contains(&test) {
            tests.push(test);
        }
    }

    fn number(&self, expr: &Expr) -> String {
        let factor = |expr: &Expr| match expr {
            Expr::Binary(Operator::Add, ..) => format!("({})", self.number(expr)),
            _ => self.number(expr),
        };
        match expr {
            Expr::Literal(value) => value.to_string(),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Constant(constant) => self.instance.constants[usize::from(*constant)].0.clone(),
            Expr::Offset => "offset".into(),
            Expr::Waited => "waited".into(),
            Expr::Jitter => "JITTER".into(),
            Expr::Hops => "hops(b, EXIT)".into(),
            Expr::HopsLeft => "(hops(b, EXIT) - hops(b, d))".into(),
            Expr::AllWavelengths
            | Expr::Unary(Function::Only, _)
            | Expr::Binary(Operator::Intersect | Operator::Union | Operator::Without, ..) => {
                format!("({} - 1)", self.bits(expr))
            }
            Expr::Unary(Function::Lowest, set) => format!("lowest_bit({})", self.bits(set)),
            Expr::Unary(Function::Highest, set) => format!("highest_bit({})", self.bits(set)),
            Expr::Unary(Function::Size, set) => format!("count_bits({})", self.bits(set)),
            Expr::Binary(Operator::Min, left, right) => {
                format!("lesser({}, {})", self.lifted("wide", left), self.lifted("wide", right))
            }
            Expr::Binary(Operator::Max, left, right) => {
                format!("greater({}, {})", self.number(left), self.number(right))
            }
            Expr::Binary(Operator::Add, left, right) => {
                format!("{} + {}", self.number(left), self.number(right))
            }
            Expr::Binary(Operator::Multiply, left, right) => {
                format!("{} * {}", factor(left), factor(right))
            }
            Expr::Binary(Operator::Subtract, left, right) => {
                // The macro repeats its arguments, so a chain of subtractions becomes one.
                let (mut left, mut taken) = (left, self.number(right));
                while let Expr::Binary(Operator::Subtract, first, second) = &**left {
                    (left, taken) = (first, format!("{} + {taken}", self.number(second)));
                }
                format!("minus({}, {taken})", self.number(left))
            }
        }
    }

    /// A bound on every number met in working it out.
    fn greatest(&self, expr: &Expr) -> u64 {
        match expr {
            Expr::Literal(value) => value.number().unwrap_or(0),
            Expr::Constant(constant) => self.instance.constants[usize::from(*constant)].1,
            Expr::Variable(_) | Expr::Offset | Expr::Waited | Expr::Jitter => MAX_STORED,
            Expr::Hops | Expr::HopsLeft | Expr::AllWavelengths | Expr::Unary(..) => MAX_STORED,
            Expr::Binary(Operator::Multiply, left, right) => {
                self.greatest(left).max(1).saturating_mul(self.greatest(right).max(1))
            }
            Expr::Binary(_, left, right) => {
                self.greatest(left).saturating_add(self.greatest(right))
            }
        }
    }
}
