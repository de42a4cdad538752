//! Nodes and the fibre pairs between them.

/// The format of a topology that came from no file.
pub(crate) const BUILT_IN: &str = "built-in";

/// A switch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// What links call it in its file.
    pub id: String,
    /// What people call it. No two nodes have the same name.
    pub name: String,
    /// Where to draw it: east and north, in degrees if the topology is geographic.
    pub position: Option<(f64, f64)>,
}

/// A pair of fibres, one in each direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The indices of its two nodes, which differ.
    pub ends: [usize; 2],
    /// Its length, given or worked out from coordinates.
    pub km: Option<f64>,
}

/// Traffic from one node to another, as a weight among all demands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Demand {
    pub(crate) source: usize,
    pub(crate) destination: usize,
    pub(crate) weight: f64,
    pub(crate) line: usize,
}

/// A network's graph, with no self-loops or parallel links.
///
/// ```
/// use burstcheck_network::{Decimal, Link, Node, ReadOptions, Topology};
///
/// let mut options = ReadOptions::default();
/// options.decimal = Decimal::Comma;
/// let topology = Topology::parse(b"source;target;km\nGent;Lille;74,500\n", &options)?;
/// let link: Link = topology.links()[0];
/// let end: &Node = &topology.nodes()[link.ends[1]];
/// assert_eq!((end.name.as_str(), link.km), ("Lille", Some(74.5)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Topology {
    pub(crate) name: String,
    pub(crate) format: &'static str,
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    pub(crate) link_records: usize,
    pub(crate) geographic: bool,
    pub(crate) demands: Vec<Demand>,
    pub(crate) notes: Vec<String>,
}

impl Topology {
    /// The built-in name, or the stem of the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The format that the file was found to have, or `built-in`.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// The nodes. Everything else refers to them by index.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// One link for each pair of neighbours.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// How many links the file listed, before repeats and self-loops were dropped.
    pub fn link_records(&self) -> usize {
        self.link_records
    }

    /// How many ordered pairs of nodes the file gives a demand for.
    pub fn demand_count(&self) -> usize {
        self.demands.len()
    }

    /// What was assumed, merged or ignored in reading it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of links at each node.
    pub fn degrees(&self) -> Vec<usize> {
        self.neighbours().iter().map(Vec::len).collect()
    }

    /// The number of parts between which there is no route.
    pub fn components(&self) -> usize {
        self.component_of().into_iter().max().map_or(0, |last| last + 1)
    }

    /// The most links between two connected nodes by the fewest, or `None` above 5,000 nodes.
    pub fn diameter(&self) -> Option<usize> {
        let neighbours = (self.nodes.len() <= 5000).then(|| self.neighbours())?;
        let farthest = |from| hops_from(&neighbours, from).into_iter().flatten().max();
        (0..self.nodes.len()).filter_map(farthest).max()
    }

    pub(crate) fn is_port(&self) -> bool {
        self.format == BUILT_IN && self.name == "port"
    }

    pub(crate) fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for &Link { ends: [a, b], .. } in &self.links {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        neighbours
    }

    pub(crate) fn component_of(&self) -> Vec<usize> {
        let neighbours = self.neighbours();
        let mut component = vec![usize::MAX; self.nodes.len()];
        let mut count = 0;
        for start in 0..self.nodes.len() {
            if component[start] != usize::MAX {
                continue;
            }
            let mut stack = vec![start];
            while let Some(node) = stack.pop() {
                if std::mem::replace(&mut component[node], count) == usize::MAX {
                    stack.extend(&neighbours[node]);
                }
            }
            count += 1;
        }
        component
    }
}

/// The fewest links from one node to each that it can reach.
pub(crate) fn hops_from(neighbours: &[Vec<usize>], from: usize) -> Vec<Option<usize>> {
    let mut hops = vec![None; neighbours.len()];
    hops[from] = Some(0);
    let mut queue = std::collections::VecDeque::from([(from, 0)]);
    while let Some((node, distance)) = queue.pop_front() {
        for &next in &neighbours[node] {
            if hops[next].is_none() {
                hops[next] = Some(distance + 1);
                queue.push_back((next, distance + 1));
            }
        }
    }
    hops
}

/// The haversine distance between two (longitude, latitude) points on the mean Earth sphere.
pub(crate) fn great_circle_km(a: (f64, f64), b: (f64, f64)) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let parallels = a.1.to_radians().cos() * b.1.to_radians().cos();
    let angle = haversine(b.1 - a.1) + parallels * haversine(b.0 - a.0);
    2.0 * 6371.0 * angle.sqrt().min(1.0).asin()
}
