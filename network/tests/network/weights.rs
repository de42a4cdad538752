//! Files of traffic, of which nothing that changes a result is dropped quietly.

use crate::traffic::{network, shares};
use crate::{INPUTS, input};

/// Each case is a topology, a file of demands, its shares, and part of a note.
fn check(cases: &[(&str, &str, &str, &str)]) {
    for (topology, file, expected, note) in cases {
        let read = network(&format!("demands = 'FILE'\ntopology = {topology}"), file);
        let read = read.unwrap_or_else(|error| panic!("{file}\n{error}"));
        assert_eq!(shares(&read), *expected, "{file}");
        assert!(read.notes().join("\n").contains(note), "{file}\n{:?}", read.notes());
    }
}

fn refused(cases: &[(&str, &str, &str)]) {
    for (settings, file, cause) in cases {
        let error = network(settings, file).map(|read| shares(&read)).expect_err(file);
        assert!(error.to_string().contains(cause), "{file}\n{error}");
    }
}

#[test]
fn an_unlabelled_matrix_fits_the_nodes_in_order() {
    let from_1 = &format!("'{INPUTS}/ring-from-1.txt'");
    let idle = input("matrix-first-node-idle.csv");
    let second_row = "1>2 0.83, 2>3 0.17";
    check(&[
        (from_1, &idle, second_row, "in order, from `1` to `4`"),
        (from_1, &format!("0,1,2,3\n{idle}"), second_row, "in order"),
        ("'ring:4'", &format!("1,2,3,4\n{idle}"), second_row, "in order"),
        (from_1, "0 0 0 0 0\n0 0 1 0 0\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0", "0>1 1.00", "5 rows"),
        ("'ring:4'", "9 5 0 0\n0 9 0 0\n0 0 9 0\n0 0 0 9", "0>1 1.00", "to itself"),
        ("'ring:3'", "0 5 0\n0 0 0\n15 0 0", "2>0 0.75, 0>1 0.25", "in order"),
        ("'ring:3'", "0 1\n1 0", "1>0 0.50, 0>1 0.50", "no weights"),
        ("'ring:3'", "NaN,1,1\n1,NaN,0\n1,0,NaN", "1>0 0.25, 2>0 0.25, 0>1 0.25, 0>2 0.25", ""),
        ("'line:2'", "0,1\n3,0", "1>0 0.75, 0>1 0.25", "in order"),
        ("'ring:3'", "0 1 1\n1 2 1\n2 0 2", "2>0 0.50, 0>1 0.25, 1>2 0.25", ""),
        ("'ring:3'\nformat = 'matrix'", "0 1 5\n2 0 0\n0 0 2", "1>0 0.25, 0>1 0.12, 0>2 0.62", ""),
        (&format!("{from_1}\nformat = 'edge-list'"), &idle, second_row, ""),
    ]);
    let full = input("matrix-unlabelled.csv");
    let read = network(&format!("demands = 'FILE'\ntopology = {from_1}"), &full).unwrap();
    assert!(read.flows().len() == 12 && shares(&read).contains("1>2 0.31"));
    let on = |topology: &str| format!("demands = 'FILE'\ntopology = '{topology}'");
    refused(&[
        (&on("ring:6"), &full, "4 rows and no labels, but the topology has 6 nodes"),
        (&on("ring:3"), &full, "the topology has 3 nodes"),
        (&on("ring:3"), "1 2 5\n2 3 7\n3 1 9", "no node `3`"),
        (
            &on("ring:3"),
            "0 1 5\n2 0 7\n1 2 0",
            "--demands-format edge-list or --demands-format matrix",
        ),
        (&(on("ring:3") + "\ndemands-format = 'matrix'"), "0 1 5", "expected a square"),
    ]);
}

