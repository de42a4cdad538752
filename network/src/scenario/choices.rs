//! The keys whose value is one of a few choices.

use burstcheck_spec::qos::QosScheme;
use burstcheck_spec::{Ticks, named_enum};
use std::path::PathBuf;

named_enum! {
    /// What routes minimise.
    #[non_exhaustive]
    pub enum Routing: "routing" {
        /// Length, and then the number of links.
        Km = "km",
        /// The number of links, and then length.
        Hops = "hops",
    }
}

named_enum! {
    /// Which of several equally short routes is taken.
    #[non_exhaustive]
    pub enum RouteTies: "tie rule" {
        /// The one whose fibres carry fewest other routes.
        Spread = "spread",
        /// At each node, the one through the neighbour that the topology lists first.
        Lowest = "lowest",
        /// At each node, one drawn for each destination.
        Random = "random",
    }
}

named_enum! {
    /// The distribution of burst lengths.
    pub enum Lengths: "distribution" {
        /// Exponential.
        Exponential = "exponential",
        /// Exponential with a short mean or a long one (Teng 3.2).
        Hyperexponential = "hyperexponential",
        /// Always the mean.
        Constant = "constant",
        /// Pareto of the first kind.
        Pareto = "pareto",
    }
}

named_enum! {
    /// The signalling protocol, with all its amendments.
    #[non_exhaustive]
    pub enum Signalling: "protocol" {
        /// The source chooses the offset, and sends without waiting for an answer.
        EJitPlus = "e-jit+",
        /// The source waits for a setup ack from its edge switch.
        JumpStart = "jumpstart",
    }
}

named_enum! {
    /// How a switch learns that a burst is over.
    #[non_exhaustive]
    pub enum Release: "release" {
        /// The setup announces the length.
        Estimated = "estimated",
        /// The length is unannounced, and a release message follows the last bit.
        Explicit = "explicit",
    }
}

/// How the load is shared among pairs of nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demands {
    /// Equally among all ordered pairs that have a route.
    Uniform,
    /// Teng's through and cross traffic on a line (2.3.2).
    Cross,
    /// As the topology's own file says.
    Topology,
    /// As this file says.
    File(PathBuf),
    /// Equally among all ordered pairs that a link joins.
    Neighbours,
}

/// The offset that a burst starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Offset {
    /// The least that its route needs, or the longest that it can be deflected onto.
    Least,
    /// The least that the longest route needs.
    Constant,
    /// This, which may be too little.
    Fixed(Ticks),
    /// The least that its primary route needs, which may be too little once it is deflected.
    Primary,
}

/// The wavelength converters of each switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conversion {
    /// As many as are needed.
    Full,
    /// A bank of this many, shared by its ports. 0 is no conversion.
    Bank(u32),
}

/// How classes are told apart.
///
/// ```
/// # use burstcheck_network::{Qos, Scenario};
/// let scenario = Scenario::from_toml("classes = '0.3,0.7' \n qos = 'extra-offset'")?;
/// assert_eq!(scenario.qos, Some(Qos::ExtraOffset));
/// # Ok::<(), burstcheck_network::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Qos {
    /// Every port holds the classes to their thresholds.
    PerHop(QosScheme),
    /// Higher classes reserve further ahead. Ports know nothing of classes.
    ExtraOffset,
}

named_enum! {
    /// How a class stops giving way as it nears its threshold (Lui 3.2.2.3).
    #[non_exhaustive]
    pub enum Stop: "stop" {
        /// At the threshold.
        Hard = "spt",
        /// Gradually, over the guard below it.
        Gradual = "spg",
    }
}

named_enum! {
    /// How a link puts bundles, the flows of one class and hop count, into groups (Lui 4.3).
    ///
    /// ```
    /// # use burstcheck_network::{Adapt, Grouping, Scenario, Stop};
    /// let scenario = Scenario::from_toml("grouping = 'fpg'\nadapt = 'plu'\nqos-stop = 'spt'")?;
    /// assert_eq!((scenario.grouping, scenario.adapt), (Grouping::Fixed, Some(Adapt::Upgrade)));
    /// assert_eq!(scenario.qos_stop, Stop::Hard);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[non_exhaustive]
    pub enum Grouping: "grouping" {
        /// A group for each bundle.
        Bundle = "bundle",
        /// A group for each class.
        Class = "class",
        /// The same ranges of hop counts on every link.
        Fixed = "fpg",
        /// The groups that waste least on each link, each within one class.
        OptimalInClass = "opg-sc",
        /// The groups that waste least on each link, across classes.
        Optimal = "opg-nc",
    }
}

named_enum! {
    /// How flows change groups as a run goes on (Lui 4.5).
    #[non_exhaustive]
    pub enum Adapt: "adaptation" {
        /// Flows over their threshold move up.
        Upgrade = "plu",
        /// Flows well under it move down.
        Degrade = "pld",
        /// First down, then up.
        Both = "both",
    }
}
