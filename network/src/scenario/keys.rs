//! Every key of a scenario. Files, flags, the schema and results all derive from this one table.

use super::qos::{Adapt, Grouping, Rising, Stop};
use super::values::{Duration, Kind, OneOf, Or, Parsed, Plain, Real, Share, Whole};
use super::{Lengths, Release, Routing, Scenario, Signalling};
use crate::Decimal;
use burstcheck_spec::policies::{Assembly, Assign};
use burstcheck_spec::qos::BestEffort;
use burstcheck_spec::rules::{Pick, Scheme};
use serde_json::Value;

/// A key of a scenario file, which is also a flag.
///
/// ```
/// # use burstcheck_network::{Key, Scenario};
/// let key = Key::ALL.iter().find(|key| key.name == "t-oxc").unwrap();
/// assert_eq!(key.value(&Scenario::default()), "20us");
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Key {
    /// Its name.
    pub name: &'static str,
    /// The heading that it stands under in help.
    pub group: &'static str,
    /// A placeholder for its value.
    pub value_name: &'static str,
    /// What it means.
    pub help: &'static str,
    pub(super) set: fn(&mut Scenario, &str) -> Parsed<()>,
    pub(super) get: fn(&Scenario) -> Value,
    pub(super) schema: fn() -> Value,
}

impl Key {
    /// Its value in a scenario, as text that [`Scenario::set`] reads back.
    pub fn value(&self, scenario: &Scenario) -> String {
        match (self.get)(scenario) {
            Value::String(text) => text,
            other => other.to_string(),
        }
    }
}

fn schema_of<T>(kind: &impl Kind<T>, _field: &T) -> Value {
    kind.schema()
}

macro_rules! keys {
    ($($group:literal { $($name:literal $value_name:literal $field:ident: $kind:expr, $help:literal;)+ })+) => {
        impl Key {
            /// Every key, in the order of the manual.
            pub const ALL: &[Key] = &[$($(Key {
                name: $name,
                group: $group,
                value_name: $value_name,
                help: $help,
                set: |scenario, text| $kind.parse(text).map(|value| scenario.$field = value),
                get: |scenario| $kind.show(&scenario.$field),
                schema: || schema_of(&$kind, &Scenario::default().$field),
            },)+)+];
        }
    };
}

const MOST_BURSTS: u64 = 1_000_000_000_000;

