//! The instances on which SPIN and burstcheck must agree.

use burstcheck_models::Network;
use burstcheck_spec::{ProtocolFile, Selection};

/// A protocol; `amended`, `published` or an amendment to leave out; and the bounds.
pub(crate) type Case = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
pub(crate) const CASES: &[Case] = &[
    ("e-jit+", "published", "cores = 3, wavelengths = 2, losses = 1, errors = 1, closes = 1"),
    ("e-jit+", "published", "layout = 'merge', cores = 2, bursts = 2, lengths = ['short', 'long']"),
    ("e-jit+", "published", "layout = 'fork', cores = 2, bursts = 2, lengths = ['short']"),
    ("e-jit+", "published", "bursts = 'forever', in_flight = 1, closes = 1"),
    ("e-jit+", "amended", "cores = 3, wavelengths = 2, losses = 1, errors = 1, closes = 1"),
    ("e-jit+", "amended", "layout = 'merge', cores = 2, bursts = 'forever', lengths = ['short', 'unannounced']"),
    ("e-jit+", "amended", "layout = 'fork', cores = 2, bursts = 2, wavelengths = 2, queueing = true, offset = 4, lengths = ['short']"),
    ("e-jit+", "amended", "cores = 2, bursts = 2, queueing = true, lengths = ['short']"),
    ("e-jit+", "amended", "cores = 2, jitter = 1, closes = 1, errors = 1"),
    ("e-jit+", "amended", "cores = 2, t_link = 3, t_setup = 2, t_oxc = 0, keepalive_losses = 1"),
    ("e-jit+", "amended", "cores = 2, keepalive_losses = 1, parameters = { KA_Hold = 5 }"),
    ("e-jit+", "amended", "layout = 'fork', cores = 2, bursts = 2, losses = 1, lengths = ['unannounced']"),
    ("e-jit+", "amended", "bursts = 2, wavelengths = 2, scheme = 'horizon', t_setup = 0"),
    ("e-jit+", "amended", "layout = 'merge', cores = 2, bursts = 3, in_flight = 2, scheme = 'jet', lengths = ['short']"),
    ("e-jit+", "amended", "bursts = 3, offset = 4, scheme = 'jit+', lengths = ['short']"),
    ("e-jit+", "amended", "bursts = 3, offset = 4, scheme = 'jit+either', lengths = ['short']"),
    ("e-jit+", "amended", "layout = 'fork', cores = 2, bursts = 2, scheme = 'e-jit+end', lengths = ['short', 'long']"),
    ("e-jit+", "amended", "bursts = 2, scheme = 'e-jit+no-oxc'"),
    ("e-jit+", "keepalive-hold", "cores = 2"),
    ("e-jit+", "core-keepalive-timeout", "losses = 1"),
    ("e-jit+", "destination-close", "closes = 1"),
    ("e-jit+", "failure-upstream", "cores = 3, errors = 1"),
    ("e-jit+", "update-offset", "cores = 2"),
    ("e-jit+", "configure-in-turn", "bursts = 2, offset = 4"),
    ("e-jit+", "refuse-when-full", "layout = 'merge', cores = 2, bursts = 2, lengths = ['long']"),
    ("e-jit+", "count-queueing", "cores = 2, bursts = 2, wavelengths = 2, queueing = true, offset = 4, lengths = ['short']"),
    ("jumpstart", "published", "cores = 2, bursts = 2"),
    ("jumpstart", "published", "cores = 3, wavelengths = 2, losses = 1, errors = 1, closes = 1"),
    ("jumpstart", "published", "layout = 'fork', cores = 2, bursts = 2, losses = 1, errors = 1, lengths = ['unannounced']"),
    ("jumpstart", "amended", "cores = 3, wavelengths = 2, losses = 1, errors = 1, closes = 1"),
    ("jumpstart", "amended", "layout = 'merge', cores = 2, bursts = 'forever', lengths = ['short']"),
    ("jumpstart", "amended", "layout = 'fork', cores = 2, bursts = 2, wavelengths = 2, any_pick = true, queueing = true, lengths = ['short']"),
    ("jumpstart", "amended", "layout = 'merge', bursts = 2, scheme = 'e-jit', closes = 1, lengths = ['short']"),
    ("jumpstart", "amended", "jitter = 1, losses = 1"),
    ("jumpstart", "ack-timeout", "bursts = 'forever', in_flight = 1, losses = 1"),
    ("jumpstart", "connect-before-ack", "losses = 1"),
    ("jumpstart", "keepalive", "cores = 2, losses = 1"),
    ("source-completes-after-failure", "amended", "cores = 2, errors = 1"),
    ("dest-fails-every-good-burst", "amended", ""),
    ("dest-never-offers", "amended", "closes = 1"),
    ("core-holds-50-ticks", "amended", "closes = 1"),
    ("source-never-releases", "amended", "cores = 2, closes = 1"),
    ("keepalive-threshold", "amended", "every_length = true"),
    ("repeater", "amended", "losses = 1"),
    ("closer", "amended", "losses = 1"),
    ("muddler", "amended", ""),
    ("e-jit+ with properties", "amended", "bursts = 2, offset = 4"),
    ("e-jit+ with properties", "keepalive-hold", "cores = 2, t_link = 2, losses = 1, closes = 1"),
    ("jumpstart with properties", "amended", "layout = 'merge', cores = 2, bursts = 2, wavelengths = 2, lengths = ['short']"),
    ("jumpstart with properties", "amended", "layout = 'fork', bursts = 'forever', in_flight = 1, errors = 1"),
    ("spinner", "amended", "errors = 1"),
    ("spinner", "amended", "parameters = { Patience = 2 }"),
    ("awkward", "amended", "bursts = 2, wavelengths = 2, errors = 1, queueing = true"),
    ("awkward", "amended", "parameters = { Sum = 12 }"),
    ("jet", "amended", "layout = 'merge-fork', cores = 2, bursts = 2, closes = 1, lengths = ['short']"),
    ("backward", "amended", "layout = 'fork', bursts = 2, wavelengths = 2, no_converters = true, lengths = ['short']"),
    ("retry", "amended", "cores = 2, losses = 2, closes = 1, jitter = 1, lengths = ['short']"),
    ("retry-forgets-setup", "amended", "cores = 2, errors = 1, closes = 1, offset = 7"),
    ("calculator", "amended", "wavelengths = 3, jitter = 1"),
];

