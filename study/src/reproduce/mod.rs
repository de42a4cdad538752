//! The claims of five papers, measured again from built-in scenario files.
//!
//! ```no_run
//! use burstcheck_study::reproduce::{Options, Study, to_html};
//!
//! let options = Options::default();
//! let findings = Study::named("e-jit+")?.run(&options, |_| {})?;
//! for claim in findings.claims() {
//!     println!("{}: {}", claim.id(), claim.verdict().words());
//! }
//! std::fs::write("report.html", to_html(&[findings], &options))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod charts;
mod claim;
mod figure;
mod files;
mod findings;
mod html;
mod json;
mod lab;
mod measurement;
mod passage;
mod rule;
mod studies;
mod study;
mod tally;
mod trial;
mod variant;

pub use claim::Claim;
pub use findings::Findings;
pub use html::to_html;
pub use json::to_json;
pub use lab::Options;
pub use rule::Verdict;
pub use study::Study;

use crate::Error;
use burstcheck_spec::UnknownName;
use lab::{Result, Store};

impl Study {
    /// Every study.
    pub const ALL: &[Study] = studies::ALL;

    /// The study of this name.
    pub fn named(name: &str) -> Result<&'static Study> {
        let unknown = || UnknownName::new("study", name, Study::ALL.iter().map(Study::name));
        Study::ALL.iter().find(|study| study.name == name).ok_or_else(|| Error::new(unknown()))
    }

    /// Measures its claims. `progress` is told of each point as it starts.
    pub fn run(&'static self, options: &Options, progress: impl Fn(&str)) -> Result<Findings> {
        let store = Store::new(&Vec::from_iter(self.files()), options, &progress)?;
        let lab = store.lab();
        let claims = self.passages.iter().map(|passage| Claim::of(&passage(), &lab));
        let claims = claims.collect::<Result<_>>()?;
        let charts = (self.charts)(&lab)?;
        Ok(Findings { study: self, claims, charts, simulated: store.simulated() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstcheck_network::Scenario;
    use burstcheck_spec::Ticks;
    use std::collections::HashSet;

    /// Far too short for a verdict, but every point is found, built and simulated.
    fn glance() -> Options {
        let adjust = |scenario: &mut Scenario| {
            (scenario.replications, scenario.bursts) = (2, 400);
            scenario.warm_up = Some(Ticks(0));
            let steps = scenario.load_steps.iter_mut().flatten().map(|step| &mut step.at);
            let times = steps.chain(&mut scenario.duration).chain(&mut scenario.interval);
            times.for_each(|time| time.0 /= 50);
        };
        Options { adjust, ..Options::default() }
    }

    #[test]
    fn every_study_runs_and_states_its_claims_whole() {
        let run = |study: &'static Study| study.run(&glance(), |_| {}).unwrap();
        let findings: Vec<_> = Study::ALL.iter().map(run).collect();
        let json = to_json(&findings, &glance());
        let claims = json["claims"].as_array().unwrap();
        let distinct = |key| claims.iter().map(|claim| &claim[key]).collect::<HashSet<_>>().len();
        assert!(claims.len() >= 30);
        assert_eq!([distinct("id"), distinct("paper")], [claims.len(), 5]);
        for claim in findings.iter().flat_map(Findings::claims) {
            assert_eq!(claim.control.is_some(), claim.was_measured(), "{}", claim.id());
            assert!(claim.was_measured() || claim.unstated.is_some(), "{}", claim.id());
            let checks = claim.trials.iter().flat_map(|trial| &trial.checks);
            assert!(
                { checks }.all(|one| one.seen.sentence.matches('#').count() == 1),
                "{}",
                claim.id()
            );
        }
        let html = to_html(&findings, &glance());
        let charts: usize = findings.iter().map(|findings| findings.charts.len()).sum();
        assert_eq!(html.matches("<figure>").count(), charts);
        assert!(["<script", "<link", " src=", "NaN"].iter().all(|text| !html.contains(text)));
    }

    #[test]
    fn threads_change_nothing_and_the_seed_does() {
        let claims = |seed, threads| {
            let options = Options { seed, threads: Some(threads), ..glance() };
            let findings = Study::named("teng-converters").unwrap().run(&options, |_| {}).unwrap();
            to_json(&[findings], &options)["claims"].clone()
        };
        assert_eq!(claims(1, 1), claims(1, 2));
        assert_ne!(claims(1, 1), claims(2, 1));
    }

    #[test]
    fn every_file_belongs_to_one_study() {
        let owned: Vec<_> = Study::ALL.iter().flat_map(Study::files).map(|file| file.0).collect();
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap();
        for name in folder.map(|entry| entry.unwrap().file_name()) {
            assert_eq!(owned.iter().filter(|owned| name == **owned).count(), 1, "{name:?}");
        }
    }

    #[test]
    fn a_full_run_has_four_times_the_bursts() {
        let bursts = |full| {
            let options = Options { full, ..glance() };
            let study = Study::named("teng-port").unwrap();
            let store = Store::new(&Vec::from_iter(study.files()), &options, &|_| {}).unwrap();
            let runs = store.lab().runs(&lab::at("teng-port-1", "JET; wavelengths=8"), false);
            runs.unwrap().iter().map(|run| run.overall.1).sum::<u64>()
        };
        assert_eq!([false, true].map(bursts), [400, 1600]);
    }
}
