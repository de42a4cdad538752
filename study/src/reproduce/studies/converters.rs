//! JumpStart with shared wavelength converters (Teng, chapter 3).

use super::*;

pub(super) const STUDY: Study = Study {
    name: "teng-converters",
    title: "JumpStart with shared converters",
    paper: TENG,
    setting: "128 wavelengths, hyperexponential bursts and random assignment, with 0.15 bursts a \
        time unit from each user. The line has switches S1 to S4, and through traffic goes from end \
        to end. A converter is held for as long as its burst's wavelength.",
    files: &["teng-converters-"],
    claims: &[continuity, first_four, inversion, no_inversion, delay, t_oxc, length, torus, nsfnet],
    charts,
};

const BANKS: [u32; 6] = [0, 4, 8, 16, 32, 48];

fn line(lab: &Lab, case: &str, converters: u32) -> Result<Rc<Runs>> {
    lab.at("teng-converters-line", format!("{case}; converters={converters}"))
}

fn through(lab: &Lab, case: &str, converters: u32) -> Result<Reading> {
    Ok(line(lab, case, converters)?.pairs(|source, destination| (source, destination) == (0, 3)))
}

fn on_torus(lab: &Lab, converters: u32, links: usize) -> Result<Reading> {
    Ok(lab.at("teng-converters-torus", format!("converters={converters}"))?.length(links))
}

fn continuity(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-no-converters",
        "3.3.1, Figure 3.5",
        "With no converters, through traffic loses four orders of magnitude more than at S1.",
    );
    let at_first = line(lab, "delay 20", 0)?.pairs(|source, to| (source, to) == (0, 1));
    claim.check("the line", through(lab, "delay 20", 0)?.over(&at_first), Rule::orders(4));
    Ok(claim.measuring("Through loss over the loss at S1"))
}

fn first_four(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-four-converters",
        "3.3.1, Figure 3.5",
        "The first four converters lower through traffic's loss at S2 dramatically.",
    );
    let at_second = |converters| Ok::<_, Error>(line(lab, "delay 20", converters)?.hop(2));
    claim.check("4 converters", at_second(4)?.over(&at_second(0)?), MUCH_LOWER);
    for converters in [8, 16, 32] {
        claim.note(format!("{converters} converters"), at_second(converters)?.over(&at_second(0)?));
    }
    Ok(claim.measuring("Loss at S2 over that with no converters").if_it_differs(
        "Cross traffic fills over a third of the wavelengths, so about 18 Erlangs of through \
         traffic need conversion at S2, and four converters can carry at most four. We do not know \
         how the thesis's simulator got more from them.",
    ))
}

fn second_over_third(lab: &Lab, mut claim: Claim, cases: &[&str], rule: Rule) -> Result<Claim> {
    for case in cases {
        for converters in [4, 8, 16] {
            let runs = line(lab, case, converters)?;
            let ratio = runs.hop(2).over(&runs.hop(3));
            claim.check(format!("{case} and {converters} converters"), ratio, rule);
        }
    }
    Ok(claim.measuring("Loss at S2 over loss at S3"))
}

fn inversion(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-rejects-invert",
        "3.3.1, Figure 3.5",
        "With a few converters, rejects make through traffic lose less at S2 than at S3.",
    );
    let claim = claim.if_it_differs(
        "Rejects do lower this ratio, as the next claim's figures show, but not below 1. S2 is \
         offered more through traffic than S3, and has the same converters for it. The rest of the \
         difference is unexplained.",
    );
    second_over_third(lab, claim, &["delay 20"], LOWER)
}

fn no_inversion(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-late-rejects",
        "3.3.1, Figures 3.9 and 3.10",
        "With links of 320 units, or with no rejects, it loses more at S2 than at S3.",
    );
    second_over_third(lab, claim, &["delay 320", "no rejects"], HIGHER)
}

fn delay(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-delay-cancels",
        "3.3.1, Figure 3.11",
        "The delay of the links changes the overall loss of through traffic little.",
    );
    for bank in [4, 8, 16] {
        let ratio = through(lab, "delay 20", bank)?.over(&through(lab, "delay 320", bank)?);
        claim.check(format!("{bank} converters"), ratio, SIMILAR);
    }
    Ok(claim.measuring("Through loss at a delay of 20 over that at 320"))
}

fn t_oxc(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-oxc-delay",
        "3.3.1, Figure 3.14",
        "Through loss changes only slightly as t_oxc goes from 0.01 to 0.1 units, and is higher at 1.",
    );
    let base = through(lab, "t-oxc 0.01", 8)?;
    claim.check("0.1 units", through(lab, "t-oxc 0.1", 8)?.over(&base), SIMILAR);
    claim.check("1 unit", through(lab, "delay 20", 8)?.over(&base), HIGHER);
    Ok(claim.measuring("Through loss over that at 0.01 units"))
}

fn length(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-torus-length",
        "3.3.2, Figure 3.17",
        "On the torus loss grows with path length, by over an order of magnitude from 1 hop to 4.",
    );
    let ratio =
        |long, short| Ok::<_, Error>(on_torus(lab, 4, long)?.over(&on_torus(lab, 4, short)?));
    for links in 2..=4 {
        claim.check(format!("{links} hops over {}", links - 1), ratio(links, links - 1)?, HIGHER);
    }
    claim.check("4 hops over 1", ratio(4, 1)?, Rule::Above(10.0));
    Ok(claim.measuring("The ratio of losses with 4 converters"))
}

fn torus(lab: &Lab) -> Result<Claim> {
    let statement = "On the torus, converters lower loss dramatically.";
    let mut claim = Claim::new("teng-torus-converters", "3.3.2, Figures 3.17 and 3.20", statement);
    for links in 2..=4 {
        let ratio = on_torus(lab, 100, links)?.over(&on_torus(lab, 0, links)?);
        claim.check(format!("{links} hops"), ratio, MUCH_LOWER);
    }
    Ok(claim.measuring("Loss with 100 converters over that with none"))
}

fn nsfnet(_: &Lab) -> Result<Claim> {
    let statement = "A 16-node NSFNET behaves as the torus does.";
    Ok(Claim::new("teng-nsfnet-16", "3.3.2, Figures 3.22 and 3.23", statement).lacking(
        "The links and lengths of the 16-node network. They are given only in Figure 3.21, which \
         our copy of the thesis lacks.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("converters at each switch");
    let on_line = |case: &str, subtitle| {
        let hop = |hop| move |bank| Ok(line(lab, case, bank)?.hop(hop));
        Ok(loss_chart(format!("Through traffic on the line, {case}"), subtitle, x())
            .with(simulated("overall", BANKS, |bank| through(lab, case, bank))?)
            .with(simulated("at S2", BANKS, hop(2))?)
            .with(simulated("at S3", BANKS, hop(3))?))
    };
    let mut torus = loss_chart("The torus, by path length", "After Figure 3.17", x());
    for (links, name) in (1..).zip(["1 hop", "2 hops", "3 hops", "4 hops"]) {
        let banks = [0, 4, 32, 64, 100];
        torus = torus.with(simulated(name, banks, |bank| on_torus(lab, bank, links))?);
    }
    let lines = [("delay 20", "After Figure 3.5"), ("no rejects", "After Figure 3.10")];
    lines.into_iter().map(|(case, subtitle)| on_line(case, subtitle)).chain([Ok(torus)]).collect()
}
