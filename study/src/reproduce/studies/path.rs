//! The four reservation schemes along a path, and streams that merge (Teng 2.3.2 and 2.4).

use super::papers::TENG;
use super::teng::{DELAYED_JIT, PICKS, SCHEMES, there, times};
use crate::plot::{Axis, Chart};
use crate::reproduce::charts::loss_chart;
use crate::reproduce::figure::{Figure, total};
use crate::reproduce::lab::{Lab, Place, Result, at};
use crate::reproduce::passage::Passage;
use crate::reproduce::rule::{HIGHER, LOWER, Rule, SIMILAR};
use crate::reproduce::study::Study;
use crate::reproduce::variant::Variant;
use burstcheck_analysis::erlang_b;
use burstcheck_network::Offset;
use burstcheck_spec::rules::Scheme;

pub(super) const STUDY: Study = Study {
    name: "teng-path",
    title: "Reservation schemes along a path",
    paper: TENG,
    setting: "Each node of a line of 11 offers 32 Erlangs, and we measure the loss of the through \
        traffic from the first. The chapter simulates setups and bursts only, so there are no \
        rejects. JIT is compared with the others in scenarios 3 to 6, since in the first two the \
        schemes hold a wavelength for times that differ by under 1%, which no plot could show. The \
        last three claims are about small networks in which streams merge at one port.",
    files: &["teng-path-", "teng-three-nodes", "teng-four-nodes"],
    passages: &[alike, jit_wins, jit_loses, streamlined, lighter, four_nodes],
    charts,
};

const EQUAL_OFFSETS: Variant =
    Variant::new("one offset for every route", |to| to.offset = Offset::Constant);
const HALVED: Variant = Variant::new("JIT+ denied half the wavelengths", |to| {
    if to.scheme == Scheme::JitPlus {
        to.wavelengths /= 2;
    }
});
const UNTHINNED: Variant = Variant::named("a model that forgets the losses at the first port");
const NO_CHANGE: Variant = Variant::named("the network left as in Figure 2.24");
const AS_IN_THE_TEXT: Variant =
    Variant::named("16 Erlangs of traffic 3 and 8 of traffic 2, as the text implies");

/// The wavelengths at which Teng finds the streams to lose differently.
const FEW: [u32; 4] = [8, 12, 16, 20];
/// The fibres from node 0 to node 1, and from there on, in both small networks.
const FIRST: usize = 0;
const SECOND: usize = 2;

fn through(scenario: u32, scheme: &str, wavelengths: u32) -> Figure {
    at(format!("teng-path-{scenario}"), format!("{scheme}; wavelengths={wavelengths}"))
        .pairs(|[source, _]| *source == 0)
}

fn compare(passage: &mut Passage, [scenario, w]: [u32; 2], [one, other]: [&str; 2], rule: Rule) {
    let sentence =
        format!("{}, {one} loses # times as much through traffic as {other}", there(scenario, w));
    passage.compare(sentence, through(scenario, one, w).over(through(scenario, other, w)), rule);
}

fn alike() -> Passage {
    let statement = "JET, Horizon and JIT+ treat through traffic alike, in every scenario.";
    let mut passage = Passage::new("teng-path-alike", "2.3.2, Figures 2.16 to 2.21", statement);
    for place in (1..=6).flat_map(|scenario| [16, 32, 64].map(|w| [scenario, w])) {
        for scheme in ["JIT+", "Horizon"] {
            compare(&mut passage, place, [scheme, "JET"], SIMILAR);
        }
    }
    let sentence = format!(
        "Even JIT is as near: {}, it loses # times as much as JET",
        there(4, 64).to_lowercase()
    );
    passage.note(sentence, through(4, "JIT", 64).over(through(4, "JET", 64)));
    passage.read_as(PICKS).control(HALVED)
}

fn jit_against_others(mut passage: Passage, places: [[u32; 2]; 4], rule: Rule) -> Passage {
    for place in places {
        for other in &SCHEMES[1..] {
            compare(&mut passage, place, ["JIT", other], rule);
        }
    }
    passage.read_as(PICKS)
}

fn jit_wins() -> Passage {
    let statement = "With few wavelengths JIT loses less through traffic than the other three.";
    let mut passage = Passage::new("teng-path-jit-wins", "2.3.2", statement).control(EQUAL_OFFSETS);
    for scenario in [1, 2] {
        let sentence = format!("{}, JIT loses # times as much as JET", there(scenario, 16));
        passage.note(sentence, through(scenario, "JIT", 16).over(through(scenario, "JET", 16)));
    }
    jit_against_others(passage, [[3, 16], [4, 16], [5, 16], [6, 16]], LOWER)
}

fn jit_loses() -> Passage {
    let statement = "With enough wavelengths the other three lose less than JIT.";
    let passage = Passage::new("teng-path-jit-loses", "2.3.2", statement)
        .rests_on(
            "the number that is enough, which we take as 96 for long bursts and 128 for short ones",
        )
        .control(DELAYED_JIT);
    jit_against_others(passage, [[3, 96], [4, 128], [5, 96], [6, 128]], HIGHER)
}

#[derive(Clone, Copy)]
enum Stream {
    /// It has passed one port.
    Through,
    /// It starts at the port where the streams merge.
    Local,
}

