//! Real files, which are not part of the repository.

use burstcheck_network::{ReadOptions, Topology};

fn open(name: &str) -> Topology {
    Topology::open(name, &ReadOptions::default()).unwrap()
}

fn folder() -> String {
    std::env::var("BURSTCHECK_SHARED").expect("BURSTCHECK_SHARED is not set") + "/topologies"
}

#[test]
#[ignore = "needs BURSTCHECK_SHARED"]
fn real_files_give_their_known_counts() {
    let sources = std::fs::read_to_string(folder() + "/SOURCES.tsv").unwrap();
    assert!(sources.lines().count() > 10);
    for row in sources.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let read = open(&format!("{}/{}", folder(), row[0]));
        let counts = [read.nodes().len(), read.link_records(), read.links().len()];
        assert_eq!(counts.map(|count| count.to_string()), row[5..8], "{}", row[0]);
    }
}

#[test]
#[ignore = "needs BURSTCHECK_SHARED"]
fn the_classics_differ_from_their_sources_only_in_the_wrong_lengths() {
    for (name, file, wrong) in
        [("nsfnet", "14-21", 0), ("arpanet", "20-32", 3), ("eon", "19-37", 2)]
    {
        let (ours, theirs) = (open(name), open(&format!("{}/classic/{name}-{file}.txt", folder())));
        assert!(
            ours.links()
                .iter()
                .map(|link| link.ends)
                .eq(theirs.links().iter().map(|link| link.ends))
        );
        assert_eq!(
            ours.links().iter().zip(theirs.links()).filter(|(a, b)| a.km != b.km).count(),
            wrong
        );
    }
}
