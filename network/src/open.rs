//! A topology from its name or its file.

use crate::builtin;
use crate::error::{Result, bail};
use crate::read::{self, ReadOptions};
use crate::topology::Topology;
use std::path::Path;

impl Topology {
    /// A built-in network such as `nsfnet`, `ring:8` or `D3T(1,19,7)`, or else a file.
    pub fn open(name: &str, options: &ReadOptions) -> Result<Topology> {
        if let Some(built) = builtin::build(name) {
            return built;
        }
        let path = Path::new(name);
        if !path.exists() && path.extension().is_none() && path.components().count() == 1 {
            bail!("no such file, and {}", builtin::unknown(name));
        }
        let read = read::bytes(path).and_then(|bytes| Topology::parse(&bytes, options));
        let mut topology = read.map_err(|error| error.in_file(path))?;
        topology.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(topology)
    }

    /// Reads the content of a file in any supported format and encoding.
    pub fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Topology> {
        read::topology(bytes, options)
    }
}
