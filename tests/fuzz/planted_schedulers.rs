//! A correct scheduler with one bug planted at a time. Each must be found soon and shrunk.

use burstcheck_checker::fuzz::{
    self, Fault, Options, PickRule, PortSettings, Saved, Scheduler, Verdict,
};
use burstcheck_spec::rules::{Pick, Scheme, Setup};
use burstcheck_spec::{BurstId, Ticks, Wavelength};

#[derive(Clone, Copy)]
struct Held {
    id: u64,
    from: u64,
    end: u64,
}

struct Mutant {
    bug: &'static str,
    port: Option<PortSettings>,
    lanes: Vec<Vec<Held>>,
    setups: u64,
    last: Option<usize>,
}

impl Mutant {
    fn new(bug: &'static str) -> Mutant {
        Mutant { bug, port: None, lanes: Vec::new(), setups: 0, last: None }
    }

    /// 1 if this is the bug planted, and otherwise 0.
    fn off(&self, bug: &str) -> u64 {
        (self.bug == bug).into()
    }

    fn admits(&self, port: &PortSettings, lane: &[Held], at: u64, new: Held) -> bool {
        let horizon = lane.iter().map(|held| held.end).max().unwrap_or(0);
        let live = lane
            .iter()
            .filter(|held| held.end.saturating_add(self.off("finished counts as live")) > at)
            .count() as u64;
        let clear = |held: &Held| {
            held.end.saturating_add(self.off("closed at the start")) <= new.from
                || new.end.saturating_add(self.off("closed at the end"))
                    <= held.from + self.off("overlap by one")
        };
        match port.scheme {
            _ if self.bug == "queue of 64" && live >= 64 => false,
            _ if self.bug == "queue of eight" && live >= 8 => false,
            Scheme::Jit => horizon <= at + self.off("jit frees early"),
            Scheme::EJit => horizon <= at + port.timing.t_setup.0 * (1 - self.off("e-jit is jit")),
            Scheme::JitPlus if self.bug == "either condition" => horizon <= new.from || live <= 1,
            Scheme::JitPlus => horizon <= new.from && live <= 1 + self.off("three deep"),
            Scheme::Jet if self.bug != "no void filling" => lane.iter().all(clear),
            _ => horizon <= new.from + port.timing.t_oxc.0 * self.off("no time to configure"),
        }
    }

    fn cost(&self, pick: PickRule, lane: &[Held], new: Held) -> (u64, u64) {
        let before =
            lane.iter().filter(|held| held.end <= new.from || self.bug == "lauc by horizon");
        let start = before.map(|held| held.end).max().unwrap_or(0);
        let stop = lane.iter().filter(|held| held.end > new.from).map(|held| held.from).min();
        match (pick, stop) {
            (PickRule::Any | PickRule::Exactly(Pick::FirstFit | Pick::Random), _) => (0, 0),
            (PickRule::Exactly(Pick::MinEv), Some(stop)) => (0, stop),
            (PickRule::Exactly(Pick::BestFit), Some(stop)) => {
                (0, stop - start * (1 - self.off("best-fit is min-ev")))
            }
            _ => (1, u64::MAX - start),
        }
    }
}

impl Scheduler for Mutant {
    fn reset(&mut self, port: &PortSettings) -> Result<(), Fault> {
        self.lanes.truncate(self.off("reset keeps a wavelength") as usize);
        self.lanes.resize(port.wavelengths as usize, Vec::new());
        (self.port, self.setups) = (Some(*port), 0);
        self.last = None;
        Ok(())
    }

