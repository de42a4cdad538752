//! What papers and other tools call things, and the names that belong to another flag.

use crate::ProtocolFile;
use crate::policies::Assign;
use crate::qos::QosScheme;
use crate::rules::{Pick, Scheme};

/// Our name, and others for the same thing. Case, `-` and `_` do not count.
const SYNONYMS: &[(&str, &[&str])] = &[
    // Schemes, picks and protocols
    ("jit", &["just-in-time"]),
    ("jit+", &["jit-plus"]),
    ("e-jit", &["enhanced-jit"]),
    ("e-jit+", &["e-jit-plus", "enhanced-jit+"]),
    ("jet", &["just-enough-time", "void-filling", "delayed-reservation"]),
    ("tell-and-wait", &["taw", "two-way"]),
    ("first-fit", &["ff", "ffuc", "ffuc-vf", "first", "lowest"]),
    ("lauc", &["lauc-vf", "min-sv", "latest"]),
    ("best-fit", &["bf", "bf-vf"]),
    ("min-ev", &["minimum-ending-void"]),
    ("round-robin", &["rr"]),
    // Traffic and networks
    ("exponential", &["exp", "poisson", "markov", "memoryless"]),
    ("hyperexponential", &["h2"]),
    ("constant", &["fixed", "deterministic"]),
    ("pareto", &["heavy-tailed", "self-similar"]),
    ("line", &["path", "chain", "tandem", "linear"]),
    ("line:11", &["path", "chain", "tandem", "linear"]),
    ("torus:4x4", &["mesh", "grid", "manhattan"]),
    ("port", &["single", "link", "fibre", "fiber"]),
    ("km", &["distance", "length"]),
    // Flags and keys
    ("wavelengths", &["channels", "lambdas", "w"]),
    ("load", &["erlangs", "offered-load", "intensity", "traffic", "rho", "arrival-rate"]),
    ("mean-burst", &["burst-length", "burst-size", "burst-duration", "holding-time"]),
    ("t-oxc", &["switching-time", "configuration-time", "oxc"]),
    ("t-setup", &["processing-time", "processing-delay", "setup-time"]),
    ("t-link", &["propagation-delay", "link-delay"]),
    ("offset", &["offset-time"]),
    ("topology", &["network", "graph"]),
    ("layout", &["topology", "network"]),
    ("demands", &["traffic-matrix", "matrix"]),
    ("scheme", &["reservation", "scheduler", "algorithm"]),
    ("converters", &["conversion", "wavelength-conversion"]),
    ("cores", &["nodes", "hops"]),
    ("threads", &["jobs", "cpus", "processors", "workers", "cores"]),
    ("replications", &["runs", "repetitions", "trials"]),
    ("warm-up", &["transient"]),
    ("out", &["output"]),
    ("max-seconds", &["timeout", "time-limit"]),
    // Protocol files
    ("properties", &["property", "invariant", "invariants", "assertions"]),
    ("always", &["invariant", "assert"]),
    ("rows", &["transition", "transitions", "rules"]),
    ("guard", &["if", "when", "condition", "predicate"]),
    ("do", &["action", "actions", "effect"]),
    ("on", &["event", "trigger", "input"]),
    ("to", &["next", "target", "goto"]),
    ("parameters", &["constants", "params"]),
    ("variables", &["vars"]),
    ("source", &["ingress", "sender"]),
    ("core", &["switch", "intermediate"]),
    ("destination", &["dest", "egress", "receiver", "sink"]),
    // Commands
    ("check", &["verify", "model-check"]),
    ("analyze", &["analyse", "erlang"]),
    ("minimize", &["minimise"]),
    ("new", &["init", "create"]),
    ("examples", &["demo", "samples"]),
];

/// Names from the papers that are a scheme and a pick at once.
const SCHEDULERS: [(&str, Scheme, Pick); 6] = [
    ("lauc", Scheme::Horizon, Pick::Lauc),
    ("ffuc", Scheme::Horizon, Pick::FirstFit),
    ("lauc-vf", Scheme::Jet, Pick::Lauc),
    ("min-sv", Scheme::Jet, Pick::Lauc),
    ("ffuc-vf", Scheme::Jet, Pick::FirstFit),
    ("min-ev", Scheme::Jet, Pick::MinEv),
];

/// A name without what spellings of it differ in.
pub(super) fn folded(name: &str) -> String {
    // Edit distance is quadratic, and the start of a long name is enough to judge by.
    let kept = name.chars().filter(|c| !matches!(c, '-' | '_' | ' ')).take(80);
    kept.flat_map(char::to_lowercase).collect()
}

/// The one of `valid` that means what `name` does.
pub(super) fn synonym<'a>(name: &str, valid: &'a [String]) -> Option<&'a str> {
    let name = folded(name);
    let meant = SYNONYMS.iter().filter(|(_, others)| others.iter().any(|one| folded(one) == name));
    let mut found =
        meant.filter_map(|(ours, _)| valid.iter().find(|one| folded(one) == folded(ours)));
    found.next().map(String::as_str)
}

/// What `name` is, if it was given as a `kind` of thing and is known as another.
pub(super) fn other_meaning(kind: &str, name: &str) -> Option<String> {
    let scheduler = SCHEDULERS.iter().find(|(known, ..)| folded(known) == folded(name));
    if let (Some((known, scheme, pick)), "scheme" | "pick" | "protocol") = (scheduler, kind) {
        let known = known.to_uppercase();
        return Some(format!("{known} is the scheme `{scheme}` with the pick `{pick}`."));
    }
    let kinds: [(&str, &str, Vec<&str>); 8] = [
        ("scheme", "--scheme", Scheme::ALL.iter().map(|one| one.name()).collect()),
        ("pick", "--pick", Pick::ALL.iter().map(|one| one.name()).collect()),
        ("QoS scheme", "--qos", QosScheme::ALL.iter().map(|one| one.name()).collect()),
        ("policy", "--assign", Assign::ALL.iter().map(|one| one.name()).collect()),
        ("protocol", "`check` or --protocol", ProtocolFile::builtin_names().collect()),
        ("mechanism", "`check --mechanism`", vec!["learning", "pre-emption", "deflection"]),
        ("layout", "`check --layout`", vec!["merge", "fork"]),
        ("topology", "`simulate --topology`", vec!["ring", "torus", "nsfnet", "arpanet", "eon"]),
    ];
    kinds.iter().find(|(known, ..)| *known == kind)?;
    let stem = name.split(':').next().unwrap_or(name).to_lowercase();
    let (other, taker, _) = kinds.iter().find(|(.., names)| names.contains(&stem.as_str()))?;
    let is_own = kinds.iter().any(|(known, _, names)| *known == kind && names.contains(&&*stem));
    (!is_own).then(|| format!("that is a {other}, which {taker} takes."))
}
