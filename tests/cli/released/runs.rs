//! Commands print what the release printed, and perhaps more.

use super::with_fixtures;
use crate::sandbox::{Sandbox, expect};
use serde_json::Value;
use std::collections::BTreeSet;

/// Lists what the first document has and the second lacks.
type Comparison = fn(&Value, &Value) -> Vec<String>;

/// Runs each command of a file in `runs/`, and reports every difference at once.
fn repeat(sandbox: &Sandbox, name: &str, compare: Comparison) {
    let runs = sandbox.read(&format!("runs/{name}.jsonl"));
    assert!(!runs.is_empty());
    let mut faults = Vec::new();
    for line in runs.lines() {
        let released: Value = serde_json::from_str(line).unwrap();
        let arguments = released["run"].as_str().unwrap();
        let output = sandbox.command(arguments).output().unwrap();
        let is_same_status = released["status"] == Value::from(output.status.code());
        let differences = match serde_json::from_slice(&output.stdout) {
            Ok(document) if is_same_status => compare(&released["output"], &document),
            _ => vec![format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr))],
        };
        faults.extend(differences.iter().map(|difference| format!("{arguments}: {difference}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each path in a document, alone and with its type. The items of a list share one path.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::from([path.to_owned()]);
    let kind = match value {
        Value::Null => return found,
        Value::Bool(_) => "true or false",
        Value::Number(number) if number.is_f64() => "a real number",
        Value::Number(_) => "an integer",
        Value::String(_) => "text",
        Value::Array(items) => {
            found.extend(items.iter().flat_map(|item| keys(item, &format!("{path}[]"))));
            "a list"
        }
        Value::Object(fields) => {
            found.extend(fields.iter().flat_map(|(key, of)| keys(of, &format!("{path}.{key}"))));
            "an object"
        }
    };
    found.insert(format!("{path} as {kind}"));
    found
}

fn lost_keys(released: &Value, now: &Value) -> Vec<String> {
    keys(released, "").difference(&keys(now, "")).map(|key| format!("no {key}")).collect()
}

/// Objects may gain keys, and a list of named things may gain items.
fn changed_values(released: &Value, now: &Value) -> Vec<String> {
    let within = |step: String, released: &Value, now: Option<&Value>| -> Vec<String> {
        let changes = now.map_or(vec![" is missing".into()], |now| changed_values(released, now));
        changes.iter().map(|change| format!("{step}{change}")).collect()
    };
    match (released, now) {
        (Value::Object(fields), Value::Object(_)) => fields
            .iter()
            .flat_map(|(key, of)| within(format!(".{key}"), of, now.get(key)))
            .collect(),
        (Value::Array(old), Value::Array(new)) if released[0]["name"].is_string() => {
            let namesake = |of: &Value| new.iter().find(|item| item["name"] == of["name"]);
            old.iter()
                .flat_map(|of| within(format!("[{}]", of["name"]), of, namesake(of)))
                .collect()
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let numbered = old.iter().enumerate();
            numbered.flat_map(|(at, of)| within(format!("[{at}]"), of, new.get(at))).collect()
        }
        _ if released == now || differ_by_rounding(released, now) => Vec::new(),
        _ => vec![format!(" was {released}, and is {now}")],
    }
}

fn differ_by_rounding(released: &Value, now: &Value) -> bool {
    let both = released.as_f64().zip(now.as_f64());
    released.is_f64() && both.is_some_and(|(old, new)| (old - new).abs() <= 1e-12 * old.abs())
}

#[test]
fn json_keeps_its_keys_and_their_types() {
    repeat(&with_fixtures(), "keys", lost_keys);
}

#[test]
fn a_seed_keeps_its_counts_in_each_loop_of_the_simulator() {
    let sandbox = with_fixtures();
    for name in ["plain-loop", "qos-loop", "general-loop"] {
        repeat(&sandbox, name, changed_values);
    }
}

#[test]
fn checks_of_qos_and_of_mechanisms_keep_their_verdicts_and_counts() {
    repeat(&with_fixtures(), "verdicts", changed_values);
}

#[test]
fn stored_files_give_what_they_gave() {
    repeat(&with_fixtures(), "stored", changed_values);
}

#[test]
#[ignore = "needs python3"]
fn the_python_adapters_still_agree() {
    repeat(&with_fixtures(), "python-adapters", changed_values);
}

#[test]
#[ignore = "needs a C compiler"]
fn the_c_adapters_still_agree() {
    let sandbox = with_fixtures();
    let build = "cc -o scheduler adapters/scheduler.c && cc -o node adapters/node.c";
    expect(sandbox.shell(build).output().unwrap(), 0, &[]);
    repeat(&sandbox, "c-adapters", changed_values);
}
