//! Digests: hashes of what a declaration or a package offers to its users.
//!
//! A digest holds no position, body, file name or id, so it is the same on every machine.

mod declaration;
mod package;

use std::fmt;

pub use declaration::{declaration_digest, deep_digest};
pub use package::{package_deep_digest, package_shallow_digest};

/// A hash that is the same on every machine, such as that of a package's exports.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digest([u8; 32]);

impl Digest {
    /// The hash of some bytes.
    pub fn of(bytes: &[u8]) -> Self {
        Self(blake3::hash(bytes).into())
    }

    /// The hash itself.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// As hex digits where people may read it, and otherwise as bytes.
impl serde::Serialize for Digest {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() { out.collect_str(self) } else { out.serialize_bytes(&self.0) }
    }
}

impl<'de> serde::Deserialize<'de> for Digest {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        if !input.is_human_readable() {
            return serde_bytes::deserialize(input).map(Self);
        }
        let hash = blake3::Hash::from_hex(String::deserialize(input)?);
        hash.map(|hash| Self(hash.into())).map_err(serde::de::Error::custom)
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
