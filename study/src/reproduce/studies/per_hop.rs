//! The reserve-and-preempt scheme and its family, on one link (Lui 5.2).

use super::*;
use burstcheck_analysis::Rps;

pub(super) const STUDY: Study = Study {
    name: "qos-per-hop",
    title: "Absolute quality of service on one link",
    paper: LUI,
    setting: "16 wavelengths and exponential bursts, with load given for each wavelength. With two \
        classes, 30% of bursts are promised a loss of 0.001. With three, 10% are promised 0.002 and \
        30% are promised 0.005. RPS with two classes has the hard stop unless it says SPG. The \
        thesis describes EDS and EDS-DWG only in outline, so ours are a reading of that outline.",
    files: &["lui-two-", "lui-three-"],
    claims: &[
        table,
        utilisation,
        baselines,
        held,
        cheapest,
        bep,
        gradual,
        model,
        breach,
        groups,
        erps,
    ],
    charts,
};

const TWO: &str = "lui-two-classes";
const LOADS: [f64; 8] = [0.35, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];
const BASELINES: [&str; 3] = ["RPS", "EDS", "EDS-DWG"];
/// The load, and the loss of best effort.
const TABLE: [(f64, f64); 6] =
    [(0.5, 0.0059), (0.6, 0.02398), (0.7, 0.06057), (0.8, 0.11442), (0.9, 0.17986), (1.0, 0.25049)];
const FAMILY: [&str; 6] = ["rps", "rps-swg", "rps-dwg", "rps-eswg", "rps-edwg", "erps"];
const THRESHOLDS: [f64; 2] = [0.002, 0.005];

fn at(case: &str, load: f64) -> String {
    let keys = match case {
        "RPS" => "qos=rps; qos-stop=spt; qos-best-effort=bep",
        "RPS, BED" => "qos-best-effort=bed",
        "RPS, SPG" => "qos=rps; qos-stop=spg",
        "EDS" => "qos=eds",
        "EDS-DWG" => "qos=eds-dwg",
        keys => keys,
    };
    format!("{keys}; load={:.2}", 16.0 * load)
}

fn two(lab: &Lab, case: &str, load: f64) -> Result<Rc<Runs>> {
    lab.at(TWO, at(case, load))
}

fn three(lab: &Lab, scheme: &str, load: f64) -> Result<Rc<Runs>> {
    lab.at("lui-three-classes", at(&format!("qos={scheme}"), load))
}

fn chain(lab: &Lab, case: &str, load: f64) -> Result<Rps> {
    let analysis = lab.model(TWO, &at(case, load), None)?;
    analysis.rps.ok_or_else(|| Error::new(analysis.explanation))
}

fn used(lab: &Lab, case: &str, load: f64) -> Result<Reading> {
    Ok(two(lab, case, load)?.read(|report| report.utilisation))
}

fn table(lab: &Lab) -> Result<Claim> {
    let statement = "Under RPS, best effort loses from 0.0059 at load 0.5 to 0.25049 at load 1.";
    let mut claim = Claim::new("lui-table-a.2", "Appendix A, Table A.2", statement);
    for (load, published) in TABLE {
        let rule = Rule::Within(3.0, published);
        let simulated = two(lab, "RPS", load)?.class(1);
        claim.check(
            format!("the chain at load {load}"),
            chain(lab, "RPS", load)?.best_effort,
            rule,
        );
        // A short run cannot tell a loss below 0.01 to 3%.
        match published < 0.01 {
            true => claim.note(format!("Simulation at load {load}"), simulated),
            false => claim.check(format!("simulation at load {load}"), simulated, rule),
        }
    }
    Ok(claim.measuring("The loss of best effort"))
}

fn utilisation(lab: &Lab) -> Result<Claim> {
    let statement = "RPS uses 0.83 of the bandwidth at load 1.";
    let mut claim = Claim::new("lui-rps-utilisation", "5.2.2.1, Figure 5.1(c)", statement);
    claim.check("RPS", used(lab, "RPS", 1.0)?, Rule::about(0.83));
    Ok(claim.measuring("Utilisation"))
}

