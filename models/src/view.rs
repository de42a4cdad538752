//! A state as properties read it, whether they are in a protocol file or in Rust.

use crate::World;
use crate::network::Plan;
use crate::world::Small;
use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::property::{self, At, BurstFact, NodeFact, View as _};
use burstcheck_spec::{
    Constants, Machine, Notice, Role, StateId, TimerId, UnknownName, Value, Wavelength,
};

/// A read-only view of one state of a [`Network`](crate::Network).
///
/// ```
/// use burstcheck_models::{Bounds, Network};
/// use burstcheck_spec::{ProtocolFile, Role, Selection};
/// use stateright::{Checker, Model, Property};
///
/// let reserved = Property::always("transmitting cores hold", |network: &Network, world| {
///     let nodes = network.view(world).bursts().flat_map(|burst| burst.nodes());
///     let mut cores = nodes.filter(|node| matches!(node.role(), Role::Edge | Role::Core));
///     cores.all(|core| core.state() != "DATA_TRANSMISSION" || core.wavelength().is_some())
/// });
/// let mut bounds = Bounds::default();
/// bounds.bursts = burstcheck_models::Bursts::Count(2);
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::published())?;
/// let network = Network::new(protocol, &bounds)?.with_property(reserved)?;
/// assert!(network.checker().spawn_bfs().join().discovery("transmitting cores hold").is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct View<'a> {
    plan: &'a Plan,
    world: &'a World,
}

/// One burst of a [`View`].
#[derive(Clone, Copy)]
pub struct BurstView<'a> {
    view: View<'a>,
    slot: u8,
}

/// What one node has of one burst.
#[derive(Clone, Copy)]
pub struct NodeView<'a> {
    view: View<'a>,
    at: At,
}

impl<'a> View<'a> {
    #[inline]
    pub(crate) fn of(plan: &'a Plan, world: &'a World) -> View<'a> {
        View { plan, world }
    }

    /// The bursts of which anything is left.
    pub fn bursts(self) -> impl Iterator<Item = BurstView<'a>> {
        self.world.used_slots().map(move |slot| BurstView { view: self, slot })
    }
}

impl<'a> BurstView<'a> {
    /// Whether it has met a lost message, an error, contention or an early close.
    pub fn is_faulty(self) -> bool {
        self.view.burst_is(self.slot, BurstFact::Faulty)
    }

    /// Whether one of its messages has been lost.
    pub fn has_lost_a_message(self) -> bool {
        self.view.burst_is(self.slot, BurstFact::LostMessage)
    }

    /// Whether its source has yet to complete, fail or be closed.
    pub fn is_open(self) -> bool {
        self.view.world.burst(self.slot).is_open()
    }

    /// The nodes of its route, from its source to its destination.
    pub fn nodes(self) -> impl Iterator<Item = NodeView<'a>> {
        let depths = self.view.plan.route_of(self.view.world, self.slot).depths();
        depths.map(move |depth| NodeView { view: self.view, at: At { slot: self.slot, depth } })
    }
}

