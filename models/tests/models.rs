//! Laws of the model, along random runs.

use burstcheck_models::{Bounds, Bursts, ChoiceKind, Layout, Network, Property, Story, World};
use burstcheck_search::Pack;
use burstcheck_spec::{ProtocolFile, Selection};
use proptest::prelude::*;
use stateright::Model;

fn network(name: &str, selection: &Selection, bounds: &Bounds) -> Network {
    Network::new(ProtocolFile::builtin(name).unwrap().compile(selection).unwrap(), bounds).unwrap()
}

prop_compose! {
    fn any_network()(
        name in prop::sample::select(vec!["e-jit+", "jumpstart"]),
        layout in prop::sample::select(Layout::ALL),
        [published, queueing, any_pick] in any::<[bool; 3]>(),
        [cores, wavelengths, t_link, in_flight] in prop::array::uniform4(1..=3u32),
        [t_setup, jitter, faults] in prop::array::uniform3(0..=2u32),
        // Large times take the other path through the packing.
        t_oxc in prop::sample::select(vec![0, 1, 20]),
    ) -> (&'static str, Selection, Bounds) {
        let mut bounds = Bounds::default();
        (bounds.layout, bounds.cores, bounds.wavelengths) = (layout, cores, wavelengths);
        (bounds.bursts, bounds.in_flight) = (Bursts::Forever, Some(in_flight));
        (bounds.t_setup, bounds.t_oxc, bounds.t_link, bounds.jitter) = (t_setup, t_oxc, t_link, jitter);
        (bounds.queueing, bounds.any_pick) = (queueing, any_pick);
        (bounds.losses, bounds.errors, bounds.closes) = (faults, faults, faults);
        (name, if published { Selection::published() } else { Selection::default() }, bounds)
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn packing_loses_nothing_and_a_story_follows_the_model(
        (name, selection, bounds) in any_network(),
        draws in prop::collection::vec(any::<usize>(), 200),
    ) {
        let network = network(name, &selection, &bounds);
        let mut story = Story::new(&network);
        for draw in draws {
            let (world, choices) = (*story.world(), story.choices());
            let mut packed = Vec::new();
            world.pack(&mut packed);
            prop_assert_eq!(World::unpack(&packed), world);
            if choices.is_empty() {
                break;
            }
            let (action, choice) = &choices[draw % choices.len()];
            prop_assert_eq!(choices.iter().filter(|(_, other)| other == choice).count(), 1, "a name must pick one step");
            let before = story.now();
            story.take(*action);
            prop_assert_eq!(network.next_state(&world, *action), Some(*story.world()));
            prop_assert_eq!(story.now() > before, choice.kind == ChoiceKind::Wait);
        }
    }
}

#[test]
fn a_transition_allocates_nothing() {
    let mut bounds = Bounds::default();
    (bounds.layout, bounds.cores, bounds.bursts) = (Layout::Fork, 2, Bursts::Forever);
    (bounds.losses, bounds.errors, bounds.closes) = (9, 9, 9);
    let network = network("e-jit+", &Selection::default(), &bounds);
    let (start, mut actions, mut packed) = (network.init_states()[0], Vec::new(), Vec::new());
    let mut walk = || {
        let mut world = start;
        for step in 0..5_000 {
            actions.clear();
            packed.clear();
            network.actions(&world, &mut actions);
            network
                .next_state(&world, actions[step * step / 7 % actions.len()])
                .unwrap()
                .pack(&mut packed);
            world = World::unpack(&packed);
        }
    };
    // The first walk sizes the buffers.
    walk();
    assert_eq!(allocation_counter::measure(walk).count_total, 0);
}

#[test]
fn time_jumps_when_nothing_can_happen_between() {
    let mut bounds = Bounds::default();
    bounds.offset = Some(40);
    let network = network("e-jit+", &Selection::default(), &bounds);
    let (mut story, mut instants) = (Story::new(&network), Vec::new());
    while let Some((action, choice)) = story.choices().into_iter().next() {
        instants.push(choice.tick);
        story.take(action);
    }
    instants.dedup();
    assert_eq!(instants, [0, 1, 2, 3, 40, 41, 42, 43]);
}

#[test]
fn every_property_has_a_witness() {
    let network = network("e-jit+", &Selection::default(), &Bounds::default());
    for property in Property::ALL {
        assert!(
            network.witnesses().iter().any(|witness| witness.supports().contains(property)),
            "{property}"
        );
    }
}
