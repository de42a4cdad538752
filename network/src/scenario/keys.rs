//! Every key of a scenario. Its fields, files, flags, schema and results derive from this table.

use super::choices::{Adapt, Grouping, Qos, Stop};
use super::choices::{
    Conversion, Demands, Lengths, Offset, Release, RouteTies, Routing, Signalling,
};
use super::lists::{Class, Each, LoadStep, Rising};
use super::protocol::{Amendments, AnyProtocol, GivenScheme, Parameter, WasSet};
use super::sizes::{BitRate, Length, Sizes, with_prefix};
use super::values::{Duration, Erlangs, Kind, OneOf, Or, Parsed, Plain, Real, Share, Whole};
use crate::error::{Error, Result, quoted};
use crate::{Decimal, Format};
use burstcheck_spec::policies::{Assembly, Assign, Metric};
use burstcheck_spec::qos::{BestEffort, Guaranteed};
use burstcheck_spec::rules::{Pick, Scheme};
use burstcheck_spec::{Ticks, UnknownName};
use serde_json::Value;
use std::ops::RangeInclusive;
use std::path::PathBuf;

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
    pub(super) fn named(name: &str) -> Result<&'static Key> {
        let dashed = name.replace('_', "-");
        Key::ALL.iter().find(|key| key.name == dashed).ok_or_else(|| {
            let unknown = UnknownName::new("key", name, Key::ALL.iter().map(|key| key.name));
            let advice =
                unknown.hint().unwrap_or("`burstcheck simulate --help` lists the keys".into());
            Error::new(format!("unknown key {}; {advice}", quoted(name)))
        })
    }

    /// Its value in a scenario, as text that [`Scenario::set`] reads back.
    pub fn value(&self, scenario: &Scenario) -> String {
        match (self.get)(scenario) {
            Value::String(text) => text,
            other => other.to_string(),
        }
    }
}

/// A row is a field with its type and default; its key's name, placeholder and kind; and its help.
macro_rules! keys {
    ($(#[$doc:meta])* $($group:literal { $(
        $field:ident: $type:ty = $default:expr, $name:literal $value_name:literal $kind:expr, $help:literal;
    )+ })+) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Scenario {
            $($(#[doc = $help] pub $field: $type,)+)+
            pub(super) sizes: Sizes,
            /// The value of the key `protocol` if that is a path, or a built-in that is no [`Signalling`]
            pub protocol_file: Option<String>,
            pub(super) scheme_was_set: WasSet,
        }

        impl Default for Scenario {
            fn default() -> Self {
                Scenario {
                    $($($field: $default,)+)+
                    sizes: Sizes::default(),
                    protocol_file: None,
                    scheme_was_set: WasSet::default(),
                }
            }
        }

        impl Key {
            /// Every key, in the order of the manual.
            pub const ALL: &[Key] = &[$($(Key {
                name: $name,
                group: $group,
                value_name: $value_name,
                help: $help,
                set: |scenario, text| {
                    scenario.$field = $kind.parse(text)?;
                    Kind::<$type>::note(&$kind, scenario, text);
                    Ok(())
                },
                get: |scenario| match scenario.size_of($name) {
                    Some(bytes) => with_prefix(bytes, "B").into(),
                    None => Kind::<$type>::noted(&$kind, scenario)
                        .unwrap_or_else(|| $kind.show(&scenario.$field)),
                },
                schema: || Kind::<$type>::schema(&$kind),
            },)+)+];
        }
    };
}

const MOST_BURSTS: u64 = 1_000_000_000_000;

