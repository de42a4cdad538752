//! The JSON Schemas, against the loaders and the files that we ship.

use crate::examples::files_in;
use crate::sandbox::{Sandbox, expect};
use burstcheck_spec::ProtocolFile;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

const STRAY: &str = "zzzzzzzz";

/// It has the tables that no example has.
const PROJECT: &str = "format = 2
[[checks]]
mechanism = 'deflection'
options = { deflection = 2 }
settings = { t_oxc = 2 }
";

fn schema(sandbox: &Sandbox, kind: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("schema {kind}"), 0, &[])).unwrap()
}

/// The examples and the fixtures of the newer formats, by the kind of schema that each must satisfy.
fn shipped(sandbox: &Sandbox) -> BTreeMap<&'static str, Vec<PathBuf>> {
    sandbox.run("examples all", 0, &[]);
    for name in ["format-1/protocol", "format-1/project", "format-2/protocol", "format-2/project"] {
        sandbox.copy(&format!("tests/fixtures/{name}.toml"), &format!("all/{name}.toml"));
    }
    sandbox.run("new all/new.toml", 0, &[]);
    let properties =
        std::fs::read_to_string(crate::sandbox::in_repository("tests/fixtures/properties.toml"));
    sandbox.write("all/new.toml", sandbox.read("all/new.toml") + &properties.unwrap());
    sandbox.write("all/mechanism.toml", PROJECT);
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let is_toml = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "toml");
    // The lists of surviving mutants are for people, and no command reads them.
    let is_read = |path: &PathBuf| !path.parent().unwrap().ends_with("survivors");
    for path in files_in(&sandbox.path("all")).into_iter().filter(is_toml).filter(is_read) {
        let has = |key: &str| content(&path).get(key).is_some();
        let kind = match (has("source"), has("checks") || has("proofs")) {
            (true, _) => "protocol",
            (_, true) => "project",
            _ => "grid",
        };
        kinds.entry(kind).or_default().push(path);
    }
    kinds
}

fn content(path: &PathBuf) -> Value {
    toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// Each table of `value` whose keys the schema lists: its JSON pointer, and those keys.
fn tables(value: &Value, schema: &Value, at: &str) -> Vec<(String, BTreeSet<String>)> {
    if let Some(forms) = schema["anyOf"].as_array() {
        return forms.iter().flat_map(|form| tables(value, form, at)).collect();
    }
    let mut found = Vec::new();
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        found.extend(tables(item, &schema["items"], &format!("{at}/{index}")));
    }
    if let (Some(table), true) = (value.as_object(), schema["type"] == "object") {
        let listed = schema["properties"].as_object();
        found.extend(listed.map(|keys| (at.to_owned(), keys.keys().cloned().collect())));
        for (key, item) in table {
            let shape = schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
            assert_ne!(shape, false, "the schema lacks {at}/{key}");
            found.extend(tables(item, shape, &format!("{at}/{key}")));
        }
    }
    found
}

/// Puts a stray key in one table of each sort, and compares the keys that the loader then says are
/// valid with the schema's. Returns how many sorts there were.
fn compare(sandbox: &Sandbox, kind: &str, refusal: impl Fn(&str) -> String) -> usize {
    let schema = schema(sandbox, kind);
    let mut seen = BTreeSet::new();
    for path in &shipped(sandbox)[kind] {
        let file = content(path);
        for (at, listed) in tables(&file, &schema, "") {
            if !seen.insert(listed.clone()) {
                continue;
            }
            let mut spoilt = file.clone();
            spoilt.pointer_mut(&at).unwrap()[STRAY] = json!(1);
            let error = refusal(&toml::to_string(&spoilt).unwrap());
            let valid = error.split("valid: ").nth(1).unwrap_or_else(|| panic!("{at}: {error}"));
            let mut valid: BTreeSet<_> =
                valid.lines().next().unwrap().split(", ").map(String::from).collect();
            // One type reads both lists, and then refuses these in a proof.
            valid.retain(|key| {
                !at.starts_with("/proofs")
                    || !["mechanism", "variants", "options"].contains(&&**key)
            });
            assert_eq!(listed, valid, "src/schemas/{kind}.rs and the loader differ on {at}");
        }
    }
    seen.len()
}

