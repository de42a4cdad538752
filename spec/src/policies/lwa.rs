//! Learning-based wavelength assignment (Korçak, Zeren and Alagöz, section II).

use crate::Wavelength;

/// What travels back along a burst's route. See the example of [`Degrees`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feedback {
    /// The burst arrived.
    Ack,
    /// It was dropped, and no learning node has taken the blame yet.
    Nack,
    /// It was dropped after it had safely reached another learning node.
    MarkedNack,
}

/// What one learning node knows of one route: a success and a fault degree for each wavelength.
///
/// ```
/// # use burstcheck_spec::{Wavelength, policies::{Degrees, Feedback}};
/// let mut degrees = Degrees::new(2, 1.0, 4.0);
/// assert_eq!(degrees.learn(Wavelength(0), Feedback::Nack), Feedback::MarkedNack);
/// assert_eq!(degrees.ratio(Wavelength(0)), 0.2);
/// ```
#[derive(Clone, Debug)]
pub struct Degrees {
    success: Vec<f64>,
    fault: Vec<f64>,
    reward: f64,
    penalty: f64,
}

impl Degrees {
    /// Every degree starts at 1. The paper calls `reward` F, and `penalty` G.
    pub fn new(wavelengths: u32, reward: f64, penalty: f64) -> Self {
        let ones = vec![1.0; wavelengths as usize];
        Degrees { success: ones.clone(), fault: ones, reward, penalty }
    }

    /// The success ratio, D.
    pub fn ratio(&self, wavelength: Wavelength) -> f64 {
        self.success[wavelength.0 as usize] / self.fault[wavelength.0 as usize]
    }

    /// Takes note of feedback on a burst that left on `wavelength`, and returns what to pass on.
    pub fn learn(&mut self, wavelength: Wavelength, feedback: Feedback) -> Feedback {
        if feedback == Feedback::Nack {
            self.fault[wavelength.0 as usize] += self.penalty;
            return Feedback::MarkedNack;
        }
        self.success[wavelength.0 as usize] += self.reward;
        feedback
    }

    /// One period of ageing. No degree falls below its initial 1.
    pub fn age(&mut self, ratio: f64) {
        for degree in self.success.iter_mut().chain(&mut self.fault) {
            *degree = (*degree * ratio).max(1.0);
        }
    }

    /// Whether nothing has been learnt, or all of it has aged away.
    pub fn is_blank(&self) -> bool {
        self.success.iter().chain(&self.fault).all(|&degree| degree == 1.0)
    }
}
