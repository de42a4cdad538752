//! Traffic engineering: sources whose routes meet start far apart in the spectrum (Teng 4.2.2).

use crate::Error;
use burstcheck_network::Network;
use std::ops::Range;

const USUAL_GROUPS: usize = 8;
const MOST_SOURCES: usize = 1024;
/// Loads are whole numbers up to this, so that ties are exact.
const HEAVIEST: f64 = (1 << 20) as f64;

/// The wavelengths from a node's start up to the next group's.
pub(crate) type Share = Range<u32>;

/// The share of each node. A node that sends nothing has an empty one.
pub(crate) fn shares(network: &Network) -> Result<Vec<Share>, Error> {
    let mut sources: Vec<u32> = network.flows().iter().map(|flow| flow.source).collect();
    sources.sort_unstable();
    sources.dedup();
    let (count, width) = (sources.len(), network.most_wavelengths() as usize);
    let groups =
        network.scenario().te_groups.map_or(USUAL_GROUPS.min(count).min(width), |k| k as usize);
    if count > MOST_SOURCES {
        return Err(Error::Settings(format!(
            "assign: interference is worked out for at most {MOST_SOURCES} sources, and there are {count}"
        )));
    }
    if groups > count.min(width) {
        return Err(Error::Settings(format!(
            "te-groups: {groups} groups need as many sources and wavelengths, and there are {count} and {width}"
        )));
    }
    let levels = levels(network, &sources);
    let mut shares = vec![0..0; network.topology().nodes().len()];
    for (place, group) in in_order(partition(&levels, groups), &levels).into_iter().enumerate() {
        let [start, next] = [place, place + 1].map(|place| (place * width / groups) as u32);
        group.into_iter().for_each(|member| shares[sources[member] as usize] = start..next);
    }
    Ok(shares)
}

/// `IL(i, j)`, from a set of sources for each fibre.
fn levels(network: &Network, sources: &[u32]) -> Vec<Vec<u64>> {
    let index = |source: u32| sources.partition_point(|&other| other < source);
    let words = sources.len().div_ceil(64);
    let mut users = vec![0_u64; words * network.fibres().len()];
    for flow in network.flows() {
        let source = index(flow.source);
        for fibre in network.route(flow) {
            users[fibre * words + source / 64] |= 1 << (source % 64);
        }
    }
    let heaviest = network.flows().iter().map(|flow| flow.share).fold(0.0, f64::max);
    let (mut levels, mut met) = (vec![vec![0; sources.len()]; sources.len()], vec![0; words]);
    for flow in network.flows() {
        met.fill(0);
        for fibre in network.route(flow) {
            met.iter_mut().zip(&users[fibre * words..]).for_each(|(met, users)| *met |= users);
        }
        let source = index(flow.source);
        let load = (flow.share / heaviest * HEAVIEST).round() as u64;
        met[source / 64] &= !(1 << (source % 64));
        for (other, level) in levels[source].iter_mut().enumerate() {
            *level += load * (met[other / 64] >> (other % 64) & 1);
        }
    }
    levels
}

fn partition(levels: &[Vec<u64>], groups: usize) -> Vec<Vec<usize>> {
    let count = levels.len();
    let combined = |i: usize, j: usize| levels[i][j] + levels[j][i];
    let totals: Vec<u64> = (0..count).map(|i| (0..count).map(|j| combined(i, j)).sum()).collect();
    let mut left: Vec<usize> = (0..count).collect();
    let group = |group: usize| {
        let (mut members, mut with_members) = (Vec::new(), vec![0; count]);
        for _ in 0..(count - group).div_ceil(groups) {
            let costs = if members.is_empty() { &totals } else { &with_members };
            let Some(least) = (0..left.len()).min_by_key(|&at| costs[left[at]]) else { break };
            let next = left.remove(least);
            for (other, sum) in with_members.iter_mut().enumerate() {
                *sum += combined(other, next);
            }
            members.push(next);
        }
        members
    };
    (0..groups).map(group).collect()
}

/// The groups in the order of their start wavelengths.
fn in_order(mut groups: Vec<Vec<usize>>, levels: &[Vec<u64>]) -> Vec<Vec<usize>> {
    let toward = |from: &[usize], to: &[usize]| -> u64 {
        from.iter().map(|&i| to.iter().map(|&j| levels[i][j]).sum::<u64>()).sum()
    };
    let mut ordered: Vec<Vec<usize>> = Vec::new();
    loop {
        let cost = |&at: &usize| match ordered.last() {
            Some(last) => toward(last, &groups[at]),
            None => {
                let others =
                    (0..groups.len()).filter(|&other| other != at).map(|other| &groups[other]);
                others.map(|other| toward(&groups[at], other) + toward(other, &groups[at])).sum()
            }
        };
        let Some(least) = (0..groups.len()).min_by_key(cost) else { return ordered };
        ordered.push(groups.remove(least));
    }
}
