//! Setups going down a route, and what follows from their fate.

use super::Replication;
use super::message::{Kind, Message};
use crate::loops::bursts::{Burst, Leg};
use crate::policies::assembly::Piece;
use crate::policies::assign::{Assigner, Request};
use crate::{Cause, Error, Step};
use burstcheck_engine::{BurstId, Setup, Ticks, Wavelength};

impl Replication<'_, '_> {
    /// Starts a burst, whose setup is now at its ingress switch.
    #[inline(always)]
    pub(super) fn launch(
        &mut self,
        flow: usize,
        at: u64,
        offset: Option<u64>,
        Piece { opened, length }: Piece,
    ) -> Result<(), Error> {
        let number = self.bursts.made();
        let class = self.source.class_of(number);
        let batch = self.counts.admit(number, at);
        let burst =
            Burst { born: at, opened, length, flow: flow as u32, class, batch, ..Burst::default() };
        let id = self.bursts.add(burst, self.policies.most_links[flow]);
        let offset = offset.unwrap_or(self.network.flows()[flow].offset.0);
        self.setup(id, 0, at, Some(offset + self.scenario.extra_offset_of(class.into()).0))
    }

    /// A setup reaches the switch at `hop`. Only the ingress is told the offset.
    pub(super) fn setup(
        &mut self,
        id: u64,
        hop: u32,
        at: u64,
        offset: Option<u64>,
    ) -> Result<(), Error> {
        let (network, burst) = (self.network, self.bursts[id]);
        let flow = &network.flows()[burst.flow as usize];
        let (node, mut leg, incoming) = match offset {
            Some(offset) => {
                (flow.source as usize, Leg { first_bit: at + offset, ..Leg::default() }, None)
            }
            None => {
                let before = self.bursts.leg(id, hop - 1);
                let fibre = &network.fibres()[before.fibre as usize];
                let first_bit = before.first_bit + fibre.delay.0;
                let leg = Leg { first_bit, success: before.success, ..Leg::default() };
                (fibre.to, leg, Some(Wavelength(before.wavelength.into())))
            }
        };
        leg.fibre = match burst.detour {
            Some(detour) => {
                self.bursts[id].detour = Some(&detour[1..]);
                detour[0]
            }
            None => network.next_on(flow.tree, node).expect("not there yet") as u32,
        };
        let announced = (!self.terms.explicit).then_some(Ticks(burst.length));
        let setup = Setup::new(BurstId(id), Ticks(at), Ticks(leg.first_bit - at), announced);
        let request = Request { setup, hop, node, incoming, success: leg.success };
        let mut outcome = self.offer(&request, leg.fibre, burst.detour.is_some())?;
        if outcome.is_err_and(|cause| cause != Cause::Late) && burst.detour.is_none() {
            for detour in network.deflections(burst.flow as usize, hop as usize) {
                if let Ok(wavelength) = self.offer(&request, detour[0], true)? {
                    (outcome, leg.fibre) = (Ok(wavelength), detour[0]);
                    self.bursts[id].detour = Some(&detour[1..]);
                    break;
                }
            }
        }
        self.bursts[id].reached = hop + 1;
        match outcome {
            Ok(wavelength) => self.go_on(&request, leg, wavelength),
            Err(cause) => {
                *self.bursts.leg_mut(id, hop) = leg;
                self.bursts[id].lose(hop, cause);
                // The burst came safely as far as a learning node that refuses it.
                let marked = self.assigner.learns_at(hop, node, network);
                self.report_loss(id, hop, at, marked);
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn go_on(
        &mut self,
        request: &Request,
        mut leg: Leg,
        wavelength: Wavelength,
    ) -> Result<(), Error> {
        let (id, hop, at) = (request.setup.id.0, request.hop, request.setup.at.0);
        let Burst { length, flow, .. } = self.bursts[id];
        if let Some(ratio) = self.assigner.success_ratio(flow as usize, hop, wavelength) {
            leg.success = ratio;
        }
        *self.bursts.leg_mut(id, hop) = Leg {
            first_bit: leg.first_bit,
            lit: length,
            success: leg.success,
            fibre: leg.fibre,
            wavelength: wavelength.0 as u16,
            holds: true,
            answered: false,
        };
        let last_bit = leg.first_bit + length;
        if self.preempts {
            self.bursts[id].open_until = last_bit;
        }
        if self.terms.explicit {
            // Nothing processes a release, so it keeps pace with the last bit.
            self.send(Kind::Release, id, last_bit, hop, hop);
        }
        let fibre = self.network.fibres()[leg.fibre as usize];
        let t_setup = self.scenario.t_setup.0;
        let there = at + t_setup + fibre.delay.0;
        if fibre.to != self.network.flows()[flow as usize].destination as usize {
            self.send(Kind::Setup, id, there, hop + 1, hop);
        } else if self.is_too_short(request.setup.offset.0) {
            // The egress never blocks, so its answer is known already.
            self.bursts[id].lose(hop, Cause::Late);
            self.counts.blame_port(self.bursts[id].batch, leg.fibre);
            self.send_back(Kind::Nack, id, there + t_setup, hop + 1, hop + 1);
        } else if self.scenario.learns() {
            let waits = self.preempts || self.scenario.uses_lwa();
            let sent = if waits { last_bit + fibre.delay.0 } else { there + t_setup };
            self.send_ack(id, sent, hop + 1, hop + 1);
        }
        Ok(())
    }

    /// Whether the switch after `hop` is the egress, and the setup will be too late there.
    #[inline(always)]
    fn is_late_at_egress(&self, id: u64, hop: u32) -> bool {
        let offset = self.bursts.leg(id, 0).first_bit - self.bursts[id].born;
        self.ends_at(id, hop)
            && self.is_too_short(offset - u64::from(hop) * self.scenario.t_setup.0)
    }

    /// Whether an offset at the last port of a route leaves too little for the egress.
    #[inline(always)]
    fn is_too_short(&self, offset: u64) -> bool {
        offset < 2 * self.scenario.t_setup.0 + self.scenario.t_oxc.0 && !self.is_port
    }

    /// Whether the link beyond `hop` reaches the burst's destination.
    #[inline(always)]
    fn ends_at(&self, id: u64, hop: u32) -> bool {
        let flow = &self.network.flows()[self.bursts[id].flow as usize];
        self.network.fibres()[self.bursts.leg(id, hop).fibre as usize].to
            == flow.destination as usize
    }

    #[inline(always)]
    fn send(&mut self, kind: Kind, id: u64, at: u64, hop: u32, origin: u32) {
        self.bursts[id].in_flight += 1;
        self.calendar.push(Message::new(kind, id, at, hop, origin));
    }

    /// Sends feedback from the switch at `hop` to the one before. It takes only the link's delay.
    fn send_back(&mut self, kind: Kind, id: u64, at: u64, hop: u32, origin: u32) {
        let leg = self.bursts.leg(id, hop - 1);
        let there = at + self.network.fibres()[leg.fibre as usize].delay.0;
        let frees = self.scenario.rejects && there < leg.first_bit + self.bursts[id].length;
        if self.feedback || frees {
            self.send(kind, id, there, hop - 1, origin);
        }
    }

    /// Sends an ACK from the switch at `hop`. Unless the burst can still be pre-empted, the switches
    /// that learn nothing only pass it on, so it goes straight to the next that does.
    fn send_ack(&mut self, id: u64, mut at: u64, hop: u32, origin: u32) {
        for hop in (0..hop).rev() {
            let fibre = self.network.fibres()[self.bursts.leg(id, hop).fibre as usize];
            at += fibre.delay.0;
            if hop == 0 || self.preempts || self.assigner.learns_at(hop, fibre.from, self.network) {
                return self.send(Kind::Ack, id, at, hop, origin);
            }
        }
    }

    /// The switch at `hop` has refused or pre-empted a burst, and tells those upstream.
    fn report_loss(&mut self, id: u64, hop: u32, at: u64, marked: bool) {
        if std::mem::replace(&mut self.bursts.leg_mut(id, hop).answered, true) {
            return;
        }
        let kind = if marked { Kind::MarkedNack } else { Kind::Nack };
        match hop {
            0 => self.take_back(id, at),
            _ => self.send_back(kind, id, at + self.scenario.t_setup.0, hop, hop),
        }
    }

    pub(super) fn nack(&mut self, message: &Message) -> Result<(), Error> {
        let Message { at, hop, origin, .. } = *message;
        let id = message.subject();
        if std::mem::replace(&mut self.bursts.leg_mut(id, hop).answered, true) {
            return Ok(());
        }
        if self.scenario.rejects {
            self.free(id, hop, at)?;
        }
        let kind = self.learn(message);
        match hop {
            0 => self.take_back(id, at),
            _ => self.send_back(kind, id, at, hop, origin),
        }
        Ok(())
    }

    pub(super) fn ack(&mut self, message: &Message) {
        let Message { at, hop, origin, .. } = *message;
        let id = message.subject();
        // An egress that waits for the last bit sends nothing if that does not come.
        if self.bursts[id].loss.is_none() {
            self.learn(message);
            if hop > 0 {
                self.send_ack(id, at, hop, origin);
            }
        }
    }

    /// Lets the switch that an ACK or a NACK has reached learn from it. Returns what it passes on.
    fn learn(&mut self, message: &Message) -> Kind {
        let Message { at, hop, origin, .. } = *message;
        let (id, kind) = (message.subject(), message.kind());
        let flow = self.bursts[id].flow as usize;
        let used = self.bursts.leg(id, hop).wavelength;
        // A source that learns alone cannot tell what its choice was worth once it was changed.
        let alone = || {
            hop == 0 && self.bursts.legs(id).take(origin as usize).all(|leg| leg.wavelength == used)
        };
        match &mut self.assigner {
            Assigner::Pwa(pwa) if alone() => {
                pwa.learn(self.network, flow, used.into(), origin, kind == Kind::Ack);
            }
            Assigner::Lwa(lwa) if lwa.in_cores || alone() => {
                let learnt = lwa.learn(flow, hop, at, used.into(), kind != Kind::Nack);
                if learnt && kind == Kind::Nack {
                    return Kind::MarkedNack;
                }
            }
            _ => {}
        }
        kind
    }

    /// Takes a burst's reservation at one port for another burst, and sends word both ways.
    pub(super) fn preempt(&mut self, victim: BurstId, fibre: u32, at: u64) -> Result<(), Error> {
        let (id, hop) = (victim.0, self.bursts.hop_on(victim.0, fibre));
        self.bursts[id].lose(hop, Cause::Preempted);
        if !self.is_late_at_egress(id, hop) {
            self.counts.blame_port(self.bursts[id].batch, fibre);
        }
        self.report_loss(id, hop, at, false);
        self.cancel(&Message::new(Kind::Cancel, id, at, hop, hop))
    }

    /// A cancellation takes as long at each switch as the setup that it follows.
    pub(super) fn cancel(&mut self, message: &Message) -> Result<(), Error> {
        let Message { at, hop, origin, .. } = *message;
        let id = message.subject();
        if hop >= self.bursts[id].reached {
            self.bursts[id].annulled = true;
            return Ok(());
        }
        self.free(id, hop, at)?;
        if !self.ends_at(id, hop) {
            let fibre = self.network.fibres()[self.bursts.leg(id, hop).fibre as usize];
            let there = at + self.scenario.t_setup.0 + fibre.delay.0;
            self.send(Kind::Cancel, id, there, hop + 1, origin);
        }
        Ok(())
    }

    /// Ends a burst's reservation at one switch, if it still has one.
    pub(super) fn free(&mut self, id: u64, hop: u32, at: u64) -> Result<(), Error> {
        let leg = self.bursts.leg_mut(id, hop);
        if !std::mem::take(&mut leg.holds) {
            return Ok(());
        }
        leg.lit = leg.lit.min(at.saturating_sub(leg.first_bit));
        let (id, at, fibre) = (BurstId(id), Ticks(at), leg.fibre as usize);
        let on = Wavelength(leg.wavelength.into());
        let freed = match (&mut self.qos, &mut self.schedulers) {
            (Some(qos), _) => qos.ports[fibre].release_on(id, at, on)?,
            (_, Some(own)) => own.release(fibre, id, at)?,
            _ => self.ports[fibre].release_on(id, at, on)?,
        };
        if let Some(bank) = self.banks.get_mut(self.network.fibres()[fibre].from) {
            bank.release(id, at)?;
        }
        if let Some(observer) = self.observer.as_mut().filter(|_| freed) {
            observer(&Step::Release { fibre, id, at });
        }
        Ok(())
    }
}
