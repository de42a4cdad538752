//! JumpStart with shared wavelength converters (Teng, chapter 3).

use super::papers::TENG;
use crate::plot::{Axis, Chart};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::Figure;
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{HIGHER, LOWER, MUCH_HIGHER, MUCH_LOWER, Rule, SIMILAR, ZERO};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_network::Conversion;
use burstcheck_spec::Ticks;

pub(super) const STUDY: Study = Study {
    name: "teng-converters",
    title: "JumpStart with shared converters",
    paper: TENG,
    setting: "Fibres have 128 wavelengths, and each user sends 0.15 bursts in a unit of time, a mix \
        of short and long ones on wavelengths chosen at random. The line has switches S1 to S4, \
        20 units apart unless a claim says otherwise. Through traffic goes from end to end, and \
        cross traffic over one link. A burst holds a converter for as long as its wavelength.",
    files: &["teng-converters-"],
    passages: &[
        continuity,
        first_four,
        cross_traffic,
        inversion,
        no_inversion,
        delay,
        shifts,
        t_oxc,
        length,
        torus,
        nsfnet,
    ],
    charts,
};

const FULL: Variant =
    Variant::new("a converter for every burst", |to| to.converters = Conversion::Full);
const NONE: Variant =
    Variant::new("the converters switched off", |to| to.converters = Conversion::Bank(0));
const NO_REJECTS: Variant = Variant::new("no rejects", |to| to.rejects = false);
const PROMPT: Variant = Variant::new("prompt rejects, over links of 20 units", |to| {
    to.rejects = true;
    to.link_km = Some(400.0);
});
const NONE_IF_FAR: Variant =
    Variant::new("the converters switched off where links are long", |to| {
        if to.link_km > Some(400.0) {
            to.converters = Conversion::Bank(0);
        }
    });
const SAME_SWITCH: Variant = Variant::new("t_oxc left at 1 unit", |to| {
    to.t_oxc = Ticks(100_000_000);
    to.t_setup = Ticks(1_000_000);
});
const NO_CONTINUITY: Variant =
    Variant::new("full conversion, on so few wavelengths that every link loses", |to| {
        to.converters = Conversion::Full;
        to.wavelengths = 48;
    });

const BANKS: [u32; 6] = [0, 4, 8, 16, 32, 48];
const FEW: [u32; 3] = [4, 8, 16];
/// Of each of the line's four streams.
const ERLANGS: f64 = 49.92;

const RETURNED_TWICE: &str = "If a rejected burst's converter were handed back twice, a switch would \
    gain converters from every reject that came in time. We have not simulated that, and we have not \
    seen the thesis's program.";

fn line(case: &str, converters: u32) -> Place {
    at("teng-converters-line", format!("{case}; converters={converters}"))
}

fn through(case: &str, converters: u32) -> Figure {
    line(case, converters).pairs(|pair| *pair == [0, 3])
}

fn at_s1(place: Place) -> Figure {
    place.pairs(|pair| *pair == [0, 1])
}

fn s2_over_s3(case: &str, converters: u32) -> Figure {
    line(case, converters).hop(2).each_over(line(case, converters).hop(3))
}

fn on_torus(converters: u32, links: usize) -> Figure {
    at("teng-converters-torus", format!("converters={converters}")).length(links)
}

fn continuity() -> Passage {
    let statement = "With no converters, through traffic loses four orders of magnitude more than at \
        S1, and cross traffic loses nothing at S2 and S3.";
    let mut passage = Passage::new("teng-no-converters", "3.3.1, Figure 3.5", statement);
    let place = || line("long", 0);
    let ratio = through("long", 0).over(at_s1(place()));
    passage.compare(
        "Through traffic loses # times as much in all as at S1",
        ratio,
        Rule::orders(4),
    );
    passage.compare(
        "Cross traffic loses # of its bursts at S2 and S3",
        place().pairs(|[source, _]| *source > 0),
        ZERO,
    );
    passage.measuring("A ratio of losses, or loss").control(FULL)
}

