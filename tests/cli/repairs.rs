//! The optional amendments of the built-in protocols.

use crate::sandbox::Sandbox;

const GUARD: &str = "--with guard-time";
const RELEASE: &str = "--with release-from-the-far-end";
const FAULTS: &str = "--losses 1 --errors 1 --closes 1";
const TWO_LOSSES: &str = "--layout fork --cores 2 --bursts 2 --losses 2 --closes 1";

/// Both protocols, with these flags, must hold.
#[track_caller]
fn holds(flags: &str) {
    Sandbox::new().run(&format!("check {flags}"), 0, &["e-jit+ as", "jumpstart as"]);
}

#[track_caller]
fn violates(protocol: &str, flags: &str, property: &str) {
    let command = format!("check {protocol} {flags} --property {property} --fail-fast");
    Sandbox::new().run(&command, 1, &[&format!("VIOLATES {property}")]);
}

#[test]
fn a_guard_time_rides_out_jitter() {
    violates("e-jit+", "--jitter 1 --offset 6", "configured-before-burst");
    violates("jumpstart", "--jitter 1 --cores 2 --offset 6", "no-cut-without-cause");
    for repairs in [GUARD, &format!("{GUARD} {RELEASE}")] {
        holds(&format!("{repairs} --jitter 1 {FAULTS}"));
        holds(&format!("{repairs} --jitter 1 --cores 2 --set Guard=4 --closes 1"));
    }
}

#[test]
fn a_guard_time_needs_all_that_it_assumes() {
    for (protocol, guard, hold) in [("e-jit+", 2, 7), ("jumpstart", 3, 7)] {
        let with = |guard: u32, hold: u32| {
            format!("{GUARD} --jitter 1 --closes 1 --set Guard={guard} --set KA_Hold={hold}")
        };
        Sandbox::new().run(&format!("check {protocol} {}", with(guard, hold)), 0, &[]);
        violates(protocol, &with(guard, hold - 1), "no-false-failure");
        violates(protocol, &with(guard - 1, hold), "no-false-success");
    }
}

#[test]
fn releasing_from_the_far_end_survives_two_losses() {
    let flags = format!("{TWO_LOSSES} --lengths 3");
    for protocol in ["e-jit+", "jumpstart"] {
        violates(protocol, &flags, "no-misdelivery");
    }
    holds(&format!("{flags} {RELEASE}"));
}

#[test]
fn each_repair_is_proved_for_all_that_it_assumes() {
    for repairs in [GUARD, RELEASE, &format!("{GUARD} {RELEASE}")] {
        Sandbox::new().run(&format!("prove {repairs} --cores 1"), 0, &["safe for all"]);
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_standard_suite_holds_with_each_repair_and_with_both() {
    for repairs in [GUARD, RELEASE, &format!("{GUARD} {RELEASE}")] {
        holds(repairs);
    }
    holds(&format!("{TWO_LOSSES} {RELEASE}"));
}
