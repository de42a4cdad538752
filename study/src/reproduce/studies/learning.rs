//! Learning-based assignment, pre-emption and dynamic aggregation (Korçak, Zeren and Alagöz).

use super::papers::KORCAK;
use crate::plot::{Axis, Chart, Series};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{HIGHER, LOWER, MUCH_LOWER, Rule, SIMILAR, VANISHING};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_network::Scenario;
use burstcheck_spec::policies::Assign;

pub(super) const STUDY: Study = Study {
    name: "learning",
    title: "Learning, pre-emption and dynamic aggregation",
    paper: KORCAK,
    setting: "The paper's network is only in a figure that our copy lacks. Our stand-in has what the \
        text states: 12 edge nodes in four groups, 9 core nodes of which the central ones convert, \
        and links of 150 km. So we test the orders in its tables, and not their values. Each run \
        lasts 2 s from a cold start. LWA is learning-based wavelength assignment, and DBA is dynamic \
        burst aggregation, which sends shorter bursts while a route is being learnt.",
    files: &["korcak-"],
    passages: &[
        learns, core, converges, widens, size, hybrids, hops, priority, dba, dba_cost, tables,
    ],
    charts,
};

const STAND_IN: &str = "its network";

const SPARED: Variant = Variant::named("a burst safe once its light is passing");
const CUT: Variant = Variant::new("pre-emption even of a burst that is passing", cut_short);
const VICTIMS: &[Variant] = &[SPARED, CUT];
const SPARED_COUNT: Variant = Variant::named("passing bursts safe and waste as a count of links");
const CUT_COUNT: Variant =
    Variant::new("passing bursts pre-empted and waste as a count of links", cut_short);
const VICTIMS_AND_WASTE: &[Variant] = &[
    Variant::named("passing bursts safe and waste as link time"),
    Variant::new("passing bursts pre-empted and waste as link time", cut_short),
    SPARED_COUNT,
    CUT_COUNT,
];

const NO_LEARNING: Variant =
    Variant::new("learning switched off", |to| to.assign = Some(Assign::Random));
const NO_PREEMPTION: Variant = Variant::new("pre-emption switched off", |to| to.preempt = None);
const NO_DBA: Variant = Variant::new("DBA switched off", |to| to.dba = false);

const POLICIES: [(&str, &str); 3] =
    [("random", "random assignment"), ("lwa-eo", "LWA at the edge alone"), ("lwa", "LWA")];
const SINGLE: [&str; 4] = ["none", "size", "hops", "success"];
const HYBRIDS: [&str; 3] = ["size+hops", "size+success", "size+hops+success"];
/// The rows of Table 3, each with the data lost there and in Table 1.
const WITH_DBA: [(&str, [f64; 2]); 6] = [
    ("none", [0.0146, 0.0210]),
    ("size", [0.0101, 0.0158]),
    ("hops", [0.0173, 0.0218]),
    ("success", [0.0170, 0.0207]),
    ("size+hops", [0.0104, 0.0158]),
    ("size+hops+success", [0.0128, 0.0161]),
];

fn cut_short(scenario: &mut Scenario) {
    scenario.preempt_passing = scenario.preempt.is_some();
}

fn data(place: Place) -> Figure {
    place.read(|run| run.dropped_data)
}

fn nacks(place: Place) -> Figure {
    place.read(|run| run.nacks_per_ack)
}

/// The paper defines R(W/T) by time, but in all its rows it is a steady share of a count.
fn waste(place: Place) -> Figure {
    let count = place.clone().read(|run| run.wasted_links);
    place
        .read(|run| run.wasted_time)
        .or_under(SPARED_COUNT, count.clone())
        .or_under(CUT_COUNT, count)
}

fn steady(policy: &str, wavelengths: u32) -> Place {
    at("korcak-static", format!("assign={policy}; wavelengths={wavelengths}"))
}

fn changing(case: &str, metric: &str) -> Place {
    at("korcak-dynamic", format!("{case}; preempt={metric}"))
}

/// A metric's name in a sentence.
fn by(metric: &str) -> String {
    match metric {
        "none" => "no pre-emption".into(),
        "size+hops+success" => "pre-emption by size, hops and success".into(),
        _ => format!("pre-emption by {}", metric.replace('+', " and ")),
    }
}

