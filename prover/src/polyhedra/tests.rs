//! Each operation makes claims about sets, for polyhedra drawn from a seed. The claims are tried at
//! the points of a grid, and decided over the reals by z3.

use super::vector::{Matrix, dot};
use super::{Polyhedron, Side, Sign, Union};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::io::Write;
use std::process::{Command, Stdio};

const UNKNOWNS: usize = 3;

type Rows = Vec<(Vec<i64>, Sign)>;

/// A set of points.
#[derive(Clone, Debug)]
enum Set {
    /// Those that meet all of these.
    Rows(Rows),
    Not(Box<Set>),
    And(Vec<Set>),
    /// Those that some point of a set gives: its first unknown, and the values of these forms.
    Image(Rows, Vec<Vec<i64>>),
}

/// A set, and whether it is claimed to be empty.
struct Claim(&'static str, Set, bool);

fn not(set: &Set) -> Set {
    Set::Not(Box::new(set.clone()))
}

fn or(sets: impl IntoIterator<Item = Set>) -> Set {
    not(&Set::And(sets.into_iter().map(|set| not(&set)).collect()))
}

fn less(one: &Set, other: &Set) -> Set {
    Set::And(vec![one.clone(), not(other)])
}

fn same(about: &'static str, one: &Set, other: &Set) -> Claim {
    Claim(about, or([less(one, other), less(other, one)]), true)
}

fn set_of(polyhedron: &Polyhedron) -> Set {
    Set::Rows(polyhedron.rows().map(|(row, sign)| (row.to_vec(), sign)).collect())
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn roll(&mut self, least: i64, most: i64) -> i64 {
        least + i64::from(self.0.next_u32()) % (most - least + 1)
    }

    fn row(&mut self) -> (Vec<i64>, Sign) {
        let mut row: Vec<i64> =
            (0..=UNKNOWNS).map(|_| self.roll(-2, 2) * self.roll(0, 1)).collect();
        row[0] = self.roll(-2, 4);
        (row, if self.roll(0, 2) == 0 { Sign::Positive } else { Sign::NonNegative })
    }

    /// Some are equations, so that flat polyhedra are common.
    fn rows(&mut self) -> Rows {
        let mut rows: Rows = (0..self.roll(1, 5)).map(|_| self.row()).collect();
        if self.roll(0, 3) == 0 {
            rows[0].1 = Sign::NonNegative;
            rows.push((super::vector::negated(&rows[0].0), Sign::NonNegative));
        }
        rows
    }
}

fn built(rows: &Rows) -> Option<Polyhedron> {
    Polyhedron::everything(UNKNOWNS)
        .and_all(rows.iter().map(|(row, sign)| (&row[..], *sign)))
        .unwrap()
}

fn claims(seed: u64) -> Vec<Claim> {
    let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let rows = dice.rows();
    let set = Set::Rows(rows.clone());
    let Some(one) = built(&rows) else { return vec![Claim("empty", set, true)] };
    let tidy = one.tidied().unwrap();
    let mut claims = vec![same("tidied", &set, &set_of(&tidy))];
    assert!(contains(&set, &tidy.plainest_point(1).unwrap()), "seed {seed}");
    assert!(contains(&set, &one.middle().unwrap()), "seed {seed}");

    let (row, sign) = dice.row();
    let half = Set::Rows(vec![(row.clone(), sign)]);
    claims.push(Claim("inside", less(&set, &half), tidy.side(&row, sign) == Side::Inside));
    claims.push(Claim("outside", less(&set, &not(&half)), tidy.side(&row, sign) == Side::Outside));

    let mut others = if dice.roll(0, 1) == 0 { dice.rows() } else { rows.clone() };
    others[0] = (super::vector::negated(&others[0].0), dice.row().1);
    if let Some(other) = built(&others) {
        claims.extend(about_two(&one, &other, &set, &Set::Rows(others)));
    }
    claims.extend(about_an_image(&one, rows, dice));
    claims
}

fn about_two(one: &Polyhedron, other: &Polyhedron, mine: &Set, theirs: &Set) -> Vec<Claim> {
    let rest = Union::from(one.clone()).without(other).unwrap();
    let both = or([mine.clone(), theirs.clone()]);
    let union = match one.joined(other).unwrap() {
        Some(joined) => same("joined", &set_of(&joined), &both),
        None => {
            let mut apart = Union::from(one.clone());
            apart.add(other.clone()).unwrap();
            let envelope = set_of(&apart.envelope().unwrap().unwrap());
            Claim("not joined", less(&envelope, &both), false)
        }
    };
    vec![
        union,
        Claim("within", less(mine, theirs), one.is_within(other)),
        same("without", &or(rest.pieces().iter().map(set_of)), &less(mine, theirs)),
    ]
}

/// The image has the first unknown, and the values of two forms.
fn about_an_image(one: &Polyhedron, rows: Rows, dice: &mut Dice) -> Vec<Claim> {
    let forms: Vec<Vec<i64>> = (0..2)
        .map(|_| (0..=UNKNOWNS).map(|_| dice.roll(0, 2) * dice.roll(0, 1)).collect())
        .collect();
    let mut matrix = Matrix::new(1 + UNKNOWNS);
    forms.iter().for_each(|form| matrix.push(form));
    let image = one.image(2, &matrix).unwrap();
    let columns: Vec<usize> =
        [0, 1].into_iter().chain(image.pivots.iter().map(|pivot| 2 + pivot)).collect();
    let spread = |row: &[i64]| {
        let mut wide = vec![0; 1 + UNKNOWNS];
        columns.iter().zip(row).for_each(|(&column, &entry)| wide[column] = entry);
        wide
    };
    let mut found: Rows = image.polyhedron.rows().map(|(row, sign)| (spread(row), sign)).collect();
    for (position, form) in image.forms.iter().enumerate() {
        let mut equation = spread(form);
        equation[2 + position] -= 1;
        found.extend(
            [super::vector::negated(&equation), equation].map(|row| (row, Sign::NonNegative)),
        );
    }
    let (found, truth) = (Set::Rows(found), Set::Image(rows, forms));
    // Its rays must describe the same set as its rows.
    let (mut row, sign) = dice.row();
    row.truncate(columns.len());
    let half = Set::Rows(vec![(spread(&row), sign)]);
    let mut claims = vec![same("image", &found, &truth)];
    let part = image.polyhedron.and(&row, sign).unwrap().map(|part| part.tidied().unwrap());
    let rows = part.iter().flat_map(Polyhedron::rows).map(|(row, sign)| (spread(row), sign));
    let cut = Set::And(vec![found.clone(), half]);
    claims.push(match part {
        Some(_) => same("cut image", &Set::And(vec![found, Set::Rows(rows.collect())]), &cut),
        None => Claim("cut image", cut, true),
    });
    claims
}

fn contains(set: &Set, point: &[i64]) -> bool {
    match set {
        Set::Rows(rows) => {
            rows.iter().all(|(row, sign)| dot(row, point) >= i128::from(*sign == Sign::Positive))
        }
        Set::Not(inner) => !contains(inner, point),
        Set::And(sets) => sets.iter().all(|set| contains(set, point)),
        Set::Image(..) => unreachable!("only z3 is asked about images"),
    }
}

fn smt(set: &Set, names: [&str; UNKNOWNS]) -> String {
    let sum = |row: &[i64], names: [&str; UNKNOWNS]| {
        let number =
            |entry: i64| if entry < 0 { format!("(- {}.0)", -entry) } else { format!("{entry}.0") };
        let terms = row[1..]
            .iter()
            .zip(names)
            .map(|(&entry, name)| format!(" (* {} {name})", number(entry)));
        format!("(+ 0.0 {}{})", number(row[0]), terms.collect::<String>())
    };
    let all = |parts: Vec<String>| format!("(and true {})", parts.join(" "));
    match set {
        Set::Rows(rows) => {
            let test = |(row, sign): &(Vec<i64>, Sign)| {
                format!(
                    "({} {} 0.0)",
                    if *sign == Sign::Positive { ">" } else { ">=" },
                    sum(row, names)
                )
            };
            all(rows.iter().map(test).collect())
        }
        Set::Not(inner) => format!("(not {})", smt(inner, names)),
        Set::And(sets) => all(sets.iter().map(|set| smt(set, names)).collect()),
        Set::Image(rows, forms) => {
            let inner = [names[0], "u", "v"];
            let mut parts =
                vec![smt(&Set::Rows(rows.clone()), inner), "(>= u 0.0) (>= v 0.0)".into()];
            parts.extend(
                forms
                    .iter()
                    .zip(&names[1..])
                    .map(|(form, name)| format!("(= {name} {})", sum(form, inner))),
            );
            format!("(exists ((u Real) (v Real)) {})", all(parts))
        }
    }
}

#[test]
fn no_point_of_a_grid_is_in_a_set_that_is_claimed_to_be_empty() {
    let halves = || 0..=8;
    let grid: Vec<[i64; 4]> = halves()
        .flat_map(|x| halves().flat_map(move |y| halves().map(move |z| [2, x, y, z])))
        .collect();
    for seed in 0..400 {
        for Claim(about, set, _) in
            claims(seed).iter().filter(|claim| claim.2 && claim.0 != "image")
        {
            let point = grid.iter().find(|point| contains(set, &point[..]));
            assert_eq!(point, None, "{about}, seed {seed}");
        }
    }
}

#[test]
fn overflow_is_refused() {
    let huge = (1 << 59) - 1;
    let all =
        Polyhedron::everything(2).and(&[huge, -3, -huge + 2], Sign::NonNegative).unwrap().unwrap();
    assert!(all.and(&[-7, huge - 4, -5], Sign::NonNegative).is_err());
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_with_every_claim() {
    let all: Vec<(u64, Claim)> = (0..1_500)
        .flat_map(|seed| claims(seed).into_iter().map(move |claim| (seed, claim)))
        .collect();
    let mut script = String::new();
    for name in ["x", "y", "z"] {
        script += &format!("(declare-const {name} Real) (assert (>= {name} 0.0))\n");
    }
    for (_, Claim(_, set, _)) in &all {
        script += &format!(
            "(push) (assert {}) (check-sat-using (then qe smt)) (pop)\n",
            smt(set, ["x", "y", "z"])
        );
    }
    let mut z3 = Command::new("z3")
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("z3 on PATH");
    let mut input = z3.stdin.take().unwrap();
    let writer = std::thread::spawn(move || input.write_all(script.as_bytes()));
    let output = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    writer.join().unwrap().unwrap();
    assert_eq!(output.lines().count(), all.len(), "{output}");
    for ((seed, Claim(about, _, is_empty)), answer) in all.iter().zip(output.lines()) {
        assert_eq!(answer, if *is_empty { "unsat" } else { "sat" }, "{about}, seed {seed}");
    }
    eprintln!("z3 agrees with {} claims", all.len());
}
