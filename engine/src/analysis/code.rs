//! Recognising an analyzer's functions when it is made a second time.
//!
//! A host that gets a new suite may keep its cache only if the analyzers that have no fingerprint
//! are the ones that it had. Two equal `Code`s prove that; unequal ones prove nothing.

use std::any::{Any, TypeId};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// A hash of an analyzer's functions and triggers. It means nothing outside this process, or once
/// the analyzer is dropped.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Code(u64);

impl Code {
    pub(super) fn add_data(&mut self, data: impl Hash) {
        let mut hasher = DefaultHasher::new();
        (self.0, data).hash(&mut hasher);
        self.0 = hasher.finish();
    }

    /// A function that captures nothing is known by its type. Any other is known by its address,
    /// so the analyzer must keep what this returns.
    pub(super) fn add_function<F: Any>(&mut self, function: F) -> Arc<F> {
        let function = Arc::new(function);
        let address = (size_of::<F>() > 0).then(|| Arc::as_ptr(&function).addr());
        self.add_data((TypeId::of::<F>(), address));
        function
    }
}
