//! What release 0.1.0 promised. Every file that these tests read was made by that release.

#[allow(dead_code, non_local_definitions, clippy::all, reason = "frozen, and only compiled")]
mod client {
    include!("../../fixtures/format-1/client.rs");
}
