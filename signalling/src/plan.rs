//! Everything about a protocol on a network that never changes, worked out once.

use crate::burst::ASTRAY;
use crate::port::Design;
use crate::quantity::{Quantity, Units};
use crate::watcher::Watchers;
use burstcheck_models::Property;
use burstcheck_network::{Flow, Network, Parameter, Release, Rows};
use burstcheck_simulator::Error;
use burstcheck_spec::arithmetic::Overflow;
use burstcheck_spec::rules::Timing;
use burstcheck_spec::syntax::Action;
use burstcheck_spec::{Constants, Construct, Event, Machine, MessageId, Protocol, Role, Side};
use std::collections::HashMap;

pub(crate) struct Plan<'a> {
    pub(crate) network: &'a Network,
    pub(crate) protocol: &'a Protocol,
    /// By role.
    pub(crate) machines: [&'a Machine; Role::ALL.len()],
    pub(crate) design: Design,
    pub(crate) timing: Timing,
    pub(crate) is_immediate: bool,
    pub(crate) is_announced: bool,
    pub(crate) is_queueing: bool,
    pub(crate) uses_sets: bool,
    pub(crate) jitter: u64,
    /// A link loses a message if a draw is no greater than this, unless this is 0.
    pub(crate) loss_below: u64,
    pub(crate) mean_length: u64,
    pub(crate) units: Units,
    /// What rows read on routes with one longest link, and which of these each flow has.
    pub(crate) constants: Vec<RouteConstants>,
    pub(crate) constants_of_flow: Vec<u32>,
    /// For each fibre, the index of its first wavelength among those of all; and then their number.
    pub(crate) first_channels: Vec<u32>,
    pub(crate) watchers: Watchers<'a>,
    /// A bit for each built-in property that the file waives.
    pub(crate) waived: u64,
    /// By role and then side, a bit for each message on which a row reserves.
    reserving: [[u64; 2]; Role::ALL.len()],
    /// By role, a bit for each message that occupies a switch's processor.
    checked: [u64; Role::ALL.len()],
}

