//! The four reservation schemes on one port (Teng 2.2.5, 2.3.1 and Table 2.2).

use super::papers::TENG;
use super::teng::{DELAYED_JIT, PICKS, SCHEMES, there, times};
use crate::plot::{Axis, Chart};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{
    AS_GIVEN, CLEARLY_HIGHER, MUCH_LOWER, ONE_SAMPLE, Rule, SAME, SIMILAR, ZERO,
};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_spec::Ticks;
use burstcheck_spec::rules::Scheme;

pub(super) const STUDY: Study = Study {
    name: "teng-port",
    title: "Reservation schemes on one port",
    paper: TENG,
    setting: "One port is offered 32 Erlangs in each of the six scenarios of Table 2.1, with the \
        thesis's own setup time for each scheme. In the odd scenarios a burst lasts five times as \
        long as the cross-connect takes to configure (t_oxc), and in the even ones just as long. We \
        compare losses at 8, 16, 32 and 48 wavelengths, and at 64 in the even scenarios. Beyond \
        that, they are too rare to compare.",
    files: &["teng-port-", "teng-equivalence", "teng-table"],
    passages: &[
        models, exact, alike, jit_close, jit_lags, tenth, zero, slow, long, constant, table,
    ],
    charts,
};

const NO_SWITCHING: Variant = Variant::new("t_oxc left out of the model", |to| to.t_oxc = Ticks(0));
const PLAIN_JIT: Variant = Variant::new("JIT+ denied its second reservation", |to| {
    if to.scheme == Scheme::JitPlus {
        to.scheme = Scheme::Jit;
    }
});
const SLOW_JIT: Variant = Variant::new("JIT's setups made ten times as slow", |to| {
    if to.scheme == Scheme::Jit {
        to.t_setup.0 *= 10;
    }
});
const LONG_BURSTS: Variant = Variant::new("bursts five times as long", |to| to.mean_burst.0 *= 5);
const CROWDED: Variant = Variant::new("no more than 32 wavelengths", |to| to.wavelengths = 32);
const UNLIMITED: Variant =
    Variant::new("so many wavelengths that nothing is lost", |to| to.wavelengths = 128);
const NO_CONDITION: Variant = Variant::named("the condition not met");

fn point(scenario: u32, scheme: &str, wavelengths: u32) -> Place {
    at(format!("teng-port-{scenario}"), format!("{scheme}; wavelengths={wavelengths}"))
}

fn loss(scenario: u32, scheme: &str, wavelengths: u32) -> Figure {
    point(scenario, scheme, wavelengths).loss()
}

fn formula(scenario: u32, scheme: &str, wavelengths: u32) -> Figure {
    point(scenario, scheme, wavelengths).modelled_loss()
}

/// Each scenario, with the wavelengths at which its loss can be measured well.
fn points() -> impl Iterator<Item = (u32, u32)> {
    let all = (1..=6).flat_map(|scenario| [8, 16, 32, 48, 64].map(|w| (scenario, w)));
    all.filter(|&(scenario, w)| w < 64 || scenario % 2 == 0)
}

fn against_model(mut passage: Passage, schemes: &[&str], rule: Rule) -> Passage {
    for (scenario, w) in points() {
        for scheme in schemes {
            let sentence =
                format!("{}, {scheme} loses # times what its model says", there(scenario, w));
            passage.compare(
                sentence,
                loss(scenario, scheme, w).fixed().over(formula(scenario, scheme, w)),
                rule,
            );
        }
    }
    passage.control(NO_SWITCHING)
}

fn models() -> Passage {
    let statement = "The models of JET and Horizon match simulation well in all six scenarios.";
    let passage = Passage::new("teng-models", "2.3.1, Figures 2.9 to 2.14", statement);
    against_model(passage, &["JET", "Horizon"], SIMILAR)
}

fn exact() -> Passage {
    let statement = "JIT loses what Erlang B gives for the burst and its offset.";
    against_model(
        Passage::new("teng-jit-erlang", "2.2.1, equation 2.2", statement),
        &["JIT"],
        AS_GIVEN,
    )
}

fn compare(passage: &mut Passage, (scenario, w): (u32, u32), [one, other]: [&str; 2], rule: Rule) {
    let sentence = format!("{}, {one} loses # times as much as {other}", there(scenario, w));
    passage.compare(sentence, loss(scenario, one, w).over(loss(scenario, other, w)), rule);
}

