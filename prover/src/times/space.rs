//! From the times as given to linear forms in the free names, and back from a point to times.

use super::inequality::{Linear, Reader, tokens};
use super::{Dimensions, Length, Times};
use crate::network::{Delays, Plan, Shape};
use crate::polyhedra::vector::{Matrix, add_multiple, dot, entry};
use crate::polyhedra::{Polyhedron, Sign};
use crate::region::sum_of;
use crate::symbolic::{Form, Solver};
use crate::time::Number;
use burstcheck_models::parts::{Fraction, Quantity};
use burstcheck_spec::syntax::Expr;
use burstcheck_spec::{UnknownName, Value};
use std::collections::BTreeMap;

const DELAYS: [&str; 3] = ["t_setup", "t_oxc", "t_link"];
const MOST_NAMES: usize = 24;
pub(crate) const TOO_FINE: &str =
    "the times are too large, or too finely divided, for exact arithmetic";

/// What a form counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    /// A duration or a part of a tick, of which every given time is a multiple.
    pub(crate) unit: Quantity,
    /// The number 1 in a row is this many units.
    pub(crate) parts: u64,
}

pub(crate) struct Space {
    /// The free names, in the order of their columns, which start at 1.
    pub(crate) names: Vec<String>,
    pub(crate) scale: Scale,
    pub(crate) dimensions: Dimensions,
    pub(crate) delays: Delays<Vec<i64>>,
    /// Where each inequality was written, and its text.
    pub(crate) constraints: Vec<(String, String)>,
    /// The free names that may be 0.
    from_zero: Vec<bool>,
}

type Result<T> = std::result::Result<T, String>;

impl Scale {
    /// The coarsest in which all these times are whole.
    pub(crate) fn of(times: impl Iterator<Item = Quantity> + Clone) -> Option<Scale> {
        let is_real = times.clone().any(Quantity::has_unit);
        let start = if is_real { Fraction::from(0) } else { Fraction::from(1) };
        let mut values = times.filter(|time| time.has_unit() == is_real).map(Quantity::value);
        let unit = values.try_fold(start, |unit, value| {
            let shared = num_integer::gcd(*unit.denom(), *value.denom());
            let denominator = (unit.denom() / shared).checked_mul(*value.denom())?;
            Some(Fraction::new(num_integer::gcd(*unit.numer(), *value.numer()), denominator))
        })?;
        let unit = if unit == 0.into() { Fraction::new(1, 1_000_000) } else { unit };
        Scale::with_unit(Quantity::new(unit, is_real))
    }

    /// A tick must be a whole number of units.
    pub(crate) fn with_unit(unit: Quantity) -> Option<Scale> {
        let parts = match unit.has_unit() {
            true => Some(1).filter(|_| unit.value() > 0.into()),
            false => entry(*unit.value().denom()).ok().filter(|_| *unit.value().numer() == 1),
        };
        Some(Scale { unit, parts: parts?.unsigned_abs() })
    }

    pub(crate) fn is_real(self) -> bool {
        self.unit.has_unit()
    }

    /// A time in units, or a plain number as the rows hold it, if that is whole.
    pub(crate) fn count(self, quantity: Quantity) -> Option<i64> {
        let count = match quantity.has_unit() == self.is_real() {
            true => num_traits::CheckedDiv::checked_div(&quantity.value(), &self.unit.value())?,
            false => Some(quantity.value()).filter(|_| !quantity.has_unit())?,
        };
        entry(*count.numer()).ok().filter(|_| count.is_integer())
    }
}

