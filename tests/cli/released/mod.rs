//! What release 0.1.0 promised. Every file that these tests read was made for that release, and
//! every expected value by it.

#[allow(dead_code, non_local_definitions, clippy::all, reason = "frozen, and only compiled")]
mod client {
    include!("../../fixtures/format-1/client.rs");
}
mod files;
mod runs;

use crate::sandbox::{Sandbox, in_repository};

/// A sandbox with a copy of the frozen files.
fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::new();
    let fixtures = in_repository("tests/fixtures/format-1");
    let mut paths = vec![fixtures.clone()];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let name = path.strip_prefix(&fixtures).unwrap().to_str().unwrap();
            sandbox.write(name, std::fs::read(&path).unwrap());
        }
    }
    sandbox
}
