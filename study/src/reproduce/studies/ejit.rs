//! E-JIT+ against JIT+ and E-JIT (the E-JIT+ dissertation, chapter 5).

use super::*;

pub(super) const STUDY: Study = Study {
    name: "e-jit+",
    title: "Does E-JIT+ beat JIT+?",
    paper: EJIT,
    setting: "The dissertation plots loss “in the last hop”, and has loss grow with the hops. We \
        read that as the loss on the longest routes, since on the irregular networks their last link \
        alone loses nothing. We take its λ/μ as Erlangs from \
        each node. It gives no burst length or link delay: we take the 50 ms of Teng's first \
        scenario, whose times and simulator it uses, and routes of fewest hops with ties spread \
        evenly. All schemes see the same bursts.",
    files: &["ejit-"],
    claims: &[topologies, loads, oxc, setup, over_ejit, order_16, order_20, flat, degree, fccn],
    charts,
};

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

const NO_THIRD: &str = "The two schemes differ only when a wavelength could hold a third \
    reservation, and that takes an offset above twice t_oxc and a whole burst (Teng 2.2.5). Below \
    that they make the same decisions. A gain like the published one appears if E-JIT+ leaves t_oxc \
    out of its horizon, which would reconfigure a cross-connect under a passing burst. We cannot \
    tell whether that is what the dissertation's simulator did.";
const AS_BEFORE: &str = "These offsets are too short for a third reservation, so the two schemes \
    make the same decisions. See ejit-beats-jit+.";

fn loss(lab: &Lab, file: &str, at: &str, scheme: &str) -> Result<Reading> {
    Ok(lab.at(file, format!("{at}; scheme={scheme}"))?.longest())
}

/// The claim that E-JIT+ loses less than another scheme, at each named point of a file.
fn gain(
    lab: &Lab,
    mut claim: Claim,
    [file, other]: [&str; 2],
    points: impl IntoIterator<Item = (String, String)>,
) -> Result<Claim> {
    for (case, at) in points {
        let ratio = loss(lab, file, &at, "E-JIT+")?.over(&loss(lab, file, &at, other)?);
        claim.check(case, ratio, VISIBLY_LOWER);
    }
    Ok(claim.measuring("E-JIT+'s loss over JIT+'s").if_it_differs(AS_BEFORE))
}

fn networks() -> impl Iterator<Item = (String, String)> {
    let at = |name, w| (format!("{name} with {w} wavelengths"), format!("{name}; wavelengths={w}"));
    NETWORKS.into_iter().flat_map(move |name| [16, 32].map(|w| at(name, w)))
}

fn at_load(topology: &str, each: f64) -> String {
    format!("topology={topology}; load={:.1}", 16.0 * each)
}

fn topologies(lab: &Lab) -> Result<Claim> {
    let statement = "E-JIT+ loses less than JIT+ on every topology.";
    let claim = Claim::new("ejit-beats-jit+", "5.1 and 5.2, Figures 5.1 to 5.5", statement);
    let mut claim = gain(lab, claim, ["ejit-channels", "JIT+"], networks())?;
    let unsafe_gain = loss(lab, "ejit-oxc", "t-oxc=0", "E-JIT+")?;
    let unsafe_gain = unsafe_gain.over(&loss(lab, "ejit-oxc", "t-oxc=10ms", "JIT+")?);
    claim.note("With t_oxc left out of E-JIT+ alone, on arpanet with 64 wavelengths", unsafe_gain);
    claim.note("On one port, with offsets of 11 times t_oxc and short bursts", queued(lab, 10.0)?);
    Ok(claim.if_it_differs(NO_THIRD))
}

fn queued(lab: &Lab, t_setup: f64) -> Result<Interval> {
    let loss = |scheme| loss(lab, "ejit-queue", &format!("t-setup={t_setup}us"), scheme);
    Ok(loss("E-JIT+")?.over(&loss("JIT+")?))
}