impl Space {
    /// `waits` is for how many other setups the default offset leaves time. With no `unit`, forms count
    /// the coarsest one that will do.
    pub(crate) fn new(
        shape: &Shape,
        times: &Times,
        waits: u32,
        unit: Option<Quantity>,
    ) -> Result<Space> {
        let protocol = &shape.protocol;
        let position = |name: &str| protocol.parameters().position(|parameter| parameter == name);
        if let Some(name) = times.set.keys().find(|name| position(name).is_none()) {
            return Err(UnknownName::new("parameter", name, protocol.parameters()).to_string());
        }
        let mut constraints: Vec<_> =
            times.constraints.iter().map(|text| ("--where".to_owned(), text.clone())).collect();
        let mut free = times.free.clone();
        if times.are_unstated() && !protocol.assumptions().is_empty() {
            let own = protocol
                .assumptions()
                .iter()
                .map(|one| (format!("line {}", one.line), one.text.clone()));
            constraints.splice(0..0, own);
            let named: Vec<&str> = constraints.iter().flat_map(|(_, text)| tokens(text)).collect();
            let optional = std::iter::once("jitter")
                .chain(protocol.parameters())
                .filter(|name| named.contains(name));
            free = DELAYS.into_iter().chain(["offset"]).chain(optional).map(String::from).collect();
        }
        let names = ordered(shape, &free)?;
        let dimensions = Dimensions::of(protocol, |name| {
            times.set.contains_key(name) || free.iter().any(|free| free == name)
        });
        let is_count = |name: &str| position(name).is_some_and(|at| dimensions.is_count(at));
        let is_set = |name: &&String| {
            times
                .set
                .get(*name)
                .is_some_and(|value| value.has_unit() || !value.value().is_integer())
        };
        if let Some(name) = names
            .iter()
            .chain(times.set.keys().filter(is_set))
            .find(|name| is_count(name) && !dimensions.has_a_clash)
        {
            return Err(format!(
                "the rows use {name} as a wavelength or a factor, and a product of two unknowns cannot be \
                 proved; give it a whole number with --set {name}=N"
            ));
        }
        let mut all = times.each(|name| position(name).is_some_and(|at| dimensions.is_time(at)));
        for (_, text) in &constraints {
            let durations =
                tokens(text).into_iter().filter_map(|token| token.parse::<Quantity>().ok());
            all.extend(
                durations.filter(|time| time.has_unit()).map(|time| ("--where ".into(), time)),
            );
        }
        let scale =
            unit.map_or_else(|| Scale::of(all.iter().map(|(_, time)| *time)), Scale::with_unit);
        let scale = scale.ok_or(TOO_FINE)?;
        if scale.is_real() {
            if let Some((flag, ticks)) =
                all.iter().find(|(_, time)| !time.has_unit() && time.value() != 0.into())
            {
                return Err(format!(
                    "{flag}{ticks} is in bare ticks, and other times are durations; give it a unit, such as {ticks}ms"
                ));
            }
            if !dimensions.obstacles.is_empty() {
                let obstacles: Vec<&str> =
                    dimensions.obstacles.iter().map(String::as_str).collect();
                return Err(format!(
                    "the times are durations, but {}",
                    obstacles.join(";\n  and ")
                ));
            }
        }
        let from_zero = |name: &String| {
            let formula = position(name).and_then(|at| protocol.formulas().nth(at));
            name == "jitter"
                || name.to_lowercase().contains("guard")
                || formula == Some(&Expr::Literal(Value(0)))
        };
        let delays = Resolver { names: &names, scale }.delays(shape, times, waits)?;
        Ok(Space {
            from_zero: names.iter().map(from_zero).collect(),
            names,
            scale,
            dimensions,
            delays,
            constraints,
        })
    }

    /// All the values that the free names may have, before any constraint.
    pub(crate) fn everything(&self) -> Polyhedron {
        let mut all = Polyhedron::everything(self.names.len());
        for name in (0..self.names.len()).filter(|&name| !self.from_zero[name]) {
            let row = [vec![0; 1 + name], vec![1]].concat();
            all = all.cut(&row, Sign::Positive).expect("there are few names, and no large numbers");
        }
        all
    }

