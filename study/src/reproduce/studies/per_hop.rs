//! The reserve-and-preempt scheme and its family, on one link (Lui 5.2).

use super::lui::{ALWAYS, NO_QOS, RATIO, RULES};
use super::papers::LUI;
use crate::Error;
use crate::plot::{Axis, Chart, Series};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at, model};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{AS_GIVEN, CLEARLY_HIGHER, GUARANTEED, HIGHER, LOWER, Rule, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_network::{Qos, Scenario, Stop};
use burstcheck_spec::qos::{BestEffort, QosScheme};

pub(super) const STUDY: Study = Study {
    name: "qos-per-hop",
    title: "Absolute quality of service on one link",
    paper: LUI,
    setting: "The link has 16 wavelengths, and load is given for each of them. With two classes, 30% \
        of bursts are promised a loss of 0.001 and the rest are best effort. With three, 10% are \
        promised 0.002 and 30% are promised 0.005. RPS is the reserve-and-preempt scheme, and EDS and \
        EDS-DWG are the early-drop schemes that it is set against. R is the chance that a class gives \
        way, which falls from 1 to 0 as its loss nears its threshold. The thesis has two rules for \
        when a guaranteed burst pre-empts best effort, and we run both.",
    files: &["lui-two-", "lui-three-"],
    passages: &[
        table,
        utilisation,
        baselines,
        held,
        cheapest,
        bep,
        bep_of_three,
        gradual,
        chain,
        breach,
        groups,
        spare,
        erps,
    ],
    charts,
};

const OUTLINE: &str = "the early-drop schemes in more than outline";

const EARLY_DROP: Variant = Variant::new("RPS made to drop early", |to| {
    if to.qos_scheme() == Some(QosScheme::Rps) {
        to.qos = Some(Qos::PerHop(QosScheme::Eds));
    }
});
const NO_BEP: Variant =
    Variant::new("best effort never pre-empting", |to| to.qos_best_effort = BestEffort::Drops);
const HARD_STOP: Variant = Variant::new("the guard switched off", |to| {
    to.qos_stop = Stop::Hard;
    to.qos_guard = Scenario::default().qos_guard;
});
const PLAIN_RPS: Variant =
    Variant::new("plain RPS in its place", |to| to.qos = Some(Qos::PerHop(QosScheme::Rps)));
const RATIO_IN_CHAIN: Variant =
    Variant { name: "probability 1 - R in both the scheme and its Markov chain", ..RATIO };

const BASELINES: [&str; 3] = ["RPS", "EDS", "EDS-DWG"];
const LOADS: [f64; 6] = [0.35, 0.4, 0.5, 0.7, 0.9, 1.0];
const CHAIN_LOADS: [f64; 6] = [0.35, 0.375, 0.4, 0.5, 0.7, 1.0];
/// The load, and the loss of best effort with its interval.
const TABLE: [(f64, f64, [f64; 2]); 15] = [
    (0.3, 8.6e-7, [0.0, 1.8e-6]),
    (0.35, 2.9e-5, [2e-5, 3.8e-5]),
    (0.4, 0.00054, [0.00048, 0.0006]),
    (0.45, 0.00219, [0.00206, 0.00231]),
    (0.5, 0.0059, [0.00564, 0.00616]),
    (0.55, 0.01291, [0.01288, 0.01294]),
    (0.6, 0.02398, [0.02389, 0.02408]),
    (0.65, 0.04002, [0.03977, 0.04027]),
    (0.7, 0.06057, [0.06012, 0.06103]),
    (0.75, 0.08589, [0.08503, 0.08676]),
    (0.8, 0.11442, [0.11348, 0.11536]),
    (0.85, 0.14667, [0.14577, 0.14757]),
    (0.9, 0.17986, [0.17899, 0.18072]),
    (0.95, 0.21464, [0.21385, 0.21544]),
    (1.0, 0.25049, [0.24926, 0.25172]),
];
const FAMILY: [&str; 6] = ["RPS", "RPS-SWG", "RPS-DWG", "RPS-ESWG", "RPS-EDWG", "ERPS"];
const THRESHOLD: f64 = 0.001;
const THRESHOLDS: [f64; 2] = [0.002, 0.005];

fn on_link(file: &str, keys: &str, load: f64) -> Place {
    at(file, format!("{keys}; load={:.2}", 16.0 * load))
}

fn two(scheme: &str, load: f64) -> Place {
    on_link("lui-two-classes", &format!("qos={scheme}"), load)
}

fn three(scheme: &str, load: f64) -> Place {
    on_link("lui-three-classes", &format!("qos={scheme}"), load)
}

/// Under the gradual stop with this guard, or with 0 under the hard stop.
fn stopping(guard: f64, load: f64) -> Place {
    let keys = if guard == 0.0 {
        "qos-stop=spt".into()
    } else {
        format!("qos-stop=spg; qos-guard={}", guard / THRESHOLD)
    };
    on_link("lui-two-classes-stops", &keys, load)
}

fn used(place: Place) -> Figure {
    place.read(|run| Some(run.utilisation))
}

fn against_threshold(place: Place, class: usize, threshold: f64) -> Figure {
    place.class(class).per(Figure::constant(threshold))
}

fn tabulated(load: f64) -> Figure {
    on_link("lui-two-classes-table", "qos=rps", load).class(1)
}

fn table() -> Passage {
    let statement = "Under RPS, best effort loses as tabulated, from under one in a million at load 0.3 to a quarter at load 1.";
    let mut passage = Passage::new("lui-table-a.2", "Appendix A, Table A.2", statement);
    for (load, published, interval) in TABLE {
        let sentence = format!("At load {load}, best effort loses # of its bursts");
        passage.compare(sentence, tabulated(load), Rule::number_in(published, interval));
    }
    passage
        .measuring("Loss")
        .read_as(RULES)
        .rests_on("the guard that the table was run with, or whether its best effort pre-empts")
        .control(NO_QOS)
}

fn utilisation() -> Passage {
    let statement = "At load 1, RPS keeps its promise and still uses 0.83 of the bandwidth, which is more than either early-drop scheme.";
    let mut passage = Passage::new("lui-rps-utilisation", "5.2.2.1, Figure 5.1(c)", statement);
    passage.compare("RPS uses # of the bandwidth", used(two("RPS", 1.0)), Rule::number(0.83));
    passage.compare(
        "Its guaranteed class loses # times its threshold",
        against_threshold(two("RPS", 1.0), 0, THRESHOLD),
        GUARANTEED,
    );
    for other in &BASELINES[1..] {
        let sentence = format!("RPS uses # times as much of the bandwidth as {other}");
        passage.compare(
            sentence,
            used(two("RPS", 1.0)).over(used(two(other, 1.0)).fixed()),
            CLEARLY_HIGHER,
        );
    }
    passage.measuring("Utilisation, or a ratio").read_as(RULES).control(NO_QOS)
}

fn baselines() -> Passage {
    let statement = "Above load 0.4 EDS uses only 0.40 of the bandwidth. EDS-DWG uses 0.5 at load 0.7, and 0.48 from 0.9 on.";
    let mut passage = Passage::new("lui-eds-utilisation", "5.2.2.1, Figure 5.1(c)", statement);
    for (scheme, load, published) in [
        ("EDS", 0.5, 0.4),
        ("EDS", 0.7, 0.4),
        ("EDS", 1.0, 0.4),
        ("EDS-DWG", 0.7, 0.5),
        ("EDS-DWG", 0.9, 0.48),
        ("EDS-DWG", 1.0, 0.48),
    ] {
        let sentence = format!("At load {load}, {scheme} uses # of the bandwidth");
        passage.compare(sentence, used(two(scheme, load)), Rule::number(published));
    }
    passage.measuring("Utilisation").rests_on(OUTLINE).control(NO_QOS)
}

fn held() -> Passage {
    let statement = "RPS, EDS and EDS-DWG all hold the guaranteed class close to its threshold.";
    let mut passage = Passage::new("lui-guarantee", "5.2.2.1, Figure 5.1(a)", statement);
    let close_and_kept = Rule::Between(SIMILAR.range()[0], GUARANTEED.range()[1]);
    for (scheme, load) in
        BASELINES.into_iter().flat_map(|scheme| [0.5, 0.7, 1.0].map(|load| (scheme, load)))
    {
        let sentence =
            format!("At load {load} under {scheme}, the class loses # times its threshold");
        passage.compare(
            sentence,
            against_threshold(two(scheme, load), 0, THRESHOLD),
            close_and_kept,
        );
    }
    passage.measuring("Loss over the threshold").read_as(RULES).rests_on(OUTLINE).control(NO_QOS)
}

fn cheapest() -> Passage {
    let statement = "Above load 0.4, best effort loses less under RPS than under EDS or EDS-DWG.";
    let mut passage = Passage::new("lui-rps-beats-eds", "5.2.2.1, Figure 5.1(b)", statement);
    for other in &BASELINES[1..] {
        for load in [0.5, 0.7, 0.9, 1.0] {
            let sentence = format!(
                "At load {load}, best effort loses # times as much under RPS as under {other}"
            );
            passage.compare(
                sentence,
                two("RPS", load).class(1).over(two(other, load).class(1)),
                LOWER,
            );
        }
    }
    passage.read_as(RULES).rests_on(OUTLINE).control(EARLY_DROP)
}

/// Best effort's pre-emption moves loss to the guaranteed classes at light loads, and changes nothing
/// at heavy ones.
fn pre_empting(mut passage: Passage, file: &str, thresholds: &[f64], light: [f64; 2]) -> Passage {
    let point = |rule: &str, load| on_link(file, &format!("qos-best-effort={rule}"), load);
    let ratio = |class, load| point("bep", load).class(class).over(point("bed", load).class(class));
    let best_effort = thresholds.len();
    for load in light {
        for class in 0..best_effort {
            let sentence = format!(
                "At load {load}, class {class} loses # times as much under BEP as under BED"
            );
            passage.compare(sentence, ratio(class, load), HIGHER);
        }
        let sentence =
            format!("At load {load}, best effort loses # times as much under BEP as under BED");
        passage.compare(sentence, ratio(best_effort, load), LOWER);
    }
    for load in [0.6, 1.0] {
        for (class, &threshold) in thresholds.iter().enumerate() {
            for rule in ["BEP", "BED"] {
                let sentence = format!(
                    "At load {load} under {rule}, class {class} loses # times its threshold"
                );
                passage.compare(
                    sentence,
                    against_threshold(point(rule, load), class, threshold),
                    SIMILAR,
                );
            }
        }
        let sentence =
            format!("At load {load}, best effort loses # times as much under BEP as under BED");
        passage.compare(sentence, ratio(best_effort, load), SIMILAR);
    }
    passage.read_as(RULES).control(NO_BEP)
}

fn bep() -> Passage {
    let statement = "Below load 0.45, best effort gains at the guaranteed class's expense if it may pre-empt \
        (BEP) and is not just dropped (BED). Above that load, both keep the class close to its threshold.";
    let passage = Passage::new("lui-bep", "5.2.2.2, Figure 5.2", statement);
    pre_empting(passage, "lui-two-classes-bep", &[THRESHOLD], [0.35, 0.4])
}

fn bep_of_three() -> Passage {
    let statement = "The same holds with two guaranteed classes, below and above load 0.5.";
    let passage = Passage::new("lui-bep-three-classes", "5.2.2.2, Figure 5.3", statement);
    pre_empting(passage, "lui-three-classes-bep", &THRESHOLDS, [0.4, 0.45])
}

fn gradual() -> Passage {
    let statement = "Stopping pre-emption gradually keeps loss under the threshold, the more so the wider the \
        guard, and costs best effort little.";
    let mut passage = Passage::new("lui-spg", "5.2.2.3, Figures 5.4 and 5.5", statement);
    for load in [0.4, 0.5, 0.7, 1.0] {
        // Under heavy load the margin is less than one burst in a run.
        let is_light = load < 0.6;
        for guard in [0.0002, 0.0005] {
            let opening = format!("At load {load} with a guard of {guard}");
            let loss = against_threshold(stopping(guard, load), 0, THRESHOLD);
            passage.compare(
                format!("{opening}, the class loses # times its threshold"),
                loss,
                if is_light { LOWER } else { GUARANTEED },
            );
            let cost = stopping(guard, load).class(1).over(stopping(0.0, load).class(1));
            passage.compare(
                format!("{opening}, best effort loses # times as much as with none"),
                cost,
                SIMILAR,
            );
        }
        if is_light {
            let sentence = format!(
                "At load {load}, the class loses # times as much with the wider guard as with the narrower"
            );
            passage.compare(
                sentence,
                stopping(0.0005, load).class(0).over(stopping(0.0002, load).class(0)),
                LOWER,
            );
        }
    }
    passage.read_as(RULES).control(HARD_STOP)
}

/// Equation 3.5 or 3.6. To the letter, they take the chain of equation 3.3, which always pre-empts.
fn equation(class: usize, load: f64) -> Figure {
    let solved = Figure::formula(move |lab| {
        let (_, analysis) = model(&lab.scenario(&stopping(0.0005, load))?)?;
        let rps = analysis.rps.ok_or_else(|| Error::new(analysis.explanation))?;
        Ok([rps.guaranteed, rps.best_effort_as_published][class])
    });
    solved.clone().fixed().or_under(RATIO_IN_CHAIN, solved.with(RATIO).fixed())
}

fn chain() -> Passage {
    const READINGS: &[Variant] = &[ALWAYS, RATIO, RATIO_IN_CHAIN];
    let statement =
        "The losses of the Markov chain, equations 3.5 and 3.6, match simulation closely.";
    let mut passage = Passage::new("lui-equation-3.6", "5.2.2.4, Figure 5.8", statement);
    let ratio = |class, load| stopping(0.0005, load).class(class).over(equation(class, load));
    for load in CHAIN_LOADS {
        for (class, name) in ["the guaranteed class", "best effort"].into_iter().enumerate() {
            // At the least load, best effort loses a few bursts in a million: too few to compare.
            if (class, load) != (1, CHAIN_LOADS[0]) {
                let sentence = format!("At load {load}, {name} loses # times what the chain gives");
                passage.compare(sentence, ratio(class, load), SIMILAR);
            }
        }
    }
    passage.note("If guaranteed bursts always pre-empt, best effort loses # times what the chain gives at load 0.35", ratio(1, 0.35));
    passage
        .read_as(READINGS)
        .rests_on("the loads of its figure, or the length of its runs")
        .control(NO_QOS)
}

fn promise(passage: &mut Passage, scheme: &str, class: usize, load: f64, rule: Rule) {
    let sentence =
        format!("At load {load} under {scheme}, class {class} loses # times its threshold");
    passage.compare(
        sentence,
        against_threshold(three(scheme, load), class, THRESHOLDS[class]),
        rule,
    );
}

/// A class is held to its threshold at a tenth below a limit of load, and exceeds it at a tenth above.
fn up_to(passage: &mut Passage, scheme: &str, class: usize, limit: f64) {
    let [below, above] = Rule::number(limit).range().map(|load| (load * 1000.0).round() / 1000.0);
    promise(passage, scheme, class, below, GUARANTEED);
    promise(passage, scheme, class, above, HIGHER);
}

fn breach() -> Passage {
    let statement = "Plain RPS keeps both promises up to a load of about 1.25, and neither beyond.";
    let mut passage = Passage::new("lui-rps-overload", "5.2.3.1, Figure 5.9", statement);
    for class in [0, 1] {
        up_to(&mut passage, "RPS", class, 1.25);
    }
    passage.measuring("Loss over the threshold").read_as(RULES).control(NO_QOS)
}

fn groups() -> Passage {
    let statement = "Wavelength groups keep the first promise under heavy load. They keep the second \
        up to a load of about 0.75 (SWG and DWG), 0.9 (ESWG) or 1.15 (EDWG).";
    let mut passage =
        Passage::new("lui-wavelength-groups", "5.2.3, Figures 5.10 and 5.11", statement);
    for (scheme, limit) in
        [("RPS-SWG", 0.75), ("RPS-DWG", 0.75), ("RPS-ESWG", 0.9), ("RPS-EDWG", 1.15)]
    {
        promise(&mut passage, scheme, 0, 1.6, GUARANTEED);
        up_to(&mut passage, scheme, 1, limit);
    }
    passage.measuring("Loss over the threshold").control(PLAIN_RPS)
}

fn spare() -> Passage {
    let statement = "Under heavy load, best effort loses less with wavelength groups than under plain RPS, least \
        under DWG, and more again once the groups are extended. Under light load it loses most under SWG.";
    let mut passage =
        Passage::new("lui-groups-best-effort", "5.2.3, Figures 5.10(c) and 5.11(c)", statement);
    for (load, better, worse) in [
        (1.4, "RPS-SWG", "RPS"),
        (1.4, "RPS-DWG", "RPS-SWG"),
        (1.4, "RPS-SWG", "RPS-ESWG"),
        (1.4, "RPS-DWG", "RPS-EDWG"),
        (0.5, "RPS", "RPS-SWG"),
        (0.5, "RPS-DWG", "RPS-SWG"),
        (0.5, "RPS-EDWG", "RPS-ESWG"),
    ] {
        let sentence = format!(
            "At load {load}, best effort loses # times as much under {better} as under {worse}"
        );
        passage.compare(
            sentence,
            three(better, load).class(2).over(three(worse, load).class(2)),
            LOWER,
        );
    }
    passage
        .read_as(RULES)
        .rests_on("the loads that it calls light and heavy, which we take as 0.5 and 1.4")
        .control(PLAIN_RPS)
}

fn erps() -> Passage {
    let statement = "ERPS keeps the first promise under heavy load, and the second up to about 1.2. It treats \
        best effort and uses the bandwidth much as RPS-EDWG does.";
    let mut passage = Passage::new("lui-erps", "5.2.3.3, Figures 5.12 and 5.13", statement);
    promise(&mut passage, "ERPS", 0, 1.6, GUARANTEED);
    up_to(&mut passage, "ERPS", 1, 1.2);
    for load in [0.85, 1.4] {
        let [ours, theirs] = ["ERPS", "RPS-EDWG"].map(|scheme| three(scheme, load));
        let sentence = format!(
            "At load {load}, best effort loses # times as much under ERPS as under RPS-EDWG"
        );
        passage.compare(sentence, ours.clone().class(2).over(theirs.clone().class(2)), SIMILAR);
        let sentence =
            format!("At load {load}, ERPS uses # times as much of the bandwidth as RPS-EDWG");
        passage.compare(sentence, used(ours).over(used(theirs)), AS_GIVEN);
    }
    passage.measuring("Loss over the threshold, or a ratio").read_as(RULES).control(PLAIN_RPS)
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("load");
    let mut lost = loss_chart("Best effort, by scheme", "After Figure 5.1(b)", x());
    let mut carried = Chart::new("Utilisation", x(), Axis::linear("utilisation").including(0.0))
        .subtitle("After Figure 5.1(c)");
    for (scheme, published) in BASELINES.into_iter().zip([0.83, 0.4, 0.48]) {
        lost = lost.with(lab.simulated(scheme, LOADS, |load| two(scheme, load).class(1))?);
        carried = carried
            .with(lab.simulated(scheme, LOADS, |load| used(two(scheme, load)))?)
            .with(Series::published(scheme, [(1.0, published)]));
    }
    let loads = TABLE.map(|(load, ..)| load);
    let table = loss_chart(
        "Best effort under RPS, by the rule for guaranteed bursts",
        "With Table A.2",
        x(),
    )
    .with(lab.simulated("always", loads, tabulated)?)
    .with(lab.simulated("1 - R", loads, |load| tabulated(load).with(RATIO))?)
    .with(Series::published("Table A.2", TABLE.map(|(load, loss, _)| (load, loss))));
    let mut chain = loss_chart(
        "The Markov chain of RPS",
        "After Figure 5.8, with probability 1 - R in both",
        x(),
    );
    for (class, name) in ["guaranteed", "best effort"].into_iter().enumerate() {
        let loads = CHAIN_LOADS;
        chain = chain
            .with(
                lab.simulated(name, loads, |load| stopping(0.0005, load).class(class).with(RATIO))?,
            )
            .with(lab.modelled(name, loads, |load| equation(class, load).with(RATIO_IN_CHAIN))?);
    }
    let family = |class: usize| {
        let title = format!("Class {class} of three, promised {}", THRESHOLDS[class]);
        let loads = [0.5, 0.65, 0.85, 1.1, 1.4, 1.6];
        FAMILY.into_iter().try_fold(loss_chart(title, "After Figure 5.13", x()), |chart, scheme| {
            Ok::<_, Error>(
                chart.with(lab.simulated(scheme, loads, |load| three(scheme, load).class(class))?),
            )
        })
    };
    Ok(vec![lost, carried, table, chain, family(0)?, family(1)?])
}