keys! {
    "Network" {
        "topology" "NAME|FILE" topology: Plain,
            "A file, or port, line:N, ring:N, torus:4x4, D3T(1,19,7), nsfnet, arpanet, eon or stand-in";
        "link-km" "KM" link_km: Or("auto", Real(0.0, crate::limits::KM)),
            "The length of links that have none; auto is the median of the others, or 100";
        "routing" "km|hops" routing: OneOf(Routing::ALL),
            "What routes minimise";
        "hops" "A..B" hops: Or("auto", Plain),
            "For port: the switches that an offset allows for, uniform over this range; auto is 1..10";
        "encoding" "NAME" encoding: Or("auto", Plain),
            "The code page of files that are not Unicode, such as windows-1250";
        "decimal" "point|comma" decimal: OneOf(Decimal::ALL),
            "The decimal mark in tables";
    }
    "Traffic" {
        "load" "ERLANGS" load: Real(1e-6, 1e9),
            "Erlangs offered to the whole network: arrival rate times mean burst length";
        "demands" "FILE" demands: Plain,
            "A file of source, destination and weight; uniform; neighbours; topology (its file's own); or cross (on a line)";
        "mean-burst" "TIME" mean_burst: Duration(1),
            "The mean burst length";
        "lengths" "LAW" lengths: OneOf(Lengths::ALL),
            "exponential, hyperexponential, constant or pareto";
        "short-share" "SHARE" short_share: Share,
            "Hyperexponential lengths: the share of short bursts";
        "long-ratio" "RATIO" long_ratio: Real(1.0, 1e6),
            "Hyperexponential lengths: the long mean over the short";
        "pareto-shape" "SHAPE" pareto_shape: Real(1.01, 1000.0),
            "Pareto lengths: the tail index";
        "offset" "RULE|TIME" offset: Plain,
            "least (what each route needs), constant (what the longest needs), primary (no more for deflection), or a duration";
        "recorded" "FILE" recorded: Or("none", Plain),
            "Replay this table of time, source, destination, length and optional offset";
    }
    "Switches" {
        "scheme" "SCHEME" scheme: OneOf(Scheme::ALL),
            "jit, e-jit, jit+, e-jit+, horizon or jet";
        "pick" "PICK" pick: Or("auto", OneOf(Pick::ALL)),
            "first-fit, lauc, random, min-ev or best-fit; auto is the scheme's own";
        "wavelengths" "N" wavelengths: Whole(1, 65_536),
            "Data wavelengths on each fibre";
        "converters" "full|none|N" converters: Plain,
            "Wavelength converters at each switch; N is a bank that its ports share";
        "t-setup" "TIME" t_setup: Duration(0),
            "The time to process a setup";
        "t-oxc" "TIME" t_oxc: Duration(0),
            "The time to configure a cross-connect";
    }
    "Classes and change" {
        "classes" "SHARE[:LOSS],..." classes: Plain,
            "The share and the loss threshold of each class, highest first and best effort last, such as 0.3:0.001,0.7";
        "load-steps" "TIME:ERLANGS,..." load_steps: Or("none", Plain),
            "Changes of load, timed from the end of the warm-up, such as 60s:90,120s:70";
        "fan-out" "N" fan_out: Or("all", Whole(1, 100_000)),
            "The destinations that each source sends to at one time, drawn at random";
        "redraw-every" "TIME" redraw_every: Or("never", Duration(1)),
            "How often sources draw those destinations afresh";
        "redraw-share" "SHARE" redraw_share: Real(0.0, 1.0),
            "The share of sources that do";
    }
    "Quality of service" {
        "qos" "SCHEME" qos: Or("none", Plain),
            "How ports hold classes to their thresholds: rps, rps-swg, rps-dwg, rps-eswg, rps-edwg, erps, eds or eds-dwg; or extra-offset";
        "qos-best-effort" "bep|bed" qos_best_effort: OneOf(BestEffort::ALL),
            "With no wavelength free, best effort pre-empts a class under its threshold (bep) or is dropped (bed)";
        "qos-stop" "spg|spt" qos_stop: OneOf(Stop::ALL),
            "A class stops giving way gradually over its guard (spg), or at its threshold (spt)";
        "qos-guard" "SHARE" qos_guard: Share,
            "The guard, as a share of the threshold";
        "qos-margin" "SHARE" qos_margin: Or("none", Share),
            "Aim this far below each threshold, so that a run can show that it is met";
        "qos-memory" "N" qos_memory: Or("forever", Whole(100, MOST_BURSTS)),
            "A port halves a group's counts when it has seen this many of its bursts";
        "extra-offset" "TIME" extra_offset: Or("auto", Duration(1)),
            "What each class adds to the offset of the class below; auto is 5 mean bursts";
        "grouping" "RULE" grouping: OneOf(Grouping::ALL),
            "How a link groups flows: bundle (by class and hop count), class, fpg, opg-sc or opg-nc";
        "levels" "N" levels: Whole(2, 256),
            "The groups that a link has under fpg and opg, best effort included";
        "fpg-hops" "N,..." fpg_hops: Or("auto", Rising),
            "The hop counts at which fixed groups end; auto spaces them evenly";
        "adapt" "plu|pld|both" adapt: Or("none", OneOf(Adapt::ALL)),
            "After each cycle, move unsatisfied flows up (plu), satisfied flows down (pld), or both";
        "adapt-cycle" "TIME" adapt_cycle: Or("auto", Duration(1)),
            "The cycle; auto is the time in which an average flow at its threshold loses 20 bursts";
        "plu-safety" "SHARE" plu_safety: Share,
            "A group takes a flow only while its loss is under this share of its threshold";
        "pld-safety" "SHARE" pld_safety: Share,
            "A flow moves down only while its loss is within this share of its threshold";
    }
    "Assignment" {
        "converting-nodes" "NODE,..." converting_nodes: Or("all", Plain),
            "The nodes that have converters; the rest have none";
        "assign" "POLICY" assign: Or("none", OneOf(Assign::ALL)),
            "How a source chooses its wavelength: first-fit, random, first-fit-te, pwa, pwa-link, pwa-lambda, pwa-ratio, pwa-te, pwa-link-te, pwa-lambda-te, lwa or lwa-eo";
        "te-groups" "K" te_groups: Or("auto", Whole(1, 65_536)),
            "The -te policies: the groups of sources, each with a start wavelength; auto is up to 8";
        "pwa-increase" "STEP" pwa_increase: Real(0.001, 65_536.0),
            "PWA: what a success adds to a priority";
        "pwa-decrease" "STEP" pwa_decrease: Real(0.001, 65_536.0),
            "PWA: what a drop takes from it";
    }
    "Learning" {
        "lwa-success" "F" lwa_success: Real(0.001, 1e6),
            "LWA: what a success adds to the success degree";
        "lwa-fault" "G" lwa_fault: Real(0.001, 1e6),
            "LWA: what a drop adds to the fault degree";
        "ageing-period" "TIME" ageing_period: Or("never", Duration(1)),
            "LWA: how often the degrees age";
        "ageing-ratio" "SHARE" ageing_ratio: Real(0.0, 0.9999),
            "LWA: what ageing multiplies them by";
        "resend" "true|false" resend: Plain,
            "Whether the data of a lost burst goes again, merged with the pair's next burst";
        "preempt" "METRIC+..." preempt: Or("none", Plain),
            "Switches without converters pre-empt by success, hops, size, priority, or a sum such as size+hops";
        "preempt-margin" "RATIO" preempt_margin: Real(1.0, 1e6),
            "A burst must be worth over this many times its victim";
        "preempt-passing" "true|false" preempt_passing: Plain,
            "Whether a burst can be pre-empted once its cross-connect is being set up or used";
    }
    "Assembly" {
        "assembly" "timer|round-robin" assembly: Or("none", OneOf(Assembly::ALL)),
            "Assemble bursts from packets, which mean-burst and lengths then describe";
        "assembly-period" "TIME" assembly_period: Duration(1),
            "The timer, or the time between one pair's turns";
        "shortest-burst" "TIME" shortest_burst: Duration(0),
            "Less data than this waits for another period";
        "longest-burst" "TIME" longest_burst: Or("none", Duration(1)),
            "This much data leaves at once";
        "dba" "true|false" dba: Plain,
            "Dynamic Burst Aggregation: a shorter period while LWA learns a route";
        "dba-period" "TIME" dba_period: Duration(1),
            "DBA: the period while learning";
        "dba-timeout" "TIME" dba_timeout: Duration(1),
            "DBA: the longest that learning lasts";
        "dba-favoured" "RATIO" dba_favoured: Real(1.0, 1e9),
            "DBA: learning ends when a wavelength's success ratio is above this";
    }
    "Deflection" {
        "deflection" "ORDER" deflection: Whole(0, 64),
            "The other routes to try at each switch when the next link refuses a burst; 0 is no deflection";
        "deflection-threshold" "K" deflection_threshold: Or("none", Whole(1, 65_536)),
            "A link refuses deflected bursts while this many of its wavelengths are busy";
    }
    "Signalling" {
        "protocol" "NAME" protocol: Or("auto", OneOf(Signalling::ALL)),
            "e-jit+ or jumpstart; auto is e-jit+ for e-jit and e-jit+, and jumpstart for the rest";
        "release" "RULE" release: OneOf(Release::ALL),
            "estimated (setups announce lengths) or explicit (a release follows the last bit)";
        "rejects" "true|false" rejects: Plain,
            "Whether a refusal travels upstream and frees the switches there";
        "access-delay" "TIME" access_delay: Duration(0),
            "The delay from a source to its edge switch, which JumpStart's setup ack must cover";
    }
    "Run" {
        "bursts" "N" bursts: Whole(1, MOST_BURSTS),
            "Bursts to count, over all replications and after warm-up";
        "duration" "TIME" duration: Or("none", Duration(1)),
            "Count for this long in each replication, in place of a number of bursts";
        "interval" "TIME" interval: Or("none", Duration(1)),
            "Also give results over time, in periods of this length";
        "seed" "N" seed: Whole(0, u64::MAX),
            "The same seed gives the same result on any number of threads";
        "threads" "N" threads: Or("auto", Whole(1, 4096)),
            "Replications to run at once; auto is one for each core";
        "replications" "N" replications: Whole(1, 1000),
            "Independent runs, each with its own warm-up";
        "batches" "N" batches: Whole(1, 100),
            "Batches in each replication, or fewer if they would be too short to be independent";
        "warm-up" "TIME" warm_up: Or("auto", Duration(0)),
            "Simulated time before counting; auto is the longest route's delay and 20 holding times";
        "confidence" "SHARE" confidence: Share,
            "The level of the intervals";
        "precision" "SHARE" precision: Or("none", Share),
            "Run until the interval is within this share of the loss, such as 5%";
        "max-bursts" "N" max_bursts: Whole(1, MOST_BURSTS),
            "The longest run that precision may ask for";
        "gain-over" "NAME|FILE" gain_over: Or("none", Plain),
            "Run the same scenario on this topology too, and report the nodal degree gain";
    }
}