    /// The rows of each constraint, where the parameters have the forms that they have in `plan`.
    pub(crate) fn constraint_rows(
        &self,
        solver: &Solver,
        plan: &Plan<Form>,
    ) -> Result<Vec<(Vec<i64>, Sign)>> {
        let (width, unit) = (1 + self.names.len(), self.scale.unit.value());
        let linear = |form: Form, is_time: bool| {
            let unit = if is_time || !self.scale.is_real() { unit } else { 1.into() };
            let terms =
                solver.rows(&[form])[0].iter().map(|&term| unit * i128::from(term)).collect();
            Linear { terms, is_time }
        };
        let mut names = BTreeMap::new();
        let mut add_list = |name: &str, forms: &[Form], is_time: bool| {
            let rows = solver.rows(forms);
            if rows.iter().all(|row| *row == rows[0]) {
                names.insert(name.to_owned(), linear(forms[0], is_time));
            }
            for (number, &form) in (1..).zip(forms).filter(|_| DELAYS.contains(&name)) {
                names.insert(format!("{name}{number}"), linear(form, is_time));
            }
        };
        let delays = &plan.delays;
        for (name, forms) in
            DELAYS.into_iter().zip([&delays.t_setup, &delays.t_oxc, &delays.t_link])
        {
            add_list(name, forms, true);
        }
        add_list("offset", &[delays.offset], true);
        add_list("jitter", &[delays.jitter], true);
        for (position, name) in plan.shape.protocol.parameters().enumerate() {
            let is_free = self.names.iter().any(|free| free == name);
            add_list(name, &plan.parameter(position), is_free || self.dimensions.is_time(position));
        }
        let bounds = &plan.shape.bounds;
        let queued = if bounds.queueing { bounds.slots() - 1 } else { 0 };
        for (name, count) in [("cores", bounds.cores), ("queued", queued)] {
            names.entry(name.to_owned()).or_insert(Linear::constant(
                width,
                i128::from(count).into(),
                false,
            ));
        }
        let mut rows = Vec::new();
        for (place, text) in &self.constraints {
            let reader = Reader {
                names: &names,
                width,
                is_real: self.scale.is_real(),
                tokens: &tokens(text),
                depth: 0,
            };
            rows.extend(
                reader
                    .all()
                    .map_err(|cause| format!("{place}: in \"{}\": {cause}", text.escape_debug()))?,
            );
        }
        Ok(rows)
    }

    pub(crate) fn forms(&self, solver: &Solver) -> Delays<Form> {
        let mut known: BTreeMap<&[i64], Form> = BTreeMap::new();
        self.delays.map(|row| match row.iter().all(|&entry| entry == 0) {
            true => Form::ZERO,
            false => *known.entry(row).or_insert_with(|| solver.form(row)),
        })
    }

    /// In units, a step that gives round numbers.
    pub(crate) fn round(&self) -> i64 {
        let millisecond = Quantity::new(Fraction::new(1, 1000), true);
        self.scale.count(millisecond).unwrap_or(self.scale.parts as i64)
    }

    /// The scheme and the times that are not free, in words. Those that differ from one of the
    /// plans to another are left out.
    pub(crate) fn settings(&self, forms: &Matrix, plans: &[&Plan<Form>]) -> Vec<String> {
        let words =
            |plan: &&Plan<Form>| self.settings_of(plan, |form| forms[form.position()].to_vec());
        let all: Vec<Vec<String>> = plans.iter().map(words).collect();
        all[0].iter().filter(|part| all.iter().all(|other| other.contains(part))).cloned().collect()
    }

    pub(crate) fn settings_of<V: Number>(
        &self,
        plan: &Plan<V>,
        row: impl Fn(V) -> Vec<i64>,
    ) -> Vec<String> {
        let mut parts = vec![format!("scheme {}", plan.shape.rule)];
        let mut add = |name: &str, values: &[V], unit: Quantity| {
            let mut words: Vec<String> =
                values.iter().map(|&value| sum_of(&self.names, unit, &row(value))).collect();
            if words.iter().all(|word| *word == words[0]) {
                words.truncate(1);
            }
            if !words.iter().all(|word| word.starts_with(name)) {
                parts.push(format!("{name} {}", words.join(",")));
            }
        };
        let (delays, unit) = (&plan.delays, self.scale.unit);
        for (name, values) in
            DELAYS.into_iter().zip([&delays.t_setup, &delays.t_oxc, &delays.t_link])
        {
            add(name, values, unit);
        }
        if delays.jitter != V::ZERO {
            add("jitter", &[delays.jitter], unit);
        }
        add("offset", &[delays.offset], unit);
        for (position, name) in plan.shape.protocol.parameters().enumerate() {
            let is_count = self.scale.is_real() && !self.dimensions.is_time(position);
            if self.dimensions.is_used(position) {
                add(
                    name,
                    &plan.parameter(position),
                    if is_count { Quantity::new(1.into(), false) } else { unit },
                );
            }
        }
        let mut lengths: Vec<String> =
            delays.lengths.iter().map(|&length| sum_of(&self.names, unit, &row(length))).collect();
        lengths.extend(delays.any_length.then(|| "any announced".into()));
        lengths.extend(delays.unannounced.then(|| "unannounced".into()));
        if !(delays.any_length && delays.unannounced) {
            parts.push(format!("burst lengths {}", lengths.join("/")));
        }
        parts
    }

