//! Lanes, written where keys are expected.

/// The lane of a setup that is refused.
pub(super) const REFUSED: u8 = 64;

/// A lane as a value that is above no key, so that as a limit it fits no wavelength.
#[inline(always)]
pub(super) const fn mark(lane: u8) -> i16 {
    i16::MIN + lane as i16
}
