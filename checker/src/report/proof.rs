//! One protocol proved on a list of instances, and what came of it.

use super::{Report, Saved};
use crate::trace::{AnyTrace, DenseTrace, Subject, TraceError, untimed};
use burstcheck_prover::{Bound, Inequality, Proof, Question, Region, Verdict};
use burstcheck_spec::Overwrite;
use serde_json::{Value, json};
use std::error::Error;
use std::path::PathBuf;

pub struct ProofJob {
    /// From the project file.
    pub name: Option<String>,
    pub subject: Subject,
    pub questions: Vec<Question>,
    /// The properties that must each be violated on some instance.
    pub expected: Vec<String>,
}

impl ProofJob {
    /// There must be a question. Each is narrowed to `properties`, if there are any.
    pub fn new(
        name: Option<String>,
        subject: Subject,
        questions: Vec<Question>,
        properties: &[String],
        expected: &[String],
    ) -> Result<ProofJob, Box<dyn Error>> {
        let narrowed = questions.into_iter().map(|question| question.about(properties));
        let questions = narrowed.collect::<Result<Vec<_>, _>>()?;
        let judged: Vec<_> = questions[0].judged().collect();
        if let Some(name) = expected.iter().find(|name| !judged.contains(&name.as_str())) {
            let cause = "is expected to be violated, but is not among the properties judged";
            return Err(format!("{name} {cause}: {}", judged.join(", ")).into());
        }
        Ok(ProofJob { name, subject, questions, expected: expected.to_vec() })
    }

    pub fn title(&self) -> String {
        let name = self.name.as_ref().map_or(String::new(), |name| format!("{name}: "));
        format!("{name}{}, in dense time", self.subject)
    }

    /// The edits that the protocol's amendments discard.
    pub fn overwrites(&self) -> &[Overwrite] {
        self.questions[0].protocol().overwrites()
    }
}

pub struct ProofReport<'a> {
    pub job: &'a ProofJob,
    /// In the order of the job's questions.
    pub proofs: Vec<Proof>,
    pub traces: Vec<Saved>,
}

/// A point is safe if it meets all the bounds of some list.
pub type SafeWhen = Vec<Vec<Bound>>;

impl<'a> ProofReport<'a> {
    pub fn new(job: &'a ProofJob) -> Self {
        ProofReport { job, proofs: Vec::new(), traces: Vec::new() }
    }

    /// Adds the next instance's proof. `save` gets the stem of a name, and the text, for each of its
    /// counterexamples, once that has been replayed as `replay` would.
    pub fn add(
        &mut self,
        proof: Proof,
        save: impl Fn(&str, &str) -> Option<PathBuf>,
    ) -> Result<(), TraceError> {
        let run = self.proofs.len();
        let (subject, question) = (&self.job.subject, &self.job.questions[run]);
        for found in &proof.counterexamples {
            let trace = DenseTrace::new(subject, question.bounds(), found);
            let account = trace.replay(subject)?;
            let stem = format!("{}-{}", question.protocol().name(), found.property);
            let path = save(&stem, &AnyTrace::Dense(Box::new(trace)).to_json());
            self.traces.push(Saved { run, account, path });
        }
        self.proofs.push(proof);
        Ok(())
    }

    /// Each property, with its verdict over all the instances.
    pub fn properties(&self) -> Vec<(&'static str, Verdict)> {
        let mut all = self.proofs.first().map_or(Vec::new(), |proof| proof.properties.clone());
        for (position, (_, verdict)) in all.iter_mut().enumerate() {
            let skipped =
                (!self.is_whole() && *verdict > Verdict::Waived).then_some(Verdict::Incomplete);
            let each = self.proofs.iter().map(|proof| proof.properties[position].1);
            *verdict = each.chain(skipped).fold(*verdict, Verdict::max);
        }
        all
    }

    fn is_whole(&self) -> bool {
        self.proofs.len() == self.job.questions.len()
    }

