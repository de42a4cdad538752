//! The prover's network and the checker's, walked side by side in whole ticks. At every step they
//! must offer the same moves, and have seen the same violations.

use crate::cases::{Dice, Instance, many};
use burstcheck_models::{Checkable, Choice, ChoiceKind, Property, Story};
use burstcheck_prover::Scenario;
use stateright::Model;
use std::collections::BTreeSet;

const STEPS: usize = 90;

fn moves<M: Checkable>(story: &Story<'_, M>) -> Vec<(String, M::Action)> {
    let words = |choice: &Choice| choice.to_string().replace("-tick", "");
    let all = story.choices().into_iter().filter(|(_, choice)| choice.kind != ChoiceKind::Wait);
    let mut moves: Vec<_> = all.map(|(action, choice)| (words(&choice), action)).collect();
    moves.sort_by(|one, other| one.0.cmp(&other.0));
    moves
}

fn wait<M: Checkable>(story: &Story<'_, M>) -> Option<M::Action> {
    story
        .choices()
        .into_iter()
        .find(|(_, choice)| choice.kind == ChoiceKind::Wait)
        .map(|(wait, _)| wait)
}

fn violated<M: Checkable>(story: &Story<'_, M>, judged: &[&str]) -> BTreeSet<&'static str> {
    let all = story.entries().iter().filter_map(|entry| entry.violated());
    all.filter(|property| judged.contains(property)).collect()
}

/// Returns the properties that were violated.
fn walk(instance: &Instance) -> BTreeSet<&'static str> {
    let dice = &mut Dice::new(instance.seed);
    let (protocol, times) = (instance.subject.protocol().unwrap(), instance.times());
    let judged: Vec<_> = instance.question(&times).judged().collect();
    let network = instance.subject.network(&instance.bounds).unwrap();
    let every_tick = (0..2_000).collect();
    let scenario =
        Scenario::new(protocol, &instance.bounds, &times, "1".parse().unwrap(), every_tick)
            .unwrap();
    let mut seen = BTreeSet::new();
    for _ in 0..4 {
        let (mut theirs, mut ours) = (Story::new(&network), Story::of(&scenario));
        let mut taken = Vec::new();
        for _ in 0..STEPS {
            let (their_moves, our_moves) = (moves(&theirs), moves(&ours));
            let (their_words, our_words) =
                (their_moves.iter().map(|one| &one.0), our_moves.iter().map(|one| &one.0));
            assert_eq!(
                Vec::from_iter(our_words),
                Vec::from_iter(their_words),
                "{instance}\nafter {taken:#?}"
            );
            match wait(&theirs).filter(|_| their_moves.is_empty() || !dice.one_in(4)) {
                Some(action) => {
                    theirs.take(action);
                    while ours.now() < theirs.now() {
                        ours.take(
                            wait(&ours).unwrap_or_else(|| panic!("{instance}\nafter {taken:#?}")),
                        );
                    }
                }
                None if their_moves.is_empty() => break,
                None => {
                    let position = dice.roll(0..=their_moves.len() as u32 - 1) as usize;
                    taken.push(format!("{}: {}", theirs.now(), their_moves[position].0));
                    theirs.take(their_moves[position].1);
                    ours.take(our_moves[position].1);
                }
            }
            if !network.within_boundary(theirs.state()) || !scenario.within_boundary(ours.state()) {
                break;
            }
            let now = theirs.now();
            assert_eq!(
                violated(&ours, &judged),
                violated(&theirs, &judged),
                "{instance}\nat {now}, after {taken:#?}"
            );
        }
        seen.extend(violated(&ours, &judged));
    }
    seen
}

fn walk_all(seeds: std::ops::Range<u64>) -> BTreeSet<&'static str> {
    let instance = |seed| match Instance::random(seed, 3, 3) {
        instance if seed % 3 == 0 => instance.with_own_properties(),
        instance => instance,
    };
    seeds.flat_map(|seed| walk(&instance(seed))).collect()
}

#[test]
fn the_two_networks_agree() {
    let seen = walk_all(0..60);
    assert!(seen.contains("not-instant") && seen.contains("no-cut-without-cause"), "{seen:?}");
}

#[test]
#[ignore = "takes a minute"]
fn the_two_networks_agree_on_every_kind_of_violation() {
    let seen = walk_all(many(150..1_500));
    let of_steps =
        Property::ALL.iter().filter(|&&one| !one.is_liveness() && one != Property::NoDeadlock);
    let unseen: Vec<_> = of_steps.filter(|property| !seen.contains(property.name())).collect();
    assert!(unseen.is_empty(), "{unseen:?}");
}

#[test]
fn the_two_networks_agree_on_sets_and_on_retries() {
    let instance = |seed| Instance::random(seed, 3, 2).with_newer_constructs();
    let seen: BTreeSet<_> = many(0..40).flat_map(|seed| walk(&instance(seed))).collect();
    assert!(seen.contains("no-cut-without-cause"), "{seen:?}");
}
