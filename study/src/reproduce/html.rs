//! The report: one page with no script and no outside file.

use super::claim::{Check, Claim};
use super::findings::Findings;
use super::lab::Options;
use super::rule::{Verdict, WORDS};
use burstcheck_spec::text::escape;

const STYLE: &str = include_str!("report.css");

const METHOD: &str = "Each claim is a set of comparisons. The paper's words decide the range that a \
    comparison allows, by the table below. A claim is <b>reproduced</b> if every 95% interval lies \
    inside its range, and it <b>differs</b> if any lies wholly outside. It is <b>not \
    reproducible</b> if the paper leaves out what is needed, or if an interval reaches both sides \
    of a limit. Intervals are Student's over replications. Those of ratios are Fieller's, with \
    replications paired by their seeds. They are not widened for the number of comparisons.";

/// The report on some studies, as one HTML page that needs no other file.
pub fn to_html(findings: &[Findings], options: &Options) -> String {
    let claims: Vec<&Claim> = findings.iter().flat_map(Findings::claims).collect();
    let bursts = findings.iter().map(|findings| findings.simulated).sum::<u64>() as f64 / 1e6;
    let length = if options.full { "the papers' run lengths" } else { "short runs" };
    let tile = |verdict: Verdict| {
        let count = claims.iter().filter(|claim| claim.verdict() == verdict).count();
        let class = class(verdict);
        let words = verdict.words();
        let unmeasured = claims.iter().filter(|claim| !claim.was_measured()).count();
        let why = match verdict {
            Verdict::NotReproducible if count > 0 => {
                format!(": {unmeasured} for want of data, {} too close to call", count - unmeasured)
            }
            _ => String::new(),
        };
        format!("<div class=\"{class}\"><b>{count}</b> {words}{why}</div>")
    };
    let rule = |(words, rule): &(_, _)| format!("<tr><td>{words}<td>{rule}");
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Published claims, measured again</title>\n<style>\n{STYLE}</style>\n\
         <header><h1>Published claims, measured again</h1>\n\
         <p>{} claims about optical burst switching. burstcheck {}, {length}, seed {}, \
         {bursts:.0} million bursts.</p>\n<div class=\"tiles\">{}</div></header>\n\
         <main><nav><table>{}</table></nav>\n\
         <section id=\"rules\"><h2>How a verdict is reached</h2><p>{METHOD}</p>\n\
         <table><tr><th>The paper says<th>The rule{}</table></section>\n{}</main>\n</html>\n",
        claims.len(),
        env!("CARGO_PKG_VERSION"),
        options.seed,
        each(Verdict::ALL, tile),
        each(findings, contents),
        each(&WORDS, rule),
        each(findings, section),
    )
}

fn each<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join("\n")
}

fn class(verdict: Verdict) -> &'static str {
    ["yes", "no", "open"][verdict as usize]
}

/// Verdicts differ in shape as well as colour.
fn mark(verdict: Verdict) -> &'static str {
    ["✓", "✕", "?"][verdict as usize]
}

fn contents(findings: &Findings) -> String {
    let square = |claim: &Claim| {
        let verdict = claim.verdict();
        let id = escape(claim.id());
        let title = escape(format!("{}: {}", verdict.words(), claim.statement));
        let class = class(verdict);
        let mark = mark(verdict);
        format!("<a class=\"mark {class}\" href=\"#{id}\" title=\"{title}\">{mark}</a>")
    };
    format!(
        "<tr><td><a href=\"#{0}\">{1}</a><td><code>{0}</code><td>{2}",
        escape(findings.study.name),
        escape(findings.study.title),
        each(&findings.claims, square)
    )
}

fn section(findings: &Findings) -> String {
    let study = findings.study;
    let file = |(name, text): (&str, &str)| {
        format!("<h4>{}</h4><pre>{}</pre>", escape(name), each(text.split('\n'), escape))
    };
    format!(
        "<section id=\"{0}\"><h2>{1}</h2>\n<p class=\"paper\">{2}</p>\n<p>{3}</p>\n\
         <div class=\"figures\">{5}</div>\n{4}\n<details><summary>Scenario files: \
         <code>burstcheck reproduce {0} --copy DIR</code></summary>{6}</details></section>",
        escape(study.name),
        escape(study.title),
        escape(study.paper.citation),
        escape(study.setting),
        each(&findings.claims, card),
        each(&findings.charts, |chart| format!("<figure>{}</figure>", chart.to_svg())),
        each(study.files(), file),
    )
}

fn card(claim: &Claim) -> String {
    let verdict = claim.verdict();
    let measured = claim.was_measured().then(|| claim.measured());
    let lines =
        [("Measured", measured.as_deref()), ("Why", claim.reason()), ("Missing", claim.missing())];
    let line = |(name, text): (_, Option<_>)| Some(format!("<dt>{name}<dd>{}", escape(text?)));
    format!(
        "<article id=\"{0}\" class=\"{1}\"><div class=\"verdict\">{2} {3}</div><div>\
         <h3>{4}</h3><dl><dt>Published<dd>{5} <code>{0}</code>{6}</dl>{7}</div></article>",
        escape(claim.id()),
        class(verdict),
        mark(verdict),
        verdict.words(),
        escape(claim.statement),
        escape(claim.source()),
        lines.into_iter().filter_map(line).collect::<String>(),
        comparisons(claim),
    )
}

fn comparisons(claim: &Claim) -> String {
    if claim.checks.len() + claim.beside.len() < 2 {
        return String::new();
    }
    let check = |check: &Check| {
        let class = class(check.verdict());
        let mark = mark(check.verdict());
        let [case, measured, rule] =
            [escape(&check.case), escape(check.measured), escape(check.rule)];
        format!(
            "<tr><td>{case}<td>{measured}<td>{rule}<td><span class=\"mark {class}\">{mark}</span>"
        )
    };
    let beside = |(case, measured): &(String, _)| {
        let (case, measured) = (escape(case), escape(measured));
        format!("<tr class=\"beside\"><td>{case}<td>{measured}<td>for comparison only<td>")
    };
    format!(
        "<details><summary>All measurements</summary><table>\
         <tr><th>Case<th>{} (95% interval)<th>Rule<th>{}{}</table></details>",
        escape(claim.quantity.trim_end_matches(',')),
        each(&claim.checks, check),
        each(&claim.beside, beside),
    )
}
