//! The report for people.

use crate::files;
use crate::output::Status;
use burstcheck_checker::report::Saved;
use burstcheck_checker::report::proof::{ProofJob, ProofReport, safe_when};
use burstcheck_prover::{Bound, Verdict};
use burstcheck_spec::text::{Column::*, line, printable};
use indicatif::HumanCount;

/// What the other columns take, with a verdict of one word.
const BESIDE_THE_INSTANCE: usize = 30;

/// The settings that every instance has.
pub(super) fn shared_settings(job: &ProofJob) -> String {
    let all: Vec<_> = job.questions.iter().map(|question| question.each_setting()).collect();
    let mut shared = all[0].clone();
    shared.retain(|setting| all.iter().all(|own| own.contains(setting)));
    shared.join(", ")
}

pub(super) fn heading(job: &ProofJob) -> String {
    let first = &job.questions[0];
    let mut text = format!("{}\n  with {}\n", job.title(), shared_settings(job));
    if !first.free_names().is_empty() {
        text += &format!("  for all {}\n", first.free_names().join(", "));
    }
    for (position, constraint) in first.constraints().enumerate() {
        text += &format!(
            "  {} {}\n",
            if position == 0 { "where" } else { "  and" },
            printable(constraint)
        );
    }
    format!("{text}\n{}", columns(job, ["#", "instance", "states", "verdict"]))
}

fn columns(job: &ProofJob, cells: [&str; 4]) -> String {
    let width =
        job.questions.iter().map(|question| question.bounds().to_string().len()).max().unwrap_or(0);
    let width = width.min(crate::terminal::width() - BESIDE_THE_INSTANCE);
    line(&[Right(4), Wrapped(width), Right(10), Left(0)], cells)
}

pub(super) fn latest_run(report: &ProofReport<'_>) -> String {
    let number = report.proofs.len();
    let (proof, question) = (&report.proofs[number - 1], &report.job.questions[number - 1]);
    let verdict = match &proof.incomplete {
        Some(why) => format!("{} ({why})", proof.verdict()),
        None => proof.verdict().to_string(),
    };
    let states = HumanCount(proof.states).to_string();
    columns(report.job, [&number.to_string(), &question.bounds().to_string(), &states, &verdict])
}

pub(super) fn summary(report: &ProofReport<'_>, all_timelines: bool) -> String {
    let properties = report.properties();
    let width = properties.iter().map(|(name, _)| name.len()).fold(24, usize::max);
    let mut text = String::from("\n");
    for (name, verdict) in properties {
        text += &line(&[Left(0), Left(width), Left(0)], ["", name, &words(report, name, verdict)]);
    }
    text + "\n" + &violations(report, all_timelines) + &region(report)
}

fn words(report: &ProofReport<'_>, property: &str, verdict: Verdict) -> String {
    let is_expected = report.is_expected(property);
    match verdict {
        Verdict::Holds if is_expected => "holds, but was EXPECTED TO BE VIOLATED".into(),
        Verdict::Holds if report.proofs.iter().all(|proof| proof.vacuous.contains(&property)) => {
            "holds, but is VACUOUS: its premise is never true".into()
        }
        Verdict::Waived => {
            let mut waivers = report.job.questions[0].protocol().waivers().iter();
            let reason =
                waivers.find(|waiver| waiver.name == property).map(|waiver| &waiver.reason[..]);
            format!("WAIVED: {}", reason.unwrap_or_default())
        }
        Verdict::HoldsWhereSafe => "holds wherever the protocol is safe".into(),
        Verdict::NotJudged => "not judged; `burstcheck check` judges it".into(),
        Verdict::Violated => {
            let own = report.traces.iter().filter(|saved| saved.account.claim.name() == property);
            let numbers: Vec<String> = own.map(|saved| (saved.run + 1).to_string()).collect();
            let instances = if numbers.len() == 1 { "instance" } else { "instances" };
            let remark = if is_expected { ", as expected" } else { "" };
            format!("violated on {instances} {}{remark}", numbers.join(", "))
        }
        verdict => verdict.to_string(),
    }
}

