//! From what the replications found to a judgement of each property, with its timeline.

use crate::findings::{Findings, Incident, property_name};
use crate::plan::Plan;
use crate::timeline::Timeline;
use crate::watcher::Watcher;
use crate::world::{LONGEST_QUEUE, World};
use burstcheck_models::Property;
use burstcheck_network::format_duration;
use burstcheck_simulator::guest::{Conclusion, Round};
use burstcheck_simulator::{Error, Judgement, Verdict};
use burstcheck_spec::Ticks;
use burstcheck_spec::text::printable;
use std::collections::BTreeMap;

/// `findings` are by replication.
pub(crate) fn conclude(
    plan: &Plan,
    round: &Round,
    findings: &[(u32, Findings)],
) -> Result<Conclusion, Error> {
    let mut properties = Vec::new();
    let mut incidents = BTreeMap::<u32, Vec<(usize, &Incident)>>::new();
    for position in 0..Property::ALL.len() + plan.protocol.properties().len() {
        let mut judgement = unbroken(plan, position);
        for (replication, findings) in findings {
            let broken = &findings.broken[position];
            if let Some(incident) = broken.first.as_ref().filter(|_| judgement.bursts == 0) {
                judgement.verdict = Verdict::Violated;
                judgement.why = Some(incident.words.clone());
                incidents.entry(*replication).or_default().push((position, incident));
            }
            judgement.bursts += broken.bursts;
        }
        properties.push(judgement);
    }
    for (replication, incidents) in incidents {
        let Some(timeline) = follow(plan, round, replication, &incidents)? else { continue };
        for (position, incident) in incidents {
            let name = &properties[position].name;
            let heading = format!("{} violates {name}: {}", plan.protocol.name(), incident.words);
            let table = timeline.text(&bursts_of(incident));
            properties[position].timeline = Some(format!("{}\n{table}", printable(&heading)));
        }
    }
    Ok(Conclusion { properties, tick: Ticks(plan.units.tick), notes: notes(plan, findings) })
}

/// What is said of a property that no burst breaks.
fn unbroken(plan: &Plan, position: usize) -> Judgement {
    let name = property_name(plan.protocol, position);
    let waiver = plan.protocol.waivers().iter().find(|waiver| waiver.name == name);
    let watcher = position.checked_sub(Property::ALL.len()).map(|own| &plan.watchers.all[own]);
    match (waiver, watcher) {
        (Some(waiver), _) => Judgement::new(name, Verdict::Waived, Some(&waiver.reason)),
        (_, Some(Watcher::NotJudged(why))) => Judgement::new(name, Verdict::NotJudged, Some(why)),
        _ => Judgement::new(name, Verdict::Unbroken, None),
    }
}

fn bursts_of(incident: &Incident) -> Vec<u64> {
    [incident.burst].into_iter().chain(incident.other).collect()
}

/// Runs a replication again, as far as these incidents. `None` if it is interrupted first.
fn follow(
    plan: &Plan,
    round: &Round,
    index: u32,
    incidents: &[(usize, &Incident)],
) -> Result<Option<Timeline>, Error> {
    let mut replication = round.again(index);
    let mut world = World::new(plan, Some(&mut replication))?;
    world.timeline = Timeline::of(incidents.iter().flat_map(|(_, one)| bursts_of(one)).collect());
    world.run()?;
    let has_recurred = |(position, _): &(usize, _)| world.findings.broken[*position].bursts > 0;
    Ok(incidents.iter().all(has_recurred).then_some(world.timeline))
}

fn notes(plan: &Plan, findings: &[(u32, Findings)]) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(node) = findings.iter().find_map(|(_, findings)| findings.overloaded) {
        let name = &plan.network.topology().nodes()[node].name;
        notes.push(format!("setups reach switch {name} faster than it can process them; those that found {LONGEST_QUEUE} waiting count as lost messages"));
    }
    let names = plan.parameters_in_ticks().join(", ");
    if !names.is_empty() && plan.network.scenario().tick.is_none() {
        let tick = format_duration(Ticks(plan.units.tick));
        notes.push(format!("the protocol has plain numbers in {names}; as a time, 1 stands for {tick}. See --set and --tick"));
    }
    notes
}
