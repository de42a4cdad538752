//! The wavelength on which a source starts a burst.

use crate::Wavelength;

crate::named_enum! {
    /// A wavelength assignment policy. See the [module's example](super).
    #[non_exhaustive]
    pub enum Assign: "policy" {
        /// The lowest free wavelength (Teng 4.2.1).
        FirstFit = "first-fit",
        /// Any free wavelength (Teng 4.2.1).
        Random = "random",
        /// First-fit from a start wavelength of the source's own (Teng 4.2.2).
        FirstFitTe = "first-fit-te",
        /// A priority for each wavelength and destination (Teng 4.3).
        Pwa = "pwa",
        /// A priority for each wavelength and link, added up along the route.
        PwaLink = "pwa-link",
        /// One priority for each wavelength.
        PwaLambda = "pwa-lambda",
        /// The original PWA: the share of bursts to the destination that were delivered.
        PwaRatio = "pwa-ratio",
        /// `pwa`, with a head start for the source's own wavelengths (Teng 4.3.1).
        PwaTe = "pwa-te",
        /// `pwa-link`, with that head start.
        PwaLinkTe = "pwa-link-te",
        /// `pwa-lambda`, with that head start.
        PwaLambdaTe = "pwa-lambda-te",
        /// Sources and converting switches learn (Korçak, Zeren and Alagöz, section II).
        Lwa = "lwa",
        /// Only sources learn (their section V).
        LwaEdgeOnly = "lwa-eo",
    }
}

/// The first admissible wavelength from `start` on, wrapping round. `admissible` is in order.
///
/// ```
/// # use burstcheck_spec::{Wavelength, policies::first_fit_from};
/// assert_eq!(first_fit_from(&[Wavelength(1), Wavelength(2)], Wavelength(3)), Some(Wavelength(1)));
/// ```
pub fn first_fit_from(admissible: &[Wavelength], start: Wavelength) -> Option<Wavelength> {
    admissible.iter().find(|wavelength| **wavelength >= start).or(admissible.first()).copied()
}

/// The admissible wavelength of highest priority. Of several, the one at position `draw` modulo
/// their number. See the [module's example](super).
pub fn best(
    admissible: &[Wavelength],
    priority: impl Fn(Wavelength) -> f64,
    draw: u64,
) -> Option<Wavelength> {
    let unbeaten =
        |one: &Wavelength| admissible.iter().all(|&other| priority(other) <= priority(*one));
    let tied: Vec<Wavelength> = admissible.iter().copied().filter(unbeaten).collect();
    Some(tied[draw.checked_rem(tied.len() as u64)? as usize])
}
