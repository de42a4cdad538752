use crate::sandbox::{Sandbox, expect};

/// Billions of states.
const HUGE: &str =
    "check e-jit+ --layout fork --cores 3 --bursts 4 --wavelengths 2 --losses 2 --closes 2";

#[track_caller]
fn assert_incomplete(output: std::process::Output, why: &str) {
    let text = expect(output, 3, &["verdict: incomplete", why]);
    assert!(!text.contains("holds"), "{text}");
}

#[test]
fn every_limit_gives_incomplete() {
    let sandbox = Sandbox::new();
    for (flags, why) in [
        ("--max-states 1000", "state limit"),
        ("--max-states 1000 --checker stateright", "state limit"),
        ("--max-memory 60M", "memory limit"),
        ("--max-seconds 0.2", "time limit"),
    ] {
        assert_incomplete(sandbox.command(&format!("{HUGE} {flags}")).output().unwrap(), why);
    }
    let report = sandbox.json(&format!("{HUGE} --max-states 1000"), 3);
    assert_eq!(
        (&report["verdict"], &report["runs"][0]["states"]),
        (&"incomplete".into(), &1000.into())
    );
}

#[test]
fn one_instance_cut_short_leaves_the_suite_incomplete() {
    let report = Sandbox::new().json("check e-jit+ --max-states 5000", 3);
    assert_eq!(
        (&report["runs"][0]["verdict"], &report["verdict"]),
        (&"holds".into(), &"incomplete".into())
    );
}

#[test]
fn a_violation_found_before_the_limit_still_counts() {
    let text = Sandbox::new().run(
        "check e-jit+ --published --bursts 2 --max-states 300",
        1,
        &["state limit", "VIOLATES"],
    );
    assert!(!text.contains("  holds"), "{text}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_gives_incomplete() {
    assert_incomplete(
        Sandbox::new()
            .shell(&format!("ulimit -v 400000; burstcheck {HUGE} --threads 2"))
            .output()
            .unwrap(),
        "memory limit",
    );
}

#[test]
#[cfg(target_os = "linux")]
fn many_threads_leave_a_small_search_room_under_a_ulimit() {
    for limit in ["-v 2097152", "-d 1048576"] {
        let check = "burstcheck check e-jit+ --cores 2 --bursts 2 --threads 32";
        let sandbox = Sandbox::new();
        let script = format!("ulimit {limit}; MALLOC_ARENA_MAX=256 {check}");
        expect(sandbox.shell(&script).output().unwrap(), 0, &["holds"]);
    }
}

#[test]
#[cfg(unix)]
fn an_interrupt_gives_incomplete() {
    use std::io::Read;
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(HUGE).stdout(std::process::Stdio::piped()).spawn().unwrap();
    // The heading is printed once the handler is in place.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert!(sandbox.shell(&format!("kill -INT {}", child.id())).status().unwrap().success());
    assert_incomplete(child.wait_with_output().unwrap(), "interrupted");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_keeps_the_exit_status() {
    let script = "(burstcheck check jumpstart --published --losses 1; echo status $? >&2) | true";
    assert_eq!(expect(Sandbox::new().shell(script).output().unwrap(), 0, &[]), "status 1\n");
}
