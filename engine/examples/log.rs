//! Writes a port's decisions as a log for `burstcheck validate`.
//!
//! `cargo run --release -p burstcheck-engine --example log -- jet 64 3000000 > run.jsonl`

use burstcheck_engine::{BurstId, Port, Scheme, Setup, Ticks, Timing};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::io::{BufWriter, Write, stdout};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [scheme, wavelengths, setups] = arguments.as_slice() else {
        return Err("usage: log SCHEME WAVELENGTHS SETUPS".into());
    };
    let (scheme, wavelengths): (Scheme, u32) = (scheme.parse()?, wavelengths.parse()?);
    let mut port = Port::new(scheme, Timing::new(Ticks(1_000), Ticks(2_000)), wavelengths)?;
    let (mut log, pick) = (BufWriter::new(stdout().lock()), scheme.default_pick());
    let settings = format!(r#""scheme":"{scheme}","pick":"{pick}","wavelengths":{wavelengths}"#);
    writeln!(log, r#"{{"op":"reset",{settings},"t_setup":1000,"t_oxc":2000}}"#)?;
    let (mut rng, mut at) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for id in 0..setups.parse()? {
        at += rng.next_u64() % (230_000 / u64::from(wavelengths));
        let (offset, length) = (3_000 + rng.next_u64() % 9_000, 1 + rng.next_u64() % 200_000);
        let setup = Setup::new(BurstId(id), Ticks(at), Ticks(offset), Some(Ticks(length)));
        let taken = port.setup(&setup, 0)?.map_or("null".to_owned(), |taken| taken.to_string());
        let request = format!(r#""id":{id},"at":{at},"offset":{offset},"length":{length}"#);
        writeln!(log, r#"{{"op":"setup",{request},"wavelength":{taken}}}"#)?;
    }
    Ok(log.flush()?)
}
