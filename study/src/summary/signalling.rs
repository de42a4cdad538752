//! What a run of a protocol's rows adds to a summary.

use super::Summary;
use super::delivery::{TIMES, stated};
use super::row::rounded;
use burstcheck_network::{Network, Rows, counted, format_duration, printable};
use burstcheck_simulator::{Cause, Estimate, Judgement, Report, SignallingReport, Verdict};
use burstcheck_spec::Construct;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const NUMBER: [(&str, f64); 5] = [("", 1.0); 5];

/// The causes that only following the light can show.
const OF_LIGHT: [Cause; 4] = [Cause::Cut, Cause::Collided, Cause::Misdelivered, Cause::Unsent];

/// Where the timeline of each violated property was saved, by its name.
pub type Saved = BTreeMap<String, String>;

impl Summary<'_> {
    /// Adds what running the rows has shown, if they were run.
    #[must_use]
    pub fn with_signalling(mut self, report: &Report, saved: &Saved) -> Self {
        let (Some(found), Some(rows)) = (&report.signalling, self.network.rows()) else {
            return self;
        };
        let before_method = self.headline.iter().position(|(name, _)| *name == "method");
        let at = before_method.unwrap_or(self.headline.len());
        self.headline.splice(at..at, lines(self.network, rows, report, found));
        self.verdicts = verdicts(found, report.simulated, saved);
        self.facts["signalling"] = facts(rows, report, found);
        self.facts["properties"] =
            found.properties.iter().map(|one| property(one, saved)).collect();
        self.figures.extend(cells(found));
        self
    }
}

fn losses_of_light(report: &Report) -> impl Iterator<Item = (&'static str, Estimate)> {
    let causes = report.causes.iter().filter(|(cause, _)| OF_LIGHT.contains(cause));
    causes.map(|(cause, losses)| (cause.name(), losses.loss))
}

fn lines(
    network: &Network,
    rows: &Rows,
    report: &Report,
    found: &SignallingReport,
) -> Vec<(&'static str, String)> {
    let percent = super::simulated::percent(network);
    let share = |(name, loss)| (name, super::simulated::stated(&loss, network, "none"));
    let mut lines = Vec::from_iter(losses_of_light(report).map(share));
    let each = |estimate, units| format!("{} for each burst", stated(estimate, units, percent));
    lines.push(("messages", each(&found.messages, NUMBER)));
    if rows.protocol.uses(Construct::Retry) {
        lines.push(("retries", each(&found.retries, NUMBER)));
    }
    lines.push(("held dark", each(&found.dark_time, TIMES)));
    lines.push((
        "",
        format!("{} of the time that wavelengths are held", rounded(found.dark_share.mean)),
    ));
    lines
}

fn verdicts(found: &SignallingReport, simulated: u64, saved: &Saved) -> String {
    let with = |verdict| found.properties.iter().filter(move |one| one.verdict == verdict);
    let why = |one: &Judgement| one.why.clone().unwrap_or_default();
    let mut lines = Vec::new();
    for one in found.violations() {
        let bursts = counted(one.bursts as usize, "burst");
        lines.push(("VIOLATED", format!("{}, by {bursts} of {simulated} simulated", one.name)));
        lines.push(("", why(one)));
        lines.extend(saved.get(&one.name).map(|path| ("", format!("timeline: {path}"))));
    }
    let unbroken = Vec::from_iter(with(Verdict::Unbroken).map(|one| &one.name[..]));
    if !unbroken.is_empty() {
        lines.push(("unbroken", unbroken.join(", ")));
    }
    for (heading, verdict) in [("not judged", Verdict::NotJudged), ("waived", Verdict::Waived)] {
        lines.extend(with(verdict).map(|one| (heading, format!("{}: {}", one.name, why(one)))));
    }
    let line = |(heading, text): &(&str, String)| format!("{heading:<12} {}\n", printable(text));
    format!("\n{}", lines.iter().map(line).collect::<String>())
}

fn facts(rows: &Rows, report: &Report, found: &SignallingReport) -> Value {
    let mut facts = json!({
        "protocol": rows.protocol.name(),
        "amendments": rows.protocol.amendments(),
        "rule": rows.rule,
        "tick": format_duration(found.tick),
        "messages": found.messages,
        "retries": found.retries,
        "dark_time": found.dark_time,
        "dark_share": found.dark_share,
    });
    for (name, loss) in losses_of_light(report) {
        facts[name] = json!(loss);
    }
    facts
}

fn property(judgement: &Judgement, saved: &Saved) -> Value {
    let Judgement { name, verdict, bursts, why, .. } = judgement;
    json!({"name": name, "verdict": verdict, "bursts": bursts, "why": why, "timeline": saved.get(name)})
}

/// The cells of CSV, under the names that a sweep gives them.
fn cells(found: &SignallingReport) -> Vec<(&'static str, Option<f64>)> {
    macro_rules! with_interval {
        ($($field:ident),+) => { [$(
            (concat!("signalling_", stringify!($field)), found.$field.mean),
            (concat!("signalling_", stringify!($field), "_low"), found.$field.low),
            (concat!("signalling_", stringify!($field), "_high"), found.$field.high),
        )+] };
    }
    let cells = with_interval!(messages, retries, dark_time, dark_share);
    cells.map(|(name, value)| (name, Some(value).filter(|value| value.is_finite()))).into()
}