/// The loss in one period of 100 ms.
fn in_period(policy: &str, wavelengths: u32, period: usize) -> Figure {
    steady(policy, wavelengths).class_in(0, period..period + 1)
}

fn passage(id: &'static str, source: &'static str, statement: &'static str) -> Passage {
    Passage::new(id, source, statement).rests_on(STAND_IN)
}

fn learns() -> Passage {
    let mut passage = passage(
        "korcak-lwa",
        "V, Figures 4 and 5",
        "LWA loses profoundly less data than random assignment.",
    );
    for w in [5, 8, 10] {
        let sentence =
            format!("With {w} wavelengths, LWA loses # times as much data as random assignment");
        passage.compare(
            sentence,
            data(steady("lwa", w)).over(data(steady("random", w))),
            MUCH_LOWER,
        );
    }
    passage.control(NO_LEARNING)
}

fn core() -> Passage {
    let statement = "Learning at the edge alone helps, and learning in the core too helps more.";
    let mut passage = passage("korcak-core-learning", "V, Figure 4", statement);
    for [(worse, other), (better, name)] in [[POLICIES[0], POLICIES[1]], [POLICIES[1], POLICIES[2]]]
    {
        let sentence = format!("{name} loses # times as much data as {other}");
        passage.compare(sentence, data(steady(better, 5)).over(data(steady(worse, 5))), LOWER);
    }
    passage.control(NO_LEARNING)
}

fn converges() -> Passage {
    let statement = "Under static traffic and 5 wavelengths, new drops converge to zero.";
    let mut passage = passage("korcak-converges", "V, Figure 4(a)", statement);
    let left = |w| in_period("lwa", w, 19).over(in_period("lwa", w, 0));
    passage.compare("The last 100 ms lose # times as much as the first", left(5), VANISHING);
    passage
        .note("With 10 wavelengths, the last 100 ms lose # times as much as the first", left(10));
    passage.control(NO_LEARNING)
}

fn widens() -> Passage {
    let statement = "LWA's gain over random assignment grows with the wavelengths.";
    let mut passage = passage("korcak-more-wavelengths", "V, Figure 5", statement);
    let share = |w| data(steady("lwa", w)).each_over(data(steady("random", w)));
    for [more, fewer] in [[8, 5], [10, 8]] {
        let sentence = format!(
            "LWA's loss over random's is # times as high with {more} wavelengths as with {fewer}"
        );
        passage.compare(sentence, share(more).over(share(fewer)), LOWER);
    }
    passage.control(NO_LEARNING)
}

/// The claim that one metric of pre-emption beats the others that are not hybrids.
fn best_metric(
    mut passage: Passage,
    best: &str,
    verb: &str,
    figure: fn(Place) -> Figure,
) -> Passage {
    for other in SINGLE.into_iter().filter(|&other| other != best) {
        let ratio = figure(changing("plain", best)).over(figure(changing("plain", other)));
        passage.compare(
            format!("The network {verb} # times as much with {} as with {}", by(best), by(other)),
            ratio,
            LOWER,
        );
    }
    passage.control(NO_PREEMPTION)
}

fn size() -> Passage {
    let statement = "Of the single metrics, pre-emption by size loses least data.";
    best_metric(
        passage("korcak-preempt-size", "V, Table 1", statement).read_as(VICTIMS),
        "size",
        "loses",
        data,
    )
}

fn hybrids() -> Passage {
    let statement = "Hybrids of size with other metrics lose about as much data as size alone.";
    let mut passage = passage("korcak-preempt-hybrids", "V, Table 1", statement);
    for hybrid in HYBRIDS {
        for (other, rule) in [("size", SIMILAR), ("none", LOWER)] {
            let sentence = format!(
                "The network loses # times as much with {} as with {}",
                by(hybrid),
                by(other)
            );
            passage.compare(
                sentence,
                data(changing("plain", hybrid)).over(data(changing("plain", other))),
                rule,
            );
        }
    }
    passage.read_as(VICTIMS).control(NO_PREEMPTION)
}

fn hops() -> Passage {
    let statement = "Of the single metrics, pre-emption by hops wastes least of the links.";
    let passage =
        passage("korcak-preempt-hops", "V, Table 1", statement).measuring("A ratio of waste");
    best_metric(passage.read_as(VICTIMS_AND_WASTE), "hops", "wastes", waste)
}

