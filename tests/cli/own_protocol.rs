//! One file of a user's, with sets and a named output, goes through each command.

use crate::sandbox::Sandbox;

fn with_mine() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/protocols/backward.toml", "draft.toml");
    sandbox.run("new mine.toml --from draft.toml", 0, &[]);
    sandbox
}

#[test]
fn it_is_checked_and_proved_and_a_mistake_in_it_is_found_by_both() {
    let sandbox = with_mine();
    let instance = "mine.toml --layout merge-fork --bursts 2 --wavelengths 2 --no-converters";
    sandbox.run(&format!("check {instance}"), 0, &["no converters", "only short and long"]);
    sandbox.run("prove mine.toml --bursts 2 --wavelengths 2 --lengths 2", 0, &["verdict: holds"]);
    sandbox.run("prove mine.toml --lengths unannounced", 2, &["takes no unannounced bursts"]);
    assert_eq!(sandbox.json("spec mine.toml", 0)["takes"], serde_json::json!(["announced"]));

    sandbox.write("mine.toml", sandbox.read("mine.toml").replace("lowest(", "size("));
    for command in ["check", "prove"] {
        let words = ["Labels={0, 1}", "Resv(Wavelength=2)", "asks for no wavelength"];
        sandbox.run(&format!("{command} mine.toml --wavelengths 2"), 1, &words);
    }
}

#[test]
#[ignore = "needs python3"]
fn it_is_the_oracle_for_a_node_written_by_hand() {
    let sandbox = with_mine();
    sandbox.copy("examples/protocols/backward_core.py", "node.py");
    let fuzz = "fuzz --operations 5000 --node core --protocol mine.toml -- python3 node.py";
    sandbox.run(fuzz, 0, &["agrees"]);
    let right = sandbox.read("node.py");
    for (old, new) in [("labels & request", "labels | request"), ("grant == wavelength", "True")] {
        sandbox.write("node.py", right.replace(old, new));
        sandbox.run(fuzz, 1, &["diverges"]);
    }
}

#[test]
fn an_implied_retry_is_shown() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/faults/retry-forgets-setup.toml", "p.toml");
    sandbox.run("spec p.toml --format table", 0, &["retry() (implied)"]);
    for command in ["check", "prove"] {
        let words = ["gives this attempt up", "no-cut-without-cause"];
        sandbox.run(&format!("{command} p.toml --errors 1 --offset 6"), 1, &words);
    }
}
