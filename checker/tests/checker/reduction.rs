//! A reduced search finds exactly what the whole search finds.

use crate::protocols::{bounds, builtin, edited};
use burstcheck_checker::mutate::mutants;
use burstcheck_checker::trace::{Claim, Ending, Subject, Trace};
use burstcheck_checker::{Check, NamedRun, Verdict};
use burstcheck_models::{Bounds, Bursts, Layout, Length, Network, Property};
use burstcheck_spec::{ProtocolFile, Selection};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// It is always true, but is not about one machine, so no step is taken ahead of another.
const EVERY_ORDER: &str = "[[properties]]\nname = 'idle'\nalways = 'each burst b: b == b'\n";

/// Properties that read several nodes or bursts, and keep cells that must be renamed with them.
const OWN: [&str; 6] = [
    "for = 'each burst b, each switch s'\nwhenever = 'b@s.reserved'\neventually = 'b@s.lit'\nwithin = 3",
    "for = 'each burst b'\nwhenever = 'b.refused'\neventually = 'b@source.told(Connection_Failure)'",
    "always = 'each burst b, each switch s: not (b.sent and b@s.reserved and b@source in IDLE)'",
    "reachable = 'some burst a, some burst b: a != b and a.cut and b@destination.told(Open)'",
    "always = 'each burst b, each switch s: not (b.cut and b@s.link == 1)'",
    "whenever = 'some burst b: b.announced'\neventually = 'each burst b: not b.announced'",
];

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, count: u32) -> u32 {
        self.0.next_u32() % count
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    fn among<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize].clone()
    }

    fn instance(&mut self) -> Bounds {
        let mut bounds = Bounds::default();
        bounds.layout = self.among(Layout::ALL);
        bounds.cores = self.among(&[1, 2, 2, 3]);
        bounds.bursts = match self.below(8) {
            0 => Bursts::Forever,
            draw => Bursts::Count([1, 1, 2, 2, 2, 2, 3][draw as usize - 1]),
        };
        bounds.in_flight = self.one_in(4).then(|| 1 + self.below(2));
        bounds.wavelengths = 1 + self.below(2);
        bounds.any_pick = self.one_in(6);
        bounds.queueing = self.one_in(5);
        bounds.jitter = self.one_in(10).into();
        if bounds.bursts != Bursts::Count(1) || self.one_in(2) {
            bounds.lengths = vec![self.among(&[Length::Short, Length::Short, Length::Unannounced])];
        }
        let odds = if bounds.bursts == Bursts::Count(1) { 2 } else { 4 };
        bounds.losses = u32::from(self.one_in(odds)) + u32::from(self.one_in(12));
        bounds.errors = self.one_in(odds).into();
        bounds.closes = self.one_in(odds).into();
        bounds.t_setup = self.among(&[0, 1, 1, 2]);
        bounds.t_oxc = self.among(&[0, 1, 1]);
        bounds.t_link = self.among(&[1, 1, 1, 2]);
        bounds.offset = self.one_in(3).then(|| bounds.least_offset() + self.below(3));
        bounds
    }
}

fn subject(text: &str, selection: &Selection) -> Option<Subject> {
    Some(Subject::new(ProtocolFile::parse("p.toml", text.as_bytes()).ok()?, selection.clone()))
}

fn search(network: &Network, most: u64, adjust: impl FnOnce(&mut Check)) -> NamedRun {
    let mut check = Check::default();
    check.threads = 1;
    check.limits.max_states = Some(most);
    check.shortest_witnesses = false;
    adjust(&mut check);
    check.run(network, &|_| {}).by_name().clone()
}

fn reached(run: &NamedRun) -> Vec<&'static str> {
    run.witnesses.iter().filter(|(_, path)| path.is_some()).map(|(name, _)| *name).collect()
}

/// How the comparisons came out.
#[derive(Debug, Default)]
struct Tally {
    too_large: u32,
    unreduced: u32,
    holds: u32,
    violated: u32,
}