pub(crate) const SPINNER: &str = include_str!("protocols/spinner.toml");
const AWKWARD: &str = include_str!("protocols/awkward.toml");

pub(crate) fn network((protocol, variant, bounds): Case) -> Network {
    let file = match protocol {
        "spinner" => parse(SPINNER),
        "calculator" => parse(include_str!("protocols/calculator.toml")),
        "backward" => parse(include_str!("../../../examples/protocols/backward.toml")),
        "retry" => parse(include_str!("../../../examples/protocols/retry.toml")),
        "awkward" => parse(AWKWARD),
        "repeater" => parse(
            &text_of("e-jit+")
                .replace(r#""upper ! Failure"]"#, r#""upper ! Failure", "upper ! Close"]"#),
        ),
        "closer" => parse(&text_of("jumpstart").replace("upper ! Failure", "upper ! Close")),
        "muddler" => parse(
            &text_of("jumpstart")
                .replace("upper ! Transmission_Complete", "upper ! Close")
                .replacen("upper ! Close", "upper ! Transmission_Complete", 1)
                .replace("upper ! Connected", "upper ! Failure"),
        ),
        name => match name.strip_suffix(" with properties") {
            Some(name) => parse(&(text_of(name) + &fixture("properties"))),
            None => parse(&text_of(name)),
        },
    };
    let selection = match variant {
        "amended" => Selection::default(),
        "published" => Selection::published(),
        amendment => Selection::default().without(amendment),
    };
    on(&file, &selection, bounds)
}

/// The protocol in `text`, on the smallest instance.
pub(crate) fn smallest(text: &str) -> Network {
    on(&parse(text), &Selection::default(), "")
}

/// A built-in protocol, or one with a known fault.
fn text_of(name: &str) -> String {
    ProtocolFile::builtin(name)
        .map_or_else(|_| fixture(&format!("faults/{name}")), |file| file.text().to_owned())
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/fixtures/{name}.toml", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn parse(text: &str) -> ProtocolFile {
    ProtocolFile::parse("test.toml", text.as_bytes()).unwrap_or_else(|error| panic!("{error}"))
}

fn on(file: &ProtocolFile, selection: &Selection, bounds: &str) -> Network {
    let bounds: toml::Value = format!("{{ {bounds} }}").parse().unwrap();
    Network::new(file.compile(selection).unwrap(), &bounds.try_into().unwrap()).unwrap()
}
