//! Reading the protocol whose rows a scenario runs, and what cannot be combined with them.

use crate::error::{Error, Result, bail};
use crate::{Qos, Release, Scenario, read};
use burstcheck_spec::rules::{Rule, Scheme};
use burstcheck_spec::{BurstKind, Protocol, ProtocolFile, Selection, UnknownName};

/// The mechanisms that change only the traffic or the converters, and leave decisions to the rows.
const COMBINED: [&str; 5] =
    ["classes", "load-steps", "fan-out", "converting-nodes", "node-converters"];

/// A protocol with its amendments applied, and the rule by which its switches reserve.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub struct Rows {
    pub protocol: Protocol,
    pub rule: Rule,
}

impl Rows {
    /// `None` if the scenario runs no rows.
    pub(crate) fn open(scenario: &Scenario, notes: &mut Vec<String>) -> Result<Option<Rows>> {
        if !scenario.runs_rows() {
            return Ok(None);
        }
        let protocol = file(scenario)?.compile(&selection(scenario)).map_err(Error::drawn)?;
        refuse_mechanisms(scenario)?;
        refuse_other_bursts(scenario, &protocol)?;
        for (name, _) in scenario.parameters.iter().flatten() {
            if protocol.parameters().all(|known| known != name) {
                bail!("set: {}", UnknownName::new("parameter", name, protocol.parameters()));
            }
        }
        notes.extend(protocol.overwrites().iter().map(ToString::to_string));
        let is_own = scenario.protocol_file.is_some() && !scenario.overrides_scheme();
        let rule = if is_own { protocol.rule() } else { scenario.scheme.into() };
        Ok(Some(Rows { protocol, rule }))
    }

    /// The scheme that the rule is, unless it is a misreading of one.
    pub(crate) fn scheme(&self) -> Option<Scheme> {
        if let Rule::Scheme(scheme) = self.rule { Some(scheme) } else { None }
    }
}

fn file(scenario: &Scenario) -> Result<ProtocolFile> {
    let name = scenario.protocol_name();
    match (ProtocolFile::builtin(name), scenario.protocol_path()) {
        (Ok(file), _) => Ok(file),
        (Err(_), Some(path)) if path.exists() || name.contains(['.', '/', '\\']) => {
            let bytes = read::bytes(path).map_err(|error| error.in_file(path))?;
            ProtocolFile::parse(name, &bytes).map_err(Error::drawn)
        }
        (Err(unknown), _) => bail!("protocol: {unknown}, or a file"),
    }
}

fn selection(scenario: &Scenario) -> Selection {
    let base = if scenario.published { Selection::published() } else { Selection::default() };
    let with = scenario.with.iter().flatten().fold(base, |all, name| all.with(name));
    scenario.without.iter().flatten().fold(with, |all, name| all.without(name))
}

fn refuse_other_bursts(scenario: &Scenario, protocol: &Protocol) -> Result<()> {
    let (kind, other) = match scenario.release {
        Release::Estimated => (BurstKind::Announced, Release::Explicit),
        Release::Explicit => (BurstKind::Unannounced, Release::Estimated),
    };
    if !protocol.takes(kind) {
        bail!("release: {} takes no {kind} bursts; give --release {other}", protocol.origin());
    }
    Ok(())
}

fn refuse_mechanisms(scenario: &Scenario) -> Result<()> {
    let asking = scenario.keys_that_run_rows()[0];
    let is_combined = |key: &str| {
        COMBINED.contains(&key) || key == "qos" && scenario.qos == Some(Qos::ExtraOffset)
    };
    if let Some(key) = scenario.mechanisms().into_iter().find(|key| !is_combined(key)) {
        bail!(
            "{key}: `{asking}` runs a protocol's rows, and {key} cannot be combined with them; leave one of the two out"
        );
    }
    if !scenario.rejects {
        bail!(
            "rejects: `{asking}` runs a protocol's rows, and they say whether a refusal travels upstream; edit them instead"
        );
    }
    Ok(())
}
