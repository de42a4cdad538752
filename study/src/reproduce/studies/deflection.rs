//! Deflection's instability, and wavelength reservation as its cure (Zalesky and others).

use super::papers::ZALESKY;
use crate::plot::{Axis, Chart, Series};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at, model};
use crate::reproduce::measurement::Measurement;
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{AS_GIVEN, HIGHER, LOWER, Rule, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_analysis::erlang_reserved;
use burstcheck_network::Scenario;

pub(super) const STUDY: Study = Study {
    name: "deflection",
    title: "Deflection, its instability and its cure",
    paper: ZALESKY,
    setting: "Switches run JET on 120 wavelengths, with no setup or switching time and no rejects, as \
        the paper's model assumes. A link with a threshold K refuses deflected bursts while K of its \
        wavelengths are busy. Loads on the four nodes are Erlangs for each pair. The 14-node NSFNET \
        with uniform demands stands in for the paper's 13 nodes and 12 routes.",
    files: &["zalesky-"],
    passages: &[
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

const STAND_IN: &str = "its 13-node network and its twelve routes";

const NO_DEFLECTION: Variant = Variant::new("deflection switched off", stop_deflecting);
const NO_THRESHOLD: Variant =
    Variant::new("the threshold removed", |to| to.deflection_threshold = None);
const MODEL_WITHOUT_THRESHOLD: Variant =
    Variant { name: "the threshold left out of the equations", ..NO_THRESHOLD };
const MODEL_WITHOUT_DEFLECTION: Variant =
    Variant::new("deflection left out of the model", stop_deflecting);
const BROKEN_FIRST_ORDER: Variant = Variant::new("order 1 made to deflect nothing", |to| {
    if to.deflection == 1 {
        stop_deflecting(to);
    }
});

const PER_PAIR: [f64; 9] = [85.0, 90.0, 95.0, 97.5, 100.0, 102.5, 105.0, 110.0, 115.0];
const LOADS: [u32; 7] = [1250, 1500, 1750, 2000, 2500, 4000, 6000];
/// On the stand-in, the loads at which deflection does much.
const LIGHT: [u32; 2] = [1250, 1500];
const ORDERS: [&str; 3] = ["no deflection", "order 1", "order 2"];

fn stop_deflecting(scenario: &mut Scenario) {
    scenario.deflection = 0;
    scenario.deflection_threshold = None;
}

fn four(case: &str, per_pair: f64) -> Place {
    at("zalesky-four-nodes", format!("{case}; load={}", 8.0 * per_pair))
}

fn carried(case: &str, per_pair: f64) -> Figure {
    four(case, per_pair).loss().scaled(-per_pair, per_pair)
}

/// The loss in each stable state that the fixed point finds, at 85 to 115 Erlangs a pair.
fn solutions(lab: &Lab, case: &str, steps: u32) -> Result<Vec<(f64, Vec<f64>)>> {
    let mut scenario = lab.scenario(&four(case, 100.0))?;
    let solve = |step: u32| {
        let per_pair = 85.0 + 30.0 * f64::from(step) / f64::from(steps);
        scenario.load = 8.0 * per_pair;
        let (_, analysis) = model(&scenario)?;
        let both = [analysis.solution, analysis.congested].into_iter().flatten();
        Ok((per_pair, both.map(|solution| solution.loss).collect()))
    };
    (0..=steps).map(solve).collect()
}

/// A figure of the loads, in steps of 0.2, that have no single solution.
fn bistable(case: &'static str, figure: fn(&[f64]) -> Option<f64>) -> Figure {
    Figure::formula(move |lab| {
        let all = solutions(lab, case, 150)?.into_iter();
        let loads = all.filter(|(_, losses)| losses.len() != 1).map(|(load, _)| load);
        Ok(figure(&Vec::from_iter(loads)).unwrap_or(0.0))
    })
}

fn collapse() -> Passage {
    let statement = "Under deflection, carried load falls once offered load passes about 95.";
    let mut passage = Passage::new("zalesky-collapse", "I, Figure 1", statement);
    let peak = Figure::new(|lab| {
        let measured = |load| Ok((load, carried("deflection", load).measure(lab)?));
        Ok(Measurement::label_of_largest(
            &PER_PAIR.into_iter().map(measured).collect::<Result<Vec<_>>>()?,
        ))
    });
    passage.compare("Carried load peaks at # Erlangs offered", peak, Rule::number(95.0));
    for load in [110.0, 115.0] {
        let sentence =
            format!("Offered {load} Erlangs, a pair carries # times as much as when offered 95");
        passage.compare(
            sentence,
            carried("deflection", load).over(carried("deflection", 95.0)),
            LOWER,
        );
    }
    passage.measuring("A load, or a ratio of loads").control(NO_DEFLECTION)
}

fn folds() -> Passage {
    let statement = "The model has several solutions from about 98 to about 102 Erlangs.";
    let mut passage = Passage::new("zalesky-folds", "III, Figure 4", statement);
    let first = bistable("deflection", |loads| loads.first().copied());
    let last = bistable("deflection", |loads| loads.last().copied());
    passage.compare("A second solution appears at # Erlangs", first, Rule::rounding_to(98.0, 1.0));
    passage.compare(
        "The first solution lasts until # Erlangs",
        last,
        Rule::rounding_to(102.0, 1.0),
    );
    passage.measuring("A load, or 0 if there is no second solution").control(NO_DEFLECTION)
}

fn unfolded() -> Passage {
    let statement = "A threshold of K = 110 removes the fold.";
    let mut passage = Passage::new("zalesky-no-fold", "III, Figure 5", statement);
    let count = bistable("K = 110", |loads| Some(loads.len() as f64));
    passage.compare(
        "Of 151 loads from 85 to 115 Erlangs, # have a second solution",
        count,
        Rule::Exactly(0.0),
    );
    passage.measuring("A count of loads").control(NO_THRESHOLD)
}

fn cured() -> Passage {
    let statement = "With that threshold the network carries more at high loads.";
    let mut passage = Passage::new("zalesky-reservation", "III, Figures 5 and 6", statement);
    for load in [105.0, 110.0, 115.0] {
        let sentence = format!(
            "Offered {load} Erlangs, a pair carries # times as much with the threshold as without"
        );
        passage.compare(
            sentence,
            carried("K = 110", load).over(carried("deflection", load)),
            HIGHER,
        );
    }
    passage.measuring("A ratio of carried loads").control(NO_THRESHOLD)
}

/// The four nodes at 110 Erlangs a pair under K = 110, where the two sets of equations part most.
fn overloaded() -> Place {
    four("K = 110, long", 110.0)
}

/// The loss by equations 5 to 10. Equation 8 counts carried deflected load as `1 - B` of what is
/// offered, and if `mended`, as `1 - Q`.
fn section_three(mended: bool) -> Figure {
    Figure::formula(move |lab| {
        let scenario = lab.scenario(&overloaded())?;
        let per_pair = scenario.load / 8.0;
        let threshold = scenario.deflection_threshold.unwrap_or(scenario.wavelengths);
        let mut deflected = 0.0;
        let mut loss = 0.0;
        for _ in 0..1000 {
            let [b, q] = erlang_reserved(per_pair, deflected, scenario.wavelengths, threshold);
            let xi = b * ((1.0 - q) + (1.0 - q).powi(2) + (1.0 - q).powi(3));
            let accepted = if mended { 1.0 - q } else { 1.0 - b };
            deflected = (deflected + per_pair * xi / accepted) / 2.0;
            loss = b * (1.0 - (1.0 - q).powi(3));
        }
        Ok(loss)
    })
}

fn symmetric() -> Passage {
    let statement = "Equations 8 to 10 give the loss of the four nodes under a threshold.";
    let mut passage = Passage::new("zalesky-equation-9", "III, Figure 6", statement);
    let simulated = || overloaded().loss().fixed();
    passage.compare(
        "At 110 Erlangs, simulation loses # times what they give",
        simulated().over(section_three(false)),
        AS_GIVEN,
    );
    let general = overloaded().modelled_loss().fixed();
    passage.compare(
        "The paper's own general equations give # times what they give",
        general.over(section_three(false)),
        AS_GIVEN,
    );
    passage.evidence(
        "With 1 - Q in that place, simulation loses # times what they give",
        simulated().over(section_three(true)),
        AS_GIVEN,
    );
    passage.control(MODEL_WITHOUT_THRESHOLD).because(
        "Equation 8 thins all the load on a link by 1 - B, although deflected bursts are refused with \
         the larger probability Q, so it understates the deflected load.",
    )
}

fn general() -> Passage {
    let statement =
        "The general equations 11 to 15 give the loss of the four nodes under a threshold.";
    let mut passage = Passage::new("zalesky-equation-11", "IV", statement);
    let ratio = overloaded().loss().fixed().over(overloaded().modelled_loss());
    passage.compare("At 110 Erlangs, simulation loses # times what they give", ratio, AS_GIVEN);
    passage.control(MODEL_WITHOUT_THRESHOLD)
}

fn nsfnet(order: &str, load: u32) -> Place {
    let case = if LIGHT.contains(&load) { "light" } else { "heavy" };
    at("zalesky-nsfnet", format!("{order}, {case}; load={load}"))
}

fn agreement() -> Passage {
    let statement =
        "On a general network with K = 90, the fixed point agrees well with simulation.";
    let mut passage = Passage::new("zalesky-agreement", "V, Tables I and II", statement);
    for (order, load) in ORDERS.into_iter().flat_map(|order| LOADS.map(|load| (order, load))) {
        let sentence =
            format!("With {order} at {load} Erlangs, simulation loses # times what the model says");
        passage.compare(
            sentence,
            nsfnet(order, load).loss().fixed().over(nsfnet(order, load).modelled_loss()),
            SIMILAR,
        );
    }
    passage.rests_on(STAND_IN).control(MODEL_WITHOUT_DEFLECTION)
}

fn one_more_order(mut passage: Passage, order: usize, rule: Rule) -> Passage {
    let [more, fewer] = [ORDERS[order], ORDERS[order - 1]];
    for load in LIGHT {
        let sentence = format!(
            "At {load} Erlangs, the network loses # times as much with {more} as with {fewer}"
        );
        passage.compare(sentence, nsfnet(more, load).loss().over(nsfnet(fewer, load).loss()), rule);
    }
    passage.rests_on(STAND_IN)
}

fn helps() -> Passage {
    let statement = "Deflection with a threshold lowers loss at light and medium loads.";
    let passage = Passage::new("zalesky-deflection-helps", "V, Figure 9", statement);
    one_more_order(passage.control(NO_DEFLECTION), 1, LOWER)
}

fn second_order() -> Passage {
    let statement = "A second way round (order 2) adds little to the first.";
    let passage = Passage::new("zalesky-second-order", "V, Figure 9", statement);
    one_more_order(passage.control(BROKEN_FIRST_ORDER), 2, SIMILAR)
}

fn tables() -> Passage {
    Passage::new("zalesky-tables", "V, Tables I and II", "The twelve routes lose as tabulated.")
        .rests_on(STAND_IN)
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("Erlangs offered to each pair");
    let mut carries = Chart::new("Four nodes: carried load", x(), Axis::linear("Erlangs carried"))
        .subtitle("After Figures 1, 4 and 5. Deflection alone has two stable branches");
    let mut loses = loss_chart("Four nodes: loss", "After Figure 6", x());
    for case in ["no deflection", "deflection", "K = 110"] {
        for branch in branches(solutions(lab, case, 150)?) {
            let kept = branch.iter().map(|&(load, loss)| (load, load * (1.0 - loss)));
            carries = carries.with(Series::analysis(case, kept));
            loses = loses.with(Series::analysis(case, branch));
        }
        carries = carries.with(lab.simulated(case, PER_PAIR, |load| carried(case, load))?);
        loses = loses.with(lab.simulated(case, PER_PAIR, |load| four(case, load).loss())?);
    }
    let mut general =
        loss_chart("NSFNET, with K = 90", "After Figure 9", Axis::linear("Erlangs in all"));
    for order in ORDERS {
        general = general
            .with(lab.simulated(order, LOADS, |load| nsfnet(order, load).loss())?)
            .with(lab.modelled(order, LOADS, |load| nsfnet(order, load).modelled_loss())?);
    }
    Ok(vec![carries, loses, general])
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
