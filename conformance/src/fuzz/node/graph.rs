//! Every transition of a checked state graph, as episodes for single nodes.
//!
//! A machine knows only its own inputs and the time between them. So the search carries each
//! machine's history along, every transition extends the histories that it touches, and equal
//! histories are merged in a tree. Playing the tree's branches puts a node through every
//! transition, in the state in which the model takes it.

use super::oracle::{Memory, Oracle, asks_what_is_free, mentions, reads_hops, spell, spell_fields};
use super::wire::{Input, Operation, Settings};
use super::{Node, NodeReferee};
use crate::fuzz::campaign::{self, Goal};
use crate::fuzz::{Options, Report, Verdict};
use burstcheck_models::stimulus::{self, Offer, PLACES, Stimulus};
use burstcheck_models::{Network, Pack, World};
use burstcheck_spec::{BurstId, Construct, Event, Request, Role, Ticks};
use foldhash::{HashMap, HashSet};
use stateright::Model;
use std::collections::VecDeque;

const LABEL: BurstId = BurstId(1);
/// Keeps the search within a few gigabytes.
const MOST_STATES: usize = 20_000_000;

/// Leads a node, as each of `roles`, through every transition of each network's state graph.
///
/// The verdict is [`Verdict::Incomplete`] if a limit cuts the tour short, or if a graph has over 20
/// million states, leaves the model's limits or offers a machine an input that it has no row for.
pub fn every_transition(
    node: &mut impl Node,
    networks: &[Network],
    roles: &[Role],
    options: &Options,
) -> Report {
    let tours = Vec::from_iter(networks.iter().map_while(|network| Tour::of(network, options)));
    let protocols = Vec::from_iter(networks.iter().map(|network| network.protocol().clone()));
    let mut operations = tours.iter().flat_map(|tour| tour.operations(roles));
    let mut referee = NodeReferee::new(node, &protocols);
    let mut report = campaign::run(&mut referee, options, Goal::Exhaust, |_| operations.next());
    if tours.len() < networks.len() && report.verdict == Verdict::Agrees {
        report.verdict = Verdict::Incomplete;
    }
    let states = ("states".to_owned(), tours.iter().map(|tour| tour.states).sum());
    let transitions = ("transitions".to_owned(), tours.iter().map(|tour| tour.transitions).sum());
    report.reached.splice(0..0, [states, transitions]);
    report
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Branch {
    Begin(Role),
    Elapse(Ticks),
    Offer(Offer),
}

struct History {
    parent: u32,
    role: Role,
    operation: Operation,
    /// The specification's machine after this history.
    memory: Memory,
    is_leaf: bool,
}

struct Tour<'a> {
    network: &'a Network,
    /// If no row does, nodes that differ only in their place on the route share their histories.
    reads_hops: bool,
    /// Histories are numbered from 1, and 0 is the empty one.
    histories: Vec<History>,
    children: HashMap<(u32, Branch), u32>,
    states: u64,
    transitions: u64,
}

