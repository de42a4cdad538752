//! From each state, taking steps ahead must give what taking them in every order gives.

use super::course::{Course, OLDEST_GONE, Tracking};
use super::instant::{Instant, Visitor};
use super::lookout::Lookout;
use super::mirror::mirror;
use super::symmetry::{normalise, swap};
use crate::world::{Burst, Small};
use crate::{Action, Bounds, Bursts, Network, World};
use burstcheck_spec::{ProtocolFile, Selection};
use std::collections::{BTreeSet, HashSet};

/// All that a search learns from one state.
struct Leaps<'a> {
    network: &'a Network,
    lookout: Lookout<'a>,
    landings: Vec<(World, Option<u8>)>,
}

impl Visitor for Leaps<'_> {
    fn pass(&mut self, world: &World, _: &[Action]) {
        self.lookout.look_at(world);
    }

    fn land(&mut self, world: &mut World, course: &Course, _: &[Action]) {
        normalise(self.network.plan(), world, course);
        self.landings.push((*world, course.class()));
    }
}

type Learnt = (Vec<(World, Option<u8>)>, BTreeSet<&'static str>);

fn tracking(network: &Network) -> Tracking {
    if network.bounds().bursts == Bursts::Forever {
        Tracking::TheOldest
    } else {
        Tracking::EveryBurst
    }
}

fn leaps(network: &Network, from: &World, sought: &[&str], every_order: bool) -> Learnt {
    let tracking = tracking(network);
    let lookout = Lookout::new(network, sought);
    let mut instant = Instant::new(network, &lookout);
    instant.may_reorder &= !every_order;
    let mut leaps = Leaps { network, lookout, landings: Vec::new() };
    leaps.pass(from, &[]);
    instant.cross(from, Course::start(from, tracking), &mut leaps).unwrap();
    (leaps.landings, leaps.lookout.take_found().into_iter().collect())
}

/// The leaps from a state whose bursts and destinations are renamed, with their names put back.
fn leaps_renamed(network: &Network, mut from: World) -> HashSet<(World, Option<u8>)> {
    let plan = network.plan();
    let tracking = tracking(network);
    let flip = |world: &mut World| {
        if network.bounds().layout.forks() {
            mirror(plan, world);
        }
    };
    flip(&mut from);
    if tracking == Tracking::EveryBurst {
        swap(plan, &mut from, 0, 1);
    }
    let put_back = |(mut world, class): (World, Option<u8>)| {
        flip(&mut world);
        let course = Course::start(&world, tracking);
        normalise(plan, &mut world, &course);
        (world, class)
    };
    leaps(network, &from, &[], false).0.into_iter().map(put_back).collect()
}

/// Walks at random, with every goal sought afresh from each state, and then with none.
fn walk(text: &str, selection: &Selection, instance: &str, states: u32) {
    let protocol =
        ProtocolFile::parse("p.toml", text.as_bytes()).unwrap().compile(selection).unwrap();
    let what = format!("{} on {instance}", protocol.name());
    let bounds: Bounds = serde_json::from_str(&format!("{{{instance}}}")).unwrap();
    let network = &Network::new(protocol, &bounds).unwrap();
    let every_goal: Vec<_> = network.goals.iter().map(|goal| goal.name).collect();
    let mut world = network.start();
    let mut draw = 1_u64;
    for _ in 0..states {
        let (expected, met) = leaps(network, &world, &every_goal, true);
        let landings = HashSet::<_>::from_iter(expected.iter().copied());
        for sought in [&every_goal[..], &[]] {
            let found = leaps(network, &world, sought, false);
            assert!(HashSet::from_iter(found.0) == landings, "{what}, from {world:?}");
            assert!(sought.is_empty() || found.1 == met, "{what}: {:?}, not {met:?}", found.1);
        }
        assert!(leaps_renamed(network, world) == landings, "{what}, from {world:?}");
        draw = draw.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        // Most leaps spend a fault or open a burst. Those that spend least keep the walk going.
        let left = |(world, _): &&(World, _)| {
            let totals = world.totals;
            totals.losses + totals.errors + totals.closes + totals.bursts
        };
        let most = expected.iter().map(|landing| left(&landing)).max();
        let is_thrifty = draw >> 62 != 0 && !world.is_empty();
        let choices: Vec<_> =
            expected.iter().filter(|one| !is_thrifty || Some(left(one)) == most).collect();
        world = choices
            .get((draw >> 33) as usize % choices.len().max(1))
            .map_or(network.start(), |one| one.0);
    }
}

#[test]
fn steps_taken_ahead_lose_no_leap_and_no_goal() {
    let faults = r#""losses": 1, "errors": 1, "closes": 1"#;
    let instances = [
        format!(r#""layout": "merge", "cores": 2, "bursts": 2, {faults}"#),
        format!(r#""layout": "merge-fork", "cores": 2, "bursts": 3, "in_flight": 2, {faults}"#),
        format!(r#""cores": 1, "bursts": "forever", "wavelengths": 2, "any_pick": true, {faults}"#),
        format!(r#""cores": 3, "bursts": 2, "t_setup": 0, "t_oxc": 0, "queueing": true, {faults}"#),
        r#""layout": "merge", "cores": 2, "bursts": "forever", "in_flight": 3"#.to_owned(),
        r#""cores": 2, "bursts": 2, "jitter": 1, "closes": 2"#.to_owned(),
    ];
    let examples = [
        include_str!("../../../../examples/protocols/backward.toml"),
        include_str!("../../../../examples/protocols/retry.toml"),
    ];
    let built_in = ProtocolFile::builtin_names()
        .map(|name| ProtocolFile::builtin(name).unwrap().text().to_owned());
    for text in built_in.chain(examples.map(str::to_owned)) {
        for instance in &instances {
            walk(&text, &Selection::default(), instance, 400);
            walk(&text, &Selection::published(), instance, 100);
        }
    }
}

#[test]
fn only_the_oldest_burst_s_going_counts_as_progress() {
    let with = |slots: &[u8]| {
        let mut world = World::empty(3, 3, 0, false);
        slots.iter().for_each(|&slot| *world.burst_mut(slot) = Burst::new(0, Small::of(1)));
        world
    };
    let class = |steps: &[&[u8]]| {
        let mut course = Course::start(&with(steps[0]), Tracking::TheOldest);
        steps.windows(2).for_each(|pair| course.follow(&with(pair[0]), &with(pair[1])));
        (course.class() == Some(OLDEST_GONE), course.seniority()[..3].to_vec())
    };
    assert_eq!(class(&[&[0, 1, 2], &[0, 2], &[0, 1, 2]]), (false, vec![1, 3, 2]));
    assert_eq!(class(&[&[0, 1], &[1], &[0, 1]]), (true, vec![2, 1, 0]));
}
