//! Priority grouping and the self-adaptive algorithm, on NSFNET (Lui 5.3).

use super::*;
use burstcheck_simulator::ClassFlow;

pub(super) const STUDY: Study = Study {
    name: "qos-end-to-end",
    title: "Absolute quality of service end to end",
    paper: LUI,
    setting: "ERPS on the 14-node NSFNET with 8 wavelengths and five levels. 20% of bursts are \
        promised a loss of 0.05, and 30% are promised 0.1. The thesis gives no link lengths, cycle \
        or safety constants, so we take a cycle of 100 ms and burstcheck's defaults. Adaptation is \
        under OPG-SC. Comparisons are at its 80 Erlangs. \
        A flow is unsatisfied if the loss seen is above its threshold.",
    files: &["lui-grouping", "lui-adaptation", "lui-fluctuation"],
    claims: &[kept, optimised, across, unfair, upgrade, degrade, both, recovers],
    charts,
};

const GROUPINGS: [&str; 4] = ["FPG 1-4, 5", "FPG 1-2, 3-5", "OPG-SC", "OPG-NC"];
const BEST_EFFORT: usize = 2;

fn grouped(lab: &Lab, grouping: &str, load: u32) -> Result<Rc<Runs>> {
    lab.at("lui-grouping", format!("{grouping}; load={load}"))
}

/// The flows of some classes that lose more than their thresholds.
fn unsatisfied(runs: &Runs, classes: &[usize]) -> Reading {
    let counts = |flow: &&ClassFlow| flow.unsatisfied && classes.contains(&flow.class);
    runs.count(|report| report.class_flows(&runs.network).iter().filter(counts).count())
}

fn kept(lab: &Lab) -> Result<Claim> {
    let statement = "Every grouping keeps each guaranteed class under its threshold overall.";
    let mut claim = Claim::new("lui-grouping-guarantee", "5.3.2, Figure 5.15", statement);
    for grouping in GROUPINGS {
        for (class, threshold) in [(0, 0.05), (1, 0.1)] {
            let ratio = grouped(lab, grouping, 80)?.class(class).per(threshold);
            claim.check(format!("class {class} under {grouping}"), ratio, LOWER);
        }
    }
    Ok(claim.measuring("Loss over the threshold"))
}

fn spares(lab: &Lab, mut claim: Claim, pairs: &[[usize; 2]]) -> Result<Claim> {
    for [better, worse] in pairs.iter().map(|pair| pair.map(|index| GROUPINGS[index])) {
        let loss = |grouping| Ok::<_, Error>(grouped(lab, grouping, 80)?.class(BEST_EFFORT));
        claim.check(format!("{better} over {worse}"), loss(better)?.over(&loss(worse)?), LOWER);
    }
    Ok(claim.measuring("The ratio of best effort's losses"))
}

fn optimised(lab: &Lab) -> Result<Claim> {
    let statement = "Best effort loses less under optimised groups than under fixed ones.";
    let claim = Claim::new("lui-opg-beats-fpg", "5.3.2, Figure 5.15(c)", statement);
    spares(lab, claim, &[[2, 0], [2, 1], [3, 0], [3, 1]])
}

fn across(lab: &Lab) -> Result<Claim> {
    let statement =
        "Best effort loses less under OPG-NC, whose groups may mix classes, than under OPG-SC.";
    spares(lab, Claim::new("lui-opg-nc", "5.3.2, Figure 5.15(c)", statement), &[[3, 2]])
}

fn unfair(lab: &Lab) -> Result<Claim> {
    let statement = "OPG-NC leaves more flows of the first class unsatisfied than OPG-SC.";
    let mut claim = Claim::new("lui-opg-nc-unsatisfied", "5.3.2, Figure 5.17", statement);
    let count = |grouping| Ok::<_, Error>(unsatisfied(&*grouped(lab, grouping, 80)?, &[0]));
    claim.check("OPG-NC over OPG-SC", count("OPG-NC")?.over(&count("OPG-SC")?), HIGHER);
    claim.note("Flows under OPG-NC", count("OPG-NC")?);
    claim.note("Flows under OPG-SC", count("OPG-SC")?);
    Ok(claim.measuring("The ratio of unsatisfied flows"))
}

