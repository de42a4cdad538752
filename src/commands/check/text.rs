//! The report for people.

use crate::files::next_steps;
use crate::output::Status;
use burstcheck_checker::Verdict;
use burstcheck_checker::report::{Job, Report, Saved};
use burstcheck_spec::property::Waiver;
use burstcheck_spec::text::{Column::*, line};
use indicatif::HumanCount;
use std::collections::BTreeSet;

/// What the other columns take, with a verdict of one word.
const BESIDE_THE_INSTANCE: usize = 43;

const NOT_STANDARD: &str = "\
This is not the standard suite, which `check` runs when it is given no instance, scheme or timing.
(--cores and --switches count the switches on a route; --threads sets the processors.)
";

pub(super) fn heading(job: &Job) -> String {
    format!("{}\n  with {}\n\n{}", job.title(), job.about.settings, header(job))
}

fn header(job: &Job) -> String {
    columns(job, ["#", "instance", "states", "transitions", "verdict"])
}

fn columns(job: &Job, cells: [&str; 5]) -> String {
    let width = job.cases.iter().map(|case| case.about().instance.len()).max().unwrap_or(0);
    let width = width.min(crate::terminal::width() - BESIDE_THE_INSTANCE);
    line(&[Right(4), Wrapped(width), Right(10), Right(11), Left(0)], cells)
}

pub(super) fn latest_run(report: &Report<'_>) -> String {
    let number = report.runs.len();
    let (run, instance) = (&report.runs[number - 1], report.job.cases[number - 1].about().instance);
    let verdict = match &run.incomplete {
        Some(why) => format!("{} ({why})", run.verdict_in_a_suite()),
        None => run.verdict_in_a_suite().to_string(),
    };
    let [states, transitions] =
        [run.states, run.transitions].map(|count| HumanCount(count).to_string());
    columns(report.job, [&number.to_string(), &instance, &states, &transitions, &verdict])
}

/// Violations are shown as soon as they are found, in the middle of the table if it goes on.
pub(super) fn timelines(report: &Report<'_>, traces: &[&Saved], is_over: bool) -> String {
    let mut text = String::new();
    for saved in traces {
        text += &format!("\n{}", saved.account.timeline());
        text += &saved.path.as_deref().map_or("\n".into(), next_steps);
    }
    if !text.is_empty() && !is_over && report.runs.len() < report.job.cases.len() {
        return text + &header(report.job);
    }
    text.strip_suffix('\n').unwrap_or_default().to_owned()
}

pub(super) fn summary(report: &Report<'_>) -> String {
    let mut text = String::from("\n");
    let waivers = &report.job.about.waivers;
    let width = report.job.properties.iter().map(|name| name.len()).fold(24, usize::max);
    let mut properties = report.job.properties.clone();
    properties.sort_by_key(|property| std::cmp::Reverse(report.job.kind_of(property)));
    for property in properties {
        let cells =
            ["", property, report.job.kind_of(property), &property_verdict(report, property)];
        text += &line(&[Left(0), Left(width), Left(9), Left(0)], cells);
    }
    for Waiver { name, reason, .. } in waivers {
        let cells = ["", name, report.job.kind_of(name), &format!("WAIVED: {reason}")];
        text += &line(&[Left(0), Left(width), Left(9), Left(0)], cells);
    }
    let so_far =
        if report.runs.iter().any(|run| run.incomplete.is_some()) { " so far" } else { "" };
    let list = |names: String| if names.is_empty() { "none".into() } else { names };
    text.push('\n');
    if report.job.about.kind == "protocol" {
        text +=
            &format!("  rows never fired{so_far}: {}\n", list(report.unfired_rows().join(", ")));
    }
    text += &format!(
        "  witnesses never reached{so_far}: {}\n\n",
        list(report.unreached_witnesses().join(", "))
    );

    let first_of_its_claim = |saved: &&Saved| {
        report.first_trace(saved.account.claim.name()).is_some_and(|first| first.run == saved.run)
    };
    let firsts: Vec<&Saved> = report.traces.iter().filter(first_of_its_claim).collect();
    for saved in &firsts {
        text += &format!(
            "  {} on instance {}: {}\n",
            saved.account.claim,
            saved.run + 1,
            saved.account.conclusion
        );
        text.extend(saved.path.iter().map(|path| format!("    {}\n", path.display())));
        if report.runs[saved.run].unshortened.contains(&saved.account.claim.name()) {
            text += "    There may be a shorter run: the search for one reached a limit.\n";
        }
    }
    if !firsts.is_empty() {
        text.push('\n');
    }
    text
}

fn property_verdict(report: &Report<'_>, property: &'static str) -> String {
    let expected = report.job.expected.contains(&property);
    match report.verdict_on(property) {
        Verdict::Holds if expected => "holds, but was EXPECTED TO BE VIOLATED".into(),
        Verdict::Holds if report.is_vacuous(property) => "VACUOUS: its premise never occurs".into(),
        Verdict::Violated => {
            let violated = (1..)
                .zip(&report.runs)
                .filter(|(_, run)| run.verdict_on(property) == Verdict::Violated);
            let numbers: Vec<String> =
                violated.map(|(number, _): (u32, _)| number.to_string()).collect();
            let place = match &numbers[..] {
                _ if report.job.is_reachable(property) => "violated: no instance reaches it".into(),
                [number] => format!("violated on instance {number}"),
                _ => format!("violated on instances {}", numbers.join(", ")),
            };
            match report.is_surprise(property) {
                true => place,
                false if expected => place + ", as expected",
                false => place + "; not counted, since the pin may be older than that",
            }
        }
        verdict => verdict.to_string(),
    }
}

pub(super) fn note_on_the_suite(reports: &[Report<'_>]) -> &'static str {
    if reports.iter().any(|report| report.job.is_custom) { NOT_STANDARD } else { "" }
}

pub(super) fn last_line(reports: &[Report<'_>], label: &str, status: Status) -> String {
    let violated = reports.iter().any(|report| report.verdict() == Verdict::Violated);
    let pinned = reports.iter().any(|report| !report.job.expected.is_empty());
    let text = match status {
        Status::Ok if violated => "violated, exactly as expected, within the bounds above",
        Status::Ok => "holds within the bounds above",
        Status::Violation if pinned => "not as expected",
        Status::Violation => "violated",
        _ => "incomplete",
    };
    let jobs = || reports.iter().map(|report| report.job);
    let waived = jobs()
        .flat_map(|job| &job.about.waivers)
        .map(|waiver| format!("{} is waived", waiver.name));
    let vacuous = reports.iter().flat_map(|report| {
        let names = report.job.properties.iter().filter(|&&property| report.is_vacuous(property));
        names.map(|property| format!("{property} is vacuous"))
    });
    let gaps: BTreeSet<String> = waived.chain(vacuous).collect();
    let gaps: String = gaps.iter().map(|gap| format!("; {gap}")).collect();
    format!("{label}: {text}{gaps}\n")
}

/// The last line of a project that has both checks and proofs.
pub(super) fn of_both(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "verdict: every check and proof is as expected\n",
        Verdict::Violated => "verdict: not as expected\n",
        Verdict::Incomplete => "verdict: incomplete\n",
    }
}
