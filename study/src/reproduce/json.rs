//! The findings as JSON.

use super::claim::Claim;
use super::findings::Findings;
use super::lab::Options;
use super::study::Study;
use super::trial::{Check, Control, Observation, Trial};
use serde_json::{Value, json};

const VERSION: u32 = 1;

/// The claims of some studies, as one JSON object.
pub fn to_json(findings: &[Findings], options: &Options) -> Value {
    let claims = findings.iter().flat_map(|one| one.claims.iter().map(|own| claim(own, one.study)));
    json!({
        "version": VERSION,
        "burstcheck": env!("CARGO_PKG_VERSION"),
        "full": options.full,
        "seed": options.seed,
        "simulated": findings.iter().map(|findings| findings.simulated).sum::<u64>(),
        "claims": Vec::from_iter(claims),
    })
}

fn claim(claim: &Claim, study: &Study) -> Value {
    let deciding = claim.deciding();
    json!({
        "id": claim.id(),
        "paper": study.paper.id,
        "study": study.name,
        "source": claim.source(),
        "published": claim.published(),
        "measured": claim.measured(),
        "verdict": claim.verdict(),
        "finding": claim.finding,
        "reason": claim.reason(),
        "missing": claim.missing(),
        "unstated": claim.unstated,
        "cause": claim.cause,
        "evidence": checks(&claim.evidence),
        "guess": claim.guess,
        "quantity": claim.quantity,
        "reading": deciding.map(Trial::name),
        "checks": checks(deciding.map_or(&[], |trial| &trial.checks)),
        "readings": Vec::from_iter(claim.trials.iter().map(trial)),
        "control": claim.control.as_ref().map(control),
        "beside": Vec::from_iter(claim.beside.iter().map(observation)),
    })
}

fn trial(trial: &Trial) -> Value {
    json!({"name": trial.name(), "verdict": trial.verdict(), "checks": checks(&trial.checks)})
}

fn control(control: &Control) -> Value {
    json!({"name": control.name, "verdict": control.check.verdict(), "check": check(&control.check)})
}

fn checks(checks: &[Check]) -> Value {
    checks.iter().map(check).collect()
}

fn check(check: &Check) -> Value {
    let [low, high] = check.rule.range();
    let mut keys = observation(&check.seen);
    keys["rule"] = json!(check.rule.to_string());
    keys["allowed"] = json!({"low": low, "high": high});
    keys["verdict"] = json!(check.verdict());
    keys
}

fn observation(seen: &Observation) -> Value {
    json!({"case": seen.sentence.replace('#', "x"), "measured": seen.measured})
}
