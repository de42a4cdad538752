//! The engine's own tests. The fuzzer's tests drive it much harder.

mod batches;
mod conversion;
mod errors;
mod laws;
mod memory;
mod runs;
mod sequences;

use burstcheck_engine::{BurstId, Setup, Ticks};

fn setup(id: u64, at: u64, offset: u64, length: u64) -> Setup {
    Setup::new(BurstId(id), Ticks(at), Ticks(offset), Some(Ticks(length)))
}
