//! Properties of the readers: any graph survives any format, and no damage causes a panic.

use crate::parse;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
struct Graph {
    names: Vec<String>,
    /// Two nodes and tenths of a kilometre, with repeats and self-loops.
    links: Vec<(usize, usize, u32)>,
}

fn graphs() -> impl Strategy<Value = Graph> {
    let names = prop::collection::btree_set("N[a-zéß北&<>,;'\"#\\[ ]{0,6}q", 4..9);
    let links = prop::collection::vec((0..9usize, 0..9usize, 11..90_000u32), 1..20);
    (names, links).prop_map(|(names, links)| {
        let links =
            links.into_iter().map(|(a, b, km)| (a % names.len(), b % names.len(), km)).collect();
        Graph { names: names.into_iter().collect(), links }
    })
}

type Links = BTreeMap<[String; 2], u32>;

fn least(links: impl Iterator<Item = ([String; 2], u32)>) -> Links {
    let mut least = Links::new();
    for (mut ends, km) in links.filter(|([a, b], _)| a != b) {
        ends.sort();
        least.entry(ends).and_modify(|old| *old = km.min(*old)).or_insert(km);
    }
    least
}

impl Graph {
    fn expected(&self) -> Links {
        least(self.links.iter().map(|&(a, b, km)| ([a, b].map(|end| self.names[end].clone()), km)))
    }

    fn nodes(&self, write: impl Fn(usize, &str) -> String) -> Vec<String> {
        self.names.iter().enumerate().map(|(id, name)| write(id, name)).collect()
    }

    fn links(&self, write: impl Fn(usize, usize, f64) -> String) -> Vec<String> {
        self.links.iter().map(|&(a, b, km)| write(a, b, f64::from(km) / 10.0)).collect()
    }

    fn files(&self) -> Vec<String> {
        let entities =
            |name: &str| name.chars().map(|c| format!("&#{};", c as u32)).collect::<String>();
        let cell = |node: usize| format!("\"{}\"", self.names[node].replace('"', "\"\""));
        let json = |node: usize| serde_json::to_string(&self.names[node]).unwrap();
        let rows = |gap: &str, mark: &str| {
            self.links(|a, b, km| [cell(a), cell(b), km.to_string().replace('.', mark)].join(gap))
                .join("\n")
        };
        let entry = |a: usize, b: usize| {
            let between = self.links.iter().filter(|link| (link.0, link.1) == (a, b));
            format!(",{}", f64::from(between.map(|link| link.2).min().unwrap_or(0)) / 10.0)
        };
        let matrix = self.nodes(|a, _| cell(a) + &self.nodes(|b, _| entry(a, b)).concat());
        vec![
            format!(
                "graph [\n{}{}]",
                self.nodes(|id, name| format!("node [ id {id} label \"{}\" ]\n", entities(name)))
                    .concat(),
                self.links(|a, b, km| format!("edge [ source {a} target {b} dist {km} ]\n"))
                    .concat()
            ),
            format!(
                "<graphml><key id='k' attr.name='km'/><key id='n' attr.name='label'/><graph>{}{}</graph></graphml>",
                self.nodes(|id, name| format!(
                    "<node id='{id}'><data key='n'>{}</data></node>",
                    entities(name)
                ))
                .concat(),
                self.links(|a, b, km| format!(
                    "<edge source='{a}' target='{b}'><data key='k'>{km}</data></edge>"
                ))
                .concat()
            ),
            format!(
                r#"{{"nodes":[{}],"links":[{}]}}"#,
                self.nodes(|id, _| format!(r#"{{"id":{id},"name":{}}}"#, json(id))).join(","),
                self.links(|a, b, km| format!(r#"{{"source":{a},"target":{b},"length":{km}}}"#))
                    .join(",")
            ),
            self.gnpy(json),
            rows(" ", "."),
            rows("\t", ","),
            format!("source,target,km\r\n{}", rows(",", ".")),
            format!("A title;;\n\nOrigem;Destino;Distância\n{}", rows(";", ",")),
            format!(",{}\n{}", self.nodes(|id, _| cell(id)).join(","), matrix.join("\n")),
        ]
    }

    fn gnpy(&self, json: impl Fn(usize) -> String) -> String {
        let mut elements = self.nodes(|id, _| format!(r#"{{"uid":{},"type":"Roadm"}}"#, json(id)));
        let mut connections = Vec::new();
        for (fibre, &(a, b, km)) in self.links.iter().enumerate() {
            elements.push(format!(r#"{{"uid":"{fibre}","type":"Fiber","params":{{"length":{km}00,"length_units":"m"}}}}"#));
            connections.push(format!(r#"{{"from_node":{},"to_node":"{fibre}"}}"#, json(a)));
            connections.push(format!(r#"{{"from_node":"{fibre}","to_node":{}}}"#, json(b)));
        }
        format!(
            r#"{{"elements":[{}],"connections":[{}]}}"#,
            elements.join(","),
            connections.join(",")
        )
    }

    fn sndlib(&self) -> String {
        let nodes = self.nodes(|id, _| format!(" n{id} ( {id} 1 )\n")).concat();
        let links = self.links(|a, b, _| format!(" l ( n{a} n{b} ) 0 0 0 0 ( )\n")).concat();
        let demands =
            self.links(|a, b, km| format!(" d ( n{a} n{b} ) 1 {km} UNLIMITED\n")).concat();
        format!("NODES (\n{nodes})\nLINKS (\n{links})\nDEMANDS (\n{demands})")
    }
}

proptest! {
    #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_format_gives_back_the_graph(graph in graphs()) {
        for file in graph.files() {
            let read = parse(&file).map_err(|error| TestCaseError::fail(format!("{file}\n{error}")))?;
            let link = |link: &burstcheck_network::Link| {
                (link.ends.map(|end| read.nodes()[end].name.clone()), link.km.map_or(0, |km| (km * 10.0).round() as u32))
            };
            prop_assert_eq!(least(read.links().iter().map(link)), graph.expected(), "{}", file);
            prop_assert_eq!(read.links().len(), graph.expected().len());
        }
        let read = parse(graph.sndlib()).unwrap();
        prop_assert_eq!((read.links().len(), read.demand_count()), (graph.expected().len(), graph.links.len()));
    }

    #[test]
    fn damage_gives_an_error_or_a_sound_graph(graph in graphs(), edits in prop::collection::vec((any::<usize>(), 0..9usize, "[\\[\\]{}()<>\"',;#\n\t 0-9e.é-]{0,3}"), 1..4)) {
        for file in graph.files().into_iter().chain([graph.sndlib()]) {
            let mut bytes = file.into_bytes();
            for (at, removed, added) in &edits {
                let at = at % (bytes.len() + 1);
                bytes.splice(at..(at + removed).min(bytes.len()), added.bytes());
            }
            if let Ok(read) = parse(bytes) {
                prop_assert!(read.links().iter().all(|link| link.ends[0] != link.ends[1] && link.km.is_none_or(|km| km >= 0.0)));
                prop_assert!(roxmltree::Document::parse(&read.to_svg()).is_ok() && !read.to_svg().contains("NaN"));
            }
        }
    }

    #[test]
    fn no_table_of_small_numbers_panics(text in "([0-3a-]{0,1}[ ,;\n]){0,30}") {
        if let Ok(read) = parse(text) {
            prop_assert!(read.links().len() <= read.link_records());
        }
    }
}
