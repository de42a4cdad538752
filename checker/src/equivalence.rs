//! Teng's claims (2004, section 2.2.5) that some reservation schemes are the same scheme.
//!
//! Each is tried at every point of a grid of parameters. At each point the search covers request
//! sequences of any length: time is kept relative to now, so there are finitely many states.
//!
//! One wavelength is enough. Each wavelength of a port sees some sequence of requests, so schemes
//! that always admit the same requests to it offer any pick the same choice, at any port size.

use crate::search::{Finding, Search};
use burstcheck_spec::rules::{End, Interval, Scheme, Setup, Timing};
use burstcheck_spec::{BurstId, Ticks};
use serde::Serialize;
use stateright::{Model, Property};

/// The bounds of the grid, in words.
pub const GRID: &str =
    "t_setup 1 to 3, t_oxc 0 to 6, k 1 to 4, and three burst lengths from a least of 1 to 3";

/// A point of the grid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Time to process a setup.
    pub t_setup: u64,
    /// Time to configure a cross-connect.
    pub t_oxc: u64,
    /// The most switches that a burst has still to pass.
    pub k: u64,
    /// The least burst length.
    pub min_length: u64,
    /// The offsets that requests may have.
    pub offsets: Vec<u64>,
}

/// One request of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Request {
    pub at: u64,
    pub offset: u64,
    pub length: u64,
}

/// Requests of which both schemes accept all but the last, which only the first scheme accepts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Distinction {
    /// Where on the grid.
    pub point: Point,
    /// By how many ticks the point misses the stated region; 0 if it is inside.
    pub outside_by: u64,
    /// The sequence.
    pub requests: Vec<Request>,
}

/// What the grid says of one claim.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// The stated region.
    pub region: &'static str,
    /// The two schemes said to agree there.
    pub schemes: [Scheme; 2],
    /// How many points inside the region they agree on.
    pub agreeing: usize,
    /// How many points inside the region there are.
    pub inside: usize,
    /// The distinction that is nearest the region. If it is inside, the claim is false.
    pub nearest: Option<Distinction>,
}

impl Claim {
    /// Whether the schemes agree at every point inside the region.
    pub fn holds(&self) -> bool {
        self.agreeing == self.inside
    }
}

/// Decides the three exact claims, for each pair of schemes. `None` if a search ran out of memory.
///
/// ```no_run
/// use burstcheck_checker::equivalence::{Claim, Distinction, Point, Request, check_claims};
///
/// let claims: Vec<Claim> = check_claims().expect("enough memory");
/// for claim in &claims {
///     println!("{:?} agree where {}: {}", claim.schemes, claim.region, claim.holds());
///     if let Some(Distinction { point: Point { t_oxc, .. }, requests, .. }) = &claim.nearest {
///         let Request { at, .. } = requests[requests.len() - 1];
///         println!("with t_oxc {t_oxc}, they part at {at}");
///     }
/// }
/// ```
pub fn check_claims() -> Option<Vec<Claim>> {
    type Distance = fn(&Point) -> u64;
    let slow_switch: Distance = |p| (p.k * p.t_setup + 1).saturating_sub(p.t_oxc);
    let long_bursts: Distance = |p| (p.k * p.t_setup + 1).saturating_sub(p.t_oxc + p.min_length);
    let constant: Distance = |p| p.offsets[p.offsets.len() - 1] - p.offsets[0];
    let (voids, queue) = ([Scheme::Jet, Scheme::Horizon], [Scheme::Horizon, Scheme::JitPlus]);
    let constant_offsets =
        grid().map(|point| Point { offsets: vec![point.k * point.t_setup + point.t_oxc], ..point });
    let mut claims = Vec::new();
    for (region, distance) in
        [("t_oxc > k * t_setup", slow_switch), ("min_length + t_oxc > k * t_setup", long_bursts)]
    {
        for schemes in [voids, queue] {
            claims.push(claim(region, schemes, distance, grid().collect())?);
        }
    }
    let points = constant_offsets.chain(grid().filter(|point| point.k > 1)).collect();
    claims.push(claim("the offset is constant", voids, constant, points)?);
    Some(claims)
}

