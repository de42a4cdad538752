//! Traces of mechanisms. A file is format 1, with `mechanism` in place of `bounds` and `protocol`.

use super::file::Document;
use super::{Trace, TraceError, itf, timeline};
use crate::search::Path;
use crate::timed::Told;
use burstcheck_models::mechanisms::{Action, Guarantee, Instance, Mesh, Sight, Step, Story};
use serde::{Deserialize, Serialize};
use stateright::Model;

/// A trace file of either kind.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum AnyTrace {
    Protocol(Trace),
    Mechanism(MechanismTrace),
}

/// A run of a mechanism, with everything needed to run it again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MechanismTrace {
    #[serde(rename = "burstcheck_trace")]
    format: u64,
    mechanism: Instance,
    claim: MechanismClaim,
    steps: Vec<Step>,
}

/// What a mechanism's trace shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MechanismClaim {
    /// It is a counterexample to this property.
    Violates(Guarantee),
    /// It reaches this witness.
    Witness(Sight),
}

/// A mechanism's trace that has been run, and shows its claim.
pub struct MechanismReplay<'a> {
    claim: MechanismClaim,
    story: Story<'a>,
    /// Each step, with its position among the actions on offer.
    steps: Vec<(usize, Action, Step)>,
}

impl AnyTrace {
    /// Reads a file's bytes. Errors name the file as `origin`.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<AnyTrace, TraceError> {
        let document = Document::read(origin, bytes)?;
        if !document.is_of_a_mechanism {
            return Trace::of(&document).map(AnyTrace::Protocol);
        }
        let trace: MechanismTrace = document.parse()?;
        document.require_steps(trace.steps.len())?;
        Ok(AnyTrace::Mechanism(trace))
    }
}

impl MechanismTrace {
    /// Writes down a path that a search of `mesh` found.
    pub fn new(mesh: &Mesh, claim: MechanismClaim, path: &Path) -> MechanismTrace {
        let mut story = Story::new(mesh);
        let take = |&position: &usize| {
            let (action, step) = story.choices().swap_remove(position);
            story.take(action);
            step
        };
        let steps = path.actions.iter().map(take).collect();
        MechanismTrace {
            format: super::file::FORMAT,
            mechanism: mesh.instance().clone(),
            claim,
            steps,
        }
    }

    /// The file's text.
    pub fn to_json(&self) -> String {
        super::file::to_json(self)
    }

    /// What it shows.
    pub fn claim(&self) -> MechanismClaim {
        self.claim
    }

    /// The instance that it was found on.
    pub fn instance(&self) -> &Instance {
        &self.mechanism
    }

    /// Runs the trace on `mesh`. Every step must be possible, and the last must show the claim.
    pub fn replay<'a>(&self, mesh: &'a Mesh) -> Result<MechanismReplay<'a>, TraceError> {
        let misfit = |number: usize, cause: &str| {
            let step = &self.steps[number];
            let cause = format!("at tick {}, \"{step}\" {cause}", step.tick);
            TraceError::MechanismMisfit { step: number + 1, cause }
        };
        let (mut story, mut steps) = (Story::new(mesh), Vec::new());
        for (number, wanted) in self.steps.iter().enumerate() {
            let mut choices = story.choices().into_iter().enumerate();
            let found = choices.find(|(_, (_, step))| step == wanted);
            let (position, (action, step)) =
                found.ok_or_else(|| misfit(number, "cannot happen"))?;
            story.take(action);
            steps.push((position, action, step));
            if !mesh.within_boundary(story.state()) {
                return Err(misfit(number, "goes past what the model can hold"));
            }
        }
        let (name, shown) = match self.claim {
            MechanismClaim::Violates(broken) => (broken.name(), broken.is_broken_in(story.state())),
            MechanismClaim::Witness(sight) => (sight.name(), sight.is_shown_in(story.state())),
        };
        match shown {
            true => Ok(MechanismReplay { claim: self.claim, story, steps }),
            false => Err(misfit(
                steps.len() - 1,
                &format!("is the last, and the run has not shown {name}"),
            )),
        }
    }
}

impl MechanismReplay<'_> {
    /// What it shows, and of which mechanism, in a line.
    pub fn headline(&self) -> String {
        let title = self.story.mesh().instance().title();
        match self.claim {
            MechanismClaim::Violates(property) => format!("{title} violates {property}"),
            MechanismClaim::Witness(sight) => format!("{title} reaches the witness {sight}"),
        }
    }

    /// Why the run shows what it does, in a sentence with no full stop.
    pub fn conclusion(&self) -> String {
        match self.claim {
            MechanismClaim::Witness(sight) => sight.meaning().into(),
            MechanismClaim::Violates(property) => {
                timeline::last_violation(self.story.entries(), property.name())
            }
        }
    }

    /// The whole run, a line for each thing that happened.
    pub fn timeline(&self) -> String {
        let instance = self.story.mesh().instance();
        let mut lines =
            timeline::heading(self.headline(), &instance.to_string(), &instance.settings());
        let steps = self.steps.iter().map(|(.., step)| (step.tick, step.to_string()));
        lines.extend(timeline::table(&self.story.scene(), "event", steps, None));
        lines.push(format!("  So {}.\n", self.conclusion()));
        lines.join("\n")
    }

    /// The run as a sequence diagram.
    pub fn to_svg(&self) -> String {
        let instance = self.story.mesh().instance();
        let captions =
            [self.headline(), format!("on {instance}"), format!("So {}.", self.conclusion())];
        self.story.draw(&captions, None)
    }

    /// The run in the Informal Trace Format.
    pub fn to_itf(&self) -> String {
        let mut story = Story::new(self.story.mesh());
        let mut states = vec![itf::state(&story.snapshot(), 0, 0, "start")];
        for (_, action, step) in &self.steps {
            story.take(*action);
            states.push(itf::state(
                &story.snapshot(),
                states.len(),
                story.now(),
                &step.to_string(),
            ));
        }
        itf::document(&format!("{} on {}", self.headline(), story.mesh().instance()), states, None)
    }

    pub(crate) fn positions(&self) -> Vec<usize> {
        self.steps.iter().map(|(position, ..)| *position).collect()
    }
}
