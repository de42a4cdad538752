//! Demands, offsets and recordings.

use burstcheck_network::{Error, Network, Scenario};

/// A scenario in which `FILE` stands for a file with this content.
pub(crate) fn network(settings: &str, file: impl AsRef<[u8]>) -> Result<Network, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("FILE"), file).unwrap();
    std::fs::write(folder.path().join("s.toml"), settings).unwrap();
    Network::new(&Scenario::open(&folder.path().join("s.toml"))?)
}

pub(crate) fn shares(network: &Network) -> String {
    let flows = network
        .flows()
        .iter()
        .map(|flow| format!("{}>{} {:.2}", flow.source, flow.destination, flow.share));
    flows.collect::<Vec<_>>().join(", ")
}

#[test]
fn demands_come_in_many_forms() {
    let sndlib = "NODES (\n0\n1\n2\n)\nLINKS (\na ( 0 1 )\nb ( 1 2 )\n)\nDEMANDS (\nd ( 2 0 ) 1 3 UNLIMITED\ne ( 0 1 ) 1 1 UNLIMITED\n)";
    for (settings, file) in [
        ("topology = 'ring:3'\ndemands = 'FILE'", "0 1 1\n2 0 2\n2 0 1\n1 1 9\n1 2 0"),
        ("topology = 'ring:3'\ndemands = 'FILE'", "0,0.5,0,0\n0,0,0,0\n1.5,0,0,0\n0,0,0,0"),
        (
            "topology = 'nsfnet'\ndemands = 'FILE'",
            "Traffic\nweight;from;to\n0,5;Seattle;Palo Alto\n1,5;San Diego;0",
        ),
        ("topology = 'ring:3'\ndemands = 'FILE'", sndlib),
        ("topology = 'FILE'\ndemands = 'topology'", sndlib),
    ] {
        assert_eq!(shares(&network(settings, file).unwrap()), "2>0 0.75, 0>1 0.25", "{file}");
    }
}

#[test]
fn cross_traffic_gives_each_sender_an_equal_share() {
    let network = network("topology = 'line:3'\ndemands = 'cross'", "").unwrap();
    assert_eq!(shares(&network), "0>1 0.25, 0>2 0.25, 1>2 0.25, 1>2 0.25");
    let offsets: Vec<_> = network.flows().iter().map(|flow| flow.offset.0 / 1_000_000).collect();
    assert_eq!(offsets, [22, 23, 22, 23]);
}

#[test]
fn a_recording_is_sorted_and_takes_units_from_cells_or_header() {
    let file = "Time (ms),from,to,length,offset_us\n2,0,1,5us,\n1.5,2,0,1 ns,7";
    let network = network("topology = 'ring:3'\nrecorded = 'FILE'", file).unwrap();
    let bursts: Vec<_> = network
        .recorded()
        .unwrap()
        .iter()
        .map(|b| (b.at.0, b.flow, b.offset.0, b.length.0))
        .collect();
    assert_eq!(
        bursts,
        [(1_500_000_000, 0, 7_000_000, 1000), (2_000_000_000, 1, 22_000_000, 5_000_000)]
    );
}

#[test]
fn bad_traffic_names_its_line() {
    let (demands, recorded) =
        ("topology = 'nsfnet'\ndemands = 'FILE'", "topology = 'ring:3'\nrecorded = 'FILE'");
    let apart = "NODES (\na\nb\n)\nDEMANDS (\nd ( a b ) 1 1 UNLIMITED\n)";
    for (settings, file, message) in [
        (
            demands,
            "Seatle,Houston,1",
            "FILE:1: the topology has no node `Seatle`; did you mean `Seattle`?",
        ),
        (demands, "0,1,1\n0,2,-1", "FILE:2: a demand of -1 is negative"),
        (demands, "from,to,weight\n0,1,1\n0,2,", "FILE:3: this demand has no weight"),
        (demands, "0,1,0", "FILE: it has no traffic"),
        (
            "topology = 'FILE'\ndemands = 'topology'",
            apart,
            "FILE:6: there is no route from `a` to `b`",
        ),
        (recorded, "time,source,destination,length\n5,0,1,1us", "FILE:2: `5` needs a unit"),
        (recorded, "1,0,1,1", "FILE:1: expected a header"),
        ("topology = 'ring:3'\nhops = 3", "", "only for the topology `port`"),
        ("topology = 'ring:5000'", "", "limited to 4096 nodes"),
    ] {
        let error = network(settings, file).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_recording_is_read_by_whole_names() {
    let settings = "topology = 'ring:3'\nrecorded = 'FILE'";
    let file = "t_ack_us,time_us,src_port,src,dst,length_bytes,duration_us,Burst offset (us)\n9,1,2,0,1,64,3,4";
    let read = network(settings, file).unwrap();
    let burst = read.recorded().unwrap()[0];
    assert_eq!([burst.at.0, burst.length.0, burst.offset.0], [1_000_000, 3_000_000, 4_000_000]);
    assert_eq!(shares(&read), "0>1 1.00");
    assert!(read.notes().join("\n").contains("not used: `t_ack_us`, `src_port`, `length_bytes`"));
    for (file, message) in [
        ("time_us,t_us,src,dst,length_us\n1,2,0,1,3", "FILE:1: both `time_us` and `t_us`"),
        ("time_us,src_port,dst,length_us\n1,0,1,3", "no column is the source"),
    ] {
        let error = network(settings, file).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_most_exact_name_gives_the_weight() {
    let read = |names| {
        network(
            "topology = 'ring:3'\ndemands = 'FILE'",
            format!("from,to,{names}\n2,0,1,3\n0,1,3,1"),
        )
    };
    for names in ["traffic_class,weight", "peak load,demand", "traffic class,Gbps"] {
        assert_eq!(shares(&read(names).unwrap()), "2>0 0.75, 0>1 0.25", "{names}");
    }
    assert!(
        read("kind,Gbps").unwrap().notes().join("\n").contains("`Gbps` is taken as the weight")
    );
    let error = read("load,weight").unwrap_err().to_string();
    assert!(error.contains("FILE:1: both `load` and `weight`"), "{error}");
}
