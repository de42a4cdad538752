//! Proofs against checks at whole ticks, and with folded links against one clock.

use crate::cases::{Dice, FIRST_LONG, Instance, many};
use burstcheck_checker::Verdict as Checked;
use burstcheck_models::parts::Fraction;
use burstcheck_prover::{Bound, Length, Proof, Times, Verdict};
use std::ops::Range;

const NAMES: [&str; 6] = ["offset", "t_setup", "t_oxc", "t_link", "KA_Time", "KA_Hold"];

fn instance(seed: u64) -> Instance {
    let mut instance = Instance::random(seed, 2, 2);
    if seed < FIRST_LONG || seed.is_multiple_of(2) {
        instance = instance.lightened();
    }
    if seed.is_multiple_of(5) { instance.with_own_properties() } else { instance }
}

/// Runs a comparison on each seed. It must have had something to compare in a third.
fn on_each(seeds: Range<u64>, compare: fn(&Instance) -> bool) {
    let compared = seeds.clone().filter(|&seed| compare(&instance(seed))).count();
    eprintln!("compared {compared} of {seeds:?}");
    assert!(3 * compared >= seeds.count());
}

/// Whatever `check` finds, a proof finds. It finds more only between whole ticks.
fn agrees_with_check(instance: &Instance) -> bool {
    let (proof, run) = (instance.prove(&instance.times(), false), instance.check());
    for &(property, verdict) in
        proof.properties.iter().filter(|(_, verdict)| *verdict >= Verdict::Holds)
    {
        let found = proof.counterexamples.iter().find(|found| found.property == property);
        match run.verdict_on(property) {
            Checked::Violated => assert_ne!(verdict, Verdict::Holds, "{property}, {instance}"),
            Checked::Holds => {
                assert!(
                    found.is_none_or(|found| found.tick.to_string() != "1"),
                    "{property}, {instance}"
                );
            }
            Checked::Incomplete => {}
        }
    }
    proof.incomplete.is_none() && run.incomplete.is_none()
}

fn agrees_with_one_clock(instance: &Instance) -> bool {
    let mut times = instance.times();
    times.lengths.clear();
    let [folded, plain] = [false, true].map(|one_clock| instance.prove(&times, one_clock));
    for (ours, theirs) in folded.properties.iter().zip(&plain.properties) {
        if ours.1 != Verdict::Incomplete && theirs.1 != Verdict::Incomplete {
            assert_eq!(ours, theirs, "{instance}");
        }
    }
    folded.incomplete.is_none() && plain.incomplete.is_none()
}

fn value(instance: &Instance, name: &str) -> u32 {
    let bounds = &instance.bounds;
    match name {
        "offset" => bounds.offset.unwrap(),
        "t_setup" => bounds.t_setup,
        "t_oxc" => bounds.t_oxc,
        "t_link" => bounds.t_link,
        parameter => bounds.parameters[parameter],
    }
}

fn moved(instance: &Instance, name: &str, value: u32) -> Instance {
    let mut moved = instance.clone();
    match name {
        "offset" => moved.bounds.offset = Some(value),
        "t_setup" => moved.bounds.t_setup = value,
        "t_oxc" => moved.bounds.t_oxc = value,
        "t_link" => moved.bounds.t_link = value,
        parameter => drop(moved.bounds.parameters.insert(parameter.into(), value)),
    }
    moved
}

/// The instance's times, with some of them free.
fn freed(instance: &Instance, names: &[&str]) -> Times {
    let mut times = instance.times();
    for &name in names {
        match name {
            "offset" => times.offset = None,
            "t_setup" => times.t_setup.clear(),
            "t_oxc" => times.t_oxc.clear(),
            "t_link" => times.t_link.clear(),
            parameter => drop(times.set.remove(parameter)),
        }
        times.free.push(name.into());
    }
    times
}

/// Whether a point is safe, unless it is beyond the proof's bounds on ratios.
fn is_safe(proof: &Proof, safe_when: &[Vec<Bound>], point: &Instance) -> Option<bool> {
    let at = |name: &str| Fraction::from(i128::from(value(point, name)));
    let meets = |list: &Vec<Bound>| list.iter().all(|bound| bound.inequality.is_true(at));
    proof.ratio_bounds.iter().all(|bound| bound.is_true(at)).then(|| safe_when.iter().any(meets))
}