fn priority() -> Passage {
    let statement = "Pre-emption by priority puts the classes' losses in order, with the high class far \
        below the low. Adding size keeps the order, and trades some of that gap for less data lost.";
    let mut passage = passage("korcak-priority", "V, Table 2", statement);
    let place = |metric| changing("classes", metric);
    let names = ["high", "middle", "low"];
    for (metric, [one, other], rule) in [
        ("none", [0, 2], SIMILAR),
        ("priority", [0, 1], LOWER),
        ("priority", [1, 2], LOWER),
        ("priority", [0, 2], MUCH_LOWER),
        ("size+priority", [0, 1], LOWER),
        ("size+priority", [1, 2], LOWER),
    ] {
        let sentence = format!(
            "With {}, the {} class loses # times as much as the {}",
            by(metric),
            names[one],
            names[other]
        );
        passage.compare(sentence, place(metric).class(one).over(place(metric).class(other)), rule);
    }
    let [both, alone] = [place("size+priority"), place("priority")];
    passage.compare(
        "Adding size multiplies the high class's loss by #",
        both.clone().class(0).over(alone.clone().class(0)),
        HIGHER,
    );
    passage.compare(
        "Adding size multiplies the data lost by #",
        data(both).over(data(alone.clone())),
        LOWER,
    );
    for (class, published) in [0.0024, 0.0125, 0.0261].into_iter().enumerate() {
        let sentence = format!(
            "If passing bursts are pre-empted, the {} class loses #, where Table 2 has {published}",
            names[class]
        );
        passage.note(sentence, alone.clone().class(class).with(CUT));
    }
    passage.read_as(VICTIMS).control(NO_PREEMPTION)
}

fn with_dba(passage: &mut Passage, what: &str, figure: fn(Place) -> Figure, rule: Rule) {
    for (metric, _) in WITH_DBA {
        let ratio = figure(changing("DBA", metric)).over(figure(changing("plain", metric)));
        passage.compare(format!("With {}, DBA multiplies {what} by #", by(metric)), ratio, rule);
    }
}

fn dba() -> Passage {
    let mut passage = passage(
        "korcak-dba",
        "V, Tables 1 and 3",
        "DBA loses less data, under every metric of pre-emption and under none.",
    );
    with_dba(&mut passage, "the data lost", data, LOWER);
    passage.read_as(VICTIMS).control(NO_DBA)
}

fn dba_cost() -> Passage {
    let mut passage = passage(
        "korcak-dba-cost",
        "V, Tables 1 and 3",
        "DBA raises the bursts lost for each one delivered, and the waste of links.",
    );
    with_dba(&mut passage, "the bursts lost for each one delivered", nacks, HIGHER);
    with_dba(&mut passage, "the waste", waste, HIGHER);
    passage.measuring("A ratio of losses or of waste").read_as(VICTIMS_AND_WASTE).control(NO_DBA)
}

fn tables() -> Passage {
    passage("korcak-tables", "V, Tables 1 to 3", "The ratios are as tabulated.")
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
    for (policy, _) in POLICIES {
        let starts = (0..20).map(|period| f64::from(period) / 10.0);
        let losses =
            lab.samples(starts, |start| in_period(policy, 5, (start * 10.0).round() as usize))?;
        time = time.with(Series::line(policy, losses));
        widths = widths.with(lab.simulated(policy, [5, 6, 8, 10], |w| data(steady(policy, w)))?);
    }
    let x = Axis::categories(
        "pre-emption",
        WITH_DBA.map(|(metric, _)| metric.replace("size+hops+success", "all three")),
    );
    let mut metrics =
        Chart::new("Pre-emption and DBA", x, Axis::linear("data lost").including(0.0))
            .subtitle("After Tables 1 and 3. The published figures are of another network");
    for (case, name, column) in [("plain", "without DBA", 1), ("DBA", "with DBA", 0)] {
        let lost = |row: u32| data(changing(case, WITH_DBA[row as usize].0)).with(CUT);
        let published = (0..6).map(f64::from).zip(WITH_DBA.map(|(_, lost)| lost[column]));
        metrics =
            metrics.with(lab.simulated(name, 0..6, lost)?).with(Series::published(name, published));
    }
    Ok(vec![time, widths, metrics])
}
