//! The grammar of formulas, which rows and properties share. They differ in the names that they read.

use super::error::Result;
use super::lexer::{Token, Tokens};
use crate::Value;
use crate::syntax::{Expr, Function, Operator};

/// What can follow a formula in a comparison.
pub(super) const ARITHMETIC: [&str; 9] = ["+", "-", "*", "<", "<=", "==", "!=", ">=", ">"];

#[derive(Clone, Copy)]
enum Call {
    OfOne(Function),
    OfTwo(Operator),
}

const CALLS: [(&str, Call); 8] = [
    ("min", Call::OfTwo(Operator::Min)),
    ("max", Call::OfTwo(Operator::Max)),
    ("intersect", Call::OfTwo(Operator::Intersect)),
    ("union", Call::OfTwo(Operator::Union)),
    ("without", Call::OfTwo(Operator::Without)),
    ("lowest", Call::OfOne(Function::Lowest)),
    ("highest", Call::OfOne(Function::Highest)),
    ("size", Call::OfOne(Function::Size)),
];

/// What only a switch can ask, and only as the whole right side of an assignment.
pub(super) const SWITCH_CALLS: [&str; 4] = ["reserve", "assign", "reserve_output", "available"];

pub(super) trait Formulas<'a>: Sized {
    fn tokens(&mut self) -> &mut Tokens<'a>;

    /// A number or a name.
    fn leaf(&mut self) -> Result<Expr>;

    fn expr(&mut self) -> Result<Expr> {
        let mut sum = product(self)?;
        loop {
            let operator = match self.tokens().peek().text {
                "+" => Operator::Add,
                "-" => Operator::Subtract,
                _ => return Ok(sum),
            };
            self.tokens().take();
            sum = binary(operator, sum, product(self)?);
        }
    }
}

pub(super) fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new(left), Box::new(right))
}

pub(super) fn only(wavelength: Expr) -> Expr {
    Expr::Unary(Function::Only, Box::new(wavelength))
}

fn product<'a>(parser: &mut impl Formulas<'a>) -> Result<Expr> {
    let mut product = atom(parser)?;
    while parser.tokens().accept("*") {
        product = binary(Operator::Multiply, product, atom(parser)?);
    }
    Ok(product)
}

fn atom<'a>(parser: &mut impl Formulas<'a>) -> Result<Expr> {
    if parser.tokens().accept("(") {
        let inner = parser.expr()?;
        parser.tokens().expect(")")?;
        Ok(inner)
    } else if parser.tokens().accept("{") {
        let members = list(parser, "}")?.into_iter().map(only);
        let set = members.reduce(|set, member| binary(Operator::Union, set, member));
        Ok(set.unwrap_or(Expr::Literal(Value::NONE)))
    } else if parser.tokens().peek().is_word() && parser.tokens().ahead(1) == "(" {
        call(parser)
    } else {
        parser.leaf()
    }
}

fn call<'a>(parser: &mut impl Formulas<'a>) -> Result<Expr> {
    let name = parser.tokens().take();
    if SWITCH_CALLS.contains(&name.text) {
        let advice = format!("give it an action of its own, as in `X = {}(...)`", name.text);
        return Err(name.mistake(format!("`{}` cannot be part of a formula", name.text), advice));
    }
    let Some(&(_, call)) = CALLS.iter().find(|(known, _)| *known == name.text) else {
        let known = SWITCH_CALLS.into_iter().chain(CALLS.map(|(known, _)| known));
        return Err(name.unknown("function", known));
    };
    parser.tokens().expect("(")?;
    let mut arguments = list(parser, ")")?;
    let wanted = match (call, arguments.len()) {
        (Call::OfOne(function), 1) => {
            return Ok(Expr::Unary(function, Box::new(arguments.remove(0))));
        }
        (Call::OfTwo(operator), 2) => {
            return Ok(binary(operator, arguments.remove(0), arguments.remove(0)));
        }
        (Call::OfOne(_), _) => 1,
        (Call::OfTwo(_), _) => 2,
    };
    let cause = format!("wrong number of arguments for `{}`", name.text);
    Err(name.mistake(cause, format!("it takes {wanted}, not {}", arguments.len())))
}

/// Formulas with commas between them, and the bracket that ends them.
fn list<'a>(parser: &mut impl Formulas<'a>, close: &str) -> Result<Vec<Expr>> {
    let mut items = Vec::new();
    if !parser.tokens().accept(close) {
        while items.is_empty() || parser.tokens().accept(",") {
            items.push(parser.expr()?);
        }
        parser.tokens().expect(close)?;
    }
    Ok(items)
}

/// A number, or the name of one of `values`, which are called `kind`.
pub(super) fn value(token: &Token<'_>, kind: &str, values: Vec<(&str, Expr)>) -> Result<Expr> {
    if token.is_word() {
        let (names, mut values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
        return Ok(values.swap_remove(token.position_in(kind, &names)?));
    }
    let number = token.text.parse().ok().and_then(|number| Value(number).number());
    number
        .map(|number| Expr::Literal(Value(number)))
        .ok_or_else(|| token.expected("a name or a natural number below 2^64 - 1"))
}