/// A file and a case of it.
type Merge = [&'static str; 2];
const EQUAL: Merge = ["teng-three-nodes", "equal"];
const LIGHTER: Merge = ["teng-three-nodes", "lighter"];
const FOUR: Merge = ["teng-four-nodes", "as in the caption"];
const FOUR_BY_TEXT: Merge = ["teng-four-nodes", "as in the text"];

fn merge([file, case]: Merge, wavelengths: u32) -> Place {
    at(file, format!("{case}; wavelengths={wavelengths}"))
}

impl Stream {
    fn name(self) -> &'static str {
        ["through", "local"][self as usize]
    }

    /// Its loss at the port where the streams merge.
    fn loss(self, network: Merge, wavelengths: u32) -> Figure {
        merge(network, wavelengths).loss_of(move |run| match self {
            Stream::Local => total(&run.pairs, |[source, _]| *source == 1),
            Stream::Through => {
                let (lost, offered) = total(&run.pairs, |[source, _]| *source == 0);
                let (lost_before, _) = total(&run.fibres, |&fibre| fibre == FIRST);
                (lost - lost_before, offered - lost_before)
            }
        })
    }

    fn over_model(self, network: Merge, wavelengths: u32) -> Figure {
        self.loss(network, wavelengths).per(formula(network, wavelengths))
    }
}

fn formula(network: Merge, wavelengths: u32) -> Figure {
    let place = || merge(network, wavelengths);
    let unthinned = place()
        .modelled(|network, _| erlang_b(network.scenario().load, network.scenario().wavelengths));
    place().modelled(|_, solution| solution.fibres[SECOND].loss).or_under(UNTHINNED, unthinned)
}

fn streamlined() -> Passage {
    let statement = "Below 24 wavelengths, traffic that has passed one port loses less at the next than the \
        reduced-load model says, and local traffic loses more.";
    let mut passage = Passage::new("teng-three-nodes", "2.4, Figure 2.24", statement);
    for w in FEW {
        for (stream, rule) in [(Stream::Through, LOWER), (Stream::Local, HIGHER)] {
            let sentence = format!(
                "With {w} wavelengths, {} traffic loses # times what the model says",
                stream.name()
            );
            passage.compare(sentence, stream.over_model(EQUAL, w), rule);
        }
    }
    passage.control(UNTHINNED)
}

/// Through traffic falls further below the model, and local traffic further above it, in the first
/// of two networks.
fn wider_gaps(
    passage: &mut Passage,
    w: u32,
    networks: [impl Fn(Stream) -> Figure; 2],
    words: &str,
) {
    let [wider, narrower] = networks;
    for (stream, rule) in [(Stream::Through, LOWER), (Stream::Local, HIGHER)] {
        let sentence = format!(
            "With {w} wavelengths, {} traffic's loss over the model's is # times as high {words}",
            stream.name()
        );
        passage.compare(sentence, wider(stream).over(narrower(stream)), rule);
    }
}

fn changed(network: Merge, w: u32) -> impl Fn(Stream) -> Figure {
    move |stream| {
        let by_text = if network == FOUR { FOUR_BY_TEXT } else { network };
        let figure =
            stream.over_model(network, w).or_under(AS_IN_THE_TEXT, stream.over_model(by_text, w));
        figure.or_under(NO_CHANGE, stream.over_model(EQUAL, w))
    }
}

fn lighter() -> Passage {
    let statement = "With half as much local traffic, both streams are further from the model.";
    let mut passage = Passage::new("teng-three-nodes-lighter", "2.4, Figure 2.25", statement);
    for w in FEW {
        wider_gaps(
            &mut passage,
            w,
            [changed(LIGHTER, w), changed(EQUAL, w)],
            "with the lighter local traffic",
        );
    }
    passage.control(NO_CHANGE)
}

fn four_nodes() -> Passage {
    const READINGS: &[Variant] = &[
        Variant::named("16 Erlangs of traffic 2 and 8 of traffic 3, as the caption says"),
        AS_IN_THE_TEXT,
    ];
    let statement =
        "When a third stream joins at that port, both are nearer to the model than on three nodes.";
    let mut passage = Passage::new("teng-four-nodes", "2.4, Figure 2.26", statement);
    for w in FEW {
        wider_gaps(
            &mut passage,
            w,
            [changed(EQUAL, w), changed(FOUR, w)],
            "in Figure 2.24's network as on four nodes",
        );
        wider_gaps(
            &mut passage,
            w,
            [changed(LIGHTER, w), changed(FOUR, w)],
            "in Figure 2.25's network as on four nodes",
        );
    }
    passage
        .read_as(READINGS)
        .rests_on("the four-node network, which we take from the text to be two links that merge into a third")
        .control(NO_CHANGE)
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let on_path = |scenario: u32| {
        let title = format!("Through traffic, scenario {scenario}");
        let subtitle = format!("After Figure 2.{}. {}", 15 + scenario, times(scenario));
        let chart = loss_chart(title, &subtitle, Axis::log("wavelengths"));
        let w = [16, 32, 64, if scenario % 2 == 1 { 96 } else { 128 }];
        SCHEMES.into_iter().try_fold(chart, |chart, scheme| {
            Ok(chart.with(lab.simulated(scheme, w, |w| through(scenario, scheme, w))?))
        })
    };
    let merging = |(network, title, subtitle)| {
        let w = || (8..=32).step_by(4);
        Ok(loss_chart(title, subtitle, Axis::linear("wavelengths"))
            .with(lab.simulated("through", w(), |w| Stream::Through.loss(network, w))?)
            .with(lab.simulated("local", w(), |w| Stream::Local.loss(network, w))?)
            .with(lab.modelled("model", w(), |w| formula(network, w))?))
    };
    let merges = [
        (EQUAL, "Three nodes: the second port", "After Figure 2.24"),
        (FOUR, "Four nodes: the second port", "After Figure 2.26"),
    ];
    (1..=6).map(on_path).chain(merges.map(merging)).collect()
}
