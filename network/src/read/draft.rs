//! A topology as a file lists it, and the rules that settle its repeats and gaps.

use crate::error::{Error, Result, bail, bail_at, counted, quoted};
use crate::limits;
use crate::topology::{Demand, Link, Node, Topology, great_circle_km};
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// Longitude and latitude.
    Globe((f64, f64)),
    /// A place in a drawing, which says nothing of distance.
    Plane((f64, f64)),
}

impl Place {
    pub(super) fn at(self) -> (f64, f64) {
        let (Place::Globe(at) | Place::Plane(at)) = self;
        at
    }
}

/// A link or demand, whose ends may be declared later in the file.
struct Record<T> {
    ends: [String; 2],
    value: T,
    line: usize,
}

#[derive(Default)]
pub(super) struct Draft {
    pub(super) notes: Vec<String>,
    pub(super) directed: bool,
    /// Whether a link may name a node that nothing declares.
    pub(super) open: bool,
    /// The unit that the file states for all its lengths, or nothing.
    pub(super) unit: String,
    nodes: Vec<Node>,
    index: HashMap<String, usize>,
    sketched: bool,
    links: Vec<Record<Option<f64>>>,
    demands: Vec<Record<f64>>,
}

impl Draft {
    pub(super) fn node(
        &mut self,
        id: &str,
        name: Option<&str>,
        place: Option<Place>,
        line: usize,
    ) -> Result<()> {
        limits::check(self.nodes.len() + 1, limits::NODES, "nodes", line)?;
        if self.index.insert(id.to_owned(), self.nodes.len()).is_some() {
            bail_at!(line, "a second node has the id {}, so links to it are ambiguous", quoted(id));
        }
        self.sketched |= matches!(place, Some(Place::Plane(_)));
        let name = name.unwrap_or(id).to_owned();
        self.nodes.push(Node { id: id.to_owned(), name, position: place.map(Place::at) });
        Ok(())
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().map(|node| node.id.as_str())
    }

    /// Keeps the links, for nodes that are about to be declared again.
    pub(super) fn forget_nodes(&mut self) {
        self.nodes.clear();
        self.index.clear();
    }

    /// Becomes another draft, with its own notes first.
    pub(super) fn replace_with(&mut self, mut other: Draft) {
        other.notes.splice(0..0, self.notes.drain(..));
        *self = other;
    }

    /// Declares a node by its id alone, unless it is known.
    pub(super) fn mention(&mut self, id: &str, line: usize) -> Result<()> {
        if self.index.contains_key(id) { Ok(()) } else { self.node(id, None, None, line) }
    }

    pub(super) fn link(&mut self, ends: [&str; 2], km: Option<f64>, line: usize) -> Result<()> {
        limits::check(self.links.len() + 1, limits::LINKS, "links", line)?;
        if let Some(km) = km.filter(|km| !(0.0..=limits::KM).contains(km)) {
            let cause = format!("a length of {km} km is not from 0 to {}", limits::KM);
            return Err(Error::at(line, cause).on_link(ends));
        }
        if ends.contains(&"") {
            bail_at!(line, "this link lacks one of its ends");
        }
        if self.open {
            ends.iter().try_for_each(|end| self.mention(end, line))?;
        }
        self.links.push(Record { ends: ends.map(str::to_owned), value: km, line });
        Ok(())
    }

    pub(super) fn demand(&mut self, ends: [&str; 2], weight: f64, line: usize) -> Result<()> {
        if weight < 0.0 {
            bail_at!(line, "a demand of {weight} is negative");
        }
        self.demands.push(Record { ends: ends.map(str::to_owned), value: weight, line });
        Ok(())
    }

