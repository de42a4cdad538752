//! The grammar of triggers, guards and actions. Names are resolved as they are read.

use super::document::Document;
use super::error::Result;
use super::formula::{ARITHMETIC, Formulas, SWITCH_CALLS, binary, only, value};
use super::lexer::{Token, Tokens};
use super::table::Text;
use crate::protocol::{Declarations, Holder};
use crate::syntax::{Action, Comparison, Expr, Guard, Operator, Relation};
use crate::{Constants, Event, MessageId, Notice, Request, Role, Side, TimerId, Value};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

const TRIGGERS: [&str; 5] = ["upstream", "downstream", "upper", "timeout", "checked"];
const ACTIONS: [&str; 11] = [
    "upstream",
    "downstream",
    "upper",
    "start",
    "stop",
    "if",
    "evict",
    "check",
    "configure",
    "configure_in_turn",
    "retry",
];

/// The names in reach of a piece of text.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub(super) document: &'a Document,
    /// How many of the parameters are defined by now.
    pub(super) parameters: usize,
    /// Absent in the formula of a parameter.
    pub(super) machine: Option<&'a Declarations>,
    /// What holds a set. It is known once the rows have been read.
    pub(super) sets: &'a BTreeSet<Holder>,
}

pub(super) struct Parser<'a> {
    pub(super) names: Names<'a>,
    pub(super) tokens: Tokens<'a>,
}

impl<'a> Names<'a> {
    /// Reads the whole of `text` with one rule of the grammar.
    pub(super) fn parse<T>(
        self,
        text: &'a Text,
        rule: fn(&mut Parser<'a>) -> Result<T>,
    ) -> Result<T> {
        let mut parser = Parser::new(self, text)?;
        let parsed = rule(&mut parser)?;
        parser.tokens.finish()?;
        Ok(parsed)
    }

    /// Reads a formula that has one value everywhere.
    pub(super) fn constant(self, text: &'a Text) -> Result<Expr> {
        self.parse(text, Parser::constant)
    }

    fn variables(self) -> &'a [String] {
        self.machine.map_or(&[], |machine| &machine.variables)
    }

    /// Every name that has a value.
    pub(super) fn values(self) -> Vec<(&'a str, Expr)> {
        let parameters =
            self.document.parameters[..self.parameters].iter().map(|(name, _)| name.as_str());
        let constants = Constants::DELAYS.into_iter().chain(parameters);
        let mut values: Vec<_> =
            self.variables().iter().map(String::as_str).zip((0..).map(Expr::Variable)).collect();
        values.extend(constants.zip((0..).map(Expr::Constant)));
        if self.machine.is_some() {
            values.extend([
                ("none", Expr::Literal(Value::NONE)),
                ("offset", Expr::Offset),
                ("waited", Expr::Waited),
            ]);
            values.extend(self.error_codes());
        }
        // These are not reserved words, so a file's own name hides them.
        let of_a_row = [
            ("hops", Expr::Hops),
            ("hops_left", Expr::HopsLeft),
            ("all_wavelengths", Expr::AllWavelengths),
        ];
        let of_a_row = of_a_row.into_iter().filter(|_| self.machine.is_some());
        let is_own = |name: &str| {
            self.document.parameters.iter().any(|(own, _)| own == name)
                || self.document.error_codes.iter().chain(self.variables()).any(|own| own == name)
        };
        let others = [("jitter", Expr::Jitter)].into_iter().chain(of_a_row);
        values.extend(others.filter(|(name, _)| !is_own(name)));
        values
    }

