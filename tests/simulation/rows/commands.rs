//! `simulate --protocol` and its sweeps, as a user runs them.

use super::ejit;
use crate::commands::Folder;
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::Simulation;

const SMALL: &str = "--topology ring:4 --link-km 4 --wavelengths 4 --load 12 --bursts 2000";

#[test]
fn a_file_has_its_own_scheme_and_a_released_name_keeps_the_fast_loops() {
    let folder = Folder::with(&[]);
    folder.run("new mine.toml --from jumpstart", 0);
    let simulate = |flags: &str| folder.json(&format!("simulate {SMALL} --protocol {flags}"), 0);
    let named = simulate("jumpstart");
    assert!(named["signalling"].is_null() && named["scenario"]["scheme"] == "e-jit+");
    let own = simulate("mine.toml --set KA_Time=20ms --set KA_Hold=21ms");
    assert_eq!(own["scenario"]["scheme"], "jit");
    assert_eq!(own["scenario"]["set"], "KA_Time=20ms,KA_Hold=21ms");
    assert_eq!(own["lost"], simulate("jumpstart --scheme jit")["lost"]);
    assert_ne!(own["lost"], named["lost"]);
    assert_eq!(simulate("mine.toml --scheme e-jit+")["lost"], named["lost"]);
}

#[test]
fn a_violation_exits_with_1_and_saves_a_timeline() {
    let folder = Folder::with(&[]);
    let result = folder.json(&format!("simulate {SMALL} --jitter 2us"), 1);
    let properties = result["properties"].as_array().unwrap();
    let broken = properties.iter().find(|one| one["name"] == "configured-before-burst").unwrap();
    let timeline = folder.read(broken["timeline"].as_str().unwrap());
    assert!(
        timeline.contains(broken["why"].as_str().unwrap()) && timeline.contains("core T3: e-jit+:")
    );
    assert!(result["signalling"]["cut"]["low"].as_f64().unwrap() > 0.5);
    let text = folder.run(&format!("simulate {SMALL} --jitter 2us --csv"), 1);
    assert!(text.contains("signalling_messages") && text.contains("VIOLATED"), "{text}");
}

#[test]
fn what_cannot_be_run_is_refused_by_name() {
    let announced = ejit().replace("long_burst =", "takes = ['announced']\nlong_burst =");
    let folder = Folder::with(&[("mine.toml", &announced), ("bad.toml", "format = 2\nname =")]);
    let refusals = [
        ("--protocol mine.toml --deflection 1", "deflection: `protocol` runs"),
        ("--jitter 1us --assembly timer", "assembly: `jitter` runs"),
        ("--queueing true --classes 0.3:0.01,0.7 --qos rps", "qos: `queueing` runs"),
        ("--protocol mine.toml --rejects false", "rejects: `protocol` runs"),
        ("--protocol mine.toml -- true", "your own scheduler cannot be combined"),
        ("--protocol mine.toml --release explicit", "mine.toml takes no unannounced bursts"),
        ("--protocol mine.toml --log mine.toml", "would be overwritten"),
        ("--protocol jumpstrt", "did you mean `jumpstart`?"),
        ("--protocol absent.toml", "absent.toml"),
        ("--protocol bad.toml", "bad.toml:2"),
        ("--with guard", "did you mean `guard-time`?"),
        ("--set KA_Tme=1ms", "did you mean `KA_Time`?"),
        ("--set KA_Time", "expected NAME=VALUE"),
        ("--message-loss 2", "from 0 to 1"),
    ];
    for (flags, words) in refusals {
        let text = folder.run(&format!("simulate {SMALL} {flags}"), 2);
        assert!(text.contains(words), "{flags}: {text}");
    }
    let network = Network::new(&Scenario::from_toml("jitter = '1us'").unwrap()).unwrap();
    assert!(Simulation::new(&network).run().unwrap_err().to_string().contains("`jitter` runs"));
}

#[test]
fn a_sweep_keeps_timelines_and_runs_a_changed_protocol_again() {
    let grid = "protocol = 'mine.toml' \n with = ['none', 'guard-time'] \n jitter = '1us' \n tick = '50us'";
    let folder = Folder::with(&[("sub/mine.toml", &ejit()), ("sub/grid.toml", grid)]);
    let sweep = format!("sweep sub/grid.toml {SMALL} --out out");
    let text = folder.run(&sweep, 1);
    assert!(text.contains("held dark") && text.contains("point 1: violated: configured"), "{text}");
    assert!(folder.read("out/cut-by-with.svg").contains("share of bursts cut"));
    let results =
        || serde_json::from_str::<serde_json::Value>(&folder.read("out/results.json")).unwrap();
    let before = results();
    let timeline = before["points"][0]["properties"][1]["timeline"].as_str().unwrap();
    assert!(folder.read(&format!("out/{timeline}")).contains("BREAKS"));

    folder.write("sub/mine.toml", &ejit().replace("Guard = 2 ", "Guard = 3 "));
    assert!(folder.run(&sweep, 1).contains("the content of the `protocol` file has changed"));
    let delay =
        |results: &serde_json::Value| results["points"][1]["delay"]["mean"].as_f64().unwrap();
    assert!(delay(&results()) > delay(&before) + 30e-6);
}
