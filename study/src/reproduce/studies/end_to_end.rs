//! Priority grouping and the self-adaptive algorithm, on NSFNET (Lui 5.3).

use super::lui::{ALWAYS, NO_QOS, RATIO, RULES};
use super::papers::LUI;
use crate::Error;
use crate::plot::{Axis, Chart, Series};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{GUARANTEED, HIGHER, LOWER, Rule, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_network::{Adapt, Grouping};
use std::ops::Range;

pub(super) const STUDY: Study = Study {
    name: "qos-end-to-end",
    title: "Absolute quality of service end to end",
    paper: LUI,
    setting: "Every port of the 14-node NSFNET runs ERPS on 8 wavelengths, with five priority levels. \
        Class 0 is 20% of bursts and is promised a loss of 0.05, and class 1 is 30% and is promised \
        0.1. A flow is unsatisfied if it loses more. Links put flows into fixed groups (FPG), or into \
        optimised ones that keep to a single class (OPG-SC) or need not (OPG-NC). Flows can then be \
        upgraded (PLU) or degraded (PLD) after each cycle. The thesis gives no link lengths, cycle or \
        safety constants. We take a cycle of 100 ms, and compare at its 80 Erlangs unless a claim \
        names another load.",
    files: &["lui-grouping", "lui-adaptation", "lui-fluctuation"],
    passages: &[
        kept,
        spent,
        optimised,
        across,
        bottleneck,
        unfair,
        upgrade,
        degrade,
        both,
        upgrade_across,
        degrade_across,
        both_across,
        recovers,
        recovers_across,
        rivals,
    ],
    charts,
};

const ROUTES: &str = "the lengths of its links, and so its routes";
const CONSTANTS: &str = "its routes, its cycle or its safety constants";

const SAFETY: &[Variant] = &[
    Variant::named("a safety constant of 0.7 for degrading"),
    Variant::new("a safety constant of 0.1 for degrading", |to| {
        if matches!(to.adapt, Some(Adapt::Degrade | Adapt::Both)) {
            to.pld_safety = 0.1;
        }
    }),
];
const RULES_AND_SAFETY: &[Variant] = &[ALWAYS.trying(SAFETY), RATIO.trying(SAFETY)];

const FIXED: Variant = Variant::new("fixed groups in place of the optimised ones", |to| {
    to.grouping = Grouping::Fixed;
    to.fpg_hops = Some(vec![4]);
});
const UNMIXED: Variant = Variant::new("OPG-NC kept from mixing classes", |to| {
    if to.grouping == Grouping::Optimal {
        to.grouping = Grouping::OptimalInClass;
    }
});
const FROZEN: Variant = Variant::new("adaptation switched off", |to| to.adapt = None);

const FPG_4: &str = "FPG split after 4 hops";
const FPG_2: &str = "FPG split after 2 hops";
const SC: &str = "OPG-SC";
const NC: &str = "OPG-NC";
const GROUPINGS: [&str; 4] = [FPG_4, FPG_2, SC, NC];
const CLASSES: [&str; 3] = ["class 0", "class 1", "best effort"];
const BEST_EFFORT: usize = 2;

fn grouped(grouping: &str, load: u32) -> Place {
    at("lui-grouping", format!("{grouping}; load={load}"))
}

fn grouping(id: &'static str, source: &'static str, statement: &'static str) -> Passage {
    Passage::new(id, source, statement).read_as(RULES).rests_on(ROUTES)
}

fn kept() -> Passage {
    let statement = "Every grouping keeps each guaranteed class under its threshold overall.";
    let mut passage = grouping("lui-grouping-guarantee", "5.3.2, Figure 5.15", statement);
    for (name, load) in GROUPINGS.into_iter().flat_map(|name| [70, 80, 90].map(|load| (name, load)))
    {
        for (class, threshold) in [(0, 0.05), (1, 0.1)] {
            let sentence = format!(
                "At {load} Erlangs under {name}, class {class} loses # times its threshold"
            );
            passage.compare(
                sentence,
                grouped(name, load).class(class).over(Figure::constant(threshold)),
                GUARANTEED,
            );
        }
    }
    passage.measuring("Loss over the threshold").control(NO_QOS)
}

fn compare_groupings(passage: &mut Passage, class: usize, pairs: &[[&str; 2]], rule: Rule) {
    for &[one, other] in pairs {
        let sentence =
            format!("Under {one}, {} loses # times as much as under {other}", CLASSES[class]);
        passage.compare(
            sentence,
            grouped(one, 80).class(class).over(grouped(other, 80).class(class)),
            rule,
        );
    }
}

const OPTIMISED_AND_FIXED: [[&str; 2]; 4] = [[SC, FPG_4], [SC, FPG_2], [NC, FPG_4], [NC, FPG_2]];

fn spent() -> Passage {
    let statement = "The guaranteed classes lose more under optimised groups than under fixed ones, and most under OPG-NC.";
    let mut passage = grouping("lui-opg-guaranteed", "5.3.2, Figure 5.15(a) and (b)", statement);
    for class in [0, 1] {
        compare_groupings(&mut passage, class, &OPTIMISED_AND_FIXED, HIGHER);
        compare_groupings(&mut passage, class, &[[NC, SC]], HIGHER);
    }
    passage.control(FIXED)
}

fn optimised() -> Passage {
    let statement = "Best effort loses less under optimised groups than under fixed ones.";
    let mut passage = grouping("lui-opg-beats-fpg", "5.3.2, Figure 5.15(c)", statement);
    compare_groupings(&mut passage, BEST_EFFORT, &OPTIMISED_AND_FIXED, LOWER);
    passage.control(FIXED)
}

fn across() -> Passage {
    let statement =
        "Best effort loses less under OPG-NC, whose groups may mix classes, than under OPG-SC.";
    let mut passage = grouping("lui-opg-nc", "5.3.2, Figure 5.15(c)", statement);
    compare_groupings(&mut passage, BEST_EFFORT, &[[NC, SC]], LOWER);
    passage.control(UNMIXED)
}

fn on_bottleneck(name: &str, load: u32, class: usize) -> Figure {
    grouped(name, load).read(move |run| run.bottleneck.get(class).copied())
}

fn bottleneck() -> Passage {
    let statement = "On the bottleneck link, OPG-NC costs class 0 most and best effort least. It costs class 1 \
        most under a light load, and least under a heavy one.";
    let mut passage = grouping("lui-bottleneck", "5.3.2, Figure 5.16", statement);
    for (load, class, rule) in [
        (70, 0, HIGHER),
        (90, 0, HIGHER),
        (70, 1, HIGHER),
        (90, 1, LOWER),
        (70, BEST_EFFORT, LOWER),
        (90, BEST_EFFORT, LOWER),
    ] {
        for other in [FPG_4, FPG_2, SC] {
            let sentence = format!(
                "At {load} Erlangs, {} loses # times as much there under OPG-NC as under {other}",
                CLASSES[class]
            );
            passage.compare(
                sentence,
                on_bottleneck(NC, load, class).over(on_bottleneck(other, load, class)),
                rule,
            );
        }
    }
    passage
        .rests_on(
            "its routes, or which link it means, so we take the link that most of our routes use",
        )
        .control(FIXED)
}

fn unfair() -> Passage {
    let statement = "OPG-NC leaves more flows of class 0 unsatisfied than OPG-SC.";
    let mut passage = grouping("lui-opg-nc-unsatisfied", "5.3.2, Figure 5.17", statement);
    for load in [80, 90] {
        let sentence = format!("At {load} Erlangs, OPG-NC leaves # times as many unsatisfied");
        passage.compare(
            sentence,
            grouped(NC, load).unsatisfied(0).over(grouped(SC, load).unsatisfied(0)),
            HIGHER,
        );
    }
    passage.measuring("A ratio of unsatisfied flows").control(UNMIXED)
}

fn adapted(grouping: &str, adapt: &str) -> Place {
    at("lui-adaptation", format!("grouping={grouping}; adapt={adapt}"))
}

fn mechanism(adapt: &str) -> &'static str {
    match adapt {
        "plu" => "PLU alone",
        "pld" => "PLD alone",
        "both" => "both",
        _ => "no adaptation",
    }
}