/// Offsets are the least for 1 to `k` switches, by Teng's expression 1.1.
fn grid() -> impl Iterator<Item = Point> {
    let timings = (1..=3).flat_map(|t_setup| (0..=6).rev().map(move |t_oxc| (t_setup, t_oxc)));
    timings.flat_map(|(t_setup, t_oxc)| {
        let sizes = (1..=4).flat_map(|k| (1..=3).map(move |min_length| (k, min_length)));
        sizes.map(move |(k, min_length)| Point {
            t_setup,
            t_oxc,
            k,
            min_length,
            offsets: (1..=k).map(|left| left * t_setup + t_oxc).collect(),
        })
    })
}

fn claim(
    region: &'static str,
    schemes: [Scheme; 2],
    distance: fn(&Point) -> u64,
    mut points: Vec<Point>,
) -> Option<Claim> {
    points.sort_by_key(distance);
    let mut claim = Claim { region, schemes, agreeing: 0, inside: 0, nearest: None };
    for point in points {
        let outside_by = distance(&point);
        if outside_by > 0 && claim.nearest.is_some() {
            break;
        }
        claim.inside += usize::from(outside_by == 0);
        let wavelength = OneWavelength { schemes, point };
        match Search::new(&wavelength).threads(1).fail_fast(true).run().findings.pop()?.1 {
            Finding::Absent => claim.agreeing += usize::from(outside_by == 0),
            Finding::Found(path) => {
                let requests = wavelength.requests(&path.actions);
                claim.nearest.get_or_insert(Distinction {
                    point: wavelength.point,
                    outside_by,
                    requests,
                });
            }
            Finding::Unknown => return None,
        }
    }
    Some(claim)
}

struct OneWavelength {
    schemes: [Scheme; 2],
    point: Point,
}

impl Model for OneWavelength {
    /// What both schemes have booked, or nothing once they have differed.
    type State = Option<Vec<Interval>>;
    /// A request's offset and length, or else a tick.
    type Action = Option<(u64, u64)>;

    fn init_states(&self) -> Vec<Self::State> {
        vec![Some(Vec::new())]
    }

    fn actions(&self, _: &Self::State, actions: &mut Vec<Self::Action>) {
        let lengths = self.point.min_length..self.point.min_length + 3;
        actions.extend(
            self.point
                .offsets
                .iter()
                .flat_map(|&offset| lengths.clone().map(move |length| Some((offset, length)))),
        );
        actions.push(None);
    }

    fn next_state(&self, state: &Self::State, action: Self::Action) -> Option<Self::State> {
        let booked = state.as_ref()?;
        let Some((offset, length)) = action else {
            let earlier = |instant: Ticks| Ticks(instant.0.saturating_sub(1));
            let aged = booked.iter().filter_map(|interval| match interval.end {
                End::At(end) if end.0 > 1 => {
                    Some(Interval { from: earlier(interval.from), end: End::At(earlier(end)) })
                }
                _ => None,
            });
            return Some(Some(aged.collect()));
        };
        let timing = Timing::new(Ticks(self.point.t_setup), Ticks(self.point.t_oxc));
        let claim = Setup::new(BurstId(0), Ticks(0), Ticks(offset), Some(Ticks(length)))
            .claim(timing)
            .ok()??;
        match self.schemes.map(|scheme| scheme.admits(&claim, booked)) {
            [true, true] => Some(Some([booked.as_slice(), &[claim.interval]].concat())),
            [false, false] => None,
            _ => Some(None),
        }
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always("agree", |_, state: &Self::State| state.is_some())]
    }
}

impl OneWavelength {
    fn requests(&self, path: &[usize]) -> Vec<Request> {
        let (mut actions, mut at, mut requests) = (Vec::new(), 0, Vec::new());
        self.actions(&None, &mut actions);
        for &position in path {
            match actions[position] {
                Some((offset, length)) => requests.push(Request { at, offset, length }),
                None => at += 1,
            }
        }
        requests
    }
}