fn alike() -> Passage {
    let statement = "JET, Horizon and JIT+ lose very similar shares of bursts.";
    let mut passage = Passage::new("teng-jit+-tracks-jet", "2.3.1", statement);
    for place in points() {
        for scheme in ["JIT+", "Horizon"] {
            compare(&mut passage, place, [scheme, "JET"], SIMILAR);
        }
    }
    passage.read_as(PICKS).control(PLAIN_JIT)
}

fn jit_against_others(
    mut passage: Passage,
    places: impl Iterator<Item = (u32, u32)>,
    rule: Rule,
) -> Passage {
    for place in places {
        for other in &SCHEMES[1..] {
            compare(&mut passage, place, ["JIT", other], rule);
        }
    }
    passage.read_as(PICKS)
}

fn jit_close() -> Passage {
    let statement = "In the odd scenarios JIT is similar to the others, up to 32 wavelengths.";
    let mut passage = Passage::new("teng-jit-close", "2.3.1", statement).control(SLOW_JIT);
    passage.note(
        "The thesis's own equations have JIT lose # times as much as JET in scenario 5 with 32 wavelengths",
        formula(5, "JIT", 32).over(formula(5, "JET", 32)),
    );
    jit_against_others(
        passage,
        points().filter(|&(scenario, w)| scenario % 2 == 1 && w <= 32),
        SIMILAR,
    )
}

fn jit_lags() -> Passage {
    let statement = "In the even scenarios JIT is not similar to the others, but lags them.";
    let mut passage = Passage::new("teng-jit-lags", "2.3.1", statement).control(DELAYED_JIT).because(
        "JIT does lag in scenarios 4 and 6. It holds a wavelength longer only by the setup times, and \
         in scenario 2 those are tiny beside t_oxc and the burst.",
    );
    passage.evidence(
        "There the thesis's own equations have JIT lose # times as much as JET",
        formula(2, "JIT", 64).over(formula(2, "JET", 64)),
        SIMILAR,
    );
    for scenario in [4, 6] {
        let sentence = format!("In scenario {scenario} it loses # times as much");
        passage.evidence(
            sentence,
            loss(scenario, "JIT", 64).over(loss(scenario, "JET", 64)),
            CLEARLY_HIGHER,
        );
    }
    jit_against_others(passage, [(2, 64), (4, 64), (6, 64)].into_iter(), CLEARLY_HIGHER)
}

fn level(passage: &mut Passage, scenario: u32, scheme: &str, w: u32, rule: Rule) {
    let sentence = format!("{}, {scheme} loses # of its bursts", there(scenario, w));
    passage.compare(sentence, loss(scenario, scheme, w), rule);
}

fn tenth() -> Passage {
    let statement = "With bursts as short as t_oxc, JET, Horizon and JIT+ still lose around 10% at 64 wavelengths.";
    let mut passage =
        Passage::new("teng-short-bursts", "2.3.1, Figures 2.10, 2.12 and 2.14", statement);
    for scenario in [2, 4, 6] {
        for scheme in &SCHEMES[1..] {
            level(&mut passage, scenario, scheme, 64, Rule::rounding_to(0.1, 0.1));
        }
    }
    passage.measuring("Loss").read_as(PICKS).control(LONG_BURSTS)
}

fn zero() -> Passage {
    let statement =
        "In the odd scenarios loss falls dramatically at 64 wavelengths, and is zero at 128.";
    let mut passage = Passage::new("teng-no-loss", "2.3.1", statement);
    for scenario in [1, 3, 5] {
        for scheme in SCHEMES {
            let sentence =
                format!("{}, {scheme} loses # times as much as with 32", there(scenario, 64));
            passage.compare(
                sentence,
                loss(scenario, scheme, 64).over(loss(scenario, scheme, 32)),
                MUCH_LOWER,
            );
            level(&mut passage, scenario, scheme, 128, ZERO);
        }
    }
    passage.measuring("Loss, or a ratio of losses").read_as(PICKS).control(CROWDED)
}

fn equivalent(mut passage: Passage, condition: &str, schemes: &[&str]) -> Passage {
    let loss = |scheme: &str| {
        let of = |case| at("teng-equivalence", format!("{case}; scheme={scheme}")).loss();
        of(condition).or_under(NO_CONDITION, of("none of these"))
    };
    for scheme in schemes {
        passage.compare(
            format!("{scheme} loses # times as much as JET"),
            loss(scheme).over(loss("JET")),
            SAME,
        );
    }
    passage.control(NO_CONDITION)
}

