//! What a scenario adds to plain reservation, and which additions make no sense together.

use crate::error::{Refusals, Result, refuse};
use crate::{Class, Conversion, Release, Scenario, Topology, where_true};
use burstcheck_spec::policies::{Assign, Metric};
use burstcheck_spec::rules::Queue;

impl Scenario {
    /// The keys that take this scenario beyond steady traffic on fixed routes through equal
    /// switches.
    ///
    /// ```
    /// let scenario = burstcheck_network::Scenario::from_toml("assign = 'pwa'")?;
    /// assert_eq!(scenario.mechanisms(), ["assign"]);
    /// # Ok::<(), burstcheck_network::Error>(())
    /// ```
    pub fn mechanisms(&self) -> Vec<&'static str> {
        where_true! {
            self.classes != [Class::ONLY] => "classes",
            self.qos.is_some() => "qos",
            self.qos_scheme().is_some() && self.grouping != crate::Grouping::Bundle => "grouping",
            self.adapt.is_some() => "adapt",
            self.load_steps.is_some() => "load-steps",
            self.fan_out.is_some() => "fan-out",
            self.converting_nodes.is_some() => "converting-nodes",
            self.node_converters.is_some() => "node-converters",
            self.assign.is_some() => "assign",
            self.preempt.is_some() => "preempt",
            self.resend => "resend",
            self.assembly.is_some() => "assembly",
            self.dba => "dba",
            self.deflection > 0 => "deflection",
        }
    }

    /// Whether the assignment policy learns from feedback.
    #[doc(hidden)]
    pub fn learns(&self) -> bool {
        use Assign::{FirstFit, FirstFitTe, Random};
        self.assign.is_some_and(|policy| !matches!(policy, FirstFit | Random | FirstFitTe))
    }

    /// Whether that policy is LWA or its edge-only variant.
    #[doc(hidden)]
    pub fn uses_lwa(&self) -> bool {
        matches!(self.assign, Some(Assign::Lwa | Assign::LwaEdgeOnly))
    }

    /// Whether switches can differ in their converters.
    pub(crate) fn lists_converters(&self) -> bool {
        self.converting_nodes.is_some() || self.node_converters.is_some()
    }

    fn preempts_by(&self, metric: Metric) -> bool {
        self.preempt.as_ref().is_some_and(|metrics| metrics.contains(&metric))
    }
}

pub(crate) fn check(scenario: &Scenario, topology: &Topology) -> Result<()> {
    refuse([assignment(scenario, topology), preemption(scenario), traffic(scenario, topology)])
}

fn assignment(scenario: &Scenario, topology: &Topology) -> Refusals {
    let assigns = scenario.assign.is_some();
    let sparse = scenario.converting_nodes.is_some();
    let own = scenario.node_converters.iter().flatten().map(|(_, own)| own);
    let has_bank =
        own.chain([&scenario.converters]).any(|one| matches!(one, Conversion::Bank(1..)));
    where_true! {
        topology.is_port() && scenario.node_converters.is_some() =>
            "node-converters: they matter only at the later switches of a route, and one port has none; give --topology",
        topology.is_port() && (assigns || sparse || scenario.preempt.is_some()) =>
            "assign, converting-nodes and preempt matter only at the later switches of a route, and one port has none; give --topology",
        sparse && scenario.converters == Conversion::Bank(0) =>
            "converting-nodes: these nodes get what `converters` says, and that is none",
        assigns && !scenario.lists_converters() && scenario.converters == Conversion::Full =>
            "assign: where every switch converts, a burst's first wavelength does not matter; give --converters none, or --converting-nodes",
        scenario.assign == Some(Assign::Lwa) && has_bank =>
            "assign: under lwa a converting switch chooses every burst's wavelength, which a shared bank cannot do; give --converting-nodes with full converters, or use lwa-eo",
        scenario.learns() && scenario.deflection > 0 =>
            "assign: this policy learns about one fixed route for each pair, and deflected bursts leave it; use first-fit, random or first-fit-te",
    }
}

fn preemption(scenario: &Scenario) -> Refusals {
    let preempts = scenario.preempt.is_some();
    where_true! {
        preempts && !scenario.lists_converters() && scenario.converters != Conversion::Bank(0) =>
            "preempt: only switches without converters pre-empt, and there are none; give --converters none, or --converting-nodes",
        preempts && scenario.scheme.facts().queue == Queue::TwoDeep =>
            "preempt: jit+ also refuses for the number of reservations, so no one burst is to blame; use e-jit+, horizon or jet",
        preempts && scenario.release == Release::Explicit =>
            "preempt: a switch must know when bursts end to tell which of them clash, and explicit release does not say",
        scenario.preempts_by(Metric::Success) && !scenario.uses_lwa() =>
            "preempt: the success ratio comes from learning; give --assign lwa or lwa-eo",
        scenario.preempts_by(Metric::Priority) && scenario.classes.len() == 1 =>
            "preempt: all bursts have the same priority; give --classes, such as 1/6,2/6,3/6",
    }
}

fn traffic(scenario: &Scenario, topology: &Topology) -> Refusals {
    let recorded = scenario.recorded.is_some();
    let timed = scenario.duration.is_some();
    let last_step = scenario.load_steps.iter().flatten().last().map(|step| step.at);
    let longest = scenario.longest_burst.map_or(u64::MAX, |longest| longest.0);
    let limited = scenario.shortest_burst.0 > 0 || scenario.longest_burst.is_some();
    where_true! {
        recorded && (timed || last_step.is_some() || scenario.fan_out.is_some()) =>
            "recorded: a recording brings its own times and pairs, so duration, load-steps and fan-out do not apply",
        last_step.is_some() && last_step >= scenario.duration =>
            "load-steps: give a --duration that goes beyond the last step",
        scenario.interval.is_some() && !timed && !recorded =>
            "interval: results over time need runs of one length; give --duration",
        timed && scenario.precision.is_some() =>
            "precision: a run of fixed duration cannot be made longer; raise replications",
        topology.is_port() && (scenario.fan_out.is_some() || scenario.assembly.is_some()) =>
            "fan-out and assembly need sources and destinations, and one port has none; try --topology line:2",
        scenario.redraw_every.is_some() && scenario.fan_out.is_none() =>
            "redraw-every: each source already sends to all its destinations; give --fan-out",
        scenario.assembly.is_none() && limited =>
            "shortest-burst and longest-burst limit assembled bursts; give --assembly",
        scenario.shortest_burst.0 > longest => "shortest-burst: it is above longest-burst",
        scenario.dba && !(scenario.assembly.is_some() && scenario.uses_lwa()) =>
            "dba: it shortens the period of assembly while LWA learns; give --assembly and --assign lwa",
        scenario.dba && scenario.dba_period > scenario.assembly_period =>
            "dba-period: it is meant to be shorter than assembly-period",
    }
}
