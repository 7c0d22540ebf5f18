//! String constants, as ropes.
//!
//! Every `+` of a long chain has a value that can be asked for. Sharing the operands keeps the
//! chain linear in time and memory; bytes are joined only for a value that someone reads.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// Doubling a string thirty times takes thirty lines, so length needs a limit.
pub(crate) const MAX_STRING_LENGTH: usize = 256 << 20;

#[derive(Clone)]
pub(crate) struct Text(Arc<Rope>);

struct Rope {
    length: usize,
    bytes: OnceLock<Box<[u8]>>,
    halves: Option<(Text, Text)>,
}

impl Text {
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        Self(Arc::new(Rope {
            length: bytes.len(),
            bytes: OnceLock::from(Box::from(bytes)),
            halves: None,
        }))
    }

    pub(crate) fn concat(&self, other: &Self) -> Self {
        let length = self.len().saturating_add(other.len());
        if length <= 64 {
            return Self::new([self.bytes(), other.bytes()].concat());
        }
        Self(Arc::new(Rope {
            length,
            bytes: OnceLock::new(),
            halves: Some((self.clone(), other.clone())),
        }))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.length
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.bytes.get_or_init(|| {
            let mut joined = Vec::with_capacity(self.len());
            let mut pending = vec![self];
            while let Some(Text(rope)) = pending.pop() {
                match (rope.bytes.get(), &rope.halves) {
                    (Some(bytes), _) => joined.extend_from_slice(bytes),
                    (None, halves) => {
                        pending.extend(halves.iter().flat_map(|(left, right)| [right, left]))
                    }
                }
            }
            joined.into()
        })
    }
}

impl Drop for Rope {
    /// A rope is as deep as its chain is long, so it is taken apart without recursion.
    fn drop(&mut self) {
        let Some((left, right)) = self.halves.take() else { return };
        let mut pending = vec![left, right];
        while let Some(Text(rope)) = pending.pop() {
            if let Some((left, right)) =
                Arc::into_inner(rope).and_then(|mut rope| rope.halves.take())
            {
                pending.extend([left, right]);
            }
        }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.len() == other.len() && self.bytes() == other.bytes())
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes().hash(state);
    }
}

impl std::fmt::Debug for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        String::from_utf8_lossy(self.bytes()).fmt(f)
    }
}
