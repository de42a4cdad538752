//! Deflection's instability, and wavelength reservation as its cure (Zalesky and others).

use super::*;
use burstcheck_analysis::erlang_reserved;

pub(super) const STUDY: Study = Study {
    name: "deflection",
    title: "Deflection, its instability and its cure",
    paper: ZALESKY,
    setting: "JET on 120 wavelengths, with no setup or switching time and no rejects, as the \
        paper's model assumes. Loads on the four nodes are Erlangs for each pair. The 14-node \
        NSFNET with uniform demands stands in for the paper's 13 nodes and 12 routes.",
    files: &["zalesky-"],
    claims: &[
        collapse,
        folds,
        unfolded,
        cured,
        symmetric,
        general,
        agreement,
        helps,
        second_order,
        tables,
    ],
    charts,
};

const FOUR: &str = "zalesky-four-nodes";
const PER_PAIR: [u32; 7] = [85, 90, 95, 100, 105, 110, 115];
const LOADS: [u32; 7] = [1250, 1500, 1750, 2000, 2500, 4000, 6000];
const ORDERS: [&str; 3] = ["no deflection", "order 1", "order 2"];

fn at(case: &str, per_pair: u32) -> String {
    let keys = if case == "K = 110" { "deflection-threshold=110" } else { case };
    format!("{keys}; load={}", 8 * per_pair)
}

fn loss(lab: &Lab, case: &str, per_pair: u32) -> Result<Reading> {
    Ok(lab.at(FOUR, at(case, per_pair))?.loss())
}

fn carried(lab: &Lab, case: &str, per_pair: u32) -> Result<Reading> {
    Ok(loss(lab, case, per_pair)?.scaled(-f64::from(per_pair), per_pair.into()))
}

/// The loss in each stable state that the fixed point finds, at 85 to 115 Erlangs a pair.
fn solutions(lab: &Lab, case: &str, steps: u32) -> Result<Vec<(f64, Vec<f64>)>> {
    let solve = |step: u32| {
        let per_pair = 85.0 + 30.0 * f64::from(step) / f64::from(steps);
        let analysis = lab.model(FOUR, &at(case, 100), Some(8.0 * per_pair))?;
        let both = [analysis.solution, analysis.congested].into_iter().flatten();
        Ok((per_pair, both.map(|solution| solution.loss).collect()))
    };
    (0..=steps).map(solve).collect()
}

/// The loads, in steps of 0.05, that have no single solution.
fn bistable(lab: &Lab, case: &str) -> Result<Vec<f64>> {
    let all = solutions(lab, case, 600)?.into_iter();
    Ok(all.filter(|(_, losses)| losses.len() != 1).map(|(load, _)| load).collect())
}

fn collapse(lab: &Lab) -> Result<Claim> {
    let statement = "Under deflection, carried load falls once offered load passes about 95.";
    let mut claim = Claim::new("zalesky-collapse", "I, Figure 1", statement).if_it_differs(
        "The carried load does collapse, but from a peak near 100 Erlangs, so at 105 it is \
         still a little above that at 95. The fixed point has it fall sooner, because it takes \
         links as independent. The paper does not give its simulation's delays or offsets, \
         which move the peak.",
    );
    let over_95 = |load| {
        Ok::<_, Error>(carried(lab, "deflection", load)?.over(&carried(lab, "deflection", 95)?))
    };
    for load in [85, 105, 110] {
        claim.check(format!("{load} Erlangs"), over_95(load)?, LOWER);
    }
    Ok(claim.measuring("Simulated carried load over that at 95 Erlangs"))
}

fn folds(lab: &Lab) -> Result<Claim> {
    let statement = "The model has several solutions from about 98 to about 102 Erlangs.";
    let mut claim = Claim::new("zalesky-folds", "III, Figure 4", statement);
    let loads = bistable(lab, "deflection")?;
    for (case, load, published) in
        [("the first", loads.first(), 98.0), ("the last", loads.last(), 102.0)]
    {
        claim.check(case, load.copied().unwrap_or(0.0), Rule::Within(1.0, published));
    }
    Ok(claim.measuring("The bistable load, in steps of 0.05,"))
}

fn unfolded(lab: &Lab) -> Result<Claim> {
    let statement = "A threshold of K = 110 removes the fold.";
    let mut claim = Claim::new("zalesky-no-fold", "III, Figure 5", statement);
    claim.check("K = 110", bistable(lab, "K = 110")?.len() as f64, Rule::Exactly(0.0));
    claim.note("With no threshold", bistable(lab, "deflection")?.len() as f64);
    Ok(claim.measuring("The number of bistable loads among 601 from 85 to 115"))
}

fn cured(lab: &Lab) -> Result<Claim> {
    let statement = "With that threshold the network carries more at high loads.";
    let mut claim = Claim::new("zalesky-reservation", "III, Figures 5 and 6", statement);
    for load in [105, 110, 115] {
        let ratio = carried(lab, "K = 110", load)?.over(&carried(lab, "deflection", load)?);
        claim.check(format!("{load} Erlangs"), ratio, HIGHER);
    }
    Ok(claim.measuring("Simulated carried load over that with no threshold"))
}

/// The loss by equations 5 to 10, for 120 wavelengths and K = 110.
fn section_three(per_pair: f64) -> f64 {
    let mut deflected = 0.0;
    let mut loss = 0.0;
    for _ in 0..1000 {
        let [b, q] = erlang_reserved(per_pair, deflected, 120, 110);
        let xi = b * ((1.0 - q) + (1.0 - q).powi(2) + (1.0 - q).powi(3));
        deflected = (deflected + per_pair * xi / (1.0 - b)) / 2.0;
        loss = b * (1.0 - (1.0 - q).powi(3));
    }
    loss
}

