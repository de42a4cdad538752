//! What a port is told about its classes, and what it answers. There is no logic here.

use crate::{BurstId, Wavelength};
use serde::{Deserialize, Serialize};

/// A share of 1, in the unit of thresholds, guards and chances.
pub const BILLION: u32 = 1_000_000_000;

crate::named_enum! {
    /// A way to hold each guaranteed class to a loss threshold on one port.
    #[non_exhaustive]
    pub enum QosScheme: "QoS scheme" {
        /// Reserve and pre-empt (Lui 3.2): contention costs the class furthest from its threshold.
        Rps = "rps",
        /// RPS with a fixed set of wavelengths for each guaranteed class (3.4.1.1).
        RpsSwg = "rps-swg",
        /// RPS with a fixed number of wavelengths for each guaranteed class (3.4.1.2).
        RpsDwg = "rps-dwg",
        /// RPS-SWG in which a class that is short of wavelengths borrows some (3.4.2.1).
        RpsEswg = "rps-eswg",
        /// RPS-DWG in which a class that is short of wavelengths borrows some (3.4.2.2).
        RpsEdwg = "rps-edwg",
        /// RPS in which a class in breach pre-empts the classes below it (3.4.3).
        Erps = "erps",
        /// Early drop (2.6.2): lower classes are dropped as a higher one nears its threshold.
        Eds = "eds",
        /// Early drop that confines a burst to its own class's group instead of dropping it.
        EdsDwg = "eds-dwg",
    }
}

crate::named_enum! {
    /// What a best-effort burst does when no wavelength is free.
    #[non_exhaustive]
    pub enum BestEffort: "best-effort rule" {
        /// It is dropped (Lui 3.2.2.2.1).
        Drops = "bed",
        /// It pre-empts a burst of a class that is under its threshold (3.2.2.2.2).
        Preempts = "bep",
    }
}

crate::named_enum! {
    /// What a guaranteed burst does under RPS and ERPS when only best effort can give way to it.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Guaranteed: "rule for guaranteed bursts" {
        /// It pre-empts best effort (Lui 3.2.2.1).
        #[default]
        Always = "always",
        /// It is dropped if its class can afford the loss, and so pre-empts with probability
        /// `1 - R` (3.3, case 3).
        Ratio = "ratio",
    }
}

impl Guaranteed {
    /// Whether files and requests leave it out.
    #[doc(hidden)]
    pub fn is_default(&self) -> bool {
        *self == Guaranteed::Always
    }
}

/// What one class is promised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Guarantee {
    /// The most that it should lose, in billionths.
    pub threshold: u32,
    /// How far below the threshold its protection starts, in billionths: the δ of the gradual stop
    /// (SPG). 0 is the hard stop (SPT).
    pub guard: u32,
    /// The wavelengths that it asks for. Only the schemes with wavelength groups read this.
    pub wavelengths: u32,
}

impl Guarantee {
    /// A guarantee with these fields.
    pub const fn new(threshold: u32, guard: u32, wavelengths: u32) -> Self {
        Guarantee { threshold, guard, wavelengths }
    }
}

/// The classes of a port, and how it treats them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// The scheme.
    pub scheme: QosScheme,
    /// The guaranteed classes, highest first. Best effort is the class after them.
    pub guarantees: Vec<Guarantee>,
    /// Whether best effort pre-empts. The early-drop schemes never pre-empt.
    pub best_effort: BestEffort,
    /// When a guaranteed burst pre-empts best effort. Only RPS and ERPS read this.
    pub guaranteed: Guaranteed,
    /// When a class has offered this many bursts, both its counts are halved, rounding up.
    pub memory: Option<u64>,
}

impl Policy {
    /// A policy in which best effort pre-empts, is always pre-empted, and the counts never fade.
    pub fn new(scheme: QosScheme, guarantees: Vec<Guarantee>) -> Self {
        Policy {
            scheme,
            guarantees,
            best_effort: BestEffort::Preempts,
            guaranteed: Guaranteed::Always,
            memory: None,
        }
    }
}

/// The random numbers for one setup.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draws {
    /// For the pick `random`.
    pub pick: u64,
    /// Uniform below [`BILLION`], for the gradual stop and for early drop.
    pub chance: u32,
}

impl Draws {
    /// These two draws.
    pub const fn new(pick: u64, chance: u32) -> Self {
        Draws { pick, chance }
    }
}

/// What becomes of an arriving burst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// It takes a free wavelength.
    Scheduled(Wavelength),
    /// It takes another burst's place, and that burst is lost whole.
    Preempts {
        /// Where.
        wavelength: Wavelength,
        /// The burst that is lost.
        victim: BurstId,
        /// The victim's class.
        class: usize,
    },
    /// It is lost.
    Dropped,
}

impl Outcome {
    /// The wavelength that the arriving burst gets.
    #[inline]
    pub fn wavelength(self) -> Option<Wavelength> {
        match self {
            Outcome::Scheduled(wavelength) | Outcome::Preempts { wavelength, .. } => {
                Some(wavelength)
            }
            Outcome::Dropped => None,
        }
    }

    /// The burst that it pre-empts.
    #[inline]
    pub fn victim(self) -> Option<BurstId> {
        if let Outcome::Preempts { victim, .. } = self { Some(victim) } else { None }
    }
}
