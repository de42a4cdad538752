//! Putting into words the rule that makes an answer wrong. Verdicts never depend on this.

use crate::fuzz::{PickRule, PortSettings};
use burstcheck_spec::rules::{Claim, End, FreeBy, Interval, Pick, Queue, Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

/// A setup, and the port as it stood when the setup came.
pub(crate) struct Question<'a> {
    pub(crate) port: &'a PortSettings,
    pub(crate) held: &'a [Vec<(BurstId, Interval)>],
    pub(crate) setup: &'a Setup,
    pub(crate) draw: u64,
}

fn instant(end: End) -> String {
    match end {
        End::At(ticks) => ticks.to_string(),
        End::Open => "never".to_owned(),
    }
}

pub(crate) fn span(interval: &Interval) -> String {
    format!("[{}, {})", interval.from, instant(interval.end))
}

/// The instant by which a scheme needs the wavelength to be free, and its formula.
pub(super) fn free_by(scheme: Scheme, claim: &Claim) -> (Ticks, &'static str) {
    match scheme.facts().free_by {
        FreeBy::Arrival => (claim.at, "at"),
        FreeBy::Processed => (claim.processed, "at + t_setup"),
        FreeBy::Switching => (claim.interval.from, "at + offset - t_oxc"),
    }
}

impl Question<'_> {
    /// Why `got` is wrong, given a right answer.
    pub(crate) fn why(&self, right: Option<Wavelength>, got: Option<Wavelength>) -> String {
        let (timing, offset) = (self.port.timing, self.setup.offset);
        let Ok(Some(claim)) = self.setup.claim(timing) else {
            let (t_setup, t_oxc) = (timing.t_setup, timing.t_oxc);
            return format!(
                "the setup is too late: offset {offset} is less than t_setup {t_setup} + t_oxc {t_oxc}"
            );
        };
        let needs = format!("burst {} needs {}", self.setup.id, span(&claim.interval));
        match (right, got) {
            (_, Some(got)) if got.0 >= self.port.wavelengths => {
                format!("the port's wavelengths are 0 to {}", self.port.wavelengths - 1)
            }
            (Some(right), Some(got)) if self.admits(&claim, got) && self.admits(&claim, right) => {
                format!(
                    "{needs}, and wavelengths {right} and {got} both admit it;\n{}",
                    self.pick(&claim, right, got)
                )
            }
            (_, Some(wavelength)) | (Some(wavelength), None) => {
                format!("{needs};\n{}", self.admission(&claim, wavelength))
            }
            (None, None) => format!("{needs}, which no wavelength admits"),
        }
    }

    fn intervals(&self, wavelength: Wavelength) -> Vec<Interval> {
        self.held[wavelength.0 as usize].iter().map(|(_, interval)| *interval).collect()
    }

    fn admits(&self, claim: &Claim, wavelength: Wavelength) -> bool {
        self.port.scheme.admits(claim, &self.intervals(wavelength))
    }

    fn admission(&self, claim: &Claim, wavelength: Wavelength) -> String {
        let (scheme, held) = (self.port.scheme, &self.held[wavelength.0 as usize]);
        let horizon = held.iter().map(|(_, other)| other.end).max().map_or("0".to_owned(), instant);
        let has = format!("wavelength {wavelength} has horizon {horizon}");
        let (limit, formula) = free_by(scheme, claim);
        let (rule, facts) = match scheme.facts().queue {
            Queue::Unlimited => (format!("its horizon is at or before {formula} = {limit}"), has),
            Queue::TwoDeep => {
                let at = claim.at;
                let live = held.iter().filter(|(_, other)| other.is_live(at)).count();
                let rule = format!(
                    "its horizon is at or before {limit} and at most one reservation ends after {at}"
                );
                (rule, format!("{has} and {live} ending after {at}"))
            }
            Queue::FillsVoids => {
                let rule = "no reservation overlaps that half-open interval".to_owned();
                let facts = match held.iter().find(|(_, other)| other.overlaps(&claim.interval)) {
                    Some((id, other)) => format!("holds {} for burst {id}", span(other)),
                    None => format!("is free over {}", self.void(claim, wavelength)),
                };
                (rule, format!("wavelength {wavelength} {facts}"))
            }
        };
        let verdict = if self.admits(claim, wavelength) { "is" } else { "is not" };
        format!("{scheme} admits a wavelength when {rule};\n{facts}, so it {verdict} admissible")
    }

    fn void(&self, claim: &Claim, wavelength: Wavelength) -> String {
        let (start, stop) = void_around(claim, &self.intervals(wavelength));
        span(&Interval { from: start, end: stop })
    }

    fn pick(&self, claim: &Claim, right: Wavelength, got: Wavelength) -> String {
        let takes = match self.port.pick {
            PickRule::Exactly(Pick::Lauc) => "the void that starts latest",
            PickRule::Exactly(Pick::MinEv) => {
                "the void that stops soonest, else the one that starts latest"
            }
            PickRule::Exactly(Pick::BestFit) => {
                "the shortest void, else the one that starts latest"
            }
            PickRule::Exactly(Pick::Random) => {
                let all = (0..self.port.wavelengths).map(Wavelength);
                let (count, draw) = (all.filter(|w| self.admits(claim, *w)).count(), self.draw);
                return format!("random takes position {draw} modulo {count} of those admissible");
            }
            PickRule::Exactly(Pick::NextFit) => {
                return "next-fit takes the first after the wavelength reserved last, going round"
                    .into();
            }
            pick => return format!("{pick} takes the lowest"),
        };
        let (pick, best, other) = (self.port.pick, self.void(claim, right), self.void(claim, got));
        format!(
            "{pick} takes {takes}, and the lowest wavelength on a tie;\n\
             wavelength {right} is free over {best} and wavelength {got} over {other}"
        )
    }
}

/// The start and stop of the free stretch in which an admissible burst falls.
#[inline]
pub(crate) fn void_around(claim: &Claim, booked: &[Interval]) -> (Ticks, End) {
    booked.iter().fold((Ticks(0), End::Open), |(start, stop), other| match other.end {
        End::At(end) if end <= claim.interval.from => (start.max(end), stop),
        _ => (start, stop.min(End::At(other.from))),
    })
}
