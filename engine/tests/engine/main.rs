//! The engine's own tests. The fuzzer's tests drive it much harder.

mod conversion;
mod runs;