/// Along each free name, the whole points on both sides of each boundary are checked.
fn region_agrees_with_check(instance: &Instance) -> bool {
    let dice = &mut Dice::new(!instance.seed);
    let most = if instance.bounds.slots() == 1 { 1 } else { 2 };
    let mut names: Vec<&str> = NAMES.into_iter().filter(|_| dice.one_in(most + 1)).collect();
    names.extend(names.is_empty().then_some("offset"));
    let start = names
        .iter()
        .fold(instance.clone(), |start, name| moved(&start, name, value(instance, name).max(1)));
    let mut times = freed(&start, &names);
    if start.change.is_none() && start.subject.selection().left_out().is_empty() {
        times.lengths = vec![Length::Announced, Length::Unannounced];
    }
    let proof = start.prove(&times, false);
    let Some(region) = &proof.region else { return false };
    let safe_when = region.safe_when().unwrap();
    let mut points = vec![start.clone()];
    for name in &names {
        let highest = if *name == "t_link" { 3 } else { 14 };
        let line: Vec<Instance> = (1..=highest).map(|value| moved(&start, name, value)).collect();
        let sides = |pair: &[Instance]| {
            pair.iter().map(|point| is_safe(&proof, &safe_when, point)).collect::<Vec<_>>()
        };
        let crossings = line.windows(2).filter(|pair| sides(pair)[0] != sides(pair)[1]);
        points.extend(crossings.flatten().cloned());
    }
    for point in &points {
        let Some(is_safe) = is_safe(&proof, &safe_when, point) else { continue };
        match (is_safe, point.check().verdict()) {
            (true, Checked::Violated) => panic!("{safe_when:?} is wrong on {point}"),
            (false, Checked::Holds) => {
                assert!(is_between_ticks(point, &times), "{safe_when:?} is wrong on {point}")
            }
            _ => {}
        }
    }
    true
}

/// Whether a point is violated by a run that `check` does not try.
fn is_between_ticks(point: &Instance, asked: &Times) -> bool {
    let mut times = point.times();
    let tried = std::mem::replace(&mut times.lengths, asked.lengths.clone());
    let proof = point.prove(&times, false);
    let is_untried = |found: &burstcheck_prover::Counterexample| {
        found.tick.to_string() != "1"
            || found.times.lengths.iter().any(|length| !tried.contains(length))
    };
    proof.verdict() != Verdict::Holds && proof.counterexamples.iter().all(is_untried)
}

/// With a bound on the one ratio that a single clock needs, the two regions are the same set.
fn region_agrees_with_one_clock(instance: &Instance) -> bool {
    let names = ["offset", "t_link", "KA_Hold"];
    let mut times = freed(instance, &names);
    times.constraints.push("t_link <= KA_Time".into());
    let proofs = [false, true].map(|one_clock| instance.prove(&times, one_clock));
    let [Some(folded), Some(plain)] = proofs.each_ref().map(|proof| proof.region.as_ref()) else {
        return false;
    };
    let (folded, plain) = (folded.safe_when().unwrap(), plain.safe_when().unwrap());
    let dice = &mut Dice::new(instance.seed);
    for _ in 0..200 {
        let highest = [20, value(instance, "KA_Time"), 10];
        let roll = |point: Instance, (name, highest)| moved(&point, name, dice.roll(1..=highest));
        let point = names.into_iter().zip(highest).fold(instance.clone(), roll);
        if let (Some(ours), Some(theirs)) =
            (is_safe(&proofs[0], &folded, &point), is_safe(&proofs[1], &plain, &point))
        {
            assert_eq!(ours, theirs, "{folded:?} and {plain:?} differ on {point}");
        }
    }
    true
}

#[test]
fn proofs_agree_with_checks() {
    on_each(0..16, agrees_with_check);
}

#[test]
fn folded_links_agree_with_one_clock() {
    on_each(24..34, agrees_with_one_clock);
}

#[test]
fn regions_agree_with_checks_at_their_boundaries() {
    on_each(40..48, region_agrees_with_check);
}

#[test]
#[ignore = "takes a minute or two"]
fn many_proofs_agree_with_checks() {
    on_each(many(100..250), agrees_with_check);
}

#[test]
#[ignore = "takes a minute or two"]
fn many_proofs_agree_with_one_clock() {
    on_each(many(400..480), agrees_with_one_clock);
}

#[test]
#[ignore = "takes a minute or two"]
fn many_regions_agree_with_checks() {
    on_each(many(600..660), region_agrees_with_check);
}

#[test]
#[ignore = "takes a minute or two"]
fn many_regions_agree_with_one_clock() {
    on_each(many(700..720), region_agrees_with_one_clock);
}
