//! The largest inputs accepted. Each is checked before the work that it bounds.

use crate::error::{Result, bail, bail_at};

/// Of a file, and of a workbook when it is unpacked.
pub(crate) const FILE_BYTES: usize = 64 << 20;
pub(crate) const SHEETS: usize = 256;
pub(crate) const NESTING: usize = 64;
/// Cells of a table, or values of a GML, XML or JSON file.
pub(crate) const VALUES: usize = 10_000_000;
pub(crate) const NODES: usize = 100_000;
pub(crate) const LINKS: usize = 1_000_000;
pub(crate) const KM: f64 = 1e6;
/// Nodes times destinations: the entries of the routing table.
pub(crate) const ROUTES: usize = 1 << 24;
/// The links of all primary routes times the fibres: the steps of finding deflection routes.
pub(crate) const DEFLECTION_WORK: usize = 1 << 29;
/// The links of all deflection routes.
pub(crate) const DEFLECTION_LINKS: usize = 1 << 26;

pub(crate) fn check(count: usize, limit: usize, what: &str, line: usize) -> Result<()> {
    if count > limit {
        bail_at!(line, "over the limit of {limit} {what}");
    }
    Ok(())
}

/// `when` is empty for a file as it is stored.
pub(crate) fn check_size(bytes: usize, when: &str) -> Result<()> {
    if bytes > FILE_BYTES {
        bail!("over the limit of {} MiB{when}", FILE_BYTES >> 20);
    }
    Ok(())
}
