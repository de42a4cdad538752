//! Everything about a network that never changes, worked out once.

#![allow(missing_docs)]

use super::watchers::Watch;
use crate::bounds::{MAX_TICKS, within};
use crate::fact::At;
use crate::layout::{Node, Route};
use crate::world::{Channel, HEAD_FIELDS, Lane, Letter, Small};
use crate::{Bounds, BoundsError, Length, Witness, World};
use burstcheck_spec::arithmetic::Plain;
use burstcheck_spec::rules::{Pick, Rule, Timing};
use burstcheck_spec::*;

pub struct Plan {
    pub protocol: Protocol,
    pub bounds: Bounds,
    pub(crate) constants: Constants,
    pub rule: Rule,
    pub(crate) timing: Timing,
    pub wavelengths: u8,
    pub any_pick: bool,
    pub(crate) t_link: u8,
    /// The longest that a message spends on a link.
    pub(crate) latest: u8,
    pub routes: Vec<Route>,
    /// The kinds of burst, each once: its name in a trace, and its length if that is announced.
    pub(crate) lengths: Vec<(String, Small)>,
    /// How long after the last bit a node may hold on to a burst, besides any round trip.
    pub(crate) free_within: u64,
    /// The message called `Keepalive`, in any case and with or without an underscore.
    pub keepalive: Option<u8>,
    /// Whether the destination tells a confirmed setup from an unconfirmed one.
    pub confirms: bool,
    /// Whether a source may try again.
    pub retries: bool,
    /// Whether switches do the same for every error that a check can fail with.
    pub(crate) errors_are_alike: bool,
    pub(crate) witnesses: Vec<Witness>,
    pub(crate) watch: Watch,
    /// For an edge switch and a core, a bit for each message that occupies its processor.
    setups: [u64; 2],
}

impl Plan {
    pub(super) fn new(protocol: Protocol, bounds: &Bounds) -> Result<Plan, BoundsError> {
        let bounds = bounds.for_protocol(&protocol)?;
        Plan::on(protocol, &bounds)
    }

    fn on(protocol: Protocol, bounds: &Bounds) -> Result<Plan, BoundsError> {
        bounds.validate()?;
        if let Some(name) =
            bounds.parameters.keys().find(|name| protocol.parameters().all(|p| p != *name))
        {
            return Err(UnknownName::new("parameter", name, protocol.parameters()).into());
        }
        let timing = Timing::new(Ticks(bounds.t_setup.into()), Ticks(bounds.t_oxc.into()));
        let setting = |name: &str| bounds.parameters.get(name).map(|&value| value.into());
        let [t_link, jitter] = [bounds.t_link, bounds.jitter].map(|ticks| Ticks(ticks.into()));
        let constants = (protocol.constants_with_jitter(timing, t_link, jitter, setting)).map_err(
            |overflow| BoundsError::Conflict(format!("in the protocol's parameters, {overflow}")),
        )?;
        if bounds.lengths.contains(&Length::Long) || bounds.every_length {
            within("the protocol's long_burst", constants.long_burst().0, 1, MAX_TICKS)?;
        }
        let is_keepalive =
            |message: &Message| message.name.replace('_', "").eq_ignore_ascii_case("keepalive");
        let keepalive = protocol.messages().iter().position(is_keepalive).map(|id| id as u8);
        if keepalive.is_none() && bounds.keepalive_losses > 0 {
            return Err(BoundsError::Conflict(
                "keepalive-losses needs a message named Keepalive".into(),
            ));
        }
        let setups = [Role::Edge, Role::Core].map(|role| {
            let starts = |&id: &u8| {
                protocol.machine(role).starts_check(Event::Receive(Side::Upstream, MessageId(id)))
            };
            (0..protocol.messages().len() as u8).filter(starts).fold(0, |bits, id| bits | 1 << id)
        });
        let confirms = |row: &Row| {
            row.event == Event::Upper(Request::SetupComplete) && !row.bindings.is_empty()
        };
        let rule = bounds.scheme.unwrap_or(protocol.rule());
        let offset = bounds.offset.unwrap_or(bounds.least_offset());
        let witnesses = Witness::all(&protocol);
        let free_within =
            protocol.free_within().map(|formula| constants.value(&Plain, formula)).transpose();
        let free_within = free_within
            .map_err(|overflow| BoundsError::Conflict(format!("in free_within, {overflow}")))?;
        Ok(Plan {
            watch: Watch::new(&protocol, &constants, bounds)?,
            lengths: lengths(bounds, constants.long_burst().0 as u32),
            free_within: free_within.map_or(0, |ticks| ticks.0),
            bounds: bounds.clone(),
            constants,
            rule,
            timing,
            wavelengths: bounds.wavelengths as u8,
            // Other picks depend on finished reservations, which a world forgets.
            any_pick: bounds.any_pick || rule.default_pick() != Pick::FirstFit,
            t_link: bounds.t_link as u8,
            latest: (bounds.t_link + bounds.jitter) as u8,
            routes: bounds.layout.routes(bounds.cores as u8, offset as u8, bounds.t_setup as u8),
            keepalive,
            confirms: protocol.machine(Role::Destination).rows().iter().any(confirms),
            retries: protocol.uses(Construct::Retry),
            errors_are_alike: [Role::Edge, Role::Core]
                .iter()
                .all(|&role| protocol.machine(role).treats_errors_alike()),
            witnesses,
            setups,
            protocol,
        })
    }