/// The rules for the guaranteed classes, whose losses and unsatisfied flows move together, and for
/// best effort.
const GUARANTEED_GAIN: [Rule; 2] = [LOWER, HIGHER];
const BEST_EFFORT_GAINS: [Rule; 2] = [HIGHER, LOWER];

fn compare_losses(
    passage: &mut Passage,
    grouping: &str,
    [one, other]: [&str; 2],
    rules: [Rule; 2],
) {
    for (class, name) in CLASSES.into_iter().enumerate() {
        let sentence = format!(
            "With {}, {name} loses # times as much as with {}",
            mechanism(one),
            mechanism(other)
        );
        let ratio = adapted(grouping, one).class(class).over(adapted(grouping, other).class(class));
        passage.compare(sentence, ratio, rules[usize::from(class == BEST_EFFORT)]);
    }
}

fn adaptation(mut passage: Passage, grouping: &str, adapt: &str) -> Passage {
    let rules = if adapt == "pld" { BEST_EFFORT_GAINS } else { GUARANTEED_GAIN };
    compare_losses(&mut passage, grouping, [adapt, "none"], rules);
    if adapt == "both" {
        compare_losses(&mut passage, grouping, ["both", "plu"], BEST_EFFORT_GAINS);
    }
    let sentence = format!(
        "With {}, # times as many flows are unsatisfied as with no adaptation",
        mechanism(adapt)
    );
    let flows = |adapt| adapted(grouping, adapt).all_unsatisfied();
    passage.compare(sentence, flows(adapt).over(flows("none")), rules[0]);
    passage
        .measuring("A ratio of losses or of unsatisfied flows")
        .read_as(if adapt == "plu" { RULES } else { RULES_AND_SAFETY })
        .rests_on(CONSTANTS)
        .control(FROZEN)
}

