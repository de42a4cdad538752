//! The checks of a project one at a time, as `sweep` runs them.

use crate::output::{self, Result};
use burstcheck_checker::report::{Job, overwrites};
use std::num::NonZeroUsize;
use std::path::Path;

/// Refuses a project that `check` would refuse, and warns as it would.
pub(crate) fn validate(project: &Path) -> Result<()> {
    output::warn_of(&overwrites(&super::project::load(project, &[])?));
    Ok(())
}

pub(super) fn select(mut jobs: Vec<Job>, only: Option<NonZeroUsize>) -> Result<Vec<Job>> {
    match only.map(usize::from) {
        None => Ok(jobs),
        Some(number) if number <= jobs.len() => Ok(vec![jobs.swap_remove(number - 1)]),
        Some(number) => Err(format!("--only {number}: the last check is {}", jobs.len()).into()),
    }
}
