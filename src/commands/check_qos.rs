//! `burstcheck check-qos`.

use crate::flags::ReportFlags;
use crate::flags::SearchFlags;
use crate::output::{Result, Status};
use burstcheck_checker::Case;
use burstcheck_checker::report::{Job, Report};
use burstcheck_models::qos::{Flaw, Instance, Port, Property};
use burstcheck_spec::qos::{Guaranteed, QosScheme};
use burstcheck_spec::rules::Scheme;
use clap::value_parser;
use serde_json::{Map, Value, json};

/// Check the per-hop QoS rules exhaustively on a small port
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  burstcheck check-qos --qos erps
  burstcheck check-qos --qos erps --break no-priority")]
pub(crate) struct Args {
    /// rps, rps-swg, rps-dwg, rps-eswg, rps-edwg, erps, eds or eds-dwg; may be repeated [default: all]
    #[arg(long, value_name = "SCHEME", value_delimiter = ',')]
    qos: Vec<QosScheme>,
    /// When a guaranteed burst pre-empts best effort: always, or ratio, which only rps and erps have
    #[arg(long, value_name = "RULE", default_value = "always")]
    qos_guaranteed: Guaranteed,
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
    /// Break a rule on purpose: one-of-several, own-class, at-threshold, no-priority, uncounted-victim or no-ratio
    #[arg(long = "break", value_name = "FLAW")]
    flaw: Option<Flaw>,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Args {
    pub(crate) fn run(&self) -> Result<Status> {
        let is_ratio = self.qos_guaranteed == Guaranteed::Ratio;
        let all = if is_ratio { &[QosScheme::Rps, QosScheme::Erps] } else { QosScheme::ALL };
        let schemes = if self.qos.is_empty() { all } else { &self.qos };
        if let Some(other) = schemes.iter().find(|qos| !all.contains(qos)) {
            return Err(format!(
                "--qos-guaranteed ratio: rps and erps have that rule, and {other} does not"
            )
            .into());
        }
        if self.flaw == Some(Flaw::NoRatio) && !is_ratio {
            return Err(
                "--break no-ratio: give --qos-guaranteed ratio, the rule that it breaks".into()
            );
        }
        if self.flaw == Some(Flaw::NoPriority) && !schemes.contains(&QosScheme::Erps) {
            return Err("--break no-priority: only erps has that rule to break".into());
        }
        let mut check = self.search.start()?;
        check.fail_fast = true;
        check.limits.max_states.get_or_insert(5_000_000);
        let jobs = schemes.iter().map(|&qos| self.job(qos)).collect::<Result<Vec<_>>>()?;
        let reports = self.report.execute(&jobs, &check, false, false)?;
        self.report.finish(&reports, |document| with_evidence(document, &reports, schemes))
    }

    fn job(&self, qos: QosScheme) -> Result<Job> {
        let Args { wavelengths, offsets, lengths, t_oxc, flaw, qos_guaranteed: guaranteed, .. } =
            *self;
        let instance = |scheme| Instance {
            qos,
            scheme,
            wavelengths,
            offsets,
            lengths,
            t_oxc,
            flaw,
            guaranteed,
        };
        let case = |&scheme| Case::Qos(Box::new(Port::new(instance(scheme))));
        Job::new(None, self.scheme.iter().map(case).collect(), &self.search.property, &[])
    }
}

/// Gives each property the counts of its witnesses, and the run that violates it.
fn with_evidence(mut document: Value, reports: &[Report<'_>], schemes: &[QosScheme]) -> Value {
    let mut keys = document["runs"].as_array_mut().into_iter().flatten();
    for (report, &qos) in reports.iter().zip(schemes) {
        for ((number, run), keys) in report.runs.iter().enumerate().zip(&mut keys) {
            for (position, name) in report.job.properties.iter().enumerate() {
                let witnesses = name.parse().map_or(&[][..], |one: Property| one.witnesses(qos));
                let counts: Map<_, _> = witnesses
                    .iter()
                    .map(|one| (one.to_string(), run.sightings(one.name()).into()))
                    .collect();
                let events = report.trace(number, name).map(|saved| saved.account.events());
                keys["properties"][position]["witnesses"] = counts.into();
                keys["properties"][position]["run"] = json!(events);
            }
        }
    }
    document
}
