//! The fates of a protocol's mutants, for people and for programs.

use super::plant::Mutant;
use super::trial::Fate;
use crate::report::Job;
use crate::report::json::warnings;
use burstcheck_spec::text::{Column, printable, table};
use serde_json::{Value, json};
use std::ops::RangeFrom;

pub struct Outcome<'a> {
    job: &'a Job,
    fates: Vec<(Mutant, Fate)>,
}

impl<'a> Outcome<'a> {
    pub fn new(job: &'a Job, mutants: Vec<Mutant>, fates: Vec<Fate>) -> Self {
        Outcome { job, fates: mutants.into_iter().zip(fates).collect() }
    }

    /// The survivors, then those that overflow the model, then the undecided.
    pub fn listed(&self) -> impl Iterator<Item = &Mutant> {
        let survivors = self.survivors().map(|(mutant, _)| mutant);
        survivors.chain(self.overflowed().chain(self.undecided()).map(|(mutant, _)| mutant))
    }

    /// Each with whether it has the original's runs.
    fn survivors(&self) -> impl Iterator<Item = (&Mutant, bool)> {
        self.fates.iter().filter_map(|(mutant, fate)| match fate {
            Fate::Survived { has_same_runs } => Some((mutant, *has_same_runs)),
            _ => None,
        })
    }

    fn overflowed(&self) -> impl Iterator<Item = (&Mutant, &str)> {
        self.fates.iter().filter_map(|(mutant, fate)| match fate {
            Fate::Overflowed(cause) => Some((mutant, cause.as_str())),
            _ => None,
        })
    }

    fn undecided(&self) -> impl Iterator<Item = (&Mutant, &str)> {
        self.fates.iter().filter_map(|(mutant, fate)| match fate {
            Fate::Undecided(cause) => Some((mutant, cause.as_str())),
            _ => None,
        })
    }

    pub fn is_complete(&self) -> bool {
        self.undecided().next().is_none() && self.count(&Fate::Untried) == 0
    }

    fn count(&self, wanted: &Fate) -> usize {
        self.fates.iter().filter(|(_, fate)| fate == wanted).count()
    }

    fn mutants(&self) -> usize {
        self.fates.len() - self.count(&Fate::Refused) - self.overflowed().count()
    }

    /// Each property, with how many mutants it was the first to refute.
    fn kills(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.job.properties.iter().map(|&property| (property, self.count(&Fate::Killed(property))))
    }

    fn killed(&self) -> usize {
        self.kills().map(|(_, count)| count).sum()
    }

    pub fn document(&self) -> Value {
        let with = |mutant: &Mutant, key: &str, value: Value| {
            let mut fields = json!(mutant);
            fields[key] = value;
            fields
        };
        let survivors = self.survivors().map(|(one, same)| with(one, "same_runs", same.into()));
        let with_cause = |(one, cause): (_, &str)| with(one, "cause", cause.into());
        json!({
            "verdict": if self.is_complete() { "complete" } else { "incomplete" },
            "protocol": self.job.about.name,
            "standard_suite": !self.job.is_custom,
            "mutants": self.mutants(),
            "killed": self.killed(),
            "survivors": Value::from_iter(survivors),
            "undecided": Value::from_iter(self.undecided().map(with_cause)),
            "overflowed": Value::from_iter(self.overflowed().map(with_cause)),
            "untried": self.count(&Fate::Untried),
            "refused": self.count(&Fate::Refused),
            "killed_by": Value::from_iter(self.kills()),
            "waived": self.job.about.waivers,
            "warnings": warnings(self.job.overwrites()),
        })
    }

    pub fn text(&self) -> String {
        let mut text = format!("{}\n  on {}\n\n", self.job.title(), self.instances());
        let kills = self.kills().map(|(name, count)| vec![name.to_owned(), count.to_string()]);
        text += &indented(&table(&["property", "kills"], &Vec::from_iter(kills), Column::Right));
        let note = |is_same| if is_same { "same runs" } else { "" };
        let survivors = self.survivors().map(|(mutant, is_same)| (mutant, note(is_same)));
        let numbers = &mut (1..);
        text += &list("Survivors, which pass every property", survivors, numbers);
        text += &list("Not counted, because they overflow the model", self.overflowed(), numbers);
        text += &list("Undecided", self.undecided(), numbers);
        text.push('\n');
        for waiver in &self.job.about.waivers {
            text += &format!("{} is waived: {}\n", waiver.name, printable(&waiver.reason));
        }
        text.extend(self.job.overwrites().iter().map(|lost| format!("warning: {lost}\n")));
        text + &self.score()
    }

    fn instances(&self) -> String {
        match (self.job.cases.len(), self.job.is_custom) {
            (1, _) => format!("{}, which is not the standard suite", self.job.about.instance),
            (count, true) => format!("{count} instances, which are not the standard suite"),
            (count, false) => format!("the {count} instances of the standard suite"),
        }
    }

    fn score(&self) -> String {
        let mut text = match self.count(&Fate::Refused) {
            0 => String::new(),
            count => format!("Not counted, because they do not load: {count}\n"),
        };
        let mutants = self.mutants();
        let killed = self.killed();
        let survivors = self.survivors().count();
        text += &match self.is_complete() {
            true => {
                let percent = 100 * killed / mutants.max(1);
                format!(
                    "killed {killed} of {mutants} mutants ({percent}%); survivors: {survivors}\n"
                )
            }
            false => format!(
                "incomplete: killed {killed} of {mutants} mutants; survivors: {survivors}, \
                 undecided: {}, untried: {}\n",
                self.undecided().count(),
                self.count(&Fate::Untried)
            ),
        };
        text
    }
}

fn list<'m>(
    title: &str,
    mutants: impl Iterator<Item = (&'m Mutant, &'m str)>,
    numbers: &mut RangeFrom<usize>,
) -> String {
    let cells = |((mutant, note), number): ((&Mutant, &str), usize)| {
        let note = if note.is_empty() { String::new() } else { format!("  ({note})") };
        vec![
            number.to_string(),
            format!("{}:{}", mutant.file, mutant.line),
            format!("{} {}", mutant.machine, mutant.row),
            format!("{}{note}", mutant.change),
        ]
    };
    let rows: Vec<_> = mutants.zip(numbers).map(cells).collect();
    if rows.is_empty() {
        return String::new();
    }
    let table = table(&["#", "line", "row", "change"], &rows, Column::Left);
    format!("\n{title}:\n{}", indented(&table))
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}
