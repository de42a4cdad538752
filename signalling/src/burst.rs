//! A burst that is under way: its route, its light, and what its upper layers have heard.

use crate::event::NEVER;
use crate::pool::NOBODY;
use crate::quantity::Quantity;
use crate::station::Lane;
use burstcheck_simulator::Cause;
use burstcheck_simulator::guest::Arrival;
use burstcheck_spec::{MAX_FIELDS, MessageId, Role};

/// The place of light that has left its burst's route.
pub(crate) const ASTRAY: u16 = u16::MAX;

/// What a message carries.
#[derive(Clone, Copy, Default)]
pub(crate) struct Letter {
    pub(crate) fields: [Quantity; MAX_FIELDS],
    /// The attempt that it belongs to.
    pub(crate) attempt: u32,
}

/// Its fields are in the order of how often they are read, and reading ahead takes one from each
/// line of the cache.
#[derive(Default)]
#[repr(C, align(64))]
pub(crate) struct Burst {
    /// One for each place, from the source to the destination.
    pub(crate) legs: Vec<Leg>,
    pub(crate) rays: Vec<Ray>,
    /// Its messages, its stations with a clock running, and its end if that is to be told.
    pub(crate) pending: u32,
    /// How many events it has had, which orders those that are otherwise tied.
    pub(crate) events: u32,
    /// How many more rows it may fire before it is suspected of a flood.
    pub(crate) rows_left: i32,
    pub(crate) messages: u32,
    /// Its number is [`NEVER`] once the slot is free.
    pub(crate) arrival: Arrival,
    /// Which of the plan's constants its rows read.
    pub(crate) constants: u32,
    /// How many attempts its source has given up. Whatever is left of those is stale.
    pub(crate) attempt: u32,
    pub(crate) is_traced: bool,
    /// When its latest setup arrives.
    pub(crate) setup_due: u64,
    /// The ticks for which it has held wavelengths of fibres.
    pub(crate) held: u64,
    pub(crate) service: Service,
    pub(crate) mishaps: Mishaps,
    /// Its messages that wait at switches, in order of arrival.
    pub(crate) queued: Vec<Queued>,
    /// For each thing that the file's own properties can leave owed, when it is due.
    pub(crate) owed: Vec<Option<u64>>,
}

/// A place on a route, and the link into it.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    /// The time that light takes from the source.
    pub(crate) distance: u64,
    /// No light of the burst that has arrived here lasts beyond this.
    pub(crate) lit_until: u64,
    /// [`NOBODY`] on the link from the source, and on that to the destination.
    pub(crate) fibre: u32,
    pub(crate) station: u32,
    pub(crate) role: Role,
    /// A bit for each notice that its machine has given.
    pub(crate) told: u8,
    /// Whether a setup was put to the port of `fibre`.
    pub(crate) was_tried: bool,
}

impl Leg {
    #[inline(always)]
    pub(crate) fn new(role: Role, fibre: u32, distance: u64) -> Leg {
        Leg { distance, lit_until: 0, fibre, station: NOBODY, role, told: 0, was_tried: false }
    }
}

/// Unbroken light on one link, timed as it reaches the far end.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub(crate) start: u64,
    /// As far as is known. Whatever stops the light further back brings it forward.
    pub(crate) end: u64,
    pub(crate) lane: Lane,
    /// The ray from the source that it is part of.
    pub(crate) root: u32,
    pub(crate) attempt: u32,
    /// The station whose cross-connect it now follows, and the ray that leaves that.
    pub(crate) through: u32,
    pub(crate) onward: u32,
    /// Where it arrives.
    pub(crate) place: u16,
    /// The switches that it has passed since it went astray.
    pub(crate) detour: u16,
    pub(crate) has_arrived: bool,
    /// For a root: whether any of its light was dropped, went astray or collided.
    pub(crate) is_spoiled: bool,
}

impl Ray {
    /// Whether any of it has yet to arrive.
    #[inline(always)]
    pub(crate) fn remains(&self, now: u64) -> bool {
        self.end > self.start.max(now)
    }

    #[inline(always)]
    pub(crate) fn is_arriving(&self, now: u64) -> bool {
        self.start <= now && now < self.end
    }
}

