//! The safe region of two free names, as a chart.

use crate::output::Result;
use burstcheck_checker::report::proof::{ProofJob, ProofReport, safe_when};
use burstcheck_models::parts::Fraction;
use burstcheck_prover::{Bound, Inequality, Verdict};
use burstcheck_study::plot::{Border, HalfPlane, RegionChart};

/// Refuses what could not be drawn, before any time is spent on it.
pub(super) fn require_drawable(jobs: &[ProofJob]) -> Result<()> {
    let [job] = jobs else { return Err("--svg draws one protocol; name it".into()) };
    let free = match job.questions[0].free_names() {
        [_, _] => return Ok(()),
        [] => "none".into(),
        names => format!("{}: {}", names.len(), names.join(", ")),
    };
    let advice = "name two with --free, such as --free KA_Time,KA_Hold";
    Err(format!("--svg needs exactly two free names, and this proof has {free}; {advice}").into())
}

/// There is no picture unless every search ended.
pub(super) fn draw(report: &ProofReport<'_>) -> Option<String> {
    let job = report.job;
    let first = &job.questions[0];
    let [across, up] = first.free_names() else { return None };
    let half_plane = |inequality: &Inequality| {
        let number = |exact: Fraction| *exact.numer() as f64 / *exact.denom() as f64;
        HalfPlane {
            x: inequality.factor_of(across) as f64,
            y: inequality.factor_of(up) as f64,
            constant: number(inequality.constant().value()),
        }
    };
    let border = |bound: &Bound| Border {
        side: half_plane(&bound.inequality),
        is_strict: bound.inequality.is_strict(),
        formula: bound.inequality.to_string(),
        remark: format!("protects {}", bound.protects.join(", ")),
    };
    let mut searched = Vec::new();
    for proof in &report.proofs {
        let pieces = proof.region.as_ref()?.searched();
        searched.push(pieces.iter().map(|piece| piece.iter().map(half_plane).collect()).collect());
    }
    let safe = safe_when(&report.proofs)?;
    let chart = RegionChart {
        title: format!("The safe timings of {}", job.subject),
        subtitle: subtitle(report),
        names: [across.clone(), up.clone()],
        is_in_seconds: first.has_units(),
        searched,
        safe: safe.iter().map(|list| list.iter().map(border).collect()).collect(),
        note: left_out(report),
    };
    Some(chart.to_svg())
}

fn subtitle(report: &ProofReport<'_>) -> String {
    let instances = match &report.job.questions[..] {
        [one] => one.bounds().to_string(),
        several => format!("{} instances", several.len()),
    };
    let mut parts = vec![instances, super::text::shared_settings(report.job)];
    parts.extend(report.job.questions[0].constraints().map(|text| format!("where {text}")));
    parts.extend(report.ratio_bounds().iter().map(|bound| format!("provided that {bound}")));
    parts.join("; ")
}

/// What "safe" does not speak for.
fn left_out(report: &ProofReport<'_>) -> String {
    let properties = report.properties();
    let names = |is_judged: bool| {
        let chosen =
            properties.iter().filter(|(_, verdict)| (*verdict >= Verdict::Holds) == is_judged);
        chosen.map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
    };
    match names(false) {
        unjudged if unjudged.is_empty() => format!("Judged: {}.", names(true)),
        unjudged => format!("Judged: {}. Not judged: {unjudged}.", names(true)),
    }
}
