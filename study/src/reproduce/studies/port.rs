//! The four reservation schemes on one port (Teng 2.2.5, 2.3.1 and Table 2.2).

use super::*;

pub(super) const STUDY: Study = Study {
    name: "teng-port",
    title: "Reservation schemes on one port",
    paper: TENG,
    setting: "32 Erlangs in the six scenarios of Table 2.1, with the thesis's own picks and setup \
        times for each scheme. Ratios are taken at 8, 16, 32 and 48 wavelengths, and at 64 in the \
        even scenarios; beyond that, losses are too rare to compare.",
    files: &["teng-port-", "teng-equivalence", "teng-table"],
    claims: &[models, exact, alike, jit_close, jit_lags, tenth, zero, slow, long, constant, table],
    charts,
};

fn file(scenario: u32) -> String {
    format!("teng-port-{scenario}")
}

fn loss(lab: &Lab, scenario: u32, scheme: &str, wavelengths: u32) -> Result<Reading> {
    Ok(lab.at(&file(scenario), format!("{scheme}; wavelengths={wavelengths}"))?.loss())
}

fn model(lab: &Lab, scenario: u32, scheme: &str, wavelengths: u32) -> Result<f64> {
    Ok(lab.solution(&file(scenario), format!("{scheme}; wavelengths={wavelengths}"))?.loss)
}

/// Each scenario, with the wavelengths at which its loss can be measured well.
fn points() -> impl Iterator<Item = (u32, u32)> {
    let all = (1..=6).flat_map(|scenario| [8, 16, 32, 48, 64].map(|w| (scenario, w)));
    all.filter(|&(scenario, w)| w < 64 || scenario % 2 == 0)
}

fn against_model(lab: &Lab, mut claim: Claim, schemes: &[&str], rule: Rule) -> Result<Claim> {
    for (scenario, w) in points() {
        for scheme in schemes {
            let ratio = loss(lab, scenario, scheme, w)?.per(model(lab, scenario, scheme, w)?);
            claim.check(case(scheme, scenario, w), ratio, rule);
        }
    }
    Ok(claim.measuring("Simulated loss over the model's"))
}

fn models(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-models",
        "2.3.1, Figures 2.9 to 2.14",
        "The models of JET and Horizon match simulation well in all six scenarios.",
    );
    let claim = claim.if_it_differs(
        "The model of JET takes void filling as perfect. Where offsets vary by more than a burst's \
         length, some voids stay empty, so the model understates the loss.",
    );
    against_model(lab, claim, &["JET", "Horizon"], SIMILAR)
}

fn exact(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-jit-erlang",
        "2.2.1, equation 2.2",
        "JIT loses what Erlang B gives for the burst and its offset.",
    );
    against_model(lab, claim, &["JIT"], SIMILAR)
}

const FIRST_FIT: &str = "JIT+, first-fit";
const RANDOM_PICK: &str = "Section 2.3 has JIT+ pick any free wavelength at random, which wastes \
    voids once offsets vary by as much as a burst's length. With the first free wavelength, as \
    section 2.1.4 defines JIT+, it is within the rule.";

fn alike(lab: &Lab) -> Result<Claim> {
    let mut claim = Claim::new(
        "teng-jit+-tracks-jet",
        "2.3.1",
        "JET, Horizon and JIT+ lose very similar shares of bursts.",
    );
    for (scenario, w) in points() {
        for scheme in ["JIT+", "Horizon"] {
            let ratio = loss(lab, scenario, scheme, w)?.over(&loss(lab, scenario, "JET", w)?);
            claim.check(case(scheme, scenario, w), ratio, SIMILAR);
        }
    }
    claim
        .note(case(FIRST_FIT, 6, 64), loss(lab, 6, FIRST_FIT, 64)?.over(&loss(lab, 6, "JET", 64)?));
    Ok(claim.measuring("Loss over JET's").if_it_differs(RANDOM_PICK))
}

fn jit_over_jet(lab: &Lab, mut claim: Claim, at: [[u32; 2]; 3], rule: Rule) -> Result<Claim> {
    for [scenario, w] in at {
        let ratio = loss(lab, scenario, "JIT", w)?.over(&loss(lab, scenario, "JET", w)?);
        claim.check(case("JIT", scenario, w), ratio, rule);
    }
    Ok(claim.measuring("Loss over JET's"))
}

fn jit_close(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-jit-close",
        "2.3.1",
        "In the odd scenarios JIT is similar to the others, up to 32 wavelengths.",
    );
    let mut claim = jit_over_jet(lab, claim, [[1, 32], [3, 32], [5, 32]], SIMILAR)?;
    claim.note("The models, in scenario 5", model(lab, 5, "JIT", 32)? / model(lab, 5, "JET", 32)?);
    Ok(claim.if_it_differs(
        "The thesis's own equations 2.2 and 2.3 give a gap of this size, since JIT also holds its \
         wavelength for the setup times ahead. It is small on a logarithmic plot, but over our 10%.",
    ))
}

fn jit_lags(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new("teng-jit-lags", "2.3.1", "In the even scenarios JIT lags the others.");
    jit_over_jet(lab, claim, [[2, 64], [4, 64], [6, 64]], HIGHER)
}

fn level(lab: &Lab, mut claim: Claim, scenarios: [u32; 3], w: u32, rule: Rule) -> Result<Claim> {
    for scenario in scenarios {
        for scheme in ["JIT+", "Horizon", "JET"] {
            claim.check(case(scheme, scenario, w), loss(lab, scenario, scheme, w)?, rule);
        }
    }
    Ok(claim.measuring("Loss"))
}

