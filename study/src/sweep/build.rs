//! Telling builds of burstcheck apart, where they could decide a point differently.

use super::manifest::{Kind, RELEASE};
use crate::digest::Digest;
use burstcheck_spec::ProtocolFile;

/// The digest of each crate's source, as `folder=digest` with commas between.
#[derive(Clone, Copy)]
pub struct Build(pub &'static str);

impl Build {
    /// What a worker must have in common with the sweep that starts it: everything.
    pub fn name(self) -> String {
        let protocols = ProtocolFile::builtin_names().flat_map(ProtocolFile::builtin);
        let texts = protocols.map(|protocol| protocol.text().to_owned());
        format!("{RELEASE}+{}", Digest::of(texts.chain([self.0.to_owned()])))
    }

    /// A digest of the code that can decide a point of this kind. A crate counts unless it is
    /// known to take no part.
    pub(super) fn deciding(self, kind: Kind) -> String {
        let idle: &[&str] = match kind {
            Kind::Simulations => &["checker", "conformance", "prover", "search"],
            Kind::Checks => {
                &["analysis", "conformance", "engine", "network", "signalling", "simulator"]
            }
            Kind::Fuzzing => {
                &["analysis", "checker", "network", "prover", "signalling", "simulator"]
            }
        };
        let is_idle =
            |part: &&str| part.split_once('=').is_some_and(|(folder, _)| idle.contains(&folder));
        Digest::of(self.0.split(',').filter(|part| !is_idle(part))).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_crate_outdates_only_the_kinds_that_it_decides() {
        let outdated = |sources| {
            let before = Build("spec=1,checker=1,engine=1,simulator=1");
            assert_ne!(before.name(), Build(sources).name());
            [Kind::Simulations, Kind::Checks, Kind::Fuzzing]
                .map(|kind| before.deciding(kind) != Build(sources).deciding(kind))
        };
        assert_eq!(outdated("spec=2,checker=1,engine=1,simulator=1"), [true, true, true]);
        assert_eq!(outdated("spec=1,checker=2,engine=1,simulator=1"), [false, true, false]);
        assert_eq!(outdated("spec=1,checker=1,engine=2,simulator=1"), [true, false, true]);
        assert_eq!(outdated("spec=1,checker=1,engine=1,simulator=2"), [true, false, false]);
        assert_eq!(outdated("spec=1,checker=1,engine=1,simulator=1,new=1"), [true, true, true]);
    }
}