    /// `Holds`, `Incomplete` or `Violated`.
    pub fn verdict(&self) -> Verdict {
        let least = if self.is_whole() { Verdict::Holds } else { Verdict::Incomplete };
        self.proofs.iter().map(Proof::verdict).fold(least, Verdict::max)
    }

    pub fn is_expected(&self, property: &str) -> bool {
        self.job.expected.iter().any(|name| name == property)
    }

    /// The verdict on the claim that everything is as expected.
    pub fn as_expected(&self) -> crate::Verdict {
        let judge = |(name, verdict): (&str, Verdict)| match (verdict, self.is_expected(name)) {
            (Verdict::Violated, false) | (Verdict::Holds, true) => crate::Verdict::Violated,
            (Verdict::Violated, true)
            | (Verdict::Holds | Verdict::NotJudged | Verdict::Waived, false) => {
                crate::Verdict::Holds
            }
            _ => crate::Verdict::Incomplete,
        };
        let is_decided =
            self.is_whole() && self.proofs.iter().all(|proof| proof.incomplete.is_none());
        let least = if is_decided { crate::Verdict::Holds } else { crate::Verdict::Incomplete };
        self.properties().into_iter().map(judge).fold(least, crate::Verdict::max)
    }

    /// The bounds on ratios that any instance needed.
    pub fn ratio_bounds(&self) -> Vec<&Inequality> {
        let mut all = Vec::new();
        for bound in self.proofs.iter().flat_map(|proof| &proof.ratio_bounds) {
            all.extend((!all.contains(&bound)).then_some(bound));
        }
        all
    }
}

/// Where every one of these proofs found the protocol safe, within any bounds on ratios. It is
/// `None` unless every search ended.
pub fn safe_when<'a>(proofs: impl IntoIterator<Item = &'a Proof>) -> Option<SafeWhen> {
    let mut regions: Vec<Region> = Vec::new();
    'proofs: for proof in proofs {
        let region = proof.region.as_ref()?;
        for other in &mut regions {
            if other.absorb(region).ok()? {
                continue 'proofs;
            }
        }
        regions.push(region.clone());
    }
    regions.iter().try_fold(vec![Vec::new()], |all, region| {
        let own = region.safe_when().ok()?;
        let both = |one: &Vec<Bound>| {
            own.iter().map(|other| [&one[..], other].concat()).collect::<Vec<_>>()
        };
        Some(all.iter().flat_map(both).collect())
    })
}

