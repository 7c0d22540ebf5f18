//! The contents of a file, which need not be in memory until a query reads them.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::Digest;

/// Gets the bytes. The error holds what is there instead, if the file has changed meanwhile.
type Fetch = Box<dyn Fn() -> Result<Arc<[u8]>, Arc<[u8]>> + Send + Sync>;

/// Bytes that never change. Fetching them late is no I/O that salsa need see, since a fetch that
/// finds other bytes spoils the text: it then equals no other, and its host reports that.
#[derive(Clone)]
pub struct Text(Arc<Contents>);

struct Contents {
    len: usize,
    bytes: OnceLock<Arc<[u8]>>,
    digest: OnceLock<Digest>,
    fetch: Option<Fetch>,
    is_spoiled: AtomicBool,
}

impl Text {
    pub fn new(bytes: Arc<[u8]>, digest: Option<Digest>) -> Self {
        Self::of(bytes.len(), bytes.into(), digest, None)
    }

    pub fn lazy(len: usize, digest: Option<Digest>, fetch: Fetch) -> Self {
        Self::of(len, OnceLock::new(), digest, Some(fetch))
    }

    fn of(
        len: usize,
        bytes: OnceLock<Arc<[u8]>>,
        digest: Option<Digest>,
        fetch: Option<Fetch>,
    ) -> Self {
        let digest = digest.map(OnceLock::from).unwrap_or_default();
        Self(Arc::new(Contents { len, bytes, digest, fetch, is_spoiled: AtomicBool::new(false) }))
    }

    #[inline]
    pub fn bytes(&self) -> &Arc<[u8]> {
        self.0.bytes.get_or_init(|| self.fetch())
    }

    /// The bytes, which are not kept if they are not in memory yet.
    pub fn borrowed(&self) -> Arc<[u8]> {
        self.0.bytes.get().cloned().unwrap_or_else(|| self.fetch())
    }

    fn fetch(&self) -> Arc<[u8]> {
        let fetched = self.0.fetch.as_ref().map_or(Ok(Arc::default()), |fetch| fetch());
        fetched.unwrap_or_else(|other| {
            self.0.is_spoiled.store(true, Ordering::Release);
            other
        })
    }

    pub fn size(&self) -> usize {
        self.0.len
    }

    pub fn digest(&self) -> Digest {
        *self.0.digest.get_or_init(|| Digest::of(&self.borrowed()))
    }

    pub fn is_spoiled(&self) -> bool {
        self.0.is_spoiled.load(Ordering::Acquire)
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        match (self.0.bytes.get(), other.0.bytes.get()) {
            _ if self.is_spoiled() || other.is_spoiled() || self.size() != other.size() => false,
            (Some(own), Some(other)) => own == other,
            _ => self.digest() == other.digest(),
        }
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.size())
    }
}
