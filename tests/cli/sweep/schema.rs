//! The JSON Schema of grids, under a validator that is not ours.

use crate::sandbox::Sandbox;
use crate::schemas::rejected;

#[test]
#[ignore = "needs Python's jsonschema, from .ci/steps/sweeps.sh"]
fn the_schema_takes_the_grids_that_sweep_takes() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("sweep --schema", 0, &[]), sandbox.run("schema grid", 0, &[]));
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
        assert_eq!(rejected(&sandbox, "grid", &["grid.toml".into()]).is_empty(), is_good, "{grid}");
    }
}
