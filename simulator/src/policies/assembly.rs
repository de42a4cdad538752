//! Assembly: the data that waits to leave, and the length of the bursts that it makes.

use crate::Error;
use crate::source::Choices;
use crate::traffic::LONGEST;
use burstcheck_network::Network;
use burstcheck_spec::policies::Assembly;
use std::collections::VecDeque;

/// Packets in one period, beyond which a warm-up of whole periods takes too long.
const MANY_PACKETS: f64 = 50_000.0;
/// The share of the load whose queues a warm-up need not wait for.
const NEGLIGIBLE: f64 = 0.001;

/// The data of each flow that waits to leave. Empty without assembly or resending.
pub(crate) struct Assemblers(pub(crate) Vec<Queue>);

#[derive(Clone, Default)]
pub(crate) struct Queue {
    pub(crate) waiting: u64,
    /// The same data, oldest first.
    pieces: VecDeque<Piece>,
    /// Whether a burst can leave some of it behind. If not, one piece stands for all.
    splits: bool,
    pub(crate) timer_runs: bool,
    pub(crate) timer_has_run: bool,
    /// DBA: the end of the learning phase, and of the silence after which another may start.
    pub(crate) learning_until: u64,
    pub(crate) recent_until: u64,
}

/// Data, and when the first of it reached its source.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) opened: u64,
    pub(crate) length: u64,
}

impl Assemblers {
    pub(crate) fn new(network: &Network) -> Assemblers {
        let used = network.scenario().assembly.is_some() || network.scenario().resend;
        let queue =
            Queue { splits: network.scenario().longest_burst.is_some(), ..Queue::default() };
        Assemblers(vec![queue; if used { network.flows().len() } else { 0 }])
    }
}

impl Queue {
    pub(crate) fn add(&mut self, Piece { opened, length }: Piece) {
        let length = length.min(LONGEST as u64 - self.waiting);
        self.waiting += length;
        match self.pieces.back_mut() {
            Some(all) if !self.splits => {
                *all = Piece { opened: all.opened.min(opened), length: self.waiting };
            }
            Some(last) if last.opened > opened => {
                let place = self.pieces.partition_point(|piece| piece.opened <= opened);
                self.pieces.insert(place, Piece { opened, length });
            }
            _ => self.pieces.push_back(Piece { opened, length }),
        }
    }

    /// Takes the oldest data for a burst. At least `length` must be waiting.
    pub(crate) fn take(&mut self, length: u64) -> Piece {
        let opened = self.pieces[0].opened;
        self.waiting -= length;
        let mut left = length;
        while let Some(piece) = self.pieces.pop_front_if(|piece| piece.length <= left) {
            left -= piece.length;
        }
        if let Some(piece) = self.pieces.front_mut() {
            piece.length -= left;
        }
        Piece { opened, length }
    }
}

/// The mean length of what arrives, in ticks, and its load.
fn arriving(network: &Network) -> (f64, f64) {
    let Some(all) = network.recorded() else {
        return (network.scenario().mean_burst.0 as f64, network.scenario().load);
    };
    let total: f64 = all.iter().map(|burst| burst.length.0 as f64).sum();
    let span = all.last().zip(all.first()).map_or(0, |(last, first)| last.at.0 - first.at.0);
    (total / all.len() as f64, total / span.max(1) as f64)
}

/// Refuses settings that would make hundreds of bursts of each packet.
pub(super) fn check(network: &Network, typical_length: f64) -> Result<(), Error> {
    let scenario = network.scenario();
    let (packet, _) = arriving(network);
    let period = if scenario.dba { scenario.dba_period } else { scenario.assembly_period };
    let resends = scenario.assembly.is_some() && scenario.resend;
    let cause = if scenario.longest_burst.is_some_and(|most| (most.0 as f64) < packet / 100.0) {
        "longest-burst: it is under a hundredth of the mean packet"
    } else if resends && (period.0 as f64) < typical_length / 100.0 {
        "resend: the period of assembly is under a hundredth of a burst, so each would be resent hundreds of times while another passes"
    } else {
        return Ok(());
    };
    Err(Error::Settings(cause.into()))
}

/// The mean length of a burst, in ticks. Under assembly it is an estimate.
pub(crate) fn typical_length(network: &Network) -> f64 {
    let scenario = network.scenario();
    let (packet, load) = arriving(network);
    let Some(assembly) = scenario.assembly else { return packet };
    let in_a_period =
        load / Choices::new(network).active() as f64 * scenario.assembly_period.0 as f64;
    let mean = match assembly {
        // A turn that finds no packet makes no burst.
        Assembly::RoundRobin => in_a_period / -(-in_a_period / packet).exp_m1(),
        _ => in_a_period + packet,
    };
    let longest = scenario.longest_burst.map_or(f64::MAX, |longest| longest.0 as f64);
    mean.clamp(scenario.shortest_burst.0 as f64, longest)
}

/// The ticks in which the queues go through a cycle, of which a warm-up takes twenty. It is the
/// period, unless that is long and nearly every burst leaves for its size.
pub(crate) fn cycle(network: &Network) -> f64 {
    let scenario = network.scenario();
    let period = scenario.assembly.map_or(0, |_| scenario.assembly_period.0) as f64;
    let (packet, load) = arriving(network);
    let Some(longest) = scenario.longest_burst.filter(|_| period * load / packet > MANY_PACKETS)
    else {
        return period;
    };
    let filling = longest.0 as f64 / (load * slowest_share(network));
    // Queues start in step, and drift apart by the square root of their packets. With n packets in
    // a burst, n / 4 bursts leave under 1% of that rhythm.
    let cycle = filling * (longest.0 as f64 / packet / 80.0).max(1.0);
    if 20.0 * cycle < period { cycle } else { period }
}

/// The least share of the load that a flow has, of those that matter.
fn slowest_share(network: &Network) -> f64 {
    let mut shares = Vec::from_iter(network.flows().iter().map(|flow| flow.share));
    shares.sort_by(f64::total_cmp);
    let mut so_far = 0.0;
    let matters = |share: &f64| {
        so_far += share;
        so_far > NEGLIGIBLE
    };
    shares.into_iter().find(matters).unwrap_or(1.0)
}