fn first_four() -> Passage {
    let statement = "The first four converters lower through traffic's loss at S2 dramatically.";
    let mut passage = Passage::new("teng-four-converters", "3.3.1, Figure 3.5", statement);
    let gain = |converters| line("delay 20", converters).hop(2).over(line("delay 20", 0).hop(2));
    passage.compare(
        "With four converters, S2 loses # times as much as with none",
        gain(4),
        MUCH_LOWER,
    );
    let refused = line("delay 20", 0).hop(2).scaled(ERLANGS, 0.0);
    passage.evidence(
        "With none, S2 refuses # Erlangs of through traffic",
        refused,
        Rule::Above(8.0),
    );
    passage.note("With 16 converters S2 loses # times as much as with none", gain(16));
    passage.note("With 32 it loses # times as much", gain(32));
    passage
        .because("Four converters can carry at most four Erlangs, which is under half of what needs converting.")
        .guess(RETURNED_TWICE)
        .control(NONE)
}

fn cross_traffic() -> Passage {
    let statement =
        "Converters raise the loss of cross traffic, since more through traffic gets by.";
    let mut passage = Passage::new("teng-cross-traffic-pays", "3.3.1, Figure 3.5", statement);
    let cross = |converters| line("long", converters).pairs(|[source, to]| to - source == 1);
    passage.compare(
        "With 48 converters, cross traffic loses # times as much as with none",
        cross(48).over(cross(0)),
        HIGHER,
    );
    passage.control(FULL)
}

fn inversion() -> Passage {
    let statement =
        "With a few converters, rejects make through traffic lose less at S2 than at S3.";
    let mut passage = Passage::new("teng-rejects-invert", "3.3.1, Figure 3.5", statement);
    for bank in FEW {
        let sentence = format!("With {bank} converters, S2 loses # times as much as S3");
        passage.compare(sentence, s2_over_s3("delay 20", bank), LOWER);
    }
    passage.evidence(
        "With 8 converters and no rejects, S2 loses # times as much as S3",
        s2_over_s3("no rejects", 8),
        HIGHER,
    );
    let effect = s2_over_s3("delay 20", 8).over(s2_over_s3("no rejects", 8));
    passage.evidence("Rejects multiply that by #", effect, LOWER);
    passage
        .because("Rejects do work in the direction that the thesis describes, but not by enough to reverse the order.")
        .guess(RETURNED_TWICE)
        .control(NO_REJECTS)
}

fn no_inversion() -> Passage {
    let statement = "Over links of 320 units, rejects come too late to help: S2 loses more than S3, much as with no rejects.";
    let mut passage = Passage::new("teng-late-rejects", "3.3.1, Figures 3.9 and 3.10", statement);
    for bank in FEW {
        for (case, words) in [("delay 320", "long links"), ("no rejects", "no rejects")] {
            let opening = format!("With {bank} converters and {words}");
            passage.compare(
                format!("{opening}, S2 loses # times as much as S3"),
                s2_over_s3(case, bank),
                HIGHER,
            );
            let sentence =
                format!("{opening}, S2's loss over S3's is # times what it is with prompt rejects");
            passage.compare(
                sentence,
                s2_over_s3(case, bank).over(s2_over_s3("delay 20", bank)),
                HIGHER,
            );
        }
        let sentence = format!(
            "With {bank} converters, S2 loses # times as much over long links as with no rejects"
        );
        passage.compare(
            sentence,
            line("delay 320", bank).hop(2).over(line("no rejects", bank).hop(2)),
            SIMILAR,
        );
    }
    passage.control(PROMPT)
}

fn delay() -> Passage {
    let statement = "The delay of the links changes the overall loss of through traffic little.";
    let mut passage = Passage::new("teng-delay-cancels", "3.3.1, Figure 3.11", statement);
    for bank in FEW {
        for (case, words) in [("delay 320", "over links of 320"), ("no rejects", "with no rejects")]
        {
            let sentence = format!(
                "With {bank} converters, through traffic loses # times as much over links of 5 units as {words}"
            );
            passage.compare(sentence, through("delay 5", bank).over(through(case, bank)), SIMILAR);
        }
    }
    passage.control(NONE_IF_FAR)
}

