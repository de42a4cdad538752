//! The report: one page with no script and no outside file.

use super::claim::{Claim, Finding};
use super::findings::Findings;
use super::lab::{FULL, Options};
use super::rule::{PHRASES, Verdict};
use super::trial::{Check, Trial};
use burstcheck_spec::text::escape;

const STYLE: &str = include_str!("report.css");

const METHOD: &str = "<p>We turn each claim into comparisons, and measure each with a 95% confidence \
    interval. A comparison holds if its interval lies inside the range that the paper's words allow, \
    and fails if it lies wholly outside. Where the text can be read in several ways, we run every \
    reading and show them all. Every claim also has a control: the same comparisons with the \
    mechanism switched off or broken, of which at least one must fail.</p>\n\
    <p>A claim is <b>reproduced</b> if all its comparisons hold under some reading and its control \
    fails. It <b>differs</b> only if it fails under every reading. Any other claim is not \
    reproducible, for one of two reasons. Either <b>the paper does not say</b> something that we had \
    to make up, such as a constant or a network, or <b>our run was too short</b> to decide. Our \
    copies of the papers lack their figures, so some of what they do not say may be there.</p>\n\
    <p>Intervals are Student's over replications. Those of ratios are Fieller's, with replications \
    paired by their seeds. They are not widened for the number of comparisons, so a claim near a \
    limit can change its verdict with the seed. The same words get the same range in every claim:</p>";

/// The report on some studies, as one HTML page that needs no other file.
pub fn to_html(findings: &[Findings], options: &Options) -> String {
    let claims: Vec<&Claim> = findings.iter().flat_map(Findings::claims).collect();
    let bursts = findings.iter().map(|findings| findings.simulated).sum::<u64>() as f64 / 1e6;
    let full = if options.full {
        format!(", in {FULL} times the usual replications")
    } else {
        String::new()
    };
    let tile = |finding: Finding| {
        let count = claims.iter().filter(|claim| claim.finding == finding).count();
        let words = match finding {
            Finding::Reproduced => "reproduced",
            Finding::Differs if count == 1 => "differs",
            Finding::Differs => "differ",
            Finding::PaperDoesNotSay => "undecided: the paper does not say",
            Finding::RunTooShort => "undecided: our run was too short",
            Finding::ControlPasses if count == 0 => return String::new(),
            Finding::ControlPasses => "undecided: our check is too weak",
        };
        format!("<div class=\"{}\"><b>{count}</b> {words}</div>", look(finding).class)
    };
    let phrase =
        |[words, range, ground]: [&str; 3]| format!("<tr><td>{words}<td>{range}<td>{ground}");
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Published claims, measured again</title>\n<style>\n{STYLE}</style>\n\
         <header><h1>Published claims, measured again</h1>\n\
         <p>This report covers {} claims about optical burst switching. To test them, burstcheck {} \
         simulated {bursts:.0} million bursts from seed {}{full}.</p>\n<div class=\"tiles\">{}</div></header>\n\
         <main><nav><table>{}</table></nav>\n\
         <section id=\"rules\"><h2>How a verdict is reached</h2>{METHOD}\n\
         <table><tr><th>The paper says<th>We ask for<th>Why{}</table></section>\n{}</main>\n</html>\n",
        claims.len(),
        env!("CARGO_PKG_VERSION"),
        options.seed,
        each(Finding::ALL, tile),
        each(findings, contents),
        each(PHRASES, phrase),
        each(findings, section),
    )
}

fn each<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join("\n")
}

/// Findings differ in shape as well as colour.
struct Look {
    class: &'static str,
    mark: &'static str,
}

fn look(finding: Finding) -> Look {
    match finding {
        Finding::Reproduced => Look { class: "yes", mark: "✓" },
        Finding::Differs => Look { class: "no", mark: "✕" },
        Finding::PaperDoesNotSay => Look { class: "open", mark: "?" },
        Finding::RunTooShort | Finding::ControlPasses => Look { class: "short", mark: "~" },
    }
}

/// The mark of one comparison or one reading.
fn badge(verdict: Verdict) -> String {
    let Look { class, mark } = look(match verdict {
        Verdict::Reproduced => Finding::Reproduced,
        Verdict::Differs => Finding::Differs,
        Verdict::NotReproducible => Finding::RunTooShort,
    });
    format!("<span class=\"mark {class}\">{mark}</span>")
}

fn contents(findings: &Findings) -> String {
    let square = |claim: &Claim| {
        let id = escape(claim.id());
        let title = escape(format!("{}: {}", claim.finding(), claim.statement));
        let Look { class, mark } = look(claim.finding);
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
    let Look { class, mark } = look(claim.finding);
    let is_reproduced = claim.finding == Finding::Reproduced;
    let caveat = |unstated| {
        format!(
            "Our copy of the paper does not give {unstated}, so this holds with what we put there."
        )
    };
    let text = |text: Option<String>| text.map(escape);
    let lines = [
        ("Measured", text(claim.was_measured().then(|| claim.measured()))),
        ("Readings", (claim.trials.len() > 1).then(|| readings(&claim.trials))),
        ("Why", text(claim.reason().map(|_| claim.measured_cause()))),
        ("Our guess", claim.guess.map(escape)),
        ("Undecided", claim.missing().map(escape)),
        ("Assumed", text(claim.unstated.filter(|_| is_reproduced).map(caveat))),
        (
            "Also",
            (!claim.beside.is_empty()).then(|| each(&claim.beside, |seen| escape(seen.words()))),
        ),
        ("Control", text(claim.control.as_ref().map(|control| control.words()))),
    ];
    let line = |(name, html): (_, Option<String>)| Some(format!("<dt>{name}<dd>{}", html?));
    format!(
        "<article id=\"{0}\" class=\"{class}\"><div class=\"verdict\">{mark} {1}</div><div>\
         <h3>{2}</h3><dl><dt>Published<dd>{3} <code>{0}</code>{4}</dl>{5}</div></article>",
        escape(claim.id()),
        claim.finding(),
        escape(claim.statement),
        escape(claim.source()),
        lines.into_iter().filter_map(line).collect::<String>(),
        comparisons(&claim.trials),
    )
}

fn readings(trials: &[Trial]) -> String {
    let item =
        |trial: &Trial| format!("<li>{} {}", badge(trial.verdict()), escape(trial.outcome()));
    format!("<ul>{}</ul>", each(trials, item))
}

fn comparisons(trials: &[Trial]) -> String {
    if trials.iter().map(|trial| trial.checks.len()).sum::<usize>() < 2 {
        return String::new();
    }
    let row = |check: &Check| {
        let ends = check.seen.measured.ends().unwrap_or_default();
        let [sentence, ends, rule] = [escape(check.seen.plain()), escape(ends), escape(check.rule)];
        format!("<tr><td>{sentence}.<td>{ends}<td>{rule}<td>{}", badge(check.verdict()))
    };
    let rows = |trial: &Trial| {
        let title =
            if trials.len() > 1 { format!("With {}", trial.name()) } else { "Measured".into() };
        format!(
            "<tr><th>{}<th>95% interval<th>Needed<th>{}",
            escape(title),
            each(&trial.checks, row)
        )
    };
    format!(
        "<details><summary>Every comparison</summary><table>{}</table></details>",
        each(trials, rows)
    )
}
