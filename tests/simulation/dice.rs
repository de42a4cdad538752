//! Seeded draws, and random networks made from them.

use burstcheck_network::{Scenario, Topology};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub(crate) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub(crate) fn new(seed: u64) -> Dice {
        Dice(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        self.0.next_u64() % bound
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }
}

/// A connected graph as an edge list. One tick is 0.2 mm of fibre.
pub(crate) fn random_graph(dice: &mut Dice, nodes: u64) -> String {
    let (least, spread) = dice.pick(&[(0, 1), (0, 5), (1, 60), (300, 1), (300, 900), (1500, 9000)]);
    let mut text = "source target km\n".to_owned();
    for link in 1..nodes + dice.below(nodes) {
        let (a, b) = if link < nodes {
            (link, dice.below(link))
        } else {
            (dice.below(nodes), dice.below(nodes))
        };
        text += &format!("{a} {b} {:.7}\n", (least + dice.below(spread)) as f64 * 2e-7);
    }
    text
}

/// Gives some links of a scenario other numbers of wavelengths.
pub(crate) fn vary_wavelengths(dice: &mut Dice, scenario: &mut Scenario) {
    let topology = Topology::open(&scenario.topology, &scenario.read_options()).unwrap();
    let ends = topology.links().iter().map(|link| link.ends.map(|end| &topology.nodes()[end].name));
    let most = 2 * u64::from(scenario.wavelengths);
    let mut link = |[from, to]: [&String; 2]| {
        (format!("{from}{}{to}", dice.pick(&['-', '>'])), 1 + dice.below(most) as u32)
    };
    scenario.link_wavelengths = Some(ends.step_by(2).map(&mut link).collect());
}
