//! A hash that is the same on every machine and in every release, as seeds and stored files need.

use std::fmt;

/// 128-bit FNV-1a over a sequence of fields. It tells accidents apart, and is no defence against
/// forgery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digest(u128);

impl Digest {
    /// The digest of these fields, each preceded by its length.
    pub(crate) fn of(fields: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Digest {
        const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
        const PRIME: u128 = (1 << 88) + 0x13b;
        Digest(fields.into_iter().fold(BASIS, |hash, field| {
            let field = field.as_ref();
            let length = (field.len() as u64).to_le_bytes();
            let bytes = length.iter().chain(field);
            bytes.fold(hash, |hash, &byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
        }))
    }

    /// Both halves, folded into one.
    pub(crate) fn folded(self) -> u64 {
        (self.0 >> 64) as u64 ^ self.0 as u64
    }
}

impl From<Digest> for u128 {
    fn from(digest: Digest) -> u128 {
        digest.0
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}