pub(crate) struct Queued {
    pub(crate) place: u16,
    pub(crate) message: MessageId,
    pub(crate) letter: Letter,
    pub(crate) since: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SourceStage {
    Sending,
    Refused,
    Done,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum DestinationStage {
    #[default]
    Unaware,
    Offered,
    Taken,
    Ended,
}

impl DestinationStage {
    /// Whether its upper layer has yet to hear how the burst ended.
    pub(crate) fn is_waiting(self) -> bool {
        matches!(self, DestinationStage::Offered | DestinationStage::Taken)
    }
}

/// How a destination stands with an earlier attempt.
#[derive(Clone, Copy, Default)]
pub(crate) struct Earlier {
    pub(crate) destination: DestinationStage,
    pub(crate) is_spoiled: bool,
}

/// What a burst's upper layers have heard, and what they are owed. An instant that has not come to
/// pass, or a deadline that was not set, is [`NEVER`].
#[derive(Clone, Copy)]
pub(crate) struct Service {
    pub(crate) source: SourceStage,
    pub(crate) destination: DestinationStage,
    /// Whether the source's upper layer is still busy with it.
    pub(crate) is_open: bool,
    /// Whether the destination will not get all the light, while that matters.
    pub(crate) is_spoiled: bool,
    pub(crate) earlier: Earlier,
    /// The present attempt's ray from the source.
    pub(crate) root: u32,
    /// When the last bit leaves the source, unless that stops early.
    pub(crate) last_bit: u64,
    /// When it first met contention or a lost message, and when the second of those.
    pub(crate) excused_at: u64,
    pub(crate) lost_at: u64,
    /// When a refusal must have stopped the source.
    pub(crate) stopped_by: u64,
    /// When its end must have reached the destination, and have freed every switch.
    pub(crate) heard_by: u64,
    pub(crate) freed_by: u64,
    /// How long its setups have stood in queues, by which those two are put off.
    pub(crate) waited: u64,
}

impl Default for Service {
    fn default() -> Service {
        Service {
            source: SourceStage::Sending,
            destination: DestinationStage::Unaware,
            is_open: true,
            is_spoiled: false,
            earlier: Earlier::default(),
            root: NOBODY,
            last_bit: NEVER,
            excused_at: NEVER,
            lost_at: NEVER,
            stopped_by: NEVER,
            heard_by: NEVER,
            freed_by: NEVER,
            waited: 0,
        }
    }
}

impl Service {
    pub(crate) fn is_excused(&self) -> bool {
        self.excused_at != NEVER
    }

    pub(crate) fn has_lost_a_message(&self) -> bool {
        self.lost_at != NEVER
    }
}

/// What has gone wrong with a burst, each with the first place at which it did.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mishaps {
    pub(crate) refused: Option<(u16, Cause)>,
    pub(crate) cut: Option<u16>,
    pub(crate) collided: Option<u16>,
    pub(crate) misdelivered: Option<u16>,
    /// Where its light left its route.
    pub(crate) strayed: Option<u16>,
    /// The number of the last burst that its light or its cross-connect ran into.
    pub(crate) other: Option<u64>,
    /// A bit for each property that it has broken.
    pub(crate) broken: u64,
}

impl Burst {
    /// The place of its destination.
    #[inline(always)]
    pub(crate) fn exit(&self) -> u16 {
        self.legs.len() as u16 - 1
    }

    #[inline(always)]
    pub(crate) fn leg(&self, place: u16) -> &Leg {
        &self.legs[usize::from(place)]
    }

    #[inline(always)]
    pub(crate) fn leg_mut(&mut self, place: u16) -> &mut Leg {
        &mut self.legs[usize::from(place)]
    }

    /// Whether any of its light has yet to reach this place, or one before it.
    pub(crate) fn has_light_for(&self, place: u16, now: u64) -> bool {
        self.rays.iter().any(|ray| ray.place <= place && ray.remains(now))
    }

    /// When the last bit reached the destination, if some attempt arrived whole.
    pub(crate) fn delivered_at(&self) -> Option<u64> {
        let is_whole = |ray: &&Ray| {
            ray.place == 1 && !ray.is_spoiled && ray.end - ray.start == self.arrival.length
        };
        let root = self.rays.iter().find(is_whole)?;
        Some(root.end + self.leg(self.exit()).distance - self.leg(1).distance)
    }

    /// Whether all of it has left the source. Only its upper layer can end an unannounced one.
    #[inline(always)]
    pub(crate) fn is_sent(&self, is_announced: bool, now: u64) -> bool {
        self.service.last_bit <= now && (is_announced || !self.service.is_open)
    }

    /// Where a burst that did not arrive whole is lost, and why. What can harm others comes first.
    pub(crate) fn gravest_mishap(&self) -> (u16, Cause) {
        let Mishaps { misdelivered, collided, refused, cut, .. } = self.mishaps;
        let with = |place: Option<u16>, cause| place.map(|place| (place, cause));
        let was_lit = self.service.root != NOBODY;
        with(misdelivered, Cause::Misdelivered)
            .or(with(collided, Cause::Collided))
            .or(refused)
            .or(with(cut, Cause::Cut).filter(|_| was_lit))
            .unwrap_or((0, Cause::Unsent))
    }
}
