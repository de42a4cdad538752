//! The JSON Schema of grids, under a validator that is not ours.

use crate::sandbox::{Sandbox, expect, in_repository};

/// Prints the name of each file that the schema rejects.
const VALIDATE: &str = "
import json, pathlib, sys, tomllib, jsonschema
schema = json.loads(pathlib.Path('schema.json').read_text())
jsonschema.Draft202012Validator.check_schema(schema)
for path in map(pathlib.Path, sys.argv[1:]):
    if not jsonschema.Draft202012Validator(schema).is_valid(tomllib.loads(path.read_text())):
        print(path.name)
";

#[test]
#[ignore = "needs Python's jsonschema, from .ci/steps/sweeps.sh"]
fn the_schema_takes_the_shipped_studies_and_no_grid_that_sweep_refuses() {
    let sandbox = Sandbox::new();
    sandbox.write("schema.json", sandbox.run("sweep --schema", 0, &[]));
    sandbox.write("validate.py", VALIDATE);
    let rejected = |files: &str| {
        let mut shell = sandbox.shell(&format!("python3 validate.py {files}"));
        expect(shell.env("STUDIES", in_repository("study/scenarios")).output().unwrap(), 0, &[])
    };
    assert_eq!(rejected(r#""$STUDIES"/*.toml"#), "");
    for (grid, is_good) in [
        ("t_oxc = '0..1us:500ns'\nload = { from = 8, to = 64, factor = 2 }", true),
        ("topology = 'ring:8..16:4'\nseed = [1, '3..5']\nprecision = '5%..10%:5%'", true),
        ("load = []", false),
        ("load = [1, 'many']", false),
        ("load = { from = 8 }", false),
        ("scheme = ['jit', 'jot']", false),
        ("scheme = '1..3'", false),
        ("threads = [1, 2]", false),
        ("[[case]]\nlode = 3", false),
        ("[[case]]\nthreads = 2", false),
    ] {
        sandbox.write("grid.toml", grid);
        sandbox.run("sweep grid.toml --dry-run", if is_good { 0 } else { 2 }, &[]);
        assert_eq!(rejected("grid.toml").is_empty(), is_good, "{grid}");
    }
}
