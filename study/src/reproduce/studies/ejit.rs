//! E-JIT+ against JIT+ and E-JIT (the E-JIT+ dissertation, chapter 5).

use super::papers::EJIT;
use crate::Error;
use crate::plot::{Axis, Chart};
use crate::reproduce::figure::{Estimate, Figure};
use crate::reproduce::lab::{Lab, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{CLEARLY_LOWER, LOWER, Rule, SAME, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_analysis::Solution;
use burstcheck_network::{Network, RouteTies, Scenario};
use burstcheck_spec::Ticks;
use burstcheck_spec::rules::Scheme;

pub(super) const STUDY: Study = Study {
    name: "e-jit+",
    title: "Does E-JIT+ beat JIT+?",
    paper: EJIT,
    setting: "The dissertation plots loss “in the last hop”, and has loss grow with the hops. We \
        read that as the loss on the longest routes, since on the irregular networks their last link \
        alone loses nothing. We take its λ/μ as Erlangs from each node, and routes of fewest hops. \
        It gives no burst length, so we take the 50 ms of Teng's first scenario, whose times and \
        simulator it uses. That simulator picks one of several shortest routes arbitrarily, so we \
        try three rules. All schemes see the same bursts.",
    files: &["ejit-"],
    passages: &[topologies, loads, oxc, setup, over_ejit, order_16, order_20, flat, degree, fccn],
    charts,
};

const SPREAD: Variant = Variant::named("tied routes spread evenly");
const LOWEST: Variant =
    Variant::new("ties going to the lowest-numbered node", |to| to.route_ties = RouteTies::Lowest);
const DRAWN: Variant = Variant::new("ties drawn at random", |to| to.route_ties = RouteTies::Random);
const SHORTER: Variant =
    Variant::new("the 10 ms bursts of Teng's second scenario", |to| to.mean_burst.0 /= 5);
const TIES: &[Variant] = &[SPREAD, LOWEST, DRAWN];
const TIES_AND_LENGTHS: &[Variant] = &[SPREAD, LOWEST, DRAWN, SHORTER];

const AS_JIT_PLUS: Variant =
    Variant::new("E-JIT+ held to two reservations", |to| replace(to, Scheme::JitPlus));
const AS_EJIT: Variant =
    Variant::new("E-JIT+ held to one reservation", |to| replace(to, Scheme::EJit));
const NO_CHORDS: Variant = Variant::new("every network replaced by the ring of 16", |to| {
    to.topology = "ring:16".into();
    to.load = 512.0;
    to.seed = 1;
});
const TINY: Variant =
    Variant::new("bursts of only 1 ms", |to| to.mean_burst = Ticks(1_000_000_000));

const NETWORKS: [&str; 10] = [
    "D4T(1,15,5,13)",
    "D3T(1,15,5)",
    "torus:4x4",
    "ring:16",
    "D4T(1,19,3,9)",
    "D3T(1,19,7)",
    "eon",
    "arpanet",
    "ring:20",
    "nsfnet",
];
const SCHEMES: [&str; 3] = ["E-JIT", "JIT+", "E-JIT+"];
/// Erlangs from each of 16 nodes.
const LOADS: [f64; 6] = [12.8, 19.2, 25.6, 32.0, 44.8, 64.0];
/// Microseconds.
const T_OXC: [f64; 5] = [20.0, 100.0, 1e3, 1e4, 1e5];
const T_SETUP: [f64; 6] = [1.0, 2.5, 5.0, 7.5, 10.0, 12.5];

fn replace(scenario: &mut Scenario, by: Scheme) {
    if scenario.scheme == Scheme::EJitPlus {
        scenario.scheme = by;
    }
}

/// A network's name in a sentence.
fn called(network: &str) -> String {
    match network.split_once(':') {
        Some(("ring", nodes)) => format!("the ring of {nodes}"),
        Some(_) => "the torus".into(),
        None => network.to_uppercase(),
    }
}

fn loss(file: &str, wanted: &str, scheme: &str) -> Figure {
    at(file, format!("{wanted}; scheme={scheme}")).longest()
}

fn gain(passage: &mut Passage, opening: &str, [file, wanted, other]: [&str; 3], rule: Rule) {
    let ratio = loss(file, wanted, "E-JIT+").over(loss(file, wanted, other));
    passage.compare(format!("{opening}, E-JIT+ loses # times as much as {other}"), ratio, rule);
}

/// Section 5.2 calls the gain significant at 64 wavelengths, except on rings of over 16 nodes, and
/// the chapter opposes it to the similar performance of the older schemes.
fn on_every_network(mut passage: Passage, other: &str) -> Passage {
    for (network, w) in NETWORKS.into_iter().flat_map(|name| [(name, 32), (name, 64)]) {
        let rule = if w == 64 && network != "ring:20" { CLEARLY_LOWER } else { LOWER };
        let opening = format!("On {} with {w} wavelengths", called(network));
        gain(
            &mut passage,
            &opening,
            ["ejit-channels", &format!("{network}; wavelengths={w}"), other],
            rule,
        );
    }
    passage.read_as(TIES_AND_LENGTHS)
}

fn queued(t_setup: f64) -> Estimate {
    let loss = |scheme| loss("ejit-queue", &format!("t-setup={t_setup}us"), scheme);
    loss("E-JIT+").over(loss("JIT+"))
}

fn against_jit_plus(mut passage: Passage) -> Passage {
    passage.evidence(
        "On one port with offsets of 1.3 times t_oxc, E-JIT+ loses # times as much as JIT+",
        queued(0.3),
        SAME,
    );
    passage.evidence(
        "With offsets of 11 times t_oxc and short bursts, it loses # times as much",
        queued(10.0),
        CLEARLY_LOWER,
    );
    passage.read_as(TIES_AND_LENGTHS).control(AS_JIT_PLUS).because(
        "The two schemes decide alike until a wavelength could hold a third reservation, which takes an \
         offset longer than twice t_oxc and a whole burst (Teng, §2.2.5). We do not know where the \
         published gain comes from.",
    )
}

fn topologies() -> Passage {
    let statement =
        "E-JIT+ loses less than JIT+ on every topology, and significantly less at 64 wavelengths.";
    let passage = Passage::new("ejit-beats-jit+", "5.1 and 5.2, Figures 5.1 to 5.5", statement);
    against_jit_plus(on_every_network(passage, "JIT+"))
}

fn at_load(topology: &str, each: f64) -> String {
    format!("topology={topology}; load={:.1}", 16.0 * each)
}

fn loads() -> Passage {
    let statement = "E-JIT+ loses slightly less than JIT+ at every load that causes loss.";
    let mut passage =
        Passage::new("ejit-beats-jit+-by-load", "5.1, Figures 5.6 and 5.7", statement);
    let on_ring = LOADS[2..].iter().map(|&load| ("ring:16", load));
    for (network, load) in on_ring.chain([("D3T(1,15,5)", 64.0)]) {
        let opening = format!("On {} at {load} Erlangs a node", called(network));
        gain(&mut passage, &opening, ["ejit-load", &at_load(network, load), "JIT+"], LOWER);
    }
    against_jit_plus(passage)
}

fn oxc() -> Passage {
    let statement = "E-JIT+ loses less than JIT+ for t_oxc from 20 µs to 100 ms.";
    let mut passage = Passage::new("ejit-beats-jit+-by-t-oxc", "5.4, Figure 5.12", statement);
    for (time, words) in T_OXC.into_iter().zip(["20 µs", "100 µs", "1 ms", "10 ms", "100 ms"]) {
        let opening = format!("On ARPANET with a t_oxc of {words}");
        gain(&mut passage, &opening, ["ejit-oxc", &format!("t-oxc={time}us"), "JIT+"], LOWER);
    }
    against_jit_plus(passage)
}

fn setup() -> Passage {
    let statement = "E-JIT+ loses less than JIT+ for setup times from 1 to 12.5 µs.";
    let mut passage = Passage::new("ejit-beats-jit+-by-t-setup", "5.4, Figure 5.14", statement);
    for time in T_SETUP {
        let opening = format!("On ARPANET with a setup time of {time} µs");
        gain(&mut passage, &opening, ["ejit-setup", &format!("t-setup={time}us"), "JIT+"], LOWER);
    }
    against_jit_plus(passage)
}

fn over_ejit() -> Passage {
    let statement =
        "E-JIT+ loses less than E-JIT on every topology, and significantly less at 64 wavelengths.";
    let mut passage =
        Passage::new("ejit-beats-e-jit", "5.1 and 5.2, Figures 5.1 to 5.5", statement);
    let held = |scheme| {
        let place = at("ejit-channels", format!("arpanet; wavelengths=64; scheme={scheme}"));
        place.modelled(|_, solution| solution.fibres.iter().map(|port| port.intensity).sum())
    };
    passage.evidence(
        "By the analytical model, E-JIT keeps # times as many of ARPANET's wavelengths reserved",
        held("E-JIT").over(held("E-JIT+")),
        Rule::Between(1.0, 1.01),
    );
    on_every_network(passage, "E-JIT").control(AS_EJIT).because(
        "E-JIT holds a wavelength longer only by the setup times still ahead of the burst, which are \
         tens of microseconds beside the 10 ms of t_oxc.",
    )
}

/// The order is that at 64 wavelengths, where the figures by hops confirm it. The best is said to be
/// best at every number.
fn ordered(mut passage: Passage, best_first: &[&str]) -> Passage {
    let in_turn = best_first.windows(2).map(|pair| (pair[0], pair[1], 64));
    let fewer =
        best_first[1..].iter().flat_map(|other| [16, 32].map(|w| (best_first[0], *other, w)));
    for (better, worse, w) in in_turn.chain(fewer) {
        let loss = |name| loss("ejit-order", &format!("{name}; wavelengths={w}"), "E-JIT+");
        let sentence = format!(
            "With {w} wavelengths, {} loses # times as much as {}",
            called(better),
            called(worse)
        );
        passage.compare(sentence, loss(better).over(loss(worse)), LOWER);
    }
    passage.read_as(TIES).control(NO_CHORDS)
}

fn order_16() -> Passage {
    let statement = "Of the 16-node networks, D4T(1,15,5,13) loses least, then D3T(1,15,5), the torus and the ring.";
    let passage = Passage::new("ejit-order-16-nodes", "5.1, Figures 5.2 and 5.3", statement);
    ordered(passage.rests_on("its routes"), &NETWORKS[..4])
}

fn order_20() -> Passage {
    let statement = "Of the networks of about 20 nodes, D4T(1,19,3,9) loses least, then D3T(1,19,7), EON, ARPANET and the ring.";
    let passage = Passage::new("ejit-order-20-nodes", "5.1, Figures 5.4 and 5.5", statement);
    ordered(passage.rests_on("its routes, or the links of its EON and ARPANET"), &NETWORKS[4..9])
}

fn flat() -> Passage {
    const LENGTHS: &[Variant] = &[Variant::AS_STATED
        .trying(&[Variant::named("the 50 ms bursts of Teng's first scenario"), SHORTER])];
    let statement = "Loss is almost constant once t_oxc is below 1 ms.";
    let mut passage = Passage::new("ejit-fast-oxc", "5.4, Figure 5.12", statement);
    let loss = |time| at("ejit-fast-oxc", format!("t-oxc={time}")).longest();
    for (words, time) in [("100 µs", "100us"), ("1 ms", "1ms")] {
        let sentence = format!("ARPANET loses # times as much at a t_oxc of 20 µs as at {words}");
        passage.compare(sentence, loss("20us").over(loss(time)), SIMILAR);
    }
    passage.read_as(LENGTHS).rests_on("the length of its bursts").control(TINY)
}

fn on_longest_routes(network: &Network, solution: &Solution) -> f64 {
    let most = network.flows().iter().map(|flow| flow.links).max();
    let flows = network.flows().iter().zip(&solution.flows);
    let losses =
        Vec::from_iter(flows.filter(|(flow, _)| Some(flow.links) == most).map(|(_, loss)| loss));
    losses.iter().copied().sum::<f64>() / losses.len() as f64
}

fn degree() -> Passage {
    let statement = "Going from degree 2 to degree 5 gains around five orders of magnitude.";
    let mut passage = Passage::new("ejit-degree-gain", "5.3, Figures 5.10 and 5.11", statement);
    let loss = |name| at("ejit-degree", format!("topology={name}")).modelled(on_longest_routes);
    for [ring, chordal] in [["ring:16", "D5T(1,15,7,3,9)"], ["ring:20", "D5T(1,19,3,7,11)"]] {
        let gain = loss(ring).each_over(loss(chordal));
        let orders = Figure::formula(move |lab| Ok(gain.measure(lab)?.mean().log10()));
        let sentence =
            format!("By the analytical model, {chordal} gains # orders of magnitude over the ring");
        passage.compare(sentence, orders, Rule::rounding_to(5.0, 1.0));
    }
    passage
        .measuring("The gain, in orders of magnitude")
        .read_as(TIES)
        .rests_on("its routes or the length of its bursts")
        .control(NO_CHORDS)
}

fn fccn() -> Passage {
    let statement = "FCCN-NET does badly, and the 16-node NSFNET worse than the 14-node one.";
    Passage::new("ejit-fccn-nsfnet-16", "5.2, Figure 5.8", statement)
        .rests_on("the links of either network, which are only in figures")
}

/// The three schemes, at the point of a file that `wanted` names for each `x`.
fn schemes(
    lab: &Lab,
    chart: Chart,
    file: &str,
    xs: &[f64],
    wanted: fn(f64) -> String,
) -> Result<Chart> {
    SCHEMES.into_iter().try_fold(chart, |chart, scheme| {
        Ok(chart
            .with(lab.simulated(scheme, xs.iter().copied(), |x| loss(file, &wanted(x), scheme))?))
    })
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let chart = |title, subtitle, x| {
        Chart::new(title, x, Axis::log("loss on the longest routes")).subtitle(subtitle)
    };
    let by_topology = |ties: Variant, subtitle| {
        let chart = chart("E-JIT+ by topology", subtitle, Axis::log("wavelengths"));
        NETWORKS[..9].iter().try_fold(chart, |chart, name| {
            let loss =
                |w| loss("ejit-order", &format!("{name}; wavelengths={w}"), "E-JIT+").with(ties);
            Ok::<_, Error>(chart.with(lab.simulated(name, [16, 32, 64], loss)?))
        })
    };
    let load = chart(
        "The ring of 16, by load",
        "After Figure 5.6",
        Axis::linear("Erlangs from each node"),
    );
    let oxc = chart("ARPANET, by t_oxc", "After Figure 5.12", Axis::log("t_oxc (µs)"));
    let setup = chart(
        "ARPANET, by t_setup",
        "After Figure 5.14, with t_oxc from equation 5.2",
        Axis::linear("t_setup (µs)"),
    );
    let offsets = [1.1, 1.3, 2.0, 3.0, 4.0, 6.0, 11.0];
    let gains = lab.simulated("E-JIT+ over JIT+", offsets, |x: f64| {
        queued(((x - 1.0) * 10.0).round() / 10.0)
    })?;
    let y = Axis::linear("E-JIT+'s loss over JIT+'s").including(0.0);
    let queue = Chart::new("Where E-JIT+ does gain", Axis::log("offset over t_oxc"), y)
        .subtitle("One port, with bursts as short as t_oxc");
    Ok(vec![
        schemes(lab, load, "ejit-load", &LOADS, |load| at_load("ring:16", load))?,
        queue.with(gains),
        schemes(lab, oxc, "ejit-oxc", &T_OXC, |time| format!("t-oxc={time}us"))?,
        schemes(lab, setup, "ejit-setup", &T_SETUP, |time| format!("t-setup={time}us"))?,
        by_topology(SPREAD, "After Figures 5.2 and 5.4, with tied routes spread evenly")?,
        by_topology(LOWEST, "The same, with ties going to the lowest-numbered node")?,
    ])
}
