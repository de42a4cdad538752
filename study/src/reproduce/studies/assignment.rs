//! Wavelength assignment without converters (Teng, chapter 4).

use super::papers::TENG;
use crate::plot::{Axis, Chart};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{HIGHER, LOWER, Rule, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_network::Scenario;
use burstcheck_spec::policies::Assign;

pub(super) const STUDY: Study = Study {
    name: "teng-assignment",
    title: "Wavelength assignment without converters",
    paper: TENG,
    setting: "The network is the 4x4 torus with 64 wavelengths, and each run has 400,000 bursts, as in \
        the thesis. It does not define load or give any times. We take load as Erlangs on each \
        wavelength of each fibre, with bursts of 1 ms on links of 100 km, and rank the policies at \
        the load of 0.2 that Figures 4.10 to 4.13 use. PWA stands for priority wavelength \
        assignment, in which a source learns which wavelengths get through, and TE for traffic \
        engineering, which starts each source on wavelengths of its own.",
    files: &["teng-assignment"],
    passages: &[worst, adaptive, ranking, engineering, hundredfold, best, widths, levels],
    charts,
};

const UNSTATED: &str = "its routes, its times or what it means by load";

const FORMS: &[Variant] = &[
    Variant::named("PWA's priorities rising and falling by steps (§4.3)"),
    Variant::new("the original PWA, whose priority is the share delivered (§4.4)", |to| {
        replace(to, &[Assign::Pwa], Assign::PwaRatio);
    })
    .trying(&[
        Variant::named("a first priority of a half"),
        Variant::new("a first priority of 1", |to| {
            if to.assign == Some(Assign::PwaRatio) {
                to.pwa_first = 1.0;
            }
        }),
    ]),
];

const SCATTERED: Variant = Variant::new("First-Fit made to pick at random", |to| {
    replace(to, &[Assign::FirstFit], Assign::Random)
});
const NO_LEARNING: Variant = Variant::new("learning switched off", |to| {
    replace(
        to,
        &[Assign::Pwa, Assign::PwaLink, Assign::PwaLambda, Assign::PwaTe, Assign::PwaLinkTe],
        Assign::Random,
    );
});
const BLIND: Variant = Variant::new("every priority kept by wavelength alone", |to| {
    replace(to, &[Assign::Pwa, Assign::PwaLink], Assign::PwaLambda);
});
const NO_ENGINEERING: Variant = Variant::new("the start wavelengths switched off", |to| {
    to.assign = to.assign.and_then(|policy| policy.name().trim_end_matches("-te").parse().ok());
});
const ALL_FIRST_FIT: Variant =
    Variant::new("every policy replaced by First-Fit", |to| to.assign = Some(Assign::FirstFit));

const LOADS: [f64; 3] = [0.05, 0.2, 0.4];
const POLICIES: [&str; 9] = [
    "First-Fit",
    "Random",
    "PWA-λ",
    "PWA",
    "PWA-Link",
    "First-Fit-TE",
    "PWA-λ-TE",
    "PWA-TE",
    "PWA-Link-TE",
];

fn replace(scenario: &mut Scenario, these: &[Assign], by: Assign) {
    scenario.assign =
        scenario.assign.map(|policy| if these.contains(&policy) { by } else { policy });
}

/// The torus has 64 fibres and a mean route of 32/15 links, so 30 Erlangs put one on each fibre.
fn point(policy: &str, load: f64, wavelengths: u32) -> Place {
    let erlangs = (30.0 * load * f64::from(wavelengths)).round();
    let policy = policy.replace('λ', "lambda");
    at("teng-assignment", format!("wavelengths={wavelengths}; assign={policy}; load={erlangs}"))
}

fn loss(policy: &str, load: f64) -> Figure {
    point(policy, load, 64).loss()
}

/// The claim that the first policy of each pair loses less than the second.
fn beats<'a>(mut passage: Passage, pairs: impl IntoIterator<Item = [&'a str; 2]>) -> Passage {
    for [better, worse] in pairs {
        let sentence = format!("{better} loses # times as much as {worse}");
        passage.compare(sentence, loss(better, 0.2).over(loss(worse, 0.2)), LOWER);
    }
    passage.read_as(FORMS).rests_on(UNSTATED)
}

