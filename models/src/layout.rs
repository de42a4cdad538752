//! Where the nodes are, and the routes between them.
//!
//! Every layout is a line of cores. A burst's position is a depth: 0 at its source, `n` at core
//! `n`, and one past the last core at its destination.

#![allow(missing_docs)]

use burstcheck_spec::{Role, named_enum};

named_enum! {
    /// How sources and destinations attach to the line of cores.
    #[non_exhaustive]
    pub enum Layout: "layout" {
        /// One source and one destination.
        Line = "line",
        /// A second source joins at the second core, or at the only one.
        Merge = "merge",
        /// The last core serves two destinations.
        Fork = "fork",
        /// Both: each of two sources sends to each of two destinations.
        MergeFork = "merge-fork",
    }
}

/// A node: its depth, and which one it is where a layout has two sources or destinations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub depth: u8,
    pub branch: u8,
}

/// The way from one source to one destination.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    source: u8,
    destination: u8,
    /// The depth of its first core.
    pub entry: u8,
    /// The depth of its destination.
    pub exit: u8,
    pub(crate) offset: u8,
}

impl Layout {
    /// Whether it has a second source.
    #[doc(hidden)]
    pub fn merges(self) -> bool {
        matches!(self, Layout::Merge | Layout::MergeFork)
    }

    /// Whether it has a second destination.
    #[doc(hidden)]
    pub fn forks(self) -> bool {
        matches!(self, Layout::Fork | Layout::MergeFork)
    }

    /// `offset` is that of the longest route.
    pub(crate) fn routes(self, cores: u8, offset: u8, t_setup: u8) -> Vec<Route> {
        let main = Route { source: 0, destination: 0, entry: 1, exit: cores + 1, offset };
        let mut routes = vec![main];
        if self.merges() {
            let entry = cores.min(2);
            let offset = offset.saturating_sub((entry - 1) * t_setup);
            routes.push(Route { source: 1, entry, offset, ..main });
        }
        if self.forks() {
            routes
                .extend(routes.clone().into_iter().map(|route| Route { destination: 1, ..route }));
        }
        routes
    }

    pub(crate) fn node_name(self, node: Node, cores: u8) -> String {
        match node.depth {
            0 if self.merges() => format!("source{}", node.branch + 1),
            0 => "source".into(),
            depth if depth <= cores => format!("core{depth}"),
            _ if self.forks() => format!("dest{}", node.branch + 1),
            _ => "dest".into(),
        }
    }
}

impl Route {
    #[inline]
    pub fn next(&self, depth: u8) -> u8 {
        if depth == 0 { self.entry } else { depth + 1 }
    }

    #[inline]
    pub fn previous(&self, depth: u8) -> u8 {
        if depth == self.entry { 0 } else { depth - 1 }
    }

    #[inline]
    pub fn node(&self, depth: u8) -> Node {
        let branch = match depth {
            0 => self.source,
            _ if depth == self.exit => self.destination,
            _ => 0,
        };
        Node { depth, branch }
    }

    /// Which of the links into `depth` it takes: 1 for a second source's or destination's, else 0.
    #[inline]
    pub fn link_into(&self, depth: u8) -> u8 {
        self.node(depth).branch | self.node(self.previous(depth)).branch
    }

    #[inline]
    pub fn role(&self, depth: u8) -> Role {
        match depth {
            0 => Role::Source,
            _ if depth == self.exit => Role::Destination,
            _ if depth == self.entry => Role::Edge,
            _ => Role::Core,
        }
    }

    /// The links between its source and a depth.
    #[inline]
    pub(crate) fn hops_to(&self, depth: u8) -> u64 {
        (depth + 1).saturating_sub(self.entry).into()
    }

    /// What a row at a depth reads as `hops` and as `hops_left`.
    #[inline]
    pub fn hops(&self, depth: u8) -> [u8; 2] {
        let hops = self.hops_to(self.exit) as u8;
        [hops, hops - self.hops_to(depth) as u8]
    }

    /// The depths of its nodes, from the source on.
    pub fn depths(&self) -> impl Iterator<Item = u8> + use<> {
        std::iter::once(0).chain(self.entry..=self.exit)
    }
}