fn baselines(lab: &Lab) -> Result<Claim> {
    let statement = "EDS uses only 0.40 of the bandwidth at load 1, and EDS-DWG 0.48.";
    let mut claim = Claim::new("lui-eds-utilisation", "5.2.2.1, Figure 5.1(c)", statement)
        .if_it_differs(
            "The thesis gives early drop only in outline, and its utilisation depends on the guard \
         and on how long the port has been counting.",
        );
    claim.check("EDS", used(lab, "EDS", 1.0)?, Rule::about(0.40));
    claim.check("EDS-DWG", used(lab, "EDS-DWG", 1.0)?, Rule::about(0.48));
    Ok(claim.measuring("Utilisation"))
}

fn held(lab: &Lab) -> Result<Claim> {
    let statement = "RPS, EDS and EDS-DWG all hold the guaranteed class to its threshold.";
    let mut claim = Claim::new("lui-guarantee", "5.2.2.1, Figure 5.1(a)", statement);
    for (case, load) in BASELINES.into_iter().flat_map(|case| [(case, 0.6), (case, 1.0)]) {
        let loss = two(lab, case, load)?.class(0);
        claim.check(format!("{case} at load {load}"), loss.per(0.001), GUARANTEED);
    }
    Ok(claim.measuring("Loss over the threshold"))
}

fn best_effort_gains(lab: &Lab, mut claim: Claim, over: &[(&str, f64)]) -> Result<Claim> {
    for &(other, load) in over {
        let ratio = two(lab, "RPS", load)?.class(1).over(&two(lab, other, load)?.class(1));
        claim.check(format!("{other} at load {load}"), ratio, LOWER);
    }
    Ok(claim)
}

fn cheapest(lab: &Lab) -> Result<Claim> {
    let statement = "Above load 0.4, best effort loses less under RPS than under EDS or EDS-DWG.";
    let claim = Claim::new("lui-rps-beats-eds", "5.2.2.1, Figure 5.1(b)", statement);
    let over = ["EDS", "EDS-DWG"].map(|other| [0.5, 0.7, 1.0].map(|load| (other, load)));
    best_effort_gains(
        lab,
        claim.measuring("Best effort's loss under RPS over the other's"),
        over.as_flattened(),
    )
}

fn bep(lab: &Lab) -> Result<Claim> {
    let statement = "Below load 0.45, best effort loses less if it may pre-empt (BEP) than if not.";
    let claim = Claim::new("lui-bep", "5.2.2.2, Figure 5.2", statement);
    let claim = claim.measuring("Best effort's loss under BEP over the other's");
    best_effort_gains(lab, claim, &[("RPS, BED", 0.35), ("RPS, BED", 0.4)])
}

fn gradual(lab: &Lab) -> Result<Claim> {
    let statement = "The gradual stop, with a guard of 0.0005, keeps loss under the threshold.";
    let mut claim = Claim::new("lui-spg", "5.2.2.3, Figure 5.4", statement);
    for load in [0.4, 0.5, 0.6] {
        claim.check(format!("load {load}"), two(lab, "RPS, SPG", load)?.class(0).per(0.001), LOWER);
    }
    claim.note("Load 1", two(lab, "RPS, SPG", 1.0)?.class(0).per(0.001));
    Ok(claim.measuring("Loss over the threshold"))
}

fn model(lab: &Lab) -> Result<Claim> {
    let statement = "Equations 3.5 and 3.6 match simulation closely.";
    let mut claim = Claim::new("lui-equation-3.6", "5.2.2.4, Figure 5.8", statement);
    for load in [0.35, 0.4, 0.5, 0.7, 1.0] {
        let runs = two(lab, "RPS, SPG", load)?;
        let chain = chain(lab, "RPS, SPG", load)?;
        let [published, conserving] = [chain.best_effort_as_published, chain.best_effort];
        claim.check(format!("3.5 at load {load}"), runs.class(0).per(chain.guaranteed), SIMILAR);
        claim.check(format!("3.6 at load {load}"), runs.class(1).per(published), SIMILAR);
        let case = format!("The form that conserves traffic, at load {load}");
        claim.note(case, runs.class(1).per(conserving));
    }
    Ok(claim.measuring("Simulated loss over the equation's").if_it_differs(
        "Equation 3.6 scales the pre-emptions of best effort by 1 - R, but in the chain of equation \
         3.3, and in the scheme, a guaranteed burst always pre-empts. So it leaves lost bursts \
         uncounted at light loads, where R is large. Counting them all matches simulation.",
    ))
}