    /// The times at some values of the free names, which come after their common denominator.
    pub(crate) fn times_at(&self, shape: &Shape, values: &[i64]) -> Times {
        let count = |row: &Vec<i64>| Fraction::new(dot(row, values), values[0].into());
        let time = |row: &Vec<i64>| self.scale.unit.times(count(row));
        let list = |rows: &[Vec<i64>]| {
            let times: Vec<Quantity> = rows.iter().map(time).collect();
            if times.iter().all(|one| *one == times[0]) { times[..1].to_vec() } else { times }
        };
        let setting = |(name, row): &(String, Vec<i64>)| {
            let position = shape.protocol.parameters().position(|parameter| parameter == name);
            let is_count =
                self.scale.is_real() && position.is_some_and(|at| self.dimensions.is_count(at));
            (name.clone(), if is_count { Quantity::new(count(row), false) } else { time(row) })
        };
        Times {
            t_setup: list(&self.delays.t_setup),
            t_oxc: list(&self.delays.t_oxc),
            t_link: list(&self.delays.t_link),
            jitter: Some(time(&self.delays.jitter)).filter(|jitter| jitter.value() != 0.into()),
            offset: Some(time(&self.delays.offset)),
            set: self.delays.settings.iter().map(setting).collect(),
            ..Times::default()
        }
    }
}

/// The free names in the order in which a formula lists them.
fn ordered(shape: &Shape, free: &[String]) -> Result<Vec<String>> {
    let cores = shape.bounds.cores;
    let mut valid = vec!["offset".to_owned()];
    for (name, count) in DELAYS.into_iter().zip([cores, cores, cores + 1]) {
        valid.push(name.into());
        valid.extend((1..=count).map(|number| format!("{name}{number}")));
    }
    valid.push("jitter".into());
    for name in shape.protocol.parameters() {
        if valid.iter().any(|own| own == name) && free.iter().any(|free| free == name) {
            return Err(format!(
                "{name} is both a time of the network and a parameter; rename the parameter"
            ));
        }
        valid.push(name.into());
    }
    if let Some(name) = free.iter().find(|name| !valid.contains(name)) {
        return Err(UnknownName::new("time", name, &valid).to_string());
    }
    valid.retain(|name| free.contains(name));
    match valid.len() {
        ..=MOST_NAMES => Ok(valid),
        count => Err(format!("at most {MOST_NAMES} names can be free, not {count}")),
    }
}

struct Resolver<'a> {
    names: &'a [String],
    scale: Scale,
}