fn upgrade() -> Passage {
    let statement = "Under OPG-SC, upgrading lowers the guaranteed classes' losses and leaves fewer flows unsatisfied, at a cost to best effort.";
    adaptation(Passage::new("lui-plu", "5.3.3.1, Figure 5.18", statement), SC, "plu")
}

fn degrade() -> Passage {
    let statement = "Under OPG-SC, degrading spares best effort, at a cost to the guaranteed classes and with more flows unsatisfied.";
    adaptation(Passage::new("lui-pld", "5.3.3.1, Figure 5.18", statement), SC, "pld")
}

fn both() -> Passage {
    let statement = "Under OPG-SC, the two together leave fewer flows unsatisfied. Best effort pays, but less than under upgrading alone.";
    adaptation(Passage::new("lui-self-adaptive", "5.3.3.1, Figure 5.18", statement), SC, "both")
}

fn upgrade_across() -> Passage {
    let statement = "Upgrading does the same under OPG-NC.";
    adaptation(Passage::new("lui-plu-nc", "5.3.3.1, Figure 5.19", statement), NC, "plu")
}

fn degrade_across() -> Passage {
    let statement = "Degrading does the same under OPG-NC.";
    adaptation(Passage::new("lui-pld-nc", "5.3.3.1, Figure 5.19", statement), NC, "pld")
}

fn both_across() -> Passage {
    let statement = "The two together do the same under OPG-NC.";
    adaptation(Passage::new("lui-self-adaptive-nc", "5.3.3.1, Figure 5.19", statement), NC, "both")
}

/// The periods for which each of the loads of 80, 90 and 70 Erlangs lasts.
const STAGE: usize = 5;

fn fluctuating(grouping: &str, adapt: &str) -> Place {
    at("lui-fluctuation", format!("grouping={grouping}; adapt={adapt}"))
}

fn start(stage: usize) -> Range<usize> {
    STAGE * stage..STAGE * stage + 1
}

fn end(stage: usize) -> Range<usize> {
    STAGE * stage + 3..STAGE * (stage + 1)
}

fn responds(mut passage: Passage, grouping: &str) -> Passage {
    for (stage, change, [jump, drift]) in
        [(1, "rises", [HIGHER, LOWER]), (2, "falls", [LOWER, HIGHER])]
    {
        for (class, name) in CLASSES.into_iter().enumerate() {
            let loss = |adapt, periods| fluctuating(grouping, adapt).class_in(class, periods);
            let sentence =
                format!("Just after the load {change}, {name} loses # times as much as before");
            passage.compare(
                sentence,
                loss("both", start(stage)).over(loss("both", end(stage - 1))),
                jump,
            );
            if class == BEST_EFFORT {
                continue;
            }
            // A port's counts make losses drift after a change even if no flow ever moves.
            let drifted = |adapt| loss(adapt, end(stage)).each_over(loss(adapt, start(stage)));
            let sentence = format!(
                "In the time after the load {change}, the loss of {name} is multiplied by #"
            );
            passage.compare(sentence, drifted("both"), drift);
            let sentence = format!(
                "After the load {change}, that factor for {name} is # times what it is with no adaptation"
            );
            passage.compare(sentence, drifted("both").over(drifted("none")), drift);
        }
    }
    passage.read_as(RULES_AND_SAFETY).rests_on(CONSTANTS).control(FROZEN)
}

