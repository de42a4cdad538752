//! The report for people.

use crate::files::next_steps;
use crate::output::Status;
use burstcheck_checker::Verdict;
use burstcheck_checker::report::{Job, Report, Saved};
use burstcheck_spec::text::{Column::*, line};
use indicatif::HumanCount;

pub(super) fn heading(job: &Job) -> String {
    let header = columns(job, ["#", "instance", "states", "transitions", "verdict"]);
    format!("{}\n  with {}\n\n{header}", job.title(), job.about.settings)
}

fn columns(job: &Job, cells: [&str; 5]) -> String {
    let width = job.cases.iter().map(|case| case.about().instance.len()).max().unwrap_or(0);
    line(&[Right(4), Left(width), Right(10), Right(11), Left(0)], cells)
}

pub(super) fn latest_run(report: &Report<'_>) -> String {
    let number = report.runs.len();
    let (run, instance) = (&report.runs[number - 1], report.job.cases[number - 1].about().instance);
    let verdict = match &run.incomplete {
        Some(why) => format!("{} ({why})", run.verdict()),
        None => run.verdict().to_string(),
    };
    let [states, transitions] =
        [run.states, run.transitions].map(|count| HumanCount(count).to_string());
    columns(report.job, [&number.to_string(), &instance, &states, &transitions, &verdict])
}

pub(super) fn summary(report: &Report<'_>, all_timelines: bool) -> String {
    let mut text = String::from("\n");
    let width = report.job.properties.iter().map(|name| name.len()).fold(24, usize::max);
    for &property in &report.job.properties {
        let cells =
            ["", property, report.job.kind_of(property), &property_verdict(report, property)];
        text += &line(&[Left(0), Left(width), Left(8), Left(0)], cells);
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
    }
    if !firsts.is_empty() {
        text.push('\n');
    }
    let unexpected = |saved: &&&Saved| {
        let mut properties = report.job.properties.iter();
        properties
            .any(|&property| property == saved.account.claim.name() && report.is_surprise(property))
    };
    for saved in firsts.iter().filter(unexpected).take(if all_timelines { usize::MAX } else { 1 }) {
        text += &saved.account.timeline();
        text += &saved.path.as_deref().map_or("\n".into(), next_steps);
    }
    text
}

fn property_verdict(report: &Report<'_>, property: &'static str) -> String {
    let expected = report.job.expected.contains(&property);
    match report.verdict_on(property) {
        Verdict::Holds if expected => "holds, but was EXPECTED TO BE VIOLATED".into(),
        Verdict::Violated => {
            let violated = (1..)
                .zip(&report.runs)
                .filter(|(_, run)| run.verdict_on(property) == Verdict::Violated);
            let numbers: Vec<String> =
                violated.map(|(number, _): (u32, _)| number.to_string()).collect();
            format!(
                "violated on {}{}",
                numbers.join(", "),
                if expected { ", as expected" } else { "" }
            )
        }
        verdict => verdict.to_string(),
    }
}

pub(super) fn last_line(reports: &[Report<'_>], status: Status) -> String {
    let violated = reports.iter().any(|report| report.verdict() == Verdict::Violated);
    let pinned = reports.iter().any(|report| !report.job.expected.is_empty());
    let text = match status {
        Status::Ok if violated => "violated, exactly as expected, within the bounds above",
        Status::Ok => "holds within the bounds above",
        Status::Violation if pinned => "not as expected",
        Status::Violation => "violated",
        _ => "incomplete",
    };
    format!("verdict: {text}\n")
}
