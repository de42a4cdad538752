//! Kills, full disks and damaged files.

use super::{names, same_results, with_study};
use crate::sandbox::{Sandbox, expect};
use std::process::Stdio;
use std::time::{Duration, Instant};

fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The text of each stored point, which must be whole.
fn stored(sandbox: &Sandbox, out: &str) -> Vec<(String, String)> {
    let paths = names(sandbox, &format!("{out}/points"))
        .into_iter()
        .map(|name| format!("{out}/points/{name}"));
    let points: Vec<_> = paths.map(|path| (sandbox.read(&path), path)).collect();
    for (text, path) in &points {
        assert!(serde_json::from_str::<serde_json::Value>(text).is_ok(), "{path}");
    }
    points
}

#[test]
fn a_killed_sweep_keeps_its_points_and_resumes() {
    let sandbox = with_study();
    let command = "sweep study.toml --seed 1..6 --bursts 20000 --out";
    let mut survivors = Vec::new();
    for enough in [0, 1, 6, 12] {
        let mut sweep = sandbox.command(&format!("{command} killed"));
        let mut child = sweep.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| names(&sandbox, "killed/points").len() >= enough);
        child.kill().unwrap();
        child.wait().unwrap();
        survivors.extend(stored(&sandbox, "killed"));
    }
    assert!(stored(&sandbox, "killed").len() < 36, "the kills came too late to test anything");
    sandbox.run(&format!("{command} killed"), 0, &["resuming"]);
    // A point that was run again would have another timing.
    assert!(survivors.iter().all(|(text, path)| sandbox.read(path) == *text));
    sandbox.run(&format!("{command} whole"), 0, &[]);
    same_results(&sandbox, "killed", "whole");
}

#[test]
#[cfg(target_os = "linux")]
fn workers_die_with_their_sweep() {
    let sandbox = Sandbox::new();
    let mut sweep = sandbox.command("sweep --bursts 2e9 --threads 1").spawn().unwrap();
    let process = |id: &str, file: &str| {
        std::fs::read_to_string(format!("/proc/{id}/{file}")).unwrap_or_default()
    };
    let (parent, mut worker) = (format!("PPid:\t{}\n", sweep.id()), None);
    wait_until(|| {
        let ids = std::fs::read_dir("/proc")
            .unwrap()
            .flatten()
            .flat_map(|entry| entry.file_name().into_string());
        worker = ids.into_iter().find(|id| process(id, "status").contains(&parent));
        worker.is_some()
    });
    sweep.kill().unwrap();
    sweep.wait().unwrap();
    wait_until(|| process(worker.as_ref().unwrap(), "cmdline").is_empty());
}

#[test]
fn a_write_that_stops_short_leaves_no_file() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --shard 1/2", 0, &[]);
    let limited = "trap '' XFSZ; ulimit -f 1; burstcheck sweep study.toml";
    expect(
        sandbox.shell(limited).output().unwrap(),
        2,
        &["cannot write", "the same command resumes"],
    );
    assert_eq!(stored(&sandbox, "study-results").len(), 3);
    assert_eq!(sandbox.path("study-results/points").read_dir().unwrap().count(), 3);

    sandbox.write("study-results/points/000001.json", "{\"format\":1,\"swe");
    sandbox.run("sweep study.toml", 0, &["000001.json is damaged", "already has 2 of 6"]);
    sandbox.run("sweep study.toml --out whole", 0, &[]);
    same_results(&sandbox, "study-results", "whole");
}

#[test]
#[ignore = "needs root, to mount a small disk"]
fn a_disk_that_fills_at_any_stage_loses_nothing() {
    let sandbox = with_study();
    sandbox.write(
        "fill.sh",
        r#"mkdir disk && mount -t tmpfs -o size=4k none disk || exit 9
           for size in $(seq 8 4 400); do
               burstcheck sweep study.toml --out disk/out && exec cp -r disk/out filled
               [ $? = 2 ] && mount -o remount,size=${size}k disk || exit 9
           done"#,
    );
    let words =
        ["No space left", "points/0000", "cannot write disk/out/results.json", "has 6 of 6"];
    let text = expect(sandbox.shell("unshare --mount sh fill.sh").output().unwrap(), 0, &words);
    assert!(!text.contains("damaged"), "{text}");
    sandbox.run("sweep study.toml --out whole", 0, &[]);
    same_results(&sandbox, "filled", "whole");
}

#[test]
fn a_file_that_changes_during_a_sweep_stops_it() {
    let sandbox = with_study();
    let mut sweep = sandbox.command("sweep study.toml --seed 1..500");
    let child = sweep.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path("study-results/points").exists());
    sandbox.write("net.csv", "source,target,km\na,b,99\nb,c,20\n");
    expect(child.wait_with_output().unwrap(), 2, &["net.csv changed while the sweep was running"]);
}