    pub(super) fn error_codes(self) -> impl Iterator<Item = (&'a str, Expr)> {
        let codes = self.document.error_codes.iter().map(String::as_str);
        codes.zip((0..).map(|code| Expr::Literal(Value(code))))
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(names: Names<'a>, text: &'a Text) -> Result<Self> {
        Ok(Parser { names, tokens: Tokens::new(text)? })
    }

    /// Such a formula gives a number, and never `none`.
    pub(super) fn constant(&mut self) -> Result<Expr> {
        let first = self.tokens.peek().clone();
        let formula = self.expr()?;
        let is_of_sets = |expr: &Expr| {
            expr.makes_a_set() || matches!(expr, Expr::Unary(..) | Expr::Literal(Value::NONE))
        };
        if formula.has(&is_of_sets) {
            let advice = "only rows and the conditions of properties can use sets";
            return Err(first.mistake("a set of wavelengths in a constant", advice));
        }
        Ok(formula)
    }

    /// A trigger, and the variables that take its fields.
    pub(super) fn trigger(&mut self) -> Result<(Event, Vec<u8>)> {
        let head = self.tokens.take();
        let (event, name, fields) = match TRIGGERS[head.position_in("trigger", &TRIGGERS)?] {
            "timeout" => return Ok((Event::Timeout(self.timer()?), Vec::new())),
            "checked" => {
                self.only_in(&head, &[Role::Edge, Role::Core])?;
                (Event::Checked, head, 1..=1)
            }
            "upper" => {
                self.tokens.expect("?")?;
                let name = self.tokens.take();
                let (request, fields) = self.request(&name)?;
                (Event::Upper(request), name, fields)
            }
            _ => {
                let (side, name, message, fields) = self.message(&head, "?")?;
                (Event::Receive(side, message), name, fields..=fields)
            }
        };
        let bindings = self.arguments(&name, fields, Self::variable)?;
        if (1..bindings.len()).any(|i| bindings[..i].contains(&bindings[i])) {
            return Err(name.mistake("two fields go to one variable", "give each field its own"));
        }
        Ok((event, bindings))
    }

    pub(super) fn guard(&mut self) -> Result<Guard> {
        let mut any = vec![self.conjunction()?];
        while self.tokens.accept("or") {
            any.push(self.conjunction()?);
        }
        Ok(Guard::any(any))
    }

    pub(super) fn action(&mut self) -> Result<Action> {
        let head = self.tokens.take();
        if self.tokens.accept("=") {
            return self.assignment(head.position_in("variable", self.names.variables())? as u8);
        }
        Ok(match ACTIONS[head.position_in("action", &ACTIONS)?] {
            "upstream" | "downstream" => {
                let (side, name, message, fields) = self.message(&head, "!")?;
                Action::Send(side, message, self.arguments(&name, fields..=fields, Self::expr)?)
            }
            "upper" => {
                self.tokens.expect("!")?;
                let name = self.tokens.take();
                let notice = name.one_of("notice to the upper layer", Notice::ALL)?;
                if matches!(notice, Notice::ClearToSend | Notice::ConnectionFailure) {
                    self.only_in(&name, &[Role::Source])?;
                }
                let fields = usize::from(notice == Notice::ClearToSend);
                Action::Notify(notice, self.arguments(&name, fields..=fields, Self::expr)?.pop())
            }
            "start" => {
                let timer = self.timer()?;
                self.tokens.expect("=")?;
                Action::StartTimer(timer, self.expr()?)
            }
            "stop" => Action::StopTimer(self.timer()?),
            "if" => {
                let guard = self.guard()?;
                self.tokens.expect("then")?;
                Action::If(guard, Box::new(self.action()?))
            }
            "retry" => {
                self.only_in(&head, &[Role::Source])?;
                self.arguments(&head, 0..=0, Self::expr)?;
                Action::Retry
            }
            "evict" => {
                let [input, offset, length] = self.switch_call(&head)?;
                Action::Evict { input, offset, length }
            }
            name => {
                let [] = self.switch_call(&head)?;
                match name {
                    "check" => Action::Check,
                    _ => Action::Configure { in_turn: name == "configure_in_turn" },
                }
            }
        })
    }

    fn conjunction(&mut self) -> Result<Guard> {
        let mut all = self.factor()?;
        while self.tokens.accept("and") {
            all.0.extend(self.factor()?.0);
        }
        Ok(all)
    }

    fn factor(&mut self) -> Result<Guard> {
        let goes_on = |word| ARITHMETIC.contains(&word) || ["in", "not"].contains(&word);
        // A file may have a variable called `not`.
        let next = self.tokens.ahead(1);
        if (next == "not" || !goes_on(next)) && self.tokens.accept("not") {
            Ok(self.factor()?.negated())
        } else if !goes_on(self.tokens.after_bracket()) && self.tokens.accept("(") {
            let inner = self.guard()?;
            self.tokens.expect(")")?;
            Ok(inner)
        } else {
            self.comparison().map(Guard::of)
        }
    }

    fn comparison(&mut self) -> Result<Comparison> {
        let left = self.expr()?;
        let is_negated = self.tokens.ahead(1) == "in" && self.tokens.accept("not");
        if self.tokens.accept("in") {
            let left = binary(Operator::Intersect, only(left), self.expr()?);
            let right = Expr::Literal(Value::NONE);
            let relation = if is_negated { Relation::Equal } else { Relation::Unequal };
            return Ok(Comparison { left, relation, right });
        }
        Ok(Comparison { left, relation: self.relation()?, right: self.expr()? })
    }

    pub(super) fn relation(&mut self) -> Result<Relation> {
        let token = self.tokens.take();
        Ok(match token.text {
            "<" => Relation::Less,
            "<=" => Relation::AtMost,
            "==" => Relation::Equal,
            "!=" => Relation::Unequal,
            ">=" => Relation::AtLeast,
            ">" => Relation::Greater,
            _ => return Err(token.expected("one of == != < <= > >=")),
        })
    }

    fn assignment(&mut self, into: u8) -> Result<Action> {
        if !SWITCH_CALLS.contains(&self.tokens.ahead(0)) || self.tokens.ahead(1) != "(" {
            return Ok(Action::Assign(into, self.expr()?));
        }
        let head = self.tokens.take();
        Ok(match head.text {
            "reserve" => {
                let [input, offset, length] = self.switch_call(&head)?;
                Action::Reserve { into, output: None, input: Some(input), offset, length }
            }
            "assign" => {
                let [offset, length] = self.switch_call(&head)?;
                Action::Reserve { into, output: None, input: None, offset, length }
            }
            "reserve_output" => {
                let [output, input, offset, length] = self.switch_call(&head)?;
                Action::Reserve { into, output: Some(output), input: Some(input), offset, length }
            }
            _ => {
                let [among, offset, length] = self.switch_call(&head)?;
                Action::Available { into, among, offset, length }
            }
        })
    }

    /// The arguments of something that only a switch can do.
    fn switch_call<const N: usize>(&mut self, name: &Token<'_>) -> Result<[Expr; N]> {
        self.only_in(name, &[Role::Edge, Role::Core])?;
        let arguments = self.arguments(name, N..=N, Self::expr)?;
        Ok(arguments.try_into().expect("the number of arguments was checked"))
    }

    /// A list in brackets, which may be left out when empty.
    fn arguments<T>(
        &mut self,
        name: &Token<'_>,
        wanted: RangeInclusive<usize>,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        if self.tokens.accept("(") && !self.tokens.accept(")") {
            items.push(item(self)?);
            while self.tokens.accept(",") {
                items.push(item(self)?);
            }
            self.tokens.expect(")")?;
        }
        if !wanted.contains(&items.len()) {
            let cause = format!("wrong number of fields for `{}`", name.text);
            return Err(
                name.mistake(cause, format!("it takes {}, not {}", wanted.end(), items.len()))
            );
        }
        Ok(items)
    }

    /// After `upstream` or `downstream`: the side, the message's name and id, and its number of fields.
    fn message(
        &mut self,
        head: &Token<'_>,
        arrow: &str,
    ) -> Result<(Side, Token<'a>, MessageId, usize)> {
        let (side, end) = match head.text {
            "upstream" => (Side::Upstream, Role::Destination),
            _ => (Side::Downstream, Role::Source),
        };
        self.only_in(head, &[Role::Edge, Role::Core, end])?;
        self.tokens.expect(arrow)?;
        let name = self.tokens.take();
        let messages = &self.names.document.messages;
        let position =
            name.position_in("message", &messages.iter().map(|m| &m.name).collect::<Vec<_>>())?;
        Ok((side, name, MessageId(position as u8), messages[position].fields.len()))
    }

    fn request(&self, name: &Token<'_>) -> Result<(Request, RangeInclusive<usize>)> {
        let request = name.one_of("request from the upper layer", Request::ALL)?;
        let (roles, fields): (&[Role], _) = match request {
            Request::Open => (&[Role::Source], 2..=2),
            Request::SetupComplete => (&[Role::Destination], 0..=1),
            Request::Close | Request::Failure => (&[Role::Source, Role::Destination], 0..=0),
        };
        self.only_in(name, roles)?;
        Ok((request, fields))
    }

    fn variable(&mut self) -> Result<u8> {
        Ok(self.tokens.take().position_in("variable", self.names.variables())? as u8)
    }

    fn timer(&mut self) -> Result<TimerId> {
        let timers = self.names.machine.map_or(&[][..], |machine| &machine.timers);
        Ok(TimerId(self.tokens.take().position_in("timer", timers)? as u8))
    }

    fn only_in(&self, word: &Token<'_>, roles: &[Role]) -> Result<()> {
        match self.names.machine {
            Some(machine) if !roles.contains(&machine.role) => {
                let roles: Vec<_> = roles.iter().map(|role| role.name()).collect();
                let cause = format!("the {} cannot use `{}`", machine.role, word.text);
                Err(word.mistake(cause, format!("it belongs in: {}", roles.join(", "))))
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Formulas<'a> for Parser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }

    fn leaf(&mut self) -> Result<Expr> {
        value(&self.tokens.take(), "variable or parameter", self.names.values())
    }
}