#[test]
fn units_count_or_the_notes_say_that_they_do_not() {
    let line = "'line:3'";
    let one_to_100 = "0>1 0.01, 1>2 0.99";
    let erlangs = input("demands-erlangs.csv");
    check(&[
        (
            line,
            &erlangs,
            "0>1 0.25, 1>2 0.75",
            "400 Erlangs, but count only as shares of the load of 32",
        ),
        (line, "0 1 100\n1 2 300", "0>1 0.25, 1>2 0.75", "give --load 400"),
        (line, &input("demands-mixed-units.csv"), one_to_100, "add up to 10100 Mbps"),
        (line, "from,to,traffic\n0,1,100 Mb/s\n1,2,10Gbit/s", one_to_100, ""),
        (line, "0 1 100 Mbps\n1 2 1.25 GB/s", one_to_100, ""),
        (line, "from,to,rate,Rate unit\n0,1,1,kbps\n1,2,0.1,Mbps", one_to_100, ""),
        (line, "from,to,Traffic (Gb/s)\n0,1,1\n1,2,100", one_to_100, "101 Gb/s"),
        (line, "from,to,demand,unit\n0,1,1,ODU2\n1,2,100,ODU2", one_to_100, "101 ODU2"),
    ]);
    let in_full = network("topology = 'line:3'\ndemands = 'FILE'\nload = 400", erlangs).unwrap();
    assert!(!in_full.notes().join("\n").contains("add up"));
    let settings = "topology = 'line:3'\ndemands = 'FILE'";
    refused(&[
        (settings, "from,to,demand,unit\n0,1,1,Erl\n1,2,1,Gbps", "FILE:3: this demand has `Gbps`"),
        (settings, "from,to,demand,unit\n0,1,1,ODU2\n1,2,1,ODU4", "cannot be compared"),
        (settings, "from,to,demand,unit\n0,1,1,Gbps\n1,2,1,", "has no unit"),
        (settings, "from,to,Gbps,unit\n0,1,1,Mbps", "contradicts"),
        (settings, "from,to,demand\n0,1,1\n#REF!,2,1", "FILE:3: `#REF!` is a spreadsheet's error"),
    ]);
}

#[test]
fn demands_can_run_both_ways() {
    let file = input("sndlib-undirected.txt");
    let settings = "topology = 'FILE'\ndemands = 'topology'";
    let one_way = network(settings, &file).unwrap();
    assert_eq!(shares(&one_way), "0>1 0.33, 0>2 0.33, 1>2 0.33");
    assert!(one_way.notes().join("\n").contains("--demands-both-ways true"));
    let both = network(&format!("{settings}\ndemands-both-ways = true"), &file).unwrap();
    assert_eq!(shares(&both), "1>0 0.17, 2>0 0.17, 0>1 0.17, 2>1 0.17, 0>2 0.17, 1>2 0.17");
    check(&[(
        "'line:2'\ndemands-both-ways = true",
        "0 1 1\n1 0 3",
        "1>0 0.50, 0>1 0.50",
        "their sum",
    )]);
    refused(&[(
        "topology = 'line:3'\ndemands = 'cross'\ndemands-both-ways = true",
        "",
        "one way only",
    )]);
}

#[test]
fn recorded_times_are_exact() {
    let settings = "topology = 'line:2'\nrecorded = 'FILE'";
    let times = |file: &str| {
        let read = network(settings, file).unwrap();
        read.recorded().unwrap().iter().map(|burst| burst.at.0).collect::<Vec<_>>()
    };
    assert_eq!(
        times(&input("recorded-late.csv")),
        [86_400_000_000_001_000, 86_400_000_001_001_000]
    );
    for (cell, ticks) in [
        ("999999.999999999999", 999_999_999_999_999_999),
        ("8.6400000000000001e4", 86_400_000_000_000_001),
        ("86.400,000000000001", 86_400_000_000_000_001),
        ("86400000000000001ps", 86_400_000_000_000_001),
        ("0.0000000000015", 2),
        ("1e-999999", 0),
    ] {
        assert_eq!(times(&format!("time_s;from;to;length_ns\n{cell};0.0;1;1")), [ticks], "{cell}");
    }
    refused(&[
        (settings, &input("recorded-error-cell.csv"), "FILE:3: `#REF!` is a spreadsheet's error"),
        (
            settings,
            "time_s,from,to,length_s\n####,0,1,1",
            "FILE:2: `####` is a spreadsheet's error",
        ),
        (settings, "time_s,from,to,length_s\n1000000.000000000001,0,1,1", "not from 0"),
        (&format!("{settings}\nformat = 'gml'"), "", "csv or xlsx, not gml"),
    ]);
}