#[test]
fn the_schema_of_protocols_has_exactly_the_loaders_keys() {
    let refusal = |text: &str| ProtocolFile::parse("", text.as_bytes()).unwrap_err().to_string();
    let sorts = compare(&Sandbox::new(), "protocol", refusal);
    assert!(sorts >= 11, "{sorts}");
}

#[test]
fn the_schema_of_projects_has_exactly_the_loaders_keys() {
    let sandbox = Sandbox::new();
    let refusal = |text: &str| {
        sandbox.write("spoilt.toml", text);
        sandbox.run("check --project spoilt.toml", 2, &[])
    };
    let sorts = compare(&sandbox, "project", refusal);
    assert!(sorts >= 7, "{sorts}");
}

#[test]
fn new_points_editors_to_a_schema_and_its_files_run() {
    let sandbox = Sandbox::new();
    for (kind, command) in [
        ("protocol", "check --cores 1"),
        ("project", "check --project"),
        ("scenario", "analyze"),
        ("grid", "sweep --dry-run"),
    ] {
        sandbox.run(&format!("new in/{kind}.toml --kind {kind}"), 0, &[]);
        let text = sandbox.read(&format!("in/{kind}.toml"));
        let named = text.lines().next().unwrap().strip_prefix("#:schema ").unwrap();
        let written: Value = serde_json::from_str(&sandbox.read(&format!("in/{named}"))).unwrap();
        assert_eq!(written, schema(&sandbox, kind));
        sandbox.run(&format!("{command} in/{kind}.toml"), 0, &[]);
    }
    assert!(!sandbox.run("new in/second.toml", 0, &[]).contains("warning"));
    sandbox.write("burstcheck-grid.schema.json", "mine");
    sandbox.run("new grid.toml --kind grid", 0, &["warning: "]);
    assert_eq!(sandbox.read("burstcheck-grid.schema.json"), "mine");
    sandbox.run("new other.toml --kind grid --published", 2, &["for --kind protocol"]);
}

/// The files that Python's jsonschema rejects, each with a reason.
#[cfg(unix)]
pub(crate) fn rejected(sandbox: &Sandbox, kind: &str, files: &[PathBuf]) -> String {
    const VALIDATE: &str = "
import json, pathlib, sys, tomllib, jsonschema
schema = json.loads(pathlib.Path('schema.json').read_text())
jsonschema.Draft202012Validator.check_schema(schema)
for path in map(pathlib.Path, sys.argv[1:]):
    for error in jsonschema.Draft202012Validator(schema).iter_errors(tomllib.loads(path.read_text())):
        print(path.name, error.json_path, error.message)
";
    sandbox.write("schema.json", schema(sandbox, kind).to_string());
    sandbox.write("validate.py", VALIDATE);
    let mut python = sandbox.shell(r#"python3 validate.py "$@""#);
    expect(python.arg("sh").args(files).output().unwrap(), 0, &[])
}

#[test]
#[cfg(unix)]
#[ignore = "needs Python's jsonschema, from .ci/steps/sweeps.sh"]
fn every_shipped_file_validates_and_what_a_loader_refuses_does_not() {
    let sandbox = Sandbox::new();
    for (kind, files) in shipped(&sandbox) {
        assert_eq!(rejected(&sandbox, kind, &files), "");
    }
    for (kind, file, old, new) in [
        ("protocol", "new.toml", "scheme = \"e-jit+\"", "scheme = \"jot\""),
        ("protocol", "new.toml", "guard = ", "gaurd = "),
        ("protocol", "new.toml", "from = \"IDLE\"", ""),
        ("project", "checks/quick.toml", "losses = 1", "losses = \"1ms\""),
        ("project", "checks/quick.toml", "cores = 2", "layout = [\"ring\"]"),
        ("project", "checks/quick.toml", "published = true", "published = 1"),
    ] {
        sandbox.write("bad.toml", sandbox.read(&format!("all/{file}")).replacen(old, new, 1));
        let flag = if kind == "project" { "--project" } else { "" };
        sandbox.run(&format!("check {flag} bad.toml"), 2, &[]);
        assert_ne!(rejected(&sandbox, kind, &["bad.toml".into()]), "", "{new}");
    }
}
