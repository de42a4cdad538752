//! `burstcheck check-qos`.

use crate::output::{self, Result, Status};
use burstcheck_checker::Verdict;
use burstcheck_checker::qos::{Claim, Findings, Flaw, Instance};
use burstcheck_spec::qos::QosScheme;
use burstcheck_spec::rules::Scheme;
use clap::value_parser;
use serde_json::{Map, Value, json};

/// Check the per-hop QoS rules exhaustively on a small port
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  burstcheck check-qos
  burstcheck check-qos --qos erps --break no-priority")]
pub(crate) struct Args {
    /// rps, rps-swg, rps-dwg, rps-eswg, rps-edwg, erps, eds or eds-dwg; may be repeated [default: all]
    #[arg(long, value_name = "SCHEME", value_delimiter = ',')]
    qos: Vec<QosScheme>,
    /// The reservation scheme under it; may be repeated
    #[arg(long, value_delimiter = ',', default_value = "jet")]
    scheme: Vec<Scheme>,
    /// The port's wavelengths
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u32).range(1..=4))]
    wavelengths: u32,
    /// How many different offsets a setup may have, a tick apart
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u64).range(1..=8))]
    offsets: u64,
    /// The longest burst, in ticks
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u64).range(1..=8))]
    lengths: u64,
    /// The time to configure a cross-connect, in ticks
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u64).range(0..=8))]
    t_oxc: u64,
    /// Break a rule on purpose: one-of-several, own-class, at-threshold, no-priority or uncounted-victim
    #[arg(long = "break", value_name = "FLAW")]
    flaw: Option<Flaw>,
    /// Stop with no verdict beyond this many states
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    max_states: u64,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(&self) -> Result<Status> {
        let schemes = if self.qos.is_empty() { QosScheme::ALL } else { &self.qos };
        if self.flaw == Some(Flaw::NoPriority) && !schemes.contains(&QosScheme::Erps) {
            return Err("--break no-priority: only erps has that rule to break".into());
        }
        let (mut runs, mut verdicts) = (Vec::new(), Vec::new());
        for &qos in schemes {
            for &scheme in &self.scheme {
                let instance = self.instance(qos, scheme);
                let findings = instance.check();
                match self.json {
                    true => runs.push(document(&instance, &findings)),
                    false => output::print(&describe(&instance, &findings))?,
                }
                verdicts.push(findings.verdict);
            }
        }
        let (verdict, status) = if verdicts.contains(&Verdict::Violated) {
            (Verdict::Violated, Status::Violation)
        } else if verdicts.contains(&Verdict::Incomplete) {
            (Verdict::Incomplete, Status::Incomplete)
        } else {
            (Verdict::Holds, Status::Ok)
        };
        match self.json {
            true => output::print_json(&json!({"verdict": verdict, "runs": runs}))?,
            false => output::print(&format!(
                "verdict: {verdict}, with three classes and --wavelengths {} --offsets {} --lengths {} --t-oxc {}\n",
                self.wavelengths, self.offsets, self.lengths, self.t_oxc
            ))?,
        }
        Ok(status)
    }

    fn instance(&self, qos: QosScheme, scheme: Scheme) -> Instance {
        let mut instance = Instance::new(qos, scheme);
        (instance.wavelengths, instance.offsets) = (self.wavelengths, self.offsets);
        (instance.lengths, instance.t_oxc) = (self.lengths, self.t_oxc);
        (instance.flaw, instance.max_states) = (self.flaw, self.max_states);
        instance
    }
}

/// Each claim that is made of the scheme. A search that stopped decides none but the one violated.
fn claims(qos: QosScheme, findings: &Findings) -> impl Iterator<Item = (Claim, Verdict)> {
    let made = Claim::ALL.iter().filter(move |claim| claim.applies_to(qos));
    made.map(|&claim| match &findings.violation {
        Some((broken, _)) if *broken == claim => (claim, Verdict::Violated),
        Some(_) => (claim, Verdict::Incomplete),
        None => (claim, findings.verdict),
    })
}

fn document(instance: &Instance, findings: &Findings) -> Value {
    let claim = |(claim, verdict): (Claim, Verdict)| {
        let witnesses = claim.witnesses(instance.qos).iter();
        let witnesses: Map<_, _> =
            witnesses.map(|one| (one.to_string(), findings.witnesses[one].into())).collect();
        let run = findings.violation.as_ref().filter(|(broken, _)| *broken == claim);
        json!({"name": claim, "verdict": verdict, "witnesses": witnesses, "run": run.map(|r| &r.1)})
    };
    json!({
        "instance": instance,
        "verdict": findings.verdict,
        "states": findings.states,
        "transitions": findings.transitions,
        "properties": claims(instance.qos, findings).map(claim).collect::<Vec<_>>(),
    })
}

fn describe(instance: &Instance, findings: &Findings) -> String {
    let Findings { states, transitions, .. } = findings;
    let (qos, scheme) = (instance.qos, instance.scheme);
    let mut text = format!("{qos} on {scheme}: {states} states, {transitions} decisions\n");
    if let Some((claim, run)) = &findings.violation {
        return format!("{text}  violated: {claim}\n    {}\n\n", run.join("\n    "));
    }
    for (claim, verdict) in claims(qos, findings) {
        let (met, unmet): (Vec<_>, Vec<_>) =
            claim.witnesses(qos).iter().partition(|one| findings.witnesses[*one] > 0);
        let list = |label: &str, all: Vec<&burstcheck_checker::qos::Witness>| {
            let names: Vec<_> = all.iter().map(|one| one.name()).collect();
            (!names.is_empty()).then(|| format!("{label} {}", names.join(", ")))
        };
        let seen: Vec<_> = list("saw", met).into_iter().chain(list("never saw", unmet)).collect();
        text += &format!("  {claim:24}{verdict:12}{}\n", seen.join("; "));
    }
    text + "\n"
}
