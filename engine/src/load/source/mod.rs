//! From a folder to the files of its package, looking no further into a file than its imports.

pub(super) mod constraint;
pub(super) mod folder;
pub(super) mod header;
pub(super) mod index;
pub(super) mod literal;