impl Tally {
    /// Returns whether the instance was small enough.
    fn compare(
        &mut self,
        text: &str,
        selection: &Selection,
        bounds: &Bounds,
        most: u64,
        what: &str,
    ) -> bool {
        let Some(plain) = subject(text, selection) else { return true };
        let Ok(network) = plain.network(bounds) else { return true };
        let whole = search(&network, most, |check| check.reduce = false);
        if whole.incomplete.as_deref() == Some("reached the state limit") {
            self.too_large += 1;
            return false;
        }
        let what = format!("{what}, on {}", serde_json::to_string(bounds).unwrap());
        let names: Vec<_> = whole.properties.iter().map(|(name, _)| *name).collect();
        let reduced = search(&network, most, |_| {});
        assert_eq!(reduced.properties, whole.properties, "{what}");
        assert_eq!(reached(&reduced), reached(&whole), "{what}");
        assert_eq!(reduced.unfired_rows, whole.unfired_rows, "{what}");
        assert_eq!(reduced.vacuous(), whole.vacuous(), "{what}");
        assert_eq!(reduced.verdict_on("mine"), whole.verdict_on("mine"), "{what}");
        assert_eq!(reduced.verdict(), whole.verdict(), "{what}");
        if !reduced.is_reduced {
            self.unreduced += 1;
            return true;
        }
        for (name, path) in
            reduced.witnesses.iter().filter_map(|(name, path)| Some((name, path.as_ref()?)))
        {
            let trace = Trace::new(&plain, &network, Claim::Witness(name.to_string()), path);
            assert_eq!(
                trace.replay(&plain, &network).unwrap().ending(),
                Ending::Witnessed,
                "{what}"
            );
        }
        let rough = search(&network, most, |check| check.any_path = names.clone());
        assert_eq!(rough.counterexamples().count(), whole.counterexamples().count(), "{what}");
        for (name, path) in rough.counterexamples() {
            let trace = Trace::new(&plain, &network, Claim::violating(name), path);
            assert_eq!(trace.replay(&plain, &network).unwrap().ending(), Ending::Recurs, "{what}");
        }
        // Taking steps ahead leaves out no state in which an instant begins.
        let unordered = subject(&format!("{text}\n{EVERY_ORDER}"), selection).unwrap();
        let unordered = search(&unordered.network(bounds).unwrap(), most, |check| {
            check.any_path = names;
        });
        assert!(!unordered.is_reduced || unordered.states == reduced.states, "{what}");
        *if whole.verdict() == Verdict::Holds { &mut self.holds } else { &mut self.violated } += 1;
        true
    }
}

/// Each mutant is tried on random instances until one is small enough.
fn compare_mutants(seed: u64, most: u64, stride: usize) -> Tally {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut tally = Tally::default();
    let selection = Selection::default();
    for name in ["e-jit+", "jumpstart"] {
        for mutant in mutants(&builtin(name, selection.clone())).unwrap().iter().step_by(stride) {
            let what = format!("{name} {} {}: {}", mutant.machine, mutant.row, mutant.change);
            let text = mutant.text();
            assert!((0..40).any(|_| tally.compare(
                &text,
                &selection,
                &dice.instance(),
                most,
                &what
            )));
        }
    }
    println!("{tally:?}");
    tally
}

fn compare_instances(seed: u64, most: u64, count: u32) -> Tally {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut tally = Tally::default();
    let names: Vec<_> = ProtocolFile::builtin_names().collect();
    for _ in 0..count {
        let name = dice.among(&names);
        let selection = if dice.one_in(4) { Selection::published() } else { Selection::default() };
        let own = if dice.one_in(2) {
            format!("[[properties]]\nname = 'mine'\n{}", dice.among(&OWN))
        } else {
            String::new()
        };
        let text = format!("{}\n{own}\n", ProtocolFile::builtin(name).unwrap().text());
        assert!(subject(&text, &selection).unwrap().protocol().is_ok(), "{name} with {own}");
        tally.compare(
            &text,
            &selection,
            &dice.instance(),
            most,
            &format!("{name} {selection:?} {own}"),
        );
    }
    println!("{tally:?}");
    tally
}

#[test]
fn some_mutants_have_the_same_findings() {
    let tally = compare_mutants(1, 3000, 7);
    assert!(tally.holds > 25 && tally.violated > 25 && tally.unreduced > 0, "{tally:?}");
}

#[test]
fn random_instances_have_the_same_findings() {
    let tally = compare_instances(1, 6000, 180);
    assert!(tally.holds > 20 && tally.violated > 20, "{tally:?}");
}

#[test]
#[ignore = "takes a minute"]
fn every_mutant_has_the_same_findings() {
    let tally = compare_mutants(2, 10_000, 1);
    assert!(tally.holds > 200 && tally.violated > 200, "{tally:?}");
}