fn recovers() -> Passage {
    let statement = "Under OPG-SC, when the load rises or falls the guaranteed classes' losses jump with it, and adaptation then brings them part of the way back.";
    responds(Passage::new("lui-fluctuation", "5.3.3.2, Figure 5.20", statement), SC)
}

fn recovers_across() -> Passage {
    let statement = "Losses respond in the same way under OPG-NC.";
    responds(Passage::new("lui-fluctuation-nc", "5.3.3.2, Figure 5.21", statement), NC)
}

fn rivals() -> Passage {
    let statement = "With adaptation, OPG-NC serves both guaranteed classes better than OPG-SC at 70 Erlangs, and \
        much as OPG-SC does at 80. At 90 it serves class 0 worse and class 1 better.";
    let mut passage = Passage::new("lui-adaptive-groupings", "5.3.3.2, Figure 5.22", statement);
    let [mixed, unmixed] = [NC, SC].map(|grouping| fluctuating(grouping, "both"));
    for (stage, load, rules) in
        [(2, 70, [LOWER, LOWER, HIGHER]), (0, 80, [SIMILAR; 3]), (1, 90, [HIGHER, LOWER, SIMILAR])]
    {
        for (class, rule) in rules.into_iter().enumerate() {
            let sentence = format!(
                "At {load} Erlangs, {} loses # times as much under OPG-NC as under OPG-SC",
                CLASSES[class]
            );
            let loss = |place: &Place| place.clone().class_in(class, end(stage));
            passage.compare(sentence, loss(&mixed).over(loss(&unmixed)), rule);
            if class != BEST_EFFORT {
                let sentence = format!(
                    "At {load} Erlangs, OPG-NC leaves # times as many flows of class {class} unsatisfied"
                );
                let flows = |place: &Place| place.clone().unsatisfied_in(class, end(stage));
                passage.compare(sentence, flows(&mixed).over(flows(&unmixed)), rule);
            }
        }
    }
    passage
        .measuring("A ratio of losses or of unsatisfied flows")
        .read_as(RULES_AND_SAFETY)
        .rests_on(CONSTANTS)
        .control(UNMIXED)
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let by_grouping = |title, subtitle, y: Axis, figure: &dyn Fn(&str, u32) -> Figure| {
        let chart = Chart::new(title, Axis::linear("Erlangs"), y).subtitle(subtitle);
        GROUPINGS.into_iter().try_fold(chart, |chart, name| {
            Ok::<_, Error>(
                chart.with(lab.simulated(name, [70, 80, 90], |load| figure(name, load))?),
            )
        })
    };
    let over_time = |grouping, subtitle| {
        let chart = loss_chart(
            format!("Adaptation under {grouping}, at 80, 90 and 70 Erlangs"),
            subtitle,
            Axis::linear("cycles"),
        );
        CLASSES.into_iter().enumerate().try_fold(chart, |chart, (class, name)| {
            let loss = |cycle: u32| {
                fluctuating(grouping, "both").class_in(class, cycle as usize - 1..cycle as usize)
            };
            Ok::<_, Error>(chart.with(Series::line(name, lab.samples(1..=3 * STAGE as u32, loss)?)))
        })
    };
    let loss = || Axis::linear("loss");
    let flows = Axis::linear("flows").including(0.0);
    Ok(vec![
        by_grouping("Best effort, by grouping", "After Figure 5.15(c)", loss(), &|name, load| {
            grouped(name, load).class(BEST_EFFORT)
        })?,
        by_grouping(
            "Class 0 on the bottleneck link",
            "After Figure 5.16(a)",
            loss(),
            &|name, load| on_bottleneck(name, load, 0),
        )?,
        by_grouping(
            "Class 1 on the bottleneck link",
            "After Figure 5.16(b)",
            loss(),
            &|name, load| on_bottleneck(name, load, 1),
        )?,
        by_grouping("Unsatisfied flows, of 364", "After Figure 5.17", flows, &|name, load| {
            grouped(name, load).all_unsatisfied()
        })?,
        over_time(SC, "After Figure 5.20")?,
        over_time(NC, "After Figure 5.21")?,
    ])
}