fn worst() -> Passage {
    let statement = "First-Fit is the worst policy, and worse than Random.";
    let passage =
        Passage::new("teng-first-fit-worst", "4.2.1 and 4.4", statement).control(SCATTERED);
    beats(passage, POLICIES[1..].iter().map(|policy| [policy, "First-Fit"]))
}

fn adaptive() -> Passage {
    let statement = "PWA, PWA-Link and PWA-λ all beat Random.";
    let passage =
        Passage::new("teng-pwa-beats-random", "4.4, Figure 4.7", statement).control(NO_LEARNING);
    beats(passage, POLICIES[2..5].iter().map(|policy| [policy, "Random"]))
}

fn ranking() -> Passage {
    let statement = "Of the three, PWA-Link is best and PWA-λ worst.";
    let passage = Passage::new("teng-pwa-ranking", "4.4, Figure 4.7", statement).control(BLIND);
    beats(passage, [["PWA-Link", "PWA"], ["PWA", "PWA-λ"]]).rests_on(
        "the priority that the original PWA starts from, its routes or what it means by load",
    )
}

fn engineering() -> Passage {
    let statement = "Start wavelengths from traffic engineering improve every policy.";
    let passage =
        Passage::new("teng-te-helps", "4.4, Figure 4.7", statement).control(NO_ENGINEERING);
    beats(passage, POLICIES[5..].iter().map(|policy| [policy, policy.trim_end_matches("-TE")]))
}

fn hundredfold() -> Passage {
    let statement = "First-Fit-TE loses up to two orders of magnitude less than First-Fit.";
    let mut passage = Passage::new("teng-first-fit-te", "4.4, Figure 4.6", statement);
    let gain = loss("First-Fit", 0.05).over(loss("First-Fit-TE", 0.05));
    passage.compare(
        "At a load of 0.05, First-Fit loses # times as much as First-Fit-TE",
        gain,
        Rule::orders(2),
    );
    passage.rests_on(UNSTATED).control(NO_ENGINEERING)
}

fn best() -> Passage {
    let passage = Passage::new("teng-pwa-te-best", "4.4", "PWA-TE is the best policy of the nine.");
    let others = POLICIES.into_iter().filter(|policy| *policy != "PWA-TE");
    beats(passage.control(NO_LEARNING), others.map(|policy| ["PWA-TE", policy]))
}

fn widths() -> Passage {
    let statement = "With more wavelengths at the same load on each, First-Fit loses more, Random about the \
        same, and PWA-TE and PWA-Link-TE less.";
    let mut passage = Passage::new("teng-more-wavelengths", "4.4, Figure 4.10", statement);
    for (policy, rule) in
        [("First-Fit", HIGHER), ("Random", SIMILAR), ("PWA-TE", LOWER), ("PWA-Link-TE", LOWER)]
    {
        let sentence = format!("{policy} loses # times as much with 128 wavelengths as with 16");
        passage.compare(
            sentence,
            point(policy, 0.2, 128).loss().over(point(policy, 0.2, 16).loss()),
            rule,
        );
    }
    passage.rests_on(UNSTATED).control(ALL_FIRST_FIT)
}

fn levels() -> Passage {
    let statement = "The interference levels between switches are as tabulated.";
    Passage::new("teng-interference-tables", "4.2.2, Tables 4.1 and 4.2", statement)
        .rests_on("the route that each pair takes, of the several shortest that most pairs have")
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let mut by_load =
        loss_chart("Assignment policies, by load", "After Figures 4.6 and 4.7", Axis::log("load"));
    let mut by_length =
        loss_chart("By path length, at a load of 0.2", "After Figure 4.12", Axis::linear("hops"));
    for policy in POLICIES {
        by_load = by_load.with(lab.simulated(policy, LOADS, |load| loss(policy, load))?);
        let of_length = |links: u32| point(policy, 0.2, 64).length(links as usize);
        by_length = by_length.with(lab.simulated(policy, 2..=4, of_length)?);
    }
    Ok(vec![by_load, by_length])
}