fn tenth(lab: &Lab) -> Result<Claim> {
    let claim = Claim::new(
        "teng-short-bursts",
        "2.3.1, Figures 2.10, 2.12 and 2.14",
        "With bursts as short as t_oxc, loss stays around 10% at 64 wavelengths.",
    );
    let mut claim = level(lab, claim, [2, 4, 6], 64, Rule::Within(25.0, 0.1))?;
    claim.note(case(FIRST_FIT, 6, 64), loss(lab, 6, FIRST_FIT, 64)?);
    Ok(claim.if_it_differs(RANDOM_PICK))
}

fn zero(lab: &Lab) -> Result<Claim> {
    let statement = "In the odd scenarios loss is zero at 128 wavelengths.";
    level(lab, Claim::new("teng-no-loss", "2.3.1", statement), [1, 3, 5], 128, ZERO)
}

fn equivalent(lab: &Lab, mut claim: Claim, condition: &str, schemes: &[&str]) -> Result<Claim> {
    let over_jet = |case: &str, scheme: &str| {
        let loss = |scheme| lab.at("teng-equivalence", format!("{case}; scheme={scheme}"));
        Ok::<_, Error>(loss(scheme)?.loss().over(&loss("jet")?.loss()))
    };
    for scheme in schemes {
        claim.check(scheme, over_jet(condition, scheme)?, SAME);
        claim.note(format!("{scheme}, without the condition"), over_jet("none of these", scheme)?);
    }
    Ok(claim.measuring("Loss over JET's"))
}

fn slow(lab: &Lab) -> Result<Claim> {
    let statement = "JET, Horizon and JIT+ are equivalent if t_oxc exceeds k times t_setup.";
    let claim = Claim::new("teng-equivalent-slow-oxc", "2.2.5", statement);
    equivalent(lab, claim, "slow cross-connect", &["Horizon", "JIT+"])
}

fn long(lab: &Lab) -> Result<Claim> {
    let statement = "JET, Horizon and JIT+ are equivalent if the shortest burst and t_oxc together exceed k times t_setup.";
    let claim = Claim::new("teng-equivalent-long-bursts", "2.2.5", statement);
    equivalent(lab, claim, "long bursts", &["Horizon", "JIT+"])
}

fn constant(lab: &Lab) -> Result<Claim> {
    let statement = "JET and Horizon are equivalent if the offset is constant.";
    let claim = Claim::new("teng-equivalent-constant-offset", "2.2.5", statement);
    equivalent(lab, claim, "constant offset", &["Horizon"])
}

/// The Erlangs, the wavelengths and the published loss.
const TABLE: [(u32, u32, f64); 11] = [
    (16, 12, 0.342_421),
    (16, 16, 0.176_174),
    (16, 20, 0.065_708),
    (16, 24, 0.014_603),
    (16, 28, 0.001_857),
    (32, 28, 0.211_796),
    (32, 32, 0.128_790),
    (32, 36, 0.066_885),
    (32, 40, 0.024_961),
    (32, 44, 0.007_868),
    (32, 48, 0.001_926),
];

fn table(lab: &Lab) -> Result<Claim> {
    let statement = "A loss system blocks as tabulated, from 0.342 down to 0.00186.";
    let mut claim = Claim::new("teng-table-2.2", "2.4, Table 2.2", statement);
    for (load, w, published) in TABLE {
        let at = format!("load={load}; wavelengths={w}");
        let case = format!("{load} Erlangs on {w} wavelengths");
        claim.check(&case, lab.solution("teng-table", &at)?.loss, Rule::tabulated(published));
        claim.note(format!("Simulated, {case}"), lab.at("teng-table", at)?.loss());
    }
    Ok(claim.measuring("Erlang B, which is exact here,").if_it_differs(
        "The table is itself simulated, and has no intervals. Its departures from the exact value \
         go both ways and are largest where losses are rarest, as sampling error would be.",
    ))
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let chart = |scenario: u32| {
        let title = format!("One port, scenario {scenario}");
        let subtitle = format!("After Figure 2.{}. {}", 8 + scenario, times(scenario));
        let mut chart = loss_chart(title, &subtitle, Axis::linear("wavelengths"));
        let w = [8, 16, 32, 48, 64];
        for scheme in SCHEMES {
            chart = chart.with(simulated(scheme, w, |w| loss(lab, scenario, scheme, w))?);
            if scheme != "JIT+" {
                chart = chart.with(modelled(scheme, w, |w| model(lab, scenario, scheme, w))?);
            }
        }
        Ok(chart)
    };
    (1..=6).map(chart).collect()
}

pub(super) const SCHEMES: [&str; 4] = ["JIT", "JIT+", "Horizon", "JET"];

pub(super) fn case(scheme: &str, scenario: u32, wavelengths: u32) -> String {
    format!("{scheme} in scenario {scenario} with {wavelengths} wavelengths")
}

/// The times of Table 2.1.
pub(super) fn times(scenario: u32) -> String {
    let bursts = ["50 ms", "10 ms", "100 µs", "20 µs", "2.5 µs", "500 ns"][scenario as usize - 1];
    let t_oxc = ["10 ms", "20 µs", "500 ns"][(scenario as usize - 1) / 2];
    format!("Bursts of {bursts}, t_oxc {t_oxc}")
}
