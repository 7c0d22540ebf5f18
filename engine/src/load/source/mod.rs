//! From a folder to the files of its package, without parsing any.

pub(super) mod constraint;
mod embed;
pub(super) mod folder;
pub(super) mod header;
pub(super) mod index;
pub(super) mod literal;
