//! The checks of a project one at a time, as `sweep` runs them.

use crate::output::Result;
use burstcheck_checker::report::Job;
use std::num::NonZeroUsize;
use std::path::Path;

/// Refuses a project that `check` would refuse.
pub(crate) fn validate(project: &Path) -> Result<()> {
    super::project::load(project, &[]).map(drop)
}

pub(super) fn select(mut jobs: Vec<Job>, only: Option<NonZeroUsize>) -> Result<Vec<Job>> {
    match only.map(usize::from) {
        None => Ok(jobs),
        Some(number) if number <= jobs.len() => Ok(vec![jobs.swap_remove(number - 1)]),
        Some(number) => Err(format!("--only {number}: the last check is {}", jobs.len()).into()),
    }
}