#[test]
#[ignore = "takes half a minute"]
fn larger_random_instances_have_the_same_findings() {
    let tally = compare_instances(2, 60_000, 250);
    assert!(tally.holds > 40 && tally.violated > 40, "{tally:?}");
}

/// Bursts come and go round it for ever, and each is renamed again and again.
#[test]
fn a_burst_that_stays_among_others_that_go_is_found() {
    let subject = edited(
        "e-jit+",
        "on = \"timeout KA_Timer\"\ndo = [\"upper ! Failure\"]\nto = \"IDLE\"",
        "on = \"timeout KA_Timer\"\ndo = [\"start KA_Timer = 1\"]\nto = \"DATA_TRANSMISSION\"",
    );
    for bursts in ["\"forever\"", "2"] {
        let instance =
            bounds(&format!(r#""bursts": {bursts}, "losses": 1, "lengths": ["unannounced"]"#));
        let run = Check::default().run(&subject.network(&instance).unwrap(), &|_| {});
        assert_eq!(run.verdict_on(Property::WavelengthsFreed), Verdict::Violated);
        let sound = builtin("e-jit+", Selection::default()).network(&instance).unwrap();
        let run = Check::default().run(&sound, &|_| {});
        assert!(run.is_reduced && run.verdict() == Verdict::Holds);
    }
}

#[test]
fn a_violation_beyond_the_whole_search_s_reach_has_a_trace_that_replays() {
    let subject = builtin("e-jit+", Selection::default());
    let instance = r#""layout": "fork", "cores": 2, "bursts": 2, "losses": 2, "lengths": ["unannounced"], "parameters": {"KA_Time": 3}"#;
    let network = subject.network(&bounds(instance)).unwrap();
    let stored = search(&network, u64::MAX, |_| {});
    let run = search(&network, stored.states, |_| {});
    assert!(run.unshortened.contains(&"no-misdelivery") && run.incomplete.is_none());
    for (name, path) in run.counterexamples() {
        let trace = Trace::new(&subject, &network, Claim::violating(name), path);
        assert_eq!(trace.replay(&subject, &network).unwrap().ending(), Ending::Recurs);
    }
}

#[test]
fn threads_change_nothing() {
    let subject = builtin("jumpstart", Selection::default());
    let network =
        subject.network(&bounds(r#""cores": 2, "bursts": 2, "losses": 1, "jitter": 0"#)).unwrap();
    let [one, three] =
        [1, 3].map(|threads| search(&network, u64::MAX, |check| check.threads = threads));
    assert!(one.is_reduced && one.states > 5000, "{}", one.states);
    assert_eq!((one.states, one.transitions), (three.states, three.transitions));
    assert_eq!(one.witnesses, three.witnesses);
}

/// Both are due at one instant, and the switch's step would otherwise go ahead.
#[test]
fn a_property_of_two_nodes_sees_them_move_in_either_order() {
    let own = "for = 'each burst b, each edge e'\nalways = 'not (b@source.lit and b@e in SETUP_PROCEEDING_ERR_CHECK)'";
    let rows = ProtocolFile::builtin("e-jit+").unwrap();
    let text = format!("{}\n[[properties]]\nname = 'mine'\n{own}\n", rows.text());
    let network =
        subject(&text, &Selection::default()).unwrap().network(&Bounds::default()).unwrap();
    let run = search(&network, u64::MAX, |_| {});
    assert!(run.is_reduced && run.verdict_on("mine") == Verdict::Violated);
}

/// The first could end in any instant, and need not. In the second, a step with no footprint comes last.
#[test]
fn faults_at_the_edges_of_the_argument_are_found() {
    let polls = include_str!("../../../tests/fixtures/faults/polls-for-ever.toml");
    let stuck = include_str!("../../../tests/fixtures/faults/no-row-for-time-out.toml");
    for (text, instance, property) in [
        (polls, r#""bursts": "forever", "in_flight": 1"#, "polling-stops"),
        (polls, r#""bursts": "forever""#, "polling-stops"),
        (polls, r#""bursts": 2"#, "polling-stops"),
        (stuck, "", "no-deadlock"),
    ] {
        let network =
            subject(text, &Selection::default()).unwrap().network(&bounds(instance)).unwrap();
        let run = search(&network, 100_000, |check| check.names = Some(vec![property.into()]));
        assert!(run.is_reduced && run.verdict_on(property) == Verdict::Violated, "{instance}");
    }
}