    fn setup(&mut self, setup: &Setup, draw: u64) -> Result<Option<Wavelength>, Fault> {
        let port = self.port.unwrap();
        let (t_setup, t_oxc) =
            (port.timing.t_setup.0, port.timing.t_oxc.0.max(self.off("t_oxc at least 1")));
        self.setups += 1;
        if self.bug == "divides by t_setup" && t_setup == 0 {
            return Err(Fault::new("division by zero"));
        }
        let least =
            t_setup * (1 - self.off("late setups pass")) + t_oxc + self.off("least offset is late");
        if setup.offset.0 < least || (self.bug == "wears out" && self.setups > 1000) {
            return Ok(None);
        }
        let at = if self.bug == "32-bit clock" { setup.at.0 % (1 << 32) } else { setup.at.0 };
        let first = at + setup.offset.0;
        let open = if self.bug == "unannounced is short" { first + 1 } else { u64::MAX };
        let new = Held {
            id: if self.bug == "32-bit labels" { setup.id.0 % (1 << 32) } else { setup.id.0 },
            from: first - t_oxc,
            end: setup.length.map_or(open, |length| first + length.0),
        };
        let width = self.lanes.len().min(if self.bug == "64-bit mask" { 64 } else { usize::MAX });
        let mut admissible =
            Vec::from_iter((0..width).filter(|w| self.admits(&port, &self.lanes[*w], at, new)));
        if self.bug == "ties go high" {
            admissible.reverse();
        }
        let chosen = match (draw + self.off("draw off by one")).checked_rem(admissible.len() as u64)
        {
            Some(position) if port.pick == Pick::Random.into() => {
                Some(admissible[position as usize])
            }
            _ if port.pick == Pick::NextFit.into() => {
                let stays = self.off("next-fit stays") as usize;
                admissible.into_iter().min_by_key(|w| Some(w + stays) <= self.last)
            }
            _ => admissible.into_iter().min_by_key(|w| self.cost(port.pick, &self.lanes[*w], new)),
        };
        chosen.inspect(|w| self.lanes[*w].push(new));
        self.last = chosen.or(self.last);
        Ok(chosen.map(|w| Wavelength(w as u32 + self.off("counts from one") as u32)))
    }

    fn release(&mut self, id: BurstId, at: Ticks) -> Result<(), Fault> {
        let is_it = |held: &Held| {
            held.id == id.0 && (held.end > at.0 || self.bug == "releases the finished")
        };
        let found = self
            .lanes
            .iter()
            .enumerate()
            .find_map(|(w, lane)| Some((w, lane.iter().position(is_it)?)));
        match (self.bug, found) {
            ("panics on an unknown release", None) => panic!("no such burst"),
            ("ignores releases", _) | (_, None) => {}
            ("release empties the wavelength", Some((w, _))) => self.lanes[w].clear(),
            ("release takes the last", Some((w, _))) => _ = self.lanes[w].pop(),
            ("release only at the ends", Some((w, index)))
                if 0 < index && index + 1 < self.lanes[w].len() => {}
            (_, Some((w, index))) => _ = self.lanes[w].remove(index),
        }
        Ok(())
    }

    fn restart(&mut self) {
        *self = Mutant::new(self.bug);
    }
}