    /// A plan for the prover, which brings its own times and lengths.
    pub fn untimed(protocol: Protocol, bounds: &Bounds) -> Result<Plan, BoundsError> {
        let Bounds { t_setup, t_oxc, t_link, jitter, offset, parameters, lengths, .. } =
            Bounds::default();
        let bounds = Bounds {
            t_setup,
            t_oxc,
            t_link,
            jitter,
            offset,
            parameters,
            lengths,
            exact_lengths: Vec::new(),
            every_length: false,
            ..*bounds
        };
        let plan =
            Plan::on(protocol, &Bounds { lengths: vec![Length::Unannounced], ..bounds.clone() })?;
        Ok(Plan { bounds, ..plan })
    }

    #[inline]
    pub fn route(&self, route: u8) -> &Route {
        &self.routes[usize::from(route)]
    }

    #[inline]
    pub(crate) fn route_of(&self, world: &World, slot: u8) -> &Route {
        self.route(world.burst(slot).route)
    }

    /// Whether messages need more than a [`Letter`] holds.
    pub(super) fn has_tails(&self) -> bool {
        let is_long = |message: &Message| message.fields.len() > HEAD_FIELDS;
        self.retries || self.protocol.messages().iter().any(is_long)
    }

    /// What a row reads besides its variables; see [`Route::hops`].
    #[inline]
    pub(crate) fn context(&self, offset: u8, [hops, left]: [u8; 2], waited: u8) -> Context<'_> {
        Context::new(&self.constants, Ticks(offset.into()), Ticks(waited.into()))
            .on_route(hops.into(), left.into())
            .with_wavelengths(self.wavelengths.into())
    }

    #[inline]
    pub fn all_wavelengths(&self) -> WavelengthSet {
        WavelengthSet::all(self.wavelengths.into())
    }

    /// The wavelengths that a reservation may take, if it names this output and this input.
    #[inline]
    pub fn outputs_for(&self, output: Option<Value>, input: Option<Value>) -> WavelengthSet {
        let forced = output.into_iter().chain(input.filter(|_| self.bounds.no_converters));
        let only = |value: Value| WavelengthSet::from_iter(u32::try_from(value.0).map(Wavelength));
        forced.fold(self.all_wavelengths(), |all, one| WavelengthSet(all.0 & only(one).0))
    }

    /// The machine that a burst has at a depth.
    pub(crate) fn machine_at(&self, world: &World, at: At) -> &Machine {
        self.protocol.machine(self.route_of(world, at.slot).role(at.depth))
    }

    /// The light of one burst that reaches a depth during the next tick.
    #[inline]
    pub(crate) fn arriving(&self, world: &World, at: At) -> Channel {
        let route = self.route_of(world, at.slot);
        if at.depth < route.entry {
            return Channel::DARK;
        }
        world.place(at.slot, route.previous(at.depth)).clocks.light[usize::from(self.t_link) - 1]
    }

    /// Where the letter at `position` is going.
    #[inline]
    pub(crate) fn recipient(&self, world: &World, position: u8) -> At {
        let letter = &world.letters[usize::from(position)];
        let depth = match letter.lane() {
            Lane::Upstream => self.route_of(world, letter.slot).previous(letter.depth),
            Lane::Downstream | Lane::Queue => letter.depth,
        };
        At { slot: letter.slot, depth }
    }

    /// Whether a letter from upstream needs the switch's processor.
    pub(crate) fn is_setup(&self, world: &World, letter: &Letter) -> bool {
        self.needs_processor(self.route_of(world, letter.slot).role(letter.depth), letter.message)
    }

    pub fn needs_processor(&self, role: Role, message: u8) -> bool {
        match role {
            Role::Edge => self.setups[0] >> message & 1 == 1,
            Role::Core => self.setups[1] >> message & 1 == 1,
            Role::Source | Role::Destination => false,
        }
    }

    /// Every node, from the sources to the destinations.
    pub fn nodes(&self) -> Vec<Node> {
        let along =
            |route: &Route| route.depths().map(|depth| route.node(depth)).collect::<Vec<_>>();
        let nodes: std::collections::BTreeSet<_> = self.routes.iter().flat_map(along).collect();
        nodes.into_iter().collect()
    }

    pub fn node_name(&self, node: Node) -> String {
        self.bounds.layout.node_name(node, self.bounds.cores as u8)
    }

    pub(super) fn settings(&self) -> String {
        let Bounds { t_setup, t_oxc, t_link, .. } = self.bounds;
        let lengths = self
            .lengths
            .iter()
            .map(|(name, ticks)| ticks.get().map_or(name.clone(), |ticks| ticks.to_string()));
        let mut text =
            format!("scheme {}, t_setup {t_setup}, t_oxc {t_oxc}, t_link {t_link}", self.rule);
        for (name, value) in self.protocol.parameters().zip(self.constants.parameters()) {
            text += &format!(", {name} {value}");
        }
        text + ", burst lengths " + &lengths.collect::<Vec<_>>().join("/")
    }
}

fn lengths(bounds: &Bounds, long: u32) -> Vec<(String, Small)> {
    let named = |length: Length, ticks| {
        bounds.lengths.contains(&length).then(|| (length.to_string(), ticks))
    };
    let short = named(Length::Short, Small::of(1));
    let last = named(Length::Long, Small::of(long.min(MAX_TICKS) as u8));
    let is_named = |ticks: Small| short.iter().chain(&last).any(|(_, other)| *other == ticks);
    let is_asked = |ticks: &u32| {
        bounds.exact_lengths.contains(ticks) || (bounds.every_length && *ticks <= long)
    };
    let exact = (1..=MAX_TICKS)
        .filter(is_asked)
        .map(|ticks| (format!("{ticks}-tick"), Small::of(ticks as u8)));
    let exact: Vec<_> = exact.filter(|(_, ticks)| !is_named(*ticks)).collect();
    short
        .into_iter()
        .chain(exact)
        .chain(last)
        .chain(named(Length::Unannounced, Small::NONE))
        .collect()
}
