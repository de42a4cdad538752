//! Slurm and GNU parallel.

use super::verdicts::{CAMPAIGN, PROJECT};
use super::{same_results, with_study};
use crate::sandbox::{Sandbox, expect, in_repository};

/// A folder's name in which the shell and Slurm would each find something to expand.
const AWKWARD: &str = "it's $HOME `true` %j \\ \n#SBATCH x";

#[test]
fn the_jobs_scripts_take_any_path() {
    let sandbox = with_study();
    sandbox.run("sweep study.toml --load 8,9 --out whole", 0, &[]);
    let mut sweep =
        sandbox.command("sweep study.toml --load 8,9 --slurm --shards 1 --dry-run --json --out");
    let jobs: serde_json::Value =
        serde_json::from_slice(&sweep.arg(AWKWARD).output().unwrap().stdout).unwrap();
    std::fs::create_dir_all(sandbox.path(AWKWARD).join("slurm")).unwrap();
    for job in ["shards", "merge"] {
        let mut shell = sandbox.shell(jobs[job].as_str().unwrap());
        expect(shell.env("SLURM_ARRAY_TASK_ID", "1").current_dir("/").output().unwrap(), 0, &[]);
    }
    same_results(&sandbox, "whole", AWKWARD);
    let no_slurm = sandbox.command("sweep study.toml --slurm").env("PATH", "/nowhere").output();
    expect(no_slurm.unwrap(), 2, &["cannot run sbatch"]);
}

/// Runs `sweep` where the only programs are these scripts.
fn with_mocks(sandbox: &Sandbox, mocks: &[(&str, &str)], flags: &str) -> std::process::Output {
    for (name, script) in mocks {
        sandbox.write("script", format!("#!/bin/sh\n{script}\n"));
        let install = format!("mkdir -p bin && cp script bin/{name} && chmod +x bin/{name}");
        expect(sandbox.shell(&install).output().unwrap(), 0, &[]);
    }
    let mut sweep = sandbox.command(&format!("sweep study.toml --slurm {flags}"));
    sweep.env("PATH", sandbox.path("bin")).output().unwrap()
}

#[test]
fn a_throttle_reaches_the_array_and_never_the_merge() {
    let sandbox = with_study();
    let sbatch = [("sbatch", r#"echo "$@" >>calls; echo 77"#)];
    for flags in [
        "--shards 4 --throttle 2",
        "--sbatch=--array=1-4%2",
        "--sbatch=-a0-3%2 --shards 4",
        "--sbatch=--array --sbatch=1-4 --throttle 2",
    ] {
        sandbox.write("calls", "");
        let flags = format!("{flags} --sbatch=--account=x");
        expect(with_mocks(&sandbox, &sbatch, &flags), 0, &["6 points in 4 shards"]);
        let calls = sandbox.read("calls");
        let (shards, merge) = calls.split_once('\n').unwrap();
        assert!(shards.contains(".log --account=x --array=1-4%2 /"), "{shards}");
        assert!(merge.contains(".log --account=x --dependency=afterany:77 /"), "{merge}");
        expect(with_mocks(&sandbox, &[], &format!("{flags} --dry-run")), 0, &["--array=1-4%2"]);
    }
    for flags in ["--sbatch=--array=2,4", "--sbatch=--array=1-4%0", "--sbatch=-a1-4 --shards 3"] {
        expect(with_mocks(&sandbox, &[], flags), 2, &["give --shards N and --throttle N"]);
    }
}

#[test]
fn an_array_that_slurm_would_not_take_is_refused() {
    let sandbox = with_study();
    let flags = |shards: u32| format!("--seed 1..400 --dry-run --shards {shards}");
    expect(with_mocks(&sandbox, &[], &flags(1000)), 0, &["--array=1-1000"]);
    let words = ["Slurm's default MaxArraySize is 1001", "--shards 1000 or fewer"];
    expect(with_mocks(&sandbox, &[], &flags(1001)), 2, &words);
    let scontrol = [("scontrol", "echo 'MaxArraySize            = 2001'")];
    expect(with_mocks(&sandbox, &scontrol, &flags(2000)), 0, &["--array=1-2000"]);
    expect(with_mocks(&sandbox, &[], &flags(2001)), 2, &["this cluster's MaxArraySize is 2001"]);
}

#[test]
#[ignore = "needs root, and Slurm from .ci/steps/sweeps.sh"]
fn slurm_gives_the_results_of_one_machine() {
    let sandbox = with_study();
    sandbox.write("project.toml", PROJECT.replace("mine.toml", "jumpstart"));
    sandbox.write("fuzz.toml", CAMPAIGN);
    sandbox.write(
        "session.sh",
        r#"set -e
           burstcheck sweep study.toml --out "$AWKWARD" --shard 2/3
           burstcheck sweep study.toml --out "$AWKWARD" --slurm --shards 3 --sbatch=--time=1
           burstcheck sweep project.toml --slurm
           burstcheck sweep fuzz.toml --slurm --sbatch=--array=1-2%1
           burstcheck sweep fuzz.toml --slurm --sbatch=--partition=none || echo "refused with $?"

           # One shard is cancelled before it starts.
           scontrol update PartitionName=main State=DOWN
           burstcheck sweep study.toml --out holed --slurm --shards 2
           scancel "$(squeue -h -n burstcheck-shards -o %F | sort -n | tail -n 1)_2"
           scontrol update PartitionName=main State=UP
           while [ -n "$(squeue -h)" ]; do sleep 0.5; done"#,
    );
    let mut session = sandbox.shell(r#""$WITH_SLURM" timeout 100 sh session.sh"#);
    session.env("WITH_SLURM", in_repository("scripts/with-slurm")).env("AWKWARD", AWKWARD);
    expect(session.output().unwrap(), 0, &["runs 4 points in 2 shards", "refused with 2"]);
    for (file, out) in
        [("study", AWKWARD), ("project", "project-results"), ("fuzz", "fuzz-results")]
    {
        sandbox.run(&format!("sweep {file}.toml --out whole-{file}"), 0, &[]);
        same_results(&sandbox, &format!("whole-{file}"), out);
    }
    assert!(sandbox.read("holed/slurm/merge.log").contains("shard 2/2"));
}

#[test]
#[ignore = "needs GNU parallel, from .ci/steps/sweeps.sh"]
fn gnu_parallel_works_as_the_manual_says() {
    let sandbox = with_study();
    let page = std::fs::read_to_string(in_repository("docs/sweeps.md")).unwrap();
    let block = page.split("```sh\n").find(|block| block.starts_with("seq 8 | parallel")).unwrap();
    let mut shell = sandbox.shell(&format!("set -e\n{}", block.split("```").next().unwrap()));
    expect(shell.env("HOME", sandbox.path("")).output().unwrap(), 0, &["6 points"]);
    sandbox.run("sweep study.toml --out whole", 0, &[]);
    same_results(&sandbox, "whole", "study-results");
}
