//! Wavelength assignment without converters (Teng, chapter 4).

use super::*;

pub(super) const STUDY: Study = Study {
    name: "teng-assignment",
    title: "Wavelength assignment without converters",
    paper: TENG,
    setting: "The 4x4 torus with 64 wavelengths, in runs of 400,000 bursts as in the thesis. It \
        does not define load or give any times: we take load as Erlangs on each wavelength of each \
        fibre, with bursts of 1 ms on links of 100 km. Orderings are tested at the load of 0.2 that \
        Figures 4.10 to 4.13 use.",
    files: &["teng-assignment"],
    claims: &[worst, adaptive, ranking, engineering, hundredfold, best, widths, levels],
    charts,
};

const LOADS: [f64; 3] = [0.05, 0.2, 0.4];
const POLICIES: [&str; 9] = [
    "first-fit",
    "random",
    "pwa-lambda",
    "pwa",
    "pwa-link",
    "first-fit-te",
    "pwa-lambda-te",
    "pwa-te",
    "pwa-link-te",
];

/// The torus has 64 fibres and a mean route of 32/15 links, so 30 Erlangs put one on each fibre.
fn runs(lab: &Lab, policy: &str, load: f64, wavelengths: u32) -> Result<Rc<Runs>> {
    let erlangs = (30.0 * load * f64::from(wavelengths)).round();
    lab.at("teng-assignment", format!("{wavelengths}; assign={policy}; load={erlangs}"))
}

fn loss(lab: &Lab, policy: &str, load: f64) -> Result<Reading> {
    Ok(runs(lab, policy, load, 64)?.loss())
}

/// The claim that the first policy of each pair loses less than the second.
fn beats<'a>(
    lab: &Lab,
    mut claim: Claim,
    pairs: impl IntoIterator<Item = [&'a str; 2]>,
) -> Result<Claim> {
    for [better, worse] in pairs {
        let ratio = loss(lab, better, 0.2)?.over(&loss(lab, worse, 0.2)?);
        claim.check(format!("{better} over {worse}"), ratio, LOWER);
    }
    Ok(claim.measuring("The ratio of losses"))
}

fn worst(lab: &Lab) -> Result<Claim> {
    let statement = "First-Fit is the worst policy, and worse than Random.";
    let claim = Claim::new("teng-first-fit-worst", "4.2.1 and 4.4", statement);
    beats(lab, claim, POLICIES[1..].iter().map(|policy| [policy, "first-fit"]))
}

fn adaptive(lab: &Lab) -> Result<Claim> {
    let statement = "PWA, PWA-Link and PWA-λ all beat Random.";
    let claim = Claim::new("teng-pwa-beats-random", "4.4, Figure 4.7", statement);
    beats(lab, claim, POLICIES[2..5].iter().map(|policy| [policy, "random"]))
}

fn ranking(lab: &Lab) -> Result<Claim> {
    let statement = "Of the three, PWA-Link is best and PWA-λ worst.";
    let claim = Claim::new("teng-pwa-ranking", "4.4, Figure 4.7", statement).if_it_differs(
        "Not certain. PWA-Link rewards every link that a lost burst crossed, so a loss on the \
         fourth link lowers the route's sum by only 0.1, where PWA's priority falls by 1. The \
         thesis itself finds this order reversed between the two TE variants. Its load, and \
         which PWA it plots, are unclear.",
    );
    let mut claim = beats(lab, claim, [["pwa-link", "pwa"], ["pwa", "pwa-lambda"]])?;
    let original = lab.at("teng-assignment", "original")?.loss();
    claim.note(
        "pwa-link over the original, ratio-based PWA",
        loss(lab, "pwa-link", 0.2)?.over(&original),
    );
    Ok(claim)
}

fn engineering(lab: &Lab) -> Result<Claim> {
    let statement = "Start wavelengths from traffic engineering improve every policy.";
    let claim = Claim::new("teng-te-helps", "4.4, Figure 4.7", statement);
    beats(lab, claim, POLICIES[5..].iter().map(|policy| [policy, policy.trim_end_matches("-te")]))
}

fn hundredfold(lab: &Lab) -> Result<Claim> {
    let statement = "First-Fit-TE loses up to two orders of magnitude less than First-Fit.";
    let mut claim = Claim::new("teng-first-fit-te", "4.4, Figure 4.6", statement);
    let gain = loss(lab, "first-fit", 0.05)?.over(&loss(lab, "first-fit-te", 0.05)?);
    claim.check("the lowest load, 0.05", gain, Rule::orders(2));
    Ok(claim.measuring("First-Fit's loss over First-Fit-TE's"))
}

fn best(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new("teng-pwa-te-best", "4.4", "PWA-TE is the best policy of the nine.");
    let others = POLICIES.into_iter().filter(|policy| *policy != "pwa-te");
    beats(lab, claim, others.map(|policy| ["pwa-te", policy]))
}

fn widths(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-more-wavelengths",
        "4.4, Figure 4.10",
        "With more wavelengths at the same load on each, First-Fit loses more, Random about the \
         same, and PWA-TE and PWA-Link-TE less.",
    );
    for (policy, rule) in
        [("first-fit", HIGHER), ("random", SIMILAR), ("pwa-te", LOWER), ("pwa-link-te", LOWER)]
    {
        let ratio = runs(lab, policy, 0.2, 128)?.loss().over(&runs(lab, policy, 0.2, 16)?.loss());
        claim.check(policy, ratio, rule);
    }
    Ok(claim.measuring("Loss with 128 wavelengths over that with 16"))
}

fn levels(_: &Lab) -> Result<Claim> {
    let statement = "The interference levels between switches are as tabulated.";
    Ok(Claim::new("teng-interference-tables", "4.2.2, Tables 4.1 and 4.2", statement).lacking(
        "The routes. Most pairs of the torus have several shortest paths, the levels depend on \
         which is taken, and the thesis does not say.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let mut by_load =
        loss_chart("Assignment policies, by load", "After Figures 4.6 and 4.7", Axis::log("load"));
    let mut by_length =
        loss_chart("By path length, at a load of 0.2", "After Figure 4.12", Axis::linear("hops"));
    for policy in POLICIES {
        by_load = by_load.with(simulated(policy, LOADS, |load| loss(lab, policy, load))?);
        let of_length = |links: u32| Ok(runs(lab, policy, 0.2, 64)?.length(links as usize));
        by_length = by_length.with(simulated(policy, 2..=4, of_length)?);
    }
    Ok(vec![by_load, by_length])
}