fn loads(lab: &Lab) -> Result<Claim> {
    let statement = "E-JIT+ loses less than JIT+ at every load that causes loss.";
    let claim = Claim::new("ejit-beats-jit+-by-load", "5.1, Figures 5.6 and 5.7", statement);
    let at = |name, load| (format!("{name} at {load} Erlangs a node"), at_load(name, load));
    let points = LOADS[2..].iter().map(|&load| at("ring:16", load));
    gain(lab, claim, ["ejit-load", "JIT+"], points.chain([at("D3T(1,15,5)", 64.0)]))
}

fn oxc(lab: &Lab) -> Result<Claim> {
    let statement = "E-JIT+ loses less than JIT+ for t_oxc from 20 µs to 100 ms.";
    let claim = Claim::new("ejit-beats-jit+-by-t-oxc", "5.4, Figure 5.12", statement);
    let at = |time| (format!("t_oxc = {time} µs"), format!("t-oxc={time}us"));
    gain(lab, claim, ["ejit-oxc", "JIT+"], T_OXC.map(at))
}

fn setup(lab: &Lab) -> Result<Claim> {
    let statement = "E-JIT+ loses less than JIT+ for t_setup from 1 to 12.5 µs.";
    let claim = Claim::new("ejit-beats-jit+-by-t-setup", "5.4, Figure 5.14", statement);
    let at = |time| (format!("t_setup = {time} µs"), format!("t-setup={time}us"));
    gain(lab, claim, ["ejit-setup", "JIT+"], T_SETUP.map(at))
}

fn over_ejit(lab: &Lab) -> Result<Claim> {
    let statement = "E-JIT+ loses less than E-JIT on every topology.";
    let claim = Claim::new("ejit-beats-e-jit", "5.1 and 5.2, Figures 5.1 to 5.5", statement);
    let claim = gain(lab, claim, ["ejit-channels", "E-JIT"], networks())?;
    Ok(claim.measuring("E-JIT+'s loss over E-JIT's").if_it_differs(
        "E-JIT holds a wavelength longer only by the setup times still ahead of the burst: tens of \
         microseconds, beside 60 ms for the burst and t_oxc. That is too little to see.",
    ))
}

fn ordered(lab: &Lab, mut claim: Claim, best_first: &[&str]) -> Result<Claim> {
    let loss = |name| loss(lab, "ejit-channels", &format!("{name}; wavelengths=32"), "E-JIT+");
    for pair in best_first.windows(2) {
        let ratio = loss(pair[0])?.over(&loss(pair[1])?);
        claim.check(format!("{} over {}", pair[0], pair[1]), ratio, LOWER);
    }
    Ok(claim.measuring("The ratio of losses with 32 wavelengths"))
}

fn order_16(lab: &Lab) -> Result<Claim> {
    let statement = "From best to worst: D4T(1,15,5,13), D3T(1,15,5), the torus, the ring. The \
        ranking also has the 16-node NSFNET, whose links are not available.";
    ordered(
        lab,
        Claim::new("ejit-order-16-nodes", "5.1, Figure 5.2", statement).if_it_differs(
            "The torus has 32 links to this chordal ring's 24, and shorter routes, so it is ahead \
         once routes are spread evenly. Most of its pairs have several shortest routes. Teng's \
         simulator picks one arbitrarily, which can crowd a few links; that is our guess at the \
         cause.",
        ),
        &NETWORKS[..4],
    )
}

fn order_20(lab: &Lab) -> Result<Claim> {
    let statement = "From best to worst: D4T(1,19,3,9), D3T(1,19,7), EON, ARPANET, the ring.";
    ordered(lab, Claim::new("ejit-order-20-nodes", "5.1, Figure 5.4", statement), &NETWORKS[4..9])
}

