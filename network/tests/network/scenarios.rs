//! Scenario files, keys and their schema.

use burstcheck_network::{Key, Network, Scenario};
use burstcheck_spec::Ticks;

#[test]
fn units_are_exact() {
    for (text, ticks) in [
        ("12.5us", 12_500_000),
        ("12.5 µs", 12_500_000),
        ("0", 0),
        ("1e-3s", 1_000_000_000),
        ("0.1ns", 100),
    ] {
        assert_eq!(
            Scenario::from_toml(&format!("t-setup = '{text}'")).unwrap().t_setup,
            Ticks(ticks)
        );
    }
}

#[test]
fn a_scenario_is_read_back_from_its_own_output() {
    let text = "topology='eon'\nload=0.1\nbursts=1e7\nprecision='5%'\nconverters=3\noffset='1.001ms'\nhops='2..4'\nrejects=false";
    let scenario = Scenario::from_toml(text).unwrap();
    assert_eq!(
        (scenario.bursts, scenario.precision, scenario.hops.clone()),
        (10_000_000, Some(0.05), Some(2..=4))
    );
    assert_eq!(Scenario::from_toml(&toml::to_string(&scenario).unwrap()).unwrap(), scenario);
}

#[test]
fn mistakes_name_their_line() {
    for (text, message) in [
        ("load = 1\nshceme = 'jet'", "line 2: unknown key `shceme`; did you mean `scheme`?"),
        ("scheme = 'jett'", "line 1: scheme: unknown scheme `jett`; did you mean `jet`?"),
        ("mean-burst = 100", "line 1: mean-burst: expected a duration with a unit"),
        ("mean-burst = 0", "line 1: mean-burst: expected a duration from 1ps"),
        ("t-oxc = '0.1ps'", "line 1: t-oxc: expected 0, or a duration from 1ps"),
        ("load = nan", "line 1: load: expected a number"),
        ("wavelengths = 1.5", "line 1: wavelengths: expected a whole number"),
        ("precision = 5", "line 1: precision: expected a share"),
        ("load = [1, 2]", "line 1: load: expected one value"),
        ("[traffic]\nload = 1", "line 1: a scenario has no tables"),
        ("t-oxc = 0\nt_oxc = 0", "line 2: `t_oxc` is set twice"),
        ("novel = 1\nversion = 2", "line 2: this scenario has version 2"),
        ("load = 1\nscheme = jet", "line 2: not valid TOML"),
    ] {
        let error = Scenario::from_toml(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn fields_set_directly_are_held_to_the_same_limits() {
    let mut scenario = Scenario::default();
    scenario.load = f64::NAN;
    assert!(Network::new(&scenario).unwrap_err().to_string().starts_with("load:"));
}

#[test]
fn the_manual_and_the_schema_have_every_key() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/scenarios.md"))
            .unwrap();
    let schema = Scenario::schema();
    for key in Key::ALL {
        let row = format!("| `{}` | `{}` |", key.name, key.value(&Scenario::default()));
        assert!(manual.contains(&row), "docs/scenarios.md lacks {row}");
        assert_eq!(schema["properties"][key.name]["description"], key.help);
    }
}