impl Resolver<'_> {
    fn constant(&self, quantity: Quantity) -> Result<Vec<i64>> {
        let mut row = vec![0; 1 + self.names.len()];
        row[0] = self.scale.count(quantity).ok_or(TOO_FINE)?;
        Ok(row)
    }

    fn unknown(&self, name: &str) -> Option<Vec<i64>> {
        let mut row = vec![0; 1 + self.names.len()];
        row[1 + self.names.iter().position(|free| free == name)?] = 1;
        Some(row)
    }

    fn value(&self, name: &str, given: Option<Quantity>) -> Result<Option<Vec<i64>>> {
        match (self.unknown(name), given) {
            (Some(_), Some(_)) => {
                Err(format!("{name} is both free and given a value; leave one out"))
            }
            (unknown, None) => Ok(unknown),
            (None, Some(given)) => self.constant(given).map(Some),
        }
    }

    /// The delays of all switches or links. One that is free by its number overrides the rest.
    fn list(&self, name: &str, given: &[Quantity], count: u32) -> Result<Vec<Vec<i64>>> {
        let flag = format!("--{}", name.replace('_', "-"));
        if given.len() > 1 && given.len() != count as usize {
            let each = if name == "t_link" { "link" } else { "switch" };
            return Err(format!(
                "{flag} lists {} times, and this instance needs 1 or {count}: one for each {each}; change the list or --cores",
                given.len()
            ));
        }
        let one = |position: usize| {
            let shared = self.value(name, given.get(position).or(given.first()).copied())?;
            match self.unknown(&format!("{name}{}", position + 1)).or(shared) {
                Some(row) => Ok(row),
                None if self.scale.is_real() => Err(format!(
                    "{name} would be 1 tick, and other times are durations; give it one with {flag}, or add it to --free"
                )),
                None => self.constant(Quantity::new(1.into(), false)),
            }
        };
        (0..count as usize).map(one).collect()
    }

    fn delays(&self, shape: &Shape, times: &Times, waits: u32) -> Result<Delays<Vec<i64>>> {
        let cores = shape.bounds.cores;
        let t_setup = self.list("t_setup", &times.t_setup, cores)?;
        let t_oxc = self.list("t_oxc", &times.t_oxc, cores)?;
        let t_link = self.list("t_link", &times.t_link, cores + 1)?;
        let mut settings = Vec::new();
        for name in shape.protocol.parameters() {
            settings.extend(
                self.value(name, times.set.get(name).copied())?.map(|row| (name.to_owned(), row)),
            );
        }
        let mut lengths = Vec::new();
        for length in &times.lengths {
            if let Length::Exactly(length) = length {
                lengths.push(self.constant(*length)?);
            }
        }
        for (name, rows) in [("--t-link", &t_link), ("--lengths", &lengths)] {
            if rows.iter().any(|row| row.iter().all(|&entry| entry == 0)) {
                return Err(format!("{name} must be above 0"));
            }
        }
        let offset = match self.value("offset", times.offset)? {
            Some(offset) => offset,
            None => least_offset(&t_setup, &t_oxc, waits)?,
        };
        let takes = |length: &Length| shape.protocol.takes(length.kind());
        if let Some(length) = times.lengths.iter().find(|length| !takes(length)) {
            return Err(format!(
                "it takes no {} bursts; leave them out of --lengths",
                length.kind()
            ));
        }
        let has =
            |length| times.lengths.is_empty() && takes(&length) || times.lengths.contains(&length);
        Ok(Delays {
            jitter: self.value("jitter", times.jitter)?.unwrap_or(vec![0; offset.len()]),
            t_setup,
            t_oxc,
            t_link,
            offset,
            settings,
            lengths,
            any_length: has(Length::Announced),
            unannounced: has(Length::Unannounced),
        })
    }
}

/// Every `t_setup`, and the longest `t_oxc`.
fn least_offset(t_setup: &[Vec<i64>], t_oxc: &[Vec<i64>], waits: u32) -> Result<Vec<i64>> {
    let longest = |rows: &[Vec<i64>]| {
        let is_longest =
            |row: &&Vec<i64>| rows.iter().all(|other| other.iter().zip(*row).all(|(a, b)| a <= b));
        let cause = "the default offset needs the longest delay of any switch, which is free; give --offset, or add offset to --free";
        rows.iter().find(is_longest).cloned().ok_or(cause)
    };
    let mut sum = longest(t_oxc)?;
    t_setup.iter().try_for_each(|row| add_multiple(&mut sum, 1, row)).map_err(|_| TOO_FINE)?;
    if waits > 0 {
        add_multiple(&mut sum, waits.into(), &longest(t_setup)?).map_err(|_| TOO_FINE)?;
    }
    Ok(sum)
}