fn slow() -> Passage {
    let statement = "JET, Horizon and JIT+ are equivalent if t_oxc exceeds all the setup times of a route together.";
    let passage = Passage::new("teng-equivalent-slow-oxc", "2.2.5", statement);
    equivalent(passage, "slow cross-connect", &["Horizon", "JIT+"])
}

fn long() -> Passage {
    let statement = "JET, Horizon and JIT+ are equivalent if the shortest burst and t_oxc together exceed those setup times.";
    let passage = Passage::new("teng-equivalent-long-bursts", "2.2.5", statement);
    equivalent(passage, "long bursts", &["Horizon", "JIT+"])
}

fn constant() -> Passage {
    let statement = "JET and Horizon are equivalent if the offset is constant.";
    let passage = Passage::new("teng-equivalent-constant-offset", "2.2.5", statement);
    equivalent(passage, "constant offset", &["Horizon"])
}

/// The Kolmogorov-Smirnov statistic at p below 0.01, and at p above 0.15 (Stephens, 1974).
const BAD_FIT: Rule = Rule::Above(1.308);
const GOOD_FIT: Rule = Rule::Below(0.926);

/// The Erlangs, the wavelengths, the published loss and the statistic that the published p implies.
const TABLE: [(u32, u32, f64, Rule); 11] = [
    (16, 12, 0.342_421, BAD_FIT),
    (16, 16, 0.176_174, BAD_FIT),
    (16, 20, 0.065_708, BAD_FIT),
    (16, 24, 0.014_603, GOOD_FIT),
    (16, 28, 0.001_857, GOOD_FIT),
    (32, 28, 0.211_796, BAD_FIT),
    (32, 32, 0.128_790, BAD_FIT),
    (32, 36, 0.066_885, Rule::Exactly(1.19)),
    (32, 40, 0.024_961, Rule::Exactly(0.945)),
    (32, 44, 0.007_868, GOOD_FIT),
    (32, 48, 0.001_926, GOOD_FIT),
];

fn row(load: u32, wavelengths: u32) -> Place {
    at("teng-table", format!("load={load}; wavelengths={wavelengths}"))
}

fn table() -> Passage {
    let statement = "A port's departures pass a Kolmogorov-Smirnov test for a Poisson process where it \
        blocks about 1% or less, and fail it where it blocks much more.";
    let mut passage = Passage::new("teng-table-2.2", "2.4, Table 2.2", statement);
    for (load, w, published, fit) in TABLE {
        let opening = format!("With {load} Erlangs on {w} wavelengths");
        let distance = Figure::formula(move |lab| {
            Ok(row(load, w).departures().measure(lab)?.deviations_from(fit.range()))
        });
        let sentence = format!(
            "{opening}, the published fit is # standard deviations from the mean of our samples"
        );
        passage.compare(sentence, distance, ONE_SAMPLE);
        let sentence = format!("{opening}, Erlang B gives a blocking of #");
        passage.compare(sentence, row(load, w).modelled_loss().fixed(), Rule::number(published));
    }
    passage
        .measuring("A distance in standard deviations, or blocking")
        .rests_on("the size of the samples that it tested, which we take as one of its batches of 160,000 bursts")
        .control(UNLIMITED)
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let chart = |scenario: u32| {
        let title = format!("One port, scenario {scenario}");
        let subtitle = format!("After Figure 2.{}. {}", 8 + scenario, times(scenario));
        let mut chart = loss_chart(title, &subtitle, Axis::linear("wavelengths"));
        let w = [8, 16, 32, 48, 64];
        for scheme in SCHEMES {
            chart = chart.with(lab.simulated(scheme, w, |w| loss(scenario, scheme, w))?);
            if scheme != "JIT+" {
                chart = chart.with(lab.modelled(scheme, w, |w| formula(scenario, scheme, w))?);
            }
        }
        Ok(chart)
    };
    (1..=6).map(chart).chain([departures(lab)]).collect()
}

fn departures(lab: &Lab) -> Result<Chart> {
    let y = Axis::log("Kolmogorov-Smirnov statistic");
    let chart = Chart::new("How far departures are from Poisson", Axis::linear("wavelengths"), y)
        .subtitle("After Table 2.2. A fit is good below 0.926, and bad above 1.308");
    [16, 32].into_iter().try_fold(chart, |chart, load| {
        let widths = TABLE.iter().filter(|own| own.0 == load).map(|own| own.1);
        Ok(chart.with(
            lab.simulated(&format!("{load} Erlangs"), widths, |w| row(load, w).departures())?,
        ))
    })
}
