//! The grammar of a property's conditions. From the loosest to the tightest: `each` and `some`,
//! `implies`, `or`, `and`, `not`, and then facts and comparisons.

use super::error::Result;
use super::formula::{ARITHMETIC, Formulas, value};
use super::lexer::{Token, Tokens};
use super::parser::{Names, Parser};
use super::sets::check_comparison;
use super::table::Text;
use crate::property::*;
use crate::protocol::{Declarations, Holder};
use crate::syntax::{Comparison, Expr};
use crate::{MAX_VARIABLES, Notice, Role, Value};

const WORDS: [&str; 10] =
    ["each", "some", "implies", "or", "and", "not", "in", "none", "source", "destination"];
const READINGS: [(&str, Reading); 2] =
    [("wavelength", Reading::Wavelength), ("link", Reading::Link)];

/// A name, and whether it is bound by `each` rather than by `some`.
pub(super) type Quantifier = (bool, Binder);

pub(super) struct ConditionParser<'a> {
    parser: Parser<'a>,
    machines: &'a [&'a Declarations],
    bound: Vec<Binder>,
    /// Those of the comparison being read.
    readings: Vec<(Place, Reading)>,
}

impl Condition {
    pub(super) fn under(quantifiers: Vec<Quantifier>, inner: Condition) -> Condition {
        quantifiers.into_iter().rev().fold(inner, |inner, (each, binder)| match each {
            true => Condition::Each(binder, Box::new(inner)),
            false => Condition::Some(binder, Box::new(inner)),
        })
    }
}

