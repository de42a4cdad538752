//! `burstcheck equivalence`.

use crate::output::{self, Result, Status};
use burstcheck_checker::equivalence::{Claim, Distinction, GRID, check_claims};

/// Check Teng's claims (section 2.2.5) of when JET, Horizon and JIT+ are the same scheme
#[derive(clap::Args)]
#[command(after_help = "Example:\n  burstcheck equivalence")]
pub(crate) struct Args {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let Some(claims) = check_claims() else {
        output::warn("incomplete: reached the memory limit");
        return Ok(Status::Incomplete);
    };
    let (verdict, status) = if claims.iter().all(Claim::holds) {
        ("holds", Status::Ok)
    } else {
        ("violated", Status::Violation)
    };
    if args.json {
        output::print_json(
            &serde_json::json!({ "verdict": verdict, "grid": GRID, "claims": claims }),
        )?;
    } else {
        let claims: String = claims.iter().map(describe).collect();
        output::print(&format!(
            "{claims}verdict: {verdict} for request sequences of any length, on the grid\n  {GRID}\n"
        ))?;
    }
    Ok(status)
}

fn describe(claim: &Claim) -> String {
    let [first, second] = claim.schemes;
    let mut text = format!(
        "Where {}, {first} and {second} agree at {} of {} points.\n",
        claim.region, claim.agreeing, claim.inside
    );
    if let Some(Distinction { point, outside_by, requests, .. }) = &claim.nearest {
        text += &format!(
            "  The nearest point where they differ misses that by {outside_by}: t_setup {}, t_oxc {}, k {}, min_length {}.\n",
            point.t_setup, point.t_oxc, point.k, point.min_length
        );
        for (number, request) in (1..).zip(requests) {
            let fate = if number < requests.len() {
                "both accept".into()
            } else {
                format!("{first} accepts, {second} refuses")
            };
            text += &format!(
                "    at {}, offset {}, length {}: {fate}\n",
                request.at, request.offset, request.length
            );
        }
    }
    text + "\n"
}