fn flat(lab: &Lab) -> Result<Claim> {
    let statement = "Loss is almost constant once t_oxc is below 1 ms.";
    let mut claim = Claim::new("ejit-fast-oxc", "5.4, Figure 5.12", statement);
    let loss = |time| lab.at("ejit-oxc", format!("t-oxc={time}; scheme=e-jit+"));
    for (name, time) in [("100 µs", "100us"), ("1 ms", "1ms")] {
        claim.check(name, loss("20us")?.loss().over(&loss(time)?.loss()), SIMILAR);
    }
    Ok(claim.measuring("Overall loss on ARPANET at 20 µs, over that at a longer t_oxc,"))
}

fn degree(lab: &Lab) -> Result<Claim> {
    let statement = "Going from degree 2 to degree 5 gains around five orders of magnitude.";
    let mut claim = Claim::new("ejit-degree-gain", "5.3, Figures 5.10 and 5.11", statement).if_it_differs(
        "With routes spread evenly, a link of the degree-5 networks averages about 15 Erlangs on \
         64 wavelengths and all but never blocks. A loss that a simulation can count needs much \
         busier links, so the dissertation's routes or load must differ from our reading. It \
         states neither.",
    );
    let loss = |name| Ok::<_, Error>(lab.solution("ejit-degree", format!("topology={name}"))?.loss);
    for [ring, chordal] in [["ring:16", "D5T(1,15,7,3,9)"], ["ring:20", "D5T(1,19,3,7,11)"]] {
        claim.check(chordal, (loss(ring)? / loss(chordal)?).log10(), Rule::about(5.0));
    }
    Ok(claim.measuring("The gain by the fixed point, in orders of magnitude,"))
}

fn fccn(_: &Lab) -> Result<Claim> {
    let statement = "FCCN-NET does badly, and the 16-node NSFNET worse than the 14-node one.";
    Ok(Claim::new("ejit-fccn-nsfnet-16", "5.2, Figure 5.8", statement)
        .lacking("The links of both networks. They are given only in figures that our copy lacks."))
}

/// The three schemes, at the point of a file that `at` names for each `x`.
fn schemes(
    lab: &Lab,
    chart: Chart,
    file: &str,
    xs: &[f64],
    at: fn(f64) -> String,
) -> Result<Chart> {
    SCHEMES.into_iter().try_fold(chart, |chart, scheme| {
        Ok(chart.with(simulated(scheme, xs.iter().copied(), |x| loss(lab, file, &at(x), scheme))?))
    })
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let chart = |title, subtitle, x| {
        Chart::new(title, x, Axis::log("loss on the longest routes")).subtitle(subtitle)
    };
    let mut channels =
        chart("E-JIT+ by topology", "After Figures 5.2 and 5.4", Axis::log("wavelengths"));
    for name in &NETWORKS[..9] {
        let loss = |w| loss(lab, "ejit-channels", &format!("{name}; wavelengths={w}"), "E-JIT+");
        channels = channels.with(simulated(name, [16, 32, 64], loss)?);
    }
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
    let x = Axis::log("offset over t_oxc");
    let y = Axis::linear("E-JIT+'s loss over JIT+'s");
    let gains = samples([1.1, 1.3, 2.0, 3.0, 4.0, 6.0, 11.0], |x: f64| {
        queued(lab, ((x - 1.0) * 10.0).round() / 10.0)
    })?;
    let queue = Chart::new("Where E-JIT+ does gain", x, y.including(0.0))
        .subtitle("One port, with bursts as short as t_oxc")
        .with(Series::simulated("E-JIT+ over JIT+", gains));
    Ok(vec![
        schemes(lab, load, "ejit-load", &LOADS, |load| at_load("ring:16", load))?,
        queue,
        schemes(lab, oxc, "ejit-oxc", &T_OXC, |time| format!("t-oxc={time}us"))?,
        schemes(lab, setup, "ejit-setup", &T_SETUP, |time| format!("t-setup={time}us"))?,
        channels,
    ])
}
