//! Learning-based assignment, pre-emption and dynamic aggregation (Korçak, Zeren and Alagöz).

use super::*;
use burstcheck_simulator::{Estimate, Ratios};

pub(super) const STUDY: Study = Study {
    name: "learning",
    title: "Learning, pre-emption and dynamic aggregation",
    paper: KORCAK,
    setting: "The paper's network is only in a figure that our copy lacks. This is a stand-in with \
        what the text states: 12 edge nodes in four groups, 9 core nodes of which the central ones \
        convert, and links of 150 km. So orderings are tested, and not the tables' values. Runs \
        last 2 s from a cold start. Data lost is the paper's R(D/T). The paper does not say \
        whether a burst can be pre-empted once its light is passing. Here it cannot, which parts the \
        priority classes far less than Table 2 does; the claim on priorities gives both.",
    files: &["korcak-"],
    claims: &[learns, core, converges, widens, size, hops, priority, dba, dba_cost, tables],
    charts,
};

const POLICIES: [&str; 3] = ["random", "lwa-eo", "lwa"];
const METRICS: [&str; 5] = ["none", "size", "hops", "success", "size+hops"];

type Ratio = fn(Ratios) -> Option<Estimate>;
const DATA: Ratio = |ratios| Some(ratios.dropped_data);
const NACKS: Ratio = |ratios| ratios.nacks_per_ack;
const WASTE: Ratio = |ratios| ratios.wasted_time;

fn read(runs: &Runs, ratio: Ratio) -> Reading {
    runs.read(|report| report.ratios.and_then(ratio).map_or(f64::NAN, |found| found.mean))
}

fn steady(lab: &Lab, policy: &str, wavelengths: u32) -> Result<Rc<Runs>> {
    lab.at("korcak-static", format!("assign={policy}; wavelengths={wavelengths}"))
}

fn data_lost(lab: &Lab, policy: &str, wavelengths: u32) -> Result<Reading> {
    Ok(read(&*steady(lab, policy, wavelengths)?, DATA))
}

fn changing(lab: &Lab, [case, metric]: [&str; 2], ratio: Ratio) -> Result<Reading> {
    Ok(read(&*lab.at("korcak-dynamic", format!("{case}; preempt={metric}"))?, ratio))
}

/// The loss in one period of 100 ms, with 5 wavelengths.
fn in_period(lab: &Lab, policy: &str, period: usize) -> Result<Reading> {
    Ok(period_of(&*steady(lab, policy, 5)?, period))
}

fn period_of(runs: &Runs, period: usize) -> Reading {
    runs.loss_of(|report| report.periods.get(period).map(|one| one.losses))
}

fn learns(lab: &Lab) -> Result<Claim> {
    let statement = "LWA loses profoundly less data than random assignment.";
    let mut claim = Claim::new("korcak-lwa", "V, Figures 4 and 5", statement);
    for w in [5, 8, 10] {
        let ratio = data_lost(lab, "lwa", w)?.over(&data_lost(lab, "random", w)?);
        claim.check(format!("{w} wavelengths"), ratio, MUCH_LOWER);
    }
    Ok(claim.measuring("Data lost under LWA over that under random"))
}

fn core(lab: &Lab) -> Result<Claim> {
    let statement = "Learning at the edge alone helps, and learning in the core too helps more.";
    let mut claim = Claim::new("korcak-core-learning", "V, Figure 4", statement);
    for pair in POLICIES.windows(2) {
        let ratio = data_lost(lab, pair[1], 5)?.over(&data_lost(lab, pair[0], 5)?);
        claim.check(format!("{} over {}", pair[1], pair[0]), ratio, LOWER);
    }
    Ok(claim.measuring("The ratio of data lost"))
}

fn converges(lab: &Lab) -> Result<Claim> {
    let statement = "Under static traffic and 5 wavelengths, new drops converge to zero.";
    let mut claim = Claim::new("korcak-converges", "V, Figure 4(a)", statement).if_it_differs(
        "Drops fall steeply and then level off. On the stand-in, the routes of three sources \
         meet at a switch without converters, and ageing makes them try bad wavelengths again. \
         The paper's network, in which 5 wavelengths are just enough, may allow a clean split \
         where ours does not.",
    );
    claim.check("LWA", in_period(lab, "lwa", 19)?.over(&in_period(lab, "lwa", 0)?), VANISHING);
    let with_10 = |period| Ok::<_, Error>(period_of(&*steady(lab, "lwa", 10)?, period));
    claim.note("LWA with 10 wavelengths", with_10(19)?.over(&with_10(0)?));
    Ok(claim.measuring("Loss in the last 100 ms over that in the first"))
}

fn widens(lab: &Lab) -> Result<Claim> {
    let statement = "LWA's gain over random assignment grows with the wavelengths.";
    let mut claim = Claim::new("korcak-more-wavelengths", "V, Figure 5", statement);
    let share =
        |w| Ok::<_, Error>(data_lost(lab, "lwa", w)?.each_over(&data_lost(lab, "random", w)?));
    claim.check("10 wavelengths over 5", share(10)?.over(&share(5)?), LOWER);
    Ok(claim.measuring("The change in LWA's share of random's loss"))
}

/// The claim that one metric of pre-emption beats the others that are not hybrids.
fn best_metric(lab: &Lab, mut claim: Claim, best: &str, ratio: Ratio) -> Result<Claim> {
    for other in METRICS[..4].iter().filter(|&&other| other != best) {
        let [ours, theirs] = [best, other].map(|metric| changing(lab, ["plain", metric], ratio));
        claim.check(format!("{best} over {other}"), ours?.over(&theirs?), LOWER);
    }
    Ok(claim)
}

