//! What the bursts that arrive have taken, and how much they carry: delay and throughput.

use crate::Estimate;
use crate::statistics::Intervals;

const TICKS_A_SECOND: f64 = 1e12;
/// Delays that agree in this many bits after their first share a bin.
const BIN_BITS: u32 = 8;
/// The further bits that a bin adds up. Their sum over the longest run fits in 64 bits.
const REST_BITS: u32 = 24;
const BINS: usize = 64 << BIN_BITS;
/// The low bits of an `f64` that neither take.
const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - 1 - BIN_BITS - REST_BITS;

/// The end-to-end delay of the bursts that were delivered, in seconds: from a burst's opening at
/// its source until its last bit reaches the egress. The percentiles are right to within 0.4%.
///
/// ```
/// # use burstcheck_network::{Network, Scenario};
/// let text = "topology = 'line:2' \n link-km = 100 \n lengths = 'constant' \n bursts = 9000";
/// let network = Network::new(&Scenario::from_toml(text)?)?;
/// let delay = burstcheck_simulator::Simulation::new(&network).run()?.delay.unwrap();
/// // An offset of 22us, 500us in the fibre, and a length of 100us.
/// assert_eq!((delay.estimate.mean, delay.p99), (622e-6, 622e-6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Delay {
    /// The mean, with its interval. With one batch, `high` is infinite.
    #[serde(flatten)]
    pub estimate: Estimate,
    /// The median.
    pub p50: f64,
    /// What 90% of the bursts took at most.
    pub p90: f64,
    /// The same for 95%.
    pub p95: f64,
    /// The same for 99%.
    pub p99: f64,
    /// The same for 99.9%.
    pub p999: f64,
}

/// The data of the bursts that were delivered, over the whole network.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Throughput {
    /// Bits a second at the scenario's bit rate. With one batch, `high` is infinite.
    #[serde(flatten)]
    pub estimate: Estimate,
    /// The same in the unit of `load`.
    pub erlangs: f64,
    /// The same as a count.
    pub bursts_per_second: f64,
}

/// One batch, with times in ticks.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Batch {
    offered: u64,
    delivered: u64,
    delay: u128,
    length: u128,
}

/// The counted bursts that were delivered, in one replication or in all.
#[derive(Default)]
pub(crate) struct Deliveries {
    batches: Vec<Batch>,
    /// For each bin, its delays and the sum of their further bits.
    bins: Vec<[u64; 2]>,
}

/// The bin of a delay, and its further bits.
#[inline(always)]
fn place(delay: u64) -> (usize, u64) {
    // A float is a logarithm with a linear part, and a signed number becomes one in one step.
    let bits = (delay as i64 as f64).to_bits().wrapping_sub(1_f64.to_bits()) >> DROPPED_BITS;
    ((bits >> REST_BITS) as usize % BINS, bits % (1 << REST_BITS))
}

impl Deliveries {
    /// For one replication.
    pub(crate) fn new(batches: u8) -> Deliveries {
        Deliveries { batches: vec![Batch::default(); batches.into()], bins: vec![[0; 2]; BINS] }
    }

    /// Counts a burst of a batch, unless that is 0. `delay` is the ticks from its opening at the
    /// source until its last bit reaches the egress.
    #[inline(always)]
    pub(crate) fn add(&mut self, batch: u8, delay: u64, length: u64) {
        self.add_all(batch, [(delay, length)]);
    }

    /// As [`Deliveries::add`], for the delay and length of each of several bursts.
    #[inline(always)]
    pub(crate) fn add_all(&mut self, batch: u8, bursts: impl IntoIterator<Item = (u64, u64)>) {
        let Some(index) = usize::from(batch).checked_sub(1) else { return };
        let mut sums = self.batches[index];
        let bins = &mut self.bins[..BINS];
        for (delay, length) in bursts {
            let (bin, rest) = place(delay);
            bins[bin][0] += 1;
            bins[bin][1] += rest;
            sums.delivered += 1;
            sums.delay += u128::from(delay);
            sums.length += u128::from(length);
        }
        self.batches[index] = sums;
    }

    /// Undoes [`Deliveries::add`], for a loop that counts a burst as delivered until it is lost.
    pub(crate) fn take_back(&mut self, batch: u8, delay: u64, length: u64) {
        let Some(index) = usize::from(batch).checked_sub(1) else { return };
        let (bin, rest) = place(delay);
        self.bins[bin][0] -= 1;
        self.bins[bin][1] -= rest;
        let sums = &mut self.batches[index];
        sums.delivered -= 1;
        sums.delay -= u128::from(delay);
        sums.length -= u128::from(length);
    }

    /// Adds a replication to `all`. `offered` gives the bursts of a batch, delivered or not.
    pub(crate) fn add_to(self, all: &mut Deliveries, offered: impl Fn(u8) -> u64) {
        let batches = self.batches.into_iter().zip(1..);
        all.batches.extend(batches.map(|(sums, batch)| Batch { offered: offered(batch), ..sums }));
        all.bins.resize(BINS, [0; 2]);
        for (sum, own) in all.bins.as_flattened_mut().iter_mut().zip(self.bins.as_flattened()) {
            *sum += own;
        }
    }

    /// Threads finish in any order, and sums of floating-point numbers depend on it.
    fn in_order(&self) -> Vec<Batch> {
        let mut batches = self.batches.clone();
        batches.sort_unstable();
        batches
    }

    fn delivered(&self) -> u64 {
        self.batches.iter().map(|batch| batch.delivered).sum()
    }

    /// The mean of the bin that holds the delay which this many thousandths do not exceed.
    fn percentile(&self, thousandths: u64) -> Option<f64> {
        let rank = (self.delivered() * thousandths).div_ceil(1000).max(1);
        let mut so_far = 0;
        let bin = self.bins.iter().position(|[count, _]| {
            so_far += count;
            so_far >= rank
        })?;
        let [count, rests] = self.bins[bin];
        let bits = ((bin as u64) << REST_BITS | (rests / count)) << DROPPED_BITS;
        Some(f64::from_bits(bits + 1_f64.to_bits()).round() / TICKS_A_SECOND)
    }

    /// `None` if no burst was delivered.
    pub(crate) fn delay(&self, intervals: &Intervals) -> Option<Delay> {
        let batches = self.in_order();
        let ticks = intervals.of_ratio(batches.iter().map(|one| (one.delay, one.delivered.into())));
        Some(Delay {
            estimate: ticks.map(|ticks| ticks / TICKS_A_SECOND),
            p50: self.percentile(500)?,
            p90: self.percentile(900)?,
            p95: self.percentile(950)?,
            p99: self.percentile(990)?,
            p999: self.percentile(999)?,
        })
    }

    /// Over `span` ticks. Batches last equally long if `are_timed`, and otherwise as long as their
    /// bursts take to come.
    pub(crate) fn throughput(
        &self,
        intervals: &Intervals,
        span: f64,
        are_timed: bool,
        bit_rate: u64,
    ) -> Throughput {
        let batches = self.in_order();
        let weight = |batch: &Batch| if are_timed { 1 } else { u128::from(batch.offered) };
        let per_weight = intervals.of_ratio(batches.iter().map(|one| (one.length, weight(one))));
        let weights = batches.iter().map(weight).sum::<u128>() as f64;
        let erlangs = per_weight.map(|ticks| ticks * weights / span);
        Throughput {
            estimate: erlangs.map(|erlangs| erlangs * bit_rate as f64),
            erlangs: erlangs.mean,
            bursts_per_second: self.delivered() as f64 / span * TICKS_A_SECOND,
        }
    }
}