    pub(super) fn note_once(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Says, once, that lengths with no unit are taken as kilometres.
    pub(super) fn assume_km(&mut self, what: &str, sure: bool) {
        let meaning = if sure { "to be in km" } else { "as the length in km" };
        self.note_choice(&format!("{what} is taken {meaning}"));
    }

    /// Says once how lengths were chosen. Every link could differ, so such notes are limited.
    pub(super) fn note_choice(&mut self, note: &str) {
        let room = self.notes.len() < 50;
        self.note_once(if room { note } else { "further notes on lengths are left out" });
    }

    pub(super) fn finish(mut self, format: &'static str) -> Result<Topology> {
        if self.nodes.is_empty() {
            bail!("read as {format}, it has no nodes");
        }
        let mut links = self.merge_links()?;
        let geographic = self.measure(&mut links);
        let demand = |record: &Record<f64>| {
            let [source, destination] = self.resolve(record)?;
            Ok(Demand { source, destination, weight: record.value, line: record.line })
        };
        let demands = self.demands.iter().map(demand).collect::<Result<_>>()?;
        self.make_names_distinct();
        let Draft { nodes, notes, .. } = self;
        let link_records = self.links.len();
        let mut topology = Topology {
            name: String::new(),
            format,
            nodes,
            links,
            link_records,
            geographic,
            demands,
            notes,
        };
        let parts = topology.components();
        if parts > 1 {
            topology
                .notes
                .push(format!("the network is in {parts} parts, with no route between them"));
        }
        Ok(topology)
    }

    fn resolve<T>(&self, record: &Record<T>) -> Result<[usize; 2]> {
        let [a, b] = record.ends.each_ref().map(|id| {
            let unknown = || Error::at(record.line, format!("no node has the id {}", quoted(id)));
            self.index.get(id).copied().ok_or_else(unknown)
        });
        Ok([a?, b?])
    }

    /// One link for each pair of neighbours, with the least length listed.
    fn merge_links(&mut self) -> Result<Vec<Link>> {
        let mut links: Vec<Link> = Vec::new();
        let mut position = HashMap::new();
        let mut listed = HashSet::new();
        let [mut loops, mut parallel, mut reversed, mut unequal] = [const { Vec::new() }; 4];
        for record in &self.links {
            let [a, b] = self.resolve(record)?;
            if a == b {
                loops.push(record.line);
                continue;
            }
            let new_direction = listed.insert([a, b]);
            match position.entry([a.min(b), a.max(b)]) {
                Entry::Vacant(entry) => {
                    entry.insert(links.len());
                    links.push(Link { ends: [a, b], km: record.value });
                }
                Entry::Occupied(entry) => {
                    if new_direction { &mut reversed } else { &mut parallel }.push(record.line);
                    let km = &mut links[*entry.get()].km;
                    if km.zip(record.value).is_some_and(|(old, new)| old != new) {
                        unequal.push(record.line);
                    }
                    *km = km.iter().copied().chain(record.value).reduce(f64::min);
                }
            }
        }
        self.tell(&loops, "self-loop", "ignored");
        self.tell(&parallel, "parallel link", "merged, adding no wavelengths");
        self.tell(&reversed, "link", "listed both ways and counted once");
        self.tell(&unequal, "link", "listed again with another length; the least is used");
        if self.directed && reversed.len() < links.len() {
            let one_way = counted(links.len() - reversed.len(), "link");
            self.notes.push(format!("{one_way} listed one way only, and taken to run both ways"));
        }
        Ok(links)
    }

    fn tell(&mut self, lines: &[usize], noun: &str, fate: &str) {
        if let Some(first) = lines.first() {
            self.notes
                .push(format!("{} {fate} (first on line {first})", counted(lines.len(), noun)));
        }
    }

    /// Fills in lengths from coordinates, and returns whether those are on the globe.
    fn measure(&mut self, links: &mut [Link]) -> bool {
        let places: Vec<_> = self.nodes.iter().filter_map(|node| node.position).collect();
        let in_range =
            places.iter().all(|(east, north)| east.abs() <= 360.0 && north.abs() <= 90.0);
        let spread = places.len() == 1 || places.iter().any(|place| *place != places[0]);
        let geographic = !self.sketched && in_range && spread;
        let unmeasured = links.iter().filter(|link| link.km.is_none()).count();
        for link in links.iter_mut().filter(|link| geographic && link.km.is_none()) {
            let [a, b] = link.ends.map(|end| self.nodes[end].position);
            link.km = a.zip(b).map(|(a, b)| great_circle_km(a, b));
        }
        let missing = links.iter().filter(|link| link.km.is_none()).count();
        if missing < unmeasured {
            let measured = counted(unmeasured - missing, "length");
            self.notes
                .push(format!("{measured} taken as the great-circle distance between the ends"));
        }
        if missing > 0 && !places.is_empty() && !geographic {
            self.notes.push(
                "the coordinates are not longitudes and latitudes, so they give no lengths".into(),
            );
        }
        if !places.is_empty() && places.len() < self.nodes.len() {
            self.notes.push(format!(
                "{} without coordinates",
                counted(self.nodes.len() - places.len(), "node")
            ));
        }
        if missing > 0 {
            self.notes.push(format!("{} without a length", counted(missing, "link")));
        }
        geographic
    }

    fn make_names_distinct(&mut self) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        for node in &self.nodes {
            *uses.entry(node.name.clone()).or_default() += 1;
        }
        let repeated: Vec<usize> =
            (0..self.nodes.len()).filter(|&i| uses[&self.nodes[i].name] > 1).collect();
        for &i in &repeated {
            let node = &mut self.nodes[i];
            while uses.contains_key(&node.name) {
                node.name = format!("{}#{}", node.name, node.id);
            }
            uses.insert(node.name.clone(), 1);
        }
        if let Some(&first) = repeated.first() {
            let count = repeated.len();
            let example = quoted(&self.nodes[first].name);
            self.notes.push(format!(
                "{count} nodes share labels, and are kept apart by id, as in {example}"
            ));
        }
    }
}