fn size(lab: &Lab) -> Result<Claim> {
    let statement = "Of the single metrics, pre-emption by size loses least data.";
    let claim = Claim::new("korcak-preempt-size", "V, Table 1", statement);
    best_metric(lab, claim.measuring("The ratio of data lost"), "size", DATA)
}

fn hops(lab: &Lab) -> Result<Claim> {
    let statement = "Of the single metrics, pre-emption by hops wastes least link time.";
    let claim = Claim::new("korcak-preempt-hops", "V, Table 1", statement).if_it_differs(
        "On the stand-in most drops are at the first core switch, where all rivals have crossed \
         one link, so hop counts seldom part them. It may be otherwise on the paper's network.",
    );
    best_metric(lab, claim.measuring("The ratio of link time wasted"), "hops", WASTE)
}

fn priority(lab: &Lab) -> Result<Claim> {
    let statement = "Pre-emption by priority puts the classes' losses in order, with the high class far below the low.";
    let mut claim = Claim::new("korcak-priority", "V, Table 2", statement).if_it_differs(
        "Here a burst cannot be pre-empted once its cross-connect is in use, and with offsets a \
         quarter of a burst long, most rivals are. The paper does not say. If they can be, the \
         classes part much as in its table.",
    );
    let runs = lab.at("korcak-dynamic", "classes")?;
    claim.check("high over middle", runs.class(0).over(&runs.class(1)), LOWER);
    claim.check("middle over low", runs.class(1).over(&runs.class(2)), LOWER);
    claim.check("high over low", runs.class(0).over(&runs.class(2)), MUCH_LOWER);
    let passing = lab.at("korcak-dynamic", "classes, cut short")?;
    for (class, name) in ["high", "middle", "low"].into_iter().enumerate() {
        claim.note(format!("The loss of {name}, as published"), [0.0024, 0.0125, 0.0261][class]);
        claim.note(format!("The loss of {name}"), runs.class(class));
        let case = format!("The loss of {name}, if a burst can be pre-empted as it passes");
        claim.note(case, passing.class(class));
    }
    Ok(claim.measuring("The ratio of the classes' losses"))
}

fn with_dba(lab: &Lab, metric: &str, ratio: Ratio) -> Result<Interval> {
    Ok(changing(lab, ["DBA", metric], ratio)?.over(&changing(lab, ["plain", metric], ratio)?))
}

fn dba(lab: &Lab) -> Result<Claim> {
    let statement = "DBA loses less data, with pre-emption by size or with none.";
    let mut claim = Claim::new("korcak-dba", "V, Tables 1 and 3", statement);
    claim.check("no pre-emption", with_dba(lab, "none", DATA)?, LOWER);
    claim.check("pre-emption by size", with_dba(lab, "size", DATA)?, LOWER);
    Ok(claim.measuring("Data lost with DBA over that without"))
}

fn dba_cost(lab: &Lab) -> Result<Claim> {
    let statement = "DBA raises NACKs per ACK and wasted link time.";
    let mut claim = Claim::new("korcak-dba-cost", "V, Tables 1 and 3", statement).if_it_differs(
        "On the stand-in, DBA saves so much data from being dropped that the link time wasted \
         falls with it. Why the paper's rises is not known; its network differs, and the length \
         of a learning phase depends on that.",
    );
    claim.check("NACKs per ACK", with_dba(lab, "none", NACKS)?, HIGHER);
    claim.check("wasted link time", with_dba(lab, "none", WASTE)?, HIGHER);
    Ok(claim.measuring("The figure with DBA over that without"))
}

fn tables(_: &Lab) -> Result<Claim> {
    Ok(Claim::new("korcak-tables", "V, Tables 1 to 3", "The ratios are as tabulated.").lacking(
        "The 21-node network and which of its nodes convert. Both are only in Figure 3, which our \
         copy lacks.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let mut time = loss_chart(
        "Learning over time",
        "After Figure 4(a). 5 wavelengths",
        Axis::linear("seconds"),
    );
    let mut widths =
        Chart::new("By wavelengths", Axis::linear("wavelengths"), Axis::log("data lost"))
            .subtitle("After Figure 5");
    for policy in POLICIES {
        let starts = (0..20).map(|period| f64::from(period) / 10.0);
        let losses =
            samples(starts, |start| in_period(lab, policy, (start * 10.0).round() as usize))?;
        time = time.with(Series::line(policy, losses));
        widths = widths.with(simulated(policy, [5, 6, 8, 10], |w| data_lost(lab, policy, w))?);
    }
    let x = Axis::categories("pre-emption", METRICS);
    let y = Axis::linear("data lost").including(0.0);
    let mut metrics = Chart::new("Pre-emption and DBA", x, y)
        .subtitle("After Tables 1 and 3. The published figures are of another network");
    for (case, name, published) in [
        ("plain", "without DBA", [0.0210, 0.0158, 0.0218, 0.0207, 0.0158]),
        ("DBA", "with DBA", [0.0146, 0.0101, 0.0173, 0.0170, 0.0104]),
    ] {
        let lost = |metric: u32| changing(lab, [case, METRICS[metric as usize]], DATA);
        metrics = metrics
            .with(simulated(name, 0..5, lost)?)
            .with(Series::published(name, (0..5).map(f64::from).zip(published)));
    }
    Ok(vec![time, widths, metrics])
}
