//! The built-in scenario files.

macro_rules! files {
    ($($name:literal,)+) => { &[$(($name, include_str!(concat!("../../scenarios/", $name))),)+] };
}

/// Each file's name and text.
pub(super) const ALL: &[(&str, &str)] = files![
    "ejit-channels.toml",
    "ejit-degree.toml",
    "ejit-load.toml",
    "ejit-oxc.toml",
    "ejit-queue.toml",
    "ejit-setup.toml",
    "korcak-dynamic.toml",
    "korcak-static.toml",
    "lui-adaptation.toml",
    "lui-fluctuation.toml",
    "lui-grouping.toml",
    "lui-three-classes.toml",
    "lui-two-classes.toml",
    "teng-assignment.toml",
    "teng-converters-line.csv",
    "teng-converters-line.toml",
    "teng-converters-torus.toml",
    "teng-equivalence.toml",
    "teng-path-1.toml",
    "teng-path-2.toml",
    "teng-path-3.toml",
    "teng-path-4.toml",
    "teng-path-5.toml",
    "teng-path-6.toml",
    "teng-port-1.toml",
    "teng-port-2.toml",
    "teng-port-3.toml",
    "teng-port-4.toml",
    "teng-port-5.toml",
    "teng-port-6.toml",
    "teng-table.toml",
    "teng-three-nodes.csv",
    "teng-three-nodes.toml",
    "zalesky-four-nodes.toml",
    "zalesky-nsfnet.toml",
];

/// The keys and values of a file's comment `# full: bursts = 1e6, replications = 30`.
pub(super) fn full_length(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let settings = text.lines().filter_map(|line| line.strip_prefix("# full: "));
    settings.flat_map(|line| line.split(", ")).filter_map(|setting| setting.split_once(" = "))
}
