//! PLU and PLD on a line of four nodes, with one class held to 0.09.
//!
//! The first link has groups for 3, 2 and 1 hops, with thresholds of 0.031, 0.046 and 0.09. The
//! middle link has the same, and is also crossed by the two-hop flow from 1 to 3.

use super::*;

struct Line {
    network: Network,
    layout: Layout,
    adapter: Adapter,
    labels: Vec<u16>,
}

impl Line {
    fn new(keys: &str) -> Line {
        let text = format!("topology = 'line:4'\nclasses = '0.5:0.09,0.5'\nqos = 'erps'\n{keys}");
        let network = Network::new(&Scenario::from_toml(&text).unwrap()).unwrap();
        let layout =
            Layout::new(&network, network.scenario().mean_burst.0 as f64).unwrap().unwrap();
        let (adapter, labels) = (Adapter::new(&network, &layout).unwrap(), layout.labels.clone());
        Line { network, layout, adapter, labels }
    }

    /// The slot and the group of a flow on each of its links.
    fn places(&self, ends: (u32, u32)) -> Vec<(usize, usize)> {
        let flows = self.network.flows();
        let flow = flows.iter().position(|flow| (flow.source, flow.destination) == ends).unwrap();
        let place = |(hop, fibre): (u32, usize)| {
            let slot = self.layout.slot(flow, 0, hop);
            (slot, self.layout.first_group[fibre] + usize::from(self.labels[slot]))
        };
        (0..).zip(self.network.route(&flows[flow])).map(place).collect()
    }

    /// The flow offers each link 1,000 bursts, and loses these.
    fn loses(mut self, ends: (u32, u32), losses: &[u64]) -> Line {
        for ((slot, group), &lost) in self.places(ends).into_iter().zip(losses) {
            (0..1000).for_each(|_| self.adapter.offer(slot, group));
            (0..lost).for_each(|_| self.adapter.lose(slot, group, true));
        }
        self
    }

    fn adapted(mut self) -> Line {
        self.adapter.end_cycle(0, &self.network, &self.layout, &mut self.labels);
        self
    }

    fn labels(&self, ends: (u32, u32)) -> Vec<u16> {
        self.places(ends).iter().map(|&(slot, _)| self.labels[slot]).collect()
    }
}

#[test]
fn an_unsatisfied_flow_moves_up_on_its_worst_link_and_no_further_than_it_needs() {
    let line = Line::new("adapt = 'plu'");
    assert_eq!(line.labels((0, 2)), [1, 1]);
    assert_eq!(line.loses((0, 2), &[10, 100]).adapted().labels((0, 2)), [1, 0]);
    let twice = Line::new("adapt = 'both'").loses((0, 2), &[90, 100]).adapted();
    assert_eq!((twice.labels((0, 2)), twice.adapter.done.upgrades), (vec![0, 0], 2));
    assert_eq!(
        Line::new("adapt = 'pld'").loses((0, 2), &[90, 100]).adapted().labels((0, 2)),
        [1, 1]
    );
}

#[test]
fn a_group_near_its_threshold_takes_no_flow() {
    let after = |safety: &str| {
        let line = Line::new(&format!("adapt = 'plu'\nplu-safety = {safety}"));
        line.loses((0, 2), &[10, 100]).loses((0, 3), &[0, 25, 0]).adapted().labels((0, 2))
    };
    assert_eq!([after("0.9"), after("0.8")], [[1, 0], [0, 1]]);
}

#[test]
fn a_group_takes_one_flow_in_a_cycle_and_the_worst_goes_first() {
    let line = Line::new("adapt = 'plu'").loses((0, 2), &[0, 100]).loses((1, 3), &[120, 0]);
    let line = line.adapted();
    assert_eq!([line.labels((1, 3))[0], line.labels((0, 2))[1]], [0, 1]);
}

#[test]
fn a_satisfied_flow_moves_down_only_as_far_as_its_threshold_allows() {
    let after = |keys: &str| Line::new(keys).loses((0, 3), &[5, 10, 20]).adapted().labels((0, 3));
    // 0.046, 0.01 and 0.02 add up to under 0.09, but a second 0.046 would not.
    assert_eq!(after("adapt = 'pld'"), [1, 0, 0]);
    assert_eq!(after("adapt = 'pld'\npld-safety = 0.3"), [0, 0, 0]);
    assert_eq!(after("adapt = 'plu'"), [0, 0, 0]);
}