fn symmetric(lab: &Lab) -> Result<Claim> {
    let statement = "Equations 8 to 10 give the loss of the four nodes under a threshold.";
    let mut claim = Claim::new("zalesky-equation-9", "III, Figure 6", statement);
    claim.check("110 Erlangs", loss(lab, "K = 110", 110)?.per(section_three(110.0)), SIMILAR);
    Ok(claim.measuring("Simulated loss over that of equations 8 to 10").if_it_differs(
        "Equation 8 thins all the load on a link by 1 - B, although deflected bursts are refused \
         with the larger probability Q, so it understates the deflected load. The paper's general \
         equations 11 and 12 do not, and `analyze` uses those.",
    ))
}

fn general(lab: &Lab) -> Result<Claim> {
    let statement =
        "The general equations 11 to 15 give the loss of the four nodes under a threshold.";
    let mut claim = Claim::new("zalesky-equation-11", "IV", statement);
    let model = lab.solution(FOUR, at("K = 110", 110))?.loss;
    claim.check("110 Erlangs", loss(lab, "K = 110", 110)?.per(model), SIMILAR);
    Ok(claim.measuring("Simulated loss over the fixed point's"))
}

fn on_nsfnet(lab: &Lab, order: &str, load: u32) -> Result<Reading> {
    Ok(lab.at("zalesky-nsfnet", format!("{order}; load={load}"))?.loss())
}

fn nsfnet_model(lab: &Lab, order: &str, load: u32) -> Result<f64> {
    Ok(lab.solution("zalesky-nsfnet", format!("{order}; load={load}"))?.loss)
}

fn agreement(lab: &Lab) -> Result<Claim> {
    let statement =
        "On a general network with K = 90, the fixed point agrees well with simulation.";
    let mut claim = Claim::new("zalesky-agreement", "V, Tables I and II", statement);
    for (order, load) in ORDERS.into_iter().flat_map(|order| [(order, 2500), (order, 6000)]) {
        let ratio = on_nsfnet(lab, order, load)?.per(nsfnet_model(lab, order, load)?);
        claim.check(format!("{order} at {load} Erlangs"), ratio, SIMILAR);
    }
    Ok(claim.measuring("Simulated loss over the model's"))
}

fn orders(lab: &Lab, mut claim: Claim, order: usize, rule: Rule) -> Result<Claim> {
    for load in [1750, 2000, 2500] {
        let [more, fewer] = [order, order - 1].map(|order| on_nsfnet(lab, ORDERS[order], load));
        claim.check(format!("{load} Erlangs"), more?.over(&fewer?), rule);
    }
    Ok(claim)
}

fn helps(lab: &Lab) -> Result<Claim> {
    let statement = "Deflection with a threshold lowers loss at light and medium loads.";
    let claim = Claim::new("zalesky-deflection-helps", "V, Figure 9", statement).if_it_differs(
        "On this stand-in, most links that a deflected burst could take already have over 90 \
         wavelengths busy at such a load, so the threshold turns it away.",
    );
    orders(lab, claim.measuring("Loss at order 1 over that with no deflection"), 1, LOWER)
}

fn second_order(lab: &Lab) -> Result<Claim> {
    let statement = "Order 2 adds little to order 1.";
    let claim = Claim::new("zalesky-second-order", "V, Figure 9", statement);
    orders(lab, claim.measuring("Loss at order 2 over that at order 1"), 2, SIMILAR)
}

fn tables(_: &Lab) -> Result<Claim> {
    let statement = "The twelve routes lose as tabulated.";
    Ok(Claim::new("zalesky-tables", "V, Tables I and II", statement).lacking(
        "The 13-node network, which is only in a figure that our copy lacks, and its twelve \
         routes, which are in another paper.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("Erlangs offered to each pair");
    let mut carries = Chart::new("Four nodes: carried load", x(), Axis::linear("Erlangs carried"))
        .subtitle("After Figures 1, 4 and 5. Deflection alone has two stable branches");
    let mut loses = loss_chart("Four nodes: loss", "After Figure 6", x());
    for case in ["no deflection", "deflection", "K = 110"] {
        for branch in branches(solutions(lab, case, 300)?) {
            let kept = branch.iter().map(|&(load, loss)| (load, load * (1.0 - loss)));
            carries = carries.with(Series::analysis(case, kept));
            loses = loses.with(Series::analysis(case, branch));
        }
        carries = carries.with(simulated(case, PER_PAIR, |load| carried(lab, case, load))?);
        loses = loses.with(simulated(case, PER_PAIR, |load| loss(lab, case, load))?);
    }
    let mut nsfnet =
        loss_chart("NSFNET, with K = 90", "After Figure 9", Axis::linear("Erlangs in all"));
    for order in ORDERS {
        nsfnet = nsfnet
            .with(simulated(order, LOADS, |load| on_nsfnet(lab, order, load))?)
            .with(modelled(order, LOADS, |load| nsfnet_model(lab, order, load))?);
    }
    Ok(vec![carries, loses, nsfnet])
}

/// The lower and the upper branch of a curve. Beyond the fold only the upper one is left.
fn branches(solutions: Vec<(f64, Vec<f64>)>) -> [Vec<(f64, f64)>; 2] {
    let [mut lower, mut upper] = [Vec::new(), Vec::new()];
    for (load, losses) in solutions {
        match losses[..] {
            [low, high] => {
                lower.push((load, low));
                upper.push((load, high));
            }
            [only] if upper.is_empty() => lower.push((load, only)),
            [only] => upper.push((load, only)),
            _ => {}
        }
    }
    [lower, upper]
}
