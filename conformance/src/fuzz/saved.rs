//! Divergences on disk, and replaying them.

use super::node::{self, Node};
use super::qos::{self, QosScheduler};
use super::referee::{Failure, Operation, Referee, Stop, play};
use super::{Counterexample, Report, Scheduler, Verdict, scheduler};
use crate::text::{decoded, printable};
use burstcheck_spec::Protocol;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::Read;

const FORMAT: &str = "burstcheck-divergence";
const VERSION: u64 = 1;

/// A saved divergence that has been read back.
#[derive(Clone, Debug, Deserialize)]
pub struct Saved {
    subject: String,
    operations: Vec<serde_json::Value>,
}

/// Why a saved divergence cannot be replayed.
///
/// ```
/// # use burstcheck_conformance::fuzz::{Saved, SavedError};
/// let error: SavedError = Saved::read(&b"not a divergence"[..]).unwrap_err();
/// eprintln!("cannot replay it: {error}");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SavedError(String);

impl SavedError {
    fn new(cause: impl ToString) -> SavedError {
        SavedError(printable(&cause.to_string(), 400))
    }
}

impl Counterexample {
    /// The text of a file that [`Saved::read`] reads back.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            format: &'a str,
            version: u64,
            #[serde(flatten)]
            counterexample: &'a Counterexample,
        }
        let file = File { format: FORMAT, version: VERSION, counterexample: self };
        serde_json::to_string_pretty(&file).expect("a counterexample is plain data") + "\n"
    }
}

impl Saved {
    /// Reads what [`Counterexample::to_json`] wrote, in UTF-8 or marked UTF-16.
    pub fn read(file: impl Read) -> Result<Saved, SavedError> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u64>,
        }
        let mut text = String::new();
        decoded(file).take(1 << 28).read_to_string(&mut text).map_err(SavedError::new)?;
        let header: Header = serde_json::from_str(&text).map_err(SavedError::new)?;
        match (header.format.as_deref(), header.version) {
            (Some(FORMAT), Some(VERSION)) => serde_json::from_str(&text).map_err(SavedError::new),
            (Some(FORMAT), Some(other)) => Err(SavedError(format!(
                "the file has version {other}, and this burstcheck reads version {VERSION}"
            ))),
            _ => Err(SavedError::new("this is not a divergence saved by `burstcheck fuzz`")),
        }
    }

    /// Sends the saved operations to a scheduler, and judges its answers afresh.
    pub fn replay_scheduler(&self, scheduler: &mut impl Scheduler) -> Result<Report, SavedError> {
        self.replay(&mut scheduler::SchedulerReferee::new(scheduler), |operation| {
            operation.check_keys(false)
        })
    }

    /// Whether the file tests a signalling node rather than a scheduler.
    pub fn is_node(&self) -> bool {
        self.subject == "node"
    }

    /// Sends the saved operations to a node, and judges it by the protocol that they name.
    pub fn replay_node(
        &self,
        node: &mut impl Node,
        protocols: &[Protocol],
    ) -> Result<Report, SavedError> {
        self.replay(&mut node::NodeReferee::new(node, protocols), |_| Ok(()))
    }

    /// Whether the file tests a port with classes.
    pub fn is_qos(&self) -> bool {
        self.subject == "qos-scheduler"
    }

    /// Sends the saved operations to a port with classes, and judges its answers afresh.
    pub fn replay_qos(&self, scheduler: &mut impl QosScheduler) -> Result<Report, SavedError> {
        self.replay(&mut qos::QosReferee::new(scheduler), |operation| operation.check_keys(true))
    }

    fn replay<R: Referee<Operation: DeserializeOwned>>(
        &self,
        referee: &mut R,
        check: impl Fn(&R::Operation) -> Result<(), String>,
    ) -> Result<Report, SavedError> {
        if self.subject != R::SUBJECT {
            let (found, wanted) = (&self.subject, R::SUBJECT);
            return Err(SavedError::new(format!("the file tests a {found}, not a {wanted}")));
        }
        let blame =
            |number: usize, cause: String| SavedError::new(format!("operation {number}: {cause}"));
        let read = |(number, value): (usize, &serde_json::Value)| {
            let operation = R::Operation::deserialize(value)
                .map_err(|error| blame(number, error.to_string()))?;
            check(&operation).map_err(|cause| blame(number, cause))?;
            Ok(operation)
        };
        let operations: Vec<_> =
            (1..).zip(&self.operations).map(read).collect::<Result<_, SavedError>>()?;
        if !operations.first().is_some_and(Operation::is_reset) {
            return Err(SavedError::new("the operations must begin with a reset"));
        }
        let failure = play(referee, &operations);
        let sent = failure.as_ref().map_or(operations.len(), |failure| failure.operations.len());
        if let Some(Stop::Illegal(cause)) = failure.as_ref().map(|failure| &failure.stop) {
            return Err(blame(sent, cause.clone()));
        }
        let failure = failure.or_else(|| {
            let stop = referee.settle().err()?.into();
            Some(Failure { operations, replies: Vec::new(), stop })
        });
        let verdict = match &failure {
            None => Verdict::Agrees,
            Some(failure) if failure.stop.is_unsettled() => Verdict::Incomplete,
            Some(_) => Verdict::Diverges,
        };
        let failure = failure.filter(|_| verdict == Verdict::Diverges);
        Ok(Report {
            verdict,
            operations: sent as u64,
            reached: referee.reached(),
            counterexample: failure.map(|failure| failure.into_counterexample(true)),
        })
    }
}
