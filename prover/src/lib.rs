//! Proves a protocol in dense time: for every burst length and every instant, at real timings or
//! for all timings at once.
//!
//! ```
//! use burstcheck_models::Bounds;
//! use burstcheck_prover::{Effort, Question, Times};
//! use burstcheck_spec::{ProtocolFile, Selection};
//!
//! let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
//! let mut times = Times::default();
//! times.free = vec!["KA_Time".into(), "KA_Hold".into()];
//! let question = Question::new(protocol, &Bounds::default(), &times)?;
//! let proof = question.prove(&Effort::default(), &|_| {})?;
//! let safe_when = proof.region.unwrap().safe_when()?;
//! assert_eq!(safe_when[0][0].inequality.to_string(), "KA_Hold > KA_Time");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod network;
mod polyhedra;
mod proof;
mod question;
mod region;
mod run;
mod search;
mod suite;
mod symbolic;
mod time;
mod times;

pub use burstcheck_models::parts::Quantity;
pub use proof::{Effort, Proof, Verdict};
pub use question::{Question, QuestionError};
pub use region::{Bound, Inequality, Region};
pub use run::Counterexample;
#[doc(hidden)]
pub use run::Scenario;
pub use suite::standard_questions;
pub use times::{Length, Times};