type Measure = (&'static str, fn(&Runs) -> Reading);
const FLOWS: Measure = ("unsatisfied flows", |runs| unsatisfied(runs, &[0, 1]));
const LOSS: Measure = ("best effort's loss", |runs| runs.class(BEST_EFFORT));

/// Each row is a measure, the mechanism to compare with, and the rule for the ratio.
fn adapted(
    lab: &Lab,
    mut claim: Claim,
    adapt: &str,
    rows: &[(Measure, &str, Rule)],
) -> Result<Claim> {
    let runs = |adapt| lab.at("lui-adaptation", format!("adapt={adapt}"));
    for &((name, measure), other, rule) in rows {
        let ratio = measure(&*runs(adapt)?).over(&measure(&*runs(other)?));
        claim.check(format!("{name}, {adapt} over {other}"), ratio, rule);
    }
    Ok(claim.measuring("The ratio"))
}

fn upgrade(lab: &Lab) -> Result<Claim> {
    let statement = "Upgrading (PLU) leaves fewer flows unsatisfied, at a cost to best effort.";
    let claim = Claim::new("lui-plu", "5.3.3.1, Figure 5.18", statement).if_it_differs(
        "A group takes a flow only while it is well under its own threshold, and on a busy link \
         ERPS keeps every group at its threshold. The thesis gives neither its cycle nor its \
         safety constants.",
    );
    adapted(lab, claim, "plu", &[(FLOWS, "none", LOWER), (LOSS, "none", HIGHER)])
}

fn degrade(lab: &Lab) -> Result<Claim> {
    let statement = "Degrading (PLD) spares best effort, and leaves more flows unsatisfied.";
    let claim = Claim::new("lui-pld", "5.3.3.1, Figure 5.18", statement);
    adapted(lab, claim, "pld", &[(FLOWS, "none", HIGHER), (LOSS, "none", LOWER)])
}

fn both(lab: &Lab) -> Result<Claim> {
    let statement = "PLU and PLD together leave fewer flows unsatisfied. Best effort pays, but less than under PLU alone.";
    let claim = Claim::new("lui-self-adaptive", "5.3.3.1, Figure 5.18", statement).if_it_differs(
        "Few flows are unsatisfied to begin with, and degrading moves many to just under their \
         thresholds, where chance takes some over. That gives best effort more than upgrading \
         takes from it. A lower pld-safety degrades fewer. The thesis gives neither its cycle nor its \
         safety constants.",
    );
    adapted(
        lab,
        claim,
        "both",
        &[(FLOWS, "none", LOWER), (LOSS, "none", HIGHER), (LOSS, "plu", LOWER)],
    )
}

/// The loss of a class in one of 15 periods. The load changes after each five.
fn in_period(lab: &Lab, adapt: &str, class: usize, period: usize) -> Result<Reading> {
    let runs = lab.at("lui-fluctuation", format!("adapt={adapt}"))?;
    Ok(runs.loss_of(|report| report.periods.get(period).map(|period| period.classes[class])))
}

fn recovers(lab: &Lab) -> Result<Claim> {
    let statement =
        "When the load rises the guaranteed classes' losses jump, and adaptation then lowers them.";
    let mut claim = Claim::new("lui-fluctuation", "5.3.3.2, Figure 5.20", statement);
    for class in [0, 1] {
        let over_first = |adapt, period| {
            let loss = |period| in_period(lab, adapt, class, period);
            Ok::<_, Error>(loss(period)?.each_over(&loss(5)?))
        };
        let settled = over_first("both", 9)?;
        let control = over_first("none", 9)?;
        let case = format!("class {class} at the end, over the same with no adaptation");
        claim.check(format!("class {class} before the rise"), over_first("both", 4)?, LOWER);
        claim.check(
            format!("class {class} at the end of the high load"),
            settled.interval(),
            LOWER,
        );
        claim.check(case, settled.over(&control), LOWER);
    }
    Ok(claim.measuring("Loss over that just after the rise").if_it_differs(
        "Losses decline after the rise with no adaptation too, as each port spends the credit in \
         its counts. Adaptation, with our cycle and safety constants, adds nothing to that.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("Erlangs");
    let loads = [70, 80, 90];
    let mut lost = Chart::new("Best effort, by grouping", x(), Axis::linear("loss"))
        .subtitle("After Figure 5.15(c)");
    let mut flows =
        Chart::new("Unsatisfied flows, of 364", x(), Axis::linear("flows").including(0.0))
            .subtitle("After Figure 5.17");
    for name in GROUPINGS {
        lost = lost.with(simulated(name, loads, |load| Ok(LOSS.1(&*grouped(lab, name, load)?)))?);
        flows =
            flows.with(simulated(name, loads, |load| Ok(FLOWS.1(&*grouped(lab, name, load)?)))?);
    }
    let interval = lab.point("lui-fluctuation", "adapt=both")?.scenario.interval;
    let seconds = interval.map_or(1.0, |ticks| ticks.0 as f64 / 1e12);
    let subtitle = "After Figure 5.20. 80, 90 and then 70 Erlangs";
    let mut time =
        loss_chart("Self-adaptation as the load changes", subtitle, Axis::linear("seconds"));
    for (class, name) in ["class 0", "class 1", "best effort"].into_iter().enumerate() {
        let middles = (0..15).map(|period| (f64::from(period) + 0.5) * seconds);
        let losses =
            samples(middles, |middle| in_period(lab, "both", class, (middle / seconds) as usize))?;
        time = time.with(Series::line(name, losses));
    }
    Ok(vec![lost, flows, time])
}
