//! Slurm and GNU parallel.

use super::verdicts::{CAMPAIGN, PROJECT};
use super::{same_results, with_study};
use crate::sandbox::{expect, in_repository};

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
           burstcheck sweep fuzz.toml --slurm --shards 2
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
