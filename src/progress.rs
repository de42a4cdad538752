//! The progress line of long work. It goes to standard error, and only on a terminal.

use burstcheck_checker::search::Progress;
use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use std::time::Duration;

/// Runs `work`, which reports its progress through the function that it is given.
pub(crate) fn watching<T>(work: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T) -> T {
    let bar = spinner();
    let result = work(&|progress| {
        let elapsed = bar.elapsed();
        if elapsed > Duration::from_millis(300) {
            let rate = HumanCount((progress.states as f64 / elapsed.as_secs_f64()) as u64);
            bar.set_message(match progress.waiting {
                0 => format!("{} states found; finishing", HumanCount(progress.states)),
                waiting => format!(
                    "{} states, {} to expand, {rate} a second",
                    HumanCount(progress.states),
                    HumanCount(waiting)
                ),
            });
            bar.tick();
        }
    });
    bar.finish_and_clear();
    result
}

/// Runs `work`, which says what it is doing through the function that it is given.
pub(crate) fn telling<T>(work: impl FnOnce(&dyn Fn(String)) -> T) -> T {
    let bar = spinner();
    let result = work(&|message| bar.set_message(message));
    bar.finish_and_clear();
    result
}

/// Runs `work`, which cannot say how far it is.
pub(crate) fn during<T>(message: &'static str, work: impl FnOnce() -> T) -> T {
    let bar = spinner().with_message(message);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    let result = work();
    bar.finish_and_clear();
    result
}

/// Says beforehand that work will be long. This is no progress line, so a batch job's log has it too.
pub(crate) fn forewarn(steps: f64, steps_a_second: f64, advice: &str) {
    let seconds = steps / steps_a_second;
    if seconds >= 30.0 {
        let time = HumanDuration(Duration::from_secs(seconds as u64));
        let size = format!("about {steps:.0e} steps, or roughly {time} of one core");
        crate::output::warn(&format!("note: this takes {size}. {advice}"));
    }
}

/// Runs `work`, which calls the function that it is given after each of its steps, with a note.
pub(crate) fn counting<T>(steps: usize, work: impl FnOnce(&(dyn Fn(String) + Sync)) -> T) -> T {
    let template = "  {spinner} {elapsed} {pos} of {len} {wide_msg}";
    let style = ProgressStyle::with_template(template).expect("a valid template");
    let bar = ProgressBar::new(steps as u64).with_style(style);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    let result = work(&|note| {
        bar.set_message(note);
        bar.inc(1);
    });
    bar.finish_and_clear();
    result
}

fn spinner() -> ProgressBar {
    let style =
        ProgressStyle::with_template("  {spinner} {elapsed} {wide_msg}").expect("a valid template");
    ProgressBar::new_spinner().with_style(style)
}
