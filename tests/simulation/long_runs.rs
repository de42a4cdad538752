//! Runs that are stopped early, and runs that must not be longer than they need be.

use burstcheck_analysis::{Progress, analyze, analyze_telling};
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Error, Report, Simulation, Step};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const BUSY: &str =
    "topology = 'line:4' \n link-km = 20 \n wavelengths = 4 \n load = 12 \n threads = 1";

fn network(keys: &str) -> Network {
    Network::new(&Scenario::from_toml(keys).unwrap()).unwrap()
}

fn whole(keys: &str) -> Report {
    Simulation::new(&network(keys)).run().unwrap()
}

/// Stops a run at this setup of its first replication.
fn stopped_at(keys: &str, mut setups: u64) -> Result<Report, Error> {
    let stop = Arc::new(AtomicBool::new(false));
    let network = network(keys);
    let simulation = Simulation::new(&network).stop_on(Arc::clone(&stop));
    let watch = |step: &Step| {
        setups = setups.saturating_sub(matches!(step, Step::Setup(_)).into());
        stop.store(setups == 0, Relaxed);
    };
    simulation.observe(watch).run()
}

/// Stops a run once it tells of this many bursts. With no observer, it stays in its fastest loop.
fn stopped_after(keys: &str, bursts: u64) -> Report {
    let stop = Arc::new(AtomicBool::new(false));
    let network = network(keys);
    let simulation = Simulation::new(&network).stop_on(Arc::clone(&stop));
    let progress = simulation.progress();
    std::thread::scope(|scope| {
        let running = scope.spawn(|| simulation.run());
        while progress.bursts().0 < bursts && !running.is_finished() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        stop.store(true, Relaxed);
        running.join().unwrap().unwrap()
    })
}

#[test]
fn a_stopped_run_has_the_counts_of_a_run_of_its_length_in_each_loop() {
    for keys in
        ["", "converters = 'none' \n assign = 'random'", "classes = '0.3:0.05,0.7' \n qos = 'erps'"]
    {
        let keys = format!("{BUSY} \n {keys}");
        let partial = stopped_after(&format!("{keys} \n bursts = 1e10"), 5000);
        let counted = partial.overall.offered;
        let short = whole(&format!("{keys} \n bursts = {counted} \n replications = 1"));
        assert!(partial.partial && !short.partial);
        assert_eq!(partial.overall.lost, short.overall.lost, "{keys}");
        assert!((partial.utilisation / short.utilisation - 1.0).abs() < 1e-9, "{keys}");
        // All of it is in one batch.
        assert_eq!((partial.overall.loss.low, partial.overall.loss.high), (0.0, 1.0));
    }
}

#[test]
fn a_stopped_run_of_fixed_duration_has_only_the_periods_that_it_reached() {
    let keys = format!("{BUSY} \n duration = '200ms' \n interval = '20ms'");
    let partial = stopped_at(&keys, 9000).unwrap();
    let all = whole(&format!("{keys} \n replications = 1"));
    assert_eq!(partial.periods.len(), 3);
    assert_eq!(partial.periods[..2], all.periods[..2]);
    for utilisation in [partial.utilisation, partial.periods[2].utilisation] {
        assert!((utilisation / all.utilisation - 1.0).abs() < 0.1, "{utilisation}");
    }
}

#[test]
fn a_run_stopped_in_its_warm_up_has_counted_nothing() {
    assert_eq!(stopped_at(&format!("{BUSY} \n warm-up = '1000s'"), 100), Err(Error::Interrupted));
}

#[test]
fn a_stop_between_rounds_keeps_the_last_and_skips_the_reference() {
    let keys = format!("{BUSY} \n bursts = 2000 \n replications = 1");
    let first = whole(&keys);
    let setups = std::sync::atomic::AtomicU64::new(0);
    let count = |step: &Step| _ = setups.fetch_add(matches!(step, Step::Setup(_)).into(), Relaxed);
    Simulation::new(&network(&keys)).observe(count).run().unwrap();
    let longer = format!("{keys} \n precision = '0.1%' \n gain-over = 'ring:4'");
    let partial = stopped_at(&longer, setups.into_inner()).unwrap();
    assert_eq!((partial.partial, partial.precise, partial.gain), (true, false, None));
    assert_eq!(partial.overall, first.overall);
}

#[test]
fn assembly_by_size_warms_up_for_its_bursts_and_not_for_its_period() {
    let run = |keys: &str| {
        let sized = "topology = 'line:3' \n link-km = 1 \n load = 6 \n wavelengths = 3";
        whole(&format!("{sized} \n assembly = 'timer' \n longest-burst = '1ms' \n {keys}"))
    };
    let milliseconds = |report: &Report| report.method.warm_up.0 / 1_000_000_000;
    // Many short replications show any lack of warm-up.
    let by_size = run("assembly-period = '10s' \n bursts = 8000 \n replications = 200");
    assert_eq!(milliseconds(&by_size), 40);
    let settled = run("assembly-period = '10s' \n bursts = 8000 \n warm-up = '500ms'");
    let [ours, theirs] = [&by_size, &settled].map(|report| report.overall.loss);
    assert!(ours.low < theirs.high && theirs.low < ours.high, "{ours:?} against {theirs:?}");
    // Where twenty periods are soon over, a seed keeps its counts.
    assert_eq!(milliseconds(&run("assembly-period = '30ms' \n bursts = 100")), 620);
}

#[test]
fn an_analysis_tells_of_each_of_its_stages() {
    let network = network(BUSY);
    let told = std::cell::RefCell::new(Vec::new());
    let analysis = analyze_telling(&network, &|progress| told.borrow_mut().push(progress));
    assert_eq!(analysis, analyze(&network));
    for progress in [
        Progress::Item("following routes", 11, 12),
        Progress::Item("modelling ports", 5, 6),
        Progress::Round(2),
        Progress::Item("adding up losses", 0, 12),
    ] {
        assert!(told.borrow().contains(&progress), "{progress:?}");
    }
}