impl<'a> ConditionParser<'a> {
    pub(super) fn parse(
        names: Names<'a>,
        machines: &'a [&'a Declarations],
        bound: &[Binder],
        text: &'a Text,
    ) -> Result<Condition> {
        Self::whole(names, machines, bound, text, Self::condition)
    }

    pub(super) fn quantifiers_of(
        names: Names<'a>,
        machines: &'a [&'a Declarations],
        text: &'a Text,
    ) -> Result<Vec<Quantifier>> {
        Self::whole(names, machines, &[], text, Self::quantifiers)
    }

    fn whole<T>(
        names: Names<'a>,
        machines: &'a [&'a Declarations],
        bound: &[Binder],
        text: &'a Text,
        rule: fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let parser = Parser::new(names, text)?;
        let mut this =
            ConditionParser { parser, machines, bound: bound.to_vec(), readings: Vec::new() };
        let parsed = rule(&mut this)?;
        this.parser.tokens.finish()?;
        Ok(parsed)
    }

    fn accept(&mut self, text: &str) -> bool {
        self.parser.tokens.accept(text)
    }

    /// The token this many after the next.
    fn ahead(&self, count: usize) -> &'a str {
        self.parser.tokens.ahead(count)
    }

    fn quantifiers(&mut self) -> Result<Vec<Quantifier>> {
        let mut quantifiers = Vec::new();
        while quantifiers.is_empty() || self.accept(",") {
            let each = self.parser.tokens.take().position_in("quantifier", &["some", "each"])? == 1;
            let sort = self.parser.tokens.take().one_of("kind of thing", Sort::ALL)?;
            let name = self.parser.tokens.take();
            if !name.is_word() {
                return Err(name.expected(&format!("a name for the {sort}")));
            } else if WORDS.contains(&name.text)
                || self.values().iter().any(|(taken, _)| *taken == name.text)
                || self.binder(name.text).is_some()
            {
                return Err(name.mistake(
                    format!("`{}` already has a meaning", name.text),
                    "choose another name",
                ));
            } else if self.bound.len() == MAX_NAMES {
                return Err(
                    name.mistake("too many names at once", format!("the most is {MAX_NAMES}"))
                );
            }
            let binder = Binder { name: name.text.to_owned(), position: self.bound.len(), sort };
            self.bound.push(binder.clone());
            quantifiers.push((each, binder));
        }
        Ok(quantifiers)
    }

    fn condition(&mut self) -> Result<Condition> {
        let mut any = self.conjunction()?;
        while self.accept("or") {
            any = Condition::Or(Box::new(any), Box::new(self.conjunction()?));
        }
        if self.accept("implies") {
            return Ok(Condition::Implies(Box::new(any), Box::new(self.condition()?)));
        }
        Ok(any)
    }

    fn conjunction(&mut self) -> Result<Condition> {
        let mut all = self.factor()?;
        while self.accept("and") {
            all = Condition::And(Box::new(all), Box::new(self.factor()?));
        }
        Ok(all)
    }

    fn factor(&mut self) -> Result<Condition> {
        if self.accept("not") {
            return Ok(Condition::Not(Box::new(self.factor()?)));
        }
        match (self.ahead(0), self.ahead(1)) {
            ("each" | "some", _) => {
                let outside = self.bound.len();
                let quantifiers = self.quantifiers()?;
                self.parser.tokens.expect(":")?;
                let inner = self.condition()?;
                self.bound.truncate(outside);
                Ok(Condition::under(quantifiers, inner))
            }
            ("(", _) if !ARITHMETIC.contains(&self.parser.tokens.after_bracket()) => {
                self.parser.tokens.take();
                let inner = self.condition()?;
                self.parser.tokens.expect(")")?;
                Ok(inner)
            }
            (_, ".") => {
                let burst = self.named(true)?.position;
                self.parser.tokens.take();
                Ok(Condition::Burst(
                    burst,
                    self.parser.tokens.take().one_of("fact about a burst", BurstFact::ALL)?,
                ))
            }
            (_, "@") if self.ahead(3) == "in" || !ARITHMETIC.contains(&self.ahead(5)) => {
                self.fact_of_a_node()
            }
            (name, "==" | "!=") if self.binder(name).is_some() => self.identity(),
            _ => {
                let span = self.parser.tokens.peek().span.clone();
                let left = self.expr()?;
                let comparison =
                    Comparison { left, relation: self.parser.relation()?, right: self.expr()? };
                let are_sets: Vec<_> =
                    self.readings.iter().map(|(_, reading)| self.is_set(*reading)).collect();
                check_comparison(&comparison, &are_sets).map_err(|misuse| misuse.at(&span))?;
                Ok(Condition::Compare(std::mem::take(&mut self.readings), comparison))
            }
        }
    }

    fn is_set(&self, reading: Reading) -> bool {
        let Reading::Variable(by_role) = reading else { return false };
        let mut holders = Role::ALL.iter().zip(by_role).filter_map(|(&role, variable)| {
            Some(Holder::Variable(self.machine(role).role, variable?.into()))
        });
        holders.any(|holder| self.parser.names.sets.contains(&holder))
    }

    fn binder(&self, name: &str) -> Option<&Binder> {
        self.bound.iter().find(|binder| binder.name == name)
    }

    /// The name of a burst, or else of a switch.
    fn named(&mut self, is_burst: bool) -> Result<Binder> {
        let token = self.parser.tokens.take();
        let found =
            self.binder(token.text).filter(|binder| (binder.sort == Sort::Burst) == is_burst);
        let (what, advice) = match is_burst {
            true => ("burst", "name one first, as in `for = \"each burst b\"`"),
            false => {
                ("node", "use `source`, `destination`, or a switch named as in `each switch s`")
            }
        };
        found.cloned().ok_or_else(|| {
            token.mistake(format!("`{}` does not name a {what}", token.text), advice)
        })
    }

    fn identity(&mut self) -> Result<Condition> {
        let is_burst = self.binder(self.ahead(0)).is_some_and(|binder| binder.sort == Sort::Burst);
        let left = self.named(is_burst)?;
        let differ = self.parser.tokens.take().text == "!=";
        let same = Condition::Same(left.position, self.named(is_burst)?.position);
        Ok(if differ { Condition::Not(Box::new(same)) } else { same })
    }

    /// Such as `b@source` or `b@s`.
    fn place(&mut self) -> Result<Place> {
        let burst = self.named(true)?.position;
        self.parser.tokens.expect("@")?;
        let node = if self.accept("source") {
            Node::Source
        } else if self.accept("destination") {
            Node::Destination
        } else {
            let Binder { position, sort, .. } = self.named(false)?;
            let edge_runs_core = self.machine(Role::Edge).role == Role::Core;
            Node::Switch {
                position,
                as_edge: sort != Sort::Core || edge_runs_core,
                as_core: sort != Sort::Edge,
            }
        };
        Ok(Place { burst, node })
    }

    fn machine(&self, role: Role) -> &'a Declarations {
        let with = |role| self.machines.iter().copied().find(|machine| machine.role == role);
        with(role).or(with(Role::Core)).expect("every protocol has a core")
    }

    /// The names of one sort that the machines at a place declare, and where `name` is among them.
    fn look_up(
        &self,
        place: Place,
        name: &str,
        list: fn(&Declarations) -> &[String],
    ) -> (Vec<&'a str>, ByRole) {
        let mut valid = Vec::new();
        let mut found = ByRole::default();
        for &role in Role::ALL.iter().filter(|&&role| place.node.covers(role)) {
            let names = list(self.machine(role));
            found[role as usize] =
                names.iter().position(|one| one == name).map(|position| position as u8);
            valid.extend(names.iter().map(String::as_str));
        }
        valid.sort_unstable();
        valid.dedup();
        (valid, found)
    }

    fn fact_of_a_node(&mut self) -> Result<Condition> {
        let place = self.place()?;
        if self.accept("in") {
            let name = self.parser.tokens.take();
            let (valid, state) = self.look_up(place, name.text, |machine| &machine.states);
            name.position_in("state", &valid)?;
            return Ok(Condition::In(place, state));
        }
        if !self.accept(".") {
            return Err(self.parser.tokens.peek().expected("`in` and a state, or `.` and a fact"));
        }
        if self.accept("told") {
            self.parser.tokens.expect("(")?;
            let notice =
                self.parser.tokens.take().one_of("notice to the upper layer", Notice::ALL)?;
            self.parser.tokens.expect(")")?;
            return Ok(Condition::Told(place, notice));
        }
        let name = self.parser.tokens.take();
        match name.text.parse() {
            Ok(NodeFact::Reserved | NodeFact::Connected)
                if !matches!(place.node, Node::Switch { .. }) =>
            {
                Err(only_at_a_switch(&name))
            }
            Ok(fact) => Ok(Condition::Node(place, fact)),
            Err(_) if self.reading(place, &name).is_ok() => Err(name.mistake(
                "this is a value, not a fact",
                "compare it with something, such as `!= none`",
            )),
            Err(_) => Err(name.unknown(
                "fact about a node",
                NodeFact::ALL.iter().map(|fact| fact.name()).chain(["told"]),
            )),
        }
    }

    fn reading(&self, place: Place, name: &Token<'_>) -> Result<Reading> {
        let (variables, variable) = self.look_up(place, name.text, |machine| &machine.variables);
        let (timers, timer) = self.look_up(place, name.text, |machine| &machine.timers);
        let variables = variables.into_iter().map(|name| (name, Reading::Variable(variable)));
        let timers = timers.into_iter().map(|name| (name, Reading::Timer(timer)));
        let all: Vec<_> = variables.chain(timers).chain(READINGS).collect();
        let meant: Vec<_> = all.iter().filter(|(one, _)| *one == name.text).collect();
        match meant[..] {
            [] => Err(name.unknown("variable or timer", all.iter().map(|(name, _)| name))),
            [(_, Reading::Wavelength | Reading::Link)]
                if !matches!(place.node, Node::Switch { .. }) =>
            {
                Err(only_at_a_switch(name))
            }
            [(_, reading)] => Ok(*reading),
            _ => Err(name.mistake(
                format!("`{}` has two meanings here", name.text),
                "rename the variable or timer",
            )),
        }
    }

    /// The names that have one value everywhere.
    fn values(&self) -> Vec<(&'a str, Expr)> {
        let mut values = self.parser.names.values();
        values.push(("none", Expr::Literal(Value::NONE)));
        values.extend(self.parser.names.error_codes());
        values
    }
}

impl<'a> Formulas<'a> for ConditionParser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.parser.tokens
    }

    fn leaf(&mut self) -> Result<Expr> {
        if self.ahead(1) != "@" {
            return value(&self.parser.tokens.take(), "parameter", self.values());
        }
        let place = self.place()?;
        self.parser.tokens.expect(".")?;
        let name = self.parser.tokens.take();
        if self.readings.len() == MAX_VARIABLES {
            return Err(name.mistake(
                "one comparison reads too much",
                format!("the most is {MAX_VARIABLES} values"),
            ));
        }
        self.readings.push((place, self.reading(place, &name)?));
        Ok(Expr::Variable(self.readings.len() as u8 - 1))
    }
}

fn only_at_a_switch(name: &Token<'_>) -> super::error::Mistake {
    name.mistake(format!("only a switch has `{}`", name.text), "name one, as in `each switch s`")
}