impl<'a> Tour<'a> {
    /// `None` if the search was stopped, or the graph is too large or leaves the model's limits.
    fn of(network: &'a Network, options: &Options) -> Option<Tour<'a>> {
        let histories = Vec::new();
        let children = HashMap::default();
        let reads_hops = network.protocol().uses(Construct::Hops);
        let mut tour = Tour { network, reads_hops, histories, children, states: 0, transitions: 0 };
        let mut seen = HashSet::<Box<[u8]>>::default();
        let mut frontier = VecDeque::new();
        let (mut packed, mut actions) = (Vec::new(), Vec::new());
        network.init_states().iter().for_each(|world| world.pack(&mut packed));
        seen.insert(packed.as_slice().into());
        frontier.push_back((packed.clone(), [0; PLACES]));
        while let Some((bytes, histories)) = frontier.pop_front() {
            if options.stopped() || seen.len() > MOST_STATES {
                return None;
            }
            let world = World::unpack(&bytes);
            network.actions(&world, &mut actions);
            for action in actions.drain(..) {
                let (after, stimulus) = stimulus::take(network, &world, action);
                network.within_boundary(&after).then_some(())?;
                let histories = tour.follow(histories, &stimulus, &after)?;
                packed.clear();
                after.pack(&mut packed);
                if !seen.contains(packed.as_slice()) {
                    seen.insert(packed.as_slice().into());
                    frontier.push_back((packed.clone(), histories));
                }
            }
        }
        tour.states = seen.len() as u64;
        Some(tour)
    }

    fn follow(
        &mut self,
        mut places: [u32; PLACES],
        stimulus: &Stimulus,
        after: &World,
    ) -> Option<[u32; PLACES]> {
        self.transitions += 1;
        places[stimulus.opened.clone()].fill(0);
        for (place, history) in places.iter_mut().enumerate() {
            if let Some(offer) = stimulus.offer.filter(|offer| offer.place == place) {
                if *history == 0 {
                    *history = self.extend(0, Branch::Begin(offer.role))?;
                }
                let hops = if self.reads_hops { offer.hops } else { [0; 2] };
                *history =
                    self.extend(*history, Branch::Offer(Offer { place: 0, hops, ..offer }))?;
            } else if stimulus.elapsed.0 > 0
                && *history != 0
                && self.get(*history).memory.instance.state.0 != 0
            {
                *history = self.extend(*history, Branch::Elapse(stimulus.elapsed))?;
            } else {
                continue;
            }
            let Memory { instance, timers, .. } = self.get(*history).memory;
            assert_eq!(
                (instance, timers),
                stimulus::machine(after, place),
                "a history strayed from the model"
            );
        }
        Some(places)
    }

    fn get(&self, history: u32) -> &History {
        &self.histories[history as usize - 1]
    }

    /// `None` if the model offers an input for which the protocol has no row.
    fn extend(&mut self, parent: u32, branch: Branch) -> Option<u32> {
        if let Some(child) = self.children.get(&(parent, branch)) {
            return Some(*child);
        }
        let (role, memory) = match branch {
            Branch::Begin(role) => (role, Memory::IDLE),
            _ => (self.get(parent).role, self.get(parent).memory),
        };
        let settings = self.settings(role);
        let mut oracle = Oracle::new(self.network.protocol(), &settings).ok()?;
        oracle.bursts.insert(LABEL, memory);
        let operation = match branch {
            Branch::Begin(_) => Operation::Reset(settings),
            Branch::Elapse(ticks) => {
                oracle.elapse(ticks).map(|_| Operation::Elapse { ticks }).ok()?
            }
            Branch::Offer(offer) => {
                let input = input(&oracle, &memory, offer)?;
                oracle.input(&input).ok()?;
                Operation::Input(input)
            }
        };
        if parent != 0 {
            self.histories[parent as usize - 1].is_leaf = false;
        }
        let memory = oracle.bursts.get(&LABEL).copied().unwrap_or(Memory::IDLE);
        self.histories.push(History { parent, role, operation, memory, is_leaf: true });
        self.children.insert((parent, branch), self.histories.len() as u32);
        Some(self.histories.len() as u32)
    }

    fn settings(&self, role: Role) -> Settings {
        let (protocol, bounds) = (self.network.protocol(), self.network.bounds());
        let values = stimulus::parameters(self.network).iter().map(|value| value.0);
        let parameters = protocol.parameters().map(str::to_owned).zip(values).collect();
        let [t_setup, t_oxc, t_link] =
            [bounds.t_setup, bounds.t_oxc, bounds.t_link].map(|t| Ticks(t.into()));
        let jitter = Ticks(if protocol.reads_jitter() { bounds.jitter.into() } else { 0 });
        let wavelengths = protocol.uses(Construct::Sets).then_some(bounds.wavelengths);
        let protocol = protocol.name().to_owned();
        Settings { protocol, role, t_setup, t_oxc, t_link, jitter, wavelengths, parameters }
    }

    /// Each history that no other extends, from its reset on.
    fn operations(&self, roles: &[Role]) -> impl Iterator<Item = Operation> {
        let leaves = self.histories.iter().filter(|history| history.is_leaf);
        let leaves = leaves.filter(|leaf| roles.contains(&leaf.role));
        leaves.flat_map(|leaf| {
            let back = std::iter::successors(Some(leaf), |history| {
                (history.parent != 0).then(|| self.get(history.parent))
            });
            Vec::from_iter(back.map(|history| history.operation.clone())).into_iter().rev()
        })
    }
}

fn input(oracle: &Oracle, memory: &Memory, offer: Offer) -> Option<Input> {
    let count = match offer.event {
        Event::Receive(_, message) => {
            oracle.protocol.messages()[usize::from(message.0)].fields.len()
        }
        Event::Upper(Request::Open) => 2,
        Event::Upper(Request::SetupComplete) | Event::Checked => 1,
        _ => 0,
    };
    let fields = match offer.event {
        Event::Receive(_, message) => {
            spell_fields(oracle.protocol, message, &offer.fields[..count])
        }
        _ => offer.fields[..count].iter().map(|field| field.number()).collect(),
    };
    let hops = reads_hops(oracle.machine, memory, offer.event).then_some(offer.hops);
    let reads_offset = mentions(oracle.machine, memory, offer.event, "offset");
    Some(Input {
        event: spell(oracle.protocol, oracle.machine, offer.event, fields)?,
        id: LABEL,
        waited: offer.waited,
        offset: if reads_offset { offer.offset } else { Ticks(0) },
        grant: offer.grant,
        free: asks_what_is_free(oracle.machine, memory, offer.event).then_some(offer.available.0),
        hops: hops.map(|[hops, _]| hops.into()),
        hops_left: hops.map(|[_, left]| left.into()),
    })
}
