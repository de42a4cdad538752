//! Which of a file's own properties a simulation can judge, and how.

use crate::burst::{Burst, Leg};
use crate::pool::{NOBODY, Pool};
use crate::quantity::{Quantity, Units};
use crate::station::{Hold, Station};
use burstcheck_models::Property;
use burstcheck_network::Network;
use burstcheck_simulator::Error;
use burstcheck_spec::property::{self, At, Binder, BurstFact, Condition, Form, LeadsTo, NodeFact};
use burstcheck_spec::property::{Reading, Sort};
use burstcheck_spec::{Constants, MAX_STATES, Notice, Protocol, Role, StateId, TimerId};

/// A condition names a place, and reads a wavelength, as one byte.
const MOST_LINKS: u32 = 250;
const MOST_WAVELENGTHS: u32 = 256;

pub(crate) enum Watcher<'a> {
    /// About the state and notices of one switch's machine, so only its own rows can change it.
    Local(&'a Condition),
    Always(&'a Condition),
    LeadsTo(&'a LeadsTo),
    /// Why not.
    NotJudged(&'static str),
}

pub(crate) struct Watchers<'a> {
    /// One for each of the file's properties.
    pub(crate) all: Vec<Watcher<'a>>,
    pub(crate) has_local: bool,
    /// Whether any must be judged whenever anything of a burst changes.
    pub(crate) has_others: bool,
}

impl<'a> Watchers<'a> {
    pub(crate) fn new(network: &Network, protocol: &'a Protocol) -> Result<Watchers<'a>, Error> {
        let mut all = Vec::new();
        for own in protocol.properties() {
            if own.name.parse::<Property>().is_ok() {
                let place = format!("{}:{}", protocol.origin(), own.line);
                let why = format!("`{}` is the name of a built-in property", own.name);
                return Err(Error::Protocol(format!("{place}: {why}; choose another")));
            }
            all.push(Watcher::new(&own.form, network));
        }
        Ok(Watchers {
            has_local: all.iter().any(|one| matches!(one, Watcher::Local(_))),
            has_others: all
                .iter()
                .any(|one| matches!(one, Watcher::Always(_) | Watcher::LeadsTo(_))),
            all,
        })
    }
}

impl<'a> Watcher<'a> {
    fn new(form: &'a Form, network: &Network) -> Watcher<'a> {
        let is_burst = |binder: &Binder| binder.sort == Sort::Burst;
        let (watcher, bursts) = match form {
            Form::Reachable(_) => {
                return Watcher::NotJudged("a run that does not reach it proves nothing");
            }
            Form::Always(condition) => {
                let watcher = form.local().map_or(Watcher::Always(condition), Watcher::Local);
                (watcher, bursts_named(condition))
            }
            Form::LeadsTo(leads_to @ LeadsTo { each, whenever, eventually, .. }) => {
                let outside = each.iter().filter(|binder| is_burst(binder)).count();
                let inside = bursts_named(whenever) + bursts_named(eventually);
                (Watcher::LeadsTo(leads_to), outside + inside)
            }
        };
        let is_long = network.flows().iter().any(|flow| flow.links > MOST_LINKS);
        if bursts != 1 || !form.each().contains(&Sort::Burst) {
            Watcher::NotJudged("it is not about each burst on its own")
        } else if reads(form, |reading| matches!(reading, Reading::Timer(_))) {
            Watcher::NotJudged("it reads a timer, which changes between events")
        } else if reads(form, |reading| matches!(reading, Reading::Link)) {
            Watcher::NotJudged("it reads `link`, which only the checker's layouts have")
        } else if network.most_wavelengths() > MOST_WAVELENGTHS
            && reads(form, |reading| matches!(reading, Reading::Wavelength))
        {
            Watcher::NotJudged("it reads a wavelength, and a link has over 256")
        } else if is_long {
            Watcher::NotJudged("a route has over 250 links")
        } else {
            watcher
        }
    }
}

fn bursts_named(condition: &Condition) -> usize {
    match condition {
        Condition::Each(binder, inner) | Condition::Some(binder, inner) => {
            usize::from(binder.sort == Sort::Burst) + bursts_named(inner)
        }
        Condition::Not(inner) => bursts_named(inner),
        Condition::And(left, right)
        | Condition::Or(left, right)
        | Condition::Implies(left, right) => bursts_named(left) + bursts_named(right),
        _ => 0,
    }
}

fn reads(form: &Form, is_it: fn(&Reading) -> bool) -> bool {
    let mut found = false;
    form.for_each_atom(&mut |atom| {
        if let Condition::Compare(readings, _) = atom {
            found |= readings.iter().any(|(_, reading)| is_it(reading));
        }
    });
    found
}

/// The states and notices of switches in which every local property has been seen to hold.
pub(crate) struct Cleared([[[u128; 2]; MAX_STATES]; Role::ALL.len()]);

impl Default for Cleared {
    fn default() -> Cleared {
        Cleared([[[0; 2]; MAX_STATES]; Role::ALL.len()])
    }
}

impl Cleared {
    #[inline(always)]
    pub(crate) fn has(&self, leg: &Leg, state: StateId) -> bool {
        let cell = &self.0[leg.role as usize][usize::from(state.0)];
        cell[usize::from(leg.told / 128)] >> (leg.told % 128) & 1 == 1
    }

    pub(crate) fn add(&mut self, leg: &Leg, state: StateId) {
        let cell = &mut self.0[leg.role as usize][usize::from(state.0)];
        cell[usize::from(leg.told / 128)] |= 1 << (leg.told % 128);
    }
}

/// One burst as a condition sees it, as if it were alone in the network.
pub(crate) struct View<'a> {
    pub(crate) burst: &'a Burst,
    pub(crate) stations: &'a Pool<Station>,
    pub(crate) constants: &'a Constants<Quantity>,
    pub(crate) units: &'a Units,
    pub(crate) is_announced: bool,
    pub(crate) now: u64,
}

impl View<'_> {
    fn station(&self, at: At) -> Option<&Station> {
        let station = self.burst.leg(at.depth.into()).station;
        (station != NOBODY).then(|| &self.stations[station])
    }

    fn hold(&self, at: At) -> Option<&Hold> {
        self.station(at)?.hold.as_ref()
    }

    fn is_lit(&self, place: u16) -> bool {
        // The source's own ray is timed as it reaches the edge switch.
        let when = if place == 0 { self.now + self.burst.leg(1).distance } else { self.now };
        self.burst.rays.iter().any(|ray| ray.place == place.max(1) && ray.is_arriving(when))
    }
}

impl property::View for View<'_> {
    type Arithmetic = Units;

    fn arithmetic(&self) -> &Units {
        self.units
    }

    fn constants(&self) -> &Constants<Quantity> {
        self.constants
    }

    fn bursts(&self) -> impl Iterator<Item = u8> {
        0..1
    }

    fn switches(&self) -> u8 {
        self.burst.exit() as u8 - 1
    }

    fn role(&self, at: At) -> Option<Role> {
        Some(self.burst.leg(at.depth.into()).role)
    }

    fn burst_is(&self, _: u8, fact: BurstFact) -> bool {
        let Burst { service, mishaps, .. } = self.burst;
        match fact {
            BurstFact::Announced => self.is_announced,
            BurstFact::Sent => self.burst.is_sent(self.is_announced, self.now),
            BurstFact::Cut => mishaps.cut.is_some(),
            BurstFact::Faulty => service.is_excused(),
            BurstFact::LostMessage => service.has_lost_a_message(),
            BurstFact::Refused => mishaps.refused.is_some(),
            BurstFact::Closed => false,
        }
    }

    fn node_is(&self, at: At, fact: NodeFact) -> bool {
        match fact {
            NodeFact::OnRoute => true,
            NodeFact::Reserved => self.hold(at).is_some(),
            NodeFact::Connected => self.hold(at).is_some_and(|hold| hold.ready_at <= self.now),
            NodeFact::Lit => self.is_lit(at.depth.into()),
            NodeFact::Passed => {
                self.burst_is(at.slot, BurstFact::Sent)
                    && !self.burst.has_light_for(at.depth.into(), self.now)
            }
        }
    }

    fn state(&self, at: At) -> StateId {
        self.station(at).map_or(StateId(0), |station| station.instance.state)
    }

    fn has_told(&self, at: At, notice: Notice) -> bool {
        self.burst.leg(at.depth.into()).told >> notice as u8 & 1 == 1
    }

    fn variable(&self, at: At, variable: u8) -> Quantity {
        let read = |station: &Station| station.instance.variables[usize::from(variable)];
        self.station(at).map_or(Quantity::NONE, read)
    }

    fn timer(&self, _: At, _: TimerId) -> Quantity {
        unreachable!("a property that reads a timer is not judged")
    }

    fn reservation(&self, at: At) -> Option<(u8, u8)> {
        self.hold(at).map(|hold| (hold.output.wavelength as u8, 0))
    }
}
