//! From files and flags to points.

use burstcheck_network::{Key, Scenario};
use burstcheck_study::Grid;

fn values(grid: &Grid, key: &str) -> Vec<String> {
    let key = Key::ALL.iter().find(|other| other.name == key).unwrap();
    grid.points().unwrap().iter().map(|point| key.value(&point.scenario)).collect()
}

#[test]
fn a_flag_is_a_value_a_list_or_a_range() {
    for (key, text, expected) in [
        ("load", "0.1..0.4:0.1", "0.1 0.2 0.3 0.4"),
        ("load", "1..3, 3, 10..25:10", "1.0 2.0 3.0 10.0 20.0"),
        ("wavelengths", "8..64:x2", "8 16 32 64"),
        ("wavelengths", "{from = 8, to = 32, factor = 2}", "8 16 32"),
        ("bursts", "1e4..1e6:x10", "10000 100000 1000000"),
        ("t-setup", "0..1us:500ns", "0 500ns 1us"),
        ("t-oxc", "10us..1ms:x10,1000us", "10us 100us 1ms"),
        ("precision", "none,5%..15%:5%", "none 0.05 0.1 0.15"),
        ("converters", "none,1..2,full", "none 1 2 full"),
        ("classes", "0.3:0.001,0.7", "0.3:0.001,0.7"),
        ("classes", "['0.3:0.001,0.7', '0.5,0.5']", "0.3:0.001,0.7 0.5,0.5"),
        ("converting-nodes", "1,2", "1,2"),
        ("hops", "1..10", "1..10"),
        ("hops", "1..5,1..10", "1..5 1..10"),
        ("hops", "1..3:1", "1..1 2..2 3..3"),
        ("topology", "D3T(1,19,7)", "D3T(1,19,7)"),
        ("topology", "D3T(1,19,7),ring:4..8:4,../a.gml", "D3T(1,19,7) ring:4 ring:8 ../a.gml"),
        ("topology", "['a,b.gml', 'eon']", "a,b.gml eon"),
    ] {
        let mut grid = Grid::default();
        grid.set(key, text).unwrap();
        assert_eq!(values(&grid, key).join(" "), expected, "--{key} {text}");
    }
}

#[test]
fn every_key_takes_a_list() {
    for key in Key::ALL {
        let default = key.value(&Scenario::default());
        let grid = Grid::from_toml(&format!("{} = [{default:?}]", key.name)).unwrap();
        let mut scenario = grid.points().unwrap().remove(0).scenario;
        scenario.seed = 1;
        assert_eq!(scenario, Scenario::default(), "{}", key.name);
    }
}

#[test]
fn cases_override_the_top_and_flags_override_both() {
    let text = "t_setup = '9us'\nload = [1, 2]\n[[case]]\nscheme = 'jit'\n\
                [[case]]\nscheme = 'jet'\nt-setup = '4us'\nload = 3";
    let mut grid = Grid::from_toml(text).unwrap();
    assert_eq!(values(&grid, "t-setup"), ["9us", "9us", "4us"]);
    assert_eq!(grid.axes(), ["load"]);
    let last = grid.points().unwrap().remove(2);
    assert_eq!(last.to_string(), "point 3 (scheme jet, t-setup 4us, load 3)");
    grid.set("load", "7").unwrap();
    assert_eq!(values(&grid, "load"), ["7.0", "7.0"]);
}

#[test]
fn paths_start_at_the_file_and_labels_stay_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid.toml");
    std::fs::write(&path, "\u{feff}topology = ['a,b.gml', 'eon']\r\n").unwrap();
    let points = Grid::open(&path).unwrap().points().unwrap();
    assert_eq!(points[0].scenario.topology, folder.path().join("a,b.gml").to_str().unwrap());
    assert_eq!(points[0].value("topology"), Some("a,b.gml"));
    assert_eq!(points[1].scenario.topology, "eon");
}

#[test]
fn bad_grids_are_refused_with_line_and_cause() {
    for (text, expected) in [
        ("\nlaod = [1]", "line 2: unknown key `laod`; did you mean `load`?"),
        ("load = [1, -2]", "found `-2`"),
        ("load = '1,5'", "found `1,5`"),
        ("load = [[1]]", "found array"),
        ("load = '5..1'", "backwards"),
        ("load = '1..5:0'", "above 0"),
        ("load = '1..5:x1'", "above 1"),
        ("load = '0.1..0.5'", "needs a step"),
        ("load = '1..1e9'", "over 100000 values"),
        ("load = '1..1000'\nseed = '1..1000'", "over 100000 points"),
        ("load = {from = 1, to = 2, by = 1}", "unknown key `by`"),
        ("t-oxc = '1..5us:1us'", "give a unit"),
        ("wavelengths = '1..2:0.5'", "found `1.5`"),
        ("threads = [1, 2]", "one value"),
        ("t_oxc = 0\nt-oxc = 0", "line 2: `t-oxc` is set twice"),
        ("new = 1\nversion = 99", "line 2: this scenario has version 99"),
        ("[case]\nload = 1", "[[case]]"),
        ("[[case]]\nload = 1\n[[case]]\nload = 1", "line 3: two cases"),
        ("[[case]]\n\nscheme = 'jot'", "line 3: scheme"),
    ] {
        let error = Grid::from_toml(text).and_then(|grid| grid.points()).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}
