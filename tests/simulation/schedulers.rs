//! A user's own scheduler, in Rust and as a program.

use crate::commands::Folder;
use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Timing, Wavelength};
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Error, Failure, Report, Scheduler, Simulation};

fn network(settings: &str) -> Network {
    let mut scenario = Scenario::default();
    let usual = "topology=torus:3x3 link-km=4 wavelengths=3 load=40 bursts=6000";
    for (key, value) in
        [usual, settings].join(" ").split(' ').filter_map(|pair| pair.split_once('='))
    {
        scenario.set(key, value).unwrap();
    }
    Network::new(&scenario).unwrap()
}

fn on_ports(network: &Network, scheme: Scheme, timing: Timing) -> Result<Report, Error> {
    let port =
        |network: &Network, fibre| Ok(Port::new(scheme, timing, network.wavelengths(fibre))?);
    Simulation::new(network).schedule_with(port).run()
}

/// Gives every burst this wavelength.
struct Always(u32);

impl Scheduler for Always {
    fn setup(&mut self, _: &Setup, _: u64) -> Result<Option<Wavelength>, Failure> {
        Ok(Some(Wavelength(self.0)))
    }

    fn release(&mut self, _: BurstId, _: Ticks) -> Result<(), Failure> {
        Ok(())
    }
}

#[test]
fn a_scheduler_that_follows_a_scheme_gives_its_report_whatever_the_scenario_names() {
    for settings in [
        "",
        "link-km=200 link-wavelengths=0-1:1",
        "link-km=0",
        "release=explicit",
        "offset=22us",
        "deflection=1",
        "assembly=timer assembly-period=300us resend=true load=12",
    ] {
        let settings = format!("t-setup=9us protocol=e-jit+ {settings}");
        let named = network(&format!("{settings} scheme=jit"));
        let own = on_ports(&named, Scheme::Jet, named.scenario().timing()).unwrap();
        let built_in = Simulation::new(&network(&format!("{settings} scheme=jet"))).run().unwrap();
        assert_eq!(own, built_in, "{settings}");
    }
}

#[test]
fn only_an_overlap_is_refused() {
    let network = network("");
    let hasty = on_ports(&network, Scheme::Jet, Timing::new(Ticks(0), Ticks(0))).unwrap();
    assert!(hasty.overall.lost < Simulation::new(&network).run().unwrap().overall.lost);
    assert!(hasty.notes.iter().any(|note| note.contains("less than t-oxc between two bursts")));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bursts.csv");
    let run = |second: u64, wavelength| {
        std::fs::write(&path, format!("time_ps,from,to,length_ps\n0,0,1,10\n{second},0,1,5"))
            .unwrap();
        let network = self::network(&format!("t-setup=0 t-oxc=0 recorded={}", path.display()));
        let report = Simulation::new(&network).schedule_with(|_, _| Ok(Always(wavelength))).run();
        report.map(|report| report.overall.lost).map_err(|error| error.to_string())
    };
    assert_eq!(run(10, 2), Ok(0));
    assert_eq!(
        run(9, 2).unwrap_err(),
        r#"the scheduler of the port 0 > 1 failed on {"op":"setup","id":1,"at":9,"offset":0,"length":5}: it chose wavelength 2, where burst 1 (from 9 to 14) would overlap burst 0 (from 0 to 10)"#
    );
    assert!(run(10, 3).unwrap_err().ends_with("it chose wavelength 3, and the port has 0 to 2"));
}

#[test]
fn what_else_chooses_wavelengths_is_refused_by_name() {
    for (settings, key) in [
        ("converters=2", "converters other than full"),
        ("converters=none assign=pwa", "assign"),
        ("classes=1:0.1 qos=rps", "qos"),
    ] {
        let error = Simulation::new(&network(settings)).schedule_with(|_, _| Ok(Always(0))).run();
        assert!(error.unwrap_err().to_string().ends_with(key), "{settings}");
    }
    assert!(Folder::with(&[]).run("simulate -- ./absent", 2).contains("cannot start"));
    assert!(Folder::with(&[]).run("simulate --topology ring:200 -- true", 2).contains("400 ports"));
}

#[test]
#[ignore = "needs python3"]
fn a_program_gives_the_counts_of_the_scheme_that_it_follows() {
    let folder = Folder::with(&[
        ("all.py", include_str!("../../adapters/scheduler.py")),
        ("own.py", include_str!("../../adapters/longest_idle.py")),
    ]);
    let line = "simulate --json --topology line:3 --link-km 2 --wavelengths 3 --load 8 --bursts 1000 --replications 2";
    let counts = |flags: &str| {
        let result: serde_json::Value =
            serde_json::from_str(&folder.run(&format!("{line} {flags}"), 0)).unwrap();
        ["by_link", "delay"].map(|key| result[key].clone())
    };
    for flags in ["--scheme jet --t-setup 30us", "--pick random --release explicit"] {
        assert_eq!(counts(&format!("{flags} -- python3 all.py")), counts(flags));
    }
    assert_eq!(counts("--threads 1 -- python3 own.py"), counts("--threads 2 -- python3 own.py"));
}

#[test]
#[ignore = "needs python3"]
fn a_program_that_fails_is_diagnosed_as_in_fuzz() {
    for (at_fifth, cause) in [
        ("raise KeyError('oops')", "KeyError: 'oops'"),
        ("time.sleep(99)", "the program hangs"),
        ("print('hello', flush=True)", "is not a JSON object"),
        ("reply = 0", "would overlap"),
    ] {
        let program = format!(
            "import json, sys, time\nfor line in sys.stdin:\n  id = json.loads(line).get('id', 0)\n  reply = id\n  if id == 5: {at_fifth}\n  print(json.dumps({{'wavelength': reply}}), flush=True)"
        );
        let line = "simulate --lengths constant --timeout 1 --threads 1 --json -- python3 mine.py";
        let output = Folder::with(&[("mine.py", &program)]).output(line);
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            (output.status.code(), result["request"]["id"].as_u64()),
            (Some(1), Some(5)),
            "{result}"
        );
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{result}");
    }
}