/// Each row is a scheme, a class, a load and whether the class is held to its threshold there.
fn promises(lab: &Lab, mut claim: Claim, rows: &[(&str, usize, f64, bool)]) -> Result<Claim> {
    for &(scheme, class, load, kept) in rows {
        let ratio = three(lab, scheme, load)?.class(class).per(THRESHOLDS[class]);
        let rule = if kept { GUARANTEED } else { HIGHER };
        claim.check(format!("class {class} under {scheme} at load {load}"), ratio, rule);
    }
    Ok(claim.measuring("Loss over the threshold"))
}

/// A class is held to its threshold at a tenth below a limit of load, and not at a tenth above.
fn up_to(scheme: &str, class: usize, limit: f64) -> [(&str, usize, f64, bool); 2] {
    [(900.0, true), (1100.0, false)]
        .map(|(part, kept)| (scheme, class, (limit * part).round() / 1000.0, kept))
}

fn breach(lab: &Lab) -> Result<Claim> {
    let statement = "Plain RPS keeps both promises up to a load of about 1.25, and neither beyond.";
    let claim = Claim::new("lui-rps-overload", "5.2.3.1, Figure 5.9", statement);
    promises(lab, claim, [0, 1].map(|class| up_to("rps", class, 1.25)).as_flattened())
}

fn groups(lab: &Lab) -> Result<Claim> {
    let statement = "Wavelength groups keep the first promise under heavy load. They keep the second \
        up to a load of about 0.75 (SWG and DWG), 0.9 (ESWG) or 1.15 (EDWG).";
    let limits = [("rps-swg", 0.75), ("rps-dwg", 0.75), ("rps-eswg", 0.9), ("rps-edwg", 1.15)];
    let rows = limits.map(|(scheme, limit)| {
        let [below, above] = up_to(scheme, 1, limit);
        [(scheme, 0, 1.6, true), below, above]
    });
    let claim = Claim::new("lui-wavelength-groups", "5.2.3, Figures 5.10 and 5.11", statement);
    promises(lab, claim, rows.as_flattened())
}

fn erps(lab: &Lab) -> Result<Claim> {
    let statement =
        "ERPS keeps the first promise under heavy load, and the second up to about 1.2.";
    let [below, above] = up_to("erps", 1, 1.2);
    let claim = Claim::new("lui-erps", "5.2.3.3, Figures 5.12 and 5.13", statement);
    promises(lab, claim, &[("erps", 0, 1.6, true), below, above])
}

fn charts(lab: &Lab) -> Result<Vec<Chart>> {
    let x = || Axis::linear("load");
    let mut lost = loss_chart("Best effort", "After Figure 5.1(b), with Table A.2", x());
    let mut carried = Chart::new("Utilisation", x(), Axis::linear("utilisation").including(0.0))
        .subtitle(
            "After Figure 5.1(c). EDS gains with the length of a run, which is longest at load 1",
        );
    for (case, published) in BASELINES.into_iter().zip([0.83, 0.4, 0.48]) {
        lost = lost.with(simulated(case, LOADS, |load| Ok(two(lab, case, load)?.class(1)))?);
        carried = carried
            .with(simulated(case, LOADS, |load| used(lab, case, load))?)
            .with(Series::published(case, [(1.0, published)]));
    }
    let chain = |figure: fn(Rps) -> f64| move |load| chain(lab, "RPS, SPG", load).map(figure);
    let class = |class| move |load| Ok(two(lab, "RPS, SPG", load)?.class(class));
    let model = loss_chart("The Markov chain of RPS", "After Figure 5.8", x())
        .with(simulated("best effort", LOADS, class(1))?)
        .with(modelled("best effort", LOADS, chain(|rps| rps.best_effort))?)
        .with(modelled("equation 3.6", LOADS, chain(|rps| rps.best_effort_as_published))?)
        .with(simulated("guaranteed", LOADS, class(0))?)
        .with(modelled("guaranteed", LOADS, chain(|rps| rps.guaranteed))?);
    let family = |class: usize| {
        let title = format!("Class {class} of three, promised {}", THRESHOLDS[class]);
        let loads = [0.5, 0.65, 0.85, 1.0, 1.1, 1.4, 1.6];
        FAMILY.into_iter().try_fold(loss_chart(title, "After Figure 5.13", x()), |chart, scheme| {
            Ok(chart
                .with(simulated(scheme, loads, |load| Ok(three(lab, scheme, load)?.class(class)))?))
        })
    };
    Ok(vec![lost.with(Series::published("RPS", TABLE)), carried, family(0)?, family(1)?, model])
}