fn violations(report: &ProofReport<'_>, all_timelines: bool) -> String {
    let mut firsts: Vec<&Saved> = Vec::new();
    let mut text = String::new();
    for saved in &report.traces {
        let account = &saved.account;
        if firsts.iter().all(|first| first.account.claim != account.claim) {
            firsts.push(saved);
            text += &format!(
                "  {} on instance {}: {}\n",
                account.claim,
                saved.run + 1,
                account.conclusion
            );
            text += &format!("    with {}\n", account.about.settings);
            text.extend(saved.path.iter().map(|path| format!("    {}\n", path.display())));
        }
    }
    text.extend((!firsts.is_empty()).then_some('\n'));
    firsts.retain(|saved| !report.is_expected(saved.account.claim.name()));
    for saved in firsts.iter().take(if all_timelines { usize::MAX } else { 1 }) {
        text += &saved.account.timeline();
        if let Some(path) = &saved.path {
            let [trace, picture] =
                [path.clone(), path.with_extension("svg")].map(|path| path.display().to_string());
            text += &format!(
                "\n  Draw it: {}\n",
                files::command_line(&["replay", &trace, "--svg", &picture])
            );
        }
        text.push('\n');
    }
    text
}

fn region(report: &ProofReport<'_>) -> String {
    let is_whole = report.proofs.len() == report.job.questions.len();
    let has_names = !report.job.questions[0].free_names().is_empty();
    let Some(lists) = safe_when(&report.proofs).filter(|_| is_whole && has_names) else {
        return String::new();
    };
    let all_of = |list: &Vec<Bound>| {
        list.iter().map(|bound| bound.inequality.to_string()).collect::<Vec<_>>().join(" and ")
    };
    let mut text = match &lists[..] {
        [] => "safe for none of these timings\n".to_owned(),
        [list] if list.is_empty() => "safe for all of these timings\n".to_owned(),
        _ => format!(
            "safe exactly when {}\n",
            lists.iter().map(all_of).collect::<Vec<_>>().join("\n               or ")
        ),
    };
    let ratios: Vec<String> = report.ratio_bounds().iter().map(ToString::to_string).collect();
    if !ratios.is_empty() {
        text +=
            &format!("  provided that {}; beyond that nothing is known\n", ratios.join(" and "));
        text += &format!(
            "  (--where \"{}\", or a looser bound, makes that part of the question)\n",
            ratios.join(", ")
        );
    }
    let mut bounds: Vec<(String, String)> = Vec::new();
    for bound in lists.iter().flatten() {
        let row = (bound.inequality.to_string(), format!("protects {}", bound.protects.join(", ")));
        bounds.extend((!bounds.contains(&row)).then_some(row));
    }
    let width = bounds.iter().map(|(inequality, _)| inequality.len()).max().unwrap_or(0);
    for (inequality, protects) in &bounds {
        text += &line(&[Left(0), Left(width), Left(0)], ["", inequality, protects]);
    }
    text + "\n"
}

pub(super) fn last_line(reports: &[ProofReport<'_>], label: &str, status: Status) -> String {
    let is_violated = reports.iter().any(|report| report.verdict() == Verdict::Violated);
    let is_pinned = reports.iter().any(|report| !report.job.expected.is_empty());
    let has_names = reports.iter().any(|report| !report.job.questions[0].free_names().is_empty());
    let text = match status {
        Status::Ok if is_violated => "violated, exactly as expected",
        Status::Ok => {
            "holds on the instances above, for every instant and every burst length allowed"
        }
        Status::Violation if is_pinned => "not as expected",
        Status::Violation if has_names => "violated for some of these timings",
        Status::Violation => "violated",
        _ => "incomplete",
    };
    let mut verdicts =
        reports.iter().flat_map(|report| &report.proofs).flat_map(|proof| &proof.properties);
    let has_gap =
        status == Status::Ok && verdicts.any(|(_, verdict)| *verdict == Verdict::NotJudged);
    let gap = if has_gap { "; some properties are not judged" } else { "" };
    format!("{label}: {text}{gap}\n")
}