fn shifts() -> Passage {
    let statement = "With a few converters, longer links raise the loss at S2 dramatically, and lower that at S3.";
    let mut passage = Passage::new("teng-delay-shifts", "3.3.1, Figures 3.12 and 3.13", statement);
    for bank in FEW {
        for (switch, rule) in [(2, MUCH_HIGHER), (3, LOWER)] {
            let sentence = format!(
                "With {bank} converters, S{switch} loses # times as much over links of 320 units as of 5"
            );
            passage.compare(
                sentence,
                line("delay 320", bank).hop(switch).over(line("delay 5", bank).hop(switch)),
                rule,
            );
        }
    }
    passage.guess(RETURNED_TWICE).control(PROMPT)
}

fn t_oxc() -> Passage {
    let statement = "Through loss changes only slightly as t_oxc goes from 0.01 to 0.1 units, and is higher at 1.";
    let mut passage = Passage::new("teng-oxc-delay", "3.3.1, Figures 3.14 and 3.15", statement);
    for bank in [8, 12] {
        for (time, rule) in [("0.1", SIMILAR), ("1", HIGHER)] {
            let sentence = format!(
                "With {bank} converters, through traffic loses # times as much at a t_oxc of {time} as at 0.01"
            );
            passage.compare(
                sentence,
                through(&format!("t-oxc {time}"), bank).over(through("t-oxc 0.01", bank)),
                rule,
            );
        }
    }
    passage.control(SAME_SWITCH)
}

fn length() -> Passage {
    let statement =
        "On the torus loss grows with path length, by over an order of magnitude from 1 hop to 4.";
    let mut passage = Passage::new("teng-torus-length", "3.3.2, Figure 3.17", statement);
    for (long, short, rule) in
        [(2, 1, HIGHER), (3, 2, HIGHER), (4, 3, HIGHER), (4, 1, Rule::Above(10.0))]
    {
        let sentence = format!(
            "With 4 converters, routes of {long} hops lose # times as much as routes of {short}"
        );
        passage.compare(sentence, on_torus(4, long).over(on_torus(4, short)), rule);
    }
    passage.control(NO_CONTINUITY)
}

fn torus() -> Passage {
    let statement = "On the torus, converters lower loss dramatically.";
    let mut passage =
        Passage::new("teng-torus-converters", "3.3.2, Figures 3.17 and 3.20", statement);
    for links in 2..=4 {
        let sentence =
            format!("Routes of {links} hops lose # times as much with 100 converters as with none");
        passage.compare(sentence, on_torus(100, links).over(on_torus(0, links)), MUCH_LOWER);
    }
    passage.control(NONE)
}

fn nsfnet() -> Passage {
    let statement = "A 16-node NSFNET behaves as the torus does.";
    Passage::new("teng-nsfnet-16", "3.3.2, Figures 3.22 and 3.23", statement)
        .rests_on("the links and lengths of that network, which are only in Figure 3.21")
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("converters at each switch");
    let on_line = |(case, subtitle)| {
        Ok(loss_chart(format!("Through traffic on the line, {case}"), subtitle, x())
            .with(lab.simulated("overall", BANKS, |bank| through(case, bank))?)
            .with(lab.simulated("at S2", BANKS, |bank| line(case, bank).hop(2))?)
            .with(lab.simulated("at S3", BANKS, |bank| line(case, bank).hop(3))?))
    };
    let mut torus = loss_chart("The torus, by path length", "After Figure 3.17", x());
    for (links, name) in (1..).zip(["1 hop", "2 hops", "3 hops", "4 hops"]) {
        torus = torus.with(lab.simulated(name, [0, 4, 32, 64, 100], |bank| on_torus(bank, links))?);
    }
    let lines = [("delay 20", "After Figure 3.5"), ("no rejects", "After Figure 3.10")];
    lines.map(on_line).into_iter().chain([Ok(torus)]).collect()
}