keys! {
    /// The settings of one study. Each field is the [`Key`] of the same name. The default is one port
    /// with the times of Teng's third scenario.
    ///
    /// ```
    /// use burstcheck_network::*;
    ///
    /// let mut scenario = Scenario::from_toml("lengths = 'pareto'\nrouting = 'hops'\nscheme = 'jet'")?;
    /// assert_eq!((scenario.lengths, scenario.routing), (Lengths::Pareto, Routing::Hops));
    /// assert_eq!(scenario.resolved_protocol(), Signalling::JumpStart);
    ///
    /// // A key is set from text, as by a flag, or as a field.
    /// scenario.set("converters", "4")?;
    /// assert_eq!(scenario.converters, Conversion::Bank(4));
    /// scenario.topology = "line:5".into();
    /// scenario.demands = Demands::Cross;
    /// scenario.offset = Offset::Constant;
    /// scenario.release = Release::Explicit;
    /// let network = Network::new(&scenario)?;
    /// assert!(network.flows().iter().all(|flow| flow.offset == network.flows()[0].offset));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    "Network" {
        topology: String = "port".into(), "topology" "NAME|FILE" Plain,
            "A file, or port, line:N, ring:N, torus:4x4, D3T(1,19,7), nsfnet, arpanet, eon or stand-in";
        link_km: Option<f64> = None, "link-km" "KM" Or("auto", Real(0.0, crate::limits::KM)),
            "The length of links that have none; auto is the median of the others, or 100";
        routing: Routing = Routing::Km, "routing" "km|hops" OneOf(Routing::ALL),
            "What routes minimise";
        route_ties: RouteTies = RouteTies::Spread, "route-ties" "spread|lowest|random" OneOf(RouteTies::ALL),
            "Among equally short routes: spread the load, go by the lowest-numbered node, or draw one";
        route_seed: Option<u64> = None, "route-seed" "N" Or("auto", Whole(0, u64::MAX)),
            "The seed of that draw; auto is the run's own";
        routes: Option<PathBuf> = None, "routes" "FILE" Or("shortest", Plain),
            "A file with a route on each line, as its nodes in order; other pairs take their shortest";
        hops: Option<RangeInclusive<u32>> = None, "hops" "A..B" Or("auto", Plain),
            "For port: the switches that an offset allows for, uniform over this range; auto is 1..10";
        format: Format = Format::Auto, "format" "NAME" Plain,
            "The reader of the topology's file, or with a built-in topology of the traffic's: edge-list, matrix, adjacency-list, csv, xlsx, gml, graphml, dot, json, sndlib, gnpy or net2plan";
        encoding: Option<String> = None, "encoding" "NAME" Or("auto", Plain),
            "The code page of files that are not Unicode, such as windows-1250";
        decimal: Decimal = Decimal::Auto, "decimal" "point|comma" OneOf(Decimal::ALL),
            "The decimal mark in tables";
    }
    "Traffic" {
        load: f64 = 32.0, "load" "ERLANGS" Erlangs,
            "Erlangs offered to the whole network: arrival rate times mean burst length";
        demands: Demands = Demands::Uniform, "demands" "FILE" Plain,
            "A file of source, destination and weight; uniform; neighbours; topology (its file's own); or cross (on a line)";
        demands_both_ways: bool = false, "demands-both-ways" "true|false" Plain,
            "Whether each demand of a file also runs from its destination to its source";
        demands_format: Format = Format::Auto, "demands-format" "NAME" Plain,
            "The reader of the file of demands or of recorded bursts, named as for format";
        mean_burst: Ticks = Ticks(100_000_000), "mean-burst" "TIME|SIZE" Length(1),
            "The mean burst length, as a duration or as a size such as 125kB";
        bit_rate: u64 = 10_000_000_000, "bit-rate" "RATE" BitRate,
            "The bits a second of one wavelength, which turn sizes into durations and give the throughput";
        lengths: Lengths = Lengths::Exponential, "lengths" "LAW" OneOf(Lengths::ALL),
            "exponential, hyperexponential, constant or pareto";
        short_share: f64 = 0.8, "short-share" "SHARE" Share,
            "Hyperexponential lengths: the share of short bursts";
        long_ratio: f64 = 100.0, "long-ratio" "RATIO" Real(1.0, 1e6),
            "Hyperexponential lengths: the long mean over the short";
        pareto_shape: f64 = 2.5, "pareto-shape" "SHAPE" Real(1.01, 1000.0),
            "Pareto lengths: the tail index";
        offset: Offset = Offset::Least, "offset" "RULE|TIME" Plain,
            "least (what each route needs), constant (what the longest needs), primary (no more for deflection), or a duration";
        recorded: Option<PathBuf> = None, "recorded" "FILE" Or("none", Plain),
            "Replay this table of time, source, destination, length and optional offset";
    }
    "Switches" {
        scheme: Scheme = Scheme::EJitPlus, "scheme" "SCHEME" GivenScheme,
            "jit, e-jit, jit+, e-jit+, horizon or jet";
        pick: Option<Pick> = None, "pick" "PICK" Or("auto", OneOf(Pick::ALL)),
            "first-fit, lauc, random, min-ev, best-fit or next-fit; auto is the scheme's own";
        wavelengths: u32 = 64, "wavelengths" "N" Whole(1, 65_536),
            "Data wavelengths on each fibre";
        link_wavelengths: Option<Vec<(String, u32)>> = None, "link-wavelengths" "A-B:N,..." Or("none", Each(Whole(1, 65_536), "0-1:16,1-2:8")),
            "The links that have another number of wavelengths; A>B is one direction only";
        converters: Conversion = Conversion::Full, "converters" "full|none|N" Plain,
            "Wavelength converters at each switch; N is a bank that its ports share";
        node_converters: Option<Vec<(String, Conversion)>> = None, "node-converters" "NODE:N,..." Or("none", Each(Plain, "0:full,1:4,2:none")),
            "The switches that have other converters: full, none or a number for each";
        t_setup: Ticks = Ticks(1_000_000), "t-setup" "TIME" Duration(0),
            "The time to process a setup";
        t_oxc: Ticks = Ticks(20_000_000), "t-oxc" "TIME" Duration(0),
            "The time to configure a cross-connect";
    }
    "Classes and change" {
        classes: Vec<Class> = vec![Class::ONLY], "classes" "SHARE[:LOSS],..." Plain,
            "The share and the loss threshold of each class, highest first and best effort last, such as 0.3:0.001,0.7";
        load_steps: Option<Vec<LoadStep>> = None, "load-steps" "TIME:ERLANGS,..." Or("none", Plain),
            "Changes of load, timed from the end of the warm-up, such as 60s:90,120s:70";
        fan_out: Option<u32> = None, "fan-out" "N" Or("all", Whole(1, 100_000)),
            "The destinations that each source sends to at one time, drawn at random";
        redraw_every: Option<Ticks> = None, "redraw-every" "TIME" Or("never", Duration(1)),
            "How often sources draw those destinations afresh";
        redraw_share: f64 = 1.0, "redraw-share" "SHARE" Real(0.0, 1.0),
            "The share of sources that do";
    }
    "Quality of service" {
        qos: Option<Qos> = None, "qos" "SCHEME" Or("none", Plain),
            "How ports hold classes to their thresholds: rps, rps-swg, rps-dwg, rps-eswg, rps-edwg, erps, eds or eds-dwg; or extra-offset";
        qos_best_effort: BestEffort = BestEffort::Preempts, "qos-best-effort" "bep|bed" OneOf(BestEffort::ALL),
            "With no wavelength free, best effort pre-empts a class under its threshold (bep) or is dropped (bed)";
        qos_guaranteed: Guaranteed = Guaranteed::Always, "qos-guaranteed" "always|ratio" OneOf(Guaranteed::ALL),
            "Under rps and erps, a guaranteed burst pre-empts best effort always, or only as its class nears its threshold (ratio)";
        qos_stop: Stop = Stop::Gradual, "qos-stop" "spg|spt" OneOf(Stop::ALL),
            "A class stops giving way gradually over its guard (spg), or at its threshold (spt)";
        qos_guard: f64 = 0.2, "qos-guard" "SHARE" Share,
            "The guard, as a share of the threshold";
        qos_margin: Option<f64> = None, "qos-margin" "SHARE" Or("none", Share),
            "Aim this far below each threshold, so that a run can show that it is met";
        qos_memory: Option<u64> = None, "qos-memory" "N" Or("forever", Whole(100, MOST_BURSTS)),
            "A port halves a group's counts when it has seen this many of its bursts";
        extra_offset: Option<Ticks> = None, "extra-offset" "TIME" Or("auto", Duration(1)),
            "What each class adds to the offset of the class below; auto is 5 mean bursts";
        grouping: Grouping = Grouping::Bundle, "grouping" "RULE" OneOf(Grouping::ALL),
            "How a link groups flows: bundle (by class and hop count), class, fpg, opg-sc or opg-nc";
        levels: u32 = 5, "levels" "N" Whole(2, 256),
            "The groups that a link has under fpg and opg, best effort included";
        fpg_hops: Option<Vec<u32>> = None, "fpg-hops" "N,..." Or("auto", Rising),
            "The hop counts at which fixed groups end; auto spaces them evenly";
        adapt: Option<Adapt> = None, "adapt" "plu|pld|both" Or("none", OneOf(Adapt::ALL)),
            "After each cycle, move unsatisfied flows up (plu), satisfied flows down (pld), or both";
        adapt_cycle: Option<Ticks> = None, "adapt-cycle" "TIME" Or("auto", Duration(1)),
            "The cycle; auto is the time in which an average flow at its threshold loses 20 bursts";
        plu_safety: f64 = 0.9, "plu-safety" "SHARE" Share,
            "A group takes a flow only while its loss is under this share of its threshold";
        pld_safety: f64 = 0.7, "pld-safety" "SHARE" Share,
            "A flow moves down only while its loss is within this share of its threshold";
    }
    "Assignment" {
        converting_nodes: Option<Vec<String>> = None, "converting-nodes" "NODE,..." Or("all", Plain),
            "The nodes that have converters; the rest have none";
        assign: Option<Assign> = None, "assign" "POLICY" Or("none", OneOf(Assign::ALL)),
            "How a source chooses its wavelength: first-fit, random, first-fit-te, pwa, pwa-link, pwa-lambda, pwa-ratio, pwa-te, pwa-link-te, pwa-lambda-te, lwa or lwa-eo";
        te_groups: Option<u32> = None, "te-groups" "K" Or("auto", Whole(1, 65_536)),
            "The -te policies: the groups of sources, each with a start wavelength; auto is up to 8";
        pwa_increase: f64 = 0.3, "pwa-increase" "STEP" Real(0.001, 65_536.0),
            "PWA: what a success adds to a priority";
        pwa_decrease: f64 = 1.0, "pwa-decrease" "STEP" Real(0.001, 65_536.0),
            "PWA: what a drop takes from it";
        pwa_first: f64 = 0.5, "pwa-first" "SHARE" Real(0.0, 1.0),
            "Under pwa-ratio, the priority of a wavelength that no burst has tried";
    }
    "Learning" {
        lwa_success: f64 = 1.0, "lwa-success" "F" Real(0.001, 1e6),
            "LWA: what a success adds to the success degree";
        lwa_fault: f64 = 4.0, "lwa-fault" "G" Real(0.001, 1e6),
            "LWA: what a drop adds to the fault degree";
        ageing_period: Option<Ticks> = Some(Ticks(20_000_000_000)), "ageing-period" "TIME" Or("never", Duration(1)),
            "LWA: how often the degrees age";
        ageing_ratio: f64 = 0.9, "ageing-ratio" "SHARE" Real(0.0, 0.9999),
            "LWA: what ageing multiplies them by";
        resend: bool = false, "resend" "true|false" Plain,
            "Whether the data of a lost burst goes again, merged with the pair's next burst";
        preempt: Option<Vec<Metric>> = None, "preempt" "METRIC+..." Or("none", Plain),
            "Switches without converters pre-empt by success, hops, size, priority, or a sum such as size+hops";
        preempt_margin: f64 = 1.25, "preempt-margin" "RATIO" Real(1.0, 1e6),
            "A burst must be worth over this many times its victim";
        preempt_passing: bool = false, "preempt-passing" "true|false" Plain,
            "Whether a burst can be pre-empted once its cross-connect is being set up or used";
    }
    "Assembly" {
        assembly: Option<Assembly> = None, "assembly" "timer|round-robin" Or("none", OneOf(Assembly::ALL)),
            "Assemble bursts from packets, which mean-burst and lengths then describe";
        assembly_period: Ticks = Ticks(6_000_000_000), "assembly-period" "TIME" Duration(1),
            "The timer, or the time between one pair's turns";
        shortest_burst: Ticks = Ticks(0), "shortest-burst" "TIME|SIZE" Length(0),
            "Less data than this waits for another period";
        longest_burst: Option<Ticks> = None, "longest-burst" "TIME|SIZE" Or("none", Length(1)),
            "This much data leaves at once";
        dba: bool = false, "dba" "true|false" Plain,
            "Dynamic Burst Aggregation: a shorter period while LWA learns a route";
        dba_period: Ticks = Ticks(1_200_000_000), "dba-period" "TIME" Duration(1),
            "DBA: the period while learning";
        dba_timeout: Ticks = Ticks(50_000_000_000), "dba-timeout" "TIME" Duration(1),
            "DBA: the longest that learning lasts";
        dba_favoured: f64 = 10.0, "dba-favoured" "RATIO" Real(1.0, 1e9),
            "DBA: learning ends when a wavelength's success ratio is above this";
    }
    "Deflection" {
        deflection: u32 = 0, "deflection" "ORDER" Whole(0, 64),
            "The other routes to try at each switch when the next link refuses a burst; 0 is no deflection";
        deflection_threshold: Option<u32> = None, "deflection-threshold" "K" Or("none", Whole(1, 65_536)),
            "A link refuses deflected bursts while this many of its wavelengths are busy";
    }
    "Signalling" {
        protocol: Option<Signalling> = None, "protocol" "NAME|FILE" AnyProtocol,
            "e-jit+ or jumpstart; or a file, jet or tell-and-wait, which bring their own scheme unless one is given; auto is e-jit+ for e-jit and e-jit+, and jumpstart for the rest";
        release: Release = Release::Estimated, "release" "RULE" OneOf(Release::ALL),
            "estimated (setups announce lengths) or explicit (a release follows the last bit)";
        rejects: bool = true, "rejects" "true|false" Plain,
            "Whether a refusal travels upstream and frees the switches there";
        access_delay: Ticks = Ticks(0), "access-delay" "TIME" Duration(0),
            "The delay from a source to its edge switch, which JumpStart's setup ack must cover";
    }
    "A protocol's rows" {
        run_rows: bool = false, "run-rows" "true|false" Plain,
            "Send every message and follow the light, even for e-jit+ and jumpstart. A protocol file does that too, as do the next eight keys";
        with: Option<Vec<String>> = None, "with" "AMENDMENT" Or("none", Amendments),
            "Apply optional amendments too; join several with +";
        without: Option<Vec<String>> = None, "without" "AMENDMENT" Or("none", Amendments),
            "Leave amendments out; join several with +";
        published: bool = false, "published" "true|false" Plain,
            "Start from the rows as published, with no amendment";
        parameters: Option<Vec<(String, Parameter)>> = None, "set" "NAME=VALUE,..." Or("none", Plain),
            "Give parameters of the protocol a duration or a number, such as KA_Time=20ms";
        tick: Option<Ticks> = None, "tick" "TIME" Or("auto", Duration(1)),
            "What 1 stands for where the protocol uses a plain number as a time; auto is the mean burst length";
        message_loss: f64 = 0.0, "message-loss" "RATE" Real(0.0, 1.0),
            "The chance that a link loses a message";
        jitter: Ticks = Ticks(0), "jitter" "TIME" Duration(0),
            "The most by which a link delays a message beyond the light";
        queueing: bool = false, "queueing" "true|false" Plain,
            "Whether setups wait for a switch's one processor";
        flood_limit: u32 = 1000, "flood-limit" "N" Whole(10, 1_000_000),
            "Stop if a burst of mean length fires more rows than this for each node of its route";
    }
    "Run" {
        bursts: u64 = 4_000_000, "bursts" "N" Whole(1, MOST_BURSTS),
            "Bursts to count, over all replications and after warm-up";
        duration: Option<Ticks> = None, "duration" "TIME" Or("none", Duration(1)),
            "Count for this long in each replication, in place of a number of bursts";
        interval: Option<Ticks> = None, "interval" "TIME" Or("none", Duration(1)),
            "Also give results over time, in periods of this length";
        seed: u64 = 1, "seed" "N" Whole(0, u64::MAX),
            "The same seed gives the same result on any number of threads";
        threads: Option<u32> = None, "threads" "N" Or("auto", Whole(1, 4096)),
            "Replications to run at once; auto is one for each core";
        replications: u32 = 4, "replications" "N" Whole(1, 1000),
            "Independent runs, each with its own warm-up";
        batches: u32 = 8, "batches" "N" Whole(1, 100),
            "Batches in each replication, or fewer if they would be too short to be independent";
        warm_up: Option<Ticks> = None, "warm-up" "TIME" Or("auto", Duration(0)),
            "Simulated time before counting; auto is the longest route's delay and 20 holding times";
        confidence: f64 = 0.95, "confidence" "SHARE" Share,
            "The level of the intervals";
        precision: Option<f64> = None, "precision" "SHARE" Or("none", Share),
            "Run until the interval is within this share of the loss, such as 5%";
        max_bursts: u64 = 1_000_000_000, "max-bursts" "N" Whole(1, MOST_BURSTS),
            "The longest run that precision may ask for";
        gain_over: Option<String> = None, "gain-over" "NAME|FILE" Or("none", Plain),
            "Run the same scenario on this topology too, and report the nodal degree gain";
    }
}