/// The bug, the scheme and pick that show it, the most operations left after shrinking (with the
/// reset), and words of the explanation.
const BUGS: [(&str, &str, &str, usize, &str); 30] = [
    ("32-bit labels", "jet", "lauc", 5, ""),
    ("jit frees early", "jit", "first-fit", 3, "at or before at ="),
    ("e-jit is jit", "e-jit", "first-fit", 3, "at + t_setup"),
    ("either condition", "jit+", "first-fit", 4, "is not admissible"),
    ("three deep", "jit+", "first-fit", 4, "2 ending after"),
    ("finished counts as live", "jit+", "first-fit", 4, "1 ending after"),
    ("no time to configure", "e-jit+", "any", 3, "at + offset - t_oxc"),
    ("queue of eight", "e-jit+", "first-fit", 10, "is admissible"),
    ("closed at the start", "jet", "lauc", 3, "half-open"),
    ("closed at the end", "jet", "any", 3, "is free over"),
    ("overlap by one", "jet", "lauc", 3, "for burst 1"),
    ("no void filling", "jet", "lauc", 3, "is free over"),
    ("lauc by horizon", "jet", "lauc", 5, "starts latest"),
    ("next-fit stays", "jit+", "next-fit", 4, "reserved last"),
    ("best-fit is min-ev", "jet", "best-fit", 6, "shortest void"),
    ("ties go high", "horizon", "lauc", 2, "lowest wavelength on a tie"),
    ("draw off by one", "jit", "random", 2, "modulo 2"),
    ("counts from one", "jit", "any", 2, "wavelengths are 0 to 0"),
    ("late setups pass", "horizon", "lauc", 2, "too late"),
    ("least offset is late", "jit", "first-fit", 2, "is admissible"),
    ("t_oxc at least 1", "jet", "lauc", 2, "is admissible"),
    ("divides by t_setup", "jit", "first-fit", 2, "division by zero"),
    ("32-bit clock", "horizon", "lauc", 3, "horizon"),
    ("64-bit mask", "jit", "first-fit", 66, "wavelength 64"),
    ("unannounced is short", "jet", "lauc", 3, "never"),
    ("ignores releases", "jit", "first-fit", 4, "is admissible"),
    ("release empties the wavelength", "horizon", "lauc", 5, ""),
    ("release takes the last", "jet", "lauc", 5, ""),
    ("release only at the ends", "jet", "lauc", 6, ""),
    ("releases the finished", "horizon", "lauc", 7, ""),
];

#[track_caller]
fn check((bug, scheme, pick, most, words): (&'static str, &str, &str, usize, &str), seed: u64) {
    let options =
        Options::default().scheme(scheme.parse().unwrap()).pick(pick.parse::<PickRule>().unwrap());
    let options = options.seed(seed).operations(10_000).unannounced(bug.contains("unannounced"));
    let report = fuzz::schedulers(&mut Mutant::new(bug), &options);
    let found = report.counterexample.unwrap_or_else(|| panic!("`{bug}` was missed, seed {seed}"));
    assert!(
        found.operations().len() <= most && found.reason().contains(words),
        "`{bug}`, seed {seed}:\n{found}"
    );
    let saved = Saved::read(found.to_json().as_bytes()).unwrap();
    assert_eq!(saved.replay_scheduler(&mut Mutant::new(bug)).unwrap().verdict, Verdict::Diverges);
    saved.replay_scheduler(&mut Mutant::new("none")).unwrap().assert_agrees();
}

#[test]
fn with_no_bug_planted_nothing_is_found() {
    let options = Pick::ALL.iter().copied().fold(Options::default(), Options::pick);
    fuzz::schedulers(&mut Mutant::new("none"), &options.unannounced(true).operations(20_000))
        .assert_agrees();
}

#[test]
fn each_bug_is_caught_shrunk_explained_and_replayed() {
    for bug in BUGS {
        (1..=3).for_each(|seed| check(bug, seed));
    }
}

#[test]
fn a_fixed_table_is_overrun() {
    // The least is 66. Greedy shrinking leaves some bursts on a second wavelength.
    check(("queue of 64", "e-jit+", "first-fit", 86, "is admissible"), 1);
}

#[test]
fn a_panic_is_a_divergence() {
    check(("panics on an unknown release", "jit", "first-fit", 2, "panicked: no such burst"), 1);
}

#[test]
fn a_reset_that_leaks_is_shown_with_the_episode_before_it() {
    check(("reset keeps a wavelength", "jit", "first-fit", 4, "is admissible"), 1);
}

#[test]
#[ignore = "shrinking a thousand operations takes 15 s"]
fn a_bug_that_needs_a_long_run_is_caught() {
    // Shrinking runs out of time here, so the only bound is the length of the episode.
    check(("wears out", "jit", "first-fit", 1_501, "is admissible"), 1);
}

#[test]
fn enumeration_catches_an_off_by_one() {
    let report =
        fuzz::every_sequence(&mut Mutant::new("closed at the end"), 2, &Options::default());
    assert_eq!(report.counterexample.unwrap().operations().len(), 3);
}
