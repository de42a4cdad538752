//! The four reservation schemes along a path (Teng 2.3.2 and 2.4).

use super::port::{SCHEMES, case, times};
use super::*;

pub(super) const STUDY: Study = Study {
    name: "teng-path",
    title: "Reservation schemes along a path",
    paper: TENG,
    setting: "A line of 11 nodes that each offer 32 Erlangs. Loss is that of the through traffic \
        from the first node. The chapter simulates setups and bursts only, so there are no rejects. \
        JIT is compared in scenarios 3 to 6, since in 1 and 2 offsets differ by only about 1%.",
    files: &["teng-path-", "teng-three-nodes"],
    claims: &[alike, jit_wins, jit_loses, streamlined],
    charts,
};

fn through(lab: &Lab, scenario: u32, scheme: &str, wavelengths: u32) -> Result<Reading> {
    let at = format!("{scheme}; wavelengths={wavelengths}");
    Ok(lab.at(&format!("teng-path-{scenario}"), at)?.pairs(|source, _| source == 0))
}

fn alike(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-path-alike",
        "2.3.2, Figures 2.16 to 2.21",
        "JET, Horizon and JIT+ treat through traffic alike, in every scenario.",
    );
    for (scenario, w) in (1..=6).flat_map(|scenario| [16, 32, 64].map(|w| (scenario, w))) {
        for scheme in ["JIT+", "Horizon"] {
            let ratio = through(lab, scenario, scheme, w)?.over(&through(lab, scenario, "JET", w)?);
            claim.check(case(scheme, scenario, w), ratio, SIMILAR);
        }
    }
    Ok(claim.measuring("Through loss over JET's"))
}

fn jit_over_others(lab: &Lab, mut claim: Claim, at: &[[u32; 2]], rule: Rule) -> Result<Claim> {
    for &[scenario, w] in at {
        for scheme in &SCHEMES[1..] {
            let ratio = through(lab, scenario, "JIT", w)?.over(&through(lab, scenario, scheme, w)?);
            claim.check(case(scheme, scenario, w), ratio, rule);
        }
    }
    Ok(claim.measuring("JIT's through loss over the other scheme's"))
}

fn jit_wins(lab: &Lab) -> Result<Claim> {
    let statement = "With few wavelengths JIT loses less through traffic than the other three.";
    let claim = Claim::new("teng-path-jit-wins", "2.3.2", statement);
    jit_over_others(lab, claim, &[[3, 16], [4, 16], [5, 16], [6, 16]], LOWER)
}

fn jit_loses(lab: &Lab) -> Result<Claim> {
    let statement = "With enough wavelengths the other three lose less than JIT.";
    let claim = Claim::new("teng-path-jit-loses", "2.3.2", statement).if_it_differs(
        "The thesis does not say how many are enough. We test the most at which its figures show \
         any loss, and in scenario 3 the turn has not yet come at 64: JET's setups take four times \
         as long, so short through routes still lose to cross traffic with larger offsets.",
    );
    jit_over_others(lab, claim, &[[3, 64], [4, 128], [5, 64], [6, 128]], HIGHER)
}

/// At the second port: the stream that came through the first, the local one, and the model.
fn second_port(lab: &Lab, wavelengths: u32) -> Result<(Reading, Reading, f64)> {
    let at = format!("wavelengths={wavelengths}");
    let runs = lab.at("teng-three-nodes", &at)?;
    let model = lab.solution("teng-three-nodes", at)?.fibres[2].loss;
    Ok((runs.hop(2), runs.pairs(|source, _| source == 1), model))
}

fn streamlined(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-three-nodes",
        "2.4, Figure 2.24",
        "Below 24 wavelengths, traffic that has passed one port loses less at the next than the \
         reduced-load model says, and local traffic loses more.",
    );
    for w in [8, 12, 16, 20] {
        let (through, local, model) = second_port(lab, w)?;
        claim.check(format!("through traffic with {w} wavelengths"), through.per(model), LOWER);
        claim.check(format!("local traffic with {w} wavelengths"), local.per(model), HIGHER);
    }
    Ok(claim.measuring("Simulated loss over the model's"))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let chart = |scenario: u32| {
        let title = format!("Through traffic, scenario {scenario}");
        let subtitle = format!("After Figure 2.{}. {}", 15 + scenario, times(scenario));
        let chart = loss_chart(title, &subtitle, Axis::log("wavelengths"));
        let w = &[16, 32, 64, 128][..4 - scenario as usize % 2];
        SCHEMES.into_iter().try_fold(chart, |chart, scheme| {
            let loss = |w| through(lab, scenario, scheme, w);
            Ok(chart.with(simulated(scheme, w.iter().copied(), loss)?))
        })
    };
    let w = || (8..=40).step_by(4);
    let three = loss_chart(
        "Three nodes: the second port",
        "After Figure 2.24",
        Axis::linear("wavelengths"),
    )
    .with(simulated("through", w(), |w| Ok(second_port(lab, w)?.0))?)
    .with(simulated("local", w(), |w| Ok(second_port(lab, w)?.1))?)
    .with(modelled("model", w(), |w| Ok(second_port(lab, w)?.2))?);
    (1..=6).map(chart).chain([Ok(three)]).collect()
}