pub(crate) struct RouteConstants {
    pub(crate) by_role: [Constants<Quantity>; Role::ALL.len()],
    /// How long after the last bit a node may hold on to a burst, besides any round trip.
    pub(crate) free_within: u64,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(network: &'a Network, is_naive: bool) -> Result<Plan<'a>, Error> {
        let scenario = network.scenario();
        let Rows { protocol, rule } = network.rows().expect("only such networks get this loop");
        let mean_length = mean_length(network);
        let units = Units { tick: scenario.tick.map_or(mean_length, |tick| tick.0) };
        let machines = std::array::from_fn(|role| protocol.machine(Role::ALL[role]));
        let widths = (0..network.fibres().len()).map(|fibre| network.wavelengths(fibre));
        let ends = widths.scan(0, |sum, width| {
            *sum += width;
            Some(*sum)
        });
        let checks = |machine: &Machine| {
            messages(protocol, |id| machine.starts_check(Event::Receive(Side::Upstream, id)))
        };
        let mut plan = Plan {
            network,
            protocol,
            machines,
            design: Design { rule: *rule, timing: scenario.timing(), is_naive },
            timing: scenario.timing(),
            is_immediate: rule.is_immediate(),
            is_announced: scenario.release == Release::Estimated,
            is_queueing: scenario.queueing,
            uses_sets: protocol.uses(Construct::Sets),
            jitter: scenario.jitter.0,
            loss_below: (scenario.message_loss * u64::MAX as f64) as u64,
            mean_length,
            units,
            constants: Vec::new(),
            constants_of_flow: Vec::new(),
            first_channels: [0].into_iter().chain(ends).collect(),
            watchers: Watchers::new(network, protocol)?,
            waived: waived(protocol)?,
            reserving: machines.map(|machine| {
                [Side::Upstream, Side::Downstream].map(|side| {
                    messages(protocol, |id| reserves(machine, Event::Receive(side, id)))
                })
            }),
            checked: machines.map(checks),
        };
        plan.work_constants_out()?;
        Ok(plan)
    }

    fn work_constants_out(&mut self) -> Result<(), Error> {
        let mut known = HashMap::new();
        for flow in self.network.flows() {
            if flow.links >= u32::from(ASTRAY) - 3 {
                let why = format!("a route of {} links is too long to run rows on", flow.links);
                return Err(Error::Settings(why));
            }
            let longest = self.longest_link(flow);
            let index = *known.entry(longest).or_insert(self.constants.len());
            if index == self.constants.len() {
                let name = self.protocol.origin();
                self.constants.push(self.route_constants(longest).map_err(|overflow| {
                    Error::Protocol(format!("{name}: in its parameters, {overflow}"))
                })?);
            }
            self.constants_of_flow.push(index as u32);
        }
        Ok(())
    }

    fn longest_link(&self, flow: &Flow) -> u64 {
        let delays = self.network.route(flow).map(|fibre| self.network.fibres()[fibre].delay.0);
        delays.fold(self.network.scenario().access_delay.0, u64::max)
    }

    /// `t_link` is the route's longest link, so that a timer made from it is long enough. An edge
    /// machine of its own is there to talk to the source, and reads the link to that.
    fn route_constants(&self, longest: u64) -> Result<RouteConstants, Overflow> {
        let general = self.constants_with(longest, self.units)?;
        let edge = match self.machines[Role::Edge as usize].role() {
            Role::Edge => {
                self.constants_with(self.network.scenario().access_delay.0, self.units)?
            }
            _ => general.clone(),
        };
        let free_within = match self.protocol.free_within() {
            Some(formula) => self.units.span(general.value(&self.units, formula)?)?,
            None => 0,
        };
        Ok(RouteConstants {
            by_role: [general.clone(), edge, general.clone(), general],
            free_within,
        })
    }

    fn constants_with(&self, t_link: u64, units: Units) -> Result<Constants<Quantity>, Overflow> {
        let given = self.network.scenario().parameters.as_deref().unwrap_or_default();
        let setting = |name: &str| match given.iter().find(|(known, _)| known == name)?.1 {
            Parameter::Time(time) => Some(Quantity::time(time.0)),
            Parameter::Number(number) => Some(Quantity::number(number)),
        };
        let delays = [self.timing.t_setup.0, self.timing.t_oxc.0, t_link].map(Quantity::time);
        self.protocol.constants_in(&units, delays, Quantity::time(self.jitter), setting)
    }

    /// The parameters that are plain numbers, or times of which the tick makes a part.
    pub(crate) fn parameters_in_ticks(&self) -> Vec<&'a str> {
        let with = |tick| self.constants_with(0, Units { tick });
        let (Ok(shorter), Ok(longer)) = (with(1), with(2)) else { return Vec::new() };
        let values = shorter.parameters().iter().zip(longer.parameters());
        let is_in_ticks = values.map(|(one, other)| one != other || one.as_wavelength().is_some());
        let names = self.protocol.parameters().zip(is_in_ticks);
        names.filter(|(_, is_in_ticks)| *is_in_ticks).map(|(name, _)| name).collect()
    }

    /// Whether a message from that side can make a node reserve.
    #[inline(always)]
    pub(crate) fn reserves_on(&self, role: Role, side: Side, message: MessageId) -> bool {
        self.reserving[role as usize][side as usize] >> message.0 & 1 == 1
    }

    /// Whether a message from upstream needs the switch's processor.
    pub(crate) fn needs_processor(&self, role: Role, message: MessageId) -> bool {
        self.checked[role as usize] >> message.0 & 1 == 1
    }

    pub(crate) fn message_name(&self, message: MessageId) -> &'a str {
        &self.protocol.messages()[usize::from(message.0)].name
    }
}

fn mean_length(network: &Network) -> u64 {
    let Some(recorded) = network.recorded() else { return network.scenario().mean_burst.0 };
    let total: u128 = recorded.iter().map(|burst| u128::from(burst.length.0)).sum();
    (total / recorded.len().max(1) as u128).max(1) as u64
}

/// A bit for each message that passes a test.
fn messages(protocol: &Protocol, test: impl Fn(MessageId) -> bool) -> u64 {
    let ids = (0..protocol.messages().len() as u8).filter(|&id| test(MessageId(id)));
    ids.fold(0, |bits, id| bits | 1 << id)
}

fn reserves(machine: &Machine, event: Event) -> bool {
    let rows = machine.rows().iter().filter(|row| row.event == event);
    let mut actions = rows.flat_map(|row| &row.actions).map(Action::unconditional);
    actions.any(|action| matches!(action, Action::Reserve { .. } | Action::Available { .. }))
}

fn waived(protocol: &Protocol) -> Result<u64, Error> {
    protocol.waivers().iter().try_fold(0, |bits, waiver| match waiver.name.parse::<Property>() {
        Ok(property) => Ok(bits | 1 << property as u8),
        Err(unknown) => {
            Err(Error::Protocol(format!("{}:{}: {unknown}", protocol.origin(), waiver.line)))
        }
    })
}
