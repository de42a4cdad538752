//! The example adapters work, and an off-by-one in one of them is found.

use crate::{assert_mentions, run};
use std::process::Command;

fn adapter(name: &str) -> String {
    format!("{}/adapters/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
#[ignore = "needs python3"]
fn the_python_adapters_agree() {
    let folder = tempfile::tempdir().unwrap();
    let picks =
        "--pick first-fit,lauc,random,min-ev,best-fit,next-fit,any --unannounced --extremes";
    let scheduler = ["python3", &adapter("scheduler.py")];
    run(folder.path(), &format!("fuzz --operations 30000 {picks}"), &scheduler, 0);
    let node = ["python3", &adapter("node.py")];
    run(folder.path(), "fuzz --operations 10000 --node core --protocol e-jit+", &node, 0);
}

#[test]
#[ignore = "needs python3"]
fn an_off_by_one_in_python_shrinks_to_three_lines() {
    let folder = tempfile::tempdir().unwrap();
    let source = std::fs::read_to_string(adapter("scheduler.py")).unwrap();
    let wrong = source.replace("new.end <= old.start", "new.end < old.start");
    std::fs::write(folder.path().join("theirs.py"), wrong).unwrap();
    let text = run(folder.path(), "fuzz --scheme jet", &["python3", "theirs.py"], 1);
    assert_eq!(text.matches("  > {").count(), 3, "{text}");
    assert_mentions(&text, &["half-open", "burstcheck fuzz --replay burstcheck-traces/fuzz-"]);
}

#[test]
#[ignore = "needs a C compiler"]
fn the_c_adapters_agree() {
    let folder = tempfile::tempdir().unwrap();
    for (source, flags) in [
        ("scheduler.c", "--scheme jet --unannounced --extremes"),
        ("node.c", "--node destination --protocol e-jit+"),
    ] {
        let mut compiler = Command::new("cc");
        compiler.args(["-O2", "-Wall", "-Wextra", "-Werror", "-o", "adapter", &adapter(source)]);
        assert!(compiler.current_dir(folder.path()).status().unwrap().success());
        run(folder.path(), &format!("fuzz --operations 20000 {flags}"), &["./adapter"], 0);
    }
}
