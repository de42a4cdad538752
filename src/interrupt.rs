//! Ctrl-C and SIGTERM, for commands that stop in good order and say what they have.

use crate::output::{self, Result, Status};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Signals this close are one request: `timeout` sends one to its child, and one to its group.
const ECHO: Duration = Duration::from_millis(500);

/// Has the first interrupt set `flag`. A second exits at once.
pub(crate) fn catch(flag: &Arc<AtomicBool>) -> Result<()> {
    let handler = || {
        let flag = Arc::clone(flag);
        let mut first = None;
        move || {
            flag.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                output::warn("incomplete: interrupted");
                std::process::exit(Status::Incomplete as i32);
            }
        }
    };
    // This fails if a signal is ignored, as in any background job. The other way takes over
    // hang-ups too, which would undo `nohup`.
    if ctrlc::try_set_handler(handler()).is_err() {
        if ignores_hang_ups() {
            block_hang_ups();
        }
        ctrlc::set_handler(handler())?;
    }
    Ok(())
}

/// Keeps hang-ups from this thread, and from those that it starts.
pub(crate) fn block_hang_ups() {
    // It fails only for a signal that does not exist.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGHUP).thread_block();
}

/// A child inherits the habit, and can try it with no harm to us.
fn ignores_hang_ups() -> bool {
    Command::new("sh").args(["-c", "kill -HUP $$"]).status().is_ok_and(|status| status.success())
}
