//! Delay and throughput, sizes in bytes, and links and switches that differ.

use crate::commands::Folder;
use burstcheck_network::{Network, Scenario};
use burstcheck_simulator::{Report, Simulation};
use serde_json::Value;

/// Holds a report to the delay, in ticks, of each counted burst that was delivered.
pub(crate) fn assert_delays(report: &Report, mut delays: Vec<u64>, scenario: &Scenario) {
    delays.sort_unstable();
    let Some(delay) = report.delay else { return assert_eq!(delays, [0; 0], "{scenario:?}") };
    let mean = delays.iter().sum::<u64>() as f64 / delays.len() as f64 / 1e12;
    assert!((delay.estimate.mean / mean - 1.0).abs() < 1e-12, "{delay:?} {mean} {scenario:?}");
    for (ours, thousandths) in
        [(delay.p50, 500), (delay.p90, 900), (delay.p95, 950), (delay.p99, 990), (delay.p999, 999)]
    {
        let exact = delays[(delays.len() * thousandths).div_ceil(1000) - 1] as f64 / 1e12;
        assert!((ours / exact - 1.0).abs() < 0.004, "{ours} {exact} {scenario:?}");
    }
}

fn simulate(settings: &str) -> Report {
    let mut scenario = Scenario::default();
    for (key, value) in settings.split(' ').filter_map(|pair| pair.split_once('=')) {
        scenario.set(key, value).unwrap();
    }
    Simulation::new(&Network::new(&scenario).unwrap()).run().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn every_loop_gives_the_delay_and_throughput_of_a_loss_system() {
    // Erlang B loses a fifth, whatever a burst's length. The rest take 3us + 500us + their length.
    let link = "topology=line:2 link-km=100 wavelengths=2 load=2 t-setup=0 t-oxc=0 access-delay=3us bursts=2e5";
    for extra in ["", "duration=2s", "classes=1:0.9 qos=rps"] {
        let report = simulate(&format!("{link} {extra}"));
        let delay = report.delay.unwrap();
        let near = |ours: f64, exact: f64| {
            assert!((ours / exact - 1.0).abs() < 0.01, "{extra}: {report:?}")
        };
        near(delay.estimate.mean - 503e-6, 100e-6);
        near(delay.p50, 503e-6 + 100e-6 * 2_f64.ln());
        near(delay.p99, 503e-6 + 100e-6 * 100_f64.ln());
        near(report.throughput.estimate.mean, 16e9);
        near(report.throughput.erlangs, 1.6);
        near(report.throughput.bursts_per_second, 16_000.0);
    }
}

#[test]
fn the_intervals_cover_the_truth_as_often_as_they_claim() {
    let port = "wavelengths=2 load=1 t-setup=0 t-oxc=0 confidence=0.8 threads=1";
    for run in ["bursts=4000", "duration=100ms"] {
        let reports =
            Vec::from_iter((0..200).map(|seed| simulate(&format!("{port} {run} seed={seed}"))));
        let delays = reports.iter().map(|report| (report.delay.unwrap().estimate, 100e-6));
        let rates = reports.iter().map(|report| (report.throughput.estimate, 8e9));
        for all in [Vec::from_iter(delays), Vec::from_iter(rates)] {
            let covers = all.iter().filter(|(one, truth)| (one.low..=one.high).contains(truth));
            assert!((143..=177).contains(&covers.clone().count()), "{run}: {}", covers.count());
        }
    }
}

#[test]
fn text_json_csv_and_sweeps_give_the_same_figures() {
    let folder = Folder::with(&[]);
    let flags = "--topology line:2 --link-km 100 --lengths constant --load 4 --bursts 8000";
    let text = folder.run(&format!("simulate {flags}"), 0);
    assert!(text.contains("delay        622.0us  (95% interval 622.0us to 622.0us)"), "{text}");
    assert!(
        text.contains("99% within 622.0us") && text.contains("throughput   40.00Gbps"),
        "{text}"
    );
    let json = folder.json(&format!("simulate {flags}"), 0);
    assert_eq!(["mean", "low", "high", "p50"].map(|key| number(&json["delay"][key])), [622e-6; 4]);
    folder.run(&format!("sweep {flags} --mean-burst 125kB..250kB:125kB --out out"), 0);
    for csv in [folder.run(&format!("simulate {flags} --csv"), 0), folder.read("out/results.csv")] {
        let mut lines = csv.lines().map(|line| line.split(','));
        let cells = Vec::from_iter(lines.next().unwrap().zip(lines.next().unwrap()));
        assert!(
            cells.contains(&("delay", "0.000622")) && cells.contains(&("delay_p99", "0.000622")),
            "{csv}"
        );
        assert!(cells.contains(&("throughput_erlangs", "4.0")), "{csv}");
    }
    assert!(folder.read("out/delay-by-mean-burst.svg").contains("mean-burst (kB)"));
    let nothing = folder.json(&format!("simulate {flags} --offset 0"), 0);
    assert_eq!((&nothing["delay"], number(&nothing["throughput"]["mean"])), (&Value::Null, 0.0));
}

#[test]
fn a_size_is_the_time_that_it_takes_at_the_bit_rate() {
    let folder = Folder::with(&[
        ("s.toml", "mean-burst = '1MB'\nbit-rate = '2.5Gb/s'"),
        ("bytes.csv", "time_us,source,destination,Size (kB)\n0,0,1,250\n9,0,1,250000 B"),
    ]);
    let flags = "--load 70 --bursts 5000";
    let timed = folder.json(&format!("simulate {flags} --mean-burst 200us"), 0);
    let sized = folder.json(&format!("simulate s.toml {flags} --bit-rate 40Gbps"), 0);
    assert_eq!((&sized["lost"], &sized["delay"]), (&timed["lost"], &timed["delay"]));
    assert_eq!(number(&sized["throughput"]["mean"]), 4.0 * number(&timed["throughput"]["mean"]));
    assert_eq!(sized["scenario"]["mean-burst"], "1MB");
    let recorded = folder.json("simulate --topology line:2 --link-km 0 --recorded bytes.csv", 0);
    assert_eq!(number(&recorded["delay"]["mean"]), 222e-6);

    let mut scenario = Scenario::from_toml("mean-burst = '1MB'").unwrap();
    scenario.mean_burst.0 = 7;
    scenario.set("bit-rate", "1Gbps").unwrap();
    assert_eq!(scenario.mean_burst.0, 7, "a size outlived the assignment of its field");
}

#[test]
fn simulation_and_analysis_give_each_link_its_own_wavelengths() {
    let folder = Folder::with(&[("net.txt", "a-1 b 1\nb c 1")]);
    let flags = "--topology net.txt --demands neighbours --load 4 --t-setup 0 --t-oxc 0 --wavelengths 3 --link-wavelengths b-a-1:1,c>b:2";
    let simulated = folder.json(&format!("simulate {flags} --bursts 2e5"), 0);
    let analysed = folder.json(&format!("analyze {flags}"), 0);
    for (link, (wavelengths, erlang_b)) in
        [(1.0, 0.5), (1.0, 0.5), (3.0, 0.0625), (2.0, 0.2)].into_iter().enumerate()
    {
        let [ours, model] = [&simulated, &analysed].map(|result| &result["by_link"][link]);
        assert!((number(&model["loss"]["mean"]) - erlang_b).abs() < 1e-9, "{model}");
        assert!((number(&ours["loss"]["mean"]) - erlang_b).abs() < 0.01, "{ours}");
        assert!(
            (number(&ours["utilisation"]) - (1.0 - erlang_b) / wavelengths).abs() < 0.01,
            "{ours}"
        );
    }
    let refusal = folder.run(&format!("analyze {flags} --node-converters b:2"), 3);
    assert!(refusal.contains("no model of node-converters = b:2"), "{refusal}");
    let mixed = "--topology ring:5 --wavelengths 4 --link-wavelengths 0-1:2,2-3:9 --node-converters 1:none,2:1";
    folder.run(&format!("simulate {mixed} --load 20 --bursts 4000 --log run.jsonl"), 0);
    folder.run("validate run.jsonl", 0);
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::with(&[("net.txt", "a b-c\na-b c\na c")]);
    for (flags, cause) in [
        ("--mean-burst 100kb", "or a size (B, kB, MB or GB)"),
        ("--mean-burst 0B", "a size from 1B to 100GB"),
        ("--bit-rate 10", "a bit rate with a unit"),
        ("--bit-rate 0Gbps", "from 1Mbps to 8Tbps"),
        ("--link-wavelengths 0-1:4", "one port has no links"),
        ("--topology ring:4 --link-wavelengths 0-2:4", "no link `0-2`"),
        ("--topology ring:4 --link-wavelengths 0-9:4", "no node `9`"),
        ("--topology ring:4 --link-wavelengths 0-1:4,1>0:2", "`1>0` is given twice"),
        ("--topology ring:4 --link-wavelengths 0-1:0", "from 1 to 65536"),
        ("--topology ring:4 --link-wavelengths 4", "a list such as 0-1:16"),
        ("--topology net.txt --link-wavelengths a-b-c:4", "two different links"),
        ("--topology ring:4 --node-converters 0:1,0:2", "`0` is given twice"),
        (
            "--topology ring:4 --node-converters 0:1 --classes 1:0.1 --qos rps",
            "needs full conversion",
        ),
    ] {
        let text = folder.run(&format!("simulate {flags}"), 2);
        assert!(text.contains(cause), "{flags}: {text}");
    }
}