impl<'a> NodeView<'a> {
    fn machine(self) -> &'a Machine {
        self.view.plan.machine_at(self.view.world, self.at)
    }

    /// Its name, such as `core2`.
    pub fn name(self) -> String {
        let plan = self.view.plan;
        plan.node_name(plan.route_of(self.view.world, self.at.slot).node(self.at.depth))
    }

    /// Where it stands on the burst's route. The first switch is the edge.
    pub fn role(self) -> Role {
        self.view.plan.route_of(self.view.world, self.at.slot).role(self.at.depth)
    }

    /// The name of its machine's state.
    pub fn state(self) -> &'a str {
        &self.machine().states()[usize::from(self.view.state(self.at).0)]
    }

    /// Fails for a variable that the machine lacks, or does not keep in this state because no row
    /// or property of its file reads it again.
    pub fn variable(self, name: &str) -> Result<Value, UnknownName> {
        let machine = self.machine();
        let state = self.view.state(self.at);
        let kept = || {
            (0..)
                .zip(machine.variables())
                .filter(|&(number, _)| machine.is_live(state, usize::from(number)))
        };
        let found = kept()
            .find(|(_, other)| *other == name)
            .map(|(number, _)| self.view.variable(self.at, number));
        found.ok_or_else(|| {
            UnknownName::new("variable kept in this state", name, kept().map(|(_, name)| name))
        })
    }

    /// The ticks left on a timer, or `none` if it is stopped.
    pub fn timer(self, name: &str) -> Result<Value, UnknownName> {
        let timers = self.machine().timers();
        let position = timers.iter().position(|other| other == name);
        let position = position.ok_or_else(|| UnknownName::new("timer", name, timers))?;
        Ok(self.view.timer(self.at, TimerId(position as u8)))
    }

    /// The outgoing wavelength that it has reserved.
    pub fn wavelength(self) -> Option<Wavelength> {
        self.view.reservation(self.at).map(|(wavelength, _)| Wavelength(wavelength.into()))
    }

    /// Whether its cross-connect is finished.
    pub fn is_connected(self) -> bool {
        self.view.node_is(self.at, NodeFact::Connected)
    }

    /// Whether the burst's light is arriving, or at a source leaving.
    pub fn is_lit(self) -> bool {
        self.view.node_is(self.at, NodeFact::Lit)
    }
}

impl property::View for View<'_> {
    type Arithmetic = Plain;

    fn arithmetic(&self) -> &Plain {
        &Plain
    }

    fn constants(&self) -> &Constants {
        &self.plan.constants
    }

    #[inline]
    fn bursts(&self) -> impl Iterator<Item = u8> {
        self.world.used_slots()
    }

    #[inline]
    fn switches(&self) -> u8 {
        self.world.depths - 2
    }

    #[inline]
    fn role(&self, at: At) -> Option<Role> {
        let route = self.plan.route_of(self.world, at.slot);
        (at.depth == 0 || at.depth >= route.entry).then(|| route.role(at.depth))
    }

    #[inline]
    fn burst_is(&self, slot: u8, fact: BurstFact) -> bool {
        match fact {
            BurstFact::Faulty => self.world.burst(slot).is_excused(),
            BurstFact::LostMessage => self.world.burst(slot).has_lost_a_message(),
            remembered => self.world.cells[usize::from(slot)] >> remembered as u8 & 1 == 1,
        }
    }

    fn node_is(&self, at: At, fact: NodeFact) -> bool {
        let hold = &self.world.place(at.slot, at.depth).hold;
        match fact {
            NodeFact::OnRoute => true,
            NodeFact::Reserved => hold.is_reserved(),
            // One that takes no time is finished as soon as it is due to start.
            NodeFact::Connected => {
                hold.ready_in == Small::ZERO
                    || hold.starts_in == Small::ZERO && self.plan.timing.t_oxc.0 == 0
            }
            NodeFact::Lit if at.depth == 0 => self.world.burst(at.slot).light.is_some(),
            NodeFact::Lit => self.plan.arriving(self.world, at).is_some(),
            NodeFact::Passed => {
                self.burst_is(at.slot, BurstFact::Sent)
                    && !self.world.has_light_for(at.slot, at.depth)
            }
        }
    }

    #[inline]
    fn state(&self, at: At) -> StateId {
        StateId(self.world.place(at.slot, at.depth).memory.state)
    }

    fn has_told(&self, at: At, notice: Notice) -> bool {
        self.world.cells[self.plan.watch.notice_cell(self.world, at)] >> notice as u8 & 1 == 1
    }

    fn variable(&self, at: At, variable: u8) -> Value {
        self.world.place(at.slot, at.depth).memory.variables[usize::from(variable)].value()
    }

    fn timer(&self, at: At, timer: TimerId) -> Value {
        self.world.place(at.slot, at.depth).clocks.timers[usize::from(timer.0)].value()
    }

    fn reservation(&self, at: At) -> Option<(u8, u8)> {
        let output = self.world.place(at.slot, at.depth).hold.output;
        output.is_some().then(|| (output.wavelength(), output.branch()))
    }
}
