//! What the checks of several families need. Nothing here reports anything.

pub(crate) mod arguments;
pub(crate) mod assembly;
pub(crate) mod constraint;
pub(crate) mod effects;
pub(crate) mod expressions;
pub(crate) mod fields;
pub(crate) mod format_methods;
pub(crate) mod format_strings;
pub(crate) mod header_comments;
pub(crate) mod locals;
pub(crate) mod locks;
pub(crate) mod never_nil;
pub(crate) mod origins;
pub(crate) mod purity;
pub(crate) mod removal;
pub(crate) mod struct_tags;
pub(crate) mod stubs;
pub(crate) mod type_walk;
pub(crate) mod types;
pub(crate) mod unread;
pub(crate) mod xml_tags;
