//! What the engine refuses to do.

use crate::{InstructionSet, Pick, Port, Scheme};

/// A call that the engine cannot honour. Nothing is booked or released by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The burst would end at or after 2^64 - 1, which stands for "never".
    #[error("at + offset + length must be less than 2^64 - 1")]
    Overflow,
    /// A node was given an instant or a duration of 2^60 ticks or more.
    #[error("a node's instants and durations must be less than 2^60")]
    TooLong,
    /// The call is dated before an earlier one.
    #[error("calls must come in order of time")]
    OutOfOrder,
    /// The number of wavelengths, or of converters in a bank, is out of range.
    #[error("a port has 1 to {} wavelengths", Port::MAX_WAVELENGTHS)]
    Wavelengths,
    /// The port has no such wavelength.
    #[error("the port has no such wavelength")]
    NoSuchWavelength,
    /// The specification has a scheme that this engine lacks.
    #[error("the engine does not implement the scheme {0}")]
    Scheme(Scheme),
    /// The specification has a pick that this engine lacks.
    #[error("the engine does not implement the pick {0}")]
    Pick(Pick),
    /// The specification has a QoS scheme that this engine lacks.
    #[error("the engine does not implement the QoS scheme {0}")]
    Qos(crate::qos::QosScheme),
    /// The port's policy has no such class.
    #[error("the port has no such class")]
    NoSuchClass,
    /// This processor lacks the instructions.
    #[error("this processor does not have {0}")]
    InstructionSet(InstructionSet),
}