/// The edits that amendments overwrote, in the protocols that were proved, each once.
pub fn overwrites(reports: &[ProofReport<'_>]) -> Vec<Overwrite> {
    super::each_once(reports.iter().flat_map(|report| report.job.overwrites()))
}

/// The report for programs. Durations in inequalities are in seconds.
pub fn document(reports: &[ProofReport<'_>]) -> Value {
    let runs = reports
        .iter()
        .flat_map(|report| (0..report.proofs.len()).map(|number| run(report, number)));
    let proofs: Vec<&Proof> = reports.iter().flat_map(|report| &report.proofs).collect();
    let summary = json!({
        "verdict": reports.iter().map(ProofReport::verdict).max(),
        "as_expected": reports.iter().all(|report| report.as_expected() == crate::Verdict::Holds),
        "warnings": super::json::warnings(&overwrites(reports)),
    });
    let region = region(&proofs, reports.iter().all(ProofReport::is_whole));
    let each: Vec<_> = reports.iter().map(outcome).collect();
    joined([summary, region, json!({ "runs": runs.collect::<Vec<_>>(), "proofs": each })])
}

/// What came of one job, over all its instances.
fn outcome(report: &ProofReport<'_>) -> Value {
    let properties = report.properties();
    let unjudged = properties.iter().filter(|(_, verdict)| *verdict == Verdict::NotJudged);
    let summary = json!({
        "check": report.job.name,
        "protocol": report.job.questions[0].protocol().name(),
        "verdict": report.verdict(),
        "not_judged": unjudged.map(|(name, _)| name).collect::<Vec<_>>(),
    });
    joined([summary, region(&Vec::from_iter(&report.proofs), report.is_whole())])
}

/// The report for programs on a project: that of its checks, with its proofs added.
pub fn project_document(checks: &[Report<'_>], proofs: &[ProofReport<'_>]) -> Value {
    let mut whole = super::json::document(checks);
    if proofs.is_empty() {
        return whole;
    }
    let proved = document(proofs);
    let verdicts = proofs.iter().map(|report| match report.verdict() {
        Verdict::Holds => crate::Verdict::Holds,
        Verdict::Violated => crate::Verdict::Violated,
        _ => crate::Verdict::Incomplete,
    });
    whole["verdict"] = json!(checks.iter().map(Report::verdict).chain(verdicts).max());
    whole["as_expected"] = json!(whole["as_expected"] == true && proved["as_expected"] == true);
    let of_checks = checks.iter().flat_map(|report| report.job.overwrites());
    let of_proofs = proofs.iter().flat_map(|report| report.job.overwrites());
    whole["warnings"] = super::json::warnings(&super::each_once(of_checks.chain(of_proofs)));
    for key in ["runs", "proofs"] {
        let lists = [&whole[key], &proved[key]].into_iter().filter_map(Value::as_array);
        whole[key] = lists.flatten().cloned().collect();
    }
    whole
}

fn joined<const N: usize>(objects: [Value; N]) -> Value {
    Value::Object(objects.iter().filter_map(Value::as_object).flat_map(Clone::clone).collect())
}

fn region(proofs: &[&Proof], is_whole: bool) -> Value {
    let lists = safe_when(proofs.iter().copied()).filter(|_| is_whole);
    let texts = |list: &Vec<Bound>| {
        list.iter().map(|bound| bound.inequality.in_numbers()).collect::<Vec<_>>()
    };
    let within = lists.as_ref().map(|lists| lists.iter().map(texts).collect::<Vec<_>>());
    let ratios = proofs.iter().flat_map(|proof| &proof.ratio_bounds).map(Inequality::in_numbers);
    let ratios: std::collections::BTreeSet<String> = ratios.collect();
    let protects = lists
        .iter()
        .flatten()
        .flatten()
        .map(|bound| (bound.inequality.in_numbers(), json!(bound.protects)));
    json!({
        "safe_when": within.as_ref().filter(|_| ratios.is_empty()),
        "protects": protects.collect::<serde_json::Map<_, _>>(),
        "ratio_bounds": ratios,
        "safe_within_ratio_bounds": within,
    })
}

fn run(report: &ProofReport<'_>, number: usize) -> Value {
    let (question, proof) = (&report.job.questions[number], &report.proofs[number]);
    let properties = proof.properties.iter().map(|&(name, verdict)| {
        let saved = report.traces.iter().find(|saved| saved.run == number && saved.account.claim.name() == name);
        let found = proof.counterexamples.iter().find(|found| found.property == name);
        json!({
            "name": name,
            "verdict": verdict,
            "vacuous": proof.vacuous.contains(&name),
            "expected_violation": report.is_expected(name),
            "trace": saved.and_then(|saved| saved.path.as_ref()).map(|path| path.display().to_string()),
            "times": found.map(|found| &found.times),
        })
    });
    let asked = json!({
        "check": report.job.name,
        "protocol": question.protocol().name(),
        "amendments": question.protocol().amendments(),
        "waived": question.protocol().waivers(),
        "instance": question.bounds().to_string(),
        "bounds": untimed(question.bounds()),
        "settings": question.settings(),
        "free": question.free_names(),
        "where": question.constraints().collect::<Vec<_>>(),
        "unit": if question.has_units() { "s" } else { "tick" },
        "verdict": proof.verdict(),
        "incomplete": proof.incomplete,
        "states": proof.states,
    });
    joined([asked, region(&[proof], true), json!({ "properties": properties.collect::<Vec<_>>() })])
}
