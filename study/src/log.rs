//! The event log, in the format that `burstcheck validate` reads.

use burstcheck_network::{Conversion, Network};
use burstcheck_simulator::{Cause, Decision, Step};
use burstcheck_spec::qos::QosScheme;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub struct Log<'a> {
    path: &'a Path,
    file: BufWriter<File>,
    /// Each port's name, as JSON.
    ports: Vec<String>,
    /// The first failure. The run goes on, so that its results are not lost with the log.
    state: io::Result<()>,
}

impl<'a> Log<'a> {
    pub fn create(path: &'a Path, network: &Network) -> Result<Self, String> {
        let file = BufWriter::new(File::create(path).map_err(|error| failure(path, &error))?);
        let mut log = Log { path, file, ports: Vec::new(), state: Ok(()) };
        let scenario = network.scenario();
        let nodes = network.topology().nodes();
        let converters = |node| match network.converters(node) {
            Conversion::Bank(0) => json!("none"),
            Conversion::Bank(count) => json!(count),
            _ => json!("full"),
        };
        // A policy's choices can be held only to what the scheme admits.
        let has_sets =
            matches!(scenario.qos_scheme(), Some(QosScheme::RpsSwg | QosScheme::RpsEswg));
        let pick = if scenario.assign.is_some() || has_sets {
            "any"
        } else {
            scenario.resolved_pick().name()
        };
        for (index, fibre) in network.fibres().iter().enumerate() {
            // The index keeps ports apart whatever the nodes are called.
            let port =
                json!(format!("{index}: {} > {}", nodes[fibre.from].name, nodes[fibre.to].name));
            let reset = json!({
                "op": "reset", "version": 1, "port": port, "switch": nodes[fibre.from].name,
                "scheme": scenario.scheme, "pick": pick,
                "wavelengths": network.wavelengths(index), "converters": converters(fibre.from),
                "t_setup": scenario.t_setup, "t_oxc": scenario.t_oxc,
            });
            writeln!(log.file, "{reset}").map_err(|error| failure(path, &error))?;
            log.ports.push(port.to_string());
        }
        Ok(log)
    }

    pub fn record(&mut self, step: &Step) {
        if self.state.is_ok() {
            self.state = match *step {
                // Such a setup never reached the scheme, which could have taken it.
                Step::Setup(decision) if decision.outcome == Err(Cause::Withheld) => Ok(()),
                Step::Setup(decision) => self.setup(&decision),
                Step::Release { fibre, id, at } => {
                    writeln!(
                        self.file,
                        r#"{{"op":"release","port":{},"id":{id},"at":{at}}}"#,
                        self.ports[fibre]
                    )
                }
                _ => Ok(()),
            };
        }
    }

    fn setup(&mut self, decision: &Decision) -> io::Result<()> {
        let Decision { setup, draw, .. } = decision;
        let port = &self.ports[decision.fibre];
        let (id, at, offset) = (setup.id, setup.at, setup.offset);
        let length = Value::from(setup.length.map(|length| length.0));
        let wavelength = Value::from(decision.outcome.ok().map(|wavelength| wavelength.0));
        write!(
            self.file,
            r#"{{"op":"setup","port":{port},"id":{id},"at":{at},"offset":{offset},"#
        )?;
        if let Some(incoming) = decision.incoming {
            write!(self.file, r#""incoming":{incoming},"#)?;
        }
        writeln!(self.file, r#""length":{length},"draw":{draw},"wavelength":{wavelength}}}"#)
    }

    pub fn finish(mut self) -> Result<(), String> {
        let written = self.state.and_then(|()| self.file.flush());
        written.map_err(|error| failure(self.path, &error))
    }
}

fn failure(path: &Path, error: &io::Error) -> String {
    format!("cannot write the log {}: {error}", path.display())
}
